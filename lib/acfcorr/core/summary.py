"""The layout of a report as text. Results supply the rows, and fronts the units."""

import textwrap

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence
    from typing import Any

    from .hints import Interval

    Format = Callable[[float], str]
    # A name, the raw value, the corrected value and its interval.
    ValueRow = tuple[str, str, str, str]

_WIDTH = 88
_NAME_WIDTH = 11
# After a value that a warning puts in doubt.
DOUBT = " (?)"
_MOSTLY = {
    None: "",
    "features": "; most of sigma comes from particles or other features, not from the ground",
    "ripple": "; most of sigma comes from a periodic ripple, not from random roughness",
}


def plain_number(value):
    # type: (float) -> str
    """Four significant digits, with trailing zeros."""
    return ("%#.4g" % value).rstrip(".")


def value_row(name, raw, value, interval, write):
    # type: (str, float | None, float, Interval | None, Format) -> ValueRow
    """One line of the table of values."""
    span = "none" if interval is None else "%s to %s" % (write(interval[0]), write(interval[1]))
    return name, "" if raw is None else write(raw), write(value), span


def marked(values, doubtful):
    # type: (Sequence[ValueRow], Sequence[str]) -> list[ValueRow]
    """A table in which the values with some names are marked."""
    return [(n, raw, value + DOUBT * (n in doubtful), span) for n, raw, value, span in values]


def _publishable(trusted, band, repeatable):
    # type: (Sequence[str], str, Sequence[str]) -> str
    """The verdict without its full stop, or nothing if no value can be published."""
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
    """One sentence on what can be published.

    band          Describes the wavelengths of any "band_sigma" and "band_T" among the `trusted`.
    repeatable    Names what is trusted of the part that repeats.
    dominated_by  "features" or "ripple", if those make most of the sigma that can be published.
    """
    text = _publishable(trusted, band, repeatable)
    return (
        text + _MOSTLY[dominated_by] + "." if text else "Do not publish these values as they are."
    )


def warning_rows(warnings, length=plain_number, height=plain_number):
    # type: (Sequence[Any], Format, Format) -> list[tuple[str, str]]
    """Each warning with its code."""
    return [("Warning", "[%s] %s" % (w.code, w.describe(length, height))) for w in warnings]


def paragraphs(remarks):
    # type: (Sequence[tuple[str, str]]) -> list[str]
    """Wrapped lines, with each name in front of its text."""
    wrapper = textwrap.TextWrapper(_WIDTH, subsequent_indent=" " * _NAME_WIDTH)
    return [
        wrapper.fill((name if i == 0 else "").ljust(_NAME_WIDTH) + line)
        for name, text in remarks
        for i, line in enumerate(text.splitlines())
    ]


def report_text(values, remarks, opening=()):
    # type: (Sequence[ValueRow], Sequence[tuple[str, str]], Sequence[tuple[str, str]]) -> str
    """A table of values between wrapped paragraphs, each with a name."""
    widths = [max([len(row[i]) for row in values] or [0]) + (3 if i else 1) for i in range(4)]
    widths[0] = max(widths[0], _NAME_WIDTH)
    table = ["".join(c.ljust(w) for c, w in zip(row, widths)).rstrip() for row in values]
    parts = (paragraphs(opening), table, paragraphs(remarks))
    return "\n\n".join("\n".join(lines) for lines in parts if lines)
