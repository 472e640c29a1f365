# coding: utf-8
"""Guess the sample of each file, from its folders or from its name."""

from __future__ import division, unicode_literals

import os
import re
from collections import Counter

from ..common.text import to_text
from ..common.units import parse_unit
from ..core.errors import AcfError
from ..measuring.paths import short_names
from .numbers import DATE, is_unit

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

FOLDER = "folder"
PLACE_WORDS = (
    r"spot|place|pos|position|area|site|loc|location|region|point|scan|image|img|"
    r"meas|measurement|rep|repeat"
)
_PLACE = r"(?:%s)[-_ .#]*\d+|cent(?:er|re)|middle" % PLACE_WORDS
_STORAGE = (
    r"raw|data|raw[-_ ]?data|afm|scans?|images?|exports?|exported|gwy|gsf|txt|xyz|tiff?|ascii"
)
# The names of folders that only sort the scans of one sample.
_NO_SAMPLE = re.compile(r"(?i)((%s|%s|%s)([-_ .]+|$))+$" % (DATE, _PLACE, _STORAGE))
# Words in a file's name that tell the scans of one sample, or the exports of one scan, apart.
_NO_SAMPLE_WORD = re.compile(
    r"(?i)[-_ .]*(?<![a-z\d])(%s|%s|z?[-_ ]?height|topo(graphy)?|z[-_ ]?sensor|amplitude|phase|"
    r"(re)?trace|forward|backward|fwd|bwd|"
    r"export(ed)?|crop(ped)?|copy|preview|flat(tened)?|levell?ed)"
    r"(?![a-z\d])" % (DATE, _PLACE)
)
# What sets a running number apart. The "p" of "film_p2" stands for a place.
_BEFORE_RUNNING = re.compile(r"(?i)([-_ ]+(p|run[-_ .#]*)|[-_ .(#/]+)$")
# The part before a running number must not be the start of a number, as in "0.5" or "1E13".
_RUNNING = re.compile(r"(?i)(?P<name>.*?\D)(?<!\d[.,pe])(?<!\de[-+])(?P<number>\d+)\)?$")
_LEADING = re.compile(r"(?u)(?P<number>\d{1,4})[-_ ]+(?=(?P<word>[^\W_]+))")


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


def without_storage_folders(names):
    # type: (Sequence[str]) -> list[str]
    """Return the paths `names` without a folder such as "raw", wherever another folder is left."""
    shorter = []
    for parts in (name.split("/") for name in names):
        folders = [part for part in parts[:-1] if not re.match("(?i)(%s)$" % _STORAGE, part)]
        shorter.append("/".join((folders or parts[:-1]) + parts[-1:]))
    return shorter


def without_leading_numbers(names):
    # type: (Sequence[str]) -> list[str]
    """Return the paths `names` without the numbers that count all the scans, as in "08-A-1".

    Such numbers differ from scan to scan. They have leading zeros, or else the rest of each name
    tells its scan from the others too.
    """
    found = {name: _LEADING.match(name.rpartition("/")[2]) for name in names}
    numbers, rest = {}, {}
    for name, each in found.items():
        if each and not is_unit(each.group("word")):
            numbers[name] = each.group("number")
            rest[name] = name[: len(name) - len(each.string)] + each.string[each.end() :]
    scans = {(number, stem_of(rest[name])) for name, number in numbers.items()}
    is_counter = len({int(number) for number, _ in scans}) == len(scans) > 2
    is_counter = is_counter and any(int(number) % 5 for number, _ in scans)
    is_padded = any(number.startswith("0") for number, _ in scans)
    if is_counter and (is_padded or len(set(rest.values())) == len(rest)):
        return [rest.get(name, name) for name in names]
    return list(names)


def _folders(paths):
    # type: (Sequence[str]) -> list[list[str]]
    """Return the folders of each path, below the folder that holds all of them."""
    whole = [to_text(os.path.abspath(path)) for path in paths]
    return [name.split("/")[:-1] for name in short_names(whole)]


def _sample_folders(paths):
    # type: (Sequence[str]) -> list[list[str]]
    """Return the folders of each path, without those that only sort the scans of one sample."""
    found = _folders(paths)
    for parts in found:
        while len(parts) > 1 and _NO_SAMPLE.match(parts[-1]):
            parts.pop()
    return found


def _shortest_names(folders):
    # type: (Sequence[Sequence[str]]) -> list[str]
    """Name each folder by its last part, or all by their whole paths if that is not enough."""
    whole, last = ["/".join(parts) for parts in folders], ["".join(parts[-1:]) for parts in folders]
    return last if len(set(last)) == len(set(whole)) else whole


