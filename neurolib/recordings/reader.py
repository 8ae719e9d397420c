"""Reading a recording from a file or a DataFrame."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .. import _validation as valid
from ..reading._population import Design, read_long, read_wide
from ..reading._request import Column, Options
from ..reading._table import Source
from ._inputs import require_names
from .recording import Recording

__all__ = ["read_recording"]


def read_recording(
    source: Source,
    neurons: str | Iterable[Column] | None = None,
    *,
    count: Column | None = None,
    neuron: Column | None = None,
    trial: Column | Sequence[Column] | None = None,
    choice: Column | None = None,
    seconds: float | None = None,
    gaps: str | None = None,
    simultaneous: bool = True,
    where: Mapping[Any, object] | None = None,
    units: str | None = None,
    sheet: int | str = 0,
    encoding: str | None = None,
    decimal: str | None = None,
    missing: object = None,
    match_case: bool = False,
    separator: str | None = None,
    strict: bool = False,
    **stimulus: Column,
) -> Recording:
    """Read the spike counts of many neurons, from a wide table or a long one.

    Parameters
    ----------
    source
        A text file, a workbook, a JSON file or a DataFrame.
    neurons
        For a wide table, with a row for each trial: the neurons' columns, as a list or as a
        pattern such as ``"unit*"``.
    count, neuron, trial
        For a long table, with a row for each count: the columns that hold it, its neuron and its
        trial. Trials may be numbered afresh for each stimulus. If they are for each block, give
        both columns as `trial`.
    choice
        The column that holds the observer's answer.
    seconds, simultaneous
        As for `Recording`.
    gaps
        Whether an absent count is ``"missing"`` or ``"zero"``. By default it is missing, with a
        warning; but if the table has no zeros, you are asked.
    **stimulus
        The column of each dimension, as in ``direction="angle"``. `units` applies to contrast, and
        the other arguments are those of `read_trials`.

    Examples
    --------
    >>> import pandas as pd
    >>> wide = pd.DataFrame({"trial": [1, 2, 3], "ori": [0, 90, 0], "u1": [4, 0, 6], "u2": 1})
    >>> read_recording(wide, "u*", orientation="ori")
    <Recording: 3 trials of 2 neurons; 2 levels of orientation>
    >>> long = wide.melt(["trial", "ori"], var_name="unit", value_name="n")
    >>> read_recording(long, count="n", neuron="unit", trial="trial", orientation="ori").names
    ('u1', 'u2')
    """
    require_names(stimulus)
    valid.one_of("gaps", gaps, [None, "missing", "zero"])
    if units is not None and "contrast" not in stimulus:
        raise ValueError("units applies only to contrast. Angles must be in degrees")
    if seconds is not None:
        seconds = valid.scalar("seconds", valid.positive("seconds", seconds))
    options = Options(where, sheet, encoding, separator, decimal, missing, match_case, strict)
    design = Design(stimulus, choice, units, seconds, gaps)
    if neurons is not None and count is None and neuron is None and trial is None:
        found = read_wide(source, neurons, design, options)
    elif neurons is None and count is not None and neuron is not None and trial is not None:
        trials = [trial] if isinstance(trial, str | int) else list(trial)
        found = read_long(source, count, neuron, trials, design, options)
    else:
        raise ValueError(
            "for a column of counts for each neuron, give neurons=, as a list or a pattern such as "
            "'unit*'. For a row for each count, give count=, neuron= and trial= instead"
        )
    return Recording(
        found.counts / (seconds or 1),
        choice=found.choice,
        names=found.names,
        seconds=seconds,
        simultaneous=simultaneous,
        **found.stimulus,
    )
