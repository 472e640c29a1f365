"""The warning that the result rests on a wrong model."""

from __future__ import division

from ..result import RoughnessWarning

MYPY = False
if MYPY:
    from ..result import Warnings


def poor_fit(model, rejected, has_choice):
    # type: (str | None, bool, bool) -> Warnings
    """The result rests on a model that the data reject."""
    if not rejected:
        return []
    text = (
        "The %s model does not describe this ACF, so sigma and T can be off by more than their "
        "intervals." % model
    )
    text += " Use the method 'inversion' or 'auto'." if has_choice else ""
    return [RoughnessWarning("poor_fit", text)]
