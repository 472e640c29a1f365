"""Levenberg-Marquardt for the model parameters (log sigma^2, log T, p, ...), within limits."""

from __future__ import division

import numpy as np

from ..models import MAX_EXPONENT, MIN_EXPONENT, NOISE

MYPY = False
if MYPY:
    from collections.abc import Callable

    from ..hints import Array

# In pixels. A model this short is white noise already.
_SHORTEST = 0.05
# A step this small in every parameter ends the search.
TOLERANCE = 3e-4


def minimise(evaluate, start, free, longest, tolerance=TOLERANCE):
    # type: (Callable[[Array], tuple[Array, Array]], Array, Array, float, float) -> Array
    """The parameters with the least sum of squares; `evaluate` gives (residuals, Jacobian).

    Only the parameters marked in `free` are varied, and T stays at or below `longest`.

    scipy's bounded solver costs more than the rest of the analysis of a small image, and its
    unbounded one cannot hold p at 2, where Gaussian surfaces put it.
    """
    lower, upper = np.full(len(start), -np.inf), np.full(len(start), np.inf)
    lower[:NOISE] = -30, np.log(_SHORTEST), MIN_EXPONENT
    upper[:NOISE] = 30, np.log(longest), MAX_EXPONENT
    x = np.clip(start, lower, upper)  # type: Array
    residuals, jacobian = evaluate(x)
    damping = 1e-6
    for _ in range(100):
        descent = -jacobian.T.dot(residuals)
        moving = free & ~((x >= upper) & (descent > 0)) & ~((x <= lower) & (descent < 0))
        part = jacobian[:, moving]
        normal = part.T.dot(part)
        normal += np.diag(damping * np.diag(normal) + 1e-100)
        step = np.zeros(len(x))
        step[moving] = np.linalg.solve(normal, descent[moving])
        trial = np.clip(x + step / max(1.0, np.abs(step).max()), lower, upper)
        if np.abs(trial - x).max() < tolerance and damping < 1e-2:
            return np.asarray(trial)
        new_residuals, new_jacobian = evaluate(trial)
        # Gauss-Newton overshoots where residuals stay large; a parabola finds the better point.
        promised = descent.dot(trial - x)
        gained = residuals.dot(residuals) - new_residuals.dot(new_residuals)
        if 0 < promised > 2 * gained:
            trial = x + (trial - x) * max(promised / (2 * promised - gained), 0.1)
            new_residuals, new_jacobian = evaluate(trial)
        if new_residuals.dot(new_residuals) <= residuals.dot(residuals):
            x, residuals, jacobian = trial, new_residuals, new_jacobian
            damping = max(damping / 10, 1e-9)
        elif damping > 1e6:
            break
        else:
            damping = max(10 * damping, 1e-4)
    return x


def sensitivity(jacobian, free):
    # type: (Array, Array) -> Array
    """[parameter, datum]: the derivatives of the fitted parameters with respect to the data."""
    result = np.zeros(jacobian.T.shape)
    result[free] = np.linalg.pinv(jacobian[:, free], 1e-12)
    return result
