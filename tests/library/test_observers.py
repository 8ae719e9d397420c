"""Weibull fits to several observers or conditions, against a general optimiser."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from derived_designs import groups, level_at
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.stats import binom, chi2

import neurolib as nl

GROUPS = groups(np.random.default_rng(0), [0.01, 0.02, 0.04], trials=100)
LOSS = chi2.ppf(0.95, 1) / 2


def cost(trials, alpha, beta, lapse=0.0, guess=0.5):
    p = 1 - lapse - (1 - lapse - guess) * np.exp(-((trials.levels / alpha) ** beta))
    return -binom.logpmf(trials.n_correct, trials.n_trials, p).sum()


def least(function, start):
    return minimize(lambda v: function(*np.exp(v)), np.log(start), method="Nelder-Mead", tol=1e-9)


def test_each_fit_takes_what_its_reader_returns():
    one = GROUPS[0]
    assert nl.fit_weibull(one) == nl.fit_weibull(one.levels, one.n_correct, one.n_trials)
    counts = nl.Goris(0.4).sample([[10], [30]], 200, rng=0).ravel()
    spikes = nl.read_spike_counts(pd.DataFrame({"n": counts, "s": [0, 1] * 200}), "n", "s")
    assert nl.fit_gain(spikes) == nl.fit_gain(counts, [0.0, 1.0] * 200)
    frame = pd.DataFrame({"p": [0.05, 0.1, 0.2, 0.4], "t": [0.0052, 0.0097, 0.0205, 0.039]})
    assert nl.fit_population(nl.read_thresholds(frame, "p", "t")) == nl.fit_population(
        frame.p, frame.t
    )


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: nl.fit_weibull(GROUPS), "fit_weibulls"),
        (lambda: nl.fit_weibull(GROUPS[0], 0.25), "guess=0.25"),
        (lambda: nl.fit_weibull([0.1, 0.2], [5, 9]), "n_trials"),
        (lambda: nl.fit_weibull(GROUPS[0], beta=0), "beta must be"),
        (lambda: nl.fit_weibulls(GROUPS[0]), "read_trials_by"),
        (lambda: nl.fit_weibulls(GROUPS, beta="same"), "'shared'"),
        (lambda: nl.fit_weibulls(GROUPS, lapse=2), "lapse must be"),
        (lambda: nl.fit_weibulls(GROUPS).table(75), "proportion"),
        (lambda: nl.fit_weibull(GROUPS[0]).threshold_interval(0.4), "above 0.5"),
    ],
)
def test_a_mistaken_call_is_told_the_right_one(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_trials_are_grouped_by_several_columns(save):
    path = save("who,eye,c,ok\nb,L,.1,1\na,R,.1,0\na,L,.2,1\na,R,.1,1\n")
    found = nl.read_trials_by(path, ["who", "eye"], "c", "ok")
    totals = {key: (t.n_correct.sum(), t.n_trials.sum()) for key, t in found.items()}
    assert list(totals.items()) == [
        (("a", "L"), (1, 1)),
        (("a", "R"), (1, 2)),
        (("b", "L"), (1, 1)),
    ]
    with pytest.raises(ValueError, match="row 2, column 'eye'.*missing"):
        nl.read_trials_by(save("who,eye,c,ok\nb,,.1,1\na,R,.1,0\n"), ["who", "eye"], "c", "ok")


def test_a_fixed_slope_leaves_the_best_alpha_and_needs_only_one_level():
    fit = nl.fit_weibull(GROUPS[0], beta=2.5)
    assert_allclose(fit.alpha, np.exp(least(lambda a: cost(GROUPS[0], a, 2.5), [0.01]).x), 1e-5)
    assert list(fit.estimates) == ["alpha"] and fit.degrees_of_freedom == 7
    with pytest.warns(nl.FitWarning, match="untested|extrapolated"):
        assert_allclose(nl.fit_weibull(0.1, 75, 100, beta=3).threshold(0.75), 0.1, 1e-6)


def test_a_shared_slope_is_the_joint_maximum_and_its_intervals_are_the_joint_profiles():
    def joint(beta, *alphas):
        return sum(cost(GROUPS[k], alpha, beta) for k, alpha in enumerate(alphas))

    fits, best = nl.fit_weibulls(GROUPS, beta="shared"), least(joint, [3, 0.01, 0.02, 0.04])
    (beta,) = {fit.beta for fit in fits.fitted.values()}
    assert_allclose([beta, *fits.table().alpha], np.exp(best.x), 1e-4)
    ends = fits[0].confidence_intervals()
    for b in ends["beta"]:
        held = least(lambda *a, b=b: joint(b, *a), [0.01, 0.02, 0.04])
        assert_allclose(held.fun - best.fun, LOSS, atol=0.005)
    for a in ends["alpha"]:
        held = least(lambda b, *others, a=a: joint(b, a, *others), [3, 0.02, 0.04])
        assert_allclose(held.fun - best.fun, LOSS, atol=0.005)


def test_slopes_that_differ_are_not_shared_without_a_doubt():
    unlike = groups(np.random.default_rng(0), 0.01, [1.2, 4], trials=100)
    with pytest.warns(nl.FitWarning, match="slopes differ"):
        fits = nl.fit_weibulls(unlike, beta="shared")
    assert all("misfit" in doubts for doubts in fits.table().doubts)
    apart = nl.fit_weibulls(unlike)
    assert apart[1].compare(apart[0]).confidence_intervals()["beta_ratio"][0] > 1


@pytest.mark.parametrize("p", [0.6, 0.9])
def test_a_thresholds_interval_is_its_profile_with_both_asymptotes_free(p):
    levels = np.append(0, np.geomspace(0.003, 0.04, 8))
    right = np.random.default_rng(0).binomial(300, nl.weibull(levels, 0.01, 3, 0.2, 0.04))
    frame = pd.DataFrame({"c": levels, "right": right, "n": 300})
    trials = nl.read_trials(frame, "c", "right", "n")
    fit = nl.fit_weibull(trials, guess=None, lapse=None)
    best = cost(trials, fit.alpha, fit.beta, fit.lapse, fit.guess)
    for end in fit.threshold_interval(p):

        def through(beta, lapse, guess, end=end):
            alpha = end / np.log((1 - guess - lapse) / (1 - lapse - p)) ** (1 / beta)
            return cost(trials, alpha, beta, lapse, guess)

        assert_allclose(least(through, [3, 0.04, 0.2]).fun - best, LOSS, atol=0.005)


def test_the_interval_of_the_threshold_at_alpha_is_that_of_alpha():
    fit = nl.fit_weibull(GROUPS[0], lapse=0.01)
    at_alpha = fit.threshold_interval(fit.predict(fit.alpha), 0.8)
    assert_allclose(at_alpha, fit.confidence_intervals(0.8)["alpha"], 1e-4)


@pytest.mark.parametrize("beta", [None, "shared"])
def test_a_ratios_interval_is_close_to_its_joint_profile(beta):
    def joint(ratio, level, slope, other=None):
        slopes = slope, other or slope
        alphas = level * np.array([1, ratio]) / [level_at(0.6, 1, b) for b in slopes]
        return sum(cost(GROUPS[k], alphas[k], slopes[k]) for k in (0, 1))

    fits = nl.fit_weibulls({k: GROUPS[k] for k in (0, 1)}, beta=beta)
    found, start = fits[1].compare(fits[0], 0.6), [0.006, 3, 3][: 3 - bool(beta)]
    best = least(joint, [2, *start])
    assert_allclose(found.estimates["threshold_ratio"].value, np.exp(best.x[0]), 1e-4)
    assert ("beta_ratio" in found.estimates) == (beta is None)
    for end in found.confidence_intervals()["threshold_ratio"]:
        lost = least(lambda *v, end=end: joint(end, *v), start).fun - best.fun
        assert 0.93 < chi2.cdf(2 * lost, 1) < 0.97


@pytest.mark.parametrize("beta", [None, "shared"])
def test_one_table_holds_every_group_and_names_the_one_that_failed(beta):
    perfect = nl.read_trials(pd.DataFrame({"c": [0.1, 0.2], "ok": 1}), "c", "ok")
    labelled = {("_a", 1.0): GROUPS[0], ("b", 1.0): perfect, ("$b^$", 2.0): GROUPS[1]}
    with pytest.warns(nl.FitWarning, match="has no fit: every answer is correct"):
        fits = nl.fit_weibulls(labelled, beta=beta)
    table, fit = fits.table(0.8), fits["$b^$", 2]
    assert list(table.index) == list(labelled) and list(table.failure != "") == [0, 1, 0]
    row = table.iloc[2][["threshold", "threshold_low", "threshold_high", "beta", "n_trials"]]
    assert list(row) == [fit.threshold(0.8), *fit.threshold_interval(0.8), fit.beta, 800]
    with pytest.raises(ValueError, match="every answer is correct"):
        fits["b", 1]
    ax = fits.plot(plt.figure().add_subplot())
    ax.figure.canvas.draw()
    assert len(ax.get_legend().texts) == 2
    plt.close()


def test_the_table_is_indexed_by_the_files_own_columns():
    table = nl.fit_weibulls(GROUPS).table().reset_index()
    assert table.who.dtype.kind == "i" and list(table.who) == [0, 1, 2]


def test_a_wrong_fixed_slope_is_a_misfit_and_a_steep_one_still_finds_its_peak():
    with pytest.warns(nl.FitWarning):
        wrong = nl.fit_weibull([0.005, 0.01, 0.02, 0.04], [55, 70, 90, 99], 100, beta=6)
    assert list(wrong.doubts) == ["misfit"]
    steep = nl.fit_weibull(np.geomspace(0.004, 0.04, 4), [60, 100, 100, 100], 100, beta=200)
    assert steep.deviance < 1e-6
