"""Run another program in a temporary folder, with a time limit."""

from __future__ import annotations

import contextlib
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..common.text import to_text
from ..core.errors import AcfError

# The seconds to wait before each try to remove the folder. Under Wine, the console host keeps the
# converter's output open for a moment.
_WAITS = (0, 0.05, 0.15, 0.4)


def _remove(folder: str) -> None:
    for wait in _WAITS:
        time.sleep(wait)
        with contextlib.suppress(OSError):
            shutil.rmtree(folder)
            return


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """Make a temporary folder, and remove it when the `with` block ends.

    A failure to remove it is no error: on Windows, a virus scanner may hold a new file open.
    """
    folder = tempfile.mkdtemp(prefix="acfcorr-")
    try:
        yield Path(folder).absolute()
    finally:
        _remove(folder)


def run_program(
    name: str,
    command: list[str],
    folder: Path,
    timeout: float,
    env: Mapping[str, str] | None = None,
) -> tuple[int, str]:
    """Run a command in the scratch folder `folder`, and return (exit status, output).

    `name` is what error messages call the program. The output includes the standard error.
    """
    log = folder / "log"
    # A pipe would keep us waiting on any child that a hung program leaves behind.
    with log.open("wb") as output:
        try:
            status = subprocess.run(
                command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                cwd=folder,
                env=env,
                timeout=timeout,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            ).returncode
        except subprocess.TimeoutExpired:
            raise AcfError(f"{name} timed out after {timeout:g} s") from None
        except OSError as error:
            raise AcfError(f"cannot run {name} {command[0]}: {to_text(error)}") from None
    return status, to_text(log.read_bytes())
