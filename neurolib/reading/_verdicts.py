"""Deciding which of the rows that are labelled as summaries to leave out. A label is no proof."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from .._validation import Floats, Numbers
from . import _cells, _labels
from ._arithmetic import agreement
from ._request import Column, Wanted
from ._summaries import Candidate

if TYPE_CHECKING:
    from ._table import Table


def drop_summaries(
    table: Table,
    candidates: Sequence[Candidate],
    wanted: Wanted,
    column_at: Mapping[int, Column],
    selecting: Collection[Column],
) -> None:
    rows, words, _, likely, indented, among_numbers, sparse = map(
        np.array, zip(*candidates, strict=True)
    )
    columns = [column_at.get(candidate.place) for candidate in candidates]
    labels = [*wanted.labels, *[wanted.outcome] * (wanted.kind == "key")]
    is_label = np.array([column in labels for column in columns])
    selects = np.array([column in selecting for column in columns])
    for column in labels:  # a label that was declared missing is skipped later
        selects |= table.is_missing(column, set())[rows] & [each == column for each in columns]
    values = [
        _numbers(table, column, column == wanted.outcome)
        for column in (wanted.outcome, *wanted.numbers)
    ]
    agrees, telling = agreement(candidates, values)
    if wanted.kind == "mark":  # a 0 or a 1 equals some statistic too easily
        telling &= ~np.isin(values[0][rows], (0, 1))
    rare = np.zeros(rows.size, bool)
    for word in set(words):
        same = words == word
        rare[same] = same.sum() <= table.rows.size / 4 or not word
        likely[same] |= same.sum() > 1 and agrees[same].all() and telling[same].sum() > 1
    impossible = likely & (
        indented | (sparse & agrees) | _cannot_be_trials(table, wanted, values)[rows]
    )
    proved = impossible | (likely & telling & ~selects)
    summary = proved | (likely & agrees & proved.any())
    blocks = np.cumsum(np.diff(rows, prepend=-2) > 1)
    summary |= likely & np.isin(blocks, blocks[proved])
    unclear = (summary & is_label & ~impossible.any() & (proved.sum() < 2)) | (
        likely & ~summary & among_numbers & ~is_label & ~selects
    )
    if unclear.any():
        raise ValueError(
            f"{table.name}: {table.list_rows(rows[unclear])} could be a trial, or a mean or a "
            "total. If it is no trial, pass its label as missing=, or delete it. If it is one, "
            "pass strict=True"
        )
    # "Total" below the last row is doubtful anywhere. "Size variance" is not, if it was asked for.
    suspect = np.where(is_label, likely & (np.char.find(words, " ") < 0), likely | rare)
    if np.any(doubted := ~summary & ~selects & (telling | suspect)):
        table.warn(f"{table.list_rows(rows[doubted])} may be a summary, but was kept")
    if summary.any():
        table.warn(f"skipped {table.list_rows(rows[summary])}, as means, totals or the like")
        table.drop(np.isin(np.arange(table.rows.size), rows[summary]), "summary")


def _numbers(table: Table, column: Column, is_outcome: bool) -> Floats:
    def read(cell: str) -> float:
        bare = _cells.clean(cell).removesuffix("%").removesuffix("db")
        number = _labels.value(bare, table.decimal)
        return (_labels.mark(cell) if is_outcome else np.nan) if number is None else number

    return table.each(column, read, float)


def _cannot_be_trials(table: Table, wanted: Wanted, values: Sequence[Floats]) -> Numbers:
    outcome, *numbers = values
    wrong = {
        "mark": ~np.isin(outcome, (0, 1)),
        "count": outcome != np.floor(outcome),
        "number": np.isnan(outcome),
        "key": np.zeros(outcome.size, bool),
    }[wanted.kind]
    wrong |= np.isnan(numbers).any(axis=0)
    for column in wanted.labels:
        wrong |= table.is_in(column, {""})
    return np.asarray(wrong & ~table.is_missing(wanted.outcome))
