"""Surface roughness, corrected for the bias that the levelling of scan lines causes.

Start with `estimate`, which gives the rms height sigma and the correlation length T of an image.
`estimate_pooled` does the same for several scans of one sample.
"""

from .core.api import (
    estimate,
    estimate_areal,
    estimate_band,
    estimate_from_acf,
    estimate_pooled,
    estimate_shape,
    estimate_spectrum,
    find_outliers,
)
from .core.areal.result import Areal
from .core.band.result import Band
from .core.errors import AcfError
from .core.quantity import Quantity
from .core.result import Repeatable, Ripple, Roughness
from .core.shape.result import Shape
from .core.spectrum.result import Spectrum
from .core.warning import RoughnessWarning

__version__ = "0.5.0"

__all__ = [
    "AcfError",
    "Areal",
    "Band",
    "Quantity",
    "Repeatable",
    "Ripple",
    "Roughness",
    "RoughnessWarning",
    "Shape",
    "Spectrum",
    "estimate",
    "estimate_areal",
    "estimate_band",
    "estimate_from_acf",
    "estimate_pooled",
    "estimate_shape",
    "estimate_spectrum",
    "find_outliers",
]
