"""Surface roughness corrected for the bias that scan-line levelling causes."""

from .core.api import (
    estimate,
    estimate_areal,
    estimate_band,
    estimate_from_acf,
    estimate_pooled,
    estimate_spectrum,
    find_outliers,
)
from .core.areal.result import Areal
from .core.band.result import Band
from .core.errors import AcfError
from .core.result import Repeatable, Ripple, Roughness, RoughnessWarning
from .core.spectrum.result import Spectrum

__version__ = "0.4.0"

__all__ = [
    "AcfError",
    "Areal",
    "Band",
    "Repeatable",
    "Ripple",
    "Roughness",
    "RoughnessWarning",
    "Spectrum",
    "estimate",
    "estimate_areal",
    "estimate_band",
    "estimate_from_acf",
    "estimate_pooled",
    "estimate_spectrum",
    "find_outliers",
]
