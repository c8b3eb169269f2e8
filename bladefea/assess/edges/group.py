"""Indentation of the edges and the tip by local ice pressure (DNVGL-CG-0041 Sec.2 [2.6])."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from bladefea.assess.basis import DesignBasis
from bladefea.assess.job import Job
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption, Check, Location
from bladefea.errors import AnalysisError
from bladefea.fem.edge_model import PatchPeak, PlacePeaks, outline_peaks
from bladefea.geometry.blade import Blade
from bladefea.mesh.edge_cut import Place, is_pointed
from bladefea.results.findings import Findings
from bladefea.rules import ice_pressure as rule
from bladefea.untitled import at_most, not_assessed

CLAUSE = "CG-0041 Sec.2 [2.6], Sec.7 [1.2]"
RADII = (0.6, 0.8, 0.95)
# Sides about 1.7 apart, with the two areas of Figure 9 among them.
_AREAS_MM2 = (2, 6, 20, 60, 200, 500, 1500, 3700, 10_000, 30_000, 90_000)
# A patch with a longer side, in radii or in chords at 0.7R, bends the whole blade instead of denting its edge.
_FITS_RADII, _FITS_CHORDS = 0.15, 0.35
# The least r/R between the hub and a patch.
_CLEAR_OF_HUB = 0.15
# The passing thickness aims at this utilisation, and is accepted in this range: another mesh can read 3% higher.
_AIM, _ACCEPTED = 0.95, (0.92, 0.97)
# The standard density reads a thin edge's stress low by up to this; see docs/edges.md.
_MESH_ERROR = 0.15
_THICKEST, _TRIALS, _NO_GAIN = 8.0, 5, 0.05

Solved = dict[Place, PlacePeaks]


@dataclass(frozen=True)
class _Ice:
    p0_MPa: float
    C3: float = 1.0
    C4: float = 1.0

    def pressure_MPa(self, peak: PatchPeak) -> float:
        return rule.local_pressure(self.p0_MPa, peak.side_mm**2 / 1e6, self.C3, self.C4)

    def stress_MPa(self, peak: PatchPeak) -> float:
        return self.pressure_MPa(peak) * peak.stress_per_pressure

    def utilisation(self, solved: Solved, limit_MPa: float) -> float:
        return self.stress_MPa(self.worst(solved)[1]) / limit_MPa

    def worst(self, solved: Solved) -> tuple[Place, PatchPeak]:
        patches = ((place, peak) for place, found in solved.items() for peak in found.peaks)
        return max(patches, key=lambda patch: self.stress_MPa(patch[1]))


_MULTI_YEAR = _Ice(rule.MULTI_YEAR_P0_MPA)


def assess(job: Job) -> Findings:
    try:
        return _assess(job)
    except AnalysisError as error:
        if job.basis.case.edges.required:
            raise
        # Advice that cannot be given must not take the other groups' results with it.
        why = f"the edges could not be analysed. {error}"
        return Findings([not_assessed("edges.all", CLAUSE, why)], warnings=[f"T{why[1:]}"])


def _assess(job: Job) -> Findings:
    basis, table = job.basis, job.basis.case.edges
    ice, findings = _ice(basis)
    limit = table.limit_MPa or basis.material.yield_MPa
    sides, fit = _sides(basis)
    places, chosen = _places(basis)

    def solve(blade: Blade, where: Sequence[Place]) -> Solved:
        return outline_peaks(blade, basis.material, where, sides, density=table.density)

    checks, summaries = [], {}
    with job.stages.run("edges"):
        solved = solve(basis.blade, places)
        doubtful = [place for place in places if 1 - _MESH_ERROR < ice.utilisation({place: solved[place]}, limit) <= 1]
        if table.density == 1 and table.required and doubtful:
            # The verdict must not rest on a mesh that can read low.
            solved |= outline_peaks(basis.blade, basis.material, doubtful, sides, density=2)
        for edge in dict.fromkeys(map(_edge, places)):
            own = {place: found for place, found in solved.items() if _edge(place) == edge}
            factor, proven = _passing_factor(basis.blade, own, ice, limit, solve)
            summaries[edge] = _summary(own, ice, limit, sides[-1] / 2, factor, proven)
            checks.append(_check(edge, summaries[edge], ice, limit, table.required))
    if not basis.case.propeller.reversing:
        checks.append(not_assessed("edges.trailing", CLAUSE, "the propeller does not reverse"))
    assumptions = defaults_used(table, "edges", "required", "largest_area_mm2", "density")
    if table.limit_MPa is None:
        assumptions.append(Assumption("edges.limit_MPa", limit, "the yield strength, since CG-0041 gives no limit"))
    results = {
        "edges": [_entry(place, peak, ice) for place, found in solved.items() for peak in found.peaks],
        "edge_summary": {
            "p0_MPa": ice.p0_MPa,
            "C3": ice.C3,
            "C4": ice.C4,
            "limit_MPa": limit,
            "governing": max(summaries, key=lambda edge: summaries[edge]["max_von_mises_MPa"]),
            "by_edge": summaries,
        },
    }
    warnings = []
    if table.density == 1 and doubtful and not table.required:
        close = ", ".join(dict.fromkeys(f"edges.{_edge(place)}" for place in doubtful))
        warnings.append(
            f"Within {_MESH_ERROR:.0%} of the limit, where the mesh can decide: {close}. "
            "Confirm with edges.density = 2."
        )
    if limit > basis.material.yield_MPa:
        warnings.append("edges.limit_MPa is above the yield strength, beyond which no linear result holds.")
    return findings + Findings(checks, assumptions, warnings, results) + fit + chosen


def _ice(basis: DesignBasis) -> tuple[_Ice, Findings]:
    assert basis.ice is not None, "the group needs an [ice] table"
    ice, icebreaker, table = basis.ice.ice_class, basis.ice.table.icebreaker, basis.case.edges
    assumptions = [] if icebreaker else defaults_used(table, "edges", "ice_management")
    p0 = rule.reference_pressure(ice)
    if not ice.polar:
        reason = f"as {rule.pressure_class(ice)}, since CG-0041 Sec.7 Table 1 has no Baltic classes"
        assumptions.append(Assumption("edge ice pressure p0, MPa", p0, reason))
    C3 = rule.ship_type_factor(icebreaker or table.ice_management)
    return _Ice(p0, C3, rule.C4), Findings(assumptions=assumptions)


def _sides(basis: DesignBasis) -> tuple[list[float], Findings]:
    """Of the patches, in mm, and what there is to say if the largest does not fit."""
    blade, table = basis.blade, basis.case.edges
    fits = math.floor(min(_FITS_RADII * blade.radius_mm, _FITS_CHORDS * float(blade.chord_mm(0.7))) ** 2)
    largest = min(table.largest_area_mm2, max(fits, _AREAS_MM2[0]))
    sides = [math.sqrt(area) for area in (*(area for area in _AREAS_MM2 if area < largest / 1.5), largest)]
    if largest == table.largest_area_mm2:
        return sides, Findings()
    why = (
        f"a patch of {table.largest_area_mm2:,.0f} mm2 does not fit on this blade, so the edges were assessed up to "
        f"{largest:,.0f} mm2 only. Larger patches load the blade as a whole. To accept that, set "
        f"edges.largest_area_mm2 = {largest:.0f}"
    )
    left_out = replace(not_assessed("edges.large_patches", CLAUSE, why), required=table.required)
    return sides, Findings([left_out], warnings=[f"{why[0].upper()}{why[1:]}."])


def _places(basis: DesignBasis) -> tuple[list[Place], Findings]:
    blade, given = basis.blade, basis.case.edges.radii
    least = round(blade.hub_r_R + _CLEAR_OF_HUB, 3)
    radii = sorted(set(given or (max(r_R, least) for r_R in RADII)))
    if radii[0] < least:
        raise basis.error(f"edges.radii has {radii[0]:g}, which is too near the hub. Use {least:g} or more.")
    edges = (0.0, 1.0) if basis.case.propeller.reversing else (0.0,)
    tip = (0.5,) if is_pointed(blade) else (0.0, 0.5, 1.0)
    places = [Place(r_R, x_c) for x_c in edges for r_R in radii] + [Place(1.0, x_c) for x_c in tip]
    default = Assumption("edges.radii", ", ".join(map(str, radii)), "across the radii of the rule load cases")
    return places, Findings(assumptions=[] if given else [default])


def _edge(place: Place) -> str:
    return "tip" if place.r_R == 1 else ("leading", "trailing")[int(place.x_c)]


def _entry(place: Place, peak: PatchPeak, ice: _Ice) -> dict[str, Any]:
    return {
        "edge": _edge(place),
        "r_R": place.r_R,
        "x_c": place.x_c,
        "side": peak.side,
        "area_mm2": round(peak.side_mm**2, 6),
        "pressure_MPa": ice.pressure_MPa(peak),
        "max_von_mises_MPa": ice.stress_MPa(peak),
        "peak_from_edge_mm": peak.from_edge_mm,
        "multi_year_pressure_MPa": _MULTI_YEAR.pressure_MPa(peak),
        "multi_year_von_mises_MPa": _MULTI_YEAR.stress_MPa(peak),
        "model": peak.model,
    }


def _summary(
    solved: Solved, ice: _Ice, limit: float, from_edge_mm: float, factor: float | None, proven: bool
) -> dict[str, Any]:
    # Both pressures fall with the same power of the area, so one patch governs for both.
    place, peak = ice.worst(solved)
    section = solved[place].section
    from_edge_mm = min(from_edge_mm, float(section.face_mm[-1, 0]) / 2)
    thickness = section.thickness_mm(from_edge_mm)
    return _entry(place, peak, ice) | {
        "margin": limit / ice.stress_MPa(peak),
        "multi_year_margin": limit / _MULTI_YEAR.stress_MPa(peak),
        "thickness_from_edge_mm": from_edge_mm,
        "thickness_mm": thickness,
        "passing_thickness_factor": factor,
        "passing_thickness_mm": factor and factor * thickness,
        "passing_thickness_solved": proven,
    }


def _check(edge: str, summary: dict[str, Any], ice: _Ice, limit: float, required: bool) -> Check:
    passing = summary["passing_thickness_mm"]
    how = "solved" if summary["passing_thickness_solved"] else "estimated"
    verdict = "no thickness was found that passes" if passing is None else f"{passing:.1f} mm would pass ({how})"
    note = (
        f"{summary['pressure_MPa']:.3g} MPa on {summary['area_mm2']:,.0f} mm2 (p0 {ice.p0_MPa:g} MPa, C3 {ice.C3:g}, "
        f"C4 {ice.C4:g}). {summary['thickness_mm']:.1f} mm thick at {summary['thickness_from_edge_mm']:.3g} mm from "
        f"the edge; {verdict}. Margin in multi-year ice {summary['multi_year_margin']:.2f}."
    )
    at = Location(summary["r_R"], summary["x_c"], summary["side"])
    return at_most(
        f"edges.{edge}", CLAUSE, summary["max_von_mises_MPa"], limit, "MPa", required=required, at=at, note=note
    )


def _passing_factor(
    blade: Blade, solved: Solved, ice: _Ice, limit: float, solve: Callable[[Blade, Sequence[Place]], Solved]
) -> tuple[float | None, bool]:
    """The factor on the thickness with which one edge just passes, and whether it was solved.

    No stress changes faster than bending, as 1/t^2. So the root of the utilisation is safe for thinning an edge
    that passes, but for one that fails it is only the first trial.
    """
    factor, used, power = 1.0, ice.utilisation(solved, limit), 2.0
    if used <= 1:
        return min(math.sqrt(used / _AIM), 1.0), False
    weak = [place for place, found in solved.items() if ice.utilisation({place: found}, limit) > _ACCEPTED[1]]
    passing = []
    for _ in range(_TRIALS):
        trial = min(max(factor * (used / _AIM) ** (1 / power), 1.01), _THICKEST)
        if trial == factor:
            break
        now = ice.utilisation(solve(_thickened(blade, trial), weak), limit)
        if now <= _ACCEPTED[1]:
            passing.append(trial)
            if now >= _ACCEPTED[0]:
                break
        power = math.log(used / now) / math.log(trial / factor)
        if power < _NO_GAIN and now > _AIM and trial > 1.2:
            break  # the stress under the contact governs, whatever lies behind it
        factor, used, power = trial, now, min(max(power, 0.5), 2.0)
    return min(passing, default=None), bool(passing)


def _thickened(blade: Blade, factor: float) -> Blade:
    """With every thickness multiplied, about the same mean line."""
    profiles = []
    for profile in blade.profiles:
        added = (factor - 1) * (profile.back_mm - profile.face_mm) / 2
        profiles.append(replace(profile, back_mm=profile.back_mm + added, face_mm=profile.face_mm - added))
    return replace(blade, profiles=tuple(profiles), edge_thickness_mm=factor * blade.edge_thickness_mm)
