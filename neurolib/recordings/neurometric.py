"""A neuron's own psychometric function: ROC area against the strength of the stimulus."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr, stdtrit

from .._validation import Floats
from ..estimates import Estimate, Proportion
from ..fitting._doubt import Doubt, code_of
from ..fitting._weibull_likelihood import ALPHA, BETA, GUESS, LAPSE, WeibullLikelihood
from ..fitting.roc import roc_area
from ..fitting.weibull import WeibullFit, _check_settings, _require_a_curve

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
        _check_settings(0.5, lapse, None)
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
        doubts = [
            d for d in self.warnings if code_of(d) not in ("few-trials", "suspect-input", "misfit")
        ]
        if "misfit" in self.doubts:
            advice = "; if they level off below 1, pass lapse=None" * (lapse is not None)
            doubts.append(
                Doubt("misfit", f"the curve misses the areas by more than chance{advice}")
            )
        if repeats < _FEW_REPEATS:
            doubts.append(
                Doubt("few-trials", f"with under {_FEW_REPEATS} repeats, the intervals are rough")
            )
        resampled = model.refit(_resampled_areas(responses, blank, rng) * weights)
        self._set(warnings=tuple(doubts), _resampled=resampled, _repeats=repeats)

    def _draws(self, name: str, p_correct: float) -> Floats:
        """Return a quantity in each resampling: in logs, unless it is a rate."""
        theta = self._resampled
        if name != "threshold":
            return theta[:, ["alpha", "beta", "lapse", "guess"].index(name)]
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
