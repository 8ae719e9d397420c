"""Spiking processes: how counts scatter about their mean. All share the `Noise` interface."""

from .base import LinearLikelihood, Noise
from .consul_jain import ConsulJain
from .goris import Goris
from .poisson import Poisson
from .quasi_poisson import QuasiPoisson
from .scaled_normal import ScaledNormal
from .tolhurst import Tolhurst

__all__ = [
    "ConsulJain",
    "Goris",
    "LinearLikelihood",
    "Noise",
    "Poisson",
    "QuasiPoisson",
    "ScaledNormal",
    "Tolhurst",
]
