import csv
import json
import multiprocessing
import shutil
import subprocess
import sys
import time
from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from cases import EXAMPLES, example_case, reference_case
from commands import invoke

import bladefea
from bladefea.errors import AnalysisError, InputError
from bladefea.report.charts.study import sweep_chart, write_chart
from bladefea.results.folder import held
from bladefea.study import sweeps, task
from bladefea.study.case_table import read_cases
from bladefea.study.keys import parse_vary
from bladefea.study.state import SWEEP_FILES
from bladefea.study.sweeps import sweep
from bladefea.study.workers import run_tasks

CLASSES = {"ice.class": ["PC4", "PC5", "PC6", "PC7"]}
HIT = {"name": "hit", "side": "back", "r_R": [0.6, 1.0], "force_kN": 600}


class FakePool:
    """Runs each task at once, in this process. `run` may return None for a worker's death."""

    def __init__(self, run=task.run_task, names=("only",)):
        self.run, self.names, self.ran, self.ended = run, names, [], []

    def workers(self):
        return list(self.names)

    def start(self, worker, started):
        self.ran.append((worker, started))
        self.ended.append((worker, self.run(started)))

    def finished(self):
        ended, self.ended = self.ended, []
        return ended


@pytest.fixture
def pool(monkeypatch):
    fake = FakePool()
    monkeypatch.setattr(sweeps, "local_pool", lambda count: nullcontext(fake))
    task.forget()
    yield fake
    task.forget()


@pytest.fixture
def project(tmp_path):
    folder = shutil.copytree(EXAMPLES / "open-pc5", tmp_path / "mine")
    with (folder / "case.toml").open("a", encoding="utf-8") as file:
        file.write("[mesh]\nrefine = 0.3\n")
    return folder / "case.toml"


def passes(_):
    return task.Outcome({"verdict": "pass", "reason": "", "utilisation": 0.5})


