"""The search for the lowest degree that leaves no background, and takes no waviness.

A bow is the same in every row, and waviness is not. So only the rows' mean polynomial is
subtracted, and the rest is measured with a straight line subtracted from each row.
"""

from __future__ import division

import numpy as np
from scipy.special import fdtrc

from ..acf import FEW_ROWS, observe, observe_scans
from ..errors import AcfError
from ..fitting import rough_fit
from ..inversion import highest_alpha, invert
from ..layout import Layout
from ..levelling import Leveller, polynomial_basis
from ..numerics.fourier import lagged_sums
from ..numerics.record import Record
from ..options import DEFAULTS, MAX_DEGREE, ONE_OVER_E
from ..rows import BLOCK_POINTS, fewest_points
from ..scan import lags_to_keep
from ..sums import row_sums

MYPY = False
if MYPY:
    from ..acf import Observed
    from ..fitting import WeightedFit
    from ..hints import Array
    from ..rows import Rows
    from ..scan import LevelledScan, Scan

# All were set to catch what the `faults` benchmark adds, with few false warnings in `families`.
_SIGNIFICANCE_LEVEL = 0.003
_SAMPLE_ROWS = 48
# Pairs of (further terms, factor by which their power may exceed the fit). Bow shows in the next
# two terms, waviness and terraces in the terms after them. Levelling by eight more terms hides the
# longer of two scales (`outside`), so that case gets the larger factor.
_EXTRA_TERMS = ((2, 1.0), (8, 1.8))
# The model behind the expected power is only roughly right.
_ALLOWANCE = 1.4
# A change in sigma^2 that is too small to matter, however significant.
_NEGLIGIBLE = 0.04
_MOST_BIAS = 0.8
# The low polynomial terms stay correlated over more rows than the ACF does.
_SLOW_TERMS = 2.0
# By chance, distant rows are coherent at about 1/(number of independent rows).
_SHARED_STRUCTURE = 2.8
# From this degree a polynomial follows most of a step, and less of it is left to be seen.
_FOLLOWS_STEPS, _SHARED_REST = 3, 2.0

_TILT_DEGREE = 1
# Waves with this share of the variance raise sigma by 1 %, which is half of what gets a warning.
_NEGLIGIBLE_SHARE = 0.02


