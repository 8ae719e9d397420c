"""The Weibull psychometric function."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _validation as valid
from ._validation import Floats

__all__ = ["check_asymptotes", "weibull"]


def weibull(
    levels: ArrayLike,
    alpha: ArrayLike,
    beta: ArrayLike,
    guess: ArrayLike = 0.5,
    lapse: ArrayLike = 0.0,
) -> Floats:
    r"""Return the proportion correct at each level (May & Solomon 2015b, Eq. 32).

    .. math:: P = (1 - \lambda) - (1 - \lambda - \text{guess}) \exp[-(c/\alpha)^\beta]

    Parameters
    ----------
    levels
        Stimulus strengths in linear units, such as contrast.
    alpha
        The threshold, in the same units.
    beta
        The slope.
    guess
        The proportion correct at level 0.
    lapse
        The proportion wrong at the highest levels.

    Examples
    --------
    >>> weibull([0, 0.01, 1], alpha=0.01, beta=3).round(3)
    array([0.5  , 0.816, 1.   ])
    """
    floor, shortfall = check_asymptotes(guess, lapse)
    valid.together(levels=levels, alpha=alpha, beta=beta, guess=floor, lapse=shortfall)
    ratio = valid.at_least("levels", levels, 0) / valid.positive("alpha", alpha)
    with np.errstate(over="ignore"):
        seen = -np.expm1(-(ratio ** valid.positive("beta", beta)))
    return floor + (1 - floor - shortfall) * seen


def check_asymptotes(guess: ArrayLike, lapse: ArrayLike) -> tuple[Floats, Floats]:
    floor, shortfall = valid.at_least("guess", guess, 0), valid.at_least("lapse", lapse, 0)
    valid.together(guess=floor, lapse=shortfall)
    valid.require("guess", floor, floor < 1, "below 1")
    valid.require("lapse", shortfall, floor + shortfall < 1, "below 1 - guess")
    return floor, shortfall