def _own_folder(path):
    # type: (str) -> str
    folder = to_text(os.path.dirname(os.path.abspath(path)))
    return os.path.basename(folder) or folder


def by_folder(paths):
    # type: (Sequence[str]) -> list[str]
    """Return the sample of each file, which is the name of its folder."""
    folders = _sample_folders(paths)
    return _shortest_names([parts or [_own_folder(path)] for parts, path in zip(folders, paths)])


def by_own_folder(paths):
    # type: (Sequence[str]) -> list[str]
    """Return the folder of each file by its name, or by its path if several have one name."""
    folders = [to_text(os.path.dirname(os.path.abspath(path))) for path in paths]
    names = [_own_folder(path) for path in paths]
    return names if len(set(names)) == len(set(folders)) else short_names(folders)


def by_pattern(paths, pattern):
    # type: (Sequence[str], str) -> list[str]
    """Return the sample of each file: the part of its name that a regular expression matches.

    If the expression has groups, the sample is their text, joined with spaces. It is "" where the
    expression does not match.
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


def stem_of(path):
    # type: (str) -> str
    """Return a file's name without its extension, dates, places and channels. That may be ""."""
    name = to_text(os.path.basename(path))
    # Nanoscope counts scans in the extension, or just before it, as in "film.0_00003.spm".
    stem = re.sub(r"(\.\d_\d{5}|\.0\d\d)?\.[A-Za-z][-\w]*$|\.\d{3}$", "", name)
    stem = re.sub(r"^0\d+[-_ ]+(?=[^\W\d_]{2})", "", stem)
    return _NO_SAMPLE_WORD.sub("", stem).lstrip("_ ").rstrip("-_ .")


def _common_ending(names):
    # type: (Sequence[str]) -> str
    """Return the words with which all names end, such as "_5um", unless they start with a unit."""
    shared = os.path.commonprefix([name[::-1] for name in names])[::-1]
    found = re.search(r"[-_ ]+([^\W\d_]*).*", shared, re.UNICODE)
    return found.group() if found and not is_unit(found.group(1)) else ""


def _count_scans(digits, is_set_apart):
    # type: (Sequence[str], bool) -> bool
    """Return whether the numbers after one name count its scans, and are no part of the name."""
    numbers = sorted({int(each) for each in digits})
    is_dense = len(numbers) > 1 and numbers[-1] - numbers[0] < 2 * len(numbers)
    if any(len(each) > 1 and each.startswith("0") for each in digits):
        # Zeros also pad quantities, as in 005, 010 and 020.
        return is_dense or any(number % 5 for number in numbers)
    return (is_dense or numbers[-1] < 10) if is_set_apart else is_dense and numbers[0] <= 2


def _less_running_number(names):
    # type: (Sequence[str]) -> list[str]
    """Return the names without their running numbers, unless that leaves one sample."""
    ending = _common_ending(names)
    found = [_RUNNING.match(name[: len(name) - len(ending)]) for name in names]
    digits = {}  # type: dict[str, list[str]]
    for each in filter(None, found):
        digits.setdefault(each.group("name"), []).append(each.group("number"))
    samples = list(names)
    for index, match in enumerate(found):
        start = match.group("name") if match else ""
        name = _BEFORE_RUNNING.sub("", start)
        if name and _count_scans(digits[start], name != start):
            samples[index] = name
    return samples if len(set(samples)) > 1 else list(names)


def guess_samples(paths):
    # type: (Sequence[str]) -> tuple[list[str], bool]
    """Return the sample of each file, and whether the samples come from folders.

    Files that lie in no sample's folder get their names, less any running number.
    """
    folders = _sample_folders(paths)
    by_name = _less_running_number([stem_of(path) or _own_folder(path) for path in paths])
    tops = {parts[0] for parts in folders if len(parts) == 1 and _NO_SAMPLE.match(parts[0])}
    has_samples = any(parts and parts[-1] not in tops for parts in folders)
    if not has_samples and (len(set(by_name)) > 1 or not tops):
        return by_name, False
    whole = ["/".join(parts) for parts in folders]
    if all(whole) and max(Counter(whole).values()) == 1:
        # Some instruments make a folder for each scan.
        folders = [name.split("/") for name in _less_running_number(whole)]
    return [name or own for name, own in zip(_shortest_names(folders), by_name)], True
