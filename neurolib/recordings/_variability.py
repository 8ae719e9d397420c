"""How counts vary over repeats of a stimulus: alone, together, and with the choice."""

import numpy as np
from scipy.special import chdtrc

from .._validation import Floats, Numbers
from .._warnings import DataWarning, warn
from ..estimates import Estimate
from ..fitting.roc import roc_area
from ._conditions import Conditions

_TRIALS_OF_EACH_CHOICE = 3
_FEW_REPEATS = 60


def fano_factors(counts: Floats, conditions: Conditions) -> Estimate:
    conditions.require_repeats("a Fano factor")
    n, means, scatter = conditions.moments(counts)
    spare = np.maximum(n - 1, 0)
    if np.median(spare.sum(axis=0)) < _FEW_REPEATS:
        warn(f"with under {_FEW_REPEATS} repeats in all, these errors run small", DataWarning)
    expected = np.sum(spare * means, axis=0)
    expected[expected == 0] = np.nan
    fano, variance = scatter.sum(axis=0) / expected, np.zeros(counts.shape[1])
    for trials, size, free, mean in zip(conditions, n, spare, means, strict=True):
        # What each trial adds to the ratio. Deviations from a fitted mean are not independent.
        pull = (counts[trials] - mean) ** 2 - fano * counts[trials] * free / np.maximum(size, 1)
        variance += np.nansum(pull**2, axis=0) * size / np.maximum(free, 1)
    # A sample that missed the rare large counts understates both the factor and that error. So the
    # error is at least what negative binomial counts would give.
    tails = fano * (3 * fano - 1) * np.maximum(fano - 1, 0) * means * spare / np.maximum(n, 1)
    variance = np.maximum(variance, np.sum(spare * (2 * (fano * means) ** 2 + tails), axis=0))
    return Estimate(fano, np.where(np.isnan(fano), np.inf, np.sqrt(variance) / expected))


def noise_correlations(counts: Floats, conditions: Conditions) -> Floats:
    conditions.require_repeats("a noise correlation", 3)
    n, means, scatter = conditions.moments(counts)
    sds = np.where((n >= 3) & (scatter > 0), np.sqrt(scatter / np.maximum(n - 1, 1)), np.nan)
    scores = counts - means[conditions.of_trial]
    scores /= sds[conditions.of_trial]
    return _correlations(scores)


def signal_correlations(counts: Floats, conditions: Conditions) -> Floats:
    conditions.require_repeats("a signal correlation")
    if conditions.sizes.size < 3:
        raise ValueError(
            f"a signal correlation needs 3 or more stimuli; got {conditions.sizes.size}"
        )
    n, means, _ = conditions.moments(counts)
    return _correlations(np.where(n > 0, means, np.nan))


def _correlations(values: Floats) -> Floats:
    """Correlate each pair of columns over the rows where neither is NaN. This spoils `values`."""
    present = (~np.isnan(values)).astype(float)
    np.nan_to_num(values, copy=False)
    n, sums, products = present.T @ present, values.T @ present, values.T @ values
    squares = np.square(values, out=values).T @ present
    with np.errstate(divide="ignore", invalid="ignore"):
        scatter = squares - sums**2 / n
        scatter[(n < 3) | (scatter <= 1e-12 * squares)] = np.nan
        return np.asarray(
            np.clip((products - sums * sums.T / n) / np.sqrt(scatter * scatter.T), -1, 1)
        )


def lost_to_bins(counts: Floats, conditions: Conditions, offsets: Floats) -> float:
    """Return the largest share of a neuron's variance that `offsets` in bins clearly explain."""
    explained, total, n_slopes = np.zeros((3, counts.shape[1]))
    for trials in conditions:
        present = ~np.isnan(counts[trials])
        n = np.maximum(present.sum(axis=0), 1)
        x, y = (np.where(present, v, 0) for v in (offsets[trials, None], counts[trials]))
        x, y = (present * (v - v.sum(axis=0) / n) for v in (x, y))
        spread, scatter = np.sum(x * x, axis=0), np.sum(y * y, axis=0)
        useful = (n > 2) & (spread > 1e-12) & (scatter > 0)
        along = np.sum(x * y, axis=0) ** 2 / np.where(useful, spread, np.inf)
        explained += along / np.where(useful, scatter, 1) * (n - 1)  # each bin in its own variance
        total += useful * (n - 1)
        n_slopes += useful
    clear = chdtrc(np.maximum(n_slopes, 1), explained) < 1e-3 / counts.shape[1]
    return float(np.max(clear * (explained - n_slopes) / np.maximum(total, 1)))


def shuffled(counts: Floats, conditions: Conditions, rng: np.random.Generator) -> Floats:
    conditions.require_repeats("shuffling", 3)
    mixed = np.empty_like(counts)
    for trials in conditions:
        mixed[trials] = rng.permuted(counts[trials], axis=0)
    return mixed


def choice_probabilities(
    counts: Floats, conditions: Conditions, chose: Numbers, chose_other: Numbers
) -> Estimate:
    conditions.require_repeats("a choice probability", 2 * _TRIALS_OF_EACH_CHOICE)
    total, summed, variance = np.zeros((3, counts.shape[1]))
    for trials in conditions:
        piles = counts[trials[chose[trials]]], counts[trials[chose_other[trials]]]
        for neuron in range(counts.shape[1]):
            first, second = (pile[~np.isnan(pile[:, neuron]), neuron] for pile in piles)
            # A stimulus that never moves the count says nothing, and would pull the mean to a half.
            if min(first.size, second.size) >= _TRIALS_OF_EACH_CHOICE and np.ptp(
                np.append(first, second)
            ):
                area, weight = roc_area(first, second), 1 / (1 / first.size + 1 / second.size)
                total[neuron] += weight
                summed[neuron] += weight * area.value
                variance[neuron] += (weight * area.standard_error) ** 2
    if not total.any():
        raise ValueError(
            f"a choice probability needs a stimulus with {_TRIALS_OF_EACH_CHOICE} or more trials "
            "of each choice, on which the counts vary; there is none"
        )
    total[total == 0] = np.nan
    return Estimate(summed / total, np.where(np.isnan(total), np.inf, np.sqrt(variance) / total))
