"""How every fit reports its estimates, their intervals and its doubts."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Self

import numpy as np
from scipy.special import chdtri, stdtrit

from .. import _validation as valid
from .._comparable import Comparable
from .._warnings import FitWarning, warn
from ..estimates import Estimate
from ._doubt import code_of

__all__ = ["SIGNIFICANT", "Fit", "Intervals", "allowed_loss", "intervals_from_errors"]

Intervals = dict[str, tuple[float, float]]

#: The level of every test of misfit, and so the rate of its false alarms.
SIGNIFICANT = 0.01


class Fit(Comparable, ABC):
    """What the results of all the fits have in common. Printing one gives its `summary`.

    Attributes
    ----------
    estimates
        An `Estimate` for each fitted parameter. The error is ``inf`` if the data set no bound.
    warnings
        Reasons to doubt the fit, in plain words. Empty for a sound one.
    """

    if TYPE_CHECKING:

        @property
        def estimates(self) -> Mapping[str, Estimate]: ...
        @property
        def warnings(self) -> tuple[str, ...]: ...

    @property
    def doubts(self) -> dict[str, str]:
        """The `warnings` by code, such as ``"misfit"``. Wording may change, but codes will not."""
        found: dict[str, list[str]] = {}
        for doubt in self.warnings:
            found.setdefault(code_of(doubt), []).append(str(doubt))
        return {code: "; ".join(texts) for code, texts in found.items()}

    def confidence_intervals(self, confidence: float = 0.95) -> Intervals:
        """Return the two ends of each parameter's interval.

        An end that the data do not bound is the least or the most that the parameter can be.
        """
        return self._intervals(
            valid.scalar("confidence", valid.between("confidence", confidence, 0, 1))
        )

    def summary(self) -> str:
        """Return the fit as a few lines of text, with 95% confidence intervals."""
        return "\n".join([*self._lines(), *(f"Warning: {doubt}" for doubt in self.warnings)])

    def __str__(self) -> str:
        return self.summary()

    __repr__ = __str__

    def _announced(self) -> Self:
        for doubt in self.warnings:
            warn(f"{doubt} [{code_of(doubt)}]", FitWarning)
        return self

    def _table(self) -> list[str]:
        intervals, width = self.confidence_intervals(), max(map(len, self.estimates))
        return [
            f"  {name:<{width}}  {f'{found.value:.4g} ± {found.standard_error:.2g}':<18}"
            " (95% CI {:.3g} to {:.3g})".format(*intervals[name])
            + f" {self._units(name)}".rstrip()
            for name, found in self.estimates.items()
        ]

    def _units(self, name: str) -> str:
        return ""

    @abstractmethod
    def _intervals(self, confidence: float) -> Intervals: ...

    @abstractmethod
    def _lines(self) -> list[str]: ...


def allowed_loss(confidence: float) -> float:
    """Return the log likelihood that is lost at the ends of a profile interval."""
    return float(chdtri(1, 1 - confidence)) / 2


def intervals_from_errors(
    estimates: Mapping[str, Estimate], confidence: float, freedom: float, linear: Intervals
) -> Intervals:
    """Go a t quantile's worth of errors each way: in logs, unless `linear` gives a range."""
    intervals, quantile = {}, stdtrit(max(freedom, 1), (1 + confidence) / 2)
    for name, found in estimates.items():
        reach = quantile * found.standard_error * np.array([-1, 1])
        if name in linear:
            low, high = np.clip(found.value + reach, *linear[name])
        else:
            with np.errstate(over="ignore"):
                low, high = found.value * np.exp(reach / found.value)
        intervals[name] = float(low), float(high)
    return intervals
