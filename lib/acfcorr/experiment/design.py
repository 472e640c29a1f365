"""Which sample each file belongs to, with the numbers and the reference: by a sheet or a group."""

from __future__ import unicode_literals

import os
import re
from collections import Counter

from ..common.text import to_text
from ..core.errors import AcfError
from ..core.numerics.record import REQUIRED, Frozen
from ..measuring.paths import short_names
from .guess import (
    FOLDER,
    by_folder,
    by_own_folder,
    by_pattern,
    guess_samples,
    without_leading_numbers,
    without_scan_sizes,
    without_storage_folders,
)
from .numbers import natural_order, positions_of
from .sheet import Sheet, check_one_channel, refuse
from .specimens import BEFORE, guess_specimens, samples_over_specimens

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from .sheet import Entry

_CONTROL = re.compile(
    r"(?i)(?<![a-z])(control|ctrl|ref|reference|blank|bare|substrate|untreated|uncoated|pristine|"
    r"as[-_ ]?(received|grown|deposited))(?![a-z])|^(no|without)[-_ ]"
)
_BEFORE = re.compile(r"(?i)(?<![a-z])(%s)(?![a-z])" % BEFORE)
# A name such as "TiN_300C" or "300C_TiN" holds a series and a level.
_TWO_FACTORS = (
    re.compile(
        r"(?u)(?P<series>.*?[^\W_])(?:[_ ]+|(?<!\d[eE])-)(?P<level>-?\d[^_ ]*(?:[_ ]\D{1,3})?)$"
    ),
    re.compile(r"(?u)(?P<level>-?\d[^-_ ]*)[-_ ]+(?P<series>[^\W\d_].*)$"),
)


def likely_control(names):
    # type: (Sequence[str]) -> str | None
    """Return the only name that suggests an untreated sample, such as "control"; or None."""
    controls, earlier = (list(filter(words.search, names)) for words in (_CONTROL, _BEFORE))
    both = [name for name in controls if name in earlier]
    return next((found[0] for found in (both, controls, earlier) if len(found) == 1), None)


def _as_name(reference):
    # type: (str) -> str
    """Return the name of a sample without the slash that a shell adds to a folder."""
    return to_text(reference).rstrip("/\\")


class Design(Frozen):
    """Which sample each file belongs to, and what is known of the samples before they are measured.

    of_files          The sample of each file. It is "" for a file that is measured but belongs to
                      no sample, and None for a file that is left out.
    specimens         The specimen of each file, or "". One name in two samples is one piece.
    names             The samples in order: by series, and then by number or by name.
    positions         The number of each sample that has one, such as its thickness, in `unit`.
    series            The series of each sample that is in one.
    levels            The name of each of those samples without that of its series.
    reference         The sample that the user has named as the reference, or None.
    likely_reference  The sample to prefer if none is named, or None. Then the first is used.
    trend             True if a trend is required, False if none is wanted, and None to fit one
                      where the numbers allow it.
    has_sheet         Whether a sheet lists the files. One that its sample cannot count then gets no
                      row, and a ratio that is not comparable gets no number.
    """

    of_files = REQUIRED  # type: Sequence[str | None]
    names = specimens = REQUIRED  # type: Sequence[str]
    positions = {}  # type: dict[str, float]
    series, levels = {}, {}  # type: dict[str, str], dict[str, str]
    reference = likely_reference = None  # type: str | None
    trend = None  # type: bool | None
    unit, has_sheet = "", False


def _in_order(of_files, positions, series):
    # type: (Sequence[str | None], dict[str, float], dict[str, str]) -> list[str]
    names = natural_order(list({name for name in of_files if name}), positions)
    order = natural_order(list(set(series.values()) | {""}), {})
    return sorted(names, key=lambda name: order.index(series.get(name, "")))


def with_reference(design, reference):
    # type: (Design, str | None) -> Design
    """Return a design with a reference. Raise an AcfError if there is no sample of that name."""
    name = None if reference is None else _as_name(reference)
    if name is not None and name not in design.names:
        text = "there is no sample '%s' to be the reference; the samples are: %s"
        raise AcfError(text % (name, ", ".join(design.names)))
    return design.replace(reference=name)


