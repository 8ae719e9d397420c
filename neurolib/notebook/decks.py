"""Trials drawn in advance, for a widget to play. The page's script decides nothing itself."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._validation import Floats, Seed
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
    """

    def __init__(
        self,
        counts: ArrayLike,
        stimulus: Stimulus | None = None,
        theory: Theory | None = None,
        *,
        values: ArrayLike | None = None,
        rng: Seed = None,
    ) -> None:
        spikes = _counts("counts", counts)
        self.stimuli, self.theory = [stimulus] if stimulus else [], theory
        totals = spikes.sum(axis=1)
        self.values = totals if values is None else _per_trial("values", values, totals.size)
        self._about: dict[str, Any] = {"task": "watch", "counted": values is None}
        self._trials: list[dict[str, Any]] = [
            {"spikes": [times], "stimulus": 0, "value": float(f"{value:.6g}")}
            for times, value in zip(
                _times(spikes, np.random.default_rng(rng)), self.values, strict=True
            )
        ]

    def _described(self) -> dict[str, Any]:
        stimuli = [stimulus._described() for stimulus in self.stimuli]
        return {**self._about, "seconds": SECONDS, "stimuli": stimuli, "trials": self._trials}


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
    theory, rng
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
    ) -> None:
        rng = np.random.default_rng(rng)
        super().__init__(target, theory=theory, rng=rng)
        if np.shape(other) != np.shape(target):
            raise ValueError(f"other must have shape {np.shape(target)}; got {np.shape(other)}")
        right = _per_trial("correct", np.multiply(correct, 1), self.values.size)
        valid.require("correct", right, (right == 0) | (right == 1), "True or False")
        self.stimuli = [Row(*stimuli, fixation=True), Row(*stimuli[::-1], fixation=True)]
        self._about["task"] = "choose"
        others = _times(_counts("other", other), rng)
        for trial, times, was_right in zip(self._trials, others, right, strict=True):
            side = int(rng.integers(2))
            trial["spikes"].insert(1 - side, times)
            trial |= {"stimulus": side, "side": side, "answer": side if was_right else 1 - side}


class DecodingDeck(Deck):
    """Trials of different stimuli, which the reader can estimate from the spikes alone.

    Parameters
    ----------
    counts, theory, rng
        As for `Deck`. The histogram is of the model's errors, ``estimates - truth``.
    truth, estimates
        The value shown on each trial, and the model's estimate of it.
    choices
        The answers that the reader may give.
    stimuli
        What was shown on each trial, to be revealed after the answer.
    labels
        A few characters to set beside each neuron's row, such as its preferred stimulus.
    """

    def __init__(
        self,
        counts: ArrayLike,
        truth: ArrayLike,
        estimates: ArrayLike,
        choices: Slider,
        stimuli: Sequence[Stimulus] = (),
        theory: Theory | None = None,
        *,
        labels: Sequence[str] = (),
        rng: Seed = None,
    ) -> None:
        trials, neurons = _counts("counts", counts).shape
        if len(labels) not in (0, neurons):
            raise ValueError(f"labels must have one entry for each neuron; got {len(labels)}")
        shown, said = _per_trial("truth", truth, trials), _per_trial("estimates", estimates, trials)
        if len(stimuli) not in (0, trials):
            raise ValueError(f"stimuli must have one entry for each trial; got {len(stimuli)}")
        super().__init__(counts, theory=theory, values=said - shown, rng=rng)
        self.stimuli, self.choices, self.labels = list(stimuli), choices, tuple(labels)
        offered = {
            "values": valid.finite("choices", choices.values).tolist(),
            "texts": choices.texts,
        }
        self._about |= {"task": "decode", "choices": offered}
        for i, trial in enumerate(self._trials):
            trial |= {
                "stimulus": i,
                "truth": float(f"{shown[i]:.6g}"),
                "answer": float(f"{said[i]:.6g}"),
            }
