"""Where options meet: no scan, result or member of a pool may be lost on the way."""

import itertools
import json
import random
from pathlib import Path

import numpy as np
import pytest

from acfcorr.app.batch import measure_files
from helpers import DX, SCANS, Z, field, run, run_json, write_gwy
from reference import levelled, surface, vibration, write_gsf

EXTRAS = [
    *(f"--band={band}" for band in ("auto", "1um", "40px", "1mm", "0.1um:3um")),
    *(
        "--spectrum",
        "--areal",
        "--shape",
        "--retrace",
        "--retrace=7",
        "--tip-radius=10nm",
        "--tip-radius=5",
    ),
]
CHOICES = [
    *("--degree=auto", "--degree=4", "--outliers=exclude", "--direction=columns"),
    *("--method=inversion", "--method=fit", "--cutoff=20px", "--masking=ignore"),
]
WHOLE = "error", "sigma", "T", "raw_sigma", "sigma_interval", "degree", "n_scans"
OF_AN_EXTRA = {
    "--band": ("band_sigma", "band_T"),
    "--spectrum": (),
    "--areal": ("Sal", "Sq"),
    "--shape": ("Ssk", "Sku", "Sz"),
    "--retrace": ("repeatable_share", "repeatable_sigma"),
    "--tip-radius": ("tip_wavelength",),
}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def place(seed, shape=(80, 128), length=5.0):
    return 1e-9 * surface(shape, length, seed=seed)


def write_untidy_scans(seed):
    """Three scans of odd sizes, each with a random choice of faults."""
    choice = random.Random(seed)
    for number in range(3):
        shape = choice.choice([(64, 100), (64, 100), (90, 14), (12, 120), (40, 40)])
        z = place(10 * seed + number, shape, 3.0)
        faults = [
            lambda z: z + 6e-9 * np.linspace(-1, 1, z.shape[1]) ** 2,
            lambda z: z + 4e-8 * (np.hypot(*(np.indices(z.shape) - 7)) < 2),
            lambda z: levelled(z, 2),
        ]
        for fault in choice.sample(faults, choice.randrange(3)):
            z = fault(z)
        step = DX * choice.choice([1, 1, 1, 4])
        items = {"/0/data": field(z, dx=step, dy=step)}
        if choice.random() < 0.6:
            items["/1/data"] = field(z + 3e-10 * vibration(shape, number), dx=step, dy=step)
            items["/1/data/title"] = "Height retrace"
        mask = place(seed, shape) > 1.3e-9 if choice.random() < 0.4 else None
        write_gwy(f"scan{number}.gwy", z, "Height trace", mask, **items)


def status_and_rows(capsys, *flags):
    status, out, _ = run(capsys, "measure", ".", "--pool", "--jobs=1", "--json", *flags)
    return status, json.loads(out)


def kind(flag):
    return flag.partition("=")[0]


PAIRS = [(a, b) for a, b in itertools.product(EXTRAS + CHOICES, EXTRAS) if kind(a) != kind(b)]


@pytest.mark.parametrize("seed", range(10))
def test_one_more_quantity_changes_no_other(capsys, seed):
    write_untidy_scans(seed)
    first, added = random.Random(seed).choice(PAIRS)
    (status, before), (new_status, after) = (
        status_and_rows(capsys, *flags) for flags in ([first], [first, added])
    )
    assert new_status == status and not any("unexpected" in r.get("error", "") for r in after)
    for key in WHOLE + OF_AN_EXTRA.get(kind(first), ()):
        assert [row.get(key) for row in after] == [row.get(key) for row in before], key


@pytest.mark.parametrize("seed", range(20, 24))
def test_following_the_advice_loses_no_result(capsys, seed):
    write_untidy_scans(seed)
    flag = random.Random(seed).choice(EXTRAS + CHOICES)
    (status, before), (new_status, after) = (
        status_and_rows(capsys, flag, *more) for more in ([], ["--follow-advice"])
    )
    assert new_status <= status
    assert all(
        new.get("n_scans", 0) >= old.get("n_scans", 0)
        for old, new in zip(before, after, strict=True)
    )


def test_a_scan_that_cannot_hold_the_band_stays_in_the_pool(capsys):
    write_gsf("fine.gsf", place(1), dx=DX / 10)
    write_gsf("wide.gsf", place(2))
    plain, banded = (status_and_rows(capsys, *flags)[1] for flags in ([], ["--band=500nm"]))
    assert [row["sigma"] for row in banded] == [row["sigma"] for row in plain]
    fine, wide, pooled = banded
    assert fine["notes"][0].startswith("No band") and pooled["band_sigma"] == wide["band_sigma"]
    assert pooled["n_scans"] == 2 and "leaves out scan fine.gsf" in " ".join(pooled["notes"])


