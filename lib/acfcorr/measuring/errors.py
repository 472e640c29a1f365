"""An exception as the text of an error row or of a note."""

from __future__ import unicode_literals

from ..core.errors import AcfError, LengthError
from ..report.text import to_text
from ..report.units import round_length


def reason(error, unit=""):
    # type: (BaseException, str) -> str
    """The cause that an exception names. Any lengths in it are in `unit`."""
    if isinstance(error, LengthError):
        return error.text % tuple(round_length(length, unit) for length in error.lengths)
    if isinstance(error, MemoryError):
        return "there is not enough memory for this file"
    if isinstance(error, (AcfError, EnvironmentError)):
        return to_text(error)
    return "unexpected %s: %s" % (type(error).__name__, to_text(error))
