"""The servo's design pressure, and its cylinder with the clamping bolts (CG-0041 Sec.3 [5.3]; UR I3 6.4.4)."""

from collections.abc import Iterator
from functools import partial
from typing import Literal

from bladefea.assess.hub.angles import CrankAngles
from bladefea.assess.hub.loads import SEC3, Hub, Load
from bladefea.assess.hub.mechanism import from_crank
from bladefea.assess.hub.static import Criterion, Demand
from bladefea.assess.hub.stresses import axial_load_MPa, bolt_stress, closing_prestress
from bladefea.assess.hub.transmission import Angle, crank_force_kN, largest_servo_pressure_bar, servo_pressure_bar
from bladefea.assess.hub.values import listed, with_values
from bladefea.case.hub import Cylinder, CylinderBolts
from bladefea.checks import at_least, at_most
from bladefea.results.findings import Findings
from bladefea.results.hub import CylinderValues, ServoPressures
from bladefea.rules import hub_parts as rule
from bladefea.working import Working

_CYLINDER = f"{SEC3} [5.3.2]"
_BOLTS = f"{SEC3} [5.3.3]"
_SEPARATION = f"{SEC3} [5.3.4]"

Shell = Literal["wall", "end"]
_SHELLS: tuple[Shell, ...] = ("wall", "end")


def servo_criteria(hub: Hub, angle: Angle) -> Iterator[Criterion]:
    if cylinder := hub.table.cylinder:
        for shell in _SHELLS:
            name = f"Servo cylinder {shell}"
            stress = partial(_under_blade_load, hub, angle, cylinder, shell)
            yield Criterion(f"cylinder_{shell}", f"{name}: stress", _CYLINDER, stress, ("sigma", "sigma_y_cyl"), name)
    if bolts := hub.table.cylinder_bolts:
        yield from _cylinder_bolts(hub, angle, bolts)


def _shape_factor(work: Working, cylinder: Cylinder, shell: Shell) -> float:
    if shell == "wall":
        return work.given("K_shape", 1.0, "", "the shape factor of the cylindrical part", _CYLINDER)
    meaning = "the shape factor of the dished end"
    if cylinder.shape_factor:
        return work.given("K_shape", cylinder.shape_factor, "", meaning, "hub.cylinder.shape_factor")
    H = work.given("H_cyl", cylinder.end_height_mm or 0.0, "mm", "the end's height", "hub.cylinder.end_height_mm")
    K_shape = rule.dished_end_factor(H, cylinder.diameter_mm, cylinder.end_thickness_mm)
    formula = "max(0.2 * max(H_cyl / D_cyl, 0.1)^(-(1.13 + D_cyl / (1000 * t_end))), 1)"
    return work.step("K_shape", formula, K_shape, "", _CYLINDER, remark=meaning)


def _under_pressure(work: Working, cylinder: Cylinder, shell: Shell, p_symbol: str, p_bar: float) -> Demand:
    t = cylinder.wall_mm if shell == "wall" else cylinder.end_thickness_mm
    K_shape = _shape_factor(work, cylinder, shell)
    sigma = rule.cylinder_stress(p_bar, cylinder.diameter_mm, t, K_shape)
    remark = "the clause's formula for the thickness, solved for the stress"
    work.step("sigma", f"{p_symbol} * D_cyl * K_shape / (20 * t_{shell})", sigma, "MPa", _CYLINDER, remark=remark)
    return Demand(sigma, cylinder.yield_MPa, {"t_mm": t, "K_shape": K_shape})


def _under_blade_load(hub: Hub, angle: Angle, cylinder: Cylinder, shell: Shell, work: Working, load: Load) -> Demand:
    F_crp = crank_force_kN(work, hub, load, angle)
    p = servo_pressure_bar(work, hub, F_crp, angle, load.suffix)
    found = _under_pressure(work, cylinder, shell, "p_servo", p)
    return Demand(found.demand, found.capacity, {"F_crp_kN": F_crp, "p_servo_bar": p} | found.shown)


