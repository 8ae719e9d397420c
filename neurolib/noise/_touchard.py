"""Touchard's polynomials, by which a Tolhurst count has P(n) = P(0) T_n(xi) / n!, with xi = r/e.

T_n(xi) is the n-th moment of a Poisson count of mean xi. Each of three routes to it is accurate
to about ten figures, and is used where it is the quickest.
"""

from functools import cache

import numpy as np
from scipy.special import gammaln, wrightomega

from .._validation import Floats, Numbers

_HIGHEST_DEGREE = 200  # above about 218, the polynomial's coefficients overflow
_LEAST_PEAK = 25  # the saddle-point series errs by about 1 / (100 peak^4), and less as n grows
# Its k-th correction to the logarithm is one of these polynomials in w, over (n (1 + w)^3)^k.
_CORRECTIONS = (
    np.array([2, 9, 16, 6, 2]) / -24,
    np.array([2, 12, 29, 40, 36, 0, 0, 0]) / -48,
    np.array([16, 164, 616, 834, -952, -5217, -8688, -10192, -10032, 1344, 576, 144, 16]) / 5760,
)


def log_touchard_term(n: Floats, log_xi: Floats) -> Floats:
    """Return ln[T_n(xi) / n!], for flat arrays with n from 1 up."""
    result, low = np.empty(n.shape), n <= _HIGHEST_DEGREE
    result[low] = _by_coefficients(n[low].astype(np.uint8), log_xi[low])
    n, log_xi = n[~low], log_xi[~low]
    w = wrightomega(np.log(n) - log_xi)
    high, narrow = _by_saddle_point(n, w), n < _LEAST_PEAK * w
    high[narrow] = _by_summing(n[narrow], log_xi[narrow], n[narrow] / w[narrow])
    result[~low] = high
    return result


@cache
def _stirling_numbers() -> Floats:
    table = np.eye(_HIGHEST_DEGREE + 1)
    for n in range(1, _HIGHEST_DEGREE):
        table[n + 1, 1:] = np.arange(1, len(table)) * table[n, 1:] + table[n, :-1]
    return table


def _by_coefficients(n: Numbers, log_xi: Floats) -> Floats:
    """Use Horner's rule, in xi or in 1 / xi, whichever is below 1."""
    result, groups = np.empty(n.shape), 2 * n.astype(np.uint16) + (log_xi > 0)
    order, sizes = groups.argsort(kind="stable"), np.bincount(groups)
    ends = sizes.cumsum()
    for group in np.flatnonzero(sizes):
        degree, large = divmod(group, 2)
        members = order[ends[group] - sizes[group] : ends[group]]
        logs, total = log_xi[members], np.zeros(members.size)
        small = np.exp(-np.abs(logs))
        for coefficient in _stirling_numbers()[degree, 1 : degree + 1][:: 1 if large else -1]:
            total *= small
            total += coefficient
        result[members] = np.log(total) + (degree if large else 1) * logs - gammaln(degree + 1)
    return result


def _by_saddle_point(n: Floats, w: Floats) -> Floats:
    """Expand Cauchy's integral of exp(xi (e^z - 1)) about z = w, where w e^w = n / xi."""
    small, series = 1 / (n * (1 + w) ** 3), np.zeros(n.shape)
    for polynomial in reversed(_CORRECTIONS):
        series = (series + np.polyval(polynomial, w)) * small
    leading = -n / w * np.expm1(-w) - n * np.log(w) - np.log(2 * np.pi * n * (1 + w)) / 2
    return np.asarray(leading + series)


def _by_summing(n: Floats, log_xi: Floats, peak: Floats) -> Floats:
    """Sum mu^n xi^mu / mu! in logs, outwards from its largest term."""
    peak = np.maximum(np.round(peak), 1)

    def log_term(mu: Floats, at: Numbers | slice) -> Floats:
        return np.asarray(n[at] * np.log(mu) + mu * log_xi[at] - gammaln(mu + 1))

    largest = log_term(peak, slice(None))
    total = np.ones_like(largest)
    for direction in (1, -1):
        mu = peak + direction
        going = np.flatnonzero(mu >= 1)
        while going.size:
            term = np.exp(log_term(mu[going], going) - largest[going])
            total[going] += term
            mu[going] += direction
            going = going[(term > 1e-17) & (mu[going] >= 1)]
    return np.asarray(largest + np.log(total) - np.exp(log_xi) - gammaln(n + 1))
