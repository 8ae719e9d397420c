"""The sliders that every kind of widget shares."""

from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np

from .._immutable import Immutable

__all__ = ["Slider", "slider_html"]


class Slider(Immutable):
    """One control of a widget.

    Parameters
    ----------
    label
        Plain text, with the unit.
    values
        The positions: numbers or strings.
    start
        The first position shown; for numbers, the nearest is used. By default, the middle one.
    format
        How to print a number, as in an f-string. By default, to three significant figures.
    """

    label: str
    values: tuple[Any, ...]
    texts: tuple[str, ...]
    start_index: int

    def __init__(
        self, label: str, values: Iterable[Any], start: float | str | None = None, format: str = ""
    ) -> None:
        values = tuple(v.item() if isinstance(v, np.generic) else v for v in values)
        texts = tuple(_text(value, format) for value in values)
        if len(texts) < 2 or len(set(texts)) < len(texts):
            raise ValueError(f"values must be two or more that print differently; got {texts}")
        if start is None:
            index = len(values) // 2
        elif start in values:
            index = values.index(start)
        elif not isinstance(start, str) and min(values) <= start <= max(values):
            index = int(np.argmin(np.abs(np.subtract(values, start))))
        else:
            raise ValueError(f"start must lie among the values {texts}; got {start!r}")
        self._set(label=label, values=values, texts=texts, start_index=index)


def _text(value: float | str, spec: str) -> str:
    if isinstance(value, str):
        return value
    return format(value, spec or (",.0f" if abs(value) >= 999.5 else ".3g")).replace("-", "−")


def slider_html(slider: Slider) -> str:
    widest = max(map(len, slider.texts))
    return (
        f'<label style="--readout: {widest}ch"><span>{escape(slider.label)}</span>'
        '<input type="range" min="0" '
        f'max="{len(slider.values) - 1}" value="{slider.start_index}" autocomplete="off" '
        f'aria-label="{escape(slider.label)}"><b aria-hidden="true"></b></label>'
    )
