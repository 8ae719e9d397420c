"""Fitting a Weibull function to counts of correct answers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._immutable import Immutable
from .._validation import Floats
from ..estimates import Estimate, Proportion
from ..psychometric import check_asymptotes, weibull
from ..reading.readers import Trials
from ._doubt import Doubt
from ._weibull_doubts import doubts
from ._weibull_likelihood import ALPHA, BETA, GUESS, LAPSE, WeibullLikelihood, curve
from .comparison import WeibullComparison
from .result import Fit, Intervals

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["WeibullFit", "fit_weibull"]

_PARAMETERS = ("alpha", "beta", "lapse", "guess")


class WeibullFit(Fit, Immutable):
    """The result of `fit_weibull`: a `Fit` whose intervals come from the profile likelihood.

    Attributes
    ----------
    alpha, beta, guess, lapse
        The arguments of `weibull`; `alpha` is in the linear units of the levels.
    deviance
        Twice the log likelihood lost against a curve through every point. With many trials a
        level, a good fit has a deviance near `degrees_of_freedom`.
    levels, data
        The distinct levels, and the `Proportion` correct at each.
    """

    alpha: float
    beta: float
    guess: float
    lapse: float
    deviance: float
    degrees_of_freedom: int
    warnings: tuple[str, ...]
    levels: Floats
    data: Proportion
    _model: WeibullLikelihood
    _theta: Floats
    _cost: float

    def __init__(self, levels: Floats, data: Proportion, model: WeibullLikelihood) -> None:
        theta, cost = model.maximise()
        self._set(
            alpha=float(np.exp(theta[0])),
            beta=float(np.exp(theta[1])),
            guess=float(theta[GUESS]),
            lapse=float(theta[LAPSE]),
            levels=levels,
            data=data,
            deviance=2 * max(cost - model.perfect_cost(), 0.0),
            degrees_of_freedom=levels.size - model.n_fitted,
            warnings=(*_slips(levels, data), *doubts(model, theta, cost)),
            _model=model,
            _theta=theta,
            _cost=cost,
        )

    @property
    def estimates(self) -> Mapping[str, Estimate]:
        """The `estimate` of each fitted parameter."""
        return {_PARAMETERS[i]: self.estimate(_PARAMETERS[i]) for i in self._model.free}

    def predict(self, levels: ArrayLike) -> Floats:
        """Return the fitted proportion correct at these levels."""
        return weibull(levels, self.alpha, self.beta, self.guess, self.lapse)

    def threshold(self, p_correct: ArrayLike = 0.75) -> Floats:
        """Return the level at which the fitted curve reaches `p_correct`."""
        p = valid.between("p_correct", p_correct, self.guess, 1 - self.lapse)
        seen = (p - self.guess) / (1 - self.guess - self.lapse)
        return self.alpha * (-np.log1p(-seen)) ** (1 / self.beta)

    def estimate(self, name: str, p_correct: float = 0.75) -> Estimate:
        """Return a parameter, or the ``"threshold"``, with its standard error.

        The error is the large-sample one, from the Fisher information. With few trials, or any
        `warnings`, prefer `confidence_intervals`. Only the threshold uses `p_correct`.
        """
        valid.one_of("name", name, [*_PARAMETERS, "threshold"])
        value = float(self.threshold(p_correct)) if name == "threshold" else getattr(self, name)
        variance = self._covariance(name, name, p_correct)
        return Estimate(value, np.sqrt(variance) if variance >= 0 else np.inf)

    def threshold_interval(
        self, p_correct: float = 0.75, confidence: float = 0.95
    ) -> tuple[float, float]:
        """Return the confidence interval of `threshold`. An unbounded end is 0 or ``inf``."""
        p = valid.scalar("p_correct", valid.floats("p_correct", p_correct))
        self.threshold(p)
        level = valid.scalar("confidence", valid.between("confidence", confidence, 0, 1))
        low, high = self._threshold_limits(p, level)
        return float(np.fmax(low, 0)), float(np.fmin(high, np.inf))

    def compare(self, other: WeibullFit, p_correct: float = 0.75) -> WeibullComparison:
        """Return this fit's threshold and slope as multiples of those of another condition."""
        if not isinstance(other, WeibullFit):
            raise ValueError(f"other must be the result of a Weibull fit; got {other!r:.80}")
        return WeibullComparison(self, other, p_correct)._announced()

    def _totals(self) -> dict[str, float]:
        return {"deviance": self.deviance, "n_trials": int(self.data.n_trials.sum())}

    def _change(self, name: str, p_correct: float) -> Floats:
        """Return how a quantity moves with each free parameter."""
        if name != "threshold":
            change = np.diag([self.alpha, self.beta, 1, 1])[_PARAMETERS.index(name)]
            return np.asarray(change[self._model.free])
        value = float(self.threshold(p_correct))
        _, _, gradient = curve(self._theta, np.log([value]))
        return np.asarray(value * gradient[self._model.free, 0] / gradient[ALPHA, 0])

    def _covariance(self, first: str, second: str, p_correct: float) -> float:
        free = self._model.free
        information = self._model.assess(self._theta)[2][np.ix_(free, free)]
        try:
            solved = np.linalg.solve(information, self._change(second, p_correct))
        except np.linalg.LinAlgError:
            return np.inf
        return float(self._change(first, p_correct) @ solved)

    def _threshold_limits(self, p: float, confidence: float) -> Floats:
        theta = np.append(np.log(self.threshold(p)), self._theta[BETA:])
        with np.errstate(over="ignore"):
            return np.exp(self._model.threshold_limits(theta, self._cost, confidence, p))

    def _limits(self, confidence: float) -> Floats:
        return self._model.profile_limits(self._theta, self._cost, confidence, self._model.free)

    def _intervals(self, confidence: float) -> Intervals:
        limits, logged = self._limits(confidence), self._model.free <= BETA
        limits[logged] = np.exp(limits[logged])
        most = (np.inf, np.inf, 1 - self._model.low[GUESS], 1 - self._model.low[LAPSE])
        return {
            _PARAMETERS[index]: (float(np.fmax(low, 0)), float(np.fmin(high, most[index])))
            for index, (low, high) in zip(self._model.free, limits, strict=True)
        }

    def _lines(self) -> list[str]:
        trials, freedom = self.data.n_trials.sum(), self.degrees_of_freedom
        return [
            f"Weibull fit to {trials:,.0f} trials at {self.levels.size} levels",
            *self._table(),
            f"  deviance {self.deviance:.1f} on {freedom} degrees of freedom",
        ]

    def _table(self) -> list[str]:
        intervals, lines = self.confidence_intervals(), []
        for name in _PARAMETERS:
            note = (
                "95% CI {:.4g} to {:.4g}".format(*intervals[name]) if name in intervals else "fixed"
            )
            lines.append(f"  {name:<6}{getattr(self, name):<11.4g}({note})")
        return lines

    def __repr__(self) -> str:
        shown = [f"{name}={getattr(self, name):.4g}" for name in _PARAMETERS]
        shown += [f"warnings={self.warnings}"] if self.warnings else []
        return f"{type(self).__name__}({', '.join(shown)})"

    def plot(self, ax: Axes | None = None, label: str | None = None) -> Axes:
        """Draw the data, with standard errors, and the curve. Level 0 makes the axis linear."""
        import matplotlib.pyplot as plt

        ax = ax or plt.gca()
        low, high = self.levels[[0, -1]]
        smooth = np.geomspace(low / 1.2, high * 1.2, 200) if low else np.linspace(0, high, 200)
        (line,) = ax.plot(smooth, self.predict(smooth), label=label)
        score = self.data.value
        bars = np.minimum(self.data.standard_error, [score, 1 - score])
        ax.errorbar(self.levels, score, bars, fmt="o", color=line.get_color())
        ax.set(xscale="log" if low else "linear", xlabel="Level", ylabel="Proportion correct")
        return ax


