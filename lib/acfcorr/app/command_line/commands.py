"""The commands that read files: measure, refit and channels."""

from __future__ import annotations

import contextlib
import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ...core.errors import AcfError
from ...core.options import Options
from ...files.defaults import PLOT_FORMATS
from ...files.gwy_writer import results_file
from ...files.reading import read_acf, read_channels
from ...files.scale import Scale
from ...measuring.channel import Channel, choose_channels
from ...measuring.errors import reason
from ...measuring.experiment.guess import FOLDER
from ...measuring.experiment.samples import samples_of
from ...measuring.measure import measure_acf
from ...measuring.paths import (
    check_csv_name,
    check_not_replacing,
    check_outputs,
    expand,
    skipped_subfolders,
    write_atomically,
)
from ...measuring.shared_advice import shared_flags
from ...report.batch_table import batch_text, series_text
from ...report.measurement import Measurement
from ...report.records import curves_csv, record, table_csv
from ...report.series import TrendRow
from ...report.text import to_text
from ...report.units import formatter
from ..batch import Batch, Measured
from ..workers import Workers
from .measuring_flags import options_of

# The most results that a PNG or SVG shows in full. The rest appear only in its summary.
PLOTTED = 6
# The flags that name an output file, and the extensions that such a file has.
_ENDINGS = {
    "csv": ("csv",),
    "curves": ("csv",),
    "plot": PLOT_FORMATS,
    "gwy": ("gwy",),
    "html": ("html", "htm"),
}


@contextlib.contextmanager
def usage_errors(arguments: Namespace) -> Iterator[None]:
    """Report an AcfError in the block as wrong usage, and exit with status 2.

    The checks that run before any work is done go into this block.
    """
    try:
        yield
    except AcfError as error:
        print(f"acfcorr {arguments.command}: error: {error}", file=sys.stderr)
        raise SystemExit(2) from None


def _prepare(arguments: Namespace, inputs: Sequence[str]) -> tuple[Options, Scale]:
    """Check the names of the output files, and return the options and scale of the flags."""
    for path in filter(None, (arguments.csv, arguments.curves)):
        check_csv_name(path)
    outputs = [(vars(arguments).get(flag), endings) for flag, endings in _ENDINGS.items()]
    check_outputs([(path, endings) for path, endings in outputs if path is not None], inputs)
    return options_of(arguments), scale_of(arguments)


def scale_of(arguments: Namespace) -> Scale:
    """Return the scale that the flags give."""
    step, unit = arguments.step or (None, "")
    units = unit or arguments.xy_unit, arguments.z_unit
    return Scale(step, *units, arguments.override_scale, arguments.z_factor)


def print_json(rows: Sequence[Measurement]) -> None:
    """Print the rows as a JSON list."""
    print(json.dumps([record(row) for row in rows], indent=2, allow_nan=False), flush=True)


def _paths(arguments: Namespace) -> list[str]:
    """The files to read, with folders and wildcards expanded. Reports any skipped subfolders."""
    recursive = arguments.recursive or vars(arguments).get("group") == FOLDER
    paths = expand(arguments.files, recursive)
    if not recursive and (skipped := skipped_subfolders(arguments.files, paths)):
        print(f"acfcorr: {skipped}. --recursive searches them", file=sys.stderr)
    return paths


def _with_channels(measured: Sequence[Measured], batch: Batch | None) -> Iterator[Measured]:
    """Yield each row with its channel, which is read again if it was not kept.

    The channels are read one by one, because they might not all fit in memory.
    """
    for row, channel in measured:
        if batch and channel is None and row.result is not None and not row.pooled:
            with contextlib.suppress(AcfError, OSError):
                channel = choose_channels(batch.reader(row.file)(), row.channel_number)[0]
        yield row, channel


def _plot(measured: Sequence[Measured], path: str, batch: Batch | None) -> bytes:
    """The content of the --plot file, in the format that the extension of `path` names."""
    from ..plots.documents import figure_bytes, pdf_pages, results_figure

    form = Path(path).suffix[1:].lower()
    if form == "pdf":
        return pdf_pages([row for row, _ in measured], _with_channels(measured, batch))
    return figure_bytes(results_figure(measured, PLOTTED), form)


def _page(batch: Batch, jobs: int | None) -> bytes:
    """The content of the HTML report of a batch that has run."""
    from ..html.page import page_of

    with Workers(jobs=jobs, progress=True) as workers:
        return page_of(batch, workers)


