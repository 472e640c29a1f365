"""The HTML report, in a real browser."""

import csv
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from acfcorr import __version__
from acfcorr.measuring.paths import expand
from helpers import Z, needs_programs, run, run_json, write_gwy

NAME = "$x^$ &lt; {{7*7}}" + ("" if os.name == "nt" else "<img src=x onerror=alert(1)>")


@pytest.fixture
def look(tmp_path, monkeypatch):
    from playwright.sync_api import sync_playwright

    monkeypatch.chdir(tmp_path)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, requests = browser.new_context(offline=True).new_page(), []
        page.on("request", lambda request: requests.append(request.url))

        def opened(name):
            page.goto((tmp_path / name).as_uri())
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
            return page

        yield opened
        browser.close()
    assert all(url.startswith("data:") or url.endswith(".html") for url in requests)


@needs_programs("chromium")
def test_a_series(look, capsys):
    for number, folder in enumerate(("1 " + NAME, "2 b", "4 c"), 1):
        Path("all", folder).mkdir(parents=True)
        for place, part in enumerate((Z[:75], Z[75:])):
            write_gwy(Path("all", folder, f"{place}.gwy"), number * part, NAME)
    Path("all/2 b/empty.gwy").touch()
    flags = (
        "--group=folder --degree=2 --band=1um --shape "
        "--jobs=1 --html=all/r.html --csv=t.csv".split()
    )
    rows = run_json(capsys, "measure", "all", *flags, status=1)
    page = look("all/r.html")
    assert page.inner_text("#findings").startswith(f"Compared with 1 {NAME}, the rms roughness")
    samples = page.locator("#samples tbody tr").all_inner_texts()
    assert samples[0].startswith("1 " + NAME) and samples[0].endswith("reference")
    assert f"{rows[-1]['sigma_mean'] * 1e9:.0f}" in samples[2] and samples[2].endswith("higher")
    assert "2 b/empty.gwy: the file is empty." in page.inner_text("#failed + details")
    methods = page.inner_text("#methods")
    for part in ("degree 2", "from 40 nm (two pixels) to 1 µm", __version__, "025560", "empty.gwy"):
        assert part in methods
    assert page.locator("#pairs td").count() == 3

    sample = page.locator(".sample").first
    assert sample.locator("img:visible").count() == 1 and "1 µm" in sample.inner_text()
    # The scans are 5.2 µm wide.
    widths = [sample.locator(part).first.bounding_box()["width"] for part in (".bar", "img")]
    assert widths[0] / widths[1] == pytest.approx(1 / 5.2, rel=0.01)
    sample.locator("summary").first.click()
    assert sample.locator("img:visible").count() == 2
    assert "σ " in sample.locator(".place").first.inner_text()
    for width in (360, 768, 1280):
        page.set_viewport_size({"width": width, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        for table in ("#samples", "#ratios", "#band", "#shape"):
            hidden = "t => t.parentNode.scrollWidth - t.parentNode.clientWidth"
            assert page.locator(table).evaluate(hidden) == 0, "a column is out of sight"

    for name, start in (("roughness.csv", Path("t.csv").read_bytes()), ("T.png", b"\x89PNG")):
        with page.expect_download() as download:
            page.click(f'a[download="{name}"]')
        assert Path(download.value.path()).read_bytes().startswith(start)
    assert len(list(csv.reader(Path("t.csv").read_text("utf-8-sig").splitlines()))) == 11
    page.emulate_media(media="print")
    assert page.is_visible("#methods") and not page.is_visible(".downloads")
    assert not any(path.endswith(".html") for path in expand(["all"], True))


@needs_programs("chromium")
@pytest.mark.parametrize("files, scans", [("a.gwy", 1), ("a.gwy b.npy --pool", 2), ("none", 0)])
def test_one_file_a_plain_batch_and_nothing(look, capsys, files, scans):
    write_gwy("a.gwy")
    np.save("b.npy", Z[:4].ravel())
    run(capsys, "measure", *files.split(), "--jobs=1", "--html=r.html")
    page = look("r.html")
    assert page.locator(".scan").count() == scans
    assert page.locator(".scan[open]").count() == (scans == 1)
    assert page.is_visible("#methods") == bool(scans) != page.is_visible("#failed")
