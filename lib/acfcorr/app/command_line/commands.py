"""The commands that read files: measure, compare, refit and channels."""

from __future__ import annotations

import contextlib
import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ...common.text import to_text
from ...common.units import formatter
from ...core.errors import AcfError
from ...core.options import OPTIONS, Options
from ...core.result import ADVISED
from ...experiment.design import design_of_group
from ...experiment.groups import ComparedGroups
from ...experiment.guess import FOLDER
from ...experiment.records import Experiment, TrendRow
from ...experiment.settings import Request, asked_of, fields_of_option
from ...files.gwy_writer import results_file
from ...files.limits import PLOT_FORMATS
from ...files.reading import read_acf, read_channels
from ...importing.channel import Channel, choose_channels
from ...measuring.advice import shared_flags
from ...measuring.batch import Outcome
from ...measuring.errors import error_row, reason
from ...measuring.first_look import Look, look_after
from ...measuring.measure import measure_acf
from ...measuring.paths import (
    check_csv_name,
    check_not_replacing,
    check_outputs,
    expand,
    skipped_subfolders,
    write_atomically,
)
from ...measuring.rows import Measurement
from ...measuring.scale import Scale
from ...report.answer import answer_text
from ...report.batch_table import batch_text
from ...report.measurement import text_of
from ...report.records import curves_csv, record, table_csv
from ...report.summary import changes_text, not_written, notices, summary_text
from ..batch import Batch, Measured
from ..workers import Workers
from .grammar import options_of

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


def _page(batch: Batch, outcome: Outcome, jobs: int | None) -> bytes:
    """The content of the HTML report of a batch that has run."""
    from ..html.page import page_of

    with Workers(jobs=jobs, progress=True) as workers:
        return page_of(batch, outcome, workers)


def _write(arguments: Namespace, outcome: Outcome, batch: Batch | None) -> bool:
    """Write each output that was asked for, even if another fails. True if all were written."""
    rows, measured = outcome.rows, outcome.measured
    makers: dict[str, Callable[[], bytes]] = {
        "csv": lambda: table_csv(rows),
        "curves": lambda: curves_csv(rows),
        "gwy": lambda: results_file(measured),
        "plot": lambda: _plot(measured, arguments.plot, batch),
    }
    if batch:
        makers["html"] = lambda: _page(batch, outcome, arguments.jobs)
    written = True
    for name, make in makers.items():
        if (path := getattr(arguments, name)) is None:
            continue
        try:
            if not rows or (
                name not in ("csv", "html") and all(row.result is None for row in rows)
            ):
                raise AcfError(f"{path} was not written, as nothing was measured")
            if not outcome.is_whole():
                check_not_replacing(path)
            write_atomically(path, make())
        except AcfError as error:
            print(f"acfcorr: {error}", file=sys.stderr)
            written = False
    return written


def _look_at(row: Measurement, channel: Channel) -> Look:
    """The first look at one scan. A row that has followed its advice gets no further advice."""
    if row.applied_advice is None:
        return look_after(row, channel)
    return look_after(row.replace(options=row.used or row.options), channel, fixed=ADVISED)


def _text(outcome: Outcome, brief: bool, are_scans: bool) -> str:
    """The report to print. If `brief`, it has a line for each row instead of a full report."""
    rows = [row for row in outcome.rows if not isinstance(row, TrendRow)]
    parts = [batch_text(rows) if brief else "\n\n\n".join(text_of(row) for row in rows)]
    if (
        are_scans
        and not brief
        and len(outcome.measured) == 1
        and (channel := outcome.measured[0][1])
    ):
        parts = [answer_text(_look_at(rows[0], channel), rows[0])]
    if isinstance(outcome, ComparedGroups) and outcome.experiment.samples:
        parts.append(summary_text(outcome.experiment))
    if len(rows) > 1 and (flags := shared_flags(rows)):
        gap = "\n" if brief else "\n\n"
        parts[-1] += f"{gap}Next step, for all of these: add {flags}"
    return "\n\n".join(parts)


