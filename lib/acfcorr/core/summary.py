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


def plain_number(value):
    # type: (float) -> str
    """Four significant digits, with trailing zeros."""
    return ("%#.4g" % value).rstrip(".")


def value_row(name, raw, value, interval, write):
    # type: (str, float, float, Interval | None, Format) -> ValueRow
    """One line of the table of values."""
    span = "none" if interval is None else "%s to %s" % (write(interval[0]), write(interval[1]))
    return name, write(raw), write(value), span


def warning_rows(warnings, length=plain_number, height=plain_number):
    # type: (Sequence[Any], Format, Format) -> list[tuple[str, str]]
    """Each warning with its code."""
    return [("Warning", "[%s] %s" % (w.code, w.describe(length, height))) for w in warnings]


def report_text(values, remarks):
    # type: (Sequence[ValueRow], Sequence[tuple[str, str]]) -> str
    """A table of values, then a wrapped paragraph for each named remark."""
    widths = [_NAME_WIDTH] + [max([len(row[i]) for row in values] or [0]) + 3 for i in (1, 2, 3)]
    lines = ["".join(c.ljust(w) for c, w in zip(row, widths)).rstrip() for row in values]
    for name, text in remarks:
        lines += textwrap.wrap(
            text, _WIDTH, initial_indent=name.ljust(widths[0]), subsequent_indent=" " * widths[0]
        )
    return "\n".join(lines)
