"""Blade bolts, dowel pins and the blade carrier bearing."""

from collections.abc import Iterator

from bladefea.assess.hub import transmission
from bladefea.assess.hub.angles import CrankAngles
from bladefea.assess.hub.bolt_pattern import section_modulus_mm3
from bladefea.assess.hub.loads import SEC3, Hub, Load
from bladefea.assess.hub.static import Criterion, Demand
from bladefea.assess.hub.stresses import bolt_stress, closing_prestress, equivalent_stress_MPa
from bladefea.case.hub import BladeBolts, Carrier, DowelPins
from bladefea.materials import MATERIALS, alloy_family
from bladefea.rules import hub_loads
from bladefea.rules import hub_parts as rule
from bladefea.rules.bolts import TIGHTENING_FACTOR
from bladefea.working import Working

_BOLTS = f"{SEC3} [5.4.2]"
_SEPARATION = f"{SEC3} [5.4.3]"
_FLANGE = f"{SEC3} [3.3.3]"


def fastening_criteria(hub: Hub, angles: CrankAngles | None) -> Iterator[Criterion]:
    if bolts := hub.table.blade_bolts:
        yield from _blade_bolts(hub, bolts)
        yield _blade_bolt_diameter(hub, bolts)
    if pins := hub.table.dowel_pins:
        yield _dowel_pins(hub, pins)
    if carrier := hub.table.carrier:
        yield _carrier(hub, carrier)
        yield _radial_pressure(hub, carrier, angles)


def _bolt_factor(work: Working, hub: Hub, bolts: BladeBolts) -> float:
    meaning = "the bolts' share of the load"
    if bolts.seat_material is None:
        return work.given("k_bblt", bolts.bolt_factor or 1.0, "", meaning, "hub.blade_bolts.bolt_factor")
    if (alloy := hub.basis.material.name) not in MATERIALS:
        raise hub.basis.error(
            "hub.blade_bolts.seat_material needs a named blade material, to tell bronze from steel. "
            "Give hub.blade_bolts.bolt_factor in its place."
        )
    flange: rule.Metal = "bronze" if alloy_family(alloy) == "copper" else "steel"
    k = rule.BLADE_BOLT_FACTOR[flange, bolts.seat_material]
    return work.given("k_bblt", k, "", f"{meaning}, for {flange} on {bolts.seat_material}", f"{SEC3} Table 1")


def _blade_bolts(hub: Hub, bolts: BladeBolts) -> Iterator[Criterion]:
    def bending(work: Working, load: Load) -> tuple[float, float, dict[str, float]]:
        """The bolt factor, the outer load over the bolts' section, and the values for the note."""
        k = _bolt_factor(work, hub, bolts)
        # UR I3 Eq. 53 grants no support from the carrier.
        if hub.table.carrier and not hub.rules.ur_i3_parts:
            k_sup = transmission.support_factor(work, hub, hub.table.carrier, load)
            formula = "1e6 * k_sup * M / W_bblt"
        else:
            k_sup = 1.0
            formula = "1e6 * M / W_bblt"
        M = k_sup * transmission.moment_kNm(work, hub, load)
        W = section_modulus_mm3(work, bolts, load)
        remark = "the outer load on the farthest bolt"
        sigma_load = work.step("sigma_load", formula, 1e6 * M / W, "MPa", _BOLTS, remark=remark)
        return k, sigma_load, {"M_kNm": M, "k_sup": k_sup, "W_mm3": W, "k": k}

    def stress(work: Working, load: Load) -> Demand:
        k, sigma_load, shown = bending(work, load)
        return bolt_stress(work, bolts, "bblt", k, sigma_load, _BOLTS, shown)

    def separation(work: Working, load: Load) -> Demand:
        k, sigma_load, shown = bending(work, load)
        return closing_prestress(work, bolts, "bblt", k, sigma_load, _SEPARATION, shown)

    clause = f"{hub.ur_i3('Eq. 53')}; {_BOLTS}" if hub.rules.ur_i3_parts else _BOLTS
    yield Criterion("blade_bolts", "Blade bolts: stress", clause, stress, ("sigma_bblt", "sigma_y_bblt"), "Blade bolts")
    yield Criterion(
        "blade_bolt_separation",
        "Blade bolts: pre-stress against separation",
        _SEPARATION,
        separation,
        ("sigma_pre_min", "sigma_pre_bblt"),
        sense="at least",
        scenarios=("ice",),
    )


