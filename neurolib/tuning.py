"""Tuning curves: the mean spike count of each neuron as a function of the stimulus."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TypeGuard

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from . import _validation as valid
from ._immutable import Model
from ._validation import Floats
from ._warnings import DataWarning, warn
from .axis import Axis, _as_axis

__all__ = ["LN10", "Gaussian", "NakaRushton", "Thresholded", "Tuning", "q_from_octaves"]

LN10 = float(np.log(10))
_CONTRAST, _PLAIN = _as_axis("contrast"), Axis()


class Tuning(Model, ABC):
    """The tuning curves of one or more neurons.

    Each parameter is one number shared by all the neurons, or a sequence with one entry per
    neuron. The simplest way to add a form is `CustomTuning`. For one with named parameters,
    subclass this: state its ``axis`` as for `CustomTuning`, store the parameters with
    ``_set_parameters``, and write ``_mean`` for an ``x`` whose last axis has length 1. On the
    contrast axis, ``x`` is log10 contrast. ``_slope`` is numerical unless you write it too.

    Examples
    --------
    >>> class PowerLaw(Tuning):
    ...     axis = "contrast"
    ...
    ...     def __init__(self, r_max, q):
    ...         self._set_parameters(r_max=r_max, q=q)
    ...
    ...     def _mean(self, x):
    ...         return self.r_max * (10**x) ** self.q
    >>> PowerLaw(r_max=100, q=[1, 2]).mean(x=-1)
    array([10.,  1.])
    """

    _n_neurons: int
    _axis = _PLAIN
    #: Whether ``_mean`` can also be given a stimulus for each neuron.
    _elementwise = False

    def __init_subclass__(cls) -> None:
        if isinstance(stated := vars(cls).get("axis"), str | Axis):
            cls._axis = _as_axis(stated)
            delattr(cls, "axis")
        cls._forget_formulas(Tuning, "_mean", ["_slope", "_elementwise"])

    def _set_parameters(self, **parameters: ArrayLike) -> None:
        values = {name: valid.floats(name, value) for name, value in parameters.items()}
        earlier = {"the other parameters": np.empty(vars(self).get("_n_neurons", 1))}
        self._set(**values, _n_neurons=valid.per_neuron(**values, **earlier))

    @property
    def n_neurons(self) -> int:
        """The number of neurons, :math:`K`."""
        if "_n_neurons" in vars(self):
            return self._n_neurons
        return np.size(self._mean(self._typical()[:1, None]))

    @property
    def axis(self) -> Axis:
        """The `Axis` along which the neurons are tuned."""
        return self._axis

    def mean(self, x: ArrayLike) -> Floats:
        """Return the mean spike count :math:`r(x)`, with shape ``(*x.shape, n_neurons)``."""
        self._doubt_units("x", x)
        return self._for_each_neuron(self._mean(self._stimulus(x)[..., None]))

    def slope(self, x: ArrayLike) -> Floats:
        """Return :math:`r'(x)` in spikes per unit of `x`, with shape ``(*x.shape, n_neurons)``."""
        self._doubt_units("x", x)
        return self._for_each_neuron(self._slope(self._stimulus(x)[..., None]))

    def _stimulus(self, x: ArrayLike) -> Floats:
        if self.axis.period or (self.axis.low > -np.inf and not self.axis.log):
            return valid.finite("x", x)
        return valid.log_stimulus("x", x)

    def _typical(self) -> Floats:
        """Return a few values of `x` that lie on the axis, at which to try a reader's function."""
        axis = self.axis
        low = axis.low if np.isfinite(axis.low) else min(axis.high - 1, 0)
        span = axis.period or (axis.high - low if np.isfinite(axis.high) else 1)
        return axis._x_of("x", low + span * np.array([0.03, 0.11, 0.29, 0.47, 0.61, 0.83, 0.97]))

    def _x_of(self, name: str, level: ArrayLike) -> Floats:
        """Convert a pedestal or target to `x`. The two differ only on a log axis."""
        x = self._stimulus(self.axis._x_of(name, level))
        if self.axis == _CONTRAST:
            valid.doubt_percent(name, 10**x)
        return x

    def _x_of_contrast(self, contrast: ArrayLike) -> Floats:
        """Convert the linear contrasts of a detection task to `x`."""
        if self.axis == _PLAIN:
            self._doubt_unstated_axis()
        elif self.axis != _CONTRAST:
            raise ValueError(
                f"cells must be tuned to contrast to detect it; these are tuned to {self.axis.name}"
            )
        levels = valid.doubt_percent("contrast", valid.at_least("contrast", contrast, 0))
        return _CONTRAST._x_of("contrast", levels)

    def _doubt_unstated_axis(self) -> None:
        warn(
            f"{type(self).__name__} states no axis, so its x is taken to be log10 contrast here, "
            "but the level itself in d_prime and the thresholds. Give the class axis = 'contrast'",
            DataWarning,
        )

    def _doubt_units(self, name: str, x: ArrayLike) -> bool:
        """Warn if a caller's `x` seems to be in the wrong units, and return whether it does."""
        values = valid.floats(name, x)
        if self.axis != _CONTRAST:
            return self.axis._doubt_degrees(name, values)
        values = values[values > -np.inf]
        highest = values.max(initial=0)
        # A grid may run on past full contrast, but not lie mostly beyond it.
        beyond = highest > 1e-9 and (values.min() >= 0 or np.median(values) > 0)
        if beyond and not self._reaches(highest):
            warn(
                f"{name} is in log10 contrast, so its {highest:g} means a contrast above 1. "
                "If these are contrasts, pass np.log10 of them as proportions",
                DataWarning,
            )
            return True
        return False

    def _reaches(self, x: float) -> bool:
        """Are the neurons placed so far beyond full contrast that this `x` may be meant?"""
        return False

    def _level_range(self, pedestal: Floats) -> tuple[ArrayLike, ArrayLike]:
        """Return the lowest and highest levels worth searching for a threshold."""
        axis = self.axis
        if axis.period:
            return pedestal - axis.period / 2, pedestal + axis.period / 2
        if not np.isfinite([axis.low, axis.high]).all():
            raise ValueError(
                f"cells must have tuning with a known range of stimuli; got {self!r}. "
                "Give it an axis such as 'contrast', or Axis('speed', low=0, high=64)"
            )
        allowed = "a proportion, at most 1" if axis == _CONTRAST else f"at most {axis.high:g}"
        valid.require("pedestal", pedestal, pedestal <= axis.high, allowed)
        return axis.low, axis.high

    def _for_each_neuron(self, values: Floats) -> Floats:
        # A slope does not involve r0, so it lacks the neuron axis when only r0 varies.
        return values + np.zeros(self.n_neurons)

    def _mean_of_each(self, x: Floats) -> Floats:
        """Return each neuron's mean at a stimulus of its own, or at one that they share."""
        if self._elementwise or x.shape[-1] == 1:
            return self._for_each_neuron(self._mean(x))
        every = self._for_each_neuron(self._mean(x[..., None]))
        return np.broadcast_to(every, (*x.shape, x.shape[-1])).diagonal(0, -2, -1)

    @abstractmethod
    def _mean(self, x: Floats) -> Floats: ...

    def _slope(self, x: Floats) -> Floats:
        axis, shown = self.axis, np.isfinite(x)
        x = np.where(shown, x, self._typical()[0])
        step = 1e-6 * np.maximum(np.ptp(self._typical()), np.abs(x))
        below, above = x - step, x + step
        if not axis.log:  # the function may mean nothing beyond the axis's ends
            below, above = (
                np.where(below < axis.low, x, below),
                np.where(above > axis.high, x, above),
            )
        return np.where(shown, (self._mean(above) - self._mean(below)) / (above - below), 0.0)


