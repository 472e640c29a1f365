"""The raw ACF with samples of its error: from scans, or as a user gives it."""

from __future__ import division

import numpy as np

from .errors import AcfError
from .layout import Layout
from .numerics.decay import rough_length, zero_crossing
from .numerics.record import REQUIRED, Record
from .numerics.sampling import split
from .options import whole
from .rows import real_array
from .scan import lags_to_keep, level, numbered
from .sums import mean_products

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import Any

    from .hints import Array
    from .scan import LevelledScan, Scan

# With fewer independent rows than this, only a model can show how precise the ACF is
# (the profiles and the 40 rows of the `conditions` benchmark).
FEW_ROWS = 4
_FEWEST_LAGS = 3
# Independent rows to each sample of the error: fewer would miss some of their correlation,
# which the coverage in `conditions` would show.
_ROWS_PER_ERROR = 2.0
# Set so that intervals on simulated Gaussian and exponential surfaces cover 95 % (`families`).
_LEAKAGE = 0.65


class Observed(Record):
    """A measured ACF, and how precise it is.

    scale             The raw G(0), by which `raw`, `acf` and the errors are divided.
    acf               `raw`, with any adjustments for gaps, earlier levelling or noise.
    crossing          The lag at which `acf` first reaches 0.
    independent_rows  The number of independent rows that would be as precise.
    errors            [sample, lag]: curves that scatter as the sampling error of `acf` does.
    scan_errors       For each of the `scans`, such curves for the error that this scan adds. A bare
                      ACF has no scans.
    pieces_per_row    The mean number of stretches into which gaps cut a row.
    cutoff            The user's longest lag, or None.
    """

    raw = acf = errors = REQUIRED  # type: Array
    layout = REQUIRED  # type: Layout
    cutoff = None  # type: float | None
    scans = ()  # type: Sequence[LevelledScan]
    scan_errors = ()  # type: Sequence[Array]
    scale = crossing = n_samples = independent_rows = pieces_per_row = 1.0
    n_terms = n_rows = 1

    def with_acf(self, acf):
        # type: (Array) -> Observed
        """A copy with another `acf`."""
        return self.replace(acf=acf, crossing=zero_crossing(acf))

    def without_noise(self, variance):
        # type: (float) -> Observed
        """A copy with white noise of this `variance` subtracted, as it appears after levelling."""
        acf = self.acf + variance * self.n_terms / self.n_samples
        acf[0] -= variance
        return self.with_acf(acf)

    def lags_up_to(self, crossings):
        # type: (float) -> int
        """The number of lags up to the user's cut-off, or else to a multiple of the crossing."""
        last = self.cutoff or crossings * self.crossing
        return min(max(int(last + 1e-9) + 1, _FEWEST_LAGS), len(self.acf))


def observe(acf, layout, cutoff, n_rows, independent_rows):
    # type: (Array, Layout, float | None, int, float) -> Observed
    """An Observed for an ACF that comes without samples of its error."""
    raw, errors = acf / acf[0], np.zeros((0, len(acf)))
    return Observed(
        scale=float(acf[0]),
        raw=raw,
        acf=raw,
        layout=layout,
        n_samples=layout.n_samples,
        n_terms=layout.n_terms,
        cutoff=cutoff,
        n_rows=n_rows,
        independent_rows=independent_rows,
        errors=errors,
        scan_errors=[errors],
    ).with_acf(raw)


def _pooled_acf(scans):
    # type: (Sequence[LevelledScan]) -> Array
    """The mean product over all pairs of points in all scans, at the lags that every scan has."""
    n_lags = min(len(scan.pairs) for scan in scans)
    products = np.sum([scan.products[:n_lags] for scan in scans], axis=0)
    pairs = np.sum([scan.pairs[:n_lags] for scan in scans], axis=0)
    return mean_products(products, pairs)


