"""Candidate stimuli as neighbours along an axis, which may close into a circle."""

import numpy as np

from ._validation import Floats, Numbers
from .axis import Axis

IMPOSSIBLE = -1e180  # any lower log likelihood stands for ln 0
_TIE = 1e-9


class Grid:
    def __init__(self, points: Floats, axis: Axis) -> None:
        self.points, self.axis = points, axis
        places, own = points, np.arange(points.size)
        if axis.period:
            turns = (points - points[0]) / axis.period
            places = (turns - np.floor(turns + _TIE)) * axis.period
        key = np.round(places / axis.period, 9) if axis.period else points
        _, order, copy_of = np.unique(key, return_index=True, return_inverse=True)
        #: For each point, the first that is the same stimulus, as 0° is for 180°.
        self.first = order[copy_of]
        order = order[np.isfinite(places[order])]
        gaps = np.diff(places[order])
        seam = (axis.period or np.inf) - places[order[-1]] if gaps.size else np.inf
        usual = max(gaps[0], gaps[-1]) if gaps.size else 0
        self.closed = bool(axis.period and seam < max(1.5 * usual, axis.period / 100))
        if self.closed:
            order, gaps = np.append(order, order[0]), np.append(gaps, seam)
        #: The index of the point below, of the point itself and of the one above; and their
        #: distances from it. A point with no neighbour on one side stands in for it.
        self.around, self.offsets = np.tile(own, (3, 1)), np.zeros((3, own.size))
        self.around[0, order[1:]], self.around[2, order[:-1]] = order[:-1], order[1:]
        self.offsets[0, order[1:]], self.offsets[2, order[:-1]] = -gaps, gaps
        self.is_inner = (self.offsets[0] < 0) & (self.offsets[2] > 0)
        below, above = np.where(self.offsets[::2] == 0, np.inf, np.abs(self.offsets[::2]))
        #: The last point before an end, or before a gap far wider than the step that led to it.
        self.is_top = (above >= 10 * below) & np.isfinite(points)
        self.is_end = self.is_top | ((below >= 10 * above) & np.isfinite(points))

    def best(self, scores: Floats, rng: np.random.Generator | None = None) -> Numbers:
        """Return each trial's best point. A circle has no lowest, so `rng` can settle its ties."""
        best = scores.argmax(axis=1)
        if not self.axis.period:
            return np.asarray(best)
        top = np.take_along_axis(scores, best[:, None], axis=1)
        tied = (scores >= top - _TIE - 1e-14 * np.abs(top)) & (
            self.first == np.arange(len(self.first))
        )
        best = np.where(tied.any(axis=1), tied.argmax(axis=1), self.first[best])
        if rng is not None and (rows := np.flatnonzero(tied.sum(axis=1) > 1)).size:
            best[rows] = (tied[rows] * rng.random((rows.size, tied.shape[1]))).argmax(axis=1)
        return np.asarray(best)

    def near(self, scores: Floats, best: Numbers) -> Floats:
        """Return the scores below, at and above each trial's `best` point."""
        return np.maximum(scores[np.arange(best.size), self.around[:, best]], IMPOSSIBLE)

    def parabola(self, near: Floats, best: Numbers) -> tuple[Floats, Floats]:
        """Return the slope at `best` and the downward curvature; both 0 if there is no parabola."""
        slope, bend = np.zeros((2, best.size))
        trials = np.flatnonzero(self.is_inner[best] & (near.min(axis=0) > IMPOSSIBLE))
        x = self.offsets[:, best[trials]]
        # A parabola's slope is linear, and each chord gives that slope at the chord's midpoint.
        rising, falling = np.diff(near[:, trials], axis=0) / np.diff(x, axis=0)
        bend[trials] = 2 * (rising - falling) / (x[2] - x[0])
        slope[trials] = rising + bend[trials] * x[0] / 2
        return slope, bend

    def refined(self, near: Floats, best: Numbers) -> Floats:
        slope, bend = self.parabola(near, best)
        shift = np.divide(slope, bend, out=np.zeros(best.size), where=bend > 0)
        tops = self.points[best] + shift.clip(*self.offsets[::2, best] / 2)
        return self.axis.wrap(tops, self.points[0])
