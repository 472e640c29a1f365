"""Where the results and the sheet of a comparison are."""

import os

from ..contents import is_sheet

SHEET, REPORT = "samples.csv", "report.html"
# Spreadsheets offer to save the sheet in their own formats. One that cannot be read must give an
# error, because the older samples.csv would otherwise be used without the user's changes.
_WORKBOOKS = ["samples." + ending for ending in ("xlsx", "xlsm", "xlsb", "xls", "ods", "numbers")]
_TEXTS = ["samples.txt", "samples.tsv"]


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
    stem, ending = os.path.splitext(os.path.basename(path).lower())
    return stem.startswith("samples") and "samples" + ending in _WORKBOOKS
