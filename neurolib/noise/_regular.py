"""Whole spikes that are more regular than Poisson."""

from __future__ import annotations

import numpy as np
from scipy.optimize.elementwise import find_root
from scipy.special import gammaln, logsumexp, softmax

from .._validation import Floats, Numbers
from .base import LOG_ZERO, LinearLikelihood, Noise, per_spike

# Wherever the large-mean formulas fail, these counts about the mean hold all the probability.
_WINDOW = np.arange(-32.0, 58)
_BLOCK = 2**11  # means solved for at once


class Regular(Noise):
    """P(n) = exp(weight n - offset) / (n / F)!, with the weight that gives the mean asked for.

    This is the law of F times a Poisson count, but on the whole numbers. Its log likelihood is
    linear in the count, so its information is slope^2 / variance.
    """

    fano: Floats

    def __init__(self, fano: Floats) -> None:
        self._set(fano=fano)

    @property
    def nu(self) -> Floats:
        return self.fano

    def _logpmf(self, n: Numbers, mean: Floats) -> Floats:
        weight, offset, _ = _solve(mean, self.fano)
        log_p = n * weight - offset - gammaln(n / self.fano + 1)
        return np.where((n > 0) & (mean == 0), -np.inf, log_p)

    def _variance(self, mean: Floats) -> Floats:
        return np.asarray(_solve(mean, self.fano)[2])

    def _information(self, mean: Floats, slope: Floats) -> Floats:
        return np.asarray(np.sum(slope * per_spike(slope, self._variance(mean)), axis=-1))

    def _linear_likelihood(self, mean: Floats) -> LinearLikelihood:
        weight, offset, _ = _solve(mean, self.fano)
        return LinearLikelihood(weight, -offset.sum(axis=-1))

    def _sample(self, mean: Floats, rng: np.random.Generator) -> Numbers:
        """Reject draws from a flat top with exponential tails, which covers any log-concave law."""
        means, fano = (np.ravel(v) for v in np.broadcast_arrays(mean[0], self.fano))
        weight, offset, _ = _solve(means, fano)

        def log_p(n: Floats, cell: Numbers | slice) -> Floats:
            found = n * weight[cell] - offset[cell] - gammaln(np.abs(n) / fano[cell] + 1)
            return np.where(n < 0, -np.inf, found)

        near = np.floor(means) + np.arange(-1, 3)[:, None]
        heights = log_p(near, slice(None))
        mode, top = np.choose(heights.argmax(axis=0), near), heights.max(axis=0)
        counts, waiting = np.empty(mean.size, np.int64), np.arange(mean.size)
        while waiting.size:
            cell = waiting % means.size
            peak = np.exp(top[cell])
            flat, spot = 1 + peak / 2, rng.uniform(0, 2 + peak / 2)
            beyond = (spot > flat) * rng.standard_exponential(cell.size)
            distance = np.round((np.minimum(spot, flat) + beyond) / peak)
            n = mode[cell] + rng.choice([-1, 1], cell.size) * distance
            kept = log_p(n, cell) - top[cell] + beyond > -rng.standard_exponential(cell.size)
            counts[waiting[kept]] = n[kept]
            waiting = waiting[~kept]
        return counts.reshape(mean.shape)


def _solve(mean: Floats, fano: Floats) -> Floats:
    """Return the weight, the offset and the variance, stacked."""
    shape = np.broadcast_shapes(mean.shape, fano.shape)
    r, f = (np.broadcast_to(values, shape).ravel() for values in (mean, fano))
    found = np.zeros((3, r.size))
    found[0] = LOG_ZERO
    # With enough spikes, a sum over whole numbers equals the integral, to rounding error.
    large = r / f * np.where(f < 0.25, 1 - np.cos(2 * np.pi * f), 1) > 32
    scaled = r[large] / f[large]
    found[:, large] = np.log(scaled) / f[large], scaled + np.log(f[large]), f[large] * r[large]
    rest = np.flatnonzero(~large & (r > 0))
    pairs, index = np.unique(r[rest] + 1j * f[rest], return_inverse=True)
    blocks = np.array_split(pairs, pairs.size // _BLOCK + 1)
    if rest.size:
        found[:, rest] = np.hstack([_by_summing(b.real, b.imag) for b in blocks])[:, index]
    return found.reshape(3, *shape)


def _by_summing(mean: Floats, fano: Floats) -> Floats:
    floor = np.floor(mean)
    n = np.maximum(floor, -_WINDOW[0])[:, None] + _WINDOW
    penalty = gammaln(n / fano[:, None] + 1)

    def excess(weight: Floats, row: Numbers) -> Floats:
        logs = weight[:, None] * n[row] - penalty[row]
        return np.asarray(logsumexp(logs, axis=1, b=n[row]) - logsumexp(logs, axis=1) - target[row])

    def tie(count: Floats) -> Floats:
        """Return the weight at which this count and the next are equally likely."""
        return np.asarray(gammaln((count + 1) / fano + 1) - gammaln(count / fano + 1))

    target = np.log(mean)
    low = tie(np.maximum(floor - 2, 0)) + np.minimum(target, 0) - 3
    weight = find_root(excess, (low, tie(floor + 1) + 1), args=(np.arange(mean.size),)).x
    logs = weight[:, None] * n - penalty
    variance = np.sum(softmax(logs, axis=1) * (n - mean[:, None]) ** 2, axis=1)
    return np.array([weight, logsumexp(logs, axis=1), variance])
