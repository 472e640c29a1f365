"""The warning that the result rests on a wrong model."""

from __future__ import division

from ..result import RoughnessWarning

MYPY = False
if MYPY:
    from ..result import Warnings


def poor_fit(model, rejected):
    # type: (str | None, bool) -> Warnings
    """The result rests on a model that the data reject."""
    if not rejected:
        return []
    text = (
        "The %s model does not describe this ACF, so sigma and T can be off by more than their "
        "intervals. Use the method 'inversion' or 'auto'." % model
    )
    return [RoughnessWarning("poor_fit", text)]
