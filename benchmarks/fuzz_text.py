"""Fuzz the text reader: every input must end in a result or in an AcfError.

It needs `pip install atheris`, which runs on Linux and macOS. libFuzzer takes the arguments, so
`-max_total_time=1800` runs it for half an hour. It stops at the first failure, and saves that input
in the current folder.
"""

from __future__ import annotations

import contextlib
import json
import random
import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import atheris
import numpy as np

with atheris.instrument_imports(include=["acfcorr.files", "acfcorr.measuring"]):
    from acfcorr import AcfError
    from acfcorr.core.options import DEFAULTS
    from acfcorr.files.text_reader import read_acf_text, read_text
    from acfcorr.measuring.measure import measure

CELLS = (
    *'0|1|-2.5|1,5|1,234|1.234,5|1e999|1e-320|nan|inf|-9999|No Data|#N/A|-||ok|é|٣|"|#'.split("|"),
    *("x (um)", "y [nm]", "z/nm", "Height", "Intensity", "Time (s)", "nm", "[m^2]", "valid"),
    *("Width: 1 um", "Height: 2 um", "Value units: m", "XRes = 16", "YRes = 4", "Pixel size: 2nm"),
)
SEPARATORS = ",", ";", "\t", " ", "|"
# Measuring takes far longer than reading, so only about one input in this many is measured.
MEASURED = 16


def seed_tables() -> Iterator[bytes]:
    """A small file in each layout, with each separator."""
    z = np.random.RandomState(0).randn(9, 24).cumsum(axis=1).round(2)
    x = [0.5 * i for i in range(24)]
    layouts: list[Sequence[Sequence[object]]] = [
        z.tolist(),
        [["# Channel: Height"], ["# Width: 1 um"], ["# Height: 2 um"], *z.tolist()],
        [["y/x (um)", *x], *([x[i], *row] for i, row in enumerate(z))],
        [[value] for value in z[0]],
        [["XRes = 24"], ["YRes = 2"], *([value] for value in z[:2].flat)],
        [["x (um)", "z (nm)"], *zip(x, z[0], strict=True)] * 2,
        [["x", "z", "x", "z"], ["um", "nm"] * 2, *zip(x, z[0], x, z[1], strict=True)],
        [["x", "y", "z"], *([x[j], x[i], value] for (i, j), value in np.ndenumerate(z[:3]))],
    ]
    for rows in layouts:
        for separator in SEPARATORS:
            yield "\n".join(separator.join(map(str, row)) for row in rows).encode()
    yield json.dumps({"x": x, "z": z[0].tolist()}, indent=1).encode()


def mutate(content: bytes, max_size: int, seed: int) -> bytes:
    """Change bytes, or change a table as people do: by its cells, rows and columns."""
    choice = random.Random(seed)
    if choice.random() < 0.3:
        return bytes(atheris.Mutate(content, max_size))
    text = content.decode("latin-1")
    separator = max(SEPARATORS, key=text.count)
    rows = [line.split(separator) for line in text.split("\n")]
    start = choice.choice([0, 1, choice.randrange(len(rows))])
    stop = choice.choice([start + 1, len(rows), choice.randrange(len(rows) + 1)])
    column = choice.randrange(len(rows[-1]) + 2)
    cell = choice.choice(CELLS).encode().decode("latin-1")
    action = choice.randrange(6)
    if action < 3:
        for row in rows[start:stop]:
            row[column : column + (action > 0)] = [cell] * (action < 2)
    elif action == 3:
        rows.insert(start, [cell] * choice.randrange(1, 5))
    else:
        rows[start:stop] = [list(row) for row in rows[start:stop]] * (2 * (action == 4))
    separator = choice.choice([separator] * 20 + list(SEPARATORS))
    return "\n".join(map(separator.join, rows)).encode("latin-1")[:max_size]


def read(content: bytes) -> None:
    """Read one input in every way, and sometimes measure it."""
    with contextlib.suppress(AcfError):
        read_acf_text(content)
    with contextlib.suppress(AcfError):
        channels = read_text(content, [None, None, None, [1, 2], ["z"]][len(content) % 5])
        for channel in channels if sum(content) % MEASURED == 0 else []:
            row = measure("fuzz", channel, DEFAULTS)
            assert (row.result is None) != (row.error is None) and str(row)


def main() -> None:
    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as corpus:
        for number, content in enumerate(seed_tables()):
            Path(corpus, str(number)).write_bytes(content)
        atheris.Setup([*sys.argv, "-max_len=4096", corpus], read, custom_mutator=mutate)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
