from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import neurolib as nl

GRID = np.linspace(-3, 0.1, 311)
CELL = nl.Population(nl.NakaRushton(20, 0.1, 2), nl.Tolhurst())
COUNTS = np.arange(120)
ESTIMATES = GRID[CELL.noise.logpmf(COUNTS, CELL.mean(GRID)).argmax(axis=0)]


def assert_calibrated(repeats, truth):
    """Repeats should centre on the truth, and scatter by as much as they say they will."""
    z = (repeats.value - truth) / repeats.standard_error
    assert abs(repeats.value.mean() - truth) < 5 * repeats.value.std() / np.sqrt(z.size)
    assert abs(z.std() - 1) < 5 / np.sqrt(2 * z.size)


@pytest.mark.filterwarnings("ignore::neurolib.GridWarning")
def test_precision_accuracy_and_bias_match_sums_over_counts_within_their_errors():
    p, errors = CELL.noise.pmf(COUNTS, CELL.mean(-1.4)), ESTIMATES + 1.4
    result = nl.simulate_precision(CELL, np.full(400, -1.4), GRID, trials=2000, rng=0)
    assert_calibrated(result.bias, p @ errors)
    assert_calibrated(result.accuracy, 1 / (p @ errors**2))
    assert_calibrated(result.precision, 1 / (p @ errors**2 - (p @ errors) ** 2))


def test_discrimination_matches_a_sum_over_pairs_of_counts():
    pedestal, target = CELL.noise.pmf(COUNTS, CELL.mean([-1.6, -1.4]))
    wins = (np.sign(ESTIMATES[:, None] - ESTIMATES) + 1) / 2
    result = nl.simulate_discrimination(CELL, -1.6, np.full(400, -1.4), GRID, trials=500, rng=0)
    assert_calibrated(result, target @ wins @ pedestal)


@pytest.mark.parametrize(
    ("noise", "r0"), [(nl.Tolhurst(), 0), (nl.Goris(0.5), 0), (nl.Poisson(), 0.4)], ids=repr
)
def test_detection_matches_the_exact_probability(noise, r0):
    cells = nl.Population(nl.NakaRushton([4] * 3, 0.1, 2, r0), noise)
    result = nl.simulate_detection(cells, np.full(400, 0.03), trials=1000, rng=0)
    assert_calibrated(result, nl.detection_probability(cells, 0.03))


@pytest.mark.filterwarnings("ignore::neurolib.GridWarning")
def test_results_depend_on_the_seed_but_not_on_the_workers(capsys):
    def precision(rng=3, **options):
        return nl.simulate_precision(CELL, [-1, -1.2], GRID, 70_000, rng, **options).precision.value

    alone = precision()
    assert_array_equal(precision(workers=2), alone)
    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(precision(workers=pool.map), alone)
    assert_array_equal(precision(progress=True), alone)
    assert "100%" in capsys.readouterr().err
    assert np.all(precision(rng=4) != alone)


def test_a_decoder_that_always_says_the_same_is_infinitely_precise_but_not_accurate():
    with pytest.warns(nl.GridWarning):
        result = nl.simulate_precision(CELL, -9.3, GRID, trials=100, rng=0)
    assert result.precision.value == np.inf
    assert_allclose([result.bias.value, result.accuracy.value], [6.3, 6.3**-2])


def test_jackknife_of_a_mean_is_the_usual_standard_error():
    samples = np.random.default_rng(0).normal(size=(80, 2))
    found = nl.jackknife(lambda trials: trials.mean(axis=0), samples)
    assert_allclose(found.standard_error, samples.std(axis=0, ddof=1) / np.sqrt(80))


def test_stacked_estimates_gain_a_first_axis_and_share_a_unit():
    each = [nl.Estimate([2, 4], [0.2, 0.4]), nl.Proportion([48, 48], 96)]
    both = nl.Estimate.stack(iter(each), unit=[1, 2])
    assert both.value.tolist() == [[2, 2], [0.5, 0.25]]
    assert both.standard_error.tolist() == [[0.2, 0.2], [0.05, 0.025]]
    with pytest.raises(ValueError, match="at least one Estimate"):
        nl.Estimate.stack([])
    with pytest.raises(ValueError, match="unit must be"):
        nl.Estimate.stack(each, unit=-1)
