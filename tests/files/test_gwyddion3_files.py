"""The files of Gwyddion 3. Only the tests that take `gwyddion3` need the program."""

import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gwyfile.objects import GwyContainer, GwyObject, GwySIUnit

from acfcorr import AcfError, estimate_from_acf
from acfcorr.files import converter
from acfcorr.files.reading import read_acf, read_channels
from acfcorr.importing.processing_log import history_of
from helpers import DX, DY, SCANS, field, needs_scans, run, run_json, write_gwy

SAVED = Path(__file__).parent / "saved"
BOTH = pytest.mark.parametrize("file", [SAVED / "format2.gwy", SAVED / "format3.gwy"])
HEIGHTS = np.random.RandomState(5).randn(6, 32).cumsum(axis=1) * 1e-9
MASK = HEIGHTS > 4e-9
LOG = ["proc::align_rows(method=0, max_degree=2)@2026-01-05 10:00:00.000000Z"]
LAGS = DX * np.arange(40)
ACF = 4e-18 * (np.exp(-((LAGS / DX / 5) ** 2)) - 0.05)


def graph(unit, **curves):
    models = [
        GwyObject("GwyGraphCurveModel", {"xdata": LAGS[: len(y)], "ydata": y, "description": title})
        for title, y in curves.items()
    ]
    items = {"curves": models, "x_unit": GwySIUnit(unitstr="m"), "y_unit": GwySIUnit(unitstr=unit)}
    return GwyObject("GwyGraphModel", items, {"curves": "O"})


def write_sample(path):
    items = {
        "/0/data/log": GwyObject("GwyStringList", {"strings": LOG}, {"strings": "S"}),
        "/0/meta": GwyContainer({"Operator": "Zoë", "Line Direction": "Retrace"}),
        "/0/base/palette": "Gold",
        "/10/data": field(HEIGHTS[:2, :8]),
        "/0/graph/graph/1": graph("m", Profile=HEIGHTS[0]),
        "/0/graph/graph/2": graph("m^2", HHCF=2 * (ACF[0] - ACF), Rows=ACF, Columns=ACF / 4),
    }
    return write_gwy(path, HEIGHTS, "Höhe", 1.0 * MASK, **items)


@BOTH
def test_images_keep_their_title_scale_mask_direction_and_log(file):
    first, untitled = read_channels(file)
    assert np.array_equal(first.z, HEIGHTS) and np.array_equal(first.mask, MASK) and MASK.any()
    assert (first.title, first.lateral_unit, first.height_unit) == ("Höhe", "m", "m")
    assert (first.dx, first.dy) == pytest.approx((DX, DY), abs=0, rel=1e-12)
    assert first.line_direction == "retrace" and history_of(first.log, "rows").along == 2
    assert np.array_equal(untitled.z, HEIGHTS[:2, :8]) and untitled.mask is None
    assert (first.palette, untitled.palette) == ("Gold", "")


def test_a_file_without_images_gives_its_profiles(tmp_path):
    path = tmp_path / "graphs.gwy"
    path.write_bytes((SAVED / "format3.gwy").read_bytes().replace(b"/image/", b"/other/"))
    (profile,) = read_channels(path)
    assert profile.title == "Profile" and np.array_equal(profile.z, HEIGHTS[0])


@BOTH
def test_refit_takes_the_first_acf_or_the_one_that_is_named(file, capsys):
    expected = estimate_from_acf(ACF, DX, 200, degree=0).sigma
    command = "refit", file, "--samples=200", "--degree=0"
    (row,) = run_json(capsys, *command)
    assert row["sigma"] == pytest.approx(expected, abs=0, rel=1e-9) and row["height_unit"] == "m"
    assert "1 (Rows), 2 (Columns). Number 1 was used" in " ".join(row["notes"])
    for name in ("2", "Columns"):
        (row,) = run_json(capsys, *command, "--columns", name)
        assert row["sigma"] == pytest.approx(expected / 2, abs=0, rel=1e-4)
    with pytest.raises(AcfError, match="no ACF 'HHCF', only 1"):
        read_acf(file, columns=["HHCF"])


def test_refit_names_the_command_for_an_image(tmp_path):
    with pytest.raises(AcfError, match="no graph of an ACF.*'measure'"):
        read_acf(write_gwy(tmp_path / "scan.gwy"))


