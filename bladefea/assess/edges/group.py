"""Indentation of the edges and the tip by local ice pressure (DNVGL-CG-0041 Sec.2 [2.6])."""

import math
from collections.abc import Sequence
from dataclasses import replace

from bladefea.assess.basis import DesignBasis
from bladefea.assess.edges.places import EdgeSolver
from bladefea.assess.edges.pressure import MULTI_YEAR_ICE, LocalIce, Solved, local_ice
from bladefea.assess.edges.search import Screened
from bladefea.assess.edges.thickness import passing_factor
from bladefea.assess.job import Job
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption, Check, at_most, not_assessed
from bladefea.errors import AnalysisError
from bladefea.fem.edge_model import PatchPeak
from bladefea.mesh.edge_outline import Place, is_pointed
from bladefea.results.edges import Edge, EdgePatch, EdgeSummary, ScreenedPlace, WorstPatch
from bladefea.results.findings import Findings, Parts
from bladefea.working import Working

CLAUSE = "CG-0041 Sec.2 [2.6], Sec.7 [1.2]"
# If the search fails, these radii are still assessed.
_RADII_WITHOUT_SEARCH = (0.6, 0.8, 0.95)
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
# A required edge that passes by less than its error is solved again at this density.
_CLOSE_DENSITY = 2
# A stress with a larger error than this gets a warning, unless it is so low that this many times the error would pass.
_PROMISED_ERROR = 0.05
_ERRORS_TO_SPARE = 3


def assess(job: Job) -> Findings:
    basis = job.basis
    table = basis.case.edges
    ice, findings = local_ice(basis)
    limit = table.limit_MPa or basis.material.yield_MPa
    sides, fit = _sides(basis)
    solver = EdgeSolver(basis.blade, basis.material, {side: ice.pressure_MPa(side) for side in sides}, table.density)
    patches: list[EdgePatch] = []
    by_edge: dict[Edge, WorstPatch] = {}
    with job.stages.run("edges"):
        places, screened, chosen = _places(basis, solver)
        for edge, own in places.items():
            solved, failed = solver.solve_worst(screened[edge].candidates) if screened else solver.solve(own)
            if table.required and table.density < _CLOSE_DENSITY:
                solved |= replace(solver, density=_CLOSE_DENSITY).solve(_too_close(solved, ice, limit))[0]
            if solved:
                patches += [_patch(place, peak, ice) for place, peaks in solved.items() for peak in peaks]
                by_edge[edge] = _summary(solver, solved, ice, limit)
            findings += _verdict(edge, by_edge.get(edge), failed, ice, limit, table.required)
    if not basis.case.propeller.reversing:
        why = "the propeller does not reverse"
        findings += Findings(checks=[not_assessed("edges.trailing", _TITLES["trailing"], CLAUSE, why)])
    assumptions = defaults_used(table, "edges", "required", "largest_area_mm2", "density")
    if table.limit_MPa is None:
        assumptions.append(Assumption("edges.limit_MPa", limit, "the yield strength, since CG-0041 gives no limit"))
    findings += Findings(assumptions=assumptions) + fit + chosen
    if not by_edge:
        return findings
    summary = EdgeSummary(
        p0_MPa=ice.p0_MPa,
        C3=ice.C3,
        C4=ice.C4,
        limit_MPa=limit,
        governing=max(by_edge, key=lambda edge: by_edge[edge].max_von_mises_MPa),
        by_edge=by_edge,
        screened=tuple(
            ScreenedPlace(edge=edge, r_R=place.r_R, x_c=place.x_c, max_von_mises_MPa=stress)
            for edge, along in screened.items()
            for place, stress in along.stress_MPa.items()
        ),
    )
    return findings + Findings(parts=Parts(edges=tuple(patches), edge_summary=summary))


def _too_close(solved: Solved, ice: LocalIce, limit: float) -> list[Place]:
    """The places that pass by less than their error. There are none on an edge that fails anyway."""
    if not solved or ice.utilisation(solved, limit) > 1:
        return []
    alone = ({place: peaks} for place, peaks in solved.items())
    return [place for one in alone if ice.utilisation(one, limit) * (1 + ice.error(one)) > 1 for place in one]


