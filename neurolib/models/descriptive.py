"""Geisler and Albrecht's (1997) descriptive functions, their Table 1.

Each is a selectivity with a peak of 1, times ``r_max``, plus ``r0``. The one for contrast is
`NakaRushton`. The others take ``x`` in the dimension's own linear units.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._validation import Floats
from ..axis import Axis, _as_axis
from ..tuning import Tuning

__all__ = [
    "DirectionTuning",
    "FrequencyTuning",
    "MotionTuning",
    "OrientationTuning",
    "PositionTuning",
]


def _bell(offset: Floats, half_width: Floats) -> Floats:
    return np.exp2(-((offset / half_width) ** 2))


def _bell_slope(offset: Floats, half_width: Floats) -> Floats:
    return np.asarray(-2 * np.log(2) * offset / half_width**2 * _bell(offset, half_width))


class _Descriptive(Tuning):
    _elementwise = True
    r_max: Floats
    r0: Floats

    def _describe(self, r_max: ArrayLike, r0: ArrayLike, **shape: Floats) -> None:
        self._set_parameters(
            r_max=valid.at_least("r_max", r_max, 0), **shape, r0=valid.at_least("r0", r0, 0)
        )
        for name in {"preferred", "null"} & set(shape):
            self.axis._doubt_degrees(name, shape[name])

    def _stimulus(self, x: ArrayLike) -> Floats:
        return valid.finite("x", x)


class FrequencyTuning(_Descriptive):
    r"""Tuning to spatial or temporal frequency: a Gaussian with a different width on each side.

    .. math:: r = r_{\max} \, 2^{-[(x - \text{peak}) / \text{width}]^2} + r_0

    Parameters
    ----------
    peak
        The preferred frequency, in the linear units of ``x``: cycles per degree, or hertz.
    low_width, high_width
        The half-widths at half height below and above the peak, in the same units.

    Examples
    --------
    >>> FrequencyTuning(r_max=8, peak=4, low_width=2, high_width=3).mean([2, 4, 7]).ravel()
    array([4., 8., 4.])
    """

    _axis = Axis("frequency", "cycles per degree, or hertz", low=0)
    peak: Floats
    low_width: Floats
    high_width: Floats

    def __init__(
        self,
        r_max: ArrayLike,
        peak: ArrayLike,
        low_width: ArrayLike,
        high_width: ArrayLike,
        r0: ArrayLike = 0,
    ) -> None:
        self._describe(
            r_max,
            r0,
            peak=valid.positive("peak", peak),
            low_width=valid.positive("low_width", low_width),
            high_width=valid.positive("high_width", high_width),
        )

    @classmethod
    def from_octaves(
        cls,
        r_max: ArrayLike,
        peak: ArrayLike,
        low_octaves: ArrayLike,
        high_octaves: ArrayLike,
        r0: ArrayLike = 0,
    ) -> Self:
        """Make the tuning from half-widths in octaves, as the paper's Table 2 gives them."""
        centre = valid.positive("peak", peak)
        low = centre * (1 - np.exp2(-valid.positive("low_octaves", low_octaves)))
        high = centre * (np.exp2(valid.positive("high_octaves", high_octaves)) - 1)
        return cls(r_max, centre, low, high, r0)

    def _stimulus(self, x: ArrayLike) -> Floats:
        return valid.at_least("x", x, 0)

    def _level_range(self, pedestal: Floats) -> tuple[ArrayLike, ArrayLike]:
        return 0.0, np.max(self.peak + 7 * self.high_width)

    def _width(self, x: Floats) -> Floats:
        return np.where(x < self.peak, self.low_width, self.high_width)

    def _mean(self, x: Floats) -> Floats:
        return self.r_max * _bell(x - self.peak, self._width(x)) + self.r0

    def _slope(self, x: Floats) -> Floats:
        return self.r_max * _bell_slope(x - self.peak, self._width(x))


class OrientationTuning(_Descriptive):
    r"""Tuning to orientation in degrees: a Gaussian that repeats every 180 degrees.

    .. math:: r = r_{\max} \, 2^{-[(x - \text{preferred}) / \text{half width}]^2} + r_0

    Examples
    --------
    >>> OrientationTuning(r_max=8, preferred=170, half_width=20).mean([170, 10]).ravel()
    array([8., 4.])
    """

    _axis = _as_axis("orientation")
    preferred: Floats
    half_width: Floats

    def __init__(
        self, r_max: ArrayLike, preferred: ArrayLike, half_width: ArrayLike, r0: ArrayLike = 0
    ) -> None:
        self._describe(
            r_max,
            r0,
            preferred=valid.finite("preferred", preferred),
            half_width=valid.positive("half_width", half_width),
        )

    def _offset(self, x: Floats) -> Floats:
        return (x - self.preferred + 90) % 180 - 90

    def _mean(self, x: Floats) -> Floats:
        return self.r_max * _bell(self._offset(x), self.half_width) + self.r0

    def _slope(self, x: Floats) -> Floats:
        return self.r_max * _bell_slope(self._offset(x), self.half_width)


