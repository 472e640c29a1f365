"""An exception as the text of an error row or of a note."""

from __future__ import unicode_literals

from ..core.errors import AcfError, LengthError
from ..report.measurement import Measurement
from ..report.text import to_text
from ..report.units import round_length

MYPY = False
if MYPY:
    from ..core.options import Options


class WorkerLost(MemoryError):
    """The process that worked on a file has ended, as it does when the system lacks memory."""


def reason(error, unit=""):
    # type: (BaseException, str) -> str
    """The cause that an exception names. Any lengths in it are in `unit`."""
    if isinstance(error, LengthError):
        return error.text % tuple(round_length(length, unit) for length in error.lengths)
    if isinstance(error, WorkerLost):
        return "its worker stopped, perhaps for lack of memory"
    if isinstance(error, MemoryError):
        return "there is not enough memory for this file"
    if isinstance(error, (AcfError, EnvironmentError)):
        return to_text(error)
    return "unexpected %s: %s" % (type(error).__name__, to_text(error))


def portable(error):
    # type: (BaseException) -> Exception
    """An exception with the same `reason`, which can be kept and sent to another process."""
    if isinstance(error, MemoryError):
        return WorkerLost() if isinstance(error, WorkerLost) else MemoryError()
    return AcfError(reason(error))


def error_row(file, options, error):
    # type: (str, Options, BaseException) -> Measurement
    """The row of a file that has no result because of an exception."""
    row = Measurement(file, options, error=reason(error))
    row.lacked_memory = isinstance(error, MemoryError)
    return row
