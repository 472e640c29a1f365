"""Which point of a retrace shows the same place as each point of the trace, in spite of hum.

Hum that is in step with the lines does not average out of trace times retrace. So a tone that the
retrace does not repeat is subtracted from each line of the trace. That also removes what the
surface has at this frequency. The loss shows as a cosine that lasts to the far lags of the ACF, and
is restored from there.
"""

from __future__ import division

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from ..levelling import levelled_image, polynomial_basis
from ..numerics.fourier import fast_length, irfft, rfft
from ..numerics.record import REQUIRED, Record
from ..numerics.sampling import spread
from ..rows import BLOCK_POINTS

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array

# A fundamental and its harmonics, each with this share of the variance or more.
_MOST_TONES, _WEAKEST = 3, 0.02
# A tone is _PROMINENCE times as high as the median of _AROUND frequencies on each side.
_PROMINENCE, _AROUND = 6.0, 8
# A ripple of the surface that is not quite aligned leaves less than this share unrepeated.
_LEAKED = 0.15
# Fewer periods in a line cannot be distinguished from the tail of the ACF.
_FEWEST_PERIODS = 4
_OVERSAMPLING, _FEWEST_LINES, _BOW_DEGREE = 4, 16, 2

# Hysteresis shifts a line by up to 3 % of its length, most in the middle, and in one real file the
# directions are 7 % apart. The search allows a shift of _LARGEST_SHIFT of the line, which may
# change by _STEEPEST pixels from one pixel to the next.
_LARGEST_SHIFT, _STEEPEST = 0.1, 0.3
# The shift is found in this many stretches of the line, and smoothed by a polynomial of this
# degree.
_STRETCHES, _DEGREE = 24, 4
# Hum and a grating are a few patterns that make up all lines. Each tone takes two.
_REGULAR_PATTERNS = 10
# Lines that are aligned by chance, or by what is left of their hum, correlate by less than this.
_BY_CHANCE = 0.25
# Where a gap is widened, at least this share of the valid points must be left.
_LEAST_LEFT = 0.5


def _levelled(lines):
    # type: (Array) -> Array
    return np.nan_to_num(levelled_image(lines, None, _BOW_DEGREE, "rows"))


