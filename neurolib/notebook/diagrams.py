"""Diagrams in the book's style. Follow each with ``plt.show()``."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch

from ._stills import draw_stimulus
from .stimuli import Stimulus
from .style import COLORS, GREY

__all__ = ["Picture", "draw_stages", "draw_timeline"]

Picture = Stimulus | Callable[[Axes], object] | str
_GAP = 0.3  # between two boxes of unit width


def draw_stages(*stages: tuple[str, Picture, str], ax: Axes | None = None) -> Axes:
    """Draw a pathway, or a model's stages, as boxes joined by arrows.

    Each stage is a title, a picture, and a few words to go beneath. A picture is a stimulus, a
    short text, or a function that draws on the small axes that it is given.

    Examples
    --------
    >>> from neurolib.notebook import Grating
    >>> ax = draw_stages(("Stimulus", Grating(0.5), ""), ("Neuron", "$r(c)$", "mean count"))
    >>> plt.close()
    """
    ax = _boxes(stages, ax)
    for left, right in pairwise(_lefts(stages)):
        _arrow(ax, left + 1.03, right - 0.03, 0.5)
    return ax


def draw_timeline(*screens: tuple[str, Picture, str], ax: Axes | None = None) -> Axes:
    """Draw a trial, as what is on the screen at each moment, above an arrow of time.

    Each screen is a title, a picture as in `draw_stages`, and how long it lasts.
    """
    ax = _boxes(screens, ax, drop=0.24)
    _arrow(ax, 0, _lefts(screens)[-1] + 1, -0.13)
    return ax


def _lefts(stages: Sequence[object]) -> list[float]:
    return [i * (1 + _GAP) for i in range(len(stages))]


def _arrow(ax: Axes, start: float, end: float, height: float) -> None:
    style = {"arrowstyle": "-|>", "color": GREY, "shrinkA": 0, "shrinkB": 0, "linewidth": 1.4}
    ax.annotate("", (end, height), (start, height), arrowprops=style)


def _boxes(stages: Sequence[tuple[str, Picture, str]], ax: Axes | None, drop: float = 0.1) -> Axes:
    if not 2 <= len(stages) <= 6:
        raise ValueError(f"a diagram must have 2 to 6 boxes, to fit a phone; got {len(stages)}")
    lefts = _lefts(stages)
    width = lefts[-1] + 1 + _GAP
    ax = ax or plt.subplots(figsize=(6, min(6 / width, 1.3) + 0.9))[1]
    for left, (title, picture, note) in zip(lefts, stages, strict=True):
        ax.text(left + 0.5, 1.07, title, ha="center", va="bottom", weight="bold", size=12.25)
        ax.text(left + 0.5, -drop, note, ha="center", va="top", size=12.25)
        if isinstance(picture, Stimulus):
            half = 0.5 / picture.aspect
            draw_stimulus(
                ax.inset_axes((left, 0.5 - half, 1, 2 * half), transform=ax.transData), picture
            )
            continue
        box = FancyBboxPatch((left, 0), 1, 1, "round,pad=0,rounding_size=0.06")
        box.set(facecolor=(COLORS[0], 0.08), edgecolor=COLORS[0])
        ax.add_patch(box)
        if isinstance(picture, str):
            ax.text(left + 0.5, 0.5, picture, ha="center", va="center")
        else:
            inset = ax.inset_axes((left + 0.06, 0.06, 0.88, 0.88), transform=ax.transData)
            picture(inset)
            inset.set_axis_off()
    ax.set(xlim=(-_GAP / 2, width - _GAP / 2), ylim=(-drop, 1.05), aspect="equal")
    ax.set_axis_off()
    return ax
