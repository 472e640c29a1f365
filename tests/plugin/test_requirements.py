"""Too old a Gwyddion, numpy or scipy gets a plain message."""

import gwy
import numpy
import pygwy_loader
import pytest
import scipy
from session import GRAPH, ROUGHNESS

from acfcorr.pygwy import message_box


@pytest.fixture
def messages(monkeypatch):
    shown = []
    monkeypatch.setattr(message_box, "show_message", shown.append)
    return shown


@pytest.mark.parametrize("module", [ROUGHNESS, GRAPH], ids=["roughness", "graph"])
def test_a_gwyddion_that_passes_no_arguments(module, messages, monkeypatch):
    monkeypatch.setattr(gwy, "gwy_version_string", lambda: "2.46")
    pygwy_loader.run(module)
    monkeypatch.delattr(gwy, "gwy_version_string")
    pygwy_loader.run(module)
    assert all("2.48 or later" in text for text in messages) and len(messages) == 2
    assert "it is 2.46" in messages[0]


@pytest.mark.parametrize("package, version", [(numpy, "1.9.3"), (scipy, "0.19.1rc1")])
def test_an_old_package(package, version, messages, monkeypatch):
    monkeypatch.setattr(package, "__version__", version)
    pygwy_loader.run(ROUGHNESS, gwy.Container(), gwy.RUN_IMMEDIATE)
    assert "it has %s %s" % (package.__name__, version) in messages[0]
    assert "at least numpy 1.14 and scipy 1.0" in messages[0]
