"""Judge from the start and the end of a file whether it is a result of acfcorr or may be a scan."""

from __future__ import division, unicode_literals

import os
import re

from ..common.sheet_cells import cells_of_text
from ..common.text import MARKER, to_text
from ..core.errors import AcfError
from ..importing.rasters import PNG_MAGIC, full_scale, is_colour_format

# Each "reach" is the number of bytes that are read at the start and at the end of a file.
_MARKER_REACH = 4096
_HEADING_REACH = 512
# In a PDF the marker comes before the index, which grows with the pages.
_PDF_REACH = 1 << 22
_TABLE_REACH = 1 << 18
# Each kind of output has the marker in one place. Anywhere else, as in the name of a scan's folder
# that its metadata record, the same words prove nothing.
_OWN_RESULT = re.compile(
    "|".join(
        [
            # Releases before 0.5 used the key /acfcorr.
            r"\AGWYPGwyContainer\0.{4}/(filename|acfcorr)\0s{marker}\0",
            r"\A\x89PNG.*Software\0{marker}",
            r"\A%PDF.*/Creator \({marker}\)",
            r"\A<\?xml.*<dc:title>{marker}</dc:title>",
            r'\A\s*<!DOCTYPE html>.*<meta name="generator" content="{marker}">',
            # A spreadsheet may have saved a table again, with other quotes and separators.
            r'\A(\xef\xbb\xbf)?"?file"?[,;\t]"?channel"?[,;\t]"?channel_number"?[,;\t]',
            # The tables of an experiment.
            r'\A(\xef\xbb\xbf)?"?sample"?[,;\t]"?series"?[,;\t]"?(reference|quantity)"?[,;\t]',
            r"\A(\xef\xbb\xbf)?# {marker}: ",
            # The report that a dialog saves ends in the version.
            r"\nacfcorr \d+\.\d+\.\d+\r?\n\Z",
        ]
    )
    .replace("{marker}", MARKER)
    .encode("ascii"),
    re.DOTALL,
)
_DOCUMENT = re.compile(r"(?is)\W*(PDF-|doctype (html|svg)|html|xml.{0,400}<(svg|html))")
_WORD = re.compile(r"""[^\s,;|"']+""")
_NUMBER = re.compile(r"(?i)[-+\u2212]?(\d[\d.]*|\.\d+)(e[-+\u2212]?\d+)?$|nan$")
# In a scan that is saved as text, at least this share of the words are numbers, even if it has a
# long header and labels.
_LEAST_NUMBER_SHARE = 0.25
# A list of settings, with a name for each number, has far less than this share.
_SCANS_NUMBER_SHARE = 0.8
# No shorter line can be measured, at any degree.
_SHORTEST_LINE = 8


def _read_both_ends(path, reach):
    # type: (str, int) -> bytes
    """The first and the last `reach` bytes of a file, or all of a short one.

    At the end of a PDF, _PDF_REACH bytes are read instead.
    """
    with open(path, "rb") as file:
        head = file.read(reach)
        reach = _PDF_REACH if head.startswith(b"%PDF") else reach
        file.seek(max(len(head), os.path.getsize(path) - reach))
        return head + file.read()


def is_own_result(path):
    # type: (str) -> bool
    """Whether some release of acfcorr wrote this file as an output."""
    try:
        return _OWN_RESULT.search(_read_both_ends(path, _MARKER_REACH)) is not None
    except EnvironmentError:
        return False


def is_sheet(path):
    # type: (str) -> bool
    """Whether a file is a sample sheet that is saved as text."""
    try:
        with open(path, "rb") as file:
            head = file.read(_HEADING_REACH)
        # Every file of a batch is tested, and nearly all lack this word.
        return b"include" in head.replace(b"\0", b"").lower() and bool(cells_of_text(head).rows)
    except (EnvironmentError, AcfError):
        return False


def _has_line_of_numbers(text, share):
    # type: (str, float) -> bool
    """Whether a text has enough numbers for a table, with a row or column that can be measured."""
    lines = [_WORD.findall(line) for line in text.splitlines()]
    counts = [sum(1 for word in words if _NUMBER.match(word)) for words in lines]
    longest = max(counts + [len(counts) - counts.count(0)])
    return longest >= _SHORTEST_LINE and sum(counts) >= share * sum(map(len, lines))


def may_hold_heights(path):
    # type: (str) -> bool
    """Whether a file may hold heights.

    The answer is False only if it surely holds none: a picture, a document, or text with no table.
    The readers are not asked, because a scan that they refuse must not be overwritten either.
    """
    content = _read_both_ends(path, _TABLE_REACH)
    if content.startswith(PNG_MAGIC):
        try:
            full_scale(path)
        except AcfError:
            return False
        return True
    if content.startswith(b"GWYPGwyContainer\0"):
        # Gwyddion keeps all data in objects, whose types have such names.
        return len(content) > _TABLE_REACH or content.count(b"Gwy") > content.count(b"GwyContainer")
    # Without its zero bytes, the ASCII in UTF-16 and UTF-32 reads like any other.
    text = to_text(content.replace(b"\0", b"").lstrip(b"\xff\xfe\xef\xbb\xbf"))
    if is_colour_format(content, to_text(path)) or _DOCUMENT.match(text):
        return False
    is_binary = re.search(r"[\x01-\x08\x0e-\x19]", text) is not None
    return is_binary or _has_line_of_numbers(text, _LEAST_NUMBER_SHARE)


def is_table_of_numbers(path):
    # type: (str) -> bool
    """Whether a file is text of nearly nothing but numbers, as a scan is even if it is cut off."""
    text = to_text(_read_both_ends(path, _TABLE_REACH).replace(b"\0", b""))
    return _has_line_of_numbers(text, _SCANS_NUMBER_SHARE)
