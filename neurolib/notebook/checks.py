"""The two checks through which a chapter states a result. Each shows one line or raises."""

from __future__ import annotations

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike
from scipy.stats import binom, norm

from .. import _validation as valid
from .._validation import Floats
from ..estimates import Estimate, Proportion
from .prose import publish

__all__ = ["CHECK_MARK", "SIGMAS", "CheckFailed", "check_close", "check_equal"]

#: The book's index of results finds the checks by this mark.
CHECK_MARK = '<span class="check-mark">✓</span>'

# Chance alone exceeds 5 standard errors once in 1.7 million comparisons, and the book makes
# thousands. So a check that fails on a new seed is news.
SIGMAS = 5


class CheckFailed(AssertionError):
    """A stated result did not survive its check."""


def _failure(claim: str, reason: str) -> CheckFailed:
    return CheckFailed(f"The check did not bear out the claim “{claim.rstrip('.')}”: {reason}")


def _report(claim: str, evidence: str) -> None:
    line, more = f"{CHECK_MARK} **{claim}**", f"*{evidence}.*"
    # Markdown is not read within a paragraph that begins with a block of HTML, so a span leads.
    folded = f"<span></span><details><summary>{line}</summary>{more}</details>"
    publish(folded, f"{line} {more}")


def check_equal(claim: str, derived: sp.Basic | int, expected: sp.Basic | int) -> None:
    """Assert that two sympy expressions, or matrices, are equal.

    The check passes only if sympy reduces their difference to exactly zero.

    Parameters
    ----------
    claim
        The result in words, as Markdown. It appears in the book's index of results.
    derived, expected
        What the algebra produced, and the form that the text states.
    """
    left, right = (sp.sympify(side, strict=True) for side in (derived, expected))
    if getattr(left, "shape", ()) != getattr(right, "shape", ()):
        raise _failure(claim, f"{left} and {right} have different shapes")
    if left.has(sp.nan) or right.has(sp.nan):
        raise _failure(claim, f"{left} is compared with {right}, and nan equals nothing")
    if left != right:
        difference = sp.simplify(left - right)
        entries = difference if isinstance(difference, sp.MatrixBase) else [difference]
        if not all(entry == 0 or sp.simplify(sp.expand(entry)) == 0 for entry in entries):
            raise _failure(claim, f"the two sides differ by {difference}")
    _report(claim, "Proved by algebra")


def check_close(
    claim: str,
    found: Estimate | ArrayLike,
    predicted: ArrayLike,
    *,
    rtol: float = 0.0,
    atol: ArrayLike = 0.0,
) -> None:
    """Assert that simulated or computed values agree with a prediction.

    Each may differ from its prediction by 5 standard errors, plus ``atol + rtol * |predicted|``.
    For a `Proportion`, the exact binomial range of the same rarity replaces the standard errors.

    Parameters
    ----------
    claim
        The result in words, as Markdown. It appears in the book's index of results.
    found
        An `Estimate`, or plain numbers, which have no sampling error.
    predicted
        One prediction for all the values, or one for each.
    rtol, atol
        The error of the prediction itself, if it is an approximation. The text should say why.
    """
    sampled = isinstance(found, Estimate)
    value = np.asarray(found.value) if isinstance(found, Estimate) else valid.floats("found", found)
    target = valid.floats("predicted", predicted)
    if value.size == 0 or np.broadcast_shapes(value.shape, target.shape) != value.shape:
        raise ValueError(
            f"found must have a value for each prediction; got shapes {value.shape} and "
            f"{target.shape}"
        )
    target = np.broadcast_to(target, value.shape)
    if not (np.isfinite(value).all() and np.isfinite(target).all()):
        raise _failure(claim, f"found {value} and predicted {target}, which must be finite")
    slack = valid.at_least("atol", atol, 0) + valid.at_least("rtol", rtol, 0) * np.abs(target)
    allowed = slack + _sampling_margin(found, target)
    if not np.isfinite(allowed).all():
        raise _failure(claim, "the standard error is infinite, so nothing would be tested")

    gap = np.abs(value - target)
    strain = np.divide(gap, allowed, out=np.where(gap > 0, np.inf, 0.0), where=allowed > 0)
    worst = np.unravel_index(np.argmax(strain), strain.shape)
    report = (
        f"{_figures(value[worst], 4)} against {_figures(target[worst], 4)}, "
        f"allowing ±{_figures(allowed[worst], 2)}"
    )
    if value.size > 1:
        report = f"worst of {value.size} values, {report}"
    if strain[worst] > 1:
        raise _failure(claim, report)
    _report(claim, f"{'Simulated' if sampled else 'Computed'}: {report}")


def _figures(value: float, figures: int) -> str:
    """Round to significant figures, keeping 110 from turning into 1.1e+02."""
    return f"{float(f'{value:.{figures}g}'):,.10g}"


def _sampling_margin(found: Estimate | ArrayLike, predicted: Floats) -> Floats:
    if isinstance(found, Proportion):
        n, p, tail = np.round(found.n_trials), np.clip(predicted, 0, 1), norm.sf(SIGMAS)
        low, high = np.clip([binom.ppf(tail, n, p), binom.isf(tail, n, p)], 0, n) / n
        # A range that reaches 0 or 1 cannot be left on that side, so quote its other side.
        cannot_fail = np.where(found.value < p, low == 0, high == 1)
        own_side = np.where(found.value < p, p - low, high - p)
        either_side = np.maximum(np.maximum(p - low, high - p), 0.5 / n)  # at least half a trial
        return np.asarray(np.where(cannot_fail, either_side, own_side))
    if isinstance(found, Estimate):
        return np.asarray(SIGMAS * found.standard_error)
    return np.zeros(predicted.shape)
