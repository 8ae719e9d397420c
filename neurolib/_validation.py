"""Argument checks. Every error names the argument, the value and what is allowed."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._warnings import DataWarning, warn

Floats: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = NDArray[Any]
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None


def require(name: str, values: Numbers, ok: ArrayLike, allowed: str) -> None:
    """Raise, quoting the first of `values` at which `ok` is false."""
    if not np.all(ok):
        values, ok = np.broadcast_arrays(values, ok)
        raise ValueError(f"{name} must be {allowed}; got {values[~ok].flat[0]:g}")


def unmasked(name: str, value: Any) -> Any:
    """Refuse masked entries, which NumPy's conversions would turn back into data."""
    if isinstance(value, np.ma.MaskedArray):
        if np.ma.is_masked(value):
            raise ValueError(
                f"{name} has masked entries. Leave them out, here and in any matching argument, "
                "by indexing with the inverse of the mask"
            )
        return value.data
    if isinstance(value, list | tuple):
        for item in value:
            if isinstance(item, np.ma.MaskedArray | list | tuple):
                unmasked(name, item)
    return value


def floats(name: str, value: ArrayLike) -> Floats:
    value = unmasked(name, value)
    try:
        if value is not None and not np.iscomplexobj(value):
            return np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{name} must be a real number or an array of them; got {value!r:.80}")


def finite(name: str, value: ArrayLike) -> Floats:
    values = floats(name, value)
    require(name, values, np.isfinite(values), "finite")
    return values


def positive(name: str, value: ArrayLike) -> Floats:
    values = floats(name, value)
    require(name, values, np.isfinite(values) & (values > 0), "finite and above 0")
    return values


def at_least(name: str, value: ArrayLike, least: float) -> Floats:
    values = floats(name, value)
    require(name, values, np.isfinite(values) & (values >= least), f"finite and at least {least:g}")
    return values


def between(name: str, value: ArrayLike, low: float, high: float) -> Floats:
    values = floats(name, value)
    require(name, values, (values > low) & (values < high), f"above {low:g} and below {high:g}")
    return values


def proportion(name: str, value: ArrayLike) -> Floats:
    values = floats(name, value)
    require(name, values, (values >= 0) & (values <= 1), "a proportion from 0 to 1")
    return values


def scalar(name: str, values: Floats) -> float:
    if values.size != 1:
        raise ValueError(f"{name} must be a single number; got shape {values.shape}")
    return float(values.item())


def whole_number(name: str, value: float, least: int = 1) -> int:
    number = at_least(name, value, least)
    require(name, number, number % 1 == 0, "a whole number")
    return int(scalar(name, number))


def one_of(name: str, value: object, options: Collection[object]) -> None:
    if value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}; got {value!r}")


def spike_counts(name: str, value: ArrayLike) -> Numbers:
    """Whole numbers from 0 up. An integer array is passed through without a copy."""
    value = unmasked(name, value)
    if isinstance(value, np.ndarray) and value.dtype.kind in "iu" and value.min(initial=0) >= 0:
        return value
    values = at_least(name, value, 0)
    require(name, values, values == np.floor(values), "whole numbers of spikes")
    return values.astype(np.int64)


def counts_from_rates(values: Floats, seconds: float | None) -> tuple[Floats, Numbers]:
    """Return the nearest counts, and where they can be believed. NaN stands for a missing one."""
    exact = values if seconds is None else values * seconds
    counts = np.round(exact)
    slack = 1e-6 if seconds is None else 0.2  # rates are saved with few figures
    with np.errstate(invalid="ignore"):
        return counts, np.isnan(exact) | ((exact >= 0) & (np.abs(exact - counts) <= slack))


def advice_on_rates(seconds: float | None) -> str:
    if seconds is None:
        return (
            "a whole number of spikes, from 0 up. For rates, pass the time spent counting as "
            "seconds=, and do not subtract a baseline"
        )
    return f"as a rate, it gives no whole number of spikes in {seconds:g} seconds"


def log_stimulus(name: str, value: ArrayLike) -> Floats:
    values = floats(name, value)
    require(name, values, values < np.inf, "finite, or -inf for a blank screen")
    return values


def doubt_percent(name: str, contrasts: Floats) -> Floats:
    """Warn of contrasts above 1. A model can be asked about them, so they are not refused."""
    if (most := contrasts.max(initial=0)) > 1 + 1e-9:
        warn(
            f"{name} reaches {most:g}, but a contrast is a proportion, at most 1. "
            "If these are percentages, divide by 100",
            DataWarning,
        )
    return contrasts


def half_contrast(name: str, value: ArrayLike) -> Floats:
    """A real neuron's can pass 1, and so can the far end of a tiling. Only more is doubted."""
    values = positive(name, value)
    least = values.min(initial=np.inf)
    if least >= 2 or (least >= 0.1 and np.median(values) > 1 and values.max() > 10):
        doubt_percent(name, values)
    return values


def together(**named: ArrayLike) -> tuple[Floats, ...]:
    """Broadcast arguments against each other."""
    arrays = {name: floats(name, value) for name, value in named.items()}
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{values.shape} for {name}" for name, values in arrays.items())
        raise ValueError(
            f"{' and '.join(arrays)} must have shapes that broadcast together; got {shapes}"
        ) from None


def per_neuron(**parameters: Floats) -> int:
    """Return the number of neurons that the parameters describe between them."""
    for name, values in parameters.items():
        if values.ndim > 1 or values.size == 0:
            raise ValueError(
                f"{name} must be one number, or one per neuron; got shape {values.shape}"
            )
    sizes = {name: values.size for name, values in parameters.items() if values.size > 1}
    if len(set(sizes.values())) > 1:
        found = ", ".join(f"{size} for {name}" for name, size in sizes.items())
        raise ValueError(f"parameters must agree on the number of neurons; got {found}")
    return max(sizes.values(), default=1)
