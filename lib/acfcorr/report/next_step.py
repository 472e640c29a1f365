"""What to do next, in words and as flags: for one measurement, and for a batch."""

from __future__ import division, unicode_literals

from ..core.result import ADVISED
from .text import listed
from .units import round_length, typed_length

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import Any

    from ..core.warning import RoughnessWarning

_NEW_SCANS = {
    "clipped": "a larger z range or less tilt",
    "tip": "a sharper tip",
    "short_scan": "longer lines",
    "undersampled": "a finer step",
    "size_gap": "a size between these",
}


def as_typed(advice, unit):
    # type: (dict[str, Any], str) -> dict[str, Any]
    """The advice as the values of a dialog, or of flags. `unit` is the lateral one."""
    return {
        n: typed_length(v, unit) if n == "band" and v != "auto" else v for n, v in advice.items()
    }


def flags(advice, unit):
    # type: (dict[str, Any], str) -> str
    """Write the advice as flags for the command line."""
    values = as_typed(advice, unit)
    return " ".join("--%s %s" % (name, values[name]) for name in ADVISED if name in values)


def in_words(advice, unit):
    # type: (dict[str, Any], str) -> str
    """The advice as a sentence without its full stop."""
    parts = ["level to degree %d" % advice["degree"]] if "degree" in advice else []
    parts += ["exclude the outliers"] * ("outliers" in advice)
    if "band" in advice:
        parts.append("measure the waves under " + round_length(advice["band"], unit))
    text = listed(parts)
    return text[:1].upper() + text[1:]


def beyond_options(warnings, has_advice, length="T"):
    # type: (Sequence[RoughnessWarning], bool, str) -> str
    """Return a sentence on what the first doubt needs that no option can give, or "".

    While there is advice, only clipping is named, since the other doubts may go with the advice.
    """
    doubts = [w for w in warnings if w.spoils and (w.code == "clipped" or not has_advice)]
    if not doubts:
        return ""
    subject = length + " needs" if doubts[0].spoils == ("T",) else "This needs"
    if doubts[0].code == "not_height":
        return "Choose a channel that holds heights."
    if doubts[0].code == "imprecise":
        return "%s more scans of the sample, to pool with this." % subject
    if doubts[0].code in _NEW_SCANS:
        return "%s a new scan, with %s." % (subject, _NEW_SCANS[doubts[0].code])
    return "See the warning [%s]." % doubts[0].code
