"""Which cells name the same condition. Labels that differ stay apart, even as equal numbers."""

import re
from collections import defaultdict
from collections.abc import Iterable
from numbers import Real

from ._cells import ANSWERS, GROUPED, NUMBER, Number, clean, tidy, to_cell, to_number

_WHOLE = re.compile(r"\+?(-?\d+)(?:[.,]0*)?")
_GARBLED = re.compile("[\xa1-\xff\u0152-\u0192\u2013-\u2122]{3}")


def key(cell: str, match_case: bool = False) -> str:
    """Return a form in which 1 and 1.0 are one label, but 1.1 and 1.10, or 7 and 007, are two."""
    text = tidy(cell).removesuffix(" 00:00:00")
    if re.fullmatch(r"[1-9]\d{0,2}[.,]000", text) is None and (whole := _WHOLE.fullmatch(text)):
        return "0" if whole[1] == "-0" else whole[1]
    if NUMBER.fullmatch(text.lower()):
        text = text.removeprefix("+")
        if len(re.sub(r"\D", "", text).lstrip("0")) > 15:  # 0.1 + 0.2, printed in full
            return f"{float(text.replace(',', '.')):.15g}"
    return text if match_case else text.lower()


def value(cell: str, decimal: str | None) -> float | None:
    """Return the number that a label spells, if a float can hold it."""
    if decimal == "." and "," in cell and not GROUPED.fullmatch(clean(cell)):
        return None  # such as the coordinates 1,2
    try:
        number = float(f"{to_number(cell, decimal):.15g}")
    except ValueError:
        return None
    return number if abs(number) < 1e15 else None


def mark(cell: str) -> float:
    """Return 1 for a correct answer and 0 for a wrong one. Anything else is neither."""
    number = value(cell, "," if "," in cell else ".")
    return ANSWERS.get(clean(cell), float("nan")) if number is None else number


def exact_matches(choice: object, cells: Iterable[str]) -> set[str]:
    number = value(to_cell(choice), ".") if isinstance(choice, Real) else None
    return {
        c
        for c in cells
        if str(c) == str(choice) or (number is not None and value(c, ".") == number)
    }


def exact_names(cells: list[str]) -> list[str | float]:
    """Return each cell as it stands; or its number, if they all would print as they are written."""
    numbers = [value(cell, ".") for cell in cells]
    pairs = zip(cells, numbers, strict=True)
    plain = [n for cell, n in pairs if n is not None and str(cell) in (repr(n), f"{n:.15g}")]
    return [*plain] if len(set(plain)) == len(cells) else [*map(str, cells)]


def matches(choice: object, cells: Iterable[str], decimal: str | None, case: bool) -> set[str]:
    """Return the cells that a value in ``where=`` picks. Text is matched as text if it can be."""
    asked, present = to_cell(choice), list(cells)
    spelled = {cell for cell in present if key(cell, case) == key(asked, case)}
    number = value(asked, ".")
    if number is None or (spelled and not isinstance(choice, Real)):
        return spelled
    return spelled | {cell for cell in present if value(cell, decimal) == number}


def name_all(
    cells: list[str], missing: set[str], decimal: str | None, match_case: bool
) -> tuple[list[str | float], list[str]]:
    """Return each cell's label, and any doubts. Labels are numbers where that loses nothing."""
    keys = [key(cell, match_case) for cell in cells]
    first = dict(zip(reversed(keys), reversed(cells), strict=True))
    names: dict[str, str | float] = {k: cell.strip() for k, cell in first.items()}
    numbers = {k: value(cell, decimal) for k, cell in first.items() if k.lower() not in missing}
    doubts = merged_by_case(cells, match_case)
    if clash := _first_group((n, str(names[k])) for k, n in numbers.items() if n is not None):
        doubts.append(f"{clash} are equal as numbers, but were kept apart as labels")
    elif None not in numbers.values():
        names |= {k: n for k, n in numbers.items() if n is not None}
    if unsure := [names[k] for k in first if k.lower() in missing - {"none"}]:
        doubts.append(f"{unsure} may mark a missing value, but was kept as a label")
    if garbled := next(filter(_GARBLED.search, cells), None):
        doubts.append(f"{garbled!r} looks like text in another code page; name it with encoding=")
    return [names[k] for k in keys], doubts


def merged_by_case(cells: Iterable[str], match_case: bool) -> list[str]:
    words = (cell for cell in cells if not (match_case or isinstance(cell, Number)))
    group = _first_group((key(cell), key(cell, match_case=True)) for cell in words)
    return [f"{group} were taken for one label; to part them, pass match_case=True"] * bool(group)


def _first_group(pairs: Iterable[tuple[object, str]]) -> list[str]:
    """Return the first set of different texts that share a key."""
    groups = defaultdict(set)
    for shared, text in pairs:
        groups[shared].add(text)
    return next((sorted(texts) for texts in groups.values() if len(texts) > 1), [])
