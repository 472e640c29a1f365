"""The lines of a text file, however it was saved."""

from __future__ import annotations

import codecs
import io
import re
import unicodedata

from ...core.errors import AcfError
from ..limits import check_lines

# UTF-32 comes first, because its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_PLAIN = {"\u2212": "-", "\u2013": "-", "\ufeff": "", "\x1a": ""}
SAMPLE_BYTES = 1 << 16


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def looks_like_text(head: bytes) -> bool:
    """Whether the start of a file is free of control characters."""
    return not _CONTROL.search(
        head.decode(_wide_encoding(head) or "latin-1", "replace").rstrip("\0")
    )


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
    # This turns full-width digits and brackets, and fixed spaces, into the ordinary ones.
    text = unicodedata.normalize("NFKC", text)
    for odd, plain in _PLAIN.items():
        if odd in text:
            text = text.replace(odd, plain)
    if "\r" in text:
        text = re.sub(r"\r\r?\n|\r", "\n", text)
    return text.rstrip("\0").split("\n")
