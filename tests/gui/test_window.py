"""The window's widgets, worked from inside the process."""

import csv
import json
import os
import threading
import time

import gwyfile
import numpy as np
import pytest
from desktop import TOOLS, Desktop
from numpy.testing import assert_allclose

from acfcorr import estimate, estimate_band
from acfcorr.app.plots import documents
from acfcorr.app.window import jobs, settings, toolkit
from acfcorr.core.options import Choice, Switch
from acfcorr.report import answer
from acfcorr.report.forms import WINDOW_FORM, Form
from helpers import DX, DY, Z, field, needs_programs, write_gwy
from reference import blobs, levelled, surface, vibration

if toolkit.missing_tk() and not os.environ.get("CI"):
    pytest.skip(toolkit.missing_tk(), allow_module_level=True)
from acfcorr.app.window import controls, folder_window, main_window  # noqa: E402
from acfcorr.report.measurement import value_table

pytestmark = needs_programs(*([] if os.name == "nt" else TOOLS))
MASK = blobs(Z.shape, 10, 0.3, seed=1)


@pytest.fixture(scope="session")
def screen(tmp_path_factory):
    """Tk keeps its connection to the end of the process, so the screen must last as long."""
    desktop = None if os.name == "nt" else Desktop(tmp_path_factory.mktemp("home"), {}, "1366x768")
    yield desktop.env["DISPLAY"] if desktop else ""
    if desktop:
        desktop.close()


@pytest.fixture
def boxes(monkeypatch):
    texts = []
    monkeypatch.setattr(main_window.messagebox, "showerror", lambda _, t, **__: texts.append(t))
    return texts


@pytest.fixture
def scan(tmp_path):
    more = {"/3/data": field(Z[::-1] ** 2 / 5e-9, "V"), "/3/data/title": "$x^$ {b} [exit]"}
    return write_gwy(tmp_path / "2µm scan.gwy", mask=MASK, **more)


@pytest.fixture
def window(screen, scan, boxes, monkeypatch, tmp_path):
    monkeypatch.setenv("DISPLAY", screen)
    monkeypatch.setattr(main_window, "_PAUSE_MS", 10)
    root = toolkit.new_root()
    opened = main_window.MainWindow(root, settings.load(tmp_path / "none"))
    root.deiconify()
    opened.open(scan)
    yield settle(opened)
    opened.worker.stop()
    root.destroy()
    assert boxes == []


def pump(window, until):
    deadline = time.monotonic() + 60
    while window.root.update() or not until():
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return window


def settle(window):
    return pump(window, lambda: not window.busy)


def choose(box, text):
    box.set(text)
    box.event_generate("<<ComboboxSelected>>")


def table(window):
    cells = [cell["text"] for cell in window.results.table.winfo_children()]
    return {cells[i]: cells[i + 1 : i + 4] for i in range(0, len(cells), 4)}


def remarks(window):
    return window.results.remarks.get("1.0", "end")


def assert_shows(window, result):
    shown = table(window)
    for name in ("sigma", "T"):
        values = getattr(result, "raw_" + name), getattr(result, name)
        assert shown[name.replace("sigma", "σ")][:2] == [
            f"{1e9 * value:#.4g} nm" for value in values
        ]


def can_save(window):
    return window.bar.buttons["Save"].instate(["!disabled"])


def save(window, monkeypatch, entry, path):
    monkeypatch.setattr(main_window.filedialog, "asksaveasfilename", lambda **_: str(path))
    window.bar.menu.invoke(entry + "*")
    settle(window)
    return path


