"""The samples and the numbers that are guessed from folders and names."""

import pytest

from acfcorr.experiment.design import guessed_sheet
from acfcorr.experiment.guess import by_folder, guess_samples
from acfcorr.experiment.numbers import natural_order, positions_of
from acfcorr.experiment.sheet import Entry


@pytest.mark.parametrize(
    "names, numbers",
    [
        ("1_layer 2_layers 3_layers", [1, 2, 3]),
        ("TiO2_0,5h TiO2_1.5h TiO2_2p5h", [0.5, 1.5, 2.5]),
        ("500nm 1um 2µm", [0.5, 1, 2]),
        ("30s 2min 5min", [0.5, 2, 5]),
        ("45min 1h30min 2h15 3h", [0.75, 1.5, 2.25, 3]),
        ("T_-20C T_−5C T_5C", [-20, -5, 5]),
        ("film-10 film-20 substrate", [10, 20, None]),
        ("5E12 1E13 2.5e14 1x10^15", [5e12, 1e13, 2.5e14, 1e15]),
        ("500rpm 1,000rpm 2,500rpm", [500, 1000, 2500]),
        ("0,5M 1,250M 5M", [0.5, 1.25, 5]),
        ("0 100uM 1mM", [0, 0.1, 1]),
        (".5nm film_.75nm 2nm", [0.5, 0.75, 2]),
        ("S3_50nm S1_100nm S2_200nm", [50, 100, 200]),
        ("02_Si_5nm 01_TiO2_10nm", [5, 10]),
        ("t10 t20", [10, 20]),
        ("10^-2 10^13 5x10^13 10^14", [0.01, 1e13, 5e13, 1e14]),
        ("2024-03-13_10nm 2024-03-11-20nm 40nm_12Mar2024", [10, 20, 40]),
        ("05nm 10nm 20nm", [5, 10, 20]),
        ("0.125 1.250 2.500", [0.125, 1.25, 2.5]),
        ("2024-03-11 2024-03-12 2024-03-14", [None] * 3),
        ("A_3-11-24 A_3-12-24 A_3-14-24", [None] * 3),
        ("film_240311 film_240312 film_240314", [None] * 3),
        ("0_5nm 1_5nm 2_5nm", [None] * 3),
        ("05nm 1nm 2nm", [None] * 3),
        ("500rpm 1.000rpm 2.000rpm", [None] * 3),
        ("10nm 20K", [None, None]),
        ("10nm_300C 20nm_400C", [None, None]),
        ("10nm 20nm_300C", [None, None]),
    ],
)
def test_the_numbers_in_names(names, numbers):
    names = names.split()
    found = positions_of(names)[0]
    assert [found.get(name) for name in names] == pytest.approx(numbers)
    if None not in numbers:
        assert natural_order(names[::-1], found) == names


def test_labels_are_no_numbers_unless_a_trend_is_asked_for():
    assert positions_of(["S1", "S2", "sample 3"], labels_count=False) == ({}, "")


