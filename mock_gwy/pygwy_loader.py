"""Load and run a module in the way that pygwy does."""

import os
import sys
import tempfile
import types

import gwy

MYPY = False
if MYPY:
    from typing import Any


def load(path):
    # type: (str) -> Any
    """Load a module as pygwy does: with two lines put before its text, under its file's name."""
    name = os.path.splitext(os.path.basename(path))[0]
    with open(path, "rb") as file:
        code = compile(b"import gwy\n\n" + file.read(), name, "exec", dont_inherit=True)
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = name
    exec(code, vars(module))
    for attribute in ("plugin_type", "plugin_menu", "plugin_desc"):
        if not isinstance(getattr(module, attribute), str):
            raise TypeError("%s must be a string" % attribute)
    return module


def run(path, *arguments):
    # type: (str, *Any) -> None
    """Load a module afresh and run it.

    Fails if the module writes to standard error, because Gwyddion would then open an error window.
    """
    with tempfile.TemporaryFile("w+") as errors:
        original, sys.stderr = sys.stderr, errors
        # The real module cannot be told that one of its functions is running.
        running = getattr(gwy, "_running", [])
        try:
            module = load(path)
            running += [module.__name__] * (module.plugin_type == "PROCESS")
            module.run(*arguments)
        finally:
            del running[:]
            sys.stderr = original
        errors.seek(0)
        text = errors.read()
    if text:
        raise AssertionError("Gwyddion would open an error window:\n" + text)
