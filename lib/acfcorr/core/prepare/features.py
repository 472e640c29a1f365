"""Measure common features one by one: their heights, and the area that they cover."""

from __future__ import division

import numpy as np

MYPY = False
if MYPY:
    from ..hints import Array


def peak_heights(labels, heights):
    # type: (Array, Array) -> Array
    """The highest point of each feature, by its label. Both arrays list the same points."""
    order = np.argsort(labels, kind="mergesort")
    present, starts = np.unique(labels[order], return_index=True)
    peaks = np.zeros(present[-1] + 1)
    peaks[present] = np.maximum.reduceat(heights[order], starts)
    return peaks


def areas_at_half_height(labels, heights, peaks):
    # type: (Array, Array, Array) -> Array
    """The number of points of each feature that lie above half of its peak.

    That is the size that the eye sees. On a smooth ground, its foot can be many times as large.
    """
    return np.bincount(labels[heights > peaks[labels] / 2], minlength=len(peaks))
