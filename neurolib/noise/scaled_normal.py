"""Normally distributed responses whose variance is proportional to their mean."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._validation import Floats, Numbers
from .._warnings import DataWarning, warn
from .base import LinearLikelihood, Noise, per_spike, poisson_information

__all__ = ["ScaledNormal"]

# At a mean of 0 the distribution is a spike of infinite density. This floor keeps it finite.
_LEAST_MEAN = 1e-200


class ScaledNormal(Noise):
    r"""Normal responses with variance :math:`F r` (Geisler & Albrecht 1997, who call it K).

    Responses are real numbers and can be negative, so `logpmf` is a log density. At a mean of
    exactly 0 the response is 0 with probability 1.

    The size of a response's scatter betrays its mean, however small that is. So simulations and
    `fisher_information` warn when a mean is below 1, or below the Fano factor.

    Parameters
    ----------
    fano
        Variance over mean: one number, or one per neuron.

    Examples
    --------
    >>> ScaledNormal(fano=1.3).variance([2, 10])
    array([ 2.6, 13. ])
    """

    fano: Floats

    def __init__(self, fano: ArrayLike) -> None:
        self._set(fano=valid.positive("fano", fano))
        valid.per_neuron(fano=self.fano)

    @property
    def nu(self) -> Floats:
        """The Fano factor."""
        return self.fano

    def _doubt_means(self, mean: Floats) -> None:
        if np.any(small := (mean > 0) & (mean < np.maximum(self.fano, 1))):
            least = np.broadcast_to(mean, small.shape)[small].min()
            warn(
                f"a mean count is only {least:.2g}, where normal responses tell far more than "
                "whole spikes can. Use QuasiPoisson noise",
                DataWarning,
            )

    def _responses(self, name: str, values: ArrayLike) -> Numbers:
        return valid.finite(name, values)

    def _logpmf(self, n: Numbers, mean: Floats) -> Floats:
        variance = self.fano * np.maximum(mean, _LEAST_MEAN)
        density = -((n - mean) ** 2) / (2 * variance) - np.log(2 * np.pi * variance) / 2
        return np.where(mean > 0, density, np.where(n == 0, 0.0, -np.inf))

    def _log_silence(self, mean: Floats) -> Floats:
        return np.where(mean.any(axis=-1), -np.inf, 0.0)

    def _variance(self, mean: Floats) -> Floats:
        return self.fano * mean

    def _sample(self, mean: Floats, rng: np.random.Generator) -> Numbers:
        return rng.normal(mean, np.sqrt(self.fano * mean))

    def _information(self, mean: Floats, slope: Floats) -> Floats:
        from_mean = poisson_information(mean, slope) / self.fano
        from_variance = per_spike(slope, mean) ** 2 / 2
        return np.asarray(np.sum(from_mean + from_variance, axis=-1))

    def _linear_likelihood(self, mean: Floats) -> LinearLikelihood:
        mean = np.maximum(mean, _LEAST_MEAN)
        offset = -np.sum(mean / self.fano + np.log(mean), axis=-1) / 2
        return LinearLikelihood(-1 / (2 * self.fano * mean), offset, power=2)
