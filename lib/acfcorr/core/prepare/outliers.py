"""Find dust, pits, spikes and scars: rare patches far from the surface, or from the next rows.

All is decided on a lattice of points from every row. The image is then graded in one pass, and
never held levelled. The search knows nothing of the levelling degree, so one serves them all.
"""

from __future__ import division

import numpy as np
from scipy.special import ndtri

from ..levelling import Leveller, levelled_blocks, levelled_sample, polynomial_basis
from ..numerics.decay import decay_lag
from ..numerics.record import REQUIRED, Record
from ..numerics.sampling import spread
from ..options import MAX_DEGREE, ONE_OVER_E
from ..rows import BLOCK_POINTS
from .features import areas_at_half_height, peak_heights

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array
    from ..measure.stage import Observed
    from ..scan import LevelledScan, Scan

# A patch starts FAR standard deviations out, which one Gaussian point in two million reaches, and
# takes in its surroundings down to half that. The `artefacts` benchmark shows any bias left.
FAR = 5.0
# Far points on more of the area than this are what the surface is made of.
_COMMON = 0.05
# A feature is an outlier among the others if it is FAR times as tall as this percentile of them.
_TALL_FEATURES = 90
# Each tail is measured between two quantiles, so that a long one moves its own limit out and the
# skewed shapes of `outside` lose nothing. The second pair lies among common features.
_TAIL, _BEYOND_FEATURES = np.array([0.7, 0.9]), np.array([0.9, 0.99])
# Neighbouring rows of a smooth surface differ by next to nothing. A scar must still stand out by
# FAR times this share of sigma, or the ridges of the pyramids in `outside` would count.
_LEAST_ROW_SCATTER = 0.3
# The first and the last row have neighbours on one side only. On a plain slope they differ from
# them 1.5 times as much as those do from each other, and this leaves as much again for a bend.
_ONE_SIDED = 3.0
_FEWEST_COLUMNS, _POINTS_FOR_WIDTH, _ROUNDS = 64, 8000, 5
# A share of the variance that no interval resolves, how much more than the lower quartile a row
# must differ from its neighbours, and a skewness. Lower ones send clean images on a search.
_NEGLIGIBLE, _UNUSUAL, _SKEWED = 0.01, 3.0, 0.7
# The change in sigma or T that is worth a warning. The intervals take in a smaller one.
_NOTABLE_CHANGE = 0.1


class Patches(Record):
    """What stands out from the ground, among the points that are not masked already.

    outliers       A mask of the rare patches, or None.
    with_features  A mask of those and of the common features, or None if there are no features.
    feature_share  The share of the valid points that the features cover, at half of their height.
    """

    outliers = with_features = None  # type: Array | None
    feature_share = 0.0


class _Survey(Record):
    """The background of each row as `terms` of some `functions`, and the core width `unit` of what
    is left. In that unit: the `limits` of the heights, and the `step_limits` of how much a row
    differs from its neighbours beyond a line of its `shifts`, if it has neighbours."""

    terms = functions = REQUIRED  # type: Array
    unit = REQUIRED  # type: float
    limits = REQUIRED  # type: list[Array]
    shifts = step_limits = None  # type: Array | None


def _is_valid(scan, rows, columns):
    # type: (Scan, slice, slice | Array) -> Array
    """Where a part of a scan is neither masked nor missing."""
    known = np.isfinite(scan.heights[rows, columns])
    for mask in scan.masks:
        known &= mask[rows, columns] == 0
    return known


