"""Remove hum, which does not average out of trace times retrace if it is in step with the lines.

A tone that the retrace does not repeat is subtracted from each line of the trace. That also removes
what the surface has at this frequency. The loss shows as a cosine that lasts to the far lags of the
ACF, and is restored from there.
"""

from __future__ import division

import numpy as np

from ..levelling import levelled_image, polynomial_basis
from ..numerics.fourier import fast_length, rfft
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
_OVERSAMPLING, _FEWEST_LINES, _DEGREE = 4, 16, 2


def _levelled(lines):
    # type: (Array) -> Array
    return np.nan_to_num(levelled_image(lines, None, _DEGREE, "rows"))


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
