"""Assign files to samples: guess the first sheet, and turn any sheet into samples."""

from __future__ import unicode_literals

import os
from collections import Counter

from ...report.text import to_text
from .guess import guess_samples
from .numbers import positions_of
from .samples import Samples, grouped, likely_control
from .scan_sizes import without_scan_sizes
from .sheet import Sheet, refuse

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from .sheet import Entry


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
    the words for where the samples come from.
    """
    included = [index for index, entry in enumerate(entries) if entry.include]
    files = [entries[index].file for index in included]
    if group is None:
        found, from_folders = _guess(folder, files, lengths)
        origin = "the folders" if from_folders else "the files' names"
    else:
        found = grouped([os.path.join(folder, file) for file in files], group)
        origin = "the group '%s'" % to_text(group)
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


def samples_in_sheet(sheet):
    # type: (Sheet) -> Samples
    """Return the samples of a sheet. One row of a sample is enough to give its number or series."""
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
    samples = Samples(names, positions, sheet.unit, series)
    samples.likely_reference, samples.is_tidied = likely_control(samples.names), True
    samples.names.sort(key=lambda name: name != samples.likely_reference)
    return samples
