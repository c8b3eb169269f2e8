"""The blade group: solves the rule load cases and the user's own, and assesses them."""

from dataclasses import replace

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.margins import margin_checks
from bladefea.assess.blade.modes import mode_findings
from bladefea.assess.blade.solves import Solves
from bladefea.assess.blade.strength import assess_stresses
from bladefea.assess.blade.stresses import CaseStress, Places, hot_spot, stress_fields, stress_peaks
from bladefea.assess.inputs.plausibility import own_load_doubts
from bladefea.assess.job import Job
from bladefea.case.base import defaults_used
from bladefea.case.user_loads import LoadCaseTable
from bladefea.checks import Assumption, at_most
from bladefea.fem.loads import PatchLoad, spindle_torque_kNm
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.results.findings import Findings, Parts
from bladefea.results.load_cases import AppliedLoad, LoadCase, PatchPlace, Response
from bladefea.working import Working


def assess(job: Job) -> Findings:
    basis = job.basis
    solves = job.solves
    mean_MPa, mean = solves.mean_stress
    stresses = replace(solves.stresses, mean_MPa=mean_MPa)
    findings = Findings()
    if ice := basis.ice:
        by_fe = ice.with_quantities(job.failure_by_fe).findings
        with job.stages.run("assess"):
            findings = assess_stresses(basis, ice, stresses)
            for case in ice.shown_cases:
                load = solves.rule_loads[case.name]
                findings += Findings(fields=patch_pressure(case.name, job.mesh, load))
                applied = applied_patch(load, case.force_kN, advice=case in ice.advised_cases)
                findings += _load_case(solves, case.name, applied, load.forces_N)
        findings += by_fe + mean + Findings(assumptions=defaults_used(ice.table, "ice", "failure_load"))
    with job.stages.run("assess"):
        for table, own in zip(basis.case.load_case, solves.user_loads, strict=True):
            findings += own.findings + assess_user_stress(basis, table, job.mesh, stresses.cases[own.name])
            findings += _load_case(solves, own.name, own.applied, own.forces_N)
        findings += Findings(checks=margin_checks(basis, stresses))
    return findings + mode_findings(job)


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


def _load_case(solves: Solves, name: str, applied: AppliedLoad, forces_N: Floats) -> Findings:
    solution = solves.solutions[name]
    moved = response(solves.mesh, forces_N, solution.reaction_N, solution.displacement_mm)
    case = LoadCase.of(applied, moved, stress_peaks(solves.mesh, solves.stresses.cases[name]))
    return Findings(fields={f"{name} displacement": solution.displacement_mm}, parts=Parts(load_cases={name: case}))