def table(folder):
    with (folder / "sweep.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def command(*arguments):
    return invoke("sweep", *arguments)


def test_cases_that_differ_in_loads_share_a_solve_and_equal_separate_checks(pool):
    changes = [
        ({"ice.class": "IA"}, {"ice": {"class": "IA"}}),
        ({"material.poisson": 0.2}, {"material": {"poisson": 0.2}}),
        ({"propeller.ducted": True, "propeller.rpm": 200}, {"propeller": {"ducted": True, "rpm": 200}}),
        ({"load_case.hit.r_R": [0.7, 1]}, {"load_case": [HIT | {"r_R": [0.7, 1]}]}),
        ({"load_case[1].force_kN": 900}, {"load_case": [HIT | {"force_kN": 900}]}),
        ({"material.tensile_MPa": 900}, {"material": {"tensile_MPa": 900}}),
    ]
    base = {"mesh": {"refine": 0.3}, "load_case": [HIT]}
    swept = sweep(reference_case(**base), cases=[by_key for by_key, _ in changes], only="blade")
    assert swept.solves == 3
    for row, (_, tables) in zip(swept.rows, changes, strict=True):
        alone = bladefea.check(reference_case(**base | tables), only="blade")
        expected = task.result_row(alone)
        assert {name: row[name] for name in expected} == expected
        assert row["utilisation"] == alone.governing.utilisation


def test_the_command_gives_a_row_for_each_case_even_a_failed_one(project, tmp_path):
    (project.parent / "broken.csv").write_text("r/R,x/c\n1,2\n")
    files = "blade.offsets=offsets.csv,broken.csv,absent.csv"
    arguments = [project, "--vary", "title==1+1", "--vary", files, "--vary", "ice.class=PC1,PC7", "--only", "blade"]
    ran = command(*arguments, "--out", tmp_path / "out", "--workers", 2)
    rows = table(tmp_path / "out")
    assert ran.exit_code == 2 and "Solves: 1" in ran.stdout
    assert [row["verdict"] for row in rows] == ["pass"] * 2 + ["bad input"] * 4
    assert rows[2]["reason"].startswith("broken.csv: no column") and "no such file" in rows[4]["reason"]
    assert {row["title"] for row in rows} == {"'=1+1"}
    assert (tmp_path / "out" / "sweep.png").read_bytes().startswith(b"\x89PNG")
    assert not multiprocessing.active_children()


def test_a_killed_worker_costs_only_a_retry(project):
    def kill(line):
        if line.startswith("1 of") and line.endswith("done"):
            (worker,) = multiprocessing.active_children()
            worker.kill()

    swept = sweep(bladefea.read_case(project), CLASSES, only="blade", workers=1, progress=kill)
    assert [row["verdict"] for row in swept.rows] == ["pass"] * 4 and swept.solves == 2


def test_a_case_that_always_kills_its_worker_is_a_row_and_is_tried_again_later(pool, tmp_path):
    pool.run = lambda started: None if started.data["ice"]["class"] == "PC5" else passes(started)
    rows = sweep(reference_case(), CLASSES, out=tmp_path).rows
    assert [row["verdict"] for row in rows] == ["pass", "not done", "pass", "pass"] and "died" in rows[1]["reason"]
    pool.run = passes
    again = sweep(reference_case(), CLASSES, out=tmp_path)
    assert again.reused == 3 and again.rows[1]["verdict"] == "pass"


def test_a_killed_sweep_resumes(project, pool, tmp_path):
    script = (
        "import sys, time, bladefea; from bladefea.study.sweeps import sweep;"
        f"sweep(bladefea.read_case(sys.argv[1]), {CLASSES}, only='blade', out=sys.argv[2], workers=1,"
        "progress=lambda line: line.startswith('2 of') and time.sleep(300))"
    )
    out, deadline = tmp_path / "out", time.monotonic() + 200
    with subprocess.Popen([sys.executable, "-c", script, project, out], stdout=subprocess.PIPE) as process:
        try:
            while len(list(out.glob("sweep-state/[0-9a-f]*.json"))) < 2:
                assert process.poll() is None and time.monotonic() < deadline
                time.sleep(0.05)
        finally:
            process.kill()
        process.communicate(timeout=60)  # the pipe closes only when the worker has ended too
    assert {row["verdict"] for row in table(out)} == {"not run"}
    swept = sweep(bladefea.read_case(project), CLASSES, only="blade", out=out)
    assert [started.data["ice"]["class"] for _, started in pool.ran] == ["PC6", "PC7"]
    used = [row["utilisation"] for row in swept.rows]
    assert swept.reused == 2 and used == sorted(set(used), reverse=True)


def test_an_interrupted_sweep_writes_what_it_has(project, pool, tmp_path):
    def run(started):
        if len(pool.ran) == 3:
            raise KeyboardInterrupt
        return passes(started)

    pool.run = run
    ran = command(project, "--vary", "ice.class=PC4,PC5,PC6", "--out", tmp_path)
    assert ran.exit_code == 130 and "resumes" in ran.stdout
    assert [row["verdict"] for row in table(tmp_path)] == ["pass", "pass", "not run"]


def test_no_row_is_reused_once_anything_behind_it_has_changed(project, pool, tmp_path, monkeypatch):
    pool.run = passes

    def reused(vary=CLASSES, **options):
        return sweep(bladefea.read_case(project), vary, out=tmp_path / "out", **options).reused

    def edit(path, old, new):
        path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")

    assert [reused(), reused(), reused({"ice.class": ["pc-7", "PC1", "PC4"]})] == [0, 4, 2]
    stored = [tmp_path / "out" / "sweep-state" / f"{started.digest}.json" for _, started in pool.ran[:3]]
    stored[0].write_text("")
    edit(stored[1], "0.5", "0.4")
    assert reused() == 2
    edit(stored[2], '"format": 1', '"format": 2')
    with pytest.raises(InputError, match="format 2 is newer"):
        reused()
    assert reused(only="blade") == 0
    edit(project.parent / "offsets.csv", "18.809", "18.808")
    assert reused() == 0
    edit(project, "rpm = 150", "rpm = 151")
    assert reused() == 0
    monkeypatch.setattr(task, "_versions", lambda: {"bladefea": "99"})
    assert reused() == 0


def test_the_users_files_and_a_running_sweep_are_left_alone(pool, tmp_path):
    (tmp_path / "sweep.csv").write_text("ice.class\nPC5\n")
    with pytest.raises(InputError, match="would be overwritten"):
        sweep(reference_case(), CLASSES, out=tmp_path)
    with pytest.raises(InputError, match="is an input of this run"):
        sweep(reference_case(), cases=tmp_path / "sweep.csv", out=tmp_path)
    with held(tmp_path / "out", SWEEP_FILES), pytest.raises(AnalysisError, match="another run"):
        sweep(reference_case(), CLASSES, out=tmp_path / "out")
    assert (tmp_path / "sweep.csv").read_text() == "ice.class\nPC5\n"


def test_a_path_and_numpy_values(project, pool):
    pool.run = passes
    vary = {"propeller.rpm": np.linspace(100, 120, 2), "edges.radii": [[np.float32(0.75)]], "title": np.array(["<b>"])}
    swept = sweep(str(project), vary, cases=[{"propeller.blades": np.int64(5)}], workers=np.int64(1))
    cells = [[row[key] for key in (*swept.keys, "verdict")] for row in swept.rows]
    assert json.dumps(cells) == json.dumps([[5, rpm, "[0.75]", "<b>", "pass"] for rpm in (100.0, 120.0)])
    assert "&lt;b&gt;" in swept._repr_html_() and "2 pass" in swept._repr_html_()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"vary": ["ice.class"]}, "vary must be a dictionary"),
        ({"vary": {"propeller.rpm": np.array(100)}}, r"as a list, such as \[100\]"),
        ({"cases": CLASSES}, "Each of the cases must be a dictionary"),
        ({"vary": CLASSES, "workers": 1.5}, "whole number"),
    ],
)
def test_wrong_arguments(arguments, message, project):
    with pytest.raises(InputError, match=message):
        sweep(project, **arguments)


