"""The loads on one blade, and what is left of them behind the blade's bearings."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.hub import Crank, HubTable
from bladefea.checks import Assumption
from bladefea.geometry.blade import Blade
from bladefea.results.findings import Findings
from bladefea.rules import hub_loads as rule
from bladefea.rules.blade_strength import FAILURE_R_R
from bladefea.rules.hub_parts import tilting_distances
from bladefea.rules.ice_classes import Rules
from bladefea.rules.ice_loads import least_spindle_torque
from bladefea.rules.rule_sets import FrictionModel

SEC3 = "CG-0041 Sec.3"


@dataclass(frozen=True)
class Load:
    """A force on the blade at a radius, with the spindle torque that it gives. Both are magnitudes."""

    name: str
    forward: bool
    force_kN: float
    radius_m: float
    spindle_kNm: float

    def times(self, factor: float) -> "Load":
        return replace(self, force_kN=factor * self.force_kN, spindle_kNm=factor * self.spindle_kNm)


@dataclass(frozen=True, eq=False)
class Hub:
    """The table with the case's loads, which hold no safety factor. The flags choose among readings of the rules."""

    basis: DesignBasis
    table: HubTable
    ice: IceLoads | None
    failure_loads: tuple[Load, ...]
    ice_loads: tuple[Load, ...]
    eq56_as_printed: bool = True
    radial_friction_as_printed: bool = False
    flange_friction_adds: bool = False

    @property
    def rules(self) -> Rules:
        assert self.ice is not None
        return self.ice.rules

    @property
    def calculated_friction(self) -> bool:
        return friction_model(self.table, self.rules) == "calculated"

    @property
    def crank(self) -> Crank:
        assert self.table.crank is not None
        return self.table.crank

    def cite(self, clause: str) -> str:
        return self.ice.cite(clause) if self.ice else clause

    def bolt_distances_mm(self, forward: bool) -> list[float]:
        """From the tilting line."""
        bolts = self.table.blade_bolts
        assert bolts is not None
        if given := bolts.forward_distances_mm if forward else bolts.backward_distances_mm:
            return list(given)
        if bolts.angles_deg:
            return tilting_distances(bolts.pitch_circle_mm, bolts.angles_deg, forward)
        # However an even pattern is turned, it is weakest with a bolt opposite the tilting line.
        return tilting_distances(bolts.pitch_circle_mm, [90 + 360 * i / bolts.count for i in range(bolts.count)], False)

    def moment_kNm(self, load: Load) -> float:
        """About the bolt plane."""
        assert self.table.blade_bolts is not None
        return rule.bending_moment(load.force_kN, load.radius_m, self.table.blade_bolts.plane_radius_mm / 1000)

    def support_factor(self, load: Load) -> float:
        carrier = self.table.carrier
        return rule.support_factor(max(self.bolt_distances_mm(load.forward)), carrier.diameter_mm) if carrier else 1.0

    def bearing_friction_kNm(self, load: Load) -> tuple[float, float]:
        """Q_frb and Q_frf. A fixed pitch has no bearings."""
        if (carrier := self.table.carrier) is None:
            return 0.0, 0.0
        mu = carrier.friction_coefficient
        radial = rule.radial_friction(load.force_kN, carrier.inner_diameter_mm, mu)
        return (
            rule.moment_friction(self.support_factor(load) * self.moment_kNm(load), mu),
            radial * (4 / math.pi if self.radial_friction_as_printed else 1),
        )

    def flange_friction_kNm(self, load: Load) -> dict[str, float]:
        """What relieves the dowel pins."""
        if not self.calculated_friction:
            return {"Q_fr_kNm": rule.FRICTION_SHARE * load.spindle_kNm}
        bolts, carrier = self.table.blade_bolts, self.table.carrier
        assert bolts is not None
        share = (carrier.flange_share or 0.0) if carrier else 0.0
        # Bolts that are not on a circle grip at the stated pitch circle too.
        return {
            "Q_fr1_kNm": rule.flange_bearing_friction(
                *self.bearing_friction_kNm(load), -share if self.flange_friction_adds else share
            ),
            "Q_fr2_kNm": rule.clamping_friction(
                bolts.prestress_MPa,
                bolts.least_diameter_mm,
                bolts.count,
                bolts.pitch_circle_mm,
                bolts.friction_coefficient,
            ),
        }

    def crank_torque_kNm(self, load: Load) -> float:
        """Q_crp."""
        calculated = self.calculated_friction
        friction = sum(self.bearing_friction_kNm(load)) if calculated else rule.FRICTION_SHARE * load.spindle_kNm
        return rule.net_torque(load.spindle_kNm, friction)

    def pin_force_kN(self, torque_kNm: float, angle: float) -> float:
        return rule.crank_pin_force(torque_kNm, self.crank.radius_mm, angle, self.crank.pin_in)

    def crank_force_kN(self, load: Load, angle: float | None = None) -> float:
        """F_crp, at the static checks' crank angle unless another is given."""
        return self.pin_force_kN(self.crank_torque_kNm(load), self.static_angle if angle is None else angle)

    def servo_pressure_bar(self, load: Load, angle: float | None = None) -> float:
        assert self.table.servo is not None
        angle = self.static_angle if angle is None else angle
        force = self.crank_force_kN(load, angle)
        return rule.servo_pressure(force, self.table.servo.piston_area_mm2, angle, self.crank.pin_in)

    def crank_angle(self, share: float) -> float:
        """With a share of the free running pitch."""
        blade = self.basis.blade
        pitch = rule.pitch_angle(float(blade.pitch_mm(0.7)), blade.diameter_mm, share)
        angle = pitch + math.radians(self.crank.zero_pitch_angle_deg)
        if abs(angle) > math.radians(80):
            raise self.basis.error("hub.crank.zero_pitch_angle_deg turns the crank past 80 degrees. Check its sign.")
        return angle

    @cached_property
    def ice_angle(self) -> float:
        """The crank angle that loads the mechanism most in ice operation ([4.1])."""
        if self.crank.pin_in == "cross-head":
            return 0.0
        if self.crank.ice_angle_deg is not None:
            return abs(math.radians(self.crank.ice_angle_deg))
        bollard_mm = 1000 * (self.basis.case.propeller.bollard_pitch_m or 0.0)
        shares = (0.0, rule.STATIC_PITCH, bollard_mm / float(self.basis.blade.pitch_mm(0.7)))
        return max(abs(self.crank_angle(share)) for share in shares)

    @cached_property
    def stop_reason(self) -> str:
        """Why the mechanism is checked at its mechanical stop; empty if it need not be ([4.1])."""
        servo = self.table.servo
        if self.crank.stop_angle_deg is None:
            return ""
        if servo is None:
            return "the case has no [hub.servo] to show that the stop is never reached"
        if servo.relief_side == "pump":
            return "the relief valves are on the pump side only"
        if servo.design_pressure_bar < max(self.servo_pressure_bar(F, self.ice_angle) for F in self.failure_loads):
            return "the design pressure is lower than the pressure from blade failure"
        return ""

    @cached_property
    def static_angle(self) -> float:
        if not self.stop_reason:
            return self.ice_angle
        # The crank reaches the free running pitch, so no stop lies before it.
        return max(self.ice_angle, abs(math.radians(self.crank.stop_angle_deg or 0)), abs(self.crank_angle(1.0)))

    @cached_property
    def fatigue_angle(self) -> float:
        return self.crank_angle(rule.FATIGUE_PITCH[self.crank.pin_in])