def test_the_table_follows_the_controls(window):
    widgets = window.controls.widgets
    assert list(widgets) == [o.name for _, options in WINDOW_FORM.groups for o in options]
    assert_shows(window, estimate(Z, DX, mask=MASK))
    widgets["degree"].set("Bow (degree 2)")
    widgets["method"].set("Model-free inversion")
    widgets["threshold"].set("0,2")
    widgets["cutoff"].set("30")
    assert not can_save(window)
    lags = {"threshold": 0.2, "cutoff": 30 * DX}
    assert_shows(settle(window), estimate(Z, DX, 2, "inversion", mask=MASK, **lags))
    window.bar.buttons["Reset"].invoke()
    widgets["masking"].set("Ignore the mask")
    assert_shows(settle(window), estimate(Z, DX))
    widgets["direction"].set("Columns")
    assert_shows(settle(window), estimate(Z, DY, direction="columns"))


def test_a_bad_number_is_named_and_leaves_no_result(window):
    cases = [("threshold", text) for text in ("", "1.5", "nan", "x")]
    for name, text in cases + [("cutoff", "2.5"), ("cutoff", "-1"), ("cutoff", "1,000")]:
        window.bar.buttons["Reset"].invoke()
        window.controls.widgets[name].set(text)
        assert "must be a" in remarks(settle(window))
        assert {"cutoff": "Maximum lag", "threshold": "Threshold"}[name] in remarks(window)
        assert table(window) == {} and window.graph.image is None and not can_save(window)
    window.bar.buttons["Reset"].invoke()
    assert can_save(settle(window))


def test_channels_and_files(window, boxes, tmp_path):
    assert window.channel["values"] == ("0 Height", "3 $x^$ {b} [exit]")
    choose(window.channel, window.channel["values"][1])
    assert table(settle(window))["σ"][0].endswith("V")
    assert window.controls.widgets["masking"].instate(["disabled"])

    window.open(tmp_path / "missing.gwy")
    assert "2µm scan.gwy" in settle(window).root.title() and can_save(window)
    assert boxes.pop() == "Cannot open missing.gwy.\n\nThere is no such file."
    window.open(write_gwy(tmp_path / "flat.gwy", 0 * Z))
    assert "flat" in remarks(settle(window)) and not can_save(window)
    np.savetxt(tmp_path / "profile.txt", Z.ravel()[:5000])
    window.open(tmp_path / "profile.txt")
    assert table(settle(window))["T"][1].endswith("px") and window.heights.image


def test_each_view_gets_a_figure_of_its_own(window, monkeypatch):
    counts, known = [], documents.views

    def with_bar(axes):
        counts.append(len(axes.figure.axes))
        axes.figure.colorbar(axes.imshow(Z))

    monkeypatch.setattr(documents, "views", lambda *pair: known(*pair) | {"Map": with_bar})
    window.bar.buttons["Reset"].invoke()
    pictures = []
    for title in 2 * list(settle(window).view["values"]):
        choose(window.view, title)
        pictures.append(hash(str(window.root.tk.call(settle(window).graph.image, "data"))))
    assert len(set(pictures)) >= len(pictures) / 2 >= 3 and set(counts) == {1}
    assert window.graph.image.width() == window.graph.winfo_width()


def test_it_answers_during_slow_work_and_shows_only_the_latest(window, monkeypatch):
    started, gate, measure = threading.Event(), threading.Event(), jobs.measure_for_window
    degrees = []

    def slow(name, channel, options, *more):
        degrees.append(options.degree)
        started.set()
        assert gate.wait(30)
        return measure(name, channel, options, *more)

    monkeypatch.setattr(jobs, "measure_for_window", slow)
    degree = window.controls.widgets["degree"]
    degree.set("Offset (degree 0)")
    pump(window, started.is_set)
    for text in ("Bow (degree 2)", "Cubic (degree 3)"):
        degree.set(text)
        pump(window, lambda: "measure" in window.worker)
    assert not can_save(window) and window.bar.status["text"] == "Measuring..."
    gate.set()
    assert_shows(settle(window), estimate(Z, DX, 3, mask=MASK))
    assert degrees == [0, 3]


