"""What versions 0.1.0 to 0.4.0 promised to programs. These lists only grow."""

import csv
import importlib
import inspect
import math
from pathlib import Path

import gwyfile
import numpy as np
import pytest

import acfcorr
from acfcorr.app.batch import measure_files
from acfcorr.core.options import Options
from acfcorr.importing.channel import Channel
from acfcorr.measuring.contents import is_own_result
from acfcorr.measuring.measure import measure
from helpers import DX, Z, field, run, run_json, write_gwy
from reference import (
    blobs,
    close_to,
    codes,
    direct_acf,
    expected_model,
    levelled,
    surface,
    under_tip,
)

IMPORTS = {
    "": "AcfError Areal Band Repeatable Ripple Roughness RoughnessWarning Spectrum __version__ "
    "Quantity Shape",
    ".app.batch": "measure_files compare",
    ".app.cli": "gui main",
    ".app.installer": "install uninstall",
    ".app.proxy": "main",
    ".app.python2": "download_packages find_python2 has_packages",
    ".core.covariance": "acf_covariance",
    ".core.expectation": "ExactBias expected_acf series_bias",
    ".core.inversion": "InversionSystem",
    ".core.layout": "GridBias Layout",
    ".core.levelling": "Leveller levelled_image polynomial_basis",
    ".core.models": "biased_exponential biased_gaussian biased_power",
    ".core.options": "CHOICES DEFAULTS",
    ".core.scan": "LevelledScan",
    ".core.simulate": "model_surface surface_with_acf",
    ".files.array_readers": "read_gsf read_npy",
    ".files.converter": "find_gwyddion",
    ".files.dump": "dump_bytes read_dump",
    ".files.gwy_reader": "read_gwy",
    ".files.limits": "check_claim",
    ".files.locations": "user_folder",
    ".files.reading": "read_channels",
    ".files.scale": "Scale",
    ".files.text_reader": "read_acf_text read_text",
    ".measuring.channel": "Channel choose_channels",
    ".measuring.measure": "measure",
    ".measuring.paths": "write_atomically",
    ".measuring.scale": "Scale",
    ".pygwy": "batch compare",
    ".pygwy.launch": "run_graph run_roughness run_compare",
}
ONE_OVER_E = math.exp(-1)
ANALYSIS = {"degree": 1, "method": "auto", "model": "auto", "mask": None, "direction": "rows"}
LAGS = {"threshold": ONE_OVER_E, "cutoff": None}
OUTLIERS = {"outliers": "keep"}
INSTRUMENT = {"tip_radius": None, "retrace": None}
LINES = {"mask": None, "direction": "rows"}
SCALE = {"step": None, "lateral_unit": "", "height_unit": "", "override": False, "height_factor": 1}
FOLDER = {"out": None, "sheet": None, "group": None, "reference": None, "trend": False}
# The arguments that must be given, then the others with their defaults, in order.
SIGNATURES = {
    ".estimate": ("z dx", ANALYSIS | LAGS | OUTLIERS | INSTRUMENT),
    ".estimate_pooled": ("scans dx", ANALYSIS | LAGS | OUTLIERS | INSTRUMENT),
    ".estimate_from_acf": (
        "acf dx n_samples degree",
        {"method": "auto", "model": "auto", **LAGS, "n_profiles": None},
    ),
    ".estimate_spectrum": ("z dx", {"degree": 1} | LINES | OUTLIERS | INSTRUMENT),
    ".estimate_areal": ("z dx dy", {"degree": 1, "threshold": 0.2} | LINES | OUTLIERS | INSTRUMENT),
    ".estimate_band": (
        "z dx longest",
        {"shortest": None, "degree": 1}
        | LINES
        | OUTLIERS
        | {"threshold": ONE_OVER_E}
        | INSTRUMENT
        | {"shape": False},
    ),
    ".estimate_shape": ("z dx", {"degree": 1} | LINES | OUTLIERS),
    ".find_outliers": ("z", {"degree": 1} | LINES),
    ".core.expectation.expected_acf": ("acf basis", {}),
    ".files.scale.Scale": ("", SCALE),
    ".measuring.scale.Scale": ("", SCALE),
    ".pygwy.batch": ("", {"files": None, "channel": None, "pool": False, "csv": None}),
    ".app.batch.measure_files": (
        "files",
        {"channel": None, "pool": False, "executor": None, "scale": None, "timeout": 60}
        | {"progress": False, "columns": None, "recursive": False}
        | {"group": None, "reference": None, "trend": False, "follow_advice": False},
    ),
    ".pygwy.compare": ("folder", FOLDER),
    ".app.batch.compare": (
        "folder",
        FOLDER
        | {"channel": None, "executor": None, "scale": None, "timeout": 60}
        | {"progress": False, "columns": None},
    ),
    ".files.reading.read_channels": ("path", {"scale": None, "timeout": 60, "columns": None}),
}
SCALAR_FIELDS = (
    "sigma sigma_interval T T_interval raw_sigma raw_T alpha degree method model exponent "
    "direction threshold cutoff zero_crossing dx n_samples n_rows n_scans method_note interval_note"
).split()
FAULT_FIELDS = (
    "noise outliers outlier_share sigma_without_outliers T_without_outliers settled_degree "
    "degree_note ripple"
).split()
RIPPLE_FIELDS = "period amplitude sigma sigma_interval T T_interval".split()
HURST_FIELDS = "hurst hurst_interval hurst_range hurst_note".split()
SPECTRUM_FIELDS = "k raw corrected low high fitted model warnings".split()
AREAL_FIELDS = (
    "Sq Sa Sal Sal_interval Str Str_interval lay raw_Sq raw_Sa raw_Sal raw_Str raw_lay"
).split()
AREAL_MORE = "acf raw_acf lags_x lags_y threshold note warnings".split()
VERDICT_FIELDS = "trusted advice sigma_scatter T_scatter precision".split()
BAND_KEYS = (
    "sigma T slope sigma_interval T_interval slope_interval longest shortest slope_resolved "
    "slope_shortest"
).split()
BAND_MORE = "noise warnings trusted sigma_scatter T_scatter".split()
TIP_FIELDS = "tip_radius tip_wavelength tip_change peak_radius".split()
REPEATABLE_KEYS = (
    "share sigma T sigma_interval T_interval raw_sigma raw_T shift mirrored trusted"
).split()
CURVE_FIELDS = "lags raw_acf corrected_acf raw_hhcf corrected_hhcf fitted_acf".split()
PLACE_KEYS = "file channel channel_number pooled version".split()
TABLE = (
    "file channel channel_number sigma sigma_low sigma_high raw_sigma height_unit T T_low T_high "
    "raw_T lateral_unit alpha warnings error degree method model exponent direction masking "
    "threshold cutoff dx n_samples n_rows n_scans requested_degree requested_method "
    "requested_model warning_messages notes version noise outliers outlier_share "
    "sigma_without_outliers T_without_outliers settled_degree hurst hurst_low hurst_high "
    "hurst_k_low hurst_k_high Sq raw_Sq Sa raw_Sa Sal Sal_low Sal_high raw_Sal Str Str_low "
    "Str_high raw_Str lay raw_lay areal_threshold ripple_period ripple_amplitude random_sigma "
    "random_sigma_low random_sigma_high random_T random_T_low random_T_high trusted advice "
    "band_longest band_shortest band_sigma band_sigma_low band_sigma_high band_T band_T_low "
    "band_T_high band_slope band_slope_low band_slope_high band_slope_resolved group "
    "group_number pooled sigma_scatter T_scatter reference sigma_ratio sigma_ratio_low "
    "sigma_ratio_high T_ratio T_ratio_low T_ratio_high band_sigma_ratio band_sigma_ratio_low "
    "band_sigma_ratio_high band_T_ratio band_T_ratio_low band_T_ratio_high comparison "
    "sigma_exponent sigma_exponent_low sigma_exponent_high raw_sigma_exponent sigma_power_law "
    "T_exponent T_exponent_low T_exponent_high raw_T_exponent T_power_law tip_radius "
    "tip_wavelength tip_change peak_radius band_slope_shortest retrace_channel repeatable_share "
    "repeatable_sigma repeatable_sigma_low repeatable_sigma_high repeatable_raw_sigma "
    "repeatable_T repeatable_T_low repeatable_T_high repeatable_raw_T repeatable_shift "
    "repeatable_mirrored repeatable_trusted background_rms applied_advice Sa_low Sa_high Ssk "
    "Ssk_low Ssk_high Sku Sku_low Sku_high Sz band_Ra band_Ra_low band_Ra_high band_Rsk "
    "band_Rsk_low band_Rsk_high band_Rku band_Rku_low band_Rku_high series n_compared "
    "sigma_finding T_finding band_sigma_finding band_T_finding sigma_mean sigma_sd T_mean T_sd "
    "band_sigma_mean band_sigma_sd band_T_mean band_T_sd Sa_mean Sa_sd Ssk_mean Ssk_sd Sku_mean "
    "Sku_sd band_sigma_exponent band_sigma_exponent_low band_sigma_exponent_high "
    "band_sigma_power_law band_T_exponent band_T_exponent_low band_T_exponent_high band_T_power_law"
).split()
CURVES = (
    "file channel channel_number lag raw_acf corrected_acf fitted_acf raw_hhcf corrected_hhcf "
    "lateral_unit height_unit"
).split()
MORE_CURVES = (
    "k raw_psdf corrected_psdf psdf_low psdf_high fitted_psdf lag_x lag_y raw_areal_acf "
    "corrected_areal_acf"
).split()
SHARED_FLAGS = (
    "--degree 2 --method weighted --model gaussian --threshold 0.2 --cutoff 30px --step 20nm "
    "--xy-unit nm --z-unit nm --csv t.csv --curves c.csv --plot p.svg --gwy g.gwy"
).split()


