import re

import numpy as np
import pytest

import neurolib as nl

TUNING = nl.NakaRushton(10, [0.1, 0.3], 2)
CELLS, GORIS = nl.Population(TUNING, nl.Poisson()), nl.Population(TUNING, nl.Goris(1))
GRID = [-2, -1, 0]

CASES = {
    "r_max must be finite and at least 0; got -1": lambda: nl.NakaRushton(-1, 0.1, 2),
    "c_half must be finite and above 0; got -1": lambda: nl.NakaRushton(1, [0.1, -1], 2),
    "q must be a real number": lambda: nl.Gaussian(1, 0, "sharp"),
    "z must be finite; got nan": lambda: nl.Gaussian(1, np.nan, 1),
    "got 2 for r_max, 3 for z": lambda: nl.Gaussian([1, 2], [0, 1, 2], 1),
    "c_half must be one number, or one per neuron": lambda: nl.NakaRushton(1, [], 2),
    "fano must be finite and at least 1; got 0.5": lambda: nl.ConsulJain(0.5),
    "gain_sd must be a single number": lambda: nl.Goris([0.1, 0.2]),
    "gain_sd must be below 1": lambda: nl.predicted_precision(GORIS, -1),
    "n must be whole numbers of spikes; got 1.5": lambda: nl.Tolhurst().logpmf(1.5, 2),
    "mean must be finite and at least 0; got -2": lambda: nl.Poisson().logpmf(1, -2),
    "noise must be a Noise, such as Poisson()": lambda: nl.Population(TUNING, nl.Poisson),
    "got parameters for 3": lambda: nl.Population(TUNING, nl.ConsulJain([1, 2, 3])),
    "x must be finite, or -inf for a blank screen; got nan": lambda: CELLS.mean(np.nan),
    "trials must be a whole number; got 2.5": lambda: CELLS.sample(-1, 2.5),
    "counts must have shape (..., 2)": lambda: nl.decode(CELLS, [[1, 2, 3]], GRID),
    "counts must be finite and at least 0; got -1": lambda: nl.decode(
        CELLS, np.array([1, -1]), GRID
    ),
    "grid must be increasing; got -2": lambda: nl.decode(CELLS, [1, 1], [-1, -2]),
    "gain applies only to Goris": lambda: nl.decode(CELLS, [1, 1], GRID, gain=1),
    "gain must be one number, or one per trial": lambda: nl.decode(
        GORIS, [[1, 1]], GRID, gain=[1, 2]
    ),
    "likelihood must be one of": lambda: nl.decode(GORIS, [1, 1], GRID, likelihood="pairs"),
    "known_gain applies only": lambda: nl.simulate_precision(CELLS, -1, GRID, known_gain=True),
    "workers must be": lambda: nl.simulate_detection(CELLS, 0.1, workers=0),
    "contrast must be finite and at least 0; got -1": lambda: nl.detection_probability(CELLS, -1),
    "p_correct must be above 0.5 and below 1; got 75": lambda: nl.weber_fraction(100, 75),
    "ratio must be finite and at least 0": lambda: nl.spontaneous_attenuation(-0.1),
    "the integral diverges; got 5": lambda: nl.naka_rushton_information(1, 2, 1, m=5),
    "one c_half and q": lambda: nl.precision_peak(CELLS),
    "follow a Weibull function": lambda: nl.predicted_weibull(GORIS),
    "distribution must be one of": lambda: nl.semisaturation_contrasts("dog", 3),
    "lapse must be below 1 - guess; got 0.6": lambda: nl.weibull(1, 1, 1, lapse=0.6),
    "samples must be finite; got nan": lambda: nl.jackknife(np.mean, [1, np.nan, 3]),
    "statistic must be finite": lambda: nl.jackknife(lambda v: np.nan, [1, 2, 3]),
    "(2,) for rate_for, (3,) for rate_against": lambda: nl.simulate_decisions(
        [1, 2], [1, 2, 3], 3, 9
    ),
    "(2,) for pedestal, (3,) for target": lambda: nl.d_prime(CELLS, [0, 0.1], [0.1, 0.2, 0.3]),
    "(2,) for x_pedestal": lambda: nl.simulate_discrimination(CELLS, [-1, -2], GRID, GRID),
    "(2,) for mean, (3,) for slope": lambda: nl.Poisson().information([1, 2], GRID),
    "(2,) for mean, (3,) for noise": lambda: nl.ConsulJain([1, 2, 3]).sample([1, 2]),
    "(2,) for n_correct": lambda: nl.Proportion([1, 2], [3, 3, 3]),
    "(2,) for levels": lambda: nl.weibull([1, 2], [1, 2, 3], 2),
}


@pytest.mark.parametrize("message", CASES)
def test_impossible_input_names_its_cause(message):
    with pytest.raises(ValueError, match=re.escape(message)):
        CASES[message]()
