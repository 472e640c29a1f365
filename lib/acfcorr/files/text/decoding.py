"""The lines of a text file, however it was saved."""

from __future__ import annotations

import io
import re
import unicodedata
from itertools import islice

from ...core.errors import AcfError
from ...report.text import marked_encoding
from ..limits import check_lines

_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_TEXT_BYTES = bytes(byte for byte in range(256) if not _CONTROL.match(chr(byte)))
_PLAIN_REPLACEMENTS = {"\u2212": "-", "\u2013": "-", "\ufeff": "", "\x1a": ""}
# Thin and fixed spaces, and apostrophes: between thousands, these can mean nothing else.
_GROUP_MARKS = "\u2009\u202f\u2007\xa0'\u2019"
_GROUPED = re.compile(
    rf"(?<![\d.])(?<!\d[{_GROUP_MARKS}])[1-9]\d{{0,2}}(?:[{_GROUP_MARKS}]\d{{3}}){{1,3}}"
    rf"(?![{_GROUP_MARKS}]?\d)"
)
# A file with more control characters than this holds binary data, and not just typing mistakes.
_MOST_CONTROLS = 8
SAMPLE_BYTES = 1 << 16


def _wide_encoding(head: bytes) -> str | None:
    """The name of the UTF-16 or UTF-32 encoding that a file's first bytes show, or None."""
    if marked := marked_encoding(head):
        return marked
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def looks_like_text(head: bytes) -> bool:
    """Whether the start of a file is free of control characters."""
    return not _CONTROL.search(
        head.decode(_wide_encoding(head) or "latin-1", "replace").rstrip("\0")
    )


def _refuse_binary(text: str) -> None:
    """Raise an AcfError if the text has so many control characters that part of it is binary."""
    found = list(islice(_CONTROL.finditer(text.rstrip("\0")), _MOST_CONTROLS + 1))
    if len(found) > _MOST_CONTROLS:
        line = len(text[: found[0].end()].splitlines())
        raise AcfError(f"binary data begin in line {line}, so any table above is part of a header")


def text_lines(content: bytes) -> list[str]:
    """Decode UTF-8, UTF-16, UTF-32 or Latin-1, and split at any kind of line end."""
    check_lines(io.BytesIO(content))
    wide = _wide_encoding(content[:SAMPLE_BYTES])
    try:
        text = content.decode(wide or "utf-8")
    except UnicodeDecodeError as error:
        if wide:
            raise AcfError(
                f"the file starts as {wide} text, but is cut off or is not text"
            ) from error
        text = content.decode("latin-1")
    if wide or content.translate(None, _TEXT_BYTES):
        _refuse_binary(text)
    if any(mark in text for mark in _GROUP_MARKS):
        text = _GROUPED.sub(lambda number: re.sub(r"\D", "", number[0]), text)
    # This turns full-width digits and brackets, and fixed spaces, into the ordinary ones.
    text = unicodedata.normalize("NFKC", text)
    for odd, plain in _PLAIN_REPLACEMENTS.items():
        if odd in text:
            text = text.replace(odd, plain)
    text = text.rstrip("\0")
    if "\r" not in text:
        return text.split("\n")
    lines = text.split("\r\n")
    if text.count("\r") == text.count("\n") == len(lines) - 1:
        return lines
    # A second conversion to Windows's line ends leaves a lone return before each of them.
    newlines = io.IncrementalNewlineDecoder(None, True)
    return newlines.decode(text.replace("\r\r\n", "\n"), True).split("\n")
