"""Discrimination by a population that tiles the stimulus axis (May & Solomon 2015a)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from .. import _validation as valid
from .._validation import Floats
from ..tuning import LN10

__all__ = [
    "gaussian_information",
    "naka_rushton_information",
    "required_precision",
    "spontaneous_attenuation",
    "weber_fraction",
]


def weber_fraction(precision: ArrayLike, p_correct: ArrayLike = 0.75) -> Floats:
    r"""Return the 2AFC increment threshold as a fraction of the pedestal.

    .. math:: W = 10^{\sqrt 2 \, \Phi^{-1}(P) / \sqrt\tau} - 1

    `precision` is that of the log10 stimulus. A precision of 0 gives ``inf``.

    Examples
    --------
    >>> print(weber_fraction(precision=400).round(3))
    0.116
    """
    tau = valid.floats("precision", precision)
    valid.require("precision", tau, tau >= 0, "at least 0")
    with np.errstate(divide="ignore", over="ignore"):
        return np.expm1(LN10 * _d_prime(p_correct) / np.sqrt(tau))


def required_precision(weber_fraction: ArrayLike, p_correct: ArrayLike = 0.75) -> Floats:
    """Return the precision that gives this Weber fraction: the inverse of `weber_fraction`.

    Examples
    --------
    >>> print(required_precision(0.1).round())
    531.0
    """
    step = np.log1p(valid.positive("weber_fraction", weber_fraction)) / LN10
    return (_d_prime(p_correct) / step) ** 2


def spontaneous_attenuation(ratio: ArrayLike) -> Floats:
    r"""Return the share of information that survives spontaneous firing.

    .. math:: Q(\rho) = 1 + 2\rho - 2\rho(1 + \rho) \ln(1 + 1/\rho), \qquad \rho = r_0 / r_{\max}

    Examples
    --------
    >>> spontaneous_attenuation([0, 0.03, 1]).round(3)
    array([1.   , 0.841, 0.227])
    """
    rho = valid.at_least("ratio", ratio, 0)
    low = np.clip(rho, 1e-300, 10)
    formula = 1 + 2 * low - 2 * low * (1 + low) * np.log1p(1 / low)
    # The formula cancels at large ratios, where its series in 1 / rho converges fast.
    inverse = -1 / np.maximum(rho, 10)
    series = -sum(2 * inverse**k / ((k + 1) * (k + 2)) for k in range(1, 16))
    return np.where(rho < 10, formula, series)[()]


def naka_rushton_information(
    r_max: ArrayLike,
    q: ArrayLike,
    density: ArrayLike,
    ratio: ArrayLike = 0,
    *,
    m: ArrayLike = 0,
) -> Floats:
    r"""Return the integral that stands in for :math:`\sum r'^2/r` over `NakaRushton` neurons.

    .. math:: I = \frac{\ln 10}{2} r_{\max} \, q \, h \, Q(\rho)
              \frac{\pi\gamma(1 + \gamma)}{\sin \pi\gamma}, \qquad \gamma = \frac{m}{q \ln 10}

    Divide by `Noise.nu` for the precision.

    Parameters
    ----------
    r_max, q, density
        Their values for neurons centred on the stimulus. `density` is neurons per log10 unit.
    ratio
        ``r0 / r_max``. The factor Q is exact only when `m` is 0.
    m
        The rate at which ``density * r_max`` grows along the axis, as :math:`e^{mz}`. With the
        default of 0 the last factor is 1, and the result is Weber's law.

    Examples
    --------
    >>> print(naka_rushton_information(r_max=4, q=3, density=25).round(1))
    345.4
    """
    scale = _tiling_scale(r_max, q, density, ratio)
    rate = valid.finite("m", m)
    gamma = rate / (valid.positive("q", q) * LN10)
    converges = (gamma > -2) & (gamma < 1)
    valid.require("m", rate, converges, "between -2 q ln 10 and q ln 10, or the integral diverges")
    # Two forms of one factor, each free of 0 / 0 on its side of -1/2.
    growth = np.where(gamma > -0.5, (1 + gamma) / np.sinc(gamma), -gamma / np.sinc(1 + gamma))
    return LN10 / 2 * scale * growth


def gaussian_information(
    r_max: ArrayLike, q: ArrayLike, density: ArrayLike, ratio: ArrayLike = 0
) -> Floats:
    r"""Return the integral that stands in for :math:`\sum r'^2/r` over `Gaussian` neurons.

    .. math:: I \approx 2 \sqrt\pi \, r_{\max} \, q \, h \, Q(\rho)

    It is exact when `ratio` is 0, and within 6% otherwise. The arguments are those of
    `naka_rushton_information`.

    Examples
    --------
    >>> print(gaussian_information(r_max=4, q=3.7, density=25).round(1))
    1311.6
    """
    return np.asarray(2 * np.sqrt(np.pi) * _tiling_scale(r_max, q, density, ratio))[()]


def _tiling_scale(r_max: ArrayLike, q: ArrayLike, density: ArrayLike, ratio: ArrayLike) -> Floats:
    spikes = valid.at_least("r_max", r_max, 0) * valid.positive("density", density)
    return spikes * valid.positive("q", q) * spontaneous_attenuation(ratio)


def _d_prime(p_correct: ArrayLike) -> Floats:
    return np.asarray(np.sqrt(2) * ndtri(valid.between("p_correct", p_correct, 0.5, 1)))
