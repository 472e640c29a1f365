"""The part of the roughness that trace and retrace share, from their cross-covariance."""

from __future__ import division

import numpy as np

from ..acf import observe_scans, pooled
from ..checks.sampling import MORE_DATA, imprecise, open_ended
from ..checks.stage import judge_acf
from ..correct.stage import correct
from ..errors import AcfError
from ..levelling import levelled_blocks
from ..numerics.sampling import split
from ..result import Repeatable
from ..scan import LevelledScan, level
from ..sums import row_sums
from ..warning import KINDS, RoughnessWarning, trusted_of
from .alignment import with_tones_restored
from .pair import pair_of

MYPY = False
if MYPY:
    from ..options import Options
    from ..prepare.stage import Prepared
    from ..result import Roughness
    from ..scan import Scan
    from ..warning import Warnings
    from .pair import Pair

# The part that does not repeat is worth a warning if sigma is lower by this share without it.
_NOTABLE_CHANGE = 0.1
# If more of the variance repeats, the two values of sigma differ only by chance.
_NEARLY_ALL = 0.95
# A smaller share of the variance can repeat by chance, and gets no sigma or T.
_NEARLY_NONE = 0.2


def _cross_sums(pair, degree, cutoff):
    # type: (Pair, int, float | None) -> tuple[LevelledScan, float, float]
    """The lagged products of trace times retrace, and two sums that give the repeating share.

    Returns the products as a LevelledScan, the sum of trace times retrace at lag 0, and the trace's
    own sum of squares. The last two leave out the bow: it was copied into the retrace, so it is no
    evidence that anything repeats.
    """
    n_lags = max(pair.mean.heights.shape[1] // 2, int(cutoff or 0) + 2)
    mean = level(pair.mean, degree, cutoff, n_lags)
    rows, sums = mean.rows.replace(heights=pair.difference.heights), mean.sums
    strips = split(rows.usable, pair.mean.strips)
    own = row_sums(rows, strips, degree, len(mean.pairs)).products
    pairs = sums.pairs[:, :n_lags]
    products = with_tones_restored((sums.products - own)[:, :n_lags], pairs, pair.tones)
    sums = sums.replace(products=products, pairs=pairs)
    crossed = LevelledScan(
        mean.rows, degree, sums, mean.independent_rows, mean.off_peak, mean.lasting
    )

    def squares_without_bow(scan):
        # type: (Scan) -> float
        blocks = levelled_blocks(rows.replace(heights=scan.heights - pair.bow), rows.usable, degree)
        return sum(float(np.nansum(block**2)) for block in blocks)

    of_bow = mean.products[0] - squares_without_bow(pair.mean)
    return crossed, float(crossed.products[0] - of_bow), squares_without_bow(pair.trace)


def unrepeatable(share, sigma, repeating):
    # type: (float, float, float | None) -> Warnings
    """A warning if only a `share` of the variance repeats, and that lowers `sigma` notably.

    `repeating` is the sigma of the part that repeats, or None if it has none.
    """
    if share >= _NEARLY_ALL or (repeating or 0.0) >= (1 - _NOTABLE_CHANGE) * sigma:
        return []
    text = "Only %.0f %% of the variance repeats between trace and retrace. " % (100 * share)
    if share < _NEARLY_NONE or not repeating:
        text += (
            "The scan shows the instrument and not the surface, unless the channels do not match."
        )
        return [RoughnessWarning("unrepeatable", text)]
    text += "The rest is vibration, hum or feedback, and without it sigma is {height}."
    return [RoughnessWarning("unrepeatable", text, height=repeating)]


def _repeatable(scans, prepared, degree, cutoff, dx, options):
    # type: (list[Scan], Prepared, int, float | None, float, Options) -> Repeatable
    """The share that repeats in the scans with a retrace, with its sigma and T if it has any."""
    pairs = [pair_of(scan, options.outliers == "exclude") for scan in scans if scan.retrace]
    crossed, products, squares = zip(*[_cross_sums(pair, degree, cutoff) for pair in pairs])
    found = Repeatable(
        share=float(np.clip(sum(products) / sum(squares), 0, 1)),
        shift=dx * max(pair.alignment.shift for pair in pairs),
        mirrored=any(pair.alignment.mirrored for pair in pairs),
    )
    if found.share < _NEARLY_NONE:
        return found
    across = [levelled for levelled, scan in zip(prepared.across, scans) if scan.retrace]
    try:
        correction = correct(pooled(crossed, cutoff), across, options)
    except AcfError:
        return found
    # What does not repeat drops out only on average, so the products scatter as if of fewer rows.
    rows = found.share**2 * sum(each.off_peak * each.valid_share**2 for each in crossed)
    intervals, warnings = judge_acf(correction, rows, dx, options)
    warnings += open_ended(all(getattr(intervals, name) for name in trusted_of(warnings)))
    sigma, length = correction.values(dx)
    return found.replace(
        sigma=sigma,
        T=length,
        sigma_interval=intervals.sigma,
        T_interval=intervals.T,
        raw_sigma=correction.raw_sigma,
        raw_T=dx * correction.raw_length,
        warnings=tuple(warnings),
    )


def repeating_part(result, scans, prepared, cutoff, options):
    # type: (Roughness, list[Scan], Prepared, float | None, Options) -> tuple[Repeatable, Warnings]
    """The roughness that repeats in the scans with a retrace, and any warning for the `result`."""
    degree = max([result.degree] + [s.retrace.history.along for s in scans if s.retrace])
    try:
        found = _repeatable(scans, prepared, degree, cutoff, result.dx, options)
    except AcfError as error:
        raise AcfError("with the retrace, %s" % error)
    sigma = result.sigma
    if not all(scan.retrace for scan in scans):
        paired = [view for view, scan in zip(prepared.counted, scans) if scan.retrace]
        sigma = correct(observe_scans(paired, degree, cutoff), [], options).values(1)[0]
    new = unrepeatable(found.share, sigma, found.sigma or sigma * found.share**0.5)
    kept = [w for w in result.warnings if not (new and KINDS[w.code].is_of_acf)]
    warnings = kept + list(found.warnings)
    warnings += imprecise(found.sigma_interval, found.T_interval, warnings, MORE_DATA)
    return found.replace(warnings=tuple(warnings)), new
