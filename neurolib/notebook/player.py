"""The trial player: one trial, then a hundred, under the theory's curve."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from .. import _validation as valid
from ._drawing import svg_coordinates, to_png
from ._stills import stacked, stage_png
from .decks import ChoiceDeck, Deck, DecodingDeck
from .explorer import Explorer
from .sliders import Slider, slider_html
from .style import COLORS
from .widget import SOUND, raster_html

__all__ = ["MOST_DECKS", "Player", "answer_button", "play_trials"]

MOST_DECKS = 24


def play_trials(
    deal: Callable[..., Deck], /, bins: ArrayLike, xlabel: str, alt: str, **sliders: Slider
) -> "Player":
    """Let the reader run trials into a histogram. Leave the result last in its cell.

    Parameters
    ----------
    deal
        Takes each slider's value by name, and returns a `Deck` that has a theory. With a
        `ChoiceDeck` or a `DecodingDeck`, the reader can compete with the model.
    bins
        The histogram's edges, evenly spaced. For counts, use halves: ``np.arange(-0.5, 20)``.
    xlabel, alt
        The histogram's label, and a description for readers who cannot see it.

    Examples
    --------
    >>> import neurolib as nl
    >>> n = np.arange(12)
    >>> deck = Deck(nl.Poisson().sample([3], 300, rng=0), theory=(n, nl.Poisson().pmf(n, 3)))
    >>> play_trials(lambda: deck, np.arange(-0.5, 12), "Count (spikes)", "Counts pile up near 3.")
    Player('Counts pile up near 3.')
    """
    return Player(deal, bins, xlabel, alt, sliders)


class Player(Explorer):
    """The widget that `play_trials` makes."""

    def __init__(
        self,
        deal: Callable[..., Deck],
        bins: ArrayLike,
        xlabel: str,
        alt: str,
        sliders: Mapping[str, Slider],
    ) -> None:
        self.bins = valid.finite("bins", bins)
        widths = np.diff(self.bins.ravel())
        if (
            self.bins.ndim != 1
            or not widths.size
            or widths[0] <= 0
            or not np.allclose(widths, widths[0])
        ):
            raise ValueError(f"bins must be two or more edges that rise evenly; got {self.bins}")
        shape = [len(slider.values) for slider in sliders.values()]
        if np.prod(shape) > MOST_DECKS:
            raise ValueError(
                f"sliders must have at most {MOST_DECKS} combined positions; got {np.prod(shape)}"
            )
        figure, self._axes = plt.subplots(figsize=(6, 2.3))
        plt.close(figure)
        (line,) = self._axes.plot([], [], color=COLORS[1], label="Theory")
        self._axes.set(
            xlim=self.bins[[0, -1]], ylim=(0, 100), xlabel=xlabel, ylabel="Trials per 100"
        )
        self._axes.legend(loc="upper right")

        def update(**values: Any) -> dict[Any, Any]:
            deck = deal(**values)
            if not isinstance(deck, Deck) or deck.theory is None:
                raise ValueError(f"deal must return a Deck that has a theory; got {deck!r}")
            x, density = deck.theory
            return {line: (x, 100 * widths[0] * np.asarray(density)), "spikes": deck}

        super().__init__(figure, update, alt, sliders)
        self._deck: Deck = self._first["spikes"]
        results = [self._call(position) for position in np.ndindex(*shape)]
        if {type(result["spikes"]) for result in results} != {type(self._deck)}:
            raise ValueError("deal must return the same kind of deck at every position")
        self._axes.set_ylim(0, 1.08 * max(self._tallest(result) for result in results))
        if self._deck._about["counted"]:
            line.set(marker="o", markersize=4, linewidth=1.2)
            self._axes.xaxis.set_major_locator(MaxNLocator(integer=True))

    def _tallest(self, result: Mapping[Any, Any]) -> float:
        """Return the greatest height that the theory reaches, or any bar of a likely hundred."""
        shares = np.histogram(result["spikes"].values, self.bins)[0] / result["spikes"].values.size
        bars = 100 * shares + 2 * np.sqrt(100 * shares * (1 - shares))
        return float(max(bars.max(), np.nanmax(result[self.lines[0]][1])))

    def _bins_of(self, deck: Deck) -> Any:
        """Number each stored trial's bin, with −1 for a value that is off the plot."""
        bins = np.digitize(deck.values[deck._kept], self.bins) - 1
        return np.where(bins < self.bins.size - 1, bins, -1)

    def _frame(self, result: Mapping[Any, Any], data: dict[str, Any]) -> dict[str, Any]:
        frame = super()._frame(result, data)
        deck, bins = data["decks"][-1], self._bins_of(result["spikes"]).tolist()
        pairs = zip(deck["trials"], bins, strict=True)
        deck["trials"] = [trial | {"bin": None if bin < 0 else bin} for trial, bin in pairs]
        return frame

    def _data(self) -> dict[str, Any]:
        top = self._axes.get_ylim()[1]
        corners = np.column_stack([self.bins, np.linspace(0, top, self.bins.size)])
        x, y = np.array(svg_coordinates(self.figure, self.lines[0], corners), float) / 10
        geometry = {
            "edges": x.tolist(),
            "floor": y[0],
            "ceiling": y[-1],
            "unit": (y[0] - y[-1]) / top,
        }
        return super()._data() | {"histogram": geometry, "quantity": self._axes.get_xlabel()}

    def _stage_html(self) -> str:
        deck, answer = self._deck, ""
        stimulus = next(iter(deck.stimuli), None)
        rows = max(len(dealt["spikes"]._trials[0]["spikes"][0]) for dealt in self._dealt.values())
        rasters = raster_html("One neuron to a row" if rows > 1 else "Spikes")
        buttons = {"one": "One trial", "hundred": "A hundred"}
        if isinstance(deck, ChoiceDeck):
            rasters = raster_html("Spikes, left") + raster_html("Spikes, right")
            answer = answer_button("← Left", 0) + answer_button("Right →", 1)
        elif isinstance(deck, DecodingDeck):
            answer = slider_html(deck.choices) + answer_button("Answer", 0)
            if labels := "".join(f"<span>{escape(label)}</span>" for label in deck.labels):
                marks = f'<span class="widget-marks widget-labels">{labels}</span>'
                rasters = raster_html("One neuron to a row", marks)
        if answer:
            turn = '<button type="button" name="turn">Your turn</button>'
            answer = f'<div class="widget-buttons widget-answer">{turn}{answer}</div>'
        controls = "".join(
            f'<button type="button" name="{name}">{text}</button>'
            for name, text in (buttons | {"clear": "Clear"}).items()
        )
        wide = " widget-wide" if stimulus and stimulus.aspect > 1 else ""
        return (
            f'<div class="widget-stage{wide}">{self._screen_html(stimulus)}{rasters}</div>{answer}'
            f'<div class="widget-buttons">{controls}{SOUND}</div>'
            '<p class="widget-status" aria-live="polite"></p>'
            '<p class="widget-scores" aria-live="polite"></p>'
        )

    def _buttons_html(self, data: Mapping[str, Any]) -> str:
        # Last, so that on a small screen it is the plot that overflows, and not a control.
        return self._plot_html()

    def _still(self) -> bytes:
        self._draw(self._start)
        hundred = self._deck._typical(100)
        bars = self._axes.stairs(
            np.histogram([trial["value"] for trial in hundred], self.bins)[0],
            self.bins,
            fill=True,
            color=COLORS[0],
            alpha=0.45,
        )
        plot = to_png(self.figure)
        bars.remove()
        stage = stage_png(
            self._deck.stimuli[hundred[0].get("stimulus", 0)] if self._deck.stimuli else None,
            hundred[0]["spikes"],
        )
        return stacked(stage, plot)


def answer_button(text: str, value: int) -> str:
    return f'<button type="button" value="{value}" aria-disabled="true">{text}</button>'
