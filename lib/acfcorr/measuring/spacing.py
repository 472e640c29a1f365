"""The step of an abscissa whose values may have been rounded in print."""

from __future__ import division

import numpy as np

from ..core.errors import AcfError

MYPY = False
if MYPY:
    from ..core.hints import Array

# The allowed error of a position, as a fraction of the step. So little does not change the ACF.
_JITTER = 0.05


def _is_rounded(x, quantum):
    # type: (Array, Array | float) -> bool
    """Whether all values are whole multiples of `quantum`."""
    return bool(np.abs(x / quantum - np.rint(x / quantum)).max() < 1e-5)


def _printed_quantum(x):
    # type: (Array) -> Array
    """The place value of the last printed digit of each value, such as 0.01 for 1.25.

    The values may have been printed with a fixed number of decimals, or of significant digits.
    """
    leading = 10.0 ** np.floor(np.log10(np.maximum(np.abs(x), 1e-30)))
    quantum = np.zeros(len(x))
    for unit in (np.full(len(x), leading.max()), leading):
        for digits in range(9):
            if _is_rounded(x, unit * 10.0**-digits):
                quantum = np.maximum(quantum, unit * 10.0**-digits)
                break
    return quantum


def even_step(x):
    # type: (Array) -> float
    """The step of evenly rising or falling values, of which some may be NaN.

    The step is always positive. Raise an AcfError if the values are not evenly spaced.
    """
    index = np.flatnonzero(~np.isnan(x))
    x = x[index]
    if len(x) < 2 or not np.abs(x).max() < 1e100:
        raise AcfError("the x values are too few, or infinite")
    centred = index - index.mean()
    step = centred.dot(x - x.mean()) / centred.dot(centred)
    deviation = np.abs(x - x.mean() - step * centred) - 0.6 * _printed_quantum(x)
    gaps = np.diff(x) / np.diff(index) * np.sign(step)
    if step == 0 or deviation.max() > _JITTER * abs(step) or gaps.min() < 0:
        usual = np.median(gaps)
        worst = int(np.argmax(np.abs(gaps - usual)))
        raise AcfError(
            "x is not evenly spaced: it goes from %g to %g at point %d, but the usual step is %g. "
            "Resample the data evenly, or keep missing points as empty cells"
            % (x[worst], x[worst + 1], index[worst + 1] + 1, usual)
        )
    return float(abs(step))


def lag_step(lags):
    # type: (Array) -> float
    """The step of an ACF's abscissa, which must start at 0."""
    step = even_step(lags)
    if not abs(lags[0]) <= _JITTER * step or lags[-1] < 0:
        raise AcfError("an ACF must start at lag 0, but this curve starts at %g" % lags[0])
    return step
