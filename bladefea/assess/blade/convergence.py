"""Evidence that the blade's results do not depend on the mesh (DNVGL-CG-0041 Sec.2 [2.2])."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from bladefea.assess.blade.margins import CLAUSE, mesh_margin
from bladefea.checks import Check, at_most
from bladefea.results.blade import Convergence, Trend
from bladefea.results.findings import Findings, Parts
from bladefea.results.geometry import MeshSummary
from bladefea.working import Working

STEP = math.sqrt(2)
# Each level divides the element size, in the plane and through the thickness, by STEP.
LEVELS = (1.0, STEP, 2.0)
ACCEPTED_ERROR = 0.03
# A peak is singular if it rises by more than _RISE at each level, and its second rise is over _SHRINK of its first.
_RISE = 0.02
_SHRINK = 0.85


@dataclass(frozen=True)
class Governing:
    """A value whose change with the mesh is followed. A "bounded" one has a limit even where stress has none."""

    value: float
    kind: Literal["utilisation", "stress", "bounded"]


def trend(coarse: float, middle: float, fine: float, *, bounded: bool = False) -> Trend:
    """Richardson's extrapolation of a positive peak, at the observed order but at most the theoretical 2."""
    first = (middle - coarse) / fine
    second = (fine - middle) / fine
    values = (coarse, middle, fine)
    changes = (first, second)
    if not bounded and min(changes) > _RISE and second > _SHRINK * first:
        return Trend(values=values, changes=changes, extrapolated=None, error=None, singular=True)
    if first * second > 0 and second / first <= _SHRINK:
        shrink = max(second / first, STEP**-2)
        remaining = second * shrink / (1 - shrink)
        limit = fine * (1 + remaining)
        return Trend(values=values, changes=changes, extrapolated=limit, error=abs(remaining), singular=False)
    # Without a steady approach there is nothing to extrapolate, and the scatter is the error.
    scatter = (max(values) - min(values)) / fine
    return Trend(values=values, changes=changes, extrapolated=fine, error=scatter, singular=False)


def governing_values(findings: Findings) -> dict[str, Governing]:
    """Each is chosen to rise with stress, so that a singular peak shows as a rise."""
    parts = findings.parts
    required = [check for check in findings.checks if check.required and check.utilisation is not None]
    values = {f"{check.id} utilisation": Governing(check.utilisation or 0, "utilisation") for check in required}
    for name, case in (parts.load_cases or {}).items():
        values[f"{name} von Mises, MPa"] = Governing(case.max_von_mises_MPa, "stress")
        values[f"{name} deflection, mm"] = Governing(case.max_deflection_mm or 0, "bounded")
    for name, pair in (parts.stress_amplitude or {}).items():
        values[f"{name} amplitude, MPa"] = Governing(pair.max_MPa, "stress")
    for mode in parts.modes or ():
        values[f"mode {mode.number}, Hz"] = Governing(mode.frequency_Hz, "bounded")
    if failure := (parts.load_trace or {}).get("F_ex_fe_kN"):
        values["F_ex root stress, MPa per 1000 kN"] = Governing(failure.inputs["von_mises_per_1000_kN_MPa"], "stress")
    return values


def convergence_findings(meshes: Sequence[MeshSummary], levels: Sequence[dict[str, Governing]]) -> Findings:
    finest = levels[-1]
    trends = {
        name: trend(*(level[name].value for level in levels), bounded=governing.kind == "bounded")
        for name, governing in finest.items()
        if governing.value > 0
    }
    parts = Parts(convergence=Convergence(meshes=tuple(meshes), values=trends))
    if not trends:
        return Findings(parts=parts)
    warnings = []
    if singular := [name for name, found in trends.items() if found.singular]:
        warnings.append(
            f"Singular, rising with every finer mesh: {'; '.join(singular)}. No mesh gives a final value there. "
            "Look for a sharp corner or a sudden change in the sections at the hot spot."
        )
    undecided = _undecided({name: found for name, found in trends.items() if finest[name].kind == "utilisation"})
    warnings += [f"The mesh decides: {check.note}." for check in undecided]
    return Findings(checks=[_convergence_check(trends), *undecided], warnings=warnings, parts=parts)


def _convergence_check(trends: dict[str, Trend]) -> Check:
    # A singular peak's error has no bound, so its last rise stands in for it, and it always fails.
    errors = {
        name: max(found.changes[1], 2 * ACCEPTED_ERROR) if found.error is None else found.error
        for name, found in trends.items()
    }
    worst = max(errors, key=lambda name: errors[name])
    work = Working()
    work.given("e", 100 * errors[worst], "%", f"the largest error that three meshes show: {worst}")
    work.given("e_accepted", 100 * ACCEPTED_ERROR, "%", "this program's limit")
    note = f"{worst}{': singular' if trends[worst].singular else ''}; the limit is this program's"
    title = "Convergence of the mesh"
    return at_most("blade.convergence", title, CLAUSE, work, "e", "e_accepted", "other", required=False, note=note)


def _undecided(utilisations: dict[str, Trend]) -> list[Check]:
    """Withholds the pass of a required check that has less margin than its own mesh error."""
    doubts = []
    for name, found in utilisations.items():
        fine = found.values[-1]
        falling = found.extrapolated is not None and found.extrapolated < fine
        if fine > 1 or falling:
            continue
        # A singular peak is taken to rise once more as it last did.
        highest = fine * (1 + (found.changes[1] if found.error is None else found.error))
        if highest > 1:
            doubts.append(f"{name} is {fine:.3f} on the finest mesh, but may reach {highest:.3f} on a finer one")
    return mesh_margin(doubts)
