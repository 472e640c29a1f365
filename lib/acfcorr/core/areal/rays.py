"""Follow a two-dimensional ACF outwards from lag 0, in every direction."""

from __future__ import division

import numpy as np
from scipy.ndimage import map_coordinates

from .products import middle

MYPY = False
if MYPY:
    from ..hints import Array

# Rays are 2 degrees apart, and their points 4 %. Halving either moves Sal by under 0.1 %.
_RAYS, _GROWTH = 90, 1.04
# A thin ridge fits between two rays, so fans this much finer close in on the longest.
_FANS, _FAN_RAYS = 2, 8


def sample(acf, across, along, order=1):
    # type: (Array, Array, Array, int) -> Array
    """The ACF between its lags, and NaN beyond them."""
    centre = middle(acf)
    places = [across + centre[0], along + centre[1]]
    return np.asarray(map_coordinates(acf, places, float, order, cval=np.nan))


class Rays(object):
    """An ACF along rays, as a share of its value at lag 0. `steps` is (across, along).

    angles  From the direction of the lines towards later lines, from 0 up to pi. They are closest
            where the decay to `level` is slowest.
    ends    How far each ray can be followed.
    """

    def __init__(self, acf, steps, level):
        # type: (Array, Array, float) -> None
        self._acf, self._steps = acf, steps
        first, last = 0.25 * steps.min(), np.hypot(*(steps * middle(acf)))
        count = int(np.log(last / first) / np.log(_GROWTH)) + 2
        self._radii = np.append(0.0, first * _GROWTH ** np.arange(count))
        self.angles, self._values = np.zeros(0), np.zeros((0, count + 1))
        spacing = np.pi / _RAYS
        self._add(spacing * np.arange(_RAYS))
        for _ in range(_FANS):
            spacing /= _FAN_RAYS
            side = spacing * np.arange(1, _FAN_RAYS)
            self._add((self.slowest(level) + np.append(-side, side)) % np.pi)

    def _add(self, angles):
        # type: (Array) -> None
        across, along = self.pixels(angles[:, np.newaxis], self._radii)
        values = sample(self._acf, across, along) / self._acf[middle(self._acf)]
        lost = np.logical_or.accumulate(np.isnan(values), axis=1)
        # Once a ray has ended, it falls to no level.
        values[lost] = np.inf
        self.angles, order = np.unique(np.append(self.angles, angles), return_index=True)
        self._values = np.vstack([self._values, values])[order]
        self.ends = self._radii[np.isfinite(self._values).sum(axis=1) - 1]

    def pixels(self, angles, radii):
        # type: (Array, Array) -> tuple[Array, Array]
        """The lags, across and along, of points on rays."""
        return radii * np.sin(angles) / self._steps[0], radii * np.cos(angles) / self._steps[1]

    def decay(self, level):
        # type: (float | Array) -> Array
        """Where each ray first falls to a level below 1, which may be its own; inf if never."""
        levels = level + np.zeros(len(self.angles))
        below = self._values <= levels[:, np.newaxis]
        radii, ray = np.full(len(levels), np.inf), np.flatnonzero(below.any(axis=1))
        k = below[ray].argmax(axis=1)
        before, after = self._values[ray, k - 1], self._values[ray, k]
        share = (before - levels[ray]) / (before - after)
        radii[ray] = self._radii[k - 1] + share * (self._radii[k] - self._radii[k - 1])
        return radii

    def slowest(self, level):
        # type: (float) -> float
        """The angle of the slowest decay. Among rays that never decay, that which stays highest."""
        radii = self.decay(level)
        if np.isfinite(radii).all():
            return float(self.angles[radii.argmax()])
        endless = np.flatnonzero(np.isinf(radii))
        # Rays end at different radii, so they are compared as far as all of them reach.
        shared = self._values[endless][:, self._radii <= self.ends[endless].min()]
        return float(self.angles[endless[shared.min(axis=1).argmax()]])