@pytest.fixture(autouse=True)
def scan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_gwy(Path("scan.gwy"))


@pytest.mark.parametrize("module", IMPORTS)
def test_import_paths(module):
    found = importlib.import_module("acfcorr" + module)
    assert [name for name in IMPORTS[module].split() if not hasattr(found, name)] == []


@pytest.mark.parametrize("path", SIGNATURES)
def test_arguments_keep_their_order_and_defaults(path):
    module, _, name = path.rpartition(".")
    function = getattr(importlib.import_module("acfcorr" + module), name)
    given = list(inspect.signature(function).parameters.values())
    needed, optional = SIGNATURES[path]
    released = [(name, inspect.Parameter.empty) for name in needed.split()] + [*optional.items()]
    assert [(p.name, p.default) for p in given[: len(released)]] == released
    assert all(p.default is not p.empty or p.kind is p.VAR_KEYWORD for p in given[len(released) :])


def test_options_keep_their_order():
    values = 2, "fit", "power", "columns", 0.2, 9.0, "ignore", "px", "exclude", True, False
    values += (2.0, 30.0), "m", 5.0, 3, "m", "inversion"
    names = "degree method model direction threshold cutoff masking cutoff_unit".split()
    names += "outliers spectrum areal band band_unit tip_radius retrace tip_unit choice".split()
    assert tuple(getattr(Options(*values), name) for name in names) == values
    with pytest.raises(TypeError, match="got degre"):
        Options(degre=2)