def _expected_power(model, n_samples, n_terms):
    # type: (WeightedFit, int, int) -> Array
    """The mean square of each polynomial coefficient of a row, from roughness and noise alone."""
    step = model.bias.step
    count = max(min(n_samples // step, len(model.bias.grid)), 2 * n_terms)
    true = model.acf(step * np.arange(count))
    overlap = lagged_sums(polynomial_basis(count, n_terms))
    return np.asarray(step * (2 * overlap.dot(true) - true[0]) + max(model.noise, 0.0))


def _background_p_value(scan, n_lags):
    # type: (LevelledScan, int) -> float | None
    """The probability that roughness alone puts so much power into the next polynomial terms.

    These are the terms after the levelled ones. The corrected result changes with the degree
    exactly when they hold more power than the correction restores. So a sample of rows is levelled
    to a higher degree, and the power removed is compared with what the ACF of the remainder
    predicts. None means that the rows are too short for that.
    """
    shared_limit = _SHARED_STRUCTURE if scan.degree < _FOLLOWS_STEPS else _SHARED_REST
    if scan.lasting * scan.off_peak > shared_limit:
        # Steps spread over all terms, but show as a structure that otherwise unrelated rows share.
        return 0.0
    rows, n, first = scan.rows, scan.n_samples, scan.degree + 1
    index = rows.sample(_SAMPLE_ROWS, BLOCK_POINTS)
    independent = min(scan.off_peak, _SAMPLE_ROWS)
    chances = []
    for extra, leeway in _EXTRA_TERMS:
        n_terms = first + extra
        if n < fewest_points(n_terms):
            break
        sums = row_sums(rows, [index], n_terms - 1, n_lags)
        acf = sums.acf()
        if acf[0] <= 0:
            return 0.0
        layout = Layout(n_terms, [(n, sums.pairs[0, : len(acf)])])
        fit = rough_fit(observe(acf, layout, None, len(index), independent))
        if n_terms * fit.length / n > _MOST_BIAS:
            break
        chances.append(1.0)
        # This fit ignores the extra bias from gaps, and so predicts too little.
        expected = _expected_power(fit, n, n_terms)[first:]
        expected *= _ALLOWANCE / scan.valid_share**2
        terms = sums.coefficients[:, first:] / np.sqrt(acf[0])
        power, common = np.mean(terms**2, axis=0), np.mean(terms, axis=0) ** 2
        if (power - expected).max() > _NEGLIGIBLE * n * (fit.variance + fit.noise):
            model_freedom = independent * max(2.0, n / (8 * max(fit.length, 1.0)))
            largest = fdtrc(independent, model_freedom, (power / expected).max() / leeway)
            shared = fdtrc(1, model_freedom, (common / expected).max() * independent / _SLOW_TERMS)
            chances.append(extra * float(min(largest, shared)))
    return min(chances) if chances else None


def is_settled(observed):
    # type: (Observed) -> bool | None
    """Whether a higher degree would leave the result as it is; None if the data cannot decide."""
    scans = observed.scans
    for scan in scans:
        if "background" not in scan.kept:
            own = scan.sums.acf()
            n_lags = min(len(own), lags_to_keep(own, observed.cutoff))
            scan.kept["background"] = _background_p_value(scan, n_lags)
    chances = [scan.kept["background"] for scan in scans]
    if any(chance is not None and chance * len(scans) <= _SIGNIFICANCE_LEVEL for chance in chances):
        return False
    # Where all rows are alike, what is left of a step cannot be distinguished from roughness.
    alike = any(scan.n_rows > FEW_ROWS > scan.off_peak for scan in scans)
    if None in chances or (alike and scans[0].degree >= _FOLLOWS_STEPS):
        return None
    # Once levelling takes most of the roughness, every result looks settled.
    try:
        alpha = invert(observed, ONE_OVER_E).length / observed.n_samples
    except AcfError:
        return None
    return alpha <= highest_alpha(observed.n_terms) or None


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


class Degree(Record):
    """The levelling degree, and what the search for it has found.

    value           The degree to level with.
    note            Why "auto" chose that degree.
    has_background  Whether a higher degree would still change the result.
    settled         The lowest degree, from `value` up, beyond which the result no longer changes.
                    None if no such degree was found.
    waviness        The factor that `rise_with_waviness` gives for `settled`, or else for `value`.
    """

    value, note, has_background, waviness = 0, "", False, 1.0
    settled = None  # type: int | None


def _try_degrees(scans, lowest, cutoff, go_on_if_unknown=True):
    # type: (list[Scan], int, float | None, bool) -> dict[int, bool | None]
    """The answer of `is_settled` for each degree from the `lowest` up to the first that settles.

    Without `go_on_if_unknown`, the search ends at the lowest degree if its answer is None.
    """
    tried = {lowest: is_settled(observe_scans(scans, lowest, cutoff))}
    if tried[lowest] is None and not go_on_if_unknown:
        return tried
    while not tried[max(tried)] and max(tried) < MAX_DEGREE:
        try:
            tried[max(tried) + 1] = is_settled(observe_scans(scans, max(tried) + 1, cutoff))
        except AcfError:
            break
    return tried


def settled_degree(scans, lowest, cutoff):
    # type: (list[Scan], int, float | None) -> int | None
    """The first degree from the `lowest` that leaves no background, if there is one."""
    try:
        tried = _try_degrees(scans, lowest, cutoff)
    except AcfError:
        return None
    return max(tried) if tried[max(tried)] else None


def _degree_from_trials(tried, automatic):
    # type: (dict[int, bool | None], bool) -> Degree
    """The Degree that follows from the answers of `_try_degrees`."""
    lowest, settled = min(tried), max(tried) if tried[max(tried)] else None
    if not automatic:
        return Degree(value=lowest, settled=settled, has_background=tried[lowest] is False)
    if settled is not None:
        return Degree(value=settled, settled=settled, note="the lowest that leaves no background")
    value = min(max(lowest, int(DEFAULTS.degree)), max(tried))
    # The test can miss a large step at one degree and find it at the next.
    has_background = any(tried[degree] is False for degree in tried if degree >= value)
    return Degree(
        value=value,
        has_background=has_background,
        note="the default, as no degree was found to remove all background",
    )


def choose_degree(scans, lowest, automatic, cutoff):
    # type: (list[Scan], int, bool, float | None) -> Degree
    """The Degree to level with: the `lowest`, or if `automatic` the first from it that settles."""
    degree = _degree_from_trials(_try_degrees(scans, lowest, cutoff, automatic), automatic)
    if degree.has_background and degree.settled is None:
        return degree
    return degree.replace(
        waviness=rise_with_waviness(scans, degree.settled or degree.value, cutoff)
    )