def _strip_errors(scan, products, pairs, total_pairs):
    # type: (LevelledScan, Array, Array, Array) -> Array
    """Samples of the error that one scan adds to the pooled ACF; their mean square is its variance.

    Each strip's deviation from the scan's ACF is projected on the slowest cosines across the scan.
    These are nearly independent, and each has the variance of the sum over all strips, however the
    rows correlate over shorter distances.
    """
    products, pairs = products[:, : len(total_pairs)], pairs[:, : len(total_pairs)]
    acf = products.sum(axis=0) / np.maximum(pairs.sum(axis=0), 1)
    strips = len(products)
    count = min(int(scan.independent_rows / _ROWS_PER_ERROR + 0.5), 3 * strips // 4)
    phase = np.pi * np.outer(np.arange(1, count + 1), np.arange(strips) + 0.5) / strips
    return np.asarray(np.sqrt(2) * np.cos(phase).dot(products - pairs * acf) / total_pairs)


def _leakage_factor(scan, count):
    # type: (LevelledScan, int) -> float
    """The factor by which `count` samples of a scan's error must be enlarged.

    Even the slowest cosines across the scan miss a part of the correlation between rows.
    """
    correlated = 1 - scan.independent_rows / scan.n_rows
    return float(np.sqrt(1 + _LEAKAGE * correlated * count / scan.independent_rows))


def errors_of_mean(scan, sums, counts):
    # type: (LevelledScan, Array, Array) -> Array
    """Samples of the error of any mean over a scan, from the `sums` and `counts` of its rows."""
    strips = split(scan.rows.usable, len(scan.sums.products))
    sums, counts = (np.array([[a[strip].sum()] for strip in strips]) for a in (sums, counts))
    errors = _strip_errors(scan, sums, counts, counts.sum(axis=0))[:, 0]
    return np.asarray(errors * _leakage_factor(scan, len(errors)))


def observe_scans(sources, degree, cutoff):
    # type: (list[Scan], int, float | None) -> Observed
    """Level some scans to a degree, and return their pooled raw ACF with samples of its error.

    `cutoff` is in pixels. A scan whose sums have too few lags for the pooled ACF is summed again.
    """
    scans = numbered(sources, lambda scan: level(scan, degree, cutoff))
    while True:
        wanted = lags_to_keep(_pooled_acf(scans), cutoff)
        short = [i for i, s in enumerate(scans) if len(s.pairs) < min(wanted, s.n_samples)]
        if not short:
            return pooled(scans, cutoff)
        for i in short:
            scans[i] = level(sources[i], degree, cutoff, wanted)


def pooled(scans, cutoff):
    # type: (Sequence[LevelledScan], float | None) -> Observed
    """The pooled raw ACF, with samples of its error, of scans that are levelled and summed."""
    raw = _pooled_acf(scans)
    raw = raw[: lags_to_keep(raw, cutoff)]
    pairs = [scan.pairs[: len(raw)] for scan in scans]
    total, n_rows = np.sum(pairs, axis=0), sum(scan.n_rows for scan in scans)
    layout = Layout(scans[0].degree + 1, [(s.n_samples, p) for s, p in zip(scans, pairs)])
    errors = [_strip_errors(s, s.sums.products, s.sums.pairs, total) / raw[0] for s in scans]
    count = sum(map(len, errors)) if all(map(len, errors)) else 0
    samples = [part[:count] * np.sqrt(count / max(len(part), 1)) for part in errors]
    return observe(raw, layout, cutoff, n_rows, sum(s.independent_rows for s in scans)).replace(
        scans=scans,
        pieces_per_row=float(total[0] - total[1]) / n_rows,
        errors=np.vstack(samples),
        scan_errors=[part * _leakage_factor(scan, len(part)) for part, scan in zip(errors, scans)],
    )


def checked_acf(acf, n_samples):
    # type: (Any, int) -> Array
    """The ACF as an array. Raises AcfError if it cannot come from rows of `n_samples` points."""
    values = real_array(acf, "the ACF").astype(float)
    if values.ndim != 1 or len(values) < 5:
        raise AcfError("the ACF must be a list of at least 5 values")
    if not np.isfinite(values).all():
        raise AcfError("the ACF contains infinite or missing values")
    if len(values) > n_samples:
        raise AcfError(
            "the ACF has %d values, more than the %d samples of a full row"
            % (len(values), n_samples)
        )
    if values[0] <= 0 or values[1:5].max() > 1.05 * values[0]:
        raise AcfError("this is not an ACF from lag 0: its first value must be a positive peak")
    return values


def observe_acf(values, n_samples, degree, cutoff, n_profiles):
    # type: (Array, int, int, float | None, int | None) -> Observed
    """An Observed for a given ACF, which is taken as the mean of `n_profiles` independent rows.

    If `n_profiles` is None, the ACF is assumed to come from a square, isotropic image.
    """
    values = values[: lags_to_keep(values, cutoff)]
    layout = Layout(degree + 1, [(n_samples, np.ones(len(values)))])
    if n_profiles is None:
        independent = max(1.0, n_samples / (1.3 * rough_length(values)))
        return observe(values, layout, cutoff, n_samples, independent)
    n_profiles = whole("n_profiles", n_profiles, 1, 2**40)
    return observe(values, layout, cutoff, n_profiles, n_profiles)
