"""Monte Carlo experiments. They draw spikes and decode them, and use none of the closed forms."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from . import _validation as valid
from ._batches import Workers, sum_batches
from ._validation import Floats, Seed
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

    Examples
    --------
    >>> from neurolib import NakaRushton, Poisson
    >>> cell = Population(NakaRushton(r_max=500, c_half=0.1, q=2), Poisson())
    >>> result = simulate_precision(cell, -1, np.linspace(-2, 0, 401), rng=0)
    >>> print(result.precision.value.round(-2))
    1300.0
    """
    stimuli = valid.finite("x", x)
    cells.tuning._doubt_units("x", stimuli)
    trials = valid.whole_number("trials", trials, least=2)
    decoder = Decoder(cells, valid.finite("grid", grid), likelihood, known_gain, refine)
    batch = partial(_sum_error_powers, decoder)
    sums = sum_batches(batch, stimuli.ravel(), trials, cells.n_neurons, rng, workers, progress)
    m1, m2, m3, m4 = sums.T.reshape(4, *stimuli.shape) / trials
    variance = m2 - m1**2
    variance = np.where(variance > 1e-12 * m2, variance, 0)  # identical estimates, bar rounding
    fourth = m4 - 4 * m3 * m1 + 6 * m2 * m1**2 - 3 * m1**4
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
    A coin settles ties. `x_pedestal` and `x_target` broadcast, and the other arguments are those
    of `simulate_precision`.

    Examples
    --------
    >>> from neurolib import NakaRushton, Poisson
    >>> cell = Population(NakaRushton(r_max=50, c_half=0.1, q=2), Poisson())
    >>> grid = np.linspace(-2, 0, 201)
    >>> simulate_discrimination(cell, -1, [-1, -0.5], grid, rng=0).value.round(1)
    array([0.5, 1. ])
    """
    pedestal, target = np.broadcast_arrays(
        valid.log_stimulus("x_pedestal", x_pedestal), valid.log_stimulus("x_target", x_target)
    )
    trials = valid.whole_number("trials", trials)
    batch = partial(_count_discriminations, Decoder(cells, grid, likelihood, known_gain, refine))
    pairs = np.column_stack([pedestal.ravel(), target.ravel()])
    cells.tuning._doubt_units("each stimulus", pairs)
    wins = sum_batches(batch, pairs, trials, cells.n_neurons, rng, workers, progress)
    return Proportion(wins.reshape(target.shape), trials)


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
    x = valid.log_contrast("contrast", contrast)
    trials = valid.whole_number("trials", trials)
    batch = partial(_count_detections, cells)
    wins = sum_batches(batch, x.ravel(), trials, cells.n_neurons, rng, workers, progress)
    return Proportion(wins.reshape(x.shape), trials)


def _estimates(decoder: Decoder, x: Floats, trials: int, rng: np.random.Generator) -> Floats:
    gain = decoder.cells.noise._sample_gain(trials, rng) if decoder.known_gain else None
    counts = decoder.cells._draw(decoder.cells.tuning.mean(x), trials, rng, gain)
    return decoder.estimate(counts, gain)


def _sum_error_powers(decoder: Decoder, x: Floats, trials: int, rng: np.random.Generator) -> Floats:
    errors = _estimates(decoder, x, trials, rng) - x
    squares = errors * errors
    return np.array([errors.sum(), squares.sum(), squares @ errors, squares @ squares])


def _count_discriminations(
    decoder: Decoder, pair: Floats, trials: int, rng: np.random.Generator
) -> Floats:
    pedestal, target = (_estimates(decoder, x, trials, rng) for x in pair)
    return _count_wins(target, pedestal, rng)


def _count_detections(
    cells: Population, x: Floats, trials: int, rng: np.random.Generator
) -> Floats:
    decoder = Decoder(cells, np.unique([-np.inf, x]))
    means = cells.tuning.mean(np.append(-np.inf, x))
    blank, target = (decoder.relative(cells._draw(mean, trials, rng)) for mean in means)
    return _count_wins(target[:, -1] - target[:, 0], blank[:, -1] - blank[:, 0], rng)


def _count_wins(target: Floats, other: Floats, rng: np.random.Generator) -> Floats:
    ties = np.count_nonzero(target == other)
    return np.array(np.count_nonzero(target > other) + rng.binomial(ties, 0.5), dtype=float)


def _reciprocal(mean_square: Floats, its_variance: Floats) -> Estimate:
    with np.errstate(divide="ignore", invalid="ignore"):
        error = np.sqrt(np.maximum(its_variance, 0)) / mean_square**2
        return Estimate(1 / mean_square, np.where(mean_square > 0, error, np.inf))
