"""The 2D ACF of levelled rows: its sums, its bias, its correction and its decay.

Two rows ky apart have the cross-covariance C[m, m + k] = G(k, ky), and P C P after levelling. On
a turned surface C is not symmetric, so the lags of both signs count.

The bias follows from the true ACF, which is the measured one plus the bias, so both are iterated.
Far from lag 0 the measured ACF is mostly noise, which the iteration would amplify. So it is used in
its central lobe alone, and each ray goes on from the lobe's edge as exp(-(r/T)^p).
"""

from __future__ import division

import numpy as np
from scipy.ndimage import map_coordinates

from .errors import AcfError
from .expectation import gap_pattern, gappy_bias, loss_matrix
from .levelling import levelled_blocks, polynomial_basis
from .models import correlation
from .numerics.fourier import fast_length, fft, irfft, rfft
from .numerics.record import REQUIRED, Record
from .rows import BLOCK_POINTS

MYPY = False
if MYPY:
    from .hints import Array
    from .rows import Rows

    # Lines that were levelled, and the degree.
    Levelling = tuple[Rows, int]

FEWEST_LINES = 8
# A lag with less than this share of the pairs of lag 0 is too noisy to follow. Without gaps the
# farthest lag has a quarter.
_FEWEST_PAIRS = 0.02

# The bias varies on the scale of the line, so a line of this many points stands in for any longer
# one. The test against the dense expectation holds the difference under 1 % of the bias.
_POINTS = 128

# The lobe ends where the measured ACF falls to this share. A higher one leans more on the tail's
# shape and a lower one scatters more; the `areal` benchmark shows both.
_EDGE = 0.15
# Lags are kept to this many times the lobe's longest radius, where an exponential has died out.
_REACH = 4.0
# The bias is smooth, so it is found on a grid. That has _STEPS_IN_LOBE steps in the lobe's radius,
# but at most _MOST_STEPS each way. A finer grid changes Sal by under 0.2 % and costs time in
# `speed`.
_STEPS_IN_LOBE, _MOST_STEPS = 8, 192
# Tails longer than an exponential's hold most of their weight where no scan can confirm it.
_EXPONENTS = (1.0, 2.0)
# If the edge of the lobe is restored to more than this share, its tail cannot be determined.
_HIGHEST_EDGE = 0.6
# The loss, in units of the variance that is left, at which a diverging iteration is stopped.
MOST_LOSS = 3.0
_TOLERANCE, _MOST_ROUNDS = 1e-4, 60

# Rays are 2 degrees apart, and their points 4 %. Halving either moves Sal by under 0.1 %.
_RAYS, _GROWTH = 90, 1.04
# A thin ridge fits between two rays. So _FANS fans of rays are added around the slowest decay, each
# _FAN_RAYS times finer than the one before.
_FANS, _FAN_RAYS = 2, 8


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


