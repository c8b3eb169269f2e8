"""The design thrust, and the bearings under it and under blade failure (UR I3 5.5.2 and 6.5.8)."""

from bladefea.assess.shaft.line import Line, given_spans
from bladefea.assess.shaft.part import PartChecks
from bladefea.case.shaft_parts import BearingTable
from bladefea.checks import Assumption
from bladefea.fatigue.working import BLOCK_CYCLES, BLOCK_SHARE
from bladefea.results.findings import Findings
from bladefea.results.shaft import BearingLoads, DesignThrust
from bladefea.rules import shaft_loads
from bladefea.rules import shaft_strength as rule
from bladefea.working import Working


def design_thrust(line: Line, work: Working) -> DesignThrust | None:
    """Adds T_r to the working. It is None for a case that gives no thrust."""
    loads = line.loads
    if loads.T_bollard_kN is None:
        return None
    forward = shaft_loads.forward_thrust(loads.T_bollard_kN, loads.T_f_kN)
    work.step("T_r_f", "T + 2.2 * T_f", forward, "kN", line.clause("Eq. 24"), remark="the design thrust forward")
    backward = shaft_loads.backward_thrust(loads.T_b_kN)
    work.step("T_r_b", "1.5 * T_b", backward, "kN", line.clause("Eq. 25"), remark="the design thrust backward")
    T_r = work.step("T_r", "max(T_r_f, T_r_b)", max(forward, backward), "kN", line.clause("5.5.2"))
    return DesignThrust(forward_kN=forward, backward_kN=backward, T_r_kN=T_r)


def thrust_warnings(line: Line) -> Findings:
    clause = line.clause("5.5.2") if line.ice.ice_class.polar else "FSICR 2021 6.6.5.2, load case T2a"
    warning = f"The shaft line's thrust leaves out ice that strikes the hub of a pulling propeller ({clause})."
    return Findings(warnings=[warning] if line.ice.position == "pulling" else [])


def blade_failure_loads(line: Line) -> BearingLoads:
    """These are for whoever designs the bearings and their seats, also where the case describes no bearing."""
    F_ex = line.F_ex_kN
    if line.table.spans is None:
        return BearingLoads(thrust=F_ex)
    aft, second = _reactions(line, line.table.spans, Working())
    return BearingLoads(thrust=F_ex, aft=F_ex * aft, second=F_ex * second)


def _reactions(line: Line, spans: tuple[float, float], work: Working) -> tuple[float, float]:
    """Adds and returns k_aft and k_second: each bearing's load over the blade force that causes it."""
    given_spans(work, spans)
    aft, second = rule.bearing_reactions(rule.blade_moment(1.0, line.diameter_m), spans)
    clause = line.clause("6.5.2.1")
    remark = (
        "the aft bearing's load for each kN on a blade; the force acts at 0.8R, and its moment reverses to a quarter "
        "at the second bearing"
    )
    work.step("k_aft", "(1 + 0.25) * 0.4 * D / L_1", aft, "", clause, remark=remark)
    remark = "the same for the second bearing; the moment falls to zero at the third"
    work.step("k_second", "k_aft + 0.25 * 0.4 * D / L_2", second, "", clause, remark=remark)
    return aft, second


def assess_bearing(line: Line, bearing: BearingTable) -> Findings:
    part = PartChecks(line, "bearing", bearing)
    if bearing.radial and line.table.spans is not None:
        findings = _radial_bearing(line, bearing, part, line.table.spans)
    elif bearing.kind == "thrust":
        findings = _thrust_bearing(line, bearing, part)
    else:
        findings = Findings()
        part.work.given("F_ice", 0.0, "kN", "no ice load is added to this kind of bearing")
    if bearing.dynamic_rating_kN is not None:
        findings += _life(line, bearing, part)
    return findings


def _radial_bearing(line: Line, bearing: BearingTable, part: PartChecks, spans: tuple[float, float]) -> Findings:
    """It also adds F_ice, the bearing's largest ice load."""
    work = part.work
    clause = line.clause("6.5.8")
    F_ex = line.F_ex_kN
    _reactions(line, spans, work)
    k = work[f"k_{bearing.kind}"]
    static = part.input("R_static", "static_load_kN", "kN", "the static load from the alignment")
    work.step("R", f"{k.symbol} * F_ex + R_static", k.value * F_ex + static, "kN", clause, remark="the radial load")
    remark = "the bearing's largest ice load"
    work.step("F_ice", f"{k.symbol} * max(F_b, F_f)", k.value * line.blade_force_kN, "kN", clause, remark=remark)
    capacity = _capacity(part)
    note = f"{k.value:.4g} x F_ex {F_ex:.5g} kN + {static:g} kN"
    check = part.at_most("bearing_failure", "radial load at blade failure", clause, "R", "R_allow", "load", note)
    findings = line.pyramid(check, f"Bearing: {bearing.name}", max(capacity - static, 0) / k.value)
    if S := line.rules.operational_safety:
        clause = line.safety_clause("6.5.8")
        F_ice = work["F_ice"].value
        work.given("S", S, "", "the safety factor on yield", clause)
        work.step("R_ice", "S * (F_ice + R_static)", S * (F_ice + static), "kN", clause)
        note = f"S {S:g} x ({F_ice:.5g} kN from the largest blade force + {static:g} kN)"
        check = part.at_most("bearing_ice", "radial load in ice", clause, "R_ice", "R_allow", "load", note)
        findings += Findings(checks=[check])
    return findings


