"""The area under the receiver operating characteristic (ROC)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._validation import Floats
from ..estimates import Estimate

__all__ = ["roc_area"]


def roc_area(signal: ArrayLike, blank: ArrayLike) -> Estimate:
    """Return the chance that a `signal` response exceeds a `blank` one, with ties halved.

    This is the area under the ROC curve, and the 2AFC proportion correct of an observer who picks
    the larger response. The standard error combines the scatter in each sample's placings. It
    adds that of half a misplaced response, so that samples with no overlap do not claim certainty.

    Examples
    --------
    >>> print(roc_area(signal=[2, 3, 5, 7], blank=[0, 1, 2, 4]).value)
    0.84375
    """
    first, second = _sample("signal", signal), _sample("blank", blank)
    wins, losses = _share_below(first, second), _share_below(second, first)
    variance = sum((v.var(ddof=1) + 0.5 / v.size) / v.size for v in (wins, losses))
    return Estimate(wins.mean(), np.sqrt(variance))


def _sample(name: str, responses: ArrayLike) -> Floats:
    values = np.squeeze(valid.finite(name, responses))
    if values.ndim != 1 or values.size < 2:
        raise ValueError(f"{name} must be a list of 2 or more responses; got shape {values.shape}")
    return values


def _share_below(values: Floats, others: Floats) -> Floats:
    ordered = np.sort(others)
    ranks = ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right")
    return np.asarray(ranks / (2 * ordered.size))