def test_result_fields():
    result = acfcorr.estimate(Z, DX, method="weighted")
    assert [name for name in SCALAR_FIELDS if getattr(result, name) is None] == []
    assert all(isinstance(getattr(result, name), np.ndarray) for name in CURVE_FIELDS)
    assert (result.fitted_model, result.warnings) == ("gaussian", ())
    assert issubclass(acfcorr.AcfError, ValueError)


def lacking(result, names):
    return [name for name in names if not hasattr(result, name)]


def test_fields_of_the_further_results():
    rippled = acfcorr.estimate(SOUND + np.sin(40 * X), 1, "auto", outliers="exclude")
    assert lacking(rippled, FAULT_FIELDS) == lacking(rippled.ripple, RIPPLE_FIELDS) == []
    assert isinstance(rippled.ripple, acfcorr.Ripple)
    for spectrum in (
        acfcorr.estimate_spectrum(Z, DX),
        acfcorr.estimate_spectrum([SOUND, SOUND[::2, ::2]], [1, 2]),
    ):
        assert isinstance(spectrum, acfcorr.Spectrum)
        assert lacking(spectrum, SPECTRUM_FIELDS + HURST_FIELDS) == []
    areal = acfcorr.estimate_areal(Z, DX, DX)
    assert isinstance(areal, acfcorr.Areal) and lacking(areal, AREAL_FIELDS + AREAL_MORE) == []
    assert acfcorr.find_outliers(Z).shape == Z.shape


