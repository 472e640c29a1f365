"""Find the scans among all the files of a lab's folder."""

from __future__ import unicode_literals

import os
import unicodedata
from collections import OrderedDict

from ...core.errors import AcfError
from ...report.left_out import DOCUMENT, NO_IMAGE, PICTURE, UNREADABLE, LeftOut
from ...report.text import to_text
from ..contents import is_table_of_numbers, may_hold_heights
from ..errors import reason
from ..paths import expand, system_path, why_unreachable
from ..places import real_units
from ..rasters import COLOURS

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence

    from .survey import Survey

# No instrument saves scans with these endings, so no reader is started for them.
_DOCUMENTS = (
    ".pdf .doc .docx .odt .rtf .ppt .pptx .odp .md .htm .html .svg .eps .opj .opju .py .m .r "
    ".ipynb .zip .7z .rar .mp4 .avi .lnk"
).split()
_PICTURES = ".png .tif .tiff .pgm .jpg .jpeg .bmp .gif".split()
# All kinds of programs write these, so one that cannot be read need not be a damaged scan.
_GENERAL = ["", ".txt", ".csv", ".tsv", ".dat", ".xlsx"] + _PICTURES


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
    scaled = [glance for glance in seen.values() if real_units(glance.units) == 2]
    kinds = [glance.is_image for glance in scaled or seen.values()]
    has_images, found = 4 * sum(kinds) >= len(kinds), {}
    for index, (name, survey) in enumerate(zip(names, surveys)):
        if index in seen:
            if scaled and not real_units(seen[index].units) and _ending(name) in _PICTURES:
                found[index] = LeftOut(name, PICTURE)
            elif has_images and not seen[index].is_image:
                found[index] = LeftOut(name, NO_IMAGE)
        elif survey.error and not isinstance(survey.error, MemoryError):
            cause, path = reason(survey.error), paths[index]
            if cause == COLOURS:
                found[index] = LeftOut(name, PICTURE)
            elif _ending(name) in endings - set(_GENERAL) or _holds(is_table_of_numbers, path):
                continue
            elif _holds(may_hold_heights, path) or not os.path.getsize(path):
                found[index] = LeftOut(name, UNREADABLE, cause)
            else:
                found[index] = LeftOut(name, DOCUMENT, cause)
    return found
