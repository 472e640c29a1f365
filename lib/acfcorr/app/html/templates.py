"""Fill in the templates of the pages."""

from __future__ import annotations

import base64
from typing import Any

import jinja2

from ... import __version__
from ...common.text import MARKER, counted
from ...report import measurement
from ...report.samples import finding_text, trend_finding
from ...report.summary import INCOMPLETE, command_text, run_text, short_finding, short_ratio
from ...report.values import is_in_doubt, tabled
from .sketches import HEIGHT, WIDTH

_TYPES = {"svg": "image/svg+xml", "png": "image/png", "jpeg": "image/jpeg", "csv": "text/csv"}


def _data_uri(content: bytes, form: str) -> str:
    return f"data:{_TYPES[form]};base64,{base64.b64encode(content).decode()}"


def render(template: str, **values: Any) -> bytes:
    """Return a page. Everything that is put into it is escaped."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__name__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    filters = (
        counted,
        finding_text,
        short_finding,
        short_ratio,
        tabled,
        trend_finding,
        run_text,
        command_text,
    )
    templates.filters.update({each.__name__: each for each in filters}, data_uri=_data_uri)
    templates.globals["words"] = measurement
    templates.tests["in_doubt"] = is_in_doubt
    templates.globals.update(WIDTH=WIDTH, HEIGHT=HEIGHT, INCOMPLETE=INCOMPLETE)
    page = templates.get_template(template).render(values, marker=MARKER, version=__version__)
    return page.encode(errors="replace")
