"""Indentation of the edges and the tip by local ice pressure (DNVGL-CG-0041 Sec.2 [2.6])."""

import math
from collections.abc import Sequence

from bladefea.assess.basis import DesignBasis
from bladefea.assess.edges.pressure import MULTI_YEAR_ICE, LocalIce, Solved, local_ice
from bladefea.assess.edges.thickness import passing_factor
from bladefea.assess.job import Job
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption, Check, at_most, not_assessed
from bladefea.errors import AnalysisError
from bladefea.fem.edge_model import PatchPeak, outline_peaks
from bladefea.geometry.blade import Blade
from bladefea.mesh.edge_cut import Place, is_pointed
from bladefea.results.edges import Edge, EdgePatch, EdgeSummary, WorstPatch
from bladefea.results.findings import Findings, Parts
from bladefea.working import Working

CLAUSE = "CG-0041 Sec.2 [2.6], Sec.7 [1.2]"
RADII = (0.6, 0.8, 0.95)
_TITLES: dict[Edge, str] = {
    "leading": "Leading edge indentation",
    "trailing": "Trailing edge indentation",
    "tip": "Tip indentation",
}
# The patches' sides are about 1.7 apart, and the two areas of Figure 9 are among them.
_AREAS_MM2 = (2, 6, 20, 60, 200, 500, 1500, 3700, 10_000, 30_000, 90_000)
# An area that is within this factor of the largest would add nothing.
_DISTINCT_AREA = 1.5
# A patch with a longer side, in radii or in chords at 0.7R, bends the whole blade instead of denting its edge.
_FITS_RADII = 0.15
_FITS_CHORDS = 0.35
# The least r/R between the hub and a patch.
_CLEAR_OF_HUB = 0.15
# The standard density reads a thin edge's stress low by up to this; see docs/edges.md.
_MESH_ERROR = 0.15


def assess(job: Job) -> Findings:
    try:
        return _assess(job)
    except AnalysisError as error:
        if job.basis.case.edges.required:
            raise
        # Advice that cannot be given must not take the other groups' results with it.
        why = f"the edges could not be analysed. {error}"
        check = not_assessed("edges.all", "Edges and tip", CLAUSE, why)
        return Findings(checks=[check], warnings=[f"The edges could not be analysed. {error}"])


def _assess(job: Job) -> Findings:
    basis = job.basis
    table = basis.case.edges
    ice, findings = local_ice(basis)
    limit = table.limit_MPa or basis.material.yield_MPa
    sides, fit = _sides(basis)
    places, chosen = _places(basis)

    def solve(blade: Blade, where: Sequence[Place]) -> Solved:
        return outline_peaks(blade, basis.material, where, sides, density=table.density)

    summaries: dict[Edge, WorstPatch] = {}
    with job.stages.run("edges"):
        solved = solve(basis.blade, places)
        doubtful = [place for place in places if 1 - _MESH_ERROR < ice.utilisation({place: solved[place]}, limit) <= 1]
        if table.density == 1 and table.required and doubtful:
            # The verdict must not rest on a mesh that can read low.
            solved |= outline_peaks(basis.blade, basis.material, doubtful, sides, density=2)
        for edge in dict.fromkeys(map(_edge, places)):
            own = {place: found for place, found in solved.items() if _edge(place) == edge}
            factor, proven = passing_factor(basis.blade, own, ice, limit, solve)
            summaries[edge] = _summary(own, ice, limit, sides[-1] / 2, factor, proven)
    checks = [_check(worst, ice, limit, table.required) for worst in summaries.values()]
    if not basis.case.propeller.reversing:
        checks.append(not_assessed("edges.trailing", _TITLES["trailing"], CLAUSE, "the propeller does not reverse"))
    assumptions = defaults_used(table, "edges", "required", "largest_area_mm2", "density")
    if table.limit_MPa is None:
        assumptions.append(Assumption("edges.limit_MPa", limit, "the yield strength, since CG-0041 gives no limit"))
    patches = tuple(_patch(place, peak, ice) for place, found in solved.items() for peak in found.peaks)
    governing = max(summaries, key=lambda edge: summaries[edge].max_von_mises_MPa)
    summary = EdgeSummary(
        p0_MPa=ice.p0_MPa, C3=ice.C3, C4=ice.C4, limit_MPa=limit, governing=governing, by_edge=summaries
    )
    warnings = []
    if table.density == 1 and doubtful and not table.required:
        close = ", ".join(dict.fromkeys(f"edges.{_edge(place)}" for place in doubtful))
        warnings.append(
            f"Within {_MESH_ERROR:.0%} of the limit, where the mesh can decide: {close}. "
            "Confirm with edges.density = 2."
        )
    parts = Parts(edges=patches, edge_summary=summary)
    return findings + Findings(checks=checks, assumptions=assumptions, warnings=warnings, parts=parts) + fit + chosen


