"""Identification: which stimuli remain plausible after one response (Geisler & Albrecht 1997)."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _validation as valid
from ._grid import Grid
from ._grid_doubts import doubt_likelihoods, sample_of
from ._immutable import Immutable
from ._validation import Floats
from ._warnings import GridWarning, hushed, warn
from .axis import Axis
from .decoding import log_likelihood
from .noise import Noise
from .population import Population
from .tuning import Tuning

__all__ = ["Certainty", "Region", "certainty_from_means", "certainty_function"]

_TIE = 1e-9  # densities this close are equal, so that rounding cannot split a plateau


class Region(Immutable):
    """The most probable stimuli, as `Certainty.region` returns them.

    Where a grid goes all the way round a circular axis, its two ends are joined.
    """

    #: Whether each grid point belongs to the region, with the shape of the density.
    inside: NDArray[np.bool_]
    #: The total length of its pieces, or their area in two dimensions; one value per trial.
    size: Floats
    #: The probability that it holds. Whole grid points make this a little more than was asked.
    probability: Floats
    #: The lowest density in the region.
    height: Floats
    _edges: tuple[Floats, ...]
    _closed: tuple[bool, ...]

    def __init__(self, certainty: Certainty, level: float) -> None:
        level = valid.scalar("level", valid.between("level", level, 0, 1))
        edges, closed = _cut_up(certainty.grids, certainty.periods)
        sizes = _point_sizes(edges).ravel()
        trials = certainty.density.shape[: -len(certainty.grids)]
        density = certainty.density.reshape(*trials, sizes.size)
        order = np.argsort(-density, axis=-1)
        ranked = np.take_along_axis(density, order, axis=-1)
        held = np.cumsum(ranked * sizes[order], axis=-1)
        last = np.argmax(held >= level * held[..., -1:], axis=-1, keepdims=True)
        height = np.take_along_axis(ranked, last, axis=-1)
        inside = density >= height * (1 - _TIE)
        self._set(
            inside=inside.reshape(certainty.density.shape),
            size=inside @ sizes,
            probability=(inside * density) @ sizes,
            height=height[..., 0][()],
            _edges=edges,
            _closed=closed,
        )

    @property
    def n_pieces(self) -> int:
        """The number of separate pieces, for one trial. Touching at a corner joins two."""
        from scipy.ndimage import label
        from scipy.sparse import coo_array, csgraph

        if self.inside.ndim != len(self._edges):
            raise ValueError(f"n_pieces needs a single trial; got {np.size(self.size)} trials")
        # Each circle's first slice is repeated at its end, and the two copies are then linked.
        repeated = np.pad(self.inside, [(0, int(closed)) for closed in self._closed], "wrap")
        pieces, count = label(repeated, np.ones((3,) * repeated.ndim))
        links = [np.zeros((2, 1), int)]
        links += [
            np.moveaxis(pieces, i, 0)[[0, -1]].reshape(2, -1) for i in np.flatnonzero(self._closed)
        ]
        ends = np.hstack(links)
        graph = coo_array((np.ones(ends.shape[1]), (ends[0], ends[1])), (count + 1, count + 1))
        return int(csgraph.connected_components(graph, directed=False)[0]) - 1

    @property
    def intervals(self) -> Floats:
        """The two ends of each piece, with shape ``(n_pieces, 2)``, for one trial on one axis.

        A piece that crosses the join of a circle runs on past the grid's end, as 170° to 190° does.
        """
        if self.inside.ndim != 1:
            raise ValueError(
                f"intervals needs a single trial and a single grid; got shape {self.inside.shape}"
            )
        changes = np.diff(self.inside, prepend=False, append=False)
        pieces = self._edges[0][changes].reshape(-1, 2)
        if self._closed[0] and len(pieces) > 1 and self.inside[[0, -1]].all():
            pieces[-1, 1] += np.ptp(pieces[0])
            return pieces[1:]
        return pieces


class Certainty(Immutable):
    """A probability density over stimuli, as `certainty_function` returns it.

    Parameters
    ----------
    density
        Its values, with shape ``(..., *grid lengths)``. They are rescaled to integrate to 1.
    *grids
        The increasing stimulus values along each dimension. A point stands for the stimuli that
        are nearer to it than to its neighbours, so the spacing need not be even.
    periods
        For each grid, its period if the dimension is circular, or else None.

    Examples
    --------
    >>> x = np.linspace(-5, 5, 10_001)
    >>> Certainty(np.exp(-(x**2) / 2), x).region(0.95).intervals.round(2)
    array([[-1.96,  1.96]])
    """

    density: Floats
    grids: tuple[Floats, ...]
    periods: tuple[float | None, ...]

    def __init__(
        self, density: ArrayLike, *grids: ArrayLike, periods: Sequence[float | None] | None = None
    ) -> None:
        axes, values = _checked_grids(grids), valid.at_least("density", density, 0)
        periods = _checked_periods(periods, axes)
        sizes = _point_sizes(_cut_up(axes, periods)[0])
        if values.shape[-sizes.ndim :] != sizes.shape:
            raise ValueError(
                f"density must end in the grids' shape, {sizes.shape}; got shape {values.shape}"
            )
        total = np.sum(values * sizes, axis=tuple(range(-sizes.ndim, 0)), keepdims=True)
        valid.require("density", total, total > 0, "above 0 somewhere on the grid")
        self._set(density=values / total, grids=axes, periods=periods)

    def region(self, level: float = 0.95) -> Region:
        """Return the smallest set of stimuli that holds `level` of the probability.

        This highest-density region is the paper's "confidence region" (its Eqs. 7 and 8). Points
        that tie with the last one admitted are all included.
        """
        return Region(self, level)


def certainty_function(
    cells: Population, counts: ArrayLike, grid: ArrayLike, *, prior: ArrayLike | None = None
) -> Certainty:
    r"""Return the density of the stimulus, given the counts (Geisler & Albrecht 1997, Eq. 4).

    .. math:: P(x \mid \mathbf n) \propto P(\mathbf n \mid x) \, P(x)

    The density is per unit of ``x``, which for contrast is a log unit. For any other scale, or for
    more than one dimension, use `certainty_from_means`.

    Parameters
    ----------
    cells
        The population that fired.
    counts
        Responses with shape ``(..., n_neurons)``.
    grid
        Increasing, finite values of ``x`` that span every stimulus thought possible.
    prior
        The relative density of each grid point before the response. By default it is flat.

    Warns
    -----
    GridWarning
        As for `decode`.

    Examples
    --------
    >>> from neurolib import OrientationTuning, Poisson
    >>> cell = Population(OrientationTuning(r_max=40, preferred=0, half_width=20), Poisson())
    >>> certainty_function(cell, [20], np.linspace(-90, 90, 1801)).region().intervals.round()
    array([[-26., -12.],
           [ 12.,  26.]])
    """
    (axis,) = _checked_grids((grid,))
    scores = log_likelihood(cells, counts, axis)
    found = _posterior(scores, (axis,), prior, [cells.tuning.axis.period])
    with hushed():  # odd units have had their warning already
        odd_units = cells.tuning._doubt_units("grid", axis)
    if not odd_units:
        trials = scores.reshape(-1, axis.size)
        doubt_likelihoods(Grid(axis, cells.tuning.axis), trials[sample_of(len(trials))], step=False)
    return found


def certainty_from_means(
    means: ArrayLike,
    noise: Noise,
    counts: ArrayLike,
    *grids: ArrayLike,
    prior: ArrayLike | None = None,
    periods: Sequence[float | None] | None = None,
) -> Certainty:
    """Return the certainty function for mean counts tabulated over one or more dimensions.

    Parameters
    ----------
    means
        Mean counts with shape ``(*grid lengths, n_neurons)``.
    noise
        How counts scatter about them.
    counts
        Responses with shape ``(..., n_neurons)``.
    *grids
        The increasing stimulus values along each dimension, in the units that the density is to
        have.
    prior
        Relative densities that broadcast to ``(*grid lengths,)``. By default they are equal.
    periods
        For each grid, its period if the dimension is circular, or else None.

    Examples
    --------
    >>> from neurolib import Poisson
    >>> u = np.linspace(-3, 3, 121)
    >>> means = 10 * np.exp(-(u[:, None] ** 2) - u**2)
    >>> certainty_from_means(means[..., None], Poisson(), [10], u, u).region().n_pieces
    1
    """
    axes, table = _checked_grids(grids), valid.at_least("means", means, 0)
    shape = tuple(axis.size for axis in axes)
    if table.shape[:-1] != shape or table.size == 0:
        raise ValueError(
            f"means must have shape ({', '.join(map(str, shape))}, n_neurons), with the neurons "
            f"last; got shape {table.shape}"
        )
    rows = table.reshape(-1, table.shape[-1])
    scores = log_likelihood(Population(_Tabulated(rows), noise), counts, np.arange(len(rows)))
    return _posterior(scores.reshape(scores.shape[:-1] + shape), axes, prior, periods)


class _Tabulated(Tuning):
    """Lets the decoder score any table of means: ``x`` is the number of a row."""

    _rows: Floats

    def __init__(self, rows: Floats) -> None:
        self._set(_rows=rows, _n_neurons=rows.shape[1])

    def _mean(self, x: Floats) -> Floats:
        return np.asarray(self._rows[x[..., 0].astype(int)])

    def _slope(self, x: Floats) -> Floats:
        raise ValueError("a table of means has no slope")


def _posterior(
    scores: Floats,
    grids: tuple[Floats, ...],
    prior: ArrayLike | None,
    periods: Sequence[float | None] | None,
) -> Certainty:
    if prior is not None:
        weights, shape = valid.at_least("prior", prior, 0), scores.shape[-len(grids) :]
        try:
            weights = np.broadcast_to(weights, shape)
        except ValueError:
            raise ValueError(
                f"prior must have the grid's shape, {shape}; got shape {weights.shape}"
            ) from None
        # In logs, because the prior may rule out everything whose likelihood does not underflow.
        scores = scores + np.log(weights, out=np.full(shape, -np.inf), where=weights > 0)
        best = scores.max(axis=tuple(range(-len(grids), 0)), keepdims=True)
        if np.isinf(best).any():
            raise ValueError("prior must be above 0 somewhere that the counts are possible; got 0")
        scores -= best
    found = Certainty(np.exp(scores), *grids, periods=periods)
    _doubt_grids(found)
    return found


def _doubt_grids(found: Certainty) -> None:
    trials = found.density.reshape(-1, *map(len, found.grids))
    trials = trials[sample_of(len(trials))]
    for index, (points, period) in enumerate(zip(found.grids, found.periods, strict=True)):
        if period and np.ptp(points) > period * (1 + _TIE):
            message = f"the grid spans more than its period, {period:g}, so stimuli count twice"
            warn(message, GridWarning)
        others = tuple(i + 1 for i in range(len(found.grids)) if i != index)
        marginal = np.log(trials.sum(axis=others) + 1e-300)
        doubt_likelihoods(Grid(points, Axis(period=period)), marginal, ends=False)


def _checked_grids(grids: tuple[ArrayLike, ...]) -> tuple[Floats, ...]:
    axes = tuple(valid.finite("grid", grid).copy() for grid in grids)
    if not axes:
        raise ValueError("there must be a grid for each stimulus dimension; got none")
    for axis in axes:
        if axis.ndim != 1 or axis.size < 2:
            raise ValueError(f"grid must be a list of 2 or more stimuli; got shape {axis.shape}")
        valid.require("grid", axis[1:], axis[1:] > axis[:-1], "increasing")
        axis.flags.writeable = False
    return axes


def _checked_periods(
    periods: Sequence[float | None] | None, grids: tuple[Floats, ...]
) -> tuple[float | None, ...]:
    if periods is None:
        return (None,) * len(grids)
    if np.shape(np.array(periods, object)) != (len(grids),):
        raise ValueError(f"periods must be a list with an entry for each grid; got {periods!r}")
    return tuple(Axis(period=period).period for period in periods)


def _cut_up(
    grids: tuple[Floats, ...], periods: tuple[float | None, ...]
) -> tuple[tuple[Floats, ...], tuple[bool, ...]]:
    """Return the edges between each grid's points, and whether it closes into a circle."""
    edges, closed = [], []
    for points, period in zip(grids, periods, strict=True):
        seam = (period or np.inf) - np.ptp(points)
        closed.append(
            bool(period and seam > -_TIE * period and Grid(points, Axis(period=period)).closed)
        )
        reach = seam / 2 if closed[-1] else 0
        edges.append(
            np.hstack([points[0] - reach, (points[:-1] + points[1:]) / 2, points[-1] + reach])
        )
    return tuple(edges), tuple(closed)


def _point_sizes(edges: tuple[Floats, ...]) -> Floats:
    """Return the length, or area, that each grid point stands for."""
    return reduce(np.multiply.outer, map(np.diff, edges))
