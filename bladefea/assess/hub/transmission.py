"""How a blade's load passes its bearings and reaches the crank pin and the servo (CG-0041 Sec.3 [3]).

Each function adds its steps to a working that already has the load's F, r and Q_sp.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from bladefea.assess.hub.bolt_pattern import farthest_bolt_mm
from bladefea.assess.hub.loads import SEC3, Hub, Load, given_load
from bladefea.assess.hub.search import TRIAL
from bladefea.case.hub import Carrier
from bladefea.rules import hub_loads as rule
from bladefea.working import Working


@dataclass(frozen=True)
class Angle:
    """A crank angle, with the symbol, the meaning and the source that a working shows for it."""

    symbol: str
    radians: float
    meaning: str
    source: str


def moment_kNm(work: Working, hub: Hub, load: Load) -> float:
    assert hub.table.blade_bolts is not None
    n = load.suffix
    M = rule.bending_moment(load.force_kN, load.radius_m, hub.table.blade_bolts.plane_radius_mm / 1000)
    remark = "the moment about the bolt plane"
    return work.step(f"M{n}", f"F{n} * (r{n} - r_bblt / 1000)", M, "kNm", f"{SEC3} [5.4.2], [5.4.3]", remark=remark)


def support_factor(work: Working, hub: Hub, carrier: Carrier, load: Load) -> float:
    assert hub.table.blade_bolts is not None
    n = load.suffix
    k_sup = rule.support_factor(farthest_bolt_mm(work, hub.table.blade_bolts, load), carrier.diameter_mm)
    remark = "the support from the carrier"
    return work.step(f"k_sup{n}", f"0.5 + A_max{n} / (2 * D_blc)", k_sup, "", f"{SEC3} [5.4.2]", remark=remark)


def bearing_friction_kNm(work: Working, hub: Hub, carrier: Carrier, load: Load) -> tuple[float, float]:
    """Q_frb and Q_frf."""
    n = load.suffix
    mu = carrier.friction_coefficient
    clause = f"{SEC3} [3.3.1]"
    Q_frb = rule.moment_friction(support_factor(work, hub, carrier, load) * moment_kNm(work, hub, load), mu)
    formula = f"4 / pi * k_sup{n} * M{n} * mu_blc"
    work.step(f"Q_frb{n}", formula, Q_frb, "kNm", clause, remark="the bearing's friction under the moment")
    Q_frf = rule.radial_friction(load.force_kN, carrier.inner_diameter_mm, mu)
    formula = f"2 * F{n} * D_iblc * mu_blc / pi / 1000"
    if hub.radial_friction_as_printed:
        Q_frf *= 4 / math.pi
        formula += " * 4 / pi"
    work.step(f"Q_frf{n}", formula, Q_frf, "kNm", clause, remark="the bearing's friction under the force")
    return Q_frb, Q_frf


def one_third_friction_kNm(work: Working, hub: Hub, load: Load) -> float:
    n = load.suffix
    Q_fr = rule.FRICTION_SHARE * load.spindle_kNm
    formula = f"{rule.FRICTION_SHARE} * Q_sp{n}"
    return work.step(f"Q_fr{n}", formula, Q_fr, "kNm", hub.ur_i3("6.4.3"), remark="the friction torque")


def crank_torque_kNm(work: Working, hub: Hub, load: Load) -> float:
    n = load.suffix
    if hub.calculated_friction:
        assert hub.table.carrier is not None
        friction = sum(bearing_friction_kNm(work, hub, hub.table.carrier, load))
        formula = f"max(Q_sp{n} - Q_frb{n} - Q_frf{n}, 0)"
    else:
        friction = one_third_friction_kNm(work, hub, load)
        formula = f"max(Q_sp{n} - Q_fr{n}, 0)"
    Q_crp = rule.net_torque(load.spindle_kNm, friction)
    return work.step(f"Q_crp{n}", formula, Q_crp, "kNm", f"{SEC3} [3.3.2]", remark="the torque on the mechanism")


def pin_force_kN(work: Working, hub: Hub, Q_crp: float, angle: Angle, suffix: str) -> float:
    """F_crp, from the step Q_crp that has the same suffix."""
    work.given(angle.symbol, math.degrees(angle.radians), "°", angle.meaning, angle.source)
    F_crp = rule.crank_pin_force(Q_crp, hub.crank.radius_mm, angle.radians, hub.crank.pin_in)
    if hub.crank.pin_in == "crank-disk":
        formula = f"1000 * Q_crp{suffix} / (R_crp * cos(radians({angle.symbol})))"
        remark = "the force on a pin in the crank disk"
    else:
        formula = f"1000 * Q_crp{suffix} / R_crp * cos(radians({angle.symbol}))"
        remark = "the force on a pin in the cross head"
    return work.step(f"F_crp{suffix}", formula, F_crp, "kN", f"{SEC3} [3.2]", remark=remark)


def crank_force_kN(work: Working, hub: Hub, load: Load, angle: Angle) -> float:
    return pin_force_kN(work, hub, crank_torque_kNm(work, hub, load), angle, load.suffix)


def servo_pressure_bar(work: Working, hub: Hub, F_crp: float, angle: Angle, suffix: str) -> float:
    """p_servo, from the step F_crp that has the same suffix."""
    assert hub.table.servo is not None
    p = rule.servo_pressure(F_crp, hub.table.servo.piston_area_mm2, angle.radians, hub.crank.pin_in)
    formula = f"1e4 * F_crp{suffix} / A_servo"
    if hub.crank.pin_in == "cross-head":
        formula += f" * cos(radians({angle.symbol}))"
    return work.step(f"p_servo{suffix}", formula, p, "bar", f"{SEC3} [3.2]", remark="the pressure in the servo")


def largest_servo_pressure_bar(work: Working, hub: Hub, loads: Iterable[Load], angle: Angle) -> float:
    """Adds the load that gives the largest pressure, without a safety factor, and the steps up to its p_servo."""

    def pressure(work: Working, load: Load) -> float:
        given_load(work, hub, load)
        return servo_pressure_bar(work, hub, crank_force_kN(work, hub, load, angle), angle, load.suffix)

    return pressure(work, max(loads, key=lambda load: pressure(TRIAL, load)))
