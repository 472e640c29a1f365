"""Which point of a retrace shows the same place as each point of the trace."""

from __future__ import division

import numpy as np
from scipy.ndimage import minimum_filter1d

from ..levelling import levelled_image
from ..numerics.fourier import fast_length, irfft, rfft
from ..numerics.record import REQUIRED, Record
from .hum import without_hum

MYPY = False
if MYPY:
    from ..hints import Array

# Hysteresis shifts a line by up to 3 % of its length, most in the middle, and in one real file the
# directions are 7 % apart. The search allows a shift of _LARGEST_SHIFT of the line, which may
# change by _STEEPEST pixels from one pixel to the next.
_LARGEST_SHIFT, _STEEPEST = 0.1, 0.3
# The shift is found in this many stretches of the line, and smoothed by a polynomial of this
# degree.
_STRETCHES, _DEGREE = 24, 4
# With this many lines or fewer, what the lines share cannot be distinguished from their own
# roughness.
_FEW_LINES = 8
# A grating can hardly be aligned by anything but its regular pattern. So the whole lines are tried
# too if their irregular part has under _MOSTLY_REGULAR of the variance. That alignment is used if
# it leaves under _MISMATCH_SHARE of the mismatch.
_MOSTLY_REGULAR, _MISMATCH_SHARE = 0.5, 0.4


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


def _levelled(lines):
    # type: (Array) -> Array
    """The lines levelled to degree 2 and scaled to a largest magnitude of 1. Gaps are 0."""
    levelled = np.nan_to_num(levelled_image(lines, None, 2, "rows"))
    return np.asarray(levelled / (np.abs(levelled).max() or 1.0))


def _irregular_part(lines):
    # type: (Array) -> Array
    """The lines without their tones and, if there are enough lines, without their mean line.

    Otherwise the hum in the trace would be aligned with the hum in the retrace.
    """
    rest = without_hum(lines, np.zeros(lines.shape))[0]
    return np.asarray(rest - rest.mean(axis=0) * (len(lines) > _FEW_LINES))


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


def _aligned(trace, retrace, mirrored):
    # type: (Array, Array, bool) -> Alignment
    """The best Alignment if the retrace is assumed to be `mirrored`, or assumed not to be."""
    n, other = trace.shape[1], retrace[:, ::-1] if mirrored else retrace
    width, reach, places = n // _STRETCHES + 1, int(_LARGEST_SHIFT * n) + 1, np.arange(n)
    starts = np.rint(np.linspace(0, n - width, _STRETCHES)).astype(int)
    misfits = _misfits(trace, other, starts, width, reach)
    path = _best_path(misfits, int(_STEEPEST * width) + 1)
    # A stretch that is blank or masked fits all shifts about equally, and so gets little weight.
    contrast = misfits.mean(axis=1) - misfits.min(axis=1) + 1e-300
    weights = np.sqrt(contrast / contrast.max() + 1e-3)
    curve = np.polyfit((starts + (width - 1) / 2) / n, path - reach, _DEGREE, w=weights)
    shifts = np.rint(np.clip(np.polyval(curve, places / n), -reach, reach)).astype(int)
    source = np.maximum.accumulate(places + shifts)
    moved = other.take(source, axis=1, mode="clip")
    norm = np.sqrt(np.vdot(trace, trace) * np.vdot(moved, moved)) or 1.0
    return Alignment(
        source=n - 1 - source if mirrored else source,
        shift=int(np.abs(shifts).max()),
        match=float(np.vdot(trace, moved) / norm),
        mirrored=mirrored,
    )


def _best_orientation(trace, retrace):
    # type: (Array, Array) -> Alignment
    """The better of the alignments with the retrace as it is and with the retrace mirrored."""
    return max((_aligned(trace, retrace, m) for m in (False, True)), key=lambda found: found.match)


def alignment_of(trace, retrace):
    # type: (Array, Array) -> Alignment
    """The Alignment of a retrace, found from the same few lines of each direction. Gaps are NaN."""
    own, other = _levelled(trace), _levelled(retrace)
    rests = _irregular_part(own), _irregular_part(other)
    found = _best_orientation(*rests)
    if np.vdot(rests[0], rests[0]) > _MOSTLY_REGULAR * np.vdot(own, own):
        return found
    whole = _best_orientation(own, other)
    return whole if 1 - whole.match < _MISMATCH_SHARE * (1 - found.match) else found
