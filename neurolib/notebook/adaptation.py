"""A demonstration of an after-effect: look at a test, adapt, and look again."""

from collections.abc import Mapping
from typing import Any

from .. import _validation as valid
from ._stills import stacked, stage_png
from .stimuli import Stimulus
from .widget import Widget

__all__ = ["Adaptation", "adapt_and_test"]


def adapt_and_test(adapter: Stimulus, test: Stimulus, /, seconds: int, alt: str) -> "Adaptation":
    """Show `test`, with a button that swaps in `adapter` for a while. Leave it last in its cell.

    Parameters
    ----------
    adapter, test
        Two stimuli of one shape. The adapter may move, which prevents an after-image.
    seconds
        How long the adapter stays.
    alt
        A description, for readers who cannot see it.

    Examples
    --------
    >>> from neurolib.notebook import Grating
    >>> adapt_and_test(Grating(0.9, drift=1), Grating(0.05), 30, "Faint stripes fade.")
    Adaptation('Faint stripes fade.')
    """
    return Adaptation(adapter, test, seconds, alt)


class Adaptation(Widget):
    """The widget that `adapt_and_test` makes."""

    def __init__(self, adapter: Stimulus, test: Stimulus, seconds: int, alt: str) -> None:
        for name, stimulus in [("adapter", adapter), ("test", test)]:
            if not isinstance(stimulus, Stimulus):
                raise ValueError(f"{name} must be a Stimulus; got {stimulus!r}")
        if adapter.aspect != test.aspect:
            raise ValueError(f"adapter must have the aspect {test.aspect}; got {adapter.aspect}")
        if test.moves:
            raise ValueError(f"test must be still; got {test!r}")
        self._adapter, self._seconds = adapter, valid.whole_number("seconds", seconds)
        super().__init__(lambda: {"stimulus": test}, alt, {})

    def _frame(self, result: Mapping[Any, Any], data: dict[str, Any]) -> dict[str, Any]:
        adapting = {"adapter": self._adapter._described(), "seconds": self._seconds}
        return super()._frame(result, data) | adapting

    def _buttons_html(self, data: Mapping[str, Any]) -> str:
        return (
            '<div class="widget-buttons"><button type="button" name="adapt">Adapt</button></div>'
            '<p class="widget-status" aria-live="polite"></p>'
        )

    def _still(self) -> bytes:
        return stacked(stage_png(self._adapter, []), stage_png(self._first["stimulus"], []))
