"""Warnings that parts of the data are unlike the rest."""

from __future__ import division

from ..result import RoughnessWarning

MYPY = False
if MYPY:
    from ..result import Warnings

# A significance level: about one false warning in a hundred in the `conditions` benchmark.
_LEVEL = 0.009


def flat_rows(count, n_rows):
    # type: (int, int) -> Warnings
    """Some lines hold no roughness at all."""
    if count <= 0.01 * n_rows:
        return []
    text = (
        "%d lines are perfectly flat, as in an aborted scan, and they lower sigma. "
        "Mask them or crop them away." % count
    )
    return [RoughnessWarning("flat_rows", text)]


def scans_disagree(chance):
    # type: (float) -> Warnings
    """Pooled scans differ by more than sampling explains."""
    if chance > _LEVEL:
        return []
    text = (
        "The scans disagree by more than sampling explains, so the sample is not uniform or the "
        "tip changed. The intervals are widened for it; look at the scans one by one."
    )
    return [RoughnessWarning("scans_disagree", text)]
