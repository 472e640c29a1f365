"""What installing and uninstalling do on either Python, and tell the user."""

from __future__ import print_function, unicode_literals

import sys

from ...pygwy.packages import PRIVATE_FOLDER
from ...report.text import to_text

MYPY = False
if MYPY:
    from .record import Manifest

PRIVATE = "pygwy/%s/" % PRIVATE_FOLDER


def print_line(text):
    # type: (str) -> None
    """Print a line at once, whatever letters the terminal lacks."""
    encoding = sys.stdout.encoding or "ascii"
    print(text.encode(encoding, "backslashreplace").decode(encoding))
    sys.stdout.flush()


def _remove(manifest, names):
    # type: (Manifest, list[str]) -> None
    for path in manifest.remove(names):
        print_line("Kept %s, because it was edited." % to_text(path))


def update(manifest, files, under=""):
    # type: (Manifest, dict[str, bytes], str) -> None
    """Write the files, and remove those of an older version whose names start with `under`."""
    manifest.add(files)
    older = [name for name in manifest.files if name.startswith(under) and name not in files]
    _remove(manifest, [name for name in older if not name.startswith(PRIVATE)])
    print_line("Installed into %s. Restart Gwyddion if it is running." % to_text(manifest.folder))


def add_packages(manifest, files):
    # type: (Manifest, dict[str, bytes]) -> None
    """Put numpy and scipy into the private folder, in place of those for another Python."""
    named = {PRIVATE + name: content for name, content in files.items()}
    manifest.add(named)
    _remove(manifest, [n for n in manifest.files if n.startswith(PRIVATE) and n not in named])
    print_line("Put numpy and scipy into %s." % to_text(manifest.path(PRIVATE)))


def remove_all(manifest):
    # type: (Manifest) -> None
    """Remove what is on record, and nothing else."""
    if manifest.files:
        _remove(manifest, list(manifest.files))
        print_line("Removed acfcorr from %s." % to_text(manifest.folder))
    else:
        print_line("acfcorr is not installed in %s." % to_text(manifest.folder))
