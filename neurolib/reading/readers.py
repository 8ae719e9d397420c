"""Reading trials, spike counts and thresholds from files as laboratories really save them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np

from .._immutable import Immutable
from .._validation import Floats, Numbers
from .._warnings import DataWarning
from . import _answers, _keys, _slips
from ._levels import merge_float_noise, read_levels
from ._request import Column, Options, Wanted
from ._table import Source, Table

__all__ = [
    "DataWarning",
    "SpikeCounts",
    "Thresholds",
    "Trials",
    "read_spike_counts",
    "read_thresholds",
    "read_trials",
    "read_trials_by",
]


class _Read(Immutable):
    skipped: dict[str, int]

    def __init__(self, table: Table, **columns: Numbers) -> None:
        self._set(**columns, skipped=table.report())

    @property
    def n_skipped(self) -> int:
        """The number of rows that held no data. ``skipped`` counts them by reason."""
        return sum(self.skipped.values())


class Trials(_Read):
    """What `read_trials` returns: ``levels``, ascending, with ``n_correct`` and ``n_trials``."""

    levels: Floats
    n_correct: Numbers
    n_trials: Numbers
    #: The columns by which the file was grouped.
    _origin_columns: tuple[str, ...] = ()


class SpikeCounts(_Read):
    """What `read_spike_counts` returns: ``counts`` and ``conditions``, one of each per trial."""

    counts: Numbers
    conditions: Numbers


class Thresholds(_Read):
    """What `read_thresholds` returns: ``pedestals`` and ``thresholds``, in the file's order."""

    pedestals: Floats
    thresholds: Floats


def read_trials(
    source: Source,
    level: Column,
    correct: Column | tuple[Column, Column],
    n_trials: Column | None = None,
    *,
    n_wrong: Column | None = None,
    where: Mapping[Any, object] | None = None,
    units: str | None = None,
    sheet: int | str = 0,
    encoding: str | None = None,
    decimal: str | None = None,
    missing: object = None,
    match_case: bool = False,
    separator: str | None = None,
    strict: bool = False,
) -> Trials:
    """Read a forced-choice experiment, and count the correct answers at each level.

    Parameters
    ----------
    source
        A text file, a workbook, a JSON file or a DataFrame.
    level, correct
        The columns that hold the stimulus level and whether the answer was correct. Give names, in
        any case or spacing, or positions counted from 0. To mark the trials by comparing two
        columns, pass ``correct=(choice, right_answer)``.
    n_trials, n_wrong
        If each row sums up many trials, the column that counts them, or else the one that counts
        the errors. `correct` is then a count.
    where
        Rows to keep, such as ``{"observer": "s1", "block": [1, 2]}``.
    units
        The file's units: ``"linear"``, ``"percent"``, ``"log10"``, ``"dB"`` (0 dB is a contrast
        of 1) or ``"dB re 1%"``. Results are linear. By default nothing is converted.
    sheet
        The name or position of a workbook's sheet.
    encoding, separator, decimal
        The text encoding, the character between cells and the decimal mark, if they cannot be
        told from the file.
    missing
        A value, or a list of them, that this file uses for "missing", such as -999.
    match_case
        Whether labels that differ only in case, such as A and a, are different labels.
    strict
        Guess nothing. The first row names the columns, unless they are given by position. Every
        other row is data, labels are taken as they are written, and only an empty cell is missing.

    Raises
    ------
    ValueError
        For anything wrong or ambiguous, naming the file, row, column and cause.

    Warns
    -----
    DataWarning
        If rows that might hold data were skipped, or something could be read in two ways.

    Examples
    --------
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"Contrast": [0.1, 0.2, 0.1], "acc": ["no", "yes", "yes"]})
    >>> read_trials(frame, level="contrast", correct="acc")
    Trials(levels=[0.1, 0.2], n_correct=[1, 1], n_trials=[2, 1], skipped={})
    """
    options = Options(where, sheet, encoding, separator, decimal, missing, match_case, strict)
    table, right, shown = _score(source, options, level, correct, n_trials, n_wrong, [])
    return _pool(table, read_levels(table, level, units), right, shown)


def read_trials_by(
    source: Source,
    by: Column | Sequence[Column],
    level: Column,
    correct: Column | tuple[Column, Column],
    n_trials: Column | None = None,
    *,
    n_wrong: Column | None = None,
    where: Mapping[Any, object] | None = None,
    units: str | None = None,
    sheet: int | str = 0,
    encoding: str | None = None,
    decimal: str | None = None,
    missing: object = None,
    match_case: bool = False,
    separator: str | None = None,
    strict: bool = False,
) -> dict[Any, Trials]:
    """Do as `read_trials` does, separately for each value of the column `by`, in sorted order.

    Given a list of columns, it makes a group for each combination, under a tuple of labels.

    Examples
    --------
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"who": ["s2", "s1", "s1"], "c": 0.1, "acc": [0, 1, 1]})
    >>> read_trials_by(frame, "who", level="c", correct="acc")["s1"]
    Trials(levels=[0.1], n_correct=[2], n_trials=[2], skipped={})
    """
    options = Options(where, sheet, encoding, separator, decimal, missing, match_case, strict)
    several = isinstance(by, list | tuple)
    columns = list(by) if isinstance(by, list | tuple) else [cast(Column, by)]
    if not columns:
        raise ValueError("by must name at least one column; got none")
    table, right, shown = _score(source, options, level, correct, n_trials, n_wrong, columns)
    levels, (names, indices) = (
        read_levels(table, level, units),
        zip(*map(table.labels, columns), strict=True),
    )
    labels, group = names[0], indices[0]
    if several:
        found, group = np.unique(np.column_stack(indices), axis=0, return_inverse=True)
        labels = [tuple(each[i] for each, i in zip(names, row, strict=True)) for row in found]
    members = np.split(group.argsort(kind="stable"), np.bincount(group).cumsum()[:-1])
    groups = {}
    for label, rows in zip(labels, members, strict=True):
        groups[label] = _pool(table, levels[rows], right[rows], shown[rows])
        groups[label]._set(_origin_columns=tuple(map(str, columns)))
    return groups


