"""The one sentence that says what can be published."""

from __future__ import unicode_literals

MYPY = False
if MYPY:
    from collections.abc import Sequence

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
        text = "%s can be published%s" % (whole, ", but not the band's values" * bool(band))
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
