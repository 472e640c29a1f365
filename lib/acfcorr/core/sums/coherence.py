"""How alike the rows of a scan are, from their `spectra` [row, frequency]."""

from __future__ import division

import numpy as np

from ..numerics.fourier import fast_length, fft, ifft

MYPY = False
if MYPY:
    from ..hints import Array


def coherence(spectra):
    # type: (Array) -> tuple[float, float]
    """The number of independent rows that would be as informative, and the lasting coherence.

    The ACFs of two rows correlate as their squared coherence does, whatever the shift between them.
    The lasting coherence is the lowest squared coherence of rows up to half the scan apart. It is
    near 1 if all rows share a step or a ripple.
    """
    count = len(spectra)
    overlap = 1 - np.arange(count // 2 + 1) / count
    scale, sums = np.abs(spectra).max() if spectra.size else 0.0, np.zeros(len(overlap))
    for start in range(0, spectra.shape[1] if scale else 0, 8):
        along = fft(spectra[:, start : start + 8].T / scale, fast_length(count + count // 2))
        lagged = ifft(along.real**2 + along.imag**2)[:, : len(sums)]
        sums += (lagged.real**2 + lagged.imag**2).sum(axis=0)
    tapered = sums / (sums[0] or 1.0)
    values, faded = tapered / overlap**2, np.flatnonzero(tapered < 0.25)
    if len(faded) == 0 or values.min() > 0.7:
        return 1.0, float(values.min())
    near, rows_alike = slice(1, 3 * int(faded[0])), 1.0
    # Unrelated rows seem coherent by chance, at about 1/(number of independent rows).
    for _ in range(4):
        chance = np.minimum(rows_alike / count / overlap[near], 0.5)
        real = (values[near] - chance) / (1 - chance)
        rows_alike = max(1.0, 0.5 * (rows_alike + 1 + 2 * float(real.dot(overlap[near]))))
    return max(count / rows_alike, 1.0), float(values.min())
