"""A reader's own tuning curve, from a plain function."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _validation as valid
from ._validation import Floats
from .axis import Axis, _as_axis
from .tuning import Tuning

__all__ = ["CustomTuning"]


class CustomTuning(Tuning):
    """Tuning of any shape, which works wherever a built-in curve does.

    Parameters
    ----------
    mean
        A function from the stimulus to the mean count. It is given a column of levels in the
        axis's own units, so **linear** contrasts, and angles in degrees. For several neurons, let
        it broadcast against a row of parameters. Slopes are found numerically.
    axis
        ``"contrast"``, ``"orientation"``, ``"direction"``, ``"position"``, or an `Axis` of your
        own. Detection needs the first, and thresholds need a period or both ends.

    Notes
    -----
    The methods are those of any `Tuning`, so on the contrast axis their ``x`` is log10 contrast.

    Examples
    --------
    >>> gains = np.array([50, 200])
    >>> CustomTuning(lambda c: gains * c**2 + 1, axis="contrast").mean(x=-1)
    array([1.5, 3. ])
    """

    _function: Callable[[Any], ArrayLike]
    _takes_arrays: bool

    def __init__(self, mean: Callable[[Any], ArrayLike], axis: Axis | str = "x") -> None:
        if not callable(mean):
            raise ValueError(f"mean must be a function of the stimulus; got {mean!r:.80}")
        if isinstance(mean, np.vectorize):  # which rounds them all, if its first result is an int
            mean = mean.pyfunc
        self._set(_function=mean, _axis=_as_axis(axis), _takes_arrays=False)
        x = self._typical()[:, None]
        try:
            one_by_one = self._mean(x)
        except (TypeError, IndexError, AttributeError):  # it needs an array
            one_by_one = None
        self._set(_takes_arrays=True)
        try:
            at_once = self._mean(x)
        except (TypeError, ValueError):  # as from math.exp, or an if statement
            if one_by_one is None:
                raise
            at_once = None
        if one_by_one is not None and not _agree(at_once, one_by_one):
            self._set(_takes_arrays=False)
        self._set(_n_neurons=self._mean(x).shape[-1])
        if (period := self.axis.period) and not _agree(self._mean(x), self._mean(x - period)):
            raise ValueError(
                f"mean must repeat every {period:g} {self.axis.units}, as {self.axis.name} does. "
                "Does it expect radians, or forget to wrap the angle?"
            )

    def __repr__(self) -> str:
        name = getattr(self._function, "__name__", self._function)
        return f"CustomTuning({name}, axis={self.axis.name!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle  # pickle itself cannot send a lambda to a worker

        return _unpickle, (cloudpickle.dumps((self._function, self.axis)),)

    def _arguments(self) -> dict[str, Any]:
        return {"mean": self._function, "axis": self.axis}

    def _doubt_unstated_axis(self) -> None:
        raise ValueError(
            "cells must be tuned to contrast to detect it. Pass axis='contrast' to CustomTuning, "
            "with a function of linear contrast"
        )

    def _mean(self, x: Floats) -> Floats:
        levels = (10**x if self.axis.log else x).reshape(-1, 1)
        with np.errstate(all="ignore"):  # log(0) is fine on a blank screen, if the result is
            if self._takes_arrays:
                means = valid.floats("mean's result", self._function(levels.copy()))
            else:
                means = np.array([np.ravel(self._function(v)) for v in levels[:, 0]], dtype=float)
        if means.ndim != 2 or len(means) != len(levels):
            raise ValueError(
                f"mean must return a row for each level, with a column for each neuron; got shape "
                f"{means.shape} for {len(levels)} levels"
            )
        if (bad := ~((means >= 0) & (means < np.inf))).any():
            raise ValueError(
                f"mean must return counts that are finite and at least 0; got {means[bad][0]:g} "
                f"where {self.axis.name} is {levels[bad.any(axis=1)][0, 0]:g}"
            )
        return means.reshape(*x.shape[:-1], -1)


def _agree(first: Floats | None, second: Floats) -> bool:
    if first is None or first.shape != second.shape:
        return False
    return bool(np.allclose(first, second, rtol=1e-3, atol=1e-3 * second.max()))


def _unpickle(saved: bytes) -> CustomTuning:
    import cloudpickle

    return CustomTuning(*cloudpickle.loads(saved))
