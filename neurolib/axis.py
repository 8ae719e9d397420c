"""Stimulus axes: their units, their range, and whether they go round in a circle."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _validation as valid
from ._immutable import Model
from ._validation import Floats
from ._warnings import DataWarning, warn

__all__ = ["Axis"]


class Axis(Model):
    """The dimension along which a neuron is tuned. Every `Tuning` has one, as its ``axis``.

    Parameters
    ----------
    name, units
        What varies, and the units of its levels.
    low, high
        The lowest and highest levels that can be shown.
    period
        For a circular axis, the change of level that leaves every response as it was.
    log
        Whether ``x`` is log10 of the level, as it is for contrast. If not, it is the level itself.

    Examples
    --------
    >>> print(Axis("orientation", "degrees", period=180).difference(2, 177))
    5.0
    """

    name: str
    units: str
    low: float
    high: float
    period: float | None
    log: bool

    def __init__(
        self,
        name: str = "x",
        units: str = "",
        *,
        low: float = -np.inf,
        high: float = np.inf,
        period: float | None = None,
        log: bool = False,
    ) -> None:
        low, high = (valid.scalar(n, valid.floats(n, v)) for n, v in [("low", low), ("high", high)])
        low = 0.0 if log and low == -np.inf else low
        valid.require("low", np.array(low), low < high, f"below high, {high:g}")
        valid.require("low", np.array(low), low >= 0 or not log, "at least 0 on a log axis")
        if period is not None:
            period = valid.scalar("period", valid.positive("period", period))
            if log or np.isfinite([low, high]).any():
                raise ValueError("an axis with a period has no low or high end, and cannot be log")
        self._set(name=name, units=units, low=low, high=high, period=period, log=bool(log))

    def difference(self, x: ArrayLike, other: ArrayLike) -> Floats:
        """Return ``x - other``: on a circular axis, the short way. Half a turn is positive."""
        change = np.subtract(*valid.together(x=x, other=other))
        return change if self.period is None else -self.wrap(-change, -self.period / 2) + 0.0

    def wrap(self, x: ArrayLike, start: float = 0.0) -> Floats:
        """Move `x` by whole periods into the turn that begins at `start`, if the axis has any."""
        values = valid.floats("x", x)
        if self.period is None:
            return values[()]
        turned = np.mod(values - start, self.period)  # rounding can make this a whole period
        inside = (values >= start) & (values < start + self.period)
        return np.where(inside, values, start + turned * (turned < self.period))[()]

    def _x_of(self, name: str, level: ArrayLike) -> Floats:
        if not self.log:
            return valid.finite(name, level)
        with np.errstate(divide="ignore"):
            return np.asarray(np.log10(valid.at_least(name, level, 0)))

    def _doubt_degrees(self, name: str, angles: Floats) -> bool:
        """Notice evenly spaced angles that go once round a circle of radians."""
        if self.units == "degrees" and angles.ndim == 1 and angles.size > 3:
            spans = np.ptp(angles) * np.array([[1], [angles.size / (angles.size - 1)]])
            # Many neurons would not all prefer angles within a few degrees of 0.
            huddled = (
                name == "preferred"
                and angles.size > 7
                and spans[0, 0] > 2.5
                and np.abs(angles).max() < 6.3
            )
            if huddled or np.any(np.abs(spans - [np.pi, 2 * np.pi]) < 1e-6):
                warn(f"{name} seems to be in radians. Pass np.degrees of it", DataWarning)
                return True
        return False


_NAMED = {
    axis.name: axis
    for axis in [
        Axis(),
        Axis("contrast", "proportion", high=1, log=True),
        Axis("orientation", "degrees", period=180),
        Axis("position", "degrees", period=180),
        Axis("direction", "degrees", period=360),
        Axis("spatial_frequency", "cycles per degree", low=0),
        Axis("temporal_frequency", "hertz", low=0),
    ]
}


def _as_axis(axis: Axis | str) -> Axis:
    """Look up a standard axis. Contrast has only one, so that it means the same everywhere."""
    if not isinstance(axis, Axis):
        valid.one_of("axis, if not an Axis,", axis, list(_NAMED))
        return _NAMED[axis]
    if axis.name == "contrast" and axis != _NAMED["contrast"]:
        raise ValueError("for contrast, give the axis as the word 'contrast'")
    return axis
