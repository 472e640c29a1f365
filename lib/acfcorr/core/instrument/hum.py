"""Hum, which does not average out of trace times retrace if it keeps step with the lines.

A tone that does not repeat is taken out of each line of the trace. What the surface has at that
frequency goes with it, and is restored from the far lags, where its lack shows as a lasting cosine.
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
# A tone stands this far above the median of so many frequencies on each side.
_PROMINENCE, _AROUND = 6.0, 8
# A ripple of the surface that is not quite aligned leaves less than this share unrepeated.
_LEAKED = 0.15
# Fewer periods in a line cannot be told from the tail of the ACF.
_FEWEST_PERIODS = 4
_OVERSAMPLING, _FEWEST_LINES, _DEGREE = 4, 16, 2


def _levelled(lines):
    # type: (Array) -> Array
    return np.nan_to_num(levelled_image(lines, None, _DEGREE, "rows"))


def _strongest_tone(trace, retrace, known):
    # type: (Array, Array, Sequence[float]) -> float | None
    """The frequency of the strongest that is not `known`, in radians a pixel."""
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
    """The lines of a trace without its tones, and their frequencies. The retrace is aligned."""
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
    """Sums of products [strip, lag] with no lasting cosine of these frequencies."""
    if not tones:
        return products
    lags = np.arange(products.shape[1])
    far, waves = lags[len(lags) // 4 :], np.cos(np.outer(tones, lags))
    # There the surface leaves only a smooth trend.
    terms = np.vstack([waves[:, far], polynomial_basis(len(far), 3)])
    amounts = (products / np.maximum(pairs, 1))[:, far].dot(np.linalg.pinv(terms))
    return np.asarray(products - amounts[:, : len(tones)].dot(waves) * pairs)
