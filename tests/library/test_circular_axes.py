"""On a circular axis, no answer may depend on where the circle is cut."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

import neurolib as nl

CIRCLE = np.linspace(0, 180, 361)
RINGS = {
    "orientation": nl.OrientationTuning(10, np.arange(0, 180, 5), 20, 1),
    "position": nl.PositionTuning(40, np.arange(0, 180, 5), 2, 1, 1),
    "motion": nl.MotionTuning(10, np.arange(0, 360, 10), 25, 0.3, 1),
    "von Mises": nl.VonMises(15, np.arange(0, 360, 10), 3, 1),
    "thresholded": nl.Thresholded(nl.VonMises(15, np.arange(0, 360, 10), 3, 2), 1),
}
RING = nl.Population(RINGS["orientation"], nl.Poisson())
each_ring = pytest.mark.parametrize("name", RINGS)


def assert_agrees(found, expected, rtol=0.0):
    assert np.all(abs(found.value - expected) <= 5 * found.standard_error + rtol * abs(expected))


def test_every_tuning_curve_knows_its_axis():
    assert [ring.axis.period for ring in RINGS.values()] == [180, 180, 360, 360, 360]
    assert {ring.axis.units for ring in RINGS.values()} == {"degrees"}
    contrast, frequency = nl.NakaRushton(1, 0.1, 2).axis, nl.FrequencyTuning(1, 1, 1, 1).axis
    assert (contrast.low, contrast.high, contrast.log, contrast.period) == (0, 1, True, None)
    assert (frequency.low, frequency.high, frequency.log) == (0, np.inf, False)


def test_differences_go_the_short_way_and_wrapping_stays_within_one_turn():
    axis = RING.tuning.axis
    assert axis.difference([90, 1, 179, 90, 0], [-87, 179, 1, 0, 90]).tolist() == [
        -3,
        2,
        -2,
        90,
        90,
    ]
    assert axis.wrap([-1e-17, 180, -10, 0.1]).tolist() == [0, 0, 170, 0.1]
    assert nl.Axis().difference(179, 1) == 178
    with pytest.raises(ValueError, match="has no low or high end"):
        nl.Axis(low=0, period=180)


@each_ring
@pytest.mark.parametrize("start", [0, -0.5])
@pytest.mark.parametrize("endpoint", [True, False])
def test_precision_is_the_fisher_information_all_round(name, start, endpoint):
    cells, period = nl.Population(RINGS[name], nl.Poisson()), RINGS[name].axis.period
    grid = period * (start + np.linspace(0, 1, 180 + endpoint, endpoint=endpoint))
    x = period * np.array([0, 0.5, 0.999, -0.25])
    found = nl.simulate_precision(cells, x, grid, 4000, rng=0, refine=True)
    assert_agrees(found.accuracy, nl.fisher_information(cells, x))
    assert_agrees(found.bias, 0)


def test_discrimination_is_the_same_on_either_side_of_the_cut():
    pedestals = np.array([0, 90, 179, -1, 178])
    expected = norm.cdf(2 * np.sqrt(nl.fisher_information(RING, 0) / 2))
    assert expected == pytest.approx(0.74, abs=0.01)
    for step, score in [(2, expected), (-2, 1 - expected)]:
        targets = (pedestals + step) % 180
        assert_agrees(nl.simulate_discrimination(RING, pedestals, targets, CIRCLE, rng=0), score)


def test_stimuli_up_to_half_a_turn_apart_are_never_confused():
    found = nl.simulate_discrimination(RING, [0, 0, 120], [88, 90, 30], CIRCLE, 500, rng=0)
    assert found.value.tolist() == [1, 1, 1]


def test_silent_trials_favour_no_orientation():
    faint = RING.replace(r_max=1e-9, r0=0)
    found = nl.simulate_precision(faint, [0, 90], np.arange(0, 180, 5), rng=0)
    assert_agrees(found.accuracy, 1 / np.mean(np.arange(-85, 91, 5) ** 2))


@pytest.mark.parametrize("grid", [np.arange(180), np.arange(181), np.arange(360)], ids=len)
def test_turning_the_neurons_turns_the_estimates(grid):
    counts = RING.sample(179.8, 300, rng=0)
    here = nl.decode(RING, counts, grid, refine=True)
    there = nl.decode(RING, np.roll(counts, 18, axis=1), grid, refine=True)
    assert_allclose((there - here) % 180, 90)
    assert here.min() >= 0 and here.max() < 180


@pytest.mark.parametrize("grid", [CIRCLE, CIRCLE[:-1]], ids=len)
def test_a_region_is_one_piece_across_the_cut(grid):
    counts = RING.sample(0, rng=1)[0]
    across, middle = (
        nl.certainty_function(RING, np.roll(counts, k), grid).region() for k in (0, 18)
    )
    assert across.inside[[0, -1]].all() and across.n_pieces == middle.n_pieces == 1
    assert_allclose(across.intervals, middle.intervals + 90)
    assert_allclose([across.size, across.probability], [middle.size, middle.probability])


def test_a_fine_grid_that_stops_a_degree_short_still_closes():
    found = nl.certainty_function(RING, RING.mean(0).round(), np.linspace(0, 179, 500))
    assert found.region().n_pieces == 1


def test_a_region_in_the_corners_of_a_torus_is_one_piece():
    angles = np.arange(0, 360, 10)
    bump = np.exp(5 * np.cos(np.radians(angles)))
    pieces = [
        nl.Certainty(np.outer(bump, bump), angles, angles, periods=periods).region().n_pieces
        for periods in (None, [360, None], [360, 360])
    ]
    assert pieces == [4, 2, 1]
    with pytest.warns(nl.GridWarning, match="count twice"):
        nl.certainty_function(RING, RING.sample(0, rng=0), np.arange(360))


def test_thresholds_are_the_same_all_round():
    for threshold in (nl.increment_threshold, nl.decrement_threshold):
        found = threshold(RING, [0, 90, 180])
        assert_allclose(found, nl.fisher_information(RING, 0) ** -0.5, rtol=0.01)


@pytest.mark.parametrize(("first", "expected"), [(0, 178), (-90, -2)])
def test_a_fitted_angle_is_printed_in_degrees_and_in_the_stimulis_own_turn(first, expected):
    angles = first + np.arange(0, 180, 15)
    means = nl.OrientationTuning(20, 178, 25, 2).mean(angles)[:, 0]
    data = nl.Responses(means, np.sqrt(means), 40, ddof=0, orientation=angles)
    fit = nl.fit_descriptive(data, method="quasi-poisson")
    assert fit.estimates["orientation_preferred"].value == pytest.approx(expected, abs=1e-3)
    units = {line.split()[0]: line.rpartition(")")[2] for line in str(fit).splitlines()[1:]}
    assert (units["orientation_half_width"], units["r0"], units["fano"]) == (
        " degrees",
        " spikes",
        "",
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda: nl.VonMises(10, np.linspace(0, 2 * np.pi, 12, endpoint=False), 3),
        lambda: nl.VonMises(10, np.arange(0, 2 * np.pi, 0.2), 3),
        lambda: nl.OrientationTuning(10, np.radians(np.arange(0, 180, 5)), 20),
        lambda: nl.decode(RING, RING.sample(40, rng=0), np.linspace(0, np.pi, 100)),
    ],
)
def test_radians_are_noticed(call):
    with pytest.warns(nl.DataWarning, match="radians"):
        call()


@pytest.mark.parametrize("task", [nl.detection_probability, nl.simulate_detection])
def test_neurons_tuned_to_an_angle_are_not_asked_to_detect_a_contrast(task):
    with pytest.raises(ValueError, match="tuned to orientation"):
        task(RING, 0.1)
