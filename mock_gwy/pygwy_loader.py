"""Load and run a module in the way that pygwy does."""

import os
import sys
import tempfile
import types

import gwy

MYPY = False
if MYPY:
    from typing import Any

_SHARED = "get_data"


def _execute(path, name):
    # type: (str, str) -> Any
    """Run a file in the module `name`, with the two lines that pygwy puts before its text.

    The module keeps the names that earlier files have set in it.
    """
    with open(path, "rb") as file:
        code = compile(b"import gwy\n\n" + file.read(), _stem(path), "exec", dont_inherit=True)
    module = sys.modules.setdefault(name, types.ModuleType(name))
    module.__file__ = _stem(path)
    exec(code, vars(module))
    return module


def _stem(path):
    # type: (str) -> str
    return os.path.splitext(os.path.basename(path))[0]


def load(path):
    # type: (str) -> dict[str, Any]
    """Return what pygwy learns of a module at start-up, by the names that it reads, in its order.

    All modules share one namespace for that.
    """
    names = vars(_execute(path, _SHARED))
    if not all(isinstance(names.get(name), str) for name in ("plugin_type", "plugin_menu")):
        raise TypeError("plugin_type and plugin_menu must be strings")
    texts = "plugin_type", "plugin_desc", "plugin_menu", "plugin_icon"
    entry = {name: names.get(name) for name in texts}  # type: dict[str, Any]
    usual = gwy.MENU_FLAG_GRAPH if entry["plugin_type"] == "GRAPH" else gwy.MENU_FLAG_DATA
    entry["plugin_sens"] = int(names.get("plugin_sens", usual))
    entry["plugin_run"] = int(names.get("plugin_run", gwy.RUN_INTERACTIVE | gwy.RUN_IMMEDIATE))
    return entry


def restart():
    # type: () -> None
    """Forget the modules that were loaded, as a new Gwyddion has."""
    sys.modules.pop(_SHARED, None)


def run(path, *arguments):
    # type: (str, *Any) -> None
    """Load a module, and run it under its own name.

    Fails if the module writes to standard error, because Gwyddion would then open an error window.
    """
    with tempfile.TemporaryFile("w+") as errors:
        original, sys.stderr = sys.stderr, errors
        # The real module cannot be told that one of its functions is running.
        running = getattr(gwy, "_running", [])
        try:
            if load(path)["plugin_type"] == "PROCESS":
                running.append(_stem(path))
            _execute(path, _stem(path)).run(*arguments)
        finally:
            del running[:]
            sys.stderr = original
        errors.seek(0)
        text = errors.read()
    if text:
        raise AssertionError("Gwyddion would open an error window:\n" + text)
