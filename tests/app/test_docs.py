"""Run the examples in the docs: Python blocks, and shell lines that call acfcorr."""

import doctest
import inspect
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import acfcorr
from acfcorr.app.batch import compare, measure_files
from acfcorr.core.numerics.record import fields_of
from acfcorr.core.quantity import Judged, Result
from acfcorr.core.warning import KINDS
from acfcorr.files.reading import read_channels
from acfcorr.files.scale import Scale
from helpers import DX, Z, run, run_json, write_gwy
from reference import ROOT, direct_acf, write_gsf

DOCS = Path(ROOT, "docs")
PAGES = [Path(ROOT, "README.md"), *sorted(DOCS.glob("*.md"))]


def blocks(language):
    texts = (page.read_text(encoding="utf-8") for page in PAGES)
    return [code for text in texts for code in re.findall(f"```{language}\n(.*?)```", text, re.S)]


def commands_in(page):
    code = "".join(re.findall(r"```sh\n(.*?)```", page.read_text(encoding="utf-8"), re.S))
    return re.findall(r"^(?:\.venv/bin/)?acfcorr (.*?)(?: +#.*)?$", code, re.M)


# The commands about the simulated films build on each other, and have a test of their own.
COMMANDS = sorted({c for page in PAGES for c in commands_in(page) if "films" not in c})


@pytest.fixture(autouse=True)
def example_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_gwy(Path("scan.gwy"))
    Path("scans").mkdir()
    write_gsf("scans/a.gsf", Z[:75])
    write_gsf("scans/b.gsf", Z[75:])
    for thickness in (10, 20, 50):
        Path("lab", f"{thickness}nm").mkdir(parents=True)
        write_gsf(f"lab/{thickness}nm/a.gsf", thickness * Z[thickness : thickness + 75])
    np.save("image.npy", 1e9 * Z)
    np.savetxt("matrix.txt", 1e9 * Z)
    np.savetxt("acf.txt", np.column_stack([DX * np.arange(80), direct_acf(Z, 0, 80)]))


@pytest.mark.parametrize("command", COMMANDS)
def test_commands(capsys, command):
    status, out, err = run(capsys, *shlex.split(command, comments=True))
    assert (status, err) == (0, "") and out


def test_the_guides_experiment_gives_the_sentence_that_it_shows(capsys):
    guide, sheet = DOCS / "guide.md", Path("films/roughness/samples.csv")
    commands = [command for command in commands_in(guide) if "films" in command]
    assert {c for c in commands_in(PAGES[0]) if "films" in c} <= set(commands)
    for command in commands:
        if sheet.exists():
            sheet.write_bytes(sheet.read_bytes().replace(b"Number (nm)", b"Thickness (nm)"))
        status, out, err = run(capsys, *shlex.split(command, comments=True))
        assert (status, err) == (0, "")
    findings = " ".join(out.split("\n\n")[0].split())
    assert "Thickness (nm)" in Path("films/roughness/figures/sigma.svg").read_text("utf-8")
    assert findings in " ".join(guide.read_text("utf-8").replace("\n> ", " ").split())


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code.split("\n")[0])
def test_python(code):
    env = {**os.environ, "PYTHONPATH": str(Path(ROOT, "mock_gwy"))}
    done = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "") and done.stdout and "Error" not in done.stdout


PUBLIC = [getattr(acfcorr, name) for name in acfcorr.__all__] + [
    measure_files,
    compare,
    read_channels,
    Scale,
]


@pytest.mark.parametrize("public", PUBLIC, ids=lambda public: public.__name__)
def test_the_docstring_has_a_working_example_and_names_every_argument_or_field(public):
    example = doctest.DocTestParser().get_doctest(public.__doc__, {}, public.__name__, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed
    names = list(inspect.signature(public).parameters) if inspect.isfunction(public) else []
    if inspect.isclass(public) and issubclass(public, Result):
        names = set(fields_of(public)) - set(fields_of(Judged))
    assert [name for name in names if not re.search(rf"\b{name}\b", public.__doc__)] == []


def test_the_example_for_the_console():
    code = "import doctest, acfcorr.pygwy as p; print(doctest.testmod(p))"
    env = {**os.environ, "PYTHONPATH": os.pathsep.join([str(Path(ROOT, "mock_gwy")), *sys.path])}
    done = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True)
    assert "failed=0, attempted=6" in done.stdout


def test_every_field_key_and_warning_is_documented(capsys):
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    core = Path(acfcorr.__file__).with_name("core")
    source = "".join(path.read_text(encoding="utf-8") for path in core.rglob("*.py"))
    names = [*vars(acfcorr.estimate(Z, DX)), *run_json(capsys, "measure", "scan.gwy")[0]]
    names += vars(acfcorr.estimate_band(Z, DX, 1e-6, shape=True))
    names += vars(acfcorr.estimate_shape(Z, DX))
    names += re.findall(r'RoughnessWarning\(\s*"(\w+)"', source)
    assert len(COMMANDS) > 5 and [name for name in names if f"`{name}`" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_table_of_warnings_has_the_codes_of_the_manual():
    page = Path(ROOT, "docs", "results.md").read_text("utf-8").partition("| Code |")[2]
    rows = re.findall(r"^\| `(\w+)`( \*)? \|", page.split("\n\n")[0], re.M)
    assert {code: not star for code, star in rows} == {c: k.in_band for c, k in KINDS.items()}
