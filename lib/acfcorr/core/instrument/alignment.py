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
# directions are 7 % apart. The search allows this share, and a shift that changes by so much from
# one pixel to the next.
_LARGEST_SHIFT, _STEEPEST = 0.1, 0.3
# The shift is found in so many stretches of the line, and smoothed by a polynomial of this degree.
_STRETCHES, _DEGREE = 24, 4
# Up to so many lines cannot tell what they share from what they are.
_FEW_LINES = 8
# A grating has little but its regular pattern to be aligned by. That is tried where the rest has
# under this share of the variance, and taken if it leaves under this share of the mismatch.
_MOSTLY_REGULAR, _MISMATCH_SHARE = 0.5, 0.4


class Alignment(Record):
    """For each point of the trace, its `source` in the retrace, which may lie beyond the ends.

    shift  The largest, in pixels, after turning round a retrace that is `mirrored`.
    match  The correlation that it gives, by which alignments can be compared.
    """

    source = REQUIRED  # type: Array
    shift, match, mirrored = 0, 0.0, False

    def shared(self):
        # type: () -> Array
        """The points of the trace that the retrace has too."""
        return np.flatnonzero((self.source >= 0) & (self.source < len(self.source)))


def _levelled(lines):
    # type: (Array) -> Array
    levelled = np.nan_to_num(levelled_image(lines, None, 2, "rows"))
    return np.asarray(levelled / (np.abs(levelled).max() or 1.0))


def _irregular_part(lines):
    # type: (Array) -> Array
    """Without any tone, or what all lines share. Else hum would be aligned with hum."""
    rest = without_hum(lines, np.zeros(lines.shape))[0]
    return np.asarray(rest - rest.mean(axis=0) * (len(lines) > _FEW_LINES))


def _misfits(trace, retrace, starts, width, reach):
    # type: (Array, Array, Array, int, int) -> Array
    """[stretch, shift from -reach]: the sum of squared differences, but for a constant."""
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
    """A place in each row, at most `step` from the last, with the least sum."""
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
    n, other = trace.shape[1], retrace[:, ::-1] if mirrored else retrace
    width, reach, places = n // _STRETCHES + 1, int(_LARGEST_SHIFT * n) + 1, np.arange(n)
    starts = np.rint(np.linspace(0, n - width, _STRETCHES)).astype(int)
    misfits = _misfits(trace, other, starts, width, reach)
    path = _best_path(misfits, int(_STEEPEST * width) + 1)
    # A stretch that is blank or masked hardly prefers any shift, and so has little say.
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
    return max((_aligned(trace, retrace, m) for m in (False, True)), key=lambda found: found.match)


def alignment_of(trace, retrace):
    # type: (Array, Array) -> Alignment
    """From the same few lines of each direction. Gaps are NaN."""
    own, other = _levelled(trace), _levelled(retrace)
    rests = _irregular_part(own), _irregular_part(other)
    found = _best_orientation(*rests)
    if np.vdot(rests[0], rests[0]) > _MOSTLY_REGULAR * np.vdot(own, own):
        return found
    whole = _best_orientation(own, other)
    return whole if 1 - whole.match < _MISMATCH_SHARE * (1 - found.match) else found
