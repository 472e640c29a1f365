"""The modules as Gwyddion loads them, beside the user's own; and the entry for a folder."""

import itertools
import os

import gobject
import gtk
import gwy
import pygwy_loader
import pytest
from session import COMPARE, GRAPH, ROUGHNESS, Z, text_of

from acfcorr.pygwy import compare_action
from reference import write_gsf

OURS = {COMPARE: 0, GRAPH: gwy.MENU_FLAG_GRAPH, ROUGHNESS: gwy.MENU_FLAG_DATA}


def users_module(tmpdir, name, more=""):
    tmpdir.join(name).write("plugin_type, plugin_menu = 'PROCESS', '/%s'\n%s" % (name, more))
    return str(tmpdir.join(name))


def entries(paths):
    pygwy_loader.restart()
    return {path: pygwy_loader.load(path) for path in paths}


def test_no_module_changes_another_in_any_order(tmpdir):
    plain = users_module(tmpdir, "plain.py")
    special = users_module(tmpdir, "special.py", "plugin_sens, plugin_run = 2, 4")
    assert entries([special, plain])[plain]["plugin_sens"] == 2  # pygwy's own leak.
    for order in itertools.permutations(list(OURS) + [plain, special]):
        together, alone = entries(order), entries(path for path in order if path not in OURS)
        assert {path: together[path] for path in alone} == alone
        assert {path: together[path]["plugin_sens"] for path in OURS} == OURS
        assert all(together[path]["plugin_run"] & gwy.RUN_INTERACTIVE for path in OURS)


@pytest.mark.parametrize("ours", sorted(OURS), ids=os.path.basename)
def test_a_users_helper_file_does_not_become_our_menu_entry(tmpdir, ours):
    tmpdir.join("helper.py").write("def mean(values): pass")
    with pytest.raises(TypeError, match="plugin_menu"):
        entries([ours, str(tmpdir.join("helper.py"))])


@pytest.mark.skipif(os.name == "nt", reason="the stand-in for Python 3 is a shell script")
@pytest.mark.parametrize(
    "script, cause",
    [
        ("echo Traceback >&2; echo 'ImportError: no Tk' >&2; exit 1", "ImportError: no Tk."),
        ("exit 9", "the status 9."),
    ],
)
def test_the_folder_entry_says_why_python_3_failed(tmpdir, monkeypatch, script, cause):
    python, folder = tmpdir.join("python3"), tmpdir.mkdir("lab")
    python.write("#!/bin/sh\n" + script)
    python.chmod(0o755)
    tmpdir.join("note").write(str(python))
    write_gsf(folder.join("a.gsf"), Z)
    monkeypatch.setattr(compare_action, "PYTHON3_NOTE", str(tmpdir.join("note")))
    monkeypatch.setattr(compare_action, "_ask_folder", lambda: str(folder))
    waiting, texts, answers = [], [], [compare_action._AGAIN, gtk.RESPONSE_CLOSE]
    monkeypatch.setattr(gobject, "timeout_add", lambda _, callback: waiting.append(callback))

    class Answered(gtk.Dialog):
        def run(self):
            texts.append(" ".join(text_of(self).split()))
            return answers.pop(0)

    monkeypatch.setattr(gtk, "Dialog", Answered)
    pygwy_loader.run(COMPARE)
    while waiting[0]():
        pass
    assert cause in texts[0] and "rms roughness" in texts[1]
    assert folder.join("roughness", "results.csv").check()
