"""Maximum-likelihood decoding: from spike counts back to the stimulus."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from . import _validation as valid
from ._grid import IMPOSSIBLE, Grid
from ._grid_doubts import doubt_likelihoods, sample_of
from ._likelihood import make_scorer
from ._validation import Floats, Numbers
from .population import Population, gain_per_trial

__all__ = ["Decoder", "decode", "log_likelihood"]

_BLOCK_ENTRIES = 2**18  # trials are scored in blocks of about 2 MB


def decode(
    cells: Population,
    counts: ArrayLike,
    grid: ArrayLike,
    *,
    gain: ArrayLike | None = None,
    likelihood: str = "joint",
    refine: bool = False,
) -> Floats:
    """Return, for each trial, the stimulus on `grid` that makes its counts most probable.

    Trials are decoded in blocks, so working memory does not grow with their number.

    Parameters
    ----------
    cells
        The population that fired.
    counts
        Spike counts with shape ``(..., n_neurons)``.
    grid
        Increasing candidate values of ``x``; the first may be ``-inf``. Ties go to the lowest.
        On a circular axis, a grid that goes all the way round has no ends.
    gain
        For `Goris` spiking, the gain on each trial, if the decoder is to know it.
    likelihood
        How to treat a shared gain that is not known. ``"joint"`` is exact, ``"univariate"`` takes
        the neurons to be independent, and ``"bivariate"`` takes their pairs to be independent.
        For independent neurons the three agree.
    refine
        Whether to go between grid points, to the top of a parabola through the best three.

    Warns
    -----
    GridWarning
        If most trials' likelihoods are narrower than half a step, or many peak beyond an end.

    Examples
    --------
    >>> from neurolib import NakaRushton, Poisson
    >>> cell = Population(NakaRushton(r_max=10, c_half=0.1, q=2), Poisson())
    >>> decode(cell, [[5], [9]], grid=np.linspace(-3, 0, 301))
    array([-1.  , -0.52])
    """
    decoder = Decoder(_suited_to(cells, counts), grid, likelihood, gain is not None, refine)
    estimates = decoder.estimate(counts, gain)
    if not decoder._doubted:
        decoder._doubt_grid(counts, gain)
    return estimates


def log_likelihood(
    cells: Population,
    counts: ArrayLike,
    grid: ArrayLike,
    *,
    gain: ArrayLike | None = None,
    likelihood: str = "joint",
) -> Floats:
    """Return the log likelihood of each grid point relative to the best one, which scores 0.

    The arguments are those of `decode`. The result has shape ``(..., len(grid))``, and is
    ``-inf`` where the counts are impossible.

    Examples
    --------
    >>> from neurolib import NakaRushton, Poisson
    >>> cell = Population(NakaRushton(r_max=10, c_half=0.1, q=2), Poisson())
    >>> log_likelihood(cell, [5], grid=[-np.inf, -1, 0]).round(2)
    array([ -inf,  0.  , -1.49])
    """
    decoder = Decoder(_suited_to(cells, counts), grid, likelihood, known_gain=gain is not None)
    return decoder.relative(counts, gain)


def _suited_to(cells: Population, counts: ArrayLike) -> Population:
    return Population(cells.tuning, cells.noise._suited_to(counts))


class Decoder:
    """What `decode` works out before it sees any counts, kept for simulations to reuse."""

    def __init__(
        self,
        cells: Population,
        grid: ArrayLike,
        likelihood: str = "joint",
        known_gain: bool = False,
        refine: bool = False,
    ) -> None:
        self.grid = valid.log_stimulus("grid", grid)
        if self.grid.ndim != 1 or self.grid.size == 0:
            raise ValueError(f"grid must be a list of candidate x; got shape {self.grid.shape}")
        valid.require("grid", self.grid[1:], self.grid[1:] > self.grid[:-1], "increasing")
        # One warning is enough, and wrong units make any grid look wrong.
        self._doubted = cells.tuning._doubt_units("grid", self.grid)
        self.cells, self.known_gain, self.refine = cells, known_gain, refine
        self._score = make_scorer(cells.noise, cells._mean_at(self.grid), likelihood, known_gain)
        self._grid = Grid(self.grid, cells.tuning.axis)

    def estimate(self, counts: ArrayLike, gain: ArrayLike | None = None) -> Floats:
        responses = self._with_neuron_axis(counts)
        estimates = np.empty(responses.shape[:-1])
        for block, scores, best in self._score_blocks(responses, gain):
            estimates.reshape(-1)[block] = self._top(scores, best)
        return estimates[()]

    def relative(self, counts: ArrayLike, gain: ArrayLike | None = None) -> Floats:
        responses = self._with_neuron_axis(counts)
        result = np.empty((*responses.shape[:-1], self.grid.size))
        for block, scores, _ in self._score_blocks(responses, gain):
            scores -= scores.max(axis=1, keepdims=True)
            scores[scores < IMPOSSIBLE] = -np.inf
            result.reshape(-1, self.grid.size)[block] = scores
        return result

    def _top(self, scores: Floats, best: Numbers) -> Floats:
        if self.refine:
            return self._grid.refined(self._grid.near(scores, best), best)
        return np.asarray(self.grid[best])

    def _doubt_grid(self, counts: ArrayLike, gain: ArrayLike | None) -> None:
        responses = self._with_neuron_axis(counts)
        trials = responses.reshape(-1, self.cells.n_neurons)
        some = sample_of(len(trials))
        if gain is not None:
            gain = gain_per_trial(self.cells, gain, responses.shape[:-1]).flat[some]
        means = self.cells._mean_at if self.refine else None
        doubt_likelihoods(self._grid, self.relative(trials[some], gain), means)

    def _with_neuron_axis(self, counts: ArrayLike) -> Numbers:
        counts = valid.unmasked("counts", counts)
        responses = counts if isinstance(counts, np.ndarray) else valid.floats("counts", counts)
        if responses.shape[-1:] != (self.cells.n_neurons,):
            raise ValueError(
                f"counts must have shape (..., {self.cells.n_neurons}), with the neurons last; "
                f"got shape {responses.shape}"
            )
        return responses

    def _score_blocks(
        self, counts: Numbers, gain: ArrayLike | None, rng: np.random.Generator | None = None
    ) -> Iterator[tuple[slice, Floats, Numbers]]:
        """Yield each block of trials, its log likelihoods and the index of each trial's best."""
        gains = None if gain is None else gain_per_trial(self.cells, gain, counts.shape[:-1])
        counts = counts.reshape(-1, self.cells.n_neurons)
        size = max(_BLOCK_ENTRIES // max(self.grid.size, self.cells.n_neurons), 16)
        for start in range(0, len(counts), size):
            block = slice(start, start + size)
            responses = self.cells.noise._responses("counts", counts[block])
            scores = self._score(responses, None if gains is None else gains.flat[block])
            best = self._grid.best(scores, rng)
            impossible = scores[np.arange(best.size), best] < IMPOSSIBLE
            if impossible.any():
                raise ValueError(
                    f"counts on trial {start + impossible.argmax()} are impossible at every point "
                    "of the grid: a neuron fired where its mean is 0. Widen the grid, or set r0 > 0"
                )
            yield block, scores, best
