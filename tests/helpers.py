"""What the Python 3 tests share."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from gwyfile.objects import GwyContainer, GwyDataField, GwyObject

from acfcorr.app.cli import main
from reference import ROOT, surface

SCANS = Path(ROOT).parent / "shared" / "scans"
CORPUS = SCANS.with_name("corpus")
DX, DY = 2e-8, 3e-8
Z = 5e-9 * surface((150, 260), 8.0, across=4.0, seed=2)
ACFCORR = [sys.executable, "-m", "acfcorr"]


def needs_programs(*programs):
    """Skip without the programs; CI installs them, so there their absence is a failure."""
    missing = [name for name in programs if not shutil.which(name)]
    return pytest.mark.skipif(bool(missing) and not os.environ.get("CI"), reason=f"needs {missing}")


needs_gwyddion = needs_programs("gwyddion")
needs_scans = pytest.mark.skipif(not SCANS.is_dir(), reason="../shared/scans is absent")
needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="../shared/corpus is absent")


def field(z, unit="m", dx=DX, dy=DY):
    return GwyDataField(
        z.astype(float), z.shape[1] * dx, z.shape[0] * dy, si_unit_xy="m", si_unit_z=unit
    )


def write_gwy(path, z=Z, title="Height", mask=None, **more):
    items = {"/0/data": field(z), "/0/data/title": title, **more}
    if mask is not None:
        items["/0/mask"] = field(mask)
    GwyContainer(items).tofile(str(path))
    return path


def write_logged(path, z, steps, **more):
    entries = [f"{step}@2026-01-05 10:00:00.000000Z" for step in steps]
    log = GwyObject("GwyStringList", {"strings": entries}, {"strings": "S"})
    return write_gwy(path, z, **{"/0/data/log": log}, **more)


def run(capsys, *arguments):
    """The exit status and the two outputs of a command."""
    try:
        status = main([str(argument) for argument in arguments])
    except SystemExit as stop:
        status = stop.code
    return status, *capsys.readouterr()


def run_json(capsys, *arguments, status=0):
    code, out, err = run(capsys, *arguments, "--json")
    assert code == status, out + err
    return json.loads(out)


def run_in_home(home, *arguments, **env):
    env = {**os.environ, "HOME": str(home), **env}
    return subprocess.run([*ACFCORR, *arguments], env=env, capture_output=True, text=True)


def script(path, text):
    path.write_text("#!/bin/sh\n" + text)
    path.chmod(0o755)
    return str(path)