@pytest.mark.parametrize(
    "paths, samples",
    [
        ("A_1.gsf A_2.gsf B_1.gsf", "A A B"),
        ("A_run_1.gsf A_run_2.gsf B-run1.gsf", "A A B"),
        ("A1.gsf A2.gsf B1.gsf B2.gsf", "A A B B"),
        ("A_0017.spm A_0018.spm B_0019.spm", "A A B"),
        ("A.001 A.002 B.001 B.0_00003.spm", "A A B B"),
        ("A_spot1_Height.txt A_spot2_Height.txt 20240311_B_spot1.txt", "A A B"),
        ("A_1_5um.gsf A_2_5um.gsf B_1_5um.gsf", "A A B"),
        ("10nm_p1.gsf 10nm_p2.gsf 20nm_p1.gsf", "10nm 10nm 20nm"),
        ("film_10.gsf film_20.gsf film_50.gsf Si.gsf", "film_10 film_20 film_50 Si"),
        ("x_0.5.gsf x_1.5.gsf Si.gsf", "x_0.5 x_1.5 Si"),
        ("1E13.gsf 1E14.gsf Si.gsf", "1E13 1E14 Si"),
        ("TiO2.gsf SiO2.gsf", "TiO2 SiO2"),
        ("S1.gsf S2.gsf S3.gsf", "S1 S2 S3"),
        ("A_1_h.gsf A_2_h.gsf B_1_h.gsf B_2_h.gsf", "A_1_h A_2_h B_1_h B_2_h"),
        ("A/2024-03-11/a.gsf A/12.03.2024/spot1/a.gsf B/raw/a.gsf", "A A B"),
        ("A/2024-03-11_spot1/a.gsf A/3-12-24/a.gsf B/raw_scans/a.gsf", "A A B"),
        ("A-2024.03.11-14.22.31.123.jpk A-2024.03.11-14.29.01.500.jpk B.jpk", "A A B"),
        ("mix_50-25-25_1.gsf mix_10-20-70_2.gsf", "mix_50-25-25 mix_10-20-70"),
        ("1.5-10.gsf 1.5-11.gsf 2.5-10.gsf 2.5-11.gsf", "1.5 1.5 2.5 2.5"),
        ("2000_1_1.gsf 2000_1_2.gsf 3000_1_1.gsf 3000_1_2.gsf", "2000_1 2000_1 3000_1 3000_1"),
        ("5_decane_10nm.gsf 5_octane_10_1.gsf", "5_decane_10nm 5_octane_10"),
        ("2024-03-11/A/a.gsf 2024-03-12/B/a.gsf", "A B"),
        ("2024-03-11/A_1.gsf 2024-03-12/A_2.gsf 2024-03-12/B_1.gsf", "A A B"),
        ("A_1/scan.gsf A_2/scan.gsf B_1/scan.gsf", "A A B"),
        ("Ti/5nm/a.gsf Ti/5nm/b.gsf Zn/5nm/a.gsf", "Ti/5nm Ti/5nm Zn/5nm"),
        ("A/a.gsf A/b.gsf Si_1.gsf Si_2.gsf", "A A Si Si"),
        ("place_1.gsf place_2.gsf scan3.gsf", "lab lab lab"),
    ],
)
def test_the_samples_of_files(paths, samples):
    assert guess_samples([f"lab/{path}" for path in paths.split()])[0] == samples.split()


@pytest.mark.parametrize(
    "micrometres, samples",
    [
        ({"A_2um_1": 2, "A_5um_1": 5.02, "B_2um_1": 2, "B_5um_2": 5}, "A A B B"),
        ({"A/500nm/a": 0.5, "A/2x2/a": 2, "B/2µm x 2µm/a": 2, "B/0,5 um/a": 0.5}, "A A B B"),
        ({"1um_film/1um": 1, "1um_film/5um": 5, "2um_film/5um": 5}, "1um_film 1um_film 2um_film"),
        ({"1um/a": 1, "1um/b": 5, "5um/a": 1, "5um/b": 5}, "1um 1um 5um 5um"),
        ({"1um_A/a": 1, "5um_A/a": 5, "1um-B/a": 1}, "A A B"),
        ({"1um/A_1": 1, "1um/B_1": 1, "5um/A_1": 5, "5um/B_2": 5}, "A B A B"),
        ({"1um/scan1": 1, "1um/scan2": 1, "5um/scan1": 5}, "1um 1um 5um"),
    ],
)
def test_the_size_of_a_scan_makes_no_sample_unless_nothing_else_does(micrometres, samples):
    lengths = {name + ".gsf": 1e-6 * size for name, size in micrometres.items()}
    sheet = guessed_sheet([Entry(file=file) for file in lengths], "lab", lengths, None, False)[0]
    assert [entry.sample for entry in sheet.entries] == samples.split()


def test_folders_of_one_name_stay_apart():
    assert by_folder(["a/run/1", "b/run/1"]) == ["a/run", "b/run"]
    assert by_folder(["2024-03-11/1", "2024-03-12/1"]) == ["2024-03-11", "2024-03-12"]


def guessed(paths, reference=None):
    entries = [Entry(file=path + ".gsf") for path in paths.split()]
    return guessed_sheet(entries, "lab", {}, None, False, reference)[0].entries


