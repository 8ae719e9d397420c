"""Poisson spiking."""

import numpy as np
from scipy.special import gammaln, xlogy

from .._validation import Floats, Numbers
from .base import LinearLikelihood, Noise, finite_log, poisson_information

__all__ = ["Poisson", "poisson_logpmf"]


def poisson_logpmf(n: Numbers, mean: Floats) -> Floats:
    return np.asarray(xlogy(n, mean, dtype=float) - mean - gammaln(n + 1.0, dtype=float))


class Poisson(Noise):
    r"""Independent spikes, so that the variance equals the mean (May & Solomon 2015b, Eq. 4).

    .. math:: P(n) = r^n e^{-r} / n!

    Examples
    --------
    >>> Poisson().pmf([0, 1, 2], mean=1).round(3)
    array([0.368, 0.368, 0.184])
    """

    @property
    def nu(self) -> Floats:
        """1, by definition."""
        return np.array(1.0)

    @property
    def is_poisson(self) -> bool:
        return True

    def _logpmf(self, n: Numbers, mean: Floats) -> Floats:
        return poisson_logpmf(n, mean)

    def _variance(self, mean: Floats) -> Floats:
        return 1.0 * mean

    def _sample(self, mean: Floats, rng: np.random.Generator) -> Numbers:
        return rng.poisson(mean)

    def _information(self, mean: Floats, slope: Floats) -> Floats:
        return np.asarray(poisson_information(mean, slope).sum(axis=-1))

    def _linear_likelihood(self, mean: Floats) -> LinearLikelihood:
        return LinearLikelihood(finite_log(mean), -mean.sum(axis=-1))