def test_the_pooled_row_names_every_scan_that_it_lacks(capsys):
    for name, z in {
        "a": place(1),
        "b": place(2),
        "copy": place(1),
        "narrow": place(3)[:, :20],
    }.items():
        write_gsf(f"{name}.gsf", z)
    write_gsf("other.gsf", place(4), title="Amplitude")
    status, (*_, pooled) = status_and_rows(capsys, "--degree=5")
    assert (status, pooled["n_scans"]) == (1, 2)
    causes = {note.rpartition(": ")[2]: note for note in pooled["notes"]}
    assert "result" in causes["narrow.gsf."] and "not heights" in causes["other.gsf."]
    assert "copy" in causes["copy.gsf."].rpartition(": ")[0]


def test_pixels_are_one_length_in_a_comparison_but_not_in_a_plain_batch(capsys):
    for name, step in (("A", DX), ("B", 2 * DX)):
        Path(name).mkdir()
        write_gsf(f"{name}/1.gsf", place(1), dx=step)
    flags = "measure", "A", "B", "--band=30px", "--cutoff=20px", "--method=inversion", "--jobs=1"
    compared, plain = run_json(capsys, *flags, "--group=folder"), run_json(capsys, *flags)
    for key, pixels in (("band_longest", 30), ("cutoff", 20)):
        assert [row[key] / DX for row in compared] == pytest.approx([pixels] * 4)
        assert [row[key] / DX for row in plain] == pytest.approx([pixels, 2 * pixels])


def test_a_narrow_trace_and_retrace_are_pooled_along_their_columns_as_one_place(capsys):
    z = place(1, (300, 6))
    write_gsf("a_trace.gsf", z)
    write_gsf("a_retrace.gsf", z + 1e-10 * vibration(z.shape, 0))
    status, rows = status_and_rows(capsys, "--direction=columns")
    assert status == 0 and rows[-1]["n_scans"] == 1


@pytest.mark.parametrize(
    "title, unit, is_height",
    [
        ("Amplitude", "m", False),
        ("Height error", "m", False),
        ("PeakForceError", "m", False),
        ("Height, bilateral filter", "m", True),
        ("Channel 3", "A", False),
        ("Height", "V", True),
        ("Phase", "m", True),
        ("Sample A, example", "m", True),
    ],
)
def test_another_signal_is_never_a_roughness(title, unit, is_height):
    write_gsf("a.gsf", Z, title=title, unit=unit)
    rows = measure_files("a.gsf", band=1e-6, pool=True)
    assert [bool(row.trusted()) for row in rows] == [is_height] * 2
    assert ("not_height" in rows[0].codes()) != is_height


def test_another_signal_is_not_compared_with_heights(capsys):
    for name, title in (("A", "Amplitude"), ("B", "Height"), ("C", "Height")):
        Path(name).mkdir()
        write_gsf(f"{name}/1.gsf", place(ord(name)), title=title)
    rows = run_json(capsys, "measure", ".", "--group=folder", "--band=500nm", "--jobs=1")
    first, _, last = (row for row in rows if row["pooled"])
    assert first["sigma_ratio"] is first["band_sigma_ratio"] is None
    assert last["reference"] == "B" and last["sigma_ratio"] > 0


def test_the_advice_is_followed_for_each_scan_or_for_a_whole_pool(capsys):
    dusty, bowed = Z.copy(), Z[::-1, ::-1] + 2e-8 * np.linspace(-1, 1, Z.shape[1]) ** 2
    dusty[40:46, 100:106] += 2e-7
    write_gsf("bowed.gsf", bowed)
    write_gsf("dusty.gsf", dusty)
    rows = run_json(capsys, "measure", ".", "--follow-advice", "--jobs=1", "--csv=table.csv")
    assert [row["applied_advice"] for row in rows] == [{"degree": 2}, {"outliers": "exclude"}]
    assert all(row["trusted"] == ["sigma", "T"] for row in rows)
    assert "--degree 2" in rows[0]["notes"][0] and "degree=2" in Path("table.csv").read_text()
    followed, typed = (
        status_and_rows(capsys, *flags)[1]
        for flags in (["--follow-advice"], ["--degree=2", "--outliers=exclude"])
    )
    assert [row["sigma"] for row in followed] == [row["sigma"] for row in typed]
    assert followed[-1]["applied_advice"] == {"degree": 2, "outliers": "exclude"}
    assert "applied_advice" not in typed[-1]


@pytest.mark.skipif(not SCANS.with_name("faults").is_dir(), reason="../shared/faults is absent")
def test_the_two_grains_on_a_real_surface_with_specks():
    path = SCANS.with_name("faults") / "specks_and_two_grains.gsf"
    (first,), (last,) = measure_files(path), measure_files(path, follow_advice=True)
    assert first.codes()[0] == "outliers" and first.result.sigma > 5 * last.result.sigma
    assert "sigma" in last.trusted() and "particles" in str(last)