def test_rows_of_a_batch():
    options = {"masking": "ignore", "outliers": "exclude", "spectrum": True, "areal": True}
    row, failed, pooled = measure_files(["scan.gwy", "missing"], pool=True, **options)
    assert (row.file, row.channel, row.error, failed.result) == ("scan.gwy", "Height", None, None)
    assert row.areal.Sq == row.result.sigma and len(row.spectrum.k) == len(pooled.spectrum.k)
    assert "missing" in failed.file and failed.error


def test_fields_of_the_verdict_the_band_and_the_instrument():
    result = acfcorr.estimate(SOUND + 2 * X**2, 1, tip_radius=2, retrace=SOUND)
    assert lacking(result, [*VERDICT_FIELDS, *TIP_FIELDS, "repeatable_share"]) == []
    assert (result.trusted, result.advice) == ((), {"degree": 2})
    assert result.warnings[0].spoils == ("sigma", "T")
    assert isinstance(result.repeatable, acfcorr.Repeatable)
    assert lacking(result.repeatable, [*REPEATABLE_KEYS, "warnings"]) == []
    for band in (
        acfcorr.estimate_band(SOUND, 1, "auto"),
        acfcorr.estimate_band([SOUND[:120], SOUND[120:]], 1, 50, 6),
        acfcorr.estimate_band([SOUND, SOUND[::2, ::2]], [1, 2], 50),
    ):
        assert isinstance(band, acfcorr.Band) and lacking(band, BAND_KEYS + BAND_MORE) == []


def test_the_shape_and_the_quantities(capsys):
    keys = "Sa raw_Sa Ssk Sku Sz Sa_interval Ssk_interval Sku_interval".split()
    of_band = "Ra Rsk Rku Ra_interval Rsk_interval Rku_interval".split()
    shape, result = acfcorr.estimate_shape(SOUND, 1), acfcorr.estimate(SOUND, 1)
    assert isinstance(shape, acfcorr.Shape)
    assert lacking(shape, [*keys, "is_profile", "without_outliers"]) == []
    assert lacking(acfcorr.estimate_band(SOUND, 1, 50, shape=True), of_band) == []
    fields = "noise_free background_rms feature_share excluded_share dominated_by cutoff_given"
    assert lacking(result, fields.split()) == []
    sigma = result.quantity("sigma")
    assert isinstance(sigma, acfcorr.Quantity) and result.quantities[0].key == "sigma"
    assert (sigma.dimension, sigma.raw, sigma.value) == ("height", result.raw_sigma, result.sigma)
    assert lacking(sigma, "label interval trusted scatter".split()) == []

    (row,) = run_json(capsys, "measure", "scan.gwy", "--shape", "--band=auto", "--follow-advice")
    assert {*keys, *(f"band_{key}" for key in of_band), "applied_advice"} <= set(row)
    (row,) = measure_files("scan.gwy", shape=True, follow_advice=True)
    assert row.applied_advice == {} and row.shape.Sa in [each.value for each in row.quantities]


def write_series():
    for thickness in (10, 20, 50):
        Path("films", f"{thickness}nm").mkdir(parents=True)
        z = 1e-10 * thickness * surface((90, 260), 8.0, across=3.0, seed=thickness)
        write_gwy(Path("films", f"{thickness}nm", f"t{thickness}_a.gwy"), z)


def test_rows_of_a_series():
    write_series()
    *rows, trend = measure_files("films", group="folder", reference="20nm", trend=True, band=1e-6)
    sample = rows[1]
    assert (sample.group, sample.position, sample.reference) == ("10nm", 10, "20nm")
    assert sample.band.longest == 1e-6 and trend.result is None
    for name in ("sigma", "T", "band_sigma", "band_T"):
        assert lacking(sample.ratios[name], ["value", "interval", "trusted"]) == []
    for name in ("sigma", "T"):
        assert (
            lacking(trend.laws[name], "exponent interval raw_exponent fits trusted".split()) == []
        )


