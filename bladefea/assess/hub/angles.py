"""The crank angles at which the mechanism is checked in ice (CG-0041 Sec.3 [4.1], [4.2])."""

import math
from dataclasses import dataclass

from bladefea.assess.hub.loads import SEC3, Hub
from bladefea.assess.hub.transmission import Angle, largest_servo_pressure_bar
from bladefea.assess.hub.values import shared_working
from bladefea.checks import Assumption
from bladefea.results.findings import Findings, Parts
from bladefea.results.hub import CrankAnglesDeg, HubResult
from bladefea.rules import hub_loads as rule
from bladefea.working import Working

_TITLE = "Crank angles"
_SOURCE = f'see "{_TITLE}"'
_STATIC_CLAUSE = f"{SEC3} [4.1]"
# Toward 90 degrees the pin's force grows without bound, so a larger angle is taken for a mistake in the input.
_LARGEST_ANGLE_DEG = 80


@dataclass(frozen=True, eq=False)
class CrankAngles:
    """`stop_reason` says why the static angle is that of the mechanical stop. It is empty if it is the ice angle."""

    ice: Angle
    static: Angle
    fatigue: Angle
    stop_reason: str
    work: Working


def crank_angles(hub: Hub) -> CrankAngles:
    work = hub.givens.copy()
    ice = Angle("phi_ice", _ice_angle(work, hub), "the crank angle in ice operation", _SOURCE)
    stop_reason = _stop_reason(work, hub, ice)
    if stop_reason:
        static = _angle_at_stop(work, hub, ice, stop_reason)
    else:
        static = ice.radians
        remark = "the mechanical stop need not be checked"
        work.step("phi_stat", "phi_ice", math.degrees(static), "°", _STATIC_CLAUSE, remark=remark)
    fatigue = angle_at_pitch(work, hub, "phi_fat", rule.FATIGUE_PITCH[hub.crank.pin_in], f"{SEC3} [4.2]", "in fatigue")
    return CrankAngles(
        ice,
        Angle("phi_stat", static, "the crank angle of the static checks", _SOURCE),
        Angle("phi_fat", fatigue, "the crank angle in fatigue", _SOURCE),
        stop_reason,
        work,
    )


def angle_at_pitch(
    work: Working, hub: Hub, symbol: str, share: float, clause: str, when: str, pitch_formula: str = ""
) -> float:
    """The crank angle in radians, with a share of the free running pitch. Its step is in degrees."""
    blade = hub.basis.blade
    pitch_angle = rule.pitch_angle(float(blade.pitch_mm(0.7)), blade.diameter_mm, share)
    angle = pitch_angle + math.radians(hub.crank.zero_pitch_angle_deg)
    if abs(angle) > math.radians(_LARGEST_ANGLE_DEG):
        raise hub.basis.error(
            f"hub.crank.zero_pitch_angle_deg turns the crank past {_LARGEST_ANGLE_DEG} degrees. Check its sign."
        )
    pitch = pitch_formula or f"{share} * P_07"
    formula = f"degrees(atan({pitch} / (0.7 * pi * D))) + phi_0"
    work.step(symbol, formula, math.degrees(angle), "°", clause, remark=f"the crank angle {when}")
    return angle