def _cylinder_bolts(hub: Hub, angle: Angle, bolts: CylinderBolts) -> Iterator[Criterion]:
    meaning = "the bolts' share of the load"
    if bolts.flange_material:
        k = rule.CYLINDER_BOLT_FACTOR[bolts.flange_material]
        meaning += f", for {bolts.flange_material} flanges"
        source = _BOLTS
    else:
        k = bolts.bolt_factor or 1.0
        source = "hub.cylinder_bolts.bolt_factor"

    def outer_load(work: Working, F_crp: float) -> float:
        work.given("k_cblt", k, "", meaning, source)
        return axial_load_MPa(work, bolts, "cblt", F_crp, _BOLTS)

    def stress(work: Working, F_crp: float) -> Demand:
        sigma = outer_load(work, F_crp)
        return bolt_stress(work, bolts, "cblt", k, sigma, _BOLTS, {"F_over_A_MPa": sigma, "k": k})

    def separation(work: Working, F_crp: float) -> Demand:
        sigma = outer_load(work, F_crp)
        return closing_prestress(work, bolts, "cblt", k, sigma, _SEPARATION, {"F_over_A_MPa": sigma, "k": k})

    name = "Servo cylinder bolts"
    demand = from_crank(hub, angle, stress)
    yield Criterion("cylinder_bolts", f"{name}: stress", _BOLTS, demand, ("sigma_cblt", "sigma_y_cblt"), name)
    yield Criterion(
        "cylinder_separation",
        f"{name}: pre-stress against separation",
        _SEPARATION,
        from_crank(hub, angle, separation),
        ("sigma_pre_min", "sigma_pre_cblt"),
        sense="at least",
        scenarios=("ice",),
    )


def design_pressure(hub: Hub, angles: CrankAngles | None) -> Findings:
    """Without ice there are no `angles`, and the design pressure has only to reach the relief setting."""
    if (servo := hub.table.servo) is None:
        return Findings()
    work = hub.givens.copy()
    clause = hub.ur_i3("6.4.4")
    pressures = {}
    formula = "p_relief"
    if angles:
        pressures["from_Q_smax_bar"] = largest_servo_pressure_bar(work, hub, hub.ice_loads, angles.ice)
        formula = "max(p_servo_ice, p_relief)"
        if servo.relief_side == "pump":
            pressures["from_Q_sex_bar"] = largest_servo_pressure_bar(work, hub, hub.failure_loads, angles.ice)
            formula = "max(p_servo_ice, p_servo_ex, p_relief)"
    pressures["relief_bar"] = servo.relief_pressure_bar
    remark = f"the least design pressure, with relief valves on the {servo.relief_side} side"
    work.step("p_min", formula, max(pressures.values()), "bar", clause, remark=remark)
    title = "Servo: design pressure"
    check = at_least("hub.servo_pressure", title, clause, work, "p_design", "p_min", "load", note=listed(pressures))
    return with_values(check, ServoPressures(**pressures))


def cylinder_at_design_pressure(hub: Hub) -> Findings:
    """[5.3.2] takes the higher of this pressure and that from the blade.

    Each has its own check, so that the pyramid shows the margin against the blade's load alone.
    """
    servo = hub.table.servo
    cylinder = hub.table.cylinder
    findings = Findings()
    if servo is None or cylinder is None:
        return findings
    for shell in _SHELLS:
        work = hub.givens.copy()
        found = _under_pressure(work, cylinder, shell, "p_design", servo.design_pressure_bar)
        shown = {"p_bar": servo.design_pressure_bar} | found.shown
        id = f"hub.cylinder_{shell}_design"
        title = f"Servo cylinder {shell}: stress at the design pressure"
        check = at_most(id, title, _CYLINDER, work, "sigma", "sigma_y_cyl", "stress", note=listed(shown))
        findings += with_values(check, CylinderValues(**shown))
    return findings
