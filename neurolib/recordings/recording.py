"""The spike counts of many neurons, with the stimulus of each trial."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from typing import Any, Self, cast

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._batches import Workers
from .._immutable import Immutable
from .._validation import Floats, Numbers, Seed
from .._warnings import DataWarning, warn
from ..axis import Axis, _as_axis
from ..estimates import Estimate
from ..fitting._many import listed
from ..fitting.weibulls import WeibullFits
from . import _decoders, _information, _inputs, _variability
from ._conditions import Conditions, canonical, matching
from .fits import NeuronFits, _fit_all
from .neurometric import NeurometricFit, _fit_each

__all__ = ["Recording"]


class Recording(Immutable):
    """Spike counts, with a row for each trial and a column for each neuron.

    Index it as ``recording[trials]`` or ``recording[trials, neurons]``, by position, slice or mask,
    and neurons also by name. The result is always a `Recording`. Here every stimulus, given or
    returned, is in its own units: contrasts are linear, and angles are in degrees.

    Parameters
    ----------
    counts
        An array or a DataFrame. NaN or a mask marks a count that was not recorded. For a file, or
        a table that holds the stimulus too, use `read_recording`.
    choice
        The observer's answer on each trial, as any label, or None where there was none.
    names
        The neurons' names: by default a DataFrame's columns, or else their positions as text.
    seconds
        If `counts` holds rates in spikes a second, the time spent counting, by which they are
        multiplied.
    simultaneous
        False if the neurons were recorded at different times, so that a row is not one event.
        Every analysis then takes them to be independent.
    **stimulus
        Each trial's stimulus, named as for `Responses`, or ``x`` for any other quantity. Each
        becomes an attribute.

    Examples
    --------
    >>> from neurolib import Poisson, Population, VonMises
    >>> cells = Population(VonMises(20, [0, 90, 180, 270], kappa=2, r0=1), Poisson())
    >>> shown = np.tile([0, 90, 180, 270], 25)
    >>> recording = Recording(cells.sample(shown, rng=0)[0], direction=shown)
    >>> recording[recording.direction < 100, :3]
    <Recording: 50 trials of 3 neurons; 2 levels of direction>
    >>> print(np.mean(recording.decode(rng=0) == shown))
    1.0
    """

    counts: Floats
    names: tuple[str, ...]
    choice: Numbers | None
    simultaneous: bool

    def __init__(
        self,
        counts: ArrayLike,
        *,
        choice: ArrayLike | None = None,
        names: Iterable[object] | None = None,
        seconds: float | None = None,
        simultaneous: bool = True,
        **stimulus: ArrayLike,
    ) -> None:
        _inputs.require_names(stimulus)
        _inputs.require_same_rows(counts, stimulus | {"choice": choice})
        table = _inputs.table_of(counts)
        levels = {n: _inputs.levels_of(n, value, table.shape) for n, value in stimulus.items()}
        given = getattr(counts, "columns", None) if names is None else names
        labels = _inputs.names_of(given, table.shape[1])
        self._set(
            counts=_inputs.whole_counts(table, seconds, labels, levels),
            names=labels,
            choice=None if choice is None else _inputs.choices_of(choice, table.shape),
            simultaneous=bool(simultaneous),
            **levels,
        )

    @property
    def n_trials(self) -> int:
        """The number of rows."""
        return len(self.counts)

    @property
    def n_neurons(self) -> int:
        """The number of columns."""
        return len(self.names)

    @property
    def stimulus(self) -> dict[str, Floats]:
        """Each trial's level of each stated dimension."""
        return {name: levels for name, levels in vars(self).items() if name in _inputs.NAMES}

    @property
    def axis(self) -> Axis:
        """The `Axis` of the one dimension that varies. Its ``difference`` gives decoding errors."""
        first, *others = self._varying()
        if others:
            raise ValueError(
                f"{first} and {' and '.join(others)} both vary. Select trials on which only one "
                f"does, as in recording[recording.{first} == {self.stimulus[first][-1]:g}]"
            )
        return _as_axis(first)

    def __repr__(self) -> str:
        sizes = {name: Conditions({name: v}).sizes.size for name, v in self.stimulus.items()}
        parts = [f"{n} level{'s' * (n > 1)} of {name}" for name, n in sizes.items()]
        parts += ["choices"] * (self.choice is not None)
        parts += ["gaps"] * bool(np.isnan(self.counts).any())
        parts += ["recorded separately"] * (not self.simultaneous)
        neurons = f"{self.n_neurons:,} neuron{'s' * (self.n_neurons > 1)}"
        return f"<Recording: {self.n_trials:,} trials of {neurons}; {', '.join(parts)}>"

    __iter__ = None  # otherwise indexing would make a loop over single trials

    def __getitem__(self, index: Any) -> Self:
        trials, neurons = index if isinstance(index, tuple) else (index, slice(None))
        if isinstance(trials, str):
            way = f".{trials}" if trials in vars(self) else f"[:, {trials!r}]"
            raise IndexError(f"the first index picks trials. Write recording{way}")
        rows, columns = np.atleast_1d(np.arange(self.n_trials)[trials]), self._places(neurons)
        if not (rows.size and columns.size):
            raise ValueError(f"this selects {rows.size} trials of {columns.size} neurons")
        return self._with(
            counts=self.counts[np.ix_(rows, columns)],
            names=_inputs.names_of([self.names[i] for i in columns], columns.size),
            choice=None if self.choice is None else self.choice[rows],
            **{name: levels[rows] for name, levels in self.stimulus.items()},
        )

    def complete(self) -> Self:
        """Return the trials on which no count is missing."""
        return self[~np.isnan(self.counts).any(axis=1)]

    def binned(self, width: float) -> Self:
        """Round the stimulus to multiples of `width`, so that a continuous one has repeats.

        For contrast, `width` is in log10 units. What still varies within a bin will count as
        noise, so a warning says if it explains over 2% of any neuron's variance.
        """
        axis, step = self.axis, valid.scalar("width", valid.positive("width", width))
        exact = axis._x_of(axis.name, self.stimulus[axis.name])
        x = np.floor(exact / step + 0.5 + 1e-9) * step
        levels = np.minimum(10**x, 1) if axis.log else x
        offsets = np.subtract(exact, x, out=np.zeros(x.size), where=np.isfinite(x)) / step
        lost = _variability.lost_to_bins(self.counts, Conditions({axis.name: levels}), offsets)
        if lost > 0.02:
            warn(
                f"in bins of {step:g}, the stimulus still explains {lost:.0%} of a neuron's "
                "variance, which will pass for noise, correlation or choice. Use narrower bins",
                DataWarning,
            )
        return self._with(**{axis.name: levels})

    def shuffled(self, rng: Seed = None) -> Self:
        """Put each neuron's repeats of each stimulus in an order of their own.

        This keeps every mean and variance, and removes the noise correlations and the choices.
        """
        generator = np.random.default_rng(rng)
        counts = _variability.shuffled(self.counts, Conditions(self.stimulus), generator)
        return self._with(counts=counts, choice=None)

    def fit(self, *, workers: Workers = 1, progress: bool = False) -> NeuronFits:
        """Fit every neuron's tuning and Fano factor, by quasi-Poisson `fit_descriptive`.

        A neuron that cannot be fitted is reported, and does not stop the rest. `workers` and
        `progress` are as for `simulate_precision`.
        """
        return _fit_all(self.counts, self.names, Conditions(self._varying()), workers, progress)

    def fano_factors(self) -> Estimate:
        """Return each neuron's summed variance over its summed mean, across the stimuli.

        Stimuli count by their repeats, and no tuning curve is assumed. A silent neuron gets NaN.
        The errors run small, with a warning, if there are under 60 repeats in all.
        """
        found = _variability.fano_factors(self.counts, Conditions(self.stimulus))
        self._note_undefined(found.value, "Fano factor")
        return found

    def noise_correlations(self) -> Floats:
        """Return the matrix of correlations between counts, z-scored within each stimulus.

        Each pair uses the stimuli at which both vary, over 3 or more repeats. A pair with none
        gets NaN. With under about 10 repeats, z-scores understate a correlation by a few per cent.
        """
        if not self.simultaneous:
            raise ValueError("neurons that were recorded separately have no noise correlations")
        found = _variability.noise_correlations(self.counts, Conditions(self.stimulus))
        self._note_undefined(found.diagonal(), "noise correlation")
        return found

    def signal_correlations(self) -> Floats:
        """Return the matrix of correlations between mean counts, across the stimuli.

        With few repeats, the noise in the means pulls these towards the noise correlations.
        """
        found = _variability.signal_correlations(self.counts, Conditions(self.stimulus))
        self._note_undefined(found.diagonal(), "signal correlation")
        return found

    def decode(
        self,
        method: str = "poisson",
        *,
        grid: ArrayLike | None = None,
        folds: ArrayLike = 10,
        shrinkage: float | None = None,
        rng: Seed = None,
    ) -> Floats:
        """Return an estimate of each trial's stimulus, from what the other trials teach.

        Parameters
        ----------
        method
            ``"poisson"`` picks the likeliest stimulus for independent Poisson counts, and skips any
            that are missing. ``"linear"`` does so for normal counts with one covariance, which is
            linear discriminant analysis. Both learn every mean from equally many trials, and so
            favour no stimulus. ``"local"`` is the unbiased weighted sum of Chapter 19, for a range
            of stimuli so narrow that the tuning curves are straight. It needs no repeats.
        grid
            Candidate stimuli, to which the means are interpolated by a spline. By default they are
            the stimuli shown, so that an error of less than half a step counts as none.
        folds
            The number of parts to hold out in turn; fewer are used if the repeats are fewer. Or a
            label for each trial, such as its block, so that slow drift cannot leak.
        shrinkage
            For the last two methods, the share of each noise correlation to disregard. By default
            it is the share that chance would explain, so that neurons may outnumber trials.
        rng
            A seed, for dealing the folds and settling ties.
        """
        valid.one_of("method", method, ["poisson", "linear", "local"])
        if shrinkage is not None:
            shrinkage = valid.scalar("shrinkage", valid.proportion("shrinkage", shrinkage))
        if (method == "local" and grid is not None) or (
            method == "poisson" and shrinkage is not None
        ):
            raise ValueError(
                f"method={method!r} takes no {'grid' if method == 'local' else 'shrinkage'}"
            )
        axis, generator = self.axis, np.random.default_rng(rng)
        levels = self.stimulus[axis.name]
        if method != "poisson":
            self._require_complete(slice(None), f"method={method!r}")
        shrinkage = shrinkage if self.simultaneous else 1.0
        if method == "local":
            return _decoders.weighted_sum(self.counts, levels, axis, folds, shrinkage, generator)
        linear = method == "linear"
        return _decoders.classify(
            self.counts, levels, axis, folds, grid, linear, shrinkage, generator
        )

    def linear_fisher(
        self,
        a: float,
        b: float,
        neurons: ArrayLike | None = None,
        *,
        between: bool = False,
        rng: Seed = None,
    ) -> Estimate:
        """Return the linear Fisher information, corrected for bias, per squared unit of ``x``.

        That is per squared degree for an angle, and per squared log10 unit for contrast. One over
        its square root is the standard deviation of the best weighted sum. Having no bias, an
        estimate can be negative. The correction assumes roughly normal counts.

        Parameters
        ----------
        a, b
            Two stimuli that were shown. They should be close, since a chord stands for the slope.
        neurons
            A number of neurons, or a list of numbers. Each result is the mean of 50 random
            subsets of that size, and its error is an upper limit. By default all are used.
        between
            Use every trial from `a` to `b`, as a stimulus that varies continuously requires.
        rng
            A seed, for choosing the subsets.

        Raises
        ------
        ValueError
            Unless the trials outnumber the neurons by 6 or more.
        """
        axis = self.axis
        levels = self.stimulus[axis.name]
        a, b = (valid.scalar(name, valid.finite(name, v)) for name, v in [("a", a), ("b", b)])
        if axis.log and not (0 < a <= 1 and 0 < b <= 1):
            raise ValueError(
                "a and b must be contrasts above 0 and at most 1. For a blank, use neurometric"
            )
        sizes = valid.at_least("neurons", self.n_neurons if neurons is None else neurons, 1)
        allowed = f"a whole number of neurons, at most {self.n_neurons}"
        valid.require("neurons", sizes, (sizes % 1 == 0) & (sizes <= self.n_neurons), allowed)
        ends = axis._x_of("a and b", [a, b])
        step = axis.difference(ends[1], ends[0])
        x = axis.difference(axis._x_of(axis.name, levels), ends[0] + step / 2)
        if between:
            if axis.period and b - a >= axis.period / 2:
                raise ValueError(
                    f"a and b must be under {axis.period / 2:g} apart. To cross 0, make a negative"
                )
            sets = [np.flatnonzero(np.abs(x) <= np.abs(step) / 2 + 1e-6 * max(1, *np.abs(ends)))]
        else:
            advice = ". For a stimulus that varies continuously, pass between=True"
            sets = _information.balanced(self._trials_at(a, advice), self._trials_at(b, advice))
            x = np.where(matching(axis, levels, a), -step / 2, step / 2)
        if np.unique(x[sets[0]]).size < 2:
            raise ValueError(
                f"a and b must take in 2 or more different stimuli; got {a:g} and {b:g}"
            )
        self._require_complete(np.concatenate(sets), "linear Fisher information")
        generator = np.random.default_rng(rng)
        return _information.linear_fisher(
            self.counts, x, sets, sizes.astype(int), not self.simultaneous, generator
        )

    def neurometric(
        self,
        neuron: int | str,
        pedestal: float | None = None,
        *,
        lapse: float | None = 0.0,
        rng: Seed = 0,
    ) -> NeurometricFit:
        """Fit a Weibull function to one neuron's ROC area against its blank trials, at level 0.

        Parameters
        ----------
        neuron
            A position or a name.
        pedestal
            The stimulus to compare with, in place of a blank. The fit's levels are then the
            increments above it, up to a quarter of a turn if the axis is circular.
        lapse
            How far the area levels off below 1, or None to fit that, as a weak neuron needs.
        rng
            A seed for resampling the trials. It is fixed, so that the intervals are repeatable.
        """
        if self._places(neuron).size != 1:
            raise ValueError(f"neuron must be one position or name; got {neuron!r:.80}")
        one = self[:, neuron]
        fit = one._neurometrics(pedestal, lapse, rng)[one.names[0]]
        return cast(NeurometricFit, fit._announced())

    def neurometrics(
        self, pedestal: float | None = None, *, lapse: float | None = 0.0, rng: Seed = 0
    ) -> WeibullFits:
        """Return every neuron's `neurometric`, by name. One with no fit does not stop the rest."""
        return self._neurometrics(pedestal, lapse, rng)._announced()

    def choice_probability(self, choice: object) -> Estimate:
        """Return each neuron's chance of firing more before this `choice` than before the other.

        It is the ROC area within each stimulus that drew 3 or more of each choice, averaged by
        the stimuli's precision. Papers usually take the choice that each neuron prefers: for a
        neuron that prefers the other, that is one minus this.
        """
        if self.choice is None:
            raise ValueError("this recording has no choices: give it some with choice=")
        made = [each for each in dict.fromkeys(self.choice) if each is not None]
        if len(made) != 2:
            raise ValueError(f"a choice probability needs 2 kinds of choice; got {listed(made)}")
        valid.one_of("choice", choice, made)
        piles = self.choice == choice, self.choice == made[int(made[0] == choice)]
        found = _variability.choice_probabilities(self.counts, Conditions(self.stimulus), *piles)
        self._note_undefined(found.value, "choice probability")
        return found

    def _neurometrics(self, pedestal: float | None, lapse: float | None, rng: Seed) -> WeibullFits:
        axis, advice = self.axis, ". Name the stimulus to compare with, as pedestal="
        if pedestal is None and axis.period:
            raise ValueError(f"{axis.name} has no blank{advice}")
        base = self._trials_at(pedestal or 0.0, advice)
        conditions = Conditions({axis.name: self.stimulus[axis.name]})
        return _fit_each(self.counts, self.names, conditions, axis, base, lapse, rng)

    def _with(self, **changes: Any) -> Self:
        changed = copy(self)
        changed._set(**changes)
        return changed

    def _varying(self) -> dict[str, Floats]:
        varying = {n: v for n, v in self.stimulus.items() if np.ptp(canonical(_as_axis(n), v))}
        if not varying:
            raise ValueError("every trial has the same stimulus, and this needs 2 or more")
        return varying

    def _places(self, neurons: Any) -> Numbers:
        if not isinstance(neurons, slice) and np.size(neurons):
            given = np.atleast_1d(neurons)
            if all(isinstance(each, str) for each in given):
                if unknown := [str(name) for name in given if name not in self.names]:
                    raise KeyError(
                        f"there is no neuron {listed(unknown)} among {listed(self.names)}"
                    )
                return np.array([self.names.index(name) for name in given])
        return np.atleast_1d(np.arange(self.n_neurons)[neurons])

    def _trials_at(self, level: float, advice: str) -> Numbers:
        axis = self.axis
        levels = self.stimulus[axis.name]
        if axis.log:
            valid.proportion("a contrast", level)
        trials = np.flatnonzero(matching(axis, levels, level))
        if not trials.size:
            nearest = levels[np.abs(axis.difference(levels, level)).argmin()]
            raise ValueError(
                f"no trial's {axis.name} is {level:g}; the nearest is {nearest:g}{advice}"
            )
        return trials

    def _require_complete(self, trials: Numbers | slice, purpose: str) -> None:
        if (gaps := np.isnan(self.counts[trials].sum(axis=0))).any():
            raise ValueError(
                f"{purpose} needs every count, but some of neuron {self._named(gaps)} are missing. "
                "Leave those neurons out, or keep the whole trials with recording.complete()"
            )

    def _note_undefined(self, values: Floats, what: str) -> None:
        if (undefined := np.isnan(values)).any():
            warn(
                f"the {what} of neuron {self._named(undefined)} is NaN, since its counts do not "
                "vary or are missing",
                DataWarning,
            )

    def _named(self, marked: Numbers) -> str:
        return listed(self.names[i] for i in np.flatnonzero(marked))
