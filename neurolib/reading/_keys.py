"""Marking trials by comparing the key that was pressed with the right one."""

import re

import numpy as np

from .._validation import Numbers
from . import _cells, _labels
from ._request import Column
from ._table import Table

# What programs write for a missing value. The other such words and marks can well be keys.
_WRITTEN_BY_PROGRAMS = re.compile(
    r"|NA|NaN|nan|-nan|NaT|null|NULL|undefined|(?i:none|n/a|n\.a\.|<na>|\\n|#.+)|--|\[\]"
)


def drop_unanswered(table: Table, choice: Column, answer: Column, level: Column) -> set[str]:
    """Skip the rows in which either column is missing. Return the keys that only look missing."""
    keys = set[str]() if table.strict else _doubtful_keys(table, choice, answer, level)

    def missing(column: Column, words: set[str]) -> Numbers:
        is_key = table.each(column, lambda cell: _spelling(cell) in keys, bool)
        return table.is_missing(column, words) & ~is_key | table.is_missing(column, set())

    # Where "none" can be the right answer, as in a go/no-go task, silence is a choice.
    table.skip_without(answer, missing(answer, _cells.MISSING - {"none"}))
    if table.strict or not table.is_in(answer, {"none"}).any():
        table.skip_without(choice, missing(choice, _cells.MISSING))
    return keys


def _doubtful_keys(table: Table, choice: Column, answer: Column, level: Column) -> set[str]:
    """Return the cells that are keys here, though elsewhere they mean that a value is missing."""
    trials = table.each(level, _cells.is_number, bool)
    chosen, right = (
        table.each(column, _spelling, object)[trials & ~table.is_missing(column, set())]
        for column in (choice, answer)
    )
    pressed, answers = set(chosen), set(right)
    doubtful = {word for word in pressed | answers if _cells.clean(word) in _cells.MISSING}
    keys = set()
    for word in sorted(doubtful):
        others = {
            other
            for other in (answers | pressed) - {word}
            if not _WRITTEN_BY_PROGRAMS.fullmatch(other)
        }
        # A task needs two answers, so with fewer among the other words, this is the second.
        needed = word in answers and word in pressed and len(others) < 2
        among_marks = _is_punctuation(word) and any(map(_is_punctuation, others))
        if _WRITTEN_BY_PROGRAMS.fullmatch(word):
            unclear = needed and _cells.clean(word) not in ("", "none")
        elif needed or (among_marks and (word in answers or len(others) < 2)):
            keys.add(word)
            continue
        else:
            unclear = word in answers
        if unclear:
            table.refuse(
                answer,
                table.each(answer, _spelling, object) == word,
                "could be a key or a missing value. Pass it as missing=, or keep it with "
                "strict=True",
            )
    return keys


def _spelling(cell: str) -> str:
    return " " if cell == " " else _cells.tidy(cell)  # a browser's name for the space bar


def _is_punctuation(word: str) -> bool:
    return len(word) == 1 and not word.isalnum() and word != " "


def compared(table: Table, choice: Column, answer: Column, keys: set[str]) -> Numbers:
    """Mark each trial by whether two columns agree."""
    codes, match_case = dict[str | float, int](), table.match_case
    spellings = [_unwrapped(cell) for cell in table.distinct(answer)]
    values = {_labels.key(text): _labels.value(text, table.decimal) for text in spellings}
    numbers = [number for number in values.values() if number is not None]
    by_value = len(set(numbers)) == len(numbers)  # not if both 1 and 01 can be right
    for doubt in _labels.merged_by_case(spellings, match_case):
        table.warn(doubt, answer)

    def name(cell: str) -> str | float:
        if table.strict:
            return cell.value if isinstance(cell, _cells.Number) else cell
        text = _unwrapped(cell)
        if _cells.clean(cell) in _cells.MISSING and _spelling(cell) not in keys:
            return "none"
        number = _labels.value(text, table.decimal) if by_value else None
        return (_labels.key(text, match_case) or text) if number is None else number

    def code(cell: str) -> int:
        return codes.setdefault(name(cell), len(codes))

    chosen, expected = table.each(choice, code, np.intc), table.each(answer, code, np.intc)
    given, asked = (
        {n for n, c in codes.items() if c in set(np.unique(v))} for v in (chosen, expected)
    )
    if given - asked and (table.strict or asked - given or not given & asked):
        listed = [sorted(map(str, names))[:8] for names in (given, asked)]
        problem = f"column {choice!r} holds {listed[0]}, but column {answer!r} holds {listed[1]}"
        if not given & asked:
            raise ValueError(f"{table.name}: {problem}. To be compared, they need the same names")
        table.warn(f"{problem}; every pair that differs counts as wrong")
    return np.asarray(chosen == expected)


def _unwrapped(cell: str) -> str:
    """Take the key out of PsychoPy's ['f']."""
    match = re.fullmatch(r"""(\[)?u?(['"])(.+)\2(?(1)\])""", _cells.tidy(cell))
    return match[3] if match else cell
