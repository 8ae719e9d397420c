"""Tuning to a stimulus that goes round a circle, such as the direction of motion."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._validation import Floats
from ..axis import _as_axis
from ..tuning import Tuning

__all__ = ["VonMises"]


class VonMises(Tuning):
    r"""Bell-shaped tuning that repeats every 360° (Jazayeri & Movshon 2006, supplement).

    .. math:: r = r_{\max} \exp\{\kappa [\cos(x - \text{preferred}) - 1]\} + r_0

    The stimulus ``x`` is in degrees, so slopes are in spikes per degree.

    Parameters
    ----------
    r_max
        The most that the stimulus can add to the mean count, in spikes.
    preferred
        The preferred direction, in degrees.
    kappa
        The concentration. The full width at half height is :math:`2 \arccos(1 - \ln 2/\kappa)`,
        which is 79° for a concentration of 3.
    r0
        A mean count added at every direction, in spikes.

    Examples
    --------
    >>> VonMises(r_max=15, preferred=[0, 90, 350], kappa=3).mean(x=0).round(2)
    array([15.  ,  0.75, 14.33])
    """

    _axis, _elementwise = _as_axis("direction"), True
    r_max: Floats
    preferred: Floats
    kappa: Floats
    r0: Floats

    def __init__(
        self, r_max: ArrayLike, preferred: ArrayLike, kappa: ArrayLike, r0: ArrayLike = 0
    ) -> None:
        self._set_parameters(
            r_max=valid.at_least("r_max", r_max, 0),
            preferred=valid.finite("preferred", preferred),
            kappa=valid.positive("kappa", kappa),
            r0=valid.at_least("r0", r0, 0),
        )
        self.axis._doubt_degrees("preferred", self.preferred)

    def _driven(self, x: Floats) -> Floats:
        cosine = np.cos(np.radians(x - self.preferred))
        return np.asarray(self.r_max * np.exp(self.kappa * (cosine - 1)))

    def _mean(self, x: Floats) -> Floats:
        return self._driven(x) + self.r0

    def _slope(self, x: Floats) -> Floats:
        per_radian = -self.kappa * np.sin(np.radians(x - self.preferred)) * self._driven(x)
        return np.asarray(per_radian * np.pi / 180)
