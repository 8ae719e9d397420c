"""Tolhurst's doubly stochastic spiking."""

import numpy as np

from .._validation import Floats, Numbers
from ._touchard import log_touchard_term
from .base import Noise, poisson_information
from .poisson import poisson_logpmf

__all__ = ["Tolhurst"]


class Tolhurst(Noise):
    r"""A Poisson count whose mean is itself a Poisson count (May & Solomon 2015b, Eq. 5).

    .. math:: P(n) = \sum_{\mu=0}^\infty \frac{\mu^n e^{-\mu}}{n!} \frac{r^\mu e^{-r}}{\mu!}

    The variance is twice the mean. Statisticians call it Neyman's type A distribution.

    Examples
    --------
    >>> Tolhurst().pmf([0, 1, 2], mean=1).round(3)
    array([0.531, 0.196, 0.134])
    """

    @property
    def nu(self) -> Floats:
        """2, the Fano factor."""
        return np.array(2.0)

    def _logpmf(self, n: Numbers, mean: Floats) -> Floats:
        n, mean = np.broadcast_arrays(n.astype(float), mean)
        log_p = np.where((n == 0) | (mean > 0), mean * np.expm1(-1), -np.inf)
        fired = (n > 0) & (mean > 0)
        log_p[fired] += log_touchard_term(n[fired], np.log(mean[fired]) - 1)
        return log_p

    def _variance(self, mean: Floats) -> Floats:
        return 2 * mean

    def _sample(self, mean: Floats, rng: np.random.Generator) -> Numbers:
        return rng.poisson(rng.poisson(mean))

    def _information(self, mean: Floats, slope: Floats) -> Floats:
        terms = _information_factor(mean) * poisson_information(mean, slope)
        return np.asarray(terms.sum(axis=-1))


def _information_factor(mean: Floats) -> Floats:
    """Return H = sum of ((n + 1) P(n + 1) - r P(n))^2 / (r P(n)), so that J = H r'^2 / r."""
    # H has reached its limit at zero, to rounding error, well above 1e-20.
    means, position = np.unique(np.maximum(mean, 1e-20), return_inverse=True)
    factor = 1 / 2 + 1 / (32 * means)  # within 1e-8 of the sum for the means not summed below
    # Similar means need the same range of mu and n, so they share one matrix product.
    band = np.floor(np.sqrt(means) / 2)
    for label in np.unique(band[means < 2500]):
        members = np.flatnonzero(band == label)
        mu, n = (_likely_counts(means[members], fano) for fano in (1, 2))
        given_mu = np.exp(poisson_logpmf(n, mu[:, None]))
        for block in np.array_split(members, members.size // 1000 + 1):
            r = means[block, None]
            p = np.exp(poisson_logpmf(mu, r)) @ given_mu
            gap = n[1:] * p[:, 1:] - r * p[:, :-1]
            factor[block] = np.sum(gap**2 / np.maximum(r * p[:, :-1], 1e-300), axis=1)
    return np.asarray(factor[position]).reshape(mean.shape)


def _likely_counts(means: Floats, fano: float) -> Floats:
    reach = 9 * np.sqrt(fano * means.max()) + 15 * fano
    return np.arange(max(np.floor(means.min() - reach), 0), means.max() + reach, dtype=float)
