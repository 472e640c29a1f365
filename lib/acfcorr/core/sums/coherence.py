"""How alike the rows of a scan are, from their `spectra` [row, frequency]."""

from __future__ import division

import numpy as np

from ..numerics.fourier import fast_length, fft, ifft

MYPY = False
if MYPY:
    from ..hints import Array


class RowCoherence(object):
    """The squared coherence of two rows, by their distance, up to half the scan.

    The ACFs of two rows correlate as this does, whatever the shift between them, so oblique
    textures are handled too.
    """

    def __init__(self, spectra):
        # type: (Array) -> None
        self._count = count = len(spectra)
        self._overlap = 1 - np.arange(count // 2 + 1) / count
        scale = np.abs(spectra).max() if spectra.size else 0.0
        sums = np.zeros(len(self._overlap))
        for start in range(0, spectra.shape[1] if scale else 0, 8):
            along = fft(spectra[:, start : start + 8].T / scale, fast_length(count + count // 2))
            lagged = ifft(along.real**2 + along.imag**2)[:, : len(sums)]
            sums += (lagged.real**2 + lagged.imag**2).sum(axis=0)
        self._tapered = sums / (sums[0] or 1.0)
        self._values = self._tapered / self._overlap**2

    def lasting(self):
        # type: () -> float
        """The least of it: near 1 if all rows share a structure, such as a step or a ripple."""
        return float(self._values.min())

    def independent_rows(self):
        # type: () -> float
        """The number of independent rows that would be as informative."""
        faded = np.flatnonzero(self._tapered < 0.25)
        if len(faded) == 0 or self.lasting() > 0.7:
            return 1.0
        near = slice(1, 3 * int(faded[0]))
        values, overlap = self._values[near], self._overlap[near]
        # Unrelated rows seem coherent by chance, at about 1/(number of independent rows).
        alike = 1.0
        for _ in range(4):
            chance = np.minimum(alike / self._count / overlap, 0.5)
            real = (values - chance) / (1 - chance)
            alike = max(1.0, 0.5 * (alike + 1 + 2 * float(real.dot(overlap))))
        return max(self._count / alike, 1.0)
