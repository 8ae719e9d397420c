"""From a true neuron, through a recording and a fit, back to the true neuron's performance."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import neurolib as nl

CONTRASTS = np.array([0, 0.01, 0.02, 0.04, 0.08, 0.16, 0.32, 0.64, 1])
# Each true neuron's counts come from SciPy, and so share no code with the fitted neuron's.
LAWS = {
    0.5: lambda r: stats.binom(np.ceil(2 * r).astype(int), r / np.ceil(2 * r)),
    1: stats.poisson,
    1.8: lambda r: stats.nbinom(r / 0.8, 1 / 1.8),
}


def fitted(tuning, fano, trials, **options):
    shown = np.repeat(CONTRASTS, trials)
    counts = LAWS[fano](mean_at(tuning, shown)).rvs(random_state=0)
    return nl.fit_descriptive(nl.Responses.from_trials(counts, contrast=shown), **options)


def mean_at(tuning, contrast):
    return tuning.r_max * contrast**2 / (contrast**2 + tuning.c_half**2) + tuning.r0


def true_score(tuning, fano, pedestal, target):
    n = np.arange(2000)
    low, high = (LAWS[fano](mean_at(tuning, c)).pmf(n) for c in (pedestal, target))
    return high @ (low.cumsum() - low / 2)


@pytest.mark.filterwarnings("ignore::neurolib.FitWarning")
@pytest.mark.parametrize("fano", LAWS)
@pytest.mark.parametrize(("r_max", "r0"), [(3, 0.02), (15, 0.1), (200, 10)])
def test_a_fitted_neuron_detects_and_discriminates_as_the_true_one_does(r_max, r0, fano):
    """The allowance of 0.02 is for the fit's error, and for laws of one variance that differ."""
    tuning = nl.NakaRushton(r_max, 0.15, 2, r0)
    cell = fitted(tuning, fano, 4000, method="quasi-poisson").population("contrast")
    targets, grid = np.array([0.005, 0.01, 0.02, 0.05]), np.linspace(-4, 1, 1001)
    detected = nl.simulate_detection(cell, targets, 100_000, rng=0)
    assert_allclose(detected.value, [true_score(tuning, fano, 0, c) for c in targets], atol=0.02)
    # The faintest neuron often fires more than its r_max, which no grid is wide enough for.
    with warnings.catch_warnings(action="ignore", category=nl.GridWarning):
        told = nl.simulate_discrimination(cell, -1.2, np.log10(0.063 + targets), grid, 40_000, 0)
    expected = [true_score(tuning, fano, 10**-1.2, 0.063 + c) for c in targets]
    assert_allclose(told.value, expected, atol=0.02)


@pytest.mark.filterwarnings("ignore::neurolib.FitWarning")
@pytest.mark.parametrize("method", ["quasi-poisson", "normal"])
def test_a_short_recording_does_not_make_a_neuron_far_better_than_it_is(method):
    tuning = nl.NakaRushton(15, 0.15, 2, 0.1)
    cell = fitted(tuning, 1, 40, method=method).population("contrast")
    assert true_score(tuning, 1, 0, 0.01) == pytest.approx(0.53, abs=0.005)
    assert nl.simulate_detection(cell, 0.01, rng=0).value == pytest.approx(0.53, abs=0.03)
    assert cell.sample(-2, 10, rng=0).dtype.kind == "i"


@pytest.mark.parametrize("fano", [0.3, 0.45, 0.7, 0.95, 1, 2.5])
def test_whole_spikes_have_the_stated_fano_factor_where_it_is_possible(fano):
    means = np.geomspace(2, 1e5, 200)
    assert_allclose(nl.QuasiPoisson(fano).variance(means), fano * means, rtol=0.03)
    assert nl.QuasiPoisson(fano).variance(0.01) >= 0.01 * 0.99


def test_a_fano_factor_of_a_half_is_every_other_spike_of_a_poisson_count_that_is_even():
    n = np.arange(40)
    p = stats.poisson.pmf(2 * n, 3) / stats.poisson.pmf(2 * n, 3).sum()
    assert_allclose(nl.QuasiPoisson(0.5).pmf(n, p @ n), p)


def test_regular_and_bursty_neurons_can_share_a_population():
    fanos, means, slopes = [2, 0.5, 1, 0.8], np.array([8, 5, 0.2, 30]), np.array([1, 2, 3, 4])
    mixed, alone = nl.QuasiPoisson(fanos), list(map(nl.QuasiPoisson, fanos))
    variance = nl.jackknife(lambda n: n.var(axis=0), mixed.sample(means, 50_000, rng=0))
    assert np.all(abs(variance.value - means * fanos) < 5 * variance.standard_error)
    assert_allclose(
        mixed.logpmf(3, means), [a.logpmf(3, r) for a, r in zip(alone, means, strict=True)]
    )
    each = [a.information(r, s) for a, r, s in zip(alone, means, slopes, strict=True)]
    assert_allclose(mixed.information(means, slopes), sum(each))


def test_responses_that_are_not_whole_are_still_decoded_but_aloud():
    cell, grid = (
        nl.Population(nl.NakaRushton(30, 0.1, 2, 5), nl.QuasiPoisson(1.3)),
        np.linspace(-2, 0, 201),
    )
    with pytest.warns(nl.DataWarning, match="scored as normal"):
        found = nl.decode(cell, [17.3], grid)
    assert found == nl.decode(cell.replace(noise=nl.ScaledNormal(1.3)), [17.3], grid)


NORMAL = nl.Population(nl.NakaRushton(15, 0.15, 2, 0.1), nl.ScaledNormal(1))


@pytest.mark.filterwarnings("ignore::neurolib.GridWarning")
@pytest.mark.parametrize(
    "call",
    [
        lambda cell: nl.simulate_detection(cell, 0.01, 10),
        lambda cell: nl.simulate_precision(cell, -2, np.linspace(-3, 0, 31), 10),
        lambda cell: nl.simulate_discrimination(cell, -2, -1, np.linspace(-3, 0, 31), 10),
        lambda cell: nl.fisher_information(cell, -2),
    ],
)
def test_normal_noise_warns_only_where_means_are_small(call):
    with pytest.warns(nl.DataWarning, match="normal responses tell far more"):
        call(NORMAL)
    call(NORMAL.replace(r0=5))


@pytest.mark.filterwarnings("ignore::neurolib.FitWarning")
@pytest.mark.parametrize("r_max", [5, 1e3, 1e5, 1e7])
def test_with_no_spike_on_the_blanks_the_spontaneous_rate_may_be_zero(r_max):
    fit = fitted(nl.NakaRushton(r_max, 0.15, 2, 0), 1, 40, method="quasi-poisson")
    low, high = fit.confidence_intervals()["r0"]
    assert low == 0 and high < 0.15  # 40 silent trials rule out a rate above 3.7 / 40
