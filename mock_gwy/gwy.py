"""A strict stand-in for the gwy module, as a plain Python sees it: without a main window.

It has only what acfcorr and its tests use. tests/plugin/test_conformance.py checks that it behaves
as the real module does.
"""

import itertools as _itertools
import os as _os
import struct as _struct
import time as _time

import gtk as _gtk
import strict as _strict
from gwy_objects import (
    RGBA,
    Container,
    DataField,
    Graph,
    GraphCurveModel,
    GraphModel,
    Selection,
    SIUnit,
    StringList,
)

MYPY = False
if MYPY:
    from typing import Any

RUN_NONINTERACTIVE, RUN_INTERACTIVE, RUN_IMMEDIATE = 1, 2, 4
MENU_FLAG_DATA, MENU_FLAG_GRAPH = 1, 8
APP_CONTAINER, APP_DATA_FIELD_ID = 1, 6
SI_UNIT_FORMAT_PLAIN = 1

_takes, _INT, _TEXT = _strict.takes, _strict.INT, _strict.TEXT
_settings = Container()
_open = {}  # type: dict[Container, int]
_checkpoints = {}  # type: dict[Container, dict[str, Any]]
_numbers = _itertools.count(1)
_current = {APP_CONTAINER: None, APP_DATA_FIELD_ID: -1}  # type: dict[int, Any]

# The name of the process function that is running. pygwy_loader sets it.
_running = []  # type: list[str]


def _free_key(container, pattern, first):
    # type: (Container, str, int) -> int
    return next(i for i in _itertools.count(first) if not container.contains_by_name(pattern % i))


def _logged(value):
    # type: (Any) -> str
    return '"%s"' % value if isinstance(value, str) else str(value)


def _add_to_log(container, source, target, name, settings):
    # type: (Container, int, int, str, dict[str, Any]) -> None
    """Set the log of channel `target` to a copy of that of channel `source`, plus one entry."""
    log, key = StringList(), "/%d/data/log" % source
    earlier = container[key] if container.contains_by_name(key) else StringList()
    for index in range(earlier.get_length()):
        log.append(earlier.get(index))
    text = ", ".join("%s=%s" % (key, _logged(value)) for key, value in settings.items())
    log.append("%s(%s)@%s" % (name, text, _time.strftime("%Y-%m-%d %H:%M:%S.000000Z")))
    container["/%d/data/log" % target] = log


def gwy_version_string():
    # type: () -> str
    return "2.67"


def gwy_get_user_dir():
    # type: () -> str
    return _os.path.expanduser("~/.gwyddion")


def gwy_app_settings_get():
    # type: () -> Container
    return _settings


def gwy_app_get_current_directory():
    # type: () -> str
    return _os.getcwd() + _os.sep


def gwy_app_main_window_get():
    # type: () -> None
    return None


def gwy_process_func_current():
    # type: () -> str | None
    return _running[-1] if _running else None


@_takes(Container, _INT, _INT)
def gwy_app_channel_log_add_proc(container, source, target):
    # type: (Container, int, int) -> None
    assert _running, "Gwyddion can log only while it runs a process function"
    prefix = "/module/%s/" % _running[-1]
    keys = [key for key in _settings.keys_by_name() if key.startswith(prefix)]
    settings = {key[len(prefix) :]: _settings[key] for key in keys}
    _add_to_log(container, source, target, "proc::" + _running[-1], settings)


@_takes(_INT)
def gwy_undo_set_enabled(setting):
    # type: (bool) -> None
    """Do nothing. Tests call this because the real module has Undo off outside Gwyddion."""


@_takes(Container, list)
def gwy_app_undo_checkpoint(container, keys):
    # type: (Container, list[str]) -> int
    _checkpoints[container] = {
        k: container[k] if container.contains_by_name(k) else None for k in keys
    }
    return 1


@_takes(Container)
def gwy_undo_undo_container(container):
    # type: (Container) -> None
    for key, value in _checkpoints.pop(container).items():
        container.remove_by_name(key)
        if value is not None:
            container[key] = value


