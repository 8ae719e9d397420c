import itertools
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, optimize, stats

import neurolib as nl

TUNING = nl.NakaRushton(r_max=[8, 10, 12], c_half=[0.03, 0.1, 0.3], q=2)
GRID = np.linspace(-3, 0.1, 63)
GORIS = nl.Population(TUNING, nl.Goris(0.4))
INDEPENDENT = [nl.Poisson(), nl.Tolhurst(), nl.ConsulJain([1, 1.5, 3]), nl.ScaledNormal([1, 2, 3])]
INDEPENDENT += [nl.QuasiPoisson(0.6), nl.QuasiPoisson([0.4, 2, 0.8])]


def relative(scores):
    return scores - np.max(scores, axis=-1, keepdims=True)


@pytest.mark.parametrize("noise", INDEPENDENT, ids=repr)
def test_independent_neurons_add_their_log_probabilities(noise):
    cells, grid = nl.Population(TUNING, noise), np.append(-np.inf, GRID)
    counts = cells.sample(-1.2, trials=9000, rng=0)  # several blocks
    expected = noise.logpmf(counts[:, None], cells.mean(grid)).sum(axis=-1)
    assert_allclose(nl.log_likelihood(cells, counts, grid), relative(expected), atol=1e-9)
    assert_array_equal(nl.decode(cells, counts, grid), grid[expected.argmax(axis=1)])


def averaged_over_gain(n, r):
    gain = np.geomspace(1e-4, 200, 2001)
    joint = stats.poisson.pmf(n, np.outer(gain, r)).prod(axis=1)
    return np.log(integrate.simpson(joint * stats.gamma.pdf(gain, 6.25, scale=0.16), x=gain))


@pytest.mark.parametrize(
    ("likelihood", "size"), [("joint", 3), ("bivariate", 2), ("univariate", 1)]
)
def test_unknown_gain_likelihoods_integrate_the_gain_out_of_each_group(likelihood, size):
    n, grid = np.array([9, 4, 0]), GRID[20::6]
    groups = [list(group) for group in itertools.combinations(range(3), size)]
    expected = [sum(averaged_over_gain(n[g], r[g]) for g in groups) for r in GORIS.mean(grid)]
    found = nl.log_likelihood(GORIS, n, grid, likelihood=likelihood)
    assert_allclose(found, relative(expected), atol=1e-6)


def test_known_gain_scales_the_poisson_means():
    gain = GORIS.noise.sample_gain(6000, rng=0)
    counts = GORIS.sample(-1, 6000, rng=1, gain=gain)
    scores = stats.poisson.logpmf(counts[:, None], gain[:, None, None] * GORIS.mean(GRID)).sum(-1)
    assert_array_equal(nl.decode(GORIS, counts, GRID, gain=gain), GRID[scores.argmax(axis=1)])


def test_refining_finds_the_continuous_maximum_on_an_uneven_grid():
    cells, n = nl.Population(TUNING, nl.Poisson()), [7, 6, 2]
    best = optimize.minimize_scalar(
        lambda x: -stats.poisson.logpmf(n, cells.tuning.mean(x)).sum(), (-2, -1, -0.1)
    )
    grid = np.log10(np.linspace(0.001, 1, 500))
    assert abs(nl.decode(cells, n, grid, refine=True) - best.x) < 1e-4


@pytest.mark.parametrize("noise", [nl.Poisson(), nl.Tolhurst(), nl.Goris(0.2)], ids=repr)
@pytest.mark.parametrize("refine", [False, True])
def test_silence_decodes_to_a_blank_and_a_spike_never_does(noise, refine):
    cells = nl.Population(TUNING, noise)
    found = nl.decode(cells, [[0, 0, 0], [1, 0, 0]], [-np.inf, -2, -1], refine=refine)
    assert found.tolist() == [-np.inf, -2]


@pytest.mark.parametrize("noise", [nl.Poisson(), nl.Tolhurst()], ids=repr)
def test_impossible_counts_are_reported(noise):
    cells = nl.Population(nl.NakaRushton([5, 0], 0.1, 2), noise)
    with pytest.raises(ValueError, match="trial 1 are impossible"):
        nl.decode(cells, [[1, 0], [1, 1]], GRID)


def test_leading_axes_are_kept():
    assert nl.decode(GORIS, GORIS.sample([-1, -2], trials=5, rng=0), GRID).shape == (5, 2)


@pytest.mark.parametrize("noise", [nl.Poisson(), nl.Tolhurst()], ids=repr)
def test_working_memory_does_not_grow_with_trials(noise):
    cells, peaks = nl.Population(TUNING, noise), []
    for trials in (20_000, 400_000):
        counts = cells.sample(-1, trials, rng=0)
        tracemalloc.start()
        estimates = nl.decode(cells, counts, GRID)
        peaks.append(tracemalloc.get_traced_memory()[1] - estimates.nbytes)
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


@pytest.mark.parametrize("entries", [2**24, 2**17, 2**12])
def test_counts_too_varied_for_the_table_give_the_same_scores_in_bounded_memory(
    monkeypatch, entries
):
    monkeypatch.setattr("neurolib._likelihood._TABLE_ENTRIES", entries)
    tuning = nl.NakaRushton(1e5, np.geomspace(0.01, 1, 2000), 2)
    cells = nl.Population(tuning, nl.ConsulJain(1.5))
    counts = cells.sample(-1, 10, rng=0)
    tracemalloc.start()
    found = nl.log_likelihood(cells, counts, GRID)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**25  # an index by count and neuron would take 1.6 GB
    expected = cells.noise.logpmf(counts[:, None], cells.mean(GRID)).sum(axis=-1)
    assert_allclose(found, relative(expected), rtol=1e-9)
