"""One case of a sweep: all that a worker needs, and the row that it sends back."""

import json
import tempfile
import threading
from dataclasses import dataclass, replace
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from bladefea.assess.basis import case_blade, design_basis
from bladefea.assess.job import Job, make_job
from bladefea.assess.run import check_job
from bladefea.case.read import make_case
from bladefea.case.schema import Case
from bladefea.errors import AnalysisError, BladefeaError, InputError
from bladefea.files import sha256, write_files
from bladefea.results.result import Result
from bladefea.study.bundle import file_content, renamed_files, without_folders

Row = dict[str, Any]
BAD_INPUT, NOT_DONE, NOT_RUN = "bad input", "not done", "not run"
_LOADS = ("F_b_kN", "F_f_kN", "N_ice", "Q_max_kNm", "Q_smax_kNm", "F_ex_kN")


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


def failed(verdict: str, reason: str) -> Row:
    return {"verdict": verdict, "reason": " ".join(reason.removeprefix("case: ").split())}


@cache
def _versions() -> dict[str, str]:
    return {name: metadata.version(name) for name in ("bladefea", "numpy", "scipy", "gmsh")}


def _digest(*values: Any) -> str:
    return sha256(json.dumps(values, sort_keys=True).encode())


def make_task(case: Case, only: tuple[str, ...] | None, known: dict[Path, tuple[str, bytes]]) -> Task:
    """`known` keeps each file as it was first read, so that the whole sweep sees one content."""
    files = {}

    def by_content(path: Path) -> str:
        if path not in known:
            content = file_content(path)
            known[path] = f"{sha256(content)[:24]}/{path.name}", content
        name, files[name] = known[path]
        return name

    data = renamed_files(case.given(), by_content)
    shape = case.propeller.model_dump(include={"diameter_m", "hub_diameter_m", "blades", "hand"})
    blade = _digest(data["blade"], shape, case.blade.series and case.propeller.ear)
    elastic = case.material.model_dump(include={"name", "youngs_modulus_GPa", "poisson", "density_kg_m3"})
    patches = [(patch.side, patch.r_R, patch.x_c) for table in case.load_case for patch in table.patches]
    model = _digest(blade, case.mesh.model_dump(), elastic, patches)
    return Task(data, files, only, _versions()["bladefea"], _digest(data, only, _versions()), blade, model)


# A worker's last job, under its task's `blade`. The lock is for Dask's threads: gmsh and CHOLMOD have global state.
_last: dict[str, Job] = {}
_lock = threading.Lock()


def run_task(task: Task) -> Outcome:
    """Whatever goes wrong with the case becomes its row."""
    if task.version != (own := _versions()["bladefea"]):
        raise AnalysisError(f"A worker has bladefea {own}, and this is {task.version}. Install the same on all.")
    with _lock, tempfile.TemporaryDirectory() as name:
        folder = Path(name).absolute()
        homes = [(folder / file).parent for file in task.files]
        try:
            write_files(task.files, folder)
            job = _job(task, make_case(task.data, folder), homes)
            was_meshed = job.meshed
            row, solved = result_row(check_job(job, only=task.only)), job.meshed and not was_meshed
        except BladefeaError as error:
            row, solved = failed(BAD_INPUT if isinstance(error, InputError) else NOT_DONE, str(error)), False
        except Exception as error:
            row, solved = failed(NOT_DONE, f"bladefea failed unexpectedly ({type(error).__name__}: {error})."), False
    return Outcome({key: without_folders(v, *homes) if isinstance(v, str) else v for key, v in row.items()}, solved)


def forget() -> None:
    """Frees the memory of the last solve."""
    _last.clear()


def _job(task: Task, case: Case, homes: list[Path]) -> Job:
    if (earlier := _last.get(task.blade)) is None:
        forget()
        blade = case_blade(case)
        blade = replace(blade, warnings=tuple(without_folders(text, *homes) for text in blade.warnings))
        job = make_job(design_basis(case, blade))
    else:
        job = make_job(design_basis(case, earlier.basis.blade))
        job.share_solve(earlier)
    _last[task.blade] = job
    return job


def result_row(result: Result) -> Row:
    """The main figures of a check. Those with a point in their name are named as in results.json."""
    data, governing = result.data, result.governing
    unmade = [check for check in result.checks if check.utilisation is None]
    row: Row = {
        "verdict": result.verdict,
        "reason": " ".join(f"{check.id}: {check.note}." for check in unmade if check.required),
        "governing": governing and governing.id,
        "utilisation": governing and governing.utilisation,
        "at": str(governing.at) if governing and governing.at else None,
        "blade.mass_kg": data["blade"]["mass_kg"],
    }
    row |= {f"loads.{key}": data["loads"][key] for key in _LOADS if key in data["loads"]}
    for name, entry in data.get("load_cases", {}).items():
        row |= {f"load_cases.{name}.{key}": entry[key] for key in ("max_von_mises_MPa", "max_deflection_mm")}
    for check in result.checks:
        if check.utilisation is not None:
            row[f"{'utilisation' if check.required else 'advice'}.{check.id}"] = check.utilisation
    row["not_assessed"] = ", ".join(check.id.removesuffix(".all") for check in unmade)
    return row | {"warnings": " ".join(data["warnings"])}
