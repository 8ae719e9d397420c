"""A large recording: 1,000 neurons on 10,000 trials."""

import subprocess
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from numpy.testing import assert_array_equal
from timing import best_times, report

import neurolib as nl


def large_recording():
    rng, shown = np.random.default_rng(0), np.tile(np.arange(0, 360, 18), 500)
    tuning = nl.MotionTuning(0.3, rng.uniform(0, 360, 1000), 35, 0.4, 2)
    counts = nl.Population(tuning, nl.Goris(0.1)).sample(shown, rng=rng)[0]
    return nl.Recording(counts, direction=shown, choice=rng.random(shown.size) < 0.5)


def recorded_decoding():
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
    from sklearn.model_selection import PredefinedSplit, cross_val_predict

    recording, folds = large_recording(), np.arange(10_000) // 1000

    def theirs(solver):
        model = LinearDiscriminantAnalysis(solver)
        return cross_val_predict(
            model, recording.counts, recording.direction, cv=PredefinedSplit(folds)
        )

    assert_array_equal(recording.decode("linear", folds=folds, shrinkage=0), theirs("lsqr"))
    ours = partial(recording.decode, "linear", folds=folds)
    mine, *peers = best_times(ours, partial(theirs, "svd"), partial(theirs, "lsqr"), rounds=2)
    for solver, peer in zip(["default", "lsqr"], peers, strict=True):
        work = f"Held-out linear decoding ({mine:.1f} s) against LDA's {solver} solver"
        report(work, f"{peer / mine:.1f}× faster", "no slower", mine <= peer)


def recorded_fits():
    recording = large_recording()
    with warnings.catch_warnings(action="ignore", category=nl.FitWarning):
        rivals = recording[:, :100].fit, recording.fit, partial(recording.fit, workers=2)
        few, every, shared = best_times(*rivals, rounds=1)
    work = f"Fitting 1,000 neurons ({every:.0f} s)"
    report(f"{work} against 100", f"{every / few:.1f}× the time", "12×", every / few <= 12)
    report("... with two workers", f"{every / shared:.1f}× faster")


EVERYTHING = """
import tempfile, warnings
import pandas as pd
from recordings import large_recording, nl, np
warnings.simplefilter("ignore")
r = large_recording()
with tempfile.NamedTemporaryFile(suffix=".csv") as file:
    pd.DataFrame(r.counts.astype(int)).assign(angle=r.direction).to_csv(file.name, index=False)
    assert np.array_equal(nl.read_recording(file.name, "*", direction="angle").counts, r.counts)
r.fit().table(), r.fano_factors(), r.noise_correlations(), r.signal_correlations()
r.decode(grid=np.arange(360)), r.shuffled().decode("linear"), r.choice_probability(True)
r.linear_fisher(0, 18, [10, 100, 900]), r.linear_fisher(0, 90, between=True)
print(int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) // 1024)
"""


def recorded_memory():
    peak = int(
        subprocess.check_output([sys.executable, "-c", EVERYTHING], cwd=Path(__file__).parent)
    )
    report("Reading it and running every analysis", f"{peak} MB in all", "1024 MB", peak < 1024)


BENCHMARKS = [recorded_decoding, recorded_fits, recorded_memory]
