"""Guess the specimen that each file shows, and whether one specimen stands in several samples."""

from __future__ import unicode_literals

import posixpath
import re
from collections import Counter

from .guess import PLACE_WORDS, stem_of
from .numbers import is_unit

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence

_LETTER = r"[^\W\d_]"
# A word for a piece with its number or its letter, as in "wafer1", "Chip B" and "S3".
_NAMED = re.compile(
    r"(?iu)(?<![^\W_])(?P<label>(?:wafer|specimen|sample|piece|chip|coupon|slide|die|dis[ck]|batch|"
    r"replicate)(?:[-_ .#]*\d{1,3}|(?P<gap>[-_ ]?)(?P<letter>[a-z]))|[sw]\d{1,3})"
    r"(?![^\W_]|[.,]\d(?!\d\d|_))(?=[-_ ]?(?P<next>[%%\u00b0]?%s*))" % _LETTER
)
# A folder that ends in a small number or in a letter of its own, as "control_2" and "control/B" do.
_COUNTED = re.compile(r"(?u)(?P<start>.*?[^\W\d_])(?:[-_ /]*(?P<number>\d\d?)|/(?P<letter>[A-Z]))$")
# A file's name that starts with a code and ends with the number of a place, as "PE11_2" does.
_CODE = re.compile(r"(?u)(%s+\d+)\D(.*\D)?\d+$" % _LETTER)
_WORD = re.compile(r"(?u)(%s+)[-_ ].*\d$" % _LETTER)
_NO_CODE = re.compile(r"(?i)(%s|p|tip|probe|day|run)\d*$" % PLACE_WORDS)
BEFORE = r"before|pre|initial"
_TIMES = re.compile(r"(?i)(?<![a-z])(?:(?P<before>%s)|after|post)(?![a-z])" % BEFORE)


def _named_label(path):
    # type: (str) -> tuple[str, str]
    """Return the last word of a path that names a specimen, or ""; and the path without it."""
    for found in reversed(list(_NAMED.finditer(path))):
        is_ending = found.group("letter") and found.group("letter").islower()
        if not (is_ending and not found.group("gap")) and not is_unit(found.group("next")):
            before, after = path[: found.start()], path[found.end() :]
            if before[-1:] in ("", "/"):
                return found.group("label"), before + re.sub(r"^(/|[-_ ]+)", "", after)
            return found.group("label"), before.rstrip("-_ .") + after
    return "", path


def _counted_folders(paths):
    # type: (Sequence[str]) -> list[tuple[str, str]]
    """Return what `_named_label` does, for the folders that count the specimens of some samples.

    They count from 1 or from A, in two samples at least. One series of numbers may be a quantity,
    and some instruments make a folder for each scan.
    """
    folders = [posixpath.dirname(path) for path in paths]
    found, counts = [_COUNTED.match(folder) for folder in folders], {}  # type: list[re.Match[str] | None], dict[str, set[int]]
    for each in filter(None, found):
        count = int(each.group("number") or ord(each.group("letter")) - ord("A") + 1)
        counts.setdefault(each.group("start"), set()).add(count)
    starts = [s for s, own in counts.items() if len(own) > 1 and own == set(range(1, len(own) + 1))]
    if len(starts) < 2 or len(set(folders)) == len(folders):
        starts = []
    return [
        (each.group("number") or each.group("letter"), each.group("start") + path[len(folder) :])
        if each and each.group("start") in starts
        else ("", path)
        for path, folder, each in zip(paths, folders, found)
    ]


def _split(paths):
    # type: (Sequence[str]) -> list[tuple[str, str]]
    """Return the label of each path's specimen, and the path without it."""
    named = [_named_label(path) for path in paths]
    return named if any(label for label, _ in named) else _counted_folders(paths)


def _has_replicates(samples, labels):
    # type: (Sequence[str], Sequence[str]) -> bool
    counts = Counter(sample for sample, label in set(zip(samples, labels)) if sample and label)
    return max(list(counts.values()) + [0]) > 1


def samples_over_specimens(paths, guess):
    # type: (Sequence[str], Callable[[Sequence[str]], tuple[list[str], bool]]) -> tuple[list[str], bool]
    """Return what `guess` gives for some paths without their specimens, if that joins specimens.

    Otherwise the specimens are the samples, as in "wafer1/a" and "wafer2/a".
    """
    labels, rest = zip(*_split(paths))
    own, joined = guess(paths), guess(rest)
    is_timed = all(map(_TIMES.search, joined[0]))
    keeps_names = all(
        "/" in after or (stem_of(after) and (is_timed or "/" not in before))
        for before, after in zip(paths, rest)
        if before != after
    )
    splits_a_sample = len(set(zip(own[0], joined[0]))) > len(set(own[0])) and not is_timed
    is_better = keeps_names and not splits_a_sample and len(set(joined[0])) > 1
    return joined if is_better and _has_replicates(joined[0], labels) else own


def _codes(paths, samples, pattern):
    # type: (Sequence[str], Sequence[str], re.Pattern[str]) -> list[str]
    """Return what the name of each file starts with, if the places of some specimen share that."""
    names = [re.sub(r"\.[A-Za-z]\w*$", "", posixpath.basename(path)) for path in paths]
    found = [pattern.match(name) for name in names]
    codes = [each.group(1) if each and not _NO_CODE.match(each.group(1)) else "" for each in found]
    counts = Counter(pair for pair in zip(samples, codes) if pair[1])
    return codes if max(list(counts.values()) + [0]) > 1 else [""] * len(paths)


def _words(name):
    # type: (str) -> tuple[str, ...]
    return tuple(re.findall(r"(?u)[^\W_]+", _TIMES.sub("", name)))


def _owners(samples):
    # type: (Sequence[str]) -> dict[str, str]
    """Return what the names of each sample's specimens start with. Paired samples share that."""
    times = {sample: _TIMES.search(sample) for sample in samples}
    starts = [_words(sample) for sample, time in times.items() if time and time.group("before")]
    if any(times.values()) and len(starts) < 2:
        return dict.fromkeys(samples, "")
    owners = {}
    for sample in samples:
        own = [words for words in sorted(starts) if set(words) <= set(_words(sample))]
        owners[sample] = " ".join(sorted(own, key=len)[-1]) if own else sample
    return owners


def guess_specimens(paths, samples):
    # type: (Sequence[str], Sequence[str]) -> list[str]
    """Return the specimen of each file, or "". The paths have forward slashes.

    One name in two samples means one piece, so the names hold their samples' names too, unless
    those speak of before and after.
    """
    guesses = [[label for label, _ in _split(paths)], _codes(paths, samples, _CODE)]
    if any(map(_TIMES.search, samples)):
        guesses.append(_codes(paths, samples, _WORD))
    owners, spellings = _owners(sorted(set(samples))), {}  # type: dict[str, str], dict[str, str]
    for labels in guesses:
        keys = [re.sub(r"[-_ .#]|(?<!\d)0+(?=\d)", "", label.lower()) for label in labels]
        if _has_replicates(samples, keys):
            spelt = [spellings.setdefault(key, label) for key, label in zip(keys, labels)]
            return [
                (owners[sample] + " " + label).strip() if label and sample else ""
                for sample, label in zip(samples, spelt)
            ]
    return [""] * len(paths)
