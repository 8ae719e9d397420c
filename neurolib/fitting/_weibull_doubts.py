"""The reasons to doubt a Weibull fit."""

import numpy as np
from scipy.special import chdtrc, rel_entr

from .._validation import Floats
from ._doubt import Doubt
from ._weibull_likelihood import ALPHA, BETA, GUESS, LAPSE, WeibullLikelihood, curve
from .result import SIGNIFICANT, allowed_loss

_TRIALS_IN_A_GROUP = 10
_FEW_TRIALS = 150


def doubts(model: WeibullLikelihood, theta: Floats, cost: float) -> list[Doubt]:
    found = []
    as_good = cost + allowed_loss(0.95)
    # A slope that was imposed can fit worse than a flat line, however clear the rise.
    freest = cost if _has_own_slope(model) else _freed(model, _stated(model), None)[1]
    if model.tested.size > 1 and model.flat_cost() < freest + allowed_loss(0.95):
        return [
            Doubt(
                "no-rise",
                "performance does not clearly rise with level, so alpha and beta mean little",
            )
        ]
    to_limit = min(theta[BETA] - model.low[BETA], model.high[BETA] - theta[BETA])
    if BETA in model.free and model.step_cost() < as_good:
        found.append(
            Doubt(
                "step",
                "a sudden step fits about as well, so the data set no upper limit on beta; "
                "test more levels near the threshold",
            )
        )
    elif BETA in model.free and to_limit < 1e-6:
        found.append(
            Doubt("at-limit", f"beta stopped at {np.exp(theta[BETA]):.3g}, the limit of the search")
        )
    if not model.tested[0] <= theta[ALPHA] <= model.tested[-1]:
        found.append(
            Doubt("extrapolated", "alpha lies outside the levels tested, so it is an extrapolation")
        )
    if LAPSE in model.free and theta[LAPSE] > model.high[LAPSE] - 1e-6:
        found.append(Doubt("at-limit", "the lapse rate stopped at the limit of the search"))
    if GUESS in model.free and theta[GUESS] > model.high[GUESS] - 1e-6:
        found.append(Doubt("at-limit", "the guess rate stopped at the limit of the search"))
    if model.slope_trials < _FEW_TRIALS:
        found.append(
            Doubt(
                "few-trials",
                f"with under {_FEW_TRIALS} trials, the intervals run narrow and the slope high",
            )
        )
    return found + _misfit(model, theta, cost)


def _misfit(model: WeibullLikelihood, theta: Floats, cost: float) -> list[Doubt]:
    """Test the deviance, after pooling rarely shown levels so that it follows chi-squared."""
    starts, filled = [0], 0.0
    for index, trials in enumerate(model.trials):
        if filled >= _TRIALS_IN_A_GROUP:
            starts, filled = [*starts, index], 0
        filled += trials
    if filled < _TRIALS_IN_A_GROUP / 2 and len(starts) > 1:
        starts.pop()
    right, wrong, _ = curve(theta, model.log_levels)
    seen = np.add.reduceat([model.correct, model.trials - model.correct], starts, axis=1)
    expected = np.add.reduceat(model.trials * [right, wrong], starts, axis=1)
    deviance, spare = 2 * rel_entr(seen, expected).sum(), len(starts) - model.n_fitted
    if chdtrc(max(spare, 1), deviance) < SIGNIFICANT:
        return [
            Doubt(
                "misfit",
                f"the curve misses the scores by more than chance{_remedy(model, theta, cost)}",
            )
        ]
    if model.trials.size <= model.n_fitted:
        return [
            Doubt(
                "untested",
                "there are no more levels than parameters, so the curve's shape is untested",
            )
        ]
    return []


def _remedy(model: WeibullLikelihood, theta: Floats, cost: float) -> str:
    """Name the fixed asymptote that the data contradict most, if they contradict either."""
    stated, beta = _stated(model), None if _has_own_slope(model) else float(np.exp(theta[BETA]))
    remedy, to_beat = "", cost - allowed_loss(1 - SIGNIFICANT)
    for index, name in [(GUESS, "guess"), (LAPSE, "lapse")]:
        if stated[index] is not None:
            better, lower = _freed(model, stated | {index: None}, beta)
            if lower < to_beat:
                to_beat = lower
                remedy = (
                    f"; a {name} rate near {better[index]:.2g} suits them better than "
                    f"{stated[index]:g}. State it, or fit it with {name}=None"
                )
    return remedy


def _has_own_slope(model: WeibullLikelihood) -> bool:
    return BETA in model.free and model.n_fitted == model.free.size


def _stated(model: WeibullLikelihood) -> dict[int, float | None]:
    return {i: None if i in model.free else float(model.low[i]) for i in (GUESS, LAPSE)}


def _freed(
    model: WeibullLikelihood, stated: dict[int, float | None], beta: float | None
) -> tuple[Floats, float]:
    """Fit the same trials with other parameters held."""
    scores = np.exp(model.log_levels), model.correct, model.trials
    return WeibullLikelihood(*scores, stated[GUESS], stated[LAPSE], beta).maximise()