def friction_model(table: HubTable, rules: Rules) -> FrictionModel:
    return table.friction or ("calculated" if rules == "dnv-cg-0041" else "one-third")


def make_hub(basis: DesignBasis, ice: IceLoads | None) -> Hub:
    table = basis.case.hub
    assert table is not None
    if ice is None:
        return Hub(basis, table, None, (), ())
    radius_m = FAILURE_R_R * basis.blade.radius_mm / 1000
    failure = tuple(
        Load(f"F_ex {way}", way == "forward", ice["F_ex_kN"], radius_m, ice["Q_sex_kNm"])
        for way in ("backward", "forward")
    )
    return Hub(basis, table, ice, failure, _ice_loads(basis.blade, ice))


def _ice_loads(blade: Blade, ice: IceLoads) -> tuple[Load, ...]:
    """Every load case, since friction makes a small force on a long arm the worst for some parts."""
    trace = ice.quantities["Q_smax_kNm"].inputs
    loads = [
        Load(
            case.name, case.side == "face", case.force_kN, _centre_m(blade, case.inner_r_R), trace[f"Q_{case.name}_kNm"]
        )
        for case in ice.cases
    ]
    least = [
        replace(load, name=f"{load.name} with Eq. 13", spindle_kNm=least_spindle_torque(load.force_kN, trace["c07_m"]))
        for load in loads
        if load.name in ("LC1", "LC3")
    ]
    return (*loads, *least)


