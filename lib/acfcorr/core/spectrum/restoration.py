"""What levelling and the window leave of a spectrum, and the factor that restores it."""

from __future__ import division

import numpy as np

from ..expectation import ExactBias
from ..levelling import Leveller, polynomial_basis
from ..numerics.fourier import fast_length, irfft, rfft
from .periodogram import hann, power_of, without_gaps

MYPY = False
if MYPY:
    from ..hints import Array
    from ..sums.blocks import Rows
    from ..sums.measured_acf import Observed

# A corrected ACF is cut near the zero crossing, and ragged before that. Continuing it from this
# share of its height kept the bias at k = 0 small on all shapes of the `spectrum` benchmark.
_TAIL_FROM = 0.15
# Each round shrinks the error by the share of the variance that levelling takes.
_ROUNDS = 3
# White noise of this share of the peak keeps the factor at 1 where the ACF says nothing.
_WHITE = 0.002
# As many rows as the ACF's own correction for gaps takes, and as many points at a time.
_SAMPLE_ROWS, _CHUNK_POINTS = 64, 16000
# A frequency with less than this share left is judged together with the next.
_TOO_LITTLE = 0.2


def with_tail(acf, n_lags):
    # type: (Array, int) -> Array
    """An ACF at `n_lags` lags, whose end is replaced by the exponential that joins it."""
    # Lag 0 holds the noise, and what the step does not resolve.
    low = np.flatnonzero(acf[1:] < _TAIL_FROM * abs(acf[1]))
    end = min(int(low[0]) + 1 if len(low) else len(acf) - 1, n_lags - 1)
    start, result = end // 2, np.zeros(n_lags)
    result[:end] = acf[:end]
    if 0 < acf[end] < acf[start]:
        rate = max(np.log(acf[start] / acf[end]) / (end - start), 0.5 / end)
        result[end:] = acf[end] * np.exp(-rate * np.arange(n_lags - end))
    return result


def completed(corrected, observed):
    # type: (Array, Observed) -> Array
    """A corrected ACF, corrected again for the tail that it lacked. The units are the heights'."""
    layout, count = observed.layout, len(observed.acf)
    operators = {n: ExactBias(polynomial_basis(n, layout.n_terms)) for n in layout.shares}

    def again(acf):
        # type: (Array) -> Array
        true = with_tail(acf, max(operators))
        lost = {n: (bias.products(true) / bias.pairs())[:count] for n, bias in operators.items()}
        return observed.scale * observed.acf + layout.average(lost.__getitem__, slice(0, count))

    for _ in range(_ROUNDS):
        corrected = again(corrected)
    return corrected


def transform(acf, length):
    # type: (Array, int) -> Array
    """The spectrum of an ACF of any length, at the frequencies j/length."""
    folded = np.bincount(np.arange(len(acf)) % length, acf, length)
    return np.asarray(2 * rfft(folded).real - acf[0])


def _lost(acf, basis, weights, length):
    # type: (Array, Array, Array, int) -> Array
    """The power that levelling takes from windowed rows with these weights [row, 1, point].

    In the terms of `ExactBias`, it is that of Q V' + V Q', with the window on both sides.
    """
    n = basis.shape[-1]
    padded, weighted = fast_length(2 * n - 1), basis * weights
    v = irfft(rfft(weighted, padded) * transform(acf[:n], padded), padded)[..., :n]
    v -= 0.5 * np.matmul(np.matmul(v, np.swapaxes(weighted, -1, -2)), basis)
    taper = weights * hann(n)
    cross = rfft(v * taper, length) * rfft(basis * taper, length).conj()
    return np.asarray(2 * cross.real.sum(axis=(0, 1)))


def expected_power(acf, rows, degree, length):
    # type: (Array, Rows, int, int) -> Array
    """The expectation of `Periodogram.power`, for a true ACF of at least a row's length."""
    n = rows.n_samples
    leveller, window, padded = Leveller(n, degree + 1), hann(n), fast_length(2 * n - 1)
    unlevelled = transform(acf[:n] * irfft(power_of(window, padded), padded)[:n], length)
    if not rows.has_gaps:
        return (unlevelled - _lost(acf, leveller.basis[np.newaxis], np.ones(n), length)) / n
    lost, pairs = np.zeros((2, length // 2 + 1))
    size = max(1, _CHUNK_POINTS // (n * (degree + 1)))
    for values, weights in rows.blocks(rows.sample(_SAMPLE_ROWS)):
        valid = np.ones(values.shape) if weights is None else weights
        pairs += power_of(valid * window, length)
        for part in np.split(valid, range(size, len(valid), size)):
            basis = np.matmul(leveller.factors(part), leveller.basis)
            lost += _lost(acf, basis, part[:, np.newaxis], length)
    return (unlevelled - without_gaps(lost, pairs, power_of(window, length), length)) / n


def reference_acf(corrected, length):
    # type: (Array, int) -> Array
    """A corrected ACF, made fit to predict from: with a tail, and a spectrum above zero."""
    acf = with_tail(corrected, length)
    spectrum = transform(acf, length)
    acf[0] += _WHITE * spectrum.max() + 2 * max(-spectrum.min(), 0.0)
    return acf


def restored(values, expected, true):
    # type: (Array, Array, Array) -> Array
    """Measured values times true/expected. The lowest frequencies may need to share one factor."""
    count = int(np.argmax(expected > _TOO_LITTLE * true))
    ratio = values / np.maximum(expected, _TOO_LITTLE * true)
    if count:
        ratio[:count] = values[: count + 1].sum() / np.maximum(expected[: count + 1], 0.0).sum()
    return np.asarray(ratio * true)
