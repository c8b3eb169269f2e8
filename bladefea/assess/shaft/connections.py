"""Keyless fits, splines and keys (UR I3 6.5.1 and 6.5.4)."""

from bladefea.assess.shaft.line import Line, Torque
from bladefea.assess.shaft.part import PartChecks
from bladefea.case.shaft_parts import FitTable, SplineTable
from bladefea.checks import Assumption, Check, not_assessed
from bladefea.results.findings import Findings
from bladefea.rules import shaft_strength as rule
from bladefea.working import Working

_FIT_CLAUSES = {"propeller": "6.5.1.1", "coupling": "6.5.4.1", "gear-wheel": "6.5.4.9"}


def assess_keys(line: Line) -> Findings:
    keyed = line.table.keyed_connections
    if keyed and line.rules.keys_permitted:
        why = f"the strength of a key is not computed, so the designer has to show it for {', '.join(keyed)}"
        check = not_assessed("shaft.keys", "Shaft connections: keys", line.clause("6.4.1, 6.5"), why, demanded=True)
        return Findings(checks=[check])
    title = "Shaft connections: no keys"
    clause = line.clause("6.5.1.2, 6.5.4.2")
    if keyed is None:
        return Findings(checks=[not_assessed("shaft.keys", title, clause, "the case does not give keyed_connections")])
    work = Working()
    count = work.given("z_key", float(len(keyed)), "", "the number of keyed connections", "shaftline.keyed_connections")
    remark = "no key is permitted, so this is no ratio: 0 passes and 2 fails"
    utilisation = work.step("utilisation", "2 * min(z_key, 1)", 2.0 if keyed else 0.0, "", clause, remark=remark)
    note = f"keys are not permitted: {', '.join(keyed)}" if keyed else "no connection is keyed"
    steps = work.steps_for("utilisation")
    check = Check(
        "shaft.keys", clause, count, 0.0, "-", utilisation, True, None, note, title, "at most", "other", steps
    )
    return Findings(checks=[check])


def assess_fit(line: Line, fit: FitTable, torque: Torque) -> Findings:
    part = PartChecks(line, "fit", fit, torque.steps)
    clause = line.clause(_FIT_CLAUSES[fit.kind])
    part.input("D_S", "diameter_mm", "mm", "the diameter at the middle of the fit")
    pressure = _fit_pressure(line, fit, part, torque, clause)
    return torque.findings(pressure) + Findings(checks=[_hub_stress(fit, part, clause)]) + part.defaults("glycerine")


def _fit_pressure(line: Line, fit: FitTable, part: PartChecks, torque: Torque, clause: str) -> Check:
    work = part.work
    part.input("p", "pressure_MPa", "MPa", "the least surface pressure, at 0 °C")
    part.input("L", "length_mm", "mm", "the effective length")
    S = work.given("S", rule.FIT_SAFETY[fit.kind], "", "the safety factor on slip", clause)
    mu = rule.friction_coefficient(fit.materials, fit.glycerine)
    mounting = ", mounted with glycerine" if fit.glycerine else ""
    work.given("mu", mu, "", f"the friction coefficient of {fit.materials}{mounting}", line.clause("6.5.1.1"))
    needed = rule.fit_pressure(torque.peak_kNm, S, mu, fit.diameter_mm / 1000, fit.length_mm / 1000)
    formula = "2 * S * Q_peak / (pi * mu * (D_S / 1000)^2 * (L / 1000) * 1000)"
    work.step("p_req", formula, needed, "MPa", line.clause("Eq. 62"), remark="the surface pressure needed")
    note = f"{torque}, S {S:g}, mu {mu:g}, D_S {fit.diameter_mm:g} mm, L {fit.length_mm:g} mm"
    subject = "surface pressure for the peak torque"
    return part.at_least("fit_pressure", subject, f"{clause}, Eq. 62", "p", "p_req", "load", note)


def _hub_stress(fit: FitTable, part: PartChecks, clause: str) -> Check:
    work = part.work
    part.input("p_max", "max_pressure_MPa", "MPa", "the highest surface pressure")
    part.input("D_hub", "hub_diameter_mm", "mm", "the outside diameter of the hub or sleeve")
    stress = rule.hub_stress(fit.max_pressure_MPa, fit.diameter_mm, fit.hub_diameter_mm)
    formula = "p_max * sqrt(3 + (D_S / D_hub)^4) / (1 - (D_S / D_hub)^2)"
    work.step("sigma_vM", formula, stress, "MPa", "Lamé", remark="the von Mises stress at the bore of a thick ring")
    if fit.permissible_hub_stress_MPa is not None:
        part.input("sigma_allow", "permissible_hub_stress_MPa", "MPa", "the permissible stress in the hub")
    else:
        limit = rule.WHEEL_HUB_STRESS * part.input("sigma_02", "hub_yield_MPa", "MPa", "the hub's yield strength")
        work.step("sigma_allow", f"{rule.WHEEL_HUB_STRESS} * sigma_02", limit, "MPa", clause)
    ring = f"{fit.diameter_mm:g} / {fit.hub_diameter_mm:g} mm"
    note = f"von Mises at the bore of a ring of {ring}, under {fit.max_pressure_MPa:g} MPa"
    return part.at_most("fit_hub_stress", "stress in the hub", clause, "sigma_vM", "sigma_allow", "stress", note)


def assess_spline(line: Line, spline: SplineTable, torque: Torque) -> Findings:
    part = PartChecks(line, "spline", spline, torque.steps)
    work = part.work
    clause = line.clause("6.5.4.4")
    d = part.input("d", "pitch_diameter_mm", "mm", "the pitch diameter")
    L = part.input("L", "length_mm", "mm", "the length of the teeth")
    z = part.input("z", "teeth", "", "the number of teeth")
    share = part.input("s", "load_share", "", "the share of the teeth that bear")
    S = work.given("S", rule.SPLINE_SAFETY, "", "the safety factor", clause)
    part.input("h", "flank_height_mm", "mm", "the height of a flank in contact")
    part.input("t", "tooth_thickness_mm", "mm", "the thickness of a tooth where it shears")

    def check(name: str, stress: str, width: str) -> Check:
        allowable = part.input(f"{stress}_0", f"allowable_{name}_MPa", "MPa", f"the allowable {name} stress")
        value = rule.spline_stress(torque.peak_kNm, d, z * share, work[width].value, L)
        remark = "the torque's force at the pitch circle, over the area of the teeth that bear"
        work.step(stress, f"2 * 1e6 * Q_peak / (d * z * s * {width} * L)", value, "MPa", clause, remark=remark)
        work.step(f"{stress}_allow", f"{stress}_0 / S", allowable / S, "MPa", clause)
        note = (
            f"{torque} on {z * share:g} teeth of {work[width].value:g} x {L:g} mm at a diameter of {d:g} mm; "
            f"{allowable:g} MPa over S {S:g}"
        )
        subject = f"{name} stress under the peak torque"
        return part.at_most(f"spline_{name}", subject, clause, stress, f"{stress}_allow", "stress", note)

    unloaded = Assumption(part.key, "torque alone", "UR I3 6.5.4.4 allows no axial or bending load on it")
    return torque.findings(check("contact", "sigma", "h"), check("shear", "tau", "t")) + Findings(
        assumptions=[unloaded]
    )
