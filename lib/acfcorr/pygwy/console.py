"""Batches from the Python console, or from a plain Python 2.7 that can import gwy."""

from __future__ import absolute_import, division

import os
from functools import partial

import gwy

from ..core.errors import AcfError
from ..core.options import DEFAULTS
from ..measuring import measure as measuring
from ..measuring.channel import is_all
from ..measuring.paths import check_input, check_outputs, expand, system_path, write_atomically
from ..report.records import table_csv
from ..report.text import native, to_text
from .fields import file_name, read_channels

MYPY = False
if MYPY:
    from typing import Any

    from ..measuring.channel import Channel
    from ..report.measurement import Measurement


class _Progress(object):
    """Gwyddion's progress window with its Cancel button, where Gwyddion has windows."""

    def __init__(self, total):
        # type: (int) -> None
        self._total = total
        window = gwy.gwy_app_main_window_get()
        self._shown = window is not None
        if self._shown:
            gwy.gwy_app_wait_start(window, "Measuring roughness...")

    def go_on(self, done):
        # type: (int) -> bool
        """Show the progress. False means that the user has cancelled."""
        return not self._shown or bool(gwy.gwy_app_wait_set_fraction(done / self._total))

    def finish(self):
        # type: () -> None
        """Close the window."""
        if self._shown:
            gwy.gwy_app_wait_finish()


def _load(path):
    # type: (str) -> list[Channel]
    check_input(path)
    try:
        # The data browser never sees the container, so it is freed with its last channel.
        return read_channels(gwy.gwy_file_load(native(path), gwy.RUN_NONINTERACTIVE))
    except RuntimeError as error:  # glib.GError
        raise AcfError("Gwyddion cannot read this file: %s" % native(to_text(error)))


def _sources(files):
    # type: (Any) -> list[tuple[str, Any]]
    """(path, None) for a file on disk, (name, container) for an open one."""
    if files is None:
        containers = gwy.gwy_app_data_browser_get_containers()
        if not containers:
            raise AcfError("no file is open; name a folder or a list of files")
        containers.sort(key=gwy.gwy_app_data_browser_get_number)
        return [(system_path(file_name(container)), container) for container in containers]
    if hasattr(files, "lower") or hasattr(files, "__fspath__"):
        files = [files]
    return [(path, None) for path in expand(_path(file) for file in files)]


def _path(name):
    # type: (Any) -> str
    return os.path.expanduser(system_path(getattr(name, "__fspath__", lambda: name)()))


def run_batch(files, channel, pool, csv, settings):
    # type: (Any, int | str | None, bool, str | None, dict[str, Any]) -> list[Measurement]
    """See `acfcorr.pygwy.batch`."""
    options, sources = DEFAULTS.replace(**settings), _sources(files)
    if csv is not None:
        check_outputs([_path(csv)], [path for path, _ in sources])
    measured = []  # type: list[measuring.Measured]
    pooled = []  # type: list[Measurement]
    progress = _Progress(len(sources))
    try:
        for done, (path, container) in enumerate(sources):
            if not progress.go_on(done):
                break
            read = partial(_load, path) if container is None else partial(read_channels, container)
            measured += measuring.measure_file(to_text(path), read, channel, options, keep=pool)
        else:
            if pool:
                pooled = measuring.pool(measured, options, is_all(channel))
    except KeyboardInterrupt:
        pass  # As after Cancel, the rows so far are kept.
    finally:
        progress.finish()
    rows = [row for row, _ in measured] + pooled
    if csv is not None:
        write_atomically(_path(csv), table_csv(rows))
    return rows
