"""A measured ACF with what the methods need to know about it."""

from __future__ import division

import copy

import numpy as np

from ..layout import Layout
from ..numerics.decay import zero_crossing
from ..scan import lags_to_keep
from .lagged_products import mean_products

MYPY = False
if MYPY:
    from ..hints import Array
    from ..scan import LevelledScan

# With fewer independent rows than this, only a model can tell how precise the ACF is
# (the profiles and the 40 rows of the `conditions` benchmark).
FEW_ROWS = 4
_FEWEST_LAGS = 3
# Independent rows to each sample of the error: fewer would miss some of their correlation,
# which the coverage in `conditions` would show.
_ROWS_PER_ERROR = 2.0
# Set so that intervals on simulated Gaussian and exponential surfaces cover 95 % (`families`).
_LEAKAGE = 0.65


class Observed(object):
    """An ACF, and how precise it is.

    scale             The raw G(0), by which `raw`, `acf` and `errors` are divided.
    acf               `raw` as rows without gaps would have given it.
    independent_rows  The number of independent rows that would be as precise.
    errors            [sample, lag]: curves that scatter as the sampling error of `acf` does.
    pieces_per_row    The mean number of stretches into which gaps cut a row.
    cutoff            The user's longest lag, or None.
    """

    def __init__(self, raw, layout, cutoff, n_rows=1, independent_rows=1.0):
        # type: (Array, Layout, float | None, int, float) -> None
        self.scale = float(raw[0])
        self.raw = self.acf = raw / self.scale
        self.layout, self.cutoff = layout, cutoff
        self.n_samples, self.n_terms = layout.n_samples, layout.n_terms
        self.n_rows, self.independent_rows = n_rows, independent_rows
        self.rows_per_independent = n_rows / independent_rows
        self.errors = np.zeros((0, len(raw)))
        self.pieces_per_row = 1.0
        self.crossing = zero_crossing(self.acf)

    def with_acf(self, acf):
        # type: (Array) -> Observed
        """A copy with another `acf`."""
        other = copy.copy(self)
        other.acf, other.crossing = acf, zero_crossing(acf)
        return other

    def without_noise(self, variance):
        # type: (float) -> Observed
        """A copy less what levelling leaves of white noise."""
        acf = self.acf + variance * self.n_terms / self.n_samples
        acf[0] -= variance
        return self.with_acf(acf)

    def lags_up_to(self, crossings):
        # type: (float) -> int
        """The number of lags up to the user's cut-off, or else to a multiple of the crossing."""
        last = self.cutoff or crossings * self.crossing
        return min(max(int(last + 1e-9) + 1, _FEWEST_LAGS), len(self.acf))


def _pooled_acf(scans):
    # type: (list[LevelledScan]) -> Array
    n_lags = min(len(scan.pairs) for scan in scans)
    products = np.sum([scan.products[:n_lags] for scan in scans], axis=0)
    pairs = np.sum([scan.pairs[:n_lags] for scan in scans], axis=0)
    return mean_products(products, pairs)


def with_enough_lags(scans, cutoff):
    # type: (list[LevelledScan], float | None) -> list[LevelledScan]
    """The scans, summed again where their first guess at the lags needed fell short."""
    while True:
        wanted = lags_to_keep(_pooled_acf(scans), cutoff)
        short = [len(s.pairs) < min(wanted, s.n_samples) for s in scans]
        if not any(short):
            return scans
        scans = [
            scan.source.levelled(scan.degree, cutoff, wanted) if redo else scan
            for scan, redo in zip(scans, short)
        ]


def _strip_errors(scan, total_pairs):
    # type: (LevelledScan, Array) -> Array
    """Samples of the error that one scan adds to the pooled ACF; their mean square is its variance.

    Each strip's deviation from the scan's ACF is projected on the slowest cosines across the scan.
    These are nearly independent, and each has the variance of the sum over all strips, however the
    rows correlate over shorter distances.
    """
    products, pairs = (a[:, : len(total_pairs)] for a in (scan.sums.products, scan.sums.pairs))
    acf = products.sum(axis=0) / np.maximum(pairs.sum(axis=0), 1)
    strips = len(products)
    count = min(int(scan.independent_rows / _ROWS_PER_ERROR + 0.5), 3 * strips // 4)
    phase = np.pi * np.outer(np.arange(1, count + 1), np.arange(strips) + 0.5) / strips
    return np.asarray(np.sqrt(2) * np.cos(phase).dot(products - pairs * acf) / total_pairs)


def _leakage(scan, count):
    # type: (LevelledScan, int) -> float
    """Makes up for the correlation between rows that even the slowest cosines cut through."""
    correlated = 1 - scan.independent_rows / scan.n_rows
    return float(np.sqrt(1 + _LEAKAGE * correlated * count / scan.independent_rows))


def observe(scans, cutoff):
    # type: (list[LevelledScan], float | None) -> tuple[Observed, list[Array]]
    """The pooled ACF of measured scans, and each scan's samples of the error that it adds."""
    raw = _pooled_acf(scans)
    raw = raw[: lags_to_keep(raw, cutoff)]

    pairs = [scan.pairs[: len(raw)] for scan in scans]
    total = np.sum(pairs, axis=0)
    layout = Layout(scans[0].degree + 1, [(s.n_samples, p) for s, p in zip(scans, pairs)])
    observed = Observed(
        raw,
        layout,
        cutoff,
        sum(scan.n_rows for scan in scans),
        sum(scan.independent_rows for scan in scans),
    )
    observed.pieces_per_row = float(total[0] - total[1]) / observed.n_rows
    errors = [_strip_errors(scan, total) / observed.scale for scan in scans]
    if all(len(part) for part in errors):
        count = sum(len(part) for part in errors)
        observed.errors = np.vstack([part * np.sqrt(count / len(part)) for part in errors])
    return observed, [part * _leakage(scan, len(part)) for part, scan in zip(errors, scans)]
