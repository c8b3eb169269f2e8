"""The notches and welds that are assessed in fatigue: their nominal stress, their K_t and their material's curve."""

from collections.abc import Iterator

from bladefea.assess.hub.loads import SEC3, Hub
from bladefea.assess.hub.mechanism import pin_pressure_factor, wall_pressure_factor
from bladefea.assess.hub.strength import Detail
from bladefea.case.hub import Carrier, CrankPin, FatiguePart, PartWithFillet, RetainingWall, Rod, RodFillet
from bladefea.fatigue.curves import SNCurve
from bladefea.materials import material
from bladefea.rules import hub_fatigue as rule
from bladefea.rules import hub_parts as parts
from bladefea.rules.blade_strength import blade_curve, strength_at_1e8
from bladefea.working import Working

_CURVE = f"{SEC3} [6.2.2]"
_SLOPES = f"{SEC3} [6.2.3]"
_ROD = f"{SEC3} [5.8.3]"
_CONCENTRATION = "the geometrical stress concentration"
_PER_FORCE = "the nominal stress for 1 kN on the crank pin"


def details(hub: Hub) -> list[Detail]:
    table = hub.table
    found = []
    if table.carrier:
        found.append(_carrier(hub, table.carrier))
    if table.crank_pin:
        found.append(_crank_pin(hub, table.crank_pin))
        if table.retaining_wall:
            found.append(_retaining_wall(hub, table.crank_pin, table.retaining_wall))
    if table.rod:
        found += _rod(hub, table.rod)
    return found


def _material_givens(hub: Hub, part: FatiguePart, key: str) -> Working:
    work = hub.givens.copy()
    work.given("sigma_u", part.tensile_MPa, "MPa", "the tensile strength", f"{key}.tensile_MPa")
    work.given("sigma_y", part.yield_MPa, "MPa", "the yield strength", f"{key}.yield_MPa")
    work.given("R_a", part.roughness_um, "µm", "the roughness", f"{key}.roughness_um")
    return work


def _fillet_givens(hub: Hub, part: PartWithFillet, key: str) -> Working:
    work = _material_givens(hub, part, key)
    work.given("rf", part.fillet_mm, "mm", "the fillet's radius", f"{key}.fillet_mm")
    return work


def _given_strength(work: Working, strength_MPa: float, source: str) -> float:
    return work.given("sigma_E7", strength_MPa, "MPa", "the fatigue strength at 10⁷ cycles", source)


def _curve_in_air(work: Working, part: FatiguePart, key: str) -> SNCurve:
    curve = rule.initial_curve(part.material, part.tensile_MPa, part.fatigue_strength_1e7_MPa)
    if part.fatigue_strength_1e7_MPa:
        _given_strength(work, part.fatigue_strength_1e7_MPa, f"{key}.fatigue_strength_1e7_MPa")
    else:
        share, _ = rule.MATERIALS[part.material]
        remark = f'the fatigue strength of "{part.material}" at 10⁷ cycles'
        work.step("sigma_E7", f"{share} * sigma_u", share * part.tensile_MPa, "MPa", f"{SEC3} Table 2", remark=remark)
    work.step("m_LC", "4 / log10(sigma_u / sigma_E7)", curve.m1, "", _SLOPES, remark="the slope up to the knee")
    if curve.m2 == curve.m1:
        work.step("m_HC", "m_LC", curve.m2, "", _SLOPES, remark="this material's curve has no knee")
        work.given("N_HC", curve.knee_cycles, "", "a point on a curve that has no knee", _SLOPES)
    else:
        work.given("m_HC", curve.m2, "", "the slope beyond the knee", _SLOPES)
        work.given("N_HC", curve.knee_cycles, "", "the cycles at the knee", f"{SEC3} Table 2")
    return _with_knee_step(work, curve)


