"""Small tables of published measurements, each with its source, conditions and units."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _validation as valid
from ._immutable import Immutable

__all__ = ["Measurement", "measurement"]


class Measurement(Immutable):
    """A table from `measurement`. Each column is an attribute, and an array.

    Attributes
    ----------
    title, citation, conditions
        What was measured, by whom, and in whom.
    route
        How the numbers reached this table, and so whose summary they are.
    units
        The meaning and unit of each column.
    columns
        All the columns by name, as ``pandas.DataFrame`` takes them.
    """

    title: str
    citation: str
    conditions: str
    route: str
    units: Mapping[str, str]
    columns: Mapping[str, NDArray[Any]]

    def __init__(self, entry: Mapping[str, Any], rows: NDArray[np.bool_]) -> None:
        described = entry["columns"]
        self._set(**{name: np.array(c["values"])[rows] for name, c in described.items()})
        self._set(
            **{
                key: " ".join(entry[key].split())
                for key in ("title", "citation", "conditions", "route")
            },
            units={name: column["unit"] for name, column in described.items()},
            columns={name: vars(self)[name] for name in described},
        )

    def __getattr__(self, name: str) -> NDArray[Any]:
        known = ", ".join(vars(self).get("columns", ()))
        raise AttributeError(f"there is no column {name!r}; the columns are {known}")

    def _rows(self) -> list[list[str]]:
        columns = (
            [v if isinstance(v, str) else f"{v:g}" for v in c.tolist()]
            for c in self.columns.values()
        )
        return [list(row) for row in zip(*columns, strict=True)]

    def __repr__(self) -> str:
        rows = [list(self.columns), *self._rows()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        table = ["  ".join(map(str.rjust, row, widths)) for row in rows]
        units = [f"{name}: {unit}" for name, unit in self.units.items()]
        return "\n".join([self.title, self.citation, self.conditions, *table, *units])


@cache
def _tables() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "measurements.toml").read_text("utf-8"))


def measurement(name: str, **where: str | float) -> Measurement:
    """Load one of the tables on the book's Measurements page.

    Parameters
    ----------
    name
        The table. A wrong name lists the right ones.
    **where
        Keep only the rows with these values, as in ``cell="b"``.

    Examples
    --------
    >>> import neurolib as nl
    >>> data = nl.measurement("contrast_detection")
    >>> round(nl.fit_weibull(data.contrast, data.n_correct, data.n_trials, lapse=None).beta, 1)
    3.9
    """
    valid.one_of("name", name, list(_tables()))
    columns = {key: column["values"] for key, column in _tables()[name]["columns"].items()}
    rows = np.ones(len(next(iter(columns.values()))), bool)
    for key, value in where.items():
        valid.one_of("a column", key, list(columns))
        valid.one_of(key, value, list(dict.fromkeys(np.array(columns[key])[rows].tolist())))
        rows &= np.array(columns[key]) == value
    return Measurement(_tables()[name], rows)
