"""The search for the lowest levelling degree at which the corrected result settles."""

from ..errors import AcfError
from ..measure.stage import measure
from ..numerics.record import Record
from ..options import DEFAULTS, MAX_DEGREE
from .background import is_settled

MYPY = False
if MYPY:
    from ..scan import Scan


class Degree(Record):
    """The `value` to level with, and a `note` on why "auto" took it.

    has_background  Whether a higher degree would still change the result.
    settled         The lowest from `value` up at which none would, if there is one.
    """

    value, note, has_background = 0, "", False
    settled = None  # type: int | None


def choose_degree(scans, lowest, automatic, cutoff):
    # type: (list[Scan], int, bool, float | None) -> Degree
    """The `lowest`, or if that is `automatic` the first from there that settles."""
    tried = {lowest: is_settled(measure(scans, lowest, cutoff))}
    if not automatic and tried[lowest] is None:
        return Degree(value=lowest)
    while not tried[max(tried)] and max(tried) < MAX_DEGREE:
        try:
            tried[max(tried) + 1] = is_settled(measure(scans, max(tried) + 1, cutoff))
        except AcfError:
            break
    settled = max(tried) if tried[max(tried)] else None
    if not automatic:
        return Degree(value=lowest, settled=settled, has_background=not tried[lowest])
    if settled is not None:
        return Degree(value=settled, settled=settled, note="the lowest at which the result settles")
    value = min(max(lowest, int(DEFAULTS.degree)), max(tried))
    # A large step can blind the test at one degree and show at the next.
    has_background = any(tried[degree] is False for degree in tried if degree >= value)
    return Degree(
        value=value, has_background=has_background, note="as no degree is seen to settle the result"
    )
