"""Public files from real laboratories. The contributing guide says how to get them."""

import warnings

import numpy as np
import pytest
import rdata
from numpy.testing import assert_allclose
from scipy.io import loadmat

import neurolib as nl


def fit_wallis(lab_file, subject):
    path = lab_file("wallis-contrast-detection.txt")
    trials = nl.read_trials(path, "contrast", "correct", where={"subject": subject})
    return nl.fit_weibull(trials)


@pytest.mark.parametrize(
    ("subject", "alpha", "beta"),
    [("s1", 0.3268, 1.242), ("s2", 0.1541, 1.151), ("s4", 0.1901, 2.046)],
)
def test_wallis_observers(lab_file, subject, alpha, beta):
    with warnings.catch_warnings(action="ignore", category=nl.FitWarning):
        fit = fit_wallis(lab_file, subject)
    assert ("a lapse rate near" in str(fit)) == (subject == "s2")
    assert (round(fit.alpha, 4), round(fit.beta, 3)) == (alpha, beta)


def test_wallis_observer_with_no_upper_limit_on_the_slope(lab_file):
    with pytest.warns(nl.FitWarning):
        fit = fit_wallis(lab_file, "s3")
    assert "no upper limit on beta" in str(fit) and fit.confidence_intervals()["beta"][1] == np.inf


@pytest.mark.parametrize(("monkey", "alpha", "beta"), [(1, 0.0824, 1.444), (2, 0.0674, 1.199)])
def test_roitman_and_shadlen_monkeys(lab_file, monkey, alpha, beta):
    path = lab_file("roitman-shadlen-2002-choices.csv")
    trials = nl.read_trials(path, "coh", "correct", where={"monkey": monkey})
    fit = nl.fit_weibull(trials)
    assert (round(fit.alpha, 4), round(fit.beta, 3)) == (alpha, beta)
    assert nl.read_trials(path, "coh", "correct").n_trials.sum() == 6149


def test_barlow_roc_area(lab_file):
    flash, blank = loadmat(lab_file("barlow-levick-yoon-1971-counts.mat"))["spikeCounts"].T
    assert_allclose(nl.roc_area(flash, blank).value, 0.7228, atol=5e-5)


@pytest.mark.parametrize(
    ("name", "doubts"),
    [
        ("a", ["does not saturate"]),
        ("b", ["does not saturate"]),
        ("c", []),
        ("d", ["whole spikes"]),
        ("e", ["falls at high contrast", "never evoked a spike"]),
        ("f", ["falls at high contrast", "do not pin down"]),
    ],
)
def test_peirce_cells_are_fitted_and_the_awkward_ones_say_so(lab_file, name, doubts):
    cells = rdata.read_rda(lab_file("peirce-2007-cortical-cells.rda"))["CorticalCells"]
    cell = cells[cells.Cell == name]
    data = nl.Responses(cell.Response, cell.SEM * np.sqrt(cell.N), cell.N, contrast=cell.Contrast)
    with warnings.catch_warnings(action="ignore", category=nl.FitWarning):
        fit = nl.fit_descriptive(data)
    assert bool(fit.warnings) == bool(doubts)
    assert all(doubt in " ".join(fit.warnings) for doubt in doubts)


def test_van_kempen_gain(lab_file):
    data = nl.read_spike_counts(lab_file("van-kempen-spike-counts.csv"), "count", "condition")
    with pytest.warns(nl.FitWarning):
        fit = nl.fit_gain(data.counts, data.conditions)
    assert "successive trials are correlated" in str(fit)
    assert_allclose(fit.means, [22.16, 15.73, 16.80, 22.37, 15.48, 19.65], atol=0.005)
    assert (data.counts.size, round(fit.gain_sd, 3)) == (305, 0.393)
