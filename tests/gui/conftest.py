import os
import shutil
from pathlib import Path

import pytest
from desktop import Desktop

from acfcorr.app.install.steps import PRIVATE
from helpers import run_in_home
from reference import ROOT


@pytest.fixture
def home(tmp_path):
    folder = tmp_path / "Zoë home"
    (folder / ".local" / "share").mkdir(parents=True)
    return folder


@pytest.fixture
def bare_pygwy():
    """The Gwyddion with pygwy that ACFCORR_PYGWY names, and the variables that it needs."""
    if not os.environ.get("ACFCORR_PYGWY"):
        pytest.skip("set ACFCORR_PYGWY to a gwyddion program that has pygwy")
    program = Path(shutil.which(os.environ["ACFCORR_PYGWY"])).resolve()
    packages = program.parents[1] / "lib" / "python2.7" / "site-packages"
    path = os.pathsep.join(map(str, (packages, packages / "gtk-2.0")))
    return str(program), {"PYTHONPATH": path}


@pytest.fixture
def pygwy(bare_pygwy, home):
    """The same, in a home that has numpy and scipy already, so the installer downloads nothing."""
    private = home / ".gwyddion" / PRIVATE
    private.parent.mkdir(parents=True)
    private.symlink_to(Path(ROOT, ".venv27", "lib", "python2.7", "site-packages"))
    return bare_pygwy


@pytest.fixture
def start(home, request):
    """Install acfcorr and open a file. Pictures go to the folder in ACFCORR_SCREENSHOTS."""
    desktops = []

    def open_file(file, program="gwyddion", env=None, install_for=None):
        installed = run_in_home(home, "install", ACFCORR_GWYDDION=install_for or program)
        assert installed.returncode == 0, installed.stderr
        desktops.append(Desktop(home, env or {}))
        desktops[-1].start_gwyddion(program, file)
        return desktops[-1]

    yield open_file
    for desktop in desktops:
        try:
            if folder := os.environ.get("ACFCORR_SCREENSHOTS"):
                desktop.screenshot(Path(folder, request.node.name + ".png"))
            assert not desktop.windows("Python Interpreter Errors")
        finally:
            desktop.close()
        assert "CRITICAL" not in desktop.log.read_text()