class NakaRushton(Tuning):
    r"""Sigmoid tuning to contrast (May & Solomon 2015b, Eqs. 1 and 2).

    .. math:: r = r_{\max} \frac{c^q}{c_{1/2}^q + c^q} + r_0, \qquad c = 10^x

    Parameters
    ----------
    r_max
        The most that the stimulus can add to the mean count, in spikes.
    c_half
        The semi-saturation contrast, as a linear proportion.
    q
        The exponent.
    r0
        The mean count for a blank screen, in spikes.

    Examples
    --------
    >>> NakaRushton(r_max=10, c_half=[0.1, 0.3], q=2).mean(x=-1)
    array([5., 1.])
    """

    _axis, _elementwise = _CONTRAST, True
    r_max: Floats
    c_half: Floats
    q: Floats
    r0: Floats

    def __init__(
        self, r_max: ArrayLike, c_half: ArrayLike, q: ArrayLike, r0: ArrayLike = 0
    ) -> None:
        self._set_parameters(
            r_max=valid.at_least("r_max", r_max, 0),
            c_half=valid.half_contrast("c_half", c_half),
            q=valid.positive("q", q),
            r0=valid.at_least("r0", r0, 0),
        )

    @property
    def z(self) -> Floats:
        """The log10 semi-saturation contrast."""
        return np.log10(self.c_half)

    def _reaches(self, x: float) -> bool:
        return bool(np.median(self.c_half) >= 1 and x <= np.max(self.z) + 1)

    def _mean(self, x: Floats) -> Floats:
        return np.asarray(self.r_max * expit(self.q * LN10 * (x - self.z)) + self.r0)

    def _slope(self, x: Floats) -> Floats:
        drive = self.q * LN10 * (x - self.z)
        return np.asarray(self.r_max * self.q * LN10 * expit(drive) * expit(-drive))


