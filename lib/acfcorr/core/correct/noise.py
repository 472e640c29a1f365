"""White noise, as the floor under the short waves of the row spectrum. No ACF model is involved."""

from __future__ import division

import numpy as np

from ..numerics.decay import rough_length

MYPY = False
if MYPY:
    from ..hints import Array

# This number of lags resolves the spectrum into about as many bands as _FREQUENCIES has.
_LAGS = 24
_FREQUENCIES = np.pi * np.linspace(0.25, 1.0, 10)
# Hurst exponents from 0.3, below which roughness looks like noise, to a smooth surface.
_POWERS = np.geomspace(1.6, 16.0, 64)
# The window leaks about this share of the mean power into each band.
_LEAKAGE = 0.02
# The floor must lower chi-square by this much: two standard errors. The `artefacts` benchmark
# shows both the noise that is missed and the noise that is invented.
_EVIDENCE = 4.0


def _power_laws(length):
    # type: (float) -> Array
    """[power, frequency]: spectra of the increments of rough rows, with their aliases.

    Each levels off where it must for a correlation length of `length`, which matters below 5 px.
    """
    aliases = _FREQUENCIES + 2 * np.pi * np.arange(-4, 5)[:, np.newaxis]
    powers = _POWERS[:, np.newaxis]
    squares = aliases**2 + (2 * powers[:, :, np.newaxis] - 3) / length**2
    laws = np.sum(squares ** (-powers[:, :, np.newaxis] / 2), axis=1)
    laws += (9 * np.pi) ** (1 - powers) / (np.pi * (powers - 1))
    return np.asarray(laws * np.sin(_FREQUENCIES / 2) ** 2)


def white_noise(acf, n_points):
    # type: (Array, float) -> float
    """The variance of the white noise in `n_points` heights with this ACF; 0 if none is found.

    A power law plus a constant is fitted to the upper three quarters of the spectrum. The spectrum
    is computed from the ACF, which allows for gaps. It is the spectrum of the increments, so that
    long waves do not leak into it.
    """
    count = min(_LAGS, len(acf) - 1)
    if count < _LAGS // 3:
        return 0.0
    lags = np.arange(count)
    increments = 2 * acf[:count] - acf[1 : count + 1] - acf[np.abs(lags - 1)]
    window = np.blackman(2 * count + 1)[count:-1] * np.where(lags, 2, 1)
    transform = window * np.cos(np.outer(_FREQUENCIES, lags))
    spectrum, floor = transform.dot(increments), 2 * transform[:, 0] - transform[:, 1]
    weights = 1 / (np.abs(spectrum) + _LEAKAGE * abs(increments[0]) + 1e-300)
    spectrum, floor = spectrum * weights, floor * weights
    laws = _power_laws(rough_length(acf)) * weights

    laws /= np.sqrt(np.sum(laws**2, axis=1))[:, np.newaxis]
    by_law, overlap = laws.dot(spectrum), laws.dot(floor)
    alone = floor.dot(spectrum) / floor.dot(floor)
    # For each power, the best floor that leaves neither part negative.
    noise = (floor.dot(spectrum) - overlap * by_law) / (floor.dot(floor) - overlap**2)
    noise = np.clip(noise, 0.0, max(alone, 0.0))
    amount = np.maximum(by_law - noise * overlap, 0.0)
    misfit = np.sum((spectrum - np.outer(noise, floor) - amount[:, np.newaxis] * laws) ** 2, axis=1)
    gain = spectrum.dot(spectrum) - max(by_law.max(), 0.0) ** 2 - misfit.min()
    # The bands share the 3 n / 8 independent frequencies of this part of the spectrum.
    if not gain * 3 * n_points / 8 / len(_FREQUENCIES) > _EVIDENCE:
        return 0.0
    return float(min(noise[np.argmin(misfit)], acf[0]))
