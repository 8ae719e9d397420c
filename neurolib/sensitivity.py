"""The faintest contrast that a population can detect: exact where possible, simulated where not."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import brentq

from . import _validation as valid
from ._batches import Workers
from ._validation import Seed
from ._warnings import FitWarning, hushed, warn
from .estimates import Proportion
from .population import Population
from .simulation import simulate_detection
from .theory.detection import detection_probability

__all__ = ["detection_threshold"]

_SCAN = np.linspace(-10, 0, 41)  # log10 contrasts, tried from the faintest up
_SURE = 3.5  # standard errors


def detection_threshold(
    cells: Population,
    p_correct: float = 0.75,
    trials: int = 40_000,
    rng: Seed = 0,
    *,
    workers: Workers = 1,
) -> float:
    """Return the lowest linear contrast that the ideal observer tells from a blank, in 2AFC.

    The answer is exact where `detection_probability` is. For any other noise or spontaneous rate
    it is found by `simulate_detection`, and by default has a standard error of about 1%. That
    grows if the score rises slowly with contrast. It is ``inf`` if no contrast up to 1 will do.

    Parameters
    ----------
    cells
        Neurons tuned to contrast.
    p_correct
        The proportion correct that defines the threshold.
    trials
        The most trials to simulate at one contrast. Four times as many halve the error.
    rng, workers
        As for `simulate_precision`. The seed is fixed, so that the answer is repeatable.

    Warns
    -----
    FitWarning
        If the cells were fitted to a recording, and the threshold is below its faintest contrast.

    Examples
    --------
    >>> from neurolib import NakaRushton, Poisson, Tolhurst
    >>> cells = Population(NakaRushton(r_max=[10] * 10, c_half=0.1, q=2), Poisson())
    >>> round(detection_threshold(cells, 0.75), 5)
    0.00835
    >>> round(detection_threshold(cells.replace(r0=1, noise=Tolhurst())), 3)
    0.022
    """
    if not isinstance(cells, Population):
        raise ValueError(
            f"cells must be a Population, such as a fit's population(); got {cells!r:.80}"
        )
    goal = valid.scalar("p_correct", valid.between("p_correct", p_correct, 0.5, 1))
    trials = valid.whole_number("trials", trials)
    cells.tuning._x_of_contrast(1)
    cells.noise._doubt_means(cells._mean_at([-np.inf, 0]))
    with hushed():
        threshold = _exact(cells, goal)
        if threshold is None:
            if trials * (1 - goal) < 30 or trials * (goal - 0.5) ** 2 < 25:
                raise ValueError(
                    f"trials must be more than {trials:,} to find a score of {goal:g} by simulation"
                )
            generator = np.random.default_rng(rng)
            threshold = _search(partial(_excess, cells, goal, trials, generator, workers))
    if threshold < cells._origin_faintest:
        warn(
            f"the threshold of {threshold:.2g} is below {cells._origin_faintest:.2g}, the faintest "
            "contrast that these cells were shown, so it rests on the shape of their fitted "
            "curves [extrapolated]",
            FitWarning,
        )
    return threshold


def _exact(cells: Population, goal: float) -> float | None:
    try:
        scores = detection_probability(cells, 10**_SCAN)
    except ValueError:
        return None
    if scores.max() < goal:
        return np.inf
    first = _require_a_rise(int(np.argmax(scores >= goal)))
    bracket = _SCAN[first - 1], _SCAN[first]
    return float(
        10 ** brentq(lambda x: float(detection_probability(cells, 10**x)) - goal, *bracket)
    )


def _require_a_rise(first: int) -> int:
    if first == 0:
        raise ValueError(
            f"these cells detect even a contrast of {10 ** _SCAN[0]:g}. Does a mean count jump "
            "between a blank and the faintest contrast, as it does with a very low exponent?"
        )
    return first


def _excess(
    cells: Population,
    goal: float,
    most: int,
    rng: np.random.Generator,
    workers: Workers,
    x: float,
) -> tuple[float, bool]:
    """Add trials until the score is surely off `goal`. Return how far, and whether it is sure."""
    correct, done = 0.0, 0
    while done < most:
        more = min(max(done, 100), most - done)
        helpers = workers if more * cells.n_neurons > 2**20 else 1  # they take time to start
        correct += float(simulate_detection(cells, 10**x, more, rng, workers=helpers).n_correct)
        done += more
        score = Proportion(correct, done)
        if abs(score.value - goal) > _SURE * max(
            score.standard_error, (goal * (1 - goal) / done) ** 0.5
        ):
            return float(score.value - goal), True
    return correct / done - goal, False


def _search(excess: Callable[[float], tuple[float, bool]]) -> float:
    """Bisect until a score is too near the goal to call, and interpolate from there."""
    tried: dict[float, float] = {}
    for x in _SCAN:
        tried[x], _ = excess(x)
        if tried[x] >= 0:
            break
    else:
        return np.inf
    low, high = _SCAN[_require_a_rise(len(tried) - 1) - 1], x
    sure = True
    while sure and high - low > 1e-4:
        middle = (low + high) / 2
        tried[middle], sure = excess(middle)
        low, high = (low, middle) if tried[middle] >= 0 else (middle, high)
    return float(10 ** np.interp(0, [tried[low], tried[high]], [low, high]))
