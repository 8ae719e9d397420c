"""The interface that every spiking process offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from copy import copy
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._immutable import Model
from .._validation import Floats, Numbers, Seed

__all__ = [
    "LOG_ZERO",
    "LinearLikelihood",
    "Noise",
    "finite_log",
    "per_spike",
    "poisson_information",
]

# Stands in for ln 0 in matrix products, where 0 * -inf would be NaN.
LOG_ZERO = -1e200


class LinearLikelihood(NamedTuple):
    """A log likelihood of the form ``weights @ counts**power + offset``, up to a constant."""

    weights: Floats
    offset: Floats
    power: int = 1


class Noise(Model, ABC):
    """A random process that turns mean counts into counts.

    Public methods check their arguments, then call the method of the same name with a leading
    underscore, which is what a new process overrides. One that gives whole, independent counts
    needs only ``_logpmf``, ``_variance`` and ``_sample``. It stores its parameters, each one number
    or one per neuron, with ``_set_parameters``. ``_information`` is then found by summing over the
    counts, and ``nu`` from the variance, unless you write them.

    Examples
    --------
    >>> from scipy.stats import nbinom
    >>> class PrivateGain(Noise):
    ...     def __init__(self, shape):
    ...         self._set_parameters(shape=shape)
    ...
    ...     def _logpmf(self, n, mean):
    ...         return nbinom.logpmf(n, self.shape, self.shape / (self.shape + mean))
    ...
    ...     def _variance(self, mean):
    ...         return mean + mean**2 / self.shape
    ...
    ...     def _sample(self, mean, rng):
    ...         return rng.negative_binomial(self.shape, self.shape / (self.shape + mean))
    >>> print(PrivateGain(shape=10).information(mean=10, slope=20).round(3))
    20.0
    """

    #: Whether the neurons are independent of each other, given the stimulus.
    independent: ClassVar[bool] = True

    def __init_subclass__(cls) -> None:
        derived = ["nu", "is_poisson", "_information", "_log_silence", "_linear_likelihood"]
        cls._forget_formulas(Noise, "_logpmf", [*derived, "_parts", "_select", "_suited_to"])

    def _set_parameters(self, **parameters: ArrayLike) -> None:
        values = {name: valid.floats(name, value) for name, value in parameters.items()}
        valid.per_neuron(**values)
        self._set(**values)

    @property
    def nu(self) -> Floats:
        r"""The factor :math:`\nu` by which precision falls short of Poisson, at high counts."""
        fano, higher = (self.variance(mean) / mean for mean in (1e3, 1e4))
        if not (self.independent and np.allclose(fano, higher, rtol=0.01)):
            raise ValueError(
                f"{self!r} has no one factor nu, since its neurons are not independent with a "
                "variance in proportion to the mean. Use fisher_information"
            )
        return higher

    @property
    def is_poisson(self) -> bool:
        """Whether this process is, or with these parameters reduces to, `Poisson`."""
        return False

    def logpmf(self, n: ArrayLike, mean: ArrayLike) -> Floats:
        """Return the log probability that one neuron fires `n` spikes. Arguments broadcast."""
        noise = self._suited_to(n)
        counts, means = noise._responses("n", n), self._for_each_neuron(mean)
        valid.together(n=counts, mean=means)
        return noise._checked_logpmf(counts, means)[()]

    def pmf(self, n: ArrayLike, mean: ArrayLike) -> Floats:
        """Return the probability that one neuron fires `n` spikes. Arguments broadcast."""
        return np.exp(self.logpmf(n, mean))

    def variance(self, mean: ArrayLike) -> Floats:
        """Return the variance of one neuron's count."""
        return self._variance(self._for_each_neuron(mean))

    def sample(self, mean: ArrayLike, trials: int = 1, rng: Seed = None) -> Numbers:
        """Draw counts with shape ``(trials, *mean.shape)``.

        The last axis of `mean` is neurons recorded together, which matters if they share a gain.
        """
        means = self._for_each_neuron(mean)
        shape = (valid.whole_number("trials", trials), *means.shape)
        return self._sample(np.broadcast_to(means, shape), np.random.default_rng(rng))

    def information(self, mean: ArrayLike, slope: ArrayLike) -> Floats:
        """Return the exact Fisher information in neurons (last axis) with these means and slopes.

        A neuron whose mean is exactly 0 contributes nothing.
        """
        means = np.atleast_1d(self._for_each_neuron(mean))
        return self._information(*valid.together(mean=means, slope=valid.finite("slope", slope)))

    def log_silence(self, mean: ArrayLike) -> Floats:
        """Return the log probability that none of the neurons (last axis) fires."""
        return self._log_silence(np.atleast_1d(self._for_each_neuron(mean)))

    def _for_each_neuron(self, mean: ArrayLike) -> Floats:
        parameters = np.zeros(np.shape(self._variance(np.zeros(()))))
        return valid.together(mean=_means(mean), noise=parameters)[0]

    def _doubt_means(self, mean: Floats) -> None:
        """Warn if this process does not stand for spikes at these means."""

    def _suited_to(self, responses: ArrayLike) -> Noise:
        """Return the process by which to score these responses."""
        return self

    def _parts(self) -> list[tuple[Numbers, Noise]]:
        """If the neurons follow different laws, return each group's indices and its own law."""
        return []

    def _responses(self, name: str, values: ArrayLike) -> Numbers:
        return valid.spike_counts(name, values)

    def _log_silence(self, mean: Floats) -> Floats:
        self._require_independence("_log_silence")
        return np.asarray(self._checked_logpmf(np.array(0), mean).sum(axis=-1))

    def _checked_logpmf(self, n: Numbers, mean: Floats) -> Floats:
        """A mean of 0 never fires, which a reader's formula may not manage to say."""
        with np.errstate(divide="ignore", invalid="ignore"):
            found = np.asarray(self._logpmf(n, mean))
        if (unknown := np.isnan(found)).any():
            if np.any(unknown & (mean > 0)):
                raise ValueError(f"{self!r} gave a log probability of NaN: check its _logpmf")
            return np.where(unknown, np.where(n == 0, 0.0, -np.inf), found)
        return found

    def _linear_likelihood(self, mean: Floats) -> LinearLikelihood | None:
        """Return the joint log likelihood as a weighted sum, or None if it is not one."""
        return None

    def _select(self, neurons: Numbers) -> Noise:
        """Return the process with its per-neuron parameters indexed by `neurons`."""
        chosen, n_neurons = copy(self), np.size(self.variance(0.0))
        if n_neurons > 1:
            varying = {k: v for k, v in vars(self).items() if np.shape(v) == (n_neurons,)}
            chosen._set(**{name: np.asarray(values)[neurons] for name, values in varying.items()})
        return chosen

    def _require_independence(self, method: str) -> None:
        if not self.independent:
            raise ValueError(f"{self!r} is not independent, so it needs its own {method}")

    def _known_gain(self, gain: ArrayLike) -> Floats:
        raise ValueError(f"gain applies only to Goris spiking; these cells have {self!r}")

    def _sample_gain(self, trials: int, rng: np.random.Generator) -> Floats:
        raise ValueError(f"known_gain applies only to Goris spiking; these cells have {self!r}")

    @abstractmethod
    def _logpmf(self, n: Numbers, mean: Floats) -> Floats: ...

    @abstractmethod
    def _variance(self, mean: Floats) -> Floats: ...

    @abstractmethod
    def _sample(self, mean: Floats, rng: np.random.Generator) -> Numbers: ...

    def _information(self, mean: Floats, slope: Floats) -> Floats:
        self._require_independence("_information")
        firing = np.where(mean > 0, mean, 1.0)
        total, covered, first = np.zeros(mean.shape), np.zeros(mean.shape), 0
        size = int(np.clip(2**20 // mean.size, 1, 256))
        most = np.max(firing + 100 * np.sqrt(self._variance(firing))) + 1000
        while covered.min() < 1 - 1e-10 and first < most:
            n = np.arange(first, first := first + size).reshape(-1, *[1] * mean.ndim)
            below, at, above = (
                np.exp(self._checked_logpmf(n, firing * (1 + step))) for step in (-1e-5, 0, 1e-5)
            )
            total += per_spike(((above - below) / 2e-5) ** 2, at).sum(axis=0)
            covered += at.sum(axis=0)
        if not np.allclose(covered, 1, rtol=1e-4):
            raise ValueError(f"the probabilities of {self!r} do not add up to 1: check its _logpmf")
        return np.asarray(np.sum(total * per_spike(slope, mean) ** 2, axis=-1))


def _means(mean: ArrayLike) -> Floats:
    return valid.at_least("mean", mean, 0)


def per_spike(values: Floats, mean: Floats) -> Floats:
    """Return ``values / mean``, and 0 for a silent neuron."""
    return values / np.where(mean > 0, mean, np.inf)


def poisson_information(mean: Floats, slope: Floats) -> Floats:
    """Return each neuron's r'^2 / r."""
    return slope * per_spike(slope, mean)


def finite_log(mean: Floats) -> Floats:
    return np.log(mean, out=np.full(mean.shape, LOG_ZERO), where=mean > 0)
