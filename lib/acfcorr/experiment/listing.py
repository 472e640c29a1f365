"""Where an experiment's scans, its sheet and its results are, and which files are no scans."""

from __future__ import unicode_literals

import os
import unicodedata
from collections import OrderedDict

from ..common.text import to_text
from ..core.errors import AcfError, Colours
from ..measuring.contents import is_sheet, is_table_of_numbers, may_hold_heights
from ..measuring.errors import reason
from ..measuring.left_out import DOCUMENT, NO_IMAGE, PICTURE, UNREADABLE, LeftOut
from ..measuring.paths import expand, system_path, why_unreachable
from ..measuring.places import real_units

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence

    from ..measuring.survey import Survey

SHEET, REPORT = "samples.csv", "report.html"
# Spreadsheets offer to save the sheet in their own formats. One that cannot be read must give an
# error, because the older samples.csv would otherwise be used without the user's changes.
_WORKBOOKS = ["samples." + ending for ending in ("xlsx", "xlsm", "xlsb", "xls", "ods", "numbers")]
_TEXTS = ["samples.txt", "samples.tsv"]

# No instrument saves scans with these endings, so no reader is started for them.
_DOCUMENTS = (
    ".pdf .doc .docx .odt .rtf .ppt .pptx .odp .md .htm .html .svg .eps .opj .opju .py .m .r "
    ".ipynb .zip .7z .rar .mp4 .avi .lnk"
).split()
_PICTURES = ".png .tif .tiff .pgm .jpg .jpeg .bmp .gif".split()
# All kinds of programs write these, so one that cannot be read need not be a damaged scan.
_GENERAL = ["", ".txt", ".csv", ".tsv", ".dat", ".xlsx"] + _PICTURES


def results_folder(folder):
    # type: (str) -> str
    """Return the default folder for the results of a comparison."""
    return os.path.join(folder, "roughness")


def _saved_sheets(folder):
    # type: (str) -> list[str]
    """Return the paths of samples.csv in a folder, and of its versions in other formats."""
    texts = [path for path in (os.path.join(folder, name) for name in _TEXTS) if is_sheet(path)]
    paths = [os.path.join(folder, name) for name in [SHEET] + _WORKBOOKS]
    return [path for path in paths if os.path.isfile(path)] + texts


def latest_sheet(out):
    # type: (str) -> str
    """Return the path of samples.csv, or of a version that the user has since saved beside it."""
    return max(_saved_sheets(out) or [os.path.join(out, SHEET)], key=_time_of)


def _time_of(path):
    # type: (str) -> float
    return os.path.getmtime(path) if os.path.exists(path) else 0.0


def other_sheets(folder, out):
    # type: (str, str) -> list[str]
    """Return the sheets that a user may have edited in the belief that a run into `out` reads them.

    They lie in the experiment's `folder`, in its usual folder of results, or in `out`.
    """
    found = {}  # type: dict[str, str]
    for place in (place for place in (folder, results_folder(folder), out) if os.path.isdir(place)):
        try:
            paths = [os.path.join(place, name) for name in sorted(os.listdir(place))]
        except EnvironmentError:
            continue
        older = set(_saved_sheets(place)) - {latest_sheet(place)}
        for path in (path for path in paths if path not in older and os.path.isfile(path)):
            if is_sheet(path) or is_workbook_of_samples(path):
                found.setdefault(os.path.realpath(path), path)
    found.pop(os.path.realpath(latest_sheet(out)), None)
    return sorted(found.values())


def is_workbook_of_samples(path):
    # type: (str) -> bool
    """Return whether a file is named as a workbook with the sheet, such as "samples (2).ods"."""
    stem, ending = os.path.splitext(to_text(os.path.basename(path)).lower())
    return stem.startswith("samples") and "samples" + ending in _WORKBOOKS


def _ending(name):
    # type: (str) -> str
    return os.path.splitext(name)[1].lower()


def is_document(name):
    # type: (str) -> bool
    """Return whether the name of a file shows that it is no scan."""
    return _ending(name) in _DOCUMENTS


def files_in(folder):
    # type: (str) -> dict[str, str]
    """Return the path of each file in a folder and below it, by its name from that folder."""
    if not os.path.isdir(folder):
        text = (
            "%s is a file, and not a folder" if os.path.exists(folder) else "there is no folder %s"
        )
        raise AcfError(text % to_text(folder))
    if why_unreachable(folder):
        raise AcfError("%s: %s" % (to_text(folder), why_unreachable(folder)))
    paths = [path for path in expand([folder], recursive=True) if path != folder]
    if not paths:
        raise AcfError("the folder %s holds no files to measure" % to_text(folder))
    names = [to_text(os.path.relpath(path, folder)).replace(os.sep, "/") for path in paths]
    return OrderedDict(zip(names, paths))


def _loosely(name):
    # type: (str) -> str
    """Return what is the same in all the ways in which systems and people write one path."""
    parts = unicodedata.normalize("NFC", name).replace("\\", "/").lower().split("/")
    return "/".join(part.strip() for part in parts if part not in ("", "."))


def locate(names, files, folder):
    # type: (Sequence[str], dict[str, str], str) -> list[str | None]
    """Return the path of each file that a sheet names, or None if there is no such file."""
    similar = {}  # type: dict[str, list[str]]
    for name, path in files.items():
        similar.setdefault(_loosely(name), []).append(path)

    def path_of(name):
        # type: (str) -> str | None
        found = [files[name]] if name in files else similar.get(_loosely(name), [])
        elsewhere = os.path.join(folder, system_path(name.replace("\\", "/")))
        return found[0] if len(found) == 1 else elsewhere if os.path.isfile(elsewhere) else None

    return [path_of(name) for name in names]


def _holds(test, path):
    # type: (Callable[[str], bool], str) -> bool
    """Return whether the content of a file passes a test. One that cannot be opened may do so."""
    try:
        return test(path)
    except EnvironmentError:
        return True


def other_files(names, paths, surveys):
    # type: (Sequence[str], Sequence[str], Sequence[Survey]) -> dict[int, LeftOut]
    """Return why each file that is no scan is left out, by its index.

    A file that cannot be read stays in if it is a table of numbers, or has the ending of an
    instrument's scans. It is probably damaged, and deserves an error.
    """
    seen = {index: survey.channels[0] for index, survey in enumerate(surveys) if survey.channels}
    endings = {_ending(names[index]) for index in seen}
    scaled = [facts for facts in seen.values() if real_units(facts.units) == 2]
    kinds = [facts.is_image for facts in scaled or seen.values()]
    has_images, found = 4 * sum(kinds) >= len(kinds), {}
    for index, (name, survey) in enumerate(zip(names, surveys)):
        if index in seen:
            if scaled and not real_units(seen[index].units) and _ending(name) in _PICTURES:
                found[index] = LeftOut(name, PICTURE)
            elif has_images and not seen[index].is_image:
                found[index] = LeftOut(name, NO_IMAGE)
        elif survey.source.error and not isinstance(survey.source.error, MemoryError):
            cause, path = reason(survey.source.error), paths[index]
            if isinstance(survey.source.error, Colours):
                found[index] = LeftOut(name, PICTURE)
            elif _ending(name) in endings - set(_GENERAL) or _holds(is_table_of_numbers, path):
                continue
            elif _holds(may_hold_heights, path) or not os.path.getsize(path):
                found[index] = LeftOut(name, UNREADABLE, cause)
            else:
                found[index] = LeftOut(name, DOCUMENT, cause)
    return found
