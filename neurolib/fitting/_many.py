"""Many fits of one kind, of which some may have failed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

from .._comparable import ReadOnlyDict
from .._immutable import Immutable
from .._warnings import FitWarning, warn
from .result import Fit

if TYPE_CHECKING:
    import pandas as pd

_F = TypeVar("_F", bound=Fit)


class ManyFits(Immutable, Generic[_F]):
    #: What is fitted, for messages and for the table's index.
    _kind: str
    #: Each one's fit, or the reason that it has none.
    _outcomes: Mapping[Any, _F | str]
    #: The columns of a file from which the labels came.
    _origin_columns: tuple[str, ...] = ()

    def __init__(self, outcomes: Mapping[Any, _F | str]) -> None:
        self._set(_outcomes=ReadOnlyDict(outcomes))

    @property
    def fitted(self) -> dict[Any, _F]:
        """The fits that could be made, by name."""
        return {name: fit for name, fit in self._outcomes.items() if not isinstance(fit, str)}

    @property
    def failures(self) -> dict[Any, str]:
        """Why each of the others has no fit, by name."""
        return {name: cause for name, cause in self._outcomes.items() if isinstance(cause, str)}

    def __len__(self) -> int:
        return len(self._outcomes)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._outcomes)

    def __getitem__(self, name: Hashable) -> _F:
        if name not in self._outcomes:
            raise KeyError(f"there is no {self._kind} {name!r} among {listed(self._outcomes)}")
        if isinstance(fit := self._outcomes[name], str):
            raise ValueError(f"{self._kind} {name!r} has no fit: {fit}")
        return fit

    def __repr__(self) -> str:
        doubted = sum(bool(fit.warnings) for fit in self.fitted.values())
        return (
            f"<{type(self).__name__}: {len(self.fitted)} of {len(self)} {self._kind}s fitted, "
            f"{doubted} with doubts>"
        )

    def _announced(self) -> Self:
        """Warn once of each kind of doubt, since a thousand warnings would go unread."""
        by_cause: dict[str, list[Any]] = {}
        for name, cause in self.failures.items():
            by_cause.setdefault(cause, []).append(name)
        for cause, names in by_cause.items():
            warn(f"{self._kind} {listed(names)} has no fit: {cause} [left-out]", FitWarning)
        by_code: dict[str, dict[Any, str]] = {}
        for name, fit in self.fitted.items():
            for code, text in fit.doubts.items():
                by_code.setdefault(code, {})[name] = text
        for code, texts in by_code.items():
            name, text = next(iter(texts.items()))
            others = f" and {len(texts) - 1} more (see the table)" * (len(texts) > 1)
            warn(f"{self._kind} {name!r}{others}: {text} [{code}]", FitWarning)
        return self

    def _frame(self, row: Callable[[_F], dict[str, float]]) -> pd.DataFrame:
        import pandas as pd

        outcomes = self._outcomes.values()
        rows = [{} if isinstance(fit, str) else row(fit) for fit in outcomes]
        index = pd.Index([_without_points(label) for label in self._outcomes])
        names = self._origin_columns or (self._kind,)
        frame = pd.DataFrame(rows, index.set_names(names) if len(names) == index.nlevels else index)
        return frame.assign(
            doubts=["" if isinstance(fit, str) else " ".join(fit.doubts) for fit in outcomes],
            failure=[fit if isinstance(fit, str) else "" for fit in outcomes],
        )


def _without_points(label: Any) -> Any:
    """The readers give every number as a float, but observer 2.0 looks odd."""
    if isinstance(label, tuple):
        return tuple(map(_without_points, label))
    return int(label) if isinstance(label, float) and label.is_integer() else label


def with_ends(name: str, value: float, ends: tuple[float, float]) -> dict[str, float]:
    return {name: value, f"{name}_low": ends[0], f"{name}_high": ends[1]}


def parameter_columns(fit: Fit, confidence: float) -> dict[str, float]:
    columns: dict[str, float] = {}
    estimates = fit.estimates
    for name, ends in fit.confidence_intervals(confidence).items():
        columns |= with_ends(name, float(estimates[name].value), ends)
    return columns


def listed(names: Any) -> str:
    each = list(names)
    return ", ".join(map(repr, each[:5])) + f" and {len(each) - 5} more" * (len(each) > 5)


def as_written(label: object) -> str:
    """Keep matplotlib from reading a label as mathematics, or hiding it from a legend."""
    parts = label if isinstance(label, tuple) else (label,)
    text = ", ".join(f"{part:g}" if isinstance(part, float) else str(part) for part in parts)
    return " " * text.startswith("_") + text.replace("$", r"\$")
