"""Installing for Gwyddion 3, and choosing between it and Gwyddion 2, with stand-ins for both."""

import os
import shutil
import sys

import pytest

from acfcorr.app import installer
from acfcorr.app.plugin_proxy import remote
from acfcorr.files import converter
from helpers import script

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the stand-ins are shell scripts")
COMPILER = 'while [ "$1" != -o ]; do shift; done; echo compiled > "$2"'


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """The only folder on the PATH. It has Gwyddion 3, its headers and a compiler."""
    (folder := tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(folder))
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in ("ACFCORR_GWYDDION", "CC", "CFLAGS"):
        monkeypatch.delenv(name, raising=False)
    script(folder / "gwyddion3", "echo Gwyddion 3.12")
    script(folder / "pkg-config", '[ "$1" != --modversion ] || echo 3.12')
    script(folder / "cc", COMPILER)
    return folder


def installed(home):
    return {str(path.relative_to(home)) for path in home.glob(".gwyddion*/**/*") if path.is_file()}


def test_gwyddion_3_alone_gets_its_module_and_nothing_else(programs, tmp_path, capsys):
    for _ in range(2):
        installer.install()
        assert "Image > Statistics > Bias-Corrected Roughness" in capsys.readouterr().out
        assert installed(tmp_path) == {
            ".gwyddion3/acfcorr-installed.json",
            ".gwyddion3/modules/image/acfcorr.so",
        }
    installer.uninstall()
    assert not installed(tmp_path) and "not installed" not in capsys.readouterr().out


def test_both_gwyddions_are_served_and_uninstalled(programs, tmp_path, capsys):
    script(programs / "gwyddion", "echo Gwyddion 2.62")
    installer.install()
    assert {name.split("/")[0] for name in installed(tmp_path)} == {".gwyddion", ".gwyddion3"}
    (programs / "gwyddion").unlink()
    installer.install()
    assert "not found" not in capsys.readouterr().out
    installer.uninstall()
    assert not installed(tmp_path)


@pytest.mark.parametrize(
    "program, text, advice",
    [
        ("cc", None, "cc is missing. Install the packages gcc"),
        ("pkg-config", None, "pkg-config is missing. Install the packages"),
        ("pkg-config", "exit 1", "libgtk-3-dev and libgwyddion-dev"),
        ("pkg-config", "echo 3.11", "those of Gwyddion 3.11, not 3.12"),
        ("cc", "echo In function run; echo x.c: error: gone; exit 1", "compile: x.c: error: gone"),
    ],
)
def test_without_the_tools_the_installer_says_what_to_do(
    programs, tmp_path, capsys, program, text, advice
):
    installer.install()
    (programs / program).unlink()
    if text:
        script(programs / program, text)
    installer.install()
    said = capsys.readouterr().out
    assert advice in said and "acfcorr gui" in said and not installed(tmp_path)


def test_gwyddion_3_converts_only_what_the_others_cannot(programs, monkeypatch):
    monkeypatch.setitem(sys.modules, "gwyddionpy_converter", None)
    assert [one.version for one in converter._converters(10)] == [(3, 12)]
    script(programs / "gwyddion", "echo Gwyddion 2.62")
    assert [one.version for one in converter._converters(10)] == [(2, 62), (3, 12)]


@pytest.mark.parametrize(
    "asking, running, receiver",
    [
        ("gwyddion3", ["gwyddion", "gwyddion3"], "gwyddion3"),
        ("gwyddion", ["gwyddion", "gwyddion3"], "gwyddion"),
        (None, ["gwyddion3"], "gwyddion3"),
        (None, ["gwyddion", "gwyddion3"], "gwyddion"),
    ],
)
def test_graphs_go_to_the_gwyddion_that_asked(
    programs, tmp_path, monkeypatch, asking, running, receiver
):
    log = tmp_path / "received"
    for name in ("gwyddion", "gwyddion3"):
        script(programs / name, f"echo {name} >> '{log}'" if name in running else "exit 1")
    if asking == "gwyddion3":
        monkeypatch.setenv("ACFCORR_GWYDDION", shutil.which(asking))
    elif asking:
        monkeypatch.setenv("GWYPLUGINLIB", os.path.join(tmp_path, "lib", "gwyddion"))
    assert remote.is_reachable() and log.read_text().split() == [receiver]
