# coding: utf-8
import csv
import gc
import os
import resource
import shutil
import struct

import gwy
import numpy as np
import pytest
from session import DX, Z, field_of, open_image

from acfcorr import AcfError, estimate, estimate_pooled
from acfcorr.experiment import run
from acfcorr.measuring.scale import Scale
from acfcorr.pygwy import batch, compare, console, fields
from reference import ROOT, close_to, surfaces, write_gsf

IMAGES = [(5e-9 * z).astype("f4") for z in surfaces(3, (90, 200), 6.0, across=3.0)]
SHARED = os.path.join(os.path.dirname(ROOT), "shared")
needs_real_gwy = pytest.mark.skipif(
    not os.environ.get("ACFCORR_REAL_GWY"), reason="needs Gwyddion's own importers"
)


@pytest.fixture
def folder(tmpdir):
    for name, z in zip(["scan 2.gsf", "scan 10.gsf", "é.gsf"], IMAGES):
        write_gsf(os.path.join(str(tmpdir), name), z, title="=Höhe")
    tmpdir.join("scan 3.di").write("not a scan")
    tmpdir.join("scan 4.gsf").write("")
    return str(tmpdir)


def test_a_folder_with_bad_files_a_pool_and_a_table(folder):
    table = os.path.join(folder, "table.csv")
    for _ in range(2):
        rows = batch(folder, degree=2, pool=True, csv=table)
    assert [row.error is None for row in rows] == [True, False, False, True, True, True]
    assert "cannot read" in rows[1].error and "empty" in rows[2].error
    assert close_to(estimate(IMAGES[1], DX, 2).T) == rows[3].result.T
    assert close_to(estimate_pooled(IMAGES, DX, 2).T) == rows[-1].result.T
    assert "sigma" in str(rows[4]) and "é.gsf" in repr(rows[4])
    with open(table, "rb") as file:
        content = file.read()
    lines = list(csv.DictReader((content if str is bytes else content.decode()).splitlines()))
    assert float(lines[0]["T"]) == rows[0].result.T and lines[0]["channel"] == "'=Höhe"
    assert len(lines) == 6 and lines[2]["error"] == rows[2].error


def test_open_files_and_the_choice_of_channel():
    first = open_image(Z[:100], title="Amplitude")
    first["/5/data"], first["/5/data/title"] = field_of(Z), "Height"
    open_image(Z[50:])
    assert [row.channel_number for row in batch()] == [5, 3]
    assert [row.channel_number for row in batch(channel="all")] == [3, 5, 3]
    found, missing = batch(channel="amplitude")
    assert close_to(estimate(Z[:100], DX).T) == found.result.T and "3 Height" in missing.error


def test_the_processing_log():
    container, log = open_image(), gwy.StringList()
    assert fields.read_channel(container, 3).log == []
    log.append("proc::level()@2026-01-05")
    container["/3/data/log"] = log
    assert fields.read_channel(container, 3).log == ["proc::level()@2026-01-05"]


def test_a_length_beats_a_title_and_codes_are_missing_points():
    holes = Z[3, 4] == Z
    container = open_image(Z, title="Camera")
    container["/3/data"].get_si_unit_z().set_from_string("")
    container["/5/data"], container["/5/data/title"] = field_of(np.where(holes, 1e38, Z)), "Phase"
    (row,) = batch()
    assert row.channel == "Phase" and len(row.notes) == 1 and "missing" in row.notes[0]
    assert row.result.sigma / estimate(Z, DX, mask=holes).sigma == pytest.approx(1)


def test_profiles_in_a_graph():
    container, graph = gwy.Container(), gwy.GraphModel()
    for axis in "xy":
        graph.set_property("si-unit-" + axis, gwy.SIUnit("m"))
    for row in (0, 70):
        curve = gwy.GraphCurveModel()
        curve.set_data((DX * np.arange(260)).tolist(), Z[row].tolist())
        graph.add_curve(curve)
    gwy.gwy_app_data_browser_add(container)
    gwy.gwy_app_data_browser_add_graph_model(graph, container, False)
    assert pytest.approx(1) == batch()[0].result.T / estimate(Z[[0, 70]], DX).T


