"""The paper's model-free correction: solve (1 - R) G = measured ACF up to a cut-off."""

from __future__ import division

import numpy as np
from scipy.linalg import solve_banded

from .errors import AcfError
from .expectation import series_coefficients, trapezoid_weights
from .models import Estimate
from .numerics.decay import decay_lag
from .options import ONE_OVER_E

MYPY = False
if MYPY:
    from .acf import Observed
    from .hints import Array
    from .layout import Layout

# The paper's choice; the sweep in the `pyramids` benchmark shows that the error is flat around it.
PAST_CROSSING = 1.1
# In the `gaussian` benchmark, the scatter beyond this alpha is as large as the bias that is
# removed. At high degrees that comes earlier, as it depends on alpha times the number of terms.
_MAX_ALPHA, _MAX_BIAS = 0.1, 0.35


def highest_alpha(n_terms):
    # type: (int) -> float
    """The highest alpha (T over the line length) that can be corrected reliably."""
    return min(_MAX_ALPHA, _MAX_BIAS / n_terms)


class InversionSystem(object):
    """The paper's matrix A, solved in O(K) without forming it.

    Row k of A G is G_k - a_k M0 + b_k M1 + c_k I_k. The second difference of I is G, so with I as
    the unknown the first and last terms are a three-band triangular system. M0 and M1 add rank
    two, for which Woodbury's formula serves.
    """

    def __init__(self, layout, n_lags):
        # type: (Layout, int) -> None
        lags = np.arange(n_lags, dtype=float)
        a, b, self._c = layout.average(
            lambda n: series_coefficients(lags, n, layout.n_terms), slice(0, n_lags)
        )
        self._weights = w = trapezoid_weights(n_lags)
        self._moments = np.array([w, w * lags])
        # Row k: I[k+1] + (w_k c_k - 2) I[k] + I[k-1] = w_k rhs_k, with I[0] = 0.
        self._middle = (w * self._c - 2)[1:]
        self._update = self._solve_triangular(np.column_stack([-a, b]))
        self._capacitance = np.eye(2) + self._moments.dot(self._update)

    def determinant(self):
        # type: () -> float
        """The determinant of A: 1 without levelling, near 0 if levelling removes all roughness."""
        return float(np.linalg.det(self._capacitance))

    def _recur(self, middle, rhs):
        # type: (Array, Array) -> Array
        """Solve x[k] + middle[k - 1] x[k - 1] + x[k - 2] = rhs[k] for x."""
        bands = np.ones((3, len(rhs)))
        bands[1, :-1] = middle
        return np.asarray(solve_banded((2, 0), bands, rhs, check_finite=False), dtype=float)

    def _solve_triangular(self, rhs):
        # type: (Array) -> Array
        """Solve the system without its M0 and M1 terms, for each column of `rhs`."""
        integral = self._recur(self._middle, self._weights[:, np.newaxis] * rhs)
        solution = rhs.copy()
        solution[1:] -= self._c[1:, np.newaxis] * integral[:-1]
        return solution

    def solve(self, acf):
        # type: (Array) -> Array
        """The corrected ACF: the G for which A G equals the measured `acf`."""
        first = self._solve_triangular(acf[:, np.newaxis])[:, 0]
        moments = np.linalg.solve(self._capacitance, self._moments.dot(first))
        return np.asarray(first - self._update.dot(moments))

    def pull_back(self, gradients):
        # type: (Array) -> Array
        """Turn gradients with respect to the corrected ACF into ones for the measured ACF.

        Each row of `gradients` is one gradient.
        """
        moments = np.linalg.solve(self._capacitance.T, gradients.dot(self._update).T)
        first = gradients.T - self._moments.T.dot(moments)
        source = np.zeros(first.shape)
        source[:-1] = self._c[1:, np.newaxis] * first[1:]
        integral = self._recur(self._middle[::-1], source[::-1])[::-1]
        return np.asarray(first - self._weights[:, np.newaxis] * integral).T


def continued_acf(acf, corrected):
    # type: (Array, Array) -> Array
    """The `corrected` ACF, extended to the length of the measured `acf`.

    The further lags get the same correction as the last corrected lag.
    """
    end = len(corrected)
    return np.concatenate([corrected, acf[end:] + corrected[-1] - acf[end - 1]])


def invert(observed, threshold):
    # type: (Observed, float) -> Estimate
    """Correct an ACF by inversion. sigma comes from G(0), and T from the decay to `threshold`."""
    acf = observed.acf
    count = observed.lags_up_to(PAST_CROSSING)
    system = InversionSystem(observed.layout, count)
    corrected = continued_acf(acf, system.solve(acf[:count]))
    length, reported = decay_lag(corrected, ONE_OVER_E), decay_lag(corrected, threshold)
    if not (system.determinant() > 0 and corrected[0] > 0):
        raise AcfError(
            "the inversion has no solution: the rows are too short for this roughness at degree "
            "%d. Scan longer lines, or lower the degree or the maximum lag" % (observed.n_terms - 1)
        )
    if length is None or reported is None:
        raise AcfError(
            "the corrected ACF never falls to %.3g of G(0): the rows are too short for this "
            "roughness. Scan longer lines, lower the degree or raise the threshold"
            % min(threshold, ONE_OVER_E)
        )

    # Gradients of log sigma and log T with respect to the corrected ACF, and then to the measured
    # one.
    k = int(np.ceil(reported))
    slope, past = corrected[k - 1] - corrected[k], k - reported
    gradient = np.zeros((2, max(count, k + 1)))
    gradient[0, 0] = 0.5 / corrected[0]
    gradient[1, k - 1 : k + 1] = past, 1 - past
    gradient[1, 0] -= threshold
    gradient[1] /= slope * reported
    beyond = gradient[:, count:].sum(axis=1)
    gradient[:, count - 1] += beyond
    gradient[:, :count] = system.pull_back(gradient[:, :count])
    gradient[:, count - 1] -= beyond
    return Estimate(
        method="inversion",
        variance=float(corrected[0]),
        length=length,
        reported=reported,
        gradient=gradient,
        corrected=corrected,
        count=count,
    )
