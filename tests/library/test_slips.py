"""Mistakes that NumPy would let through, and that would give a plausible wrong answer."""

import inspect
import pydoc

import numpy as np
import pytest
from designs import DESIGNS
from pages import source

import neurolib as nl

CELLS = nl.Population(nl.NakaRushton(10, [0.03, 0.1, 0.3], 2, 0.1), nl.Poisson())
LINEAR, LOG = np.linspace(0.001, 1, 30), np.linspace(-3, 0.1, 32)


@pytest.mark.parametrize(
    "call",
    [
        lambda: nl.decode(CELLS, [9, 5, 1], LINEAR),
        lambda: nl.log_likelihood(CELLS, [9, 5, 1], LINEAR - 0.001),
        lambda: nl.certainty_function(CELLS, [9, 5, 1], LINEAR),
        lambda: nl.simulate_precision(CELLS, 0.1, LOG, trials=5),
        lambda: nl.simulate_discrimination(CELLS, 0.1, 0.12, LOG, trials=5),
        lambda: nl.fisher_information(CELLS, LINEAR),
        lambda: nl.predicted_precision(CELLS, 0.1),
        lambda: CELLS.sample(0.1),
        lambda: CELLS.tuning.mean(10),
        lambda: CELLS.replace(c_half=1.2).mean(10),
        lambda: nl.simulate_discrimination(CELLS, -np.inf, 0.1, LOG, trials=5),
        lambda: CELLS.tuning.slope(10),
        lambda: nl.decode(CELLS, [9, 5, 1], np.log10(np.geomspace(0.5, 100, 30))),
        lambda: nl.Population(nl.Thresholded(CELLS.tuning, 1), nl.Poisson()).mean(0.1),
    ],
)
def test_linear_contrast_where_its_log_belongs_gets_one_warning(call):
    with pytest.warns(nl.DataWarning, match="log10 contrast") as caught:
        call()
    assert len(caught) == 1


@pytest.mark.filterwarnings("ignore::neurolib.GridWarning")
def test_a_log_grid_that_just_passes_full_contrast_is_not_taken_for_linear():
    assert nl.decode(CELLS, [[0, 0, 0], [99, 99, 99]], LOG).tolist() == [-3, 0.1]
    assert nl.simulate_precision(CELLS, LOG, LOG, trials=5, rng=0).bias.value.shape == LOG.shape


@pytest.mark.parametrize(
    "call",
    [
        lambda n: nl.fit_gain(n),
        lambda n: nl.fit_gain([3, 4, 5], n),
        lambda n: nl.fit_weibull([1, 2, 4], n, 10),
        lambda n: nl.Responses.from_trials(n, contrast=[0.1, 0.1, 0.2]),
        lambda n: nl.roc_area(n, [1, 2]),
        lambda n: nl.jackknife(np.mean, n),
        lambda n: nl.decode(CELLS, n, LOG),
        lambda n: nl.decode(CELLS, [n, n], LOG),
    ],
)
def test_masked_entries_are_refused(call):
    with pytest.raises(ValueError, match="masked entries"):
        call(np.ma.masked_array([6, 8, 9], [0, 1, 0]))


def test_a_masked_array_with_nothing_masked_is_an_array():
    assert nl.decode(CELLS, np.ma.masked_array([6, 8, 9]), LOG) == nl.decode(CELLS, [6, 8, 9], LOG)


@pytest.mark.parametrize("name", nl.__all__)
def test_help_names_types_without_spelling_them_out(name):
    assert "_SupportsArray" not in pydoc.render_doc(getattr(nl, name))


def fit(design):
    return DESIGNS[design].run(np.random.default_rng(0))


SILENT, HINGE = CELLS.replace(r0=0), nl.HingeModel()
IN_PERCENT = {
    "NakaRushton": lambda: nl.NakaRushton(10, [10, 30], 2),
    "ImageCells": lambda: nl.ImageCells(0, 0, 0, 4, 10, 2),
    "GainCircuit": lambda: nl.GainCircuit(10, 2),
    "GainCircuit.drive": lambda: nl.GainCircuit(0.1, 2).drive(10),
    "Recording.neurometric": lambda: nl.Recording([1, 2], contrast=[0.1, 0.2]).neurometric(0, 10),
    "Recording.neurometrics": lambda: nl.Recording([1, 2], contrast=[0.1, 0.2]).neurometrics(10),
    "PopulationFit.population_detecting": lambda: nl.fit_population(
        [0.1, 0.2, 0.4], [0.01, 0.02, 0.04], ratio=0
    ).population_detecting(2),
    "d_prime": lambda: nl.d_prime(CELLS, 10, 20),
    "increment_threshold": lambda: nl.increment_threshold(CELLS, 10),
    "decrement_threshold": lambda: nl.decrement_threshold(CELLS, 10),
    "detection_probability": lambda: nl.detection_probability(SILENT, [0.5, 2]),
    "simulate_detection": lambda: nl.simulate_detection(CELLS, [0.5, 2], 10),
    "Responses": lambda: nl.Responses([1, 2], 1, 9, contrast=[10, 20]),
    "DescriptiveFit.predict": lambda: fit("Quasi-Poisson, 10 contrasts × 5").predict(contrast=10),
    "fit_population": lambda: nl.fit_population([10, 20, 40], [1, 2, 4]),
    "PopulationFit.predict": lambda: fit("Exponential population, 5 pedestals").predict(10),
    "HingeModel.mean": lambda: HINGE.mean(10),
    "HingeModel.variance": lambda: HINGE.variance(10),
    "HingeModel.sample": lambda: HINGE.sample(10, 1),
    "HingeModel.fisher_information": lambda: HINGE.fisher_information(10),
    "HingeModel.simulate_discrimination": lambda: HINGE.simulate_discrimination(10, 1),
    "HingeModel.threshold": lambda: HINGE.threshold(10),
}


@pytest.mark.parametrize("name", IN_PERCENT)
def test_a_contrast_in_percent_is_refused_or_doubted(name):
    with pytest.raises((ValueError, nl.DataWarning), match="proportion"):
        IN_PERCENT[name]()
    table = source("book/reference/api").partition("## Log or linear")[2].partition("\n## ")[0]
    assert f"`{name.partition('.')[0]}" in table


def test_every_function_that_takes_a_linear_contrast_is_tried_in_percent():
    public = {name: getattr(nl, name) for name in nl.__all__}
    public |= {
        f"{name}.{method}": function
        for name, value in public.items()
        for method, function in inspect.getmembers(value, inspect.isfunction)
        if method[0] != "_"
    }
    takers = {
        name
        for name, value in public.items()
        if not (inspect.isclass(value) and issubclass(value, Warning))
        and {"contrast", "pedestal", "pedestals", "c_half", "c_0"}
        & set(inspect.signature(value).parameters)
    }
    assert takers - set(IN_PERCENT) == {"read_thresholds"}  # its pedestal is a column
