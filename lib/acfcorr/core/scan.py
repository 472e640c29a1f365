"""One image or profile, reduced to the sums that the analysis needs."""

from __future__ import division

import weakref

import numpy as np

from .errors import AcfError
from .levelling import levelled_blocks
from .numerics.decay import rough_length, zero_crossing
from .sums.blocks import Rows, oriented
from .sums.coherence import RowCoherence
from .sums.history import History
from .sums.lagged_products import NotFinite, RowSums
from .sums.outliers import find_outliers, worth_a_search

MYPY = False
if MYPY:
    from collections.abc import Callable, Iterable
    from typing import Any

    from .hints import Array

# More strips or frequencies cost time in the `speed` benchmark, and fewer cost coverage in
# `conditions`. A survey that falls short costs only a second pass.
STRIPS, _FREQUENCIES, SURVEY_ROWS = 32, 24, 16
# Enough for the checks that look at the heights themselves.
_SAMPLE_POINTS = 30000
# A longer ACF than this is found by summing again.
_SURVEY_LAGS = 1 << 16
# The sums of two passes for each degree.
_KEPT = 12


def lags_to_keep(acf, cutoff):
    # type: (Array, float | None) -> int
    """Five zero crossings, which shows a whole period of an oscillation, or up to the cut-off."""
    return int(max(5 * zero_crossing(acf), 1.5 * (cutoff or 0), 30)) + 2


class Scan(object):
    """Heights with their masks. It keeps its latest sums, so a new model costs no new pass."""

    def __init__(self, z, mask, direction, history=None):
        # type: (Any, Any, str, History | None) -> None
        self.heights, self.masks = oriented(z, mask, direction)
        self.history = history or History()
        self._shape, self._turned = np.shape(z), direction == "columns" and np.ndim(z) == 2
        self.outliers = None  # type: Array | None
        self._cleaned = {}  # type: dict[int, Scan | None]
        self._complete = True
        self._latest = {}  # type: dict[tuple[int, float | None, int], LevelledScan]

    def levelled(self, degree, cutoff, n_lags=0):
        # type: (int, float | None, int) -> LevelledScan
        """The rows levelled and summed, to at least `n_lags` lags if they are so long."""
        key = degree, cutoff, n_lags
        if key not in self._latest:
            if len(self._latest) >= _KEPT:
                self._latest.clear()
            rows = Rows(self.heights, self.masks, degree, self._complete)
            try:
                self._latest[key] = LevelledScan(self, rows, degree, cutoff, n_lags)
            except NotFinite:
                if not self._complete:
                    raise AcfError("the heights are too large to square; change their unit")
                self._complete = False
                return self.levelled(degree, cutoff, n_lags)
        return self._latest[key]

    def without_outliers(self, degree):
        # type: (int) -> Scan | None
        """The scan with its `outliers` at a degree masked too, or None if it has none."""
        if degree not in self._cleaned:
            found, cleaned = find_outliers(self.heights, self.masks, degree), None
            if found.any():
                cleaned = Scan(self.heights, found, "rows", self.history)
                cleaned.masks, cleaned.outliers = self.masks + [found], found
            self._cleaned[degree] = cleaned
        return self._cleaned[degree]

    def outlier_mask(self, degree):
        # type: (int) -> Array
        """True at the outliers, laid out as the caller's heights are."""
        with np.errstate(all="ignore"):
            cleaned = self.without_outliers(degree)
        if cleaned is None or cleaned.outliers is None:
            return np.zeros(self._shape, dtype=bool)
        return cleaned.outliers.T if self._turned else cleaned.outliers.reshape(self._shape)


