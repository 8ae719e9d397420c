"""A reason to doubt a fit: plain words for people, and a stable code for programs."""

from typing import Any, Literal, Self

#: Each is a promise, and is explained in the guide to fits.
Code = Literal[
    "ambiguous-direction",
    "at-limit",
    "drift",
    "extrapolated",
    "falling",
    "few-trials",
    "left-out",
    "may-be-poisson",
    "misfit",
    "no-rise",
    "not-converged",
    "outlier",
    "scarce-spikes",
    "sparse",
    "step",
    "suspect-input",
    "undecided",
    "untested",
    "variance-misfit",
]


class Doubt(str):
    code: Code

    def __new__(cls, code: Code, text: str) -> Self:
        doubt = super().__new__(cls, text)
        doubt.code = code
        return doubt

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.code, str(self))


def code_of(doubt: str) -> str:
    """A fit that was put together by hand has only the words."""
    return doubt.code if isinstance(doubt, Doubt) else "other"