@BOTH
def test_a_file_that_is_cut_off_anywhere_is_refused(file, tmp_path):
    content, path = file.read_bytes(), tmp_path / "cut.gwy"
    for length in [*range(4, 40), *range(40, len(content), 97), len(content) - 1]:
        path.write_bytes(content[:length])
        with pytest.raises(AcfError, match="cut off"):
            read_channels(path)


@pytest.mark.parametrize(
    "before, claim, cause",
    [
        (b"GwyFile\0", struct.pack("<Q", 2**62), "cut off: its header claims"),
        (b"GwyField\0", struct.pack("<Q", 2**64 - 1), "claims more than the file holds"),
        (b"\0data\0D", struct.pack("<Q", 2**61), "claims more than the file holds"),
        (b"strings\0S", struct.pack("<Q", 2**40), "claims more than the file holds"),
        (b"xres\0i", struct.pack("<i", 2**31 - 1), "beyond the limit"),
        (b"xres\0i", struct.pack("<i", -32), "impossible size"),
        (b"xres\0i", struct.pack("<i", 31), "more values than its size"),
        (b"xres\0", b"?", "unknown type"),
        (b"/image/0/mask\0o", b"X", "mask is no GwyNield"),
    ],
)
def test_damage_and_huge_claims_are_named(tmp_path, before, claim, cause):
    head, _, rest = (SAVED / "format3.gwy").read_bytes().partition(before)
    (path := tmp_path / "damaged.gwy").write_bytes(head + before + claim + rest[len(claim) :])
    with pytest.raises(AcfError, match=cause):
        read_channels(path)


def test_the_steps_that_gwyddion_3_logs():
    """These entries are from Gwyddion 3.12, with fewer settings."""
    steps = [
        "image::align_rows(masking=2, direction=0, method=7, max_degree=1, trim_fraction=0.05)",
        "image::polylevel(row_degree=0, max_degree=3, independent=1, col_degree=1, masking=2)",
        "image::rotate_90_cw()",
        "builtin::undo()",
        "builtin::redo()",
        "tool::filter(filter_type=0, masking=2, size=5, size_gauss=5)",
        "image::rotate(interp=2, resize=0, show_grid=True, create_mask=False, angle=0.523599)",
    ]
    history = history_of([step + "@2026-01-05 10:00:00.000000Z" for step in steps], "columns")
    assert (history.along, history.across, history.terms) == (1, -1, {(0, 0), (1, 0)})
    assert history.filters == ["the Filter tool", "Rotate by Angle"]


def test_a_file_that_was_saved_from_the_menu(capsys):
    if not (path := SCANS.with_name("faults") / "gwyddion3.gwy").exists():
        pytest.skip("../shared is absent")
    (row,) = run_json(capsys, "measure", path)
    assert row["degree"] == 2 and row["raw_sigma"] == pytest.approx(1.7636e-9, abs=0, rel=1e-4)
    assert "mask leaves out 0.578 %" in run(capsys, "measure", path)[1]


def test_the_saved_sample_is_what_gwyddion_3_writes(gwyddion3, tmp_path):
    write_sample(tmp_path / "format2.gwy")
    command = [gwyddion3, "--no-log-to-file", "--convert-to-gwy=format3.gwy", "format2.gwy"]
    subprocess.run(command, cwd=tmp_path, check=True)
    for new, saved in zip(*(read_channels(f / "format3.gwy") for f in (tmp_path, SAVED))):
        assert np.array_equal(new.z, saved.z) and np.array_equal(new.mask, saved.mask)


@needs_scans
def test_gwyddion_3_alone_converts_a_vendor_file(gwyddion3, monkeypatch, capsys):
    path = SCANS / "nanoscope_grains_10um.di"
    (expected,) = run_json(capsys, "measure", path)
    only = converter._Converter(gwyddion3, converter.gwyddion_version(gwyddion3))
    monkeypatch.setattr(converter, "_converters", lambda _: [only])
    (row,) = run_json(capsys, "measure", path)
    assert only.version >= (3, 0) and row["sigma"] == pytest.approx(
        expected["sigma"], abs=0, rel=1e-9
    )
