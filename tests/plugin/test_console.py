# coding: utf-8
import csv
import gc
import os
import resource

import gwy
import pytest
from session import DX, Z, field_of, open_image

from acfcorr import AcfError, estimate, estimate_pooled
from acfcorr.pygwy import batch, console, fields
from reference import surfaces, write_gsf

IMAGES = [(5e-9 * z).astype("f4") for z in surfaces(3, (90, 200), 6.0, across=3.0)]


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
    assert pytest.approx(estimate(IMAGES[1], DX, 2).T, rel=1e-6) == rows[3].result.T
    assert pytest.approx(estimate_pooled(IMAGES, DX, 2).T, rel=1e-6) == rows[-1].result.T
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
    assert pytest.approx(estimate(Z[:100], DX).T) == found.result.T and "3 Height" in missing.error


def test_the_processing_log():
    container, log = open_image(), gwy.StringList()
    assert fields.read_channel(container, 3).log == []
    log.append("proc::level()@2026-01-05")
    container["/3/data/log"] = log
    assert fields.read_channel(container, 3).log == ["proc::level()@2026-01-05"]


def test_wrong_calls_fail_before_any_work(folder):
    scan = os.path.join(folder, "scan 2.gsf")
    with pytest.raises(AcfError, match="input"):
        batch([scan], csv=scan)
    with pytest.raises(AcfError, match="degree"):
        batch(scan, degree=9)
    with pytest.raises(AcfError, match="no file is open"):
        batch()


def test_cancel_keeps_the_rows_so_far_and_pools_nothing(folder, monkeypatch):
    monkeypatch.setattr(console._Progress, "go_on", lambda self, done: done < 1)
    table = os.path.join(folder, "table.csv")
    assert len(batch(folder, pool=True, csv=table)) == 1
    with open(table, "rb") as file:
        assert len(file.readlines()) == 2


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
