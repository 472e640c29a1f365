"""An ACF that was computed elsewhere."""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..layout import Layout
from ..numerics.decay import rough_length
from ..options import whole
from ..rows import real_array
from ..scan import lags_to_keep
from .stage import observe

MYPY = False
if MYPY:
    from typing import Any

    from ..hints import Array
    from .stage import Observed


def checked_acf(acf, n_samples):
    # type: (Any, int) -> Array
    """The ACF as an array. Raises AcfError if it cannot come from rows of `n_samples` points."""
    values = real_array(acf, "the ACF").astype(float)
    if values.ndim != 1 or len(values) < 5:
        raise AcfError("the ACF must be a list of at least 5 values")
    if not np.isfinite(values).all():
        raise AcfError("the ACF contains infinite or missing values")
    if len(values) > n_samples:
        raise AcfError(
            "the ACF has %d values, more than the %d samples of a full row"
            % (len(values), n_samples)
        )
    if values[0] <= 0 or values[1:5].max() > 1.05 * values[0]:
        raise AcfError("this is not an ACF from lag 0: its first value must be a positive peak")
    return values


def observe_acf(values, n_samples, degree, cutoff, n_profiles):
    # type: (Array, int, int, float | None, int | None) -> Observed
    """An Observed for a given ACF, which is taken as the mean of `n_profiles` independent rows.

    If `n_profiles` is None, the ACF is assumed to come from a square, isotropic image.
    """
    values = values[: lags_to_keep(values, cutoff)]
    layout = Layout(degree + 1, [(n_samples, np.ones(len(values)))])
    if n_profiles is None:
        independent = max(1.0, n_samples / (1.3 * rough_length(values)))
        return observe(values, layout, cutoff, n_samples, independent)
    n_profiles = whole("n_profiles", n_profiles, 1, 2**40)
    return observe(values, layout, cutoff, n_profiles, n_profiles)
