"""Testing whether a row that is labelled as a mean or a total really is one."""

import re
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from .._validation import Floats, Numbers
from ._summaries import Candidate

_STATISTICS: dict[str, Callable[[Floats], list[float]]] = {
    r"mean|average|avg|all|overall|m": lambda v: [v.mean()],
    r"median": lambda v: [float(np.median(v))],
    r"(sub)?totals?|sum|all|overall": lambda v: [v.sum()],
    r"std|st\.? ?dev|deviation|sd|s\.d": lambda v: [v.std(), _variance(v) ** 0.5],
    r"variance|var": lambda v: [v.var(), _variance(v)],
    r"sem?|error": lambda v: [(_variance(v) / v.size) ** 0.5],
    r"n|count": lambda v: [v.size],
    r"min(imum)?": lambda v: [v.min()],
    r"max(imum)?": lambda v: [v.max()],
}


def _variance(values: Floats) -> float:
    return float(values.var(ddof=1)) if values.size > 1 else np.nan


def agreement(
    candidates: Sequence[Candidate], columns: Sequence[Floats]
) -> tuple[Numbers, Numbers]:
    """Mark the candidates whose numbers are the statistic named; and those where that is telling.

    The first column is the outcome. Any other may instead repeat a value that its rows share.
    """
    rows = np.array([candidate.row for candidate in candidates])
    trials = np.setdiff1d(np.arange(len(columns[0])), rows)
    cuts = np.unique([0, *trials.searchsorted(rows), trials.size])

    @cache
    def expected(word: str, column: int, start: int, stop: int) -> tuple[list[float], float]:
        values = columns[column][trials[start:stop]]
        if not (values := values[~np.isnan(values)]).size:
            return [], np.nan
        named = (f for pattern, f in _STATISTICS.items() if re.search(rf"\b({pattern})\b", word))
        return [v for f in named for v in f(values)], np.nan if np.ptp(values) else values[0]

    agrees, telling = np.zeros((2, rows.size), bool)
    for index, (row, word, *_) in enumerate(candidates):
        at = int(cuts.searchsorted(trials.searchsorted(row)))
        before, here, after = cuts[max(at - 1, 0)], cuts[at], cuts[min(at + 1, cuts.size - 1)]
        for start, stop in [(before, here), (0, trials.size), (here, after)]:
            found = []
            for column, values in enumerate(columns):
                options, shared = expected(word, column, start, stop)
                matched = any(_rounds_to(option, values[row]) for option in options)
                repeated = values[row] == shared
                found.append((matched or (repeated and column > 0), matched and not repeated))
            if all(fits for fits, _ in found):
                agrees[index] = True
                telling[index] |= any(tells for _, tells in found)
    return agrees, telling


def _rounds_to(exact: float, shown: float) -> bool:
    decimals = len(np.format_float_positional(shown).partition(".")[2])
    return bool(abs(exact - shown) <= 0.5 * 10.0**-decimals + 1e-9 * abs(exact))
