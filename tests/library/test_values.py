"""Every model and result is a value: it can be pickled, copied, compared and remade."""

import copy
import inspect
import json
import pickle
import re
import typing
import warnings
from unittest.mock import ANY

import numpy as np
import pandas as pd
import pytest
from derived_designs import groups
from designs import DESIGNS
from pages import ROOT, source

import neurolib as nl
from neurolib.fitting._doubt import Code

TUNING = nl.NakaRushton(50, [0.1, 0.3], 2, 1)
CELLS, GRID = nl.Population(TUNING, nl.ConsulJain(1.5)), np.linspace(-3, 0, 301)
# Each model, with a parameter to change and its new value.
MODELS = [
    (nl.Axis("hue", "degrees", period=360), "period", 180),
    (TUNING, "q", 3),
    (nl.Gaussian(4, 0, 2), "z", 1),
    (nl.Thresholded(TUNING, 1), "threshold", 2),
    (nl.FrequencyTuning(8, 4, 2, 3), "peak", 5),
    (nl.OrientationTuning(8, 0, 20), "preferred", 5),
    (nl.PositionTuning(8, 0, 2), "depth", 0.5),
    (nl.DirectionTuning(8, 0.2), "opposite", 0.5),
    (nl.MotionTuning(8, 0, 20, 0.2), "r0", 1),
    (nl.VonMises(8, 0, 3), "kappa", 2),
    (nl.ConsulJain(2), "fano", 3),
    (nl.CustomTuning(np.sqrt, "contrast"), "axis", nl.Axis("size", low=0)),
    (nl.QuasiPoisson(2), "fano", 0.5),
    (nl.ScaledNormal(2), "fano", 3),
    (nl.Goris(0.2), "gain_sd", 0.3),
    (CELLS, "noise", nl.Poisson()),
    (nl.HingeModel(n_neurons=12), "tuning_sd", 20),
    (nl.MotionModel(n_neurons=12), "max_correlation", 0.1),
    (nl.GainCircuit(0.1, 2), "q", 3),
    (nl.ImageCells(0, 0, [0, 90], 4, 0.1, 2, normalisation="exponential"), "q", 3),
    (nl.LuminanceImage(np.linspace(0, 1, 1500)[None], max_pixels=2000), "size", 2),
]


def results(seed):
    rng, frame = np.random.default_rng(seed), pd.DataFrame({"c": 0.1, "n": [seed + 1], "k": "a"})
    one_of_each = {name.split(",")[0]: design for name, design in DESIGNS.items()}
    with warnings.catch_warnings(action="ignore"):
        certainty = nl.certainty_function(CELLS, [20 + 9 * seed, 5], GRID)
        levels = np.repeat([0, 0.02, 0.04, 0.08, 0.3], 12)
        recording = nl.Recording(CELLS.sample(np.log10(levels + 1e-9), rng=rng)[0], contrast=levels)
        observers = nl.fit_weibulls(groups(rng, [0.01, 0.02]), beta="shared")
        return [
            recording,
            recording.fit(),
            recording.neurometric(1),
            observers,
            observers[0].compare(observers[1]),
            *(design.run(rng) for design in one_of_each.values()),
            nl.simulate_precision(CELLS, [-1, -0.8], GRID, 50, rng),
            nl.simulate_decisions(30, 20, 3, 50, rng),
            nl.Estimate([seed, np.nan], 1),
            nl.Proportion([seed, 1], 4),
            certainty,
            certainty.region(),
            nl.Responses([1, 2 + seed], 1, 10, contrast=[0.1, 0.2]),
            nl.Region(certainty, 0.5),
            nl.read_trials(frame, "c", "n", "n"),
            nl.read_spike_counts(frame, "n", "k"),
            nl.read_thresholds(frame, "c", "n", units="percent"),
            nl.measurement(["contrast_detection", "photon_counting"][seed]),
            nl.predicted_weibull(nl.Population(nl.NakaRushton(5 + seed, 0.1, 2), nl.Poisson())),
        ]