def test_a_reference_in_a_subfolder_and_a_ratio_between_unlike_sizes(capsys):
    for seed, (name, width) in enumerate([("A/spot1", 260), ("A/spot2", 260), ("B/spot1", 130)]):
        Path("lab", name).mkdir(parents=True)
        write_gwy(
            Path("lab", name, "a.gwy"), 1e-9 * (seed + 1) * surface((90, width), 4.0, seed=seed)
        )
    rows = run_json(capsys, "measure", "lab", "--group=folder", "--reference=A/spot1")
    samples = {row["group"]: row for row in rows if row["pooled"]}
    assert set(samples) == {"A/spot1", "A/spot2", "B/spot1"}
    b, reference = samples["B/spot1"], samples["A/spot1"]
    assert b["sigma_ratio_interval"][0] < b["sigma_ratio"] < b["sigma_ratio_interval"][1]
    assert b["sigma_ratio"] == close_to(b["sigma"] / reference["sigma"])
    ratio = measure_files("lab", group="folder")[-1].ratios["sigma"]
    assert (ratio.value > 1, ratio.trusted, ratio.finding) == (True, False, "not_comparable")


def test_the_flags_and_keys_of_a_series(capsys):
    write_series()
    own = (
        "--recursive --group=^(.+?)_ --reference=t20 --trend --band=80nm:1um --html=r.html".split()
    )
    scan, sample, *_, trend = run_json(capsys, "measure", "films", *own)
    assert {"group", "trusted", "advice", *(f"band_{name}" for name in BAND_KEYS)} <= set(scan)
    ratios = [f"{band}{name}_ratio" for band in ("", "band_") for name in ("sigma", "T")]
    keys = "group group_number reference comparison sigma_scatter T_scatter".split()
    assert {*keys, *ratios, *(f"{name}_interval" for name in ratios)} <= set(sample)
    forms = "{}_exponent", "{}_exponent_interval", "raw_{}_exponent", "{}_power_law"
    assert {form.format(name) for form in forms for name in ("sigma", "T")} <= set(trend)
    assert trend["file"] == "(trend)" and "<html" in Path("r.html").read_text("utf-8")


@pytest.mark.parametrize("retrace", [["--retrace"], ["--retrace", "1"]])
def test_the_flags_and_keys_of_the_instrument(capsys, retrace):
    write_gwy(Path("two.gwy"), **{"/1/data": field(Z[:, ::-1]), "/1/data/title": "HeightRetrace"})
    (row,) = run_json(capsys, "measure", "two.gwy", *retrace, "--tip-radius=10nm")
    assert {*TIP_FIELDS, *(f"repeatable_{name}" for name in REPEATABLE_KEYS)} <= set(row)
    assert (row["retrace_channel"], row["repeatable_mirrored"]) == (1, True)


def test_the_flags_for_faults_spectra_and_areas(capsys):
    own = "--degree auto --outliers exclude --spectrum --areal --recursive --full".split()
    scale = "--override-scale --step 40nm --z-factor 2".split()
    (row,) = run_json(capsys, "measure", "scan.gwy", *own, *scale, "--curves=c.csv", "--gwy=g.gwy")
    assert {*FAULT_FIELDS, *HURST_FIELDS, *AREAL_FIELDS, "areal_threshold"} <= set(row)
    assert row["dx"] == close_to(2 * DX)
    heading = next(csv.reader(Path("c.csv").read_text("utf-8-sig").splitlines()))
    assert heading[: len(CURVES + MORE_CURVES)] == CURVES + MORE_CURVES
    stored = gwyfile.load("g.gwy")
    assert is_own_result("g.gwy") and "/0/graph/graph/1" in stored
    assert {"Roughness: sigma", "Roughness: T, 95 % interval"} <= set(stored["/0/meta"])

    np.savetxt("t.txt", np.c_[np.arange(3000), SOUND[:10].ravel(), SOUND[10:20].ravel()])
    assert run_json(capsys, "measure", "t.txt", "--columns=1,3")[0]["n_rows"] == 1
    assert run(capsys, "channels", ".", "--recursive", "--columns=1,3")[1].count("default") == 2
    assert "FILE" in run(capsys, "gui", "--help")[1]


