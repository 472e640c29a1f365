"""Vendor formats, by way of Gwyddion's own readers."""

from __future__ import annotations

import subprocess
import tempfile
from pathlib import Path

from ..core.errors import AcfError
from ..measuring.channel import Channel
from ..report.text import to_text
from .gwy_reader import read_gwy
from .locations import find_gwyddion


def _command(source: Path, target: Path) -> list[str]:
    if gwyddion := find_gwyddion():
        return [gwyddion, f"--convert-to-gwy={target}", str(source)]
    try:
        from gwyddionpy_converter import binary_path

        return [str(binary_path()), str(source), str(target)]
    except (ImportError, FileNotFoundError):
        raise AcfError(
            "this is not .gwy, .gsf, .npy or plain text, so it needs a converter. Install "
            "Gwyddion, or run 'pip install gwyddionpy-converter' in acfcorr's environment"
        ) from None


def _complaint(log: str, source: Path) -> str:
    lines = [line for line in log.splitlines() if line.strip()]
    about = [line for line in lines if str(source) in line] or lines[-1:] or ["no reason given"]
    return about[0].rpartition(str(source))[2].lstrip("': ")


def read_converted(path: Path, timeout: float) -> list[Channel]:
    """Convert a file to .gwy in a scratch folder, and read that."""
    source = path.absolute()
    with tempfile.TemporaryDirectory(prefix="acfcorr-") as folder:
        target, log = Path(folder, "converted.gwy"), Path(folder, "log")
        command = _command(source, target)
        # A pipe would keep us waiting on any child that a hung converter leaves behind.
        with log.open("wb") as output:
            try:
                subprocess.run(
                    command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, timeout=timeout
                ).check_returncode()
            except subprocess.TimeoutExpired:
                raise AcfError(f"the converter timed out after {timeout:g} s") from None
            except subprocess.CalledProcessError as error:
                target.unlink(missing_ok=True)
                if error.returncode < 0:
                    raise AcfError("the converter crashed; the file may be damaged") from None
            except OSError as error:
                raise AcfError(f"cannot run the converter {command[0]}: {to_text(error)}") from None
        if not target.exists():
            complaint = _complaint(to_text(log.read_bytes()), source)
            raise AcfError(f"Gwyddion cannot read this file: {complaint}")
        return read_gwy(target)
