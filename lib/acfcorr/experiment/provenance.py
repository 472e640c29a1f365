"""What a run into a folder has chosen, how that differs from the last run, and how to repeat it."""

from __future__ import unicode_literals

import datetime
import os

from ..common.text import to_text
from ..core.errors import AcfError
from ..core.options import OPTIONS
from .records import Change, Provenance, SampleRow
from .settings import (
    COMPARE_DEFAULTS,
    fields_of_option,
    flags_of,
    read_texts,
    setting_names,
    settings_bytes,
    text_of_setting,
)

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..measuring.rows import Measurement
    from .settings import Asked, Request

LAST_RUN = str("last-run.ini")
# Every run records these, whoever chose them. It records any other option that is not its default.
_ALWAYS = "degree", "outliers", "band"
# These only say where the samples come from, and whether a missing trend is an error.
_NO_CHOICES = "sheet", "group", "trend"


def _choices(asked, rows):
    # type: (Asked, Sequence[Measurement]) -> dict[str, str]
    """Return the text of each choice that was in effect, by its setting's name."""
    samples = [row for row in rows if isinstance(row, SampleRow) and row.compared]
    if not samples:
        return {}
    defaults = {name: fields_of_option(COMPARE_DEFAULTS, name) for name in OPTIONS}
    found = {
        name: text_of_setting(name, value)
        for name, value in asked.items()
        if name not in _NO_CHOICES and value != defaults.get(name)
    }
    first = next((s for s in samples if s.group == s.reference), samples[0]).compared[0]
    used = first.used or first.options
    used = used.replace(band_unit=used.band_unit or first.lateral_unit)
    found.update((name, text_of_setting(name, fields_of_option(used, name))) for name in _ALWAYS)
    titles = {row.channel for sample in samples for row in sample.compared}
    found["channel"] = ", ".join(sorted(" ".join(title.split()) for title in titles if title))
    found["reference"] = " ".join((samples[0].reference or "").split())
    return {name: text for name, text in found.items() if text}


def _changes(path, choices):
    # type: (str, dict[str, str]) -> list[Change]
    """Return how some choices differ from those in a file. One that cannot be read gives none."""
    try:
        before = {name: text for name, (text, _) in read_texts(path).items()}
    except (AcfError, EnvironmentError):
        return []
    changes = [Change(name, before.get(name), choices.get(name)) for name in setting_names()]
    return [change for change in changes if change.before != change.now and before and choices]


def provenance_of(request, asked, out, rows):
    # type: (Request, Asked, str, Sequence[Measurement]) -> Provenance
    """Return the Provenance of some rows, without what it says of their sheet."""
    command = ["acfcorr", "compare", to_text(os.path.abspath(request.folder))]
    if request.out:
        command.append("--out=" + to_text(os.path.abspath(out)))
    if "sheet" in asked:
        asked = dict(asked, sheet=os.path.abspath(asked["sheet"]))
    choices = _choices(asked, rows)
    return Provenance(
        date=datetime.date.today().isoformat(),
        command=command + flags_of(asked),
        choices=choices,
        changes=_changes(os.path.join(out, LAST_RUN), choices),
    )


def last_run_bytes(provenance):
    # type: (Provenance) -> bytes
    """Return the content of the file from which the next run learns the choices of this one."""
    purpose = "the choices of the last run, so that the next can say what has changed."
    return settings_bytes(provenance.choices, purpose)