def test_the_tip_and_the_retrace(window, tmp_path):
    trace, retrace = (Z + 5e-9 * vibration(Z.shape, seed) for seed in (0, 1))
    more = {"/1/data": field(retrace), "/1/data/title": "Height backward"}
    window.open(write_gwy(tmp_path / "both.gwy", trace, "Height forward", **more))
    settle(window).controls.set_values({"retrace": True, "tip_radius": "1um"})
    part = estimate(trace, DX, retrace=retrace).repeatable
    assert table(settle(window))["Repeatable T"][0] == f"{1e9 * part.raw_T:#.4g} nm"
    assert "variance repeats" in remarks(window) and "2 warnings" in window.results.count["text"]


def test_saving_and_copying(window, monkeypatch, tmp_path):
    result = estimate(Z, DX, mask=MASK)
    report = save(window, monkeypatch, "Report", tmp_path / "é.txt").read_text("utf-8")
    window.bar.buttons["Copy Report"].invoke()
    assert f"{1e9 * result.T:#.4g} nm" in report and window.root.clipboard_get() == report
    for entry, column, value in [
        ("Table", "T", result.T),
        ("Curves", "raw_acf", result.raw_acf[0]),
    ]:
        lines = save(window, monkeypatch, entry, tmp_path / "a.CSV").read_text("utf-8-sig")
        assert_allclose(float(next(csv.DictReader(lines.splitlines()))[column]), value)
    assert save(window, monkeypatch, "Figure", tmp_path / "a.pdf").read_bytes()[:4] == b"%PDF"
    choose(window.view, "Height-height correlation")
    assert b"Corrected HHCF" in save(window, monkeypatch, "Graph", tmp_path / "a.svg").read_bytes()
    saved = gwyfile.load(str(save(window, monkeypatch, "Gwyddion", tmp_path / "a.gwy")))
    assert_allclose(saved["/0/data"].data, levelled(Z, 1, MASK), atol=1e-17)


def test_saving_spares_the_scan_and_closing_waits_for_it(window, scan, boxes, monkeypatch):
    before = scan.read_bytes()
    assert save(window, monkeypatch, "Gwyddion", scan).read_bytes() == before
    assert "input files" in boxes.pop()
    assert not save(window, monkeypatch, "Figure", scan.with_suffix(".doc")).exists()
    assert "must end in .png" in boxes.pop()
    last = scan.with_name("last.png")
    monkeypatch.setattr(main_window.filedialog, "asksaveasfilename", lambda **_: str(last))
    window.root.after_idle(lambda: (window.bar.menu.invoke("Figure*"), window.close()))
    window.root.mainloop()
    assert last.read_bytes().startswith(b"\x89PNG")


def test_sending_without_a_running_gwyddion_says_so(window, boxes, monkeypatch, tmp_path):
    monkeypatch.setenv("ACFCORR_GWYDDION", str(tmp_path / "absent"))
    window._send()
    settle(window)
    assert boxes.pop().startswith("No running Gwyddion")


def test_all_fits_a_small_screen_and_the_warnings_come_first(window, monkeypatch):
    row = window.outcome.row
    values = value_table(row)[:1] + 10 * [("name", "1.000 nm", "1.000 nm", "1.000 nm to 2.000 nm")]
    monkeypatch.setattr(answer, "dialog_table", lambda _: values)
    monkeypatch.setattr(answer, "dialog_remarks", lambda _: (6 * ["long " * 50], ["aside"]))
    window.results.show(window.outcome.look)
    window.controls.fold.invoke()
    root = settle(window).root
    assert root.winfo_width() <= 1366 and root.winfo_height() <= 768 - 80
    for part in (window.controls, window.results.table, window.bar):
        assert part.winfo_height() >= part.winfo_reqheight()
        assert part.winfo_rooty() + part.winfo_height() <= root.winfo_rooty() + root.winfo_height()
    assert window.graph.winfo_height() > 250
    assert window.results.count["text"] == "6 warnings" and remarks(window).startswith("long")