@pytest.mark.parametrize(
    "paths, expected",
    [
        (
            "c/wafer1/a c/wafer1/b c/wafer2/a e/wafer1/a",
            "c:c.wafer1 c:c.wafer1 c:c.wafer2 e:e.wafer1",
        ),
        (
            "c/wafer1_spot1 c/Wafer_01_spot2 c/wafer2_spot1 e/x",
            "c:c.wafer1 c:c.wafer1 c:c.wafer2 e:",
        ),
        ("c/raw/chipA/a c/raw/chipB/a e/chipC/raw/a", "c:c.chipA c:c.chipB e:e.chipC"),
        ("Si_S1_1 Si_S1_2 Si_S2_1 Ge_S3_1 Ge_S3_2", "Si:Si.S1 Si:Si.S1 Si:Si.S2 Ge:Ge.S3 Ge:Ge.S3"),
        ("c/1/a c/1/b c/2/a e/1/a e/2/a", "c:c.1 c:c.1 c:c.2 e:e.1 e:e.2"),
        ("c_1/a c_1/b c_2/a e_1/a e_2/a", "c:c.1 c:c.1 c:c.2 e:e.1 e:e.2"),
        ("c/PE1_1 c/PE1_2 c/PE9_1 e/PE2_1", "c:c.PE1 c:c.PE1 c:c.PE9 e:e.PE2"),
        ("before/S1_1 before/S2_1 after/S1_1 after/S2_1", "before:S1 before:S2 after:S1 after:S2"),
        ("S1/pre_1 S1/pre_2 S1/post_1 S2/pre_1 S2/post_1", "pre:S1 pre:S1 post:S1 pre:S2 post:S2"),
        (
            "before/Si_1 before/Si_2 before/Ge_1 after/Si_1",
            "before:Si before:Si before:Ge after:Si",
        ),
        (
            "A_before/S1 A_before/S2 A_after/S1 B_before/S1",
            "A_before:A.S1 A_before:A.S2 A_after:A.S1 B_before:B.S1",
        ),
        # These name no specimens, or only as samples.
        ("sample1/a sample1/b sample2/a sample2/b", "sample1: sample1: sample2: sample2:"),
        ("sample1/scan_1 sample2/scan_1 c/scan_1 c/scan_2", "sample1: sample2: c: c:"),
        ("S1_1 S1_2 S2_1 S2_2", "S1: S1: S2: S2:"),
        ("S1_50nm S2_100nm", "S1_50nm: S2_100nm:"),
        ("A/A1 A/A2 B/tip1_1 B/tip1_2 B/tip2_1", "A: A: B: B: B:"),
        ("A/sample_10_nm A/sample_20_nm B/samples B/sampled", "A: A: B: B:"),
        ("layers_1/a layers_1/b layers_2/a Si/a", "layers_1: layers_1: layers_2: Si:"),
        # Leading numbers.
        ("08-A-1 09-B-1 10-A-2 11-B-2", "A: B: A: B:"),
        ("1-A-1 2-B-1 3-A-2 4-B-2", "A: B: A: B:"),
        ("1_layer_1 2_layers_1 3_layers_1 3_layers_2", "1_layer: 2_layers: 3_layers: 3_layers:"),
        ("300_A_1 400_A_2 500_B_1", "300_A: 400_A: 500_B:"),
    ],
)
def test_the_specimens_of_files(paths, expected):
    found = [f"{entry.sample}:{entry.specimen.replace(' ', '.')}" for entry in guessed(paths)]
    assert found == expected.split()


@pytest.mark.parametrize(
    "paths, reference",
    [("c/wafer1/a c/wafer2/a e/wafer1/a e/wafer1/b", "c/wafer2"), ("08-A-1 09-B-1 10-A-2", "08-A")],
)
def test_a_reference_that_a_release_took_for_a_sample_is_still_one(paths, reference):
    assert reference in [entry.sample for entry in guessed(paths, reference)]


@pytest.mark.parametrize(
    "names, series, numbers",
    [
        ("TiN_300C TiN_450C ZrN_300C ZrN_450C Si", "TiN,TiN,ZrN,ZrN,", [300, 450, 300, 450, None]),
        ("5nm-TiO2 9nm-TiO2 5nm-ZnO 9nm-ZnO", "TiO2,TiO2,ZnO,ZnO", [5, 9, 5, 9]),
        ("A_-20C A_40C A_RT B_-20C B_40C", "A,A,A,B,B", [-20, 40, None, -20, 40]),
        ("film_10nm film_20nm film_50nm", ",,", [10, 20, 50]),
        ("S1_10nm S2_20nm S3_50nm", ",,", [10, 20, 50]),
    ],
)
def test_the_series_in_names(names, series, numbers):
    entries = guessed(" ".join(f"{name}/{place}" for place in "ab" for name in names.split()))
    found = [(entry.series, entry.number) for entry in entries[: len(numbers)]]
    assert found == list(zip(series.split(","), numbers, strict=True))
