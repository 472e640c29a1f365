"""A pytest plug-in for the suite on Windows: skip a test when it reaches for what Windows lacks."""

import os
import sys
import types

import numpy as np
import pytest


def _skipping(reason):
    return lambda *_, **__: pytest.skip(reason)


def _link(target, link, *_, **__):
    """Wine 8 would report success, and make none. pytest tries one for each temporary folder."""
    if os.path.isfile(target):
        os.link(target, link)
    elif not str(link).endswith("current"):
        pytest.skip("symbolic links need a privilege on Windows")


def _exp(x, *rest, real_exp=np.exp, **named):
    """Wine 8 lacks the C library's complex exponential, and ends the process that calls it."""
    if np.iscomplexobj(x):
        return real_exp(np.real(x)) * (np.cos(np.imag(x)) + 1j * np.sin(np.imag(x)))
    return real_exp(x, *rest, **named)


def pytest_collection():
    import helpers

    np.exp = _exp
    helpers.script = _skipping("its stand-in for a program is a shell script")
    os.mkfifo = _skipping("Windows has no named pipes among its files")
    os.killpg = _skipping("Windows has no process groups to signal")
    os.symlink = _link
    for name, function in (("pty", "openpty"), ("resource", "getpagesize")):
        sys.modules[name] = types.ModuleType(name)
        setattr(sys.modules[name], function, _skipping(f"Windows has no module {name}"))


def pytest_runtest_setup(item):
    if item.name == "test_plots_keep_names_as_text_and_are_not_measured_again":
        pytest.skip("its file's name has characters that Windows forbids")
