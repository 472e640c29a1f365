"""Find what levelling took from a measured two-dimensional ACF.

The bias follows from the true ACF, which is the measured one plus the bias, so both are iterated.
Far from lag 0 the measured ACF is mostly noise, which the iteration would amplify. So it is used in
its central lobe alone, and each ray goes on from the lobe's edge as exp(-(r/T)^p).
"""

from __future__ import division

import numpy as np

from ..numerics.record import REQUIRED, Record
from .bias import gap_gain, interpolation, line_bias
from .products import cropped, lags_of, middle
from .rays import rays_of, sample

MYPY = False
if MYPY:
    from ..hints import Array
    from ..rows import Rows

    # Lines that were levelled, and the degree.
    Levelling = tuple[Rows, int]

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
