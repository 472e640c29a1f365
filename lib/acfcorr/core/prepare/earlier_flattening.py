"""Detect long waves that an earlier step took from the image as a whole.

The image is expanded in products of orthonormal polynomials. Roughness puts about the same power
into each low term, or more into the lowest, so the terms beside the emptied ones show what is lost.
"""

from __future__ import division

import numpy as np

from ..levelling import polynomial_basis
from ..numerics.decay import rough_length
from ..rows import usable_rows
from .earlier_levelling import leading_coefficients

MYPY = False
if MYPY:
    from ..hints import Array
    from ..rows import Rows
    from ..scan import History, LevelledScan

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
