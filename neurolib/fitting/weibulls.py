"""Fitting a Weibull function to each of several observers or conditions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .._validation import Floats
from ..estimates import Proportion
from ..reading.readers import Trials
from ._doubt import Doubt
from ._many import ManyFits, as_written, parameter_columns, with_ends
from ._shared_slope import share_slope
from ._weibull_likelihood import WeibullLikelihood
from .result import SIGNIFICANT
from .weibull import WeibullFit, _check_settings, _pool_by_level, _require_a_curve, _scores

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

__all__ = ["WeibullFits", "fit_weibulls"]


class WeibullFits(ManyFits[WeibullFit]):
    """The result of `fit_weibulls` or `Recording.neurometrics`. Index it by label, for one fit."""

    _kind = "group"

    def table(self, p_correct: float = 0.75, confidence: float = 0.95) -> pd.DataFrame:
        """Return a row for each group: the threshold and each fitted parameter, with intervals.

        ``doubts`` holds the codes of a fit's warnings, and ``failure`` says why there is no fit.
        The threshold is NaN for a curve that never scores `p_correct`.
        """
        if not 0 < p_correct < 1:
            raise ValueError(f"p_correct must be a proportion from 0 to 1; got {p_correct:g}")

        def row(fit: WeibullFit) -> dict[str, float]:
            threshold = with_ends("threshold", np.nan, (np.nan, np.nan))
            if fit.guess < p_correct < 1 - fit.lapse:
                ends = fit.threshold_interval(p_correct, confidence)
                threshold = with_ends("threshold", float(fit.threshold(p_correct)), ends)
            return threshold | parameter_columns(fit, confidence) | fit._totals()

        return self._frame(row)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw every group's data and curve on one pair of axes."""
        import matplotlib.pyplot as plt

        ax = ax or plt.gca()
        for label, fit in self.fitted.items():
            fit.plot(ax, as_written(label))
        if self.fitted:
            blanks = any(fit.levels[0] == 0 for fit in self.fitted.values())
            ax.set_xscale("linear" if blanks else "log")
            ax.legend()
        return ax


def fit_weibulls(
    groups: Mapping[Any, Trials],
    *,
    guess: float | None = 0.5,
    lapse: float | None = 0.0,
    beta: float | Literal["shared"] | None = None,
) -> WeibullFits:
    """Do as `fit_weibull` does for each group. One that cannot be fitted does not stop the rest.

    Parameters
    ----------
    groups
        The result of `read_trials_by`, or any other mapping from labels to `Trials`.
    guess, lapse
        As for `fit_weibull`. With None, each group has its own.
    beta
        None for a slope in each group, a number to fix it, or ``"shared"`` to fit one for all.
        Sharing draws a ``misfit`` doubt if the slopes differ by more than chance.

    Examples
    --------
    >>> import pandas as pd
    >>> from neurolib import read_trials_by
    >>> right = [109, 131, 181, 200, 102, 109, 131, 181]
    >>> levels = [0.005, 0.01, 0.02, 0.04] * 2
    >>> frame = pd.DataFrame({"eyes": [2] * 4 + [1] * 4, "c": levels, "right": right, "n": 200})
    >>> fits = fit_weibulls(read_trials_by(frame, "eyes", "c", "right", "n"), beta="shared")
    >>> fits.table().threshold.round(4).tolist()
    [0.0267, 0.0133]
    """
    if not (isinstance(groups, Mapping) and groups) or not all(
        isinstance(trials, Trials) for trials in groups.values()
    ):
        raise ValueError(
            f"groups must map labels to Trials, as from read_trials_by; got {groups!r:.80}"
        )
    if isinstance(beta, str) and beta != "shared":
        raise ValueError(f"beta must be None, a number or 'shared'; got {beta!r}")
    fixed = None if isinstance(beta, str) else beta
    _check_settings(guess, lapse, fixed)
    outcomes: dict[Any, WeibullFit | str] = dict.fromkeys(groups, "")
    scores: dict[Any, tuple[Floats, Proportion]] = {}
    models: list[WeibullLikelihood] = []
    for label, trials in groups.items():
        try:
            levels, data = _pool_by_level(*_scores(trials, None, None))
            _require_a_curve(levels, data, guess, lapse, own_slope=beta is None)
        except ValueError as error:
            outcomes[label] = str(error)
        else:
            scores[label] = levels, data
            models.append(
                WeibullLikelihood(levels, data.n_correct, data.n_trials, guess, lapse, fixed)
            )
    doubts = []
    if beta == "shared" and models:
        models[:], p_value = share_slope(models)
        if p_value < SIGNIFICANT:
            doubts = [Doubt("misfit", f"the groups' slopes differ (p = {p_value:.1g})")]
    for (label, (levels, data)), model in zip(scores.items(), models, strict=True):
        fit = outcomes[label] = WeibullFit(levels, data, model)
        fit._set(warnings=(*doubts, *fit.warnings))
    fits = WeibullFits(outcomes)
    fits._set(_origin_columns=next(iter(groups.values()))._origin_columns)
    return fits._announced()
