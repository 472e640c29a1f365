# coding: utf-8
"""Decode a sheet. Excel saves "CSV" in the code page of its Windows, and does not say which."""

from __future__ import unicode_literals

import locale
import os
import re
import unicodedata

from ...report.text import marked_encoding

MYPY = False
if MYPY:
    from collections.abc import Sequence

_WESTERN, _CYRILLIC = "cp1252", "cp1251"
_OTHERS = "cp1250 cp1253 cp1254 cp1255 cp1256 cp1257 cp874 cp932 gbk cp949 cp950".split()
_ASSUMED = (
    "The sheet is not saved as UTF-8, so its letters were read in the code page %s. If any name "
    "looks wrong, save the sheet as 'CSV UTF-8'."
)


def _try(content, encoding):
    # type: (bytes, str) -> str | None
    try:
        return content.decode(encoding).replace("\ufeff", "").rstrip("\0\x1a")
    except (UnicodeDecodeError, LookupError):
        return None


def _foreign_words(text):
    # type: (str) -> set[str]
    """Return the words of a text that have a letter beyond ASCII."""
    words = re.findall(r"(?u)[^\W\d_]+", unicodedata.normalize("NFC", text).lower())
    return {word for word in words if max(word) > "z"}


def _looks_western(text):
    # type: (str) -> bool
    """Return whether most accented letters stand in words with plain ones.

    Another alphabet that is read as Western gives words of nothing but accented letters.
    """
    words = _foreign_words(text) - set("åàéèµ")
    unmixed = sum(len(word) for word in words if min(word) > "z")
    return 2 * unmixed <= sum(letter > "z" for word in words for letter in word)


def decoded(content, names):
    # type: (bytes, Sequence[str]) -> tuple[str, list[str]]
    """Return the text of a sheet, and a remark if its code page is a guess.

    That is the code page in which most of its words are among the `names` of the files. Without
    such words it is that of this Windows, or else the Western or the Cyrillic one.
    """
    wide = marked_encoding(content)
    if not wide and b"\0" in content[:2]:
        wide = "utf-16-be" if content[:1] == b"\0" else "utf-16-le"
    text = (wide and _try(content, wide)) or _try(content, "utf-8")
    if text is not None:
        return text, []
    western = _try(content, _WESTERN) or content.decode("latin-1")
    own = locale.getpreferredencoding(False) if os.name == "nt" else _WESTERN
    likely = [_WESTERN] if _looks_western(western) else [_CYRILLIC, _WESTERN]
    pages = ([] if own == _WESTERN else [own]) + likely + [_CYRILLIC] + _OTHERS
    texts = {page: western if page == _WESTERN else _try(content, page) for page in pages}
    known = _foreign_words("/".join(names))
    matches = {page: len(known & _foreign_words(texts[page] or "")) for page in pages}
    page = max((page for page in pages if texts[page]), key=matches.__getitem__)
    return texts[page] or "", [] if matches[page] or page == own else [_ASSUMED % page]
