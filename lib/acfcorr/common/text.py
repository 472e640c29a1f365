"""Text that must stay text: on both Pythons, in markup, and in spreadsheets."""

from __future__ import unicode_literals

import codecs
import csv
import io
import re
import sys

MYPY = False
if MYPY:
    from collections.abc import Iterable, Sequence
    from typing import Any

    _Text = str
else:
    _Text = type("")

PYTHON2 = sys.version_info[0] == 2
# This text marks each output, so that a later batch does not take it for a scan.
MARKER = "acfcorr result"
# Without this mark, Excel reads UTF-8 as the local code page.
_UTF8_MARK = codecs.BOM_UTF8
# UTF-32 comes first, because its little-endian mark starts like that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Note(_Text):
    """A sentence for the user, whose numbers differ from file to file.

    A batch prints the notes of one `kind` once. That is the sentence without its numbers.
    """

    kind = ""

    @classmethod
    def of(cls, kind, *values):
        # type: (str, *object) -> Note
        """Return the Note that a format, such as "%d points are missing.", makes of some values."""
        made = cls(kind % values)
        made.kind = kind
        return made


def marked_encoding(content):
    # type: (bytes) -> str | None
    """Return "utf-16" or "utf-32" if a file starts with such a byte order mark, or else None."""
    return next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)


def to_text(value):
    # type: (Any) -> str
    """Unicode text from bytes in UTF-8 or Latin-1, a file name, or an exception."""
    if isinstance(value, EnvironmentError) and value.strerror:
        return to_text(value.strerror)
    if isinstance(value, BaseException):
        return to_text(value.args[0]) if len(value.args) == 1 else to_text(repr(value))
    if not isinstance(value, bytes):
        value = ("%s" % value).encode("utf-8", "strict" if PYTHON2 else "surrogateescape")
    try:
        return value.decode("utf-8")
    except UnicodeDecodeError:
        return value.decode("latin-1")


def native(text):
    # type: (str) -> str
    """The `str` of this Python: UTF-8 bytes on 2.7, as pygwy and the csv module want them."""
    return text if isinstance(text, str) else text.encode("utf-8")


def escape_markup(text):
    # type: (str) -> str
    """Escape text for HTML or for a Gwyddion label, which is read as Pango markup."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def spreadsheet_text(text):
    # type: (str) -> str
    """Return the text with an apostrophe in front if a spreadsheet would take it for a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _cell(value):
    # type: (Any) -> Any
    if isinstance(value, (int, float)):
        return value
    return native(spreadsheet_text(value or ""))


def csv_bytes(heading, rows):
    # type: (Sequence[str], Iterable[Sequence[Any]]) -> bytes
    """Return a table as CSV that a spreadsheet opens with its accents, and with text as text."""
    stream = io.BytesIO() if PYTHON2 else io.StringIO(newline="")  # type: Any
    csv.writer(stream).writerow([_cell(name) for name in heading])
    # Quoted, so that a spreadsheet that splits at semicolons finds no formula inside a name.
    csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC).writerows(
        [_cell(v) for v in row] for row in rows
    )
    content = stream.getvalue()
    return _UTF8_MARK + bytes(content if PYTHON2 else content.encode("utf-8"))


def listed(items, last="and"):
    # type: (Sequence[str], str) -> str
    """Join some words as in "A, B and C"."""
    return " ".join([", ".join(items[:-1]), last, items[-1]]) if items[1:] else "".join(items)


def counted(count, noun):
    # type: (int, str) -> str
    """Write a count with its noun, as in "3 scans"."""
    return "%d %s%s" % (count, noun, "s" if count != 1 else "")


def sentence(text):
    # type: (str) -> str
    """Return an error message as a sentence, with a capital and a full stop."""
    if not text.startswith(("acfcorr", "x ")):
        text = text[:1].upper() + text[1:]
    return text if text.endswith(".") else text + "."


def without_flags(text):
    # type: (str) -> str
    """Return a message without the flags that it gives in brackets, for a front that has none."""
    return re.sub(r" \(--[^()]*\)", "", text)
