"""A fault ends in one message, never in the status of a verdict, and leaves no earlier result looking current."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from cases import EXAMPLES
from torque_logs import CASE_TEXT, bursts, write_log

import bladefea
from bladefea.assess import run

CASE = EXAMPLES / "ducted-1a" / "case.toml"
QUICK = ("--refine", "0.3", "--only", "blade", "--no-report")
COMMAND = [sys.executable, "-m", "bladefea"]
CURRENT = '<p id="out-of-date" hidden>'
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / "results.json").write_text("{}")
    (tmp_path / "report.html").write_text(CURRENT)
    return tmp_path


def limited(name, size):
    import resource

    return lambda: resource.setrlimit(getattr(resource, name), (size, size))


def assert_whole_and_marked(folder):
    assert (folder / "results.json").read_text() == "{}"
    assert (folder / "report.html").read_text().strip() == '<p id="out-of-date">'
    assert {path.name for path in folder.iterdir()} - {".lock"} == {"results.json", "report.html", "OUT_OF_DATE.txt"}


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (KeyboardInterrupt(), 130, "Interrupted."),
        (EOFError("no data"), 3, "EOFError"),
        (BrokenPipeError(errno.EPIPE, "Broken pipe"), 3, "BrokenPipeError"),
        (ImportError("lib.so: failed to map segment from shared object"), 3, "Out of memory"),
        (OSError(errno.ENOSPC, "No space left on device"), 3, "No room for temporary files"),
    ],
)
def test_each_ending_has_one_line_and_its_status(cli, earlier, monkeypatch, error, status, words):
    def fail(*_, **__):
        raise error

    monkeypatch.delenv("BLADEFEA_TRACEBACK", raising=False)
    monkeypatch.setattr(run, "check", fail)
    ended, _, message = cli("check", CASE, "--out", earlier)
    assert (ended, message.count("\n")) == (status, 1)
    assert words in message
    assert_whole_and_marked(earlier)


@posix
def test_a_closed_pipe_leaves_the_verdicts_status(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    status = subprocess.call([*COMMAND, "check", CASE, *QUICK, "--out", tmp_path], stdout=writer, stderr=writer)
    os.close(writer)
    assert (status, bladefea.read_result(tmp_path).verdict) == (0, "pass")


@posix
def test_a_termination_after_meshing_is_an_interrupt(earlier):
    with subprocess.Popen([*COMMAND, "check", CASE, "--out", earlier], stderr=subprocess.PIPE, text=True) as child:
        next(line for line in child.stderr if line.startswith("Assembling"))
        child.send_signal(signal.SIGTERM)
        assert child.stderr.read().endswith("Interrupted.\n")
    assert child.returncode == 130
    assert_whole_and_marked(earlier)


@posix
def test_a_result_is_marked_where_no_file_can_grow(earlier):
    limit = limited("RLIMIT_FSIZE", len(CURRENT))
    ended = subprocess.run([*COMMAND, "check", CASE, *QUICK, "--out", earlier], preexec_fn=limit, capture_output=True)
    assert (ended.returncode, b"stress.vtu: cannot be written" in ended.stderr) == (3, True)
    assert_whole_and_marked(earlier)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_too_low_a_memory_limit_is_refused():
    limit = limited("RLIMIT_AS", 150_000_000)
    ended = subprocess.run([*COMMAND, "loads", CASE], preexec_fn=limit, capture_output=True, timeout=60)
    assert (ended.returncode, b"limited to 150 MB" in ended.stderr) == (3, True)


def test_the_next_run_removes_a_killed_runs_scratch_files_alone(cli, earlier):
    for name in (".stress.0123abcd.vtu", ".notes.20240101.txt"):
        (earlier / name).touch()
    assert cli("check", earlier / "none.toml", "--out", earlier)[0] == 2
    (earlier / ".notes.20240101.txt").unlink()
    assert_whole_and_marked(earlier)


def test_a_monitor_run_that_fails_marks_the_earlier_one(cli, tmp_path):
    (tmp_path / "case.toml").write_text(CASE_TEXT)
    (tmp_path / "monitor.json").write_text("{}")
    (tmp_path / "monitor.html").write_text(CURRENT)
    arguments = ("monitor", tmp_path / "case.toml", tmp_path / "log.csv", "--out", tmp_path)
    assert cli(*arguments)[0] == 2
    assert (tmp_path / "monitor_OUT_OF_DATE.txt").exists()
    assert CURRENT not in (tmp_path / "monitor.html").read_text()
    write_log(tmp_path / "log.csv", *bursts())
    assert cli(*arguments)[0] == 0
    assert not (tmp_path / "monitor_OUT_OF_DATE.txt").exists()


@pytest.mark.parametrize("failing", ["sections", "offsets"])
def test_a_blades_two_tables_are_replaced_together_or_not_at_all(tmp_path, monkeypatch, failing):
    def write_bytes(path, content, write=Path.write_bytes):
        if path.name.startswith(f".{failing}"):
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    for name in ("sections.csv", "offsets.csv"):
        (tmp_path / name).write_text("earlier")
    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    with pytest.raises(bladefea.AnalysisError, match=f"{failing}.csv: cannot be written"):
        bladefea.write_tables(bladefea.case_blade(bladefea.read_case(CASE)), tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier", "earlier"]
