"""Telling when a grid's step or its ends, and not the neurons, decide an answer."""

from collections.abc import Callable

import numpy as np

from ._grid import IMPOSSIBLE, Grid
from ._validation import Floats, Numbers
from ._warnings import GridWarning, warn

_SAMPLE = 256  # trials looked at, of those that are decoded
_VARIANCE_SHARE = 0.05  # of the estimates' variance, that the step may account for
_TRIALS_AT_ENDS, _ERROR_AT_ENDS = 0.025, 0.1  # each costs a normal error 5% of its variance
_SCORE_CHANGE = 0.01
_FINER = "Use a finer grid"
_WIDER = (
    "Widen the grid. If silent or saturated trials have no best stimulus, the ends always matter"
)


def sample_of(n_trials: int) -> slice:
    return slice(None, None, n_trials // _SAMPLE + 1)


def doubt_likelihoods(
    grid: Grid,
    scores: Floats,
    means: Callable[[Floats], Floats] | None = None,
    *,
    step: bool = True,
    ends: bool = True,
) -> None:
    """Look at log likelihoods of shape (trials, points). `means` is the tuning, if refining."""
    if not scores.size or not grid.is_inner.any():
        return
    best = grid.best(scores)
    inner = _inside(grid, best)
    bend = grid.parabola(grid.near(scores, inner), inner)[1]
    steps = (grid.offsets[2] - grid.offsets[0])[inner] / 2
    beyond = _peaks_beyond(grid, scores, best)
    coarse = (bend * steps**2 > 4) & ~beyond
    if means is not None and coarse.any():  # only if the likelihood is too far from a parabola
        tops = grid.refined(grid.near(scores, best), best)[coarse]
        miss = _refining_miss(grid, tops, means)
        coarse[coarse] = (miss**2 * bend[coarse] > 1) | ~grid.is_inner[best[coarse]]
    if step and np.mean(coarse) > 0.5:
        warn(
            f"the grid is too coarse: its step is {np.median(steps[coarse]):.2g}, but the counts "
            f"fix the stimulus to about ±{np.median(bend[coarse]) ** -0.5:.2g}. {_FINER}",
            GridWarning,
        )
    if ends and np.mean(beyond) > 0.1:
        warn(
            f"on {np.mean(beyond):.0%} of trials the likelihood is still rising steeply at the "
            f"grid's end, {grid.points[best[beyond][0]]:g}. Widen the grid",
            GridWarning,
        )


def _inside(grid: Grid, best: Numbers) -> Numbers:
    """Step back from an end, to a point that has a neighbour on each side."""
    inward = np.where(grid.is_top[best], grid.around[0, best], grid.around[2, best])
    return np.where(grid.is_end[best], inward, best)


def _peaks_beyond(grid: Grid, scores: Floats, best: Numbers) -> Numbers:
    """Mark the trials whose peak is over a standard deviation outside, where stimuli can lie."""
    axis, upper, inner = grid.axis, grid.is_top[best], _inside(grid, best)
    levels = 10 ** np.minimum(grid.points[best], 300) if axis.log else grid.points[best]
    room = np.where(upper, levels < axis.high - 1e-9, levels > axis.low)
    slope, bend = grid.parabola(grid.near(scores, inner), inner)
    slope = (slope - bend * np.where(upper, *grid.offsets[::-2, inner])) * np.where(upper, 1, -1)
    span = np.ptp(grid.points[np.isfinite(grid.points)])
    # The second test is for a tail that is flat, and so has next to no curvature either.
    return np.asarray(grid.is_end[best] & room & (slope**2 > bend) & (slope * span > 1))


def doubt_precision(
    grid: Grid,
    x: Floats,
    variance: Floats,
    trials_at_ends: Floats,
    error_at_ends: Floats,
    means: Callable[[Floats], Floats] | None,
) -> None:
    """Judge a simulation at each `x`. `means` is the tuning, if the estimates were refined."""
    outside = _is_outside(grid, x)
    clipped = outside | (trials_at_ends > _TRIALS_AT_ENDS) | (error_at_ends > _ERROR_AT_ENDS)
    if outside.any():
        warn(f"x = {x[outside][0]:g} lies outside the grid. Widen the grid", GridWarning)
    elif clipped.any():
        worst = np.argmax(trials_at_ends * clipped)
        warn(
            f"the grid's ends decide the precision at x = {x[worst]:g}, where "
            f"{trials_at_ends[worst]:.1%} of the estimates fall on one. {_WIDER}",
            GridWarning,
        )
    nearest = _nearest(grid, x)
    steps = np.abs(grid.offsets[:, nearest]).max(axis=0)
    added = steps**2 / 12
    if means is not None:
        misses = [_refining_miss(grid, x + k * variance**0.5, means) for k in (-1, 0, 1)]
        added = np.max(np.square(misses), axis=0)
    if np.any(coarse := (added > _VARIANCE_SHARE * variance) & ~clipped):
        first = coarse.argmax()
        warn(
            f"the grid is too coarse: its step of {steps[first]:.2g} decides the precision at "
            f"x = {x[first]:g}. {_FINER}{', or refine=True' * (means is None)}",
            GridWarning,
        )


def _nearest(grid: Grid, x: Floats) -> Numbers:
    found = [np.abs(grid.axis.difference(grid.points, each)).argmin() for each in x]
    return np.asarray(grid.first[found])


def _refining_miss(grid: Grid, x: Floats, means: Callable[[Floats], Floats]) -> Floats:
    """Refine a Poisson likelihood of the mean counts themselves, which truly peaks at `x`."""
    nearest = _nearest(grid, x)
    rates = means(grid.points[grid.around[:, nearest]]) + 1e-100
    counts = means(np.where(grid.is_inner[nearest], x, grid.points[nearest]))
    near = np.maximum(np.sum(counts * np.log(rates) - rates, axis=-1), IMPOSSIBLE)
    return np.where(grid.is_inner[nearest], grid.axis.difference(grid.refined(near, nearest), x), 0)


def doubt_arc(grid: Grid, x: Floats) -> bool:
    """Beyond an arc of a circle, estimates split between its two ends, and so need not tie."""
    outside = _is_outside(grid, x) & bool(grid.axis.period)
    if outside.any():
        warn(f"x = {x[outside][0]:g} lies outside the grid. Widen the grid", GridWarning)
    return bool(outside.any())


def _is_outside(grid: Grid, x: Floats) -> Numbers:
    places = grid.axis.wrap(x, grid.points[0])
    beyond = (places < grid.points[0] - 1e-9) | (places > grid.points[-1] + 1e-9)
    return np.asarray(beyond & (not grid.closed))


def doubt_ties(targets: Floats, trials: int, inside: Floats, at_ends: Floats) -> None:
    """Judge a 2AFC experiment by its ties: how many the counts could have won, and lost."""
    for (won, lost), part, advice in [(inside, "step", _FINER), (at_ends, "ends", _WIDER)]:
        change = np.abs(won - lost) / (2 * trials)
        change *= np.abs(won - lost) > 4 * np.sqrt(won + lost)
        if change.max() > _SCORE_CHANGE:
            warn(
                f"ties due to the grid's {part} move the score by {change.max():.2f} for a target "
                f"of x = {targets[change.argmax()]:g}. {advice}",
                GridWarning,
            )
