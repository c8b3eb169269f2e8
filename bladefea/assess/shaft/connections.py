"""Keyless fits, flanges, splines and keys (UR I3 6.5.1 and 6.5.4)."""

from bladefea.assess.shaft.line import Line, Torque, check_id, part_defaults
from bladefea.assess.shaft.sections import moment_share, required_diameters
from bladefea.case.shaft_parts import FitTable, FlangeTable, SectionTable, SplineTable
from bladefea.checks import Assumption, Check
from bladefea.results.findings import Findings
from bladefea.rules import shaft_strength as rule
from bladefea.rules.bolts import TIGHTENING_FACTOR
from bladefea.untitled import at_least, at_most, not_assessed

_FIT_CLAUSES = {"propeller": "6.5.1.1", "coupling": "6.5.4.1", "gear-wheel": "6.5.4.9"}
_FLANGE_CLAUSES = {"propeller": "6.5.1.3", "intermediate": "6.5.4.3"}


def assess_keys(line: Line) -> Findings:
    keyed, clause = line.table.keyed_connections, line.clause("6.5.1.2, 6.5.4.2")
    if keyed is None:
        return Findings([not_assessed("shaft.keys", clause, "the case does not give keyed_connections")])
    note = f"keys are not permitted: {', '.join(keyed)}" if keyed else "no connection is keyed"
    # The limit is none at all, so the utilisation only says pass or fail.
    return Findings([Check("shaft.keys", clause, float(len(keyed)), 0.0, "-", 2.0 if keyed else 0.0, True, note=note)])


def assess_fit(line: Line, fit: FitTable, torque: Torque) -> Findings:
    clause, S = line.clause(_FIT_CLAUSES[fit.kind]), rule.FIT_SAFETY[fit.kind]
    mu = rule.friction_coefficient(fit.materials, fit.glycerine)
    needed = rule.fit_pressure(torque.peak_kNm, S, mu, fit.diameter_mm / 1000, fit.length_mm / 1000)
    note = f"{torque}, S {S:g}, mu {mu:g}, D_S {fit.diameter_mm:g} mm, L {fit.length_mm:g} mm"
    grip = at_least(check_id("fit_pressure", fit), f"{clause}, Eq. 62", fit.pressure_MPa, needed, "MPa", note=note)
    stress = rule.hub_stress(fit.max_pressure_MPa, fit.diameter_mm, fit.hub_diameter_mm)
    limit = fit.permissible_hub_stress_MPa or rule.WHEEL_HUB_STRESS * (fit.hub_yield_MPa or 0)
    ring = f"{fit.diameter_mm:g} / {fit.hub_diameter_mm:g} mm"
    note = f"von Mises at the bore of a ring of {ring}, under {fit.max_pressure_MPa:g} MPa"
    hub = at_most(check_id("fit_hub_stress", fit), clause, stress, limit, "MPa", note=note)
    return torque.vouch(grip) + Findings([hub]) + part_defaults("fit", fit, "glycerine")


def assess_flange(line: Line, flange: FlangeTable, section: SectionTable, torque: Torque) -> Findings:
    findings = _flange_shape(line, flange, section, torque) + torque.vouch(*_flange_shear(line, flange, torque))
    findings += part_defaults(
        "flange", flange, "recess_mm", *(["carries_thrust"] if flange.kind != "propeller" else [])
    )
    if section.rule_diameter_mm is None:
        key = f"shaftline.section[{section.name}].rule_diameter_mm"
        findings += Findings(assumptions=[Assumption(key, "none", "its flange is sized on the ice loads alone")])
    if flange.carries_thrust:
        return findings + _flange_bolts(line, flange, section)
    if moment_share(line, section):
        raise line.basis.error(
            f"shaftline.flange: '{flange.name}' has carries_thrust = false, but blade failure bends its section "
            f"'{section.name}' and so loads the bolts (UR I3 6.5.4.3). Remove carries_thrust, and give the tightening."
        )
    return findings


def _flange_shape(line: Line, flange: FlangeTable, section: SectionTable, torque: Torque) -> Findings:
    needed = required_diameters(line, section, torque)
    if flange.kind == "propeller":  # The aft end carries the whole moment, whatever the named section does.
        needed["aft end"] = rule.bending_diameter(
            line.ice["F_ex_kN"], line.diameter_m, section.yield_MPa, section.bore_mm
        )
    required, clause = max(*needed.values(), section.rule_diameter_mm or 0), line.clause(_FLANGE_CLAUSES[flange.kind])
    of_required = f"of the required shaft diameter, {required:.4g} mm"
    share, thickness = rule.FLANGE_THICKNESS[flange.kind], flange.thickness_mm - flange.recess_mm
    note = f"{share:.0%} {of_required}" + (f"; less a recess of {flange.recess_mm:g} mm" if flange.recess_mm else "")
    thick = at_least(check_id("flange_thickness", flange), clause, thickness, share * required, "mm", note=note)
    share = rule.FLANGE_FILLET[flange.kind]
    if flange.kind == "propeller":
        least, note = share * required, f"{share:.0%} {of_required}"
    else:
        least, note = share * section.diameter_mm, f"{share:.0%} of the shaft's diameter, {section.diameter_mm:g} mm"
    fillet = at_least(check_id("flange_fillet", flange), clause, flange.fillet_radius_mm, least, "mm", note=note)
    return torque.vouch(thick, fillet)


