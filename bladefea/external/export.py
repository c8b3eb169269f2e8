"""A case's mesh and loads, written for another solver."""

from pathlib import Path

from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.failure import upper_strengths_MPa
from bladefea.assess.blade.group import patch_findings, rule_patch_loads
from bladefea.assess.blade.user_loads import user_loads
from bladefea.assess.job import Job, mesh_findings
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.exchange.deck import Deck, Pressure, Step, as_steps
from bladefea.exchange.decks import choose_solver, write_deck, write_lines
from bladefea.exchange.inp import plastic_deck
from bladefea.exchange.meshes import write_mesh
from bladefea.exchange.plastic import Hardening, Way, plastic_bending
from bladefea.results.findings import Findings

LEAST_ELONGATION_PERCENT = 15.0  # UR I3 3.1


def case_steps(job: Job) -> tuple[dict[str, Step], Findings]:
    """The rule load cases and then the user's own, with what describes them in the results."""
    ice, findings = job.basis.ice, Findings()
    patches = {} if ice is None else rule_patch_loads(job.mesh, ice)
    for name, patch in patches.items():
        findings += patch_findings(name, job.mesh, patch)
    steps = as_steps(job.mesh, patches)
    for load in user_loads(job):
        pressures = tuple(Pressure(part.triangles, part.pressure_MPa, part.direction) for part in load.pressures)
        steps[load.name] = Step(pressures, load.forces_N, load.rpm)
        findings += load.findings
    return steps, findings


def require_loads(basis: DesignBasis) -> None:
    if basis.ice is None and not basis.case.load_case:
        raise basis.error('there is no load case. Add an [ice] table, such as class = "PC5", or a [[load_case]].')


def export_mesh(job: Job, path: Path) -> Findings:
    steps, findings = case_steps(job)
    write_mesh(path, job.mesh, steps)
    return findings + mesh_findings(job)


def export_deck(job: Job, path: Path, solver: str | None) -> Findings:
    """The findings' results hold `solver`, `mesh`, and under `steps` each one's expected reaction in kN."""
    solver, case = choose_solver(path, solver), job.basis.case
    require_loads(job.basis)
    steps, findings = case_steps(job)
    left_out = []
    if case.mean_stress:
        left_out.append("The mean stress is not a step of the deck: bladefea post takes it from its own solve.")
    if case.modes:
        left_out.append("The natural modes are not a step of the deck: bladefea check finds them.")
    notes = [_mesh_note(job), *left_out]
    write_deck(path, job.mesh, job.basis.material, steps, solver=solver, title=case.title, notes=notes)
    reactions = {name: -step.forces_N.sum(axis=0) / 1000 for name, step in steps.items()}
    return findings + mesh_findings(job) + Findings(warnings=left_out, results={"solver": solver, "steps": reactions})


def export_plastic_deck(
    job: Job, path: Path, solver: str | None, way: Way, elongation_percent: float | None
) -> Findings:
    solver = choose_solver(path, solver)
    if solver not in ("calculix", "abaqus"):
        raise InputError(f"{path}: the plastic deck is for CalculiX or Abaqus. End the name in .inp.")
    hardening, assumptions = case_hardening(job.basis, elongation_percent)
    notes = (
        _mesh_note(job),
        f"Blade failure load (UR I3 5.4.1), {way}. The reaction at DRIVE is the force at 0.8R.",
        *(f"{each.key}: {each.value}; {each.reason}" for each in assumptions),
    )
    deck = Deck(job.mesh, job.basis.material, {}, job.basis.case.title, notes)
    write_lines(path, plastic_deck(deck, plastic_bending(job.mesh, hardening, way), abaqus=solver == "abaqus"))
    results = {"solver": solver, "mesh": mesh_findings(job).results["mesh"]}
    return Findings(assumptions=assumptions, results=results)


def case_hardening(basis: DesignBasis, elongation_percent: float | None) -> tuple[Hardening, list[Assumption]]:
    """With the strengths of the linear failure load: the upper ones, where the case gives them."""
    low, high = upper_strengths_MPa(basis)
    shape = "straight in true stress and strain from the yield to the tensile strength, then level"
    assumptions = [Assumption("stress-strain curve", f"{low:g} to {high:g} MPa", shape)]
    assumptions.append(Assumption("the model inside the hub", "elastic", "it stands for the hub, which must not yield"))
    if elongation_percent is None:
        reason = "the least elongation of UR I3 3.1, taken as the strain at the tensile strength"
        assumptions.append(Assumption("elongation_percent", LEAST_ELONGATION_PERCENT, reason))
    elif not 1 <= elongation_percent <= 80:
        raise InputError(f"The elongation is {elongation_percent:g}. Give it in percent, from 1 to 80.")
    return Hardening(low, high, elongation_percent or LEAST_ELONGATION_PERCENT), assumptions


def _mesh_note(job: Job) -> str:
    return f"The mesh has refine {job.refine:g} and {job.layers} layers."
