# coding: utf-8
"""Split the sample sheet into cells, however a spreadsheet has saved it."""

from __future__ import unicode_literals

import csv
import locale
import os
import re
import unicodedata

from ..core.errors import AcfError
from ..core.numerics.record import REQUIRED, Record
from .text import marked_encoding, native, spreadsheet_text, to_text

MYPY = False
if MYPY:
    from collections.abc import Sequence

    # The number of a line, from 1, and its cells.
    Line = tuple[int, list[str]]

_WESTERN, _CYRILLIC = "cp1252", "cp1251"
_OTHERS = "cp1250 cp1253 cp1254 cp1255 cp1256 cp1257 cp874 cp932 gbk cp949 cp950".split()
_ASSUMED = (
    "The sheet is not saved as UTF-8, so its letters were read in the code page %s. If any name "
    "looks wrong, save the sheet as 'CSV UTF-8'."
)

NEEDED = "file", "sample", "include"
_SEPARATORS = ",", ";", "\t", "|"
INCLUDE = dict.fromkeys("yes y true 1 x ja wahr oui vrai si да истина".split(), True)
INCLUDE.update(dict.fromkeys("no n false 0 nein falsch non faux нет ложь".split(), False))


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
    # type: (bytes, Sequence[str]) -> tuple[str, str, list[str]]
    """Return the text of a sheet, its encoding, and a remark if its code page is a guess.

    That is the code page in which most of its words are among the `names` of the files. Without
    such words it is that of this Windows, or else the Western or the Cyrillic one.
    """
    wide = marked_encoding(content)
    if not wide and b"\0" in content[:2]:
        wide = "utf-16-be" if content[:1] == b"\0" else "utf-16-le"
    for encoding in filter(None, (wide, "utf-8")):
        text = _try(content, encoding)
        if text is not None:
            return text, encoding, []
    western = _try(content, _WESTERN) or content.decode("latin-1")
    own = locale.getpreferredencoding(False) if os.name == "nt" else _WESTERN
    likely = [_WESTERN] if _looks_western(western) else [_CYRILLIC, _WESTERN]
    pages = ([] if own == _WESTERN else [own]) + likely + [_CYRILLIC] + _OTHERS
    texts = {page: western if page == _WESTERN else _try(content, page) for page in pages}
    known = _foreign_words("/".join(names))
    matches = {page: len(known & _foreign_words(texts[page] or "")) for page in pages}
    page = max((page for page in pages if texts[page]), key=matches.__getitem__)
    return texts[page] or "", page, [] if matches[page] or page == own else [_ASSUMED % page]


class Cells(Record):
    """The heading and the `rows` of a sheet, and the `separator` with which it was saved.

    `problems` holds (line, cause) for what cannot be read, and `remarks` what had to be assumed.
    A text has an `encoding`, and `is_packed` if each of its lines is one cell. In a workbook, the
    rows are in the `worksheet` with this index.
    """

    rows = REQUIRED  # type: list[Line]
    separator, encoding, is_packed = ",", "utf-8", False
    worksheet = None  # type: int | None
    problems = ()  # type: Sequence[tuple[int, str]]
    remarks = ()  # type: Sequence[str]


def column_key(heading):
    # type: (str) -> str
    """Return a heading in the form in which it is recognised, so that "Z unit" is "z_unit"."""
    return re.sub(r"[\s-]+", "_", heading.strip().lower())


def is_heading(cells):
    # type: (Sequence[str]) -> bool
    """Return whether some cells are the heading of a sheet."""
    return set(NEEDED) <= set(map(column_key, cells))


def _lines(text):
    # type: (str) -> list[str]
    return [native(line + "\n") for line in re.split(r"\r*\n|\r", text.replace("\0", ""))]


def _split(text, separator):
    # type: (str, str) -> list[Line]
    """Return the rows of a table. Each has the number of the line on which it starts."""
    reader, rows = csv.reader(_lines(text), delimiter=str(separator), skipinitialspace=True), []
    start = 1
    try:
        for cells in reader:
            rows.append((start, [to_text(cell) for cell in cells]))
            start = reader.line_num + 1
    except csv.Error as error:
        raise AcfError("line %d cannot be read: %s" % (start, to_text(error)))
    return rows


