"""Monte Carlo experiments. They draw spikes and decode them, and use none of the closed forms."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _validation as valid
from ._batches import Workers, sum_batches
from ._grid_doubts import doubt_arc, doubt_precision, doubt_ties
from ._validation import Floats, Numbers, Seed
from ._warnings import hushed
from .decoding import Decoder
from .estimates import Estimate, Proportion
from .population import Population

__all__ = ["DecodingResult", "simulate_detection", "simulate_discrimination", "simulate_precision"]


@dataclass(frozen=True)
class DecodingResult:
    """How well a stimulus was decoded. Each field is an `Estimate` with the shape of ``x``.

    Attributes
    ----------
    precision
        1 / variance of the estimates; infinite if they were all the same.
    accuracy
        1 / mean squared error (May & Solomon 2015b, Eq. 10).
    bias
        Mean estimate minus the true ``x``.
    """

    precision: Estimate
    accuracy: Estimate
    bias: Estimate


def simulate_precision(
    cells: Population,
    x: ArrayLike,
    grid: ArrayLike,
    trials: int = 10_000,
    rng: Seed = None,
    *,
    known_gain: bool = False,
    likelihood: str = "joint",
    refine: bool = False,
    workers: Workers = 1,
    progress: bool = False,
) -> DecodingResult:
    """Show each stimulus `x` many times, decode every trial and measure the errors.

    Standard errors come from the errors' fourth moment. Where a few wild trials dominate the
    variance, a run that happens to miss them understates both the variance and its uncertainty.
    On a circular axis each error is taken the short way round, and ties are settled at random.

    Parameters
    ----------
    cells, grid, likelihood, refine
        As for `decode`, except that the grid must be finite.
    x
        The true stimuli.
    trials
        Presentations of each stimulus.
    rng
        A seed or a ``numpy.random.Generator``.
    known_gain
        For `Goris` spiking, whether the decoder is told each trial's gain.
    workers
        A number of processes (-1 for all cores), or a callable that works like ``map`` and keeps
        the order, such as an executor's. The result does not depend on it.
    progress
        Whether to show a progress bar.

    Warns
    -----
    GridWarning
        If the grid's step or its ends change the variance by more than about 5%.

    Examples
    --------
    >>> from neurolib import NakaRushton, Poisson
    >>> cell = Population(NakaRushton(r_max=500, c_half=0.1, q=2), Poisson())
    >>> result = simulate_precision(cell, -1, np.linspace(-2, 0, 401), rng=0)
    >>> print(result.precision.value.round(-2))
    1300.0
    """
    stimuli = valid.finite("x", x)
    doubted = cells.tuning._doubt_units("x", stimuli)
    trials = valid.whole_number("trials", trials, least=2)
    decoder = Decoder(cells, valid.finite("grid", grid), likelihood, known_gain, refine)
    cells.noise._doubt_means(cells._mean_at(stimuli))
    batch = partial(_sum_error_powers, decoder)
    sums = sum_batches(batch, stimuli.ravel(), trials, cells.n_neurons, rng, workers, progress)
    m1, m2, m3, m4, at_ends, m2_at_ends = sums.T.reshape(-1, *stimuli.shape) / trials
    variance = m2 - m1**2
    variance = np.where(variance > 1e-12 * m2, variance, 0)  # identical estimates, bar rounding
    fourth = m4 - 4 * m3 * m1 + 6 * m2 * m1**2 - 3 * m1**4
    if not (doubted or decoder._doubted):
        ends = at_ends.ravel(), np.ravel(m2_at_ends / np.where(m2 > 0, m2, 1))
        means = cells._mean_at if refine else None
        doubt_precision(decoder._grid, stimuli.ravel(), variance.ravel(), *ends, means)
    return DecodingResult(
        precision=_reciprocal(variance * trials / (trials - 1), (fourth - variance**2) / trials),
        accuracy=_reciprocal(m2, (m4 - m2**2) / trials),
        bias=Estimate(m1, np.sqrt(variance / (trials - 1))),
    )


def simulate_discrimination(
    cells: Population,
    x_pedestal: ArrayLike,
    x_target: ArrayLike,
    grid: ArrayLike,
    trials: int = 10_000,
    rng: Seed = None,
    *,
    known_gain: bool = False,
    likelihood: str = "joint",
    refine: bool = False,
    workers: Workers = 1,
    progress: bool = False,
) -> Proportion:
    """Run a two-alternative forced-choice (2AFC) experiment; return how often the target wins.

    The observer decodes both intervals, each with its own gain, and picks the higher estimate.
    A coin settles ties. A circular axis is cut open opposite the two stimuli, so that 1° is higher
    than 179° of orientation. `x_pedestal` and `x_target` broadcast, and the other arguments are
    those of `simulate_precision`.

    Warns
    -----
    GridWarning
        If ties that are due to the grid's step or its ends change the score by more than 0.01.

    Examples
    --------
    >>> from neurolib import NakaRushton, Poisson
    >>> cell = Population(NakaRushton(r_max=50, c_half=0.1, q=2), Poisson())
    >>> grid = np.linspace(-2, 0, 201)
    >>> simulate_discrimination(cell, -1, [-1, -0.5], grid, rng=0).value.round(1)
    array([0.5, 1. ])
    """
    pedestal, target = valid.together(
        x_pedestal=valid.log_stimulus("x_pedestal", x_pedestal),
        x_target=valid.log_stimulus("x_target", x_target),
    )
    trials = valid.whole_number("trials", trials)
    decoder = Decoder(cells, grid, likelihood, known_gain, refine)
    batch = partial(_count_discriminations, decoder)
    pairs = np.column_stack([pedestal.ravel(), target.ravel()])
    doubted = cells.tuning._doubt_units("each stimulus", pairs)
    cells.noise._doubt_means(cells._mean_at(pairs))
    counted = sum_batches(batch, pairs, trials, cells.n_neurons, rng, workers, progress).T
    if not (doubted or decoder._doubted or doubt_arc(decoder._grid, pairs.ravel())):
        doubt_ties(target.ravel(), trials, inside=counted[1:3], at_ends=counted[3:])
    return Proportion(counted[0].reshape(target.shape), trials)


def simulate_detection(
    cells: Population,
    contrast: ArrayLike,
    trials: int = 10_000,
    rng: Seed = None,
    *,
    workers: Workers = 1,
    progress: bool = False,
) -> Proportion:
    """Run a 2AFC experiment with a blank against each linear `contrast`, for the ideal observer.

    The observer knows the contrast but not the gain, and picks the interval with the higher
    likelihood ratio of target to blank. A coin settles ties. With ``r0 = 0`` this means picking
    the interval that had any spikes. The other arguments are those of `simulate_precision`.

    Examples
    --------
    >>> from neurolib import NakaRushton, Poisson
    >>> cell = Population(NakaRushton(r_max=50, c_half=0.1, q=2), Poisson())
    >>> simulate_detection(cell, [0, 0.1], rng=0).value.round(1)
    array([0.5, 1. ])
    """
    x = cells.tuning._x_of_contrast(contrast)
    trials = valid.whole_number("trials", trials)
    cells.noise._doubt_means(cells._mean_at(np.append(-np.inf, x)))
    batch = partial(_count_detections, cells)
    wins = sum_batches(batch, x.ravel(), trials, cells.n_neurons, rng, workers, progress)
    return Proportion(wins.reshape(x.shape), trials)


class _Decoded(NamedTuple):
    estimates: Floats
    at_end: Numbers
    #: How much likelier the point above the estimate is than the one below.
    lean: Floats


def _decode_trials(decoder: Decoder, x: Floats, trials: int, rng: np.random.Generator) -> _Decoded:
    cells, grid, blocks = decoder.cells, decoder._grid, []
    gain = cells.noise._sample_gain(trials, rng) if decoder.known_gain else None
    counts = cells._draw(cells._mean_at(x), trials, rng, gain)
    for _, scores, best in decoder._score_blocks(counts, gain, rng):
        near = grid.near(scores, best)
        estimates = grid.refined(near, best) if decoder.refine else grid.points[best]
        blocks.append((estimates, grid.is_end[best], near[2] - near[0]))
    return _Decoded(*map(np.concatenate, zip(*blocks, strict=True)))


def _sum_error_powers(decoder: Decoder, x: Floats, trials: int, rng: np.random.Generator) -> Floats:
    estimates, at_end, _ = _decode_trials(decoder, x, trials, rng)
    errors = decoder.cells.tuning.axis.difference(estimates, x)
    squares = errors * errors
    powers = errors.sum(), squares.sum(), squares @ errors, squares @ squares
    return np.array([*powers, at_end.sum(), squares @ at_end])


def _count_discriminations(
    decoder: Decoder, pair: Floats, trials: int, rng: np.random.Generator
) -> Floats:
    """Return the wins; then the ties that leaned each way, inside the grid and at its ends."""
    pedestal, target = (_decode_trials(decoder, x, trials, rng) for x in pair)
    first, second, axis = pedestal.estimates, target.estimates, decoder.cells.tuning.axis
    if axis.period:
        cut = pair[0] + (axis.difference(pair[1], pair[0]) - axis.period) / 2
        first, second = axis.wrap(first, cut), axis.wrap(second, cut)
    leaning = np.sign(np.round(target.lean - pedestal.lean, 9)) * (first == second)
    places = ~target.at_end, target.at_end
    ties = [np.count_nonzero(leaning[place] == way) for place in places for way in (1, -1)]
    return np.append(_count_wins(second, first, rng), ties)


def _count_detections(
    cells: Population, x: Floats, trials: int, rng: np.random.Generator
) -> Floats:
    with hushed():
        decoder = Decoder(cells, np.unique([-np.inf, x]))
    means = cells._mean_at(np.append(-np.inf, x))
    blank, target = (decoder.relative(cells._draw(mean, trials, rng)) for mean in means)
    return _count_wins(target[:, -1] - target[:, 0], blank[:, -1] - blank[:, 0], rng)


def _count_wins(target: Floats, other: Floats, rng: np.random.Generator) -> Floats:
    ties = np.count_nonzero(target == other)
    return np.array(np.count_nonzero(target > other) + rng.binomial(ties, 0.5), dtype=float)


def _reciprocal(mean_square: Floats, its_variance: Floats) -> Estimate:
    with np.errstate(divide="ignore", invalid="ignore"):
        error = np.sqrt(np.maximum(its_variance, 0)) / mean_square**2
        return Estimate(1 / mean_square, np.where(mean_square > 0, error, np.inf))
