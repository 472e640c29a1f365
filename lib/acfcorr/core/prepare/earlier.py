"""Find in the heights how they were levelled or flattened before.

To find a flattening, the image is expanded in products of orthonormal polynomials. Roughness puts
about the same power into each low term, or more into the lowest, so the terms beside the emptied
ones show what is lost.
"""

from __future__ import division

import numpy as np
from scipy.special import fdtri

from ..errors import AcfError
from ..levelling import Leveller, polynomial_basis
from ..numerics.decay import rough_length
from ..options import MAX_DEGREE
from ..rows import BLOCK_POINTS, fewest_points, usable_rows

MYPY = False
if MYPY:
    from ..hints import Array
    from ..rows import Rows
    from ..scan import History, LevelledScan

    # Lines that were levelled, and the degree.
    Levelled = tuple[Rows, int]

# These four were set so that no sound surface of the `families` benchmark seems levelled.
_SAMPLE_ROWS = 48
_REFERENCE_TERMS = 3
# Levelled terms must hold less than this share of the power of the terms after them.
_POWER_RATIO = 0.04
_FALSE_ALARMS = 0.001

# Gwyddion's polynomials go up to degree 11, and the next two terms serve for comparison.
_TERMS, _BESIDE = 14, 2
# White noise puts the variance into each term, and roughness more. Rounding puts less than this.
_EMPTY = 1e-3
# Up to this many standard errors of sigma, the intervals in the `flattening` benchmark still hold.
_HARMFUL = 0.65
# Each of the lowest terms should hold the variance of all points in a correlated cell. The lowest 4
# x 4 terms of a sound surface have less than this share of that about once in a thousand times.
_LOWEST, _LEAST_POWER_SHARE = 4, 0.2
POLYNOMIAL = "a polynomial of the whole image"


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
        views += [([], False)] + ([(masks, False)] if masks else [])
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


def _term_powers(rows, scan, degree):
    # type: (Rows, LevelledScan, int) -> Array
    """[across, along]: the squared coefficient of each polynomial term, over the variance.

    Terms that line levelling removes are NaN.
    """
    along = leading_coefficients(rows, rows.usable, _TERMS)
    power = polynomial_basis(len(along), _TERMS).dot(along) ** 2 / scan.variance
    empty = power < _EMPTY
    power[empty.all(axis=1)] = power[:, empty.all(axis=0)] = power[:, : degree + 1] = np.nan
    return power


def _emptied_terms(lines, scan, degree):
    # type: (Rows, LevelledScan, int) -> Array
    """[across, along]: True for the terms of a polynomial that was subtracted from the image.

    A polynomial that was fitted to all points leaves no power in its terms.
    """
    rows = usable_rows(lines.heights, [], degree, complete=True)
    # A quick test of one term that any such polynomial includes. If there are no gaps, the first
    # pass has the coefficients for it already.
    slopes = scan.sums.coefficients[:, min(scan.degree, 1)]
    if lines.masks or lines.has_gaps or scan.n_rows < len(lines.usable):
        slopes = leading_coefficients(rows, rows.usable, 2)[:, 1]
    bend = polynomial_basis(len(slopes), 3)[2].dot(slopes)
    if not bend**2 < _EMPTY * scan.variance:
        return np.zeros((_TERMS, _TERMS), dtype=bool)
    power = _term_powers(rows, scan, degree)
    lowest = np.logical_and.accumulate(np.logical_and.accumulate(~(power >= _EMPTY)), axis=1)
    return np.asarray(lowest & ~np.isnan(power))


def _loss_in_standard_errors(power, removed, n_points):
    # type: (Array, Array, float) -> float
    """By how many of its standard errors sigma fell when the `removed` terms were lost.

    If each term holds the share s of the variance, the image has 1/s independent terms in all.
    """
    beside = removed.copy()
    beside[_BESIDE:] |= removed[:-_BESIDE]
    beside[:, _BESIDE:] |= beside[:, :-_BESIDE].copy()
    removed, beside = removed & ~np.isnan(power), beside & ~removed & ~np.isnan(power)
    if not removed.any() or not beside.any():
        return 0.0
    lost = max(np.sum(power[beside].mean() - power[removed]), 0.0)
    return float(np.sqrt(removed.sum() * lost / (n_points + lost) / 2))


def lost_backgrounds(rows, levelled, history, degree):
    # type: (Rows, LevelledScan, History, int) -> list[str]
    """The names of the earlier steps that removed long waves which count as roughness at a degree.

    `levelled` holds the sums of all the `rows`, or of a sample of them.
    """
    names, n_rows = list(history.backgrounds), len(rows.usable)
    if min(n_rows, rows.n_samples) < 2 * _TERMS or degree >= _TERMS - 1 - _BESIDE:
        return names
    removed = _emptied_terms(rows, levelled, degree)
    for along, across in history.terms:
        removed[min(across, _TERMS - 1), min(along, _TERMS - 1)] = True
    if not removed.any() and not history.undone:
        return names
    power = _term_powers(rows, levelled, degree)
    if _loss_in_standard_errors(power, removed, n_rows * rows.n_samples) > _HARMFUL:
        names.append(POLYNOMIAL)
    kept = power[~np.isnan(power).all(axis=1)][:, ~np.isnan(power).all(axis=0)]
    along_lines, across_lines = (
        2 * rough_length(levelled.sums.acf()),
        n_rows / levelled.independent_rows,
    )
    if levelled.n_rows < n_rows:
        # Rows that lie far apart set only an upper limit.
        across_lines = min(across_lines, along_lines)
    if (
        kept.size
        and kept[:_LOWEST, :_LOWEST].mean() < _LEAST_POWER_SHARE * along_lines * across_lines
    ):
        names += history.undone
    return names
