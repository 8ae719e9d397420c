import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import neurolib as nl

X = np.linspace(0.3, 80, 12)
LN2 = np.log(2)
TABLE_1 = [
    (
        nl.FrequencyTuning(8, 20, 9, 30, 0.5),
        np.exp(-LN2 * (X - 20) ** 2 / np.where(X < 20, 81, 900)),
    ),
    (nl.OrientationTuning(8, 220, 15, 0.5), np.exp(-LN2 * (X - 40) ** 2 / 225)),
    (
        nl.PositionTuning(8, 35, 2.3, 0.7, 0.5),
        0.7 * abs(np.sin(2 * np.pi * (X - 35) / 360)) ** 2.3 + 0.3,
    ),
]


@pytest.mark.parametrize(("tuning", "selectivity"), TABLE_1)
@pytest.mark.filterwarnings("ignore::neurolib.GridWarning")
def test_descriptive_functions_follow_table_1_and_can_be_decoded(tuning, selectivity):
    cells = nl.Population(tuning, nl.ScaledNormal(1e-6))
    assert_allclose(cells.mean(X)[:, 0], 8 * selectivity + 0.5)
    assert_allclose(cells.slope(X), (cells.mean(X + 1e-4) - cells.mean(X - 1e-4)) / 2e-4, 1e-6)
    assert nl.decode(cells, cells.sample(X[2], rng=0), X) == X[2]


def test_octave_bandwidths_put_half_height_that_many_doublings_from_the_peak():
    assert_allclose(nl.FrequencyTuning.from_octaves(2, 4, 1, 2).mean([2, 16]), 1)


def test_direction_has_a_d_prime_but_no_threshold():
    cell = nl.Population(nl.DirectionTuning(9, 1 / 3), nl.ScaledNormal(1.5))
    assert_allclose(nl.d_prime(cell, -1, 1), 6 / np.sqrt(1.5 * 6))
    with pytest.raises(ValueError, match="use d_prime"):
        nl.increment_threshold(cell, 1)


def test_single_cell_thresholds_solve_the_quadratic_for_the_needed_response():
    cells = nl.sample_neurons("cat", "contrast", 200, rng=0)
    tuning, fano, r = cells.tuning, cells.noise.fano, cells.mean(np.log10(0.2))
    for sign, threshold in ((1, nl.increment_threshold), (-1, nl.decrement_threshold)):
        s = (r + fano / 4 + sign * np.sqrt(fano**2 / 16 + fano * r) - tuning.r0) / tuning.r_max
        with np.errstate(invalid="ignore"):
            contrast = tuning.c_half * (s / (1 - s)) ** (1 / tuning.q)
        expected = np.where(contrast <= 1, abs(contrast - 0.2), np.inf)
        assert 20 < np.isinf(expected).sum() < 180
        assert_allclose(threshold(cells, 0.2, pooled=False), expected, rtol=1e-8)


def test_pooling_adds_squares_and_efficiency_discards_neurons():
    def identical(n_neurons):
        return nl.Population(nl.NakaRushton([6] * n_neurons, 0.2, 2, 0.1), nl.ScaledNormal(1.4))

    assert_allclose(nl.d_prime(identical(9), 0.1, 0.2), 3 * nl.d_prime(identical(1), 0.1, 0.2))
    pedestals = [[0, 0.1], [0.3, 1]]
    found = nl.increment_threshold(identical(40), pedestals, efficiency=0.25)
    assert_allclose(found, nl.increment_threshold(identical(10), pedestals))
    assert found[1, 1] == nl.decrement_threshold(identical(40), 0) == np.inf


@pytest.mark.parametrize(
    ("pedestal", "bracket"), [(-25, (0, 25)), (-10, (20, 90)), (80, (10, 100))]
)
def test_the_threshold_is_the_first_crossing_even_beyond_the_peak(pedestal, bracket):
    cell = nl.Population(nl.OrientationTuning(12, 0, 20, 0.2), nl.ScaledNormal(1.3))
    expected = optimize.brentq(
        lambda step: nl.d_prime(cell, pedestal, pedestal + step) - 1, *bracket
    )
    assert_allclose(nl.increment_threshold(cell, pedestal), expected)


