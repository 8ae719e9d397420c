"""Judging the direction of moving dots from a weighted sum of spike counts."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import circulant
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri, owens_t

from .. import _validation as valid
from .._immutable import Model
from .._validation import Floats, Numbers, Seed
from ._ring import correlate, poisson_quantiles
from .von_mises import VonMises

__all__ = ["MotionModel"]


class MotionModel(Model):
    r"""Correlated neurons in area MT, read by a decoder that takes them to be independent.

    This is the model in the supplement to Jazayeri & Movshon (2006), with their parameters as
    defaults. Dots of coherence :math:`C` move in direction :math:`\theta`, and

    .. math::

        r_i &= C \, r_{\max} \exp\{\kappa [\cos(\theta - \theta_i) - 1]\} \\
        \operatorname{corr}_{ij} &= \operatorname{corr}_{\max}
            \exp\{\kappa_\text{corr} [\cos(\theta_i - \theta_j) - 1]\} \\
        \ln L(\theta) &= \kappa \sum_i n_i \cos(\theta - \theta_i)

    Predictions take :math:`\ln L` to be normally distributed, for dots that move at 0°. All angles
    are in degrees, and coherence is a proportion.

    Parameters
    ----------
    duration
        The counting time, in seconds. The source gives none, so the default is our choice.
    n_neurons
        The number of neurons. Their preferred directions are evenly spaced, starting at 0°.
    kappa
        The concentration of the tuning curves.
    peak_rate
        Spikes per second that fully coherent motion adds in the preferred direction.
    spontaneous_rate
        Spikes per second at zero coherence.
    baseline
        When the spontaneous rate applies. ``"blank"`` is at zero coherence only, as the source's
        equations have it. ``"always"`` adds it at every coherence; the decoder stays the same.
    max_correlation, correlation_kappa
        The correlation between two neurons with the same preference, and the concentration with
        which it falls off.
    diagonal
        The term :math:`\operatorname{corr}_{ii}`, from `max_correlation` to 1. A neuron's
        correlation with itself is 1. Lower values remove private noise, and `max_correlation`
        leaves none, which gives the thresholds of an endless population.

    Examples
    --------
    >>> print(MotionModel(duration=0.25).threshold(separation=12, p_correct=0.8).round(4))
    0.0631
    >>> print(MotionModel(duration=0.25, diagonal=0.2).threshold(separation=12).round(4))
    0.0548
    """

    duration: float
    n_neurons: int
    kappa: float
    peak_rate: float
    spontaneous_rate: float
    baseline: str
    max_correlation: float
    correlation_kappa: float
    diagonal: float
    _first_row: Floats

    def __init__(
        self,
        duration: float = 0.25,
        *,
        n_neurons: int = 720,
        kappa: float = 3,
        peak_rate: float = 60,
        spontaneous_rate: float = 10,
        baseline: str = "blank",
        max_correlation: float = 0.2,
        correlation_kappa: float = 0.1,
        diagonal: float = 1,
    ) -> None:
        valid.one_of("baseline", baseline, ("blank", "always"))
        numbers = {
            "duration": valid.positive("duration", duration),
            "kappa": valid.positive("kappa", kappa),
            "peak_rate": valid.positive("peak_rate", peak_rate),
            "spontaneous_rate": valid.positive("spontaneous_rate", spontaneous_rate),
            "max_correlation": valid.proportion("max_correlation", max_correlation),
            "correlation_kappa": valid.at_least("correlation_kappa", correlation_kappa, 0),
            "diagonal": valid.positive("diagonal", diagonal),
        }
        self._set(
            **{name: valid.scalar(name, value) for name, value in numbers.items()},
            n_neurons=valid.whole_number("n_neurons", n_neurons, least=3),
            baseline=baseline,
        )
        own, shared = numbers["diagonal"], self.max_correlation
        in_range = shared <= self.diagonal <= 1
        valid.require("diagonal", own, in_range, f"from max_correlation ({shared:g}) to 1")
        noisy = self.diagonal > shared or self.correlation_kappa > 0
        valid.require("diagonal", own, noisy, "above max_correlation if correlation_kappa is 0")

        row = shared * np.exp(self.correlation_kappa * (np.cos(np.radians(self.preferred)) - 1))
        row[0] = self.diagonal
        self._set(_first_row=row)

    @property
    def preferred(self) -> Floats:
        """The neurons' preferred directions, in degrees."""
        return np.linspace(0, 360, self.n_neurons, endpoint=False)

    def tuning(self, coherence: float) -> VonMises:
        """Return the neurons' tuning to direction at one coherence."""
        strength = valid.scalar("coherence", valid.proportion("coherence", coherence))
        spontaneous = self.spontaneous_rate if self.baseline == "always" or strength == 0 else 0
        r_max = strength * self.peak_rate * self.duration
        return VonMises(r_max, self.preferred, self.kappa, r0=spontaneous * self.duration)

    def correlation(self) -> Floats:
        """Return the matrix of correlations between the neurons, with `diagonal` in place."""
        return np.asarray(circulant(self._first_row))

    def sample(
        self,
        coherence: float,
        direction: float = 0,
        trials: int = 1,
        rng: Seed = None,
        *,
        distribution: str = "normal",
    ) -> Numbers:
        """Draw the responses of all the neurons, with shape ``(trials, n_neurons)``.

        Means and correlations do not fix a joint distribution, so there is a choice. ``"normal"``
        responses have exactly the model's means and covariances, but are not whole numbers and
        can be negative. ``"poisson"`` replaces each by the Poisson count of the same rank. Those
        are true spike counts, but less correlated than the model says, above all at low means.
        """
        valid.one_of("distribution", distribution, ("normal", "poisson"))
        if distribution == "poisson" and self.diagonal != 1:
            raise ValueError(f"diagonal must be 1 for Poisson counts; got {self.diagonal:g}")
        shown = valid.scalar("direction", valid.finite("direction", direction))
        mean = self.tuning(coherence).mean(shown)
        shape = valid.whole_number("trials", trials), self.n_neurons
        scores = correlate(np.random.default_rng(rng).standard_normal(shape), self._first_row)
        if distribution == "poisson":
            return poisson_quantiles(scores, mean)
        return mean + np.sqrt(mean) * scores

    def weights(self, directions: ArrayLike) -> Floats:
        r"""Return :math:`\kappa \cos(\theta - \theta_i)` for each direction, with neurons last."""
        angles = valid.finite("directions", directions)[..., None] - self.preferred
        return np.asarray(self.kappa * np.cos(np.radians(angles)))

    def log_likelihood(self, counts: ArrayLike, directions: ArrayLike) -> Floats:
        """Return the decoder's weighted sums, with shape ``(..., *directions.shape)``."""
        responses = valid.finite("counts", counts)
        if responses.shape[-1:] != (self.n_neurons,):
            raise ValueError(
                f"counts must have shape (..., {self.n_neurons}), with the neurons last; "
                f"got shape {responses.shape}"
            )
        return np.asarray(np.inner(responses, self.weights(directions)))

    def moments(self, coherence: float, directions: ArrayLike) -> tuple[Floats, Floats]:
        """Return the mean and variance of `log_likelihood` (the supplement's Eqs. 4 and 5)."""
        weights, mean = self.weights(directions), self.tuning(coherence).mean(0)
        variance = np.sum(correlate(weights * np.sqrt(mean), self._first_row) ** 2, axis=-1)
        # The weights sum to 0, so a count common to all neurons would add only rounding error.
        return weights @ (mean - mean.min()), variance

    def roc(self, coherence: ArrayLike, false_alarms: ArrayLike) -> Floats:
        """Return the hit rate for telling motion in a known direction from zero coherence."""
        signal, along, _ = self._two_sums(coherence)
        valid.together(coherence=coherence, false_alarms=false_alarms)
        blank = self._two_sums(0)[1]
        criterion = -blank * ndtri(valid.proportion("false_alarms", false_alarms))
        return np.asarray(ndtr((signal - criterion) / along))[()]

    def d_prime(self, coherence: ArrayLike) -> Floats:
        r"""Return :math:`d'` for detection, dividing by the root mean of the two variances.

        The area under the `roc` is then :math:`\Phi(d'/\sqrt2)`.
        """
        signal, along, _ = self._two_sums(coherence)
        return np.asarray(signal / np.sqrt((along**2 + self._two_sums(0)[1] ** 2) / 2))[()]

    def proportion_correct(
        self,
        coherence: ArrayLike,
        separation: ArrayLike | None = None,
        *,
        alternatives: ArrayLike | None = None,
    ) -> Floats:
        """Return how often the true direction has a greater likelihood than its rivals.

        Give either the `separation` of two directions, up to 180°, or a number of `alternatives`
        spread evenly round the circle. The arguments broadcast.
        """
        angles, both_sides = _rivals(separation, alternatives)
        valid.together(
            coherence=coherence, **{"alternatives" if both_sides else "separation": angles}
        )
        return self._correct(coherence, angles, both_sides)

    def threshold(
        self,
        separation: ArrayLike | None = None,
        p_correct: ArrayLike = 0.8,
        *,
        alternatives: ArrayLike | None = None,
    ) -> Floats:
        """Return the coherence at which `proportion_correct` reaches `p_correct`.

        It is ``inf`` where full coherence is not enough. The arguments broadcast.
        """
        angles, both_sides = _rivals(separation, alternatives)
        targets = valid.between("p_correct", p_correct, 0.5, 1)
        valid.together(
            p_correct=targets, **{"alternatives" if both_sides else "separation": angles}
        )

        def solve(angle: Floats, target: float) -> float:
            def excess(root: float) -> float:
                return float(self._correct(root**2, angle, both_sides)) - target

            return float(brentq(excess, 0, 1, xtol=1e-14)) ** 2 if excess(1) >= 0 else np.inf

        return np.asarray(np.vectorize(solve, otypes=[float])(angles, targets))[()]

    def circular_sd(self, coherence: ArrayLike) -> Floats:
        r"""Return the scatter of the most likely direction, in degrees; ``inf`` at zero coherence.

        In radians it is :math:`\sqrt{-2 \ln E[\cos(\hat\theta - \theta)]}`.
        """
        sums = self._two_sums(coherence)
        signal, along, across = (sums / np.linalg.norm(sums, axis=0))[..., None]
        # The cosine is u / sqrt(u² + v²). Writing the reciprocal root as an integral of
        # exp(-w (u² + v²)) lets u and v be averaged out exactly. What is left is smooth in ln w,
        # so an evenly spaced sum is accurate to rounding.
        step = 0.25
        w = np.exp(np.arange(-80, 80, step))
        u_spread, v_spread = 1 + 2 * w * along**2, 1 + 2 * w * across**2
        terms = np.exp(-w * signal**2 / u_spread) * np.sqrt(w / (np.pi * u_spread**3 * v_spread))
        mean_cosine = np.minimum(step * np.sum(signal * terms, axis=-1), 1)
        with np.errstate(divide="ignore"):
            return np.asarray(np.degrees(np.sqrt(-2 * np.log(mean_cosine))))[()]

    def _two_sums(self, coherence: ArrayLike) -> Floats:
        """Return the mean and SD of u = ln L(0°), and the SD of v = ln L(90°), stacked.

        Every other ln L is a mixture of these. By symmetry v has mean 0 and is uncorrelated with u.
        """
        levels = valid.proportion("coherence", coherence)
        sums = np.empty((3, *levels.shape))
        for index, level in np.ndenumerate(levels):
            mean, variance = self.moments(float(level), [0, 90])
            sums[:, *index] = mean[0], *np.sqrt(variance)
        return sums

    def _correct(self, coherence: ArrayLike, separation: Floats, both_sides: bool) -> Floats:
        signal, along, across = self._two_sums(coherence)
        half = np.radians(separation) / 2
        from_u, from_v = along * np.sin(half), across * np.cos(half)
        margin = signal * np.sin(half) / np.hypot(from_u, from_v)
        # To beat every alternative is to beat the nearest on each side. Owen's T gives the chance
        # of beating the first of those and losing to the second.
        lost = 2 * owens_t(margin, from_v / from_u) if both_sides else 0
        return np.asarray(ndtr(margin) - lost)[()]


def _rivals(separation: ArrayLike | None, alternatives: ArrayLike | None) -> tuple[Floats, bool]:
    """Return the angle to the nearest wrong answer, and whether there is one on each side."""
    if separation is not None and alternatives is None:
        angles = valid.floats("separation", separation)
        allowed = "above 0 and at most 180 degrees"
        valid.require("separation", angles, (angles > 0) & (angles <= 180), allowed)
        return angles, False
    if alternatives is not None and separation is None:
        number = valid.at_least("alternatives", alternatives, 2)
        valid.require("alternatives", number, number % 1 == 0, "a whole number")
        return 360 / number, True
    found = "neither" if separation is None else "both"
    raise ValueError(f"give either separation or alternatives; got {found}")
