"""Identification: which stimuli remain plausible after one response (Geisler & Albrecht 1997)."""

from __future__ import annotations

from functools import reduce

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _validation as valid
from ._immutable import Immutable
from ._validation import Floats
from .decoding import log_likelihood
from .noise import Noise
from .population import Population
from .tuning import Tuning

__all__ = ["Certainty", "Region", "certainty_from_means", "certainty_function"]

_TIE = 1e-9  # densities this close are equal, so that rounding cannot split a plateau


class Region(Immutable):
    """The most probable stimuli, as `Certainty.region` returns them.

    The ends of a circular axis are not joined, so centre such a grid on the stimuli of interest.
    """

    #: Whether each grid point belongs to the region, with the shape of the density.
    inside: NDArray[np.bool_]
    #: The total length of its pieces, or their area in two dimensions; one value per trial.
    size: Floats
    #: The probability that it holds. Whole grid points make this a little more than was asked.
    probability: Floats
    #: The lowest density in the region.
    height: Floats
    _grids: tuple[Floats, ...]

    def __init__(self, certainty: Certainty, level: float) -> None:
        level = valid.scalar("level", valid.between("level", level, 0, 1))
        sizes = _point_sizes(certainty.grids).ravel()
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
            _grids=certainty.grids,
        )

    @property
    def n_pieces(self) -> int:
        """The number of separate pieces, for one trial. Touching at a corner joins two."""
        from scipy.ndimage import label

        if self.inside.ndim != len(self._grids):
            raise ValueError(f"n_pieces needs a single trial; got {np.size(self.size)} trials")
        return int(label(self.inside, np.ones((3,) * self.inside.ndim))[1])

    @property
    def intervals(self) -> Floats:
        """The two ends of each piece, with shape ``(n_pieces, 2)``, for one trial on one axis."""
        if self.inside.ndim != 1:
            raise ValueError(
                f"intervals needs a single trial and a single grid; got shape {self.inside.shape}"
            )
        changes = np.diff(self.inside, prepend=False, append=False)
        return _edges(self._grids[0])[changes].reshape(-1, 2)


class Certainty(Immutable):
    """A probability density over stimuli, as `certainty_function` returns it.

    Parameters
    ----------
    density
        Its values, with shape ``(..., *grid lengths)``. They are rescaled to integrate to 1.
    *grids
        The increasing stimulus values along each dimension. A point stands for the stimuli that
        are nearer to it than to its neighbours, so the spacing need not be even.

    Examples
    --------
    >>> x = np.linspace(-5, 5, 10_001)
    >>> Certainty(np.exp(-(x**2) / 2), x).region(0.95).intervals.round(2)
    array([[-1.96,  1.96]])
    """

    density: Floats
    grids: tuple[Floats, ...]

    def __init__(self, density: ArrayLike, *grids: ArrayLike) -> None:
        axes, values = _checked_grids(grids), valid.at_least("density", density, 0)
        sizes = _point_sizes(axes)
        if values.shape[-sizes.ndim :] != sizes.shape:
            raise ValueError(
                f"density must end in the grids' shape, {sizes.shape}; got shape {values.shape}"
            )
        total = np.sum(values * sizes, axis=tuple(range(-sizes.ndim, 0)), keepdims=True)
        valid.require("density", total, total > 0, "above 0 somewhere on the grid")
        self._set(density=values / total, grids=axes)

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

    Examples
    --------
    >>> from neurolib import OrientationTuning, Poisson
    >>> cell = Population(OrientationTuning(r_max=40, preferred=0, half_width=20), Poisson())
    >>> certainty_function(cell, [20], np.linspace(-90, 90, 1801)).region().intervals.round()
    array([[-26., -12.],
           [ 12.,  26.]])
    """
    (axis,) = _checked_grids((grid,))
    return _posterior(log_likelihood(cells, counts, axis), (axis,), prior)


def certainty_from_means(
    means: ArrayLike,
    noise: Noise,
    counts: ArrayLike,
    *grids: ArrayLike,
    prior: ArrayLike | None = None,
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
    return _posterior(scores.reshape(scores.shape[:-1] + shape), axes, prior)


class _Tabulated(Tuning):
    """Lets the decoder score any table of means: ``x`` is the number of a row."""

    _rows: Floats

    def __init__(self, rows: Floats) -> None:
        self._set(_rows=rows, _n_neurons=rows.shape[1])

    def _mean(self, x: Floats) -> Floats:
        return np.asarray(self._rows[x[..., 0].astype(int)])

    def _slope(self, x: Floats) -> Floats:
        raise ValueError("a table of means has no slope")


def _posterior(scores: Floats, grids: tuple[Floats, ...], prior: ArrayLike | None) -> Certainty:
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
    return Certainty(np.exp(scores), *grids)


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


def _edges(grid: Floats) -> Floats:
    return np.concatenate([grid[:1], (grid[:-1] + grid[1:]) / 2, grid[-1:]])


def _point_sizes(grids: tuple[Floats, ...]) -> Floats:
    """Return the length, or area, that each grid point stands for."""
    return reduce(np.multiply.outer, (np.diff(_edges(grid)) for grid in grids))
