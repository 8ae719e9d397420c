"""What a reader was asked for."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

Column = str | int


class Options(NamedTuple):
    """The arguments that every reader takes."""

    where: Mapping[Any, object] | None
    sheet: int | str
    encoding: str | None
    separator: str | None
    decimal: str | None
    missing: object
    match_case: bool
    strict: bool


class Wanted(NamedTuple):
    """The columns to read, by what their cells must hold."""

    #: What each row measured: a mark of right or wrong, a count, any number, or the key pressed.
    outcome: Column
    kind: Literal["mark", "count", "number", "key"]
    numbers: Sequence[Column] = ()
    labels: Sequence[Column] = ()

    @property
    def numeric(self) -> list[Column]:
        return [*[self.outcome] * (self.kind in ("count", "number")), *self.numbers]
