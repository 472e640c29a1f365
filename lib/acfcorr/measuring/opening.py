"""Open a file in the program that the user's system has for its kind."""

from __future__ import unicode_literals

import os
import subprocess
import sys

from ..common.text import to_text
from ..core.errors import AcfError
from .paths import system_path


def open_document(path):
    # type: (str) -> None
    """Open a file, and do not wait for its program to end."""
    whole = system_path(os.path.abspath(path))
    try:
        if sys.platform == "win32":
            os.startfile(whole)
            return
        with open(os.devnull, "r+b") as quiet:
            opener = str("open" if sys.platform == "darwin" else "xdg-open")
            subprocess.Popen(
                [opener, whole], stdin=quiet, stdout=quiet, stderr=quiet, close_fds=True
            )
    except EnvironmentError as error:
        text = "cannot start a program for %s (%s); open it by hand"
        raise AcfError(text % (to_text(path), to_text(error)))
