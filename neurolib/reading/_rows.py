"""Gathering the wanted cells from the rows of a table, past the rows that are not data."""

from array import array
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._validation import Numbers
from ._cells import MISSING, clean, is_number
from ._columns import Layout, companions, named, positions
from ._limits import ADVICE, MOST_VALUES
from ._request import Column
from ._summaries import Candidate, Summaries

_ABSENT = 2**31  # the place of a column that a later run lacks


class Cells(NamedTuple):
    """A column, as its distinct cells and for each row an index into them."""

    distinct: list[str]
    codes: Numbers


class Gathered(NamedTuple):
    numbers: Numbers
    wanted: list[Cells]
    companions: dict[str, Cells]
    companion_headings: dict[str, str]
    candidates: list[Candidate]
    doubts: list[str]


def gather(
    layout: Layout,
    wanted: Sequence[Column],
    numeric: Sequence[int],
    skipped: Counter[str],
    strict: bool,
) -> Gathered:
    """`numeric` indexes the wanted columns in which every trial has a number."""
    roles = companions(layout.header, layout.places[0])
    places, width = [*layout.places, *roles.values()], len(layout.header)
    columns: list[tuple[dict[str, int], array[int]]] = [({}, array("i")) for _ in places]
    numbers, summaries = array("i"), Summaries()
    titles = {tuple(cells) for cells in layout.above if not all(map(_is_plain, cells))}
    openings = {cells[0] for cells in titles}
    hidden, spaced = layout.grid.hidden, layout.grid.separator == " "
    lead, in_trailer, doubtful = "", False, dict[bool, list[int]]()
    heading = layout.header[places[0]] if layout.by_name else None  # which may be a number
    skipped["above the table"] += len(layout.above)

    for number, cells in layout.rows:
        size = len(cells)
        chosen = [cells[i] if i < size else "" for i in places]
        if not is_number(chosen[0]) or chosen[0] == heading:
            if not (layout.records or "".join(cells).strip()):
                skipped["blank"] += 1
                continue
            if (
                not strict
                and layout.by_name
                and _is_header(cells, chosen[: len(wanted)], layout.header, wanted)
            ):
                places, width = _places_in_later_run(layout, number, cells, wanted, list(roles))
                skipped["repeated heading"] += 1
                in_trailer = False
                continue
            # PsychoPy's notes on the run
            in_trailer |= not strict and cells[0] == "extraInfo" and not "".join(cells[1:]).strip()
        comment = not strict and cells[0][:1] in ("#", "%") and _is_comment(cells[0], lead, chosen)
        if comment and size <= width and all(is_number(chosen[i]) for i in numeric):
            # It reads as a trial. If its first cell was asked for, that is a label.
            comment = 0 not in places[: len(wanted)] and (spaced or len(cells[0]) > 1)
            doubtful.setdefault(comment, []).append(number)
        if cells[0] in openings and tuple(cells) in titles:
            skipped["repeated heading"] += 1
        elif in_trailer or comment:
            skipped["comment"] += 1
        elif number in hidden and not strict:
            skipped["hidden"] += 1
        else:
            if size != width and layout.grid.separator:
                _check_width(layout, number, cells, width, spaced, strict)
            if not strict:
                summaries.see(len(numbers), cells)
            numbers.append(number)
            lead = cells[0]
            for (distinct, codes), cell in zip(columns, chosen, strict=True):
                codes.append(distinct.setdefault(cell, len(distinct)))
            if not len(numbers) % 2**14 and layout.limited:
                _check_variety(layout, sum(len(distinct) for distinct, _ in columns))

    found = [Cells(list(distinct), np.frombuffer(codes, np.intc)) for distinct, codes in columns]
    return Gathered(
        np.frombuffer(numbers, np.intc),
        found[: len(wanted)],
        dict(zip(roles, found[len(wanted) :], strict=True)),
        {role: layout.header[place] for role, place in roles.items()},
        summaries.candidates(len(numbers), layout.places),
        [
            f"{layout.row_name(rows[0])}{f' and {len(rows) - 1} more' * (len(rows) > 1)} could be "
            f"a trial or a comment, and was {'skipped' if left_out else 'kept'}. With strict=True, "
            "every row is a trial"
            for left_out, rows in doubtful.items()
        ],
    )


def _is_plain(cell: str) -> bool:
    return is_number(cell) or not cell.strip()


def _is_comment(cell: str, previous: str, chosen: Sequence[str]) -> bool:
    """Tell a comment from a colour such as #ff0000, a stimulus such as #, and #N/A."""
    if is_number(previous):
        return clean(cell) not in MISSING
    return cell[1:2] in ("", " ") and not any(map(is_number, chosen))


def _is_header(
    cells: Sequence[str], chosen: Sequence[str], first: Sequence[str], wanted: Sequence[Column]
) -> bool:
    """Recognise a later run's header, even one that lacks a wanted column."""
    names = [name for name in first if name.strip() and not is_number(name)]
    if any(is_number(str(name)) for name in wanted):
        return bool(names) and named(cells, names) == len(names)
    if any(map(is_number, chosen)):
        return False
    return named(cells, wanted) == len(wanted) or named(cells, names) > len(names) / 2


def _places_in_later_run(
    layout: Layout, number: int, header: Sequence[str], wanted: Sequence[Column], roles: list[str]
) -> tuple[list[int], int]:
    if header[0] in ("#", "%") and len(header) == len(layout.header) + 1:
        header = header[1:]
    where = f"{layout.name}, {layout.row_name(number)}"
    places = positions(where, header, [str(name) for name in wanted])
    found = companions(header, places[0])
    return [*places, *(found.get(role, _ABSENT) for role in roles)], len(header)


def _check_width(
    layout: Layout, number: int, cells: Sequence[str], width: int, spaced: bool, strict: bool
) -> None:
    if "".join(cells[width:]).strip():
        cause = "A cell that contains the separator needs quotation marks"
    elif spaced:
        cause = "With spaces between cells, an empty one must be written NA"
    elif strict:
        cause = "With strict=True, every row must be a trial"
    else:
        return
    raise ValueError(
        f"{layout.name}, row {number}: there are {len(cells)} cells where {width} were expected. "
        f"{cause}"
    )


def _check_variety(layout: Layout, distinct: int) -> None:
    if distinct > MOST_VALUES:
        raise ValueError(
            f"{layout.name} has over the limit of {MOST_VALUES:,} different values in the columns "
            f"to be read. {ADVICE}"
        )
