"""The blade's checks from another solver's stresses."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.group import assess_user_stress
from bladefea.assess.blade.mean_stress import mean_stress
from bladefea.assess.blade.strength import assess_stresses
from bladefea.assess.blade.stresses import BladeStresses, CaseStress, Places
from bladefea.assess.job import Job, mesh_findings
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.exchange.deck import solver_names
from bladefea.exchange.results.block import Block
from bladefea.exchange.results.steps import SolvedStep, solved_steps
from bladefea.external.export import case_steps, require_loads
from bladefea.external.post.identify import identify
from bladefea.external.post.nodes import ForeignNodes, OwnMesh, place_steps
from bladefea.fem.loads import spindle_torque_kNm
from bladefea.fem.model import Solution, solve
from bladefea.fem.stress import von_mises
from bladefea.results.findings import Findings
from bladefea.untitled import at_most

# Peak stress over that of the own solve: outside the first range there is a warning, and under the last a refusal.
_USUAL_PEAK, _LEAST_PEAK = (0.97, 1.10), 0.85
_USUAL_DEFLECTION = 0.1


def assess_linear(job: Job, blocks: Sequence[Block]) -> Findings:
    basis, mesh = job.basis, job.mesh
    require_loads(basis)
    loads, findings = case_steps(job)
    steps = solved_steps(blocks, solver_names(loads))
    own = dict(zip(loads, solve(job.model, [load.forces_N for load in loads.values()], job.stages), strict=True))
    mean, mean_findings = (None, Findings()) if basis.ice is None else mean_stress(job, basis.ice)
    with job.stages.run("assess"):
        nodes = place_steps(OwnMesh(mesh, job.refine, [each.displacement_mm for each in own.values()]), steps)
        own_stress = {name: solution.stress_MPa for name, solution in own.items()}
        found = identify(steps, nodes, own_stress)
        theirs = {name: step.stress_MPa for name, (step, _) in found.items()}
        assessed = _assessed(basis, mesh, {name: nodes.to_own(stress) for name, stress in theirs.items()}, mean)
        if nodes.own_node is None:
            # The maps are drawn on the own mesh, but every number is from the other solver's own nodes.
            their_mean = None if mean is None else nodes.from_own(mean[:, None])[:, 0]
            assessed = replace(_assessed(basis, nodes.located, theirs, their_mean), fields=assessed.fields)
        findings += assessed + _own_failures(assessed, _assessed(basis, mesh, own_stress, mean)) + mean_findings
        for name, (step, fit) in found.items():
            findings += _compared(name, step, nodes, own[name]) + _response(
                name, step, nodes, loads[name].forces_N, own[name]
            )
            findings += Findings(
                results={"external": {"load_cases": {name: {"scale": fit.scale, "misfit": fit.misfit}}}}
            )
    if basis.ice is not None:
        findings += basis.ice.with_quantities(job.failure_by_fe).findings
    unused = [step.source for step in steps if not any(step is used for used, _ in found.values())]
    findings += Findings(
        warnings=[f"{source} is no load case of this case, and was not assessed." for source in unused]
    )
    return findings + _about_the_model(job, nodes, steps[0], mean is not None)


def _assessed(basis: DesignBasis, places: Places, stress: Mapping[str, Floats], mean: Floats | None) -> Findings:
    findings = Findings()
    if basis.ice is not None:
        cases = {case.name: CaseStress(case.force_kN, stress[case.name]) for case in basis.ice.cases}
        findings = assess_stresses(basis, basis.ice, BladeStresses(places, cases, mean))
    for table in basis.case.load_case:
        findings += assess_user_stress(basis, table, places, stress[table.name])
    return findings


def _own_failures(theirs: Findings, own: Findings) -> Findings:
    """Results a few percent low are still this blade's, and must not pass one that the own solve fails."""
    passed = {check.id for check in theirs.checks if check.status == "pass"}
    turned = [check for check in own.checks if check.required and check.status == "fail" and check.id in passed]
    if not turned:
        return Findings()
    worst = max(turned, key=lambda check: check.utilisation or 0)
    note = (
        f"{', '.join(check.id for check in turned)}: passed with the external stresses, but failed with bladefea's "
        "own. Refine both meshes until they agree."
    )
    check = at_most("blade.own_solve", worst.clause, worst.utilisation or 0, 1, "-", at=worst.at, note=note)
    return Findings([check], warnings=[note])