def test_wildcards_subfolders_and_a_scale(folder, capsys):
    os.mkdir(os.path.join(folder, "more"))
    write_gsf(os.path.join(folder, "more", "scan.gsf"), IMAGES[0])
    assert len(batch(folder)) == 5 and "skipped" in capsys.readouterr()[0]
    assert len(batch(folder, recursive=True)) == 6
    (row,) = batch(os.path.join(folder, "*", "*.gsf"), scale=Scale(1, "um", override=True))
    assert row.result.dx == close_to(1e-6) and "overridden" in row.notes[0]


def write_tiff(path, z):
    """One strip of one or three samples for each pixel."""
    samples, form = z[0, 0].size, {"u": 1, "i": 2, "f": 3}[z.dtype.kind]
    tags = [(256, z.shape[1]), (257, len(z)), (258, 8 * z.itemsize), (259, 1)]
    tags += [(262, 1 + (samples > 1)), (273, 134), (277, samples), (278, len(z))]
    tags += [(279, z.nbytes), (339, form)]
    entries = [struct.pack("<HHII", tag, 3 + (tag in (273, 279)), 1, value) for tag, value in tags]
    with open(path, "wb") as file:
        file.write(b"II*\0\x08\0\0\0\x0a\0" + b"".join(entries) + b"\0" * 4 + z.tobytes())
    return path


