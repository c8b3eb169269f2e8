"""The blade failure load from an elastic-plastic run (IACS UR I3 Rev.2, 5.4.1)."""

from dataclasses import asdict
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.job import Job
from bladefea.checks import Assumption, Quantity
from bladefea.errors import AnalysisError, InputError
from bladefea.exchange.plastic import FAILED_TIP_D, Hardening, hardening_in, plastic_bending, tip_node
from bladefea.exchange.results.block import DISPLACEMENT, POINT, REACTION, Block
from bladefea.exchange.results.frd import Frd
from bladefea.external.export import case_hardening
from bladefea.external.post.earlier import earlier_job, earlier_warning, is_earlier
from bladefea.external.post.nodes import OwnMesh, place
from bladefea.fem.model import solve
from bladefea.results.external import PlasticFailure
from bladefea.results.findings import Findings, Parts
from bladefea.results.loads import LoadsWithoutIce, LoadTrace
from bladefea.rules.toughness import LEAST_ELONGATION_PERCENT
from bladefea.working import Working

# The first increment's stiffness may differ by this from the linear solve's, on another mesh too.
_STIFFNESS = 0.1
# The force may lean by this from the normal of the root chord.
_ALONG_DEG = 5.0
_UNCHECKED = "{} does not say which stress-strain curve it was run with, so that was not checked against the case."


def assess_plastic_frd(job: Job, path: Path, frd: Frd) -> Findings:
    blade = job.basis.blade
    nodes = frd.blocks[0].nodes
    assert nodes is not None
    points = frd.blocks[0].stacked(POINT)
    warnings = []
    if is_earlier(blade, [points]):
        warnings.append(earlier_warning(blade, path.name))
        solved = earlier_job(job)
    else:
        solved = job
    located = place(OwnMesh(solved.mesh, job.refine), str(path), nodes, points, None).located
    moved, forces, strains = (_increments(path, frd, names) for names in (DISPLACEMENT, REACTION, ("peeq",)))
    if not len(moved) == len(forces) == len(strains):
        raise InputError(f"{path}: it needs U, RF and PEEQ at every increment. Run the plastic deck as it was written.")
    held = ~moved[0].any(axis=1)
    applied = -np.array([force[held].sum(axis=0) for force in forces]) / 1000
    normal = blade.chord_normal(blade.root_r_R)
    if not abs(applied[0] @ normal) > np.cos(np.radians(_ALONG_DEG)) * np.linalg.norm(applied[0]):
        raise InputError(f"{path}: the force is not normal to the root chord. Run the deck of bladefea mesh --plastic.")
    forward = applied[0] @ normal > 0
    tip = tip_node(points, solved.mesh)
    direction = normal if forward else -normal
    deflection = np.array([each[tip] @ direction for each in moved])
    hardening = hardening_in(frd.heading)
    findings = _strengths(job, path, hardening)
    failure, curve_findings = _failure(job, path, deflection, applied @ direction)

    failed = int(np.argmax(deflection >= FAILED_TIP_D * blade.diameter_mm))
    strain = np.where(located.outboard, strains[failed][:, 0], 0)
    hinge = located.location(int(np.argmax(strain)))
    if hinge.r_R > 0.5:
        formula = job.basis.ur_i3("Eq. 19")
        warnings.append(f"The plastic strain is largest at {hinge}, outside the root area that {formula} covers.")
    failure = PlasticFailure(
        **failure.model_dump(exclude_none=True),
        **(asdict(hardening) if hardening else {}),
        direction="forward" if forward else "backward",
        nodes=len(nodes),
        max_plastic_strain=strain.max(),
        at=hinge,
    )
    return findings + curve_findings + Findings(warnings=warnings, parts=Parts(plastic_failure=failure))


def _increments(path: Path, frd: Frd, names: tuple[str, ...]) -> list[Floats]:
    blocks: list[Block] = [block for block in frd.blocks if names[0] in block.columns]
    if any(block.nodes is None or not np.array_equal(block.nodes, frd.blocks[0].nodes) for block in blocks):  # type: ignore[arg-type]
        raise InputError(f"{path}: some nodes have no results. Run the plastic deck as it was written.")
    return [block.stacked(names) for block in blocks]