def _print_and_write(arguments: Namespace, outcome: Outcome, batch: Batch | None = None) -> int:
    """Print the results, write the output files, and return the exit status."""
    try:
        if arguments.json:
            print_json(outcome.rows)
        else:
            brief = batch is not None and len(batch.paths) > 1 and not arguments.full
            print(_text(outcome, brief, batch is not None), flush=True)
    finally:
        written = _write(arguments, outcome, batch)
    return 0 if written and all(row.error is None for row in outcome.rows) else 1


def measure_command(arguments: Namespace) -> int:
    """Measure files and folders."""
    paths, channel = _paths(arguments), arguments.channel
    with usage_errors(arguments):
        options, scale = _prepare(arguments, paths)
        series = arguments.group, arguments.reference, arguments.trend
        design = design_of_group(paths, *series, channel)
    reading = channel, scale, arguments.timeout, arguments.pool, arguments.columns
    batch = Batch(paths, options, *reading, design, arguments.follow_advice)
    keep = len(paths) if arguments.gwy else 2 * PLOTTED if arguments.plot or arguments.html else 0
    keep = max(keep, 1 if len(paths) == 1 else 0)
    with Workers(jobs=arguments.jobs, progress=True) as workers:
        outcome = batch.run(workers, keep, illustrated=bool(arguments.html))
    status = _print_and_write(arguments, outcome, batch)
    if not outcome.is_complete:
        raise KeyboardInterrupt
    return status


def refit(arguments: Namespace) -> int:
    """Correct an exported ACF."""
    with usage_errors(arguments):
        options, scale = _prepare(arguments, [arguments.file])
    file = to_text(arguments.file)
    try:
        curve = read_acf(arguments.file, scale, arguments.columns)
        row = measure_acf(file, curve, arguments.samples, options, arguments.profiles)
    except (AcfError, OSError) as error:
        row = error_row(file, options, error)
    return _print_and_write(arguments, Outcome(measured=[(row, None)]))


def _describe(channel: Channel) -> str:
    """A channel's size, step and unit, as one line of text."""
    steps = (channel.dx, channel.dy)[: channel.z.ndim]
    parts = [
        " x ".join(map(str, channel.z.shape[::-1])) + " px",
        "step " + " x ".join(formatter(channel.lateral_unit, step)(step) for step in steps),
        f"values in {channel.height_unit or 'no unit'}",
    ]
    return ", ".join(parts + (["with a mask"] if channel.mask is not None else []))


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


def _request_of(arguments: Namespace) -> Request:
    """Return what the flags of `compare` ask. An empty name takes back a remembered one."""
    names = "sheet group reference trend channel columns".split()
    asked = asked_of(
        {name: getattr(arguments, name) for name in names} | {"scale": scale_of(arguments)}
    )
    asked |= {name: None for name in names if asked.get(name) == ""}
    options = options_of(arguments)
    asked |= {name: fields_of_option(options, name) for name in OPTIONS if name in arguments}
    return Request(
        folder=arguments.folder,
        out=arguments.out,
        asked=asked,
        remember=arguments.remember,
        add_new=arguments.add_new,
    )


def _print_experiment(experiment: Experiment, as_json: bool) -> None:
    if not as_json:
        print(summary_text(experiment), flush=True)
        return
    print_json(experiment)
    unwritten = "" if experiment.is_written else not_written(experiment)
    for notice in filter(None, [changes_text(experiment), *notices(experiment), unwritten]):
        print(f"acfcorr: {notice}", file=sys.stderr)


def compare_command(arguments: Namespace) -> int:
    """Compare the samples in a folder. The status is 1 if a scan or a required trend failed."""
    from ..comparison import measured_folder, opened_folder, written

    with Workers(jobs=arguments.jobs, progress=True) as workers:
        with usage_errors(arguments):
            folder = opened_folder(_request_of(arguments), arguments.timeout)
            experiment = measured_folder(folder, workers)
        try:
            drawing = workers if experiment.is_complete else Workers(jobs=1)
            experiment = written(folder, experiment, drawing)
        finally:
            if experiment:
                _print_experiment(experiment, arguments.json)
    if not experiment.is_complete:
        raise KeyboardInterrupt
    return int(experiment.has_errors())
