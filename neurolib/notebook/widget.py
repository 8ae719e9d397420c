"""What all widgets share: sliders, and a stored frame for each of their positions."""

import base64
import itertools
import json
import math
from collections.abc import Callable, Iterable, Mapping
from html import escape
from typing import Any

from . import _assets
from ._stills import Raster, stacked, stage_png
from .decks import SECONDS, ChoiceDeck, Deck
from .sliders import Slider, slider_html
from .stimuli import Stimulus

__all__ = [
    "EXTRAS",
    "MOST_POSITIONS",
    "MOST_SLIDERS",
    "RASTER_ROWS",
    "SOUND",
    "Widget",
    "demonstrate",
    "raster_html",
]

MOST_SLIDERS = 3
MOST_POSITIONS = 2000
RASTER_ROWS = 8
EXTRAS = {"readout": object, "stimulus": Stimulus, "spikes": Deck}
SOUND = (
    '<label class="widget-sound">'
    '<input type="checkbox" name="sound" autocomplete="off">Sound</label>'
)


def demonstrate(
    stimulus: Stimulus | Callable[..., Stimulus | Deck], /, alt: str, **sliders: Slider
) -> "Widget":
    """Draw a stimulus live, with up to three sliders. Leave the result last in its cell.

    Parameters
    ----------
    stimulus
        A stimulus, or a function that takes each slider's value by name and returns one. If it
        returns a `Deck`, that deck's stimulus is shown, and its trials can be seen and heard.
    alt
        A description, for readers who cannot see it.

    Examples
    --------
    >>> from neurolib.notebook import Grating
    >>> demonstrate(Grating, "Stripes.", contrast=Slider("Contrast", [0.01, 0.1, 1]))
    Widget('Stripes.')
    """

    def update(**values: Any) -> dict[str, Any]:
        shown = stimulus(**values) if callable(stimulus) else stimulus
        if not isinstance(shown, Deck):
            return {"stimulus": shown}
        readout = f"On average, {shown._mean_total:.1f} spikes a trial."
        return {"stimulus": next(iter(shown.stimuli), None), "spikes": shown, "readout": readout}

    return Widget(update, alt, sliders)


class Widget:
    """What `demonstrate` makes, and the base of the other widgets."""

    def __init__(
        self, update: Callable[..., Mapping[Any, Any]], alt: str, sliders: Mapping[str, Slider]
    ) -> None:
        positions = math.prod(len(slider.values) for slider in sliders.values())
        if len(sliders) > MOST_SLIDERS:
            raise ValueError(f"sliders must number 1 to {MOST_SLIDERS}; got {len(sliders)}")
        if positions > MOST_POSITIONS:
            raise ValueError(
                f"sliders must have at most {MOST_POSITIONS} combined positions; got {positions}"
            )
        self.update, self.alt, self.sliders = update, alt, dict(sliders)
        self._start = tuple(slider.start_index for slider in sliders.values())
        self._dealt: dict[tuple[int, ...], Mapping[Any, Any]] = {}
        self._first = self._call(self._start)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.alt!r})"

    def _call(self, position: Iterable[int]) -> Mapping[Any, Any]:
        indices = tuple(position)
        if indices in self._dealt:
            return self._dealt[indices]
        pairs = zip(self.sliders.items(), indices, strict=True)
        result = self.update(**{name: slider.values[i] for (name, slider), i in pairs})
        for key, kind in EXTRAS.items():
            if key in result and not isinstance(result[key], kind):
                raise ValueError(f"{key} must be a {kind.__name__}; got {result[key]!r}")
        if "spikes" in result:  # these are random, and every form of the widget must agree
            self._dealt[indices] = result
        return result

    def _data(self) -> dict[str, Any]:
        data: dict[str, Any] = {"texts": [s.texts for s in self.sliders.values()], "decks": []}
        positions = itertools.product(*(range(len(s.values)) for s in self.sliders.values()))
        frames = [self._frame(self._call(position), data) for position in positions]
        return data | {"frames": frames}

    def _frame(self, result: Mapping[Any, Any], data: dict[str, Any]) -> dict[str, Any]:
        if set(result) - {"readout"} != set(self._first) - {"readout"}:
            raise ValueError("update must return the same lines at every position of the sliders")
        frame: dict[str, Any] = {"readout": str(result.get("readout", ""))}
        if stimulus := result.get("stimulus"):
            if stimulus.aspect != self._first["stimulus"].aspect:
                raise ValueError(
                    "the stimulus must keep its shape at every position of the sliders"
                )
            frame["stimulus"] = stimulus._described()
        if "spikes" in result:
            frame["deck"] = len(data["decks"])
            data["decks"].append(result["spikes"]._described())
        return frame

    def _screen_html(self, stimulus: Stimulus | None) -> str:
        if stimulus is None:
            return ""
        shape = f'data-aspect="{stimulus.aspect}" style="--aspect:{stimulus.aspect}"'
        return f'<canvas {shape} role="img" aria-label="{escape(self.alt)}"></canvas>'

    def _stage_html(self) -> str:
        parts = self._screen_html(self._first.get("stimulus"))
        if deck := self._first.get("spikes"):
            rows = "<span></span>" * RASTER_ROWS
            marks = f'<span class="widget-marks" aria-hidden="true">{rows}</span>'
            parts += raster_html("One trial to a row", marks * isinstance(deck, ChoiceDeck))
        return parts and f'<div class="widget-stage">{parts}</div>'

    def _buttons_html(self, data: Mapping[str, Any]) -> str:
        if not (data["decks"] or any(f.get("stimulus", {}).get("moves") for f in data["frames"])):
            return ""
        play = '<button type="button" name="play">Play</button>'
        return f'<div class="widget-buttons">{play}{SOUND * bool(data["decks"])}</div>'

    def to_html(self) -> str:
        """Return a self-contained form, with every position precomputed, that needs no kernel."""
        data = self._data()
        stored = json.dumps(data, separators=(",", ":")).replace("<", r"\u003c")
        kinds = "widget explorer" if "lists" in data else "widget"
        return (
            f'<div class="{kinds}" data-lm-suppress-shortcuts="true">{self._stage_html()}'
            '<p class="explorer-readout" aria-live="polite"></p><div class="widget-sliders">'
            f"{''.join(map(slider_html, self.sliders.values()))}</div>{self._buttons_html(data)}"
            "<noscript>This needs JavaScript.</noscript>"
            f'<script type="application/json">{stored}</script>{_assets.inline()}</div>'
        )

    def _still(self) -> bytes:
        rasters: list[Raster] = []
        if deck := self._first.get("spikes"):
            rasters.append([sum(trial["spikes"][0], []) for trial in deck._typical(RASTER_ROWS)])
        return stacked(stage_png(self._first.get("stimulus"), rasters))

    def _repr_mimebundle_(self, **_options: object) -> tuple[dict[str, Any], dict[str, Any]]:
        html, still = self.to_html(), base64.b64encode(self._still()).decode()
        bundle = {"text/html": html, "image/png": still, "text/plain": repr(self)}
        return bundle, {"image/png": {"width": 600}}


def raster_html(label: str, marks: str = "") -> str:
    drawing = '<svg role="img" preserveAspectRatio="none"><path/></svg>'
    axis = f"<small><span>{label}</span><span>{1000 * SECONDS:.0f}&nbsp;ms</span></small>"
    return f'<div class="widget-raster"><div>{drawing}</div>{marks}{axis}</div>'
