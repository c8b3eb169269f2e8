"""The blade group: solves the rule load cases and the user's own, and assesses them."""

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.mean_stress import mean_stress
from bladefea.assess.blade.modes import mode_findings
from bladefea.assess.blade.strength import assess_stresses
from bladefea.assess.blade.stresses import BladeStresses, CaseStress, Places, hot_spot, stress_findings
from bladefea.assess.blade.user_loads import UserLoad, user_loads
from bladefea.assess.ice import IceLoads, case_patch
from bladefea.assess.job import Job
from bladefea.case.base import defaults_used
from bladefea.case.user_loads import LoadCaseTable
from bladefea.checks import Assumption
from bladefea.fem.loads import PatchLoad, patch_load, spindle_torque_kNm
from bladefea.fem.model import Solution, solve
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.results.findings import Findings
from bladefea.rules.load_cases import RuleLoadCase, load_cases
from bladefea.untitled import at_most


def assess(job: Job) -> Findings:
    ice = job.basis.ice
    own = user_loads(job)  # first, so that a bad patch or file is refused before anything is solved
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
    mesh, propeller = job.mesh, job.basis.case.propeller
    # Load case 5 is solved whenever some class would ask for it, for the table of classes.
    cases = load_cases(ice["F_b_kN"], ice["F_f_kN"], propeller.ducted, propeller.reversing)
    loads = rule_patch_loads(mesh, ice, cases)
    solutions = dict(zip(loads, solve(job.model, [load.forces_N for load in loads.values()], job.stages), strict=True))
    by_fe = ice.with_quantities(job.failure_by_fe).findings
    mean_MPa, mean = mean_stress(job, ice)
    with job.stages.run("assess"):
        solved = {case.name: CaseStress(case.force_kN, solutions[case.name].stress_MPa) for case in cases}
        findings = assess_stresses(job.basis, ice, BladeStresses(mesh, solved, mean_MPa))
        for case in ice.cases:
            findings += patch_findings(case.name, mesh, loads[case.name])
            findings += response_findings(case.name, mesh, loads[case.name].forces_N, solutions[case.name])
    return findings + by_fe + mean + Findings(assumptions=defaults_used(ice.table, "ice", "failure_load"))


def _user_cases(job: Job, loads: list[UserLoad]) -> Findings:
    findings = Findings()
    for table, load in zip(job.basis.case.load_case, loads, strict=True):
        solution = solve(job.model, [load.forces_N], job.stages)[0]
        with job.stages.run("assess"):
            findings += load.findings + assess_user_stress(job.basis, table, job.mesh, solution.stress_MPa)
            findings += response_findings(load.name, job.mesh, load.forces_N, solution)
    return findings


def assess_user_stress(basis: DesignBasis, table: LoadCaseTable, places: Places, stress_MPa: Floats) -> Findings:
    """The check, the peaks and the fields of one of the user's load cases, whoever solved it."""
    name, stress, strength = table.name, CaseStress(0.0, stress_MPa), basis.material.yield_MPa
    allowable, node = table.allowable_MPa or strength, hot_spot(places, stress.von_mises)
    key, assumptions, warnings = f"load_case.{name}.allowable_MPa", [], []
    if table.allowable_MPa is None:
        assumptions.append(Assumption(key, strength, "the yield strength, with no safety factor"))
    elif allowable > strength:
        warnings.append(f"{key} is above the yield strength ({strength:g} MPa), beyond which no linear result holds.")
    check = at_most(
        f"blade.load_case_{name}",
        "the case's own limit" if table.allowable_MPa else "yield strength",
        stress.von_mises[node],
        allowable,
        "MPa",
        at=places.location(node),
        note=f"von Mises stress under {name}",
    )
    return Findings([check], assumptions, warnings) + stress_findings(name, places, stress)


def patch_findings(name: str, mesh: BladeMesh, load: PatchLoad) -> Findings:
    patch = load.patch
    entry = {
        "patch": {"side": patch.side, "r_R": patch.r_R, "x_c": patch.x_c},
        "area_m2": load.area_mm2 / 1e6,
        "pressure_MPa": load.pressure_MPa,
    }
    pressure = np.zeros(len(mesh.points_mm))
    pressure[load.triangles] = load.pressure_MPa
    return Findings(results={"load_cases": {name: entry}}, fields={f"{name} pressure": pressure})


def response_findings(name: str, mesh: BladeMesh, forces_N: Floats, solution: Solution) -> Findings:
    force = forces_N.sum(axis=0) / 1000
    entry = {
        "resultant_kN": np.linalg.norm(force),
        "force_kN": force,
        "reaction_kN": solution.reaction_N / 1000,
        "spindle_torque_kNm": spindle_torque_kNm(mesh.points_mm, forces_N),
        "max_deflection_mm": np.linalg.norm(solution.displacement_mm, axis=1).max(),
    }
    return Findings(results={"load_cases": {name: entry}}, fields={f"{name} displacement": solution.displacement_mm})