def _blade_bolt_diameter(hub: Hub, bolts: BladeBolts) -> Criterion:
    clause = hub.ur_i3("Eq. 54")
    D = hub.basis.blade.diameter_mm / 1000
    d = hub.basis.blade.hub_diameter_mm / 1000
    PCD = bolts.pitch_circle_mm / 1000
    if bolts.tightening:
        alpha = TIGHTENING_FACTOR[bolts.tightening]
        source = f'hub.blade_bolts.tightening = "{bolts.tightening}"; {clause}'
    else:
        alpha = bolts.tightening_factor or 1.0
        source = "hub.blade_bolts.tightening_factor"

    def diameter(work: Working, load: Load) -> Demand:
        work.given("alpha", alpha, "", "the tightening factor", source)
        least = rule.blade_bolt_diameter(load.force_kN, D, d, alpha, bolts.yield_MPa, bolts.count, PCD)
        formula = "41 * sqrt(F * (0.8 * D - d) * alpha / (sigma_y_bblt * N_bblt * PCD / 1000))"
        work.step("d_bb", formula, least, "mm", clause, remark="the least diameter in way of the thread")
        return Demand(least, bolts.thread_diameter_mm, {"D_m": D, "d_m": d, "PCD_m": PCD, "alpha": alpha})

    return Criterion(
        "blade_bolt_diameter",
        "Blade bolts: diameter",
        clause,
        diameter,
        ("d_bb", "D_thr"),
        part="Blade bolts, by their diameter",
        kind="dimension",
        sense="at least",
        scenarios=("failure",),
        required=hub.rules.ur_i3_parts,
    )


def _dowel_pins(hub: Hub, pins: DowelPins) -> Criterion:
    def diameter(work: Working, load: Load) -> Demand:
        if hub.calculated_friction:
            friction = {"Q_fr1_kNm": _flange_bearing_kNm(work, hub, load), "Q_fr2_kNm": _clamping_kNm(work, hub)}
            formula = "max(Q_sp - Q_fr1 - Q_fr2, 0)"
            clause = _FLANGE
        else:
            friction = {"Q_fr_kNm": transmission.one_third_friction_kNm(work, hub, load)}
            formula = "max(Q_sp - Q_fr, 0)"
            clause = hub.ur_i3("Eq. 55")
        net = hub_loads.net_torque(load.spindle_kNm, sum(friction.values()))
        work.step("Q_net", formula, net, "kNm", clause, remark="the torque on the pins")
        least = rule.dowel_pin_diameter(net, pins.pitch_circle_mm / 1000, pins.count, pins.yield_MPa)
        formula = "66 * sqrt(Q_net / (PCD_pin / 1000 * z_pin * sigma_y_pin))"
        work.step("d_fp", formula, least, "mm", hub.ur_i3("Eq. 55"), remark="the least diameter")
        return Demand(least, pins.diameter_mm, {"Q_sp_kNm": load.spindle_kNm, **friction, "Q_net_kNm": net})

    return Criterion(
        "dowel_pins",
        "Dowel pins: diameter",
        hub.ur_i3("Eq. 55, 56") + (f"; {_FLANGE}" if hub.calculated_friction else ""),
        diameter,
        ("d_fp", "d_pin"),
        part="Dowel pins",
        kind="dimension",
        sense="at least",
        eq56=True,
    )


