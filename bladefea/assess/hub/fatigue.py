"""Fatigue under the spectrum of ice loads (CG-0041 Sec.3 [2.3], [4.2] to [4.4], [5.1.2]; UR I3 6.4.1, Eq. 59)."""

from collections.abc import Callable, Iterable

from bladefea.assess.hub.details import Detail
from bladefea.assess.hub.loads import Hub, Load
from bladefea.assess.hub.static import entry, limit_factor, listed
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption
from bladefea.fatigue.miner import Spectrum
from bladefea.results.findings import Findings
from bladefea.rules import hub_loads as rule
from bladefea.rules.hub_fatigue import waiver_stress
from bladefea.rules.ice_loads import weibull_shape
from bladefea.untitled import at_least

# Stands for the safety factor of a part that feels no load, since results.json holds no infinity.
UNLOADED = 1e6


def ice_fatigue(hub: Hub, details: Iterable[Detail]) -> Findings:
    findings = Findings()
    for detail in details:
        findings += _assessed(hub, detail)
    return findings


def safety_factor(damage: Callable[[float], float]) -> float:
    """The factor on the amplitudes that makes the Miner sum 1."""
    return limit_factor(damage) or UNLOADED


def _assessed(hub: Hub, detail: Detail) -> Findings:
    assert hub.ice is not None
    backward, forward = (_peak_MPa(hub, detail, way) for way in (False, True))
    amplitude = rule.amplitude(backward, forward, one_way=detail.place == "wall")
    steady, assumptions = _hydrodynamic_MPa(hub, detail)
    mean = steady + amplitude * (detail.place == "wall")
    # The rod feels every blade's impacts.
    impacts = hub.ice["N_ice"] * (hub.basis.blade.blades if detail.place == "rod" else 1)
    spectrum = Spectrum(impacts, weibull_shape(hub.basis.case.propeller.ducted))
    shares, cycles = spectrum.blocks(hub.table.fatigue_blocks)

    def damage(factor: float) -> float:
        return detail.damage(factor * amplitude * shares, cycles, mean)

    id = f"hub.{detail.name}_fatigue"
    shown = {"amplitude_MPa": amplitude, "mean_MPa": mean, "K_t": detail.K_t, "damage": damage(rule.FATIGUE_SAFETY)}
    check = at_least(
        id, f"{detail.clause}, [4.3], [6.2]", safety_factor(damage), rule.FATIGUE_SAFETY, note=listed(shown)
    )
    local, waiver = detail.K_t * max(backward, forward), waiver_stress(detail.part.yield_MPa, detail.part.tensile_MPa)
    values = {
        "backward_MPa": backward,
        "forward_MPa": forward,
        **shown,
        "K_mean": detail.mean_factor(mean),
        "cycles": impacts,
        "weibull_shape": spectrum.k,
        "local_stress_MPa": local,
        "waiver_stress_MPa": waiver,
    }
    warnings = []
    if check.status == "fail" and local <= waiver and detail.notch_mm is not None:
        warnings.append(
            f"{id} fails, but its local stress of {local:.0f} MPa is within the {waiver:.0f} MPa up to which "
            "UR I3 6.4.1 and CG-0041 Sec.3 [4.3] ask for no fatigue analysis."
        )
    assumptions += defaults_used(hub.table, "hub", "fatigue_blocks")
    return Findings([check], assumptions, warnings, entry(id, values | detail.summary()))


def _peak_MPa(hub: Hub, detail: Detail, forward: bool) -> float:
    """The largest nominal stress from the ice loads of one direction. Load case 5 takes no part in fatigue."""
    loads = [load for load in hub.ice_loads if load.forward == forward and load.name != "LC5"]
    if detail.place == "carrier":
        return detail.stress_per_unit * max(hub.moment_kNm(load) for load in loads)
    return detail.stress_per_unit * max(hub.crank_force_kN(load, hub.fatigue_angle) for load in loads)


def _hydrodynamic_MPa(hub: Hub, detail: Detail) -> tuple[float, list[Assumption]]:
    """The nominal stress from the hydrodynamic load in ice condition, without friction. It is taken as tensile."""
    if detail.place != "carrier":
        torque = hub.crank.bollard_spindle_torque_kNm or 0.0  # left out only where there are welds alone
        # All blades push on the rod at once.
        blades = hub.basis.blade.blades if detail.place == "rod" else 1
        return detail.stress_per_unit * blades * hub.pin_force_kN(torque, hub.fatigue_angle), []
    assert hub.table.carrier is not None and hub.ice is not None
    blade, propeller = hub.basis.blade, hub.basis.case.propeller
    force, D, assumptions = hub.table.carrier.bollard_blade_force_kN, blade.diameter_mm / 1000, []
    if force is None:
        n = (propeller.bollard_rpm or propeller.rpm) / 60
        force = rule.mean_blade_force(hub.ice["T_bollard_kN"], propeller.power_kW or 0.0, n, D, blade.blades)
        reason = "one blade's share of the bollard thrust and of the torque at full power, at 0.7R"
        assumptions.append(Assumption("hub.carrier.bollard_blade_force_kN", round(force, 1), reason))
    load = Load("mean", True, force, rule.MEAN_FORCE_R_R * D / 2, 0.0)
    return detail.stress_per_unit * hub.moment_kNm(load), assumptions
