"""Linear Fisher information, without the bias of a finite sample (Kanitscheider et al. 2015).

Two stimuli are a special case of regressing the counts on `x`. With `spread` the sum of squares of
`x`, the plug-in estimate times `spread` is Hotelling's T², whose mean and variance are known.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from .._validation import Floats, Numbers
from ..estimates import Estimate

_SUBSETS = 50
_SPARE_TRIALS = 6  # with fewer, the estimate has no finite variance


class _Sample(NamedTuple):
    slope: Floats
    covariance: Floats
    spread: float
    freedom: int


def balanced(first: Numbers, second: Numbers) -> list[Numbers]:
    """Return sets of trials, with equally many of each stimulus, that together use them all.

    Pooling unequal numbers would weight the covariance towards the commoner stimulus.
    """
    few, many = sorted([first, second], key=len)
    n_sets = -(-many.size // few.size)
    # Each set is spread over the whole recording, or slow drift would pass for a signal.
    places = (np.arange(few.size) + (np.arange(n_sets)[:, None] + 0.5) / n_sets) / few.size
    return [np.concatenate([few, many[chosen]]) for chosen in (places * many.size).astype(int)]


def linear_fisher(
    counts: Floats,
    x: Floats,
    sets: list[Numbers],
    sizes: Numbers,
    independent: bool,
    rng: np.random.Generator,
) -> Estimate:
    n_trials, n_neurons = sets[0].size, counts.shape[1]
    used = counts[np.unique(np.concatenate(sets))]
    most = 1 if independent else min(sizes.max(), np.count_nonzero(np.ptp(used, axis=0)))
    if n_trials < most + _SPARE_TRIALS:
        raise ValueError(
            f"linear Fisher information in {most} neurons needs {most + _SPARE_TRIALS} or more "
            f"trials, shared equally among the stimuli; there are {n_trials}. Record more, or ask "
            "about fewer with neurons="
        )
    subsets = [
        [rng.choice(n_neurons, size, replace=False) for _ in range(_SUBSETS)]
        if size < n_neurons
        else [np.arange(n_neurons)]
        for size in sizes.flat
    ]
    found = [np.zeros((len(chosen), 2)) for chosen in subsets]
    for trials in sets:
        sample = _regress(counts[trials], x[trials])
        measure = _summed(sample) if independent else partial(_corrected, sample)
        for chosen, totals in zip(subsets, found, strict=True):
            totals += np.array([measure(neurons) for neurons in chosen]) / len(sets)
    # Averages share their trials, so one member's error is an upper limit on theirs.
    values = [each[:, 0].mean() for each in found]
    errors = [np.hypot(each[:, 1].mean(), each[:, 0].std() / len(each) ** 0.5) for each in found]
    return Estimate(np.reshape(values, sizes.shape), np.reshape(errors, sizes.shape))


def _regress(counts: Floats, x: Floats) -> _Sample:
    offsets, freedom = x - x.mean(), len(x) - 2
    spread, centred = float(offsets @ offsets), counts - counts.mean(axis=0)
    slope = offsets @ centred / spread
    centred -= np.outer(offsets, slope)
    return _Sample(slope, centred.T @ centred / freedom, spread, freedom)


def _summed(sample: _Sample) -> Callable[[Numbers], tuple[float, float]]:
    each = np.transpose([_corrected(sample, one) for one in np.arange(sample.slope.size)[:, None]])
    return lambda neurons: (each[0, neurons].sum(), float(np.linalg.norm(each[1, neurons])))


def _corrected(sample: _Sample, neurons: Numbers) -> tuple[float, float]:
    silent = (sample.covariance.diagonal()[neurons] < 1e-12) & (
        np.abs(sample.slope[neurons]) < 1e-12
    )
    live = neurons[~silent]
    covariance, k = sample.covariance[np.ix_(live, live)], live.size
    try:
        root = np.linalg.cholesky(covariance)
        if np.any(root.diagonal() ** 2 <= 1e-10 * covariance.diagonal() + 1e-12):
            raise np.linalg.LinAlgError
    except np.linalg.LinAlgError:
        raise ValueError(
            "some weighted sum of these neurons never varies, so the information would be "
            "infinite. Is a neuron there twice, or do some fire only a spike or two?"
        ) from None
    plug_in = sample.slope[live] @ np.linalg.solve(covariance, sample.slope[live]) * sample.spread
    spare = sample.freedom - k - 1
    unbiased = float(plug_in) * spare / sample.freedom - k
    signal = max(unbiased, 0)
    variance = 2 * ((signal + k) ** 2 + (k + 2 * signal) * spare) / (spare - 2)
    return unbiased / sample.spread, variance**0.5 / sample.spread
