"""Poisson spiking under a fluctuating gain that all the neurons share."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, xlogy

from .. import _validation as valid
from .._validation import Floats, Numbers, Seed
from .base import LinearLikelihood, Noise, finite_log, poisson_information

__all__ = ["Goris", "log_rising"]


class Goris(Noise):
    r"""Poisson spiking with mean :math:`G r`, for one gamma gain a trial (May & Solomon 2015a).

    :math:`G` has mean 1 and standard deviation :math:`\sigma`. Each neuron's count is negative
    binomial, and

    .. math:: \operatorname{cov}(N_i, N_j) = \delta_{ij} r_i + \sigma^2 r_i r_j

    Parameters
    ----------
    gain_sd
        The standard deviation of the gain. 0 is Poisson.

    Examples
    --------
    >>> Goris(gain_sd=0.5).variance([2, 10])
    array([ 3., 35.])
    """

    independent = False
    gain_sd: float

    def __init__(self, gain_sd: float) -> None:
        self._set(gain_sd=valid.scalar("gain_sd", valid.at_least("gain_sd", gain_sd, 0)))

    @property
    def nu(self) -> Floats:
        r""":math:`1 / (1 - \sigma^2)`, which applies to a decoder that knows the gain."""
        if self.gain_sd >= 1:
            raise ValueError(
                f"gain_sd must be below 1 for the mean of 1/gain to be finite; got {self.gain_sd:g}"
            )
        return np.array(1 / (1 - self.gain_sd**2))

    @property
    def is_poisson(self) -> bool:
        return self.gain_sd == 0

    def sample_gain(self, trials: int = 1, rng: Seed = None) -> Floats:
        """Draw one gain per trial, to pass to `Population.sample` and `decode`."""
        return self._sample_gain(valid.whole_number("trials", trials), np.random.default_rng(rng))

    def _sample_gain(self, trials: int, rng: np.random.Generator) -> Floats:
        variance = self.gain_sd**2
        return rng.gamma(1 / variance, variance, trials) if variance else np.ones(trials)

    def _known_gain(self, gain: ArrayLike) -> Floats:
        return valid.at_least("gain", gain, 0)

    def _logpmf(self, n: Numbers, mean: Floats) -> Floats:
        n = n.astype(float)
        odds = mean / (1 + self.gain_sd**2 * mean)
        silence = self._log_silence(mean[..., None])
        rising = log_rising(n, self.gain_sd**2)
        return np.asarray(xlogy(n, odds) + silence + rising - gammaln(n + 1))

    def _log_silence(self, mean: Floats) -> Floats:
        total, variance = mean.sum(axis=-1), self.gain_sd**2
        return np.asarray(-np.log1p(variance * total) / variance if variance else -total)

    def _variance(self, mean: Floats) -> Floats:
        return mean + self.gain_sd**2 * mean**2

    def _sample(self, mean: Floats, rng: np.random.Generator) -> Numbers:
        shape = (*mean.shape[:-1], 1) if mean.ndim > 1 else mean.shape
        return rng.poisson(mean * self._sample_gain(int(np.prod(shape)), rng).reshape(shape))

    def _information(self, mean: Floats, slope: Floats) -> Floats:
        variance = self.gain_sd**2
        lost = variance * slope.sum(-1) ** 2 / (1 + variance * mean.sum(-1))
        return np.asarray(poisson_information(mean, slope).sum(axis=-1) - lost)

    def _linear_likelihood(self, mean: Floats) -> LinearLikelihood:
        pooled = np.log1p(self.gain_sd**2 * mean.sum(axis=-1, keepdims=True))
        return LinearLikelihood(finite_log(mean) - pooled, self._log_silence(mean))


def log_rising(n: Floats, v: float) -> Floats:
    """Return ln[(1 + v)(1 + 2v)...(1 + (n - 1)v)], where v is the gain's variance."""
    if v == 0:
        return np.zeros_like(n)
    if v > 1e-3:
        return np.asarray(gammaln(n + 1 / v) - gammaln(1 / v) + n * np.log(v))
    # Those log gammas would cancel, so subtract their Stirling series by hand.
    return (n + 1 / v - 0.5) * np.log1p(n * v) - n + v / 12 * (1 / (1 + n * v) - 1)
