"""The reasons to doubt a fitted gain."""

import numpy as np
from scipy.special import chdtrc, gammaln, ndtr

from .._validation import Floats, Numbers
from ..noise.goris import log_rising
from ._doubt import Doubt
from ._gain_likelihood import GainLikelihood
from .result import SIGNIFICANT


def slips(counts: Numbers, labels: Numbers) -> list[Doubt]:
    doubts = []
    values, repeats = np.unique(counts, return_counts=True)
    if values.size > 7 and (factor := np.gcd.reduce(values)) > 1:
        doubts.append(
            Doubt(
                "suspect-input",
                f"every count is a multiple of {factor}. Are these rates, and not counts?",
            )
        )
    if labels.dtype.kind in "iuf" and np.all((labels >= 0) & (labels == np.floor(labels))):
        trials = np.unique(labels, return_counts=True)[1]
        if trials.std() > trials.mean() / 2 and repeats.std() < repeats.mean() / 5 > 0.5:
            doubts.append(
                Doubt(
                    "suspect-input",
                    "each count occurs about equally often, and each condition does not. Are "
                    "counts and conditions swapped?",
                )
            )
    return doubts


def misfits(model: GainLikelihood, gain_sd: float) -> list[Doubt]:
    doubts = []
    if _p_one_gain(model, gain_sd) < SIGNIFICANT:
        doubts.append(
            Doubt(
                "variance-misfit",
                "weak and strong responses need different gain SDs, so the variance does not grow "
                "with the mean as a gain would make it",
            )
        )
    below, up_to = _ranks(model, gain_sd)
    if _p_shape(model, below, up_to) < SIGNIFICANT:
        doubts.append(
            Doubt("misfit", "the counts are not distributed as the Goris process requires")
        )
    elif 2 * np.minimum(up_to, 1 - below).min() * below.size < SIGNIFICANT:
        outlier = model.counts[np.minimum(up_to, 1 - below).argmin()]
        doubts.append(
            Doubt("outlier", f"a count of {outlier} is too far from the others in its condition")
        )
    if _p_independent(model, (below + up_to) / 2) < SIGNIFICANT:
        doubts.append(
            Doubt(
                "drift",
                "successive trials are correlated, as if the gain drifts, so the interval is too "
                "narrow",
            )
        )
    return doubts


def _p_one_gain(model: GainLikelihood, gain_sd: float) -> float:
    """Test one gain SD against one for the weaker conditions and one for the stronger."""
    means = (model.totals / model.trials)[model.index]
    strong = means > means.mean()
    if strong.all() or not strong.any():
        return 1.0
    halves = [GainLikelihood(model.counts[h], model.index[h]) for h in (strong, ~strong)]
    gained = model.cost(gain_sd) - sum(half.cost(half.maximise()) for half in halves)
    return float(chdtrc(1, max(2 * gained, 0)))


def _ranks(model: GainLikelihood, gain_sd: float) -> tuple[Floats, Floats]:
    """Return the chance of a count below each one, and up to it, given its condition's total."""
    below, up_to, v = np.empty(model.counts.size), np.empty(model.counts.size), gain_sd**2
    members = np.split(model.index.argsort(kind="stable"), model.trials.cumsum()[:-1])
    for rows, m, total in zip(members, model.trials, model.totals, strict=True):
        n = np.arange(model.counts[rows].max() + 1.0)
        shares = [(n, 1), (total - n, m - 1), (np.array(total), m)]
        this, others, both = (
            log_rising(k, v / trials) + k * np.log(trials) - gammaln(k + 1) for k, trials in shares
        )
        cumulative = np.append(0, np.exp(this + others - both).cumsum()).clip(0, 1)
        below[rows], up_to[rows] = cumulative[[model.counts[rows], model.counts[rows] + 1]]
    return below, up_to


def _p_shape(model: GainLikelihood, below: Floats, up_to: Floats) -> float:
    """Test whether the ranks are uniform, by spreading each over the tenths that it covers."""
    weights = (1 - 1 / model.trials)[model.index]  # the total uses up one trial of each condition
    edges = np.linspace(0, 1, 11)[1:-1, None]
    shares = ((edges - below) / np.maximum(up_to - below, 1e-300)).clip(0, 1) @ weights
    tenths, expected = np.diff([0, *shares, weights.sum()]), weights.sum() / 10
    return float(chdtrc(9, np.sum((tenths - expected) ** 2) / expected))


def _p_independent(model: GainLikelihood, ranks: Floats) -> float:
    """Test for a positive correlation between the ranks of successive trials."""
    centred = ranks - (np.bincount(model.index, ranks) / model.trials)[model.index]
    # Trials that share a total are negatively correlated, by a known amount.
    variances = (np.bincount(model.index, centred**2) / model.trials)[model.index]
    shared = (model.index[:-1] == model.index[1:]) / (model.trials - 1)[model.index[1:]]
    excess = centred[:-1] @ centred[1:] + shared @ variances[1:]
    variances /= np.sqrt(1 - 1 / model.trials)[model.index]  # a fixed order repeats its pairs
    spread = np.sqrt(variances[:-1] @ variances[1:])
    return float(ndtr(-excess / spread)) if spread > 0 else 1.0