def grouped(paths, group):
    # type: (Sequence[str], str) -> list[str]
    """Return the sample of each file. `group` is "folder", or a pattern for the files' names."""
    return by_folder(paths) if to_text(group) == FOLDER else by_pattern(paths, to_text(group))


def design_of_group(paths, group, reference, trend, channel):
    # type: (Sequence[str], str | None, str | None, bool, int | str | None) -> Design | None
    """Return the design that the arguments of a batch ask for, if any."""
    if group is None and (reference is not None or trend):
        raise AcfError("a reference or a trend needs samples: group the files by folder or by name")
    if group is None:
        return None
    check_one_channel(channel)
    of_files = grouped(paths, group)
    if to_text(group) == FOLDER and reference is not None:
        # A reference such as "A/spot1" shows that each folder is a sample, whatever its name.
        name, each = _as_name(reference), by_own_folder(paths)
        of_files = each if name not in of_files and name in each else of_files
    positions, unit = positions_of(sorted(set(of_files) - {""}))
    names = _in_order(of_files, positions, {})
    specimens = guess_specimens(short_names([to_text(path) for path in paths]), of_files)
    design = Design(
        of_files=of_files,
        specimens=specimens,
        names=names,
        positions=positions,
        unit=unit,
        trend=bool(trend),
    )
    return with_reference(design, reference)


def _level(name, series):
    # type: (str, str) -> str
    """Return the name of a sample without that of its series."""
    return name.replace(series, "", 1).strip("/_ ,").rstrip("-") if series else name


def _series_of(names):
    # type: (Sequence[str]) -> tuple[dict[str, str], dict[str, str]]
    """Return each sample's series and its level, for names such as "TiO2/10nm" or "TiN_300C"."""

    def are_series(series):
        # type: (dict[str, str]) -> bool
        counts = Counter(series.values())
        return "" not in counts and len(counts) > 1 and min(counts.values()) > 1

    series = {name: name.rpartition("/")[0] for name in names}
    if are_series(series):
        return series, {name: name.rpartition("/")[2] for name in names}
    for pattern in _TWO_FACTORS:
        found = {each.string: each for each in map(pattern.match, names) if each}
        series = {name: each.group("series") for name, each in found.items()}
        levels = {name: each.group("level") for name, each in found.items()}
        if are_series(series) and positions_of(sorted(set(levels.values())), False)[0]:
            for name in (name for name in names if name not in found):
                own = [s for s in set(series.values()) if s in re.split("[-_ ]", name)]
                series.update((name, each) for each in own[:1] if len(own) == 1)
                levels[name] = ""
            return series, levels
    return {}, {name: name for name in names}


def _guess(folder, files, lengths, is_plain):
    # type: (str, Sequence[str], dict[str, float], bool) -> tuple[list[str], bool]
    """Guess as `guess_samples` does, but let one sample have several specimens and scan sizes.

    If the sizes are all that tells the samples apart, the user wants to compare those. A guess that
    `is_plain` takes each specimen for a sample, and is the one that version 0.4.0 made.
    """

    def guess(names):
        # type: (Sequence[str]) -> tuple[list[str], bool]
        return guess_samples([os.path.join(folder, name.lstrip("/")) for name in names])

    def best_guess(names):
        # type: (Sequence[str]) -> tuple[list[str], bool]
        if is_plain:
            return guess(names)
        names = without_storage_folders(names)
        own, less = (
            samples_over_specimens(each, guess) for each in (names, without_leading_numbers(names))
        )
        return less if 1 < len(set(less[0])) < len(set(own[0])) else own

    samples, from_folders = best_guess(without_scan_sizes(files, lengths))
    return (samples, from_folders) if len(set(samples)) > 1 else best_guess(files)


def sample_once_called(name, design, folder, files, lengths):
    # type: (str, Design, str, Sequence[str], dict[str, float]) -> str
    """Return the sample of the `files` that version 0.4.0 gave this name; or else the name."""
    if _as_name(name) in design.names:
        return name
    included = [(file, sample) for file, sample in zip(files, design.of_files) if sample]
    plain = _guess(folder, [file for file, _ in included], lengths, True)[0]
    found = {sample for (_, sample), old in zip(included, plain) if old == _as_name(name)}
    return found.pop() if len(found) == 1 else name


