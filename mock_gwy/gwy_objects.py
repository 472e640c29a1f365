"""The classes of the stand-in gwy module."""

import array

import gobject
import gtk
from strict import INT, REAL, TEXT, ignores, takes

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import Any


class SIUnit(gobject.GObject):
    @takes(object, TEXT)
    def __init__(self, text=""):
        # type: (str) -> None
        gobject.GObject.__init__(self)
        self._text = text

    @takes(object, TEXT)
    def set_from_string(self, text):
        # type: (str) -> None
        self._text = text

    @takes(object, INT)
    def get_string(self, style):
        # type: (int) -> str
        return self._text


class RGBA(object):
    @takes(object, REAL, REAL, REAL, REAL)
    def __init__(self, r, g, b, a):
        # type: (float, float, float, float) -> None
        self.r, self.g, self.b, self.a = r, g, b, a


class DataField(gobject.GObject):
    invalidate = ignores()
    set_xoffset = set_yoffset = ignores(REAL)

    @takes(object, INT, INT, REAL, REAL, INT)
    def __init__(self, xres, yres, xreal=1.0, yreal=1.0, nullme=True):
        # type: (int, int, float, float, bool) -> None
        gobject.GObject.__init__(self)
        self._xres, self._yres, self._xreal, self._yreal = xres, yres, xreal, yreal
        self._data = array.array("d", [0.0]) * (xres * yres)
        self._unit_xy, self._unit_z = SIUnit(), SIUnit()

    def get_xres(self):
        # type: () -> int
        return self._xres

    def get_yres(self):
        # type: () -> int
        return self._yres

    def get_xreal(self):
        # type: () -> float
        return float(self._xreal)

    def get_yreal(self):
        # type: () -> float
        return float(self._yreal)

    def get_si_unit_xy(self):
        # type: () -> SIUnit
        return self._unit_xy

    def get_si_unit_z(self):
        # type: () -> SIUnit
        return self._unit_z

    def get_data_pointer(self):
        # type: () -> int
        return self._data.buffer_info()[0]

    def get_data(self):
        # type: () -> list[float]
        return self._data.tolist()

    def set_data(self, values):
        # type: (Sequence[float]) -> None
        if len(values) != len(self._data):
            raise ValueError("Incompatible sequence length")
        self._data[:] = array.array("d", values)


class Container(gobject.GObject):
    def __init__(self):
        # type: () -> None
        gobject.GObject.__init__(self)
        self._items = {}  # type: dict[str, Any]

    @takes(object, str)
    def __getitem__(self, key):
        # type: (str) -> Any
        return self._items[key]

    @takes(object, str, (str, int, float, gobject.GObject))
    def __setitem__(self, key, value):
        # type: (str, Any) -> None
        self._items[key] = value

    @takes(object, TEXT)
    def contains_by_name(self, key):
        # type: (str) -> bool
        return key in self._items

    @takes(object, TEXT)
    def remove_by_name(self, key):
        # type: (str) -> bool
        return self._items.pop(key, None) is not None

    def keys_by_name(self):
        # type: () -> list[str]
        return list(self._items)

    def duplicate(self):
        # type: () -> Container
        copy = Container()
        copy._items.update(self._items)
        return copy


class StringList(gobject.GObject):
    def __init__(self):
        # type: () -> None
        gobject.GObject.__init__(self)
        self._strings = []  # type: list[str]

    @takes(object, TEXT)
    def append(self, string):
        # type: (str) -> None
        self._strings.append(string)

    def get_length(self):
        # type: () -> int
        return len(self._strings)

    @takes(object, INT)
    def get(self, i):
        # type: (int) -> str
        return self._strings[i]


class Selection(gobject.GObject):
    set_max_objects = ignores(INT)
    _objects = ()  # type: Sequence[list[float]]

    def __len__(self):
        # type: () -> int
        return len(self._objects)

    def set_object(self, index, coordinates):
        # type: (int, Sequence[float]) -> None
        self._objects = [[float(value) for value in coordinates]]

    @takes(object, INT)
    def get_object(self, index):
        # type: (int) -> list[float]
        return list(self._objects[index])


gobject.TYPES["GwySelectionRectangle"] = Selection


class GraphCurveModel(gobject.GObject):
    _PROPERTIES = {
        "description": (TEXT, "curve"),
        "color": (RGBA, None),
        "mode": (INT, 1),
        "line-style": (INT, 0),
    }
    _x = _y = ()  # type: Sequence[float]

    def set_data(self, xdata, ydata):
        # type: (Sequence[float], Sequence[float]) -> None
        if len(xdata) != len(ydata):
            raise ValueError("Incompatible sequence length")
        self._x, self._y = [float(x) for x in xdata], [float(y) for y in ydata]

    def get_xdata(self):
        # type: () -> list[float]
        return list(self._x)

    def get_ydata(self):
        # type: () -> list[float]
        return list(self._y)

    def get_ndata(self):
        # type: () -> int
        return len(self._x)


class GraphModel(gobject.GObject):
    _PROPERTIES = {
        "title": (TEXT, "Graph"),
        "axis-label-bottom": (TEXT, "x"),
        "axis-label-left": (TEXT, "y"),
        "label-position": (INT, 0),
        "x-logarithmic": (bool, False),
        "y-logarithmic": (bool, False),
        "y-max": (float, 0.0),
        "y-max-set": (bool, False),
        "si-unit-x": (SIUnit, SIUnit()),
        "si-unit-y": (SIUnit, SIUnit()),
    }

    def __init__(self):
        # type: () -> None
        gobject.GObject.__init__(self)
        self._curves = []  # type: list[GraphCurveModel]

    @takes(object, GraphCurveModel)
    def add_curve(self, curve):
        # type: (GraphCurveModel) -> int
        self._curves.append(curve)
        return len(self._curves) - 1

    @takes(object, INT)
    def get_curve(self, index):
        # type: (int) -> GraphCurveModel
        return self._curves[index]

    def get_n_curves(self):
        # type: () -> int
        return len(self._curves)

    def remove_all_curves(self):
        # type: () -> None
        self._curves = []


class Graph(gtk.Widget):
    enable_user_input = ignores(INT)

    @takes(object, GraphModel)
    def __init__(self, model):
        # type: (GraphModel) -> None
        gtk.Widget.__init__(self)
        self._model = model

    def get_model(self):
        # type: () -> GraphModel
        return self._model
