"""The blade's checks from another solver's stresses."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.group import assess_user_stress, response
from bladefea.assess.blade.margins import margin_checks
from bladefea.assess.blade.strength import assess_stresses
from bladefea.assess.blade.stresses import BladeStresses, CaseStress, stress_peaks
from bladefea.assess.job import Job, mesh_findings
from bladefea.checks import Assumption, at_most
from bladefea.errors import InputError
from bladefea.exchange.deck import solver_names
from bladefea.exchange.results.block import Block
from bladefea.exchange.results.steps import SolvedStep, solved_steps
from bladefea.external.export import require_loads
from bladefea.external.post.earlier import earlier_warning
from bladefea.external.post.match import Match, OwnSolve, match_steps
from bladefea.external.post.nodes import ForeignNodes
from bladefea.fem.model import Solution
from bladefea.fem.stress import von_mises
from bladefea.files import file_sha256
from bladefea.results.external import External, ExternalLoadCase, HashedFile
from bladefea.results.findings import Findings, Parts
from bladefea.results.load_cases import LoadCase, Response
from bladefea.working import Working

# A peak stress outside this range of the own solve's draws a warning.
_USUAL_PEAK = (0.97, 1.10)
# One under this share of the own solve's is refused.
_LEAST_PEAK = 0.85
# A deflection that differs by more than this share draws a warning.
_USUAL_DEFLECTION = 0.1
# A sound mesh gives peak stresses to about this share.
_USUAL_MESH_ERROR = 0.03


def assess_linear(job: Job, blocks: Sequence[Block], deck: Path | None) -> Findings:
    """`deck` is the one that the user named, for results without coordinates."""
    basis = job.basis
    mesh = job.mesh
    require_loads(basis)
    own = OwnSolve(job)
    loads = own.loads
    steps = solved_steps(blocks, solver_names(loads.steps))
    mean, mean_findings = job.solves.mean_stress

    def case_stresses(tensors: Mapping[str, Floats]) -> dict[str, CaseStress]:
        return {name: CaseStress(loads.applied[name].design_force_kN, tensor) for name, tensor in tensors.items()}

    with job.stages.run("assess"):
        match = match_steps(own, steps, deck)
        nodes = match.nodes
        found = match.found
        ours = BladeStresses(mesh, {name: job.solves.stresses.cases[name] for name in loads.steps}, mean)
        on_own_mesh = case_stresses({name: nodes.to_own(step.stress_MPa) for name, (step, _) in found.items()})
        if nodes.own_node is not None:
            # On the same mesh, the other solver's stresses have the same error.
            on_own_mesh = {
                name: replace(case, error_MPa=ours.cases[name].error_MPa) for name, case in on_own_mesh.items()
            }
        theirs = BladeStresses(mesh, on_own_mesh, mean)
        assessed = _assessed(basis, theirs)
        if nodes.own_node is None:
            # The maps are drawn on the own mesh, but every number is from the other solver's own nodes.
            their_mean = None if mean is None else nodes.from_own(mean[:, None])[:, 0]
            on_their_nodes = case_stresses({name: step.stress_MPa for name, (step, _) in found.items()})
            theirs = BladeStresses(nodes.located, on_their_nodes, their_mean)
            assessed = replace(_assessed(basis, theirs), fields=assessed.fields)
            assessed += _close_to_limit(assessed)
        assessed += Findings(checks=margin_checks(basis, theirs))
        findings = loads.findings + assessed + _own_failures(assessed, _assessed(basis, ours)) + mean_findings
        cases = {}
        compared = {}
        for name, (step, fit) in found.items():
            own_peak = stress_peaks(mesh, ours.cases[name]).max_von_mises_MPa
            findings += _compared(name, step, match, own_peak)
            moved, moved_findings = _response(name, step, nodes, loads.steps[name].forces_N, own.solutions[name])
            findings += moved_findings
            cases[name] = LoadCase.of(loads.applied[name], moved, stress_peaks(theirs.places, theirs.cases[name]))
            compared[name] = ExternalLoadCase(
                source=step.source, own_max_von_mises_MPa=own_peak, scale=fit.scale, misfit=fit.misfit
            )
    if basis.ice is not None:
        findings += basis.ice.with_quantities(job.failure_by_fe).findings
    unused = [step.source for step in match.steps if not any(step is used for used, _ in found.values())]
    warnings = [f"{source} is no load case of this case, and was not assessed." for source in unused]
    external = External(
        files=(),
        load_cases=compared,
        nodes=len(steps[0].nodes),
        same_mesh=nodes.own_node is not None,
        deck=HashedFile(file=match.deck.name, sha256=file_sha256(match.deck)) if match.deck else None,
    )
    if deck and not match.deck:
        warnings.append(f"{deck.name} was not read, since the results have coordinates of their own.")
    if match.against is not own:
        warnings.append(earlier_warning(basis.blade, steps[0].path.name))
    findings += Findings(warnings=warnings, parts=Parts(load_cases=cases, external=external))
    return findings + _about_the_model(job, match, mean is not None)


def _assessed(basis: DesignBasis, stresses: BladeStresses) -> Findings:
    findings = Findings() if basis.ice is None else assess_stresses(basis, basis.ice, stresses)
    for table in basis.case.load_case:
        findings += assess_user_stress(basis, table, stresses.places, stresses.cases[table.name])
    return findings


def _close_to_limit(assessed: Findings) -> Findings:
    """The error of another solver's own mesh is not known, so a close result gets a warning."""
    made = [check for check in assessed.checks if check.required and check.utilisation is not None]
    close = [check.id for check in made if abs((check.utilisation or 0) - 1) < _USUAL_MESH_ERROR]
    warning = f"Within {_USUAL_MESH_ERROR:.0%} of the limit, where the mesh can decide: {', '.join(close)}."
    return Findings(warnings=[f"{warning} Confirm on a finer mesh."] if close else [])