def _ice_angle(work: Working, hub: Hub) -> float:
    """The crank angle that loads the mechanism most in ice operation."""
    crank = hub.crank
    if crank.pin_in == "cross-head":
        return work.given("phi_ice", 0.0, "°", "a pin in the cross head is loaded most at zero", _STATIC_CLAUSE)
    if crank.ice_angle_deg is not None:
        angle = abs(math.radians(crank.ice_angle_deg))
        work.given("phi_ice", math.degrees(angle), "°", "the largest angle in ice", "hub.crank.ice_angle_deg")
        return angle
    angles = {
        "phi_0": math.radians(crank.zero_pitch_angle_deg),
        "phi_70": angle_at_pitch(work, hub, "phi_70", rule.STATIC_PITCH, _STATIC_CLAUSE, "at 70% of the pitch"),
    }
    if bollard_m := hub.basis.case.propeller.bollard_pitch_m:
        work.given("P_bol", bollard_m, "m", "the bollard pitch", "propeller.bollard_pitch_m")
        share = 1000 * bollard_m / float(hub.basis.blade.pitch_mm(0.7))
        angles["phi_bol"] = angle_at_pitch(work, hub, "phi_bol", share, _STATIC_CLAUSE, "at bollard pitch", "P_bol")
    angle = max(map(abs, angles.values()))
    formula = "max(" + ", ".join(f"abs({symbol})" for symbol in angles) + ")"
    work.step("phi_ice", formula, math.degrees(angle), "°", _STATIC_CLAUSE, remark="the largest angle in ice")
    return angle


def _stop_reason(work: Working, hub: Hub, ice: Angle) -> str:
    servo = hub.table.servo
    if hub.crank.stop_angle_deg is None:
        return ""
    if servo is None:
        return "the case has no [hub.servo] to show that the stop is never reached"
    if servo.relief_side == "pump":
        return "the relief valves are on the pump side only"
    if servo.design_pressure_bar < largest_servo_pressure_bar(work, hub, hub.failure_loads, ice):
        return "the design pressure is lower than the pressure from blade failure"
    return ""


def _angle_at_stop(work: Working, hub: Hub, ice: Angle, reason: str) -> float:
    stop_deg = hub.crank.stop_angle_deg or 0.0
    work.given("phi_stop", stop_deg, "°", "the angle at the mechanical stop", "hub.crank.stop_angle_deg")
    # The crank reaches the free running pitch, so no stop lies before it.
    free = angle_at_pitch(work, hub, "phi_free", 1.0, _STATIC_CLAUSE, "at the free running pitch", "P_07")
    angle = max(ice.radians, abs(math.radians(stop_deg)), abs(free))
    formula = "max(phi_ice, abs(phi_stop), abs(phi_free))"
    remark = f"the mechanical stop is checked, since {reason}"
    work.step("phi_stat", formula, math.degrees(angle), "°", _STATIC_CLAUSE, remark=remark)
    return angle


def angle_findings(hub: Hub, angles: CrankAngles) -> Findings:
    crank = hub.crank
    degrees = CrankAnglesDeg(
        ice=math.degrees(angles.ice.radians),
        static=math.degrees(angles.static.radians),
        fatigue=math.degrees(angles.fatigue.radians),
    )
    assumptions = []
    warnings = []
    if crank.pin_in == "crank-disk" and crank.ice_angle_deg is None:
        reason = f"up to 70% of the sections' pitch at 0.7R, or a larger bollard pitch ({_STATIC_CLAUSE})"
        assumptions.append(Assumption("hub.crank.ice_angle_deg", degrees.ice, reason))
    if angles.stop_reason:
        reason = f"{angles.stop_reason} ({_STATIC_CLAUSE})"
        assumptions.append(Assumption("pitch mechanism", "checked at the mechanical stop too", reason))
        if angles.static.radians > abs(math.radians(crank.stop_angle_deg or 0)):
            warnings.append(
                f"hub.crank.stop_angle_deg is {crank.stop_angle_deg:g}, but the crank turns to "
                f"{degrees.static:.1f} degrees in service, which is used. Check it and zero_pitch_angle_deg."
            )
    # Where the two pressures decided whether the stop is checked, the working shows them.
    pressures = ("p_design", "p_servo_ex") if "p_servo_ex" in angles.work else ()
    working = shared_working("crank_angles", _TITLE, angles.work, "phi_stat", "phi_fat", *pressures)
    part = HubResult(crank_angle_deg=degrees)
    return Findings(assumptions=assumptions, warnings=warnings, parts=Parts(hub=part)) + working
