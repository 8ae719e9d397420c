"""A ring of neurons whose gains are run through time. Nothing in it divides by a pool."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._immutable import Model
from .._validation import Floats

__all__ = ["GainCircuit"]

_PREFERRED, _TUNING_SD = np.arange(-90.0, 90, 5), 15
_FAST_SECONDS, _SLOW_SECONDS = 0.05, 10


def _tuning(orientation: Floats) -> Floats:
    offset = (_PREFERRED - orientation[..., None] + 90) % 180 - 90
    return np.asarray(np.exp(-0.5 * (offset / _TUNING_SD) ** 2))


def _pool(activity: Floats) -> Floats:
    """Sum over the ring, scaled so that a grating's total equals its best neuron's share."""
    return np.asarray(activity.sum(axis=-1, keepdims=True) / _tuning(np.zeros(())).sum())


def _run(
    loss: Callable[[Floats], Floats], shape: tuple[int, ...], seconds: float, recovery: float
) -> Floats:
    """Follow gains that start at 1, recover towards it, and are pushed down by `loss`."""
    from scipy.integrate import odeint  # here, so that `import neurolib` stays quick

    def change(gain: Floats, _: float) -> Floats:
        return (1 - gain - loss(gain.reshape(shape)).ravel()) / recovery

    times = [0, valid.scalar("seconds", valid.at_least("seconds", seconds, 0))]
    start = np.ones(shape).ravel()
    path, report = odeint(
        change, start, times, ml=0, mu=0, rtol=1e-9, atol=1e-18, mxstep=10_000, full_output=True
    )
    if seconds and report["message"] != "Integration successful.":
        raise ValueError(f"the drive or the time is too great to follow; got {seconds} seconds")
    return np.asarray(path[-1].reshape(shape))


def _drives(drive: ArrayLike) -> Floats:
    values = valid.at_least("drive", drive, 0)
    if values.shape[-1:] != _PREFERRED.shape or values.size == 0:
        raise ValueError(f"drive must end in an axis of 36 neurons; got shape {values.shape}")
    return values


class GainCircuit(Model):
    """Thirty-six neurons, 5° apart and tuned with an SD of 15°, whose output lowers their gain.

    The shared gain recovers with a time constant of 50 ms. For adaptation there is a second gain
    on each neuron's input, with a time constant of 10 s. Neurons lie along the last axis.

    Parameters
    ----------
    c_0, q
        The best neuron's drive is ``(contrast / c_0) ** q``.

    Examples
    --------
    >>> circuit = GainCircuit(c_0=0.1, q=2)
    >>> circuit.respond(circuit.drive([0.1, 0.3])).max(axis=-1).round(3)
    array([0.5, 0.9])
    """

    c_0: float
    q: float

    def __init__(self, c_0: float, q: float) -> None:
        self._set(c_0=valid.scalar("c_0", valid.half_contrast("c_0", c_0)))
        self._set(q=valid.scalar("q", valid.positive("q", q)))

    @property
    def preferred(self) -> Floats:
        """Each neuron's preferred orientation, in degrees from -90 to 85."""
        return _PREFERRED.copy()

    def drive(self, contrast: ArrayLike, orientation: ArrayLike = 0) -> Floats:
        """Return each neuron's input from a grating. Add two drives to superimpose a mask."""
        strength = (valid.proportion("contrast", contrast) / self.c_0) ** self.q
        valid.together(contrast=contrast, orientation=orientation)
        return np.asarray(strength[..., None] * _tuning(valid.finite("orientation", orientation)))

    def gain(self, drive: ArrayLike, seconds: float = 2) -> Floats:
        """Return the shared gain, `seconds` after each drive is switched on."""
        inputs = _drives(drive)
        shape = (*inputs.shape[:-1], 1)
        return _run(lambda gain: _pool(gain * inputs), shape, seconds, _FAST_SECONDS)[..., 0]

    def respond(self, drive: ArrayLike, seconds: float = 2) -> Floats:
        """Return each neuron's mean response at that time, in units of ``r_max``."""
        return np.asarray(self.gain(drive, seconds)[..., None] * _drives(drive))

    def adapt(
        self, drive: ArrayLike, weight: float, seconds: float = 300, *, selective: bool = False
    ) -> Floats:
        """Return the slow gains that an adapter leaves. Multiply a brief test's drive by them.

        Each is worn down by `weight` times what passes through it: the whole pool's drive, or if
        `selective` its own neuron's.
        """
        inputs = _drives(drive)
        wear = valid.scalar("weight", valid.at_least("weight", weight, 0))
        load = wear * (inputs if selective else _pool(inputs))
        return _run(lambda gain: gain * load, inputs.shape, seconds, _SLOW_SECONDS)
