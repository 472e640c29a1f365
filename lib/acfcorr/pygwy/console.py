"""Batches from the Python console, or from a plain Python 2.7 that can import gwy."""

from __future__ import absolute_import, division, print_function

import os
import warnings
from functools import partial

import gwy
import numpy as np

from ..core.errors import AcfError
from ..core.options import DEFAULTS
from ..measuring.channel import Channel
from ..measuring.driver import Driver
from ..measuring.experiment.folder import COMPARE_DEFAULTS, FolderComparison, Request
from ..measuring.experiment.guess import FOLDER
from ..measuring.experiment.locations import REPORT
from ..measuring.experiment.samples import samples_of
from ..measuring.experiment.survey import Source
from ..measuring.imagej import apply_imagej_scale
from ..measuring.importers import (
    GWYDDION_3,
    GWYDDION_3_MAGIC,
    ISO_28600,
    ISO_28600_MAGIC,
    PICTURE_IMPORTERS,
    TABLE_IMPORTER,
    drop_lateral_scale,
    importer,
    mend_import,
)
from ..measuring.paths import (
    check_csv_name,
    check_input,
    check_not_replacing,
    check_outputs,
    expand,
    skipped_subfolders,
    system_path,
    write_atomically,
)
from ..measuring.rasters import COLOURS, full_scale, is_colour_format
from ..measuring.scale import Scale
from ..measuring.stopping import Cancelled, cleaning_up_on_signals
from ..report.experiment_summary import OLDER_REPORT
from ..report.records import table_csv
from ..report.text import native, to_text
from .fields import file_name, read_channels, read_profiles, stored_images

MYPY = False
if MYPY:
    from collections.abc import Callable
    from typing import Any

    from ..core.hints import Array
    from ..report.experiment import Experiment
    from ..report.measurement import Measurement

_PICTURE_SETTINGS = "/module/pixmap/"
_TRY_COMMAND = "The acfcorr command also reads tables and workbooks"
_NARROWEST_MATRIX = 16


class _Progress(object):
    """Gwyddion's progress window with its Cancel button, where Gwyddion has windows."""

    def __init__(self):
        # type: () -> None
        window = gwy.gwy_app_main_window_get()
        self._shown, self._fraction = window is not None, 0.0
        if self._shown:
            gwy.gwy_app_wait_start(window, "Measuring roughness...")

    def report_progress(self, fraction):
        # type: (float) -> bool
        """Show the share of the work that is done. Returns False if Cancel has been pressed."""
        return not self._shown or bool(gwy.gwy_app_wait_set_fraction(fraction))

    def checkpoint(self):
        # type: () -> None
        """Raise Cancelled if the user has pressed Cancel."""
        if not self.report_progress(self._fraction):
            raise Cancelled()

    def each(self, function, tasks, _title, done, failed):
        # type: (Callable[..., Any], dict[Any, tuple[Any, ...]], str, Any, Any) -> dict[Any, Any]
        """Call `function` with each tuple of arguments in `tasks`; return the results by key.

        The results go into `done` if it is given, so that the caller still has them after Cancel.
        If a task lacks memory, `failed(key, error)` supplies its result.
        """
        done = {} if done is None else done
        for number, key in enumerate(sorted(tasks)):
            self._fraction = number / len(tasks)
            self.checkpoint()
            try:
                done[key] = function(*tasks[key])
            except MemoryError:
                done[key] = failed(key, MemoryError())
        return done

    def finish(self):
        # type: () -> None
        """Close the window."""
        if self._shown:
            gwy.gwy_app_wait_finish()


def _run_with_progress(run):
    # type: (Callable[[_Progress], None]) -> bool
    """Call `run` with a progress window. Return False if the user has cancelled it."""
    progress = _Progress()
    try:
        with cleaning_up_on_signals():
            run(progress)
    except (Cancelled, KeyboardInterrupt):
        return False
    finally:
        progress.finish()
    return True


def _import(path, remedy):
    # type: (str, str) -> Any
    """Load a file into a container, ignoring the user's saved settings for importing pictures.

    If Gwyddion cannot read the file, the error message ends with the text `remedy`.
    """
    settings = gwy.gwy_app_settings_get()
    keys = [key for key in settings.keys_by_name() if key.startswith(_PICTURE_SETTINGS)]
    saved = {key: settings[key] for key in keys}
    try:
        for key in keys:
            settings.remove_by_name(key)
        # Some versions of Gwyddion have no default for the height range, and without one they read
        # a 16-bit PNG as flat.
        settings[_PICTURE_SETTINGS + "zreal"] = 1.0
        # The data browser never sees the container, so it is freed with its last channel.
        return gwy.gwy_file_load(native(path), gwy.RUN_NONINTERACTIVE)
    except RuntimeError as error:  # glib.GError
        cause = to_text(error).rstrip(".")
        raise AcfError("Gwyddion cannot read this file: %s. %s" % (native(cause), native(remedy)))
    finally:
        for key in settings.keys_by_name():
            if key.startswith(_PICTURE_SETTINGS):
                settings.remove_by_name(key)
        for key, value in saved.items():
            settings[key] = value


def _bare_matrix(path):
    # type: (str) -> Array | None
    """The heights in a file of nothing but rows of numbers, which Gwyddion reads only by dialog."""
    try:
        with warnings.catch_warnings(), open(path, "rb") as file:
            warnings.simplefilter("ignore")
            z = np.loadtxt(file, comments=None, ndmin=2)
    except ValueError:
        return None
    # A first row or column that only rises holds positions. The command's reader knows those.
    has_positions = any((np.diff(line[1:]) > 0).all() for line in (z[:1].ravel(), z[:, :1].ravel()))
    return None if min(z.shape) < _NARROWEST_MATRIX or has_positions else z