def _row_medians(values):
    # type: (Array) -> Array
    """That of each row, without its NaN."""
    ordered, index = np.sort(values, axis=1), np.arange(len(values))
    counts = values.shape[1] - np.isnan(values).sum(axis=1)
    return np.nan_to_num(ordered[index, (counts - 1) // 2] + ordered[index, counts // 2]) / 2


def _sorted_without_nan(values):
    # type: (Array) -> Array
    return np.sort(values[~np.isnan(values)])


def _core_width(values):
    # type: (Array) -> float
    """The standard deviation of the values around 0, if those beyond three of it are left out."""
    sizes = _sorted_without_nan(
        np.abs(values[:, spread(values.shape[1], _POINTS_FOR_WIDTH // len(values) + 4)])
    )
    count, width = len(sizes), 0.0
    for _ in range(_ROUNDS if count else 0):
        width = float(sizes[count // 2]) / ndtri(0.75)
        count = int(np.searchsorted(sizes, np.float32(3 * width)))
    return width


def _robust_lines(values, x, least_width):
    # type: (Array, Array, float) -> Array
    """[row, (offset, slope)]: lines that far points do not pull, by Tukey's biweight."""
    powers = np.array([x**0, x, x**2], dtype=np.float32)
    lines = np.column_stack([_row_medians(values), np.zeros(len(values), dtype=np.float32)])
    for _ in range(_ROUNDS):
        residuals = values - lines.dot(powers[:2])
        reach = 0.8 * FAR * max(_core_width(residuals), least_width, 1e-6)
        weights = np.square(np.fmax(1 - np.square(residuals / np.float32(reach)), 0))
        residuals[weights == 0] = 0
        (a, b, c), (p, q) = powers.dot(weights.T), powers[:2].dot((weights * residuals).T)
        # The added constant holds the line of a row that has next to no valid points.
        a, c = a + 0.1, c + 0.1
        lines += np.column_stack([c * p - b * q, a * q - b * p]) / (a * c - b * b)[:, np.newaxis]
    return lines


def _tail_limits(ordered, quantiles, least_width):
    # type: (Array, Array, float) -> Array
    """[(half, far), (low, high)]: the values at FAR/2 and FAR standard deviations of each tail."""
    places = np.rint((len(ordered) - 1) * quantiles).astype(int)
    gaussian = ndtri(quantiles)
    inner, outer = np.array([-ordered[len(ordered) - 1 - places], ordered[places]]).T
    widths = (outer - inner) / (gaussian[1] - gaussian[0])
    # A short tail, as of a flat floor, is no reason to call ordinary heights outliers.
    widths = np.maximum(widths, max(least_width, outer.sum() / 2 / gaussian[1]))
    return np.asarray(
        (outer + np.outer([FAR / 2 - gaussian[1], FAR - gaussian[1]], widths)) * [-1, 1]
    )


def _height_limits(levelled):
    # type: (Array) -> list[Array]
    """Those of the rare patches, and of any common features. The core of the heights is 1 wide."""
    ordered = _sorted_without_nan(levelled)
    limits = of_features = np.outer([FAR / 2, FAR], [-1, 1])
    if np.mean(np.abs(ordered) > FAR) > _COMMON:
        return [_tail_limits(ordered, _BEYOND_FEATURES, 1.0), of_features]
    # The patches themselves would widen the tails.
    for _ in range(2):
        first, last = np.searchsorted(ordered, limits[1].astype(np.float32))
        limits = _tail_limits(ordered[first:last], _TAIL, 0.0)
    return [limits]


def _middle_neighbours(padded):
    # type: (Array) -> tuple[Array, Array]
    """For all but two rows at each end: the middle two of the four heights above and below."""
    low, high = np.fmin(padded[:-1], padded[1:]), np.fmax(padded[:-1], padded[1:])
    return np.fmax(low[:-3], low[3:]), np.fmin(high[:-3], high[3:])


def _grades(values, limits):
    # type: (Array, Array) -> Array
    """1 beyond the first limits, and 2 beyond the second."""
    half, far = ((values < low) | (values > high) for low, high in limits.astype(np.float32))
    return np.asarray(half.view(np.uint8) + far.view(np.uint8))


def _label_groups(grades, across_rows):
    # type: (Array, bool) -> tuple[Array, Array]
    """A label for each group of graded points that touch, all `around` or along the rows. Then, for
    each label, whether its group has a point of grade 2."""
    # Slow to load, and a clean scan never needs it.
    from scipy import ndimage

    labels, count = ndimage.label(grades, [[across_rows] * 3, [True] * 3, [across_rows] * 3])
    is_far = np.zeros(count + 1, dtype=bool)
    is_far[labels[grades == 2]] = True
    return labels, is_far


def _mask_of(labels, chosen, across_rows):
    # type: (Array, Array, bool) -> Array
    """The points of the `chosen` labels, and one more: all `around`, or along the rows."""
    found, size = np.empty(labels.shape, dtype=bool), BLOCK_POINTS // labels.shape[1] + 1
    for start in range(0, len(found), size):
        chosen.take(labels[start : start + size], out=found[start : start + size], mode="clip")
    for lines in (found, found.T)[: 1 + across_rows]:
        lines[:, 1:] |= lines[:, :-1]
        lines[:, :-1] |= lines[:, 1:]
    return found


def _patches(grades, across_rows):
    # type: (Array, bool) -> Array
    """The graded points that join one of grade 2, and one more: all `around`, or along the rows."""
    if not (grades == 2).any():
        return np.zeros(grades.shape, dtype=bool)
    labels, is_far = _label_groups(grades, across_rows)
    return _mask_of(labels, is_far, across_rows)


def _backgrounds(scan, columns, x):
    # type: (Scan, Array, Array) -> tuple[Array, Array, Array]
    """Each row's offset, the bow that all rows share, and what they leave at some columns."""
    n_terms = min(MAX_DEGREE + 1, max(len(x) // 16, 2))
    known = _is_valid(scan, slice(None), columns)
    values = np.where(known, scan.heights[:, columns], np.nan).astype(float)
    full = known.sum(axis=1) * 2 >= known.sum(axis=1).max()
    offsets, basis = _row_medians(values), polynomial_basis(len(columns), n_terms)
    values -= offsets[:, np.newaxis]
    weights = None if known.all() else 1.0 * known[full]
    terms = Leveller(len(columns), n_terms).fit(np.nan_to_num(values[full]), weights)[1]
    bow = np.polyfit(x[columns], np.median(terms, axis=0).dot(basis), n_terms - 1)
    return offsets, np.polyval(bow, x), values - np.polyval(bow, x[columns])


def _survey(scan):
    # type: (Scan) -> _Survey | None
    """None if most of the scan has no roughness to stand out from."""
    n_rows, n = scan.heights.shape
    x, columns = np.linspace(-1, 1, n), spread(n, max(_FEWEST_COLUMNS, BLOCK_POINTS // n_rows))
    offsets, bow, lattice = _backgrounds(scan, columns, x)
    size = np.abs(np.nan_to_num(lattice)).mean()
    if not 0 < size < np.inf:
        return None
    lattice, line = (lattice / size).astype(np.float32), np.array([x**0, x], dtype=np.float32)
    lines = _robust_lines(lattice, x[columns], 0.0)
    lattice -= lines.dot(line[:, columns])
    width = _core_width(lattice)
    if width < 1e-5:
        return None
    lattice /= width
    survey = _Survey(
        terms=np.column_stack([lines * size + np.outer(offsets, [1, 0]), np.ones(n_rows)]),
        functions=np.array([x**0, x, bow]),
        unit=size * width,
        limits=_height_limits(lattice),
    )
    steps = lattice - sum(_middle_neighbours(np.pad(lattice, ((2, 2), (0, 0)), "reflect"))) / 2
    if n_rows < 5 or np.isnan(steps).all():
        return survey
    # A low scar has shifted and tilted the rest of its row.
    shifts = _robust_lines(steps, x[columns], _LEAST_ROW_SCATTER)
    steps = _sorted_without_nan(steps - shifts.dot(line[:, columns]))
    tail = _TAIL if len(survey.limits) == 1 else _BEYOND_FEATURES
    return survey.replace(shifts=shifts, step_limits=_tail_limits(steps, tail, _LEAST_ROW_SCATTER))


def _levelled(scan, survey, start, stop):
    # type: (Scan, _Survey, int, int) -> Array
    """Some rows in the survey's unit, mirrored beyond the ends of the image. Gaps are NaN."""
    rows = slice(max(start, 0), stop)
    left = survey.terms[rows].dot(survey.functions)
    np.subtract(scan.heights[rows], left, out=left)
    block = np.multiply(left, 1 / survey.unit, np.empty(left.shape, np.float32), casting="unsafe")
    if scan.masks or not scan.complete:
        block[~_is_valid(scan, rows, slice(None))] = np.nan
    ends = rows.start - start, stop - rows.start - len(block)
    return np.pad(block, (ends, (0, 0)), "reflect") if any(ends) else block


def _scars_and_spikes(padded, part, survey):
    # type: (Array, slice, _Survey) -> Array
    """Where a `part` of the rows, with two more at each end, stands out: scars and spikes."""
    assert survey.shifts is not None and survey.step_limits is not None
    (first, second), line = _middle_neighbours(padded), survey.functions[:2].astype("f")
    steps = padded[2:-2] - (first + second) / 2 - survey.shifts[part].dot(line)
    marks, thin = _grades(steps, survey.step_limits), np.zeros(steps.shape, dtype=bool)
    rows = np.flatnonzero(marks.max(axis=1) == 2)
    # At the edge of a terrace or a pore, the two sides differ by as much.
    sides = np.abs(first[rows] - second[rows])
    sides[(part.start + rows) % (len(survey.shifts) - 1) == 0] *= _ONE_SIDED
    edge = np.abs(steps[rows]) <= sides
    thin[rows] = _patches(np.minimum(marks[rows], 2 - edge.view(np.uint8)), False)
    return thin


def _features(grades, heights, thin, n_valid):
    # type: (Array, Array, Array, int) -> tuple[Array, Array, float]
    """Masks of the few features that dwarf the others and of all features, and the share of the
    area that the others cover.

    `heights` are those of the graded points, up or down. Spikes and scars are marked in `thin`.
    """
    labels, is_far = _label_groups(grades, True)
    graded = grades > 0
    of_points, heights = labels[graded], np.where(thin[graded], 0, heights)
    peaks = peak_heights(of_points, heights) * is_far
    shares = areas_at_half_height(of_points, heights, peaks) * is_far / n_valid
    is_giant = peaks > FAR * np.percentile(peaks[is_far], _TALL_FEATURES)
    is_giant &= shares[is_giant].sum() < _COMMON
    return _mask_of(labels, is_giant, True), _mask_of(labels, is_far, True), shares[~is_giant].sum()


def _search(scan):
    # type: (Scan) -> Patches
    survey, (n_rows, n) = _survey(scan), scan.heights.shape
    if survey is None:
        return Patches()
    grades, found = np.zeros((len(survey.limits), n_rows, n), np.uint8), np.zeros((n_rows, n), bool)
    size = max(32, BLOCK_POINTS // n)
    blocks = [slice(start, min(start + size, n_rows)) for start in range(0, n_rows, size)]
    has_features, heights, n_valid = len(grades) > 1, [], 0
    for rows in blocks:
        if survey.shifts is None:
            block = _levelled(scan, survey, rows.start, rows.stop)
        else:
            padded = _levelled(scan, survey, rows.start - 2, rows.stop + 2)
            block, found[rows] = padded[2:-2], _scars_and_spikes(padded, rows, survey)
        for graded, limits in zip(grades, survey.limits):
            # A spike on a hill is no reason to take the hill.
            graded[rows] = np.minimum(_grades(block, limits), 2 - found[rows].view(np.uint8))
        if has_features:
            heights.append(np.abs(block[grades[1, rows] > 0]))
            n_valid += block.size - int(np.count_nonzero(np.isnan(block)))

    def among_valid_points(mask):
        # type: (Array) -> Array | None
        for rows in blocks if scan.masks or not scan.complete else []:
            mask[rows] &= _is_valid(scan, rows, slice(None))
        return mask if mask.any() else None

    if not has_features or not (grades[1] == 2).any():
        return Patches(outliers=among_valid_points(found | _patches(grades[0], True)))
    giants, features, share = _features(grades[1], np.concatenate(heights), found, n_valid)
    found |= _patches(grades[0], True)
    return Patches(
        outliers=among_valid_points(found | giants),
        with_features=among_valid_points(found | features),
        feature_share=float(share),
    )


def patches_of(scan):
    # type: (Scan) -> Patches
    """The outliers and features of a scan, which is searched only once."""
    if "patches" not in scan.kept:
        with np.errstate(all="ignore"):
            scan.kept["patches"] = _search(scan)
    return scan.kept["patches"]


def masked(scan, mask):
    # type: (Scan, Array | None) -> Scan
    """A scan without some of its patches."""
    if mask is not None and id(mask) not in scan.kept:
        # The masked scan holds the mask, so its id stays its own.
        scan.kept[id(mask)] = scan.with_heights(scan.heights, scan.masks + [mask])
    return scan.kept.get(id(mask), scan)


def thinned(scan, rows):
    # type: (Scan, Array) -> Scan
    """Some rows of a scan and of its retrace, with any patches that were found in the whole."""
    part = scan.with_heights(scan.heights[rows], [mask[rows] for mask in scan.masks])
    if "patches" in scan.kept:
        found = scan.kept["patches"]
        masks = {name: getattr(found, name) for name in ("outliers", "with_features")}
        part.kept["patches"] = found.replace(
            **{name: mask[rows] for name, mask in masks.items() if mask is not None}
        )
    if scan.retrace:
        part.retrace = thinned(scan.retrace, rows)
    return part


def outlier_mask(scan):
    # type: (Scan) -> Array
    """True at the rare patches, laid out as the caller's heights are."""
    found = patches_of(scan).outliers
    if found is None:
        return np.zeros(scan.shape, dtype=bool)
    return found.T if scan.is_turned else found.reshape(scan.shape)


def differ_notably(with_outliers, without):
    # type: (Sequence[float], Sequence[float]) -> bool
    """Whether outliers change any of some values enough for a warning."""
    return bool(np.abs(np.divide(with_outliers, without) - 1).max() > _NOTABLE_CHANGE)


def raw_values(observed):
    # type: (Observed) -> tuple[float, float]
    """sigma, and T in pixels."""
    return observed.scale**0.5, decay_lag(observed.raw, ONE_OVER_E) or len(observed.raw)


def worth_a_search(scan):
    # type: (LevelledScan) -> bool
    """Whether outliers may hold enough of the variance to matter, as the first pass tells.

    Only rows with a far point are read again, so a clean image costs next to nothing.
    """
    rows, sums, sample = scan.rows, scan.sums, levelled_sample(scan.rows, scan.degree)
    sample = sample[~np.isnan(sample)] / np.sqrt(scan.variance)
    # Not by a dot product, for which OpenBLAS would wake its threads and leave them spinning.
    if abs(np.mean(np.square(sample) * sample)) > _SKEWED:
        return True
    limit, far_squares = FAR * np.median(np.abs(sample)) / ndtri(0.75) * np.sqrt(scan.variance), 0.0
    for block in levelled_blocks(rows, rows.usable[sums.peaks > limit], scan.degree):
        # Gaussian heights hold a thousandth of their variance there.
        far_squares += np.square(block[np.abs(block) > 0.8 * limit]).sum()
        if far_squares > _NEGLIGIBLE * scan.products[0]:
            return True
    if len(sums.spectra) < 5:
        return False
    # A scar makes its row differ from both neighbours far more than other rows do.
    parts = sums.spectra.view(float)
    steps = np.diff(parts, 2, axis=0)
    unlike = np.einsum("ij,ij->i", steps, steps) / 4
    excess = np.maximum(unlike - _UNUSUAL * np.percentile(unlike, 25), 0.0)
    return bool(excess.sum() > _NEGLIGIBLE * np.einsum("ij,ij->", parts, parts))