def interpolation(places, count):
    # type: (Array, int) -> Array
    """The matrix that interpolates `count` values, with lag 0 in their middle, at `places`."""
    places = np.clip(places + count // 2, 0, count - 1)
    return np.asarray(np.maximum(1 - np.abs(places[:, np.newaxis] - np.arange(count)), 0.0))


def line_bias(n_samples, degree, lags):
    # type: (int, int, Array) -> Array
    """[k, u]: the bias at lags[k] for a true ACF of 1 at lags[u]. The `lags` are evenly spaced."""
    points = min(n_samples, _POINTS)
    half = loss_matrix(polynomial_basis(points, degree + 1), points)
    half /= (points - np.arange(points))[:, np.newaxis]
    weights = interpolation(points / n_samples * lags, 2 * points - 1)
    matrix = weights.dot(np.vstack([half[:0:-1, ::-1], half])).dot(weights.T)
    return np.asarray(points / n_samples * (lags[1] - lags[0]) * matrix)


def gap_gain(rows, degree, length, exponent):
    # type: (Rows, int, float, float) -> float
    """How many times more variance these rows lose than complete ones, for a model ACF."""
    if not rows.has_gaps:
        return 1.0
    n = rows.n_samples
    # The gain hardly depends on a length that is far below that of the row.
    length = max(length, n / _POINTS)
    pattern = gap_pattern(rows, n // max(1, int(min(length / 2, n / 64))))
    true = correlation(np.arange(pattern.shape[1]) * n / pattern.shape[1] / length, exponent)
    gappy, complete = (gappy_bias(p, degree + 1, true)[0] for p in (pattern, pattern[:1] ** 0))
    return float(gappy / complete)


class Restoration(Record):
    """The bias of a measured two-dimensional ACF.

    measured     The ACF, cropped to the lags that matter.
    true         The corrected lobe with its tail, at `lags` (across, along), `strides` apart.
    bias         The bias at those `lags`.
    loss         The bias at lag 0.
    lost_across  What levelling across the lines removed from the ACF along the lines.
    settled      Whether the iteration converged, with no more than the allowed loss.
    """

    measured = true = bias = strides = lost_across = REQUIRED  # type: Array
    lags = REQUIRED  # type: list[Array]
    loss, settled = 0.0, False

    def corrected(self):
        # type: () -> Array
        """`measured` with the bias added back."""
        across, along = (
            interpolation(lags / stride, count)
            for lags, stride, count in zip(lags_of(self.measured), self.strides, self.bias.shape)
        )
        return np.asarray(self.measured + across.dot(self.bias).dot(along.T))


def _line_bias(levelling, lags, width, exponent):
    # type: (Levelling, Array, float, float) -> Array
    """The matrix of `line_bias` for one levelling, enlarged for any gaps in its rows.

    `width` is the radius of the ACF's central lobe along those rows, in pixels.
    """
    (rows, degree), length = levelling, width / (-np.log(2 * _EDGE)) ** (1 / exponent)
    return gap_gain(rows, degree, length, exponent) * line_bias(rows.n_samples, degree, lags)


def restore(acf, steps, along, across, exponent, most, level=_EDGE):
    # type: (Array, Array, Levelling, Levelling | None, float, float, float) -> Restoration
    """Find the bias of a two-dimensional ACF by iteration.

    steps     The size of a pixel, (across, along).
    along     The analysed lines, and the degree to which they were levelled.
    across    The lines that cross them and their degree, or None if they were not levelled.
    exponent  p of the tail.
    most      The largest loss that is allowed at lag 0.
    level     The lowest share of lag 0 at which the result will be read.
    """
    rays, exponent = rays_of(acf, steps, _EDGE), float(np.clip(exponent, *_EXPONENTS))
    radii = np.minimum(rays.decay(_EDGE), rays.ends)
    longest = np.minimum(rays.decay(min(level, _EDGE)), rays.ends).max()
    measured = cropped(acf, np.maximum(_REACH * longest / steps, 4))
    centre = np.array(middle(measured))
    widths = np.interp([np.pi / 2, 0], rays.angles, radii) / steps
    strides = np.maximum(widths // _STEPS_IN_LOBE, centre // _MOST_STEPS + 1).astype(int)
    lags = [s * np.arange(-(c // s), c // s + 1) for s, c in zip(strides, centre)]
    of_lines = _line_bias(along, lags[1], widths[1], exponent)
    of_others = _line_bias(across, lags[0], widths[0], exponent) if across else None

    grid = measured[np.ix_(lags[0] + centre[0], lags[1] + centre[1])]
    y, x = steps[0] * lags[0][:, np.newaxis], steps[1] * lags[1]
    angles = np.arctan2(y, x)
    # The reciprocal radius of a straight ridge's flank is nearly linear in the angle.
    relative = np.hypot(y, x) * np.interp(angles, rays.angles, 1 / radii, period=np.pi)
    outside = (relative > 1) | np.isnan(grid)
    depths = relative[outside] ** exponent
    ray = np.interp(angles[outside] % np.pi, rays.angles, np.arange(len(radii)))
    ray = np.rint(ray).astype(int)
    edge = rays.pixels(rays.angles, radii)
    at_edge = np.nan_to_num(sample(measured, edge[0], edge[1]))
    on_grid = [np.clip(e / s, -m, m) for e, s, m in zip(edge, strides, middle(grid))]

    origin, bias, settled = middle(grid), np.zeros(grid.shape), False
    for _ in range(_MOST_ROUNDS):
        true = grid + bias
        shares = (at_edge + sample(bias, on_grid[0], on_grid[1])) / true[origin]
        rates = np.log(np.clip(shares, _EDGE / 2, _HIGHEST_EDGE))
        true[outside] = true[origin] * np.exp(rates[ray] * depths)
        previous, bias = bias[origin], true.dot(of_lines.T)
        more = 0 * bias if of_others is None else of_others.dot(true - bias)
        wanted = (bias + more)[origin]
        bias = (bias + more) * (1.0 if wanted <= most else most / wanted)
        if abs(bias[origin] - previous) < _TOLERANCE * true[origin]:
            settled = bool(wanted <= most)
            break
    return Restoration(
        measured=measured,
        true=true,
        bias=bias,
        strides=strides,
        lags=lags,
        lost_across=more[origin[0]],
        loss=float(bias[origin]),
        settled=settled,
    )


def sample(acf, across, along, order=1):
    # type: (Array, Array, Array, int) -> Array
    """The ACF interpolated at the lags (`across`, `along`) in pixels; NaN beyond its edges."""
    centre = middle(acf)
    places = [across + centre[0], along + centre[1]]
    return np.asarray(map_coordinates(acf, places, float, order, cval=np.nan))


class Rays(Record):
    """An ACF along rays, as a share of its value at lag 0. `steps` is (across, along).

    angles  From the direction of the lines towards later lines, from 0 up to pi.
    values  [angle, radius], at `radii`.
    ends    How far each ray can be followed.
    """

    angles = ends = steps = radii = values = REQUIRED  # type: Array

    def pixels(self, angles, radii):
        # type: (Array, Array) -> tuple[Array, Array]
        """The lags, across and along, of points on rays."""
        return radii * np.sin(angles) / self.steps[0], radii * np.cos(angles) / self.steps[1]

    def decay(self, level):
        # type: (float | Array) -> Array
        """The radius at which each ray first falls to a `level` below 1; inf if it never does.

        `level` is one number, or one for each ray.
        """
        levels = level + np.zeros(len(self.angles))
        below = self.values <= levels[:, np.newaxis]
        radii, ray = np.full(len(levels), np.inf), np.flatnonzero(below.any(axis=1))
        k = below[ray].argmax(axis=1)
        before, after = self.values[ray, k - 1], self.values[ray, k]
        share = (before - levels[ray]) / (before - after)
        radii[ray] = self.radii[k - 1] + share * (self.radii[k] - self.radii[k - 1])
        return radii

    def slowest(self, level):
        # type: (float) -> float
        """The angle of the ray that falls to a `level` most slowly.

        If some rays never fall to it, this is the one among them that stays highest.
        """
        radii = self.decay(level)
        if np.isfinite(radii).all():
            return float(self.angles[radii.argmax()])
        endless = np.flatnonzero(np.isinf(radii))
        # Rays end at different radii, so they are compared as far as all of them reach.
        shared = self.values[endless][:, self.radii <= self.ends[endless].min()]
        return float(self.angles[endless[shared.min(axis=1).argmax()]])


def rays_of(acf, steps, level):
    # type: (Array, Array, float) -> Rays
    """The Rays of an ACF, with extra rays around the direction of the slowest decay to `level`."""
    first, last = 0.25 * steps.min(), np.hypot(*(steps * middle(acf)))
    radii = np.append(
        0.0, first * _GROWTH ** np.arange(int(np.log(last / first) / np.log(_GROWTH)) + 2)
    )
    none = np.zeros(0)
    rays = Rays(steps=steps, radii=radii, angles=none, ends=none, values=np.zeros((0, len(radii))))
    added = np.pi / _RAYS * np.arange(_RAYS)
    for fan in range(1, _FANS + 2):
        values = sample(acf, *rays.pixels(added[:, np.newaxis], radii)) / acf[middle(acf)]
        # Once a ray has ended, it falls to no level.
        values[np.logical_or.accumulate(np.isnan(values), axis=1)] = np.inf
        angles, order = np.unique(np.append(rays.angles, added), return_index=True)
        values = np.vstack([rays.values, values])[order]
        rays = rays.replace(
            angles=angles, values=values, ends=radii[np.isfinite(values).sum(axis=1) - 1]
        )
        side = np.pi / _RAYS / _FAN_RAYS**fan * np.arange(1, _FAN_RAYS)
        added = (rays.slowest(level) + np.append(-side, side)) % np.pi
    return rays