def test_controls_serve_any_form(window):
    mixed = Choice("degree", 1, "_Degree", "", [(1, "One"), ("auto", "Automatic")])
    form, changes = Form([("More", [mixed, Switch("extra", False, "E_xtra", "")])]), []
    made = controls.Controls(window.root, form, form.defaults, lambda: changes.append(1), print)
    assert made.values() == {"degree": 1, "extra": False}
    made.widgets["extra"].invoke()
    made.widgets["degree"].current(1)
    assert made.values() == {"degree": "auto", "extra": True} and len(changes) == 2


def test_settings_of_format_1_open(tmp_path):
    path = tmp_path / "settings.json"
    options = {"degree": 2, "threshold": 0.2, "model": "gone", "cutoff": "9", "unknown": 1}
    path.write_text(json.dumps({"format": 1, "options": options, "view": "ACF", "folder": 3}))
    expected = WINDOW_FORM.defaults | {"degree": 2, "threshold": 0.2}
    assert settings.load(path) == settings.Settings(expected, "ACF", "")


@pytest.mark.parametrize("content", [b"", b"\xff{", b"[1]", b'{"options": [], "format": "x"}'])
def test_damaged_settings_give_the_defaults_and_are_replaced(tmp_path, content):
    (path := tmp_path / "settings.json").write_bytes(content)
    assert settings.load(path) == settings.Settings(WINDOW_FORM.defaults)
    settings.save(path, changed := settings.Settings(WINDOW_FORM.defaults | {"degree": 3}, "é"))
    assert settings.load(path) == changed


def test_newer_settings_are_neither_read_nor_replaced(tmp_path):
    (path := tmp_path / "settings.json").write_text(text := '{"format": 2, "view": "other"}')
    settings.save(path, loaded := settings.load(path))
    assert loaded.view == "" and path.read_text() == text


def test_the_advice_is_followed_for_one_scan_and_one_click_takes_it_away(window, scan, tmp_path):
    wavy = Z + 3e-8 * surface(Z.shape, 70.0, across=12.0, seed=5)
    window.open(write_gwy(tmp_path / "wavy.gwy", wavy))
    results = settle(window).results

    def red():
        return [c["text"] for c in results.table.winfo_children() if str(c["foreground"])]

    widgets, advice = window.controls.widgets, estimate(wavy, DX).advice
    band = estimate_band(wavy, DX, advice.pop("band"), **advice)
    assert table(window)["Band σ"][1] == f"{band.sigma * 1e9:#.4g} nm" not in red()
    assert "of the waves under 1 µm can be published" in results.verdict["text"]
    assert widgets["band"].get() == "1um" and window.settings.options == WINDOW_FORM.defaults
    widgets["follow_advice"].invoke()
    assert settle(window).results.verdict["text"].startswith("Do not publish") and len(red()) == 4
    assert "measure the waves under 1 µm" in results.step["text"].lower()
    widgets["follow_advice"].invoke()
    settle(window).open(scan)
    assert settle(window).outcome.row.band is None and widgets["band"].get() == ""

    # What the user sets is kept from the advice, and a half-typed band is no error.
    window.open(tmp_path / "wavy.gwy")
    settle(window).controls.widgets["band"].set("2u")
    assert "Type the band" in settle(window).bar.status["text"] and "σ" in table(window)
    widgets["band"].set("")
    assert settle(window).outcome.row.band is None and window.settings.options["own_band"]


def ask_folder(window, monkeypatch, path, names=("5nm", "10nm")):
    opened = []
    monkeypatch.setattr(folder_window.webbrowser, "open", opened.append)
    monkeypatch.setattr(main_window.filedialog, "askdirectory", lambda **_: str(path))
    for seed, name in enumerate(names):
        (path / name).mkdir(parents=True, exist_ok=True)
        write_gwy(path / name / "a.gwy", 1e-9 * len(name) * surface((64, 128), 5.0, seed=seed))
    window._ask_folder()
    return window.folders[path], opened


def said(window, folder):
    settle(window)
    return " ".join(folder.text.get("1.0", "end").split())


