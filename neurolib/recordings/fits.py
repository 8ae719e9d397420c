"""A descriptive fit for every neuron of a recording."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Mapping
from numbers import Integral
from typing import TYPE_CHECKING, get_args

import numpy as np

from .. import _validation as valid
from .._batches import Workers, run_each
from .._comparable import ReadOnlyDict
from .._validation import Floats
from .._warnings import FitWarning, hushed, warn
from ..fitting._doubt import Code
from ..fitting._many import ManyFits, listed, parameter_columns
from ..fitting._search import values_of
from ..fitting.descriptive import DescriptiveFit, _population_of, fit_descriptive
from ..fitting.responses import Responses
from ..population import Population
from ._conditions import Conditions
from ._sheet import draw_sheet

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

__all__ = ["NeuronFits"]

_MOST_STIMULI = 2000


class NeuronFits(ManyFits[DescriptiveFit]):
    """The result of `Recording.fit`.

    Index it by a neuron's position or name, for that `DescriptiveFit`. Iterating gives the names.
    """

    _kind = "neuron"
    _responses: Mapping[str, Responses | None]

    def __init__(
        self, outcomes: Mapping[str, DescriptiveFit | str], responses: list[Responses | None]
    ) -> None:
        super().__init__(outcomes)
        self._set(_responses=ReadOnlyDict(zip(outcomes, responses, strict=True)))

    def __getitem__(self, neuron: Hashable) -> DescriptiveFit:
        return super().__getitem__(list(self)[neuron] if isinstance(neuron, Integral) else neuron)

    def table(self, confidence: float = 0.95) -> pd.DataFrame:
        """Return a row for each neuron: its parameters, and the ends of their intervals.

        ``doubts`` holds the codes of a fit's warnings, and ``failure`` says why there is no fit.
        """
        return self._frame(lambda fit: parameter_columns(fit, confidence))

    def plot(
        self, neurons: Collection[int | str] | None = None, dimension: str | None = None
    ) -> Figure:
        """Draw a panel for each of these `neurons`: its means, their errors and its fitted curve.

        A sheet holds up to 100. If several dimensions vary, name the one to plot; each neuron is
        drawn at its best level of the others.
        """
        every, fitted = list(self), self.fitted
        names = [
            n if isinstance(n, str) else every[n] for n in (every if neurons is None else neurons)
        ]
        for name in names:
            valid.one_of("each neuron", name, self._outcomes)
        if not 0 < len(names) <= 100:
            raise ValueError(
                f"a sheet holds 1 to 100 neurons; got {len(names)}. Pass neurons=range(100)"
            )
        panels = {name: (self._responses[name], fitted.get(name)) for name in names}
        return draw_sheet(panels, self._dimension(dimension))

    def population(self, dimension: str | None = None, without: Collection[str] = ()) -> Population:
        """Return the fitted neurons, in order, as independent cells that fire whole spikes.

        It has their best-fitting parameters, and none of their uncertainty or their correlations.
        A neuron with no fit is left out, with a warning.

        Parameters
        ----------
        dimension
            The stimulus to be tuned to, if several vary. Each cell is at its best on the others.
        without
            Codes of doubts, such as ``["undecided"]``. Neurons that have any are left out.
        """
        codes = {without} if isinstance(without, str) else set(without)
        for code in codes:
            valid.one_of("each code in without", code, get_args(Code))
        kept = [values_of(f.estimates) for f in self.fitted.values() if not codes & set(f.doubts)]
        if not kept:
            raise ValueError(
                "no neuron is left to make a population: see the table for the reasons"
            )
        if self.failures:
            warn(f"the population lacks neuron {listed(self.failures)} [left-out]", FitWarning)
        if len({tuple(values) for values in kept}) > 1:
            raise ValueError("the neurons were shown different kinds of stimulus: fit them apart")
        values = {name: np.array([each[name] for each in kept]) for name in kept[0]}
        faintest = min(fit._faintest_contrast for fit in self.fitted.values())
        return _population_of(values, self._dimension(dimension), faintest)

    def _dimension(self, dimension: str | None) -> str:
        options = next((list(r.stimulus) for r in self._responses.values() if r is not None), [])
        dimension = options[0] if dimension is None and len(options) == 1 else dimension
        valid.one_of("dimension", dimension, options)
        return str(dimension)


def _fit_all(
    counts: Floats, names: tuple[str, ...], conditions: Conditions, workers: Workers, progress: bool
) -> NeuronFits:
    if "x" in conditions.levels:
        raise ValueError("a plain x has no tuning curve to fit: name the stimulus, as in contrast=")
    if conditions.sizes.size > _MOST_STIMULI:
        raise ValueError(
            f"there are {conditions.sizes.size:,} different stimuli, and a fit takes up to "
            f"{_MOST_STIMULI:,}. Round them first with recording.binned(width)"
        )
    responses = list(_summaries(counts, conditions))
    outcomes = list(
        run_each(_fit_one, responses, len(names), workers, "neuron" if progress else "")
    )
    return NeuronFits(dict(zip(names, outcomes, strict=True)), responses)._announced()


def _summaries(counts: Floats, conditions: Conditions) -> Iterator[Responses | None]:
    for n, means, scatter in np.transpose(conditions.moments(counts), (2, 0, 1)):
        shown = n > 0
        stimulus = {name: levels[shown] for name, levels in conditions.levels.items()}
        sds = np.sqrt(scatter[shown] / n[shown])
        yield Responses._of_trials(means[shown], sds, n[shown], stimulus) if shown.any() else None


def _fit_one(responses: Responses | None) -> DescriptiveFit | str:
    if responses is None:
        return "all of its counts are missing"
    if not responses.means.any():
        return "it never fired"
    try:
        with hushed():
            return fit_descriptive(responses, method="quasi-poisson")
    except (ValueError, np.linalg.LinAlgError) as error:
        return str(error)
