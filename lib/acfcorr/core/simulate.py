"""Random surfaces of known ACF, for the demo and for checking the methods."""

from __future__ import division

import numpy as np

from .models import correlation
from .numerics.fourier import fast_length

MYPY = False
if MYPY:
    from collections.abc import Callable

    from .hints import Array


def surface_with_acf(shape, acf, margin, random):
    # type: (tuple[int, int], Callable[[Array, Array], Array], int, np.random.RandomState) -> Array
    """Gaussian heights with the ACF acf(x, y), which must be negligible beyond `margin` pixels.

    White noise is filtered on a larger periodic grid and then cut, so that the result is neither
    periodic nor normalised: it scatters about the truth as a real scan does.
    """
    size = [n if n == 1 else fast_length(max(n, margin) + margin) for n in shape]
    y, x = ((np.arange(n) + n // 2) % n - n // 2 for n in size)
    spectrum = np.fft.rfft2(acf(x[np.newaxis, :], y[:, np.newaxis])).real
    noise = np.fft.rfft2(random.standard_normal(size))
    heights = np.fft.irfft2(noise * np.sqrt(np.maximum(spectrum, 0.0)), size)
    return np.array(heights[: shape[0], : shape[1]])


def model_surface(shape, length, exponent, random, length_across=None):
    # type: (tuple[int, int], float, float, np.random.RandomState, float | None) -> Array
    """A surface with sigma = 1 and the ACF exp(-(r/T)^p); T is `length` pixels along the rows."""
    across = length_across or length
    margin = int(max(length, across) * 9 ** (1 / exponent) * (1.5 if exponent > 1.5 else 1)) + 1
    return surface_with_acf(
        shape, lambda x, y: correlation(np.hypot(x / length, y / across), exponent), margin, random
    )


def example_surface():
    # type: () -> Array
    """Return the image that the examples use: 256 x 256 heights in nm, 10 nm apart.

    Its ACF is Gaussian, with a sigma of 2 nm and a T of 80 nm. It is the same at every call.
    """
    return 2.0 * model_surface((256, 256), 8.0, 2.0, np.random.RandomState(0))
