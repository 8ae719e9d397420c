"""Log likelihoods of many trials at many candidate stimuli, each as one matrix product."""

import numpy as np
from scipy.sparse import csr_array

from . import _validation as valid
from ._validation import Floats, Numbers
from .noise import LinearLikelihood, Noise, Poisson

_TABLE_ENTRIES = 2**24  # 128 MB; a full table is dropped, and refilled with what is needed


class WeightedSum:
    """Scores trials when the log likelihood is linear in the counts."""

    def __init__(self, form: LinearLikelihood) -> None:
        # The offset is a last row of weights, so that one product does everything.
        self._matrix = np.vstack([form.weights.T, form.offset])
        self._power = form.power

    def __call__(self, counts: Numbers, gain: Floats | None = None) -> Floats:
        inputs = np.empty((len(counts), len(self._matrix)))
        inputs[:, :-1] = counts if self._power == 1 else counts**self._power
        inputs[:, -1] = 1 if gain is None else gain
        return np.asarray(inputs @ self._matrix)


class LookupTable:
    """Scores trials of any independent process by adding rows of a table.

    There is a row, ln P(n) - ln P(0) across the grid, for each neuron and count met so far.
    """

    def __init__(self, noise: Noise, means: Floats) -> None:
        self._noise, self._means = noise, means
        self._silence = noise.log_silence(means)
        self._table = self._empty = np.empty(0, dtype=np.int64), np.empty((0, len(means)))

    def __call__(self, counts: Numbers, gain: Floats | None = None) -> Floats:
        n_neurons = counts.shape[1]
        fired = counts > 0
        keys = (counts.astype(np.int64) * n_neurons + np.arange(n_neurons))[fired]
        starts = np.concatenate([[0], np.cumsum(np.count_nonzero(fired, axis=1))])
        needed, numbers = _distinct(keys)
        ones, scores = np.ones(keys.size), np.tile(self._silence, (len(counts), 1))
        most = max(_TABLE_ENTRIES // len(self._means), 1)
        if needed.size <= most:
            places, rows = self._look_up(needed, most)
            scores += csr_array((ones, places[numbers], starts), (len(counts), len(rows))) @ rows
            return scores
        # Counts as varied as these will seldom recur, so their rows are used and not kept.
        by_key = csr_array((ones, numbers, starts), (len(counts), needed.size)).tocsc()
        size = most // 16 + 1
        for start in range(0, needed.size, size):
            scores += by_key[:, start : start + size] @ self._rows_for(needed[start : start + size])
        return scores

    def _look_up(self, needed: Numbers, most: int) -> tuple[Numbers, Floats]:
        """Return the row number of each key, and the rows."""
        # The table is read and replaced whole, so that threads can share it.
        known, rows = self._table
        new = np.setdiff1d(needed, known, assume_unique=True)
        if known.size + new.size > most:
            (known, rows), new = self._empty, needed
        if new.size:
            known, rows = np.concatenate([known, new]), np.vstack([rows, self._rows_for(new)])
            self._table = known, rows
        order = known.argsort(kind="stable")
        return order[known.searchsorted(needed, sorter=order)], rows

    def _rows_for(self, keys: Numbers) -> Floats:
        rows, size = np.empty((keys.size, len(self._means))), 2**16 // len(self._means) + 1
        for start in range(0, keys.size, size):
            rows[start : start + size] = self._make_rows(keys[start : start + size])
        return rows

    def _make_rows(self, keys: Numbers) -> Floats:
        n, neurons = np.divmod(keys, self._means.shape[1])
        noise, means = self._noise._select(neurons), self._means[:, neurons]
        return (noise.logpmf(n, means) - noise.logpmf(0, means)).T


def _distinct(keys: Numbers) -> tuple[Numbers, Numbers]:
    """Do as np.unique does, without sorting if the keys are small."""
    if keys.max(initial=0) > 4 * keys.size:
        return np.unique(keys, return_inverse=True)
    seen = np.bincount(keys) > 0
    return np.flatnonzero(seen), (seen.cumsum() - 1)[keys]


class InParts:
    """Scores independent groups of neurons, each by its own method."""

    def __init__(self, parts: list[tuple[Numbers, Noise]], means: Floats) -> None:
        self._parts = [
            (group, make_scorer(law, means[:, group], "joint", False)) for group, law in parts
        ]

    def __call__(self, counts: Numbers, gain: Floats | None = None) -> Floats:
        return np.asarray(sum(score(counts[:, group]) for group, score in self._parts))


Scorer = WeightedSum | LookupTable | InParts


def make_scorer(noise: Noise, means: Floats, likelihood: str, known_gain: bool) -> Scorer:
    """Return a function from counts to log likelihoods, for `means` of shape (grid, neurons)."""
    valid.one_of("likelihood", likelihood, ["joint", "univariate", "bivariate"])
    if known_gain:
        noise = Poisson()  # given the gain g, the offset -sum(r) becomes -g sum(r)
    if parts := noise._parts():
        return InParts(parts, means)
    form = noise._linear_likelihood(means)
    if form is None:
        noise._require_independence("_linear_likelihood")
        return LookupTable(noise, means)
    n_neurons = means.shape[1]
    if likelihood == "joint" or noise.independent or n_neurons == 1:
        return WeightedSum(form)
    if likelihood == "univariate":
        return WeightedSum(_sum_over_groups(noise, means, np.arange(n_neurons)[:, None]))
    return WeightedSum(_sum_over_groups(noise, means, np.transpose(np.triu_indices(n_neurons, 1))))


def _sum_over_groups(noise: Noise, means: Floats, groups: Numbers) -> LinearLikelihood:
    """Add the joint log likelihoods of groups of neurons, as if the groups were independent."""
    weights, offset = np.zeros_like(means), np.zeros(len(means))
    for point, mean in enumerate(means):
        form = noise._linear_likelihood(mean[groups])
        assert form is not None
        weights[point] = np.bincount(groups.ravel(), form.weights.ravel())
        offset[point] = form.offset.sum()
    return LinearLikelihood(weights, offset)