def test_flags_json_keys_and_csv_columns(capsys):
    own = "--channel 0 --pool --jobs 1 --timeout 9 --direction rows --masking ignore".split()
    files = "scan.gwy", "missing"
    row, failed, pooled = run_json(capsys, "measure", *files, *own, *SHARED_FLAGS, status=1)
    keys = {*PLACE_KEYS, *SCALAR_FIELDS, *"lateral_unit height_unit masking warnings notes".split()}
    assert keys <= set(row) & set(pooled) and set(failed) == {*PLACE_KEYS, "error"}
    assert (pooled["file"], row["threshold"], row["degree"]) == ("(pooled)", 0.2, 2)
    for name, columns in [("t.csv", TABLE), ("c.csv", CURVES)]:
        heading = next(csv.reader(Path(name).read_text("utf-8-sig").splitlines()))
        assert heading[: len(columns)] == columns


def test_the_other_commands(capsys):
    np.savetxt("acf.txt", direct_acf(Z * 1e9, 2, 60))
    (row,) = run_json(capsys, "refit", "acf.txt", "--samples=260", "--profiles=30", *SHARED_FLAGS)
    assert row["T_interval"][0] < row["T"] < row["T_interval"][1]
    assert run(capsys, "channels", "scan.gwy", "--timeout=9")[0] == 0
    flags = [("demo", "--seed"), ("demo", "--experiment"), ("install", "--python2")]
    for command, flag in [*flags, ("uninstall", "--help")]:
        assert flag in run(capsys, command, "--help")[1]


SOUND, X = surface((240, 300), 8.0, seed=5), np.linspace(-1, 1, 300)


def measured(z, *log):
    channel = Channel(z, DX, DX, "m", "m")
    channel.log = list(log)
    return measure("", channel, Options()).result


WARNINGS = {
    "short_scan": lambda: acfcorr.estimate(SOUND[:, :50], 1),
    "undersampled": lambda: acfcorr.estimate(SOUND[:, ::4], 1),
    "periodic": lambda: acfcorr.estimate(SOUND + np.sin(40 * X), 1),
    "prelevelled": lambda: acfcorr.estimate(levelled(SOUND, 2), 1),
    "poor_fit": lambda: acfcorr.estimate(SOUND, 1, 1, "fit", "exponential"),
    "background": lambda: acfcorr.estimate(SOUND + 2 * X**2, 1),
    "scans_disagree": lambda: acfcorr.estimate_pooled([SOUND[:120], 2 * SOUND[120:]], 1),
    "flat_rows": lambda: acfcorr.estimate(np.vstack([SOUND, 0 * SOUND[:40]]), 1),
    "short_acf": lambda: acfcorr.estimate_from_acf(expected_model(500, 10, 2, 0)[:14], 1, 500, 0),
    "implausible_scale": lambda: measured(1e-3 * SOUND),
    "outliers": lambda: acfcorr.estimate(SOUND + 40 * (SOUND > 3), 1),
    "filtered": lambda: measured(Z, "proc::median-bg(radius=20)@2026-01-05"),
    "clipped": lambda: acfcorr.estimate(np.minimum(SOUND, 1.5), 1),
    "uneven": lambda: acfcorr.estimate(np.vstack([SOUND[:120], 2 * SOUND[120:]]), 1),
    "size_gap": lambda: acfcorr.estimate_pooled([SOUND, SOUND[::-1]], [1, 200]),
    "noisy": lambda: acfcorr.estimate(SOUND + np.random.RandomState(1).randn(*SOUND.shape), 1),
    "features": lambda: acfcorr.estimate(SOUND + 30 * blobs(SOUND.shape, 6.0, 0.15, 1), 1),
    "tip": lambda: acfcorr.estimate(under_tip(4 * SOUND, 30), 1, tip_radius=30),
    "unrepeatable": lambda: acfcorr.estimate(SOUND + SOUND[::-1], 1, retrace=SOUND),
    "not_height": lambda: measure("", Channel(Z, DX, DX, "m", "m", "Amplitude"), Options()).result,
    "waviness": lambda: acfcorr.estimate(SOUND + 2 * surface(SOUND.shape, 50.0, seed=6), 1, 5),
    "imprecise": lambda: acfcorr.estimate(SOUND[0, :200], 1),
    "no_decay": lambda: acfcorr.estimate_areal(SOUND[0] + 0.1 * SOUND, 1, 1),
}


@pytest.mark.parametrize("code", WARNINGS)
def test_warning_codes(code):
    result = WARNINGS[code]()
    assert result.warnings[codes(result).index(code)].message.endswith(".")
