"""A reader's own tuning and noise give the same answers as the built-in ones that they copy."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import nbinom, poisson

import neurolib as nl

HALVES, GRID = np.array([0.05, 0.1, 0.3]), np.linspace(-3, 0, 301)
BUILT_IN = nl.NakaRushton(60, HALVES, 2, 1)


class Sigmoid(nl.Tuning):
    axis = "contrast"

    def __init__(self, c_half, r0=1):
        self._set_parameters(c_half=c_half, r0=r0)

    def _mean(self, x):
        c = 10 ** x[..., :1]
        return 60 * c**2 / (c**2 + self.c_half**2) + self.r0


class NoParameters(nl.Tuning):
    axis = "contrast"

    def _mean(self, x):
        return 60 / (1 + HALVES**2 / np.maximum(100**x, 1e-300)) + 1


OWN = {
    "arrays": nl.CustomTuning(lambda c: 60 * c**2 / (c**2 + HALVES**2) + 1, "contrast"),
    "scalars": nl.CustomTuning(
        lambda c: [60 * math.pow(c, 2) / (c**2 + h**2) + 1 for h in HALVES], "contrast"
    ),
    "subclass": Sigmoid(list(HALVES)),
    "bare subclass": NoParameters(),
}
USES = {
    "mean": lambda cells: cells.mean([[-np.inf, -1], [-2, 0]]),
    "slope": lambda cells: cells.slope([-np.inf, -2, -1, 0]),
    "sample": lambda cells: cells.sample([-1, -2], 5, rng=0),
    "decode": lambda cells: nl.decode(cells, cells.sample(-1, 50, rng=0), GRID),
    "information": lambda cells: nl.fisher_information(cells, [-1.5, -1]),
    "d_prime": lambda cells: nl.d_prime(cells, 0, [0.01, 0.1]),
    "increment": lambda cells: nl.increment_threshold(cells, [0, 0.1]),
    "each increment": lambda cells: nl.increment_threshold(cells, [0, 0.1], pooled=False),
    "decrement": lambda cells: nl.decrement_threshold(cells, 0.2, pooled=False),
    "cut": lambda cells: nl.increment_threshold(
        cells.replace(tuning=nl.Thresholded(cells.tuning, 2)), 0.1, pooled=False
    ),
    "detection": lambda cells: nl.simulate_detection(cells, [0.005, 0.01], 500, rng=0).value,
    "threshold": lambda cells: nl.detection_threshold(cells, trials=2000),
    "precision": lambda cells: nl.simulate_precision(cells, -1, GRID, 500, rng=0).precision.value,
    "certainty": lambda cells: nl.certainty_function(cells, [50, 30, 7], GRID).density,
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("kind", OWN)
def test_own_tuning_works_wherever_the_built_in_does(kind, use):
    own, usual = (USES[use](nl.Population(t, nl.Poisson())) for t in (OWN[kind], BUILT_IN))
    assert_allclose(own, usual, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("kind", OWN)
def test_own_contrast_tuning_doubts_the_same_slips(kind):
    with pytest.warns(nl.DataWarning, match="log10 contrast"):
        OWN[kind].mean([0.1, 0.5])
    with pytest.warns(nl.DataWarning, match="percentages"):
        nl.d_prime(nl.Population(OWN[kind], nl.Poisson()), 0, 10)


def test_a_lambda_can_be_saved_and_sent_to_workers():
    cells = nl.Population(OWN["arrays"], nl.Poisson())
    assert_array_equal(pickle.loads(pickle.dumps(cells)).mean(-1), cells.mean(-1))
    here, there = (nl.simulate_detection(cells, [0.005, 0.01], 200, 0, workers=n) for n in (1, 2))
    assert here == there


def test_own_circular_tuning_is_decoded_the_short_way_round():
    best = np.arange(0, 360, 30)
    own = nl.CustomTuning(lambda d: 9 * np.exp(2 * np.cos(np.radians(d - best)) - 2), "direction")
    found = [
        nl.simulate_precision(nl.Population(t, nl.Poisson()), 0, np.arange(360), 500, rng=0)
        for t in (own, nl.VonMises(9, best, 2))
    ]
    assert_allclose(found[0].precision.value, found[1].precision.value)


def test_a_slope_at_the_end_of_an_axis_stays_on_it():
    tuning = nl.CustomTuning(lambda v: v + np.sqrt(v) ** 4, nl.Axis("speed", low=0, high=64))
    assert_allclose(tuning.slope([0, 2, 64]).ravel(), [1, 5, 129], rtol=1e-4)


def test_a_function_that_mixes_its_levels_is_given_one_at_a_time():
    tuning = nl.CustomTuning(lambda x: np.sum([x**2, np.ones_like(x)]))
    assert_allclose(tuning.mean([1, 2]).ravel(), [2, 5])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: nl.CustomTuning(lambda c: c - 0.5, "contrast"), "at least 0; got -0.47"),
        (lambda: nl.CustomTuning(lambda c: c / c, "contrast").mean(-np.inf), "contrast is 0"),
        (lambda: nl.CustomTuning(lambda a: 2 + np.cos(a), "direction"), "radians"),
        (lambda: nl.CustomTuning(lambda a: np.exp(-((a / 20) ** 2)), "orientation"), "wrap"),
        (lambda: nl.CustomTuning(np.abs, "colour"), "one of"),
        (lambda: nl.CustomTuning(np.abs, nl.Axis("contrast", low=0, high=1)), "the word"),
        (lambda: nl.CustomTuning([1, 2]), "must be a function"),
    ],
)
def test_a_faulty_function_is_refused_with_the_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_detection_never_changes_the_units_of_an_unstated_axis_silently():
    class Unstated(nl.Tuning):
        def _mean(self, x):
            return 10**x

    with pytest.raises(ValueError, match="axis='contrast'"):
        nl.detection_threshold(nl.Population(nl.CustomTuning(np.square), nl.Poisson()))
    with pytest.warns(nl.DataWarning, match="states no axis"):
        nl.detection_probability(nl.Population(Unstated(), nl.Poisson()), 0.1)
    speed = nl.CustomTuning(np.sqrt, nl.Axis("speed", high=64, log=True))
    with pytest.raises(ValueError, match="tuned to speed"):
        nl.simulate_detection(nl.Population(speed, nl.Poisson()), 0.1)


def test_assigning_a_parameter_says_how_to_store_it():
    class Careless(Sigmoid):
        def __init__(self):
            self.q = 2

    with pytest.raises(AttributeError, match=r"_set_parameters\(q=q\)"):
        Careless()


class Overdispersed(nl.Noise):
    """Its formula gives NaN at a mean of 0, as a reader's well may."""

    def __init__(self, fano):
        self._set_parameters(fano=fano)

    def _logpmf(self, n, mean):
        return nbinom.logpmf(n, mean / (self.fano - 1), 1 / self.fano)

    def _variance(self, mean):
        return self.fano * mean

    def _sample(self, mean, rng):
        return rng.poisson(rng.gamma(mean / (self.fano - 1), self.fano - 1))


