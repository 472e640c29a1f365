"""Batches from the Python console, or from a plain Python 2.7 that can import gwy."""

from __future__ import absolute_import, division, print_function

import contextlib
import os
import warnings
from functools import partial

import gwy
import numpy as np

from ..common.text import native, to_text
from ..core.errors import AcfError, Colours
from ..core.options import DEFAULTS
from ..experiment.additions import with_new_files_added
from ..experiment.design import design_of_group
from ..experiment.folder import Readers, compare_folder, open_folder
from ..experiment.groups import compare_groups
from ..experiment.guess import FOLDER
from ..experiment.listing import REPORT
from ..experiment.outputs import may_write, prepare_outputs, write
from ..experiment.records import Experiment
from ..experiment.settings import Request, asked_of
from ..importing.channel import Channel
from ..importing.mending import (
    GWYDDION_3_MAGIC,
    ISO_28600,
    ISO_28600_MAGIC,
    PICTURE_IMPORTERS,
    TABLE_IMPORTER,
    drop_lateral_scale,
    importer,
    mend_import,
)
from ..importing.rasters import apply_imagej_scale, full_scale, is_colour_format
from ..measuring import batch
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
from ..measuring.scale import Scale
from ..measuring.stopping import Stopped, cleaning_up_on_signals
from ..measuring.survey import Source
from ..report.records import table_csv
from .fields import file_name, read_channels, read_profiles, stored_images

MYPY = False
if MYPY:
    from collections.abc import Callable, Iterator, Mapping
    from typing import Any

    from ..core.hints import Array
    from ..measuring.rows import Measurement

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
        """Raise Stopped if the user has pressed Cancel."""
        if not self.report_progress(self._fraction):
            raise Stopped()

    def each(self, function, tasks, title, failed):  # noqa: ARG002
        # type: (Callable[..., Any], Mapping[Any, tuple[Any, ...]], str, Any) -> dict[Any, Any]
        """Call `function` with each tuple of arguments in `tasks`; return the results by key.

        If a task lacks memory, `failed(key, error)` supplies its result. Cancel raises Stopped,
        which holds the results so far.
        """
        done = {}  # type: dict[Any, Any]
        for number, key in enumerate(sorted(tasks)):
            self._fraction = number / len(tasks)
            try:
                self.checkpoint()
                done[key] = function(*tasks[key])
            except MemoryError:
                done[key] = failed(key, MemoryError())
            except KeyboardInterrupt:
                raise Stopped(done)
        return done

    def finish(self):
        # type: () -> None
        """Close the window."""
        if self._shown:
            gwy.gwy_app_wait_finish()


@contextlib.contextmanager
def _progress_window():
    # type: () -> Iterator[_Progress]
    progress = _Progress()
    try:
        with cleaning_up_on_signals():
            yield progress
    finally:
        progress.finish()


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
        raise Colours()
    if head.startswith(GWYDDION_3_MAGIC):
        raise AcfError("this is a Gwyddion 3 file, which Gwyddion 2 cannot open. " + _TRY_COMMAND)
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
    design = design_of_group([path for path, _ in sources], group, reference, trend, channel)
    if csv is not None:
        check_csv_name(_path(csv))
        check_outputs([(_path(csv), ["csv"])], [path for path, _ in sources])
    readers = [
        Source(file=to_text(path), read=partial(_read, path, data, scale), channel=channel)
        for path, data in sources
    ]
    with _progress_window() as progress:
        if design:
            outcome = compare_groups(readers, design, options, progress, follow_advice)
        else:
            outcome = batch.run_batch(readers, options, progress, pool, follow_advice)
    rows = outcome.rows
    if csv is None:
        return rows
    try:
        if not outcome.is_whole():
            check_not_replacing(_path(csv))
    except AcfError as error:
        print(native("acfcorr: %s" % to_text(error)))
    else:
        write_atomically(_path(csv), table_csv(rows))
    return rows


def _reader(path, scale, columns):
    # type: (str, Scale, object) -> Callable[[], list[Channel]]
    if columns:
        raise AcfError("Gwyddion cannot choose the columns of a table. " + _TRY_COMMAND)
    return partial(_read, path, None, scale)


def run_comparison(path, arguments, out=None, remember=False, add_new=False):
    # type: (Any, dict[str, Any], Any, bool, bool) -> Experiment
    """See `acfcorr.pygwy.compare`."""
    asked = asked_of(dict(arguments, sheet=arguments.get("sheet") and _path(arguments["sheet"])))
    request = Request(
        folder=_path(path), out=out and _path(out), asked=asked, remember=remember, add_new=add_new
    )
    folder = open_folder(request, Readers(scan=_reader))
    prepare_outputs(folder)
    try:
        with _progress_window() as progress:
            experiment = compare_folder(with_new_files_added(folder, progress), progress)
    except Stopped:
        return Experiment(is_complete=False)
    if not may_write(folder, experiment):
        return experiment
    return write(folder, experiment, {}).replace(
        has_older_report=os.path.exists(os.path.join(folder.out, REPORT))
    )
