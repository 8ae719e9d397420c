"""An ideal observer of linear units whose variance is a hinge (Sanborn & Dayan 2011)."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import expit, ndtri

from .. import _validation as valid
from .._immutable import Model
from .._validation import Floats, Seed
from ..estimates import Proportion

__all__ = ["HingeModel"]

_PRIORS = ("both_known", "pedestal_known", "neither_known")
# Integrals over contrast use cells this wide, in standard deviations of the best estimate.
_CELL_WIDTH = 0.15
_MOST_CELLS = 1000


class HingeModel(Model):
    r"""Independent Gaussian units, tuned to orientation, and an ideal observer of them.

    A grating of contrast :math:`c` gives unit :math:`i` a mean and a variance of

    .. math:: r_i = c\, w_i, \qquad V(r_i) = \alpha + \gamma \ln(\beta + e^{r_i/\gamma})

    where :math:`w_i` is its Gaussian orientation tuning (Sanborn & Dayan 2011, Eq. 1 and Fig. 2).
    The variance is flat up to a knee at :math:`\gamma \ln\beta`, and then rises with slope 1.
    Responses are not spike counts: they can be negative, and the best unit's mean equals the
    contrast. All contrasts are linear proportions.

    Parameters
    ----------
    alpha
        Shifts the variance up or down. The paper prints -0.009, which makes the variance of a weak
        response negative and is refused. The default is this book's choice, made because it gives
        about the slope that the paper reports for high pedestals.
    beta, gamma
        Place the knee, which is about `gamma` wide. The defaults are the paper's.
    n_neurons
        How many units. They are spread evenly over 180 degrees, with one tuned to the grating.
    tuning_sd
        Standard deviation of the orientation tuning, in degrees.

    Attributes
    ----------
    preferred
        Each unit's preferred orientation, in degrees from the grating's.
    weights
        Each unit's mean response at full contrast, :math:`w_i`.

    Examples
    --------
    >>> model = HingeModel(alpha=-0.005, beta=341.5, gamma=0.0015)
    >>> model.threshold([0, 0.008, 0.1], p_correct=0.75, rng=0).round(3)
    array([0.013, 0.006, 0.036])
    """

    alpha: float
    beta: float
    gamma: float
    n_neurons: int
    tuning_sd: float

    def __init__(
        self,
        alpha: float = -0.005,
        beta: float = 341.5,
        gamma: float = 0.0015,
        *,
        n_neurons: int = 36,
        tuning_sd: float = 15.0,
    ) -> None:
        self._set(
            alpha=valid.scalar("alpha", valid.finite("alpha", alpha)),
            beta=valid.scalar("beta", valid.positive("beta", beta)),
            gamma=valid.scalar("gamma", valid.positive("gamma", gamma)),
            n_neurons=valid.whole_number("n_neurons", n_neurons),
            tuning_sd=valid.scalar("tuning_sd", valid.positive("tuning_sd", tuning_sd)),
        )
        floor = float(self.hinge(0))
        if floor <= 0:
            raise ValueError(
                f"alpha must be above -gamma * ln(1 + beta) = {self.alpha - floor:.6g}, so that "
                f"every variance is positive; got {self.alpha:g}, which gives a variance of "
                f"{floor:.3g} at zero response"
            )

    @property
    def preferred(self) -> Floats:
        steps = np.arange(self.n_neurons) - self.n_neurons // 2
        return np.asarray(steps * 180 / self.n_neurons)

    @property
    def weights(self) -> Floats:
        return np.exp(-((self.preferred / self.tuning_sd) ** 2) / 2)

    def hinge(self, mean: ArrayLike) -> Floats:
        """Return the variance :math:`V(r)` of a unit whose mean response is `mean`."""
        # exp(mean / gamma) itself would overflow just above a mean of 1.
        exponent = valid.at_least("mean", mean, 0) / self.gamma
        return self.alpha + self.gamma * np.logaddexp(np.log(self.beta), exponent)

    def mean(self, contrast: ArrayLike) -> Floats:
        """Return the mean responses, with shape ``(..., neurons)``."""
        return valid.proportion("contrast", contrast)[..., None] * self.weights

    def variance(self, contrast: ArrayLike) -> Floats:
        """Return the variances of the responses, with shape ``(..., neurons)``."""
        return self.hinge(self.mean(contrast))

    def sample(self, contrast: ArrayLike, trials: int, rng: Seed = None) -> Floats:
        """Return simulated responses, with shape ``(trials, ..., neurons)``."""
        mean = self.mean(contrast)
        shape = (valid.whole_number("trials", trials), *mean.shape)
        return np.random.default_rng(rng).normal(mean, np.sqrt(self.hinge(mean)), shape)

    def log_likelihood(self, responses: ArrayLike, grid: ArrayLike) -> Floats:
        """Return the log density of ``(..., neurons)`` responses at each contrast of `grid`.

        The result has shape ``(..., len(grid))``.
        """
        y = valid.finite("responses", responses)
        if y.shape[-1:] != (self.n_neurons,):
            raise ValueError(
                f"responses must have {self.n_neurons} units on the last axis; got shape {y.shape}"
            )
        contrasts = np.atleast_1d(valid.proportion("grid", grid))
        if contrasts.ndim > 1:
            raise ValueError(f"grid must be one-dimensional; got shape {contrasts.shape}")
        return _powers(y) @ self._coefficients(contrasts, 0.0, 1.0)

    def fisher_information(self, contrast: ArrayLike) -> Floats:
        r"""Return the Fisher information about linear contrast.

        .. math:: J = \sum_i w_i^2 \left(\frac{1}{V(r_i)} + \frac{V'(r_i)^2}{2 V(r_i)^2}\right)
        """
        mean = self.mean(contrast)
        variance, slope = self.hinge(mean), expit(mean / self.gamma - np.log(self.beta))
        return np.asarray((1 / variance + (slope / variance) ** 2 / 2) @ self.weights**2)[()]

    def simulate_discrimination(
        self,
        pedestal: ArrayLike,
        increment: ArrayLike,
        rng: Seed = None,
        *,
        prior: str = "both_known",
        trials: int = 20_000,
    ) -> Proportion:
        """Return how often the observer picks ``pedestal + increment`` over `pedestal`.

        The two broadcast, and a tie counts as half correct. The other arguments are those of
        `threshold`.

        Examples
        --------
        >>> HingeModel().simulate_discrimination(0.1, [0, 0.08], rng=0).value.round(1)
        array([0.5, 0.9])
        """
        base, step = valid.together(
            pedestal=valid.proportion("pedestal", pedestal),
            increment=valid.at_least("increment", increment, 0),
        )
        valid.require("increment", step, base + step <= 1 + 1e-12, "at most 1 - pedestal")
        noise = self._noise(prior, trials, rng)
        correct = np.empty(base.shape)
        for level in np.unique(base):
            score = self._experiment(level, prior, noise)
            correct[base == level] = [score(size) for size in step[base == level]]
        return Proportion(np.round(2 * trials * correct) / 2, trials)

    def threshold(
        self,
        pedestal: ArrayLike,
        p_correct: ArrayLike = 0.75,
        rng: Seed = None,
        *,
        prior: str = "both_known",
        trials: int = 20_000,
    ) -> Floats:
        """Return the increment that gives `p_correct` in a simulated two-interval experiment.

        It is a linear contrast, or ``inf`` where a target of contrast 1 is not enough.

        Every pedestal and increment is tried on the same random numbers. So a curve is smooth,
        but its points share much of their sampling error: about 1.5% at the default settings.

        Parameters
        ----------
        pedestal
            Linear contrast, from 0 (detection) to 1.
        p_correct
            Above 0.5 and below 1. It broadcasts with `pedestal`.
        rng
            A seed or a generator.
        prior
            What the observer knows. With ``"both_known"``, the two contrasts. With
            ``"pedestal_known"``, the pedestal, and that any higher target is equally likely. With
            ``"neither_known"``, only that all pairs of contrasts are equally likely.
        trials
            Trials for each increment that is tried.
        """
        base, wanted = valid.together(
            pedestal=valid.proportion("pedestal", pedestal),
            p_correct=valid.between("p_correct", p_correct, 0.5, 1),
        )
        noise = self._noise(prior, trials, rng)
        most = 1 - 1 / trials
        valid.require("p_correct", wanted, wanted <= most, f"at most 1 - 1 / trials = {most:g}")
        steps = np.full(base.shape, np.inf)
        for level in np.unique(base[base < 1]):
            score = self._experiment(level, prior, noise)
            scale = np.sqrt(2 / self.fisher_information(level))
            steps[base == level] = [
                _crossing(score, p, guess=ndtri(p) * scale, room=1 - level)
                for p in wanted[base == level]
            ]
        return steps[()]

    def _noise(self, prior: str, trials: int, rng: Seed) -> Floats:
        valid.one_of("prior", prior, _PRIORS)
        shape = (2, valid.whole_number("trials", trials), self.n_neurons)
        return _powers(np.random.default_rng(rng).standard_normal(shape))

    def _coefficients(
        self, grid: ArrayLike, centre: Floats | float, spread: Floats | float
    ) -> Floats:
        """Turn ``_powers(noise)`` into log likelihoods of responses ``centre + spread * noise``.

        A Gaussian log likelihood is quadratic in the noise, so a new contrast needs only new
        coefficients, and one matrix product does all the trials.
        """
        mean = self.mean(grid)
        variance, offset = self.hinge(mean), centre - mean
        constant = (offset**2 / variance + np.log(2 * np.pi * variance)).sum(axis=1, keepdims=True)
        terms = [np.square(spread) / variance, 2 * offset * spread / variance, constant]
        return -np.hstack(terms).T / 2

    def _cells(self, lowest: float) -> tuple[Floats, Floats]:
        """Cut contrasts from `lowest` to 1 into cells, narrowest where likelihoods are sharpest."""
        fine = np.append(0, np.geomspace(1e-7, 1, 1000))
        contrast = np.minimum(lowest + (1 - lowest) * fine, 1)
        distance = np.sqrt(self.fisher_information(contrast[1:])) * np.diff(contrast)
        distance = np.append(0, distance.cumsum())
        count = max(int(distance[-1] / _CELL_WIDTH), 16)
        if count > _MOST_CELLS:
            raise ValueError(
                f"prior must be 'both_known' for {self!r}, whose noise is too small to integrate "
                f"over: that would take {count} contrasts, and the limit is {_MOST_CELLS}"
            )
        edges = np.interp(np.linspace(0, distance[-1], count + 1), distance, contrast)
        return (edges[1:] + edges[:-1]) / 2, np.diff(edges)

    def _experiment(self, pedestal: float, prior: str, noise: Floats) -> Callable[[float], float]:
        """Return the proportion correct as a function of the increment, for fixed noise."""

        def table(shown: float, grid: ArrayLike) -> Floats:
            return self._coefficients(grid, self.mean(shown), np.sqrt(self.variance(shown)))

        def likelihoods(interval: int, shown: float) -> tuple[Floats, Floats]:
            """Return the likelihood in each cell, over its peak, and the log of that peak."""
            values = table(shown, centres).T @ noise[interval].T
            peak = values.max(axis=0)
            values -= peak
            return np.exp(values, out=values), peak

        # Each rule gives a number for each trial, which is positive if the target is chosen.
        if prior == "both_known" or pedestal == 1:

            def margin(target: float) -> Floats:
                first, second = (table(c, [pedestal, target]) @ [-1, 1] for c in (pedestal, target))
                return np.asarray(noise[1] @ second - noise[0] @ first)

        elif prior == "pedestal_known":
            centres, widths = self._cells(pedestal)

            def evidence(interval: int, shown: float) -> Floats:
                values, peak = likelihoods(interval, shown)
                if_pedestal = noise[interval] @ table(shown, [pedestal])[:, 0]
                return np.asarray(np.log(widths @ values) + peak - if_pedestal)

            to_beat = evidence(0, pedestal)

            def margin(target: float) -> Floats:
                return evidence(1, target) - to_beat

        else:
            centres, widths = self._cells(0)
            mass = widths[:, None] * likelihoods(0, pedestal)[0]
            below_minus_above = 2 * mass.cumsum(axis=0) - mass - mass.sum(axis=0)

            def margin(target: float) -> Floats:
                return np.asarray(widths @ (likelihoods(1, target)[0] * below_minus_above))

        return lambda step: float(np.mean(np.sign(margin(min(pedestal + step, 1)))) + 1) / 2


def _powers(values: Floats) -> Floats:
    return np.concatenate([values**2, values, np.ones((*values.shape[:-1], 1))], axis=-1)


def _crossing(score: Callable[[float], float], wanted: float, guess: float, room: float) -> float:
    """Find the increment, at most `room`, at which `score` reaches `wanted`, to about 0.1%."""

    @cache
    def excess(log_step: float) -> float:
        return score(np.exp(log_step)) - wanted

    top, stride = np.log(room), 0.25
    low = high = start = min(np.log(guess), top)
    while excess(high) < 0:
        if high == top:
            return np.inf
        low, high, stride = high, min(high + stride, top), 2 * stride
    while excess(low) >= 0:
        if low < start - 15:
            raise ValueError(
                f"p_correct must be further above 0.5, or trials larger; got {wanted:g}, which "
                "these trials reach by luck alone"
            )
        low, high, stride = low - stride, low, 2 * stride
    return float(np.exp(brentq(excess, low, high, xtol=1e-3)))
