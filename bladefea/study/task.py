"""One case of a sweep: all that a worker needs, and the row that it sends back."""

import json
import tempfile
import threading
from dataclasses import dataclass, replace
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefea.assess.basis import case_blade, design_basis
from bladefea.assess.job import Job, make_job
from bladefea.assess.run import check_job
from bladefea.case.read import make_case
from bladefea.case.schema import Case
from bladefea.errors import AnalysisError, BladefeaError, InputError
from bladefea.files import sha256, write_files
from bladefea.geometry.blade import Blade
from bladefea.geometry.cad.scenes import side_files
from bladefea.results.result import Result
from bladefea.results.study import Row
from bladefea.study.bundle import file_content, renamed_files, without_folders

if TYPE_CHECKING:
    from bladefea.assess.blade.solves import Body

# These are the verdicts of a case that has no result.
BAD_INPUT = "bad input"
NOT_DONE = "not done"
NOT_RUN = "not run"
# This many digits of a file's hash tell any two files apart, and keep the path short enough for Windows.
_HASH_DIGITS = 24


@dataclass(frozen=True)
class Task:
    """`data` names its `files` by their content, so `digest` changes with any input.

    Tasks with one `blade` have the same geometry. Those with one `model` also have the same mesh and stiffness.
    """

    data: dict[str, Any]
    files: dict[str, bytes]
    only: tuple[str, ...] | None
    version: str
    digest: str
    blade: str
    model: str


@dataclass(frozen=True)
class Outcome:
    """`solved` says whether the blade was meshed and factorised for this case."""

    row: Row
    solved: bool = False
    governing_title: str = ""


def failed(verdict: str, reason: str) -> Row:
    return {"verdict": verdict, "reason": " ".join(reason.removeprefix("case: ").split())}


@cache
def _versions() -> dict[str, str]:
    return {name: metadata.version(name) for name in ("bladefea", "numpy", "scipy", "gmsh")}


def _digest(*values: object) -> str:
    return sha256(json.dumps(values, sort_keys=True).encode())


def _named_by_content(path: Path) -> dict[str, bytes]:
    """The file, and after it those that it refers to, in a folder that is named by the content of them all."""
    contents = {path.name: file_content(path)}
    for file in side_files(path):
        contents[file.resolve().relative_to(path.parent.resolve()).as_posix()] = file_content(file)
    folder = sha256(b"".join(contents.values()))[:_HASH_DIGITS]
    return {f"{folder}/{name}": content for name, content in contents.items()}


def make_task(case: Case, only: tuple[str, ...] | None, known: dict[Path, dict[str, bytes]]) -> Task:
    """`known` keeps each file as it was first read, so that the whole sweep sees one content."""
    files = {}

    def by_content(path: Path) -> str:
        if path not in known:
            known[path] = _named_by_content(path)
        files.update(known[path])
        return next(iter(known[path]))

    data = renamed_files(case.given(), by_content)
    shape = case.propeller.model_dump(include={"diameter_m", "hub_diameter_m", "blades", "hand"})
    blade = _digest(data.get("blade"), shape, case.blade.series and case.propeller.ear)
    elastic = case.material.model_dump(include={"name", "youngs_modulus_GPa", "poisson", "density_kg_m3"})
    patches = [(patch.side, patch.r_R, patch.x_c) for table in case.load_case for patch in table.patches]
    model = _digest(blade, case.mesh.model_dump(), elastic, patches)
    return Task(data, files, only, _versions()["bladefea"], _digest(data, only, _versions()), blade, model)


# A worker keeps its last blade here, under its task's `blade`, and the latest of that blade's meshes.
_last: dict[str, Blade] = {}
_bodies: "dict[tuple[object, ...], Body]" = {}
# This many hold the rounds of one refinement, and their factorisations still fit in memory.
_BODIES_KEPT = 4
# Dask may run tasks in several threads, but gmsh and CHOLMOD have global state.
_lock = threading.Lock()


def run_task(task: Task) -> Outcome:
    """Whatever goes wrong with the case becomes its row."""
    if task.version != (own := _versions()["bladefea"]):
        raise AnalysisError(f"A worker has bladefea {own}, and this is {task.version}. Install the same on all.")
    with _lock, tempfile.TemporaryDirectory() as name:
        folder = Path(name).absolute()
        folders = [(folder / file).parent for file in task.files]
        try:
            write_files(task.files, folder)
            job = _job(task, make_case(task.data, folder), folders)
            known = set(_bodies)
            result = check_job(job, only=task.only)
            title = result.governing.title if result.governing else ""
            outcome = Outcome(result_row(result), bool(_bodies.keys() - known), title)
        except BladefeaError as error:
            outcome = Outcome(failed(BAD_INPUT if isinstance(error, InputError) else NOT_DONE, str(error)))
        except Exception as error:
            outcome = Outcome(failed(NOT_DONE, f"bladefea failed unexpectedly ({type(error).__name__}: {error})."))
    row = {key: without_folders(cell, *folders) if isinstance(cell, str) else cell for key, cell in outcome.row.items()}
    return replace(outcome, row=row)


def forget() -> None:
    """Frees the memory of the last solve."""
    _last.clear()
    _bodies.clear()


def _job(task: Task, case: Case, folders: list[Path]) -> Job:
    if case.shaft_alone:
        return make_job(design_basis(case))
    if task.blade not in _last:
        forget()
        blade = case_blade(case)
        _last[task.blade] = replace(blade, warnings=tuple(without_folders(text, *folders) for text in blade.warnings))
    for key in list(_bodies)[:-_BODIES_KEPT]:
        del _bodies[key]
    return replace(make_job(design_basis(case, _last[task.blade])), shared=_bodies)


def result_row(result: Result) -> Row:
    """The main figures of a check. Those with a point in their name are named as in results.json."""
    governing = result.governing
    not_assessed = [check for check in result.checks if check.utilisation is None]
    row: Row = {
        "verdict": result.verdict,
        "reason": " ".join(f"{check.id}: {check.note}." for check in not_assessed if check.required),
        "governing": governing.id if governing else None,
        "utilisation": governing.utilisation if governing else None,
        "at": str(governing.at) if governing and governing.at else None,
        "blade.mass_kg": result.blade.mass_kg if result.has_blade else None,
    }
    if loads := result.loads:
        row |= {
            "loads.F_b_kN": loads.F_b_kN,
            "loads.F_f_kN": loads.F_f_kN,
            "loads.N_ice": loads.N_ice,
            "loads.Q_max_kNm": loads.Q_max_kNm,
            "loads.Q_smax_kNm": loads.Q_smax_kNm,
            "loads.F_ex_kN": loads.F_ex_kN,
        }
    for name, load_case in result.load_cases.items():
        row[f"load_cases.{name}.max_von_mises_MPa"] = load_case.max_von_mises_MPa
        row[f"load_cases.{name}.max_deflection_mm"] = load_case.max_deflection_mm
    for check in result.checks:
        if check.utilisation is not None:
            row[f"{'utilisation' if check.required else 'advice'}.{check.id}"] = check.utilisation
    # A whole group that was left out goes by the group's name.
    names = (check.group if check.id == f"{check.group}.all" else check.id for check in not_assessed)
    row["not_assessed"] = ", ".join(names)
    row["needs_approval"] = "; ".join(map(str, result.needs_approval))
    row["warnings"] = " ".join(result.warnings)
    return row
