"""Telling a faint target from a blank (May & Solomon 2015b)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chndtr, logsumexp

from .. import _validation as valid
from .._validation import Floats
from ..population import Population
from ..tuning import _is_naka_rushton

__all__ = ["WeibullParameters", "detection_probability", "predicted_weibull", "quick_threshold"]


class WeibullParameters(NamedTuple):
    """The arguments of `weibull` that a model predicts."""

    alpha: float
    beta: float
    lapse: float


def detection_probability(cells: Population, contrast: ArrayLike) -> Floats:
    r"""Return the ideal observer's exact 2AFC proportion correct, for a linear `contrast`.

    If a blank screen evokes no spikes, then for any spiking process

    .. math:: P = 1 - \tfrac12 P(\text{no spikes})

    If it does, there is an exact answer for `Poisson` neurons whose means all rise by the same
    factor, as identical neurons' do. The larger total then wins: a Skellam probability, with ties
    halved.

    Raises
    ------
    ValueError
        In every other case; use `simulate_detection`.

    Examples
    --------
    >>> from neurolib import NakaRushton, Poisson
    >>> cell = Population(NakaRushton(r_max=2, c_half=0.1, q=2), Poisson())
    >>> detection_probability(cell, [0, 0.1]).round(3)
    array([0.5  , 0.816])
    """
    target = cells._mean_at(cells.tuning._x_of_contrast(contrast))
    blank = cells._mean_at(-np.inf)
    if not blank.any():
        if cells.noise.log_silence(blank) < -1e-12:
            raise ValueError(
                f"{cells.noise!r} fires at a mean of 0. Use simulate_detection instead"
            )
        cells.noise._doubt_means(target)
        return 1 - np.exp(cells.noise.log_silence(target)) / 2
    blank_total, target_total = blank.sum(), target.sum(axis=-1)
    in_proportion = blank * (target_total / blank_total)[..., None]
    if not (cells.noise.is_poisson and np.allclose(target, in_proportion, rtol=1e-12, atol=0)):
        raise ValueError(
            "cells with r0 > 0 have an exact detection probability only if they are Poisson and "
            f"rise in proportion; got {cells!r}. Use simulate_detection(cells, contrast) instead"
        )
    # P(A > B) for Poisson A and B is a noncentral chi-squared probability.
    wins = chndtr(2 * target_total, 2, 2 * blank_total)
    losses = chndtr(2 * blank_total, 2, 2 * target_total)
    return np.asarray((1 + wins - losses) / 2)[()]


def predicted_weibull(cells: Population) -> WeibullParameters:
    r"""Return the Weibull function that detection approaches as spikes become plentiful.

    .. math:: \alpha = \Big( \sum_j \frac{a_j r_{\max,j}}{c_{1/2,j}^q} \Big)^{-1/q}, \qquad
              \beta = q, \qquad \lambda = \tfrac12 \exp\Big( -\sum_j a_j r_{\max,j} \Big)

    where a neuron is silent with probability :math:`e^{-ar}`: :math:`a` is 1 for `Poisson`,
    :math:`1 - 1/e` for `Tolhurst` and :math:`1/\sqrt F` for `ConsulJain` (May & Solomon 2015b,
    Eqs. 30, 34, 36 and 37). The neurons must be `NakaRushton`, with ``r0 = 0`` and one ``q``.

    Examples
    --------
    >>> from neurolib import NakaRushton, Poisson
    >>> cells = Population(NakaRushton(r_max=[10] * 10, c_half=0.1, q=2), Poisson())
    >>> round(predicted_weibull(cells).alpha, 4)
    0.01
    """
    tuning, noise = cells.tuning, cells.noise
    if not _is_naka_rushton(tuning) or tuning.r0.any() or np.ptp(tuning.q):
        raise ValueError(f"cells must be NakaRushton neurons with r0=0 and one q; got {tuning!r}")
    r_max = np.broadcast_to(tuning.r_max, cells.n_neurons)
    log_silence = noise.log_silence(r_max)
    # The Weibull form needs the log chance of silence to be in proportion to the mean.
    if not -np.inf < log_silence < 0 or not np.isclose(
        noise.log_silence(r_max / 2), log_silence / 2, rtol=1e-9, atol=0
    ):
        raise ValueError(
            "cells must fire, with Poisson, Tolhurst or ConsulJain spiking, for detection to "
            f"follow a Weibull function; got {cells!r}. See detection_probability"
        )
    q = float(tuning.q.flat[0])
    rate = -noise.logpmf(0, r_max)
    alpha = quick_threshold(
        np.broadcast_to(tuning.c_half, rate.shape)[rate > 0] * rate[rate > 0] ** (-1 / q), q
    )
    return WeibullParameters(float(alpha), q, float(np.exp(log_silence) / 2))


def quick_threshold(alpha: ArrayLike, beta: float) -> Floats:
    r"""Return the threshold of independent Weibull detectors (last axis) used together.

    .. math:: \alpha = \Big( \sum_j \alpha_j^{-\beta} \Big)^{-1/\beta}

    This is Quick's rule (May & Solomon 2015b, Eq. 38).

    Examples
    --------
    >>> print(quick_threshold([0.02] * 8, beta=3).round(4))
    0.01
    """
    log_alpha = np.log(np.atleast_1d(valid.positive("alpha", alpha)))
    beta = valid.scalar("beta", valid.positive("beta", beta))
    return np.asarray(np.exp(-logsumexp(-beta * log_alpha, axis=-1) / beta))[()]
