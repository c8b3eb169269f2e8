"""A case's mesh and loads, written for another solver."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from bladefea.arrays import Floats
from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.failure import upper_strengths_MPa
from bladefea.assess.blade.group import applied_patch, patch_pressure
from bladefea.assess.job import Job, mesh_findings, mesh_summary
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.exchange.deck import Deck, Pressure, Step, as_steps
from bladefea.exchange.decks import choose_solver, write_deck, write_lines
from bladefea.exchange.inp import plastic_deck
from bladefea.exchange.meshes import write_mesh
from bladefea.exchange.plastic import Hardening, Way, plastic_bending
from bladefea.results.findings import Findings
from bladefea.results.geometry import MeshSummary
from bladefea.results.load_cases import AppliedLoad
from bladefea.rules.toughness import LEAST_ELONGATION_PERCENT


@dataclass(frozen=True, eq=False)
class CaseSteps:
    """The rule load cases and then the user's own, by name: as steps of a deck, and as the results describe them."""

    steps: dict[str, Step]
    applied: dict[str, AppliedLoad]
    findings: Findings


@dataclass(frozen=True, eq=False)
class Exported:
    """What a written file holds. `reactions_kN` are what the solver should find in each step."""

    mesh: MeshSummary
    solver: str | None = None
    reactions_kN: dict[str, Floats] = field(default_factory=dict)
    assumptions: Sequence[Assumption] = ()
    warnings: Sequence[str] = ()


def case_steps(job: Job) -> CaseSteps:
    ice = job.basis.ice
    patches = {case.name: job.solves.rule_loads[case.name] for case in (ice.cases if ice else ())}
    steps = as_steps(job.mesh, patches)
    applied = {}
    findings = Findings()
    for case in ice.cases if ice else ():
        applied[case.name] = applied_patch(patches[case.name], case.force_kN)
        findings += Findings(fields=patch_pressure(case.name, job.mesh, patches[case.name]))
    for load in job.solves.user_loads:
        pressures = tuple(Pressure(part.triangles, part.pressure_MPa, part.direction) for part in load.pressures)
        steps[load.name] = Step(pressures, load.forces_N, load.rpm)
        applied[load.name] = load.applied
        findings += load.findings
    return CaseSteps(steps, applied, findings)


def require_loads(basis: DesignBasis) -> None:
    if basis.ice is None and not basis.case.load_case:
        raise basis.error('there is no load case. Add an [ice] table, such as class = "PC5", or a [[load_case]].')


def export_mesh(job: Job, path: Path) -> Exported:
    loads = case_steps(job)
    write_mesh(path, job.mesh, loads.steps)
    return Exported(mesh_summary(job), warnings=(loads.findings + mesh_findings(job)).warnings)


def export_deck(job: Job, path: Path, solver: str | None) -> Exported:
    solver = choose_solver(path, solver)
    case = job.basis.case
    require_loads(job.basis)
    loads = case_steps(job)
    left_out = []
    if case.mean_stress:
        left_out.append("The mean stress is not a step of the deck: bladefea post takes it from its own solve.")
    if case.modes:
        left_out.append("The natural modes are not a step of the deck: bladefea check finds them.")
    notes = [_mesh_note(job), *left_out]
    write_deck(path, job.mesh, job.basis.material, loads.steps, solver=solver, title=case.title, notes=notes)
    reactions = {name: -step.forces_N.sum(axis=0) / 1000 for name, step in loads.steps.items()}
    warnings = [*(loads.findings + mesh_findings(job)).warnings, *left_out]
    return Exported(mesh_summary(job), solver, reactions, warnings=warnings)


def export_plastic_deck(
    job: Job, path: Path, solver: str | None, way: Way, elongation_percent: float | None
) -> Exported:
    solver = choose_solver(path, solver)
    if solver not in ("calculix", "abaqus"):
        raise InputError(f"{path}: the plastic deck is for CalculiX or Abaqus. End the name in .inp.")
    hardening, assumptions = case_hardening(job.basis, elongation_percent)
    notes = (
        _mesh_note(job),
        f"Blade failure load ({job.basis.ur_i3('5.4.1')}), {way}. The reaction at DRIVE is the force at 0.8R.",
        *(f"{each.key}: {each.value}; {each.reason}" for each in assumptions),
    )
    deck = Deck(job.mesh, job.basis.material, {}, job.basis.case.title, notes)
    write_lines(path, plastic_deck(deck, plastic_bending(job.mesh, hardening, way), abaqus=solver == "abaqus"))
    return Exported(mesh_summary(job), solver, assumptions=assumptions)


def case_hardening(basis: DesignBasis, elongation_percent: float | None) -> tuple[Hardening, list[Assumption]]:
    """The stress-strain curve. As for the linear failure load, it has the upper strengths if the case gives them."""
    low, high = upper_strengths_MPa(basis)
    shape = "straight in true stress and strain from the yield to the tensile strength, then level"
    assumptions = [Assumption("stress-strain curve", f"{low:g} to {high:g} MPa", shape)]
    assumptions.append(Assumption("the model inside the hub", "elastic", "it stands for the hub, which must not yield"))
    if elongation_percent is None:
        reason = f"the least elongation of {basis.ur_i3('3.1')}, taken as the strain at the tensile strength"
        assumptions.append(Assumption("elongation_percent", LEAST_ELONGATION_PERCENT, reason))
    elif not 1 <= elongation_percent <= 80:
        raise InputError(f"The elongation is {elongation_percent:g}. Give it in percent, from 1 to 80.")
    return Hardening(low, high, elongation_percent or LEAST_ELONGATION_PERCENT), assumptions


def _mesh_note(job: Job) -> str:
    return f"The mesh has refine {job.refine:g} and {job.layers} layers."
