"""A timed judgement of moving dots, in which the reader competes with a model."""

from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from ._thinning import thin
from .player import answer_button
from .sliders import Slider
from .stimuli import Dots
from .widget import Widget

__all__ = ["Race", "race_on_dots"]


def race_on_dots(
    coherence: Slider, correct: ArrayLike, seconds: ArrayLike, alt: str, *, keep: int | None = None
) -> "Race":
    """Time the reader's choice of left or right, beside a model's. Leave it last in its cell.

    Parameters
    ----------
    coherence
        The coherences on offer.
    correct, seconds
        Whether the model was right, and how long it took. Each has a row for every coherence,
        and a column for each simulated trial.
    alt
        A description, for readers who cannot see it.
    keep
        How many trials to store for each coherence, as for `Deck`.

    Examples
    --------
    >>> levels = Slider("Coherence", [0.1, 0.5])
    >>> race_on_dots(levels, [[0, 1], [1, 1]], [[0.9, 0.7], [0.4, 0.5]], "Moving dots.")
    Race('Moving dots.')
    """
    return Race(coherence, correct, seconds, alt, keep=keep)


class Race(Widget):
    """The widget that `race_on_dots` makes."""

    def __init__(
        self,
        coherence: Slider,
        correct: ArrayLike,
        seconds: ArrayLike,
        alt: str,
        *,
        keep: int | None = None,
    ) -> None:
        self._keep = keep
        self._seconds = valid.positive("seconds", seconds)
        self._correct = valid.finite("correct", np.multiply(correct, 1))
        valid.require("correct", self._correct, np.isin(self._correct, (0, 1)), "True or False")
        shape = (len(coherence.values), self._seconds.size // len(coherence.values))
        if not shape[1] or self._seconds.shape != shape or self._correct.shape != shape:
            raise ValueError(
                f"correct and seconds must each have {shape[0]} rows of the same length; got "
                f"shapes {self._correct.shape} and {self._seconds.shape}"
            )
        super().__init__(lambda level: {"stimulus": Dots(level)}, alt, {"level": coherence})

    def _data(self) -> dict[str, Any]:
        data, levels = super()._data(), []
        for i, coherence in enumerate(self.sliders["level"].values):
            data["frames"][i]["level"] = i
            kept, weights = thin(self._keep, self._seconds[i], self._correct[i])
            outcomes = zip(self._correct[i, kept], self._seconds[i, kept], strict=True)
            trials = [{"correct": bool(right), "seconds": round(t, 3)} for right, t in outcomes]
            stimuli = [Dots(coherence, direction)._described() for direction in (180, 0)]
            levels.append({"stimuli": stimuli, "trials": trials})
            if weights.max() > 1:
                levels[-1]["weights"] = weights.tolist()
        return data | {"race": levels}

    def _stage_html(self) -> str:
        return (
            f'{super()._stage_html()}<div class="widget-buttons widget-answer">'
            f'{answer_button("← Left", 0)}<button type="button" name="turn">Start a trial</button>'
            f"{answer_button('Right →', 1)}</div>"
            '<p class="widget-status" aria-live="polite"></p>'
        )

    def _buttons_html(self, data: Mapping[str, Any]) -> str:
        slider = self.sliders["level"]
        rows = "".join(
            f'<tr><th scope="row">{escape(text)}</th><td></td><td></td></tr>'
            for text in slider.texts
        )
        return (
            '<table class="widget-results"><caption>Correct answers, and mean time</caption><thead>'
            f'<tr><th scope="col">{escape(slider.label)}</th><th scope="col">You</th>'
            f'<th scope="col">The model</th></tr></thead><tbody>{rows}</tbody></table>'
            '<div class="widget-buttons"><button type="button" name="clear">Clear</button></div>'
        )
