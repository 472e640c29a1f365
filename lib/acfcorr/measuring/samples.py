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
# A hyphen is a minus sign only at the start of a name, or after a space, "_", "=" or "(". "0p5" is
# 0.5, as people write it in names without dots.
_NUMBER = r"((?:(?<![^_ =(])-)?\d+(?:[.,p]\d+)?(?:e[-+]?\d+)?)"
_SECONDS = {"sec": 1.0, "min": 60.0, "h": 3600.0, "hr": 3600.0, "hour": 3600.0, "day": 86400.0}


def _value(number):
    # type: (str) -> float
    """The value of a number in a name, whose decimal mark may be ".", "," or "p"."""
    return float(re.sub("[,p]", ".", number))


def _natural_sort_key(name):
    # type: (str) -> tuple[list[object], str]
    """A key that sorts the numbers in names by their value, so that 2 comes before 10."""
    parts = re.split(_NUMBER, name.lower())
    return [_value(part) if i % 2 else part for i, part in enumerate(parts)], name


def _by_folder(paths):
    # type: (Sequence[str]) -> list[str]
    """The sample of each file, which is the name of its folder.

    If different folders have the same name, the names of all samples include the parent folders.
    """
    folders = [to_text(os.path.dirname(os.path.abspath(path))) for path in paths]
    names = [os.path.basename(folder) or folder for folder in folders]
    return names if len(set(names)) == len(set(folders)) else short_names(folders)


def _by_pattern(paths, pattern):
    # type: (Sequence[str], str) -> list[str]
    """The sample of each file: the part of its name that a regular expression matches, or "".

    If the expression has groups, the sample is their text, joined with spaces.
    """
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
    names      The names of the samples, in natural order (2 before 10).
    reference  The name of the reference sample, or None to use the first that can be measured.
    trend      Whether a trend over the samples was asked for.
    """

    def __init__(self, paths, group, reference=None, trend=False):
        # type: (Sequence[str], str, str | None, bool) -> None
        group, self.trend = to_text(group), trend
        self.of_files = _by_folder(paths) if group == FOLDER else _by_pattern(paths, group)
        self.names = sorted(set(filter(None, self.of_files)), key=_natural_sort_key)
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
    """The (factor, base unit) of the word after a number in a name, such as "nm" or "hours"."""
    singular = word.lower().rstrip("s") if len(word) > 2 else word
    return (_SECONDS[singular], "s") if singular in _SECONDS else parse_unit(singular)


def positions_of(names):
    # type: (Sequence[str]) -> tuple[dict[str, float], str]
    """Return ({name: the number in it}, the unit of these numbers) for the names of samples.

    Names without a number are left out. If the names hold several numbers, the only one that varies
    between them is used. The unit is the word after the number in the last name, and the other
    numbers are converted to it. The result is ({}, "") if not exactly one number varies, if the
    names hold different counts of numbers, or if the units do not convert.
    """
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
