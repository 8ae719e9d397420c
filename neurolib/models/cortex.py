"""Simulated cat and monkey neurons, drawn to match Geisler and Albrecht's (1997) Table 2.

Their animals were anaesthetised and paralysed. Two choices here were made to agree with their
Table 3, which therefore cannot test them: the depth of position tuning, and the reading of the
direction parameter.
"""

from typing import NamedTuple

import numpy as np

from .. import _validation as valid
from .._validation import Floats, Seed
from .._warnings import hushed
from ..noise import ScaledNormal
from ..population import Population
from ..tuning import NakaRushton, Tuning
from .descriptive import DirectionTuning, FrequencyTuning, OrientationTuning, PositionTuning

__all__ = ["Statistics", "median_neuron", "recorded_statistics", "sample_neurons"]


class Statistics(NamedTuple):
    """How one parameter varied across recorded neurons."""

    mean: float
    median: float
    sd: float


_SPECIES = ("cat", "monkey")
# (mean, median, SD) for cat, then for monkey. Counts are per 200 ms.
_EVERY_DIMENSION = {
    "r_max": ((8.0, 5.7, 6.6), (8.2, 5.7, 7.0)),
    "r0": ((0.36, 0.09, 0.66), (0.52, 0.17, 0.83)),
}
_TABLE = {
    "contrast": {
        "q": ((3.0, 2.8, 1.4), (2.5, 2.0, 1.4)),
        "c_half": ((0.25, 0.16, 0.25), (0.43, 0.32, 0.31)),
        "fano": ((1.7, 1.4, 1.0), (1.7, 1.3, 1.2)),
    },
    "spatial_frequency": {
        "peak": ((0.74, 0.62, 0.37), (4.5, 4.2, 2.3)),
        "low_octaves": ((0.69, 0.67, 0.30), (0.73, 0.66, 0.32)),
        "high_octaves": ((0.69, 0.65, 0.33), (0.80, 0.78, 0.29)),
        "fano": ((1.6, 1.4, 0.81), (1.4, 1.2, 0.83)),
    },
    "temporal_frequency": {
        "peak": ((6.7, 6.1, 3.3), (8.1, 7.2, 3.5)),
        "low_octaves": ((1.5, 1.2, 0.99), (2.1, 1.7, 1.4)),
        "high_octaves": ((1.2, 1.3, 0.55), (0.88, 0.71, 0.51)),
        "fano": ((2.1, 1.9, 1.1), (2.2, 1.7, 1.1)),
    },
    "position": {
        "q": ((2.7, 2.3, 1.5), (3.0, 2.4, 1.5)),
        "fano": ((1.5, 1.3, 0.81), (1.4, 1.2, 0.82)),
    },
    "orientation": {
        "half_width": ((24.0, 21.0, 11.0), (20.0, 15.0, 9.1)),
        "fano": ((1.8, 1.7, 0.52), (1.7, 1.4, 0.42)),
    },
    "direction": {
        "rho": ((0.62, 0.73, 0.30), (0.46, 0.46, 0.26)),
        "fano": ((1.6, 1.5, 0.75), (1.7, 1.4, 0.58)),
    },
}
_POSITION_DEPTHS = (0.5, 1.0)  # fitted, since Table 2 gives none


