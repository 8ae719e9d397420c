"""A grid's step or ends must not decide an answer in silence, nor be blamed when they do not."""

import warnings

import numpy as np
import pytest
from scipy.stats import norm

import neurolib as nl

CELLS = nl.Population(nl.NakaRushton(np.full(50, 10_000), 0.1, 2), nl.Poisson())
J = float(nl.fisher_information(CELLS, -1))
SD = J**-0.5
COARSE, FINE = np.linspace(-3, 0, 301), -1 + SD * np.linspace(-8, 8, 161)
COUNTS = CELLS.sample(-1, 200, rng=0)
RING = nl.Population(nl.VonMises(15, np.arange(0, 360, 10), 3, 1), nl.Poisson())

DECIDED = {
    "too coarse": [
        lambda: nl.simulate_precision(CELLS, -1, COARSE, 500, 0),
        lambda: nl.simulate_precision(CELLS, -1.005, COARSE, 500, 0),
        lambda: nl.simulate_precision(CELLS, -1.1, COARSE[::25], 500, 0, refine=True),
        lambda: nl.simulate_precision(RING, 0, np.arange(0, 360, 20), 500, 0),
        lambda: nl.decode(CELLS, COUNTS, COARSE),
        lambda: nl.decode(CELLS, COUNTS, COARSE[::50], refine=True),
        lambda: nl.decode(CELLS, CELLS.sample(-0.4, rng=0), COARSE[::100]),
        lambda: nl.certainty_function(CELLS, COUNTS[0], COARSE),
        lambda: nl.certainty_from_means(CELLS.mean(COARSE), CELLS.noise, COUNTS[0], COARSE),
    ],
    "grid's step": [lambda: nl.simulate_discrimination(CELLS, -1, -1 + SD, COARSE, 500, 0)],
    "outside the grid": [
        lambda: nl.simulate_precision(CELLS, -0.5, FINE, 500, 0),
        lambda: nl.simulate_precision(RING, 180, np.arange(-40, 41), 500, 0),
        lambda: nl.simulate_discrimination(RING, 240, 244, np.arange(180), 500, 0),
    ],
    "grid's end": [
        lambda: nl.simulate_precision(CELLS, -1, FINE[:91], 500, 0),
        lambda: nl.simulate_precision(CELLS.replace(r_max=0.2), -1.1, COARSE, 5000, 0),
        lambda: nl.simulate_discrimination(CELLS, -0.5, -0.49, FINE, 500, 0),
        lambda: nl.decode(CELLS, COUNTS, FINE[:50]),
        lambda: nl.decode(CELLS, COUNTS, np.append(-np.inf, FINE[130:])),
        lambda: nl.simulate_precision(RING, 2, np.r_[0:40:0.5, 160:200:0.5], 500, 0),
        lambda: nl.decode(CELLS, COUNTS[0], FINE[130:], refine=True),
        lambda: nl.certainty_function(CELLS, COUNTS[0], FINE[:40]),
    ],
}


@pytest.mark.parametrize(
    ("words", "call"), [(words, call) for words, calls in DECIDED.items() for call in calls]
)
def test_a_grid_that_decides_the_answer_is_named(words, call):
    with pytest.warns(nl.GridWarning, match=words) as caught:
        call()
    assert len(caught) == 1 and caught[0].filename == __file__


@pytest.mark.parametrize("refine", [False, True])
def test_whenever_there_is_no_warning_the_answers_are_the_neurons_own(refine):
    rng, quiet = np.random.default_rng(0), 0
    for step in SD * np.geomspace(0.1, 300, 40):
        grid = (
            -1
            + step * np.arange(-int(rng.uniform(1, 12) * SD / step) - 2, 60)
            + rng.uniform(0, step)
        )
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = nl.simulate_precision(CELLS, -1, grid, 3000, rng, refine=refine).accuracy
        assert caught or abs(found.value - J) < 0.1 * J + 5 * found.standard_error
        quiet += not caught
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            score = nl.simulate_discrimination(CELLS, -1, -1 + SD, grid, 3000, rng, refine=refine)
        assert caught or abs(score.value - norm.cdf(0.5**0.5)) < 0.01 + 5 * score.standard_error
    assert quiet >= (20 if refine else 5)


def test_ties_between_equal_counts_are_not_the_grids_doing():
    cell = nl.Population(nl.NakaRushton(20, 0.1, 2), nl.Poisson())
    score = nl.simulate_discrimination(cell, -2, -1.8, COARSE, rng=0)
    pedestal, target = cell.noise.pmf(np.arange(20), cell.mean([-2, -1.8]))
    assert abs(score.value - target @ (pedestal.cumsum() - pedestal / 2)) < 5 * score.standard_error