def _flange_bearing_kNm(work: Working, hub: Hub, load: Load) -> float:
    if (carrier := hub.table.carrier) is None:
        return work.given("Q_fr1", 0.0, "kNm", "a fixed pitch has no bearing, and so none of its friction", _FLANGE)
    Q_frb, Q_frf = transmission.bearing_friction_kNm(work, hub, carrier, load)
    meaning = "the flange's share of the radial bearing"
    k_hcr = work.given("k_hcr", carrier.flange_share or 0.0, "", meaning, "hub.carrier.flange_share")
    if hub.flange_friction_adds:
        Q_fr1 = hub_loads.flange_bearing_friction(Q_frb, Q_frf, -k_hcr)
        formula = "0.5 * Q_frb + k_hcr * Q_frf"
    else:
        Q_fr1 = hub_loads.flange_bearing_friction(Q_frb, Q_frf, k_hcr)
        formula = "max(0.5 * Q_frb - k_hcr * Q_frf, 0)"
    return work.step("Q_fr1", formula, Q_fr1, "kNm", _FLANGE, remark="the bearing's friction on the blade flange")


def _clamping_kNm(work: Working, hub: Hub) -> float:
    """Bolts that are not on a circle are taken to grip at the stated pitch circle too."""
    bolts = hub.table.blade_bolts
    assert bolts is not None
    Q_fr2 = hub_loads.clamping_friction(
        bolts.prestress_MPa, bolts.least_diameter_mm, bolts.count, bolts.pitch_circle_mm, bolts.friction_coefficient
    )
    formula = "mu_fl * sigma_pre_bblt * pi / 4 * D_bblt^2 * N_bblt * PCD / 2 / 1e6"
    return work.step("Q_fr2", formula, Q_fr2, "kNm", _FLANGE, remark="the friction from the bolts' grip")


def _carrier(hub: Hub, carrier: Carrier) -> Criterion:
    B = carrier.breadth_mm
    T = carrier.thickness_mm
    clause = f"{SEC3} [5.2.2]"

    def stress(work: Working, load: Load) -> Demand:
        M = transmission.moment_kNm(work, hub, load)
        p = rule.carrier_pressure(M, B, carrier.diameter_mm)
        formula = "1e6 * M / (pi / 4 * B_blc * D_blc^2)"
        work.step("p_max", formula, p, "MPa", f"{SEC3} [3.4]", remark="the peak pressure on the bearing face")
        sigma = work.step("sigma_b", "3 * p_max * B_blc^2 / T_blc^2", rule.carrier_bending(p, B, T), "MPa", clause)
        tau = work.step("tau", "p_max * B_blc / T_blc", rule.carrier_shear(p, B, T), "MPa", clause)
        beta = work.given("beta", rule.CARRIER_PRESSURE_FACTOR, "", "the factor for the local pressure", clause)
        shown = {"M_kNm": M, "p_MPa": p, "sigma_MPa": sigma, "tau_MPa": tau, "beta": beta}
        return Demand(equivalent_stress_MPa(work, sigma, tau, beta, clause), carrier.yield_MPa, shown)

    name = "Blade carrier bearing"
    return Criterion("carrier", f"{name}: stress", f"{SEC3} [3.4], [5.2.2]", stress, ("sigma_e", "sigma_y_blc"), name)


def _radial_pressure(hub: Hub, carrier: Carrier, angles: CrankAngles | None) -> Criterion:
    clause = f"{SEC3} [3.5]"

    def pressure(work: Working, load: Load) -> Demand:
        if angles:
            force = load.force_kN + transmission.crank_force_kN(work, hub, load, angles.static)
            remark = "the two forces are added, since the case does not say which side the pin is on"
            work.step("F_rad", "F + F_crp", force, "kN", clause, remark=remark)
        else:
            force = work.step("F_rad", "F", load.force_kN, "kN", clause)
        p = rule.carrier_radial_pressure(force, carrier.thickness_mm, carrier.inner_diameter_mm)
        formula = "1000 * F_rad / (pi / 4 * T_blc * D_iblc)"
        work.step("p_rad", formula, p, "MPa", clause, remark="the peak pressure in the radial bearing")
        return Demand(p, carrier.yield_MPa, {"F_radial_kN": force})

    title = "Blade carrier bearing: radial pressure"
    return Criterion("carrier_radial_pressure", title, clause, pressure, ("p_rad", "sigma_y_blc"), required=False)