def _compared(name: str, step: SolvedStep, nodes: ForeignNodes, own: Solution) -> Findings:
    ours = float(von_mises(own.stress_MPa)[nodes.own.mesh.assessed].max())
    peak = float(von_mises(step.stress_MPa)[nodes.located.assessed].max())
    differs = f"the peak stress of {name} is {peak:.4g} MPa, {abs(peak / ours - 1):.0%} "
    differs += f"{'under' if peak < ours else 'over'} the {ours:.4g} MPa of bladefea's own solve"
    if peak < _LEAST_PEAK * ours:
        raise InputError(f"{step.where}: {differs}. The mesh is too coarse there, or nodes are missing. Refine it.")
    usual = _USUAL_PEAK[0] <= peak / ours <= _USUAL_PEAK[1]
    entry = {"source": step.source, "own_max_von_mises_MPa": ours}
    return Findings(
        warnings=[] if usual else [f"In the external results, {differs}. Refine the coarser mesh."],
        results={"external": {"load_cases": {name: entry}}},
    )


def _response(name: str, step: SolvedStep, nodes: ForeignNodes, forces_N: Floats, own: Solution) -> Findings:
    """Deflection and reaction are given only where the results hold them."""
    force = forces_N.sum(axis=0) / 1000
    entry = {
        "resultant_kN": np.linalg.norm(force),
        "force_kN": force,
        "spindle_torque_kNm": spindle_torque_kNm(nodes.own.mesh.points_mm, forces_N),
        "reaction_kN": None,
        "max_deflection_mm": None,
    }
    fields, warnings = {}, []
    if step.displacement_mm is not None:
        deflection, ours = (np.linalg.norm(u, axis=1).max() for u in (step.displacement_mm, own.displacement_mm))
        entry["max_deflection_mm"], fields[f"{name} displacement"] = deflection, nodes.to_own(step.displacement_mm)
        if abs(deflection / ours - 1) > _USUAL_DEFLECTION:
            warnings.append(
                f"The external deflection under {name} is {deflection:.4g} mm, and bladefea's own {ours:.4g} mm. "
                "Check Young's modulus, the clamp and the unit of length."
            )
        if step.force_N is not None and (held := ~step.displacement_mm.any(axis=1)).any():
            entry["reaction_kN"] = step.force_N[held].sum(axis=0) / 1000
    return Findings(warnings=warnings, results={"load_cases": {name: entry}}, fields=fields)


def _about_the_model(job: Job, nodes: ForeignNodes, step: SolvedStep, with_mean: bool) -> Findings:
    same, own, assumptions, warnings = nodes.own_node is not None, mesh_findings(job), [], []
    if step.points_mm is None:
        reason = "the results have no coordinates; their stresses agree with that numbering"
        assumptions.append(Assumption("external nodes", "numbered as in this case's deck", reason))
    if not same:
        reason = "on bladefea's own mesh, which `mesh` describes; the checks use the external nodes themselves"
        assumptions.append(Assumption("maps", "interpolated", reason))
    if with_mean:
        assumptions.append(Assumption("source of the mean stress", "bladefea's own solve", "it is no step of the deck"))
    entry = {"nodes": len(step.nodes), "same_mesh": same}
    if job.refine < 1 and not same:
        warnings.append(f"The results were compared with a solve coarser than standard (refine {job.refine:g}).")
    return (own if same else replace(own, warnings=warnings)) + Findings((), assumptions, (), {"external": entry})