def _flange_shear(line: Line, flange: FlangeTable, torque: Torque) -> list[Check]:
    """Pins and fitted bolts are each to carry the whole torque."""

    def check(name: str, diameter: float, S: float, circle_mm: float, count: int, yield_MPa: float) -> Check:
        needed = rule.pin_diameter(torque.peak_kNm, S, circle_mm / 1000, count, yield_MPa)
        note = f"{torque}, S {S:g}, {count} on a circle of {circle_mm:g} mm, yield {yield_MPa:g} MPa"
        return at_least(check_id(name, flange), f"{clause}, Eq. 63", diameter, needed, "mm", note=note)

    checks, clause = [], line.clause(_FLANGE_CLAUSES[flange.kind])
    if flange.pins and flange.pin_diameter_mm and flange.pin_circle_mm and flange.pin_yield_MPa:
        S = rule.yield_safety(line.ice.rules, "propeller pin" if flange.kind == "propeller" else "pin")
        pins = (flange.pin_circle_mm, flange.pins, flange.pin_yield_MPa)
        checks.append(check("flange_pins", flange.pin_diameter_mm, S, *pins))
    if flange.fitted_diameter_mm:
        bolts = (flange.pitch_circle_mm, flange.bolts, flange.bolt_yield_MPa)
        checks.append(check("fitted_bolts", flange.fitted_diameter_mm, rule.FITTED_BOLT_SAFETY, *bolts))
    why = "the flange has no pins and no fitted bolts, and the rule does not cover friction"
    return checks or [not_assessed(check_id("flange_pins", flange), clause, why)]


def _flange_bolts(line: Line, flange: FlangeTable, section: SectionTable) -> Findings:
    share = moment_share(line, section)
    if flange.kind == "propeller":
        share = max(share, 1.0)
    elif section.kind != "propeller" and section.distance_m is None and section.bending_share is None:
        raise line.basis.error(
            f"shaftline.flange: the bolts of '{flange.name}' need the bending moment there. Add distance_m or "
            f"bending_share to the section '{section.name}'."
        )
    F_ex, alpha = line.ice["F_ex_kN"], flange.tightening_factor or TIGHTENING_FACTOR[flange.tightening or "torque"]
    PCD = flange.pitch_circle_mm / 1000
    needed = rule.bolt_diameter(F_ex, line.diameter_m, PCD, alpha, flange.bolt_yield_MPa, flange.bolts, share)
    note = (
        f"F_ex {F_ex:.5g} kN, D {line.diameter_m:g} m, {share:.1%} of the moment, {flange.bolts} on a circle of "
        f"{flange.pitch_circle_mm:g} mm, alpha {alpha:g}, yield {flange.bolt_yield_MPa:g} MPa"
    )
    clause = line.clause(f"{_FLANGE_CLAUSES[flange.kind]}, Eq. 64")
    check = at_least(check_id("flange_bolts", flange), clause, flange.bolt_diameter_mm, needed, "mm", note=note)
    return line.pyramid(check, f"Flange bolts: {flange.name}", F_ex * (flange.bolt_diameter_mm / needed) ** 2)


def assess_spline(line: Line, spline: SplineTable, torque: Torque) -> Findings:
    bearing, checks = spline.teeth * spline.load_share, []
    for name, width, allowable in (
        ("spline_contact", spline.flank_height_mm, spline.allowable_contact_MPa),
        ("spline_shear", spline.tooth_thickness_mm, spline.allowable_shear_MPa),
    ):
        stress = rule.spline_stress(torque.peak_kNm, spline.pitch_diameter_mm, bearing, width, spline.length_mm)
        note = (
            f"{torque} on {bearing:g} teeth of {width:g} x {spline.length_mm:g} mm at a diameter of "
            f"{spline.pitch_diameter_mm:g} mm; {allowable:g} MPa over S {rule.SPLINE_SAFETY:g}"
        )
        limit = allowable / rule.SPLINE_SAFETY
        checks.append(at_most(check_id(name, spline), line.clause("6.5.4.4"), stress, limit, "MPa", note=note))
    unloaded = Assumption(
        f"shaftline.spline[{spline.name}]", "torque alone", "UR I3 6.5.4.4 allows no axial or bending load on it"
    )
    return torque.vouch(*checks) + Findings(assumptions=[unloaded])
