"""What holds for both the mock and the real modules. Run against each, it keeps them alike."""

import glob
import os
import re

import gobject
import gtk
import gwy
import pygwy_loader
import pytest

from reference import ROOT, surface, write_gsf

MODULES = {"gwy": gwy, "gtk": gtk, "gobject": gobject}


def source(*parts):
    for path in glob.glob(os.path.join(ROOT, *parts)):
        with open(path, "rb") as file:
            yield str(file.read().decode("ascii", "ignore"))


def test_every_name_that_the_plugin_uses_exists():
    pattern = r"(?<![.\w])(gwy|gtk|gobject)\.(\w+)"
    used = {
        m for text in source("lib", "acfcorr", "pygwy", "*.py") for m in re.findall(pattern, text)
    }
    assert len(used) > 40
    assert [pair for pair in used if not hasattr(MODULES[pair[0]], pair[1])] == []


@pytest.mark.parametrize(
    "file, module", [("gwy.py", gwy), ("gwy_objects.py", gwy), ("gtk.py", gtk)]
)
def test_the_mock_invents_no_function_or_method(file, module):
    (text,) = source("mock_gwy", file)
    owner, checked = module, 0
    for indent, kind, name in re.findall(r"^( *)(def |class |(?=.*= ignores))(\w+)", text, re.M):
        if kind == "class ":
            owner = None if name.startswith("_") else getattr(module, name)
        elif not name.startswith("_") and (owner or not indent):
            assert hasattr(owner if indent else module, name), name
            checked += 1
    assert checked > 10


def test_constants():
    assert (gwy.RUN_NONINTERACTIVE, gwy.RUN_INTERACTIVE, gwy.RUN_IMMEDIATE) == (1, 2, 4)
    assert (gwy.APP_CONTAINER, gwy.APP_DATA_FIELD_ID, gwy.SI_UNIT_FORMAT_PLAIN) == (1, 6, 1)
    assert gwy.gwy_app_main_window_get() is None and gwy.gwy_process_func_current() is None


@pytest.mark.parametrize(
    "call, error",
    [
        (lambda: gwy.GraphCurveModel().set_data([1.0], [2.0], 1), TypeError),
        (lambda: gwy.GraphCurveModel().set_data([1.0], [2.0, 3.0]), ValueError),
        (lambda: gwy.GraphCurveModel().set_property("colour", 1), TypeError),
        (lambda: gwy.GraphCurveModel().set_property("color", "red"), TypeError),
        (lambda: gwy.GraphModel().set_property("si-unit-x", "m"), TypeError),
        (lambda: gwy.GraphModel().add_curve(None), TypeError),
        (lambda: gwy.Graph(None), TypeError),
        (lambda: gwy.DataField(2.5, 3, 1, 1, True), TypeError),
        (lambda: gwy.DataField(2, 3, 1, 1, True).set_data([1.0]), ValueError),
        (lambda: gwy.SIUnit("m").get_string(), TypeError),
        (lambda: gwy.Container()["/missing"], KeyError),
        (lambda: gwy.Container().__setitem__("/key", None), TypeError),
        (lambda: gwy.Container().get("/key"), AttributeError),
        (lambda: gwy.GwyDialog, AttributeError),
        (lambda: gwy.gwy_app_wait_start(None, "text"), TypeError),
        (lambda: gwy.gwy_app_wait_set_fraction("half"), TypeError),
        (lambda: gwy.gwy_app_channel_log_add_proc(None, 0, 0), TypeError),
        (
            lambda: gwy.gwy_app_data_browser_add_graph_model(gwy.Container(), None, True),
            TypeError,
        ),
        (
            lambda: gwy.gwy_file_load(os.path.join(ROOT, "pytest.ini"), gwy.RUN_NONINTERACTIVE),
            RuntimeError,
        ),
        (lambda: gtk.Button().connect("pressed-hard", len), TypeError),
    ],
)
def test_wrong_calls_are_refused(call, error):
    with pytest.raises(error):
        call()


def test_the_loader_refuses_what_pygwy_refuses(tmpdir):
    module, header = tmpdir.join("module.py"), "plugin_type = plugin_menu = plugin_desc = 'x'\n"
    module.write("from __future__ import division\n" + header)
    with pytest.raises(SyntaxError):
        pygwy_loader.load(str(module))
    module.write(header + "import sys\ndef run():\n    sys.stderr.write('noise')\n")
    with pytest.raises(AssertionError, match="error window"):
        pygwy_loader.run(str(module))


def test_an_import_is_logged(tmpdir):
    path = str(write_gsf(tmpdir.join("scan.gsf"), surface((8, 8))))
    log = gwy.gwy_file_load(path, gwy.RUN_NONINTERACTIVE)["/0/data/log"]
    entry = r'file::gsffile\(filename="%s"\)@[-\d]{10} [:.\d]{8,15}Z$' % re.escape(path)
    assert log.get_length() == 1 and re.match(entry, log.get(0))
