"""Comparing the psychometric functions of two conditions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from .._comparable import ReadOnlyDict
from .._immutable import Immutable
from ..estimates import Estimate
from ._doubt import Doubt
from ._shared_slope import are_joined
from .result import Fit, Intervals

if TYPE_CHECKING:
    from .weibull import WeibullFit

__all__ = ["WeibullComparison"]


class WeibullComparison(Fit, Immutable):
    """The result of `WeibullFit.compare`. Two conditions differ if an interval leaves out 1.

    The ends of the two fits' own intervals are combined in logs, so they need not be symmetric.
    The fits must come from separate trials, though they may share a slope.

    Attributes
    ----------
    estimates
        The ``threshold_ratio``, and the ``beta_ratio`` if each fit has a slope of its own.
    p_correct
        The proportion correct that defines the thresholds.
    """

    estimates: Mapping[str, Estimate]
    p_correct: float
    warnings: tuple[str, ...]
    _fits: tuple[WeibullFit, WeibullFit]
    _correlation: float

    def __init__(self, first: WeibullFit, second: WeibullFit, p_correct: float) -> None:
        fits, joined = (first, second), are_joined(first._model, second._model)
        own_slopes = not joined and all("beta" in fit.estimates for fit in fits)
        correlation = np.prod([_tie_to_slope(fit, p_correct) for fit in fits]) if joined else 0
        self._set(_fits=fits, _correlation=float(correlation), p_correct=p_correct)
        estimates = {}
        for name in ["threshold", "beta"][: 1 + own_slopes]:
            top, bottom = (fit.estimate(name, p_correct) for fit in fits)
            ratio = top.value / bottom.value
            error = self._combined(*(float(e.standard_error / e.value) for e in (top, bottom)))
            estimates[f"{name}_ratio"] = Estimate(ratio, ratio * error)
        doubts = [
            Doubt(doubt.code, f"in the {place} fit, {doubt}")
            for place, fit in zip(["first", "second"], fits, strict=True)
            for doubt in fit.warnings
            if isinstance(doubt, Doubt)
        ]
        self._set(estimates=ReadOnlyDict(estimates), warnings=tuple(doubts))

    def _combined(self, first: float, second: float) -> float:
        if np.isinf([first, second]).any():
            return np.inf
        return float(np.sqrt(max(first**2 + second**2 - 2 * self._correlation * first * second, 0)))

    def _intervals(self, confidence: float) -> Intervals:
        intervals = {}
        for name, ratio in self.estimates.items():
            (down, up), (other_down, other_up) = (
                self._reach(fit, name.removesuffix("_ratio"), confidence) for fit in self._fits
            )
            reach = [-self._combined(down, other_up), self._combined(up, other_down)]
            intervals[name] = tuple((ratio.value * np.exp(reach)).tolist())
        return intervals

    def _reach(self, fit: WeibullFit, name: str, confidence: float) -> list[float]:
        """Return how far an interval reaches below and above its estimate, in logs."""
        if name == "beta":
            value, ends = fit.beta, fit.confidence_intervals(confidence)[name]
        else:
            value = float(fit.threshold(self.p_correct))
            ends = fit.threshold_interval(self.p_correct, confidence)
        with np.errstate(divide="ignore"):
            return list(np.abs(np.log(ends) - np.log(value)))

    def _lines(self) -> list[str]:
        title = f"First fit over second, with thresholds at {100 * self.p_correct:.3g}% correct"
        return [title, *self._table()]


def _tie_to_slope(fit: WeibullFit, p_correct: float) -> float:
    """Return the correlation between the errors of the threshold and of the slope."""
    scale = np.prod([fit.estimate(n, p_correct).standard_error for n in ("threshold", "beta")])
    return float(fit._covariance("threshold", "beta", p_correct) / scale) if scale < np.inf else 0
