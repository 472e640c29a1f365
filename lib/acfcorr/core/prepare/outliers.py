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

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..acf import Observed
    from ..hints import Array
    from ..scan import LevelledScan, Scan

# A patch starts FAR standard deviations out, which one Gaussian point in two million reaches, and
# takes in its surroundings down to half that. The `artefacts` benchmark shows any bias left.
FAR = 5.0
# If far points cover more of the area than this, they are common features of the surface and not
# outliers.
_COMMON = 0.05
# A feature is an outlier among the others if it is FAR times as tall as this percentile of them.
_TALL_FEATURES = 90
# Each tail of the height distribution is measured between two quantiles, so that a long tail moves
# its own limit outwards and the skewed shapes of `outside` lose nothing. The second pair of
# quantiles is for surfaces with common features, and lies among their heights.
_TAIL, _BEYOND_FEATURES = np.array([0.7, 0.9]), np.array([0.9, 0.99])
# Neighbouring rows of a smooth surface differ by next to nothing. A scar must still stand out by
# FAR times this share of sigma, or the ridges of the pyramids in `outside` would count.
_LEAST_ROW_SCATTER = 0.3
# The first and the last row have neighbours on one side only. On a plain slope, such a row differs
# from its two neighbours 1.5 times as much as they differ from each other. This factor is twice
# that, to allow for a bend.
_ONE_SIDED = 3.0
_FEWEST_COLUMNS, _POINTS_FOR_WIDTH, _ROUNDS = 64, 8000, 5
# In order: a share of the variance that no interval resolves; how many times more than the lower
# quartile a row must differ from its neighbours; and a skewness. With lower values, clean images
# would be searched too.
_NEGLIGIBLE, _UNUSUAL, _SKEWED = 0.01, 3.0, 0.7
# The change in sigma or T that is worth a warning. The intervals are widened for a smaller one.
_NOTABLE_CHANGE = 0.1


class Patches(Record):
    """What stands out from the ground, among the points that are not masked already.

    outliers       A mask of the rare patches, or None.
    with_features  A mask of the rare patches and the common features, or None if there are no
                   features.
    feature_share  The share of the valid points that the features cover, at half of their height.
    """

    outliers = with_features = None  # type: Array | None
    feature_share = 0.0


class _Survey(Record):
    """The background of a scan and the limits for its outliers, found on a lattice of points.

    terms        [row, function]: the background of each row, as coefficients of `functions`.
    functions    [function, column]: a constant, a slope and the bow that all rows share.
    unit         The core width of the heights without that background. The fields below are in this
                 unit.
    limits       The limits of the heights, as `_height_limits` gives them.
    shifts       [row, (offset, slope)]: the straight line by which each row differs from its
                 neighbours. None if the rows have too few neighbours.
    step_limits  The limits of how much a row differs from its neighbours beyond that line, or None.
    """

    terms = functions = REQUIRED  # type: Array
    unit = REQUIRED  # type: float
    limits = REQUIRED  # type: list[Array]
    shifts = step_limits = None  # type: Array | None


def _is_valid(scan, rows, columns):
    # type: (Scan, slice, slice | Array) -> Array
    """True where the points in some `rows` and `columns` are neither masked nor missing."""
    known = np.isfinite(scan.heights[rows, columns])
    for mask in scan.masks:
        known &= mask[rows, columns] == 0
    return known


