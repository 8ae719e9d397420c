"""Whole spikes with any Fano factor, as fitted neurons fire them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._validation import Floats, Numbers
from .._warnings import DataWarning, warn
from ._regular import Regular
from .base import LinearLikelihood, Noise
from .consul_jain import ConsulJain
from .scaled_normal import ScaledNormal

__all__ = ["QuasiPoisson"]


class QuasiPoisson(Noise):
    r"""Whole spikes whose variance is :math:`F` times their mean, for :math:`F` above or below 1.

    From 1 up this is `ConsulJain`. Below 1,

    .. math:: P(n) \propto \frac{e^{w n}}{\Gamma(n/F + 1)}

    where :math:`w` is set so that the mean is exact. Scarce spikes cannot be regular: with a mean
    :math:`r` below 1, no whole count has a Fano factor under :math:`1 - r`. So the factor rises
    to 1 as the mean falls to 0. For :math:`F \ge 0.3`, it is within 3% of :math:`F` from a mean
    of 2 spikes up. `variance` is exact everywhere.

    Responses that are not whole counts are scored as `ScaledNormal`, with a warning.

    Parameters
    ----------
    fano
        Variance over mean, from 0.001 up: one number, or one per neuron.

    Examples
    --------
    >>> QuasiPoisson(fano=0.5).variance([0.1, 2, 10]).round(2)
    array([0.09, 1.01, 5.  ])
    """

    fano: Floats

    def __init__(self, fano: ArrayLike) -> None:
        self._set(fano=valid.at_least("fano", fano, 0.001))
        valid.per_neuron(fano=self.fano)

    @property
    def nu(self) -> Floats:
        """The Fano factor."""
        return self.fano

    @property
    def is_poisson(self) -> bool:
        return bool(np.all(self.fano == 1))

    def _suited_to(self, responses: ArrayLike) -> Noise:
        if isinstance(responses, np.ndarray) and responses.dtype.kind in "iu":
            return self
        values = valid.finite("counts", responses)
        if np.all((values >= 0) & (values == np.floor(values))):
            return self
        warn("these are not whole numbers of spikes, so they were scored as normal", DataWarning)
        return ScaledNormal(self.fano)

    def _parts(self) -> list[tuple[Numbers, Noise]]:
        regular = self.fano < 1
        if regular.all() or not regular.any():
            return []
        return [(np.flatnonzero(group), _law(self.fano[group])) for group in (regular, ~regular)]

    def _by_law(self, use: Callable[..., Numbers], *arrays: Numbers) -> Numbers:
        """Call ``use(law, *arrays)`` for each group of neurons, which lie along the last axis."""
        if not (parts := self._parts()):
            return use(_law(self.fano), *arrays)
        *whole, _ = np.broadcast_arrays(*arrays, self.fano)
        found = [use(law, *(values[..., group] for values in whole)) for group, law in parts]
        order = np.concatenate([group for group, _ in parts]).argsort()
        return np.concatenate(found, axis=-1)[..., order]

    def _logpmf(self, n: Numbers, mean: Floats) -> Floats:
        return self._by_law(lambda law, n, mean: law._logpmf(n, mean), n, mean)

    def _variance(self, mean: Floats) -> Floats:
        return self._by_law(lambda law, mean: law._variance(mean), mean)

    def _sample(self, mean: Floats, rng: np.random.Generator) -> Numbers:
        return self._by_law(lambda law, mean: law._sample(mean, rng), mean)

    def _information(self, mean: Floats, slope: Floats) -> Floats:
        parts = self._parts() or [(np.arange(mean.shape[-1]), _law(self.fano))]
        return np.asarray(sum(law._information(mean[..., g], slope[..., g]) for g, law in parts))

    def _linear_likelihood(self, mean: Floats) -> LinearLikelihood | None:
        return None if self._parts() else _law(self.fano)._linear_likelihood(mean)

    def _select(self, neurons: Numbers) -> Noise:
        return _law(self.fano)._select(neurons)  # only a group with one law is ever looked up


def _law(fano: Floats) -> Noise:
    return Regular(fano) if fano.max() < 1 else ConsulJain(fano)
