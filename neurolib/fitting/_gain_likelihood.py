"""The likelihood of a gain SD, given the total count in each condition."""

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from .._comparable import Comparable
from .._validation import Numbers
from ..noise.goris import log_rising

_LARGEST_SD = 20.0


class GainLikelihood(Comparable):
    """The sum of m Goris counts is a Goris count with 1/m of the gain's variance.

    Dividing the probability of the counts by that of their sum cancels the mean.
    """

    def __init__(self, counts: Numbers, conditions: Numbers) -> None:
        _, self.index, self.trials = np.unique(conditions, return_inverse=True, return_counts=True)
        self.counts, self.totals = counts, np.bincount(self.index, counts)
        self._seen, self._repeats = np.unique(counts.astype(float), return_counts=True)
        self._totals_by_trials = {m: self.totals[self.trials == m] for m in np.unique(self.trials)}

    def cost(self, gain_sd: float) -> float:
        v = gain_sd**2
        sums = sum(log_rising(totals, v / m).sum() for m, totals in self._totals_by_trials.items())
        return float(sums - self._repeats @ log_rising(self._seen, v))

    def maximise(self) -> float:
        scan = np.append(0, np.geomspace(1e-3, _LARGEST_SD, 20))
        nearest = int(np.argmin([self.cost(gain_sd) for gain_sd in scan]))
        bounds = scan[max(nearest - 1, 0)], scan[min(nearest + 1, scan.size - 1)]
        best = float(minimize_scalar(self.cost, bounds=bounds, options={"xatol": 1e-9}).x)
        return best if self.cost(0) - self.cost(best) > 1e-9 else 0.0

    def interval(self, best: float, loss: float) -> tuple[float, float]:
        limit = self.cost(best) + loss
        low, high = (
            float(brentq(lambda sd: self.cost(sd) - limit, best, end))
            if self.cost(end) > limit
            else open_end
            for end, open_end in [(0.0, 0.0), (_LARGEST_SD, np.inf)]
        )
        return low, high
