"""A recorded neuron's responses, summarised by stimulus."""

from __future__ import annotations

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as valid
from .._immutable import Immutable
from .._validation import Floats

__all__ = ["DIMENSIONS", "Responses", "is_narrow"]

DIMENSIONS = (
    "contrast",
    "spatial_frequency",
    "temporal_frequency",
    "position",
    "orientation",
    "direction",
)


class Responses(Immutable):
    """The mean and standard deviation of one neuron's count, for each stimulus.

    Parameters
    ----------
    means, sds
        One of each per stimulus, in spikes. From a standard error, the SD is ``sem * sqrt(n)``.
    n_trials
        Presentations of each stimulus, or one number for all.
    ddof
        1 if `sds` were computed with the usual divisor ``n - 1``, or 0 for the divisor ``n``.
    **stimulus
        The stimuli, under one or more of the names ``contrast`` (a linear proportion),
        ``spatial_frequency``, ``temporal_frequency``, ``position`` (degrees of phase),
        ``orientation`` (degrees) and ``direction`` (degrees, or else 1 for preferred and -1 for
        opposite). A dimension that is left out is taken to be at the neuron's best value, which
        for contrast means saturating.

    Attributes
    ----------
    variances
        The variances with divisor ``n``, which are what the likelihood needs.

    Examples
    --------
    >>> Responses(means=[1, 4], sds=[1, 2], n_trials=40, ddof=0, contrast=[0.1, 0.5])
    Responses(means=[1, 4], variances=[1, 4], n_trials=[40, 40], contrast=[0.1, 0.5])
    """

    means: Floats
    variances: Floats
    n_trials: Floats
    #: Whether the library worked out the SDs, so that no slip with them need be suspected.
    _origin_trials = False

    def __init__(
        self,
        means: ArrayLike,
        sds: ArrayLike,
        n_trials: ArrayLike,
        *,
        ddof: int = 1,
        **stimulus: ArrayLike,
    ) -> None:
        valid.one_of("ddof", ddof, [0, 1])
        columns = _columns(
            stimulus,
            means=valid.finite("means", means),
            sds=valid.at_least("sds", sds, 0),
            n_trials=valid.at_least("n_trials", n_trials, 1),
        )
        n = columns["n_trials"]
        variances = columns.pop("sds") ** 2 * (n - ddof) / n
        self._set(means=columns.pop("means"), variances=variances, **columns)

    @classmethod
    def from_trials(cls, counts: ArrayLike, **stimulus: ArrayLike) -> Self:
        """Summarise one count per trial, with each trial's stimulus named as above."""
        columns = _columns(stimulus, counts=valid.finite("counts", counts))
        values = columns.pop("counts")
        levels, which, n = np.unique(
            np.column_stack(list(columns.values())), axis=0, return_inverse=True, return_counts=True
        )
        means = np.bincount(which.ravel(), values) / n
        variances = np.bincount(which.ravel(), (values - means[which.ravel()]) ** 2) / n
        by_name = dict(zip(columns, levels.T, strict=True))
        return cls._of_trials(means, np.sqrt(variances), n, by_name)

    @classmethod
    def _of_trials(
        cls, means: Floats, sds: Floats, n: ArrayLike, stimulus: dict[str, Floats]
    ) -> Self:
        responses = cls(means, sds, n, ddof=0, **stimulus)
        responses._set(_origin_trials=True)
        return responses

    @property
    def stimulus(self) -> dict[str, Floats]:
        """The value of each stated dimension, for each stimulus."""
        return {name: values for name, values in vars(self).items() if name in DIMENSIONS}


def _columns(stimulus: dict[str, ArrayLike], **measured: Floats) -> dict[str, Floats]:
    if not stimulus:
        raise ValueError(f"the stimulus must be given, under one of the names {DIMENSIONS}")
    columns = dict(measured)
    for name, value in stimulus.items():
        valid.one_of("a stimulus dimension", name, DIMENSIONS)
        levels = columns[name] = valid.finite(name, value)
        if name == "contrast":
            valid.proportion(name, levels)
        elif name == "direction":
            allowed = "in degrees, or 1 (preferred) or -1 (opposite)"
            valid.require(name, levels, (np.abs(levels) == 1) | (not is_narrow(levels)), allowed)
        elif name.endswith("frequency"):
            valid.at_least(name, levels, 0)
    shape = next(iter(measured.values())).shape
    shapes = {name: values.shape for name, values in columns.items()}
    if len(shape) != 1 or shape == (0,) or not set(shapes.values()) <= {(), shape}:
        raise ValueError(f"{', '.join(columns)} must be lists of one length; got shapes {shapes}")
    return {name: np.broadcast_to(values, shape) for name, values in columns.items()}


def is_narrow(angles: Floats) -> bool:
    """Do these angles vary, but so little that they may be radians or the numbers of stimuli?"""
    return bool(angles.size and np.ptp(angles) > 0 and np.abs(angles).max() <= 16)
