"""One scan, filtered and summed: as it is reported, without outliers, and without features."""

from __future__ import division

import copy

import numpy as np

from ..acf import errors_of_mean, observe_scans
from ..checks.intervals import ENOUGH_FREEDOM
from ..correct.noise import white_noise
from ..errors import AcfError
from ..fitting import rough_fit
from ..numerics.decay import rough_length
from ..numerics.fourier import lagged_sums
from ..numerics.record import REQUIRED, Record
from ..numerics.sampling import split, spread
from ..prepare.outliers import thinned, worth_a_search
from ..prepare.stage import prepare_scan, with_patches
from ..rows import BLOCK_POINTS, usable_rows
from ..scan import Scan, level
from .filtering import filtered, transmission
from .limits import check_band
from .losses import lost_across, lost_to_gaps, reaches_into_band

MYPY = False
if MYPY:
    from ..acf import Observed
    from ..hints import Array
    from ..options import Options
    from ..prepare.stage import PreparedScan
    from ..rows import Rows
    from ..scan import LevelledScan, Scan
    from .limits import Line

    # The longest and the shortest wavelength.
    Limits = tuple[float, float | None]

# The noise, and the model for the gaps, come from this many rows, or from a block of short ones.
_SAMPLE_ROWS = 32
# A line is cut into at most _STRETCHES, of _STRETCH_IN_T or longer, which are then independent. Set
# by the coverage for one profile in `band`.
_STRETCHES, _STRETCH_IN_T = 10, 4
# An estimate of fewer independent rows than this understates how alike the rows are. A higher
# estimate does so by up to half.
_SURE_ROWS = 8
# What is put back for gaps or for earlier levelling is less certain than the rest. Set by the
# coverage in `band`.
_ERROR_PER_LOSS = 3.0
# A polynomial of a higher degree takes several per cent from any band of a smooth surface.
_HIGHEST_DEGREE = 3
# No more than this share of a variance is taken for noise, so that something is left to measure.
_MOST_NOISE = 0.9


class Part(Record):
    """One scan, filtered to a band: its part in a pooled result.

    source          The scan before filtering, whose pixel size is `step`.
    observed        The ACF of the filtered scan, in units of `variance`.
    weight          The scan's weight in a pool: the total length of its lines.
    noise           The variance of the white noise that is left after filtering.
    difference      The mean squared difference of neighbouring points, in units of `variance`.
    errors          Samples of the error of `difference`, from strips of rows.
    along_errors    The same from stretches along the rows, if the strips give too few; or None.
    by_row          The mean squared difference of neighbours in each row, in an arbitrary unit.
    across          The degree to which the lines across the analysed ones were levelled, or None.
                    What that levelling removed is added back.
    across_trusted  Whether that correction is reliable.
    """

    source = REQUIRED  # type: Scan
    observed = REQUIRED  # type: Observed
    errors = by_row = REQUIRED  # type: Array
    along_errors = None  # type: Array | None
    step = variance = weight = noise = difference = 0.0
    across = None  # type: int | None
    across_trusted = True


def rows_of(scan, degree):
    # type: (Scan, int) -> Rows
    """The rows of a scan that have enough valid points to be levelled to a degree."""
    if scan.complete and not scan.kept:
        scan.complete = bool(np.isfinite(scan.heights.sum()))
    return usable_rows(scan.heights, scan.masks, degree, scan.complete)


def line_of(scan, step):
    # type: (Scan, float) -> Line
    """The length of a scan's lines without any masked margin, and their step."""
    if "length" not in scan.kept:
        scan.kept["length"] = rows_of(scan, 0).n_samples
    return scan.kept["length"] * step, step


def _for_slopes(scan, by_row):
    # type: (LevelledScan, Array) -> LevelledScan
    """A copy of a levelled scan whose `independent_rows` applies to slopes instead of heights.

    Slopes are alike over fewer rows than heights, as their mean squares `by_row` show.
    """
    sums, other = lagged_sums(by_row - by_row.mean()), copy.copy(scan)
    alike = 2 * sums[: int(np.argmax(sums <= 0))].sum() / (sums[0] or 1.0) - 1
    independent = len(by_row) / max(alike, 1.0)
    if independent > _SURE_ROWS:
        other.independent_rows = max(scan.independent_rows, independent / 2)
    return other


def _errors_along(heights, length):
    # type: (Array, float) -> Array
    """Samples of the error of the mean squared difference of neighbours, from stretches of rows.

    The theory would need the spectrum far down its tail, which the ACF of a profile does not give.
    `length` is T in pixels.
    """
    squares = np.square(np.diff(heights[spread(len(heights), _SAMPLE_ROWS)]), dtype=float)
    sums, counts = np.nansum(squares, axis=0), np.count_nonzero(~np.isnan(squares), axis=0)
    columns = np.flatnonzero(counts)
    stretches = split(columns, int(np.clip(len(columns) / (_STRETCH_IN_T * length), 3, _STRETCHES)))
    excess = np.array([(sums - counts * sums.sum() / counts.sum())[s].sum() for s in stretches])
    return np.asarray(excess / counts.sum() * len(excess) / np.sqrt(max(len(excess) - 1, 1)))


def sample_of(scan, rows):
    # type: (Scan, Rows) -> Scan
    """Some of a scan's usable `rows`, which are enough to show its noise and its background."""
    index = rows.sample(_SAMPLE_ROWS, BLOCK_POINTS)
    key = "band sample", len(rows.usable)
    if key not in scan.kept:
        scan.kept[key] = thinned(scan, index)
        scan.kept[key].strips = 1
    return scan.kept[key]


