"""Where along the stimulus axis to put a population's neurons."""

import numpy as np
from scipy.special import ndtr

from . import _validation as valid
from ._validation import Floats

__all__ = ["semisaturation_contrasts", "spaced_centres"]

# Range of z, then (height, mean, SD) of each Gaussian: May & Solomon 2015b, Appendix I.
_RECORDED = {
    "cat": ((-1.6, 0.0), [(1.0, -0.9928, 0.3833)]),
    "monkey": ((-2.0, 0.0), [(3.643, -0.7247, 0.3985), (1.0, 0.6747, 0.1927)]),
}


def spaced_centres(z_min: float, z_max: float, density: float, m_h: float = 0.0) -> Floats:
    r"""Return centres :math:`z`, from `z_min` up to at most `z_max`, at a given density.

    .. math:: h(z) = \text{density} \times e^{m_h z}

    neurons per unit of :math:`z`: evenly spaced when `m_h` is 0, and otherwise evenly spaced in
    :math:`\zeta = e^{m_h z} / m_h` (May & Solomon 2015a).

    Examples
    --------
    >>> spaced_centres(-2, 0, density=2)
    array([-2. , -1.5, -1. , -0.5,  0. ])
    """
    z_min = valid.scalar("z_min", valid.finite("z_min", z_min))
    z_max = valid.scalar("z_max", valid.at_least("z_max", z_max, z_min))
    m_h = valid.scalar("m_h", valid.finite("m_h", m_h))
    first = valid.scalar("density", valid.positive("density", density)) * np.exp(m_h * z_min)
    span = np.expm1(m_h * (z_max - z_min)) / m_h if m_h else z_max - z_min
    # The allowance keeps a neuron that lands on z_max from being lost to rounding.
    steps = np.arange(np.floor(span * first + 1e-9) + 1) / first
    return np.asarray(z_min + (np.log1p(m_h * steps) / m_h if m_h else steps))


def semisaturation_contrasts(distribution: str, n_neurons: int) -> Floats:
    """Return linear `c_half` values at equally spaced quantiles (May & Solomon 2015b, App. I).

    Parameters
    ----------
    distribution
        ``"uniform"`` in log contrast from -3 to 0.1, or the distribution fitted to ``"cat"`` or
        ``"monkey"`` visual cortex.
    n_neurons
        How many. The quantiles run from 0 to 1; a single neuron is put at the median.

    Examples
    --------
    >>> semisaturation_contrasts("cat", 3).round(3)
    array([0.025, 0.108, 1.   ])
    """
    valid.one_of("distribution", distribution, ["uniform", *_RECORDED])
    n_neurons = valid.whole_number("n_neurons", n_neurons)
    quantiles = np.linspace(0, 1, n_neurons) if n_neurons > 1 else np.array([0.5])
    if distribution == "uniform":
        return np.asarray(10 ** (-3 + 3.1 * quantiles))
    limits, components = _RECORDED[distribution]
    z = np.linspace(*limits, 20_001)
    area = np.sum([height * sd * ndtr((z - mean) / sd) for height, mean, sd in components], axis=0)
    return np.asarray(10 ** np.interp(quantiles, (area - area[0]) / (area[-1] - area[0]), z))