def read_spike_counts(
    source: Source,
    count: Column,
    condition: Column | None = None,
    *,
    where: Mapping[Any, object] | None = None,
    sheet: int | str = 0,
    encoding: str | None = None,
    decimal: str | None = None,
    missing: object = None,
    match_case: bool = False,
    separator: str | None = None,
    strict: bool = False,
) -> SpikeCounts:
    """Read one neuron's spike counts, one row per trial.

    `count` and `condition` are columns. With no `condition`, every trial is in condition 0. The
    other arguments are those of `read_trials`.

    Examples
    --------
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"stimulus": [1, 2, 1], "spikes": [4, 9, 6]})
    >>> read_spike_counts(frame, count="spikes", condition="stimulus")
    SpikeCounts(counts=[4, 9, 6], conditions=[1, 2, 1], skipped={})
    """
    options = Options(where, sheet, encoding, separator, decimal, missing, match_case, strict)
    table = Table(
        source, Wanted(count, "count", [], [] if condition is None else [condition]), options
    )
    _slips.doubt_repeats_across(table, count)
    table.skip_without(count, table.is_missing(count))
    table.complete(count, [], condition)
    hint = ". Multiply a rate by the time spent counting; or if these are spike times, count them"
    counts = table.whole_numbers(count, hint)
    _slips.doubt_spike_times(table, count, counts, condition)
    if condition is None:
        return SpikeCounts(table, counts=counts, conditions=np.zeros(counts.size))
    labels, index = table.labels(condition)
    if any(isinstance(label, str) for label in labels):
        labels = [label if isinstance(label, str) else f"{label:.15g}" for label in labels]
    return SpikeCounts(table, counts=counts, conditions=np.array(labels)[index])


def read_thresholds(
    source: Source,
    pedestal: Column,
    threshold: Column,
    *,
    where: Mapping[Any, object] | None = None,
    units: str | None = None,
    sheet: int | str = 0,
    encoding: str | None = None,
    decimal: str | None = None,
    missing: object = None,
    match_case: bool = False,
    separator: str | None = None,
    strict: bool = False,
) -> Thresholds:
    """Read increment thresholds against pedestal, one row per measurement.

    `pedestal` and `threshold` are columns, both in `units`. In logarithmic units, a pedestal of
    zero is written ``-inf``. The other arguments are those of `read_trials`.

    Examples
    --------
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"pedestal": [10, 20], "jnd": [1.5, 2.5]})
    >>> read_thresholds(frame, pedestal="pedestal", threshold="jnd", units="percent")
    Thresholds(pedestals=[0.1, 0.2], thresholds=[0.015, 0.025], skipped={})
    """
    options = Options(where, sheet, encoding, separator, decimal, missing, match_case, strict)
    table = Table(source, Wanted(threshold, "number", [pedestal]), options)
    _slips.doubt_repeats_across(table, threshold)
    table.skip_without(threshold, table.is_missing(threshold))
    table.complete(threshold, [pedestal])
    pedestals = read_levels(table, pedestal, units, pedestal=True)
    thresholds = read_levels(table, threshold, units)
    table.require(threshold, thresholds > 0, "is not above 0")
    return Thresholds(table, pedestals=pedestals, thresholds=thresholds)


def _score(
    source: Source,
    options: Options,
    level: Column,
    correct: Column | tuple[Column, Column],
    n_trials: Column | None,
    n_wrong: Column | None,
    by: list[Column],
) -> tuple[Table, Numbers, Numbers]:
    """Return the rows that hold trials, with each one's correct answers and its trials."""
    marks = list(correct) if isinstance(correct, tuple | list) else [correct]
    counts = [column for column in (n_trials, n_wrong) if column is not None]
    if not marks or len(marks) + len(counts) > 2:
        raise ValueError(
            "give correct as two columns to compare, or as one with at most one of n_trials and "
            f"n_wrong; got correct={correct!r}, n_trials={n_trials!r} and n_wrong={n_wrong!r}"
        )
    labels = [*marks[1:], *by]
    wanted = Wanted(
        marks[0], "key" if marks[1:] else "count" if counts else "mark", [level, *counts], labels
    )
    table = Table(source, wanted, options)
    _slips.doubt_repeats_across(table, marks[0])
    _answers.drop_screens(table, marks[0])
    if len(marks) == 2:
        keys = _keys.drop_unanswered(table, marks[0], marks[1], level)
    else:
        table.skip_without(marks[0], table.is_missing(marks[0]))
    table.complete(marks[0], [level, *counts], *by)
    if counts:
        return table, *_answers.totals(table, marks[0], n_trials, n_wrong)
    if len(marks) == 2:
        right = _keys.compared(table, marks[0], marks[1], keys)
    else:
        right = _answers.marked(table, marks[0])
    _slips.doubt_screens(table, right)
    return table, right, np.ones(right.size, bool)


def _pool(table: Table, levels: Floats, right: Numbers, shown: Numbers) -> Trials:
    distinct, index = (
        np.unique(levels, return_inverse=True) if table.strict else merge_float_noise(levels)
    )
    totals = [np.bincount(index, column).astype(np.int64) for column in (right, shown)]
    return Trials(table, levels=distinct, n_correct=totals[0], n_trials=totals[1])
