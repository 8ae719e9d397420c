"""The descriptive functions as one model of the mean, and where to start searching in it."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Floats
from .._warnings import hushed
from ..axis import Axis
from ..models.descriptive import (
    DirectionTuning,
    FrequencyTuning,
    MotionTuning,
    OrientationTuning,
    PositionTuning,
)
from ..tuning import NakaRushton, Tuning
from ._pooled import Pooled
from ._search import Parameter, Values

_FORMS: dict[str, Callable[..., Tuning]] = {
    "contrast": NakaRushton,
    "spatial_frequency": FrequencyTuning,
    "temporal_frequency": FrequencyTuning,
    "position": PositionTuning,
    "orientation": OrientationTuning,
    "direction": DirectionTuning,
}
ANGLES = {"orientation_preferred", "direction_preferred", "position_null"}
_FREQUENCY_UNITS = {"spatial_frequency": "cycles per degree", "temporal_frequency": "hertz"}


def axis_of(name: str, values: Values) -> Axis:
    """Return the axis along which a parameter is a place or a width, or else one with no units."""
    dimension = next((d for d in _FORMS if name.startswith(d)), None)
    if dimension is None or name.endswith(("_q", "_depth", "_opposite")):
        return Axis()
    axis = tuning_of(dimension, values, 1, 0).axis
    return axis.replace(units=_FREQUENCY_UNITS.get(dimension, axis.units))


@hushed()  # a neuron that does not saturate has a c_half above 1
def tuning_of(dimension: str, values: Values, r_max: ArrayLike, r0: ArrayLike) -> Tuning:
    prefix = f"{dimension}_"
    shape = {name.removeprefix(prefix): v for name, v in values.items() if name.startswith(prefix)}
    form = MotionTuning if {"opposite", "preferred"} <= set(shape) else _FORMS[dimension]
    return form(r_max=r_max, r0=r0, **shape)


@hushed()
def mean_of(values: Values, stimulus: Mapping[str, Floats]) -> Floats:
    driven = np.asarray(values["r_max"])
    candidates = slice(None) if driven.ndim else 0
    for dimension, levels in stimulus.items():
        tuning, at_best = tuning_of(dimension, values, 1, 0), np.isnan(levels)
        selectivity = tuning.mean(tuning._x_of(dimension, np.where(at_best, 1, levels)))
        driven = driven * np.where(at_best[..., None], 1, selectivity)[..., candidates]
    mean = np.asarray(driven + values["r0"])
    return mean.T if np.ndim(values["r0"]) else mean


def searches_for(data: Pooled) -> list[dict[str, Parameter]]:
    searches = [_search(data, breadth) for breadth in (1, 0.4, 2.5)]
    if "direction_preferred" in searches[0]:  # noise can put the largest mean in the lesser lobe
        searches.append(_search(data, 1, flipped=True))
    return searches


def _search(data: Pooled, breadth: float, flipped: bool = False) -> dict[str, Parameter]:
    """Start from values read off the data, with tuning made broader or narrower by `breadth`."""
    top = float(data.means.max())
    fano = max(float(data.variances.sum() / np.abs(data.means).sum()), 1e-3)
    search = {
        "r_max": Parameter(top, top / 1000, top * 30),
        "r0": Parameter(max(data.means.min(), top / 100), min(top, 1) * 1e-6, top * 2),
        "fano": Parameter(fano, fano / 1000, fano * 1000),
    }
    for dimension, column in data.stimulus.items():
        levels, means = column[~np.isnan(column)], data.means[~np.isnan(column)]
        if np.unique(levels).size < 2:
            raise ValueError(
                f"{dimension} must take 2 or more values that evoke spikes; got {levels}"
            )
        best, worst, most = levels[means.argmax()], levels[means.argmin()], levels.max()
        if dimension == "contrast":
            half = levels[means >= (means.min() + means.max()) / 2].min()
            shape = {
                "c_half": (max(half, most / 100) * breadth, most / 1000, most * 10),
                "q": (2, 0.2, 20),
            }
        elif dimension == "position":
            shape = {
                "null": (worst, worst - 180, worst + 180),
                "q": (2 / breadth, 0.2, 20),
                "depth": (0.8, 0, 1),
            }
        elif dimension == "orientation":
            shape = {
                "preferred": (best, best - 180, best + 180),
                "half_width": (20 * breadth, 1, 180),
            }
        elif dimension == "direction" and np.any(np.abs(levels) != 1):
            best += 180 * flipped
            shape = {
                "preferred": (best, best - 90, best + 90),
                "half_width": (25 * breadth, 1, 180),
                "opposite": (0.5, 0, 1),
            }
        elif dimension == "direction":
            shape = {"opposite": (0.5, 0, 1)}
        else:
            width = (max(best, most / 20) * breadth / 2, most / 1000, most * 10)
            shape = {"peak": (best, most / 1000, most * 3), "low_width": width, "high_width": width}
        search |= {f"{dimension}_{name}": Parameter(*limits) for name, limits in shape.items()}
    return search
