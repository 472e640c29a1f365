# coding: utf-8
"""Which sample each file belongs to, and the number that a sample's name may hold."""

from __future__ import division, unicode_literals

import os
import re

from ..core.errors import AcfError
from ..report.text import to_text
from ..report.units import parse_unit
from .paths import short_names

MYPY = False
if MYPY:
    from collections.abc import Sequence

FOLDER = "folder"
# A hyphen is a minus only where it joins nothing. "0p5" is 0.5, as in names without dots.
_NUMBER = r"((?:(?<![^_ =(])-)?\d+(?:[.,p]\d+)?(?:e[-+]?\d+)?)"
_SECONDS = {"sec": 1.0, "min": 60.0, "h": 3600.0, "hr": 3600.0, "hour": 3600.0, "day": 86400.0}


def _value(number):
    # type: (str) -> float
    return float(re.sub("[,p]", ".", number))


def _natural(name):
    # type: (str) -> tuple[list[object], str]
    parts = re.split(_NUMBER, name.lower())
    return [_value(part) if i % 2 else part for i, part in enumerate(parts)], name


def _by_folder(paths):
    # type: (Sequence[str]) -> list[str]
    """Folders of one name in different places are told apart by their parents."""
    folders = [to_text(os.path.dirname(os.path.abspath(path))) for path in paths]
    names = [os.path.basename(folder) or folder for folder in folders]
    return names if len(set(names)) == len(set(folders)) else short_names(folders)


def _by_pattern(paths, pattern):
    # type: (Sequence[str], str) -> list[str]
    example = "such as '^(.+?)_' for all before the first underscore"
    try:
        compiled = re.compile(pattern, re.UNICODE)
    except re.error as error:
        text = "the group must be 'folder' or a regular expression, %s; '%s' is none (%s)"
        raise AcfError(text % (example, pattern, to_text(error)))
    found = [compiled.search(to_text(os.path.basename(path))) for path in paths]
    names = [" ".join(filter(None, m.groups() or [m.group()])) if m else "" for m in found]
    if not any(names):
        text = "no file's name matches the group '%s'. Give 'folder', or a regular expression, %s"
        raise AcfError(text % (pattern, example))
    return names


class Samples(object):
    """The samples of some files, by `group`: "folder", or a pattern for the files' names.

    of_files   The sample of each file, or "" if the pattern does not match.
    names      In natural order.
    reference  The one that was asked for, or None for the first that can be measured.
    """

    def __init__(self, paths, group, reference=None, trend=False):
        # type: (Sequence[str], str, str | None, bool) -> None
        group, self.trend = to_text(group), trend
        self.of_files = _by_folder(paths) if group == FOLDER else _by_pattern(paths, group)
        self.names = sorted(set(filter(None, self.of_files)), key=_natural)
        self.reference = None if reference is None else to_text(reference).rstrip("/\\")
        if self.reference not in [None] + list(self.names):
            text = "there is no sample '%s' to be the reference; the samples are: %s"
            raise AcfError(text % (self.reference, ", ".join(self.names)))


def samples_of(paths, group, reference, trend, all_channels):
    # type: (Sequence[str], str | None, str | None, bool, bool) -> Samples | None
    """The samples that a batch's arguments ask for, if any."""
    if group is None and (reference is not None or trend):
        raise AcfError("a reference or a trend needs samples: group the files by folder or by name")
    if group is not None and all_channels:
        raise AcfError("samples are compared in one channel: name it, in place of 'all'")
    return None if group is None else Samples(paths, group, reference, trend)


def _unit(word):
    # type: (str) -> tuple[float, str]
    single = word.lower().rstrip("s") if len(word) > 2 else word
    return (_SECONDS[single], "s") if single in _SECONDS else parse_unit(single)


def positions_of(names):
    # type: (Sequence[str]) -> tuple[dict[str, float], str]
    """The number in each name that has any, and the word after it. If the names hold several, it is
    the only one that varies. Nothing if that is unclear, or if their units do not convert."""
    found = {name: re.findall(_NUMBER + r"[_ ]?([^\W\d_]*)", name, re.UNICODE) for name in names}
    numbered = [name for name in names if found[name]]
    columns = list(zip(*[found[name] for name in numbered]))
    varying = [column for column in columns if len({(_value(n), _unit(w)) for n, w in column}) > 1]
    if len(varying) != 1 or len({len(found[name]) for name in numbered}) > 1:
        return {}, ""
    words = [word for _, word in varying[0]]
    factors, units = zip(*map(_unit, words))
    if len(set(units)) > 1:
        return {}, ""
    values = [_value(n) * factor / factors[-1] for (n, _), factor in zip(varying[0], factors)]
    return dict(zip(numbered, values)), words[-1]
