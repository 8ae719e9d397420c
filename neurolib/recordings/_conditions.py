"""The trials of a recording, grouped by stimulus."""

from collections.abc import Iterator, Mapping

import numpy as np

from .._validation import Floats, Numbers
from ..axis import Axis, _as_axis


def canonical(axis: Axis, levels: Floats) -> Floats:
    """Give one value to levels that differ by a whole turn, or by single precision's rounding."""
    sizes = np.full(levels.shape, axis.period) if axis.period else np.abs(levels)
    slack = np.minimum(3e-7 * sizes, 1e-3) + 1e-14 * sizes.max()
    places = axis.wrap(levels, -slack[0])
    order = places.argsort(kind="stable")
    is_new = np.diff(places[order], prepend=-np.inf) > slack[order]
    return np.asarray(places[order][is_new][is_new.cumsum() - 1][order.argsort()])


def unwrapped(axis: Axis, levels: Floats) -> Floats:
    """Return `x`, with a circle cut open in the widest gap between the levels."""
    if not axis.period:
        return axis._x_of(axis.name, levels)
    turned = canonical(axis, levels)
    ordered = np.unique(turned)
    return axis.wrap(turned, ordered[np.diff(ordered, prepend=ordered[-1] - axis.period).argmax()])


def matching(axis: Axis, levels: Floats, level: float) -> Numbers:
    """Mark the trials at a level, which may have been typed with only four figures."""
    distance = np.abs(axis.difference(levels, level))
    same, nearest = canonical(axis, levels), distance.argmin()
    close = distance[nearest] <= 5e-4 * min(abs(level), 10) + 3e-7 * (axis.period or 1e-3)
    return np.asarray((same == same[nearest]) & close)


class Conditions:
    def __init__(self, stimulus: Mapping[str, Floats]) -> None:
        keys = np.column_stack([canonical(_as_axis(name), v) for name, v in stimulus.items()])
        _, first, self.of_trial, self.sizes = np.unique(
            keys, axis=0, return_index=True, return_inverse=True, return_counts=True
        )
        self.levels = {name: values[first] for name, values in stimulus.items()}
        self._members = np.split(self.of_trial.argsort(kind="stable"), self.sizes.cumsum()[:-1])

    def __iter__(self) -> Iterator[Numbers]:
        """Yield each stimulus's trials, in their order."""
        return iter(self._members)

    def require_repeats(self, purpose: str, least: int = 2) -> None:
        if self.sizes[self.sizes >= least].sum() < self.sizes.sum() / 2:
            raise ValueError(
                f"{purpose} needs {least} or more repeats of a stimulus, which most trials lack. "
                "If the stimulus varies continuously, round it first with recording.binned(width)"
            )

    def moments(self, counts: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the trials, the mean and the summed squared deviation, by stimulus and neuron."""
        n, means, scatter = np.zeros((3, self.sizes.size, counts.shape[1]))
        for index, trials in enumerate(self):
            block = counts[trials]
            n[index] = np.sum(~np.isnan(block), axis=0)
            means[index] = np.nansum(block, axis=0) / np.maximum(n[index], 1)
            scatter[index] = np.nansum((block - means[index]) ** 2, axis=0)
        return n, means, scatter