@needs_real_gwy
@pytest.mark.parametrize("dtype, factor", [("<f4", 1), ("<u2", 200), ("<i2", 200), ("u1", 4)])
def test_a_tiff_takes_no_scale_from_the_settings(tmpdir, dtype, factor):
    settings, z = gwy.gwy_app_settings_get(), ((Z * 1e9 + 30) * factor).astype(dtype)
    settings["/module/pixmap/zreal"], settings["/module/pixmap/zunit"] = 100.0, "m"
    path = str(tmpdir.join("scan.tif"))
    (row,) = batch(write_tiff(path, z))
    assert (row.error, row.lateral_unit, row.height_unit) == (None, "px", "")
    assert row.result.sigma == pytest.approx(estimate(z, 1).sigma, 1e-5)
    assert (settings["/module/pixmap/zreal"], settings["/module/pixmap/zunit"]) == (100.0, "m")
    assert "colours" in batch(write_tiff(path, np.dstack([z, z // 2, z]).astype("u1")))[0].error


@needs_real_gwy
@pytest.mark.skipif(not os.path.isdir(SHARED), reason="../shared is absent")
@pytest.mark.parametrize(
    "name, field, value",
    [
        ("corpus/zygo_phase.dat", "raw_sigma", 13.15e-9),
        ("corpus/digitalsurf_holes.sur", "raw_sigma", 11.34e-9),
        ("corpus/wsxm_15um.top", "dx", 58.59e-9),
        ("corpus/dektak_profile.opdx", "n_samples", 3001),
        ("faults/imagej_calibrated.tif", "raw_sigma", 379.63e-9),
        ("faults/imagej_calibrated.tif", "dx", 250e-9),
        ("faults/lever_before_height.ezd", "raw_sigma", 21.442e-9),
        ("inputs/grey_16bit_heights.png", "raw_sigma", 4378),
    ],
)
def test_awkward_formats(name, field, value):
    (row,) = batch(os.path.join(SHARED, name))
    assert getattr(row.result, field) / float(value) == pytest.approx(1, 5e-4)


def test_wrong_calls_fail_before_any_work(folder):
    scan = os.path.join(folder, "scan 2.gsf")
    with pytest.raises(AcfError, match="input"):
        batch([scan], csv=scan)
    with pytest.raises(AcfError, match="not a workbook"):
        batch([scan], csv=os.path.join(folder, "table.xlsx"))
    with pytest.raises(AcfError, match="degree"):
        batch(scan, degree=9)
    with pytest.raises(AcfError, match="no file is open"):
        batch()


def test_cancel_keeps_the_rows_so_far_and_pools_nothing(folder, monkeypatch):
    monkeypatch.setattr(console._Progress, "report_progress", lambda self, fraction: fraction == 0)
    table = os.path.join(folder, "table.csv")
    assert len(batch(folder, pool=True, csv=table)) == 1
    with open(table, "rb") as file:
        assert len(file.readlines()) == 2


def test_cancel_replaces_no_earlier_table(folder, monkeypatch):
    table = os.path.join(folder, "table.csv")
    batch(folder, csv=table)
    compare(folder)
    paths = [table, os.path.join(folder, "roughness", "results.csv")]
    before, measure, calls = list(map(content_of, paths)), run.measure_in_batch, []
    monkeypatch.setattr(console._Progress, "report_progress", lambda self, fraction: fraction == 0)
    assert len(batch(folder, csv=table)) == 1
    monkeypatch.setattr(run, "measure_in_batch", lambda *a: calls.append(a) or measure(*a))
    monkeypatch.setattr(console._Progress, "report_progress", lambda *_: len(calls) < 2)
    assert "were not written" in str(compare(folder, degree=3)) and len(calls) == 2
    assert list(map(content_of, paths)) == before


def content_of(path):
    with open(path, "rb") as file:
        return file.read()


def resident_megabytes():
    with open("/proc/self/statm") as file:
        return int(file.read().split()[1]) * resource.getpagesize() / 1e6


@pytest.mark.skipif(not os.path.exists("/proc/self/statm"), reason="needs Linux's /proc")
def test_loaded_files_are_released(tmpdir):
    count = 500 if os.environ.get("ACFCORR_REAL_GWY") else 60
    path = str(write_gsf(tmpdir.join("scan.gsf"), Z))
    batch([path] * 5)
    gc.disable()
    try:
        before = resident_megabytes()
        rows = batch([path] * count)
        growth = resident_megabytes() - before
    finally:
        gc.enable()
    assert all(row.result for row in rows) and not gwy.gwy_app_data_browser_get_containers()
    assert growth < 0.2 * count * Z.nbytes / 1e6


def test_samples_and_their_trend(tmpdir):
    for size, z in zip((1, 4, 9), IMAGES):
        place = os.path.join(str(tmpdir), "é %d µm" % size)
        os.mkdir(place)
        write_gsf(os.path.join(place, "a.gsf"), size**0.5 * z)
    table = os.path.join(str(tmpdir), "table.csv")
    rows = batch(str(tmpdir), group="folder", reference="é 4 µm", trend=True, csv=table)
    assert [row.pooled for row in rows] == [False, True] * 3 + [False]
    ratios = [row.ratios["sigma"].value for row in rows[1::2]]
    assert ratios == pytest.approx([0.5, 1, 1.5], rel=0.1) and rows[1].position == 1
    assert rows[-1].laws["sigma"].exponent == pytest.approx(0.5, abs=0.05)
    assert (
        "rises from" in str(rows[-1]) and "exponent" in str(rows[-1]) and "rises" in repr(rows[-1])
    )
    with open(table, "rb") as file:
        assert b"sigma is lower" in file.read()


def test_a_folder_is_compared_and_its_sheet_is_read_back(tmpdir):
    for name, z in zip(("é_1", "é_2", "rough"), IMAGES):
        write_gsf(os.path.join(str(tmpdir), name + ".gsf"), z * (3 if name == "rough" else 1))
    np.savetxt(os.path.join(str(tmpdir), "rough_2.txt"), 3 * IMAGES[0][:, ::-1])
    first = compare(str(tmpdir))
    assert [len(each.compared) for each in first.samples] == [1, 2]
    assert "1 file without units" in str(first) and tmpdir.join("roughness", "pairs.csv").check()
    sheet = tmpdir.join("roughness", "samples.csv")
    lines = sheet.read_binary().splitlines(True)
    mended = b"rough_2.txt,rough,yes,,,,%r m,,m,\r\n" % first[0].result.dx
    sheet.write_binary(b"".join(mended if b"rough_2" in line else line for line in lines))
    tmpdir.join("roughness", "report.html").write("The report of the command line")
    second = compare(str(tmpdir), reference="é")
    assert ["The report and the figures" in str(each) for each in (first, second)] == [False, True]
    rough, smooth = second.samples
    assert len(rough.compared) == 2 and rough.reference == smooth.group
    assert rough.ratios["sigma"].value == pytest.approx(3, rel=0.05)


def test_a_folder_remembers_its_choices_and_takes_in_new_scans(folder):
    first = compare(folder, degree=2, remember=True)
    scan = first[0].file
    os.mkdir(os.path.join(folder, "later"))
    shutil.copy(scan, os.path.join(folder, "later", "new" + os.path.splitext(scan)[1]))
    second = compare(folder)
    assert second[0].result.degree == 2 and "add_new=True" in " ".join(str(second).split())
    assert len(second.new_files) == 1 and compare(folder, add_new=True).new_files == []
