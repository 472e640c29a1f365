"""Warnings about the levelling, and what was done to the data before."""

from __future__ import division

from ..options import MAX_DEGREE
from ..result import QUANTITIES, RoughnessWarning

MYPY = False
if MYPY:
    from collections.abc import Sequence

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


def levelled_across(degrees, trusted):
    # type: (list[int], bool) -> Warnings
    """The rows of an image whose columns are measured were levelled."""
    if not degrees:
        return []
    text = "The rows were already levelled to degree %d, which also lowers the ACF along the "
    if trusted:
        text += "columns. That loss is corrected too; report both degrees."
    else:
        text += (
            "columns, and here that loss cannot be corrected reliably: the rows are too short "
            "for this roughness. Measure along the rows, or use the unlevelled data."
        )
    return [
        RoughnessWarning("prelevelled", text % max(degrees), spoils=() if trusted else QUANTITIES)
    ]


def background(degree, settled_degree):
    # type: (int, int | None) -> Warnings
    """A higher degree would still change the result."""
    text = "Bow, terraces or waviness count as roughness, and "
    if settled_degree is None:
        text += (
            "no levelling degree from %d to %d removes them. Mask the steps and large features, "
            "measure a flatter place, or report a band." % (degree, MAX_DEGREE)
        )
    else:
        text += "it takes levelling degree %d to remove them." % settled_degree
    return [RoughnessWarning("background", text)]


def filtered(steps):
    # type: (Sequence[str]) -> Warnings
    """Earlier steps changed the roughness."""
    if not steps:
        return []
    text = (
        "Earlier processing (%s) has changed the roughness in a way that no levelling degree "
        "describes, and that is not restored. Measure the data as they were before."
        % ", ".join(sorted(set(steps)))
    )
    return [RoughnessWarning("filtered", text)]