def _strongest_tone(trace, retrace, known):
    # type: (Array, Array, Sequence[float]) -> float | None
    """The frequency, in radians a pixel, of the strongest tone that the retrace does not repeat.

    Tones at the `known` frequencies are skipped. Returns None if there is no other.
    """
    n, index = (
        trace.shape[1],
        spread(len(trace), max(BLOCK_POINTS // 8 // trace.shape[1], _FEWEST_LINES)),
    )
    own, length = _levelled(trace[index]), fast_length(_OVERSAMPLING * n)
    whole, unrepeated = rfft(own, length), rfft(_levelled(trace[index] - retrace[index]), length)
    power = np.sum(whole * unrepeated.conj(), axis=0).real
    lowest, around = (int(count * length / n) for count in (_FEWEST_PERIODS, _AROUND))
    if lowest >= len(power) - 2:
        return None
    distances = np.abs(np.subtract.outer(known, 2 * np.pi / length * np.arange(len(power))))
    top = lowest + int(np.argmax((power * (distances > 2 * np.pi / n).all(axis=0))[lowest:-1]))
    floors = [
        _WEAKEST * n / 2 * np.vdot(own, own),
        _PROMINENCE * np.median(np.abs(power[max(top - around, 0) : top + around])),
        _LEAKED * np.sum(np.abs(whole[:, top]) ** 2),
    ]
    left, peak, right = power[top - 1 : top + 2]
    if peak <= max(floors + [left, right]):
        return None
    return float(2 * np.pi / length * (top + (right - left) / (2 * (2 * peak - left - right))))


def without_hum(trace, retrace):
    # type: (Array, Array) -> tuple[Array, list[float]]
    """The lines of a trace without their tones, and the frequencies of those in radians a pixel.

    The retrace must be aligned with the trace.
    """
    tones = []  # type: list[float]
    for _ in range(_MOST_TONES):
        tone = _strongest_tone(trace, retrace, tones)
        if tone is None:
            break
        phase, valid = tone * np.arange(trace.shape[1]), np.mean(~np.isnan(trace), axis=1)
        waves = np.array([np.cos(phase), np.sin(phase)])
        amounts = _levelled(trace).dot(np.linalg.pinv(_levelled(waves)))
        trace = trace - (amounts / np.maximum(valid, 0.25)[:, np.newaxis]).dot(waves)
        tones.append(tone)
    return trace, tones


def with_tones_restored(products, pairs, tones):
    # type: (Array, Array, Sequence[float]) -> Array
    """Sums of products [strip, lag], with the surface's power at the removed `tones` restored.

    A cosine of each frequency is fitted at the far lags, and subtracted at all lags.
    """
    if not tones:
        return products
    lags = np.arange(products.shape[1])
    far, waves = lags[len(lags) // 4 :], np.cos(np.outer(tones, lags))
    # At the far lags, the surface leaves only a smooth trend.
    terms = np.vstack([waves[:, far], polynomial_basis(len(far), 3)])
    amounts = (products / np.maximum(pairs, 1))[:, far].dot(np.linalg.pinv(terms))
    return np.asarray(products - amounts[:, : len(tones)].dot(waves) * pairs)


class Alignment(Record):
    """How a retrace must be shifted to match the trace.

    source    For each point of the trace, its index in the retrace, which may lie beyond the ends.
    mirrored  Whether the retrace is stored in reverse order.
    shift     The largest shift in pixels, after a mirrored retrace is reversed.
    match     The correlation of the aligned lines, by which alignments can be compared.
    """

    source = REQUIRED  # type: Array
    shift, match, mirrored = 0, 0.0, False

    def shared(self):
        # type: () -> Array
        """The points of the trace that the retrace has too."""
        return np.flatnonzero((self.source >= 0) & (self.source < len(self.source)))


def levelled_lines(lines):
    # type: (Array) -> Array
    """The lines levelled to degree 2 and scaled to a largest magnitude of 1. Gaps are 0."""
    levelled = np.nan_to_num(levelled_image(lines, None, 2, "rows"))
    return np.asarray(levelled / (np.abs(levelled).max() or 1.0))


def widened(gaps, most):
    # type: (Array, int) -> Array
    """The gaps of some lines, wider by `most` points on each side, or as far as leaves enough."""
    while most and gaps.any():
        wider = np.asarray(maximum_filter1d(gaps.view(np.uint8), 2 * most + 1, axis=1) > 0)
        if np.count_nonzero(~wider) >= _LEAST_LEFT * np.count_nonzero(~gaps):
            return wider
        most //= 2
    return gaps


def without_strong_patterns(lines):
    # type: (Array) -> Array
    """The lines with their strongest principal components cut down to the others.

    These patterns take in a grating, and hum that is too slow or unsteady to be found as a tone.
    """
    powers, mixtures = np.linalg.eigh(lines.dot(lines.T))
    usual = max(powers[-1 - min(_REGULAR_PATTERNS, len(lines) // 2)], 1e-12 * powers[-1], 1e-300)
    gains = np.sqrt(usual / np.maximum(powers, usual))
    return np.asarray((mixtures * gains).dot(mixtures.T).dot(lines))


def _irregular_part(lines):
    # type: (Array) -> Array
    """The lines without their hum, which would be aligned with the hum of the other direction."""
    return without_strong_patterns(without_hum(lines, np.zeros(lines.shape))[0])


def _misfits(trace, retrace, starts, width, reach):
    # type: (Array, Array, Array, int, int) -> Array
    """[stretch, shift]: the sum of squared differences between the trace and the shifted retrace.

    The stretches begin at `starts` and are `width` long. The shifts run from -`reach` to `reach`. A
    constant for each stretch is left out.
    """
    padded, span = np.pad(retrace, ((0, 0), (reach, reach)), "edge"), width + 2 * reach
    length = fast_length(span)
    own, other = (
        rfft(np.array([lines[:, start : start + size] for start in starts], "f"), length)
        for lines, size in ((trace, width), (padded, span))
    )
    products = irfft((own.conj() * other).sum(axis=1), length)[:, : 2 * reach + 1]
    squares = np.append(0.0, np.cumsum(np.einsum("ij,ij->j", padded, padded)))
    first = starts[:, np.newaxis] + np.arange(2 * reach + 1)
    return np.asarray(squares[first + width] - squares[first] - 2 * products)


def _best_path(misfits, step):
    # type: (Array, int) -> Array
    """A column index for each row of `misfits`, such that the sum of the chosen values is least.

    The indices of neighbouring rows differ by at most `step`.
    """
    totals = [misfits[0]]
    for row in misfits[1:]:
        totals.append(row + minimum_filter1d(totals[-1], 2 * step + 1, mode="nearest"))
    path = [int(np.argmin(totals[-1]))]
    for total in totals[-2::-1]:
        low = max(path[-1] - step, 0)
        path.append(low + int(np.argmin(total[low : path[-1] + step + 1])))
    return np.array(path[::-1])


def _reach(n):
    # type: (int) -> int
    """The largest shift, in pixels, that is searched for in lines of `n` points."""
    return int(_LARGEST_SHIFT * n) + 1


def _aligned(trace, retrace, mirrored):
    # type: (Array, Array, bool) -> Alignment
    """The best Alignment of two directions. If the retrace is `mirrored`, it comes reversed."""
    n = trace.shape[1]
    width, reach, places = n // _STRETCHES + 1, _reach(n), np.arange(n)
    starts = np.rint(np.linspace(0, n - width, _STRETCHES)).astype(int)
    misfits = _misfits(trace, retrace, starts, width, reach)
    path = _best_path(misfits, int(_STEEPEST * width) + 1)
    # A stretch that is blank or masked fits all shifts about equally, and so gets little weight.
    contrast = misfits.mean(axis=1) - misfits.min(axis=1) + 1e-300
    weights = np.sqrt(contrast / contrast.max() + 1e-3)
    curve = np.polyfit((starts + (width - 1) / 2) / n, path - reach, _DEGREE, w=weights)
    shifts = np.rint(np.clip(np.polyval(curve, places / n), -reach, reach)).astype(int)
    source = np.maximum.accumulate(places + shifts)
    moved = retrace.take(source, axis=1, mode="clip")
    norm = np.sqrt(np.vdot(trace, trace) * np.vdot(moved, moved)) or 1.0
    return Alignment(
        source=n - 1 - source if mirrored else source,
        shift=int(np.abs(shifts).max()),
        match=float(np.vdot(trace, moved) / norm),
        mirrored=mirrored,
    )


def _levelled_without_gaps_of(lines, other):
    # type: (Array, Array) -> Array
    """The levelled lines of one direction, without the places near the gaps of the `other`.

    A grain that is masked in the other direction lies somewhere there, and would outweigh the rest.
    """
    near = widened(np.isnan(other), _reach(lines.shape[1]))
    return levelled_lines(np.where(near, np.nan, lines))


def alignment_of(trace, retrace):
    # type: (Array, Array) -> Alignment
    """The Alignment of a retrace, found from the same few lines of each direction. Gaps are NaN.

    The irregular part decides, because hum matches at some shift in either order. Only if that part
    shows no match, as on a smooth grating, are the whole lines aligned.
    """
    orders = [
        (_levelled_without_gaps_of(trace, other), _levelled_without_gaps_of(other, trace), mirrored)
        for other, mirrored in ((retrace, False), (retrace[:, ::-1], True))
    ]
    found = [_aligned(_irregular_part(own), _irregular_part(other), m) for own, other, m in orders]
    if max(alignment.match for alignment in found) < _BY_CHANCE:
        found = [_aligned(*order) for order in orders]
    return max(found, key=lambda alignment: alignment.match)