def fit_weibull(
    levels: ArrayLike | Trials,
    n_correct: ArrayLike | None = None,
    n_trials: ArrayLike | None = None,
    guess: float | None = 0.5,
    lapse: float | None = 0.0,
    *,
    beta: float | None = None,
) -> WeibullFit:
    """Fit `weibull` by maximum likelihood.

    Parameters
    ----------
    levels
        Stimulus strengths in linear units, in any order. They may repeat, and may include 0.
        Or the `Trials` from `read_trials`, in place of the first three arguments.
    n_correct
        Correct answers at each level. Expected counts need not be whole numbers.
    n_trials
        Trials at each level, or one number for all.
    guess
        The proportion correct by chance: 0.5 for two alternatives. For a yes/no task, count the
        answers "yes" as correct and pass None, to fit the rate of false alarms.
    lapse
        The proportion wrong at the highest levels, or None to fit it.
    beta
        A slope to assume, or None to fit it. To share one between conditions, use `fit_weibulls`.

    Raises
    ------
    ValueError
        If no curve can be chosen: too few levels, no errors, or nothing above chance.

    Warns
    -----
    FitWarning
        If the curve misses the scores, a flat line or a step fits about as well, alpha lies outside
        the levels tested, a parameter stops at a limit, or the trials are few.

    Examples
    --------
    >>> fit = fit_weibull([0.005, 0.01, 0.02, 0.04], [109, 131, 181, 200], n_trials=200)
    >>> print(f"{fit.alpha:.4f} {fit.beta:.1f} {fit.threshold(0.75):.4f}")
    0.0158 2.2 0.0133
    """
    _check_settings(guess, lapse, beta)
    distinct, data = _pool_by_level(*_scores(levels, n_correct, n_trials))
    _require_a_curve(distinct, data, guess, lapse, beta is None)
    model = WeibullLikelihood(distinct, data.n_correct, data.n_trials, guess, lapse, beta)
    return WeibullFit(distinct, data, model)._announced()


