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
from ...files.gwy_writer import results_file
from ...files.reading import read_acf, read_channels
from ...files.scale import Scale
from ...measuring.channel import Channel, choose_channels
from ...measuring.measure import measure_acf, reason
from ...measuring.paths import (
    check_csv_name,
    check_outputs,
    expand,
    skipped_subfolders,
    write_atomically,
)
from ...measuring.together import shared_flags
from ...report.batch_table import batch_text
from ...report.measurement import Measurement
from ...report.records import curves_csv, record, table_csv
from ...report.text import to_text
from ...report.units import formatter
from ..batch import Batch, Measured, Reader
from .measuring_flags import options_of

# A PNG or SVG shows the images of so many results; the rest are in its summary alone.
PLOTTED = 6


def _prepare(arguments: Namespace, inputs: Sequence[str]) -> tuple[Options, Scale]:
    """Check what is wrong usage before any work is done."""
    outputs = [arguments.csv, arguments.curves, arguments.plot, arguments.gwy]
    try:
        check_outputs([path for path in outputs if path is not None], inputs)
        for path in filter(None, (arguments.csv, arguments.curves)):
            check_csv_name(path)
        step, unit = arguments.step or (None, "")
        units = unit or arguments.xy_unit, arguments.z_unit
        scale = Scale(step, *units, arguments.override_scale, arguments.z_factor)
        return options_of(arguments), scale
    except AcfError as error:
        print(f"acfcorr {arguments.command}: error: {error}", file=sys.stderr)
        raise SystemExit(2) from None


def _paths(arguments: Namespace) -> list[str]:
    paths = expand(arguments.files, arguments.recursive)
    if not arguments.recursive and (skipped := skipped_subfolders(arguments.files, paths)):
        print(f"acfcorr: {skipped}. --recursive searches them", file=sys.stderr)
    return paths


def _with_channels(measured: Sequence[Measured], read: Reader | None) -> Iterator[Measured]:
    """The rows with their channels, read again one by one, as all might not fit in memory."""
    for row, channel in measured:
        if read and channel is None and row.result is not None and not row.pooled:
            with contextlib.suppress(AcfError, OSError):
                channel = choose_channels(read(row.file), row.channel_number)[0]
        yield row, channel


def _plot(measured: Sequence[Measured], path: str, read: Reader | None) -> bytes:
    from ..plots.documents import figure_bytes, pdf_pages, results_figure

    form = Path(path).suffix[1:].lower()
    if form == "pdf":
        return pdf_pages([row for row, _ in measured], _with_channels(measured, read))
    return figure_bytes(results_figure(measured, PLOTTED), form)


def _write(arguments: Namespace, measured: Sequence[Measured], read: Reader | None) -> bool:
    """Write each output that was asked for, even if another fails."""
    rows = [row for row, _ in measured]
    makers: dict[str, Callable[[], bytes]] = {
        "csv": lambda: table_csv(rows),
        "curves": lambda: curves_csv(rows),
        "gwy": lambda: results_file(measured),
        "plot": lambda: _plot(measured, arguments.plot, read),
    }
    written = True
    for name, make in makers.items():
        if (path := getattr(arguments, name)) is None:
            continue
        try:
            if not rows or (name != "csv" and all(row.result is None for row in rows)):
                raise AcfError(f"{path} was not written, as nothing was measured")
            write_atomically(path, make())
        except AcfError as error:
            print(f"acfcorr: {error}", file=sys.stderr)
            written = False
    return written


def _finish(
    arguments: Namespace,
    measured: Sequence[Measured],
    read: Reader | None = None,
    brief: bool = False,
) -> int:
    rows = [row for row, _ in measured]
    try:
        if arguments.json:
            print(json.dumps([record(row) for row in rows], indent=2, allow_nan=False), flush=True)
        else:
            text = batch_text(rows) if brief else "\n\n\n".join(row.text() for row in rows)
            if len(rows) > 1 and (flags := shared_flags(rows)):
                text += "\n" * (2 - brief) + f"Next step, for all of these: add {flags}"
            print(text, flush=True)
    finally:
        written = _write(arguments, measured, read)
    return 0 if written and all(row.result is not None for row in rows) else 1


def measure(arguments: Namespace) -> int:
    """Measure files and folders."""
    paths = _paths(arguments)
    options, scale = _prepare(arguments, paths)
    batch = Batch(
        options, arguments.channel, scale, arguments.timeout, arguments.pool, arguments.columns
    )
    keep = len(paths) if arguments.gwy else 2 * PLOTTED if arguments.plot else 0
    by_name = {to_text(path): path for path in paths}

    def finish() -> int:
        brief = len(paths) > 1 and not arguments.full
        return _finish(arguments, batch.measured, lambda file: batch.read(by_name[file]), brief)

    try:
        batch.run(paths, jobs=arguments.jobs, keep=keep, progress=True)
    except KeyboardInterrupt:
        finish()
        raise
    return finish()


def refit(arguments: Namespace) -> int:
    """Correct an exported ACF."""
    options, scale = _prepare(arguments, [arguments.file])
    file = to_text(arguments.file)
    try:
        curve = read_acf(arguments.file, scale, arguments.columns)
        row = measure_acf(file, curve, arguments.samples, options, arguments.profiles)
    except (AcfError, OSError) as error:
        row = Measurement(file, options, error=reason(error))
    return _finish(arguments, [(row, None)])


def _describe(channel: Channel) -> str:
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
            mark = " (default)" if channel is default else ""
            print(f"  {channel.describe()}: {_describe(channel)}{mark}")
    return status
