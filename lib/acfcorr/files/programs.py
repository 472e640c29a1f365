"""Run another program, with a time limit."""

from __future__ import annotations

import subprocess
from collections.abc import Mapping
from pathlib import Path

from ..core.errors import AcfError
from ..report.text import to_text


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
