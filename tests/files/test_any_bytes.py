"""Any bytes give a result or an AcfError."""

import contextlib
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acfcorr import AcfError
from acfcorr.core.options import DEFAULTS
from acfcorr.files import array_readers, dump, gwy_reader, text_reader
from acfcorr.importing.channel import Channel
from acfcorr.measuring.measure import measure
from acfcorr.report.measurement import text_of
from helpers import Z, write_gwy
from reference import write_gsf

pytestmark = pytest.mark.filterwarnings("error")
SEEDED = settings(max_examples=250, derandomize=True, deadline=None, database=None)
SMALL = Z[:2, :16]
TOKENS = [
    *'0 1 2 3.5 -7 1e999 1e-320 nan inf , ; . - " # [m] [m^2] nm µm x é ٣'.split(),
    *[" ", "\t", "\n", "\n", "\r", "\0", "# Width: ", "# Height: ", "# Value units: "],
    *["No Data", "-9999", "x (um)", "z [A]", "Pixel size: ", "Intensity", "<sup>-1</sup>", "ok"],
]
edits = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 8), st.binary(max_size=8)), max_size=4)


def edited(content, changes):
    for place, removed, added in changes:
        at = int(place * len(content))
        content = content[:at] + added + content[at + (removed if removed < 5 else len(added)) :]
    return content


def check(reader, source):
    with contextlib.suppress(AcfError):
        found = reader(source)
        for channel in [found] if isinstance(found, Channel) else found:
            row = measure("file", channel, DEFAULTS)
            assert (row.result is None) != (row.error is None) and text_of(row)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("bytes")


def npy_bytes(_):
    stream = io.BytesIO()
    np.save(stream, SMALL)
    return stream.getvalue()


@pytest.mark.parametrize(
    "reader, sample",
    [
        (gwy_reader.read_gwy, lambda path: write_gwy(path, SMALL, mask=SMALL > 1).read_bytes()),
        (array_readers.read_gsf, lambda path: write_gsf(path, SMALL).read_bytes()),
        (array_readers.read_npy, npy_bytes),
        (dump.read_dump, lambda _: dump.dump_bytes(SMALL, Channel(SMALL), "title")),
    ],
)
@SEEDED
@given(changes=edits)
def test_damaged_binary_files(folder, reader, sample, changes):
    path = folder / "file"
    path.write_bytes(edited(sample(path), changes))
    check(reader, path)


TABLES = [
    SMALL,
    [*enumerate(Z[0, :30])],
    [*enumerate(Z[0, :16])] * 2,
    [(i, z, i, -z) for i, z in enumerate(Z[0, :16])],
    [(j, i, z) for (i, j), z in np.ndenumerate(SMALL)],
    [range(17), *([i, *row] for i, row in enumerate(Z[:8, :16]))],
]


def text_sample(values):
    stream = io.BytesIO()
    np.savetxt(stream, values, "%.3g", ";", header="Width: 1 um\nHeight: 2 um" * (len(values) < 5))
    return stream.getvalue()


@pytest.mark.parametrize("reader", [text_reader.read_text, text_reader.read_acf_text])
@SEEDED
@given(
    content=st.binary(max_size=200)
    | st.lists(st.sampled_from(TOKENS), max_size=80).map(lambda parts: "".join(parts).encode())
    | st.builds(edited, st.sampled_from([text_sample(table) for table in TABLES]), edits)
)
def test_any_text(reader, content):
    check(reader, content)