def _write(arguments: Namespace, measured: Sequence[Measured], batch: Batch | None) -> bool:
    """Write each output that was asked for, even if another fails. True if all were written."""
    rows = [row for row, _ in measured]
    makers: dict[str, Callable[[], bytes]] = {
        "csv": lambda: table_csv(rows),
        "curves": lambda: curves_csv(rows),
        "gwy": lambda: results_file(measured),
        "plot": lambda: _plot(measured, arguments.plot, batch),
    }
    if batch:
        makers["html"] = lambda: _page(batch, arguments.jobs)
    written = True
    for name, make in makers.items():
        if (path := getattr(arguments, name)) is None:
            continue
        try:
            if not rows or (
                name not in ("csv", "html") and all(row.result is None for row in rows)
            ):
                raise AcfError(f"{path} was not written, as nothing was measured")
            if batch and not batch.is_whole():
                check_not_replacing(path)
            write_atomically(path, make())
        except AcfError as error:
            print(f"acfcorr: {error}", file=sys.stderr)
            written = False
    return written


def _text(rows: Sequence[Measurement], brief: bool) -> str:
    """The report to print. If `brief`, it has a line for each row instead of a full report."""
    files = [row for row in rows if not isinstance(row, TrendRow)]
    text = batch_text(files) if brief else "\n\n\n".join(row.text() for row in files)
    if samples := series_text(rows):
        text += f"\n\n{samples}"
    if len(rows) > 1 and (flags := shared_flags(rows)):
        text += (
            "\n" * (2 if samples or not brief else 1) + f"Next step, for all of these: add {flags}"
        )
    return text


def _print_and_write(
    arguments: Namespace, measured: Sequence[Measured], batch: Batch | None = None
) -> int:
    """Print the results, write the output files, and return the exit status."""
    rows = [row for row, _ in measured]
    try:
        if arguments.json:
            print_json(rows)
        else:
            brief = batch is not None and len(batch.paths) > 1 and not arguments.full
            print(_text(rows, brief), flush=True)
    finally:
        written = _write(arguments, measured, batch)
    return 0 if written and all(row.error is None for row in rows) else 1


def measure_command(arguments: Namespace) -> int:
    """Measure files and folders."""
    paths, channel = _paths(arguments), arguments.channel
    with usage_errors(arguments):
        options, scale = _prepare(arguments, paths)
        series = arguments.group, arguments.reference, arguments.trend
        samples = samples_of(paths, *series, channel)
    reading = channel, scale, arguments.timeout, arguments.pool, arguments.columns
    batch = Batch(paths, options, *reading, samples, arguments.follow_advice)
    keep = len(paths) if arguments.gwy else 2 * PLOTTED if arguments.plot or arguments.html else 0
    try:
        with Workers(jobs=arguments.jobs, progress=True) as workers:
            batch.run(workers, keep, illustrated=bool(arguments.html))
    except KeyboardInterrupt:
        _print_and_write(arguments, batch.measured, batch)
        raise
    return _print_and_write(arguments, batch.measured, batch)


def refit(arguments: Namespace) -> int:
    """Correct an exported ACF."""
    with usage_errors(arguments):
        options, scale = _prepare(arguments, [arguments.file])
    file = to_text(arguments.file)
    try:
        curve = read_acf(arguments.file, scale, arguments.columns)
        row = measure_acf(file, curve, arguments.samples, options, arguments.profiles)
    except (AcfError, OSError) as error:
        row = Measurement(file, options, error=reason(error))
    return _print_and_write(arguments, [(row, None)])


def _describe(channel: Channel) -> str:
    """A channel's size, step and unit, as one line of text."""
    steps = (channel.dx, channel.dy)[: channel.z.ndim]
    parts = [
        " x ".join(map(str, channel.z.shape[::-1])) + " px",
        "step " + " x ".join(formatter(channel.lateral_unit, step)(step) for step in steps),
        f"values in {channel.height_unit or 'no unit'}",
    ]
    return ", ".join(parts + ["with a mask"] * (channel.mask is not None))


def channels(arguments: Namespace) -> int:
    """List each file's channels, and mark the one that is measured by default."""
    status = 0
    for path in _paths(arguments):
        print(to_text(path))
        try:
            found = read_channels(path, timeout=arguments.timeout, columns=arguments.columns)
            default = choose_channels(found, None)[0]
        except (AcfError, OSError, MemoryError) as error:
            print(f"Error: {reason(error)}")
            status = 1
            continue
        for channel in found:
            mark = " (default, by a guess)" if default.rivals else " (default)"
            print(
                f"  {channel.describe()}: {_describe(channel)}{mark if channel is default else ''}"
            )
    return status
