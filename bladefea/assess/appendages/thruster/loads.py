"""The forces of the load cases T1a to T5b: ice block impact (6.6.5.2) and penetration of a ridge (6.6.5.3)."""

from dataclasses import dataclass, field

from bladefea.approval import if_below
from bladefea.assess.appendages.loads import Load
from bladefea.assess.appendages.thruster.requirements import TABLE
from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.appendages import Pod
from bladefea.case.thruster import Thruster
from bladefea.checks import Assumption
from bladefea.results.findings import Findings
from bladefea.rules import thruster as rule
from bladefea.working import Working

Forces = dict[rule.LoadCaseName, Load]

_IMPACT = "FSICR 2021 6.6.5.2"
_BLOCK = "FSICR 2021 Table 6-17"


@dataclass(eq=False)
class _Defaults:
    """Reads the keys that may replace a value of the rules, and notes each default and each departure."""

    table: Thruster | None
    findings: Findings = field(default_factory=Findings)

    def value(self, key: str, rule_value: float, source: str) -> tuple[float, str]:
        """The value that holds, and where it comes from."""
        given = getattr(self.table, key, None)
        if given is None:
            self.findings += Findings(assumptions=[Assumption(f"{TABLE}.{key}", rule_value, source)])
            return rule_value, source
        self.findings += Findings(needs_approval=if_below(f"{TABLE}.{key}", given, rule_value, source))
        return given, f"{TABLE}.{key}"


def thruster_first(basis: DesignBasis, pod: Pod) -> bool:
    """Whether the unit is at the bow, or the ship goes stern first in ice."""
    ship = basis.case.appendages.accelerations if basis.case.appendages else None
    # On a pushing unit, the position of k1 = 3 can only mean that it meets the ice first (Table 6-7).
    by_position = basis.case.propeller.position == "pulling" and not pod.pulling
    return pod.front or by_position or bool(ship and ship.icebreaking_astern)


def ridge_forces(basis: DesignBasis, ice: IceLoads, pod: Pod, table: Thruster | None) -> tuple[Forces, Findings]:
    first = thruster_first(basis, pod)
    ridge = (rule.RIDGES_THRUSTER_FIRST if first else rule.RIDGES_BOW_FIRST)[ice.ice_class.name]
    source = "FSICR 2021 Table 6-22, thruster first" if first else "FSICR 2021 Table 6-21, bow first"
    defaults = _Defaults(table)

    def on(view: str, direction: rule.Direction, rule_speed: float) -> Working:
        work = Working()
        speed, speed_source = defaults.value(f"ridge_{direction}_m_s", rule_speed, source)
        parts = [getattr(pod, f"{part}_{view}_area_m2") or 0.0 for part in ("strut", "pod", "nozzle")]
        summed = f"the sum of the {view} areas in [appendages.pod]"
        area, area_source = defaults.value(f"ridge_{view}_area_m2", sum(parts), summed)
        work.given("v_s", speed, "m/s", f"the {direction} speed into the ridge", speed_source)
        work.given("H_r", ridge.H_r, "m", f"the ridge's total thickness for {ice.ice_class.name}", source)
        work.given("A_t", area, "m2", f"the unit's projected area from the {view}", area_source)
        force = rule.ridge_force(speed, ridge.H_r, area)
        work.step("F_tr", "32 * v_s^0.66 * H_r^0.9 * A_t^0.74", force, "kN", "FSICR 2021 Eq. 6.48")
        return work

    front = on("front", "longitudinal", ridge.longitudinal)
    side = on("side", "transverse", ridge.transverse)
    workings: dict[rule.LoadCaseName, Working] = {"T4a": front, "T4b": front, "T5a": side, "T5b": side}
    if pod.pulling and not basis.case.propeller.ducted:
        # Table 6-20 names only ducted units and pushing ones for T5a.
        del workings["T5a"]
    inputs = {"v_s": "speed_m_s", "H_r": "H_r_m", "A_t": "area_m2"}
    forces = {name: _load(name, work, "F_tr", "Eq. 6.48", "Table 6-20", inputs) for name, work in workings.items()}
    return forces, defaults.findings


