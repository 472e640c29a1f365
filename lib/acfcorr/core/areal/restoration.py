"""Find what levelling took from a measured two-dimensional ACF.

The bias follows from the true ACF, which is the measured one plus the bias, so both are iterated.
Far from lag 0 the measured ACF is mostly noise, which the iteration would amplify. So it is used in
its central lobe alone, and each ray goes on from the lobe's edge as exp(-(r/T)^p).
"""

from __future__ import division

import numpy as np

from .bias import LineBias, gap_gain, interpolation
from .products import cropped, lags_of, middle
from .rays import Rays, sample

MYPY = False
if MYPY:
    from ..hints import Array
    from ..sums.blocks import Rows

    # Lines that were levelled, and the degree.
    Levelling = tuple[Rows, int]

# The lobe ends where the measured ACF falls to this share. A higher one leans more on the tail's
# shape and a lower one scatters more; the `areal` benchmark shows both.
_EDGE = 0.15
# Lags are kept to this many times the lobe's longest radius, where an exponential has died out.
_REACH = 4.0
# The bias is smooth, so it is found on a grid: so many steps in the lobe's radius, or at most so
# many each way. A finer one changes Sal by under 0.2 % and costs time in `speed`.
_STEPS_IN_LOBE, _MOST_STEPS = 8, 192
# Tails longer than an exponential's hold most of their weight where no scan can confirm it.
_EXPONENTS = (1.0, 2.0)
# A lobe whose edge is restored to more than this share has no tail that could be told.
_HIGHEST_EDGE = 0.6
_TOLERANCE, _MOST_ROUNDS = 1e-4, 60


class Restoration(object):
    """The bias of a measured ACF, whose lines were levelled `along` and perhaps also `across`.

    steps     The size of a pixel, (across, along).
    exponent  p of the tail.
    most      The most that lag 0 may have lost.
    level     The lowest share of lag 0 at which the result will be read.

    measured  The ACF, cropped to the lags that matter.
    true      The corrected lobe with its tail, on a grid of `strides` pixels.
    loss      The bias at lag 0.
    settled   Whether the iteration came to rest below `most`.
    """

    def __init__(self, acf, steps, along, across, exponent, most, level=_EDGE):
        # type: (Array, Array, Levelling, Levelling | None, float, float, float) -> None
        rays = Rays(acf, steps, _EDGE)
        radii = np.minimum(rays.decay(_EDGE), rays.ends)
        longest = np.minimum(rays.decay(min(level, _EDGE)), rays.ends).max()
        self.measured = cropped(acf, np.maximum(_REACH * longest / steps, 4))
        self._exponent = float(np.clip(exponent, *_EXPONENTS))

        centre = np.array(middle(self.measured))
        widths = np.interp([np.pi / 2, 0], rays.angles, radii) / steps
        self.strides = np.maximum(widths // _STEPS_IN_LOBE, centre // _MOST_STEPS + 1).astype(int)
        self._lags = [s * np.arange(-(c // s), c // s + 1) for s, c in zip(self.strides, centre)]
        self._along = self._line_bias(along, self._lags[1], widths[1])
        self._across = across and self._line_bias(across, self._lags[0], widths[0])
        self._iterate(rays, radii, steps, most)

    def _line_bias(self, levelling, lags, width):
        # type: (Levelling, Array, float) -> LineBias
        rows, degree = levelling
        length = width / (-np.log(2 * _EDGE)) ** (1 / self._exponent)
        gain = gap_gain(rows, degree, length, self._exponent)
        return LineBias(rows.n_samples, degree, lags, gain)

    def _bias_across(self, true):
        # type: (Array) -> Array
        """What the levelling across takes from the ACF of lines that are levelled along."""
        if self._across is None:
            return np.zeros(true.shape)
        return self._across.of((true - self._along.of(true)).T).T

    def _iterate(self, rays, radii, steps, most):
        # type: (Rays, Array, Array, float) -> None
        centre = middle(self.measured)
        grid = self.measured[np.ix_(self._lags[0] + centre[0], self._lags[1] + centre[1])]
        y, x = steps[0] * self._lags[0][:, np.newaxis], steps[1] * self._lags[1]
        angles = np.arctan2(y, x)
        # The reciprocal radius of a straight ridge's flank is nearly linear in the angle.
        relative = np.hypot(y, x) * np.interp(angles, rays.angles, 1 / radii, period=np.pi)
        outside = (relative > 1) | np.isnan(grid)
        depths = relative[outside] ** self._exponent
        ray = np.interp(angles[outside] % np.pi, rays.angles, np.arange(len(radii)))
        ray = np.rint(ray).astype(int)
        edge = rays.pixels(rays.angles, radii)
        at_edge = np.nan_to_num(sample(self.measured, edge[0], edge[1]))
        on_grid = [np.clip(e / s, -m, m) for e, s, m in zip(edge, self.strides, middle(grid))]

        origin, bias = middle(grid), np.zeros(grid.shape)
        for _ in range(_MOST_ROUNDS):
            true = grid + bias
            shares = (at_edge + sample(bias, on_grid[0], on_grid[1])) / true[origin]
            rates = np.log(np.clip(shares, _EDGE / 2, _HIGHEST_EDGE))
            true[outside] = true[origin] * np.exp(rates[ray] * depths)
            previous, bias = bias[origin], self._along.of(true) + self._bias_across(true)
            self.settled = bool(bias[origin] <= most)
            if not self.settled:
                bias *= most / bias[origin]
            if abs(bias[origin] - previous) < _TOLERANCE * true[origin]:
                break
        else:
            self.settled = False
        self.true, self._bias, self.loss = true, bias, float(bias[origin])

    def corrected(self):
        # type: () -> Array
        """`measured` with the bias added back."""
        across, along = (
            interpolation(lags / stride, count)
            for lags, stride, count in zip(lags_of(self.measured), self.strides, self._bias.shape)
        )
        return np.asarray(self.measured + across.dot(self._bias).dot(along.T))

    def lost_across(self, n_lags):
        # type: (int) -> Array
        """What the levelling across took from the ACF of the lines themselves, from lag 0."""
        lost = self._bias_across(self.true)[middle(self.true)[0]]
        return np.interp(np.arange(n_lags), self._lags[1], lost)
