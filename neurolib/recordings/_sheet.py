"""A sheet of small plots, one for each neuron."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ..axis import _as_axis
from ..fitting._many import as_written
from ..fitting.descriptive import DescriptiveFit
from ..fitting.responses import Responses

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw_sheet(
    panels: Mapping[str, tuple[Responses | None, DescriptiveFit | None]], dimension: str
) -> Figure:
    import matplotlib.pyplot as plt

    columns = int(np.ceil(len(panels) ** 0.5))
    rows = -(-len(panels) // columns)
    size = max(2.1 * columns, 4), 1.7 * rows + 0.6
    figure, axes = plt.subplots(rows, columns, figsize=size, squeeze=False, layout="constrained")
    for ax, (name, (responses, fit)) in zip(axes.flat, panels.items(), strict=False):
        mark = " (no fit)" if fit is None else " *" * bool(fit.warnings)
        ax.set_title(as_written(name) + mark, fontsize=9)
        ax.tick_params(labelsize=8)
        if responses is not None:
            _draw(ax, responses, fit, dimension)
    for ax in axes.flat[len(panels) :]:
        ax.remove()
    label = f"{dimension.replace('_', ' ').capitalize()} ({_as_axis(dimension).units})"
    doubted = any(fit is not None and fit.warnings for _, fit in panels.values())
    figure.supxlabel(label + ". A star marks a fit with doubts" * doubted, fontsize=11)
    figure.supylabel("Mean count, ±1 standard error", fontsize=11)
    return figure


def _draw(ax: Axes, responses: Responses, fit: DescriptiveFit | None, dimension: str) -> None:
    best = {n: v[responses.means.argmax()] for n, v in responses.stimulus.items() if n != dimension}
    shown = np.ones(responses.means.size, bool)
    for name, level in best.items():
        shown &= responses.stimulus[name] == level
    levels = responses.stimulus[dimension][shown]
    errors = np.sqrt(responses.variances / np.maximum(responses.n_trials - 1, 1))
    ax.errorbar(levels, responses.means[shown], errors[shown], fmt="o", color="0.25", markersize=3)
    smooth = np.linspace(levels.min(), levels.max(), 200)
    if dimension == "contrast" and levels.any():  # logarithmic, with a place for the blank
        faintest = levels[levels > 0].min()
        ax.set_xscale("symlog", linthresh=faintest, linscale=0.3)
        ticks = [
            t for t in (0, 0.001, 0.01, 0.1, 1) if t == 0 or faintest <= t <= 1.5 * levels.max()
        ]
        ax.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        smooth = np.union1d(
            smooth, np.geomspace(max(faintest / 10, levels.min()), levels.max(), 100)
        )
    elif dimension == "direction" and np.all(np.abs(levels) == 1):
        smooth = np.sort(levels)
    if fit is not None:
        ax.plot(smooth, fit.predict(**{dimension: smooth}, **best))
    ax.set_ylim(bottom=0)