@_takes(_gtk.Window, _TEXT)
def gwy_app_wait_start(window, message):
    # type: (Any, str) -> None
    """Do nothing, because the mock has no progress window to show."""


@_takes(_strict.REAL)
def gwy_app_wait_set_fraction(fraction):
    # type: (float) -> bool
    return True


def gwy_app_wait_finish():
    # type: () -> None
    """Do nothing, because the mock has no progress window to close."""


@_takes(Container)
def gwy_app_data_browser_add(container):
    # type: (Container) -> None
    _open[container] = next(_numbers)


@_takes(Container)
def gwy_app_data_browser_remove(container):
    # type: (Container) -> None
    del _open[container]
    _current.update({APP_CONTAINER: None, APP_DATA_FIELD_ID: -1})


def gwy_app_data_browser_get_containers():
    # type: () -> list[Container]
    return list(_open)


@_takes(Container)
def gwy_app_data_browser_get_number(container):
    # type: (Container) -> int
    return _open[container]


@_takes(_INT)
def gwy_app_data_browser_get_current(what):
    # type: (int) -> Any
    return _current[what]


@_takes(Container, _INT)
def gwy_app_data_browser_select_data_field(container, number):
    # type: (Container, int) -> None
    _current.update({APP_CONTAINER: container, APP_DATA_FIELD_ID: number})


@_takes(DataField, Container, _INT)
def gwy_app_data_browser_add_data_field(field, container, showit):
    # type: (DataField, Container, bool) -> int
    number = _free_key(container, "/%d/data", 0)
    container["/%d/data" % number] = field
    if showit:
        gwy_app_data_browser_select_data_field(container, number)
    return number


@_takes(GraphModel, Container, _INT)
def gwy_app_data_browser_add_graph_model(model, container, showit):
    # type: (GraphModel, Container, bool) -> int
    number = _free_key(container, "/0/graph/graph/%d", 1)
    container["/0/graph/graph/%d" % number] = model
    return number


@_takes(_TEXT, _INT)
def gwy_file_load(filename, mode=RUN_NONINTERACTIVE):
    # type: (str, int) -> Container
    """Load a Gwyddion Simple Field file, the only format that the mock reads.

    Raises RuntimeError for a bad file, because the real error, glib.GError, is a RuntimeError.
    """
    with open(filename, "rb") as file:
        header, _, rest = file.read().partition(b"\0")
    text = header if isinstance(header, str) else header.decode("utf-8", "replace")
    if not text.startswith("Gwyddion Simple Field 1.0\n"):
        raise RuntimeError("No module can load this file type.")
    fields = dict(line.split(" = ", 1) for line in text.splitlines()[1:])
    xres, yres = int(fields["XRes"]), int(fields["YRes"])
    if len(rest) < 4 * xres * yres:
        raise RuntimeError("Expected data size calculated from file headers is larger.")
    field = DataField(xres, yres, float(fields["XReal"]), float(fields["YReal"]), True)
    field.set_data(_struct.unpack("<%df" % (xres * yres), rest[-4 * xres * yres :]))
    field.get_si_unit_xy().set_from_string(fields["XYUnits"])
    field.get_si_unit_z().set_from_string(fields["ZUnits"])
    container = Container()
    container["/0/data"], container["/0/data/title"] = field, fields["Title"]
    _add_to_log(container, -1, 0, "file::gsffile", {"filename": filename})
    return container


def gwy_app_data_browser_get_graph_ids(container):
    # type: (Container) -> list[int]
    keys = [key.rpartition("/") for key in container.keys_by_name()]
    return sorted(int(end) for start, _, end in keys if start == "/0/graph/graph" and end.isdigit())


def gwy_graph_get_preset_color(index):
    # type: (int) -> RGBA
    return RGBA(0.1 * (index % 10), 0.0, 0.0, 1.0)


class _Gradient(object):
    def __init__(self, name):
        # type: (str) -> None
        self._name = name

    def get_color(self, share, colour):
        # type: (float, RGBA) -> None
        colour.r = colour.g = colour.b = share
        if self._name == "Gwyddion.net":
            colour.b = share**3


def gwy_gradients_get_gradient(name):
    # type: (str) -> _Gradient
    return _Gradient(name)
