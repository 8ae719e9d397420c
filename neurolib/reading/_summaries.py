"""Finding the rows whose labels say that they are means or totals."""

import re
from array import array
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ._cells import clean, is_number

_SURE = re.compile(
    r"(.* )?(mean|average|avg|median|(sub)?totals?|sum|std\.?|st\.? ?dev\.?|sem|variance"
    r"|standard (deviation|error))( .*)?"
)
# These are also initials, keys and the names of conditions.
_UNSURE = re.compile(r"sd|s\.d\.|se|var|n|m|count|min(imum)?|max(imum)?|all|overall")


@lru_cache(maxsize=4096)
def _summary_word(cell: str) -> str:
    text = clean(cell[:60]).rstrip(" :=")
    return text if _SURE.fullmatch(text) or _UNSURE.fullmatch(text) else ""


class Candidate(NamedTuple):
    """A row that is labelled as a summary might be."""

    row: int
    word: str
    place: int
    #: Whether it also stands where a summary would.
    likely: bool
    #: Whether it leaves out the cells with which the first trial begins.
    indented: bool
    #: Whether the first trial has a number where this has its label.
    among_numbers: bool
    #: Whether it has fewer filled cells than the trial before it.
    sparse: bool


class Summaries:
    """Watches the first filled cell of each row, and names candidates once it has seen them all."""

    def __init__(self) -> None:
        self._rows: dict[tuple[str, int], array[int]] = {}
        self._subtotals: list[tuple[int, str, int]] = []
        self._first: Sequence[str] = ()
        self._previous: Sequence[str] = ()
        self._last_ordinary = -1
        self._sparse: set[int] = set()
        self._unnumbered: list[int] = []

    def see(self, index: int, cells: Sequence[str]) -> None:
        place, lead = 0, cells[0]
        if not lead:
            place, lead = next(((i, cell) for i, cell in enumerate(cells) if cell), (0, " "))
        if lead[-1].isdigit() or not (word := _summary_word(lead)):
            self._first, self._previous = self._first or cells, cells
            self._last_ordinary = index
            if place and len(self._unnumbered) < 5:
                self._unnumbered.append(index)
            return
        if sum(map(bool, cells)) < sum(map(bool, self._previous)):
            self._sparse.add(index)
        if place < len(self._previous) and word.rpartition(" ")[0] == (
            clean(self._previous[place]) or None
        ):
            self._subtotals.append((index, word, place))  # "s1 Total", below the rows of s1
        else:
            self._rows.setdefault((word, place), array("q")).append(index)

    def candidates(self, n_rows: int, wanted: Collection[int]) -> list[Candidate]:
        sure, unsure = list(self._subtotals), list[tuple[int, str, int]]()
        once = {word: rows[0] for (word, _), rows in self._rows.items() if len(rows) == 1}
        closing = {word for word, row in once.items() if row > self._last_ordinary >= 0}
        if not any(_SURE.fullmatch(word) for word in closing):
            closing = set()
        for (word, place), rows in self._rows.items():
            if self._last_ordinary < 0 or np.any(np.diff(rows) == 1):
                continue  # a label, since summaries of one kind are never neighbours
            usual, plain = "".join(self._first[place : place + 1]), bool(_SURE.fullmatch(word))
            if word in closing or (
                place not in wanted and (is_number(usual) or plain > any(usual))
            ):
                sure += [(row, word, place) for row in rows]
            elif plain:
                unsure += [(row, word, place) for row in rows]
        # Last rows that lack the trial number which all the others have.
        tail = self._unnumbered
        if tail and 3 <= tail[0] >= n_rows - min(len(tail), 4) and is_number(self._first[0]):
            unsure += [(row, "", -1) for row in tail]
        first = [*self._first, *[""] * max((place + 1 for *_, place in sure + unsure), default=0)]
        return sorted(
            Candidate(
                row,
                word,
                place,
                likely,
                any(first[:place]),
                is_number(first[place]),
                row in self._sparse,
            )
            for likely, rows in [(True, sure), (False, unsure)]
            for row, word, place in rows
        )
