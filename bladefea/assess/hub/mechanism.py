"""Crank pin, guide block, retaining wall, and the servo with its cylinder."""

import math
from collections.abc import Callable, Iterator

from bladefea.assess.hub.loads import SEC3, Hub, Load
from bladefea.assess.hub.static import Criterion, Demand, entry, listed
from bladefea.case.hub import Bolts, CrankPin, Cylinder, CylinderBolts, GuideBlock, RetainingWall, Servo
from bladefea.results.findings import Findings
from bladefea.rules import hub_parts as rule
from bladefea.untitled import at_least, at_most


def mechanism_criteria(hub: Hub) -> Iterator[Criterion]:
    table = hub.table
    if pin := table.crank_pin:
        yield from _crank_pin(hub, pin)
        if block := table.guide_block:
            yield _guide_block(hub, pin, block)
            if wall := table.retaining_wall:
                yield from _retaining_wall(hub, pin, block, wall)
    if table.cylinder:
        yield from _cylinder(hub, table.cylinder)
    if table.cylinder_bolts:
        yield from _cylinder_bolts(hub, table.cylinder_bolts)


def from_crank(hub: Hub, demand: Callable[[float], Demand], angle: float | None = None) -> Callable[[Load], Demand]:
    """Turns a demand in terms of F_crp, in kN, into one in terms of the blade's load."""

    def of_load(load: Load) -> Demand:
        phi = hub.static_angle if angle is None else angle
        torque = hub.crank_torque_kNm(load)
        force = hub.pin_force_kN(torque, phi)
        found = demand(force)
        inputs = {"Q_sp_kNm": load.spindle_kNm, "Q_crp_kNm": torque, "phi_deg": math.degrees(phi), "F_crp_kN": force}
        return Demand(found.demand, found.capacity, inputs | found.inputs)

    return of_load


def bolts_load_MPa(bolts: Bolts, F_crp: float) -> float:
    return rule.axial_stress(F_crp / bolts.count, bolts.least_diameter_mm)


def bolts_stress(bolts: Bolts, k: float, F_crp: float) -> Demand:
    sigma = bolts_load_MPa(bolts, F_crp)
    return Demand(rule.bolt_stress(bolts.prestress_MPa, k, sigma), bolts.yield_MPa, {"F_over_A_MPa": sigma, "k": k})


def _contact(height: float, breadth: float, beta: float, yield_MPa: float) -> Callable[[float], Demand]:
    inputs = {"height_mm": height, "breadth_mm": breadth, "beta": beta}
    return lambda F: Demand(beta * rule.nominal_pressure(F, height, breadth), yield_MPa, inputs)


def _crank_pin(hub: Hub, pin: CrankPin) -> Iterator[Criterion]:
    H, D, block = pin.height_mm, pin.diameter_mm, hub.table.guide_block

    def stress(F: float, beta: float = rule.pin_pressure_factor(H, D)) -> Demand:
        sigma, tau = rule.pin_bending(F, H, D), rule.axial_stress(F, D)
        inputs = {"sigma_MPa": sigma, "tau_MPa": tau, "beta": beta}
        return Demand(rule.equivalent_stress(sigma, tau, beta), pin.yield_MPa, inputs)

    yield Criterion("crank_pin", "Crank pin", f"{SEC3} [5.5.2]", from_crank(hub, stress))
    if hub.rules != "dnv-cg-0041":
        plain = from_crank(hub, lambda F: stress(F, 1.0), angle=0.0)
        yield Criterion("actuating_pin", "Crank pin, by UR I3", "UR I3 Eq. 56 to 58", plain, eq56=True)
    contact = _contact(min(H, block.height_mm) if block else H, D, rule.CONTACT_PRESSURE_FACTOR, pin.yield_MPa)
    yield Criterion("crank_pin_pressure", "Crank pin surface", f"{SEC3} [5.5.2]", from_crank(hub, contact))


def _guide_block(hub: Hub, pin: CrankPin, block: GuideBlock) -> Criterion:
    contact = _contact(min(pin.height_mm, block.height_mm), pin.diameter_mm, 1.0, block.yield_MPa)
    return Criterion("guide_block", "Guide block", f"{SEC3} [5.6.2]", from_crank(hub, contact))


