"""Finding a file's header, and the wanted columns in it."""

import itertools
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from ._cells import ANSWERS, MISSING, clean, is_number
from ._limits import HEADER_SEARCH
from ._request import Column

#: Each row's number, as an editor or spreadsheet shows it, and its cells.
Rows = Iterator[tuple[int, Sequence[str]]]


class Grid(NamedTuple):
    """A file's cells, before anything is known about what they mean."""

    rows: Rows
    separator: str = ""
    hidden: Collection[int] = ()
    hint: str = ""  # added to an error about a column that is not there
    formats_known: bool = True


class Layout(NamedTuple):
    """The rows below the header, and the place in them of each wanted column."""

    name: str
    rows: Rows
    header: Sequence[str]
    places: list[int]
    grid: Grid = Grid(iter(()))
    by_name: bool = True
    above: Sequence[Sequence[str]] = ()
    doubts: Sequence[str] = ()
    row_name: Callable[[int], str] = "row {}".format
    limited: bool = True
    records: bool = False  # whether a row is a record even if the cells read from it are empty
    all_headings: Sequence[str] = ()  # if `header` leaves out the columns that are not read


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    return re.sub(r"^[#%] |[\s_]+", "", clean(name))


def named(cells: Sequence[str], wanted: Sequence[Column]) -> int:
    keys = set(map(key, cells))
    return sum(key(str(name)) in keys or key(f"#{name}") in keys for name in wanted)


def merit(wanted: Sequence[Column], rows: list[list[str]]) -> float:
    """Score one way of splitting the first rows: how well does it show the wanted columns?"""
    if isinstance(wanted[0], int):
        chosen = (cells[int(at)] for cells in rows for at in wanted if int(at) < len(cells))
        found = sum(is_number(cell) or clean(cell) in ANSWERS for cell in chosen)
        return found + sum(is_number(cell) for cell in (rows or [[]])[-1]) / 1e6
    numbers = sum(is_number(cell) for cells in rows for cell in cells)
    return max((named(cells, wanted) for cells in rows), default=0) * (1 + numbers) + numbers


def is_plain_table(wanted: Sequence[Column], rows: list[list[str]]) -> bool:
    """Does this splitting give rows of one width, of which the first has the wanted columns?"""
    first, *rest = [cells for cells in rows if "".join(cells).strip()] or [[]]
    there = (c < len(first) if isinstance(c, int) else c in first for c in wanted)
    return all(there) and all(len(cells) == len(first) for cells in rest)


def positions(
    where: str, header: Sequence[str], wanted: Sequence[Column], hint: str = "", exact: bool = False
) -> list[int]:
    found = []
    for name in wanted:
        if isinstance(name, int):
            matches = [name] if name < len(header) else []
            advice = f". For the column headed {name}, pass '{name}'" * named(header, [name])
        else:
            matches = [i for i, cell in enumerate(header) if cell.strip() == name]
            if not (matches or exact):
                matches = [i for i, cell in enumerate(header) if named([cell], [name])]
            advice = ". With no header, give positions from 0" * any(map(is_number, header))
        if len(matches) != 1:
            listed = ", ".join(repr(cell.strip()[:40]) for cell in header[:60] if cell.strip())
            problem = "more than one column" if matches else "no column"
            advice = ". Give positions from 0" if matches else advice + hint
            raise ValueError(f"{where}: there is {problem} {name!r} among {listed}{advice}")
        found.append(matches[0])
    return found


def companions(header: Sequence[str], outcome: int) -> dict[str, int]:
    """Find the columns in which experiment software shows whether a row took an answer."""
    keys = [key(cell) for cell in header]
    marks = keys[outcome] if outcome < len(keys) else ""
    paired = [  # E-Prime, PsychoPy and OpenSesame
        re.sub(pattern, replacement, marks)
        for pattern, replacement in [(r"\.acc$", ".resp"), (r"\.corr$", ".keys")]
        + [("^correct", "response")]
    ]
    names = {
        "response": [name for name in (*paired, "response", "keypress") if name != marks],
        "zone": ["zonetype", "zone.type"],  # these three are Gorilla's
        "attempt": ["attempt"],
        "kind": ["responsetype", "response.type"],
        "screen": ["trialcode", "trialtype", "sender", "procedure[trial]", "screen", "task"],
        "trial": ["trial", "trialnumber", "trialnum", "trialno", "trialid", "trialindex"],
    }
    found = {role: [keys.index(n) for n in options if n in keys] for role, options in names.items()}
    if marks and re.fullmatch(r"|unnamed:\d+", "".join(keys[outcome + 1 : outcome + 2] or "-")):
        found["overflow"] = [outcome + 1]
    return {role: places[0] for role, places in found.items() if places}


