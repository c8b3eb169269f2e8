"""The design thrust, and the bearings under it and under blade failure (UR I3 5.5.2 and 6.5.8)."""

from bladefea.assess.shaft.line import Line, check_id, entries, part_defaults
from bladefea.case.shaft_parts import BearingTable
from bladefea.checks import Assumption
from bladefea.results.findings import Findings
from bladefea.rules import shaft_loads
from bladefea.rules import shaft_strength as rule
from bladefea.untitled import at_least, at_most


def bearing_loads(line: Line) -> Findings:
    """As far as the case allows, for whoever designs the bearings and their seats."""
    findings = Findings()
    if "T_bollard_kN" in line.ice.quantities:
        forward, backward = _thrusts(line)
        findings += entries(thrust={"forward_kN": forward, "backward_kN": backward, "T_r_kN": max(forward, backward)})
    loads = {"thrust": line.ice["F_ex_kN"]}
    if line.table.spans is not None:
        loads |= {kind: line.ice["F_ex_kN"] * _reaction(line, kind) for kind in ("aft", "second")}
    if line.propeller.position == "pulling":
        warning = "The shaft line's thrust leaves out ice that strikes the hub of a pulling propeller (UR I3 5.5.2)."
        findings += Findings(warnings=[warning])
    return findings + entries(blade_failure_bearing_loads_kN=loads)


def assess_bearing(line: Line, bearing: BearingTable) -> Findings:
    findings, clause, ice_load = Findings(), line.clause("6.5.8"), 0.0
    if bearing.capacity_kN is not None:
        F_ex, static, factor = line.ice["F_ex_kN"], bearing.static_load_kN or 0.0, _reaction(line, bearing.kind)
        note = f"{factor:.4g} x F_ex {F_ex:.5g} kN + {static:g} kN" if bearing.radial else "F_ex, axial"
        load = factor * F_ex + static
        check = at_most(check_id("bearing_failure", bearing), clause, load, bearing.capacity_kN, "kN", note=note)
        findings += line.pyramid(check, f"Bearing: {bearing.name}", max(bearing.capacity_kN - static, 0) / factor)
        ice_load = factor * line.blade_force_kN
    if bearing.kind == "thrust" and bearing.capacity_kN is not None:
        (forward, backward), S = _thrusts(line), rule.yield_safety(line.ice.rules, "thrust")
        note = f"S {S:g} x the larger of {forward:.5g} kN forward (Eq. 24) and {backward:.5g} kN backward (Eq. 25)"
        load = S * max(forward, backward)
        findings += Findings([at_most(check_id("thrust", bearing), clause, load, bearing.capacity_kN, "kN", note=note)])
        ice_load = max(forward - line.ice["T_bollard_kN"], backward)
    return findings + _life(line, bearing, ice_load)


def _thrusts(line: Line) -> tuple[float, float]:
    if "T_bollard_kN" not in line.ice.quantities:
        raise line.basis.error("the thrust bearing needs propeller.thrust_kN or propeller.bollard_thrust_kN. Add one.")
    forward = shaft_loads.forward_thrust(line.ice["T_bollard_kN"], line.ice["T_f_kN"])
    return forward, shaft_loads.backward_thrust(line.ice["T_b_kN"])


def _reaction(line: Line, kind: str) -> float:
    """A bearing's load over the blade force that causes it."""
    if kind == "thrust" or line.table.spans is None:
        return 1.0
    aft, second = rule.bearing_reactions(rule.blade_moment(1.0, line.diameter_m), line.table.spans)
    return aft if kind == "aft" else second


def _life(line: Line, bearing: BearingTable, ice_load_kN: float) -> Findings:
    """All of the ship's ice loads fall within the required life, each for one blade passage."""
    C, P, p = bearing.dynamic_rating_kN, bearing.equivalent_load_kN, bearing.life_exponent
    if C is None or P is None or p is None:
        return Findings()
    shares, cycles = line.spectrum.blocks(line.table.fatigue_blocks)
    passages = max(rule.BEARING_LIFE_H * 60 * line.propeller.rpm * line.blades, line.spectrum.cycles)
    in_ice = P + bearing.ice_load_factor * ice_load_kN * shares
    load = float((P**p + cycles @ (in_ice**p - P**p) / passages) ** (1 / p))
    rpm = line.propeller.rpm * bearing.speed_ratio
    life = rule.bearing_life(C, load, p, rpm, bearing.life_factor)
    loads = f"{load:.5g} kN with ice ({P:g} kN without)" if ice_load_kN else f"{P:g} kN as given"
    note = f"C {C:g} kN, P {loads}, exponent {p:.4g}, {rpm:g} rpm"
    note += f", factor {bearing.life_factor:g}"
    check = at_least(check_id("bearing_life", bearing), line.clause("6.5.8"), life, rule.BEARING_LIFE_H, "h", note=note)
    used = ["life_factor", "speed_ratio", *(["ice_load_factor"] if ice_load_kN else [])]
    key, reason = f"shaftline.bearing[{bearing.name}].equivalent_load_kN", "includes any ice load; none is added"
    assumptions = [] if ice_load_kN else [Assumption(key, P, reason)]
    return Findings([check], assumptions=assumptions) + part_defaults("bearing", bearing, *used)