def _retaining_wall(hub: Hub, pin: CrankPin, block: GuideBlock, wall: RetainingWall) -> Iterator[Criterion]:
    H, t, B = pin.height_mm, wall.thickness_mm, block.breadth_mm

    def stress(F: float) -> Demand:
        sigma, tau, beta = (
            rule.wall_bending(F, H, t, B),
            rule.nominal_pressure(F, t, B),
            rule.wall_pressure_factor(H, t),
        )
        inputs = {"sigma_MPa": sigma, "tau_MPa": tau, "beta": beta}
        return Demand(rule.equivalent_stress(sigma, tau, beta), wall.yield_MPa, inputs)

    contact = _contact(min(H, block.height_mm, wall.height_mm), B, rule.CONTACT_PRESSURE_FACTOR, wall.yield_MPa)
    yield Criterion("retaining_wall", "Retaining wall", f"{SEC3} [5.7.2]", from_crank(hub, stress))
    yield Criterion("retaining_wall_pressure", "Retaining wall surface", f"{SEC3} [5.7.2]", from_crank(hub, contact))


def _cylinder_walls(cylinder: Cylinder) -> dict[str, tuple[float, float]]:
    """The thickness and K_shape of each part."""
    t = cylinder.end_thickness_mm
    shape = cylinder.shape_factor or rule.dished_end_factor(cylinder.end_height_mm or 0.0, cylinder.diameter_mm, t)
    return {"wall": (cylinder.wall_mm, 1.0), "end": (t, shape)}


def _cylinder(hub: Hub, cylinder: Cylinder) -> Iterator[Criterion]:
    for name, (t, shape) in _cylinder_walls(cylinder).items():

        def stress(load: Load, t: float = t, shape: float = shape) -> Demand:
            p = hub.servo_pressure_bar(load)
            inputs = {"F_crp_kN": hub.crank_force_kN(load), "p_servo_bar": p, "t_mm": t, "K_shape": shape}
            return Demand(rule.cylinder_stress(p, cylinder.diameter_mm, t, shape), cylinder.yield_MPa, inputs)

        yield Criterion(f"cylinder_{name}", f"Servo cylinder {name}", f"{SEC3} [5.3.2]", stress)


def _cylinder_bolts(hub: Hub, bolts: CylinderBolts) -> Iterator[Criterion]:
    k = rule.CYLINDER_BOLT_FACTOR[bolts.flange_material] if bolts.flange_material else bolts.bolt_factor or 1.0

    def separation(F: float) -> Demand:
        sigma = bolts_load_MPa(bolts, F)
        return Demand(rule.closing_prestress(k, sigma), bolts.prestress_MPa, {"F_over_A_MPa": sigma, "k": k})

    stress = from_crank(hub, lambda F: bolts_stress(bolts, k, F))
    yield Criterion("cylinder_bolts", "Servo cylinder bolts", f"{SEC3} [5.3.3]", stress)
    closed = from_crank(hub, separation)
    yield Criterion("cylinder_separation", "", f"{SEC3} [5.3.4]", closed, scenarios=("ice",), least=True)


def design_pressure(hub: Hub) -> Findings:
    if (servo := hub.table.servo) is None:
        return Findings()
    pressures, id = _least_design_pressures(hub, servo), "hub.servo_pressure"
    least, clause = max(pressures.values()), hub.cite("UR I3 6.4.4")
    check = at_least(id, clause, servo.design_pressure_bar, least, "bar", note=listed(pressures))
    return Findings([check], results=entry(id, pressures))


def cylinder_at_design_pressure(hub: Hub) -> Findings:
    """[5.3.2] takes the higher of this and the pressure from the blade. Apart, they show the blade's true margin."""
    servo, cylinder, findings = hub.table.servo, hub.table.cylinder, Findings()
    if servo and cylinder:
        for name, (t, shape) in _cylinder_walls(cylinder).items():
            id, p = f"hub.cylinder_{name}_design", servo.design_pressure_bar
            stress, inputs = (
                rule.cylinder_stress(p, cylinder.diameter_mm, t, shape),
                {"p_bar": p, "t_mm": t, "K_shape": shape},
            )
            check = at_most(id, f"{SEC3} [5.3.2]", stress, cylinder.yield_MPa, "MPa", note=listed(inputs))
            findings += Findings([check], results=entry(id, inputs))
    return findings


def _least_design_pressures(hub: Hub, servo: Servo) -> dict[str, float]:
    """With no safety factor, and at the crank angle of ice operation. Without ice, the relief setting remains."""
    loads = {"from_Q_smax_bar": hub.ice_loads}
    if servo.relief_side == "pump":
        loads["from_Q_sex_bar"] = hub.failure_loads
    pressures = {
        key: max(hub.servo_pressure_bar(load, hub.ice_angle) for load in group) for key, group in loads.items() if group
    }
    return pressures | {"relief_bar": servo.relief_pressure_bar}
