"""Distinguish a scanner's bow from the surface's own waviness, as a higher degree removes both.

A bow is the same in every row, and waviness is not. So only the rows' mean polynomial is
subtracted, and the rest is measured with a straight line subtracted from each row.
"""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..inversion import invert
from ..levelling import Leveller, polynomial_basis
from ..measure.stage import observe_scans
from ..options import ONE_OVER_E
from .background import is_settled

MYPY = False
if MYPY:
    from ..measure.stage import Observed
    from ..rows import Rows
    from ..scan import LevelledScan, Scan

_TILT_DEGREE = 1
# Waves with this share of the variance raise sigma by 1 %, which is half of what gets a warning.
_NEGLIGIBLE_SHARE = 0.02


def _without_shared_polynomial(scan, rows, degree):
    # type: (Scan, Rows, int) -> Scan
    """A scan minus the polynomial that fits all of its usable `rows` best, whatever their tilts."""
    n_terms = degree + 1
    leveller, curved = Leveller(rows.n_samples, n_terms), slice(_TILT_DEGREE + 1, None)
    normal, right = np.zeros((degree - _TILT_DEGREE,) * 2), np.zeros(degree - _TILT_DEGREE)
    for values, weights in rows.blocks(rows.usable):
        terms = leveller.fit(values, weights)[0][:, curved]
        if weights is None:
            normal += len(values) * np.eye(len(right))
            right += terms.sum(axis=0)
        else:
            # A row with gaps has a basis of its own. These matrices take a polynomial into it.
            into_own = np.linalg.inv(leveller.factors(weights))[:, curved, curved]
            normal += np.einsum("rij,rkj->ik", into_own, into_own)
            right += np.einsum("rij,rj->i", into_own, terms)
    shared = np.linalg.solve(normal, right).dot(polynomial_basis(rows.n_samples, n_terms)[curved])
    heights = scan.heights.astype(float)
    heights[:, rows.columns] -= shared
    rest = scan.with_heights(heights, scan.masks)
    # One strip is enough, because no interval is computed from this scan.
    rest.strips = 1
    return rest


def _unshared_share(scan):
    # type: (LevelledScan) -> float
    """The power of the rows' own curvatures, as a share of the power that levelling has left."""
    curvatures = scan.sums.coefficients[:, _TILT_DEGREE + 1 :]
    return float(np.square(curvatures - curvatures.mean(axis=0)).sum() / scan.products[0])


def _corrected_sigma(observed):
    # type: (Observed) -> float
    return float(np.sqrt(observed.scale * invert(observed, ONE_OVER_E).variance))


def rise_with_waviness(scans, degree, cutoff):
    # type: (list[Scan], int, float | None) -> float
    """The factor by which sigma would rise if the waves that a `degree` removes were kept.

    The factor is about 1 if the degree removes only a background that all rows share. It is
    infinite if the rows keep a background even without the shared one. Single profiles cannot show
    the difference, and give 1.
    """
    if degree <= _TILT_DEGREE or all(len(scan.heights) == 1 for scan in scans):
        return 1.0
    try:
        levelled = observe_scans(scans, degree, cutoff)
        if max(map(_unshared_share, levelled.scans)) < _NEGLIGIBLE_SHARE:
            return 1.0
        sigma = _corrected_sigma(levelled)
    except AcfError:
        # Lines that are too short for this degree have a warning of their own.
        return 1.0
    for scan, own in zip(scans, levelled.scans):
        if "unshared" not in own.kept:
            own.kept["unshared"] = _without_shared_polynomial(scan, own.rows, degree)
    rests = [own.kept["unshared"] for own in levelled.scans]
    try:
        tilted = observe_scans(rests, _TILT_DEGREE, cutoff)
        return _corrected_sigma(tilted) / sigma if is_settled(tilted) else float("inf")
    except AcfError:
        return float("inf")
