"""Which sample each file belongs to, with the numbers and the reference: by a sheet or a group."""

from __future__ import unicode_literals

import os
import re
from collections import Counter

from ..common.text import to_text
from ..core.errors import AcfError
from ..core.numerics.record import REQUIRED, Frozen
from .guess import FOLDER, by_folder, by_own_folder, by_pattern, guess_samples, without_scan_sizes
from .numbers import natural_order, positions_of
from .sheet import Sheet, check_one_channel, refuse

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from .sheet import Entry

_CONTROL = re.compile(
    r"(?i)(?<![a-z])(control|ctrl|ref|reference|blank|bare|substrate|untreated|uncoated|pristine|"
    r"as[-_ ]?(received|grown|deposited))(?![a-z])|^(no|without)[-_ ]"
)


def likely_control(names):
    # type: (Sequence[str]) -> str | None
    """Return the only name that suggests an untreated sample, such as "control"; or None."""
    found = [name for name in names if _CONTROL.search(name)]
    return found[0] if len(found) == 1 else None


def _as_name(reference):
    # type: (str) -> str
    """Return the name of a sample without the slash that a shell adds to a folder."""
    return to_text(reference).rstrip("/\\")


class Design(Frozen):
    """Which sample each file belongs to, and what is known of the samples before they are measured.

    of_files          The sample of each file. It is "" for a file that is measured but belongs to
                      no sample, and None for a file that is left out.
    names             The samples in order: by series, and then by number or by name.
    positions         The number of each sample that has one, such as its thickness, in `unit`.
    series            The series of each sample that is in one.
    reference         The sample that the user has named as the reference, or None.
    likely_reference  The sample to prefer if none is named, or None. Then the first is used.
    trend             True if a trend is required, False if none is wanted, and None to fit one
                      where the numbers allow it.
    has_sheet         Whether a sheet lists the files. One that its sample cannot count then gets no
                      row, and a ratio that is not comparable gets no number.
    """

    of_files = REQUIRED  # type: Sequence[str | None]
    names = REQUIRED  # type: Sequence[str]
    positions = {}  # type: dict[str, float]
    series = {}  # type: dict[str, str]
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
    design = Design(
        of_files=of_files, names=names, positions=positions, unit=unit, trend=bool(trend)
    )
    return with_reference(design, reference)


def _series_of(names):
    # type: (Sequence[str]) -> dict[str, str]
    """Return the series of each sample, if the names are like "TiO2/10nm" and "ZnO/10nm"."""
    series = {name: name.rpartition("/")[0] for name in names}
    counts = Counter(series.values())
    return series if "" not in counts and len(counts) > 1 and min(counts.values()) > 1 else {}


def _guess(folder, files, lengths):
    # type: (str, Sequence[str], dict[str, float]) -> tuple[list[str], bool]
    """Guess as `guess_samples` does, but let one sample have scans of several sizes.

    If the sizes are all that tells the samples apart, the user wants to compare those.
    """

    def guess(names):
        # type: (Sequence[str]) -> tuple[list[str], bool]
        return guess_samples([os.path.join(folder, name.lstrip("/")) for name in names])

    samples, from_folders = guess(without_scan_sizes(files, lengths))
    return (samples, from_folders) if len(set(samples)) > 1 else guess(files)


def guessed_sheet(entries, folder, lengths, group, labels_count):
    # type: (Sequence[Entry], str, dict[str, float], str | None, bool) -> tuple[Sheet, str]
    """Give a sample and a number to each entry that is included. Their files are in `folder`.

    `lengths` has the length of each file's lines in metres, where that is known. `labels_count`
    says whether numbers that look like labels, as in S1 and S2, may be used. Returns the Sheet, and
    where the samples come from: "folders", "names" or "group".
    """
    included = [index for index, entry in enumerate(entries) if entry.include]
    files = [entries[index].file for index in included]
    if group is None:
        found, from_folders = _guess(folder, files, lengths)
        origin = "folders" if from_folders else "names"
    else:
        found = grouped([os.path.join(folder, file) for file in files], group)
        origin = "group"
    names = sorted(set(found) - {""})
    series = _series_of(names)
    own_parts = {name: name.rpartition("/")[2] if series else name for name in names}
    numbers, unit = positions_of(sorted(set(own_parts.values())), labels_count)
    guessed = list(entries)
    for index, name in zip(included, found):
        number = numbers.get(own_parts.get(name, ""))
        guessed[index] = entries[index].replace(
            sample=name, number=number, series=series.get(name, "")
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
        names=sorted(ordered, key=lambda name: name != control),
        positions=positions,
        unit=unit,
        series=series,
        likely_reference=control,
        trend=True if requires_trend else None,
        has_sheet=True,
    )
