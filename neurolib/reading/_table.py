"""The wanted columns of a file or DataFrame, with errors that say where a bad cell is."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, TypeAlias

import numpy as np

from .. import _validation as valid
from .._validation import Floats, Numbers
from .._warnings import DataWarning, warn
from . import _cells, _labels
from ._columns import Layout
from ._formats import open_file
from ._records import frame_layout
from ._request import Column, Options, Wanted
from ._rows import gather
from ._verdicts import drop_summaries

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"


class Companion(NamedTuple):
    """Names a column that was not asked for, but that shows which rows are trials."""

    role: str


class Table:
    def __init__(self, source: Source, wanted: Wanted, options: Options) -> None:
        valid.one_of("decimal", options.decimal, [None, ".", ","])
        if options.where is not None and not isinstance(options.where, Mapping):
            raise ValueError(f"where must be like {{'observer': 's1'}}; got {options.where!r}")
        if options.separator is not None and len(str(options.separator).strip('"\n')) != 1:
            raise ValueError(f"separator must be one character; got {options.separator!r}")
        where = options.where or {}
        columns = _each_once([wanted.outcome, *wanted.numbers, *wanted.labels, *where])
        layout, asked = _open(source, columns, options)
        self.skipped: Counter[str] = Counter()
        self.strict, self.match_case = options.strict, options.match_case or options.strict
        numeric = [columns.index(column) for column in wanted.numeric]
        found = gather(layout, asked, numeric, self.skipped, self.strict)
        self.name, self.formats_known = layout.name, layout.grid.formats_known
        self.rows, self._row_name = found.numbers, layout.row_name
        self.headings = {c: layout.header[i] for c, i in zip(columns, layout.places, strict=True)}
        self.companion_headings = found.companion_headings
        self.selected_by = {self.headings[column] for column in where}
        stored = dict[Any, Any](zip(columns, found.wanted, strict=True))
        stored |= {Companion(role): cells for role, cells in found.companions.items()}
        self._cells: dict[Any, list[str]] = {c: cells.distinct for c, cells in stored.items()}
        self._codes: dict[Any, Numbers] = {c: cells.codes for c, cells in stored.items()}
        self._refuses_commas = self.strict and options.decimal is None
        self.decimal = options.decimal or ("." if self.strict else self._decimal_mark(wanted))
        has_points = any("." in cell for c in wanted.numeric for cell in self._cells[c][:1000])
        self._label_decimal = self.decimal or ("." if has_points else None)
        self._label_commas = any(
            "," in cell for c in wanted.labels for cell in self._cells[c][:1000]
        )
        self._key: Callable[[str], str] = str if self.strict else _labels.key
        self._declared = {self._key(_cells.to_cell(v)) for v in _several(options.missing)}

        for doubt in [*layout.doubts, *found.doubts]:
            self.warn(doubt)
        if self.skipped["hidden"]:
            self.warn(f"left out {self.skipped['hidden']} hidden rows; to read them, show them")
        if found.candidates:
            named = dict(zip(layout.places, columns, strict=True))
            drop_summaries(self, found.candidates, wanted, named, where)
        for column, choice in where.items():
            self._select(column, _several(choice) or [choice], columns[0])

    def _decimal_mark(self, wanted: Wanted) -> str | None:
        """A label such as 1,2 need not be a number, so it never turns a point into thousands."""
        numbers, labels = (
            [cell for column in columns for cell in self._cells[column][:1000]]
            for columns in (wanted.numeric, wanted.labels)
        )
        marks = {_cells.decimal_mark(cell) for cell in numbers} - {None}
        if not marks and not any("." in cell for cell in numbers):
            marks = {_cells.decimal_mark(cell) for cell in labels} & {","}
        return marks.pop() if len(marks) == 1 else None

    def _select(self, column: Column, choices: list[object], outcome: Column) -> None:
        present = self.distinct(column)
        picks = [
            _labels.exact_matches(choice, present)
            if self.strict
            else _labels.matches(choice, present, self._label_decimal, self.match_case)
            for choice in choices
        ]
        absent = [choice for choice, cells in zip(choices, picks, strict=True) if not cells]
        if absent:
            shown = [_cells.tidy(cell) for cell in present[:20]]
            problem = f"no row has {', '.join(map(repr, absent))}; the values are {shown}"
            if len(absent) == len(choices):
                raise ValueError(f"{self.name}, column {column!r}: {problem}")
            self.warn(problem, column)
        for choice, cells in zip(choices, picks, strict=True):
            if len({_labels.key(cell) for cell in cells}) > 1:
                self.warn(
                    f"{choice!r} picked all of {sorted(cells)}; for one, pass its text", column
                )
            for doubt in _labels.merged_by_case(cells, self.match_case):
                self.warn(doubt, column)
        chosen = self.each(column, set().union(*picks).__contains__, bool)
        unlabelled = self.is_in(column, {""}) & ~chosen & ~self.is_missing(outcome)
        if np.append(unlabelled[1:], False)[chosen].all():  # a label written once for a block
            self.warn(
                f"where= left out {self.list_rows(unlabelled)}, with data but no label", column
            )
        self.drop(~chosen)

    def drop(self, rows: Numbers, reason: str = "") -> None:
        if reason:
            self.skipped[reason] += int(rows.sum())
        if rows.any():
            self.rows = self.rows[~rows]
            self._codes = {column: codes[~rows] for column, codes in self._codes.items()}

    def has(self, column: Companion) -> bool:
        return column in self._cells

    def distinct(self, column: Column | Companion) -> list[str]:
        """Return the cells that are still in use, in the order of their first rows."""
        return [self._cells[column][code] for code in self._in_use(column)]

    def _in_use(self, column: Column | Companion) -> Numbers:
        return np.flatnonzero(np.bincount(self._codes[column]))

    def each(self, column: Column | Companion, read: Callable[[str], Any], dtype: type) -> Numbers:
        """Apply `read` once to each distinct cell that is still in use, and return it by row."""
        codes, cells = self._codes[column], self._cells[column]
        values: Numbers = np.zeros(len(cells), dtype)
        for code in self._in_use(column):
            try:
                values[code] = read(cells[code])
            except ValueError as error:
                self.refuse(column, codes == code, str(error))
        return values[codes]

    def is_in(self, column: Column | Companion, words: Collection[str]) -> Numbers:
        read = str if self.strict else _cells.clean
        return self.each(column, lambda cell: read(cell) in words, bool)

    def is_missing(self, column: Column | Companion, words: set[str] = _cells.MISSING) -> Numbers:
        """Mark the rows that hold one of `words`, or a value that the caller declared missing."""
        missing = self.is_in(column, words & {""} if self.strict else words)
        if self._declared:
            missing |= self.each(column, lambda cell: self._key(cell) in self._declared, bool)
        return missing

    def _is_gap(self, cell: str) -> bool:
        unwritten = not cell if self.strict else _cells.clean(cell) in _cells.MISSING
        return unwritten or self._key(cell) in self._declared

    def refuse(self, column: Column | Companion, bad: Numbers, cause: str) -> NoReturn:
        row = int(bad.argmax())
        text = self._cells[column][self._codes[column][row]].strip()
        raise ValueError(
            f"{self.name}, {self._row_name(self.rows[row])}, column {column!r}: "
            f"{text[:60]!r} {cause}"
        ) from None

    def require(self, column: Column, ok: Numbers, cause: str) -> None:
        if not ok.all():
            self.refuse(column, ~ok, cause)

    def complete(self, outcome: Column, numeric: Sequence[Column], *labels: Column | None) -> None:
        """Skip rows marked as not run. Any other outcome whose cells are blank is an error."""
        for column in numeric:
            self.skip_without(column, self.is_missing(column, _cells.NOT_RUN))
        cause = f"is missing, though {outcome!r} has a value. Fill it in, or pick rows with where="
        for column in numeric:
            self.require(column, ~self.is_missing(column), cause)
        for label in (label for label in labels if label is not None):
            self.skip_without(label, self.is_missing(label, set()))
            self.require(label, ~self.is_in(label, {""}), cause)

    def skip_without(self, column: Column, missing: Numbers) -> None:
        if missing.all():
            raise ValueError(f"{self.name}, column {column!r}: no row has a value")
        if missing.any():
            self.warn(f"skipped {missing.sum()} rows with no value in column {column!r}")
            self.drop(missing, "not trials, or not run")

    def numbers(
        self, column: Column, suffix: str = "", words: Mapping[str, float] = {}, gaps: bool = False
    ) -> Floats:
        """Read a column of numbers. With `gaps`, a missing one is NaN and not an error."""

        def read(cell: str) -> float:
            if gaps and self._is_gap(cell):
                return np.nan
            if self._refuses_commas and "," in cell:
                raise ValueError("has a comma, so with strict=True it needs decimal=',' or '.'")
            return words.get(_cells.clean(cell)) or _cells.to_number(cell, self.decimal, suffix)

        values = self.each(column, read, float)
        self.require(column, ~np.isinf(values), "is too large")
        coded = np.isin(values, _cells.MISSING_CODES)
        others = np.abs(values).max(where=~coded & (values > -1e300), initial=0)
        if np.any(odd := coded & (np.abs(values) > 2 * others)) and not coded.all():
            code = values[odd.argmax()]
            advice = f"looks like a code for a missing value; if so, pass missing={code:g}"
            self.require(column, ~odd | (values > 0) | bool(suffix == "db"), advice)
            self.warn(f"{code:g} {advice}", column)
        return values

    def whole_numbers(self, column: Column, hint: str = "") -> Numbers:
        texts = [cell for cell in self.distinct(column) if not isinstance(cell, _cells.Number)]
        if self.decimal is None and (self._label_commas or any(t.strip().isdigit() for t in texts)):
            grouped = {
                text for text in texts if text.count(".") == 1 and _cells.GROUPED.fullmatch(text)
            }
            cause = "could be thousands or a decimal; pass decimal=',' or decimal='.'"
            self.require(column, ~self.each(column, grouped.__contains__, bool), cause)
        values = self.numbers(column)
        whole = (values >= 0) & (values < 2**53) & (np.abs(values - np.round(values)) < 1e-9)
        self.require(column, whole, f"is not a count: a whole number from 0 up{hint}")
        return np.round(values).astype(np.int64)

    def labels(self, column: Column, gaps: bool = False) -> tuple[list[str | float], Numbers]:
        """Return the labels, sorted with any numbers first, and each row's index into them.

        With `gaps`, a missing label has the index -1.
        """
        cells = [cell for cell in self.distinct(column) if not (gaps and self._is_gap(cell))]
        names, doubts = (
            (_labels.exact_names(cells), list[str]())
            if self.strict
            else _labels.name_all(cells, _cells.MISSING, self._label_decimal, self.match_case)
        )
        for doubt in doubts:
            self.warn(doubt, column)
        ordered = sorted(set(names), key=lambda name: (isinstance(name, str), name))
        rank = {name: index for index, name in enumerate(ordered)}
        index = {cell: rank[name] for cell, name in zip(cells, names, strict=True)}
        return ordered, self.each(column, lambda cell: index.get(cell, -1), np.intc)

    def list_rows(self, rows: Numbers | list[int]) -> str:
        numbers = self.rows[rows]
        more = f" and {numbers.size - 3} more" if numbers.size > 3 else ""
        return ", ".join(map(self._row_name, numbers[:3])) + more

    def warn(self, message: str, column: Column | None = None) -> None:
        place = "" if column is None else f", column {column!r}"
        warn(f"{self.name}{place}: {message}", DataWarning)

    def report(self) -> dict[str, int]:
        return dict(+self.skipped)


def headings(source: Source, known: list[Column], options: Options) -> list[str]:
    """Return the names of all the columns, from the header that holds the `known` ones."""
    layout, _ = _open(source, _each_once(known), options)
    return [heading.strip() for heading in layout.all_headings or layout.header]


def _several(choice: object) -> list[object]:
    if isinstance(choice, Collection) and not isinstance(choice, str):
        return list(choice)
    return [] if choice is None else [choice]


def _each_once(columns: list[Column]) -> list[Column]:
    for column in columns:
        if not isinstance(column, Hashable):
            raise ValueError(f"each column must be one name or one position; got {column!r:.80}")
    return list(dict.fromkeys(columns))


def _open(source: Source, columns: list[Column], options: Options) -> tuple[Layout, list[Column]]:
    """Return the layout, and the columns as all names or all positions."""
    asked: list[Column] = [int(c) if isinstance(c, Integral) else c for c in columns]
    if not isinstance(source, str | os.PathLike):
        import pandas as pd

        if not isinstance(source, pd.DataFrame):
            raise ValueError(f"source must be a path or a DataFrame; got {type(source).__name__}")
        _require_columns([c for c in asked if c not in source.columns.tolist()])
        layout = frame_layout(source, asked)
        return layout, [layout.header[place] for place in layout.places]
    _require_columns(asked)
    if any(isinstance(column, str) for column in asked):
        asked = [str(column) for column in asked]  # beside a name, a number is a heading too
    return open_file(Path(source).expanduser(), asked, options), asked


def _require_columns(columns: list[Column]) -> None:
    if not all(isinstance(c, str) or (isinstance(c, int) and c >= 0) for c in columns):
        raise ValueError(f"columns must be names, or positions from 0; got {columns}")
