"""Sizing: the lightest smooth thickness distribution that passes every required check of the blade."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from bladefea.assess.basis import design_basis
from bladefea.assess.job import make_job
from bladefea.assess.run import check_job
from bladefea.case.schema import Case
from bladefea.checks import Check
from bladefea.files import sha256, write_files, writing
from bladefea.geometry.properties import volume_mm3
from bladefea.results.result import Result
from bladefea.study.demand import Demand, blade_checks, sized_checks
from bladefea.study.search import LEAST_ACCEPTED, Search, Trial
from bladefea.study.sized_files import COMPARISON, SUMMARY, make_template, replaceable_files
from bladefea.study.thickness import Family, make_bounds
from bladefea.tables.write import csv_content

FORMAT = 1
_FAILURE_LOADS = ("F_ex_kN", "Q_sex_kNm", "F_ex_fe_kN")
_CHART_BANDS = 20


@dataclass(frozen=True, eq=False, repr=False)
class Sizing:
    """`data` is sizing.json. `before` and `after` are the full checks of the original and of the new tables."""

    data: dict[str, Any]
    before: Result
    after: Result
    _case: Case
    _files: dict[str, bytes]

    @property
    def found(self) -> bool:
        """Whether the new blade passes its own checks. The hub and the shaft count only in `after.verdict`."""
        return bool(self.data["found"])

    def write(self, folder: Path | str) -> list[Path]:
        """Writes the new case with its tables, and the comparison. Only an earlier sizing's files are replaced."""
        folder, rows = Path(folder), self.data["comparison"]
        files = self._files | {COMPARISON: csv_content(list(rows[0]), (row.values() for row in rows))}
        earlier = replaceable_files(self._case, folder)
        hashes = {name: sha256(content) for name, content in files.items()}
        summary = (json.dumps(self.data | {"written_sha256": hashes}, indent=1) + "\n").encode()
        # The summary comes first, so that the next run knows these files even if this one is cut short.
        first, *others = write_files({SUMMARY: summary} | files, folder)
        for path in set(earlier) - {first, *others}:
            with writing(path):
                path.unlink()
        return [*others, first]

    def __repr__(self) -> str:
        return f"Sizing(found={self.found}, mass_kg={self.after.data['blade']['mass_kg']:.4g})"


