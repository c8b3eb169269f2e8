"""The crank pin, the guide block and the retaining wall under static load."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from bladefea.assess.hub.loads import SEC3, Hub, Load
from bladefea.assess.hub.static import Criterion, Demand
from bladefea.assess.hub.stresses import equivalent_stress_MPa
from bladefea.assess.hub.transmission import Angle, crank_torque_kNm, pin_force_kN
from bladefea.case.hub import CrankPin, GuideBlock, RetainingWall
from bladefea.rules import hub_parts as rule
from bladefea.working import Working

_PIN = f"{SEC3} [5.5.2]"
_BLOCK = f"{SEC3} [5.6.2]"
_WALL = f"{SEC3} [5.7.2]"
_LOCAL_PRESSURE = "the factor for the local pressure"

# A demand in terms of the crank pin's force F_crp, in kN.
PinDemand = Callable[[Working, float], Demand]


def mechanism_criteria(hub: Hub, angle: Angle) -> Iterator[Criterion]:
    table = hub.table
    if pin := table.crank_pin:
        yield from _crank_pin(hub, angle, pin)
        if block := table.guide_block:
            yield _guide_block(hub, angle, pin, block)
            if wall := table.retaining_wall:
                yield from _retaining_wall(hub, angle, pin, block, wall)


def from_crank(hub: Hub, angle: Angle, demand: PinDemand) -> Callable[[Working, Load], Demand]:
    """Turns a demand in terms of F_crp into one in terms of the blade's load."""

    def of_load(work: Working, load: Load) -> Demand:
        torque = crank_torque_kNm(work, hub, load)
        force = pin_force_kN(work, hub, torque, angle, load.suffix)
        found = demand(work, force)
        phi_deg = math.degrees(angle.radians)
        shown = {"Q_sp_kNm": load.spindle_kNm, "Q_crp_kNm": torque, "phi_deg": phi_deg, "F_crp_kN": force}
        return Demand(found.demand, found.capacity, shown | found.shown)

    return of_load


def pin_pressure_factor(work: Working, pin: CrankPin) -> float:
    beta = rule.pin_pressure_factor(pin.height_mm, pin.diameter_mm)
    return work.step("beta", "0.7 + 0.4 * D_cr / H_cr", beta, "", _PIN, remark=_LOCAL_PRESSURE)


def wall_pressure_factor(work: Working, pin: CrankPin, wall: RetainingWall) -> float:
    beta = rule.wall_pressure_factor(pin.height_mm, wall.thickness_mm)
    return work.step("beta", "0.6 + 0.6 * t_rw / H_cr", beta, "", _WALL, remark=_LOCAL_PRESSURE)


def _surface_pressure(
    heights: dict[str, float],
    breadth_symbol: str,
    breadth: float,
    beta: float,
    yield_MPa: float,
    clause: str,
    work: Working,
    F_crp: float,
) -> Demand:
    """`heights` are those of the parts in contact, by their symbols."""
    formula = f"min({', '.join(heights)})" if len(heights) > 1 else "H_cr"
    height = work.step("H", formula, min(heights.values()), "mm", clause, remark="the height in contact")
    work.given("beta", beta, "", "the peak pressure over the mean", clause)
    p = beta * rule.nominal_pressure(F_crp, height, breadth)
    work.step("p", f"beta * 1000 * F_crp / (H * {breadth_symbol})", p, "MPa", clause, remark="the surface pressure")
    return Demand(p, yield_MPa, {"height_mm": height, "breadth_mm": breadth, "beta": beta})


