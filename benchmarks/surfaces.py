"""Test surfaces with a known truth: shapes outside the model families, and masks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage, special

from acfcorr.core.simulate import model_surface, surface_with_acf

Array = NDArray[np.float64]
Random = np.random.RandomState


def with_acf(radial: Callable[[Array], Array]) -> Callable[[int, float, Random], Array]:
    """A function (size, scale, random) that makes Gaussian heights with ACF radial(r / scale)."""

    def make(size: int, scale: float, random: Random) -> Array:
        return surface_with_acf(
            (size, size), lambda x, y: radial(np.hypot(x, y) / scale), int(30 * scale), random
        )

    return make


def matern(hurst: float) -> Callable[[Array], Array]:
    """The ACF of a self-affine spectrum with a smooth roll-off (the K-correlation model)."""

    def radial(s: Array) -> Array:
        s = np.maximum(s, 1e-12)
        return np.asarray(2 ** (1 - hurst) / special.gamma(hurst) * s**hurst * special.kv(hurst, s))

    return radial


def sharp_roll_off(size: int, scale: float, random: Random) -> Array:
    """A self-affine surface with H = 0.8, whose spectrum is flat below k = 1 / scale."""
    q = 2 * np.pi * scale * np.hypot(fft.fftfreq(size)[:, None], fft.rfftfreq(size))
    noise = fft.rfft2(random.standard_normal((size, size)))
    return np.asarray(fft.irfft2(noise * np.maximum(q, 1.0) ** -1.8))


def objects(
    height: Callable[[Array, Array], Array], factor: float
) -> Callable[[int, float, Random], Array]:
    """A function (size, scale, random) that makes a surface of overlapping objects.

    The objects are placed and turned at random, and grow out of each other. `height(u, v)` is the
    shape of one object of radius 1, and `factor` multiplies the scale.
    """

    def make(size: int, scale: float, random: Random) -> Array:
        scale *= factor
        reach = int(3.6 * scale) + 1
        z = np.zeros((size + 4 * reach,) * 2)
        y, x = np.ogrid[-reach : reach + 1, -reach : reach + 1]
        for _ in range(int(0.2 * (size + 2 * reach) ** 2 / scale**2)):
            row, column = random.randint(0, size + 2 * reach, 2)
            radius, angle = scale * random.uniform(1.5, 2.5), random.uniform(0, np.pi)
            u = (x * np.cos(angle) + y * np.sin(angle)) / radius
            v = (y * np.cos(angle) - x * np.sin(angle)) / radius
            shape = radius / scale * height(u, v)
            patch = z[row : row + 2 * reach + 1, column : column + 2 * reach + 1]
            inside = shape > 0
            np.maximum(patch, patch[inside].min() + shape, out=patch, where=inside)
        return z[2 * reach : -2 * reach, 2 * reach : -2 * reach]

    return make


def blurred_exponential(size: int, scale: float, random: Random) -> Array:
    """Exponential roughness behind a linear low-pass."""
    z = with_acf(lambda s: np.exp(-s))(size, scale, random)
    return np.asarray(ndimage.gaussian_filter(z, 0.2 * scale))


def tip_dilated(size: int, scale: float, random: Random) -> Array:
    """Exponential roughness as a parabolic tip sees it."""
    z = with_acf(lambda s: np.exp(-s))(size, scale, random)
    tip = -4.0 * (np.arange(-int(scale), int(scale) + 1) / scale) ** 2
    z = ndimage.grey_dilation(z, structure=tip[None, :])
    return np.asarray(ndimage.grey_dilation(z, structure=tip[:, None]))


def spherical(s: Array) -> Array:
    """The overlap of two balls: an ACF that ends at a finite range."""
    s = np.minimum(s / 2.2, 1.0)
    return np.asarray(1 - 1.5 * s + 0.5 * s**3)


# Each function takes (size, scale, random) and returns a square surface. The numerical factors
# bring its T near to `scale`.
MAKERS: dict[str, Callable[[int, float, Random], Array]] = {
    "grains": objects(lambda u, v: np.sqrt(np.maximum(1 - u * u - v * v, 0.0)), 0.55),
    "pyramids": objects(lambda u, v: 1 - np.maximum(np.abs(u), np.abs(v)), 0.67),
    "two Gaussian scales": with_acf(
        lambda s: 0.5 * np.exp(-((s / 0.5) ** 2)) + 0.5 * np.exp(-((s / 1.7) ** 2))
    ),
    "Gaussian on weak waviness": with_acf(
        lambda s: 0.85 * np.exp(-((s / 0.88) ** 2)) + 0.15 * np.exp(-((s / 3) ** 2))
    ),
    "fine grains on Gaussian": with_acf(
        lambda s: 0.2 * np.exp(-((s / 0.25) ** 2)) + 0.8 * np.exp(-((s / 1.13) ** 2))
    ),
    "exponential and Gaussian": with_acf(lambda s: 0.5 * np.exp(-s) + 0.5 * np.exp(-(s**2))),
    "two exponential scales": with_acf(lambda s: 0.5 * np.exp(-s / 0.4) + 0.5 * np.exp(-s / 2.4)),
    "self-affine, H 0.3": with_acf(lambda s: matern(0.3)(s / 1.7)),
    "self-affine, H 0.8": with_acf(lambda s: matern(0.8)(s / 0.7)),
    "self-affine, sharp roll-off": lambda n, t, r: sharp_roll_off(n, t / 1.7, r),
    "Matern 5/2": with_acf(lambda s: matern(2.5)(s / 0.345)),
    "Cauchy": with_acf(lambda s: (1 + (s / 1.03) ** 2) ** -1.5),
    "spherical": with_acf(spherical),
    "tip-smoothed, linear": lambda n, t, r: blurred_exponential(n, t / 1.4, r),
    "tip-smoothed, dilated": lambda n, t, r: tip_dilated(n, t / 1.3, r),
}


def radial_truth(z: Array, reach: int) -> tuple[float, float]:
    """(sigma, T) of a large surface, from its radially averaged 2D ACF up to the lag `reach`.

    Only the mean height is subtracted first.
    """
    size = [fft.next_fast_len(n + reach, real=True) for n in z.shape]
    power = np.abs(fft.rfft2(z - z.mean(), size)) ** 2
    lag = np.arange(-reach, reach + 1)
    acf = fft.irfft2(power, size)[np.ix_(lag, lag)]
    acf /= np.outer(z.shape[0] - np.abs(lag), z.shape[1] - np.abs(lag))
    radius = np.hypot(lag[:, None], lag).ravel()
    ring = np.rint(radius).astype(int)
    count = np.bincount(ring)[:reach]
    curve = np.bincount(ring, acf.ravel())[:reach] / count
    radii = np.bincount(ring, radius)[:reach] / count
    end = int(np.argmax(curve < curve[0] / np.e)) + 1
    length = np.interp(-curve[0] / np.e, -curve[:end], radii[:end])
    return float(np.sqrt(curve[0])), float(length)


@dataclass(frozen=True)
class Sample:
    """A large surface with its true sigma and T, from which scans are cut."""

    z: Array
    sigma: float
    T: float

    def scans(self, rows: int, columns: int) -> list[Array]:
        """All the scans of one size that fit side by side."""
        return [
            self.z[i : i + rows, j : j + columns]
            for i in range(0, self.z.shape[0] - rows + 1, rows)
            for j in range(0, self.z.shape[1] - columns + 1, columns)
        ]


def sample(name: str, size: int, scale: float, random: Random) -> Sample:
    """A large surface of the kind `name` in MAKERS, with its true sigma and T."""
    z = MAKERS[name](size, scale, random)
    return Sample(z, *radial_truth(z, int(5 * scale)))


def blob_mask(
    shape: tuple[int, int], size: float, share: float, random: Random
) -> NDArray[np.bool_]:
    """A mask of random blobs, each about 2 * `size` across, that cover `share` of the image."""
    field = model_surface(shape, size, 2.0, random)
    return np.asarray(field > np.quantile(field, 1 - share))
