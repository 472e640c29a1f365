"""--shape in every output, with the other options, and against Gwyddion."""

import csv
import subprocess
import sys
from ctypes.util import find_library
from pathlib import Path

import gwyfile
import numpy as np
import pytest
from numpy.testing import assert_allclose

from acfcorr import estimate_band, estimate_shape
from acfcorr.app.batch import measure_files
from helpers import DX, Z, needs_gwyddion, run, run_json, write_gwy
from reference import blobs, levelled, write_gsf

SKEWED = 5e-9 * np.exp(Z / 2e-8)
KEYS = "Sa raw_Sa Ssk Sku Sz Sa_interval Ssk_interval Sku_interval".split()


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_output_has_the_shape(capsys):
    mask = blobs(Z.shape, 6.0, 0.1, 1)
    write_gwy("scan.gwy", SKEWED, mask=mask)
    flags = "measure", "scan.gwy", "--shape", "--band=1um"
    (row,) = run_json(capsys, *flags, "--csv=t.csv", "--gwy=g.gwy", "--html=r.html", "--plot=p.svg")
    shape = estimate_shape(SKEWED, DX, mask=mask)
    band = estimate_band(SKEWED, DX, 1e-6, mask=mask, shape=True)
    for key in KEYS:
        assert_allclose(row[key], getattr(shape, key), 1e-6)
    for key in ("Ra", "Rsk", "Rku", "Rku_interval"):
        assert_allclose(row["band_" + key], getattr(band, key), 1e-5)
    (line,) = csv.DictReader(Path("t.csv").read_text("utf-8-sig").splitlines())
    assert [float(line[key]) for key in ("Ssk_low", "Ssk_high")] == row["Ssk_interval"]
    assert float(line["band_Rku"]) == row["band_Rku"] and float(line["Sz"]) == row["Sz"]
    kurtosis, text = f"{shape.Sku:.3f}", " ".join(run(capsys, *flags)[1].split())
    assert gwyfile.load("g.gwy")["/0/meta"]["Roughness: Sku"] == kurtosis
    for output in (text, *(Path(name).read_text("utf-8") for name in ("r.html", "p.svg"))):
        assert kurtosis in output and "Band Rsk" in output
    assert "Ssk, Sku and Sz are not" in text and "grows with the area" in text
    assert "Raw Value 95 % interval" in text
    assert not {"Ssk", "band_Ra"} & set(run_json(capsys, "measure", "scan.gwy", "--band=1um")[0])


@pytest.mark.parametrize("method", ["auto", "standard"])
def test_sa_is_the_areal_one_and_is_listed_once(method):
    write_gwy("scan.gwy", SKEWED)
    areal, both, shape = (
        measure_files("scan.gwy", method=method, areal=with_areal, shape=with_shape)[0]
        for with_areal, with_shape in ((True, False), (True, True), (False, True))
    )
    assert_allclose(both.shape.Sa, areal.areal.Sa, 1e-6)
    assert_allclose(shape.shape.Sa, areal.areal.Sa, 1e-6 if method == "auto" else 0.02)
    assert [quantity.key for quantity in both.quantities].count("Sa") == 1


def test_samples_of_one_or_several_sizes_get_the_shape(capsys):
    for name, z, step in [
        ("A/1", Z[:75], 1),
        ("A/2", Z[75:], 1),
        ("B/1", SKEWED, 1),
        ("B/2", SKEWED[::-1, ::2], 2),
    ]:
        Path(name).parent.mkdir(exist_ok=True)
        write_gsf(name + ".gsf", z, dx=step * DX)
    flags = "measure", ".", "--group=folder", "--shape", "--jobs=1"
    first, second = (row for row in run_json(capsys, *flags) if row["pooled"])
    assert first["Ssk_interval"][0] < 0 < second["Ssk_interval"][0]
    assert 0.7 < second["Sa"] / second["sigma"] < first["Sa"] / first["sigma"] < 0.85
    assert f"{second['Sku']:.3f}" in run(capsys, *flags)[1].partition("B (pooled)")[2]


def test_the_profiles_of_a_table_have_the_labels_of_a_profile():
    table = np.column_stack([DX * np.arange(Z.shape[1]), Z[::40].T])
    np.savetxt("lines.txt", table, header="x (m)\tz1 (m)\tz2 (m)\tz3 (m)\tz4 (m)", delimiter="\t")
    for row in measure_files("lines.txt", shape=True, pool=True):
        assert row.result.n_rows == 4 and row.quantity("Sz").label == "Pt (Rt)"


@needs_gwyddion
def test_the_uncorrected_values_are_gwyddions_statistical_quantities():
    np.save("levelled.npy", levelled(SKEWED, 1))
    code = f"""if True:
        import numpy
        from ctypes import *
        CDLL({find_library("gwyddion2")!r}, RTLD_GLOBAL)
        gwy, z = CDLL({find_library("gwyprocess2")!r}), numpy.load("levelled.npy")
        gwy.gwy_process_type_init()
        gwy.gwy_data_field_new.restype = gwy.gwy_data_field_get_data.restype = c_void_p
        field = c_void_p(gwy.gwy_data_field_new(*z.shape[::-1], c_double(1), c_double(1), 0))
        memmove(gwy.gwy_data_field_get_data(field), z.tobytes(), z.nbytes)
        values = [c_double() for _ in range(7)]
        gwy.gwy_data_field_get_stats(field, *map(byref, values[:5]))
        gwy.gwy_data_field_get_min_max(field, *map(byref, values[5:]))
        print(*(value.value for value in values))
    """
    # In a process of its own, because other tests may have loaded another Gwyddion.
    output = subprocess.check_output([sys.executable, "-c", code], text=True)
    _, mean_absolute, _, skewness, excess, lowest, highest = map(float, output.split())
    shape = estimate_shape(SKEWED, DX)
    expected = mean_absolute, skewness, excess + 3, highest - lowest
    assert_allclose([shape.raw_Sa, shape.Ssk, shape.Sku, shape.Sz], expected, 1e-6)
