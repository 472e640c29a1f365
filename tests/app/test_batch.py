import csv
import os
import pty
import re
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from acfcorr import estimate
from acfcorr.app import workers
from acfcorr.app.batch import measure_files
from helpers import ACFCORR, DX, Z, run, run_json, script, write_gwy
from reference import close_to, surface


def test_bad_files_become_rows_in_input_order(tmp_path, capsys):
    whole = write_gwy(tmp_path / "10 good.gwy").read_bytes()
    (tmp_path / "1 empty").write_bytes(b"")
    (tmp_path / "2 cut.gwy").write_bytes(whole[:5000])
    write_gwy(tmp_path / "3 flat.gwy", 0 * Z)
    (tmp_path / "4 notes.txt").write_text("Remember to change the tip.")
    (tmp_path / ".hidden").write_text("x")
    (tmp_path / "empty folder").mkdir()
    os.mkfifo(tmp_path / "pipe")
    others = [tmp_path / name for name in ("missing", "empty folder", "pipe")]
    rows = run_json(capsys, "measure", tmp_path, *others, status=1)
    causes = ["empty", "cut off", "flat", "no table", None, "no such file", "no files", "ordinary"]
    assert len(rows) == len(causes)
    for row, cause in zip(rows, causes):
        assert cause in row["error"] if cause else row["T"] == close_to(estimate(Z, DX).T)


