"""A pytest plug-in for the suite on Windows: skip a test when it reaches for what Windows lacks."""

import os
import sys
import types

import pytest


def _skipping(reason):
    return lambda *_, **__: pytest.skip(reason)


def pytest_collection():
    import helpers

    helpers.script = _skipping("its stand-in for a program is a shell script")
    os.mkfifo = _skipping("Windows has no named pipes among its files")
    os.killpg = _skipping("Windows has no process groups to signal")
    # Wine 8 reports success, and makes no link.
    os.symlink = _skipping("symbolic links need a privilege on Windows")
    for name, function in (("pty", "openpty"), ("resource", "getpagesize")):
        sys.modules[name] = types.ModuleType(name)
        setattr(sys.modules[name], function, _skipping(f"Windows has no module {name}"))