def _row_medians(values):
    # type: (Array) -> Array
    """The median of each row, ignoring NaN."""
    ordered, index = np.sort(values, axis=1), np.arange(len(values))
    counts = values.shape[1] - np.isnan(values).sum(axis=1)
    return np.nan_to_num(ordered[index, (counts - 1) // 2] + ordered[index, counts // 2]) / 2


def _sorted_without_nan(values):
    # type: (Array) -> Array
    return np.sort(values[~np.isnan(values)])


def _core_width(values):
    # type: (Array) -> float
    """A robust standard deviation of values around 0, ignoring those beyond three times itself."""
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
    """[row, (offset, slope)]: a straight line through each row, fitted with Tukey's biweight.

    Far points do not pull these lines. The scatter around them is taken to be at least
    `least_width`.
    """
    powers = np.array([x**0, x, x**2], dtype=np.float32)
    lines = np.column_stack([_row_medians(values), np.zeros(len(values), dtype=np.float32)])
    for _ in range(_ROUNDS):
        residuals = values - lines.dot(powers[:2])
        reach = 0.8 * FAR * max(_core_width(residuals), least_width, 1e-6)
        weights = np.square(np.fmax(1 - np.square(residuals / np.float32(reach)), 0))
        residuals[weights == 0] = 0
        (a, b, c), (p, q) = powers.dot(weights.T), powers[:2].dot((weights * residuals).T)
        # The added constant keeps the line stable in a row that has almost no valid points.
        a, c = a + 0.1, c + 0.1
        lines += np.column_stack([c * p - b * q, a * q - b * p]) / (a * c - b * b)[:, np.newaxis]
    return lines


def _tail_limits(ordered, quantiles, least_width):
    # type: (Array, Array, float) -> Array
    """[(half, far), (low, high)]: the values at FAR/2 and FAR standard deviations of each tail.

    `ordered` holds sorted values. The standard deviation of each tail is measured between the two
    `quantiles`, and is at least `least_width`.
    """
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
    """The height limits for the rare patches, followed by those for common features if any exist.

    Each has the form that `_tail_limits` returns. The `levelled` heights have a core width of 1.
    """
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
    """Two arrays: the middle two of the four heights in the two rows above and below each point.

    The two rows at each end of `padded` serve only as neighbours, and get no result.
    """
    low, high = np.fmin(padded[:-1], padded[1:]), np.fmax(padded[:-1], padded[1:])
    return np.fmax(low[:-3], low[3:]), np.fmin(high[:-3], high[3:])


def _grades(values, limits):
    # type: (Array, Array) -> Array
    """The grade of each value: 0 within `limits[0]`, 1 beyond them, and 2 beyond `limits[1]`."""
    half, far = ((values < low) | (values > high) for low, high in limits.astype(np.float32))
    return np.asarray(half.view(np.uint8) + far.view(np.uint8))


def _label_groups(grades, across_rows):
    # type: (Array, bool) -> tuple[Array, Array]
    """Label the groups of touching points that have a grade above 0.

    Points touch along the rows, and with `across_rows` in all eight directions. Returns the label
    of each point and, for each label, whether its group has a point of grade 2.
    """
    # Slow to load, and a clean scan never needs it.
    from scipy import ndimage

    labels, count = ndimage.label(grades, [[across_rows] * 3, [True] * 3, [across_rows] * 3])
    is_far = np.zeros(count + 1, dtype=bool)
    is_far[labels[grades == 2]] = True
    return labels, is_far


def _mask_of(labels, chosen, across_rows):
    # type: (Array, Array, bool) -> Array
    """A mask of the groups whose labels are `chosen`, grown by one point.

    It grows along the rows, and with `across_rows` in all directions.
    """
    found, size = np.empty(labels.shape, dtype=bool), BLOCK_POINTS // labels.shape[1] + 1
    for start in range(0, len(found), size):
        chosen.take(labels[start : start + size], out=found[start : start + size], mode="clip")
    for lines in (found, found.T)[: 1 + across_rows]:
        lines[:, 1:] |= lines[:, :-1]
        lines[:, :-1] |= lines[:, 1:]
    return found


def _patches(grades, across_rows):
    # type: (Array, bool) -> Array
    """A mask of the groups of graded points that contain a point of grade 2, grown by one point.

    Groups connect and grow along the rows, and with `across_rows` in all directions.
    """
    if not (grades == 2).any():
        return np.zeros(grades.shape, dtype=bool)
    labels, is_far = _label_groups(grades, across_rows)
    return _mask_of(labels, is_far, across_rows)


def _backgrounds(scan, columns, x):
    # type: (Scan, Array, Array) -> tuple[Array, Array, Array]
    """Each row's offset, the bow that all rows share, and the heights at `columns` without both.

    `x` is the position of every column, from -1 to 1.
    """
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
    """The _Survey of a scan, or None if most of the scan has no roughness to stand out from."""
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
    """The rows from `start` to `stop` without their background, in the survey's unit.

    Rows beyond the ends of the image are mirrored. Gaps are NaN.
    """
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
    """A mask of the points that stand out from the neighbouring rows, in a `part` of the rows.

    `padded` holds those rows, levelled, with two more at each end.
    """
    assert survey.shifts is not None and survey.step_limits is not None
    (first, second), line = _middle_neighbours(padded), survey.functions[:2].astype("f")
    steps = padded[2:-2] - (first + second) / 2 - survey.shifts[part].dot(line)
    marks, thin = _grades(steps, survey.step_limits), np.zeros(steps.shape, dtype=bool)
    rows = np.flatnonzero(marks.max(axis=1) == 2)
    # At the edge of a terrace or a pore, the rows on the two sides differ from each other as much
    # as this row differs from them.
    sides = np.abs(first[rows] - second[rows])
    sides[(part.start + rows) % (len(survey.shifts) - 1) == 0] *= _ONE_SIDED
    edge = np.abs(steps[rows]) <= sides
    thin[rows] = _patches(np.minimum(marks[rows], 2 - edge.view(np.uint8)), False)
    return thin


def _features(grades, heights, thin, n_valid):
    # type: (Array, Array, Array, int) -> tuple[Array, Array, float]
    """Separate the few features that are far taller than the others.

    Returns a mask of those giants, a mask of all features, and the share of the `n_valid` points
    that the other features cover. `heights` are the absolute heights of the graded points. Spikes
    and scars are marked in `thin`.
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
    """Search a whole scan for outliers and common features."""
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
            # A spike on a hill is no reason to mask the whole hill.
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


def _search_again(scan):
    # type: (Scan) -> Patches
    """Repeat the search that has masked a scan's outliers, and keep what is not masked yet."""
    assert scan.searched is not None
    scan.searched.complete = scan.complete
    found, valid = _search(scan.searched), _is_valid(scan, slice(None), slice(None))

    def unmasked(mask):
        # type: (Array | None) -> Array | None
        return mask & valid if mask is not None and (mask & valid).any() else None

    return found.replace(
        outliers=unmasked(found.outliers), with_features=unmasked(found.with_features)
    )


def patches_of(scan):
    # type: (Scan) -> Patches
    """The outliers and features of a scan, which is searched only once."""
    if "patches" not in scan.kept:
        with np.errstate(all="ignore"):
            scan.kept["patches"] = _search_again(scan) if scan.searched else _search(scan)
    return scan.kept["patches"]


def masked(scan, mask):
    # type: (Scan, Array | None) -> Scan
    """The scan with a further `mask`, or the scan itself if that is None. The result is cached."""
    if mask is None:
        return scan
    for own, view in scan.kept.setdefault("masked", []):
        if own is mask:
            view.label = scan.label
            return view
    view = scan.with_heights(scan.heights, scan.masks + [mask])
    scan.kept["masked"].append((mask, view))
    return view


def thinned(scan, rows):
    # type: (Scan, Array) -> Scan
    """A scan of only some `rows`, with the same rows of its retrace and of any known patches."""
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
    """Whether any value differs between two results by enough for a warning about outliers.

    The arguments list the same quantities, such as sigma and T, with and without the outliers.
    """
    return bool(np.abs(np.divide(with_outliers, without) - 1).max() > _NOTABLE_CHANGE)


def raw_values(observed):
    # type: (Observed) -> tuple[float, float]
    """The uncorrected sigma, and the uncorrected T (at 1/e) in pixels."""
    return observed.scale**0.5, decay_lag(observed.raw, ONE_OVER_E) or len(observed.raw)


def worth_a_search(scan):
    # type: (LevelledScan) -> bool
    """Whether a scan may have enough outliers to justify the slow search for them.

    This is judged from the sums of the first pass. Only rows with a far point are read again, so a
    clean image costs almost nothing.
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


def peak_heights(labels, heights):
    # type: (Array, Array) -> Array
    """The highest point of each feature, by its label. Both arrays list the same points."""
    order = np.argsort(labels, kind="mergesort")
    present, starts = np.unique(labels[order], return_index=True)
    peaks = np.zeros(present[-1] + 1)
    peaks[present] = np.maximum.reduceat(heights[order], starts)
    return peaks


def areas_at_half_height(labels, heights, peaks):
    # type: (Array, Array, Array) -> Array
    """The number of points of each feature that lie above half of its peak.

    That is the size that the eye sees. On a smooth ground, its foot can be many times as large.
    """
    return np.bincount(labels[heights > peaks[labels] / 2], minlength=len(peaks))