def _curve_in_seawater(work: Working, carrier: Carrier) -> SNCurve:
    if carrier.fatigue_strength_1e7_MPa:
        strength = _given_strength(work, carrier.fatigue_strength_1e7_MPa, "hub.carrier.fatigue_strength_1e7_MPa")
    else:
        alloy = material(carrier.alloy or "")
        strength = _given_strength(work, alloy.fatigue_strength_1e7_MPa, f"{alloy.name}, CG-0041 Sec.2 Table 5")
    curve = blade_curve(strength_at_1e8(strength))
    clause = "CG-0041 Sec.2 [3.1]"
    work.given("m_LC", curve.m1, "", "the slope up to the knee, in sea water", clause)
    work.given("m_HC", curve.m2, "", "the slope beyond the knee, in sea water", clause)
    work.given("N_HC", curve.knee_cycles, "", "the cycles at the knee", clause)
    return _with_knee_step(work, curve)


def _with_knee_step(work: Working, curve: SNCurve) -> SNCurve:
    formula = "sigma_E7 * (1e7 / N_HC)^(1 / m_LC)"
    work.step("sigma_HC", formula, curve.knee_MPa, "MPa", _CURVE, remark="the fatigue strength at the knee")
    return curve


def _concentration(work: Working, given: float | None, key: str, formula: str, by_rule: float, clause: str) -> float:
    if given:
        return work.given("alpha", given, "", _CONCENTRATION, f"{key}.stress_concentration")
    return work.step("alpha", formula, by_rule, "", clause, remark=_CONCENTRATION)


def _short_beam_formula(factor: float, exponent: float, length: str, thickness: str) -> str:
    """The notch's factor in pure bending, times the correction for a short beam."""
    ratio = f"{length} / {thickness}"
    correction = f"1 + 0.07 * ({ratio})^(-1.85) * (rf / {thickness})^(-(0.12 + 0.38 * {ratio}))"
    return f"(1 + {factor} * (rf / {thickness})^({exponent})) * ({correction})"


def _carrier(hub: Hub, carrier: Carrier) -> Detail:
    key = "hub.carrier"
    clause = f"{SEC3} [5.2.3]"
    B = carrier.breadth_mm
    T = carrier.thickness_mm
    work = _fillet_givens(hub, carrier, key)
    stress = parts.carrier_bending(parts.carrier_pressure(1, B, carrier.diameter_mm), B, T)
    formula = "3 * 1e6 / (pi / 4 * B_blc * D_blc^2) * B_blc^2 / T_blc^2"
    work.step("s", formula, stress, "MPa/kNm", f"{SEC3} [3.4], [5.2.3]", remark="the nominal stress for 1 kNm")
    formula = _short_beam_formula(*parts.FLAT_BAR_NOTCH[carrier.notch], "B_blc", "T_blc")
    by_rule = parts.flat_bar_concentration(B, T, carrier.fillet_mm, carrier.notch)
    alpha = _concentration(work, carrier.stress_concentration, key, formula, by_rule, clause)
    beta = parts.CARRIER_PRESSURE_FACTOR
    work.step("K_t", f"{beta} * alpha", beta * alpha, "", clause)
    curve = _curve_in_seawater(work, carrier) if carrier.seawater else _curve_in_air(work, carrier, key)
    title = "Blade carrier bearing"
    return Detail("carrier", title, clause, "carrier", carrier, curve, work, "T_blc", seawater=carrier.seawater)


def _crank_pin(hub: Hub, pin: CrankPin) -> Detail:
    key = "hub.crank_pin"
    clause = f"{SEC3} [5.5.3]"
    H = pin.height_mm
    D = pin.diameter_mm
    work = _fillet_givens(hub, pin, key)
    formula = "1000 * 0.5 * H_cr / (pi / 32 * D_cr^3)"
    work.step("s", formula, parts.pin_bending(1, H, D), "MPa/kN", clause, remark=_PER_FORCE)
    formula = _short_beam_formula(*parts.ROUND_BAR_NOTCH, "H_cr", "D_cr")
    by_rule = parts.pin_concentration(H, D, pin.fillet_mm)
    alpha = _concentration(work, pin.stress_concentration, key, formula, by_rule, clause)
    work.step("K_t", "max(beta * alpha, 1)", max(pin_pressure_factor(work, pin) * alpha, 1), "", clause)
    return Detail("crank_pin", "Crank pin", clause, "pin", pin, _curve_in_air(work, pin, key), work, "D_cr")


