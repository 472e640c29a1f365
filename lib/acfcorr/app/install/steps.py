"""The steps of installing and uninstalling, with their messages. For Python 2.7 and 3."""

from __future__ import print_function, unicode_literals

import sys

from ...common.text import to_text
from ...pygwy.packages import PRIVATE_FOLDER, PYTHON3_NOTE

MYPY = False
if MYPY:
    from .record import Manifest

PRIVATE = "pygwy/%s/" % PRIVATE_FOLDER
PYTHON3 = "pygwy/acfcorr/" + PYTHON3_NOTE


def print_line(text):
    # type: (str) -> None
    """Print a line and flush it. Characters that the terminal cannot show are escaped."""
    encoding = sys.stdout.encoding or "ascii"
    print(text.encode(encoding, "backslashreplace").decode(encoding))
    sys.stdout.flush()


def _remove(manifest, names):
    # type: (Manifest, list[str]) -> None
    for path in manifest.remove(names):
        print_line("%s was kept, because it was edited." % to_text(path))


def update(manifest, files, under=""):
    # type: (Manifest, dict[str, bytes], str) -> None
    """Write the files, and remove those that only an older version had.

    Only files whose names start with `under` are removed, and never the private numpy and scipy.
    Python 2.7 alone cannot write the note on Python 3, so that stays too.
    """
    manifest.add(files)
    older = [name for name in manifest.files if name.startswith(under) and name not in files]
    _remove(manifest, [name for name in older if not name.startswith((PRIVATE, PYTHON3))])
    print_line("Installed into %s. Restart Gwyddion if it is running." % to_text(manifest.folder))


def add_packages(manifest, files):
    # type: (Manifest, dict[str, bytes]) -> None
    """Put numpy and scipy into the private folder, replacing any copies for another Python."""
    named = {PRIVATE + name: content for name, content in files.items()}
    manifest.add(named)
    _remove(manifest, [n for n in manifest.files if n.startswith(PRIVATE) and n not in named])
    print_line("numpy and scipy are now in %s." % to_text(manifest.path(PRIVATE)))


def remove_all(manifest):
    # type: (Manifest) -> None
    """Remove the files that the manifest lists, and nothing else."""
    if manifest.files:
        _remove(manifest, list(manifest.files))
        print_line("Removed acfcorr from %s." % to_text(manifest.folder))
    else:
        print_line("acfcorr is not installed in %s." % to_text(manifest.folder))
