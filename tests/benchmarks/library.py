"""The library against its peers and its own floors. Each first confirms that the answers agree."""

import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from derived_designs import DERIVED
from designs import DESIGNS, repeat
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize
from timing import best_times, peak_megabytes, report

import neurolib as nl

GRID = np.linspace(-3, 0.1, 311)


def tiling(n_neurons, noise):
    return nl.Population(nl.NakaRushton(10, np.logspace(-3, 0.1, n_neurons), 2, 0.3), noise)


def poisson_decoding():
    import pynapple as nap
    import xarray

    cells = tiling(100, nl.Poisson())
    counts, means = cells.sample(-1, 10_000, rng=0), cells.mean(GRID)
    curves = xarray.DataArray(means.T, coords={"unit": np.arange(100), "x": GRID})
    frame = nap.TsdFrame(t=np.arange(10_000) + 0.5, d=counts)
    floats, logs = counts.astype(float), np.log(means).T

    def ours():
        return nl.decode(cells, counts, GRID)

    def theirs():
        return nap.decode_bayes(curves, frame, nap.IntervalSet(0, 10_000), 1.0)[0].values

    def by_hand():
        return GRID[(counts @ logs - means.sum(axis=1)).argmax(axis=1)]

    assert_array_equal(ours(), theirs())
    assert_array_equal(ours(), by_hand())
    mine, product, plain = best_times(ours, lambda: floats @ logs, by_hand, rounds=40)
    (peer,) = best_times(theirs, rounds=2)
    work = f"Poisson decoding ({mine * 1000:.1f} ms)"
    report(f"{work} against pynapple", f"{peer / mine:.0f}× faster", "100×", peer / mine >= 100)
    report(
        "... against the bare product",
        f"{mine / product:.2f}× its time",
        "1.3×",
        mine / product <= 1.3,
    )
    report("... against product, offset and argmax", f"{mine / plain:.2f}× their time")


def known_gain_decoding():
    cells = tiling(100, nl.Goris(0.2))
    gains = cells.noise.sample_gain(1000, rng=0)
    counts, tuning = cells.sample(-1, 1000, rng=1, gain=gains), cells.tuning

    def cost(x, n, gain):
        mean = gain * (10 / (1 + 10 ** (2 * (z - x[0]))) + 0.3)
        return mean.sum() - n @ np.log(mean)

    def simplex():
        pairs = zip(counts, gains, strict=True)
        return [optimize.fmin(cost, -1.0, pair, xtol=1e-4, disp=False)[0] for pair in pairs]

    z, ours = tuning.z, partial(nl.decode, cells, counts, GRID, gain=gains, refine=True)
    assert_allclose(ours(), simplex(), rtol=0, atol=1e-4)
    mine, peer = best_times(ours, simplex, rounds=3)
    report(
        "Known gain against a simplex search",
        f"{peer / mine:.0f}× faster",
        "30×",
        peer / mine >= 30,
    )


def tolhurst_figure():
    """MS-II Figure 7: three populations, 311 levels and 10,000 trials a level."""
    names = ("uniform", "cat", "monkey")
    tunings = [nl.NakaRushton(10, nl.semisaturation_contrasts(name, 18), 2) for name in names]
    populations = [nl.Population(tuning, nl.Tolhurst()) for tuning in tunings]
    cells, rng = populations[0], np.random.default_rng(0)
    counts = cells.sample(-1, 200, rng)
    direct = cells.noise.logpmf(counts[:, None], cells.mean(GRID)).sum(axis=-1).argmax(axis=1)
    assert_array_equal(nl.decode(cells, counts, GRID), GRID[direct])

    def draw():
        for mean in np.concatenate([cells.mean(GRID) for cells in populations]):
            rng.poisson(rng.poisson(mean, (10_000, 18)))

    def simulate():
        for cells in populations:
            nl.simulate_precision(cells, GRID, GRID, rng=0)

    mine, floor = best_times(simulate, draw, rounds=1)
    work = f"Tolhurst, 9.3 million trials ({mine:.0f} s), against drawing the counts"
    report(work, f"{mine / floor:.2f}× its time", "3×", mine / floor <= 3)


def weibull_fit():
    import psignifit
    import psychofit

    levels = np.geomspace(0.004, 0.03, 8)
    correct = np.random.default_rng(0).binomial(2000, nl.weibull(levels, 0.01, 2.5, lapse=0.02))
    trials = np.full(8, 2000)

    def ours():
        fit = nl.fit_weibull(levels, correct, trials, lapse=None)
        return fit.predict(levels)

    def by_psychofit():
        start, low, high = np.array([[0.012, 2, 0.05], [0.004, 0.5, 0], [0.03, 10, 0.4]])
        data = np.array([levels, trials, correct / trials])
        found, _ = psychofit.mle_fit_psycho(data, "weibull50", start, low, high)
        return psychofit.weibull50(found, levels)

    def by_psignifit():
        data = np.column_stack([np.log(levels), correct, trials])
        with warnings.catch_warnings(action="ignore"):
            result = psignifit.psignifit(
                data, sigmoid="gumbel", experiment_type="2AFC", fixed_parameters={"eta": 0}
            )
        return result.proportion_correct(np.log(levels))

    for name, theirs in (("psychofit", by_psychofit), ("psignifit", by_psignifit)):
        assert_allclose(ours(), theirs(), atol=1e-3)  # psignifit adds a weak prior
        mine, peer = best_times(ours, theirs)
        work = f"Weibull fit ({mine * 1000:.1f} ms) against {name}"
        report(work, f"{peer / mine:.1f}× faster", "faster", mine < peer)


