"""Fuzz the .gwy reader: every input must end in channels or in an AcfError.

It needs `pip install atheris`, which runs on Linux and macOS. libFuzzer takes the arguments, so
`-max_total_time=1800` runs it for half an hour. It stops at the first failure, or at an input that
takes ten seconds, and saves that input in the current folder.
"""

from __future__ import annotations

import contextlib
import functools
import random
import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["acfcorr.files", "acfcorr.importing"]):
    from acfcorr import AcfError
    from acfcorr.core.options import DEFAULTS
    from acfcorr.files.gwy_reader import read_gwy, read_gwy_acf
    from acfcorr.measuring.measure import measure

# One small scan in the formats of Gwyddion 2 and Gwyddion 3.
SEEDS = Path(__file__).parents[1] / "tests" / "files" / "saved"
# Measuring takes far longer than reading, so only about one input in this many is measured.
MEASURED = 64


def mutate(content: bytes, max_size: int, seed: int) -> bytes:
    """Change any bytes, or change a few without moving the rest, so that the sizes stay right."""
    choice = random.Random(seed)
    if choice.random() < 0.3 or not content:
        return bytes(atheris.Mutate(content, max_size))
    at, length = choice.randrange(len(content)), choice.choice([1, 2, 4, 8, 32])
    part = content[at : at + length]
    changed = bytes(atheris.Mutate(part, len(part))).ljust(len(part), b"\0")
    return content[:at] + changed + content[at + length :]


def read(path: Path, content: bytes) -> None:
    """Read one input in both ways, and sometimes measure it."""
    path.write_bytes(content)
    with contextlib.suppress(AcfError):
        read_gwy_acf(path)
    with contextlib.suppress(AcfError):
        channels = read_gwy(path)
        for channel in channels if sum(content) % MEASURED == 0 else []:
            row = measure("fuzz", channel, DEFAULTS)
            assert (row.result is None) != (row.error is None) and str(row)


def main() -> None:
    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as corpus, tempfile.TemporaryDirectory() as folder:
        for seed in SEEDS.glob("*.gwy"):
            Path(corpus, seed.name).write_bytes(seed.read_bytes())
            # Without an image, the reader turns to the profiles among the graphs.
            hidden = seed.read_bytes().replace(b"/image/", b"/other/").replace(b"/data", b"/dada")
            Path(corpus, "graphs" + seed.name).write_bytes(hidden)
        # Under atheris, the memory grows by 10 kB with each input. The reader alone keeps none.
        arguments = [*sys.argv, "-max_len=16384", "-timeout=10", "-rss_limit_mb=12000", corpus]
        target = functools.partial(read, Path(folder, "input.gwy"))
        atheris.Setup(arguments, target, custom_mutator=mutate)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
