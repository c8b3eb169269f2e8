"""The main job: every group of checks that the case describes."""

import importlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bladefea.assess.basis import DesignBasis, design_basis, with_blade
from bladefea.assess.demands import with_demands
from bladefea.assess.job import Job, make_job, mesh_findings, mesh_summary
from bladefea.assess.verdict import make_result
from bladefea.case.read import as_case
from bladefea.case.schema import Case
from bladefea.checks import Check, not_assessed
from bladefea.errors import OUT_OF_MEMORY, AnalysisError, suggestion
from bladefea.geometry.blade import Blade
from bladefea.results.document import document
from bladefea.results.findings import Findings
from bladefea.results.result import Result
from bladefea.stages import Stages


@dataclass(frozen=True)
class Group:
    """`module` has `assess(job)`, and loads only when the group runs. One of `tables` describes the group."""

    name: str
    title: str
    module: str
    tables: tuple[str, ...]

    def described(self, case: Case) -> bool:
        return any(getattr(case, table) for table in self.tables)

    def runs_unasked(self, basis: DesignBasis) -> bool:
        """In a case for the shaft line alone, the ice class does not by itself ask for the blade's checks."""
        tables = [table for table in self.tables if basis.known_blade or table != "ice"]
        return any(getattr(basis.case, table) for table in tables)

    def left_out(self, case: Case, why: str) -> Check:
        """Says that the group was not assessed. `why` is the reason if the case describes the group."""
        reason = why if self.described(case) else f"the case has no [{self.tables[0]}] table"
        return not_assessed(f"{self.name}.all", self.title, "", reason)

    def assess(self, job: Job) -> Findings:
        findings: Findings = importlib.import_module(f"bladefea.assess.{self.module}.group").assess(job)
        return findings


GROUPS = (
    Group("blade", "Blade", "blade", ("ice", "load_case", "modes")),
    Group("edges", "Edges and tip", "edges", ("ice",)),
    Group("open-water", "Blade in open water", "open_water", ("open_water",)),
    Group("hub", "Hub and pitch mechanism", "hub", ("hub",)),
    Group("shaft", "Shaft line", "shaft", ("shaftline",)),
    Group("appendages", "Appendages and machinery", "appendages", ("appendages",)),
)


def check(
    case: Case | Path | str,
    *,
    blade: Blade | None = None,
    only: Iterable[str] | str | None = None,
    refine: float | None = None,
    converge: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Assesses a case by its rules. Nothing is written; `save_result` and `write_report` do that.

    Args:
        case: A case, or the path of a case file.
        blade: A blade that takes the place of the case's own. The case then needs no [blade] table.
        only: The groups to assess: any of "blade", "edges", "open-water", "hub", "shaft" and "appendages".
            By default, all that the case describes.
        refine: Divides the element size. It takes the place of the case's `mesh.refine`.
        converge: Solves the blade on three meshes, and takes the results from the finest.
        progress: Is called with the name of each stage as it starts.

    Example:
        >>> import bladefea
        >>> result = bladefea.check(bladefea.example_path(), only="blade", refine=0.35)
        >>> result.verdict, result.governing.title
        ('pass', 'Blade static strength')
    """
    stages = Stages(progress)
    with stages.run("read"):
        basis = design_basis(as_case(case)) if blade is None else with_blade(as_case(case), blade)
    return check_job(make_job(basis, refine, stages), only=only, converge=converge)


def check_job(job: Job, *, only: Iterable[str] | str | None = None, converge: bool = False) -> Result:
    basis = job.basis
    chosen = _chosen(basis, only)
    if converge and GROUPS[0] not in chosen:
        raise basis.error("convergence is shown for the blade group, which is not being assessed.")
    if basis.known_blade is None and (needing := [group.name for group in chosen if group.name != "shaft"]):
        raise basis.error(f"the group {needing[0]} needs the table [blade]. Add it, or assess only the shaft line.")
    findings = basis.findings
    try:
        for group in GROUPS:
            if group not in chosen:
                why = "left out of this run" if group.runs_unasked(basis) else "the case has no [blade] table"
                findings += Findings(checks=[group.left_out(basis.case, why)])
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
    if job.meshed or findings.parts.edges:
        solver, warnings = _solver()
        findings += Findings(warnings=warnings)
    findings = with_demands(basis, findings)
    return make_result(basis.case, findings, job.mesh if job.meshed else None, job.stages.seconds, solver=solver)


def rule_loads(case: Case | Path | str) -> dict[str, Any]:
    """The rule loads, without meshing.

    Args:
        case: A case, or the path of a case file.

    Returns:
        What `bladefea loads --json` prints: `blade`, `loads`, `load_trace` and `assumptions`, as in results.json.

    Example:
        >>> import bladefea
        >>> loads = bladefea.rule_loads(bladefea.example_path())
        >>> loads["load_trace"]["F_b_kN"]["clause"]
        'UR I3 Eq. 2'
    """
    case = as_case(case)
    return document(case, {}, design_basis(case).findings, {})


def _chosen(basis: DesignBasis, only: Iterable[str] | str | None) -> list[Group]:
    by_name = {group.name: group for group in GROUPS}
    if only is None:
        chosen = [group for group in GROUPS if group.runs_unasked(basis)]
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


def _converged(job: Job, group: Group) -> tuple[Job, Findings]:
    from bladefea.assess.blade.convergence import LEVELS, convergence_findings, governing_values

    jobs = [job, *(job.finer(level) for level in LEVELS[1:])]
    # All are meshed first, so that one too large is refused before more time is spent.
    meshes = [mesh_summary(level) for level in jobs]
    values = []
    while jobs:
        # Taking the job from the list frees the last level's factorisation.
        job = jobs.pop(0)
        findings = group.assess(job)
        values.append(governing_values(findings))
    convergence = convergence_findings(meshes, values)
    # Where three meshes put a pass in doubt, that is said in place of the finest mesh's own estimate.
    replaced = {check.id for check in convergence.checks}
    return job, replace(findings, checks=[check for check in findings.checks if check.id not in replaced]) + convergence
