"""The files that the window saves."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ...core.errors import AcfError
from ...files.defaults import PLOT_FORMATS
from ...measuring.paths import check_outputs, write_atomically
from ...report.records import curves_csv, table_csv
from .jobs import Outcome, figure_of


@dataclass(frozen=True)
class Export:
    """An entry of the Save menu.

    `stem` is the last part of the suggested file name. `content(outcome, view, format)` returns the
    bytes of the file, where `view` is the title of the graph that is displayed.
    """

    label: str
    stem: str
    formats: tuple[str, ...]
    content: Callable[[Outcome, str, str], bytes]


def _figure(outcome: Outcome, _: str, form: str) -> bytes:
    from ..plots.documents import figure_bytes, results_figure

    return figure_bytes(results_figure([(outcome.row, outcome.channel)], 1), form)


def _graph(outcome: Outcome, view: str, form: str) -> bytes:
    from ..plots.documents import figure_bytes

    return figure_bytes(figure_of(outcome.views[view]), form)


def _gwy(outcome: Outcome, *_: str) -> bytes:
    from ...files.gwy_writer import results_file

    return results_file([(outcome.row, outcome.channel)])


EXPORTS = (
    Export("_Report", "roughness", ("txt",), lambda o, *_: o.row.report().encode()),
    Export("_Figure with the values", "roughness", PLOT_FORMATS, _figure),
    Export("_Graph on show", "graph", PLOT_FORMATS, _graph),
    Export("_Table of values", "roughness", ("csv",), lambda o, *_: table_csv([o.row])),
    Export("_Curves", "curves", ("csv",), lambda o, *_: curves_csv([o.row])),
    Export("G_wyddion file", "roughness", ("gwy",), _gwy),
)


def save(export: Export, outcome: Outcome, view: str, path: Path, source: Path | None) -> None:
    """Write an export to `path`. `source` is the file that was measured, if there is one.

    Refuses to overwrite a scan, or to use an extension that is not one of the export's formats.
    """
    check_outputs([(str(path), export.formats)], [str(source)] if source else [])
    form = path.suffix[1:].lower()
    if form not in export.formats:
        raise AcfError(f"the name must end in .{' or .'.join(export.formats)}")
    write_atomically(str(path), export.content(outcome, view, form))
