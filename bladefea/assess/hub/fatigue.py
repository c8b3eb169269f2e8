"""Fatigue under the spectrum of ice loads (CG-0041 Sec.3 [2.3], [4.2] to [4.4], [5.1.2]; UR I3 6.4.1, Eq. 59)."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from bladefea.assess.hub.angles import CrankAngles
from bladefea.assess.hub.loads import SEC3, Hub, Load, given_load
from bladefea.assess.hub.miner import BlockFormulas, Loading, confirming_symbols, safety_factor_steps
from bladefea.assess.hub.search import TRIAL
from bladefea.assess.hub.strength import Detail, mean_factor_step
from bladefea.assess.hub.transmission import crank_force_kN, moment_kNm, pin_force_kN
from bladefea.assess.hub.values import listed, with_values
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption, at_least
from bladefea.fatigue.miner import Spectrum
from bladefea.results.findings import Findings
from bladefea.results.hub import IceFatigueValues
from bladefea.rules import hub_loads as rule
from bladefea.rules.hub_fatigue import waiver_stress
from bladefea.rules.ice_loads import weibull_shape
from bladefea.working import Working

_STRESSES = f"{SEC3} [5.1.2]"
_SPECTRUM = f"{SEC3} [4.3]"


def ice_fatigue(hub: Hub, angles: CrankAngles | None, details: Iterable[Detail]) -> Findings:
    findings = Findings()
    for detail in details:
        findings += _assessed(hub, angles, detail)
    return findings


def _assessed(hub: Hub, angles: CrankAngles | None, detail: Detail) -> Findings:
    work = detail.work.copy()
    backward = _peak_MPa(work, hub, angles, detail, forward=False)
    forward = _peak_MPa(work, hub, angles, detail, forward=True)
    one_way = detail.place == "wall"
    amplitude = rule.amplitude(backward, forward, one_way)
    formula = "max(sigma_bwd, sigma_fwd) / 2" if one_way else "(sigma_bwd + sigma_fwd) / 2"
    work.step("sigma_A", formula, amplitude, "MPa", _STRESSES, remark="the largest nominal amplitude")
    if detail.place == "carrier":
        mean, assumptions = _carrier_mean_MPa(work, hub, detail)
    else:
        assert angles is not None
        mean = _mechanism_mean_MPa(work, hub, angles, detail, amplitude)
        assumptions = []
    K_mean = mean_factor_step(work, detail, mean)
    spectrum = _spectrum(work, hub, detail)
    shares, cycles = spectrum.blocks(hub.table.fatigue_blocks)
    loading = Loading(detail, cycles, lambda factor: factor * amplitude * shares, np.array([K_mean]), _block_formulas)
    blocks = safety_factor_steps(work, loading)
    required = work.given("S_required", rule.FATIGUE_SAFETY, "", "the required safety factor", hub.rules.safety_clause)

    shown = {"amplitude_MPa": amplitude, "mean_MPa": mean, "K_t": detail.K_t, "damage": loading.damage(required)}
    check = at_least(
        f"hub.{detail.name}_fatigue",
        f"{detail.title}: fatigue in ice",
        f"{detail.clause}, [4.3], [6.2]",
        work,
        "S",
        "S_required",
        "safety factor",
        note=listed(shown),
        also=["sigma_A", "K_mean", *confirming_symbols(work)],
    )
    local = detail.K_t * max(backward, forward)
    waiver = waiver_stress(detail.part.yield_MPa, detail.part.tensile_MPa)
    values = IceFatigueValues(
        backward_MPa=backward,
        forward_MPa=forward,
        K_mean=K_mean,
        cycles=spectrum.cycles,
        weibull_shape=spectrum.k,
        local_stress_MPa=local,
        waiver_stress_MPa=waiver,
        blocks=blocks,
        **(shown | detail.summary()),
    )
    warnings = []
    if check.status == "fail" and local <= waiver and not detail.weld:
        warnings.append(
            f"{check.id} fails, but its local stress of {local:.0f} MPa is within the {waiver:.0f} MPa up to which "
            "UR I3 and CG-0041 Sec.3 [4.3] ask for no fatigue analysis."
        )
    assumptions += defaults_used(hub.table, "hub", "fatigue_blocks")
    return with_values(check, values) + Findings(assumptions=assumptions, warnings=warnings)


def _peak_MPa(work: Working, hub: Hub, angles: CrankAngles | None, detail: Detail, forward: bool) -> float:
    """The largest nominal stress from the ice loads of one direction."""
    n = "_fwd" if forward else "_bwd"

    def moment_or_force(work: Working, load: Load) -> float:
        given_load(work, hub, load)
        if detail.place == "carrier":
            return moment_kNm(work, hub, load)
        assert angles is not None
        return crank_force_kN(work, hub, load, angles.fatigue)

    loads = [replace(load, suffix=n) for load in hub.ice_loads if load.forward == forward and load.in_fatigue]
    worst = max(loads, key=lambda load: moment_or_force(TRIAL, load))
    stress = detail.stress_per_unit * moment_or_force(work, worst)
    formula = f"s * M{n}" if detail.place == "carrier" else f"s * F_crp{n}"
    remark = f"the nominal stress under the worst {'forward' if forward else 'backward'} load"
    return work.step(f"sigma{n}", formula, stress, "MPa", _STRESSES, remark=remark)


def _mechanism_mean_MPa(work: Working, hub: Hub, angles: CrankAngles, detail: Detail, amplitude: float) -> float:
    """The hydrodynamic torque in ice condition acts without friction, and its stress is taken as tensile."""
    # The case may leave this torque out only where there are welds alone, and a weld's curve needs no mean stress.
    torque = hub.crank.bollard_spindle_torque_kNm or 0.0
    work.given("Q_crp_hyd", torque, "kNm", "the hydrodynamic spindle torque", "hub.crank.bollard_spindle_torque_kNm")
    force = pin_force_kN(work, hub, torque, angles.fatigue, "_hyd")
    remark = "the nominal mean stress"
    if detail.place == "rod":
        mean = detail.stress_per_unit * hub.basis.blade.blades * force
        formula = "s * Z * F_crp_hyd"
        remark += "; all blades push on the rod at once"
    elif detail.place == "wall":
        mean = detail.stress_per_unit * force + amplitude
        formula = "s * F_crp_hyd + sigma_A"
        remark += "; the wall is loaded one way only"
    else:
        mean = detail.stress_per_unit * force
        formula = "s * F_crp_hyd"
    return work.step("sigma_mean", formula, mean, "MPa", _STRESSES, remark=remark)


def _carrier_mean_MPa(work: Working, hub: Hub, detail: Detail) -> tuple[float, list[Assumption]]:
    assert hub.table.carrier is not None and hub.ice is not None
    propeller = hub.basis.case.propeller
    key = "hub.carrier.bollard_blade_force_kN"
    assumptions = []
    if (force := hub.table.carrier.bollard_blade_force_kN) is None:
        assert hub.ice.loads.T_bollard_kN is not None
        work.given("T", hub.ice.loads.T_bollard_kN, "kN", "the bollard thrust", "rule loads")
        rpm_key = "propeller.bollard_rpm" if propeller.bollard_rpm else "propeller.rpm"
        work.given("n", propeller.bollard_rpm or propeller.rpm, "rpm", "the propeller's speed", rpm_key)
        force = mean_blade_force_kN(work, hub, "F_hyd")
        reason = "one blade's share of the bollard thrust and of the torque at full power, at 0.7R"
        assumptions.append(Assumption(key, force, reason))
    else:
        work.given("F_hyd", force, "kN", "the hydrodynamic force on one blade", key)
    radius_m = rule.MEAN_FORCE_R_R * (hub.basis.blade.diameter_mm / 1000) / 2
    work.step("r_hyd", f"{rule.MEAN_FORCE_R_R} * D / 2", radius_m, "m", "CG-0039 Sec.1 [1.1]")
    mean = detail.stress_per_unit * moment_kNm(work, hub, Load("mean", True, force, radius_m, 0.0, "_hyd"))
    return work.step("sigma_mean", "s * M_hyd", mean, "MPa", _STRESSES, remark="the nominal mean stress"), assumptions


def mean_blade_force_kN(work: Working, hub: Hub, symbol: str) -> float:
    """The hydrodynamic force on one blade, from the working's thrust T and speed n."""
    power = work.given("P", hub.basis.case.propeller.power_kW or 0.0, "kW", "the power", "propeller.power_kW")
    force = rule.mean_blade_force(work["T"].value, power, work["n"].value / 60, work["D"].value, hub.basis.blade.blades)
    formula = f"sqrt(T^2 + (P / (2 * pi * n / 60) / ({rule.MEAN_FORCE_R_R} * D / 2))^2) / Z"
    remark = "the hydrodynamic force on one blade, from the thrust and the torque"
    return work.step(symbol, formula, force, "kN", "CG-0039 Sec.6 [3]", remark=remark)


