"""Surface roughness corrected for the bias that scan-line levelling causes."""

from .core.api import (
    estimate,
    estimate_areal,
    estimate_from_acf,
    estimate_pooled,
    estimate_spectrum,
    find_outliers,
)
from .core.areal.result import Areal
from .core.errors import AcfError
from .core.result import Ripple, Roughness, RoughnessWarning
from .core.spectrum.result import Spectrum

__version__ = "0.2.0"

__all__ = [
    "AcfError",
    "Areal",
    "Ripple",
    "Roughness",
    "RoughnessWarning",
    "Spectrum",
    "estimate",
    "estimate_areal",
    "estimate_from_acf",
    "estimate_pooled",
    "estimate_spectrum",
    "find_outliers",
]
