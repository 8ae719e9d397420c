"""The library's warnings, which point at the caller's own line."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_hushed = ContextVar("hushed", default=False)


class FitWarning(UserWarning):
    """A fit was made, but there is a reason to doubt something that it reports.

    The message ends with the doubt's code in square brackets.
    """


class DataWarning(UserWarning):
    """A file or an argument was accepted, but something in it deserves a look."""


class GridWarning(UserWarning):
    """The step or the ends of a grid, and not the neurons, decide the answer."""


def warn(message: str, category: type[Warning]) -> None:
    if _hushed.get():
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("neurolib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def hushed() -> Iterator[None]:
    """Raise no doubt about values that the library chose, or that it has already looked at."""
    token = _hushed.set(True)
    try:
        yield
    finally:
        _hushed.reset(token)
