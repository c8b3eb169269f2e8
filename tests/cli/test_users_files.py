"""No command harms a file of the user's, and files that belong together change together."""

import json
import os
import shutil
import zipfile
from pathlib import Path

import pytest
from cases import EXAMPLES
from torque_logs import CASE_TEXT, bursts, write_log

import bladefea
from bladefea import files, fonts
from bladefea.ledger import LEDGER
from bladefea.overwriting import is_own
from bladefea.results.store import MONITOR_FILES, RESULT_FILES
from bladefea.study import sizing, sweeps
from bladefea.study.sized_files import SIZING_FILES
from bladefea.study.state import SWEEP_FILES
from bladefea.study.task import Outcome

RELEASED = Path(__file__).parents[1] / "released"
MINE = "<p>My own notes</p>"
CHECK = ("check", "line/case.toml", "--only", "appendages", "--out", "out")
SWEEP = ("sweep", "case.toml", "--vary", "ice.class=IA,IB", "--out", "out")
SECTIONS = ("sections", "sections.csv", "--diameter-m", 2.8, "--hub-diameter-m", 0.7, "--blades", 4, "--out", "out")
SHAPES = ("--thickness-form", "elliptic", "--mean-line", "parabolic")


@pytest.fixture(autouse=True)
def out(tmp_path, monkeypatch):
    """Each test runs in a folder with two cases. A sweep's cases are not solved, since only its files matter."""
    shutil.copytree(EXAMPLES / "ducted-1a", tmp_path, dirs_exist_ok=True)
    shutil.copytree(EXAMPLES / "propulsion-line", tmp_path / "line")
    monkeypatch.chdir(tmp_path)
    outcome = Outcome({"verdict": "pass", "reason": "", "utilisation": 0.5})
    monkeypatch.setattr(sweeps, "run_tasks", lambda _, tasks: ((task, outcome) for task in tasks))
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file() and path.name != LEDGER}


def open_in_excel(monkeypatch, name):
    """As on Windows, where such a file can be neither replaced nor deleted."""

    def refusing(function, position):
        def guarded(*paths, **options):
            if Path(paths[position]).name == name and Path(paths[position]).exists():
                raise PermissionError(13, "Access is denied")
            return function(*paths, **options)

        return guarded

    monkeypatch.setattr(os, "replace", refusing(os.replace, 1))
    monkeypatch.setattr(os, "unlink", refusing(os.unlink, 0))


@pytest.mark.parametrize(
    ("command", "names"),
    [
        (("new", "out"), ["case.toml", "offsets.csv"]),
        (CHECK, ["results.json", "stress.vtu", "report.html", "stress_range.png"]),
        (("post", "case.toml", "run.frd", "--out", "out"), ["results.json", "load_deflection.csv"]),
        (("mesh", "case.toml", "-o", "out/blade.inp"), ["blade.inp"]),
        ((*SECTIONS, *SHAPES), ["sections.csv", "offsets.csv"]),
        (("size", "case.toml", "--out", "out"), ["case.toml", "sizing.json", "sizing.png", "report.html"]),
        (SWEEP, ["sweep.csv", "sweep.png"]),
        (("monitor", "case.toml", "log.csv", "--out", "out"), ["monitor.json", "monitor.html"]),
    ],
    ids=lambda value: value[0],
)
def test_every_command_refuses_to_replace_a_users_file(cli, out, command, names):
    for name in names:
        (out / name).write_text(MINE)
        status, _, error = cli(*command)
        assert (status, name in error, "--force" in error) == (2, True, True)
        assert [(path.name, path.read_text()) for path in out.iterdir()] == [(name, MINE)]
        (out / name).unlink()


def test_a_users_report_outlives_a_check_without_one(cli, out):
    assert cli(*CHECK, "--no-report")[0] == 0
    for name in ("report.html", "stress_range.png", "stress.vtu"):
        (out / name).write_text(MINE)
    status, printed, _ = cli(*CHECK, "--no-report", "--force")
    assert (status, "report.html is not as bladefea wrote it, so it was kept" in printed) == (0, True)
    bladefea.save_result(bladefea.read_result(out), out)
    assert {(out / name).read_text() for name in ("report.html", "stress_range.png", "stress.vtu")} == {MINE}