def _spectrum(work: Working, hub: Hub, detail: Detail) -> Spectrum:
    assert hub.ice is not None
    N_ice = work.given("N_ice", hub.ice.loads.N_ice, "", "the ice loads on one blade", "rule loads")
    if detail.place == "rod":
        remark = "the rod feels every blade's ice loads"
        cycles = work.step("N", "Z * N_ice", N_ice * hub.basis.blade.blades, "", _SPECTRUM, remark=remark)
    else:
        cycles = work.step("N", "N_ice", N_ice, "", _SPECTRUM)
    k = work.given("k", weibull_shape(hub.basis.case.propeller.ducted), "", "the spectrum's Weibull shape", _SPECTRUM)
    work.given("I", hub.table.fatigue_blocks, "", "the number of blocks", "hub.fatigue_blocks")
    return Spectrum(cycles, k)


def _block_formulas(number: int) -> BlockFormulas:
    """These hold for every block. The first starts from no cycles, which is what min(j - 1, 1) brings about."""
    cycles = "N^(1 - (1 - j / I)^k) - min(j - 1, 1) * N^(1 - (1 - (j - 1) / I)^k)"
    return BlockFormulas(cycles, "S * sigma_A * (1 - (j - 1) / I)", "K_mean", f"{SEC3} [4.3], [4.4]")
