"""Surface roughness corrected for the bias that scan-line levelling causes."""

from .core.api import estimate, estimate_from_acf, estimate_pooled
from .core.errors import AcfError
from .core.result import Roughness, RoughnessWarning

__version__ = "0.1.0"

__all__ = [
    "AcfError",
    "Roughness",
    "RoughnessWarning",
    "estimate",
    "estimate_from_acf",
    "estimate_pooled",
]