def _is_naka_rushton(tuning: Tuning) -> TypeGuard[NakaRushton]:
    return type(tuning)._mean is NakaRushton._mean


class Gaussian(Tuning):
    r"""Bell-shaped tuning (May & Solomon 2015a).

    .. math:: r = r_{\max} \exp[-q^2 (x - z)^2] + r_0

    Parameters
    ----------
    r_max
        The most that the stimulus can add to the mean count, in spikes.
    z
        The preferred stimulus, in the units of ``x``.
    q
        The sharpness; `q_from_octaves` finds it from a bandwidth.
    r0
        The mean count far from the preferred stimulus, in spikes.

    Examples
    --------
    >>> Gaussian(r_max=4, z=0.5, q=3.7, r0=0.12).mean(x=0.5)
    array([4.12])
    """

    _elementwise = True
    r_max: Floats
    z: Floats
    q: Floats
    r0: Floats

    def __init__(self, r_max: ArrayLike, z: ArrayLike, q: ArrayLike, r0: ArrayLike = 0) -> None:
        self._set_parameters(
            r_max=valid.at_least("r_max", r_max, 0),
            z=valid.finite("z", z),
            q=valid.positive("q", q),
            r0=valid.at_least("r0", r0, 0),
        )

    def _doubt_unstated_axis(self) -> None:
        """The source paper puts these bells on any axis, log contrast among them."""

    def _level_range(self, pedestal: Floats) -> tuple[ArrayLike, ArrayLike]:
        return np.min(self.z - 6 / self.q), np.max(self.z + 6 / self.q)

    def _mean(self, x: Floats) -> Floats:
        return self.r_max * np.exp(-((self.q * (x - self.z)) ** 2)) + self.r0

    def _slope(self, x: Floats) -> Floats:
        # The bell is exactly 0 beyond 40, and the clip keeps a blank screen from giving inf * 0.
        distance = np.clip(self.q * (x - self.z), -40, 40)
        return -2 * self.r_max * self.q * distance * np.exp(-(distance**2))


class Thresholded(Tuning):
    r"""Another tuning curve, lowered by `threshold` spikes and cut off at zero.

    .. math:: r = \max(r_{\text{tuning}} - r_{\text{cut}}, 0)

    Examples
    --------
    >>> Thresholded(NakaRushton(r_max=10, c_half=[0.1, 0.3], q=2), threshold=2).mean(x=-1)
    array([3., 0.])
    """

    tuning: Tuning
    threshold: Floats

    def __init__(self, tuning: Tuning, threshold: ArrayLike) -> None:
        if not isinstance(tuning, Tuning):
            raise ValueError(f"tuning must be a Tuning, such as NakaRushton(...); got {tuning!r}")
        threshold = valid.at_least("threshold", threshold, 0)
        n_neurons = valid.per_neuron(tuning=np.empty(tuning.n_neurons), threshold=threshold)
        self._set(tuning=tuning, threshold=threshold, _n_neurons=n_neurons)

    @property
    def axis(self) -> Axis:
        return self.tuning.axis

    def _stimulus(self, x: ArrayLike) -> Floats:
        return self.tuning._stimulus(x)

    def _doubt_units(self, name: str, x: ArrayLike) -> bool:
        return self.tuning._doubt_units(name, x)

    def _level_range(self, pedestal: Floats) -> tuple[ArrayLike, ArrayLike]:
        return self.tuning._level_range(pedestal)

    def _doubt_unstated_axis(self) -> None:
        self.tuning._doubt_unstated_axis()

    def _mean_of_each(self, x: Floats) -> Floats:
        return np.maximum(self.tuning._mean_of_each(x) - self.threshold, 0)

    def _mean(self, x: Floats) -> Floats:
        return np.maximum(self.tuning._mean(x) - self.threshold, 0)

    def _slope(self, x: Floats) -> Floats:
        return np.where(self.tuning._mean(x) > self.threshold, self.tuning._slope(x), 0.0)


def q_from_octaves(bandwidth: ArrayLike) -> Floats:
    r"""Return the `Gaussian` sharpness for a full width at half height, on a log10 axis.

    .. math:: q = 2 \sqrt{\ln 2} \, \log_2(10) / \omega

    Examples
    --------
    >>> print(q_from_octaves(1.5).round(3))
    3.688
    """
    octaves = valid.positive("bandwidth", bandwidth)
    q: Floats = 2 * np.sqrt(np.log(2)) * np.log2(10) / octaves
    return q
