"""What the tests put in the place of gwyddion.exe. It notes its arguments beside itself."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path


def main():
    folder, arguments = Path(sys.argv[0]).parent, sys.argv[1:]
    with (folder / "calls.txt").open("a") as calls:
        print(json.dumps(arguments), file=calls)
    if arguments == ["--version"]:
        print("Gwyddion", os.environ.get("STAND_IN_VERSION", "2.67"))
    elif not all(argument.isascii() for argument in arguments):
        return 1
    elif "--remote-existing" in arguments:
        shutil.copyfile(arguments[-1], folder / "opening")
        os.replace(folder / "opening", folder / "opened.gwy")
    elif arguments[0].startswith("--convert-to-gwy="):
        target = arguments[0].partition("=")[2]
        shutil.copyfile(folder / "converted.gwy", target)
        # As a virus scanner does, something holds the new file for a while.
        with open(target, "rb") as held:
            command = [sys.executable, "-c", "import time; time.sleep(15)"]
            subprocess.Popen(
                command, stdin=held, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
    return 0
