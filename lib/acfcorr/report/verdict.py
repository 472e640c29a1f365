"""What can be published, and what to do next."""

from __future__ import division, unicode_literals

from ..common.text import listed
from ..common.units import round_length
from ..core.warning import KINDS

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import Any

    from ..core.warning import RoughnessWarning

_MOSTLY = {
    None: "",
    "features": "; most of sigma comes from particles or other features, not from the ground",
    "ripple": "; most of sigma comes from a periodic ripple, not from random roughness",
}


def _publishable(trusted, band, repeatable):
    # type: (Sequence[str], str, Sequence[str]) -> str
    """Return the verdict without its full stop, or "" if no value can be published."""
    whole = " and ".join(name for name in ("sigma", "T") if name in trusted)
    part = " and ".join(name for name in ("sigma", "T") if "band_" + name in trusted)
    if not whole and not part:
        text = "%s of the part that repeats can be published, but not the whole values"
        return text % " and ".join(repeatable) if repeatable else ""
    if not part:
        text = "%s can be published%s" % (whole, ", but not the band's values" if band else "")
    elif not whole:
        text = "%s of the waves %s can be published, but not the whole values" % (part, band)
    elif whole == part:
        text = "%s can be published, whole and for the waves %s" % (whole, band)
    else:
        text = "The whole %s can be published, and %s of the waves %s" % (whole, part, band)
    return text + ("" if "T" in whole + part else "; T is in doubt")


def verdict_line(trusted, band="", repeatable=(), dominated_by=None):
    # type: (Sequence[str], str, Sequence[str], str | None) -> str
    """Return one sentence on what can be published.

    band          Describes the wavelengths of any "band_sigma" and "band_T" among the `trusted`.
    repeatable    Names what is trusted of the part that repeats.
    dominated_by  "features" or "ripple", if those make most of the sigma that can be published.
    """
    text = _publishable(trusted, band, repeatable)
    return (
        text + _MOSTLY[dominated_by] + "." if text else "Do not publish these values as they are."
    )


def in_words(advice, unit):
    # type: (dict[str, Any], str) -> str
    """The advice as a sentence without its full stop."""
    parts = ["level to degree %d" % advice["degree"]] if "degree" in advice else []
    if "outliers" in advice:
        parts.append("exclude the outliers")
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
    if KINDS[doubts[0].code].new_scan:
        return "%s a new scan, with %s." % (subject, KINDS[doubts[0].code].new_scan)
    return "See the warning on %s." % KINDS[doubts[0].code].words
