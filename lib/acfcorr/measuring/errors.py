"""An exception as the text of an error row or of a note."""

from __future__ import unicode_literals

from ..common.text import to_text
from ..common.units import round_length
from ..core.errors import AcfError, Colours, LengthError
from .rows import Measurement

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
    kinds = [kind for kind in (WorkerLost, MemoryError, Colours) if isinstance(error, kind)]
    return kinds[0]() if kinds else AcfError(reason(error))


def error_row(file, options, error):
    # type: (str, Options, BaseException) -> Measurement
    """The row of a file that has no result because of an exception."""
    lacked_memory = isinstance(error, MemoryError)
    return Measurement(file=file, options=options, error=reason(error), lacked_memory=lacked_memory)