def _own_failures(theirs: Findings, own: Findings) -> Findings:
    """External stresses can read a few percent low. They must not pass a blade that the own solve fails."""
    passed = {check.id for check in theirs.checks if check.status == "pass"}
    turned = [check for check in own.checks if check.required and check.status == "fail" and check.id in passed]
    if not turned:
        return Findings()
    worst = max(turned, key=lambda check: check.utilisation or 0)
    note = (
        f"{', '.join(check.id for check in turned)}: passed with the external stresses, but failed with bladefea's "
        "own. Refine both meshes until they agree."
    )
    work = Working()
    work.given("u_own", worst.utilisation or 0, "", f"the utilisation of {worst.id} by bladefea's own solve")
    work.given("u_limit", 1, "", "the largest utilisation that passes")
    title = "Agreement with bladefea's own solve"
    check = at_most("blade.own_solve", title, worst.clause, work, "u_own", "u_limit", "other", at=worst.at, note=note)
    return Findings(checks=[check], warnings=[note])


def _compared(name: str, step: SolvedStep, match: Match, ours: float) -> Findings:
    """Holds the external peak stress against `ours`, and against the solve of the blade that the results are of."""
    peak = float(von_mises(step.stress_MPa)[match.nodes.located.assessed].max())
    against = match.against
    expected = float(von_mises(against.solutions[name].stress_MPa)[against.job.mesh.assessed].max())
    differs = f"the peak stress of {name} is {peak:.4g} MPa, {abs(peak / ours - 1):.0%} "
    differs += f"{'under' if peak < ours else 'over'} the {ours:.4g} MPa of bladefea's own solve"
    if peak < _LEAST_PEAK * expected:
        raise InputError(f"{step.where}: {differs}. The mesh is too coarse there, or nodes are missing. Refine it.")
    if _USUAL_PEAK[0] <= peak / ours <= _USUAL_PEAK[1]:
        return Findings()
    advice = "Refine the coarser mesh." if against.mesh is match.nodes.own else "The deck is an earlier release's."
    return Findings(warnings=[f"In the external results, {differs}. {advice}"])


def _response(
    name: str, step: SolvedStep, nodes: ForeignNodes, forces_N: Floats, own: Solution
) -> tuple[Response, Findings]:
    """Deflection and reaction are given only where the results hold them."""
    mesh = nodes.own.mesh
    if step.displacement_mm is None:
        return response(mesh, forces_N, None, None), Findings()
    held = ~step.displacement_mm.any(axis=1)
    reaction_N = step.force_N[held].sum(axis=0) if step.force_N is not None and held.any() else None
    deflection = np.linalg.norm(step.displacement_mm, axis=1).max()
    ours = np.linalg.norm(own.displacement_mm, axis=1).max()
    warnings = []
    if abs(deflection / ours - 1) > _USUAL_DEFLECTION:
        warnings.append(
            f"The external deflection under {name} is {deflection:.4g} mm, and bladefea's own {ours:.4g} mm. "
            "Check Young's modulus, the clamp and the unit of length."
        )
    fields = {f"{name} displacement": nodes.to_own(step.displacement_mm)}
    return response(mesh, forces_N, reaction_N, step.displacement_mm), Findings(warnings=warnings, fields=fields)


def _about_the_model(job: Job, match: Match, with_mean: bool) -> Findings:
    findings = mesh_findings(job)
    assumptions = []
    if match.deck:
        reason = "the results have no coordinates; their stresses agree with that deck's nodes"
        assumptions.append(Assumption("external nodes", f"placed as in {match.deck.name}", reason))
    elif match.steps[0].points_mm is None:
        reason = "the results have no coordinates; their stresses agree with that numbering"
        assumptions.append(Assumption("external nodes", "numbered as in this case's deck", reason))
    if match.nodes.own_node is None:
        reason = "on bladefea's own mesh, which `mesh` describes; the checks use the external nodes themselves"
        assumptions.append(Assumption("maps", "interpolated", reason))
        # The own mesh's warnings do not bear on checks that are made at other nodes.
        coarse = f"The results were compared with a solve coarser than standard (refine {job.refine:g})."
        findings = replace(findings, warnings=[coarse] if job.refine < 1 else [])
    if with_mean:
        assumptions.append(Assumption("source of the mean stress", "bladefea's own solve", "it is no step of the deck"))
    return findings + Findings(assumptions=assumptions)