def _part(scan, step, longest, shortest, degree, across):
    # type: (Scan, float, float, float | None, int, int | None) -> Part
    """Filter a scan and measure its ACF. The cut-offs `longest` and `shortest` are in pixels."""
    rows = rows_of(scan, degree)
    whole = observe_scans([sample_of(scan, rows)], degree, None)
    noise = whole.scale * white_noise(whole.raw, whole.n_rows * whole.n_samples)
    long, short = (transmission(cut, 2 * rows.n_samples) for cut in (longest, shortest or 1e-3))

    heights, unit, sums = filtered(rows, degree, longest, shortest)
    roughness = Scan(heights, None, "rows")
    roughness.complete = not rows.has_gaps
    observed = observe_scans([roughness], -1, None)
    lost, steeper, trusted = np.zeros(len(observed.acf)), 0.0, True
    if across is not None:
        lost, trusted = lost_across(heights, observed, across)
        steeper = 2 * (lost[0] - lost[1])
    if rows.has_gaps:
        lost = lost + lost_to_gaps(rows, longest, rough_fit(whole), len(observed.acf))
    error_factor = 1 + _ERROR_PER_LOSS * abs(lost[0])
    if lost.any():
        wider = [error_factor * observed.scan_errors[0]]
        observed = observed.with_acf(observed.acf + lost).replace(scan_errors=wider)
    levelled, (squares, counts) = observed.scans[0], sums[1]
    by_row = (squares / counts)[counts > 0]
    errors = errors_of_mean(_for_slopes(levelled, by_row), squares / observed.scale, counts)
    along = None
    if len(errors) < ENOUGH_FREEDOM:
        along = error_factor * _errors_along(heights, rough_length(observed.raw)) / observed.scale
    return Part(
        # A copy, because the scan caches this part and would otherwise refer to itself.
        source=scan.with_heights(scan.heights, scan.masks),
        observed=observed,
        step=step,
        variance=observed.scale * unit**2,
        weight=step * levelled.pairs[0],
        noise=noise * float(np.mean((short * (1 - long)) ** 2)),
        difference=squares.sum() / counts.sum() / observed.scale + steeper,
        by_row=by_row,
        errors=error_factor * errors,
        along_errors=along,
        across=across,
        across_trusted=trusted,
    )


def harmless_degree(line, longest, degree):
    # type: (Line, float, int) -> int
    """A degree, lowered if need be so that its polynomial does not reach into the band."""
    return min(degree, _HIGHEST_DEGREE, max(int(line[0] / longest + 1e-9) - 1, 1))


def part_of(scan, step, limits, degree, across=None):
    # type: (Scan, float, Limits, int, int | None) -> Part
    """The Part of a scan in the band `limits`, which are in the caller's units.

    `across` is the degree of any earlier levelling across the lines. The scan caches its latest
    Part.
    """
    line, (longest, shortest) = line_of(scan, step), limits
    check_band(line, longest)
    key = step, limits, harmless_degree(line, longest, degree), across
    if scan.kept.get("band", [None])[0] != key:
        part = _part(scan, step, longest / step, shortest and shortest / step, key[2], across)
        scan.kept["band"] = key, part
    return scan.kept["band"][1]


class Views(Record):
    """A `prepared` scan in a band.

    counted  The Part that gives the result. Its outliers are masked if they are excluded.
    cleaned  The Part without outliers. It is `counted` itself if that has no outliers.
    ground   The Part without outliers and common features. It is `cleaned` itself if there are no
             features.
    lost_waves  Whether an earlier levelling of the lines removed waves of the band.
    """

    prepared = REQUIRED  # type: PreparedScan
    counted = cleaned = ground = REQUIRED  # type: Part
    lost_waves = False


def views_of(scan, step, limits, degree, options, n_scans):
    # type: (Scan, float, Limits, int, Options, int) -> Views
    """The Views of one of `n_scans` pooled scans. `limits` are in the caller's units."""
    line, exclude = line_of(scan, step), options.outliers == "exclude"
    check_band(line, limits[0])
    degree = harmless_degree(line, limits[0], degree)
    rows = rows_of(scan, degree)
    levelled = level(sample_of(scan, rows), degree, None)
    prepared = prepare_scan(scan, rows, levelled, degree, options, n_scans)
    across = prepared.across[1] if prepared.across else None

    def filtered(view):
        # type: (Scan) -> Part
        return part_of(view, step, limits, degree, across)

    def filtered_or_none(view):
        # type: (Scan | None) -> Part | None
        """The Part of a view, or None if there is no view or nothing is left to measure in it.

        Patches whose masking leaves nothing to measure are the surface itself.
        """
        try:
            return None if view is None else filtered(view)
        except AcfError:
            return None

    # A bow can hide dust from the analysis of the whole, but not from this one.
    if exclude or worth_a_search(filtered(scan).observed.scans[0]):
        prepared = with_patches(prepared, degree, None)
    cleaned = filtered_or_none(prepared.without_outliers) or filtered(scan)
    cutoffs = limits[0] / step, limits[1] and limits[1] / step
    return Views(
        prepared=prepared,
        counted=cleaned if exclude else filtered(scan),
        cleaned=cleaned,
        ground=filtered_or_none(prepared.ground) or cleaned,
        lost_waves=prepared.along > degree
        and reaches_into_band(levelled.rows, prepared.along, *cutoffs),
    )


def without_noise(part, limits):
    # type: (Part, Limits) -> Part
    """A Part less the white noise that has passed its filter."""
    observed, length = part.observed, 4 * len(part.observed.acf)
    long, short = (transmission(cut / part.step if cut else 1e-3, length) for cut in limits)
    of_noise = np.fft.irfft((short * (1 - long)) ** 2, length)[: len(observed.acf)]
    share = min(part.noise / part.variance, _MOST_NOISE)
    return part.replace(observed=observed.with_acf(observed.acf - share * of_noise / of_noise[0]))
