"""Decoding each trial of a recording with what was learnt from the others."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import cho_factor, cho_solve

from .. import _validation as valid
from .._validation import Floats, Numbers
from .._warnings import DataWarning, warn
from ..axis import Axis
from ..fitting._many import listed
from ._conditions import Conditions, unwrapped

_BLOCK_ENTRIES = 2**22


def held_out(folds: ArrayLike, groups: list[Numbers], rng: np.random.Generator) -> list[Numbers]:
    """Return the trials of each fold. Left to chance, each group is dealt evenly among them."""
    n_trials = sum(map(len, groups))
    if np.ndim(folds):
        names, labels = np.unique(folds, return_inverse=True)
        if labels.shape != (n_trials,) or names.size < 2:
            raise ValueError(
                f"folds must be a number, or a label for each of the {n_trials} trials, of 2 or "
                f"more kinds; got {labels.size} labels of {names.size} kinds"
            )
    else:
        dealt = np.concatenate([rng.permutation(trials) for trials in groups])
        n_folds = valid.whole_number(
            "folds", valid.scalar("folds", valid.floats("folds", folds)), 2
        )
        labels = dealt.argsort() % min(n_folds, int(np.median([len(trials) for trials in groups])))
    return [np.flatnonzero(labels == label) for label in np.unique(labels)]


def classify(
    counts: Floats,
    written: Floats,
    axis: Axis,
    folds: ArrayLike,
    grid: ArrayLike | None,
    linear: bool,
    shrinkage: float | None,
    rng: np.random.Generator,
) -> Floats:
    """Return each trial's likeliest stimulus, for Poisson counts or for one normal covariance."""
    conditions = Conditions({axis.name: written})
    levels = conditions.levels[axis.name]
    _require_training(conditions, axis)
    tests = held_out(folds, list(conditions), rng)
    candidates, blend = _interpolation(axis, levels, grid)
    present = ~np.isnan(counts)
    values = np.nan_to_num(counts)
    if present.all():
        present = present[:, :1]
    else:
        _doubt_gaps(present, conditions, axis)
    products = values.T @ values if linear else np.zeros(0)
    estimates = np.empty(len(counts))
    for test in tests:
        training = [rng.permutation(np.setdiff1d(trials, test)) for trials in conditions]
        if not all(map(len, training)):
            lost = levels[np.argmin([len(trials) for trials in training])]
            raise ValueError(f"one fold holds every trial whose {axis.name} is {lost:g}")
        sums, n = _balanced_sums(values, present, training)
        if linear:
            means = sums / n if blend is None else blend @ (sums / n)
            totals = np.array([values[trials].sum(axis=0) for trials in training])
            sizes = np.array([[len(trials)] for trials in training])
            scatter = products - values[test].T @ values[test] - totals.T @ (totals / sizes)
            centre = means.mean(axis=0)
            weights = _solve(scatter, int(np.sum(sizes - 1)), shrinkage, (means - centre).T).T
            costs = weights * (means + centre) / 2
        else:
            means = (sums + 0.5) / np.maximum(n, 1)  # so that one stray spike rules nothing out
            if blend is not None:
                means = np.maximum(blend @ np.sqrt(means), np.sqrt(means.min(axis=0) / 2)) ** 2
            weights, costs = np.log(means), means
        costs = costs if present.shape[1] > 1 else costs.sum(axis=1, keepdims=True)
        for block in np.array_split(test, test.size * candidates.size // _BLOCK_ENTRIES + 1):
            scores = values[block] @ weights.T - present[block] @ costs.T
            scores += 1e-9 * rng.random(scores.shape)  # settles ties
            estimates[block] = candidates[scores.argmax(axis=1)]
    if grid is None:  # so that == holds for a trial whose 0° is written as 360°
        own = levels[conditions.of_trial]
        estimates = np.where(estimates == own, written, estimates)
    return np.where(present.any(axis=1), estimates, np.nan)


def weighted_sum(
    counts: Floats,
    levels: Floats,
    axis: Axis,
    folds: ArrayLike,
    shrinkage: float | None,
    rng: np.random.Generator,
) -> Floats:
    """Return the unbiased weighted sum of Chapter 19, for tuning curves that are straight lines."""
    x = unwrapped(axis, levels)
    if np.isinf(x).any():
        raise ValueError("method='local' works in log contrast, so leave out the blank trials")
    if axis.period and np.ptp(x) > axis.period / 2:
        raise ValueError(
            f"method='local' needs a narrow range of stimuli, but these span {np.ptp(x):.3g} "
            f"{axis.units}. Select the trials near one {axis.name}"
        )
    table = np.column_stack([counts - counts.mean(axis=0), x - x.mean()])
    products, estimates = table.T @ table, np.empty(len(x))
    for test in held_out(folds, [np.arange(len(x))], rng):
        n = len(x) - test.size
        centre = -table[test].sum(axis=0) / n
        moments = products - table[test].T @ table[test] - n * np.outer(centre, centre)
        if moments[-1, -1] <= 1e-12 * products[-1, -1]:
            raise ValueError(f"the {axis.name} does not vary outside one of the folds")
        slope = moments[-1, :-1] / moments[-1, -1]
        scatter = moments[:-1, :-1] - np.outer(slope, moments[-1, :-1])
        inverse = _solve(scatter, n - 2, shrinkage, np.eye(slope.size))
        weights = inverse @ slope
        # The weights were fitted to this slope's noise, which makes their gain look larger.
        by_chance = np.sum(scatter * inverse) / (n - 2) / moments[-1, -1]
        gain = weights @ slope - by_chance
        if gain <= 3 * by_chance * np.sqrt(2 / slope.size):
            raise ValueError(f"the counts do not clearly rise or fall with {axis.name}")
        estimates[test] = (table[test, :-1] - centre[:-1]) @ weights / gain + centre[-1] + x.mean()
    if axis.log:
        return 10**estimates
    return axis.wrap(estimates, np.median(levels) - (axis.period or 0) / 2)


def _require_training(conditions: Conditions, axis: Axis) -> None:
    conditions.require_repeats("decoding, unless method='local',")
    fewest, usual = conditions.sizes.min(), np.median(conditions.sizes)
    rare = f"{axis.name} {conditions.levels[axis.name][conditions.sizes.argmin()]:g}"
    if fewest < 2:
        raise ValueError(
            f"{rare} was shown only once, so it cannot be both learnt and tested. Leave it out"
        )
    if fewest < usual / 2:
        warn(
            f"{rare} has only {fewest} trials, and every mean is learnt from as few, so that none "
            "is favoured. Leave out the rare stimuli to decode the others better",
            DataWarning,
        )


def _doubt_gaps(present: Numbers, conditions: Conditions, axis: Axis) -> None:
    n = np.array([present[trials].sum(axis=0) for trials in conditions])
    worst = f"{axis.name} {conditions.levels[axis.name][n.sum(axis=1).argmin()]:g}"
    if n.min(axis=0).max() < 2:
        raise ValueError(
            f"no neuron has 2 or more counts of every stimulus, and {worst} has the fewest. "
            "Select stimuli and neurons that were recorded together"
        )
    if (starved := n.min(axis=0) < np.maximum(np.median(n, axis=0) / 2, 2)).any():
        warn(
            f"the neurons in columns {listed(np.flatnonzero(starved).tolist())} lack most counts "
            "of some stimulus, and all their means are learnt from as few, so they add little",
            DataWarning,
        )
    if (sparse := present.mean(axis=1) < 0.5).any():
        warn(
            f"{sparse.sum()} of the {sparse.size} trials have counts from under half of the "
            "neurons, and are decoded from those alone",
            DataWarning,
        )


def _balanced_sums(
    values: Floats, present: Numbers, training: list[Numbers]
) -> tuple[Floats, Numbers]:
    """Add up equally many trials of each stimulus: a noisier mean would be chosen less often."""
    n = np.min([present[trials].sum(axis=0) for trials in training], axis=0)
    sums = [
        np.sum(values[trials], axis=0, where=present[trials].cumsum(axis=0) <= n)
        for trials in training
    ]
    return np.array(sums), n


def _solve(scatter: Floats, freedom: int, shrinkage: float | None, targets: Floats) -> Floats:
    """Divide by the covariance, with its correlations shrunk towards 0."""
    if freedom < 1:
        raise ValueError("there are too few repeats to learn a variance and still hold trials out")
    scale = np.sqrt(np.maximum(scatter.diagonal(), 0.5))  # a silent neuron must not divide by 0
    correlations = scatter / np.outer(scale, scale)
    np.fill_diagonal(correlations, 0)
    if shrinkage is None:
        # The share of the squared correlations that chance alone would give.
        live, squares = np.sum(scatter.diagonal() > 1e-6), np.sum(correlations**2)
        shrinkage = float(np.clip(live * (live - 1) / freedom / max(squares, 1e-300), 1e-6, 1))
    correlations *= 1 - shrinkage
    np.fill_diagonal(correlations, 1)
    try:
        factor = cho_factor(correlations, check_finite=False)
        if factor[0].diagonal().min() < 1e-5:
            raise np.linalg.LinAlgError
    except np.linalg.LinAlgError:
        raise ValueError(
            "the covariance has no inverse: there are too few trials for the neurons, or one "
            "neuron copies others. Leave shrinkage at None"
        ) from None
    return np.asarray(cho_solve(factor, targets / scale[:, None]) * freedom / scale[:, None])


def _interpolation(
    axis: Axis, levels: Floats, grid: ArrayLike | None
) -> tuple[Floats, Floats | None]:
    """Return the candidates, and the weights by which a spline through `levels` reaches each."""
    if grid is None:
        return levels, None
    from scipy.interpolate import CubicSpline

    candidates = valid.finite("grid", grid)
    if candidates.ndim != 1 or candidates.size < 2:
        raise ValueError(f"grid must be a list of candidate stimuli; got shape {candidates.shape}")
    if axis.log:
        valid.require("grid", candidates, candidates >= 0, "in linear contrast, like the stimulus")
    x = unwrapped(axis, levels)
    order = np.argsort(x)[np.isinf(x).sum() :]
    knots, rows = x[order], np.eye(x.size)[order]
    if knots.size < 2:
        raise ValueError("grid needs 2 or more stimuli, besides any blank, to go between")
    turn = knots[0] + (axis.period or np.inf)
    closed = turn - knots[-1] < 1.5 * np.diff(knots).max()
    if closed:
        knots, rows = np.append(knots, turn), np.vstack([rows, rows[0]])
    wanted = axis.wrap(axis._x_of("grid", candidates), knots[0] - 1e-6)
    blank = np.isinf(wanted) & np.isinf(x).any()
    inside = blank | ((wanted >= knots[0] - 1e-3) & (wanted <= knots[-1] + 1e-3))
    valid.require("grid", candidates, inside, "within the range of the stimuli shown")
    spline = CubicSpline(knots, rows, bc_type="periodic" if closed else "not-a-knot")
    return candidates, np.where(blank[:, None], np.isinf(x), spline(wanted.clip(*knots[[0, -1]])))
