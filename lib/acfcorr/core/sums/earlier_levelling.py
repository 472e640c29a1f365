"""Detect rows that the instrument or an earlier step has levelled already."""

from __future__ import division

import numpy as np
from scipy.special import fdtri

from ..levelling import Leveller
from ..options import MAX_DEGREE
from .blocks import Rows, fewest_points

MYPY = False
if MYPY:
    from ..hints import Array
    from ..scan import LevelledScan

# These four were set so that no sound surface of the `families` benchmark seems levelled.
SAMPLE_ROWS = 48
_REFERENCE_TERMS = 3
# Levelled terms must hold less than this share of the power of the terms after them.
_POWER_RATIO = 0.04
_FALSE_ALARMS = 0.001


def leading_coefficients(rows, index, n_terms):
    # type: (Rows, Array, int) -> Array
    """The first orthonormal polynomial coefficients of some rows, [row, term]."""
    leveller = Leveller(rows.n_samples, n_terms)
    return np.concatenate([leveller.fit(z, weights)[0] for z, weights in rows.blocks(index)])


def _stored_degree(rows, independent_rows, above, chance):
    # type: (Rows, float, int, float) -> int
    """The degree to which the rows were levelled before, if it is higher than `above`.

    Roughness puts about the same power into each low polynomial term, or more into the lowest.
    Levelled rows have almost none up to some degree and the usual amount after it.
    """
    highest = max(d for d in range(-1, MAX_DEGREE + 1) if fewest_points(d) <= rows.n_samples)
    if highest <= above:
        return above
    index = rows.sample(SAMPLE_ROWS)
    terms = leading_coefficients(rows, index, highest + 1 + _REFERENCE_TERMS)
    if not np.isfinite(terms).all():
        return above
    # Rounding noise alone, as in identical rows, proves nothing.
    noise = 1e-24 * np.mean(terms**2)
    freedom = max(1.0, min(independent_rows, len(index)) - 2)
    if len(index) >= 8:
        # An offset or a plane added after the levelling is no roughness.
        position = np.vander(index / len(rows.heights), 2)
        terms = terms - position.dot(np.linalg.lstsq(position, terms, rcond=None)[0])
    power = np.mean(terms**2, axis=0)
    for degree in range(highest, above, -1):
        reference = power[degree + 1 : degree + 1 + _REFERENCE_TERMS].mean()
        unlikely = fdtri((degree - above) * freedom, _REFERENCE_TERMS * freedom, chance)
        limit = min(_POWER_RATIO, unlikely) * reference
        if reference > noise and power[above + 1 : degree + 1].max() < limit:
            return degree
    return above


def levelled_degree(scan, n_scans):
    # type: (LevelledScan, int) -> int
    """The degree of the measured scan, or the higher one to which it was levelled before."""
    views = [scan.rows]
    if scan.rows.masks:
        # The earlier levelling may or may not have known the mask.
        views.append(Rows(scan.rows.heights, [], scan.degree, complete=True))
    chance = _FALSE_ALARMS / n_scans
    known = max(scan.degree, min(scan.history.along, MAX_DEGREE))
    return max(_stored_degree(rows, scan.independent_rows, known, chance) for rows in views)