def _centre_m(blade: Blade, inner_r_R: float) -> float:
    """r_ice: the radius of the centre of a patch that takes a fixed share of the chord, out to the tip."""
    r_R = np.linspace(inner_r_R, 1, 201)
    chord = blade.chord_mm(r_R)
    return float(np.trapezoid(r_R * chord) / np.trapezoid(chord)) * blade.radius_mm / 1000


def load_findings(hub: Hub) -> Findings:
    """Which loads were used, and where they come from."""
    ice, crank, assumptions, warnings = hub.ice, hub.table.crank, [], []
    assert ice is not None
    worst = max(hub.ice_loads, key=lambda load: load.spindle_kNm)
    source = "UR I3 Eq. 13" if "Eq. 13" in worst.name else f"the pressure of {worst.name}, integrated on the geometry"
    sources = {key: ice.cite(ice.quantities[key].clause) for key in ("F_ex_kN", "Q_sex_kNm")} | {"Q_smax_kNm": source}
    if ice.table.failure_load == "fe":
        sources["F_ex_kN"] = "by FE, " + sources["F_ex_kN"]
    for key, why in sources.items():
        assumptions.append(Assumption(f"{key} on the hub", round(ice[key], 1), why))
    entry = {
        "loads": {key: {"value": ice[key], "source": why} for key, why in sources.items()},
        "ice_safety_factor": rule.ICE_SAFETY[hub.rules],
        "friction": friction_model(hub.table, hub.rules),
        "load_cases": {
            load.name: {"force_kN": load.force_kN, "radius_m": load.radius_m, "spindle_torque_kNm": load.spindle_kNm}
            for load in (*hub.failure_loads, *hub.ice_loads)
        },
    }
    if crank:
        angles = {"ice": hub.ice_angle, "static": hub.static_angle, "fatigue": hub.fatigue_angle}
        entry["crank_angle_deg"] = {name: math.degrees(angle) for name, angle in angles.items()}
        if crank.pin_in == "crank-disk" and crank.ice_angle_deg is None:
            reason = f"up to 70% of the sections' pitch at 0.7R, or a larger bollard pitch ({SEC3} [4.1])"
            assumptions.append(Assumption("hub.crank.ice_angle_deg", round(math.degrees(hub.ice_angle), 2), reason))
        if hub.stop_reason:
            reason = f"{hub.stop_reason} ({SEC3} [4.1])"
            assumptions.append(Assumption("pitch mechanism", "checked at the mechanical stop too", reason))
            if hub.static_angle > abs(math.radians(crank.stop_angle_deg or 0)):
                warnings.append(
                    f"hub.crank.stop_angle_deg is {crank.stop_angle_deg:g}, but the crank turns to "
                    f"{math.degrees(hub.static_angle):.1f} degrees in service, which is used. Check it and "
                    "zero_pitch_angle_deg."
                )
    return Findings(assumptions=assumptions, warnings=warnings, results={"hub": entry})
