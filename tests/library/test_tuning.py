import pickle

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm, truncnorm

import neurolib as nl

CURVES = [
    (nl.NakaRushton(12, 0.2, 2.5, 0.4), lambda x: 12 / (1 + (0.2 / 10**x) ** 2.5) + 0.4),
    (nl.Gaussian(4, -0.6, 3.7, 0.1), lambda x: 4 * mpmath.exp(-(3.7**2) * (x + 0.6) ** 2) + 0.1),
    (nl.Thresholded(nl.NakaRushton(9, 0.1, 2), 1), lambda x: max(9 / (1 + 0.01 / 100**x) - 1, 0)),
]


@pytest.mark.parametrize(("tuning", "formula"), CURVES)
@pytest.mark.parametrize("x", [-2, -0.9, -0.3, 1])
@pytest.mark.filterwarnings("ignore:x is in log10 contrast")
def test_mean_and_slope_follow_the_definition(tuning, formula, x):
    assert_allclose(tuning.mean(x), float(formula(x)), rtol=1e-12)
    assert_allclose(tuning.slope(x), float(mpmath.diff(formula, x)), rtol=1e-9, atol=1e-15)


@pytest.mark.parametrize(("index", "spontaneous"), [(0, 0.4), (1, 0.1), (2, 0)])
def test_a_blank_screen_gives_the_spontaneous_count_and_no_slope(index, spontaneous):
    tuning = CURVES[index][0]
    assert tuning.mean(-np.inf) == spontaneous
    assert tuning.slope(-np.inf) == 0


def test_the_neuron_axis_is_last_whichever_parameter_varies():
    tuning = nl.NakaRushton(10, 0.1, 2, r0=[0, 1, 2])
    assert tuning.mean(np.zeros((4, 5))).shape == tuning.slope(np.zeros((4, 5))).shape == (4, 5, 3)


def test_bandwidth_is_the_full_width_at_half_height():
    tuning = nl.Gaussian(r_max=1, z=np.log10(4), q=nl.q_from_octaves(2))
    assert_allclose(tuning.mean(np.log10([2, 8])), 0.5)


def test_objects_are_immutable_even_after_pickling_and_print_readably():
    c_half = np.array([0.1, 0.3])
    cells = nl.Population(nl.NakaRushton(10, c_half, 2), nl.Goris(0.2))
    c_half[0] = 1
    cells = pickle.loads(pickle.dumps(cells))
    assert repr(cells) == (
        "Population(tuning=NakaRushton(r_max=10, c_half=[0.1, 0.3], q=2, r0=0), "
        "noise=Goris(gain_sd=0.2))"
    )
    with pytest.raises(AttributeError, match="immutable"):
        cells.noise = nl.Poisson()
    with pytest.raises(ValueError, match="read-only"):
        cells.tuning.c_half[0] = 1


@pytest.mark.parametrize("m_h", [-0.8, 0, 1e-9, 1.2])
def test_one_neuron_of_density_lies_between_neighbouring_centres(m_h):
    z = nl.spaced_centres(-2, 0.5, density=7, m_h=m_h)

    def neurons(low, high):
        return float(mpmath.quad(lambda u: 7 * mpmath.exp(m_h * u), [low, high]))

    assert z[0] == -2
    assert_allclose([neurons(*pair) for pair in zip(z[:-1], z[1:], strict=True)], 1)
    assert 0 <= neurons(z[-1], 0.5) < 1


def test_cat_contrasts_are_quantiles_of_a_truncated_normal():
    cat = truncnorm((-1.6 + 0.9928) / 0.3833, 0.9928 / 0.3833, -0.9928, 0.3833)
    z = np.log10(nl.semisaturation_contrasts("cat", 18))
    assert_allclose(z, cat.ppf(np.linspace(0, 1, 18)), atol=1e-6)


def test_monkey_contrasts_hold_equal_shares_of_the_mixture():
    z = np.log10(nl.semisaturation_contrasts("monkey", 11))
    area = 3.643 * 0.3985 * norm.cdf(z, -0.7247, 0.3985) + 0.1927 * norm.cdf(z, 0.6747, 0.1927)
    assert_allclose(z[[0, -1]], [-2, 0])
    assert_allclose(np.diff(area), np.diff(area).mean(), rtol=1e-6)
