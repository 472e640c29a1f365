"""One scan, filtered and summed."""

from __future__ import division

import copy

import numpy as np

from ..correct.noise import white_noise
from ..fitting.weighted import rough_fit
from ..measure.stage import errors_of_mean, measure
from ..numerics.fourier import lagged_sums
from ..numerics.record import REQUIRED, Record
from ..prepare.outliers import thinned
from ..rows import BLOCK_POINTS, usable_rows
from ..scan import Scan
from .filtering import filtered
from .gaps import lost_to_gaps
from .gaussian import transmission
from .limits import check_band

MYPY = False
if MYPY:
    from ..hints import Array
    from ..measure.stage import Observed
    from ..rows import Rows
    from ..scan import LevelledScan
    from .limits import Line

    # The longest and the shortest wavelength.
    Limits = tuple[float, float | None]

# The noise, and the model for the gaps, come from so many rows, or from a block of short ones.
_SAMPLE_ROWS = 32
# Fewer independent rows than this understate how alike they are, and more do so by up to half.
_SURE_ROWS = 8
# What is put back for the gaps is less certain than the rest. Set by the coverage in `band`.
_ERROR_PER_LOSS = 3.0


class Part(Record):
    """The filtered `source` with a `step`. Its ACF is `variance` times what was `observed`.

    weight      Its say in a pool: the total length of its lines.
    noise       The variance of the white noise that is left in it.
    difference  The mean squared difference of neighbours in that unit, and its `errors`.
    by_row      The same for each row, in any unit.
    """

    source = REQUIRED  # type: Scan
    observed = REQUIRED  # type: Observed
    errors = by_row = REQUIRED  # type: Array
    step = variance = weight = noise = difference = 0.0


def rows_of(scan, degree):
    # type: (Scan, int) -> Rows
    """Those that can be levelled to a degree."""
    if scan.complete and not scan.kept:
        scan.complete = bool(np.isfinite(scan.heights.sum()))
    return usable_rows(scan.heights, scan.masks, degree, scan.complete)


def line_of(scan, step):
    # type: (Scan, float) -> Line
    """The length of a scan's lines, less any masked margin, and their step."""
    if "length" not in scan.kept:
        scan.kept["length"] = rows_of(scan, 0).n_samples
    return scan.kept["length"] * step, step


def _for_slopes(scan, by_row):
    # type: (LevelledScan, Array) -> LevelledScan
    """Slopes are alike over fewer rows than heights, as their mean squares `by_row` show."""
    sums, other = lagged_sums(by_row - by_row.mean()), copy.copy(scan)
    alike = 2 * sums[: int(np.argmax(sums <= 0))].sum() / (sums[0] or 1.0) - 1
    independent = len(by_row) / max(alike, 1.0)
    if independent > _SURE_ROWS:
        other.independent_rows = max(scan.independent_rows, independent / 2)
    return other


def _part(scan, step, longest, shortest, degree):
    # type: (Scan, float, float, float | None, int) -> Part
    rows = rows_of(scan, degree)
    sample = thinned(scan, rows.sample(_SAMPLE_ROWS, BLOCK_POINTS))
    sample.strips = 1
    whole = measure([sample], degree, None)
    noise = whole.scale * white_noise(whole.raw, whole.n_rows * whole.n_samples)
    long, short = (transmission(cut, 2 * rows.n_samples) for cut in (longest, shortest or 1e-3))

    heights, unit, sums = filtered(rows, degree, longest, shortest)
    roughness = Scan(heights, None, "rows")
    roughness.complete = not rows.has_gaps
    observed = measure([roughness], -1, None)
    doubt = 1.0
    if rows.has_gaps:
        lost = lost_to_gaps(rows, longest, rough_fit(whole), len(observed.acf))
        doubt += _ERROR_PER_LOSS * abs(lost[0])
        wider = [doubt * observed.scan_errors[0]]
        observed = observed.with_acf(observed.acf + lost).replace(scan_errors=wider)
    levelled, (squares, counts) = observed.scans[0], sums[1]
    by_row = (squares / counts)[counts > 0]
    errors = errors_of_mean(_for_slopes(levelled, by_row), squares / observed.scale, counts)
    return Part(
        # A copy, since the scan keeps this part.
        source=scan.changed(scan.heights, scan.masks),
        observed=observed,
        step=step,
        variance=observed.scale * unit**2,
        weight=step * levelled.pairs[0],
        noise=noise * float(np.mean((short * (1 - long)) ** 2)),
        difference=squares.sum() / counts.sum() / observed.scale,
        by_row=by_row,
        errors=doubt * errors,
    )


def part_of(scan, step, limits, degree):
    # type: (Scan, float, Limits, int) -> Part
    """That of a band in the caller's units. The scan keeps the latest."""
    (length, _), (longest, shortest) = line_of(scan, step), limits
    check_band((length, step), longest)
    # A polynomial of a higher degree would reach into the band, and lower it.
    degree = min(degree, max(int(length / longest + 1e-9) - 1, 1))
    if scan.kept.get("band", [None])[0] != (step, limits, degree):
        part = _part(scan, step, longest / step, shortest and shortest / step, degree)
        scan.kept["band"] = (step, limits, degree), part
    return scan.kept["band"][1]
