"""Findings on the designs that labs use, and the report that states them."""

import re
from pathlib import Path

import numpy as np
import pytest
from labs import SHEET, compared, edit_sheet, heights, lab, summary, table, write
from scipy import stats

from acfcorr.app.batch import compare
from helpers import DX, run_json
from reference import close_to

pytestmark = pytest.mark.usefixtures("quick")


def wafers(folder, sigmas, seed, name="wafer{}_spot{}"):
    for index, sigma in enumerate(sigmas, 1):
        for place in range(2):
            write(
                f"{folder}/{name.format(index, place)}.gsf",
                heights(sigma, seed + 2 * index + place),
            )


def specimen_means(rows, sample):
    own = [row for row in rows if row["group"] == sample and not row["pooled"]]
    names = sorted({row["specimen"] for row in own})
    return [np.mean([np.log(r["sigma"]) for r in own if r["specimen"] == n]) for n in names]


def report():
    page = Path("lab/roughness/report.html").read_text("utf-8").partition("</style>")[2]
    return " ".join(re.sub(r"<[^>]*>", " ", page).replace("&#39;", "'").split())


def test_specimens_are_the_replicates_until_the_sheet_says_otherwise(capsys):
    wafers("control", (0.85, 1.0, 1.15), 0)
    wafers("etched", (1.1, 1.3, 1.5), 20)
    rows = run_json(capsys, "compare", "lab", "--jobs=1")
    etched, means = rows[-1], [specimen_means(rows, name) for name in ("etched", "control")]
    assert (etched["n_specimens"], etched["paired"], etched["n_compared"]) == (3, False, 6)
    assert etched["sigma_finding"] == "no_difference"
    assert etched["sigma_p"] == pytest.approx(stats.ttest_ind(*means, equal_var=False)[1], rel=0.1)
    assert re.search(r"3 specimens a sample \(12 scans.* takes \d+ specimens", summary(capsys))
    write("etched/wafer4/a.gsf", heights(1.3, 50))
    write("control/wafer1_spot7.gsf", heights(0.85, 51))
    added = compared(capsys, "--add-new")
    assert [(r["n_specimens"], r["n_compared"]) for r in added.values()] == [(3, 7), (4, 7)]

    edit_sheet(lambda _: {"specimen": ""})
    assert compared(capsys)["etched"]["sigma_finding"] == "higher"
    assert "about these specimens alone" in summary(capsys)
    edit_sheet(lambda row: {"specimen": "w" if "wafer1" in row["file"] else ""})
    assert "name no specimen count as one further specimen" in summary(capsys)


def test_a_reference_of_a_release_finds_its_sample_in_a_newer_sheet(capsys):
    for seed, folder in enumerate(("A/wafer1", "A/wafer2", "B/wafer1", "B/wafer2")):
        write(f"{folder}/a.gsf", heights(1, seed))
        write(f"{folder}/b.gsf", heights(1, 10 + seed))
    assert list(compared(capsys)) == ["A", "B"]
    assert compared(capsys, "--reference=B/wafer2")["A"]["reference"] == "B"


def test_each_specimen_is_compared_with_itself_before_and_after(capsys):
    sigmas = np.array([0.6, 1.0, 1.5, 2.4, 1.2])
    wafers("before", sigmas, 0, "S{}_{}")
    wafers("after", 0.75 * sigmas[:4], 20, "S{}_{}")
    rows = run_json(capsys, "compare", "lab", "--jobs=1")
    after, means = rows[-1], [specimen_means(rows, name)[:4] for name in ("after", "before")]
    assert (after["reference"], after["paired"], after["sigma_finding"]) == (
        "before",
        True,
        "lower",
    )
    assert after["sigma_ratio"] == close_to(np.exp(np.subtract(*means).mean()))
    assert "only one of the two samples has: S5" in str(after["notes"])
    assert "paired t test" in report() and "Welch" not in report()


def test_two_factors_are_compared_within_and_across_the_series(capsys):
    for seed, (name, sigma) in enumerate({"300C": 1, "450C": 1.7, "600C": 0.8}.items()):
        for place in range(3):
            write(f"TiN_{name}_{place + 1}.gsf", heights(sigma, 10 * seed + place))
            write(f"ZrN_{name}_{place + 1}.gsf", heights(1.5 * sigma, 10 * seed + place + 5))
    said, experiment = summary(capsys), compare("lab")
    assert said.startswith("Compared with TiN at the same number, the rms roughness σ is higher")
    assert re.search(
        r"In ZrN, σ rises from 1.\d+ nm at 300 °C to a peak of 2.\d+ nm at 450 °C", said
    )
    assert [sample.reference for sample in experiment.samples] == 3 * ["TiN_300C"] + 3 * [
        "ZrN_300C"
    ]
    for sample in experiment.samples[3:]:
        assert sample.counterpart == sample.group.replace("Zr", "Ti")
        assert sample.across["sigma"].value == pytest.approx(1.5, rel=0.12)
    assert [row["sigma_trend"] for row in table("lab/roughness/results.csv")[-2:]] == ["peak"] * 2
    named = compare("lab", reference="ZrN_450C")
    assert {sample.reference for sample in named.samples} == {"ZrN_450C"}


