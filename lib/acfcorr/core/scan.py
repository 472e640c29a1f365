"""One image or profile, and its rows levelled and summed."""

from __future__ import division

import numpy as np

from .errors import AcfError, LengthError
from .numerics.decay import rough_length, zero_crossing
from .numerics.record import Record
from .numerics.sampling import split
from .rows import BLOCK_POINTS, oriented, usable_rows
from .sums import NotFinite, coherence, row_sums, squared_coherences

MYPY = False
if MYPY:
    from collections.abc import Callable, Iterable, Sequence
    from typing import Any

    from .hints import Array
    from .rows import Rows
    from .sums import RowSums

# More strips or frequencies cost time in the `speed` benchmark, and fewer cost coverage in
# `conditions`. The survey is a first pass over a few rows. If it underestimates the lags that are
# needed, that costs only a second pass.
_STRIPS, _FREQUENCIES, _SURVEY_ROWS, _SURVEY_LAGS = 32, 24, 16, 1 << 16


class History(Record):
    """What a file records of the processing steps that its heights went through.

    along        The degree to which the analysed lines were levelled, or -1.
    across       The degree to which the lines at right angles to them were levelled, or -1.
    filters      The names of steps that changed the roughness in a way that no degree describes.
    backgrounds  The names of steps that removed the long waves.
    undone       The names of steps that removed long waves, but that an Undo may have taken back.
    terms        The powers (along, across) of a polynomial that was subtracted from the whole
                 image.
    """

    along = across = -1
    filters = backgrounds = undone = ()  # type: Sequence[str]
    terms = ()  # type: Iterable[tuple[int, int]]


class Scan(object):
    """An image or a profile with its masks, oriented so that the analysed lines are the rows.

    kept     A cache of what `level` and the search for outliers have found, so that a dialog can
             change the degree or the model without repeating them.
    label    The name by which messages refer to this scan among pooled scans.
    retrace  The same place as it was scanned in the other direction, or None.
    searched If an earlier search has put its outliers into the mask, the scan without that part of
             the mask; or None. A search of the rest alone would find more each time.
    """

    label = ""
    retrace = searched = None  # type: Scan | None

    def __init__(self, z, mask, direction, history=None):
        # type: (Any, Any, str, History | None) -> None
        self.heights, self.masks = oriented(z, mask, direction)
        self.history, self.complete = history or History(), True
        self.shape, self.is_turned = np.shape(z), direction == "columns" and np.ndim(z) == 2
        self.strips = _STRIPS
        self.kept = {}  # type: dict[Any, Any]

    def with_retrace(self, z, mask=None, history=None):
        # type: (Any, Any, History | None) -> Scan
        """Store the heights `z` as this scan's retrace, unless they are None. Returns this scan."""
        if z is not None:
            self.retrace = Scan(z, mask, "columns" if self.is_turned else "rows", history)
            if self.retrace.heights.shape != self.heights.shape:
                shapes = self.retrace.shape, self.shape
                raise AcfError("the retrace has shape %s, but the heights have %s" % shapes)
        return self

    def with_heights(self, heights, masks):
        # type: (Array, list[Array]) -> Scan
        """A new scan with other heights and masks, and with the history and label of this one."""
        other = Scan(heights, None, "rows", self.history)
        other.masks, other.complete, other.label = masks, self.complete, self.label
        return other


class LevelledScan(object):
    """The sums of a scan's levelled rows. `products` and `pairs` are added up over the strips.

    independent_rows  The number of independent rows that would be as informative.
    off_peak          The number of independent rows, estimated without the strongest frequencies. A
                      ripple or a bow that all rows share makes them look alike. That lowers
                      `independent_rows`, so a test that used it would take the ripple or bow for
                      chance.
    lasting           The coherence of distant rows.
    kept              A cache of what has been found in this scan alone.
    """

    def __init__(self, rows, degree, sums, independent_rows, off_peak, lasting):
        # type: (Rows, int, RowSums, float, float, float) -> None
        self.rows, self.degree, self.sums, self.lasting = rows, degree, sums, lasting
        self.independent_rows, self.off_peak = independent_rows, off_peak
        self.n_samples, self.n_rows = rows.n_samples, len(rows.usable)
        self.products, self.pairs = sums.products.sum(axis=0), sums.pairs.sum(axis=0)
        self.variance = float(self.products[0] / self.pairs[0])
        self.kept = {}  # type: dict[Any, Any]
        self.valid_share = float(self.pairs[0]) / self.n_rows / self.n_samples


def lags_to_keep(acf, cutoff):
    # type: (Array, float | None) -> int
    """The number of lags of an ACF that the analysis needs.

    They span five zero crossings, which shows a whole period of an oscillation, and reach past any
    cut-off.
    """
    return int(max(5 * zero_crossing(acf), 1.5 * (cutoff or 0), 30)) + 2