def impact_forces(
    basis: DesignBasis, ice: IceLoads, pod: Pod, table: Thruster, limit_side: bool = True
) -> tuple[Forces, Findings]:
    """Without `limit_side`, the radius of the unit's side is not limited to half the block's thickness."""
    name = ice.ice_class.name
    impact = rule.IMPACTS[name]
    defaults = _Defaults(table)
    sheltered, place = _sheltered(basis, ice, pod, table)
    speeds = "FSICR 2021 Tables 6-18, 6-19"
    ahead = defaults.value("impact_ahead_m_s", impact.ahead, speeds)
    if sheltered:
        transverse = defaults.value("impact_transverse_m_s", impact.sheltered, "FSICR 2021 Table 6-18, bow first")
    else:
        transverse = defaults.value("impact_transverse_m_s", impact.transverse, speeds)
    # The text gives the far end the transverse speed, and the tables give it a row of its own. The higher one holds.
    reversing = defaults.value("impact_reversing_m_s", max(impact.reversing, transverse[0]), speeds)

    block = Working()
    C_DMI, source = defaults.value("dynamic_factor", impact.C_DMI, _BLOCK)
    block.given("C_DMI", C_DMI, "", "the dynamic magnification", source)
    block.given("m_ice", impact.m_ice, "kg", f"the ice block's mass for {name}", _BLOCK)
    block.given("H_iced", impact.H_iced, "m", f"the ice block's thickness for {name}", _BLOCK)

    end_cap = block.copy()
    end_cap.given("R_c", table.end_cap_radius_m, "m", "the end cap's radius", f"{TABLE}.end_cap_radius_m")
    hub = block.copy()
    hub_radius_m = basis.blade.hub_diameter_mm / 2000
    radius, source = defaults.value("hub_cap_radius_m", hub_radius_m, f"half the hub's diameter, {_IMPACT}")
    hub.given("R_c", radius, "m", "the hub cap's radius", source)
    on_end_cap = _hit(end_cap, *(reversing if pod.pulling else ahead))
    on_hub = _hit(hub, *(ahead if pod.pulling else reversing))
    workings: dict[rule.LoadCaseName, Working] = {"T1a": on_end_cap, "T1b": on_end_cap}
    if table.nozzle_thickness_m:
        workings["T1c"] = _hit(_nozzle_edge(block, table.nozzle_thickness_m), *ahead)
    workings["T2a"] = on_hub
    workings["T2b"] = on_hub
    workings["T3a"] = _hit(_side(block, table.body_diameter_m, None, limit_side), *transverse)
    workings["T3b"] = _hit(_side(block, table.body_diameter_m, table.nozzle_length_m, limit_side), *transverse)

    findings = place + defaults.findings
    if max(table.body_diameter_m, table.nozzle_length_m or 0) > impact.H_iced:
        reason = f"only the end cap and the hub are exempt from that limit ({_IMPACT})"
        findings += Findings(assumptions=[Assumption("R_c of the thruster's side", "at most H_iced / 2", reason)])
    inputs = {"v_s": "speed_m_s", "R_c": "radius_m", "m_ice": "m_ice_kg", "C_DMI": "C_DMI"}
    return {
        name: _load(name, work, "F_ti", "Eq. 6.46", "Table 6-16", inputs) for name, work in workings.items()
    }, findings


def _sheltered(basis: DesignBasis, ice: IceLoads, pod: Pod, table: Thruster) -> tuple[bool, Findings]:
    """Whether the unit is aft on the centre line of a ship that goes bow first."""
    if table.centreline and basis.case.propeller.position == "wing":
        raise basis.error(f'{TABLE}.centreline is true, but propeller.position is "wing". Check both.')
    if thruster_first(basis, pod):
        return False, Findings()
    if table.centreline is not None:
        return table.centreline, Findings()
    centreline = ice.position == "centre"
    default = Assumption(f"{TABLE}.centreline", centreline, 'true only if propeller.position is "centre"')
    return centreline, Findings(assumptions=[default])


def _nozzle_edge(block: Working, thickness_m: float) -> Working:
    work = block.copy()
    work.given("H_nz", thickness_m, "m", "the nozzle's thickness", f"{TABLE}.nozzle_thickness_m")
    area = work.step("A", "H_nz * H_iced", thickness_m * work["H_iced"].value, "m2", "FSICR 2021 Table 6-16")
    work.step("R_ceq", "sqrt(A / pi)", rule.equivalent_radius(area), "m", "FSICR 2021 Eq. 6.47")
    return _limited(work)


def _side(block: Working, diameter_m: float, nozzle_length_m: float | None, limited: bool) -> Working:
    work = block.copy()
    symbol = "R_ceq" if limited else "R_c"
    work.given("D_body", diameter_m, "m", "the body's diameter", f"{TABLE}.body_diameter_m")
    if nozzle_length_m:
        work.given("L_nz", nozzle_length_m, "m", "the nozzle's length", f"{TABLE}.nozzle_length_m")
        work.step(symbol, "max(D_body, L_nz) / 2", max(diameter_m, nozzle_length_m) / 2, "m", _IMPACT)
    else:
        work.step(symbol, "D_body / 2", diameter_m / 2, "m", _IMPACT)
    return _limited(work) if limited else work


def _limited(work: Working) -> Working:
    work.step("R_c", "min(R_ceq, H_iced / 2)", min(work["R_ceq"].value, work["H_iced"].value / 2), "m", _IMPACT)
    return work


def _hit(work: Working, speed: float, source: str) -> Working:
    """Adds the force on a part whose radius R_c is in the working."""
    work.given("v_s", speed, "m/s", "the speed of the impact", source)
    force = rule.impact_force(work["C_DMI"].value, work["R_c"].value, work["m_ice"].value, speed)
    work.step("F_ti", "C_DMI * 34.5 * R_c^0.5 * (m_ice * v_s^2)^0.333", force, "kN", "FSICR 2021 Eq. 6.46")
    return work


def _load(
    name: rule.LoadCaseName, shared: Working, whole: str, equation: str, table: str, inputs: dict[str, str]
) -> Load:
    """`whole` is the symbol of the force that the load case takes its share of. `inputs` names other symbols."""
    case = rule.LOAD_CASES[name]
    work = shared.copy()
    formula = whole if case.share == 1 else f"{case.share} * {whole}"
    work.step("F", formula, case.share * work[whole].value, "kN", f"FSICR 2021 {table}")
    return Load(
        part="thruster",
        name=f"thruster_{name}",
        unit="kN",
        what=f"{name}, {case.what}",
        title=f"Thruster {name}: {case.what}",
        clause=f"FSICR 2021 {equation}, {table}",
        inputs={key: work[symbol].value for symbol, key in inputs.items()},
        work=work,
        symbol="F",
    )
