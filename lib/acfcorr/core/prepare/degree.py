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
# Terms that are this probable by the inversion, with no allowance, are far from significant.
_PLAIN = 0.02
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
_NEARLY_WHOLE = 0.9


def _expected_power(model, n_samples, n_terms):
    # type: (WeightedFit, int, int) -> Array
    """The mean square of each polynomial coefficient of a row, from roughness and noise alone."""
    step = model.bias.step
    count = max(min(n_samples // step, len(model.bias.grid)), 2 * n_terms)
    true = model.acf(step * np.arange(count))
    overlap = lagged_sums(polynomial_basis(count, n_terms))
    return np.asarray(step * (2 * overlap.dot(true) - true[0]) + max(model.noise, 0.0))


def _restored_power(acf, n_samples, n_terms):
    # type: (Array, int, int) -> Array
    """What `_expected_power` gives, from a corrected ACF that is taken to be 0 beyond its end."""
    overlap = lagged_sums(polynomial_basis(n_samples, n_terms))[:, : len(acf)]
    return np.asarray(2 * overlap.dot(acf[:n_samples]) - acf[0])


def _chance_of_terms(terms, expected, roughness, scan, leeway):
    # type: (Array, Array, tuple[float, float], LevelledScan, float) -> float
    """The probability that some polynomial `terms` [row, term] exceed their `expected` power so.

    `roughness` is the variance with the noise, and T.
    """
    n, independent = scan.n_samples, min(scan.off_peak, _SAMPLE_ROWS)
    # What is expected ignores the extra bias from gaps, and so is too little.
    expected = expected / scan.valid_share**2
    power, common = np.mean(terms**2, axis=0), np.mean(terms, axis=0) ** 2
    if not (power - expected).max() > _NEGLIGIBLE * n * roughness[0]:
        return 1.0
    model_freedom = independent * max(2.0, n / (8 * max(roughness[1], 1.0)))
    largest = fdtrc(independent, model_freedom, (power / expected).max() / leeway)
    shared = fdtrc(1, model_freedom, (common / expected).max() * independent / _SLOW_TERMS)
    return min(terms.shape[1] * float(min(largest, shared)), 1.0)


def _is_plainly_roughness(terms, observed, scan, leeway):
    # type: (Array, Observed, LevelledScan, float) -> bool
    """Whether the inversion explains some terms so well that the slower fit need not be asked."""
    try:
        inverted = invert(observed, ONE_OVER_E)
    except AcfError:
        return False
    acf, n, n_terms = inverted.corrected[: inverted.count], scan.n_samples, observed.n_terms
    if n > BLOCK_POINTS or n_terms * inverted.length / n > _MOST_BIAS / 2:
        return False
    expected = _restored_power(acf, n, n_terms)[scan.degree + 1 :]
    roughness = inverted.variance, inverted.length
    return (
        expected.min() > 0 and _chance_of_terms(terms, expected, roughness, scan, leeway) > _PLAIN
    )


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
        observed = observe(acf, layout, None, len(index), independent)
        terms = sums.coefficients[:, first:] / np.sqrt(acf[0])
        if _is_plainly_roughness(terms, observed, scan, leeway):
            chances.append(1.0)
            continue
        fit = rough_fit(observed)
        if n_terms * fit.length / n > _MOST_BIAS:
            break
        expected = _ALLOWANCE * _expected_power(fit, n, n_terms)[first:]
        roughness = fit.variance + fit.noise, fit.length
        chances.append(_chance_of_terms(terms, expected, roughness, scan, leeway))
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


def _unexplained_share(scan, acf):
    # type: (LevelledScan, Array) -> float
    """The power of the rows' own curvatures beyond what the corrected `acf` puts back.

    It is a share of the power that levelling has left, which is also the unit of the ACF.
    """
    curvatures, n = scan.sums.coefficients[:, _TILT_DEGREE + 1 :], scan.n_samples
    found = np.square(curvatures - curvatures.mean(axis=0)).sum() / scan.products[0]
    # Rows with many gaps have polynomials of their own, so nothing is counted as put back there.
    if scan.valid_share < _NEARLY_WHOLE:
        return float(found)
    restored = _restored_power(acf, n, scan.degree + 1)[_TILT_DEGREE + 1 :].sum() / n
    return float(found - max(restored, 0.0))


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
        inverted = invert(levelled, ONE_OVER_E)
        acf = inverted.corrected[: inverted.count]
        if max(_unexplained_share(scan, acf) for scan in levelled.scans) < _NEGLIGIBLE_SHARE:
            return 1.0
        sigma = float(np.sqrt(levelled.scale * inverted.variance))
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
