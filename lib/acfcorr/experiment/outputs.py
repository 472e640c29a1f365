"""The last step: write the results into a folder, all or none, and lose nothing of the user's."""

from __future__ import unicode_literals

import os

from ..common.text import to_text
from ..core.errors import AcfError
from ..measuring.contents import is_own_result
from ..measuring.paths import check_outputs, replace_together
from ..report.records import table_csv
from ..report.samples import pairs_csv
from .listing import REPORT, SHEET, latest_sheet
from .provenance import LAST_RUN, last_run_bytes
from .settings import is_foreign, remembered

MYPY = False
if MYPY:
    from collections.abc import Mapping, Sequence

    from .folder import Folder
    from .records import Experiment

_RESULTS, _PAIRS = str("results.csv"), str("pairs.csv")
_NOT_OURS = (
    "cannot write %s: that file is not a result of acfcorr. Move it, or choose another folder for "
    "the results (--out)"
)


def check_not_held(path):
    # type: (str) -> None
    """Raise an AcfError if a program holds a file open, as Excel does on Windows."""
    try:
        if os.name == "nt" and os.path.isfile(path):
            open(path, "r+b").close()
    except EnvironmentError as error:
        text = "cannot write %s: %s. If it is open in another program, close it there"
        raise AcfError(text % (to_text(path), to_text(error)))


def _check_replaceable(path):
    # type: (str) -> None
    """Raise an AcfError unless a path is free, or has an earlier result that no program holds."""
    if os.path.isfile(path) and os.path.getsize(path) and not is_own_result(path):
        raise AcfError(_NOT_OURS % to_text(path))
    check_not_held(path)


def _paths(folder, others):
    # type: (Folder, Sequence[str]) -> list[str]
    return [os.path.join(folder.out, name) for name in [_RESULTS, _PAIRS, LAST_RUN] + list(others)]


def prepare_outputs(folder, others=()):
    # type: (Folder, Sequence[str]) -> None
    """Make the folder of the results. Raise an AcfError if a result must not be written there.

    `others` are the names of any further results. The user has not named these files, so only an
    earlier result may be replaced.
    """
    paths = _paths(folder, others)
    for path in paths:
        _check_replaceable(path)
    if folder.request.remember and is_foreign(folder.settings_path):
        raise AcfError(_NOT_OURS % to_text(folder.settings_path))
    for place in sorted(set(map(os.path.dirname, paths))):
        try:
            if not os.path.isdir(place):
                os.makedirs(place)
        except EnvironmentError as error:
            text = "cannot make the folder %s: %s. Choose another one for the results (--out)"
            raise AcfError(text % (to_text(place), to_text(error)))
    scans = [path for entry, path in zip(folder.sheet.entries, folder.paths) if entry.include]
    outputs = [(path, [to_text(os.path.splitext(path)[1][1:])]) for path in paths]
    check_outputs(outputs, scans + [folder.sheet_path])


def may_write(folder, experiment):
    # type: (Folder, Experiment) -> bool
    """Return whether to write an experiment. Incomplete results never replace earlier ones."""
    has_earlier = any(map(is_own_result, _paths(folder, [REPORT])))
    return bool(experiment) and (experiment.is_whole() or not has_earlier)


def write(folder, experiment, others):
    # type: (Folder, Experiment, Mapping[str, bytes | None]) -> Experiment
    """Write the tables, and `others` by their names. Return the experiment, marked as written.

    A sheet is never replaced. An earlier result whose content in `others` is None is removed, so
    that it does not pass for a new one.
    """
    provenance = experiment.provenance
    assert provenance is not None and provenance.sheet is not None
    for path in _paths(folder, list(others)):
        _check_replaceable(path)
    contents = dict(others)
    contents[_RESULTS], contents[_PAIRS] = table_csv(experiment), pairs_csv(experiment)
    contents[LAST_RUN] = last_run_bytes(provenance)
    if (not folder.has_sheet or "sheet" in folder.asked) and not os.path.lexists(
        latest_sheet(folder.out)
    ):
        contents[SHEET] = provenance.sheet.as_csv()
    if folder.request.remember:
        settings = remembered(folder.settings_path, folder.asked)
        contents[os.path.basename(folder.settings_path)] = settings
    try:
        replace_together({os.path.join(folder.out, name): contents[name] for name in contents})
    except AcfError as error:
        raise AcfError("%s. No result was written or replaced" % to_text(error))
    report = to_text(os.path.join(folder.out, REPORT)) if others.get(REPORT) else ""
    return experiment.replace(is_written=True, report=report)
