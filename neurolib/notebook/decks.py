"""Trials drawn in advance, for a widget to play. The page's script only shuffles them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._validation import Floats, Numbers, Seed
from ..axis import Axis
from ._thinning import thin
from .sliders import Slider
from .stimuli import Row, Stimulus

__all__ = ["SECONDS", "SLOTS", "ChoiceDeck", "Deck", "DecodingDeck", "Theory"]

SLOTS = 100  # a spike's time is a whole number of hundredths of the trial
SECONDS = 0.2
Theory = tuple[ArrayLike, ArrayLike]


def _counts(name: str, counts: ArrayLike) -> Floats:
    found = valid.at_least(name, counts, 0)
    if found.ndim != 2 or not found.size:
        raise ValueError(f"{name} must have shape (trials, neurons); got {found.shape}")
    valid.require(name, found, found % 1 == 0, "whole numbers")
    return found


def _per_trial(name: str, values: ArrayLike, trials: int) -> Floats:
    found = valid.finite(name, values)
    if found.shape != (trials,):
        raise ValueError(
            f"{name} must have one entry for each of {trials} trials; got {found.shape}"
        )
    return found


def _short(value: float) -> float:
    return int(value) if value % 1 == 0 else float(f"{value:.6g}")


def _times(counts: Floats, rng: np.random.Generator) -> list[list[list[int]]]:
    """Scatter the spikes over the trial: in different slots where they fit, so that all show."""
    return [
        [sorted(rng.choice(SLOTS, n, replace=n > SLOTS).tolist()) for n in trial]
        for trial in counts.astype(int).tolist()
    ]


class Deck:
    """Repeated presentations of one stimulus, each lasting 200 ms.

    Parameters
    ----------
    counts
        From `Population.sample`, with shape ``(trials, neurons)``.
    stimulus
        What was shown.
    theory
        For `play_trials`: some values, and the probability or the density predicted for each.
    values
        What each trial adds to the histogram, such as an estimate. By default, its total count.
    rng
        For the times of the spikes, which are for display alone.
    keep
        How many trials to store in the page. Give a large simulation, and these are chosen and
        weighted to stand for all of it. By default every trial is stored.
    """

    def __init__(
        self,
        counts: ArrayLike,
        stimulus: Stimulus | None = None,
        theory: Theory | None = None,
        *,
        values: ArrayLike | None = None,
        rng: Seed = None,
        keep: int | None = None,
    ) -> None:
        spikes = _counts("counts", counts)
        self.stimuli, self.theory = [stimulus] if stimulus else [], theory
        totals = spikes.sum(axis=1)
        self.values = totals if values is None else _per_trial("values", values, totals.size)
        self._mean_total = float(totals.mean())
        self._about: dict[str, Any] = {"task": "watch", "counted": values is None}
        self._kept, self._weights = self._thinned(keep)
        times = _times(spikes[self._kept], np.random.default_rng(rng))
        self._trials: list[dict[str, Any]] = [
            {"spikes": [each], "value": _short(value)}
            for each, value in zip(times, self.values[self._kept], strict=True)
        ]

    def _thinned(self, keep: int | None) -> tuple[Numbers, Numbers]:
        return thin(keep, self.values)

    def _typical(self, trials: int) -> list[dict[str, Any]]:
        """Return stored trials in their true proportions, for a still."""
        scattered = (np.arange(1, trials + 1) * (5**0.5 - 1) / 2 % 1) * self._weights.sum()
        return [self._trials[i] for i in self._weights.cumsum().searchsorted(scattered)]

    def _described(self) -> dict[str, Any]:
        stimuli = [stimulus._described() for stimulus in self.stimuli]
        weights = {"weights": self._weights.tolist()} if self._weights.max() > 1 else {}
        about = {**self._about, "seconds": SECONDS, "stimuli": stimuli, **weights}
        return about | {"trials": self._trials}


class ChoiceDeck(Deck):
    """Two-alternative trials, with the target on a random side, which the reader can take too.

    Parameters
    ----------
    target, other
        The counts that the two alternatives evoked. The histogram is of the target's total.
    correct
        Whether the model chose the target, on each trial.
    stimuli
        The target and the other stimulus.
    theory, rng, keep
        As for `Deck`.
    """

    def __init__(
        self,
        target: ArrayLike,
        other: ArrayLike,
        correct: ArrayLike,
        stimuli: tuple[Stimulus, Stimulus],
        theory: Theory | None = None,
        *,
        rng: Seed = None,
        keep: int | None = None,
    ) -> None:
        rng, shape = np.random.default_rng(rng), _counts("counts", target).shape
        if np.shape(other) != shape:
            raise ValueError(f"other must have shape {shape}; got {np.shape(other)}")
        right, others = (
            _per_trial("correct", np.multiply(correct, 1), shape[0]),
            _counts("other", other),
        )
        valid.require("correct", right, (right == 0) | (right == 1), "True or False")
        self._correct, self._other_totals = right, others.sum(axis=1)
        super().__init__(target, theory=theory, rng=rng, keep=keep)
        self.stimuli = [Row(*stimuli, fixation=True), Row(*stimuli[::-1], fixation=True)]
        self._about["task"] = "choose"
        rest = zip(self._trials, _times(others[self._kept], rng), right[self._kept], strict=True)
        for trial, times, was_right in rest:
            trial["spikes"].append(times)
            trial["correct"] = int(was_right)

    def _thinned(self, keep: int | None) -> tuple[Numbers, Numbers]:
        return thin(keep, self.values, self._correct, self._other_totals)


class DecodingDeck(Deck):
    """Trials of different stimuli, which the reader can estimate from the spikes alone.

    Parameters
    ----------
    counts, theory, rng, keep
        As for `Deck`. The histogram is of the model's errors, ``estimates - truth``.
    truth, estimates
        The value shown on each trial, and the model's estimate of it.
    choices
        The answers that the reader may give.
    stimuli
        What was shown on each trial, to be revealed after the answer; or a function that makes it
        from the truth.
    labels
        A few characters to set beside each neuron's row, such as its preferred stimulus.
    period
        For a circular stimulus, its period. Errors then go the short way round.
    """

    def __init__(
        self,
        counts: ArrayLike,
        truth: ArrayLike,
        estimates: ArrayLike,
        choices: Slider,
        stimuli: Sequence[Stimulus] | Callable[[float], Stimulus] = (),
        theory: Theory | None = None,
        *,
        labels: Sequence[str] = (),
        rng: Seed = None,
        keep: int | None = None,
        period: float | None = None,
    ) -> None:
        trials, neurons = _counts("counts", counts).shape
        if len(labels) not in (0, neurons):
            raise ValueError(f"labels must have one entry for each neuron; got {len(labels)}")
        shown, said = _per_trial("truth", truth, trials), _per_trial("estimates", estimates, trials)
        if not callable(stimuli) and len(stimuli) not in (0, trials):
            raise ValueError(f"stimuli must have one entry for each trial; got {len(stimuli)}")
        axis = Axis(period=period)
        super().__init__(
            counts, theory=theory, values=axis.difference(said, shown), rng=rng, keep=keep
        )
        if callable(stimuli):
            self.stimuli = [stimuli(float(shown[i])) for i in self._kept]
        elif len(stimuli):
            self.stimuli = [stimuli[i] for i in self._kept]
        self.choices, self.labels = choices, tuple(labels)
        offered = {
            "values": valid.finite("choices", choices.values).tolist(),
            "texts": choices.texts,
        }
        self._about |= {"task": "decode", "choices": offered, "period": axis.period}
        for place, (i, trial) in enumerate(zip(self._kept, self._trials, strict=True)):
            trial |= {"stimulus": place, "truth": _short(shown[i]), "answer": _short(said[i])}