def scaling():
    for noise in (nl.Poisson(), nl.Tolhurst()):
        base, trials, neurons = (
            partial(nl.simulate_precision, tiling(size, noise), -1, GRID, count, rng=0)
            for size, count in [(30, 40_000), (30, 400_000), (300, 40_000)]
        )
        first, *others = best_times(base, trials, neurons, rounds=3)
        for name, other in zip(("trials", "neurons"), others, strict=True):
            report(
                f"{noise!r}, ten times the {name}",
                f"{other / first:.1f}× the time",
                "12×",
                other / first <= 12,
            )
        small, large = peak_megabytes(base), peak_megabytes(trials)
        found = f"{small:.0f} MB, then {large:.0f} MB"
        report(
            f"{noise!r}, memory with ten times the trials", found, "no growth", large < 1.1 * small
        )


def many_neurons():
    """With thousands of neurons and few trials, the cost is that of the probabilities."""
    for r_max in (10, 100, 1000):
        cells = tiling(5000, nl.Tolhurst()).replace(r_max=r_max)
        counts = cells.sample(-1, 200, rng=0)
        rivals = cells, cells.replace(noise=nl.ConsulJain(2))
        found = [partial(nl.decode, each, counts, GRID[::5], refine=True) for each in rivals]
        mine, floor = best_times(*found, rounds=2)
        work = f"Tolhurst against Consul–Jain, 5,000 neurons with r_max {r_max}"
        report(work, f"{mine / floor:.1f}× its time", "5×", mine / floor <= 5)
    cells = tiling(5000, nl.ConsulJain(2)).replace(r_max=1e5)
    memory = peak_megabytes(partial(nl.decode, cells, cells.sample(-1, 10, 0), GRID, refine=True))
    report(
        "10 trials of 5,000 neurons with r_max 1e5", f"{memory:.0f} MB", "2048 MB", memory < 2048
    )


def importing():
    def start(modules):
        return partial(subprocess.run, [sys.executable, "-c", f"import {modules}"], check=True)

    rivals = start("neurolib"), start("scipy.special, scipy.optimize, scipy.sparse")
    mine, floor = best_times(*rivals, rounds=10)
    work = f"Import ({mine:.2f} s) against its SciPy modules"
    report(work, f"{mine / floor:.2f}× their time", "1.3×", mine / floor <= 1.3)


def large_jobs():
    from skimage.data import camera

    image = nl.LuminanceImage(camera())

    def look():
        nl.sample_image_cells(image, 100_000, rng=0).sample(image, rng=0)

    (seconds,), memory = best_times(look, rounds=2), peak_megabytes(look)
    found = f"{seconds:.1f} s, {memory:.0f} MB"
    report("100,000 cells on 512 × 512 pixels", found, "20 s, 1 GB", seconds < 20 and memory < 1024)

    dipper = partial(nl.HingeModel().threshold, np.append(0, np.geomspace(0.002, 0.36, 11)), rng=0)
    (seconds,) = best_times(dipper, rounds=2)
    report("A 12-point dipper", f"{seconds:.1f} s", "5 s", seconds < 5)

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "trials.csv"
        rows = (f"{i},s1,{(i % 50 + 1) / 100},{i % 2},0.{i}\n" for i in range(10**6))
        path.write_text("trial,observer,contrast,correct,rt\n" + "".join(rows))
        read = partial(nl.read_trials, path, "contrast", "correct")
        assert read().n_correct.sum() == 500_000
        report("Reading a million trials", f"{best_times(read, rounds=2)[0]:.1f} s")


def coverage():
    for name, design in (DESIGNS | DERIVED).items():
        found, doubts = repeat(design)
        ends = dict.fromkeys(f"{end(found.values()):.0%}" for end in (min, max))
        report(name, f"{' to '.join(ends)}; warns in {np.mean([bool(d) for d in doubts]):.0%}")


READ_IN_2_GB = """
import resource, sys, warnings
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
import pandas, neurolib as nl
warnings.simplefilter("ignore")
groups = nl.read_trials_by(sys.argv[1], "who", "contrast", "correct")
# Not ru_maxrss, which a process inherits from its parent.
peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) // 1024
print(sum(g.n_trials.sum() for g in groups.values()), peak)
"""


def largest_files():
    """Read files at the limits, in a process that is refused more than Binder's memory."""
    rows = {
        "csv": (f"s{i % 9},0.{i % 1_950_000 + 1:012},{i % 2}\n" for i in range(11_999_000)),
        "json": (f'{{"who":1,"contrast":0.{i},"correct":1}}\n' for i in range(1_150_000)),
    }
    for kind, lines in rows.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"trials.{kind}"
            with path.open("w") as file:
                file.write("who,contrast,correct\n" * (kind == "csv"))
                file.writelines(lines)
            start, command = time.perf_counter(), [sys.executable, "-c", READ_IN_2_GB, path]
            trials, peak = map(int, subprocess.check_output(command).split())
            found = f"{time.perf_counter() - start:.0f} s, {peak} MB"
            work = f"Reading {trials:,} trials in {path.stat().st_size >> 20} MB of {kind}"
            report(work, found, "2048 MB", peak < 2048)


BENCHMARKS = [
    poisson_decoding,
    known_gain_decoding,
    tolhurst_figure,
    weibull_fit,
    scaling,
    many_neurons,
    importing,
    large_jobs,
    largest_files,
    coverage,
]
