"""Install acfcorr where there is no shell for install.sh. On Windows, double-click this file.

Python 3.10 or later installs everything, with its libraries in .venv beside this file. Python 2.7
installs the menu actions for pygwy alone.
"""

import argparse
import os
import subprocess
import sys

ROOT = os.path.dirname(os.path.abspath(__file__))
WINDOWS = os.name == "nt"


def with_python2(uninstall):
    # type: (bool) -> int
    """Install or uninstall the pygwy front with this Python 2.7. Returns the exit status."""
    sys.dont_write_bytecode = True
    sys.path.insert(0, os.path.join(ROOT, "lib"))
    from acfcorr import AcfError
    from acfcorr.app.install import steps, without_python3
    from acfcorr.common.text import to_text

    try:
        (without_python3.uninstall if uninstall else without_python3.install)()
    except (AcfError, EnvironmentError) as error:
        place = getattr(error, "filename", None)
        steps.print_line("acfcorr: " + to_text(error) + (" (%s)" % to_text(place) if place else ""))
        return 1
    return 0


def with_python3(uninstall):
    # type: (bool) -> int
    """Set up .venv, and run acfcorr's install or uninstall in it. Returns the exit status."""
    environment = os.path.join(ROOT, ".venv")
    programs = os.path.join(environment, "Scripts" if WINDOWS else "bin")
    python = os.path.join(programs, "python.exe" if WINDOWS else "python")
    # These are often set for pygwy's Python 2.7, and would break Python 3.
    for name in ("PYTHONPATH", "PYTHONHOME"):
        os.environ.pop(name, None)
    exists = os.path.exists(python) and subprocess.call([python, "-c", "import pip"]) == 0
    commands = [] if exists else [[sys.executable, "-m", "venv", "--clear", environment]]
    if not (exists and uninstall):
        print("Installing acfcorr and its libraries into .venv. This takes a few minutes.")
        sys.stdout.flush()
        commands.append([python, "-m", "pip", "install", "-q", "--disable-pip-version-check", ROOT])
    commands.append([python, "-m", "acfcorr", "uninstall" if uninstall else "install"])
    if any(subprocess.call(command) for command in commands):
        return 1
    if not uninstall:
        folder = os.path.relpath(programs, ROOT)
        print("The command acfcorr and the window acfcorr-gui are in %s." % folder)
    return 0


def main():
    # type: () -> int
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--uninstall", action="store_true", help="take acfcorr out of Gwyddion")
    uninstall = parser.parse_args().uninstall
    if not os.path.isdir(os.path.join(ROOT, "lib")):
        print("Unpack the whole of acfcorr into a folder first, and run install.py there.")
        return 1
    version = tuple(sys.version_info[:2])
    if version == (2, 7):
        return with_python2(uninstall)
    if version >= (3, 10):
        return with_python3(uninstall)
    print("This is Python %d.%d. Run install.py with 3.10 or later, or with pygwy's 2.7." % version)
    return 1


if __name__ == "__main__":
    status = main()
    if WINDOWS and sys.stdin.isatty() and sys.stdout.isatty():
        # After a double click, the console would close before it could be read.
        print("Press Enter to finish.")
        sys.stdin.readline()
    sys.exit(status)