class PositionTuning(_Descriptive):
    r"""Tuning to the position of a flickering grating, in degrees of spatial phase.

    .. math:: r = r_{\max} [\text{depth} \, |\sin(x - \text{null})|^q + 1 - \text{depth}] + r_0

    Parameters
    ----------
    null
        The phase that gives the least response, in degrees.
    q
        The exponent.
    depth
        The share of the response lost at the null: near 1 for simple cells, near 0 for complex.

    Examples
    --------
    >>> PositionTuning(r_max=8, null=0, q=2).mean([0, 45, 90, 270]).ravel()
    array([0., 4., 8., 8.])
    """

    _axis = _as_axis("position")
    null: Floats
    q: Floats
    depth: Floats

    def __init__(
        self,
        r_max: ArrayLike,
        null: ArrayLike,
        q: ArrayLike,
        depth: ArrayLike = 1,
        r0: ArrayLike = 0,
    ) -> None:
        self._describe(
            r_max,
            r0,
            null=valid.finite("null", null),
            q=valid.positive("q", q),
            depth=valid.proportion("depth", depth),
        )

    def _level_range(self, pedestal: Floats) -> tuple[ArrayLike, ArrayLike]:
        # The response repeats in half a cycle, but the grating itself can move further than that.
        return pedestal - 180, pedestal + 180

    def _phase(self, x: Floats) -> Floats:
        return np.radians((x - self.null) % 180)  # where the sine is its own absolute value

    def _mean(self, x: Floats) -> Floats:
        selectivity = self.depth * np.sin(self._phase(x)) ** self.q + (1 - self.depth)
        return self.r_max * selectivity + self.r0

    def _slope(self, x: Floats) -> Floats:
        sine, cosine = np.sin(self._phase(x)), np.cos(self._phase(x))
        # The null is a minimum, and for q <= 1 a cusp, so its slope is taken to be 0.
        change = self.q * sine**self.q * cosine / np.where(sine > 0, sine, 1)
        return np.radians(self.r_max * self.depth * change)


class DirectionTuning(_Descriptive):
    """Tuning to direction of motion: ``x`` is 1 for the preferred direction, -1 for the opposite.

    There is nothing between the two, so there is no slope and no increment threshold.

    Parameters
    ----------
    opposite
        The response to the opposite direction, as a share of that to the preferred one.

    Examples
    --------
    >>> DirectionTuning(r_max=8, opposite=0.25).mean([1, -1]).ravel()
    array([8., 2.])
    """

    _axis = Axis("direction", low=-1, high=1)
    opposite: Floats

    def __init__(self, r_max: ArrayLike, opposite: ArrayLike, r0: ArrayLike = 0) -> None:
        self._describe(r_max, r0, opposite=valid.proportion("opposite", opposite))

    def _stimulus(self, x: ArrayLike) -> Floats:
        direction = valid.floats("x", x)
        valid.require("x", direction, np.abs(direction) == 1, "1 (preferred) or -1 (opposite)")
        return direction

    def _level_range(self, pedestal: Floats) -> tuple[ArrayLike, ArrayLike]:
        raise ValueError("direction has only two values, so it has no threshold: use d_prime")

    def _mean(self, x: Floats) -> Floats:
        return self.r_max * np.where(x > 0, 1, self.opposite) + self.r0

    def _slope(self, x: Floats) -> Floats:
        raise ValueError("direction has only two values, so it has no slope: use d_prime")


class MotionTuning(_Descriptive):
    r"""Tuning to direction of motion in degrees: a Gaussian lobe, and a smaller one opposite.

    With :math:`d` the angle from the preferred direction, and
    :math:`b(d) = 2^{-(d / \text{half width})^2}`,

    .. math:: r = r_{\max} \frac{b(d) + \text{opposite} \cdot b(180 - d)}
                                {1 + \text{opposite} \cdot b(180)} + r_0

    This joins the paper's functions for orientation and direction, and is not itself in Table 1.

    Examples
    --------
    >>> cell = MotionTuning(r_max=8, preferred=350, half_width=20, opposite=0.25)
    >>> cell.mean([350, 10, 170]).ravel()
    array([8., 4., 2.])
    """

    _axis = _as_axis("direction")
    preferred: Floats
    half_width: Floats
    opposite: Floats

    def __init__(
        self,
        r_max: ArrayLike,
        preferred: ArrayLike,
        half_width: ArrayLike,
        opposite: ArrayLike,
        r0: ArrayLike = 0,
    ) -> None:
        self._describe(
            r_max,
            r0,
            preferred=valid.finite("preferred", preferred),
            half_width=valid.positive("half_width", half_width),
            opposite=valid.proportion("opposite", opposite),
        )

    def _lobes(self, shape: Callable[[Floats, Floats], Floats], x: Floats) -> Floats:
        near, far = ((x - self.preferred + turn) % 360 - 180 for turn in (180, 0))
        both = shape(near, self.half_width) + self.opposite * shape(far, self.half_width)
        return self.r_max * both / (1 + self.opposite * _bell(np.array(180.0), self.half_width))

    def _mean(self, x: Floats) -> Floats:
        return self._lobes(_bell, x) + self.r0

    def _slope(self, x: Floats) -> Floats:
        return self._lobes(_bell_slope, x)
