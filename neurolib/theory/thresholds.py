"""Thresholds from means and variances alone (Geisler & Albrecht 1997, Eqs. 1 to 3)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._validation import Floats
from .._warnings import hushed
from ..noise.base import per_spike
from ..population import Population

__all__ = ["d_prime", "decrement_threshold", "increment_threshold"]

# Fractions of the available range, scanned for the first step that is large enough.
_SCAN = np.union1d(np.geomspace(1e-5, 1, 100), np.linspace(0, 1, 301))


def d_prime(
    cells: Population,
    pedestal: ArrayLike,
    target: ArrayLike,
    efficiency: float = 1.0,
    *,
    pooled: bool = True,
) -> Floats:
    r"""Return how far apart two stimuli are, in standard deviations of the response.

    .. math:: d'_j = \frac{|\Delta r_j|}{\sqrt{\text{mean of the two variances}}}, \qquad
              d' = \sqrt{\text{efficiency} \sum_j d_j'^2}

    A :math:`d'` of 1 gives 76% correct in a 2AFC task.

    Parameters
    ----------
    cells
        The neurons. To be pooled, they must be independent.
    pedestal, target
        Linear contrasts for `NakaRushton` tuning; for any other, values of ``x``.
    efficiency
        The share of the information that is used, above 0 and at most 1.
    pooled
        Whether to combine the neurons. If not, the result gains a last axis of neurons.

    Examples
    --------
    >>> from neurolib import NakaRushton, Poisson
    >>> cell = Population(NakaRushton(r_max=16, c_half=0.1, q=2), Poisson())
    >>> print(d_prime(cell, pedestal=0, target=0.1))
    4.0
    """
    share = _checked_efficiency(cells, efficiency, pooled)
    valid.together(pedestal=pedestal, target=target)
    first = cells._mean_at(cells.tuning._x_of("pedestal", pedestal))
    second = cells._mean_at(cells.tuning._x_of("target", target))
    squared = share * _squared_d_prime(cells, first, second)
    return np.sqrt(squared.sum(axis=-1) if pooled else squared)


def increment_threshold(
    cells: Population, pedestal: ArrayLike, efficiency: float = 1.0, *, pooled: bool = True
) -> Floats:
    """Return the smallest rise above `pedestal` at which `d_prime` reaches 1.

    The arguments are those of `d_prime`, and the result is in the pedestal's units. It is ``inf``
    where no stimulus is different enough; contrast cannot go above 1, nor an orientation or a
    direction more than half way round.

    Examples
    --------
    >>> from neurolib import NakaRushton, Poisson
    >>> cell = Population(NakaRushton(r_max=16, c_half=0.1, q=2), Poisson())
    >>> increment_threshold(cell, pedestal=[0, 0.1, 0.5]).round(3)
    array([0.018, 0.05 ,   inf])
    """
    return _threshold(cells, pedestal, efficiency, pooled, direction=1)


def decrement_threshold(
    cells: Population, pedestal: ArrayLike, efficiency: float = 1.0, *, pooled: bool = True
) -> Floats:
    """Return the size of the smallest fall below `pedestal` at which `d_prime` reaches 1.

    It mirrors `increment_threshold`. Contrast and frequency cannot go below 0.
    """
    return _threshold(cells, pedestal, efficiency, pooled, direction=-1)


def _checked_efficiency(cells: Population, efficiency: float, pooled: bool) -> float:
    share = valid.positive("efficiency", efficiency)
    valid.require("efficiency", share, share <= 1, "at most 1")
    if pooled and cells.n_neurons > 1 and not (cells.noise.independent or cells.noise.is_poisson):
        raise ValueError(
            f"cells must be independent for their d' to be pooled; got {cells.noise!r}. "
            "Use simulate_discrimination instead"
        )
    return valid.scalar("efficiency", share)


def _squared_d_prime(cells: Population, first: Floats, second: Floats) -> Floats:
    variance = (cells.noise.variance(first) + cells.noise.variance(second)) / 2
    return per_spike((second - first) ** 2, variance)


def _threshold(
    cells: Population, pedestal: ArrayLike, efficiency: float, pooled: bool, direction: int
) -> Floats:
    tuning, share = cells.tuning, _checked_efficiency(cells, efficiency, pooled)
    start = valid.finite("pedestal", pedestal)[..., None]
    end = np.asarray(tuning._level_range(start)[direction > 0])
    base = cells._mean_at(tuning._x_of("pedestal", pedestal))
    room = np.maximum(direction * (end - start), 0)

    def enough(fraction: ArrayLike) -> Floats:
        # Unpooled, each neuron is asked about a stimulus of its own.
        with hushed():
            x = tuning._x_of("target", start + direction * room * np.asarray(fraction))
        squared = share * _squared_d_prime(cells, base, tuning._mean_of_each(x))
        return np.asarray((squared.sum(axis=-1, keepdims=True) if pooled else squared) >= 1)

    # d' can rise and fall again, so scan for its first crossing before bisecting.
    first = np.zeros(enough(0).shape, dtype=int)
    for index in range(1, _SCAN.size):
        first[np.logical_and(enough(_SCAN[index]), first == 0)] = index
        if first.all():
            break
    low, high = _SCAN[np.maximum(first - 1, 0)], _SCAN[first]
    for _ in range(40):
        middle = (low + high) / 2
        reached = enough(middle)
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    steps = np.where(first > 0, room * high, np.inf)
    return steps[..., 0][()] if pooled else steps