def guessed_sheet(entries, folder, lengths, group, labels_count, reference=None):
    # type: (Sequence[Entry], str, dict[str, float], str | None, bool, str | None) -> tuple[Sheet, str]
    """Guess the sample, the specimen and the number of each included entry, a file in `folder`.

    `lengths` has the length of each file's lines in metres, where that is known. `labels_count`
    says whether numbers that look like labels, as in S1 and S2, may be used. A `reference` such as
    "control/wafer1" shows that each specimen is a sample. Returns the Sheet, and where the samples
    come from: "folders", "names" or "group".
    """
    included = [index for index, entry in enumerate(entries) if entry.include]
    files = [entries[index].file for index in included]
    if group is None:
        found, from_folders = _guess(folder, files, lengths, False)
        if reference is not None and _as_name(reference) not in found:
            plain = _guess(folder, files, lengths, True)
            found, from_folders = (
                plain if _as_name(reference) in plain[0] else (found, from_folders)
            )
        origin = "folders" if from_folders else "names"
    else:
        found = grouped([os.path.join(folder, file) for file in files], group)
        origin = "group"
    series, levels = _series_of(sorted(set(found) - {""}))
    numbers, unit = positions_of(sorted(set(levels.values())), labels_count)
    guessed = list(entries)
    specimens = guess_specimens(without_leading_numbers(without_storage_folders(files)), found)
    for index, name, specimen in zip(included, found, specimens):
        guessed[index] = entries[index].replace(
            sample=name,
            number=numbers.get(levels.get(name, "")),
            series=series.get(name, ""),
            specimen=specimen,
        )
    return Sheet(entries=guessed, axis="Number (%s)" % unit if unit else "Number"), origin


def _names(entries):
    # type: (Sequence[Entry]) -> list[str]
    """Return the sample of each entry. One name in two series makes two samples."""
    series = {entry.sample: set() for entry in entries}  # type: dict[str, set[str]]
    for entry in (entry for entry in entries if entry.include and entry.series):
        series[entry.sample].add(entry.series)
    refuse(
        [
            (entry.line, "'%s' is in several series, and the row names none" % entry.sample)
            for entry in entries
            if entry.include and not entry.series and len(series[entry.sample]) > 1
        ]
    )
    return [
        "%s, %s" % (e.sample, e.series) if len(series[e.sample]) > 1 else e.sample for e in entries
    ]


def design_of_sheet(sheet, requires_trend=False):
    # type: (Sheet, bool) -> Design
    """Return the design of a sheet. One row of a sample is enough to give its number or series."""
    rows, problems = list(zip(_names(sheet.entries), sheet.entries)), []
    names = [name if entry.include else None for name, entry in rows]
    series, numbered = {}, {}  # type: dict[str, str], dict[str, Entry]
    for name, entry in (row for row in rows if row[0] in names):
        if entry.series and (entry.include or name not in series):
            series[name] = entry.series
        if entry.number is not None:
            first = numbered.setdefault(name, entry)
            if first.number != entry.number:
                text = "the sample '%s' has the number %g here, but %g in line %d"
                problems.append(
                    (entry.line, text % (name, entry.number, first.number or 0, first.line))
                )
    refuse(problems)
    positions = {name: entry.number or 0.0 for name, entry in numbered.items()}
    ordered, unit = _in_order(names, positions, series), sheet.unit
    control = likely_control(ordered)
    if requires_trend and not positions:
        positions, unit = positions_of(ordered)
    return Design(
        of_files=names,
        specimens=[entry.specimen for entry in sheet.entries],
        names=sorted(ordered, key=lambda name: name != control),
        positions=positions,
        unit=unit,
        series=series,
        levels={name: _level(name, own) for name, own in series.items()},
        likely_reference=control,
        trend=True if requires_trend else None,
        has_sheet=True,
    )
