"""How precisely a population's counts pin down the stimulus."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Floats
from .._warnings import hushed
from ..noise.base import poisson_information
from ..population import Population
from ..tuning import LN10, _is_naka_rushton

__all__ = ["fisher_information", "precision_peak", "predicted_precision"]


def fisher_information(cells: Population, x: ArrayLike) -> Floats:
    r"""Return the exact Fisher information about `x`, in units of :math:`x^{-2}`.

    .. math:: J(x) = E\left[ \left( \partial_x \ln P(\mathbf n \mid x) \right)^2 \right]

    For `Goris` spiking the gain is taken to be unknown.

    Examples
    --------
    >>> from neurolib import NakaRushton, Tolhurst
    >>> cell = Population(NakaRushton(r_max=10, c_half=0.1, q=2), Tolhurst())
    >>> print(fisher_information(cell, x=-1).round(2))
    13.45
    """
    mean, slope = _mean_and_slope(cells, x)
    cells.noise._doubt_means(mean)
    return cells.noise.information(mean, slope)[()]


def predicted_precision(cells: Population, x: ArrayLike) -> Floats:
    r"""Return the high-count precision of decoding (May & Solomon 2015b, Eq. 11).

    .. math:: \tilde\tau(x) = \frac{1}{\nu} \sum_j \frac{r_j'(x)^2}{r_j(x)}

    :math:`\nu` is `Noise.nu`. For `Goris` spiking the gain is taken to be known.

    Examples
    --------
    >>> from neurolib import NakaRushton, Tolhurst
    >>> cell = Population(NakaRushton(r_max=10, c_half=0.1, q=2), Tolhurst())
    >>> print(predicted_precision(cell, x=-1).round(2))
    13.25
    """
    terms = poisson_information(*_mean_and_slope(cells, x)) / cells.noise.nu
    return np.asarray(terms.sum(axis=-1))[()]


def precision_peak(cells: Population) -> tuple[float, float]:
    r"""Return the linear contrast at which `predicted_precision` peaks, and the peak's height.

    .. math:: c_{1/3} = 2^{-1/q} c_{1/2}, \qquad
              \tilde\tau_{\max} = \frac{4 K r_{\max} (q \ln 10)^2}{27 \nu}

    These are Eqs. 16 and 18 of May & Solomon (2015b). They need `NakaRushton` neurons with
    ``r0 = 0`` and the same ``c_half`` and ``q``.

    Examples
    --------
    >>> from neurolib import NakaRushton, Tolhurst
    >>> cell = Population(NakaRushton(r_max=100, c_half=0.1, q=2), Tolhurst())
    >>> print("{:.4f} {:.1f}".format(*precision_peak(cell)))
    0.0707 157.1
    """
    tuning = cells.tuning
    if not _is_naka_rushton(tuning) or (
        tuning.r0.any() or np.ptp(tuning.c_half) or np.ptp(tuning.q)
    ):
        raise ValueError(
            f"cells must be NakaRushton neurons with r0=0 and one c_half and q; got {tuning!r}. "
            "For others, search predicted_precision over x"
        )
    q, c_half = tuning.q.flat[0], tuning.c_half.flat[0]
    spikes = np.broadcast_to(tuning.r_max / cells.noise.nu, cells.n_neurons).sum()
    return float(2 ** (-1 / q) * c_half), float(4 * spikes * (q * LN10) ** 2 / 27)


def _mean_and_slope(cells: Population, x: ArrayLike) -> tuple[Floats, Floats]:
    mean = cells.mean(x)
    with hushed():
        return mean, cells.slope(x)
