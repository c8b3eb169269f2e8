"""The blade group: solves the rule load cases and the user's own, and assesses them."""

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.mean_stress import mean_stress
from bladefea.assess.blade.modes import mode_findings
from bladefea.assess.blade.strength import assess_stresses
from bladefea.assess.blade.stresses import BladeStresses, CaseStress, Places, hot_spot, stress_fields, stress_peaks
from bladefea.assess.blade.user_loads import UserLoad, user_loads
from bladefea.assess.ice import IceLoads
from bladefea.assess.inputs.plausibility import own_load_doubts
from bladefea.assess.job import Job
from bladefea.assess.propeller_loads import case_patch
from bladefea.case.base import defaults_used
from bladefea.case.user_loads import LoadCaseTable
from bladefea.checks import Assumption, at_most
from bladefea.fem.loads import PatchLoad, patch_load, spindle_torque_kNm
from bladefea.fem.model import Solution, solve
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.results.findings import Findings, Parts
from bladefea.results.load_cases import AppliedLoad, LoadCase, PatchPlace, Response
from bladefea.rules.load_cases import RuleLoadCase, load_cases
from bladefea.working import Working


def assess(job: Job) -> Findings:
    ice = job.basis.ice
    # These come first, so that a bad patch or file is refused before anything is solved.
    own = user_loads(job)
    return (Findings() if ice is None else _ice_cases(job, ice)) + _user_cases(job, own) + mode_findings(job)


def rule_patch_loads(
    mesh: BladeMesh, ice: IceLoads, cases: tuple[RuleLoadCase, ...] | None = None
) -> dict[str, PatchLoad]:
    """The patches of `cases`, by default those of the ice class, scaled to their design forces."""
    return {
        case.name: patch_load(mesh, case_patch(case), force_kN=case.force_kN, direction=ice.table.pressure_direction)
        for case in cases or ice.cases
    }


def _ice_cases(job: Job, ice: IceLoads) -> Findings:
    mesh = job.mesh
    propeller = job.basis.case.propeller
    # Load case 5 is solved as advice, and for the table of classes whenever some class would ask for it.
    trailing_edge = propeller.reversing or bool(ice.advised_cases)
    cases = load_cases(ice.loads.F_b_kN, ice.loads.F_f_kN, propeller.ducted, trailing_edge)
    loads = rule_patch_loads(mesh, ice, cases)
    solutions = dict(zip(loads, solve(job.model, [load.forces_N for load in loads.values()], job.stages), strict=True))
    by_fe = ice.with_quantities(job.failure_by_fe).findings
    mean_MPa, mean = mean_stress(job, ice)
    with job.stages.run("assess"):
        solved = {case.name: CaseStress(case.force_kN, solutions[case.name].stress_MPa) for case in cases}
        findings = assess_stresses(job.basis, ice, BladeStresses(mesh, solved, mean_MPa))
        for case in ice.shown_cases:
            load = loads[case.name]
            applied = applied_patch(load, case.force_kN, advice=case in ice.advised_cases)
            findings += Findings(fields=patch_pressure(case.name, mesh, load))
            findings += _load_case(case.name, mesh, applied, load.forces_N, solutions[case.name], solved[case.name])
    return findings + by_fe + mean + Findings(assumptions=defaults_used(ice.table, "ice", "failure_load"))


def _user_cases(job: Job, loads: list[UserLoad]) -> Findings:
    findings = Findings()
    for table, load in zip(job.basis.case.load_case, loads, strict=True):
        solution = solve(job.model, [load.forces_N], job.stages)[0]
        with job.stages.run("assess"):
            stress = CaseStress(load.applied.design_force_kN, solution.stress_MPa)
            findings += load.findings + assess_user_stress(job.basis, table, job.mesh, stress)
            findings += _load_case(load.name, job.mesh, load.applied, load.forces_N, solution, stress)
    return findings


def assess_user_stress(basis: DesignBasis, table: LoadCaseTable, places: Places, stress: CaseStress) -> Findings:
    """The check and the fields of one of the user's load cases, whoever solved it."""
    name = table.name
    key = f"load_case.{name}.allowable_MPa"
    strength = basis.material.yield_MPa
    assumptions = []
    if table.allowable_MPa is None:
        assumptions.append(Assumption(key, strength, "the yield strength, with no safety factor"))
    node = hot_spot(places, stress.von_mises)
    at = places.location(node)
    clause = "the case's own limit" if table.allowable_MPa else "yield strength"
    work = Working()
    work.given("sigma", stress.von_mises[node], "MPa", f"the largest von Mises stress by FE, at {at}")
    work.given("sigma_allowable", table.allowable_MPa or strength, "MPa", clause)
    check = at_most(
        f"blade.load_case_{name}",
        f"Blade under the load case {name}",
        clause,
        work,
        "sigma",
        "sigma_allowable",
        "stress",
        at=at,
        note=f"von Mises stress under {name}",
    )
    warnings = own_load_doubts(name, check.utilisation or 0) if table.patches or table.field else []
    return Findings(checks=[check], assumptions=assumptions, warnings=warnings, fields=stress_fields(name, stress))


def applied_patch(load: PatchLoad, design_force_kN: float, advice: bool = False) -> AppliedLoad:
    patch = PatchPlace(side=load.patch.side, r_R=load.patch.r_R, x_c=load.patch.x_c)
    return AppliedLoad(
        design_force_kN=design_force_kN,
        patch=patch,
        area_m2=load.area_mm2 / 1e6,
        pressure_MPa=load.pressure_MPa,
        advice=advice or None,
    )


def patch_pressure(name: str, mesh: BladeMesh, load: PatchLoad) -> dict[str, Floats]:
    """The patch's pressure as a field."""
    pressure = np.zeros(len(mesh.points_mm))
    pressure[load.triangles] = load.pressure_MPa
    return {f"{name} pressure": pressure}


def response(mesh: BladeMesh, forces_N: Floats, reaction_N: Floats | None, displacement_mm: Floats | None) -> Response:
    force_kN = forces_N.sum(axis=0) / 1000
    return Response(
        resultant_kN=float(np.linalg.norm(force_kN)),
        force_kN=tuple(force_kN),
        reaction_kN=None if reaction_N is None else tuple(reaction_N / 1000),
        spindle_torque_kNm=spindle_torque_kNm(mesh.points_mm, forces_N),
        max_deflection_mm=None if displacement_mm is None else np.linalg.norm(displacement_mm, axis=1).max(),
    )


def _load_case(
    name: str, mesh: BladeMesh, applied: AppliedLoad, forces_N: Floats, solution: Solution, stress: CaseStress
) -> Findings:
    moved = response(mesh, forces_N, solution.reaction_N, solution.displacement_mm)
    case = LoadCase.of(applied, moved, stress_peaks(mesh, stress))
    return Findings(fields={f"{name} displacement": solution.displacement_mm}, parts=Parts(load_cases={name: case}))