def find_layout(name: str, grid: Grid, wanted: Sequence[Column], strict: bool) -> Layout:
    head, size = [], 0
    for row in grid.rows:
        head.append(row)
        size += len(row[1])
        if len(head) == HEADER_SEARCH or size > 2**20:
            break
    top = [cells for _, cells in head]
    if not any("".join(cells).strip() for cells in top):
        raise ValueError(f"{name} is empty{grid.hint}")
    by_name, doubts = isinstance(wanted[0], str), []
    if strict:
        start = next(i for i, cells in enumerate(top) if "".join(cells).strip())
        places = positions(f"{name}, row {head[start][0]}", top[start], wanted, grid.hint, True)
        header, body = top[start] if by_name else [""] * len(top[start]), head[start + by_name :]
    elif by_name:
        start = _header_row(top, wanted)
        header, body = top[start], head[start + 1 :]
        if grid.separator == " " and body and len(header) == len(body[0][1]) + 1:
            header = header[header[0] in ("#", "%") :]  # as numpy.savetxt writes it
        if _has_row_numbers([cells for _, cells in body if cells], len(header)):
            header = ["", *header]
        places = positions(f"{name}, row {head[start][0]}", header, wanted, grid.hint)
    else:
        start = next((i for i, cells in enumerate(top) if _has_numbers(cells, wanted)), 0)
        places = positions(f"{name}, row {head[start][0]}", top[start], wanted, grid.hint)
        doubts += [
            f"row {number} was taken for a comment, though it holds numbers"
            for number, cells in head[:start]
            if len(cells) == len(top[start]) and any(is_number(cells[at]) for at in places)
        ]
        if _is_numbered_header(top[start], top[start + 1 :]):
            doubts.append(f"row {head[start][0]} was taken for a header, though it holds numbers")
            start += 1
        header, body = [""] * len(top[start]), head[start:]
        if start and len(top[start - 1]) == len(header):
            header = top[start - 1]
    rows = itertools.chain(body, grid.rows)
    return Layout(name, rows, header, places, grid, by_name, top[:start], doubts)


def _header_row(top: list[Sequence[str]], wanted: Sequence[Column]) -> int:
    scores = [named(cells, wanted) for cells in top]
    if not max(scores):
        filled = [sum(bool(cell.strip()) for cell in cells) for cells in top]
        return filled.index(max(filled))
    return scores.index(max(scores))


def _has_numbers(cells: Sequence[str], wanted: Sequence[Column]) -> bool:
    if cells and cells[0].partition(" ")[0] in ("#", "%"):
        return False
    return any(int(at) < len(cells) and is_number(cells[int(at)]) for at in wanted)


def _is_numbered_header(first: Sequence[str], rest: list[Sequence[str]]) -> bool:
    """Recognise headings such as the numbers of units, by a word above a column of numbers."""
    below = [cells for cells in rest if len(cells) == len(first) and list(cells) != list(first)]
    if len(below) < 2:
        return False
    texts = [clean(cell) for cell in first]
    if len(texts) > 2 - (not texts[0]) and texts[not texts[0] :] == [
        str(n) for n in range(len(texts) - (not texts[0]))
    ]:
        return True  # what pandas writes for unnamed columns
    return any(
        not is_number(text)
        and text not in MISSING
        and not any(clean(cells[place]) == text for cells in below)
        and all(is_number(cells[place]) for cells in below[: max(len(below) - 3, 2)])
        for place, text in enumerate(texts)
    )


def _has_row_numbers(rows: list[Sequence[str]], width: int) -> bool:
    """R writes each row's number in a first column that has no heading."""
    firsts = [cells[0] for cells in rows if len(cells) == width + 1 and cells[-1].strip()]
    return len(rows) > 1 and firsts == [str(i + 1) for i in range(len(rows))]