def test_an_own_report_is_removed_even_after_it_was_marked(cli, out):
    (out / "report.html").write_text(MINE)
    assert cli(*CHECK, "--force")[0] == 0
    assert cli("check", "none.toml", "--out", out)[0] == 2
    assert cli(*CHECK, "--no-report")[0] == 0
    assert set(contents(out)) - {".lock"} == {"results.json"}


def test_mesh_replaces_its_own_file_until_that_is_changed_or_read(cli):
    command = ("mesh", "case.toml", "-o", "blade.stl")
    assert [cli(*command)[0], cli(*command)[0]] == [0, 0]
    written = Path("blade.stl").read_bytes()
    Path("cad.toml").write_text(Path("case.toml").read_text().replace("sections.csv", "blade.stl"))
    os.link("blade.stl", "alias.stl")
    for name in ("blade.stl", "out/../blade.stl", "alias.stl"):
        status, _, error = cli("mesh", "cad.toml", "-o", name, "--force")
        assert (status, "is an input of this run" in error, Path("blade.stl").read_bytes()) == (2, True, written)
    Path("blade.stl").write_bytes(written + b" ")
    assert "has been changed since" in cli(*command)[2]
    assert (cli(*command, "--force")[0], Path("blade.stl").read_bytes()) == (0, written)


def test_force_never_replaces_an_input(cli, out):
    Path("log.toml").write_text(CASE_TEXT)
    write_log(out / "monitor.json", *bursts())
    shutil.copy("sections.csv", out / "sweep.csv")
    shutil.copy("sections.csv", out / "stress.vtu")
    Path("odd.toml").write_text(Path("case.toml").read_text().replace("sections.csv", "out/stress.vtu"))
    before = contents(out)
    for command in (
        ("monitor", "log.toml", out / "monitor.json", "--out", out),
        ("sweep", "case.toml", "--vary", "blade.sections=out/sweep.csv", "--out", out),
        ("check", "odd.toml", "--out", out),
        ("size", "case.toml", "--out", "."),
    ):
        status, _, error = cli(*command, "--force")
        assert (status, "is an input of this run" in error) == (2, True)
    assert before.items() <= contents(out).items()


@pytest.mark.parametrize("archive", sorted(RELEASED.glob("*/written.zip")), ids=lambda path: path.parent.name)
def test_the_files_of_an_earlier_release_are_known_without_a_ledger(tmp_path, archive):
    zipfile.ZipFile(archive).extractall(tmp_path / "old")
    for kind in (RESULT_FILES, MONITOR_FILES, SIZING_FILES, SWEEP_FILES):
        folders = [path.parent for path in (tmp_path / "old").rglob(kind.main)]
        assert folders
        for folder in folders:
            there = [path for path in kind.paths(folder) if path.exists()]
            assert kind.own(folder, [path.name for path in there]) == there
    (tmp_path / "results.json").write_text(json.dumps({"format": 1, "title": "another program's"}))
    assert not is_own(tmp_path / "results.json")


@pytest.mark.parametrize("locked", ["sections.csv", "offsets.csv"])
def test_a_table_that_is_open_keeps_the_other_as_it_was(cli, out, monkeypatch, locked):
    assert cli(*SECTIONS, *SHAPES)[0] == 0
    before = contents(out)
    Path("sections.csv").write_text(Path("sections.csv").read_text().replace("1.040,0.0,0.0000,0.05", "1.1,0,0,0.06"))
    open_in_excel(monkeypatch, locked)
    status, _, error = cli(*SECTIONS, "--thickness-form", "naca66-mod", "--mean-line", "a0.8", "--force")
    assert (status, f"{locked}: cannot be written" in error, contents(out)) == (3, True, before)


def test_a_kill_at_no_moment_leaves_an_old_table_beside_a_new_one(out, monkeypatch):
    names = ("sections.csv", "offsets.csv")
    files.write_files(dict.fromkeys(names, b"old"), out)
    moments = []

    def watched(source, target, replace=os.replace):
        replace(source, target)
        moments.append({content for name, content in contents(out).items() if name in names})

    monkeypatch.setattr(os, "replace", watched)
    files.write_files(dict.fromkeys(names, b"new"), out)
    assert moments == [{b"new"}, {b"new"}]


