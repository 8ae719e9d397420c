"""Spikes in time: a spike train, and an observer who answers when one pool leads another."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _validation as valid
from .._comparable import content
from .._validation import Floats, Seed

__all__ = ["Decisions", "simulate_decisions", "spike_train"]

_MOST_VALUES = 2 * 10**6  # spikes in a train, or decisions in a run
_MOST_SPIKES = 10**5  # in one decision


class Decisions(NamedTuple):
    """Whether each answer was `correct`, and its `time` in seconds. Trials are the first axis."""

    correct: NDArray[np.bool_]
    time: Floats

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple) and content(self) == content(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(content(self))


def spike_train(rate: float, duration: float, rng: Seed = None, *, dead_time: float = 0) -> Floats:
    """Return the times of a neuron's spikes over `duration` seconds, at a mean `rate` per second.

    After each spike it is silent for `dead_time` seconds, and then has a constant chance of firing.
    The train starts as if a spike had just occurred, which matters only if there is a dead time.

    Examples
    --------
    >>> bool(np.diff(spike_train(50, 1, rng=0, dead_time=0.005)).min() > 0.005)
    True
    """
    rate = valid.scalar("rate", valid.at_least("rate", rate, 0))
    duration = valid.scalar("duration", valid.at_least("duration", duration, 0))
    dead = valid.at_least("dead_time", dead_time, 0)
    if rate * duration == 0:
        return np.empty(0)
    valid.require("dead_time", dead, dead < 1 / rate, f"below the mean interval, {1 / rate:g}")
    if rate * duration > _MOST_VALUES:
        raise ValueError(f"rate * duration must be at most {_MOST_VALUES}; got {rate * duration:g}")
    dead_time, rng, pieces = valid.scalar("dead_time", dead), np.random.default_rng(rng), [[0.0]]
    while pieces[-1][-1] < duration:
        intervals = dead_time + rng.exponential(1 / rate - dead_time, 1000)
        pieces.append((pieces[-1][-1] + intervals.cumsum()).tolist())
    times = np.concatenate(pieces[1:])
    return np.asarray(times[times < duration])


def simulate_decisions(
    rate_for: ArrayLike,
    rate_against: ArrayLike,
    bound: ArrayLike,
    trials: int,
    rng: Seed = None,
    *,
    deadline: float | None = None,
) -> Decisions:
    """Draw two Poisson pools' spikes, one at a time, until either pool is `bound` spikes ahead.

    Parameters
    ----------
    rate_for, rate_against
        Spikes per second in the pool that votes for the correct answer, and in the other.
    bound
        The lead that ends a trial. It broadcasts with the rates.
    trials, rng
        The number of trials of each condition, and a seed or generator.
    deadline
        If given, the bound falls steadily to 0 at this time, when a tie is settled by a coin.

    Examples
    --------
    >>> simulate_decisions([30, 40], 20, bound=4, trials=100, rng=0).time.shape
    (100, 2)
    """
    given = valid.together(
        rate_for=valid.at_least("rate_for", rate_for, 0),
        rate_against=valid.at_least("rate_against", rate_against, 0),
        bound=_without_float_noise(valid.positive("bound", bound)),
    )
    valid.positive("rate_for + rate_against", given[0] + given[1])
    shape = (valid.whole_number("trials", trials), *given[0].shape)
    if (size := shape[0] * given[0].size) > _MOST_VALUES:
        raise ValueError(f"trials times conditions must be at most {_MOST_VALUES}; got {size}")
    if deadline is not None:
        deadline = valid.scalar("deadline", valid.positive("deadline", deadline))
    rng = np.random.default_rng(rng)
    up, down, height = (np.broadcast_to(values, shape).ravel() for values in given)
    lead, clock, running = np.zeros(size), np.zeros(size), np.arange(size)
    for _ in range(_MOST_SPIKES):
        # A Poisson pool has no memory, so both waits can be drawn afresh after every spike.
        with np.errstate(divide="ignore"):  # a silent pool waits for ever
            waits = [rng.standard_exponential(running.size) / abs(r[running]) for r in (up, down)]
        now, short = clock[running], 1 - abs(lead[running]) / height[running]
        spike = now + np.minimum(*waits)
        meeting = np.where(short > 0, np.inf, 0) if deadline is None else deadline * short
        clock[running] = np.clip(meeting, now, spike)
        going = meeting > spike
        running = running[going]
        lead[running] += np.where(waits[0] < waits[1], 1, -1)[going]
        if not running.size:
            correct = np.where(lead == 0, rng.random(size) < 0.5, lead > 0)
            return Decisions(correct.reshape(shape), clock.reshape(shape))
    raise ValueError(
        f"bound must be reached within {_MOST_SPIKES} spikes; got {height[running[0]]:g}"
    )


def _without_float_noise(bound: Floats) -> Floats:
    """A lead is a whole number, so a bound of 3.0000000000000004 would act as one of 4."""
    return np.where(np.abs(bound - np.round(bound)) < 1e-9 * bound, np.round(bound), bound)
