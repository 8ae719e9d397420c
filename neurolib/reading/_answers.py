"""Counting each row's correct answers, in the several ways that files record them."""

import re

from .._validation import Numbers
from . import _labels
from ._columns import key
from ._labels import mark
from ._request import Column
from ._table import Companion, Table

_COUNTS_ERRORS = re.compile(r"(n|num|is)?\.?(incorrect|wrong|errors?|miss(es)?)")
_IS_A_RATE = re.compile(r".*(%|percent|pct|prop).*")
_RESPONSE, _ZONE, _ATTEMPT, _KIND = map(Companion, ["response", "zone", "attempt", "kind"])


def drop_screens(table: Table, outcome: Column) -> None:
    """Skip the rows of a Gorilla export that took no answer, which it marks as incorrect."""
    if table.strict or {"zonetype", "zone.type", "responsetype", "response.type"} & {
        *map(key, table.selected_by)
    }:
        return
    if table.has(_ZONE):
        column = _ZONE
        screens = table.each(_ZONE, lambda cell: not key(cell).startswith("response"), bool)
        screens &= table.is_missing(_ATTEMPT) if table.has(_ATTEMPT) else True
    elif table.has(_KIND) and "response" in map(key, table.distinct(_KIND)):
        column, screens = _KIND, ~table.is_in(_KIND, {"response"})
    else:
        return
    screens &= ~table.is_missing(outcome) & (table.each(outcome, mark, float) != 1)
    if screens.any() and not screens.all():
        kinds = sorted(set(table.each(column, str.strip, object)[screens]))
        table.warn(
            f"skipped {screens.sum()} rows of screens that took no answer, {kinds}. "
            "To choose the rows yourself, give their kinds in where="
        )
        table.drop(screens, "screens with no answer")
    if (
        table.has(_ZONE)
        and table.has(_ATTEMPT)
        and "2" in map(_labels.key, table.distinct(_ATTEMPT))
    ):
        table.warn("second attempts count as trials; to leave them out, pass where={'Attempt': 1}")


def marked(table: Table, correct: Column) -> Numbers:
    """Read a column that says whether each answer was correct."""
    right = table.each(correct, mark, float)
    table.require(
        correct,
        ~table.each(correct, lambda cell: cell.startswith("="), bool),
        "has no saved value. Open the file in a spreadsheet, and save it",
    )
    table.require(
        correct,
        (right == 0) | (right == 1),
        "is not 0 or 1, true or false, or yes or no. If this column is the choice, pass "
        "correct=(choice, right_answer). For counts, pass n_trials= or n_wrong=. If it marks a "
        "missing value, pass it as missing=",
    )
    _doubt_heading(table, correct, _COUNTS_ERRORS, "errors, but was read as correct answers")
    if table.has(_RESPONSE):
        silent = table.is_missing(_RESPONSE)
        if silent.any() and not right[silent].any():
            table.warn(
                f"{table.list_rows(silent)} had no response, but counted as wrong. If such rows "
                "are time-outs or are not trials, pick the others with where="
            )
    return right.astype(bool)


def totals(
    table: Table, correct: Column, n_trials: Column | None, n_wrong: Column | None
) -> tuple[Numbers, Numbers]:
    """Return each row's count of correct answers, and of trials."""
    right = table.whole_numbers(correct, ". Multiply a proportion by the number of trials")
    _doubt_heading(table, correct, _COUNTS_ERRORS, "errors, but was read as correct answers")
    _doubt_heading(table, correct, _IS_A_RATE, "a percentage, but was read as a count")
    if n_trials is None:
        assert n_wrong is not None
        return right, right + table.whole_numbers(n_wrong)
    shown = table.whole_numbers(n_trials)
    _doubt_heading(table, n_trials, _COUNTS_ERRORS, "errors; if so, pass it as n_wrong=")
    table.require(
        correct,
        right <= shown,
        f"is more than the trials in column {n_trials!r}. If that counts errors, pass n_wrong=",
    )
    return right, shown


def _doubt_heading(table: Table, column: Column, pattern: re.Pattern[str], what: str) -> None:
    if pattern.fullmatch(key(table.headings[column])):
        table.warn(f"by its name this holds {what}", column)
