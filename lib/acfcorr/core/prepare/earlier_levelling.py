"""Detect rows that the instrument or an earlier step has levelled already."""

from __future__ import division

import numpy as np
from scipy.special import fdtri

from ..errors import AcfError
from ..levelling import Leveller
from ..numerics.decay import rough_length
from ..options import MAX_DEGREE
from ..rows import BLOCK_POINTS, fewest_points, usable_rows

MYPY = False
if MYPY:
    from ..hints import Array
    from ..rows import Rows
    from ..scan import LevelledScan

    # Lines that were levelled, and the degree.
    Levelled = tuple[Rows, int]

# These four were set so that no sound surface of the `families` benchmark seems levelled.
_SAMPLE_ROWS = 48
_REFERENCE_TERMS = 3
# Levelled terms must hold less than this share of the power of the terms after them.
_POWER_RATIO = 0.04
_FALSE_ALARMS = 0.001


def leading_coefficients(rows, index, n_terms):
    # type: (Rows, Array, int) -> Array
    """The first orthonormal polynomial coefficients of some rows, [row, term]."""
    leveller = Leveller(rows.n_samples, n_terms)
    return np.concatenate([leveller.fit(z, weights)[0] for z, weights in rows.blocks(index)])


def _earlier_degree(rows, independent_rows, above, chance):
    # type: (Rows, float, int, float) -> int
    """The degree to which the rows were levelled before, or `above` if no higher one is found.

    Roughness puts about the same power into each low polynomial term, or more into the lowest.
    Levelled rows have almost none up to some degree and the usual amount after it. `chance` is the
    accepted probability of a false finding.
    """
    highest = max(d for d in range(-1, MAX_DEGREE + 1) if fewest_points(d) <= rows.n_samples)
    if highest <= above:
        return above
    index = rows.sample(_SAMPLE_ROWS, BLOCK_POINTS)
    terms = leading_coefficients(rows, index, highest + 1 + _REFERENCE_TERMS)
    if not np.isfinite(terms).all():
        return above
    # Rounding noise alone, as in identical rows, proves nothing.
    noise = 1e-24 * np.mean(terms**2)
    freedom = max(1.0, min(independent_rows, len(index), _SAMPLE_ROWS) - 2)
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


def levelled_along(rows, levelled, lowest, n_scans):
    # type: (Rows, LevelledScan, int, int) -> int
    """The degree to which the analysed lines were levelled before, but at least the `lowest`.

    `levelled` holds the sums of all the `rows`, or of a sample of them. `n_scans` is the number of
    pooled scans, among which a false finding must stay rare.
    """
    views = [rows]
    if rows.masks:
        # The earlier levelling may or may not have left out the masked points.
        views.append(usable_rows(rows.heights, [], levelled.degree, complete=True))
    chance = _FALSE_ALARMS / n_scans
    return max(_earlier_degree(view, levelled.independent_rows, lowest, chance) for view in views)


def levelled_across(lines, levelled, recorded):
    # type: (Rows, LevelledScan, int) -> Levelled | None
    """The lines at right angles to the analysed `lines`, and the degree they were levelled to.

    Returns None if they were not levelled. `recorded` is the degree in the file's log, which also
    reveals levelling that leaves no trace in the heights.
    """
    heights, masks = lines.heights.T, [mask.T for mask in lines.masks]
    independent = lines.n_samples / (2 * rough_length(levelled.sums.acf()))
    views = [([], True)]  # type: list[tuple[list[Array], bool]]
    if masks or lines.has_gaps or heights.size > len(lines.usable) * lines.n_samples:
        views += [([], False)] + [(masks, False)] * bool(masks)
    found, rows, highest = None, None, -1
    for view_masks, complete in views:
        try:
            rows = usable_rows(heights, view_masks, 0, complete)
        except AcfError:
            continue
        degree = _earlier_degree(rows, independent, highest, _FALSE_ALARMS)
        if degree > highest:
            found, highest = (rows, degree), degree
    return (rows, min(recorded, MAX_DEGREE)) if recorded > highest and rows else found
