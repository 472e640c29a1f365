"""Text that must stay text: on both Pythons, in markup, and in spreadsheets."""

from __future__ import unicode_literals

import codecs
import sys

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import Any

PYTHON2 = sys.version_info[0] == 2
# UTF-32 comes first, because its little-endian mark starts like that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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


def listed(items, last="and"):
    # type: (Sequence[str], str) -> str
    """Join some words as in "A, B and C"."""
    return " ".join([", ".join(items[:-1]), last, items[-1]]) if items[1:] else "".join(items)


def counted(count, noun):
    # type: (int, str) -> str
    """Write a count with its noun, as in "3 scans"."""
    return "%d %s%s" % (count, noun, "s" * (count != 1))


def sentence(text):
    # type: (str) -> str
    """Return an error message as a sentence, with a capital and a full stop."""
    if not text.startswith(("acfcorr", "x ")):
        text = text[:1].upper() + text[1:]
    return text if text.endswith(".") else text + "."
