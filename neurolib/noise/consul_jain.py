"""Consul and Jain's generalised Poisson spiking."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, xlogy

from .. import _validation as valid
from .._validation import Floats, Numbers
from .base import Noise, per_spike, poisson_information

__all__ = ["ConsulJain"]


class ConsulJain(Noise):
    r"""Counts with any Fano factor :math:`F \ge 1` (May & Solomon 2015b, Eqs. 6 and 7).

    .. math:: P(n) = \frac{r}{n! \sqrt F} A^{n-1} e^{-A},
              \qquad A = \frac{r + n(\sqrt F - 1)}{\sqrt F}

    Parameters
    ----------
    fano
        Variance over mean: one number, or one per neuron. 1 is Poisson.

    Examples
    --------
    >>> ConsulJain(fano=1.5).variance([2, 10])
    array([ 3., 15.])
    """

    fano: Floats

    def __init__(self, fano: ArrayLike) -> None:
        self._set(fano=valid.at_least("fano", fano, 1))
        valid.per_neuron(fano=self.fano)

    @property
    def nu(self) -> Floats:
        """The Fano factor."""
        return self.fano

    @property
    def is_poisson(self) -> bool:
        return bool(np.all(self.fano == 1))

    def _logpmf(self, n: Numbers, mean: Floats) -> Floats:
        n, root = n.astype(float), np.sqrt(self.fano)
        a = (mean + n * (root - 1)) / root
        # For n = 0 the first two terms cancel, even as the mean tends to 0.
        powers = xlogy(np.minimum(n, 1), mean / root) + xlogy(np.maximum(n - 1, 0), a)
        return np.asarray(powers - a - gammaln(n + 1))

    def _variance(self, mean: Floats) -> Floats:
        return self.fano * mean

    def _sample(self, mean: Floats, rng: np.random.Generator) -> Numbers:
        # The count is the size of a cascade, in which each spike sets off a Poisson number more.
        root = np.sqrt(self.fano)
        counts = rng.poisson(mean / root).ravel()
        offspring = np.broadcast_to(1 - 1 / root, mean.shape).ravel()
        alive = np.flatnonzero(counts)
        generation = counts[alive]
        while alive.size:
            generation = rng.poisson(generation * offspring[alive])
            counts[alive] += generation
            alive, generation = alive[generation > 0], generation[generation > 0]
        return counts.reshape(mean.shape)

    def _information(self, mean: Floats, slope: Floats) -> Floats:
        root = np.sqrt(self.fano)
        factor = per_spike(mean + 2 * (self.fano - root), self.fano * (mean + 2 * (root - 1)))
        return np.asarray(np.sum(factor * poisson_information(mean, slope), axis=-1))