def _thrust_bearing(line: Line, bearing: BearingTable, part: PartChecks) -> Findings:
    """It also adds F_ice, the bearing's largest ice load."""
    work = part.work
    clause = line.clause("6.5.8")
    thrust = design_thrust(line, work)
    if thrust is None:
        raise line.basis.error("the thrust bearing needs propeller.thrust_kN or propeller.bollard_thrust_kN. Add one.")
    capacity = _capacity(part)
    subject = "axial load at blade failure"
    failure = part.at_most("bearing_failure", subject, clause, "F_ex", "R_allow", "load", "F_ex, axial")

    S = work.given("S", line.rules.yield_safety.thrust, "", "the safety factor on yield", line.safety_clause("6.5.8"))
    work.step("R", "S * T_r", S * thrust.T_r_kN, "kN", clause)
    note = (
        f"S {S:g} x the larger of {thrust.forward_kN:.5g} kN forward ({line.equation('Eq. 24')}) and "
        f"{thrust.backward_kN:.5g} kN backward ({line.equation('Eq. 25')})"
    )
    check = part.at_most("thrust", "design thrust in ice", clause, "R", "R_allow", "load", note)
    ice_load = max(thrust.forward_kN - work["T"].value, thrust.backward_kN)
    work.step("F_ice", "max(T_r_f - T, T_r_b)", ice_load, "kN", clause, remark="the bearing's largest ice load")
    return line.pyramid(failure, f"Bearing: {bearing.name}", capacity) + Findings(checks=[check])


def _capacity(part: PartChecks) -> float:
    return part.input("R_allow", "capacity_kN", "kN", "the load that the bearing and its housing take")


def _life(line: Line, bearing: BearingTable, part: PartChecks) -> Findings:
    work = part.work
    clause = line.clause("6.5.8")
    work.given("L_req", rule.BEARING_LIFE_H, "h", "the required life", clause)
    C = part.input("C", "dynamic_rating_kN", "kN", "the dynamic load rating")
    P = part.input("P", "equivalent_load_kN", "kN", "the equivalent load at rated speed")
    p = part.input("p", "life_exponent", "", "the life exponent")
    a = part.input("a", "life_factor", "", "the life adjustment factor")
    u = part.input("u", "speed_ratio", "", "the bearing's speed over the propeller's")
    load = _mean_load_in_ice(line, bearing, part)
    if bearing.kind == "other":
        load_symbol = "P"
        loads = f"{P:g} kN as given"
        assumption = Assumption(f"{part.key}.equivalent_load_kN", P, "includes any ice load; none is added")
        assumed = Findings(assumptions=[assumption]) + part.defaults("life_factor", "speed_ratio")
    else:
        load_symbol = "P_m"
        loads = f"{load:.5g} kN with ice ({P:g} kN without)"
        assumed = part.defaults("life_factor", "speed_ratio", "ice_load_factor")
    rpm = line.propeller.rpm * u
    formula = f"a * (C / {load_symbol})^p * 1e6 / (60 * n_n * u)"
    work.step("L_10a", formula, rule.bearing_life(C, load, p, rpm, a), "h", "ISO 281", remark="the rating life")
    note = f"C {C:g} kN, P {loads}, exponent {p:.4g}, {rpm:g} rpm, factor {a:g}"
    check = part.at_least("bearing_life", "rating life", clause, "L_10a", "L_req", "life", note)
    return Findings(checks=[check]) + assumed


def _mean_load_in_ice(line: Line, bearing: BearingTable, part: PartChecks) -> float:
    """Adds P_m. All of the ship's ice loads fall within the required life, and each lasts for one blade passage."""
    work = part.work
    clause = line.clause("6.5.8")
    P = work["P"].value
    p = work["p"].value
    Y = part.input("Y", "ice_load_factor", "", "the equivalent load for each kN of ice load")
    passages = max(rule.BEARING_LIFE_H * 60 * line.propeller.rpm * line.blades, line.spectrum.cycles)
    remark = "the blade passages in the required life; each ice load lasts for one of them"
    work.step("N_life", "max(L_req * 60 * n_n * Z, N)", passages, "", clause, remark=remark)
    shares, cycles = line.spectrum.blocks(line.table.fatigue_blocks)
    in_ice = P + Y * work["F_ice"].value * shares
    load = float((P**p + cycles @ (in_ice**p - P**p) / passages) ** (1 / p))
    added = f"sum_i({BLOCK_CYCLES} * ((P + Y * F_ice * {BLOCK_SHARE})^p - P^p), I)"
    remark = "the mean equivalent load; the sum is each block's cycles times what its ice load adds"
    return work.step("P_m", f"(P^p + {added} / N_life)^(1 / p)", load, "kN", line.clause("Eq. 60, 61"), remark=remark)