def _retaining_wall(hub: Hub, pin: CrankPin, wall: RetainingWall) -> Detail:
    key = "hub.retaining_wall"
    clause = f"{SEC3} [5.7.3]"
    H = pin.height_mm
    t = wall.thickness_mm
    work = _fillet_givens(hub, wall, key)
    formula = "1000 * 0.35 * H_cr / (t_rw^2 * D_cr / 6)"
    work.step("s", formula, parts.wall_bending(1, H, t, pin.diameter_mm), "MPa/kN", clause, remark=_PER_FORCE)
    formula = _short_beam_formula(*parts.FLAT_BAR_NOTCH["shoulder"], "H_cr", "t_rw")
    by_rule = parts.flat_bar_concentration(H, t, wall.fillet_mm)
    alpha = _concentration(work, wall.stress_concentration, key, formula, by_rule, clause)
    work.step("K_t", "max(beta * alpha, 1)", max(wall_pressure_factor(work, pin, wall) * alpha, 1), "", clause)
    curve = _curve_in_air(work, wall, key)
    return Detail("retaining_wall", "Retaining wall", clause, "wall", wall, curve, work, "t_rw")


def _rod(hub: Hub, rod: Rod) -> Iterator[Detail]:
    def section(key: str, diameter_mm: float) -> Working:
        work = _material_givens(hub, rod, "hub.rod")
        work.given("D_out", diameter_mm, "mm", "the rod's diameter at this place", f"{key}.diameter_mm")
        stress = parts.axial_stress(1, diameter_mm, rod.bore_mm)
        work.step("s", "1000 / (pi / 4 * (D_out^2 - D_ppo^2))", stress, "MPa/kN", _ROD, remark=_PER_FORCE)
        return work

    def notch(feature: str, number: int, work: Working) -> Detail:
        curve = _curve_in_air(work, rod, "hub.rod")
        title = f"Push-pull rod, {feature} {number}"
        return Detail(f"rod_{feature}_{number}", title, _ROD, "rod", rod, curve, work, "D_out")

    for i, fillet in enumerate(rod.fillet, 1):
        key = f"hub.rod.fillet[{i}]"
        work = section(key, fillet.diameter_mm)
        work.step("K_t", "alpha", _rod_fillet_concentration(work, fillet, key), "", _ROD)
        yield notch("fillet", i, work)
    for i, boring in enumerate(rod.boring, 1):
        key = f"hub.rod.boring[{i}]"
        work = section(key, boring.diameter_mm)
        work.given("d_hole", boring.hole_diameter_mm, "mm", "the hole's diameter", f"{key}.hole_diameter_mm")
        work.step("rf", "d_hole / 2", boring.hole_diameter_mm / 2, "mm", f"{SEC3} [6.2.5]", remark="the notch's radius")
        source = f"{key}.stress_concentration" if boring.stress_concentration else _ROD
        work.given("K_t", boring.stress_concentration or parts.BORING_CONCENTRATION, "", _CONCENTRATION, source)
        yield notch("boring", i, work)
    for i, weld in enumerate(rod.weld, 1):
        work = section(f"hub.rod.weld[{i}]", weld.diameter_mm)
        A, B = rule.WELDS[weld.type]
        work.given("A_wld", A, "MPa", f'the constant of the weld type "{weld.type}"', f"{SEC3} Table 3")
        work.given("B_wld", B, "", f'the exponent of the weld type "{weld.type}"', f"{SEC3} Table 3")
        work.given("K_t", 1.0, "", "a weld's curve holds its notch", _ROD)
        curve = rule.weld_curve(weld.type)
        yield Detail(f"rod_weld_{i}", f"Push-pull rod, weld {i}", _ROD, "rod", rod, curve, work, "D_out", weld=True)


def _rod_fillet_concentration(work: Working, fillet: RodFillet, key: str) -> float:
    work.given("D_pps", fillet.shoulder_diameter_mm, "mm", "the shoulder's diameter", f"{key}.shoulder_diameter_mm")
    work.given("rf", fillet.radius_mm, "mm", "the fillet's radius", f"{key}.radius_mm")
    by_rule = parts.rod_fillet_concentration(fillet.shoulder_diameter_mm, fillet.diameter_mm, fillet.radius_mm)
    formula = "max((1.23 - 0.12 / sqrt(D_pps / D_out - 1)) * (rf / D_out)^(-0.25), 1)"
    return _concentration(work, fillet.stress_concentration, key, formula, by_rule, _ROD)
