"""The reasons to doubt a descriptive fit."""

from collections.abc import Mapping

import numpy as np
from scipy.special import fdtrc

from .._validation import Floats
from ..estimates import Estimate
from ._descriptive_forms import tuning_of
from ._doubt import Doubt
from ._pooled import Pooled, PooledCounts
from ._search import values_of
from .responses import is_narrow
from .result import SIGNIFICANT

# The standard error beyond which these count as undecided. For the rest it is half their value.
_VAGUE = {
    "orientation_preferred": 30,
    "direction_preferred": 30,
    "position_null": 30,
    "position_depth": 0.3,
    "direction_opposite": 0.3,
    "r0": np.inf,
}


def doubts(data: Pooled, estimates: Mapping[str, Estimate], mean: Floats) -> list[Doubt]:
    found = _contrast_doubts(data, estimates)
    # The skew of whole spikes matters up to a mean of about five Fano factors, in any units.
    enough = max(5 * estimates["fano"].value, 1)
    if mean.min() < enough and not isinstance(data, PooledCounts):
        found.append(
            Doubt(
                "scarce-spikes",
                f"some mean counts are below {1 if mean.min() < 1 else enough:.3g}, where whole "
                "spikes make the errors too small; use method='quasi-poisson'",
            )
        )
    if vague := [n for n, e in estimates.items() if e.standard_error > _VAGUE.get(n, e.value / 2)]:
        found.append(Doubt("undecided", f"the data do not pin down {', '.join(vague)}"))
    if "direction_preferred" in estimates:
        opposite = estimates["direction_opposite"]
        if opposite.value + 2 * opposite.standard_error > 1:
            found.append(
                Doubt(
                    "ambiguous-direction",
                    "the two lobes are about equal, so the preferred direction may be 180° out",
                )
            )
    angles = {
        n: v[~np.isnan(v)] for n, v in data.stimulus.items() if n in ("orientation", "position")
    }
    found += [
        Doubt("suspect-input", f"{name} spans only {np.ptp(levels):.3g}. Is it in degrees?")
        for name, levels in angles.items()
        if is_narrow(levels)
    ]
    spare = mean.size - len(estimates) + 1
    if spare == 0:
        found.append(
            Doubt(
                "untested",
                "there are no more stimuli than parameters, so the curve's shape is untested",
            )
        )
    elif _means_miss(data, mean, spare):
        found.append(
            Doubt(
                "misfit",
                "the curve misses the means by more than chance, so its errors are too small",
            )
        )
        if np.ptp(angles.get("orientation", 0)) > 180:
            found.append(
                Doubt(
                    "suspect-input",
                    "orientation repeats every 180°. For a drifting grating, pass direction=",
                )
            )
    # Judged by the observed means, so that a curve that misses them is not blamed twice.
    observed = np.where(data.means > 0, data.means, mean)
    if data.variances_miss(estimates["fano"].value * observed, observed, 1):
        advice = "Try" if data.from_trials else "Check that sds holds standard deviations, or try"
        found.append(
            Doubt(
                "variance-misfit",
                "the variances are not proportional to the means, so the errors are unreliable. "
                f"{advice} compare_variance_laws",
            )
        )
    return found


def _means_miss(data: Pooled, mean: Floats, spare: int) -> bool:
    # The fitted Fano factor grows to absorb a bad fit, so judge by the scatter within stimuli.
    within = (data.n_trials @ (data.variances / (mean + mean.max() / 10))) / max(
        (data.n_trials - 1) @ (mean / (mean + mean.max() / 10)), 1e-300
    )
    if within == 0:
        return False
    # Adding one spike to each stimulus keeps a stray spike from counting as a huge miss.
    misses = (data.means - mean) ** 2 / (mean + within / data.n_trials)
    return bool(fdtrc(spare, data.repeats, data.n_trials @ misses / spare / within) < SIGNIFICANT)


def _contrast_doubts(data: Pooled, estimates: Mapping[str, Estimate]) -> list[Doubt]:
    if "contrast" not in data.stimulus:
        return []
    doubts, values, contrast = [], values_of(estimates), data.stimulus["contrast"]
    saturation = tuning_of("contrast", values, 1, 0).mean(np.log10(np.nanmax(contrast)))
    if saturation < 0.9 and not np.isnan(contrast).any():
        doubts.append(
            Doubt(
                "extrapolated",
                "the response does not saturate, so r_max and c_half are extrapolations",
            )
        )
    # Compare only stimuli that differ in contrast alone.
    others = [np.nan_to_num(v, nan=np.inf) for k, v in data.stimulus.items() if k != "contrast"]
    alike = np.all([v[:, None] == v for v in others], axis=0) & (contrast[:, None] < contrast)
    highest = ~alike.any(axis=1)
    error = data.variances / np.maximum(data.n_trials - 1, 1)
    fall = data.means[:, None] - data.means > 2.5 * np.sqrt(error[:, None] + error)
    if np.any(alike & highest & fall & (data.n_trials[:, None] > 2) & (data.n_trials > 2)):
        doubts.append(
            Doubt(
                "falling",
                "the response falls at high contrast, which a Naka-Rushton curve cannot do",
            )
        )
    return doubts
