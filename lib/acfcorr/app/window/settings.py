"""What the window remembers, as JSON in Gwyddion's user folder."""

from __future__ import annotations

import contextlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ...core.errors import AcfError
from ...measuring.paths import write_atomically
from ...report.forms import WINDOW_FORM

FORMAT = 1
NAME = "acfcorr-window.json"


@dataclass
class Settings:
    """The values of the form, the title of the displayed graph, and the folder last used."""

    options: dict[str, Any]
    view: str = ""
    folder: str = ""


def _stored(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return stored if isinstance(stored, dict) else {}


def _is_newer(stored: dict[str, Any]) -> bool:
    return isinstance(stored.get("format"), int) and stored["format"] > FORMAT


def load(path: Path) -> Settings:
    """The remembered settings, with the default for each that is missing or damaged."""
    stored = {} if _is_newer(stored := _stored(path)) else stored

    def item(name: str, kind: type) -> Any:
        return stored[name] if isinstance(stored.get(name), kind) else kind()

    options = WINDOW_FORM.restore(item("options", dict).get)
    return Settings(options, item("view", str), item("folder", str))


def save(path: Path, settings: Settings) -> None:
    """Save the settings if possible. A file written by a newer acfcorr is not overwritten."""
    if not _is_newer(_stored(path)):
        with contextlib.suppress(OSError, AcfError):
            path.parent.mkdir(parents=True, exist_ok=True)
            text = json.dumps({"format": FORMAT, **asdict(settings)}, indent=1)
            write_atomically(str(path), text.encode())
