"""Sources whose columns already have names: JSON and DataFrames."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._cells import to_cell
from ._columns import Layout, companions, positions
from ._limits import LONGEST_LINE, MOST_BYTES_AT_ONCE, refuse_if_large
from ._request import Column
from ._text import Text

if TYPE_CHECKING:
    import pandas as pd

_BETWEEN_VALUES = re.compile(r"[\s,]*")


def looks_like_json(opening: str) -> bool:
    return re.match(r'(\[\s*)*\{\s*["}]|\[\s*[\[\]]', opening) is not None


def json_layout(path: Path, text: Text, wanted: Sequence[Column]) -> Layout:
    """Read lists of trials, as jsPsych saves them, or one trial or list on each line."""
    refuse_if_large(path, len(text.content), MOST_BYTES_AT_ONCE, " for JSON")
    document, decoder, trials = "".join(text.pieces(LONGEST_LINE)).strip(), json.JSONDecoder(), []
    at = 0
    try:
        while at < len(document):
            value, at = decoder.raw_decode(document, at)
            trials += _trials(value, str(wanted[0]))
            at = len(_BETWEEN_VALUES.match(document, at)[0]) + at  # type: ignore[index]
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"{path} is JSON, but is damaged or cut short: {error}") from None
    if not trials:
        raise ValueError(f"{path} is JSON, but holds no list of trials with named values")
    header = list(dict.fromkeys(name for trial in trials for name in trial))
    places = positions(str(path), header, wanted)

    def column(place: int) -> Iterable[str]:
        return (to_cell(trial.get(header[place])) for trial in trials)

    layout = _layout(str(path), header, places, column, [""] * len(trials))
    return layout._replace(row_name=lambda number: f"entry {number}")


def _trials(value: Any, outcome: str) -> list[dict[str, Any]]:
    """Find the objects in a JSON value. An object that wraps some lends them its own fields."""
    if isinstance(value, list):
        return [trial for item in value for trial in _trials(item, outcome)]
    if not isinstance(value, dict):
        return []
    if isinstance(value.get(outcome), list) and not any(
        isinstance(item, dict) for item in value[outcome]
    ):
        lists = {k: v for k, v in value.items() if isinstance(v, list)}
        if all(len(v) == len(value[outcome]) for v in lists.values()) and len(lists) > 1:
            rows = zip(*lists.values(), strict=True)
            return [value | dict(zip(lists, row, strict=True)) for row in rows]
    if outcome not in value:
        shared = {k: v for k, v in value.items() if not isinstance(v, list | dict)}
        for inner in value.values():
            found = _trials(inner, outcome) if isinstance(inner, list | dict) else []
            if any(outcome.lower() in map(str.lower, trial) for trial in found):
                return [shared | trial for trial in found]
    return [value]


def frame_layout(frame: pd.DataFrame, wanted: Sequence[Column]) -> Layout:
    name, labels = "the DataFrame", list[object](frame.columns)
    header = [str(label) for label in labels]
    numbers = [column for column in wanted if not isinstance(column, str)]
    as_labels = [number for number in numbers if number in labels]
    if as_labels == numbers:
        wanted = [c if isinstance(c, str) else header[labels.index(c)] for c in wanted]
    elif any(labels.index(number) != number for number in as_labels):
        raise ValueError(
            f"{name}: {as_labels} are among its labels {labels[:20]}, but not all of {numbers} "
            "are. Give every column by its label"
        )

    def column(place: int) -> Iterable[str]:
        series = frame.iloc[:, place]
        if series.dtype == object:  # which can hold lists, and would merge True with 1
            return ("" if gap else to_cell(v) for v, gap in zip(series, series.isna(), strict=True))
        codes, values = series.array.factorize()
        cells = [to_cell(value) for value in values]
        cells.append("")  # missing values have the code -1
        return map(cells.__getitem__, codes)

    index = (label if isinstance(label, str) else "" for label in frame.index)
    layout = _layout(name, header, positions(name, header, wanted), column, index)
    return layout._replace(row_name=lambda number: f"row {frame.index[number - 1]}", limited=False)


def _layout(
    name: str,
    header: list[str],
    places: list[int],
    column: Callable[[int], Iterable[str]],
    index: Iterable[str],
) -> Layout:
    """Lay out only the index, and the columns that will be looked at."""
    kept = sorted({0, *places, *companions(header, places[0]).values()})
    rows = enumerate(zip(index, *map(column, kept), strict=True), start=1)
    names, moved = ["", *(header[i] for i in kept)], [kept.index(i) + 1 for i in places]
    return Layout(name, rows, names, moved, records=True, all_headings=header)
