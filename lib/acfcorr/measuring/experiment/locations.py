"""Where the results and the sheet of a comparison are."""

import os

SHEET, REPORT = "samples.csv", "report.html"
# Spreadsheets offer to save the sheet in their own formats. One that cannot be read must give an
# error, because the older samples.csv would otherwise be used without the user's changes.
_WORKBOOKS = ["samples." + ending for ending in ("xlsx", "xlsm", "xlsb", "xls", "ods", "numbers")]


def results_folder(folder):
    # type: (str) -> str
    """Return the default folder for the results of a comparison."""
    return os.path.join(folder, "roughness")


def latest_sheet(out):
    # type: (str) -> str
    """Return the path of samples.csv, or of a workbook that the user has since saved beside it."""
    paths = [os.path.join(out, name) for name in [SHEET] + _WORKBOOKS]
    present = [path for path in paths if os.path.isfile(path)]
    return max(present, key=os.path.getmtime) if present else paths[0]
