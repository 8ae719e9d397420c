"""One neuron's means and variances, and the two likelihoods by which a model is scored on them."""

from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc, kl_div

from .._validation import Floats
from ._doubt import Doubt
from .responses import Responses
from .result import SIGNIFICANT


class Pooled:
    """Several `Responses` end to end, scored as normal responses (Eq. A4 of the paper)."""

    # A run of zeros has unbounded normal likelihood as its predicted mean goes to 0.
    keeps_silence = False

    def __init__(self, responses: Sequence[Responses]) -> None:
        if not responses or not all(isinstance(part, Responses) for part in responses):
            raise ValueError(f"responses must be one or more Responses; got {responses!r:.80}")
        means, variances, n_trials = np.hstack(
            [[part.means, part.variances, part.n_trials] for part in responses]
        )
        if not np.any(means > 0):
            raise ValueError("responses must include some spikes; no mean is above 0")
        kept = (means != 0) | (variances > 0) | self.keeps_silence
        self.means, self.variances, self.n_trials = means[kept], variances[kept], n_trials[kept]
        self.stimulus = {
            name: np.hstack([p.stimulus.get(name, p.means * np.nan) for p in responses])[kept]
            for part in responses
            for name in part.stimulus
        }
        self.from_trials = all(part._origin_trials for part in responses)
        self.repeats = float(np.sum(self.n_trials - 1))
        silent = Doubt(
            "left-out",
            f"{np.sum(~kept)} of the stimuli never evoked a spike, which a normal distribution "
            "cannot describe, so they were left out",
        )
        self.doubts = ([] if kept.all() else [silent]) + self._slips()

    def _slips(self) -> list[Doubt]:
        if np.any(self.n_trials % 1):
            return [
                Doubt(
                    "suspect-input",
                    "n_trials is not a whole number. The order is means, sds, n_trials",
                )
            ]
        if not self.repeats:
            return [Doubt("untested", "no stimulus was repeated, so the fit cannot be tested")]
        if not self.variances.any():
            return [
                Doubt(
                    "suspect-input", "every SD is 0, so the Fano factor and the errors mean nothing"
                )
            ]
        fano = self.n_trials @ self.variances / ((self.n_trials - 1) @ np.abs(self.means) + 1e-300)
        if fano < 0.2:
            question = "Were" if self.from_trials else "Are the sds standard errors, or were"
            return [
                Doubt(
                    "suspect-input",
                    f"the variance is only {fano:.2g} times the mean. {question} the responses "
                    "rescaled?",
                )
            ]
        top = self.means.argmax()
        if (
            not self.from_trials
            and self.means[top] > 3
            and self.variances[top] > 0.8 * self.means[top] ** 2
        ):
            return [
                Doubt(
                    "suspect-input",
                    "even the largest mean is no bigger than its SD. Are the sds variances, or are "
                    "means and sds swapped?",
                )
            ]
        return []

    def minus_two_log_likelihood(self, mean: Floats, variance: Floats) -> float:
        scatter = self.variances + (self.means - mean) ** 2
        return float(self.n_trials @ (np.log(2 * np.pi * variance) + scatter / variance))

    def residuals(self, mean: Floats, variance: Floats) -> Floats:
        """Return terms whose squares add up to -2 ln L, less a constant."""
        ratio = np.maximum(self.variances, 1e-9 * self.means.max()) / variance
        spread = np.sign(ratio - 1) * np.sqrt(np.maximum(ratio - 1 - np.log(ratio), 0))
        return self._weighted((self.means - mean) / np.sqrt(variance), spread)

    def evidence(self, variance: Floats, mean_change: Floats, variance_change: Floats) -> Floats:
        """Return terms whose squares add up to the Fisher information about this change."""
        return self._weighted(mean_change / variance**0.5, variance_change / (2**0.5 * variance))

    def _weighted(self, *terms: Floats) -> Floats:
        return np.concatenate(np.sqrt(self.n_trials) * terms, axis=-1)

    def variances_miss(self, variance: Floats, mean: Floats, n_parameters: int) -> bool:
        """Test the observed variances against these, for a trend with the mean or for scatter."""
        usable = (
            (self.n_trials > 2) & (self.variances > 0) & (self.n_trials * mean**2 > 10 * variance)
        )
        if usable.sum() <= n_parameters:
            return False
        n, expected, mean = self.n_trials[usable], variance[usable], mean[usable]
        ratio = self.variances[usable] * n / (n - 1) / expected
        fano = min(np.median(expected / mean), 1.5 * (ratio * expected / mean)[mean.argmin()])
        # Whole spikes have heavier tails than normal responses, which is like having fewer trials.
        weights = (n - 1) / (2 + 3 * max(fano, 1) / mean)
        ratio /= np.average(ratio, weights=weights)
        x = np.log(mean) - np.average(np.log(mean), weights=weights)
        trend = (weights @ (x * ratio)) ** 2 / max(weights @ x**2, 1e-300)
        bartlett = 2 * (weights / (1 + 1 / (6 * weights))) @ (ratio - 1 - np.log(ratio))
        p_values = chdtrc([1, n.size - n_parameters], [trend, bartlett])
        return bool(p_values.min() < SIGNIFICANT / 2)


class PooledCounts(Pooled):
    """Scores the means alone, by the Poisson deviance. It needs only that variance = F * mean."""

    keeps_silence = True

    def __init__(self, responses: Sequence[Responses]) -> None:
        super().__init__(responses)
        if self.means.min() < 0:
            raise ValueError(
                f"means must be at least 0 for the quasi-Poisson method; got {self.means.min():g}. "
                "Do not subtract the spontaneous rate"
            )

    def residuals(self, mean: Floats, variance: Floats) -> Floats:
        deviance = 2 * self.n_trials * np.maximum(kl_div(self.means, mean), 0)
        return np.asarray(np.sign(self.means - mean) * np.sqrt(deviance))

    def evidence(self, variance: Floats, mean_change: Floats, variance_change: Floats) -> Floats:
        return np.asarray(mean_change * np.sqrt(self.n_trials / variance))

    def fano(self, mean: Floats, n_parameters: int) -> tuple[float, float]:
        """Return the Fano factor and its error, from the scatter of all the trials."""
        weights, n = 1 / (mean + self.means.max() / 10), self.n_trials  # faint stimuli say little
        spare = max(n.sum() - n_parameters, 1)
        scatter = n * (self.variances + (self.means - mean) ** 2)
        fano = max(weights @ scatter / (weights @ (n * mean)) * n.sum() / spare, 1e-12)
        # The second term is what whole spikes add, if their law is negative binomial.
        spread = 2 * (fano * mean) ** 2 + fano * (3 * fano - 1) * max(fano - 1, 0) * mean
        error = np.sqrt(weights**2 @ (n * spread) * n.sum() / spare) / (weights @ (n * mean))
        return float(fano), float(error)
