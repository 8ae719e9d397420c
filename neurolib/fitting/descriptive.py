"""Fitting descriptive functions to a recorded neuron (Geisler & Albrecht 1997, Appendix A)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from .. import _validation as valid
from .._comparable import ReadOnlyDict
from .._validation import Floats
from ..estimates import Estimate
from ..noise import QuasiPoisson
from ..noise.base import per_spike
from ..population import Population
from ._descriptive_doubts import doubts
from ._descriptive_forms import ANGLES, axis_of, mean_of, searches_for, tuning_of
from ._doubt import Doubt
from ._pooled import Pooled, PooledCounts
from ._search import Found, Values, maximise, values_of
from .responses import Responses
from .result import Fit, Intervals, intervals_from_errors

__all__ = ["DescriptiveFit", "fit_descriptive", "goodness_index"]

_METHODS = {"normal": Pooled, "quasi-poisson": PooledCounts}
# The parameters that are not scales, and so have intervals that are not taken in logs.
_RANGES = {
    **dict.fromkeys(ANGLES, (-np.inf, np.inf)),
    **dict.fromkeys(["position_depth", "direction_opposite"], (0.0, 1.0)),
}


def goodness_index(observed: ArrayLike, predicted: ArrayLike) -> float:
    r"""Return the paper's index of fit, its Eq. 9: 100 is perfect and 0 is as bad as can be.

    .. math:: 100 \left[ 1 - \text{mean} \frac{|o - p|}{o + p} \right]

    Examples
    --------
    >>> goodness_index(observed=[0, 3], predicted=[0, 1])
    75.0
    """
    seen, expected = (
        valid.at_least("observed", observed, 0),
        valid.at_least("predicted", predicted, 0),
    )
    return float(100 * (1 - np.mean(per_spike(np.abs(seen - expected), seen + expected))))


@dataclass(frozen=True, repr=False, eq=False)
class DescriptiveFit(Fit):
    """The result of `fit_descriptive`: a `Fit` whose intervals come from its standard errors.

    Attributes
    ----------
    estimates
        An `Estimate` for ``r_max``, ``r0`` and ``fano``, and for each tuning parameter under a name
        such as ``contrast_c_half``. The standard error is ``inf`` if the data set no bound.
        Angles lie in the turn that starts at 0°; but an orientation or a position is centred on
        0° if any stimulus was negative. An angle's interval may run past the end of the turn.
    dimensions
        The stimulus dimensions that were fitted.
    goodness_of_means, goodness_of_sds
        The `goodness_index` of each.
    minus_two_log_likelihood
        The paper's Eq. A4 at the fitted values, which for its method is the minimum.
    """

    estimates: Mapping[str, Estimate]
    dimensions: tuple[str, ...]
    goodness_of_means: float
    goodness_of_sds: float
    minus_two_log_likelihood: float
    warnings: tuple[str, ...]
    _freedom: float = np.inf
    _faintest_trials: float = np.inf
    _faintest_contrast: float = 0.0

    def predict(self, **stimulus: ArrayLike) -> Floats:
        """Return the fitted mean count, for stimuli named as in `Responses`."""
        for name in stimulus:
            valid.one_of("a stimulus dimension", name, self.dimensions)
        levels = {name: valid.finite(name, value) for name, value in stimulus.items()}
        valid.together(**levels)
        valid.doubt_percent("contrast", levels.get("contrast", np.zeros(0)))
        return mean_of(values_of(self.estimates), levels)

    def population(self, dimension: str | None = None) -> Population:
        """Return the fitted neuron, tuned along one dimension and at its best on the others.

        It fires whole spikes, as `QuasiPoisson` noise with the fitted Fano factor.
        """
        if dimension is None and len(self.dimensions) == 1:
            (dimension,) = self.dimensions
        valid.one_of("dimension", dimension, self.dimensions)
        return _population_of(values_of(self.estimates), str(dimension), self._faintest_contrast)

    def _intervals(self, confidence: float) -> Intervals:
        intervals = intervals_from_errors(self.estimates, confidence, self._freedom, _RANGES)
        # The variance of r0 grows with r0 itself, so a low estimate understates its own error.
        r0, t = self.estimates["r0"], stdtrit(self._freedom, (1 + confidence) / 2)
        growth = self.estimates["fano"].value / self._faintest_trials
        shift = t**2 * min(growth, r0.standard_error**2 / r0.value) / 2
        reach = np.hypot(t * r0.standard_error, shift)
        ends = np.maximum(r0.value + shift + reach * np.array([-1, 1]), 0)
        low = 0.0 if r0.value < r0.standard_error else float(ends[0])
        for name in ANGLES & set(intervals):  # at most once round the circle
            period = axis_of(name, values_of(self.estimates)).period or np.inf
            turn = self.estimates[name].value + period * np.array([-0.5, 0.5])
            intervals[name] = tuple(np.clip(intervals[name], *turn).tolist())
        return intervals | {"r0": (low, float(ends[1]))}

    def _units(self, name: str) -> str:
        return (
            "spikes" if name in ("r_max", "r0") else axis_of(name, values_of(self.estimates)).units
        )

    def _lines(self) -> list[str]:
        title = (
            f"Descriptive fit: goodness {self.goodness_of_means:.0f} for the means, "
            f"{self.goodness_of_sds:.0f} for the SDs"
        )
        return [title, *self._table()]


def fit_descriptive(*responses: Responses, method: str = "normal") -> DescriptiveFit:
    r"""Fit the means and variances of one neuron's responses by maximum likelihood.

    .. math:: r = r_{\max} \prod_{\text{dimensions}} \text{selectivity} + r_0, \qquad
              \text{variance} = F r

    Several `Responses` are fitted jointly, sharing ``r_max``, ``r0`` and ``fano``.

    Parameters
    ----------
    *responses
        One neuron's responses. Directions in degrees are fitted with `MotionTuning`.
    method
        ``"normal"`` is the paper's. It takes the responses to be normal, so its errors are too
        small for whole spikes, and far too small where a mean is below 1. ``"quasi-poisson"`` fits
        the means by the Poisson likelihood, and scales its errors by the Fano factor. Prefer it for
        recorded spikes.

    Warns
    -----
    FitWarning
        If the function misses the means or the variances, a parameter is undecided or stops at a
        limit, the response does not saturate or falls at high contrast, the units seem wrong, or
        spikes are too scarce for the method.

    Examples
    --------
    >>> contrast = np.array([0, 0.05, 0.1, 0.2, 0.4, 0.8])
    >>> means = 10 * contrast**2 / (contrast**2 + 0.15**2) + 0.5
    >>> data = Responses(means, np.sqrt(1.4 * means), n_trials=40, ddof=0, contrast=contrast)
    >>> fit_descriptive(data, method="quasi-poisson").population("contrast").tuning
    NakaRushton(r_max=10, c_half=0.15, q=2, r0=0.5)
    """
    valid.one_of("method", method, _METHODS)
    data = _METHODS[method](responses)
    _require_one_kind_of_direction(responses)
    searches = searches_for(data)
    n_parameters = len(searches[0]) - 1
    if data.means.size < n_parameters:
        raise ValueError(
            f"responses must cover at least {n_parameters} stimuli that evoke spikes, one "
            f"for each parameter of the mean; got {data.means.size}"
        )

    freedom = max(data.n_trials.sum() - n_parameters, 1)

    def model(values: Values) -> tuple[Floats, Floats]:
        mean = mean_of(values, data.stimulus)
        return mean, np.asarray(values.get("fano", 1))[..., None] * mean

    if isinstance(data, PooledCounts):
        of_mean = [{k: v for k, v in search.items() if k != "fano"} for search in searches]
        found = maximise(data, model, of_mean)
        fano, error = data.fano(model(values_of(found.estimates))[0], n_parameters)
        scaled = _scale_errors(found.estimates, fano) | {"fano": Estimate(fano, error)}
    else:
        found = maximise(data, model, searches)
        # Maximum likelihood understates the variance, by one trial for each parameter of the mean.
        scaled = _scale_errors(found.estimates, data.n_trials.sum() / freedom)
    found = found._replace(estimates={name: scaled[name] for name in searches[0]})
    estimates, stopped = _tidied(found, data)
    mean, variance = model(values_of(estimates))
    return DescriptiveFit(
        ReadOnlyDict(estimates),
        tuple(data.stimulus),
        goodness_index(np.maximum(data.means, 0), mean),
        goodness_index(np.sqrt(data.variances), np.sqrt(variance)),
        data.minus_two_log_likelihood(mean, variance),
        (*data.doubts, *stopped, *doubts(data, estimates, mean)),
        freedom,
        data.n_trials[mean.argmin()],
        min((c for c in data.stimulus.get("contrast", ()) if c > 0), default=0.0),
    )._announced()


def _population_of(values: Values, dimension: str, faintest_contrast: float) -> Population:
    tuning = tuning_of(dimension, values, values["r_max"], values["r0"])
    cells = Population(tuning, QuasiPoisson(np.maximum(values["fano"], 0.001)))
    cells._set(_origin_faintest=faintest_contrast)
    return cells


def _require_one_kind_of_direction(responses: Sequence[Responses]) -> None:
    given = [part.stimulus["direction"] for part in responses if "direction" in part.stimulus]
    if len({bool(np.all(np.abs(directions) == 1)) for directions in given}) > 1:
        raise ValueError("direction must be in degrees in all the responses, or 1 and -1 in all")


def _scale_errors(estimates: Mapping[str, Estimate], variance: float) -> dict[str, Estimate]:
    return {n: Estimate(e.value, e.standard_error * variance**0.5) for n, e in estimates.items()}


def _tidied(found: Found, data: Pooled) -> tuple[dict[str, Estimate], list[Doubt]]:
    """Give no error to a parameter that the search's limits stopped, and say so."""
    estimates = dict(found.estimates)
    natural = {"position_depth", "direction_opposite"}  # shares, which can well be 0 or 1
    if found.at_limit.get("r0", np.inf) < estimates["r_max"].value / 100:
        natural.add("r0")
    stopped = [name for name in found.at_limit if name not in natural]
    estimates |= {name: Estimate(estimates[name].value, np.inf) for name in stopped}
    for name in ANGLES & set(estimates):
        axis, angle = axis_of(name, values_of(estimates)), estimates[name]
        signed = axis.name != "direction" and np.nanmin(data.stimulus[axis.name]) < 0
        turned = axis.wrap(angle.value, -90 if signed else 0)
        estimates[name] = Estimate(turned, angle.standard_error)
    limit = (
        [Doubt("at-limit", f"{', '.join(stopped)} stopped at the limit of the search")]
        if stopped
        else []
    )
    return estimates, found.doubts + limit