class LevelledScan(object):
    """The sums of a scan's levelled rows, and the number of independent rows that they equal.

    `products` and `pairs` are those of `sums`, added up over the strips.
    """

    def __init__(self, source, rows, degree, cutoff, n_lags):
        # type: (Scan, Rows, int, float | None, int) -> None
        # The scan holds this object; a strong link back would keep the image alive in a cycle.
        self.source = weakref.proxy(source)  # type: Scan
        self.rows, self.degree, self.history = rows, degree, source.history
        self._sample = None  # type: Array | None
        self._off_peak = None  # type: float | None
        self.n_samples, self.n_rows, self.has_gaps = rows.n_samples, len(rows.usable), rows.has_gaps
        # A few rows tell how far to pad, and which frequencies carry the roughness.
        survey = RowSums(rows, [rows.sample(SURVEY_ROWS)], degree, _SURVEY_LAGS).acf()
        n_lags = max(n_lags, int(1.2 * lags_to_keep(survey, cutoff)))
        highest = min(0.5, 0.4 / rough_length(survey))
        frequencies = highest * (np.arange(_FREQUENCIES) + 0.5) / _FREQUENCIES

        strips = np.array_split(rows.usable, min(STRIPS, len(rows.usable)))
        self.sums = RowSums(rows, strips, degree, n_lags, frequencies)
        self.products, self.pairs = self.sums.products.sum(axis=0), self.sums.pairs.sum(axis=0)
        self._refuse_flat(degree)
        self.coherence = RowCoherence(self.sums.spectra)
        self.independent_rows = self.coherence.independent_rows()

    def _refuse_flat(self, degree):
        # type: (int) -> None
        dtype = self.rows.heights.dtype
        rounding = max(1e-13, float(np.finfo(dtype).eps) / 2 if dtype.kind == "f" else 0.0)
        left = self.sums.products[:, 0].sum()
        if left <= rounding**2 * (left + np.square(self.sums.coefficients).sum()):
            raise AcfError(
                "the data are flat: nothing is left after levelling of degree %d" % degree
            )

    def sample(self):
        # type: () -> Array
        """Some levelled rows from all over the scan, with NaN in gaps."""
        if self._sample is None:
            index = self.rows.sample(max(_SAMPLE_POINTS // self.n_samples, SURVEY_ROWS))
            self._sample = np.concatenate(list(levelled_blocks(self.rows, index, self.degree)))
        return self._sample

    def may_have_outliers(self):
        # type: () -> bool
        """Whether a search for outliers could change the result."""
        return worth_a_search(self.rows, self.degree, self.sums, self.sample())

    def independent_rows_off_peak(self):
        # type: () -> float
        """As `independent_rows`, but without the strongest frequencies.

        A ripple or a bow that all rows share makes them look alike, and so would excuse itself.
        """
        if self._off_peak is not None:
            return self._off_peak
        spectra = self.sums.spectra
        order = np.argsort(np.abs(spectra).sum(axis=0))
        weaker = spectra[:, order[: len(order) - len(order) // 3]]
        # Sound roughness, too, is most alike between rows at its strongest frequencies.
        self._off_peak = max(0.7 * RowCoherence(weaker).independent_rows(), self.independent_rows)
        return self._off_peak

    def valid_share(self):
        # type: () -> float
        """The share of the points in the usable rows that are not in gaps."""
        return float(self.pairs[0]) / self.n_rows / self.n_samples

    def flat_rows(self):
        # type: () -> int
        """The number of rows that hold no roughness at all, as the rest of an aborted scan."""
        amplitude = np.abs(self.sums.spectra).sum(axis=1)
        return int(np.count_nonzero(amplitude < 1e-4 * amplitude.mean()))


def numbered(items, action):
    # type: (list[Any], Callable[[Any], Any]) -> list[Any]
    """Apply an action to each of some scans. Among several, an error says which is at fault."""
    results = []
    for number, item in enumerate(items, 1):
        try:
            results.append(action(item))
        except AcfError as error:
            if len(items) == 1:
                raise
            raise AcfError("scan %d: %s" % (number, error))
    return results


def scans_of(images, masks, direction):
    # type: (Iterable[Any], Iterable[Any] | None, str) -> list[Scan]
    """A Scan for each image."""
    if isinstance(images, np.ndarray) and images.ndim < 3:
        raise AcfError("pooling takes a list of scans, not a single array")
    try:
        images = list(images)
        mask_list = [None] * len(images) if masks is None else list(masks)
    except TypeError:
        raise AcfError("pooling takes a list of scans, and a list of masks or None")
    if not images:
        raise AcfError("there are no scans to pool")
    if len(mask_list) != len(images):
        raise AcfError("%d masks were given for %d scans" % (len(mask_list), len(images)))
    return numbered(list(zip(images, mask_list)), lambda pair: Scan(pair[0], pair[1], direction))
