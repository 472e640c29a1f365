"""The measured two-dimensional ACF of an image whose rows are levelled."""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..levelling import levelled_blocks
from ..numerics.fourier import fast_length, fft, irfft, rfft
from ..rows import BLOCK_POINTS

MYPY = False
if MYPY:
    from ..hints import Array
    from ..rows import Rows

FEWEST_LINES = 8
# A lag with less than this share of the pairs of lag 0 is too noisy to follow. Without gaps the
# farthest lag has a quarter.
_FEWEST_PAIRS = 0.02


def _lagged_sums(image, reach):
    # type: (Array, tuple[int, int]) -> Array
    """The sums of image[y, x] image[y + ky, x + kx], for ky from 0 and kx of both signs."""
    height, width = (fast_length(n + lags) for n, lags in zip(image.shape, reach))
    size = max(4, BLOCK_POINTS // max(height, width))
    spectra = np.empty((width // 2 + 1, len(image)), np.complex64)
    for start in range(0, len(image), size):
        spectra[:, start : start + size] = rfft(image[start : start + size], width).T
    for start in range(0, len(spectra), size):
        both = fft(spectra[start : start + size], height)
        power = both.real**2 + both.imag**2
        spectra[start : start + size, : reach[0] + 1] = rfft(power)[:, : reach[0] + 1].conj()
    sums = np.empty((reach[0] + 1, 2 * reach[1] + 1), np.float32)
    for start in range(0, len(sums), size):
        block = sums[start : start + size]
        lagged = irfft(spectra[:, start : start + len(block)].T, width)
        block[:, : reach[1]] = lagged[:, width - reach[1] :]
        block[:, reach[1] :] = lagged[:, : reach[1] + 1]
    sums /= height
    return sums


def image_acf(rows, degree, rms):
    # type: (Rows, int, float) -> tuple[Array, float]
    """The two-dimensional ACF of the levelled rows, and their mean absolute height.

    The ACF is the mean product of the valid pairs at each lag, up to half the image each way. It is
    NaN where there are too few pairs.

    Heights are in units of `rms`, which keeps them in the range of single precision. That is twice
    as fast, and good to 1e-6 of the variance.
    """
    if len(rows.usable) < FEWEST_LINES:
        raise AcfError(
            "a two-dimensional ACF needs an image of at least %d usable lines, and this has %s"
            % (FEWEST_LINES, len(rows.usable) if len(rows.heights) > 1 else "a single profile")
        )
    places = rows.usable - rows.usable[0]
    shape = int(places[-1]) + 1, rows.n_samples
    complete = not rows.has_gaps and len(places) == shape[0]
    image, done = np.full(shape, np.nan, np.float32), 0
    for block in levelled_blocks(rows, rows.usable, degree):
        image[places[done : done + len(block)]] = block / rms
        done += len(block)
    valid = np.zeros(0) if complete else np.isfinite(image).astype(np.float32)
    points = image.size if complete else int(np.count_nonzero(valid))
    image[np.isnan(image)] = 0.0
    absolute = np.abs(image).sum(axis=1).sum(dtype=float)

    reach = shape[0] // 2, shape[1] // 2
    half = _lagged_sums(image, reach)
    del image
    if complete:
        half /= shape[0] - np.arange(reach[0] + 1, dtype=np.float32)[:, np.newaxis]
        half /= shape[1] - np.abs(np.arange(-reach[1], reach[1] + 1, dtype=np.float32))
    else:
        pairs = _lagged_sums(valid, reach)
        pairs[pairs < _FEWEST_PAIRS * points] = np.nan
        half /= pairs
    if np.isnan(half[:2, reach[1] - 1 : reach[1] + 2]).any():
        raise AcfError("the mask leaves too few neighbouring points for a two-dimensional ACF")
    return np.concatenate([half[:0:-1, ::-1], half]), float(absolute / points)


def middle(acf):
    # type: (Array) -> tuple[int, int]
    """The index of lag 0."""
    return acf.shape[0] // 2, acf.shape[1] // 2


def lags_of(acf):
    # type: (Array) -> list[Array]
    """The lags in pixels, across and along the lines."""
    return [np.arange(-reach, reach + 1) for reach in middle(acf)]


def cropped(acf, reach):
    # type: (Array, Array) -> Array
    """A copy, in double precision, of the lags up to `reach` pixels (across, along)."""
    kept = [min(int(np.ceil(lags)), most) for lags, most in zip(reach, middle(acf))]
    part = tuple(slice(m - lags, m + lags + 1) for m, lags in zip(middle(acf), kept))
    return np.array(acf[part], dtype=float)
