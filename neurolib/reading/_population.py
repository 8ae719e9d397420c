"""Reading many neurons' counts, from a table that is wide or long."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from typing import Literal, NamedTuple

import numpy as np

from .. import _validation as valid
from .._validation import Floats, Numbers
from . import _slips
from ._columns import key
from ._levels import read_levels
from ._request import Column, Options, Wanted
from ._table import Source, Table, headings


class Design(NamedTuple):
    """The columns that describe a trial, and how to take the counts."""

    stimulus: Mapping[str, Column]
    choice: Column | None
    units: str | None
    seconds: float | None
    gaps: str | None

    @property
    def kind(self) -> Literal["count", "number"]:
        return "count" if self.seconds is None else "number"

    @property
    def choices(self) -> list[Column]:
        return [] if self.choice is None else [self.choice]


class Read(NamedTuple):
    counts: Floats
    names: list[str]
    stimulus: dict[str, Floats]
    choice: Numbers | None


def read_wide(
    source: Source, neurons: str | Iterable[Column], design: Design, options: Options
) -> Read:
    shown, chosen = list(design.stimulus.values()), design.choices
    others = [*shown, *chosen, *(options.where or {})]
    columns = (
        _matching(source, neurons, others, options) if isinstance(neurons, str) else list(neurons)
    )
    if not columns or len(set(columns)) < len(columns) or set(columns) & set(others):
        raise ValueError(
            f"neurons must list each neuron's column once, and no other; got {columns}"
        )
    table = Table(source, Wanted(columns[0], design.kind, [*shown, *columns[1:]], chosen), options)
    stimulus, choice = _conditions(table, design)
    counts = np.empty((table.rows.size, len(columns)))
    for place, column in enumerate(columns):
        counts[:, place] = _counts(table, column, design.seconds)
    names = [table.headings[column].strip() or str(column) for column in columns]
    return Read(_fill_gaps(table, counts, design.gaps), names, stimulus, choice)


def read_long(
    source: Source,
    count: Column,
    neuron: Column,
    trial: list[Column],
    design: Design,
    options: Options,
) -> Read:
    labels = [neuron, *trial, *design.choices]
    table = Table(
        source, Wanted(count, design.kind, list(design.stimulus.values()), labels), options
    )
    table.complete(count, [], neuron, *trial)
    stimulus, choice = _conditions(table, design)
    values, (names, cell) = _counts(table, count, design.seconds), table.labels(neuron)
    _slips.doubt_spike_times(table, count, values, neuron)
    first, row = _trials(table, trial, stimulus)
    once = np.zeros(row.size, bool)
    once[np.unique(row * len(names) + cell, return_index=True)[1]] = True
    cause = "is counted twice in one trial. If trial numbers start again, pass trial=[block, trial]"
    table.require(neuron, once, cause)
    if choice is not None and design.choice is not None:
        table.require(design.choice, choice == choice[first][row], "differs within one trial")
    counts = np.full((first.size, len(names)), np.nan)
    counts[row, cell] = values
    return Read(
        _fill_gaps(table, counts, design.gaps),
        [name if isinstance(name, str) else f"{name:.15g}" for name in names],
        {name: levels[first] for name, levels in stimulus.items()},
        None if choice is None else choice[first],
    )


def _trials(
    table: Table, columns: list[Column], stimulus: dict[str, Floats]
) -> tuple[Numbers, Numbers]:
    """Return each trial's first row, and each row's trial."""
    labels, indices = zip(*map(table.labels, columns), strict=True)
    keys = np.column_stack([*indices, *stimulus.values()])
    found, first, row = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    numbered = not any(isinstance(label, str) for each in labels for label in each)
    if numbered and len(np.unique(found[:, : len(columns)], axis=0)) == len(found):
        return first, row
    # Names, or numbers that start again for each stimulus, tell less of the order than the file.
    return np.sort(first), first.argsort().argsort()[row]


def _matching(source: Source, pattern: str, others: list[Column], options: Options) -> list[Column]:
    every, taken = headings(source, others, options), {key(str(column)) for column in others}
    found = [
        name
        for name in every
        if name and key(name) not in taken and fnmatchcase(name.lower(), pattern.lower())
    ]
    if not found:
        raise ValueError(f"no column of neurons matches {pattern!r}, among {every[:30]}")
    return list(dict.fromkeys(found))


def _conditions(table: Table, design: Design) -> tuple[dict[str, Floats], Numbers | None]:
    for column in design.stimulus.values():
        table.skip_without(column, table.is_missing(column))
    stimulus = {
        name: read_levels(table, column, design.units)
        if name == "contrast"
        else table.numbers(column, "°")
        for name, column in design.stimulus.items()
    }
    if design.choice is None:
        return stimulus, None
    labels, index = table.labels(design.choice, gaps=True)
    return stimulus, np.array([*labels, None], dtype=object)[index]


def _counts(table: Table, column: Column, seconds: float | None) -> Floats:
    counts, whole = valid.counts_from_rates(table.numbers(column, gaps=True), seconds)
    table.require(column, whole, f"is not a count: {valid.advice_on_rates(seconds)}")
    return counts


def _fill_gaps(table: Table, counts: Floats, gaps: str | None) -> Floats:
    absent = np.isnan(counts)
    if absent.all():
        raise ValueError(f"{table.name}: no row has a count")
    if gaps == "zero":
        counts[absent] = 0
    elif gaps is None and absent.any():
        found = f"{absent.sum():,} of the {absent.size:,} counts are absent"
        if not np.any(counts == 0):
            raise ValueError(
                f"{table.name}: {found}, and none is 0. If those neurons did not fire, pass "
                "gaps='zero'; if they were not recorded, pass gaps='missing'"
            )
        table.warn(f"{found}, and were taken as not recorded. To say so, pass gaps='missing'")
    return counts
