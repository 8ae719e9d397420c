"""Testing whether variance is proportional to the mean (Geisler & Albrecht 1997, Appendix B)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from .. import _validation as valid
from .._comparable import ReadOnlyDict
from .._validation import Floats
from ..estimates import Estimate
from ._doubt import Doubt
from ._pooled import Pooled
from ._search import Found, Parameter, Values, maximise, values_of
from .responses import Responses
from .result import Fit, Intervals, intervals_from_errors

__all__ = ["Law", "VarianceComparison", "compare_variance_laws"]

Law = Callable[[Values, Floats], Floats]


@dataclass(frozen=True, repr=False, eq=False)
class VarianceComparison(Fit):
    """The result of `compare_variance_laws`: a `Fit` with the parameters of both laws.

    Attributes
    ----------
    fano
        The `Estimate` of variance over mean, if that is constant.
    alternative
        An `Estimate` for each parameter of the other law.
    chi_squared, degrees_of_freedom, p_value
        The likelihood-ratio test. A small `p_value` favours the other law.
    """

    fano: Estimate
    alternative: Mapping[str, Estimate]
    chi_squared: float
    degrees_of_freedom: int
    p_value: float
    warnings: tuple[str, ...]

    @property
    def estimates(self) -> Mapping[str, Estimate]:
        """The `fano` and the `alternative` together."""
        return {"fano": self.fano, **self.alternative}

    def _intervals(self, confidence: float) -> Intervals:
        linear = {"exponent": (-np.inf, np.inf), "excess": (0, np.inf)}
        return intervals_from_errors(self.estimates, confidence, np.inf, linear)

    def _lines(self) -> list[str]:
        title = (
            f"Against proportional variance: chi-squared({self.degrees_of_freedom}) = "
            f"{self.chi_squared:.2f}, p = {self.p_value:.2g}"
        )
        return [title, *self._table()]


def compare_variance_laws(*responses: Responses, alternative: str = "power") -> VarianceComparison:
    """Test ``variance = fano * mean`` against a richer law, leaving every mean free.

    Each free mean uses up one trial. The paper's likelihood ignores that, which with few trials a
    stimulus makes the variances too small and the test too ready to reject, so both are corrected.

    Parameters
    ----------
    *responses
        One neuron's responses.
    alternative
        ``"power"`` is ``variance = scale * mean**exponent`` (Eqs. B1 to B5). ``"frequency"`` lets
        the Fano factor be ``excess / (temporal_frequency + offset) + floor`` (Eq. B6); that test
        is conservative, because the excess cannot be negative.

    Examples
    --------
    >>> means = np.array([2.0, 5, 10, 20])
    >>> data = Responses(means, means**0.75, n_trials=40, ddof=0, contrast=[0.1, 0.2, 0.4, 0.8])
    >>> result = compare_variance_laws(data)
    >>> print(result.alternative["exponent"].value.round(2), result.p_value < 0.01)
    1.5 True
    """
    valid.one_of("alternative", alternative, ["power", "frequency"])
    data = Pooled(responses)
    if not data.variances.any():
        raise ValueError("responses must vary from trial to trial; every SD is 0")
    start = float(data.variances.sum() / np.abs(data.means).sum())
    scale = Parameter(start, start / 1e4, start * 1e4)
    law, searches = (_power_law if alternative == "power" else _frequency_law)(data, scale)
    if data.means.size < len(searches[0]):
        raise ValueError(
            f"responses must cover {len(searches[0])} or more stimuli that evoke spikes; "
            f"got {data.means.size}"
        )
    simple, simple_cost, _ = _fit(data, lambda v, mean: v["fano"] * mean, [{"fano": scale}])
    rich, rich_cost, (mean, variance) = _fit(data, law, searches)
    doubts = data.doubts + simple.doubts + rich.doubts
    if mean.min() < 1 or np.any(variance > mean**2):  # the second holds for rates as well
        doubts.append(
            Doubt(
                "scarce-spikes",
                "some mean counts are below 1, or below their SD, where whole spikes are too far "
                "from normal for this test and its errors",
            )
        )
    doubts += [
        Doubt("at-limit", f"the data do not pin down {name}: it stopped at a limit")
        for name in rich.at_limit
    ]
    if data.n_trials.mean() < 10:
        doubts.append(
            Doubt(
                "few-trials",
                "with under 10 trials a stimulus, the richer law's intervals run narrow",
            )
        )
    extra = len(rich.estimates) - 1
    if data.variances_miss(variance, mean, extra + 1):
        doubts.append(Doubt("variance-misfit", "both laws miss the variances by more than chance"))
    chi_squared = max(simple_cost - rich_cost, 0.0) * data.repeats / data.n_trials.sum()
    return VarianceComparison(
        simple.estimates["fano"],
        ReadOnlyDict(rich.estimates),
        chi_squared,
        extra,
        float(chdtrc(extra, chi_squared)),
        tuple(dict.fromkeys(doubts)),
    )._announced()


def _power_law(data: Pooled, scale: Parameter) -> tuple[Law, list[dict[str, Parameter]]]:
    def law(values: Values, mean: Floats) -> Floats:
        return np.asarray(values["scale"] * mean ** values["exponent"])

    return law, [{"scale": scale, "exponent": Parameter(1, -2, 5)}]


def _frequency_law(data: Pooled, scale: Parameter) -> tuple[Law, list[dict[str, Parameter]]]:
    frequency = data.stimulus.get("temporal_frequency", np.array(np.nan))
    if np.isnan(frequency).any():
        raise ValueError("responses must all give a temporal_frequency to test the 'frequency' law")

    def law(values: Values, mean: Floats) -> Floats:
        fano: Floats = values["excess"] / (frequency + values["offset"]) + values["floor"]
        return fano * mean

    return law, [
        {
            "excess": Parameter(scale.start * offset, 0, scale.start * 100),
            "offset": Parameter(offset, 0.01, 30),
            "floor": scale,
        }
        for offset in (0.3, 5)
    ]


def _fit(
    data: Pooled, law: Law, searches: list[dict[str, Parameter]]
) -> tuple[Found, float, tuple[Floats, Floats]]:
    """Return the law's own parameters, its cost, and the fitted means and variances."""

    def model(values: Values) -> tuple[Floats, Floats]:
        mean = np.transpose([values[name] for name in means])
        return mean, law({name: np.asarray(values[name])[..., None] for name in searches[0]}, mean)

    top = float(data.means.max())
    means = {
        f"mean {index}": Parameter(max(mean, top / 1000), top / 1e6, top * 10)
        for index, mean in enumerate(data.means)
    }
    found = maximise(data, model, [search | means for search in searches])
    fitted = model(values_of(found.estimates))
    shortfall, estimates = data.repeats / data.n_trials.sum(), {}
    for name in searches[0]:
        size = 1 if name in ("exponent", "offset") else 1 / shortfall
        error = np.inf if name in found.at_limit else found.estimates[name].standard_error
        estimates[name] = Estimate(
            found.estimates[name].value * size, error * size / shortfall**0.5
        )
    at_limit = {name: limit for name, limit in found.at_limit.items() if name in estimates}
    return Found(estimates, at_limit, found.doubts), data.minus_two_log_likelihood(*fitted), fitted