def assert_survives(value):
    for twin in (pickle.loads(pickle.dumps(value)), copy.copy(value), copy.deepcopy(value)):
        assert twin == value and not twin != value and hash(twin) == hash(value)  # noqa: SIM202
        assert str(twin) == str(value)
        assert getattr(twin, "doubts", None) == getattr(value, "doubts", None)


def test_results_survive_pickling_and_are_equal_only_if_their_data_were():
    for first, again, other in zip(results(0), results(0), results(1), strict=True):
        assert_survives(first)
        assert first == again and first != other and first != 0


@pytest.mark.parametrize(("model", "name", "value"), MODELS, ids=lambda v: type(v).__name__)
def test_a_model_is_remade_with_one_parameter_changed(model, name, value):
    assert_survives(model)
    changed = model.replace(**{name: value})
    assert changed != model and np.all(getattr(changed, name) == value)
    assert changed.replace(**{name: getattr(model, name)}) == model
    with pytest.raises(ValueError, match=f"no parameter colour; it has .*{name}"):
        model.replace(colour=1)


def test_no_public_class_is_left_out():
    tried = {type(value) for value in [*results(0), *(model for model, *_ in MODELS)]}
    classes = {c for c in map(vars(nl).get, nl.__all__) if inspect.isclass(c)}
    missed = {c for c in classes - tried if not (inspect.isabstract(c) or issubclass(c, Warning))}
    assert missed == {nl.Poisson, nl.Tolhurst}
    assert nl.Poisson() == nl.Poisson().replace() != nl.Tolhurst()


def test_a_population_hands_a_change_on_and_checks_it():
    cut = nl.Population(nl.Thresholded(TUNING, 1), nl.ConsulJain(1.5)).replace(q=3, fano=2)
    expected = nl.Thresholded(nl.NakaRushton(50, [0.1, 0.3], 3, 1), 1)
    assert cut == nl.Population(expected, nl.ConsulJain(2))
    with pytest.raises(ValueError, match="q must be finite and above 0"):
        CELLS.replace(q=-1)


def test_a_fits_estimates_cannot_be_changed():
    fit = DESIGNS["Quasi-Poisson, 10 contrasts × 5"].run(np.random.default_rng(0))
    with pytest.raises(TypeError):
        fit.estimates["fano"] = None


def test_a_doubt_has_a_code_by_which_it_can_be_found_and_silenced():
    levels, correct = [0.01, 0.02, 0.04, 0.08], [5, 5, 10, 10]
    with pytest.warns(nl.FitWarning) as caught:
        warnings.filterwarnings("ignore", r".*\[step\]")
        fit = nl.fit_weibull(levels, correct, 10)
    assert list(fit.doubts) == ["step", "few-trials"]
    assert list(fit.doubts.values()) == json.loads(json.dumps(fit.warnings))
    assert [str(w.message) for w in caught] == [f"{fit.doubts['few-trials']} [few-trials]"]


def test_every_code_is_raised_somewhere_and_explained_in_the_guide():
    code = "".join(path.read_text("utf-8") for path in (ROOT / "neurolib").rglob("*.py"))
    raised = set(re.findall(r'Doubt\(\s*"([\w-]+)"', code))
    explained = set(re.findall(r"^\| `([a-z-]+)` \|", source("book/guide/fits"), re.M))
    assert raised == explained == set(typing.get_args(Code))


def test_a_readers_subclass_hinders_only_changes_to_itself():
    class Fixed(nl.NakaRushton):
        def __init__(self, centre, q=2):
            super().__init__(10, centre, q)

    cells = nl.Population(Fixed(0.1), nl.Poisson())
    assert cells.replace(noise=nl.Tolhurst()).tuning == Fixed(0.1) == ANY
    with pytest.raises(ValueError, match="does not keep its argument centre"):
        cells.replace(q=3)