def test_a_folder_is_compared_and_its_sheet_is_corrected(window, monkeypatch, tmp_path):
    window.controls.set_values({"degree": 3})
    sheets, out = [], tmp_path / "all" / "roughness"
    monkeypatch.setattr(folder_window, "open_document", sheets.append)
    folder, opened = ask_folder(settle(window), monkeypatch, tmp_path / "all")
    assert "1 of" in folder.status["text"] and folder.buttons["Compare"].instate(["disabled"])
    assert said(window, folder).startswith("Compared with 5nm")
    assert "degree 1, and dust and other outliers were left out" in said(window, folder)
    assert opened == [(out / "report.html").as_uri()] and not (out / "settings.ini").exists()
    folder.buttons["Open Sheet"].invoke()
    assert sheets == [str(out / "samples.csv")]
    first = (out / "samples.csv").read_bytes()
    (out / "samples.csv").write_bytes(first.replace(b'"yes"', b'"ye"', 1))
    folder.buttons["Compare"].invoke()
    assert "line 2: include must be" in said(window, folder) and not folder.table.get_children()
    assert folder.buttons["Open Report"].instate(["disabled"])
    (out / "samples.csv").write_bytes(first.replace(b'"5nm"', b'"{thin \\"'))
    write_gwy(tmp_path / "all" / "10nm" / "b.gwy")
    folder.buttons["Compare"].invoke()
    assert "press Add New Scans" in said(window, folder) and len(opened) == 2
    assert folder.table.set(folder.table.get_children()[0], 0) == "{thin \\"
    folder.buttons["Add New Scans"].invoke()
    assert "10nm/b.gwy (10nm)" in said(window, folder)
    assert folder.buttons["Add New Scans"].instate(["disabled"])


def test_a_folder_remembers_its_choices(window, monkeypatch, tmp_path):
    folder, _ = ask_folder(window, monkeypatch, tmp_path / "all")
    settle(window)
    folder.choices.boxes["band"].set("wide")
    folder.buttons["Compare"].invoke()
    assert said(window, folder).startswith("Band: ")
    shown = {"degree": "Bow (degree 2)", "outliers": "Keep", "band": "None", "reference": "10nm"}
    for name, text in shown.items():
        assert text in folder.choices.boxes[name]["values"]
        folder.choices.boxes[name].set(text)
    folder.buttons["Compare"].invoke()
    assert "degree 2, and dust and other outliers were kept" in said(window, folder)
    assert "Compared with 10nm" in said(window, folder) and "The band" not in said(window, folder)
    folder.buttons["Close"].invoke()
    folder, _ = ask_folder(window, monkeypatch, tmp_path / "all")
    assert "outliers were kept" in said(window, folder)
    assert {name: folder.choices.boxes[name].get() for name in shown} == shown
    folder.choices.boxes["outliers"].set("Automatic")
    folder.buttons["Compare"].invoke()
    assert "differ from the last run's: outliers is exclude, and was keep." in said(window, folder)
    assert "outliers" not in (tmp_path / "all" / "roughness" / "settings.ini").read_text()


def test_fourteen_samples_fit_a_small_screen(window, monkeypatch, tmp_path):
    folder, _ = ask_folder(window, monkeypatch, tmp_path / "all", list("ABCDEFGHIJKLMN"))
    settle(window)
    rows, close = folder.table.get_children(), folder.buttons["Close"]
    assert len(rows) == 14 and all(map(folder.table.bbox, rows)) and close.winfo_viewable()
    assert folder.table.xview() == (0, 1)
    assert folder.top.winfo_height() <= 768 - 100 and folder.text.winfo_height() > 150


def test_a_folder_can_be_cancelled(window, monkeypatch, tmp_path):
    folder, opened = ask_folder(window, monkeypatch, tmp_path / "all")
    folder.buttons["Cancel"].invoke()
    assert settle(window).outcome is not None and "Cancelled" in folder.status["text"]
    assert opened == list((tmp_path / "all").rglob("*.html")) == []
