"""Choosing a few trials to stand for a large simulation, so that a page stays light."""

import numpy as np

from .. import _validation as valid
from .._validation import Floats, Numbers


def thin(
    keep: int | None, values: Floats, correct: Floats | None = None, *ties: Floats
) -> tuple[Numbers, Numbers]:
    """Return at most `keep` trials, and how many of the whole each stands for.

    The trials are sorted and cut into runs, and each run gives its middle trial. Runs are short in
    the tails and end at the widest gaps, so that a rare blunder keeps its true rarity. No run mixes
    right answers with wrong ones, so the score is exact. `ties` settle the order of equal values.
    """
    if keep is None or valid.whole_number("keep", keep, least=8) >= values.size:
        return np.arange(values.size), np.ones(values.size, int)
    right = np.zeros(values.size) if correct is None else correct
    order = np.lexsort([*ties, values, right])
    gaps = np.where(np.diff(right[order]), np.inf, np.diff(values[order]))
    widest = np.argsort(-gaps, kind="stable")[: min(keep // 3, np.count_nonzero(gaps))]
    shares = (1 - np.cos(np.linspace(0, np.pi, keep - widest.size + 1))) / 2
    edges = np.union1d(np.round(shares * values.size).astype(int), widest + 1)
    return order[(edges[:-1] + edges[1:]) // 2], np.diff(edges)
