"""Warnings about what was done to the data before."""

from __future__ import division

from ..result import RoughnessWarning

MYPY = False
if MYPY:
    from ..result import Warnings


def prelevelled(asked, used, has_background):
    # type: (int, int, bool) -> Warnings
    """The lines were levelled to a higher degree before. A background has its own advice."""
    if used == asked:
        return []
    text = (
        "The lines were already levelled to degree %d, so the correction is for that degree and "
        "not for %d." % (used, asked)
    )
    text += "" if has_background else " Report degree %d, or measure the unlevelled data." % used
    return [RoughnessWarning("prelevelled", text)]


def filtered(steps):
    # type: (list[str]) -> Warnings
    """Earlier steps changed the roughness."""
    if not steps:
        return []
    text = (
        "Earlier processing (%s) has changed the roughness in a way that no levelling degree "
        "describes, and that is not restored. Measure the data as they were before."
        % ", ".join(sorted(set(steps)))
    )
    return [RoughnessWarning("filtered", text)]
