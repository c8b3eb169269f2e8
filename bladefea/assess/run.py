"""The main job: every group of checks that the case describes."""

import importlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bladefea.assess.basis import DesignBasis, design_basis
from bladefea.assess.job import Job, make_job, mesh_findings
from bladefea.assess.verdict import make_result
from bladefea.case.read import as_case
from bladefea.case.schema import Case
from bladefea.errors import OUT_OF_MEMORY, AnalysisError, suggestion
from bladefea.results.document import document
from bladefea.results.findings import Findings
from bladefea.results.result import Result
from bladefea.stages import Stages
from bladefea.untitled import not_assessed


@dataclass(frozen=True)
class Group:
    """`module` has `assess(job)`, and loads only when the group runs. One of `tables` describes the group."""

    name: str
    module: str
    tables: tuple[str, ...]

    def described(self, case: Case) -> bool:
        return any(getattr(case, table) for table in self.tables)

    def assess(self, job: Job) -> Findings:
        findings: Findings = importlib.import_module(f"bladefea.assess.{self.module}.group").assess(job)
        return findings


GROUPS = (
    Group("blade", "blade", ("ice", "load_case", "modes")),
    Group("edges", "edges", ("ice",)),
    Group("open-water", "open_water", ("open_water",)),
    Group("hub", "hub", ("hub",)),
    Group("shaft", "shaft", ("shaftline",)),
    Group("appendages", "appendages", ("appendages",)),
)


def check(
    case: Case | Path | str,
    *,
    only: Iterable[str] | str | None = None,
    refine: float | None = None,
    converge: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Assesses the case, or `only` the named groups of it.

    `refine` takes the place of the case's own. `converge` solves the blade on three meshes and takes the
    results from the finest. `progress` is called with the name of each stage as it starts.
    """
    stages = Stages(progress)
    with stages.run("read"):
        basis = design_basis(as_case(case))
    return check_job(make_job(basis, refine, stages), only=only, converge=converge)


def check_job(job: Job, *, only: Iterable[str] | str | None = None, converge: bool = False) -> Result:
    basis = job.basis
    chosen = _chosen(basis, only)
    if converge and GROUPS[0] not in chosen:
        raise basis.error("convergence is shown for the blade group, which is not being assessed.")
    findings = basis.findings
    try:
        for group in GROUPS:
            if group not in chosen:
                findings += _left_out(group, basis.case)
            elif converge and group is GROUPS[0]:
                job, converged = _converged(job, group)
                findings += converged
            else:
                findings += group.assess(job)
    except MemoryError:
        raise AnalysisError(OUT_OF_MEMORY) from None
    if job.meshed:
        findings += mesh_findings(job)
    solver = None
    if job.meshed or "edges" in findings.results:
        solver, warnings = _solver()
        findings += Findings(warnings=warnings)
    return make_result(basis.case, findings, job.mesh if job.meshed else None, job.stages.seconds, solver=solver)


def rule_loads(case: Case) -> dict[str, Any]:
    """`blade` and `loads` as in results.json, with their clauses and assumptions, without meshing."""
    return document(case, {}, design_basis(case).findings, {})


def _chosen(basis: DesignBasis, only: Iterable[str] | str | None) -> list[Group]:
    by_name = {group.name: group for group in GROUPS}
    if only is None:
        chosen = [group for group in GROUPS if group.described(basis.case)]
        if not chosen:
            raise basis.error("there is nothing to assess. Add [ice], [open_water], [[load_case]] or [modes].")
        return chosen
    typed = only.split(",") if isinstance(only, str) else list(only)
    names = [name.strip().lower().replace("_", "-") for name in typed or [""]]
    for name in names:
        if name not in by_name:
            raise basis.error(f"'{name}' is not a group of checks. {suggestion(name, by_name)}")
        if not by_name[name].described(basis.case):
            raise basis.error(f"the group {name} needs the table [{by_name[name].tables[0]}]. Add it.")
    return [group for group in GROUPS if group.name in names]


def _solver() -> tuple[str, list[str]]:
    """The name of the solver that was used, and a warning if it is the slow one."""
    from bladefea.fem.cholesky import FAST_SOLVER, solver_name

    slow = (
        f"cvxopt does not load here, so the much slower {solver_name()} was used. The results are the same. "
        "To mend it, run: python -m pip install --force-reinstall cvxopt"
    )
    return solver_name(), [] if solver_name() == FAST_SOLVER else [slow]


def _left_out(group: Group, case: Case) -> Findings:
    why = "left out of this run" if group.described(case) else f"the case has no [{group.tables[0]}] table"
    return Findings([not_assessed(f"{group.name}.all", "", why)])


def _converged(job: Job, group: Group) -> tuple[Job, Findings]:
    from bladefea.assess.blade.convergence import LEVELS, convergence_findings, governing_values

    jobs = [replace(job, refine=job.refine * level, layers=round(job.layers * level)) for level in LEVELS]
    # All are meshed first, so that one too large is refused before any time is spent.
    meshes = [mesh_findings(level).results["mesh"] for level in jobs]
    values = []
    while jobs:
        job = jobs.pop(0)  # lets go of the last level's factorisation
        findings = group.assess(job)
        values.append(governing_values(findings))
    return job, findings + convergence_findings(meshes, values)
