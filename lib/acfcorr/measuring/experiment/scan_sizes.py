# coding: utf-8
"""The size of a scan, where its path repeats that, as in "film_5um_1.spm" or "film/2x2/1.spm"."""

from __future__ import division, unicode_literals

import re

from ...report.units import parse_unit

MYPY = False
if MYPY:
    from collections.abc import Sequence

_UNIT = r" ?(?:[nuµμm]m|microns?)"
# A size is a length, or a square. People leave out the unit of a square, which is then µm.
_SIZE = re.compile(
    r"[-_ ]*(?<![^\W_])(?<!\d[.,])(?P<side>\d+(?:[.,p]\d+)?)"
    r"(?:(?:{0})? ?[x×] ?(?P=side)|(?={0}))(?P<unit>{0})?(?![^\W_])".format(_UNIT),
    re.IGNORECASE | re.UNICODE,
)
# Names round the size, and an instrument's calibration changes it by a few per cent.
_TOLERANCE = 0.05


def _metres(size):
    # type: (re.Match[str]) -> float
    unit = (size.group("unit") or "um").strip().lower()
    return float(re.sub("[,pP]", ".", size.group("side"))) * parse_unit(unit)[0]


def _own_size(name, length):
    # type: (str, float) -> re.Match[str] | None
    """Return the last word of a name that gives the `length` of its scan's lines, or None."""
    own = [size for size in _SIZE.finditer(name) if abs(_metres(size) / length - 1) < _TOLERANCE]
    return own[-1] if own else None


def _without(size):
    # type: (re.Match[str]) -> str
    """Return the path in which a size was found, without that word and the mark beside it."""
    before, after = size.string[: size.start()], size.string[size.end() :]
    is_first_word = before[-1:] in ("", "/")
    return before + (re.sub(r"^[-_ ]", "", after) if is_first_word else after)


def without_scan_sizes(names, lengths):
    # type: (Sequence[str], dict[str, float]) -> list[str]
    """Return the paths `names` without the words that only give the size of their own scan.

    `lengths` has the length of each scan's lines in metres, where that is known. A film can be as
    thick as its scan is wide by chance. So words are removed only if every name that holds a length
    holds its own size, and if these sizes differ.
    """
    found = {n: _own_size(n, lengths[n]) for n in names if n in lengths and _SIZE.search(n)}
    sizes = {name: size for name, size in found.items() if size}
    if len(sizes) < len(found) or len({"%g" % _metres(size) for size in sizes.values()}) < 2:
        return list(names)
    return [_without(sizes[name]) if name in sizes else name for name in names]