def size(
    case: Case,
    *,
    min_thickness_mm: float | None = None,
    max_thickness_mm: float | None = None,
    max_t_c: float | None = None,
    min_edge_mm: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Sizing:
    """Finds the lightest blade within the bounds, and proves it by a full check of its tables.

    The bounds are on each section's largest thickness, on that over its chord, and on a sharp edge's thickness.
    `progress` is called with a line of text before each solve.
    """
    announce = progress or (lambda _: None)
    basis = design_basis(case)
    bounds, assumptions = make_bounds(basis, min_thickness_mm, max_thickness_mm, max_t_c, min_edge_mm)
    family = Family(basis.blade, bounds)
    most_mm = family.most_mm  # refuses bounds that contradict each other before anything is solved
    announce("solve 1: the full check of the blade as drawn")
    before = check_job(make_job(basis))
    if not sized_checks(before):
        raise basis.error("there is no check to size the blade for. Add [ice], [open_water] or a [[load_case]].")
    search = Search(make_template(basis), family, before, announce)
    uniform = search.scaled_uniformly()
    best = search.run()
    after = best.result
    found = all(check.status == "pass" for check in blade_checks(after))
    data = {
        "format": FORMAT,
        "title": case.title,
        "found": found,
        "verdict": after.verdict,
        "conclusion": _conclusion(family, before, best, found),
        "warnings": _side_effects(before, after),
        "bounds": asdict(bounds),
        "assumptions": [asdict(assumption) for assumption in assumptions],
        "comparison": _comparison(before, after),
        "uniform_scaling": uniform and _uniform_scaling(family, before, *uniform),
        "thickness": {
            "hub_r_R": basis.blade.hub_r_R,
            "r_R": family.r_R.tolist(),
            "before_mm": family.drawn_mm.tolist(),
            "after_mm": best.design_mm.tolist(),
            "most_mm": most_mm.tolist(),
        },
        "utilisation": {"before": _along_radius(search.first.demand), "after": _along_radius(best.demand)},
        "solves": search.history,
    }
    return Sizing(data, before, after, case, best.files)


def _along_radius(demand: Demand) -> dict[str, list[float]]:
    points = demand.largest_in_bands(demand.utilisation, _CHART_BANDS)
    return {"r_R": demand.r_R[points].tolist(), "utilisation": demand.utilisation[points].tolist()}


def _uniform_scaling(family: Family, before: Result, factor: float, demand: Demand) -> dict[str, Any]:
    share = volume_mm3(family.blade(factor * family.drawn_mm)) / volume_mm3(family.original)
    return {"factor": factor, "mass_kg": share * before.data["blade"]["mass_kg"]} | _along_radius(demand)


def _comparison(before: Result, after: Result) -> list[dict[str, Any]]:
    def row(name: str, unit: str, old: float | None, new: float | None, status: str = "") -> dict[str, Any]:
        change = 100 * (new / old - 1) if old and new is not None else None
        return {"quantity": name, "unit": unit, "before": old, "after": new, "change_percent": change, "status": status}

    old, new = before.data, after.data
    rows = [row("mass", "kg", old["blade"]["mass_kg"], new["blade"]["mass_kg"])]
    for key in _FAILURE_LOADS:
        if key in new["loads"]:
            name, _, unit = key.rpartition("_")
            rows.append(row(name, unit, old["loads"].get(key), new["loads"][key]))
    earlier = {check.id: check.utilisation for check in before.checks}
    for check in after.checks:
        if check.utilisation is not None:
            status = check.status if check.required else f"{check.status} (advice)"
            rows.append(row(check.id, "utilisation", earlier.get(check.id), check.utilisation, status))
    return rows


def _conclusion(family: Family, before: Result, best: Trial, found: bool) -> str:
    checks = blade_checks(best.result)
    worst = max(checks, key=lambda check: check.utilisation or 0)
    if found:
        old, new = before.data["blade"]["mass_kg"], best.result.data["blade"]["mass_kg"]
        change = f"{abs(new / old - 1):.1%} {'less' if new < old else 'more'} than as drawn"
        text = (
            f"The sized blade weighs {new:,.{0 if new > 100 else 2}f} kg, {change}. "
            f"{worst.id} governs it, at a utilisation of {worst.utilisation:.3f}."
        )
        is_held = best.demand.peak < LEAST_ACCEPTED and best.design_mm.min() <= 1.001 * family.bounds.min_thickness_mm
        return text + (" The least thickness keeps it from being lighter." if is_held else "")
    if worst.status != "fail":
        unmade = next(check for check in checks if check.utilisation is None)
        return f"No blade can be shown to pass, since {unmade.id} was not assessed: {unmade.note}."
    if best.demand.peak <= 1:
        return (
            f"No thickness passes: {worst.id} needs {worst.limit:.4g} {worst.unit} and has {worst.value:.4g}, "
            "whatever the thickness. Raise blade.root_fillet_mm."
        )
    worst = max(sized_checks(best.result), key=lambda check: check.utilisation or 0)
    r_R = float(best.demand.r_R[np.argmax(best.demand.utilisation)])
    thickness, most = (float(np.interp(r_R, family.r_R, values)) for values in (best.design_mm, family.most_mm))
    return (
        f"No blade within the bounds passes. On the nearest, {worst.id} has a utilisation of {worst.utilisation:.3f} "
        f"at r/R {r_R:.2f}, where it is {thickness:.4g} mm thick and may be {most:.4g} mm. "
        "Widen the bounds, or choose a stronger material."
    )


def _side_effects(before: Result, after: Result) -> list[str]:
    """What the new blade does to the checks that it was not sized for."""
    failed = {check.id for check in before.checks if check.status == "fail"}
    own = blade_checks(after)
    failing = [check for check in after.checks if check.status == "fail" and check not in own]

    def listed(checks: list[Check]) -> str:
        return ", ".join(f"{check.id} ({check.utilisation:.2f})" for check in checks)

    old, new = (result.data["loads"].get("F_ex_kN") for result in (before, after))
    has_risen = bool(old and new > 1.001 * old)
    cause = f"F_ex rises from {old:,.0f} to {new:,.0f} kN, and loads the hub and the shaft. " if has_risen else ""
    warnings = []
    if not any(check.id == "blade.static" for check in own):
        warnings.append(
            "Without [ice], no rule load covers the whole blade. Wherever the case's own checks do not reach, as "
            "between and outside the open-water sections, the blade is as thin as its bounds and a fair curve allow."
        )
    if newly := [check for check in failing if check.required and check.id not in failed]:
        warnings.append(f"{cause}These passed before and now fail: {listed(newly)}.")
    elif has_risen and (left := [c.id.split(".")[0] for c in after.checks if c.id in ("hub.all", "shaft.all")]):
        warnings.append(f"{cause}The case does not describe the {' or the '.join(left)}: check the strength there.")
    if still := [check for check in failing if check.required and check.id in failed]:
        warnings.append(f"These failed before and still do; the blade is not sized for them: {listed(still)}.")
    if advice := [check for check in failing if not check.required and check.id not in failed]:
        hint = " Set edges.required = true to size for the edges." if any("edges." in c.id for c in advice) else ""
        warnings.append(f"These are advice, passed before and now fail: {listed(advice)}.{hint}")
    return warnings
