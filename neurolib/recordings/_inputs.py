"""Checking what a recording is made from."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._validation import Floats, Numbers
from .._warnings import DataWarning, warn
from ..axis import _as_axis
from ..fitting.responses import DIMENSIONS

NAMES = (*DIMENSIONS, "x")
_NOT_NEURONS = {"choice", "correct", "response", "answer", "rt", "trial", "block", "condition"}
_READ_IT = "For a file, or a table that holds the stimulus too, use read_recording"


def require_names(stimulus: Mapping[str, object]) -> None:
    if not stimulus:
        raise ValueError(f"the stimulus must be given, under one of the names {NAMES}")
    for name in stimulus:
        valid.one_of("a stimulus dimension", name, NAMES)


def table_of(counts: Any) -> Floats:
    if isinstance(counts, str | os.PathLike):
        raise ValueError(f"counts must be a table of numbers; got {counts!r}. {_READ_IT}")
    if isinstance(counts, np.ma.MaskedArray):
        counts = np.ma.filled(counts.astype(float), np.nan)
    elif hasattr(counts, "to_numpy"):
        try:
            counts = counts.astype(float).to_numpy()
        except (TypeError, ValueError) as error:
            raise ValueError(f"counts must hold only numbers: {error}. {_READ_IT}") from None
    table = valid.floats("counts", counts)
    if table.ndim not in (1, 2) or not table.size:
        raise ValueError(
            f"counts must have a row for each trial and a column for each neuron; got shape "
            f"{table.shape}. Add up any time bins, and put the repeats one below another"
        )
    return table.reshape(len(table), -1)


def levels_of(name: str, value: ArrayLike, shape: tuple[int, ...]) -> Floats:
    if isinstance(value, str):
        raise ValueError(f"{name} must hold each trial's stimulus; got {value!r}. {_READ_IT}")
    levels = valid.finite(name, value)
    levels = np.full(shape[0], levels) if levels.ndim == 0 else _one_per_trial(name, levels, shape)
    if name == "contrast":
        valid.proportion(name, levels)
    elif name.endswith("frequency"):
        valid.at_least(name, levels, 0)
    elif _as_axis(name).period and _like_radians(levels):
        warn(f"{name} seems to be in radians. Pass np.degrees of it", DataWarning)
    return levels


def _like_radians(angles: Floats) -> bool:
    turn = 6.3 if angles.min() >= 0 else 3.15
    return bool(np.any(angles % 0.5) and np.abs(angles).max() < turn and np.ptp(angles) > 2.3)


def _one_per_trial(name: str, values: Numbers, shape: tuple[int, ...]) -> Numbers:
    if values.size != shape[0] or values.size not in values.shape:
        hint = ". The table seems to be transposed: pass counts.T" * (values.size == shape[1])
        raise ValueError(
            f"{name} must have one value for each of the {shape[0]} rows of counts; "
            f"got shape {values.shape}{hint}"
        )
    return values.ravel()


def choices_of(choice: Any, shape: tuple[int, ...]) -> Numbers:
    """Return each trial's choice, with None where it made none."""
    if isinstance(choice, str):
        raise ValueError(f"choice must hold each trial's choice; got {choice!r}. {_READ_IT}")
    import pandas as pd

    if isinstance(choice, np.ma.MaskedArray):
        choice = choice.tolist()  # which writes None where it is masked
    given = _one_per_trial("choice", np.asarray(choice, dtype=object), shape)
    return np.array([None if pd.isna(each) or each == "" else each for each in given], dtype=object)


def names_of(names: Iterable[object] | None, n_neurons: int) -> tuple[str, ...]:
    texts = tuple(map(str, range(n_neurons) if names is None else names))
    if len(texts) != n_neurons or len(set(texts)) < n_neurons:
        raise ValueError(
            f"names must be different, and one for each of the {n_neurons} neurons; "
            f"got {len(texts)}, of which {len(set(texts))} differ"
        )
    return texts


def require_same_rows(counts: Any, columns: Mapping[str, Any]) -> None:
    """Rows are matched by position, whereas a user of pandas may expect them matched by label."""
    for name, column in columns.items():
        if hasattr(counts, "loc") and hasattr(column, "loc"):
            mine, theirs = counts.index, column.index
            if not mine.equals(theirs) and set(mine) == set(theirs):
                raise ValueError(
                    f"counts and {name} have the same index in different orders: sort both"
                )


def whole_counts(
    table: Floats, seconds: float | None, names: tuple[str, ...], stimulus: Mapping[str, Floats]
) -> Floats:
    if table.shape[0] == table.shape[1] > 2:
        warn("there are as many trials as neurons, so check that the rows are trials", DataWarning)
    if odd := [name for name in names if name.strip().lower() in _NOT_NEURONS]:
        warn(f"column {odd[0]!r} was taken for a neuron. If it is none, leave it out", DataWarning)
    if len(table) >= 10:
        _refuse_other_columns(table, names, stimulus)
    if seconds is not None:
        seconds = valid.scalar("seconds", valid.positive("seconds", seconds))
    counts, whole = valid.counts_from_rates(table, seconds)
    if not whole.all():
        trial, neuron = np.unravel_index(whole.argmin(), whole.shape)
        raise ValueError(
            f"counts has {table[trial, neuron]:g} for neuron {names[neuron]!r} on trial {trial}, "
            f"which is not a count: {valid.advice_on_rates(seconds)}"
        )
    some = counts[:: max(counts.size // 10**6, 1)]
    fired = some[some > 0].astype(np.int64)
    step = np.gcd.reduce(fired) if fired.size >= 30 and np.unique(fired).size > 2 else 1
    if step > 1 and seconds is None:
        raise ValueError(
            f"every count is a multiple of {step}, so these seem to be rates. Pass the time spent "
            f"counting, such as seconds={1 / step:.3g}; or if they are counts, seconds=1"
        )
    if step > 1 and seconds != 1:
        raise ValueError(
            f"multiplied by seconds={seconds:g}, every count is a multiple of {step}. Leave "
            "seconds out if these are counts already, and do not give it in milliseconds"
        )
    return counts


def _refuse_other_columns(
    table: Floats, names: tuple[str, ...], stimulus: Mapping[str, Floats]
) -> None:
    suspects = {"numbers the trials": np.all(table[1:20] == table[:20][:-1] + 1, axis=0)}
    for name, levels in stimulus.items():
        if np.ptp(levels):
            suspects[f"is the {name}"] = np.all(table == levels[:, None], axis=0)
    for what, found in suspects.items():
        if found.any():
            raise ValueError(
                f"column {names[found.argmax()]!r} of counts {what}, and is not a neuron. "
                "Leave it out"
            )