@pytest.fixture
def tree(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("top/2.gwy", "top/10.gwy", "top/run [1]/a.gwy", "top/run [1]/deep/b.gwy"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        write_gwy(tmp_path / name, Z[:20])
    (tmp_path / "top/run [1]/back").symlink_to(tmp_path / "top")


@pytest.mark.parametrize(
    "arguments, stems",
    [
        (["top"], "2 10"),
        (["top", "--recursive"], "2 10 a b"),
        (["top/*.gwy"], "2 10"),
        (["top/?.gwy", "top/*/*.gwy"], "2 a"),
        (["top/run [1]/*.gwy"], "a"),
        (["top/[12]*.gwy"], "2 10"),
    ],
)
def test_wildcards_and_subfolders(tree, capsys, arguments, stems):
    status, out, err = run(capsys, "channels", *arguments)
    assert (status, re.findall(r"(\w+)\.gwy", out)) == (0, stems.split())
    assert ("subfolders were skipped: top/run [1]" in err) == (arguments == ["top"])


def test_nothing_to_measure_names_the_cause(tree, capsys):
    only_folders, pattern = run_json(capsys, "measure", ".", "top/*.di", status=1)
    assert "only subfolders" in only_folders["error"] and "matches" in pattern["error"]


def test_a_batch_prints_a_line_for_each_file(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = ["a.gwy", "short 1.npy", "short 22.npy", "missing"]
    write_gwy(tmp_path / names[0])
    np.save(names[1], Z[:, :40])
    np.save(names[2], Z[:, 40:85])
    rows = run_json(capsys, "measure", *names, status=1)
    table, below = run(capsys, "measure", *names)[1].split("\n\n")
    lines = table.splitlines()
    assert [line[: len(name)] for line, name in zip(lines, names, strict=True)] == names
    assert len({(line.index("sigma"), line.index(" T ")) for line in lines[:3]}) == 1
    assert f"T {rows[0]['T'] * 1e9:#.4g} nm" in lines[0] and "no such file" in lines[3]
    assert all("short_scan" in line and line.endswith("[1] [2]") for line in lines[1:3])
    assert below.count("short_scan:") == below.count("lengths are in pixels") == 1
    full = run(capsys, "measure", *names, "--full")[1]
    # The report of one scan opens with the advised result. The values as asked are the same.
    for name in names[:3]:
        alone = run(capsys, "measure", name)[1]
        assert alone[alone.rindex("Raw  ") :] in full
    assert full.endswith("add --follow-advice\n")


def test_a_pdf_has_a_page_with_an_image_for_every_file(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("acfcorr.app.command_line.commands.PLOTTED", 1)
    for number in range(4):
        write_gwy(tmp_path / f"{number}.gwy", Z[number : number + 20])
    (tmp_path / "empty").touch()
    assert len(run_json(capsys, "measure", tmp_path, "--plot", tmp_path / "all.pdf", status=1)) == 5
    pdf = (tmp_path / "all.pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 6 and pdf.count(b"/Subtype /Image") >= 4
    assert len(run_json(capsys, "measure", tmp_path, status=1)) == 5


def test_windows_gets_no_more_than_61_workers(monkeypatch):
    counts = []

    def pool(count, **_):
        counts.append(count)
        return ThreadPoolExecutor(1)

    monkeypatch.setattr(workers, "ProcessPoolExecutor", pool)
    monkeypatch.setattr(workers, "cores", lambda: 128)
    monkeypatch.setattr(sys, "platform", "win32")
    assert len(measure_files(["missing"] * 100)) == 100 and counts == [61]


PLACES = Z, Z[:20, ::-1], 5e-9 * surface((90, 260), 8.0, across=4.0, seed=3)


def test_any_executor_serves_and_is_left_running(tmp_path):
    paths = [write_gwy(tmp_path / f"{n}.gwy", z) for n, z in enumerate(PLACES)]
    with ThreadPoolExecutor(3) as executor:
        rows = measure_files(paths, pool=True, executor=executor, degree=2)
        assert executor.submit(int).result() == 0
    assert [row.result.n_rows for row in rows] == [150, 20, 90, 260]
    assert close_to(estimate(PLACES[1], DX, 2).T) == rows[1].result.T


def test_a_dask_cluster(tmp_path):
    distributed = pytest.importorskip("distributed", reason="needs dask.distributed")
    paths = [write_gwy(tmp_path / f"{n}.gwy", z) for n, z in enumerate(PLACES)]
    with distributed.Client(n_workers=2, host="127.0.0.1", dashboard_address=None) as client:
        rows = measure_files(paths, pool=True, executor=client.get_executor(pure=False))
    assert [row.result.n_rows for row in rows] == [150, 20, 90, 260]


def test_the_progress_bar_shows_on_a_terminal_only(tmp_path):
    command = [*ACFCORR, "measure", *[write_gwy(tmp_path / "scan.gwy")] * 2]
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""
    reader, terminal = pty.openpty()
    subprocess.run(["stty", "cols", "80", "rows", "24"], stdin=terminal, check=True)
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    os.close(terminal)
    assert b"0/2" in os.read(reader, 4096)
    os.close(reader)


@pytest.mark.parametrize("send, jobs", [(os.killpg, 2), (os.kill, 2), (os.killpg, 1)])
def test_ctrl_c_keeps_the_rows_already_measured(tmp_path, send, jobs):
    started, scratch, table = tmp_path / "started", tmp_path / "tmp", tmp_path / "table.csv"
    scratch.mkdir()
    (tmp_path / "vendor").write_bytes(b"\0\1\2")
    hanging = script(tmp_path / "converter", f"echo >> '{started}'; exec sleep 100")
    files = [write_gwy(tmp_path / "scan.gwy")] * 3 + [tmp_path / "vendor"] * 8
    process = subprocess.Popen(
        [*ACFCORR, "measure", *files, "--csv", table, f"--jobs={jobs}"],
        env={**os.environ, "ACFCORR_GWYDDION": hanging, "TMPDIR": str(scratch)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        text=True,
    )
    while process.poll() is None and not (started.exists() and len(started.read_text()) >= jobs):
        time.sleep(0.1)
    time.sleep(0.3)
    send(process.pid, signal.SIGINT)
    out, err = process.communicate(timeout=40)
    assert (process.returncode, err, out.count("sigma")) == (130, "acfcorr: interrupted\n", 3)
    assert len(list(csv.DictReader(table.read_text().splitlines()))) == 3
    assert not list(scratch.iterdir())
