import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import neurolib as nl

FIXED = [
    nl.Poisson(),
    nl.Tolhurst(),
    nl.ConsulJain(1),
    nl.ConsulJain(3),
    nl.Goris(0),
    nl.Goris(0.4),
    nl.QuasiPoisson(0.5),
    nl.QuasiPoisson(0.9),
]
processes = st.one_of(
    st.sampled_from(FIXED),
    st.floats(1, 4).map(nl.ConsulJain),
    st.floats(0.001, 2).map(nl.QuasiPoisson),
    st.floats(1e-9, 0.6).map(nl.Goris),
)
means = st.floats(-3, 2).map(lambda power: 10**power)


def exact_logpmf(noise, n, r):
    """The defining formulas, in 60-digit arithmetic."""
    with mpmath.workdps(60):
        r, factorial, exp = mpmath.mpf(r), mpmath.factorial, mpmath.exp
        if isinstance(noise, nl.Tolhurst):
            hidden = range(int(2 * (n + r)) + 200)
            terms = (mpmath.mpf(mu) ** n * exp(-mu) * r**mu / factorial(mu) for mu in hidden)
            p = exp(-r) * mpmath.fsum(terms) / factorial(n)
        elif isinstance(noise, nl.Goris):
            shape = mpmath.mpf(noise.gain_sd) ** -2
            p = (
                mpmath.binomial(n + shape - 1, n)
                * (r / shape) ** n
                / (1 + r / shape) ** (n + shape)
            )
        else:
            root = mpmath.sqrt(float(noise.nu))
            a = (r + n * (root - 1)) / root
            p = r / (factorial(n) * root) * a ** (n - 1) * exp(-a)
        return float(mpmath.log(p))


@pytest.mark.parametrize(
    "noise",
    [nl.Poisson(), nl.Tolhurst(), nl.ConsulJain(1.5), *map(nl.Goris, [1e-7, 0.03, 0.04, 0.4, 1.5])],
    ids=repr,
)
def test_log_probability_is_accurate_from_silence_to_thousands_of_spikes(noise):
    cases = [(0, 3), (1, 1e-9), (2, 0.3), (9, 7), (40, 35), (1, 900), (3000, 0.5), (5100, 5000)]
    n, r = np.transpose(cases)
    expected = [exact_logpmf(noise, *case) for case in cases]
    assert_allclose(noise.logpmf(n, r), expected, rtol=1e-11, atol=1e-10)


@given(processes, means)
def test_probabilities_sum_to_one_with_the_stated_mean_and_variance(noise, r):
    n = np.arange(3000)
    p = noise.pmf(n, r)
    assert_allclose([p.sum(), p @ n, p @ (n - r) ** 2], [1, r, noise.variance(r)], rtol=1e-9)


@given(processes, means)
def test_the_sampler_follows_the_probabilities(noise, r):
    counts = noise.sample(r, trials=40_000, rng=0)
    cumulative = np.cumsum(np.bincount(counts)) / counts.size
    expected = np.cumsum(noise.pmf(np.arange(cumulative.size), r))
    # By the Dvoretzky-Kiefer-Wolfowitz inequality, chance exceeds this once in a million.
    assert np.abs(cumulative - expected).max() < np.sqrt(np.log(2e6) / (2 * counts.size))


@pytest.mark.parametrize("noise", FIXED, ids=repr)
@pytest.mark.parametrize("r", [1e-3, 0.1, 1, 5, 100, 2400, 2600])
def test_information_is_the_mean_squared_score(noise, r):
    n = np.arange(10 * r + 600)
    score = (noise.logpmf(n, r * (1 + 1e-5)) - noise.logpmf(n, r * (1 - 1e-5))) / (2e-5 * r)
    assert_allclose(noise.information([r], [3.0]), 9 * noise.pmf(n, r) @ score**2, rtol=1e-7)


@pytest.mark.parametrize("noise", [*FIXED, nl.ScaledNormal(1.3)], ids=repr)
def test_a_mean_of_zero_is_certain_silence(noise):
    assert noise.logpmf([0, 1, 5], 0).tolist() == [0, -np.inf, -np.inf]
    assert not noise.sample([0, 0], trials=50, rng=0).any()
    assert noise.information([0.0], [0.0]) == 0


@pytest.mark.parametrize("noise", FIXED, ids=repr)
def test_small_integer_types_do_not_overflow(noise):
    assert noise.logpmf(np.array([255], dtype=np.uint8), 250) == noise.logpmf(255, 250)


def test_goris_neurons_share_a_gain_within_a_presentation_only():
    cells = nl.Population(nl.NakaRushton([20, 40], 0.1, 2), nl.Goris(0.3))
    counts = cells.sample([-1, -1], trials=100_000, rng=0).reshape(-1, 4)
    covariance = nl.jackknife(lambda n: np.cov(n.T), counts)
    within = np.diag([10, 20]) + 0.09 * np.outer([10, 20], [10, 20])
    assert np.all(
        abs(covariance.value - np.kron(np.eye(2), within)) < 5 * covariance.standard_error
    )


@pytest.mark.parametrize("process", [nl.ConsulJain, nl.ScaledNormal])
def test_each_neuron_can_have_its_own_fano_factor(process):
    counts = process([1, 2.5]).sample(8, trials=100_000, rng=0)
    variance = nl.jackknife(lambda n: n.var(axis=0), counts)
    assert np.all(abs(variance.value - [8, 20]) < 5 * variance.standard_error)


def test_scaled_normal_matches_scipy_and_its_information_includes_the_variance():
    noise, n = nl.ScaledNormal(1.3), np.linspace(-30, 40, 7001)
    assert_allclose(noise.logpmf(n, 4), stats.norm.logpdf(n, 4, np.sqrt(5.2)))
    score = (noise.logpmf(n, 4 + 1e-5) - noise.logpmf(n, 4 - 1e-5)) / 2e-5
    assert_allclose(noise.information([4], [1]), np.trapezoid(noise.pmf(n, 4) * score**2, n))


@pytest.mark.parametrize("n", [1, 2, 30, 199, 200, 201, 260, 700])
def test_tolhurst_probabilities_are_accurate_on_both_sides_of_each_change_of_method(n):
    r = np.array([1e-12, 1e-5, 0.02, 0.2, 1, 2.7, 2.8, 40, 200, 1500])
    expected = [exact_logpmf(nl.Tolhurst(), n, each) for each in r]
    assert_allclose(nl.Tolhurst().logpmf(n, r), expected, rtol=1e-11, atol=1e-10)


@pytest.mark.parametrize("noise", [*FIXED, nl.ScaledNormal(1.3)], ids=repr)
def test_one_slope_or_one_mean_stands_for_every_neuron(noise):
    expected = noise.information([2, 2, 2], [1, 1, 1])
    assert noise.information([2, 2, 2], 1) == noise.information(2, [1, 1, 1]) == expected
    assert nl.Goris(0.5).information([2, 2, 2], 1) == pytest.approx(0.6)
