"""Lay out a report as plain text or as HTML: a table of values between named paragraphs."""

from __future__ import unicode_literals

import textwrap

from ..common.text import escape_markup

MYPY = False
if MYPY:
    from collections.abc import Sequence

    # Each paragraph is a name and a text.
    Paragraphs = Sequence[tuple[str, str]]

_WIDTH = 88
_NAME_WIDTH = 11


def paragraphs(remarks):
    # type: (Paragraphs) -> list[str]
    """Return the paragraphs as wrapped text, with each name in front of its text."""
    wrapper = textwrap.TextWrapper(_WIDTH, subsequent_indent=" " * _NAME_WIDTH)
    return [
        wrapper.fill((name if i == 0 else "").ljust(_NAME_WIDTH) + line)
        for name, text in remarks
        for i, line in enumerate(text.splitlines())
    ]


def report_text(opening, table, remarks):
    # type: (Paragraphs, Sequence[Sequence[str]], Paragraphs) -> str
    """Return a table of four columns, between the `opening` paragraphs and the `remarks`."""
    widths = [max([len(row[i]) for row in table] or [0]) + (3 if i else 1) for i in range(4)]
    widths[0] = max(widths[0], _NAME_WIDTH)
    rows = ["".join(c.ljust(w) for c, w in zip(row, widths)).rstrip() for row in table]
    parts = (paragraphs(opening), rows, paragraphs(remarks))
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _html_table(rows, has_heading=False):
    # type: (Sequence[Sequence[str]], bool) -> str
    def cell(text, is_heading):
        # type: (str, bool) -> str
        tag = "th" if is_heading else "td"
        return '<%s style="text-align: left">%s</%s>' % (tag, escape_markup(text), tag)

    lines = [
        "".join(cell(text, not j or (has_heading and not i)) for j, text in enumerate(row))
        for i, row in enumerate(rows)
        if any(row[1:])
    ]
    return "<table><tr>%s</tr></table>" % "</tr><tr>".join(lines) if lines else ""


def report_html(opening, table, remarks):
    # type: (Paragraphs, Sequence[Sequence[str]], Paragraphs) -> str
    """Return the same report as `report_text`, as a piece of HTML."""
    return _html_table(opening) + _html_table(table, True) + _html_table(remarks)