def _level_and_sum(rows, strips, degree, cutoff, n_lags):
    # type: (Rows, int, int, float | None, int) -> LevelledScan
    """Level the rows, sum their lagged products in `strips` strips, and measure their coherence."""
    # A survey of a few rows shows how far to pad, and which frequencies carry the roughness.
    survey_rows = rows.sample(_SURVEY_ROWS, BLOCK_POINTS // 2)
    survey = row_sums(rows, [survey_rows], degree, _SURVEY_LAGS).acf()
    n_lags = max(n_lags, int(1.2 * lags_to_keep(survey, cutoff)))
    highest = min(0.5, 0.4 / rough_length(survey))
    frequencies = highest * (np.arange(_FREQUENCIES) + 0.5) / _FREQUENCIES
    sums = row_sums(rows, split(rows.usable, strips), degree, n_lags, frequencies)

    dtype, sum_of_squares = rows.heights.dtype, sums.products[:, 0].sum()
    rounding = max(1e-13, float(np.finfo(dtype).eps) / 2 if dtype.kind == "f" else 0.0)
    if sum_of_squares <= rounding**2 * (sum_of_squares + np.square(sums.coefficients).sum()):
        raise AcfError("the data are flat: nothing is left after levelling of degree %d" % degree)

    squares = squared_coherences(sums.spectra)
    independent, lasting = coherence(sums.spectra, squares)
    order = np.argsort(np.abs(sums.spectra).sum(axis=0))
    # Sound roughness, too, is most alike between rows at its strongest frequencies.
    off_peak = 0.7 * coherence(sums.spectra, squares[order[: len(order) - len(order) // 3]])[0]
    return LevelledScan(rows, degree, sums, independent, max(off_peak, independent), lasting)


def level(scan, degree, cutoff, n_lags=0):
    # type: (Scan, int, float | None, int) -> LevelledScan
    """A scan's rows, levelled and summed. The result is cached in the scan.

    The sums have at least `n_lags` lags, if the rows are that long.
    """
    # Only the latest cut-off is kept, as a dialog can ask for any number of them.
    if cutoff not in scan.kept.setdefault("sums", {}):
        scan.kept["sums"] = {cutoff: {}}
    kept = scan.kept["sums"][cutoff]
    while (degree, n_lags) not in kept:
        try:
            rows = usable_rows(scan.heights, scan.masks, degree, scan.complete)
            kept[degree, n_lags] = _level_and_sum(rows, scan.strips, degree, cutoff, n_lags)
        except NotFinite:
            if not scan.complete:
                raise AcfError("the heights are too large to square; change their unit")
            scan.complete = False
    return kept[degree, n_lags]


def named(labels):
    # type: (Sequence[str]) -> str
    """The words by which a message refers to some scans, such as "scan 2" or "scans 1, 3"."""
    return "scan%s %s" % ("s" if len(labels) > 1 else "", ", ".join(labels))


def labelled(scans):
    # type: (list[Scan]) -> list[Scan]
    """Give each scan without a label its position in the list, from 1. Returns the same list."""
    for number, scan in enumerate(scans, 1):
        scan.label = scan.label or "%d" % number
    return scans


def numbered(items, action):
    # type: (list[Any], Callable[[Any], Any]) -> list[Any]
    """The result of `action` for each item, where each item stands for a scan.

    If there are several, an error message starts with the number of the scan that caused it.
    """
    results = []
    for number, item in enumerate(items, 1):
        try:
            results.append(action(item))
        except AcfError as error:
            if len(items) == 1:
                raise
            if isinstance(error, LengthError):
                raise LengthError("scan %d: %s" % (number, error.text), *error.lengths)
            raise AcfError("scan %d: %s" % (number, error))
    return results


def _is_copy(scan, other):
    # type: (Scan, Scan) -> bool
    """Whether two scans have the same heights and leave out the same points."""
    if scan.heights.shape != other.heights.shape or len(scan.masks) != len(other.masks):
        return False
    pairs = [(scan.heights, other.heights)] + list(zip(scan.masks, other.masks))
    # Nearly all scans differ in their first row already, and comparing that costs nothing.
    pairs.insert(0, (scan.heights[:1], other.heights[:1]))
    return all(((a == b) | (np.isnan(a) & np.isnan(b))).all() for a, b in pairs)


def without_copies(scans, steps):
    # type: (list[Scan], list[float]) -> tuple[list[Scan], list[float]]
    """The scans and their steps, with any repeated scan left out.

    A copy is not a further place on the sample, but would narrow the intervals. The labels keep the
    positions that the scans had in the original list.
    """
    kept = []  # type: list[tuple[Scan, float]]
    for scan, step in zip(labelled(scans), steps):
        if not any(step == other_step and _is_copy(scan, other) for other, other_step in kept):
            kept.append((scan, step))
    return [scan for scan, _ in kept], [step for _, step in kept]


def scans_of(images, masks, direction, retraces=None):
    # type: (Iterable[Any], Iterable[Any] | None, str, Iterable[Any] | None) -> list[Scan]
    """A Scan for each image."""
    if isinstance(images, np.ndarray) and images.ndim < 3:
        raise AcfError("pooling takes a list of scans, not a single array")
    try:
        images = list(images)
        extras = [
            [None] * len(images) if some is None else list(some) for some in (masks, retraces)
        ]
    except TypeError:
        raise AcfError("pooling takes a list of scans, and a list of masks or None")
    if not images:
        raise AcfError("there are no scans to pool")
    for name, some in zip(("masks", "retraces"), extras):
        if len(some) != len(images):
            raise AcfError("%d %s were given for %d scans" % (len(some), name, len(images)))
    items = list(zip(images, *extras))
    return numbered(items, lambda item: Scan(item[0], item[1], direction).with_retrace(item[2]))
