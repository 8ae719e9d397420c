import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import neurolib as nl


def identical(n_neurons, noise, r_max=16, q=2, r0=0):
    return nl.Population(nl.NakaRushton(r_max, np.full(n_neurons, 0.025), q, r0), noise)


@pytest.mark.parametrize("ratio", [1e-12, 0.03, 1, 9.99, 10, 1e3, 1e9])
def test_attenuation_is_its_defining_integral(ratio):
    with mpmath.workdps(40):
        integral = mpmath.quad(lambda s: 2 * s * (1 - s) / (s + ratio), [0, 1e-9, 1e-3, 1])
    assert_allclose(nl.spontaneous_attenuation(ratio), float(integral), rtol=1e-11)


def test_limits_that_the_book_reaches():
    assert nl.spontaneous_attenuation(0) == 1
    assert nl.weber_fraction([0, np.inf]).tolist() == [np.inf, 0]
    for noise in (nl.Poisson(), nl.Tolhurst(), nl.ConsulJain(1), nl.Goris(0)):
        cells = identical(2, noise)
        assert nl.fisher_information(cells, -np.inf) == nl.predicted_precision(cells, -np.inf) == 0
        assert nl.detection_probability(cells, 0) == 0.5


def test_two_estimates_a_weber_fraction_apart_are_ordered_correctly_as_often_as_asked():
    fraction = nl.weber_fraction(250, p_correct=0.8)
    assert_allclose(stats.norm.sf(0, np.log10(1 + fraction), np.sqrt(2 / 250)), 0.8)
    assert_allclose(nl.required_precision(fraction, p_correct=0.8), 250)


@pytest.mark.parametrize(("ratio", "gamma"), [(0, 0), (0.2, 0), (0, 0.3), (0, -1), (0, -1.3)])
def test_naka_rushton_integral_matches_the_sum_over_neurons(ratio, gamma):
    z, m = np.arange(-6, 6, 0.02), gamma * 3 * np.log(10)
    r_max = 4 * np.exp(m * z)
    cells = nl.Population(nl.NakaRushton(r_max, 10**z, 3, ratio * r_max), nl.Poisson())
    found = nl.naka_rushton_information(4, 3, 50, ratio, m=m)
    assert_allclose(found, nl.predicted_precision(cells, 0), rtol=1e-9)


@pytest.mark.parametrize(("ratio", "error"), [(0, 1e-9), (0.03, 0.007), (1, 0.033), (1e4, 0.06)])
def test_gaussian_integral_is_as_good_as_the_paper_says(ratio, error):
    cells = nl.Population(nl.Gaussian(4, np.arange(-3, 3, 0.02), 3.7, 4 * ratio), nl.Poisson())
    found = nl.gaussian_information(4, 3.7, 50, ratio)
    assert_allclose(found, nl.predicted_precision(cells, 0), rtol=error)


@pytest.mark.parametrize(
    ("noise", "nu"), [(nl.Tolhurst(), 2), (nl.ConsulJain(1.5), 1.5), (nl.Goris(0.4), 1 / 0.84)]
)
def test_precision_peak_is_where_a_search_finds_it(noise, nu):
    cells = identical(5, noise, q=3)
    top = optimize.minimize_scalar(lambda x: -nl.predicted_precision(cells, x), (-2, -1.5))
    assert_allclose(nl.precision_peak(cells), [10**top.x, -top.fun], rtol=1e-6)
    assert_allclose(-top.fun * nu, nl.fisher_information(identical(5, nl.Poisson(), q=3), top.x))


def test_shared_gain_information_is_the_mean_squared_score_of_the_joint_law():
    cells = nl.Population(nl.NakaRushton([6, 9], [0.05, 0.2], 2, 0.3), nl.Goris(0.4))
    first, second = np.meshgrid(np.arange(120), np.arange(120))

    def log_joint(x):
        r = cells.mean(x)
        total = stats.nbinom.logpmf(first + second, 6.25, 6.25 / (6.25 + r.sum()))
        return total + stats.binom.logpmf(first, first + second, r[0] / r.sum())

    score = (log_joint(-1 + 1e-5) - log_joint(-1 - 1e-5)) / 2e-5
    assert_allclose(nl.fisher_information(cells, -1), np.sum(np.exp(log_joint(-1)) * score**2))


@pytest.mark.parametrize(
    ("noise", "silence"),
    [
        (nl.Poisson(), np.exp(-3)),
        (nl.Tolhurst(), np.exp(3 * (1 / np.e - 1))),
        (nl.ConsulJain(4), np.exp(-1.5)),
        (nl.Goris(0.5), stats.nbinom.pmf(0, 4, 4 / 7)),
    ],
)
def test_detection_fails_on_half_of_the_silent_trials(noise, silence):
    assert_allclose(nl.detection_probability(identical(3, noise, r_max=2), 0.025), 1 - silence / 2)


@pytest.mark.parametrize("noise", [nl.Poisson(), nl.Goris(0), nl.ConsulJain(1)], ids=repr)
@pytest.mark.parametrize("r0", [1e-4, 0.17, 20])
def test_detection_amid_spontaneous_firing_is_a_skellam_probability(noise, r0):
    cells, contrast = identical(512, noise, r0=r0), np.array([0, 3e-4, 1e-3, 3e-3, 1])
    difference = stats.skellam(cells.mean(np.log10(contrast + 1e-300)).sum(axis=1), 512 * r0)
    expected = difference.sf(0) + difference.pmf(0) / 2
    assert_allclose(nl.detection_probability(cells, contrast), expected, atol=1e-9)


@pytest.mark.parametrize(
    "cells",
    [
        identical(2, nl.Tolhurst(), r0=0.1),
        identical(2, nl.Goris(1e-9), r0=0.1),
        identical(2, nl.ScaledNormal(1), r0=0.1),
        identical(2, nl.Poisson(), r0=[0, 0.1]),
        identical(2, nl.Poisson(), r0=0.1, q=[2, 3]),
    ],
)
def test_detection_refuses_where_it_would_not_be_exact(cells):
    with pytest.raises(ValueError, match="simulate_detection"):
        nl.detection_probability(cells, 0.01)


@pytest.mark.parametrize("noise", [nl.Tolhurst(), nl.ConsulJain([1, 2, 3])], ids=repr)
def test_predicted_weibull_is_the_limit_of_the_exact_function(noise):
    cells = nl.Population(nl.NakaRushton([1e8, 0, 3e8], [0.02, 0.05, 0.03], 2.5), noise)
    alpha, beta, _ = nl.predicted_weibull(cells)
    levels = alpha * np.array([0.5, 1, 1.5])
    assert_allclose(nl.detection_probability(cells, levels), nl.weibull(levels, alpha, beta))
    few = identical(3, noise, r_max=1)
    saturated = nl.detection_probability(few.replace(c_half=[1e-10] * 3), 1)
    assert_allclose(nl.predicted_weibull(few).lapse, 1 - saturated)


def test_quicks_threshold_is_where_all_detectors_miss_with_probability_one_over_e():
    alphas = np.array([0.01, 0.02, 0.05])
    misses = stats.weibull_min.sf(nl.quick_threshold(alphas, 3), 3, scale=alphas)
    assert_allclose(misses.prod(), 1 / np.e)
