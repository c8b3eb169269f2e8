"""How a sized blade compares with the blade as drawn, in numbers and in words."""

import numpy as np

from bladefea.checks import Check
from bladefea.geometry.properties import volume_mm3
from bladefea.results.result import Result
from bladefea.results.study import Comparison, RadialUtilisation, UniformScaling
from bladefea.study.demand import Demand, blade_checks, sized_checks
from bladefea.study.search import LEAST_ACCEPTED, Trial
from bladefea.study.thickness import Family

# More bands than this would show the mesh's noise in the chart.
_CHART_BANDS = 20
# Two values within this factor differ only by rounding.
_ROUNDING = 1.001


def along_radius(demand: Demand) -> RadialUtilisation:
    points = demand.largest_in_bands(demand.utilisation, _CHART_BANDS)
    return RadialUtilisation(r_R=tuple(demand.r_R[points]), utilisation=tuple(demand.utilisation[points]))


def uniform_scaling(family: Family, before: Result, factor: float, demand: Demand) -> UniformScaling:
    share = volume_mm3(family.blade(factor * family.drawn_mm)) / volume_mm3(family.original)
    used = along_radius(demand)
    mass_kg = share * before.blade.mass_kg
    return UniformScaling(factor=factor, mass_kg=mass_kg, r_R=used.r_R, utilisation=used.utilisation)


def comparison(before: Result, after: Result) -> list[Comparison]:
    rows = [_row("mass", "kg", before.blade.mass_kg, after.blade.mass_kg)]
    if before.loads and after.loads and after.loads.F_ex_kN and after.loads.Q_sex_kNm:
        rows.append(_row("F_ex", "kN", before.loads.F_ex_kN, after.loads.F_ex_kN))
        rows.append(_row("Q_sex", "kNm", before.loads.Q_sex_kNm, after.loads.Q_sex_kNm))
        if after.loads.F_ex_fe_kN is not None:
            rows.append(_row("F_ex_fe", "kN", before.loads.F_ex_fe_kN, after.loads.F_ex_fe_kN))
    earlier = {check.id: check.utilisation for check in before.checks}
    for check in after.checks:
        if check.utilisation is not None:
            status = check.status if check.required else f"{check.status} (advice)"
            rows.append(_row(check.id, "utilisation", earlier.get(check.id), check.utilisation, status))
    return rows


def _row(name: str, unit: str, old: float | None, new: float, status: str = "") -> Comparison:
    change = 100 * (new / old - 1) if old else None
    return Comparison(quantity=name, unit=unit, before=old, after=new, change_percent=change, status=status)


def conclusion(family: Family, before: Result, best: Trial, found: bool) -> str:
    checks = blade_checks(best.result)
    worst = max(checks, key=lambda check: check.utilisation or 0)
    if found:
        old = before.blade.mass_kg
        new = best.result.blade.mass_kg
        mass = f"{new:,.0f}" if new > 100 else f"{new:,.2f}"
        change = f"{abs(new / old - 1):.1%} {'less' if new < old else 'more'} than as drawn"
        text = (
            f"The sized blade weighs {mass} kg, {change}. "
            f"{worst.id} governs it, at a utilisation of {worst.utilisation:.3f}."
        )
        if best.demand.peak < LEAST_ACCEPTED and best.design_mm.min() <= _ROUNDING * family.bounds.min_thickness_mm:
            text += " The least thickness keeps it from being lighter."
        return text
    if worst.status != "fail":
        missing = next(check for check in checks if check.utilisation is None)
        return f"No blade can be shown to pass, since {missing.id} was not assessed: {missing.note}."
    if best.demand.peak <= 1:
        return (
            f"No thickness passes: {worst.id} needs {worst.limit:.4g} {worst.unit} and has {worst.value:.4g}, "
            "whatever the thickness. Raise blade.root_fillet_mm."
        )
    worst = max(sized_checks(best.result), key=lambda check: check.utilisation or 0)
    r_R = float(best.demand.r_R[np.argmax(best.demand.utilisation)])
    thickness = np.interp(r_R, family.r_R, best.design_mm)
    most = np.interp(r_R, family.r_R, family.most_mm)
    return (
        f"No blade within the bounds passes. On the nearest, {worst.id} has a utilisation of {worst.utilisation:.3f} "
        f"at r/R {r_R:.2f}, where it is {thickness:.4g} mm thick and may be {most:.4g} mm. "
        "Widen the bounds, or choose a stronger material."
    )


def side_effects(before: Result, after: Result) -> list[str]:
    """Warnings of what the new blade does to the checks that it was not sized for."""
    failed = {check.id for check in before.checks if check.status == "fail"}
    own = {check.id for check in blade_checks(after)}
    failing = [check for check in after.checks if check.status == "fail" and check.id not in own]
    left_out = [check.group for check in after.checks if check.id in ("hub.all", "shaft.all")]
    cause = _rise_of_failure_load(before, after)
    warnings = []
    if "blade.static" not in own:
        warnings.append(
            "Without [ice], no rule load covers the whole blade. Wherever the case's own checks do not reach, as "
            "between and outside the open-water sections, the blade is as thin as its bounds and a fair curve allow."
        )
    if newly := [check for check in failing if check.required and check.id not in failed]:
        warnings.append(f"{cause}These passed before and now fail: {_listed(newly)}.")
    elif cause and left_out:
        warnings.append(f"{cause}The case does not describe the {' or the '.join(left_out)}: check the strength there.")
    if still := [check for check in failing if check.required and check.id in failed]:
        warnings.append(f"These failed before and still do; the blade is not sized for them: {_listed(still)}.")
    if advice := [check for check in failing if not check.required and check.id not in failed]:
        warning = f"These are advice, passed before and now fail: {_listed(advice)}."
        if any(check.group == "edges" for check in advice):
            warning += " Set edges.required = true to size for the edges."
        warnings.append(warning)
    return warnings


def _rise_of_failure_load(before: Result, after: Result) -> str:
    """A sentence to start a warning with, or nothing if F_ex has not risen."""
    if not (before.loads and after.loads):
        return ""
    old = before.loads.F_ex_kN
    new = after.loads.F_ex_kN
    if not (old and new) or new <= _ROUNDING * old:
        return ""
    return f"F_ex rises from {old:,.0f} to {new:,.0f} kN, and loads the hub and the shaft. "


def _listed(checks: list[Check]) -> str:
    return ", ".join(f"{check.id} ({check.utilisation:.2f})" for check in checks)
