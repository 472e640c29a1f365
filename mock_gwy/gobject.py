"""A stand-in for the gobject module: objects with properties and signals, and a main loop."""

import itertools
from collections import OrderedDict

MYPY = False
if MYPY:
    from collections.abc import Callable
    from typing import Any

TYPES = {}  # type: dict[str, Any]
_ids = itertools.count(1)
_sources = OrderedDict()  # type: dict[int, tuple[int, Callable[[], Any]]]


class GObject(object):
    """An object with properties and signals. `_PROPERTIES` maps each name to (type, default)."""

    _PROPERTIES = {}  # type: dict[str, tuple[Any, Any]]
    _SIGNALS = ()  # type: tuple[str, ...]

    def __init__(self):
        # type: () -> None
        self._values = {name: default for name, (_, default) in self._PROPERTIES.items()}
        self._handlers = []  # type: list[tuple[str, Callable[[Any], Any]]]

    def get_property(self, name):
        # type: (str) -> Any
        if name not in self._PROPERTIES:
            raise TypeError("there is no property %r" % name)
        return self._values[name]

    def set_property(self, name, value):
        # type: (str, Any) -> None
        self.get_property(name)
        if not isinstance(value, self._PROPERTIES[name][0]):
            raise TypeError("could not convert %r for the property %r" % (value, name))
        self._values[name] = value

    def connect(self, signal, handler):
        # type: (str, Callable[[Any], Any]) -> None
        if signal not in self._SIGNALS:
            raise TypeError("unknown signal name: %s" % signal)
        self._handlers.append((signal, handler))

    def _emit(self, signal):
        # type: (str) -> None
        for name, handler in self._handlers:
            if name == signal:
                handler(self)


def new(name):
    # type: (str) -> Any
    return TYPES[name]()


def timeout_add(milliseconds, callback):
    # type: (int, Callable[[], Any]) -> int
    number = next(_ids)
    _sources[number] = milliseconds, callback
    return number


def idle_add(callback):
    # type: (Callable[[], Any]) -> int
    return timeout_add(0, callback)


def source_remove(number):
    # type: (int) -> bool
    return _sources.pop(number, None) is not None


def _iterate():
    # type: () -> None
    """Run the waiting callback that has the shortest delay."""
    if not _sources:
        raise AssertionError("a dialog is waiting, and no test step answers it")
    milliseconds, callback = _sources.pop(min(_sources, key=lambda number: _sources[number][0]))
    if callback():
        timeout_add(milliseconds, callback)
