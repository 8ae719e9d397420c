"""Reading stimulus levels: their units, and which of them are the same level."""

from collections.abc import Callable

import numpy as np

from .. import _validation as valid
from .._validation import Floats, Numbers
from ._cells import Number
from ._request import Column
from ._table import Table

# The suffix that a cell may carry, and the conversion to linear units.
_UNITS: dict[str | None, tuple[str, Callable[[Floats], Floats]]] = {
    None: ("", np.positive),
    "linear": ("", np.positive),
    "percent": ("%", lambda values: values / 100),
    "log10": ("", lambda values: 10**values),
    "dB": ("db", lambda values: 10 ** (values / 20)),
    "dB re 1%": ("db", lambda values: 10 ** (values / 20) / 100),
}
_LOGARITHMIC = ("log10", "dB", "dB re 1%")
_BLANK_SCREEN = dict.fromkeys(["-inf", "-infinity"], -1e300)


def read_levels(table: Table, column: Column, units: str | None, pedestal: bool = False) -> Floats:
    valid.one_of("units", units, _UNITS)
    suffix, convert = _UNITS[units]
    written = table.numbers(column, suffix, _BLANK_SCREEN)
    if units in _LOGARITHMIC:
        percent = table.each(column, lambda cell: isinstance(cell, Number) and "%" in cell, bool)
        table.require(column, ~percent, f"is a percentage, and so is not in {units}")
        if _zero_stands_apart(written) or (pedestal and units != "dB re 1%" and 0 in written):
            table.warn(
                f"0 was read as a contrast of {convert(np.zeros(1))[0]:g}, since the units are "
                f"{units}. If it means that there was no stimulus or no mask, write -inf",
                column,
            )
    if units == "percent" and not table.formats_known and written.max() <= 1:
        table.warn(
            "this kind of workbook does not tell 1% from 0.01. If the cells show a % sign, leave "
            "out units=; or save it as .xlsx",
            column,
        )
    with np.errstate(over="ignore"):
        levels = convert(written)
    table.require(column, np.isfinite(levels), f"is too large to be in {units}")
    if not table.strict:
        levels[np.abs(levels) < 1e-14 * levels.max()] = 0  # what is left of 0.3 - 0.1 - 0.2
    table.require(column, levels >= 0, "is negative. For log units, pass units='dB' or 'log10'")
    if levels.max() > 1 + 1e-6 and units != "linear":
        table.warn(
            f"column {column!r} reaches {levels.max():g}, but a contrast is at most 1. Pass "
            "units='percent', 'dB' or 'dB re 1%' to convert it, or 'linear' if it is not a contrast"
        )
    return levels


def _zero_stands_apart(logs: Floats) -> bool:
    """Is 0 at one end of the levels, much further from the rest than they are from each other?"""
    distinct = np.unique(logs[logs > -1e300])
    if distinct.size < 4 or 0 not in distinct[[0, -1]]:
        return False
    gaps = np.diff(distinct)[:: 1 if distinct[0] == 0 else -1]
    return bool(gaps[0] > 2 * gaps[1:].max())


def merge_float_noise(levels: Floats) -> tuple[Floats, Numbers]:
    """Group levels that agree to 6 figures, as single precision does, under the roundest one."""
    written = np.unique(levels)
    exact = _round(written, 13)
    keys = _round(exact, 6)
    order = np.lexsort((np.abs(exact - keys), keys))
    distinct, first = np.unique(keys[order], return_index=True)
    return exact[order][first], distinct.searchsorted(keys)[written.searchsorted(levels)]


def _round(values: Floats, figures: int) -> Floats:
    return np.fromiter((float(f"{value:.{figures}g}") for value in values), float, values.size)
