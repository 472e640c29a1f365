"""Open the window on the copy of an image that our module for Gwyddion 3 has written.

The arguments are the path of the copy, and that of the user's file, which is empty if the file has
no name. If this program fails, the module shows what it wrote to the standard error.
"""

from __future__ import annotations

import sys
from pathlib import Path

from ..common.text import sentence, to_text
from ..core.errors import AcfError
from .window import jobs, start


def _read_and_remove(copy: Path, origin: Path | None) -> jobs.Document:
    from ..files.gwy_reader import read_gwy

    try:
        (channel,) = read_gwy(copy, origin)
    finally:
        copy.unlink()
    return jobs.Document(origin, [channel], channel)


def main(copy: str, origin: str) -> None:
    """Show the window until it is closed."""
    try:
        start.run(Path(copy), lambda path: _read_and_remove(path, Path(origin) if origin else None))
    except AcfError as error:
        sys.exit(sentence(to_text(error)))


if __name__ == "__main__":
    main(*sys.argv[1:])
