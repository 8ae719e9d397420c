"""A report on one observer's file of trials: fits, thresholds, and neurons that explain them."""

from __future__ import annotations

import os
import textwrap
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .._warnings import DataWarning, hushed
from ..estimates import Estimate
from ..fitting._many import as_written
from ..fitting.population import PopulationFit
from ..fitting.weibull import WeibullFit
from ..fitting.weibulls import fit_weibulls
from ..population import Population
from ..reading._request import Column
from ..reading._table import Source
from ..reading.readers import Trials, read_trials, read_trials_by
from ._explaining import explain_detection, explain_pedestals, with_thresholds
from .prose import say, table
from .style import COLORS, GREY, plot_estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["ObserverReport"]


class ObserverReport:
    """Fit a file of 2AFC trials at each pedestal, and go as far towards neurons as it allows.

    Chapter 18 explains each step. Call `show` for the findings, and `plot` for the figure.

    Parameters
    ----------
    source, level, correct, **options
        As for `read_trials`. The defaults suit the file from the book's own experiment.
    pedestal
        The column of pedestals, or None if every trial is a detection trial.
    lapse
        The lapse rate to assume, or None to fit it.

    Attributes
    ----------
    trials, fits
        The `Trials` at each pedestal, and the `WeibullFit` at each that allows one.
    models
        The `PopulationFit` of each model that could be fitted, by name.
    cells
        One `Population` that explains the file, or None.
    """

    def __init__(
        self,
        source: Source,
        level: Column = "contrast",
        correct: Column | tuple[Column, Column] = "correct",
        pedestal: Column | None = "pedestal",
        lapse: float | None = 0.02,
        **options: Any,
    ) -> None:
        self.title = Path(source).name if isinstance(source, str | os.PathLike) else ""
        self._notes: list[str] = []
        with warnings.catch_warnings(record=True, action="always", category=DataWarning) as caught:
            self.trials = self._read(source, level, correct, pedestal, options)
        self._warnings = list(dict.fromkeys(str(warning.message) for warning in caught or []))
        with hushed():
            found = fit_weibulls(self.trials, lapse=lapse)
        self.fits: dict[float, WeibullFit] = found.fitted
        for base in found:
            name = f"Pedestal {base:.3g}" if base else "Detection"
            if base in self.fits:
                self._notes += [f"{name}: {doubt}." for doubt in self.fits[base].warnings]
            else:
                self._notes.append(f"{name} has no fit: {found.failures[base]}.")
        self.models: dict[str, PopulationFit] = {}
        self.cells: Population | None = None
        if any(self.trials):
            self.models, self.cells = explain_pedestals(self.fits, self._notes.append)
        if self.cells is None and 0 in self.fits:
            self.cells = explain_detection(self.fits[0], self._notes.append)

    def _read(
        self,
        source: Source,
        level: Column,
        correct: Column | tuple[Column, Column],
        pedestal: Column | None,
        options: dict[str, Any],
    ) -> dict[float, Trials]:
        if pedestal is None:
            return {0.0: read_trials(source, level, correct, **options)}
        try:
            groups = read_trials_by(source, pedestal, level, correct, **options)
        except ValueError as error:
            if "no column 'pedestal'" not in str(error):
                raise
            self._notes.append("There is no pedestal column, so all trials count as detection.")
            return self._read(source, level, correct, None, options)
        in_linear_units = {}
        for label, trials in groups.items():
            where = {**(options.get("where") or {}), pedestal: label}
            rows: dict[str, Any] = options | {"where": where}
            (value,) = read_trials(source, pedestal, correct, **rows).levels
            in_linear_units[float(value)] = trials
        return dict(sorted(in_linear_units.items()))

    def show(self) -> None:
        """Show any warnings about the file, a table of the fits, and what they say of neurons."""
        for message in self._warnings:
            print(textwrap.fill(f"Warning: {message}", 72))
        rows = []
        for base, fit in self.fits.items():
            ends = fit.confidence_intervals()
            rows.append(
                [
                    f"{base:.3g} ({fit.data.n_trials.sum():,.0f})",
                    "{:.3g} ({:.3g} to {:.3g})".format(fit.alpha, *ends["alpha"]),
                    "{:.2g} ({:.2g} to {:.2g})".format(fit.beta, *ends["beta"]),
                    f"{fit.deviance:.1f} on {fit.degrees_of_freedom}",
                ]
            )
        if rows:
            table(
                ["Pedestal (trials)", r"$\alpha$ (95% CI)", r"$\beta$ (95% CI)", "Deviance"], rows
            )
        for note in self._notes:
            say(note)

    def plot(self, title: str | None = None) -> Figure:
        """Draw the scores and fits; and if there are `models`, threshold against pedestal."""
        import matplotlib.pyplot as plt

        panels = 1 + bool(self.models)
        figure, axes = plt.subplots(
            1, panels, figsize=(6, 3.2), squeeze=False, layout="constrained"
        )
        self._draw_scores(axes[0, 0])
        axes[0, 0].set_title(as_written(title or self.title))
        if any(self.trials):
            figure.legend(
                title="Pedestal",
                loc="outside lower center",
                ncols=6,
                columnspacing=0.8,
                handletextpad=0,
            )
        if self.models:
            self._draw_thresholds(axes[0, 1])
        return figure

    def _draw_scores(self, ax: Axes) -> None:
        for number, (base, data) in enumerate(self.trials.items()):
            color, above = COLORS[number % len(COLORS)], data.levels > 0
            levels, n = data.levels[above], data.n_trials[above]
            size = 4 + 40 * n / data.n_trials.max()
            ax.scatter(
                levels, data.n_correct[above] / n, size, color, alpha=0.6, label=f"{base:.3g}"
            )
            if base in self.fits:
                tested = np.geomspace(levels[0], levels[-1], 100)
                # A pedestal's curve can lie on detection's, so that is dotted, and on top.
                style, order = ("-", 2) if base else (":", 3)
                ax.plot(tested, self.fits[base].predict(tested), style, color=color, zorder=order)
        ax.set(xscale="log", xlabel="Level", ylabel="Proportion correct")

    def _draw_thresholds(self, ax: Axes) -> None:
        from matplotlib.ticker import LogLocator

        sound = dict(with_thresholds(self.fits))
        if detection := sound.pop(0, None):
            ax.axhline(detection.alpha, color=COLORS[0], linestyle=":")
        alphas = Estimate.stack(fit.estimate("alpha") for fit in sound.values())
        plot_estimate(ax, list(sound), alphas, color=GREY)
        tested = np.geomspace(min(sound), max(sound), 30)
        for (name, found), style in zip(self.models.items(), ["--", "-"], strict=False):
            ax.loglog(tested, found.predict(tested), style, color=GREY, label=name.title())
        ax.set(xlabel="Pedestal contrast, $c_p$", ylabel=r"Threshold, $\Delta c$")
        for side, ticks in [(ax.xaxis, (1, 3)), (ax.yaxis, (1, 2, 5))]:
            side.set_major_locator(LogLocator(subs=ticks))
            side.set_major_formatter("{x:g}")
        ax.minorticks_off()
        ax.legend(loc="upper left")
