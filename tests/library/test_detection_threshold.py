import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import nbinom, skellam

import neurolib as nl

TUNING = nl.NakaRushton([10] * 4, 0.1, 2)


def by_root(score, p):
    return brentq(lambda c: score(40 * c**2 / (c**2 + 0.01)) - p, 1e-4, 1)


@pytest.mark.parametrize("p", [0.6, 0.75, 0.95])
def test_the_threshold_is_exact_for_silent_neurons_and_for_identical_poisson_ones(p):
    silent = nl.Population(TUNING, nl.ConsulJain(4))
    expected = by_root(lambda total: 1 - np.exp(-total / 2) / 2, p)
    assert nl.detection_threshold(silent, p) == pytest.approx(expected, rel=1e-8)
    active = nl.Population(TUNING.replace(r0=1), nl.Poisson())
    expected = by_root(lambda t: skellam.sf(0, t + 4, 4) + skellam.pmf(0, t + 4, 4) / 2, p)
    assert nl.detection_threshold(active, p) == pytest.approx(expected, rel=1e-8)


def test_a_simulated_threshold_has_no_bias_and_an_error_of_about_one_per_cent():
    """Under a shared gain, identical neurons' total is all that counts: a negative binomial."""
    n, cells = np.arange(400), nl.Population(TUNING.replace(r0=1), nl.Goris(0.5))
    placings = nbinom.cdf(n, 4, 0.5) - nbinom.pmf(n, 4, 0.5) / 2
    expected = by_root(lambda total: nbinom.pmf(n, 4, 4 / (8 + total)) @ placings, 0.75)
    errors = np.log([nl.detection_threshold(cells, rng=seed) / expected for seed in range(30)])
    assert abs(errors.mean()) < 4 * errors.std() / 30**0.5 and errors.std() < 0.012


@pytest.mark.parametrize("q", [0.7, 15])
@pytest.mark.parametrize("noise", [nl.Tolhurst(), nl.QuasiPoisson([0.5, 1, 7]), nl.ScaledNormal(1)])
def test_unlike_neurons_score_as_asked_at_their_threshold(noise, q):
    cells = nl.Population(nl.NakaRushton(30, [0.05, 0.1, 0.4], q, [2, 1, 5]), noise)
    score = nl.simulate_detection(cells, nl.detection_threshold(cells, 0.8), 40_000, rng=1)
    assert abs(score.value - 0.8) < 4 * 2**0.5 * score.standard_error


@pytest.mark.parametrize("r0", [0, [1, 2]])
def test_neurons_that_never_reach_the_score_have_no_threshold(r0):
    cells = nl.Population(nl.NakaRushton([0.1, 0.2], 0.1, 2, r0), nl.Poisson())
    assert nl.detection_threshold(cells, trials=2000) == np.inf


def test_the_lowest_of_two_crossings_is_found():
    hump = nl.CustomTuning(lambda c: 5 * np.exp(-((np.log10(c) + 2) ** 2) * 4), "contrast")
    expected = 10 ** (-2 - np.sqrt(np.log(5 / np.log(2)) / 4))
    assert nl.detection_threshold(nl.Population(hump, nl.Poisson())) == pytest.approx(expected)


def test_a_fitted_threshold_below_the_contrasts_shown_is_doubted():
    cell = nl.Population(nl.NakaRushton(200, 0.2, 2, 1), nl.Poisson())
    shown = np.repeat([0.1, 0.15, 0.2, 0.4, 1], 50)
    fits = nl.Recording(cell.sample(np.log10(shown), rng=0)[0], contrast=shown)
    with pytest.warns(nl.FitWarning, match="undecided|below 0.1, the faintest") as caught:
        fits = fits.fit()
        nl.detection_threshold(fits.population(), trials=2000)
        nl.detection_threshold(fits[0].population("contrast"), trials=2000)
    assert sum("[extrapolated]" in str(each.message) for each in caught) == 2


@pytest.mark.parametrize(
    ("cells", "arguments", "cause"),
    [
        (TUNING, (), "must be a Population"),
        (nl.Population(TUNING, nl.Poisson()), (75,), "below 1"),
        (nl.Population(nl.VonMises(5, 0, 2), nl.Poisson()), (), "tuned to direction"),
        (nl.Population(TUNING.replace(r0=1), nl.Tolhurst()), (0.9999,), "trials must be more"),
        (nl.Population(TUNING.replace(q=0.05), nl.Poisson()), (), "very low exponent"),
    ],
)
def test_what_has_no_threshold_is_refused(cells, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        nl.detection_threshold(cells, *arguments)