def _check_settings(guess: float | None, lapse: float | None, beta: float | None) -> None:
    for name, rate in [("guess", guess), ("lapse", lapse)]:
        valid.scalar(name, valid.proportion(name, rate or 0.0))
    check_asymptotes(guess or 0.0, lapse or 0.0)
    if beta is not None:
        valid.scalar("beta", valid.positive("beta", beta))


def _scores(
    levels: ArrayLike | Trials, n_correct: ArrayLike | None, n_trials: ArrayLike | None
) -> tuple[ArrayLike, ArrayLike, ArrayLike]:
    if isinstance(levels, Mapping):
        raise ValueError("these are several groups of trials: fit them with fit_weibulls")
    if not isinstance(levels, Trials):
        if n_correct is None or n_trials is None:
            raise ValueError("give levels, n_correct and n_trials, or the result of read_trials")
        return levels, n_correct, n_trials
    if n_correct is not None or n_trials is not None:
        raise ValueError("a Trials holds its own counts. Name any other argument, as in guess=0.25")
    return levels.levels, levels.n_correct, levels.n_trials


def _require_a_curve(
    distinct: Floats, data: Proportion, guess: float | None, lapse: float | None, own_slope: bool
) -> None:
    shown = data[distinct > 0]
    needed = 1 + own_slope + (lapse is None) + (guess is None and distinct.all())
    if shown.value.size < needed:
        raise ValueError(
            f"levels must include {needed} different values above 0 to fit {needed} parameters; "
            f"got {distinct.tolist()}"
        )
    if np.all(shown.value == 1):
        raise ValueError("every answer is correct, so the threshold is below the levels tested")
    if np.all(shown.value <= (guess or 0)):
        causes = [*_slips(distinct, data), "the threshold may be above them all"]
        raise ValueError(f"no level is above the guess rate of {guess or 0:g}: {causes[0]}")
    if guess == 0 and distinct[0] == 0 and data.n_correct[0] > 0:
        raise ValueError(
            "guess must be above 0, or None to fit it, because some answers at level 0 are correct"
        )


def _slips(levels: Floats, data: Proportion) -> list[Doubt]:
    """Notice proportions or levels where the counts should be."""
    if np.any(data.n_correct % 1) and data.n_correct.max() <= 1:
        swapped = ", or are levels and n_correct swapped" * (not np.any(levels % 1))
        return [
            Doubt(
                "suspect-input",
                f"n_correct is never above 1: are these proportions, and not counts{swapped}?",
            )
        ]
    return []


def _pool_by_level(
    levels: ArrayLike, n_correct: ArrayLike, n_trials: ArrayLike
) -> tuple[Floats, Proportion]:
    strengths = np.atleast_1d(valid.finite("levels", levels))
    valid.require("levels", strengths, strengths >= 0, "at least 0: linear, and not logs or dB")
    correct = np.atleast_1d(valid.at_least("n_correct", n_correct, 0))
    trials = valid.at_least("n_trials", n_trials, 0)
    if (
        strengths.ndim > 1
        or correct.shape != strengths.shape
        or trials.shape not in ((), correct.shape)
    ):
        raise ValueError(
            "levels, n_correct and n_trials must be lists of one length; "
            f"got shapes {strengths.shape}, {correct.shape} and {trials.shape}"
        )
    trials = np.broadcast_to(trials, correct.shape)
    allowed = "at most n_trials: a count and not a percentage, given before n_trials"
    valid.require("n_correct", correct, correct <= trials, allowed)
    run = trials > 0
    distinct, index = np.unique(strengths[run], return_inverse=True)
    return distinct, Proportion(np.bincount(index, correct[run]), np.bincount(index, trials[run]))