def test_a_trend_holds_its_zero_and_is_a_power_law_only_if_asked(capsys):
    lab({"0s": 0.5, "30s": 1, "60s": 1.5, "120s": 2.5}, places=2)
    said = summary(capsys)
    assert re.search(r"σ rises from 0.\d+ nm at 0 s to 2.\d+ nm at 120 s", said)
    assert "exponent" not in (said + report()).lower()
    assert compared(capsys)[None]["sigma_exponent"] == pytest.approx(0.66, abs=0.1)
    assert "power law has the exponent 0." in summary(capsys, "--trend")


def test_particles_are_treated_alike_in_all_scans(capsys):
    (y, x), truth = np.mgrid[:80, :160], {}
    for count in (6, 30):
        for place in range(3):
            centres = np.random.RandomState(count + place).uniform(0, (80, 160), (count, 2))
            z = sum(1e-8 * np.exp(-((y - row) ** 2 + (x - at) ** 2) / 9) for row, at in centres)
            z += 3e-10 * np.random.RandomState(9 * count + place).randn(*z.shape) + heights(
                0.3, count + place
            )
            write(f"n{count}/{place}.gsf", z)
            truth.setdefault(count, []).append(z.std())
    said, own = summary(capsys), compared(capsys)["n30"]
    assert own["outliers"] == "keep" and own["sigma_ratio"] == own["sigma_ratio_kept"]
    assert own["sigma_ratio"] == pytest.approx(stats.gmean(truth[30]) / stats.gmean(truth[6]), 0.1)
    assert "Without the outliers, the ratio is" in said and "--outliers exclude" in said
    other = compared(capsys, "--outliers=exclude")["n30"]
    assert other["sigma_ratio"] == pytest.approx(own["sigma_ratio_excluded"], rel=0.03)
    assert other["sigma_ratio_kept"] == pytest.approx(own["sigma_ratio"], rel=0.03)
    said = summary(capsys, "--outliers=exclude")
    assert "With the outliers, the ratio is" in said and "--outliers keep" not in said


def test_plain_values_keep_the_peaks_that_the_shape_loses(capsys):
    x, plain = np.linspace(-1, 1, 160), []
    lab({"A": 1}, places=2)
    for place in range(3):
        z = 1e-9 * np.exp(6e8 * heights(1, 10 + place))
        write(f"B/{place}.gsf", z)
        z = z - np.polynomial.polynomial.polyval(x, np.polynomial.polynomial.polyfit(x, z.T, 1))
        plain.append([z.std(), np.abs(z).mean(), stats.skew(z.ravel())])
    a, b = compared(capsys, "--degree=1", "--outliers=exclude").values()
    rq, ra, skewness = np.transpose(plain)
    assert [b["Rq_mean"], b["Ra_mean"]] == close_to([rq.mean(), ra.mean()], rel=1e-5)
    assert b["Rq_sd"] == close_to(rq.std(ddof=1), rel=1e-3) and not a["notes"]
    assert f"With the outliers, Ssk is {skewness.mean():.1f}" in str(b["notes"])
    assert f"{skewness.mean():.1f} with the outliers" in report()


def test_a_band_is_compared_without_its_white_noise(capsys):
    for place in range(3):
        random = np.random.RandomState(place)
        for name, noise, shape in ("noisy", 0.7e-9, (80, 240)), ("quiet", 0.1e-9, (80, 160)):
            z = heights(1, place + shape[1], shape=shape) + noise * random.standard_normal(shape)
            write(f"{name}/{place}.gsf", z)
    noisy, quiet = compared(capsys).values()
    assert quiet["band_sigma_mean"] < 0.85 * noisy["band_sigma_mean"]
    assert quiet["band_sigma_ratio"] == pytest.approx(1, abs=0.08)
    first = report().partition("Sample Scans")[2].partition("The same for")[0]
    assert "Rq" in first and "Band" not in first and "levelling degree" not in report()


@pytest.mark.parametrize("length", [0.7, 3.0])
def test_near_steps_are_comparable_in_a_band_of_long_waves(capsys, length):
    for place in range(3):
        for name, step in ("A", 117e-9), ("B", 150e-9):
            pixels = length * 150e-9 / step
            z = heights(1, place + int(1e9 * step), 4 * pixels, (100, 1024))[:, ::4]
            write(f"{name}/{place}.gsf", z, step)
    b = compared(capsys, "--band=1.5um:8um")["B"]
    assert b["band_sigma_finding"] == "no_difference"
    assert "scan both at one size" in b["comparison"]


def test_the_report_is_short_and_its_figures_show_what_the_findings_use(capsys):
    lab({"A": 1, "B": 1.02, "C": 2}, places=3)
    rows = run_json(capsys, "compare", "lab", "--jobs=1")
    text = report()
    assert len(text.partition("Each picture is")[0].split()) < 300 and "publish" not in text
    assert "[tip type and radius]" in text and "state of the tip" in text
    drawn = [row for row in table("lab/roughness/figures/sigma.csv") if row["sample"] == "C"][0]
    values = [1e9 * row["sigma"] for row in rows if row["group"] == "C" and not row["pooled"]]
    assert float(drawn["geometric_mean"]) == close_to(stats.gmean(values))
    tiles = table("lab/roughness/figures/scans.csv")
    assert [tile["sample"] for tile in tiles] == list("ABC")
    assert len({tile["highest"] for tile in tiles}) == 1
    write("D/a.gsf", heights(30, 77), DX)
    SHEET.unlink()
    compared(capsys)
    assert len({tile["highest"] for tile in table("lab/roughness/figures/scans.csv")}) == 4