def recorded_statistics(species: str, dimension: str) -> dict[str, Statistics]:
    r"""Return the paper's mean, median and SD of each parameter, under this library's names.

    For direction, ``opposite`` is one minus the :math:`\rho` of Table 2. Table 1 defines
    :math:`\rho` as the ratio itself, but Table 2's values would then make the cat less selective
    than the monkey, and Table 3 finds it the more certain of direction. This reading is our
    inference. It brings the cat near to Table 3, but neither reading gives the monkey's threshold.

    Parameters
    ----------
    species
        ``"cat"`` or ``"monkey"``.
    dimension
        ``"contrast"``, ``"spatial_frequency"``, ``"temporal_frequency"``, ``"position"``,
        ``"orientation"`` or ``"direction"``.

    Examples
    --------
    >>> recorded_statistics("monkey", "contrast")["c_half"]
    Statistics(mean=0.43, median=0.32, sd=0.31)
    >>> recorded_statistics("cat", "direction")["opposite"]
    Statistics(mean=0.38, median=0.27, sd=0.3)
    """
    valid.one_of("species", species, _SPECIES)
    valid.one_of("dimension", dimension, _TABLE)
    rows = _EVERY_DIMENSION | _TABLE[dimension]
    found = {name: Statistics(*row[_SPECIES.index(species)]) for name, row in rows.items()}
    if rho := found.pop("rho", None):
        found["opposite"] = Statistics(round(1 - rho.mean, 2), round(1 - rho.median, 2), rho.sd)
    return found


def median_neuron(species: str, dimension: str) -> Population:
    """Return one neuron that has the median of every `recorded_statistics` parameter.

    Its preferred orientation, or its null position, is 0. The depth of its position tuning is
    0.75, the median of the fitted range that `sample_neurons` uses.

    Examples
    --------
    >>> median_neuron("cat", "contrast").tuning
    NakaRushton(r_max=5.7, c_half=0.16, q=2.8, r0=0.09)
    """
    rows = recorded_statistics(species, dimension)
    medians = {name: np.array(row.median) for name, row in rows.items()}
    if dimension == "position":
        medians["depth"] = np.array(np.mean(_POSITION_DEPTHS))
    return _population(dimension, medians, np.array(0.0))


def sample_neurons(species: str, dimension: str, n_neurons: int, rng: Seed = None) -> Population:
    """Draw simulated neurons whose parameters have the means and SDs of `recorded_statistics`.

    The paper gives no distributions, so these are choices. Parameters are independent and
    log-normal, except that ``r0`` is gamma and the direction ratio is beta. Preferred orientations
    and null positions are uniform.

    The paper does not give the depth of position tuning. Ours is uniform from 0.5 to 1, and is
    fitted: of seven settings tried, that came nearest to the paper's Table 3. The direction ratio
    follows the reading in `recorded_statistics`, which was also chosen by Table 3.

    Examples
    --------
    >>> sample_neurons("cat", "orientation", 200, rng=0).n_neurons
    200
    """
    rows = recorded_statistics(species, dimension)
    size, generator = valid.whole_number("n_neurons", n_neurons), np.random.default_rng(rng)
    values = {name: _draw(name, row, size, generator) for name, row in rows.items()}
    if dimension == "position":
        values["depth"] = generator.uniform(*_POSITION_DEPTHS, size)
    return _population(dimension, values, generator.uniform(0, 180, size))


def _draw(name: str, row: Statistics, size: int, rng: np.random.Generator) -> Floats:
    spread = (row.sd / row.mean) ** 2
    if name == "r0":
        return rng.gamma(1 / spread, row.mean * spread, size)
    if name == "opposite":
        total = row.mean * (1 - row.mean) / row.sd**2 - 1
        return rng.beta(row.mean * total, (1 - row.mean) * total, size)
    return rng.lognormal(np.log(row.mean) - np.log1p(spread) / 2, np.log1p(spread) ** 0.5, size)


@hushed()  # a drawn c_half can be above 1
def _population(dimension: str, values: dict[str, Floats], angle: Floats) -> Population:
    noise = ScaledNormal(values.pop("fano"))
    tuning: Tuning
    match dimension:
        case "contrast":
            tuning = NakaRushton(**values)
        case "position":
            tuning = PositionTuning(null=angle, **values)
        case "orientation":
            tuning = OrientationTuning(preferred=angle, **values)
        case "direction":
            tuning = DirectionTuning(**values)
        case _:
            tuning = FrequencyTuning.from_octaves(**values)
    return Population(tuning, noise)
