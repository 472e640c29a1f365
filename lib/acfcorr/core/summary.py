"""The rows of the report on a result, for `print` and for every front, which add the units."""

import textwrap

from .options import CHOICES, ONE_OVER_E

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence

    from .hints import Interval
    from .result import Roughness

    Format = Callable[[float], str]

_WIDTH = 88


def plain_number(value):
    # type: (float) -> str
    """Four significant digits, with trailing zeros."""
    return ("%#.4g" % value).rstrip(".")


def value_rows(result, height, length):
    # type: (Roughness, Format, Format) -> list[tuple[str, str, str, str]]
    """The heading, then sigma and T: name, raw value, corrected value and interval."""

    def row(name, raw, value, interval, write):
        # type: (str, float, float, Interval | None, Format) -> tuple[str, str, str, str]
        span = "none" if interval is None else "%s to %s" % (write(interval[0]), write(interval[1]))
        return name, write(raw), write(value), span

    return [
        (
            "",
            "Raw",
            "Uncorrected fit" if result.method == "standard" else "Corrected",
            "95 % interval",
        ),
        row("sigma", result.raw_sigma, result.sigma, result.sigma_interval, height),
        row("T", result.raw_T, result.T, result.T_interval, length),
    ]


def detail_rows(result, length):
    # type: (Roughness, Format) -> list[tuple[str, str]]
    """Names and values of how the result was reached."""
    method = CHOICES["method"][result.method]
    if result.model is not None:
        method += ", %s model" % result.model
    if result.model == "power":
        method += ", p = %.2f" % (result.exponent or 0)
    size = "%d px long" % result.n_samples
    if result.n_rows == 1:
        size = "one of %d px" % result.n_samples
    elif result.n_rows is not None:
        size = "%d %s of %d px" % (result.n_rows, result.direction, result.n_samples)
    if result.n_scans > 1:
        size += ", from %d scans" % result.n_scans
    level = "1/e" if abs(result.threshold - ONE_OVER_E) < 1e-9 else "%.4g" % result.threshold
    rows = [
        ("alpha", "%.3g" % result.alpha),
        ("Method", method),
        ("Choice", result.method_note),
        ("Levelling", "degree %d" % result.degree),
        ("Lines", size),
        ("Threshold", level),
        ("Cut-off", length(result.cutoff)),
        ("Intervals", result.interval_note),
    ]
    return [row for row in rows if row[1]]


def caution_rows(result, length, notes=()):
    # type: (Roughness, Format, Sequence[str]) -> list[tuple[str, str]]
    """The warnings, then a front's notes on the data."""
    rows = [("Warning", "[%s] %s" % (w.code, w.describe(length))) for w in result.warnings]
    return rows + [("Note", note) for note in notes]


def summary_text(result, height, length, notes=()):
    # type: (Roughness, Format, Format, Sequence[str]) -> str
    """The whole report as lines of text."""
    values = value_rows(result, height, length)
    widths = [max(len(row[i]) for row in values) + 3 for i in range(4)]
    widths[0] = 11
    lines = ["".join(c.ljust(w) for c, w in zip(row, widths)).rstrip() for row in values]
    for name, text in detail_rows(result, length) + caution_rows(result, length, notes):
        lines += textwrap.wrap(
            text, _WIDTH, initial_indent=name.ljust(widths[0]), subsequent_indent=" " * widths[0]
        )
    return "\n".join(lines)
