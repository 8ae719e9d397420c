"""A simulated observer, who sees only the canvas's pixels, plays the built page's experiment."""

import re

import numpy as np
import pandas as pd
import pytest
from instruments import FRAMES
from numpy.testing import assert_allclose
from pages import ROOT

import neurolib as nl

pytestmark = [pytest.mark.browser, pytest.mark.filterwarnings("ignore::neurolib.FitWarning")]

PAGE = "book/chapters/18-your-own-data"
# Seeds the page, and measures each flash's two contrasts from its pixels.
WATCH = """(gamma) => {
  let state = 1;
  Math.random = () => {
    let t = (state = (state + 0x6d2b79f5) | 0);
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
  const root = document.querySelector(".experiment"), canvas = root.querySelector("canvas");
  new MutationObserver(() => {
    if (root.dataset.phase !== "flash") return;
    const { width, height } = canvas;
    const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
    window.seen = [0.25, 0.75].map((centre) => {
      let signal = 0, energy = 0, total = 0, pixels = 0;
      const reach = Math.floor(width / 5), middle = width * centre;
      for (let y = 0; y < height; y++) {
        for (let x = Math.ceil(middle - reach - 0.5); x + 0.5 <= middle + reach; x++) {
          const dx = x + 0.5 - middle, dy = y + 0.5 - height / 2;
          const template = Math.sin((16 * Math.PI * dx) / height)
            * Math.exp(-24.5 * (dx * dx + dy * dy) / height ** 2);
          const luminance = (data[4 * (y * width + x)] / 255) ** gamma;
          signal += luminance * template; energy += template ** 2; total += luminance; pixels++;
        }
      }
      return signal / energy / (total / pixels);
    });
  }).observe(root, { attributeFilter: ["data-phase"] });
}"""
NEXT_FLASH = """async (frameMs) => {
  const root = document.querySelector(".experiment");
  while (!["answer", "idle"].includes(root.dataset.phase)) await advance(1, frameMs ?? 50);
  return root.dataset.phase === "answer" ? window.seen : null;
}"""


def begin(visit, task="detection", gamma=2.2, **options):
    tab = visit(PAGE, width=390, **options)
    tab.evaluate(FRAMES)
    tab.evaluate(WATCH, gamma)
    tab.select_option(".experiment [name=task]", task)
    tab.fill(".experiment [name=gamma]", str(gamma))
    tab.click(".experiment [name=start]")
    return tab


def download(tab, tmp_path):
    with tab.expect_download() as event:
        tab.click(".experiment [name=download]")
    event.value.save_as(tmp_path / "trials.csv")
    return tmp_path / "trials.csv"


@pytest.mark.parametrize(
    ("task", "gamma", "total"), [("detection", 2.2, 200), ("pedestals", 1.8, 240)]
)
def test_a_whole_run_reads_back_and_is_fitted_as_python_fits_it(
    visit, tmp_path, task, gamma, total
):
    tab, rng, seen = begin(visit, task, gamma), np.random.default_rng(0), []
    while contrasts := tab.evaluate(NEXT_FLASH):
        seen.append(contrasts)
        left, right = contrasts + rng.normal(0, 0.003 + min(contrasts) / 10, 2)
        tab.keyboard.press("ArrowLeft" if left > right else "ArrowRight")
    path = download(tab, tmp_path)
    frame = pd.read_csv(path)
    assert len(frame) == total and tab.url.endswith(f"{PAGE}.html")

    # One grey level is a contrast of about 0.012, and the staircase goes well below it.
    assert frame.contrast.min() < 0.004
    shown = [frame.pedestal + frame.contrast * (frame.side == side) for side in ("left", "right")]
    assert_allclose(np.transpose(seen), shown, atol=1e-3)
    assert 0.72 < frame.correct.mean() < 0.92

    lines = tab.locator(".experiment-results li").all_inner_texts()[:-1]
    for pedestal, line in zip(frame.pedestal.unique(), lines, strict=True):
        trials = nl.read_trials(path, "contrast", "correct", where={"pedestal": pedestal})
        fit = nl.fit_weibull(trials.levels, trials.n_correct, trials.n_trials, lapse=0.02)
        doubts = " ".join(fit.warnings)
        assert ("clearly rise" in line) == ("clearly rise" in doubts)
        assert ("sudden step" in line) == ("sudden step" in doubts)
        if not doubts:
            printed = [float(number) for number in re.findall(r"= (\d+\.?\d*)", line)]
            assert_allclose(printed, [fit.alpha, fit.beta], rtol=0.006)  # three figures
    assert tab.locator(".experiment-results circle").count() == len(
        frame.groupby(["pedestal", "contrast"])
    )
    assert task == "pedestals" or not doubts


def test_touch_works_and_stopping_early_keeps_the_trials_without_inventing_a_fit(visit, tmp_path):
    tab = begin(visit, has_touch=True)
    for _ in range(4):
        left, right = tab.evaluate(NEXT_FLASH)
        tab.tap(f".experiment [name={'left' if left > right else 'right'}]")
    tab.tap(".experiment [name=start]")
    assert "no mistakes yet" in tab.inner_text(".experiment-results")
    assert nl.read_trials(download(tab, tmp_path), "contrast", "correct").n_correct.sum() == 4


def test_the_flash_lasts_the_nearest_whole_number_of_frames_and_the_file_says_so(visit, tmp_path):
    tab = begin(visit)
    for hertz in (60, 144, 72, 7):
        tab.evaluate(NEXT_FLASH, 1000 / hertz)
        tab.keyboard.press("ArrowLeft")
    tab.click(".experiment [name=start]")
    assert "by over a tenth on 1 of the trials" in tab.inner_text(".experiment-results")
    frame = pd.read_csv(download(tab, tmp_path))
    assert_allclose(frame.duration_ms, [12e3 / 60, 29e3 / 144, 14e3 / 72, 1e3 / 7], atol=0.05)
    released = pd.read_csv(ROOT / "tests/released/trials-0.2.csv")
    assert list(frame) == list(released)


def test_leaving_warns_only_while_trials_are_unsaved(visit, tmp_path):
    tab, warnings = begin(visit), []
    tab.on("dialog", lambda dialog: (warnings.append(dialog.type), dialog.dismiss()))
    tab.evaluate(NEXT_FLASH)
    tab.keyboard.press("ArrowLeft")
    tab.click(".experiment [name=start]")
    with tab.expect_event("dialog"):
        tab.evaluate("location.reload()")
    download(tab, tmp_path)
    tab.reload()
    assert warnings == ["beforeunload"]
