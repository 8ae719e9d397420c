"""A neuron's own psychometric function: ROC area against the strength of the stimulus."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr, stdtrit

from .._validation import Floats, Numbers, Seed
from ..axis import Axis
from ..estimates import Estimate, Proportion
from ..fitting._doubt import Doubt, code_of
from ..fitting._weibull_likelihood import ALPHA, BETA, GUESS, LAPSE, WeibullLikelihood
from ..fitting.roc import roc_area
from ..fitting.weibull import _PARAMETERS, WeibullFit, _check_settings, _require_a_curve
from ..fitting.weibulls import WeibullFits
from ._conditions import Conditions

__all__ = ["NeurometricFit"]

_RESAMPLES = 500
_FEW_REPEATS = 10


class NeurometricFit(WeibullFit):
    """The result of `Recording.neurometric`: a `WeibullFit` to ROC areas.

    All the areas share one set of blank trials, so they are not independent proportions. The
    errors and intervals come instead from 500 resamplings of the trials.

    Attributes
    ----------
    data
        The ROC area at each level, with the error from `roc_area`. Its ``n_trials`` is the weight
        that the level has in the fit, so the ``deviance`` is only a rough guide.
    """

    _resampled: Floats
    _repeats: float

    def __init__(
        self,
        levels: Floats,
        responses: list[Floats],
        blank: Floats,
        lapse: float | None,
        rng: np.random.Generator,
    ) -> None:
        areas = Estimate.stack(roc_area(counts, blank) for counts in responses)
        weights = np.array([2 / (1 / counts.size + 1 / blank.size) for counts in responses])
        data = Proportion(np.minimum(areas.value, 1) * weights, weights)
        data._set(standard_error=areas.standard_error)
        if np.all(areas.value <= 0.5):
            raise ValueError("the neuron fires no more to any stimulus than to the blank")
        if np.all(areas.value == 1):
            raise ValueError("every response beats every blank, so the threshold is below them all")
        _require_a_curve(levels, data, 0.5, lapse, own_slope=True)
        model = WeibullLikelihood(levels, data.n_correct, weights, 0.5, lapse)
        super().__init__(levels, data, model)
        repeats = min(blank.size, float(np.median([counts.size for counts in responses])))
        resampled = model.refit(_resampled_areas(responses, blank, rng) * weights)
        self._set(_resampled=resampled, _repeats=repeats)
        self._set(warnings=tuple(self._own_doubts()))

    def _own_doubts(self) -> list[str]:
        binomial = ("few-trials", "suspect-input", "misfit")
        doubts = [doubt for doubt in self.warnings if code_of(doubt) not in binomial]
        if top := self._ignored_ceiling():
            doubts.append(Doubt("misfit", f"the areas level off near {top:.2f}: pass lapse=None"))
        elif "misfit" in self.doubts:
            doubts.append(Doubt("misfit", "the curve misses the areas by more than chance"))
        if self._repeats < _FEW_REPEATS:
            text = f"with under {_FEW_REPEATS} repeats, the intervals are rough"
            doubts.append(Doubt("few-trials", text))
        return doubts

    def _ignored_ceiling(self) -> float | None:
        """Areas scatter less than proportions, so the deviance can miss a ceiling that matters."""
        if LAPSE in self._model.free or self.levels.size < 4 or "no-rise" in self.doubts:
            return None
        data = self.data
        freed = WeibullLikelihood(self.levels, data.n_correct, data.n_trials, 0.5, None)
        rival, halfway = WeibullFit(self.levels, data, freed), 0.75 - self.lapse / 2
        if rival.lapse <= self.lapse + 0.01:
            return None
        low, high = self.threshold_interval(halfway, 0.68)
        moved = 1 - rival.lapse <= halfway or not low <= rival.threshold(halfway) <= high
        return 1 - rival.lapse if moved else None

    def _totals(self) -> dict[str, float]:
        return {}

    def _draws(self, name: str, p_correct: float) -> Floats:
        """Return a quantity in each resampling: in logs, unless it is a rate."""
        theta = self._resampled
        if name != "threshold":
            return theta[:, _PARAMETERS.index(name)]
        seen = (p_correct - theta[:, GUESS]) / (1 - theta[:, GUESS] - theta[:, LAPSE])
        with np.errstate(divide="ignore"):  # a curve may never get there
            power = -np.log1p(-np.minimum(seen, 1))
        return np.asarray(theta[:, ALPHA] + np.log(power) / np.exp(theta[:, BETA]))

    def _ends(self, draws: Floats, confidence: float) -> Floats:
        # Resampling few trials understates their scatter, as a normal quantile does a t's.
        n = self._repeats
        tail = ndtr(np.sqrt(n / (n - 1)) * stdtrit(n - 1, (1 - confidence) / 2))
        return np.asarray(np.quantile(draws, [tail, 1 - tail], method="inverted_cdf"))

    def _covariance(self, first: str, second: str, p_correct: float) -> float:
        """Only variances are asked for, since a neurometric fit never shares its slope."""
        low, high = self._ends(self._draws(first, p_correct), 0.6827)
        value = self.threshold(p_correct) if first == "threshold" else getattr(self, first)
        return float(((high - low) / 2 * (1 if first in ("lapse", "guess") else value)) ** 2)

    def _threshold_limits(self, p: float, confidence: float) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(self._ends(self._draws("threshold", p), confidence))

    def _limits(self, confidence: float) -> Floats:
        model = self._model
        ends = np.array([self._ends(self._resampled[:, i], confidence) for i in model.free])
        stopped = np.isclose(ends, np.column_stack([model.low, model.high])[model.free])
        stopped[BETA, 1] |= bool({"step", "no-rise"} & set(self.doubts))
        return np.where(stopped, np.nan, ends)

    def _lines(self) -> list[str]:
        return [f"Neurometric fit to ROC areas at {self.levels.size} levels", *self._table()]


def _fit_each(
    counts: Floats,
    names: tuple[str, ...],
    conditions: Conditions,
    axis: Axis,
    base: Numbers,
    lapse: float | None,
    rng: Seed,
) -> WeibullFits:
    _check_settings(0.5, lapse, None)
    conditions.require_repeats("a neurometric function")
    levels = conditions.levels[axis.name]
    steps = axis.difference(levels, levels[conditions.of_trial[base[0]]])
    above = [i for i in steps.argsort() if 0 < steps[i] <= (axis.period or np.inf) / 4]
    outcomes: dict[str, WeibullFit | str] = {}
    for name, column in zip(names, counts.T, strict=True):
        blank, *piles = (column[rows][~np.isnan(column[rows])] for rows in [base, *conditions])
        kept = [i for i in above if piles[i].size > 1]
        try:
            if blank.size < 2 or len(kept) < 2:
                raise ValueError("it needs repeats of the blank, and of 2 or more stimuli above it")
            responses, generator = [piles[i] for i in kept], np.random.default_rng(rng)
            fit = outcomes[name] = NeurometricFit(steps[kept], responses, blank, lapse, generator)
        except ValueError as error:
            outcomes[name] = str(error)
            continue
        if once := sum(piles[i].size == 1 for i in above):
            left_out = Doubt("left-out", f"{once} stimuli with only one count were left out")
            fit._set(warnings=(*fit.warnings, left_out))
    fits = WeibullFits(outcomes)
    fits._set(_kind="neuron")
    return fits


def _resampled_areas(responses: list[Floats], blank: Floats, rng: np.random.Generator) -> Floats:
    """Draw each level's trials afresh, and one set of blanks for them all."""

    def shares(counts: Floats) -> tuple[Floats, Floats]:
        values, n = np.unique(counts, return_counts=True)
        return values, rng.multinomial(counts.size, n / counts.size, _RESAMPLES) / counts.size

    rivals, of_rivals = shares(blank)
    areas = []
    for values, of_values in map(shares, responses):
        wins = (1 + np.sign(values[:, None] - rivals)) / 2
        areas.append(np.sum(of_values @ wins * of_rivals, axis=1))
    return np.array(areas).T.clip(0, 1)