class OwnPoisson(Overdispersed):
    def _logpmf(self, n, mean):
        return poisson.logpmf(n, mean)

    def _sample(self, mean, rng):
        return rng.poisson(mean)


@pytest.mark.parametrize("use", ["decode", "information", "increment", "detection", "precision"])
def test_own_noise_works_wherever_the_built_in_does(use):
    own, usual = (USES[use](nl.Population(BUILT_IN, n)) for n in (OwnPoisson(1), nl.Poisson()))
    assert_allclose(own, usual, rtol=1e-6)


def test_own_noise_takes_a_parameter_for_each_neuron_and_a_silent_blank():
    fano = np.array([1.5, 2, 4])
    cells = nl.Population(BUILT_IN.replace(r0=0), Overdispersed(fano))
    counts, means = cells.sample(-1, 40, rng=0), cells.mean(GRID)
    direct = nbinom.logpmf(counts[:, None], means / (fano - 1), 1 / fano).sum(axis=-1)
    assert_array_equal(nl.decode(cells, counts, np.append(-np.inf, GRID)), GRID[direct.argmax(1)])
    silence = np.exp(-cells.mean(-2) @ (np.log(fano) / (fano - 1)))
    assert_allclose(nl.detection_probability(cells, [0, 0.01]), [0.5, 1 - silence / 2])
    assert_allclose(cells.noise.nu, fano)
    assert cells.replace(fano=3).noise == Overdispersed(3)


def test_own_noise_is_not_trusted_beyond_what_it_states():
    class Shared(OwnPoisson):
        independent = False

    class Unnormalised(OwnPoisson):
        def _logpmf(self, n, mean):
            return super()._logpmf(n, mean) - 1

    with pytest.raises(ValueError, match="not independent"):
        nl.decode(nl.Population(BUILT_IN, Shared(1)), [5, 5, 5], GRID)
    with pytest.raises(ValueError, match="not independent"):
        nl.fisher_information(nl.Population(BUILT_IN, Shared(1)), -1)
    with pytest.raises(ValueError, match="do not add up to 1"):
        nl.fisher_information(nl.Population(BUILT_IN, Unnormalised(1)), -1)
    with pytest.raises(ValueError, match="NaN"):
        nl.decode(nl.Population(BUILT_IN, Overdispersed(0.5)), [5, 5, 5], GRID)


def test_a_subclass_of_a_built_in_loses_the_formulas_that_no_longer_hold():
    class Falling(nl.NakaRushton):
        def _mean(self, x):
            return self.r_max * 100**x / (10 ** (2.4 * x) + self.c_half**2.4)

    class Wider(nl.Poisson, Overdispersed):
        _logpmf, _variance = Overdispersed._logpmf, Overdispersed._variance

    same = nl.CustomTuning(lambda c: 20 * c**2 / (c**2.4 + 0.2**2.4), "contrast")
    assert_allclose(Falling(20, 0.2, 2).slope([-1, -0.1]), same.slope([-1, -0.1]), rtol=1e-6)
    for closed_form in (nl.predicted_weibull, nl.precision_peak):
        with pytest.raises(ValueError, match="must be NakaRushton"):
            closed_form(nl.Population(Falling(20, 0.2, 2), nl.Poisson()))
    assert Wider(3).information(10, 20) == Overdispersed(3).information(10, 20) < 20
    assert not Wider(3).is_poisson


def test_own_noise_may_fire_at_a_mean_of_zero():
    class Background(OwnPoisson):
        def _logpmf(self, n, mean):
            return poisson.logpmf(n, mean + 1)

        def _sample(self, mean, rng):
            return rng.poisson(mean + 1)

    own = nl.detection_threshold(nl.Population(BUILT_IN.replace(r0=0), Background(1)))
    assert own == pytest.approx(nl.detection_threshold(nl.Population(BUILT_IN, nl.Poisson())), 0.04)


def test_vectorize_does_not_round_and_parameters_may_be_stored_in_steps():
    class Stepwise(Sigmoid):
        def __init__(self):
            super().__init__(HALVES)
            self._set_parameters(extra=1)

    hinge = nl.CustomTuning(np.vectorize(lambda c: 1 if c < 0.02 else 0.6 + 20 * c), "contrast")
    assert_allclose(hinge.mean([-2, -1]).ravel(), [1, 2.6])
    assert Stepwise().n_neurons == 3