def _sides(basis: DesignBasis) -> tuple[list[float], Findings]:
    """The side of each square patch in mm, and a warning if the largest patch does not fit."""
    blade = basis.blade
    table = basis.case.edges
    fits = math.floor(min(_FITS_RADII * blade.radius_mm, _FITS_CHORDS * float(blade.chord_mm(0.7))) ** 2)
    largest = min(table.largest_area_mm2, max(fits, _AREAS_MM2[0]))
    smaller = [area for area in _AREAS_MM2 if area < largest / _DISTINCT_AREA]
    sides = [math.sqrt(area) for area in (*smaller, largest)]
    if largest == table.largest_area_mm2:
        return sides, Findings()
    why = (
        f"a patch of {table.largest_area_mm2:,.0f} mm2 does not fit on this blade, so the edges were assessed up to "
        f"{largest:,.0f} mm2 only. Larger patches load the blade as a whole. To accept that, set "
        f"edges.largest_area_mm2 = {largest:.0f}"
    )
    left_out = not_assessed(
        "edges.large_patches", "Edges under the largest patches", CLAUSE, why, required=table.required
    )
    return sides, Findings(checks=[left_out], warnings=[f"{why[0].upper()}{why[1:]}."])


def _places(basis: DesignBasis) -> tuple[list[Place], Findings]:
    blade = basis.blade
    given = basis.case.edges.radii
    least = round(blade.hub_r_R + _CLEAR_OF_HUB, 3)
    radii = sorted(set(given or (max(r_R, least) for r_R in RADII)))
    if radii[0] < least:
        raise basis.error(f"edges.radii has {radii[0]:g}, which is too near the hub. Use {least:g} or more.")
    edges = (0.0, 1.0) if basis.case.propeller.reversing else (0.0,)
    tip = (0.5,) if is_pointed(blade) else (0.0, 0.5, 1.0)
    places = [Place(r_R, x_c) for x_c in edges for r_R in radii] + [Place(1.0, x_c) for x_c in tip]
    default = Assumption("edges.radii", ", ".join(map(str, radii)), "across the radii of the rule load cases")
    return places, Findings(assumptions=[] if given else [default])


def _edge(place: Place) -> Edge:
    if place.r_R == 1:
        return "tip"
    return "leading" if place.x_c == 0 else "trailing"


def _patch(place: Place, peak: PatchPeak, ice: LocalIce) -> EdgePatch:
    return EdgePatch(
        edge=_edge(place),
        r_R=place.r_R,
        x_c=place.x_c,
        side=peak.side,
        area_mm2=round(peak.side_mm**2, 6),
        pressure_MPa=ice.pressure_MPa(peak),
        max_von_mises_MPa=ice.stress_MPa(peak),
        peak_from_edge_mm=peak.from_edge_mm,
        multi_year_pressure_MPa=MULTI_YEAR_ICE.pressure_MPa(peak),
        multi_year_von_mises_MPa=MULTI_YEAR_ICE.stress_MPa(peak),
        model=peak.model,
    )


def _summary(
    solved: Solved, ice: LocalIce, limit: float, from_edge_mm: float, factor: float | None, proven: bool
) -> WorstPatch:
    # Both pressures fall with the same power of the area, so one patch governs for both.
    place, peak = ice.worst(solved)
    section = solved[place].section
    from_edge_mm = min(from_edge_mm, float(section.face_mm[-1, 0]) / 2)
    thickness = section.thickness_mm(from_edge_mm)
    return WorstPatch(
        **vars(_patch(place, peak, ice)),
        margin=limit / ice.stress_MPa(peak),
        multi_year_margin=limit / MULTI_YEAR_ICE.stress_MPa(peak),
        thickness_from_edge_mm=from_edge_mm,
        thickness_mm=thickness,
        passing_thickness_factor=factor,
        passing_thickness_mm=None if factor is None else factor * thickness,
        passing_thickness_solved=proven,
    )


def _check(worst: WorstPatch, ice: LocalIce, limit: float, required: bool) -> Check:
    work = Working()
    work.given("p_0", ice.p0_MPa, "MPa", "the ice class's reference pressure", "CG-0041 Sec.7 Table 1")
    work.given("C_3", ice.C3, "", "the factor for the ship's type")
    work.given("C_4", ice.C4, "", "the factor for the largest load in 20 years")
    work.given("A", worst.area_mm2, "mm2", "the area of the patch that gives the highest stress")
    formula = "p_0^0.8 * (A / 1e6)^(-0.15) * C_3 * C_4"
    work.step("p", formula, worst.pressure_MPa, "MPa", "CG-0041 Sec.7 [1.2.1]", remark="the local ice pressure")
    meaning = f"the largest von Mises stress by FE for each MPa on that patch, at {worst.at}"
    work.given("k_FE", worst.max_von_mises_MPa / worst.pressure_MPa, "", meaning)
    work.step("sigma", "k_FE * p", worst.max_von_mises_MPa, "MPa")
    work.given("sigma_limit", limit, "MPa", "edges.limit_MPa, by default the yield strength")
    passing = worst.passing_thickness_mm
    how = "solved" if worst.passing_thickness_solved else "estimated"
    advice = "no thickness was found that passes" if passing is None else f"{passing:.1f} mm would pass ({how})"
    note = (
        f"{worst.pressure_MPa:.3g} MPa on {worst.area_mm2:,.0f} mm2 (p0 {ice.p0_MPa:g} MPa, C3 {ice.C3:g}, "
        f"C4 {ice.C4:g}). {worst.thickness_mm:.1f} mm thick at {worst.thickness_from_edge_mm:.3g} mm from "
        f"the edge; {advice}. Margin in multi-year ice {worst.multi_year_margin:.2f}."
    )
    id = f"edges.{worst.edge}"
    title = _TITLES[worst.edge]
    return at_most(id, title, CLAUSE, work, "sigma", "sigma_limit", "stress", required=required, at=worst.at, note=note)
