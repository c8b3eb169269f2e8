"""Blade bolts, dowel pins and the blade carrier bearing."""

from collections.abc import Iterator

from bladefea.assess.hub.loads import SEC3, Hub, Load
from bladefea.assess.hub.static import Criterion, Demand
from bladefea.case.hub import BladeBolts, Carrier, DowelPins
from bladefea.materials import MATERIALS
from bladefea.rules import hub_parts as rule
from bladefea.rules.bolts import TIGHTENING_FACTOR
from bladefea.rules.hub_loads import net_torque


def fastening_criteria(hub: Hub) -> Iterator[Criterion]:
    if bolts := hub.table.blade_bolts:
        yield from _blade_bolts(hub, bolts)
    if pins := hub.table.dowel_pins:
        yield _dowel_pins(hub, pins)
    if carrier := hub.table.carrier:
        yield from _carrier(hub, carrier)


def _bolt_factor(hub: Hub, bolts: BladeBolts) -> float:
    if bolts.seat_material is None:
        return bolts.bolt_factor or 1.0
    if (alloy := hub.basis.material.name) not in MATERIALS:
        raise hub.basis.error(
            "hub.blade_bolts.seat_material needs a named blade material, to tell bronze from steel. "
            "Give hub.blade_bolts.bolt_factor in its place."
        )
    return rule.BLADE_BOLT_FACTOR["bronze" if alloy.startswith("CU") else "steel", bolts.seat_material]


def _blade_bolts(hub: Hub, bolts: BladeBolts) -> Iterator[Criterion]:
    k, blade, dnv = _bolt_factor(hub, bolts), hub.basis.blade, hub.rules == "dnv-cg-0041"
    alpha = TIGHTENING_FACTOR[bolts.tightening] if bolts.tightening else bolts.tightening_factor or 1.0

    def bending(load: Load) -> tuple[float, dict[str, float]]:
        # UR I3 Eq. 53 grants no support from the carrier.
        k_sup = hub.support_factor(load) if dnv else 1.0
        M = k_sup * hub.moment_kNm(load)
        W = rule.bolt_section_modulus(bolts.least_diameter_mm, hub.bolt_distances_mm(load.forward))
        return 1e6 * M / W, {"M_kNm": M, "k_sup": k_sup, "W_mm3": W, "k": k}

    def stress(load: Load) -> Demand:
        sigma, inputs = bending(load)
        return Demand(rule.bolt_stress(bolts.prestress_MPa, k, sigma), bolts.yield_MPa, inputs)

    def separation(load: Load) -> Demand:
        sigma, inputs = bending(load)
        return Demand(rule.closing_prestress(k, sigma), bolts.prestress_MPa, inputs)

    def diameter(load: Load) -> Demand:
        D, d, PCD = blade.diameter_mm / 1000, blade.hub_diameter_mm / 1000, bolts.pitch_circle_mm / 1000
        least = rule.blade_bolt_diameter(load.force_kN, D, d, alpha, bolts.yield_MPa, bolts.count, PCD)
        return Demand(least, bolts.thread_diameter_mm, {"D_m": D, "d_m": d, "PCD_m": PCD, "alpha": alpha})

    yield Criterion("blade_bolts", "Blade bolts", f"{SEC3} [5.4.2]" if dnv else f"UR I3 Eq. 53; {SEC3} [5.4.2]", stress)
    yield Criterion("blade_bolt_separation", "", f"{SEC3} [5.4.3]", separation, scenarios=("ice",), least=True)
    part = "Blade bolts, by their diameter"
    yield Criterion(
        "blade_bolt_diameter", part, "UR I3 Eq. 54", diameter, "mm", ("failure",), least=True, required=not dnv
    )


def _dowel_pins(hub: Hub, pins: DowelPins) -> Criterion:
    def diameter(load: Load) -> Demand:
        friction = hub.flange_friction_kNm(load)
        net = net_torque(load.spindle_kNm, sum(friction.values()))
        least = rule.dowel_pin_diameter(net, pins.pitch_circle_mm / 1000, pins.count, pins.yield_MPa)
        return Demand(least, pins.diameter_mm, {"Q_sp_kNm": load.spindle_kNm, **friction, "Q_net_kNm": net})

    clause = "UR I3 Eq. 55, 56" + (f"; {SEC3} [3.3.3]" if hub.calculated_friction else "")
    return Criterion("dowel_pins", "Dowel pins", clause, diameter, "mm", least=True, eq56=True)


def carrier_pressure_MPa(hub: Hub, carrier: Carrier, load: Load) -> float:
    return rule.carrier_pressure(hub.moment_kNm(load), carrier.breadth_mm, carrier.diameter_mm)


def _carrier(hub: Hub, carrier: Carrier) -> Iterator[Criterion]:
    def stress(load: Load) -> Demand:
        p, beta = carrier_pressure_MPa(hub, carrier, load), rule.CARRIER_PRESSURE_FACTOR
        sigma = rule.carrier_bending(p, carrier.breadth_mm, carrier.thickness_mm)
        tau = rule.carrier_shear(p, carrier.breadth_mm, carrier.thickness_mm)
        inputs = {"M_kNm": hub.moment_kNm(load), "p_MPa": p, "sigma_MPa": sigma, "tau_MPa": tau, "beta": beta}
        return Demand(rule.equivalent_stress(sigma, tau, beta), carrier.yield_MPa, inputs)

    def radial(load: Load) -> Demand:
        # The crank pin's force adds to the blade's or opposes it, by the side that the pin is on.
        force = load.force_kN + (hub.crank_force_kN(load) if hub.table.crank else 0.0)
        p = rule.carrier_radial_pressure(force, carrier.thickness_mm, carrier.inner_diameter_mm)
        return Demand(p, carrier.yield_MPa, {"F_radial_kN": force})

    yield Criterion("carrier", "Blade carrier bearing", f"{SEC3} [3.4], [5.2.2]", stress)
    yield Criterion("carrier_radial_pressure", "", f"{SEC3} [3.5]", radial, required=False)