def from_heading_on(rows):
    # type: (Sequence[Line]) -> list[Line]
    """Return the heading and the filled rows below it, with clean cells. [] if there is no heading.

    A spreadsheet that expects semicolons puts each line of the first sheet into one cell. Such a
    cell is split here.
    """
    for index, (_, cells) in enumerate(rows):
        is_packed = not is_heading(cells) and is_heading("".join(cells[:1]).split(","))
        if is_heading(cells) or is_packed:
            found = []
            for number, row in rows[index:]:
                inner = _split(row[0], ",")[0][1] if row else []
                if is_packed or (len(inner) >= len(cells) and not any(row[1:])):
                    row = inner + row[1:]
                found.append((number, [re.sub(r"^'(?=\s*[-+=@])", "", c).strip() for c in row]))
            return [(number, row) for number, row in found if any(row)]
    return []


def _has_open_quote(lines, cells, separator):
    # type: (Sequence[str], Sequence[str], str) -> bool
    """Return whether the `lines` of one row are really several rows, which a quote has joined."""
    try:
        list(csv.reader(lines, delimiter=str(separator), skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    later = [line.split(separator) for cell in cells for line in cell.splitlines()[1:]]
    words = [
        word.strip('" ').lower() for line in later if len(line) >= len(NEEDED) for word in line
    ]
    return any(word in INCLUDE and not word.isdigit() for word in words)


def cells_of_text(content, names=()):
    # type: (bytes, Sequence[str]) -> Cells
    """Return the Cells of a sheet that is saved as text. They have no rows if it has no heading.

    `names` are those of the experiment's files, which show the code page of a sheet.
    """
    text, encoding, remarks = decoded(content, names)
    splits = {separator: _split(text, separator) for separator in _SEPARATORS}
    found = {separator: from_heading_on(splits[separator]) for separator in _SEPARATORS}
    separator = max(_SEPARATORS, key=lambda each: len(found[each][0][1]) if found[each] else 0)
    lines, rows = _lines(text), found[separator]
    problems = [
        (start, "a quote is not closed")
        for start, cells in splits[separator]
        for n_breaks in [sum(cell.count("\n") for cell in cells)]
        if n_breaks and _has_open_quote(lines[start - 1 : start + n_breaks], cells, separator)
    ]
    # A spreadsheet that has put each line into one cell has left the numbers as they were.
    is_packed = not any(is_heading(cells) for _, cells in splits[separator])
    return Cells(
        rows=rows,
        separator="," if is_packed else separator,
        problems=problems,
        remarks=remarks,
        encoding=encoding,
        is_packed=is_packed,
    )


def _line(cells, separator):
    # type: (Sequence[str], str) -> str
    """Join some cells. Those are quoted that any spreadsheet might split."""
    quoted = ['"%s"' % c.replace('"', '""') if re.search(r'[",;\t|\r\n]', c) else c for c in cells]
    return separator.join(quoted)


def with_rows_added(content, saved, rows):
    # type: (bytes, Cells, Sequence[Sequence[str]]) -> bytes
    """Return a sheet's `content` with some further rows, written as the `saved` ones are.

    The old bytes stay, unless their code page lacks a letter. The whole sheet then becomes UTF-8.
    """
    lines = [_line([spreadsheet_text(cell) for cell in row], saved.separator) for row in rows]
    if saved.is_packed:
        lines = [_line([line], "") for line in lines]
    encoding = saved.encoding
    if encoding in ("utf-16", "utf-32"):
        encoding += "-le" if content.startswith(b"\xff\xfe") else "-be"
    old = content.decode(encoding, "replace")
    text = old.rstrip("\0\x1a")
    line_end = (re.findall(r"\r\n|\n|\r", text) or ["\r\n"])[0]
    added = "".join(line + line_end for line in lines)
    if not text.endswith(("\n", "\r")):
        added = line_end + added
    try:
        kept = len(content) - len(old[len(text) :].encode(encoding))
        return content[:kept] + added.encode(encoding)
    except UnicodeEncodeError:
        return (text + added).encode("utf-8-sig")
