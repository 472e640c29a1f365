"""Follow a two-dimensional ACF outwards from lag 0, in every direction."""

from __future__ import division

import numpy as np
from scipy.ndimage import map_coordinates

from ..numerics.record import REQUIRED, Record
from .products import middle

MYPY = False
if MYPY:
    from ..hints import Array

# Rays are 2 degrees apart, and their points 4 %. Halving either moves Sal by under 0.1 %.
_RAYS, _GROWTH = 90, 1.04
# A thin ridge fits between two rays. So _FANS fans of rays are added around the slowest decay, each
# _FAN_RAYS times finer than the one before.
_FANS, _FAN_RAYS = 2, 8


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