def _strengths(job: Job, path: Path, used: Hardening | None) -> Findings:
    """Refuses a run whose stress-strain curve is not the case's."""
    if used is None:
        return Findings(warnings=[_UNCHECKED.format(path.name)])
    stated = None if used.elongation_percent == LEAST_ELONGATION_PERCENT else used.elongation_percent
    own, assumptions = case_hardening(job.basis, stated)
    if own.heading != used.heading:
        raise InputError(
            f"{path}: it was run with strengths of {used.yield_MPa:g} and {used.tensile_MPa:g} MPa, and the case has "
            f"{own.yield_MPa:g} and {own.tensile_MPa:g}. Write the plastic deck again, and run it."
        )
    return Findings(assumptions=assumptions)


def assess_curve(job: Job, path: Path, deflection_mm: Floats, force_kN: Floats) -> Findings:
    """From a table of the force against the tip's deflection."""
    failure, findings = _failure(job, path, deflection_mm, force_kN)
    return Findings(warnings=[_UNCHECKED.format(path.name)], parts=Parts(plastic_failure=failure)) + findings


def _failure(job: Job, path: Path, deflection_mm: Floats, force_kN: Floats) -> tuple[PlasticFailure, Findings]:
    """F_ex is the largest force until the tip is bent by 10% of D."""
    limit = FAILED_TIP_D * job.basis.blade.diameter_mm
    moving = deflection_mm != 0
    deflection = np.append(0, np.abs(deflection_mm[moving]))
    force = np.append(0, np.abs(force_kN[moving]))
    if len(deflection) < 3:
        raise InputError(f"{path}: it holds fewer than two increments. Give every increment of the plastic run.")
    _require_stiffness(job, path, force[1] / deflection[1])
    if deflection.max() < limit:
        raise AnalysisError(
            f"{path}: the run ends with the tip bent by {deflection.max():.4g} mm under {force[-1]:.5g} kN, short of "
            f"10% of D ({limit:.4g} mm), so it gives no F_ex. If it converged, raise the displacement of DRIVE."
        )
    past = int(np.argmax(deflection >= limit))
    at_limit = float(np.interp(limit, deflection[past - 1 : past + 1], force[past - 1 : past + 1]))
    work = Working()
    work.given("F_limit", at_limit, "kN", f"the force when the tip has moved by 10% of D, which is {limit:.5g} mm")
    before = work.given("F_before", float(force[:past].max()), "kN", "the largest force of the increments before that")
    F_ex = work.step("F_ex_plastic", "max(F_limit, F_before)", max(at_limit, before), "kN")
    inputs = {"limit_mm": limit, "at_limit_kN": at_limit}
    title = "Blade failure load by elastic-plastic FE"
    clause = job.basis.ur_i3("5.4.1")
    load = Quantity(F_ex, f"{clause}, by elastic-plastic FE", inputs, title, work.steps_for("F_ex_plastic"))
    failure = PlasticFailure(
        file=path.name, F_ex_kN=F_ex, limit_mm=limit, tip_deflection_mm=tuple(deflection), force_kN=tuple(force)
    )
    reading = Assumption("tip deflection", "at mid-chord, along the force", f"{clause} does not say where or how")
    return failure, _with_other_loads(job, load) + Findings(assumptions=[reading])


def _with_other_loads(job: Job, plastic: Quantity) -> Findings:
    ice = job.basis.ice
    if ice is None:
        loads = LoadsWithoutIce(F_ex_plastic_kN=plastic.value)
        return Findings(parts=Parts(loads=loads, load_trace={"F_ex_plastic_kN": LoadTrace.of(plastic)}))
    warnings = []
    if plastic.value > ice.loads.F_ex_kN and ice.table.failure_force_kN is None:
        warnings.append(
            f"The plastic run gives F_ex = {plastic.value:.0f} kN, more than the {ice.loads.F_ex_kN:.0f} kN of "
            f"{ice.ur_i3('Eq. 19')}. To check the hub and the shaft against it, give it as ice.failure_force_kN."
        )
    return ice.with_quantities(job.failure_by_fe | {"F_ex_plastic_kN": plastic}).findings + Findings(warnings=warnings)


def _require_stiffness(job: Job, path: Path, kN_per_mm: float) -> None:
    bending = plastic_bending(job.mesh, case_hardening(job.basis, None)[0], "forward")
    moved = solve(job.model, [1000 * bending.unit_forces], job.stages)[0].displacement_mm
    own = 1 / float(moved[bending.tip_node] @ bending.direction)
    if not abs(kN_per_mm / own - 1) <= _STIFFNESS:
        raise InputError(
            f"{path}: the curve starts at {kN_per_mm:.4g} kN/mm, and this blade's elastic stiffness is {own:.4g} "
            "kN/mm. Check the units, Young's modulus, and that it is this blade's plastic deck."
        )
