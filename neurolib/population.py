"""Populations: tuning curves joined to a spiking process."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _validation as valid
from ._immutable import Model
from ._validation import Floats, Numbers, Seed
from ._warnings import hushed
from .noise import Noise, Poisson
from .tuning import Tuning

__all__ = ["Population", "gain_per_trial"]


class Population(Model):
    """Neurons that respond together to one stimulus.

    Parameters
    ----------
    tuning
        The mean count of each neuron, such as ``NakaRushton(...)``.
    noise
        How counts scatter about those means, such as ``Poisson()``.

    Examples
    --------
    >>> from neurolib import NakaRushton
    >>> cells = Population(NakaRushton(r_max=10, c_half=[0.03, 0.1, 0.3], q=2), Poisson())
    >>> cells.sample(x=-1, trials=1000, rng=0).shape
    (1000, 3)
    >>> cells.replace(q=3).tuning
    NakaRushton(r_max=10, c_half=[0.03, 0.1, 0.3], q=3, r0=0)
    """

    tuning: Tuning
    noise: Noise
    #: For fitted neurons, the faintest contrast above 0 at which they were recorded.
    _origin_faintest = 0.0

    def __init__(self, tuning: Tuning, noise: Noise) -> None:
        if not isinstance(tuning, Tuning):
            raise ValueError(f"tuning must be a Tuning, such as NakaRushton(...); got {tuning!r}")
        if not isinstance(noise, Noise):
            raise ValueError(f"noise must be a Noise, such as Poisson(); got {noise!r}")
        described = np.size(noise.variance(0.0))
        if described not in (1, tuning.n_neurons):
            raise ValueError(
                f"noise must describe all {tuning.n_neurons} neurons or each one; "
                f"got parameters for {described}"
            )
        self._set(tuning=tuning, noise=noise)

    @property
    def n_neurons(self) -> int:
        """The number of neurons, :math:`K`."""
        return self.tuning.n_neurons

    def mean(self, x: ArrayLike) -> Floats:
        """Return the mean counts, with shape ``(*x.shape, n_neurons)``."""
        return self.tuning.mean(x)

    def slope(self, x: ArrayLike) -> Floats:
        """Return the derivatives of the mean counts, with shape ``(*x.shape, n_neurons)``."""
        return self.tuning.slope(x)

    def variance(self, x: ArrayLike) -> Floats:
        """Return the variances of the counts, with shape ``(*x.shape, n_neurons)``."""
        return self.noise.variance(self.mean(x))

    def sample(
        self, x: ArrayLike, trials: int = 1, rng: Seed = None, *, gain: ArrayLike | None = None
    ) -> Numbers:
        """Draw counts with shape ``(trials, *x.shape, n_neurons)``.

        `Goris` neurons share one gain on each presentation. To know it, draw it with
        `Goris.sample_gain` and pass it as `gain`: one number, or one per trial.
        """
        return self._draw(self.mean(x), trials, rng, gain)

    def _mean_at(self, x: ArrayLike) -> Floats:
        """Return the means at stimuli whose units have been looked at already."""
        with hushed():
            return self.tuning.mean(x)

    def _draw(self, mean: Floats, trials: int, rng: Seed, gain: ArrayLike | None = None) -> Numbers:
        if gain is None:
            return self.noise.sample(mean, trials, rng)
        gains = gain_per_trial(self, gain, (valid.whole_number("trials", trials),))
        return np.asarray(Poisson().sample(np.multiply.outer(gains, mean), 1, rng)[0])


def gain_per_trial(cells: Population, gain: ArrayLike, trials: tuple[int, ...]) -> Floats:
    gains = cells.noise._known_gain(gain)
    if gains.ndim and gains.shape != trials:
        raise ValueError(
            f"gain must be one number, or one per trial with shape {trials}; "
            f"got shape {gains.shape}"
        )
    return np.broadcast_to(gains, trials)
