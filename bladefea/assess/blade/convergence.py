"""Evidence that the blade's results do not depend on the mesh (DNVGL-CG-0041 Sec.2 [2.2])."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from bladefea.checks import Check
from bladefea.results.findings import Findings
from bladefea.untitled import at_most, not_assessed

STEP = math.sqrt(2)
# Each level divides the element size, in the plane and through the thickness, by STEP.
LEVELS = (1.0, STEP, 2.0)
ACCEPTED_ERROR = 0.03
# A peak is singular when it rises by more than this at each level, and the rises hardly shrink.
_RISE, _SHRINK = 0.02, 0.85


@dataclass(frozen=True)
class Trend:
    """`changes` and `error` are shares of the finest value. A singular peak has no limit and no error."""

    values: tuple[float, ...]
    changes: tuple[float, ...]
    extrapolated: float | None
    error: float | None
    singular: bool


def trend(coarse: float, middle: float, fine: float, *, bounded: bool = False) -> Trend:
    """Richardson's extrapolation of a positive peak, at the observed order but at most the theoretical 2.

    A `bounded` value, such as a deflection, has a limit even where stress has none.
    """
    first, second = (middle - coarse) / fine, (fine - middle) / fine
    values, changes = (coarse, middle, fine), (first, second)
    if not bounded and min(changes) > _RISE and second > _SHRINK * first:
        return Trend(values, changes, None, None, True)
    if first * second > 0 and second / first <= _SHRINK:
        shrink = max(second / first, STEP**-2)
        remaining = second * shrink / (1 - shrink)
        return Trend(values, changes, fine * (1 + remaining), abs(remaining), False)
    # Without a steady approach there is nothing to extrapolate, and the scatter is the error.
    return Trend(values, changes, fine, (max(values) - min(values)) / fine, False)


def governing_values(findings: Findings) -> dict[str, float]:
    """Stresses and what rises with them, so that a singular peak shows as a rise; deflections; frequencies."""
    results = findings.results
    values = {f"{check.id} utilisation": check.utilisation or 0 for check in findings.checks if check.required}
    for name, case in results.get("load_cases", {}).items():
        values[f"{name} von Mises, MPa"] = case["max_von_mises_MPa"]
        values[f"{name} deflection, mm"] = case["max_deflection_mm"]
    for name, pair in results.get("stress_amplitude", {}).items():
        values[f"{name} amplitude, MPa"] = pair["max_MPa"]
    for mode in results.get("modes", []):
        values[f"mode {mode['number']}, Hz"] = mode["frequency_Hz"]
    if "F_ex_fe_kN" in results.get("load_trace", {}):
        stress = results["load_trace"]["F_ex_fe_kN"]["inputs"]["von_mises_per_1000_kN_MPa"]
        values["F_ex root stress, MPa per 1000 kN"] = stress
    return values


def convergence_findings(meshes: Sequence[dict[str, Any]], levels: Sequence[dict[str, float]]) -> Findings:
    trends = {
        name: trend(*(level[name] for level in levels), bounded=name.endswith((", mm", ", Hz")))
        for name, value in levels[-1].items()
        if value > 0
    }
    singular = [name for name, entry in trends.items() if entry.singular]
    # For a singular peak, its last rise stands in for the error, which has no bound.
    errors = {
        name: max(entry.changes[1], 2 * ACCEPTED_ERROR) if entry.error is None else entry.error
        for name, entry in trends.items()
    }
    results = {"meshes": list(meshes), "values": {name: asdict(entry) for name, entry in trends.items()}}
    if not errors:
        return Findings(results={"convergence": results})
    worst = max(errors, key=lambda name: errors[name])
    note = f"{worst}{': singular' if worst in singular else ''}; the limit is this program's"
    check = at_most(
        "blade.convergence",
        "CG-0041 Sec.2 [2.2]",
        100 * errors[worst],
        100 * ACCEPTED_ERROR,
        "%",
        required=False,
        note=note,
    )
    warnings = [
        f"Singular, rising with every finer mesh: {'; '.join(singular)}. No mesh gives a final value there. "
        "Look for a sharp corner or a sudden change in the sections at the hot spot."
    ]
    undecided = _undecided(trends)
    warnings = (warnings if singular else []) + [f"The mesh decides: {entry.note}." for entry in undecided]
    return Findings([check, *undecided], (), warnings, {"convergence": results})


def _undecided(trends: dict[str, Trend]) -> list[Check]:
    """Withholds the pass of a required check that has less margin than its own mesh error."""
    doubts = []
    for name, entry in trends.items():
        fine = entry.values[-1]
        if not name.endswith(" utilisation") or fine > 1:
            continue
        if entry.error is None:
            highest = fine * (1 + entry.changes[1])  # singular: one more such rise
        elif entry.extrapolated is not None and entry.extrapolated < fine:
            continue
        else:
            highest = fine * (1 + entry.error)
        if highest > 1:
            doubts.append(f"{name} is {fine:.3f} on the finest mesh, but may reach {highest:.3f} on a finer one")
    if not doubts:
        return []
    why = f"{'; '.join(doubts)}. Raise refine, or strengthen the blade"
    return [replace(not_assessed("blade.mesh_margin", "CG-0041 Sec.2 [2.2]", why), required=True)]