def test_thresholds_refuse_percentages_and_correlated_pools():
    with pytest.raises(ValueError, match="pedestal must be a proportion, at most 1; got 20"):
        nl.increment_threshold(nl.median_neuron("cat", "contrast"), 20)
    with pytest.raises(ValueError, match="must be independent"):
        nl.increment_threshold(nl.Population(nl.NakaRushton([5, 6], 0.1, 2), nl.Goris(0.2)), 0.1)


@pytest.mark.parametrize("species", ["cat", "monkey"])
@pytest.mark.parametrize(
    "dimension",
    ["contrast", "position", "orientation", "direction", "spatial_frequency", "temporal_frequency"],
)
def test_sampled_neurons_have_the_recorded_means_and_sds(species, dimension):
    cells = nl.sample_neurons(species, dimension, 100_000, rng=0)
    drawn = vars(cells.tuning) | vars(cells.noise)
    if "peak" in drawn:
        drawn["low_octaves"] = -np.log2(1 - drawn["low_width"] / drawn["peak"])
        drawn["high_octaves"] = np.log2(1 + drawn["high_width"] / drawn["peak"])
    for name, recorded in nl.recorded_statistics(species, dimension).items():
        found = nl.jackknife(lambda values: [values.mean(), values.std()], drawn[name])
        assert np.all(abs(found.value - [recorded.mean, recorded.sd]) < 5 * found.standard_error)


def test_median_neurons_read_rho_as_one_minus_the_ratio_and_keep_a_quarter_at_the_null():
    for species, rho, r0 in [("cat", 0.73, 0.09), ("monkey", 0.46, 0.17)]:  # Table 2's medians
        preferred, opposite = nl.median_neuron(species, "direction").mean([1, -1]).ravel() - r0
        assert_allclose(1 - opposite / preferred, rho)
        null, peak = nl.median_neuron(species, "position").mean([0, 90]).ravel() - r0
        assert_allclose(null / peak, 0.25)


def assert_could_be_recorded(simulated, mean, sd, n_recorded):
    """Allow three standard errors of the mean of the paper's own sample."""
    assert abs(np.mean(simulated) - mean) < 3 * sd / np.sqrt(n_recorded)


def certainties_after_a_full_response(cells, grid):
    for mean, fano in zip(cells.mean(grid).T, cells.noise.fano, strict=True):
        yield nl.certainty_from_means(mean[:, None], nl.ScaledNormal(fano), [mean.max()], grid)


@pytest.mark.parametrize(
    ("species", "n_recorded", "threshold", "region"),
    [("cat", 58, (30, 17), (123, 35.5)), ("monkey", 27, (25, 11), (121, 38.9))],
)
def test_the_fitted_depth_gives_table_3s_position_thresholds_and_regions(
    species, n_recorded, threshold, region
):
    cells = nl.sample_neurons(species, "position", 600, rng=0)
    best = nl.increment_threshold(cells, np.arange(0, 180, 10), pooled=False).min(axis=0)
    assert_could_be_recorded(best[np.isfinite(best)], *threshold, n_recorded)
    found = certainties_after_a_full_response(cells, np.linspace(0, 180, 181))
    assert_could_be_recorded([each.region().size for each in found], *region, n_recorded)


@pytest.mark.parametrize(
    ("species", "recorded"), [("cat", (0.82, 0.20, 47)), ("monkey", (0.75, 0.19, 16))]
)
def test_sampled_neurons_are_as_certain_of_direction_as_table_3s(species, recorded):
    cells = nl.sample_neurons(species, "direction", 1000, rng=0)
    found = certainties_after_a_full_response(cells, [-1, 1])
    assert_could_be_recorded([each.density[1] / each.density.sum() for each in found], *recorded)
