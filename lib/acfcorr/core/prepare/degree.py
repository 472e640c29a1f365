"""The search for the lowest levelling degree at which the corrected result settles."""

from ..errors import AcfError
from ..measure.stage import observe_scans
from ..numerics.record import Record
from ..options import DEFAULTS, MAX_DEGREE
from .background import is_settled
from .waviness import rise_with_waviness

MYPY = False
if MYPY:
    from ..scan import Scan


class Degree(Record):
    """The levelling degree, and what the search for it has found.

    value           The degree to level with.
    note            Why "auto" chose that degree.
    has_background  Whether a higher degree would still change the result.
    settled         The lowest degree, from `value` up, beyond which the result no longer changes.
                    None if no such degree was found.
    waviness        The factor that `rise_with_waviness` gives for `settled`, or else for `value`.
    """

    value, note, has_background, waviness = 0, "", False, 1.0
    settled = None  # type: int | None


def _try_degrees(scans, lowest, cutoff, go_on_if_unknown=True):
    # type: (list[Scan], int, float | None, bool) -> dict[int, bool | None]
    """The answer of `is_settled` for each degree from the `lowest` up to the first that settles.

    Without `go_on_if_unknown`, the search ends at the lowest degree if its answer is None.
    """
    tried = {lowest: is_settled(observe_scans(scans, lowest, cutoff))}
    if tried[lowest] is None and not go_on_if_unknown:
        return tried
    while not tried[max(tried)] and max(tried) < MAX_DEGREE:
        try:
            tried[max(tried) + 1] = is_settled(observe_scans(scans, max(tried) + 1, cutoff))
        except AcfError:
            break
    return tried


def settled_degree(scans, lowest, cutoff):
    # type: (list[Scan], int, float | None) -> int | None
    """The first degree from the `lowest` that leaves no background, if there is one."""
    try:
        tried = _try_degrees(scans, lowest, cutoff)
    except AcfError:
        return None
    return max(tried) if tried[max(tried)] else None


def _degree_from_trials(tried, automatic):
    # type: (dict[int, bool | None], bool) -> Degree
    """The Degree that follows from the answers of `_try_degrees`."""
    lowest, settled = min(tried), max(tried) if tried[max(tried)] else None
    if not automatic:
        return Degree(value=lowest, settled=settled, has_background=tried[lowest] is False)
    if settled is not None:
        return Degree(value=settled, settled=settled, note="the lowest that leaves no background")
    value = min(max(lowest, int(DEFAULTS.degree)), max(tried))
    # The test can miss a large step at one degree and find it at the next.
    has_background = any(tried[degree] is False for degree in tried if degree >= value)
    return Degree(
        value=value,
        has_background=has_background,
        note="the default, as no degree was found to remove all background",
    )


def choose_degree(scans, lowest, automatic, cutoff):
    # type: (list[Scan], int, bool, float | None) -> Degree
    """The Degree to level with: the `lowest`, or if `automatic` the first from it that settles."""
    degree = _degree_from_trials(_try_degrees(scans, lowest, cutoff, automatic), automatic)
    if degree.has_background and degree.settled is None:
        return degree
    return degree.replace(
        waviness=rise_with_waviness(scans, degree.settled or degree.value, cutoff)
    )