def test_an_interrupt_straight_after_a_removal_loses_no_file(out, monkeypatch):
    before = {"sections.csv": b"1", "offsets.csv": b"2"}
    files.write_files(before, out)

    def interrupted(path, unlink=os.unlink):
        unlink(path)
        if Path(path).name == "offsets.csv":
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(os, "unlink", interrupted)
        files.write_files(dict.fromkeys(before, b"new"), out)
    assert contents(out) == before


def test_new_tables_do_not_stand_beside_an_earlier_blades_picture(cli, out):
    files.write_files({"cad.png": b"earlier"}, out, recorded=True)
    assert cli(*SECTIONS, *SHAPES)[0] == 0
    assert set(contents(out)) == {"sections.csv", "offsets.csv"}


@pytest.mark.parametrize("locked", ["kept", "changed", "deleted"])
def test_new_changed_and_deleted_files_are_all_put_back(out, monkeypatch, locked):
    before = {"changed": b"1", "deleted": b"22", "kept": b"333"}
    files.write_files(before, out)
    open_in_excel(monkeypatch, locked)
    with pytest.raises(bladefea.AnalysisError, match=f"{locked}: cannot be written"):
        files.write_files({"new": b"a", "changed": b"b", "kept": b"c"}, out, deleted=[out / "deleted"])
    assert contents(out) == before


def test_a_result_stays_whole_and_marked_if_its_report_is_open(cli, out, monkeypatch):
    assert cli(*CHECK, "--no-report")[0] == 0
    files.write_text(out / "report.html", "An earlier report, which is larger than the results. " * 10_000)
    before = contents(out)
    open_in_excel(monkeypatch, "report.html")
    assert cli(*CHECK, "--no-report")[0] == 3
    assert before.items() < contents(out).items()
    assert bladefea.read_result(out).out_of_date


def test_a_sweep_that_cannot_start_marks_the_earlier_one(cli, out):
    mark = out / "sweep_OUT_OF_DATE.txt"
    for broken in (("sweep", "none.toml", "--out", out), (*SWEEP, "--vary", "ice.clas=IA")):
        assert (cli(*SWEEP)[0], mark.exists()) == (0, False)
        assert (cli(*broken)[0], mark.exists()) == (2, True)
    with (out / "sweep.csv").open("a") as table:
        table.write("my conclusion\n")
    assert "has been changed since" in cli(*SWEEP)[2]


def test_a_sizing_that_fails_marks_the_earlier_one(cli, out, monkeypatch):
    def fail(*_, **__):
        raise bladefea.AnalysisError("No thickness was found.")

    monkeypatch.setattr(sizing, "size", fail)
    files.write_files({"sizing.json": b"earlier", "results.json": b"earlier"}, out, recorded=True)
    for case, status in (("case.toml", 3), ("none.toml", 2)):
        assert cli("size", case, "--out", out)[0] == status
        for name in ("sizing_OUT_OF_DATE.txt", "OUT_OF_DATE.txt"):
            (out / name).unlink()


def test_a_sweep_reports_its_remarks_its_doubts_and_the_letters_that_no_font_has(cli, out, monkeypatch):
    own = fonts._installed_fonts()["DejaVu Sans"]
    monkeypatch.setattr(fonts, "_installed_fonts", lambda: {"DejaVu Sans": own})
    table = "title,propeller.rpm,remarks\n#1 螺旋桨,200,as built\nВинт,220,\nTotal,420,\n"  # noqa: RUF001
    Path("cases.csv").write_text(table, encoding="utf-8")
    printed = cli(*SWEEP, "--cases", "cases.csv")[1]
    assert "warning: cases.csv, row 4: left out" in printed
    assert "warning: sweep.png: no font here has the letters 螺旋桨," in printed
    lines = (out / "sweep.csv").read_text(encoding="utf-8-sig").splitlines()
    assert [line.split(",")[4] for line in lines] == ["remarks", "as built", "as built", "", ""]


def test_another_font_draws_what_the_own_one_lacks():
    from matplotlib.figure import Figure

    # Of the fonts that come with matplotlib, STIX has this letter and DejaVu Sans does not.
    title = Figure().suptitle("Rev \N{CIRCLED LATIN CAPITAL LETTER A}")
    fonts.add_fallback_fonts(title.figure)
    assert (len(title.get_fontfamily()), fonts.font_warnings(Path("a.png"), title.get_text())) == (2, [])
