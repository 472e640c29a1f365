"""Guess the sample of each file, from its folders or from its name."""

from __future__ import unicode_literals

import os
import re
from collections import Counter

from ...core.errors import AcfError
from ...report.text import to_text
from ..paths import short_names
from .dates import DATE
from .numbers import is_unit

MYPY = False
if MYPY:
    from collections.abc import Sequence

FOLDER = "folder"
_PLACE = (
    r"(?:spot|place|pos|position|area|site|loc|location|region|point|scan|image|img|"
    r"meas|measurement|rep|repeat)[-_ .#]*\d+|cent(?:er|re)|middle"
)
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


def _stem(path):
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
    by_name = _less_running_number([_stem(path) or _own_folder(path) for path in paths])
    tops = {parts[0] for parts in folders if len(parts) == 1 and _NO_SAMPLE.match(parts[0])}
    has_samples = any(parts and parts[-1] not in tops for parts in folders)
    if not has_samples and (len(set(by_name)) > 1 or not tops):
        return by_name, False
    whole = ["/".join(parts) for parts in folders]
    if all(whole) and max(Counter(whole).values()) == 1:
        # Some instruments make a folder for each scan.
        folders = [name.split("/") for name in _less_running_number(whole)]
    return [name or own for name, own in zip(_shortest_names(folders), by_name)], True