def _verdict(
    edge: Edge, worst: WorstPatch | None, failed: dict[Place, str], ice: LocalIce, limit: float, required: bool
) -> Findings:
    """The edge's check. A required edge passes only if every place was solved and passes by more than its error."""
    id = f"edges.{edge}"
    title = _TITLES[edge]
    unsolved = " ".join(f"At {place} the model could not be solved. {why}" for place, why in failed.items())
    warnings = [f"{title}: {unsolved}"] if failed else []
    if worst is None:
        return Findings(checks=[not_assessed(id, title, CLAUSE, unsolved, required=required)], warnings=warnings)
    check = _check(worst, ice, limit, required)
    stress = worst.max_von_mises_MPa
    error = worst.stress_error or 0.0
    found = f"{stress:.4g} MPa at {worst.at} has an estimated mesh error of {error:.1%}"
    passes = check.status == "pass"
    if required and passes and failed:
        why = f"the other places pass, with at most {stress:.4g} MPa. {unsolved}"
        return Findings(checks=[not_assessed(id, title, CLAUSE, why, required=True)], warnings=warnings)
    if passes and stress * (1 + error) > limit:
        why = f"{found}, so it may exceed the limit of {limit:.4g} MPa"
        warnings.append(f"{title}: {why}.")
        if required:
            check = not_assessed(id, title, CLAUSE, why, required=True)
    elif error > _PROMISED_ERROR and stress * (1 + _ERRORS_TO_SPARE * error) > limit:
        warnings.append(f"{title}: {found}. The stress does not settle where the shape changes very sharply.")
    left_out = not_assessed(f"{id}_places", f"{title} at some places", CLAUSE, unsolved, required=required)
    return Findings(checks=[check, left_out] if failed else [check], warnings=warnings)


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


def _places(basis: DesignBasis, solver: EdgeSolver) -> tuple[dict[Edge, list[Place]], dict[Edge, Screened], Findings]:
    """The places of each edge: those that the case names, or else the worst that a search finds."""
    table = basis.case.edges
    least = round(basis.blade.hub_r_R + _CLEAR_OF_HUB, 3)
    if table.radii:
        if min(table.radii) < least:
            raise basis.error(
                f"edges.radii has {min(table.radii):g}, which is too near the hub. Use {least:g} or more."
            )
        return _at_radii(basis, table.radii), {}, Findings()
    without_search = _at_radii(basis, [max(r_R, least) for r_R in _RADII_WITHOUT_SEARCH])
    try:
        screened = solver.screen(list(without_search), least)
    except AnalysisError as error:
        why = f"The search along the edges failed, so only fixed places were assessed. {error}"
        check = not_assessed("edges.search", "Edges between the assessed places", CLAUSE, why, required=table.required)
        return without_search, {}, Findings(checks=[check], warnings=[why])
    default = Assumption("edges.radii", f"{least:g} to 1", "each edge is searched for its worst place")
    return {edge: list(along.candidates) for edge, along in screened.items()}, screened, Findings(assumptions=[default])


def _at_radii(basis: DesignBasis, radii: Sequence[float]) -> dict[Edge, list[Place]]:
    places: dict[Edge, list[Place]] = {"leading": [Place(r_R, 0.0) for r_R in sorted(set(radii))]}
    if basis.case.propeller.reversing:
        places["trailing"] = [Place(place.r_R, 1.0) for place in places["leading"]]
    places["tip"] = [Place(1.0, x_c) for x_c in ((0.5,) if is_pointed(basis.blade) else (0.0, 0.5, 1.0))]
    return places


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
        pressure_MPa=ice.pressure_MPa(peak.side_mm),
        max_von_mises_MPa=ice.stress_MPa(peak),
        peak_from_edge_mm=peak.from_edge_mm,
        multi_year_pressure_MPa=MULTI_YEAR_ICE.pressure_MPa(peak.side_mm),
        multi_year_von_mises_MPa=MULTI_YEAR_ICE.stress_MPa(peak),
        model=peak.model,
    )


def _summary(solver: EdgeSolver, solved: Solved, ice: LocalIce, limit: float) -> WorstPatch:
    # Both pressures fall with the same power of the area, so one patch governs for both.
    place, peak = ice.worst(solved)
    largest = max(solver.pressures_MPa)
    section = solver.outline.section(place, largest)
    from_edge_mm = min(largest, float(section.face_mm[-1, 0])) / 2
    thickness = section.thickness_mm(from_edge_mm)
    factor, proven = passing_factor(solver, solved, ice, limit)
    return WorstPatch(
        **vars(_patch(place, peak, ice)),
        margin=limit / ice.stress_MPa(peak),
        multi_year_margin=limit / MULTI_YEAR_ICE.stress_MPa(peak),
        thickness_from_edge_mm=from_edge_mm,
        thickness_mm=thickness,
        passing_thickness_factor=factor,
        passing_thickness_mm=None if factor is None else factor * thickness,
        passing_thickness_solved=proven,
        stress_error=ice.error(solved),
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