def _load(path):
    # type: (str) -> list[Channel]
    """The channels of a file on disk, read by Gwyddion, with its importers' faults corrected."""
    check_input(path)
    with open(path, "rb") as file:
        head = file.read(len(ISO_28600_MAGIC))
    if is_colour_format(head, to_text(path)):
        raise AcfError(COLOURS)
    if head.startswith(GWYDDION_3_MAGIC):
        raise AcfError(GWYDDION_3)
    remedy = ISO_28600 if head == ISO_28600_MAGIC else _TRY_COMMAND
    try:
        container = _import(path, remedy)
    except AcfError:
        matrix = _bare_matrix(path)
        if matrix is None:
            raise
        return [Channel(matrix)]
    channels = stored_images(container)
    if not channels or importer(channels) == TABLE_IMPORTER:
        channels = read_profiles(container)
        if not channels:
            raise AcfError("Gwyddion finds no image or profile in this file. " + remedy)
        return channels
    factor = full_scale(path) if importer(channels) in PICTURE_IMPORTERS else None
    for channel in channels if factor else []:
        drop_lateral_scale(channel)
        channel.height_unit = ""
        # Some importers keep the file's integers, and others divide them by the largest.
        if channel.z.min() >= 0 and channel.z.max() <= 1:
            channel.z = channel.z * factor
    mend_import(channels, path)
    for channel in channels if factor else []:
        apply_imagej_scale(channel, path)
    return channels


def _read(path, container, scale):
    # type: (str, Any, Scale) -> list[Channel]
    """The channels of an open `container`, or else of the file at `path`, with `scale` applied."""
    channels = _load(path) if container is None else read_channels(container)
    return [scale.apply(channel) for channel in channels]


def _sources(files, recursive):
    # type: (Any, bool) -> list[tuple[str, Any]]
    """The files to measure: (path, None) for one on disk, (name, container) for an open one."""
    if files is None:
        containers = gwy.gwy_app_data_browser_get_containers()
        if not containers:
            raise AcfError("no file is open; name a folder or a list of files")
        containers.sort(key=gwy.gwy_app_data_browser_get_number)
        return [(system_path(file_name(container)), container) for container in containers]
    if hasattr(files, "lower") or hasattr(files, "__fspath__"):
        files = [files]
    named = [_path(file) for file in files]
    paths = expand(named, recursive)
    skipped = "" if recursive else skipped_subfolders(named, paths)
    if skipped:
        # Standard error would open an error window.
        print(native("acfcorr: %s. recursive=True searches them" % skipped))
    return [(path, None) for path in paths]


def _path(name):
    # type: (Any) -> str
    """A path given as text or as a path object, in the system's form and with ~ expanded."""
    return os.path.expanduser(system_path(getattr(name, "__fspath__", lambda: name)()))


def run_batch(files, channel, pool, csv, settings):
    # type: (Any, int | str | None, bool, str | None, dict[str, Any]) -> list[Measurement]
    """See `acfcorr.pygwy.batch`."""
    scale, recursive = settings.pop("scale", None) or Scale(), settings.pop("recursive", False)
    group, reference, trend = (settings.pop(name, None) for name in ("group", "reference", "trend"))
    follow_advice = settings.pop("follow_advice", False)
    options, sources = DEFAULTS.replace(**settings), _sources(files, recursive or group == FOLDER)
    samples = samples_of([path for path, _ in sources], group, reference, trend, channel)
    if csv is not None:
        check_csv_name(_path(csv))
        check_outputs([(_path(csv), ["csv"])], [path for path, _ in sources])
    readers = [
        Source(file=to_text(path), read=partial(_read, path, data, scale), channel=channel)
        for path, data in sources
    ]
    driver = Driver(readers, options, pool, samples, follow_advice)
    is_complete = _run_with_progress(driver.run)
    rows = [row for row, _ in driver.measured]
    if csv is None:
        return rows
    try:
        if not is_complete or any(row.lacked_memory for row in rows):
            check_not_replacing(_path(csv))
    except AcfError as error:
        print(native("acfcorr: %s" % to_text(error)))
    else:
        write_atomically(_path(csv), table_csv(rows))
    return rows


def run_comparison(folder, settings):
    # type: (Any, dict[str, Any]) -> Experiment
    """See `acfcorr.pygwy.compare`."""
    paths = {name: settings.pop(name, None) for name in ("out", "sheet")}
    fields = {name: _path(path) for name, path in paths.items() if path is not None}  # type: dict[str, Any]
    for name in ("group", "reference", "trend", "channel", "scale"):
        value = settings.pop(name, None)
        fields.update({} if value is None else {name: value})
    request = Request(folder=_path(folder), options=COMPARE_DEFAULTS.replace(**settings), **fields)
    comparison = FolderComparison(request, lambda path, scale: partial(_read, path, None, scale))
    comparison.check_outputs()
    _run_with_progress(comparison.run)
    experiment = comparison.experiment()
    if comparison.may_write(experiment):
        comparison.write(experiment, {})
        if os.path.exists(os.path.join(comparison.out, REPORT)):
            experiment.remarks.append(OLDER_REPORT)
    return experiment