def _crank_pin(hub: Hub, angle: Angle, pin: CrankPin) -> Iterator[Criterion]:
    H = pin.height_mm
    D = pin.diameter_mm

    def stress(work: Working, F_crp: float, beta: float, clause: str) -> Demand:
        sigma = rule.pin_bending(F_crp, H, D)
        work.step("sigma_b", "1000 * F_crp * 0.5 * H_cr / (pi / 32 * D_cr^3)", sigma, "MPa", clause)
        tau = work.step("tau", "1000 * F_crp / (pi / 4 * D_cr^2)", rule.axial_stress(F_crp, D), "MPa", clause)
        shown = {"sigma_MPa": sigma, "tau_MPa": tau, "beta": beta}
        return Demand(equivalent_stress_MPa(work, sigma, tau, beta, clause), pin.yield_MPa, shown)

    def by_guideline(work: Working, F_crp: float) -> Demand:
        return stress(work, F_crp, pin_pressure_factor(work, pin), _PIN)

    def by_ur_i3(work: Working, F_crp: float) -> Demand:
        clause = hub.ur_i3("Eq. 57")
        beta = work.given("beta", 1.0, "", "this equation has no factor for the local pressure", clause)
        return stress(work, F_crp, beta, clause)

    symbols = ("sigma_e", "sigma_y_cr")
    yield Criterion("crank_pin", "Crank pin: stress", _PIN, from_crank(hub, angle, by_guideline), symbols, "Crank pin")
    if hub.rules.ur_i3_parts:
        zero = Angle("phi", 0.0, "this equation takes the crank at zero angle", hub.ur_i3("Eq. 58"))
        yield Criterion(
            "actuating_pin",
            "Crank pin: stress by UR I3",
            hub.ur_i3("Eq. 56 to 58"),
            from_crank(hub, zero, by_ur_i3),
            symbols,
            part="Crank pin, by UR I3",
            eq56=True,
        )
    heights = {"H_cr": H}
    if block := hub.table.guide_block:
        heights["H_gb"] = block.height_mm
    pressure = partial(_surface_pressure, heights, "D_cr", D, rule.CONTACT_PRESSURE_FACTOR, pin.yield_MPa, _PIN)
    demand = from_crank(hub, angle, pressure)
    title = "Crank pin: surface pressure"
    yield Criterion("crank_pin_pressure", title, _PIN, demand, ("p", "sigma_y_cr"), "Crank pin surface")


def _guide_block(hub: Hub, angle: Angle, pin: CrankPin, block: GuideBlock) -> Criterion:
    heights = {"H_cr": pin.height_mm, "H_gb": block.height_mm}
    pressure = partial(_surface_pressure, heights, "D_cr", pin.diameter_mm, 1.0, block.yield_MPa, _BLOCK)
    demand = from_crank(hub, angle, pressure)
    return Criterion("guide_block", "Guide block: surface pressure", _BLOCK, demand, ("p", "sigma_y_gb"), "Guide block")


def _retaining_wall(
    hub: Hub, angle: Angle, pin: CrankPin, block: GuideBlock, wall: RetainingWall
) -> Iterator[Criterion]:
    H = pin.height_mm
    t = wall.thickness_mm
    B = block.breadth_mm

    def stress(work: Working, F_crp: float) -> Demand:
        sigma = rule.wall_bending(F_crp, H, t, B)
        work.step("sigma_b", "1000 * F_crp * 0.35 * H_cr / (t_rw^2 * B_gb / 6)", sigma, "MPa", _WALL)
        tau = work.step("tau", "1000 * F_crp / (t_rw * B_gb)", rule.nominal_pressure(F_crp, t, B), "MPa", _WALL)
        beta = wall_pressure_factor(work, pin, wall)
        shown = {"sigma_MPa": sigma, "tau_MPa": tau, "beta": beta}
        return Demand(equivalent_stress_MPa(work, sigma, tau, beta, _WALL), wall.yield_MPa, shown)

    name = "Retaining wall"
    demand = from_crank(hub, angle, stress)
    yield Criterion("retaining_wall", f"{name}: stress", _WALL, demand, ("sigma_e", "sigma_y_rw"), name)
    heights = {"H_cr": H, "H_gb": block.height_mm, "H_rw": wall.height_mm}
    pressure = partial(_surface_pressure, heights, "B_gb", B, rule.CONTACT_PRESSURE_FACTOR, wall.yield_MPa, _WALL)
    demand = from_crank(hub, angle, pressure)
    title = f"{name}: surface pressure"
    yield Criterion("retaining_wall_pressure", title, _WALL, demand, ("p", "sigma_y_rw"), f"{name} surface")
