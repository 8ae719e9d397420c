"""The race on moving dots and the after-effect keep time by the display's frames."""

import numpy as np
import pytest
from instruments import luminance, strongest_wave

from neurolib.notebook import Grating, Row, Slider, adapt_and_test, race_on_dots

pytestmark = pytest.mark.browser

LEVELS = Slider("Coherence", [0.1, 1], start=1)
CORRECT, SECONDS = [[0, 0], [1, 0]], [[0.9, 0.9], [0.25, 0.75]]


def advance(tab, frames):
    tab.evaluate("n => advance(n)", frames)


def drift(tab):
    """Run one frame, and return the dots' step to the right, in pixels."""
    before = luminance(tab.locator("canvas"))
    advance(tab, 1)
    after = luminance(tab.locator("canvas"))
    return max(range(-5, 6), key=lambda shift: np.sum(np.roll(before, shift, axis=1) * after))


def start_trial(tab):
    tab.get_by_role("button", name="Start a trial").press("Enter")
    advance(tab, 35)
    assert luminance(tab.locator("canvas")).max() < 0.02
    tab.keyboard.press("ArrowLeft")  # too early to count
    while tab.get_attribute(".widget", "data-phase") != "answer":
        advance(tab, 1)


def results(tab):
    return [row.split("\t") for row in tab.locator("tbody tr").all_inner_texts()]


def test_the_reader_is_timed_from_the_onset_and_marked_by_the_way_that_the_dots_went(mount):
    tab = mount(race_on_dots(LEVELS, CORRECT, SECONDS, ""))
    models = []
    for frames, truthful, yours in [
        (30, True, "You were correct in 0.50 s"),
        (60, False, "You were wrong in 1.00 s"),
        (90, True, "You were correct in 1.50 s"),
        (60, True, "You were correct in 1.00 s"),  # twice as many as the model has stored
    ]:
        start_trial(tab)
        advance(tab, frames - 1)
        assert abs(step := drift(tab)) == 3
        tab.keyboard.press("Enter")  # the button that has the focus is no answer
        tab.keyboard.press("ArrowRight" if (step > 0) == truthful else "ArrowLeft")
        report, _, model = tab.inner_text(".widget-status").partition(". The model was ")
        assert report == yours
        models.append(model)
    assert sorted(models) == ["correct in 0.25 s."] * 2 + ["wrong in 0.75 s."] * 2
    assert results(tab) == [["0.1", "–", "–"], ["1", "3 of 4, 1.00 s", "2 of 4, 0.50 s"]]
    tab.get_by_role("button", name="Clear").click()
    assert results(tab)[1] == ["1", "–", "–"]


@pytest.mark.parametrize("how", ["no answer", "slider", "scroll"])
def test_an_abandoned_trial_stops_the_dots_and_is_not_scored(mount, how):
    tab = mount(race_on_dots(LEVELS, CORRECT, SECONDS, ""))
    start_trial(tab)
    if how == "no answer":
        tab.evaluate("advance(101, 100)")
    elif how == "slider":
        tab.locator("input").fill("0")
    else:
        tab.evaluate("document.body.style.height = '9000px'; scrollTo(0, 5000)")
    tab.wait_for_selector("[data-phase=idle]")
    tab.get_by_role("button", name="Left").dispatch_event("click")
    advance(tab, 2)
    assert tab.evaluate("framesWanted()") == 0 and drift(tab) == 0
    assert [row[1:] for row in results(tab)] == [["–", "–"]] * 2


def test_the_adapter_moves_for_the_stated_time_and_then_the_same_test_returns(mount):
    tab = mount(adapt_and_test(Grating(0.8, 3, drift=1), Grating(0.1, 5), 2, ""))

    def wave():
        return strongest_wave(luminance(tab.locator("canvas")))

    assert wave()[:2] == (pytest.approx(0.1, abs=1e-3), (5, 0))
    tab.get_by_role("button", name="Adapt for 2 seconds").click()
    advance(tab, 1)
    start = wave()[2]
    advance(tab, 15)
    assert (start - wave()[2]) % 180 == pytest.approx(90, abs=1)
    advance(tab, 104)
    assert wave()[:2] == (pytest.approx(0.8, abs=1e-3), (3, 0))
    advance(tab, 2)
    assert wave()[:2] == (pytest.approx(0.1, abs=1e-3), (5, 0))
    tab.get_by_role("button", name="Adapt").click()
    tab.get_by_role("button", name="Stop").click()
    advance(tab, 2)
    assert wave()[1] == (5, 0) and tab.evaluate("framesWanted()") == 0


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: race_on_dots(LEVELS, CORRECT[:1], SECONDS[:1], ""), "2 rows"),
        (lambda: race_on_dots(LEVELS, SECONDS, SECONDS, ""), "correct must be True or False"),
        (lambda: race_on_dots(LEVELS, CORRECT, CORRECT, ""), "seconds must"),
        (lambda: adapt_and_test(Row(Grating(1), Grating(1)), Grating(1), 5, ""), "aspect"),
        (lambda: adapt_and_test(Grating(1), Grating(1, drift=1), 5, ""), "test must be still"),
        (lambda: adapt_and_test(0.9, Grating(1), 5, ""), "adapter must be a Stimulus"),
    ],
)
def test_bad_input_is_named(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