def test_the_terminal_gives_the_governing_title_also_after_resuming(project, pool, tmp_path):
    pool.run = lambda _: task.Outcome(passes(_).row | {"governing": "blade.static"}, True, "Blade static strength")
    for reused in (0, 1):
        printed = command(project, "--vary", "ice.class=PC5", "--out", tmp_path / "out").stdout
        assert "Blade static strength (blade.static)" in printed and f"earlier run: {reused}" in printed


def test_a_worker_of_another_version_refuses():
    with pytest.raises(AnalysisError, match="Install the same"):
        task.run_task(replace(task.make_task(reference_case(), None, {}), version="0.0"))


@pytest.mark.parametrize(("count", "workers"), [(8, 1), (40, 2)])
def test_only_many_cases_of_one_solve_are_worth_a_second_worker(count, workers):
    one, fake = task.make_task(reference_case(), None, {}), FakePool(passes, ("a", "b"))
    ended = list(run_tasks(fake, [replace(one, digest=str(i)) for i in range(count)]))
    assert sorted(int(done.digest) for done, _ in ended) == list(range(count))
    assert len({worker for worker, _ in fake.ran}) == workers


def test_values_take_the_type_of_their_key():
    options = [
        "ICE.class=IA Super, PC5",
        "propeller.blades=4,5",
        "propeller.ducted=TRUE,no",
        "edges.radii=[0.6, 0.9],[0.8]",
        'title=12,"a, b"',
        "appendages.allowable.shaft_kN=1e3",
        "shaftline.section.aft bearing.diameter_mm=500",
    ]
    assert json.dumps(parse_vary(example_case("propulsion-line"), options)) == json.dumps(
        {
            "ice.class": ["IA Super", "PC5"],
            "propeller.blades": [4, 5],
            "propeller.ducted": [True, False],
            "edges.radii": [[0.6, 0.9], [0.8]],
            "title": ["12", "a, b"],
            "appendages.allowable.shaft_kN": [1000.0],
            "shaftline.section.aft bearing.diameter_mm": [500.0],
        }
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--vary", "ice.clas=PC5"], "Did you mean 'ice.class'"),
        (["--vary", "rpm=100"], "Did you mean 'propeller.rpm'"),
        (["--vary", "load_case[1].rpm=100"], r"Add a \[\[load_case\]\]"),
        (["--vary", "ice.class"], "no values"),
        (["--vary", "ice.class=PC5,"], "is empty"),
        (["--vary", "propeller.rpm=fast"], "not a number"),
        (["--vary", "ice.class=PC5", "--vary", "ice.class=PC6"], "twice"),
        (["--vary", "ice.class=PC5", "--only", "blades"], "Did you mean 'blade'"),
        (["--vary", "ice.class=PC5", "--workers", "0"], "Give 1 to"),
        ([], "nothing to vary"),
    ],
)
def test_bad_input_is_refused_at_once(arguments, message, project, tmp_path):
    with pytest.raises(InputError, match=message):
        command(project, *arguments, "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_table_of_cases_is_read_as_people_save_it(tmp_path):
    expected = [
        {"title": "a", "ice.class": "IA Super", "propeller.diameter_m": 3.8, "propeller.ducted": True},
        {"title": "b", "ice.class": "PC5", "propeller.diameter_m": None, "propeller.ducted": False},
    ]
    text = "Variants\n\ntitle;ice.class;propeller.diameter_m;propeller.ducted\na;IA Super;3,8;TRUE\nb;PC5;;FALSE\n"
    (tmp_path / "cases.csv").write_text(text, encoding="utf-16")
    book = openpyxl.Workbook()
    for row in (expected[0], *(row.values() for row in expected)):
        book.active.append(list(row))
    book.save(tmp_path / "cases.xlsx")
    for name in ("cases.csv", "cases.xlsx"):
        assert read_cases(reference_case(), tmp_path / name).changes == expected
    for content, message in (
        ("ice.class,propeller.rmp\nPC5,100\n", "column 2: .*Did you mean 'propeller.rpm'"),
        ("ice.class,propeller.rpm\nPC5,100\nPC6,x\n", "row 3, column 'propeller.rpm'"),
        ("class\nPC5\n", "no heading is a key"),
    ):
        (tmp_path / "bad.csv").write_text(content)
        with pytest.raises(InputError, match=message):
            read_cases(reference_case(), tmp_path / "bad.csv")


def test_the_chart_shows_no_utilisation_for_a_case_without_a_verdict(tmp_path):
    rows = [
        {"case": 1, "title": r"$\frac$", "propeller.rpm": 100, "verdict": "pass", "utilisation": 0.5},
        {"case": 2, "title": "b", "propeller.rpm": 120, "verdict": "not assessed", "utilisation": 0.2},
    ]
    for keys in (["propeller.rpm"], ["title", "propeller.rpm"]):
        figure = sweep_chart(r"$\x$", keys, rows)
        write_chart(figure, tmp_path / "chart.png")
        assert list(figure.axes[0].lines[0].get_ydata()) == pytest.approx([0.5, float("nan")], nan_ok=True)
        assert "No verdict" in figure.axes[0].get_legend_handles_labels()[1]
