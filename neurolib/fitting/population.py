"""Fitting a population of neurons to contrast discrimination thresholds (May & Solomon 2015a)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, least_squares
from scipy.special import stdtrit

from .. import _validation as valid
from .._comparable import Comparable, ReadOnlyDict
from .._validation import Floats
from .._warnings import hushed
from ..estimates import Estimate
from ..noise import Noise, Poisson
from ..placement import spaced_centres
from ..population import Population
from ..reading.readers import Thresholds
from ..theory.detection import detection_probability
from ..theory.discrimination import naka_rushton_information, required_precision, weber_fraction
from ..tuning import LN10, NakaRushton
from ._doubt import Doubt
from ._search import standard_errors
from .result import SIGNIFICANT, Fit, Intervals, intervals_from_errors

__all__ = ["PopulationFit", "fit_population"]

_INSEPARABLE = {
    "constant": (
        "Thresholds fix only the product density * r_max * q * Q(ratio) / nu. "
        "The density depends on the values assumed for the others."
    ),
    "exponential": (
        "Thresholds fix only the product density * r_max * q * Q(ratio) / nu, and the sum "
        "m = m_h + m_r. Density and r_max could grow in any mixture, and a growing q looks similar."
    ),
}


@dataclass(frozen=True, eq=False)
class _Assumed(Comparable):
    r_max: float
    q: float
    ratio: float
    noise: Noise
    p_correct: float

    def precision(self, pedestals: Floats, density: float, m: float) -> Floats:
        local = density * np.exp(m * np.log10(pedestals))
        return naka_rushton_information(self.r_max, self.q, local, self.ratio, m=m) / self.noise.nu

    def thresholds(self, pedestals: Floats, density: float, m: float = 0.0) -> Floats:
        return pedestals * weber_fraction(self.precision(pedestals, density, m), self.p_correct)


@dataclass(frozen=True, repr=False, eq=False)
class PopulationFit(Fit):
    """The result of `fit_population`: a `Fit` whose errors come from the thresholds' scatter.

    Attributes
    ----------
    estimates
        An `Estimate` of ``density``, in neurons per log10 unit at a contrast of 1, and for the
        exponential model of ``m``, its rate of growth.
    rms_error
        The root mean square of the misses, in log10 units of threshold.
    inseparable
        Which parameters the data cannot tell apart, in plain words.
    """

    estimates: Mapping[str, Estimate]
    rms_error: float
    inseparable: str
    warnings: tuple[str, ...]
    _assumed: _Assumed
    _freedom: float = np.inf

    def predict(self, pedestals: ArrayLike) -> Floats:
        """Return the fitted increment thresholds at these linear contrasts."""
        levels = valid.doubt_percent("pedestals", valid.positive("pedestals", pedestals))
        return self._assumed.thresholds(levels, *self._values())

    def population(self, z_min: float = -3.0, z_max: float = 1.0) -> Population:
        """Return one population that fits, with all the growth put into the density."""
        centres, assumed = spaced_centres(z_min, z_max, *self._values()), self._assumed
        r0 = assumed.ratio * assumed.r_max
        with hushed():  # a growing density puts most centres beyond full contrast
            tuning = NakaRushton(assumed.r_max, 10**centres, assumed.q, r0)
        return Population(tuning, assumed.noise)

    def population_detecting(self, contrast: float, z_max: float = 0.5) -> Population:
        """Return the `population` that starts where it must for this detection threshold.

        Only the most sensitive neurons fire at such a contrast, so it fixes the lowest centre. The
        neurons must have been assumed silent on a blank, with ``ratio=0``.
        """
        if self._assumed.ratio:
            raise ValueError("the population must be fitted with ratio=0 to match detection")
        level = valid.positive("contrast", valid.proportion("contrast", contrast))
        lowest = np.log10(valid.scalar("contrast", level)) - 1

        def excess(z_min: float) -> float:
            score = detection_probability(self.population(z_min, z_max), contrast)
            return float(score) - self._assumed.p_correct

        if lowest >= z_max or excess(lowest) * excess(z_max) > 0:
            raise ValueError(f"no population of this density has a threshold of {contrast:g}")
        return self.population(brentq(excess, lowest, z_max), z_max)

    def _units(self, name: str) -> str:
        return "neurons per log10 unit" if name == "density" else "per log10 unit"

    def _values(self) -> list[float]:
        return [float(found.value) for found in self.estimates.values()]

    def _intervals(self, confidence: float) -> Intervals:
        linear = {"m": (-np.inf, np.inf)}
        return intervals_from_errors(self.estimates, confidence, self._freedom, linear)

    def _lines(self) -> list[str]:
        title = f"Population fit: RMS error {self.rms_error:.2g} log units"
        return [title, *self._table(), self.inseparable]


def fit_population(
    pedestals: ArrayLike | Thresholds,
    thresholds: ArrayLike | None = None,
    model: str = "constant",
    *,
    r_max: float = 4.0,
    q: float = 3.0,
    ratio: float = 0.03,
    noise: Noise | None = None,
    p_correct: float = 0.75,
) -> PopulationFit:
    """Find the density of `NakaRushton` neurons that explains increment thresholds.

    The fit is least squares on log threshold, using `naka_rushton_information`.

    Parameters
    ----------
    pedestals, thresholds
        Linear contrasts. Pedestals of 0 are left out, because the model does not cover detection.
        The `Thresholds` from `read_thresholds` can stand for both.
    model
        ``"constant"`` for an even density, which gives Weber's law, or ``"exponential"`` for a
        density that grows as ``exp(m * z)``, which gives the near-miss.
    r_max, q, ratio, noise
        What to assume about each neuron, since thresholds cannot tell. `ratio` is ``r0 / r_max``,
        and `noise` is `Poisson` by default. A `Goris` gain is taken to be known.
    p_correct
        The proportion correct that defined the thresholds.

    Warns
    -----
    FitWarning
        If the thresholds do not follow the model, are too few to tell, or are too large for it, as
        percentages would be.

    Examples
    --------
    >>> fit = fit_population([0.05, 0.1, 0.2, 0.4], [0.0052, 0.0097, 0.0205, 0.039])
    >>> print(fit.estimates["density"].value.round())
    46.0
    """
    valid.one_of("model", model, _INSEPARABLE)
    if isinstance(pedestals, Thresholds):
        if thresholds is not None:
            raise ValueError(
                "a Thresholds holds both lists. Name the model, as in model='constant'"
            )
        thresholds, pedestals = pedestals.thresholds, pedestals.pedestals
    elif thresholds is None:
        raise ValueError("give pedestals and thresholds, or the result of read_thresholds")
    base, steps = valid.proportion("pedestals", pedestals), valid.positive("thresholds", thresholds)
    if base.ndim != 1 or steps.shape != base.shape:
        raise ValueError(
            f"pedestals and thresholds must be lists of one length; got {base.shape}, {steps.shape}"
        )
    doubts = (
        []
        if base.all()
        else [Doubt("left-out", "pedestals of 0 were left out: the model omits detection")]
    )
    base, steps, free = base[base > 0], steps[base > 0], 1 + (model == "exponential")
    if base.size <= free or np.unique(base).size < free:
        raise ValueError(
            f"pedestals must hold {free + 1} or more values above 0, with {free} or more distinct, "
            f"to fit the {model} model; got {base.tolist()}"
        )
    r_max = valid.scalar("r_max", valid.positive("r_max", r_max))
    assumed = _Assumed(r_max, q, ratio, noise or Poisson(), p_correct)

    def misses(point: Floats) -> Floats:
        return np.log10(assumed.thresholds(base, np.exp(point[0]), *point[1:]) / steps)

    needed = required_precision(steps / base, p_correct) / assumed.precision(base, 1, 0)
    limits = np.array([[-np.inf, -1.9 * q * LN10], [np.inf, 0.95 * q * LN10]])[:, :free]
    result = least_squares(misses, [np.log(needed).mean(), 0][:free], bounds=tuple(limits))
    scatter = np.sqrt(2 * result.cost / (base.size - free))
    errors = scatter * standard_errors(np.asarray(result.jac))
    density = np.exp(result.x[0])
    estimates = {"density": Estimate(density, density * errors[0])}
    if model == "exponential":
        estimates["m"] = Estimate(result.x[1], errors[1])
    if np.any(result.active_mask):
        doubts.append(
            Doubt("at-limit", "m is at the limit beyond which the model's integral diverges")
        )
    rms_error = float(np.sqrt(np.mean(result.fun**2)))
    trends = [_has_trend(np.log10(base), result.fun, degree) for degree in range(free, 3)]
    if rms_error > 0.15 or any(trends):
        in_dip = free == 2 or trends[-1]
        advice = "leave out any pedestals in the dip" if in_dip else "try model='exponential'"
        doubts.append(Doubt("misfit", f"the thresholds do not follow the {model} model; {advice}"))
    elif base.size < free + 2 or np.unique(base).size <= free:
        doubts.append(Doubt("untested", f"there are too few pedestals to test the {model} model"))
    if np.median(steps / base) >= 1 or np.max(base + steps) > 1.5:
        doubts.append(
            Doubt(
                "suspect-input",
                "the thresholds are too large for these pedestals. Are they percentages, or "
                "swapped "
                "with the pedestals, or do they include the pedestal? The model needs small "
                "increments",
            )
        )
    elif np.min(density * base ** (result.x[1:].sum() / LN10)) < q:
        doubts.append(
            Doubt(
                "sparse",
                "the density is too low for the model, which treats the neurons as continuous",
            )
        )
    if ratio > 1:
        doubts.append(
            Doubt("suspect-input", f"a ratio of {ratio:g} puts r0 above r_max. Is it a percentage?")
        )
    return PopulationFit(
        ReadOnlyDict(estimates),
        rms_error,
        _INSEPARABLE[model],
        tuple(doubts),
        assumed,
        base.size - free,
    )._announced()


def _has_trend(x: Floats, misses: Floats, degree: int) -> bool:
    """Test whether the misses have a slope (degree 1) or a bend (degree 2)."""
    spare = x.size - degree - 1
    if spare < 1 or np.unique(x).size <= degree or np.abs(misses).max() < 0.01:
        return False
    terms, covariance = np.polyfit(x, misses, degree, cov=True)
    return bool(abs(terms[0]) > stdtrit(spare, 1 - SIGNIFICANT / 2) * np.sqrt(covariance[0, 0]))
