"""A run that is stopped, or that loses a worker, replaces all of its results or none."""

import contextlib
import errno
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
from labs import lab, summary

from acfcorr import AcfError
from acfcorr.app import comparison
from acfcorr.app.workers import Workers
from acfcorr.experiment import run as sample
from acfcorr.experiment.settings import Request
from acfcorr.measuring import batch
from acfcorr.measuring.paths import replace_together
from acfcorr.measuring.stopping import Stopped
from helpers import ACFCORR, run, script

pytestmark = pytest.mark.usefixtures("quick")


def files_in(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def failing_at(monkeypatch, owner, name, count, error):
    """Make a function raise an error at the call with some number, from 1."""
    calls, function = [], getattr(owner, name)

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == count:
            raise error
        return function(*arguments)

    monkeypatch.setattr(owner, name, failing)


@pytest.mark.parametrize(
    "name, text",
    [("results.csv", "run,Rq\n1,2.5\n"), ("report.html", "<html>"), ("figures/T.svg", "<svg/>")],
)
def test_a_users_own_file_is_never_replaced(capsys, name, text):
    lab({"A": 1, "B": 2}, places=1)
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)
    before = sorted(Path().rglob("*"))
    assert "is not a result of acfcorr" in summary(capsys, "--out=.", status=2)
    assert sorted(Path().rglob("*")) == before and Path(name).read_text() == text


def test_no_stopped_run_touches_the_tables_or_the_figures(capsys, monkeypatch):
    lab({"A": 1, "B": 2, "C": 3}, places=1)
    summary(capsys)
    before = files_in("lab/roughness")
    for owner, name, count, error, status in [
        (sample, "measure_sample", 3, KeyboardInterrupt, 130),
        (sample, "measure_sample", 3, MemoryError, 1),
        (sample, "measure_in_batch", 2, MemoryError, 1),
        (comparison, "figures_of", 1, KeyboardInterrupt, 130),
        (os, "fsync", 4, OSError(errno.ENOSPC, "No space left on device"), 1),
    ]:
        with monkeypatch.context() as patch:
            failing_at(patch, owner, name, count, error)
            said = summary(capsys, "--degree=3", "--band=", status=status)
        assert files_in("lab/roughness") == before
        assert "were not written" in said and "Report:" not in said and "Tables:" not in said


@pytest.mark.parametrize("error", [PermissionError(errno.EACCES, "In use"), KeyboardInterrupt()])
@pytest.mark.parametrize("count", range(1, 7))
def test_a_set_of_files_is_replaced_whole_or_not_at_all(monkeypatch, count, error):
    for name in "acd":
        Path(name).write_text("old")
    before, contents = files_in("."), {"a": b"new", "b": b"new", "c": None, "d": b"new"}
    failing_at(monkeypatch, os, "rename", count, error)
    with pytest.raises((AcfError, KeyboardInterrupt)):
        replace_together(contents)
    assert files_in(".") == before
    replace_together(contents)
    assert files_in(".") == {Path(name): b"new" for name in "abd"}


def test_an_interrupted_batch_keeps_an_earlier_table(capsys, monkeypatch):
    lab({"A": 1})
    command = "measure", "lab/A", "--csv=t.csv", "--jobs=1"
    run(capsys, *command)
    before = Path("t.csv").read_bytes()
    failing_at(monkeypatch, batch, "measure_file", 2, KeyboardInterrupt)
    status, _, err = run(capsys, *command)
    assert status == 130 and "t.csv is from an earlier run" in err
    assert Path("t.csv").read_bytes() == before


def test_cancel_acts_within_one_scan(monkeypatch):
    lab({"A": 1}, places=4)
    measured, measure = [], sample.measure_in_batch
    monkeypatch.setattr(sample, "measure_in_batch", lambda *a: measured.append(a) or measure(*a))

    def progress(*_):
        if measured:
            raise Stopped

    with Workers(jobs=1, progress=progress) as workers:
        found = comparison.measured_folder(comparison.opened_folder(Request(folder="lab")), workers)
    assert len(measured) == 1 and not found.is_complete


def square(number, is_deadly, mark):
    """The number 3 ends its worker: always if it `is_deadly`, and otherwise once."""
    if number == 3 and (is_deadly or not mark.exists()):
        mark.touch()
        os._exit(9)
    return number**2


@pytest.mark.parametrize("is_deadly, third", [(True, "WorkerLost"), (False, 9)])
def test_a_worker_that_dies_costs_at_most_its_own_task(tmp_path, is_deadly, third):
    tasks = {number: (number, is_deadly, tmp_path / "died") for number in range(12)}
    with Workers(jobs=2) as workers:
        found = workers.each(square, tasks, "", lambda _, error: type(error).__name__)
        assert found == {number: number**2 for number in tasks} | {3: third}
        assert workers.each(abs, {0: (-1,), 1: (-2,)}, "") == {0: 1, 1: 2}


def is_alive(group):
    """Whether a process of a group still runs. One that only waits to be reaped does not."""
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, _, own = path.read_text().rpartition(")")[2].split()[:3]
            if int(own) == group and state != "Z":
                return True
    return False


@pytest.mark.skipif(not Path("/proc/self/stat").exists() or os.name == "nt", reason="needs Linux")
@pytest.mark.parametrize(
    "whom, name, jobs", [("kill", "SIGTERM", 2), ("killpg", "SIGHUP", 2), ("kill", "SIGHUP", 1)]
)
def test_a_signal_leaves_no_worker_and_no_temporary_folder(tmp_path, whom, name, jobs):
    lab({"A": 1, "B": 2}, places=1)
    for number in range(4):
        Path(f"lab/B/vendor.{number:03}").write_bytes(b"\0\1\2")
    started, scratch, number = tmp_path / "started", tmp_path / "tmp", getattr(signal, name)
    scratch.mkdir()
    hanging = script(tmp_path / "converter", f"echo >> '{started}'; exec sleep 100")
    process = subprocess.Popen(
        [*ACFCORR, "compare", "lab", f"--jobs={jobs}"],
        env={**os.environ, "ACFCORR_GWYDDION": hanging, "TMPDIR": str(scratch)},
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    )
    while process.poll() is None and not (started.exists() and len(started.read_text()) >= jobs):
        time.sleep(0.1)
    time.sleep(0.3)
    getattr(os, whom)(process.pid, number)
    assert process.communicate(timeout=40)[1] == b"" and process.returncode == -number
    time.sleep(0.3)
    assert not is_alive(process.pid) and not list(scratch.iterdir())
    assert not files_in("lab/roughness")
