"""Fitting the Goris process to one neuron's spike counts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._validation import Floats, Numbers
from ..estimates import Estimate
from ..reading.readers import SpikeCounts
from ._doubt import Doubt
from ._gain_doubts import misfits, slips
from ._gain_likelihood import GainLikelihood
from .result import Fit, Intervals, allowed_loss

__all__ = ["GainFit", "fit_gain"]


@dataclass(frozen=True, repr=False, eq=False)
class GainFit(Fit):
    """The result of `fit_gain`: a `Fit` whose interval comes from the likelihood.

    Attributes
    ----------
    gain_sd
        The standard deviation of the gain, for `Goris`.
    interval
        Its 95% confidence interval.
    conditions, means
        The distinct conditions, sorted, and the mean count in each.
    """

    gain_sd: float
    interval: tuple[float, float]
    conditions: Numbers
    means: Floats
    warnings: tuple[str, ...]
    _model: GainLikelihood | None = None

    @property
    def estimates(self) -> Mapping[str, Estimate]:
        """The gain SD, with the standard error that its 95% interval implies."""
        width = 2 * np.sqrt(2 * allowed_loss(0.95))
        return {"gain_sd": Estimate(self.gain_sd, np.ptp(self.interval) / width)}

    def _intervals(self, confidence: float) -> Intervals:
        if self._model is None:
            raise ValueError("intervals need the counts, so this fit must come from fit_gain")
        return {"gain_sd": self._model.interval(self.gain_sd, allowed_loss(confidence))}

    def _lines(self) -> list[str]:
        return ["Gain SD {:.3g} (95% CI {:.3g} to {:.3g})".format(self.gain_sd, *self.interval)]


def fit_gain(counts: ArrayLike | SpikeCounts, conditions: ArrayLike | None = None) -> GainFit:
    """Fit one gain SD to the way that each condition's spikes are shared among its trials.

    This likelihood, given each condition's total, does not involve the means. So the fit stays
    unbiased when there are many conditions with few trials each.

    Parameters
    ----------
    counts
        One spike count per trial, in the order of recording. Or the `SpikeCounts` from
        `read_spike_counts`, which holds the conditions too.
    conditions
        Each trial's stimulus, as any label. By default all the trials are alike.

    Warns
    -----
    FitWarning
        If the counts do not follow the Goris process, successive trials are correlated, the SD is
        undecided, or the counts look like rates or labels.

    Examples
    --------
    >>> from neurolib import Goris
    >>> counts = Goris(gain_sd=0.4).sample(20, trials=5000, rng=0)
    >>> round(fit_gain(counts).gain_sd, 1)
    0.4
    """
    if isinstance(counts, SpikeCounts):
        return fit_gain(counts.counts, counts.conditions if conditions is None else conditions)
    n = valid.spike_counts("counts", counts).astype(np.int64)
    labels = np.zeros(n.shape) if conditions is None else _labels(conditions)
    if n.ndim != 1 or labels.shape != n.shape:
        raise ValueError(
            f"counts and conditions must be lists of one length; got {n.shape} and {labels.shape}"
        )
    distinct, index, trials = np.unique(labels, return_inverse=True, return_counts=True)
    means = np.bincount(index, n) / trials
    useful = ((means > 0) & (trials > 1))[index]
    if not useful.any():
        raise ValueError("counts must include a condition that was repeated and evoked spikes")
    model = GainLikelihood(n[useful], index[useful])
    best = model.maximise()
    low, high = model.interval(best, allowed_loss(0.95))
    doubts = slips(n, labels) + misfits(model, best)
    if low == 0:
        doubts.append(
            Doubt(
                "may-be-poisson",
                "the counts are not clearly more variable than Poisson: the SD may be 0",
            )
        )
    if high == np.inf:
        doubts.append(Doubt("undecided", "the data set no upper limit on the gain SD"))
    return GainFit(best, (low, high), distinct, means, tuple(doubts), model)._announced()


def _labels(conditions: ArrayLike) -> Numbers:
    import pandas as pd

    labels = np.asarray(valid.unmasked("conditions", conditions))
    if np.any(missing := pd.isna(labels)):
        raise ValueError(
            f"conditions has no label for trial {np.argmax(missing)}. Give it one, or leave it out"
        )
    return labels
