"""An installation made by version 0.1.0: its record (format 1) and its plug-in scripts."""

import hashlib
import json
import shlex
import subprocess
import sys

import pytest
from numpy.testing import assert_allclose

from acfcorr.files.dump import dump_bytes, read_dump
from acfcorr.importing.channel import Channel
from helpers import DX, DY, Z, run_in_home, script
from reference import levelled

SCRIPT = """#!/bin/sh
# Written by 'acfcorr install'.
if [ "$1" = register ]; then exec cat "$0.rgi"; fi
# Python would import from the current folder.
(cd / && {python} -m acfcorr.app.proxy {name} "$@") && exit
"${{ACFCORR_GWYDDION:-gwyddion}}" --remote-existing "$(dirname "$0")/../../acfcorr/no-python.gwy" &
exit 1
"""
GONE = "pygwy/acfcorr/core/row_acf.py"
PRIVATE = "pygwy/acfcorr-packages/numpy/__init__.py"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setenv("ACFCORR_GWYDDION", script(tmp_path / "gwyddion", "exit 1"))
    others = "acfcorr/no-python.gwy", "pygwy/acfcorr_roughness.py", "pygwy/acfcorr/__init__.py"
    files = dict.fromkeys([GONE, PRIVATE, *others], "# 0.1.0")
    for degree, word in enumerate(["Offset", "Tilt", "Bow", "Cubic"]):
        name = f"acfcorr_degree_{degree}"
        menu = f"/Bias-Corrected Roughness/_{degree} {word} Levelling"
        files[f"plugins/process/{name}.rgi"] = f"{name}\n{menu}\nnoninteractive with_defaults\n"
        python = shlex.quote(sys.executable)
        files[f"plugins/process/{name}"] = SCRIPT.format(python=python, name=name)
    folder = tmp_path / "home" / ".gwyddion"
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        script(folder / name, "")
        (folder / name).write_text(text)
    (folder / (GONE + "c")).write_text("compiled")
    digests = {name: hashlib.sha256(text.encode()).hexdigest() for name, text in files.items()}
    (folder / "acfcorr-installed.json").write_text(json.dumps({"format": 1, "files": digests}))
    return folder


def assert_an_entry_levels(folder):
    dump = folder.parent / "dump"
    dump.write_bytes(dump_bytes(Z, Channel(Z, DX, DY, "m", "m"), "Height"))
    entry = folder / "plugins" / "process" / "acfcorr_degree_2"
    subprocess.run([entry, "run", "noninteractive", dump], check=True, capture_output=True)
    assert_allclose(read_dump(dump).z, levelled(Z, 2), atol=1e-17)


def test_its_scripts_run_the_new_code(folder):
    assert_an_entry_levels(folder)


def test_installing_over_it(folder):
    done = run_in_home(folder.parent, "install")
    assert done.returncode == 0 and "Kept" not in done.stdout, done.stderr
    assert not list(folder.glob(GONE + "*")) and (folder / PRIVATE).exists()
    code = "import sys; sys.path[:0] = sys.argv[1:]; import acfcorr.core.analysis as a; print(a)"
    command = [sys.executable, "-B", "-c", code, folder / "pygwy"]
    assert str(folder) in subprocess.check_output(command, text=True)
    assert_an_entry_levels(folder)


def test_uninstalling_it(folder):
    assert run_in_home(folder.parent, "uninstall").returncode == 0
    assert [path for path in folder.rglob("*") if path.is_file()] == []
