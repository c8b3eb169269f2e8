"""Ice loads on a pod or an azimuthing thruster (CG-0041 Sec.7)."""

import math
from dataclasses import dataclass

import numpy as np

from bladefea.assess.appendages.loads import Load, Loads
from bladefea.assess.appendages.thruster.loads import Forces
from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.appendages import Pod
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption
from bladefea.geometry.blade import Blade
from bladefea.results.findings import Findings
from bladefea.rules import appendage_loads as rule
from bladefea.rules import ice_pressure
from bladefea.rules.ice_classes import ICE_CLASSES
from bladefea.rules.thruster import LOAD_CASES
from bladefea.working import Working

_CLAUSE = "CG-0041 Sec.7 [1.2.1]"
_TOTALS = "CG-0041 Sec.7 [1.1]"
_TABLE = "appendages.pod"
# What each part is called in the keys of its loads.
_NAMES: dict[rule.PodPart, str] = {"strut": "strut", "pod": "body", "hub": "hub", "nozzle": "nozzle"}
# The blades' area is integrated over so many radii, which makes its error far smaller than that of the sections.
_AREA_STATIONS = 201


@dataclass(frozen=True)
class _Factors:
    """What the forces on all parts share. p0 is in MPa, and H_ice in m."""

    p0: float
    H_ice: float
    C2: float
    C3: float
    C4: float

    def add_force(self, work: Working, area: str, C1: float) -> dict[str, float]:
        """Adds the force F on the step called `area`, and returns its inputs."""
        area_m2 = work[area].value
        A = ice_pressure.counted_area(area_m2, self.H_ice)
        work.step("A", f"min({area}, 2 * H_ice^2)", A, "m2", _CLAUSE, remark="the area that counts in full")
        work.step("C", f"max({area} / (2 * H_ice^2), 1)", ice_pressure.area_ratio(area_m2, self.H_ice), "", _CLAUSE)
        size = "of 1 m² or more" if area_m2 >= 1 else "under 1 m²"
        work.given("m", ice_pressure.area_exponent(area_m2), "", f"the exponent for an area {size}", _CLAUSE)
        force_MN = ice_pressure.ice_force(self.p0, area_m2, self.H_ice, C1=C1, C2=self.C2, C3=self.C3, C4=self.C4)
        work.step("F", "1000 * p_0^0.8 * (A * C^0.3)^m * C_1 * C_2 * C_3 * C_4", 1000 * force_MN, "kN", _CLAUSE)
        inputs = {"area_m2": area_m2, "C1": C1, "p0_MPa": self.p0, "H_ice_m": self.H_ice}
        return inputs | {"C2": self.C2, "C3": self.C3, "C4": self.C4}


def pod_loads(basis: DesignBasis, ice: IceLoads, pod: Pod, baltic: Forces) -> Loads:
    """`baltic` has the forces of the Baltic rules, if they apply. The load on the whole unit is no less than those."""
    work = Working()
    factors, findings = _common_factors(work, basis, ice, pod)
    side: dict[rule.PodPart, float | None] = {
        "strut": pod.strut_side_area_m2,
        "pod": pod.pod_side_area_m2,
        "nozzle": pod.nozzle_side_area_m2,
    }
    front: dict[rule.PodPart, float | None] = {
        "strut": pod.strut_front_area_m2,
        "pod": pod.pod_front_area_m2,
        "nozzle": pod.nozzle_front_area_m2,
    }
    across = [load for name, load in baltic.items() if LOAD_CASES[name].direction == "transverse"]
    along = [load for name, load in baltic.items() if LOAD_CASES[name].direction == "longitudinal"]
    transverse = _forces(work.copy(), basis.blade, pod, factors, "transverse", side, across)
    axial = _forces(work.copy(), basis.blade, pod, factors, "axial", front, along)
    return Loads(findings=findings) + transverse + axial


def _forces(
    work: Working,
    blade: Blade,
    pod: Pod,
    factors: _Factors,
    direction: rule.Direction,
    given_areas: dict[rule.PodPart, float | None],
    baltic: list[Load],
) -> Loads:
    """The forces in one direction: on each part, on the whole unit, and through a pulling unit's thrust bearing."""
    view = "side" if direction == "transverse" else "front"
    areas = {part: area for part, area in given_areas.items() if area}
    for part, area in areas.items():
        work.given(f"A_{part}", area, "m2", f"the {part}'s area from the {view}", f"{_TABLE}.{part}_{view}_area_m2")
    parts = list(areas)
    total_area = sum(areas.values())
    formula = " + ".join(f"A_{part}" for part in areas)
    remark = "the whole unit's area"
    found = Loads()
    if pod.pulling and direction == "axial":
        parts.append("hub")
        propeller_area, assumptions = _propeller_area(work, blade, pod)
        found += Findings(assumptions=assumptions)
        total_area += max(propeller_area - pod.pod_front_area_m2, 0.0)
        formula += " + max(A_hub + A_blades - A_pod, 0)"
        remark += "; the propeller stands in front of the pod, so the larger of the two counts"
    work.step("A_total", formula, total_area, "m2", _TOTALS, remark=remark)

    C1 = {part: rule.location_factor(part, direction, pod.pulling, pod.front) for part in parts}
    unit = "a pulling unit" if pod.pulling else "a pushing unit"
    if pod.front:
        unit += " that meets the ice first"
    singles = {}
    for part in parts:
        own = work.copy()
        own.given("C_1", C1[part], "", f"the location factor for the {direction} load on the {part} of {unit}", _CLAUSE)
        inputs = factors.add_force(own, f"A_{part}", C1[part])
        singles[part] = _load(f"{_NAMES[part]}_{direction}", f"{direction} ice force on the {part}", own, "F", inputs)
        found += singles[part]

    # The hub's C1 holds for the hub's own area alone.
    total_C1 = max(C1[part] for part in areas)
    work.given("C_1", total_C1, "", f"the largest location factor of the parts ({', '.join(areas)})", _CLAUSE)
    inputs = factors.add_force(work, "A_total", total_C1)
    largest = max(singles.values(), key=lambda load: load.value)
    work.given("F_part", largest.value, "kN", f"the largest force on one part: the {largest.what}")
    total = max(work["F"].value, largest.value)
    work.step("F_total", "max(F, F_part)", total, "kN", _TOTALS, remark="the whole unit takes no less than one part")
    inputs["largest_part_kN"] = largest.value
    symbol = "F_total"
    clause = _CLAUSE
    if by_rule := max(baltic, key=lambda load: load.value, default=None):
        meaning = f"the largest {direction} force of the Baltic rules: {by_rule.what}"
        inputs["baltic_kN"] = work.given("F_Baltic", by_rule.value, "kN", meaning, by_rule.clause)
        symbol = "F_unit"
        work.step(symbol, "max(F_total, F_Baltic)", max(total, by_rule.value), "kN")
        clause = by_rule.clause if by_rule.value > total else _CLAUSE
    found += _load(f"total_{direction}", f"{direction} ice force on the whole unit", work, symbol, inputs, clause)
    if "hub" in singles and pod.thrust_bearing_factor:
        found += _thrust_bearing(singles["hub"], pod.thrust_bearing_factor)
    return found


def _load(name: str, what: str, work: Working, symbol: str, inputs: dict[str, float], clause: str = _CLAUSE) -> Load:
    return Load(
        part="pod",
        name=f"pod_{name}",
        unit="kN",
        what=what,
        title=f"Pod unit: {what}",
        clause=clause,
        inputs=inputs,
        work=work,
        symbol=symbol,
    )


def _propeller_area(work: Working, blade: Blade, pod: Pod) -> tuple[float, list[Assumption]]:
    """The area of the hub and the blades together, seen along the shaft."""
    d = work.given("d", blade.hub_diameter_mm / 1000, "m", "the hub's diameter")
    hub = work.step("A_hub", "pi / 4 * d^2", math.pi / 4 * d**2, "m2", _TOTALS, remark="the hub's projected area")
    key = f"{_TABLE}.blade_area_m2"
    meaning = "the area of all blades, seen along the shaft"
    if pod.blade_area_m2:
        return hub + work.given("A_blades", pod.blade_area_m2, "m2", meaning, key), []
    reason = "projected from the sections, at their own pitch"
    blades = work.given("A_blades", _projected_area_m2(blade), "m2", f"{meaning}, {reason}")
    return hub + blades, [Assumption(key, blades, reason)]


def _thrust_bearing(on_hub: Load, factor: float) -> Load:
    clause = "CG-0041 Sec.7 [1.2.2]"
    work = on_hub.work.copy()
    work.given("k_dyn", factor, "", "the thrust bearing's dynamic factor", f"{_TABLE}.thrust_bearing_factor")
    remark = "F is the axial ice force on the hub"
    work.step("F_bearing", "F * k_dyn", on_hub.value * factor, "kN", clause, remark=remark)
    what = "peak load through the thrust bearing to the slewing bearing"
    return _load("thrust_bearing", what, work, "F_bearing", {"F_hub_kN": on_hub.value, "factor": factor}, clause)


def _common_factors(work: Working, basis: DesignBasis, ice: IceLoads, pod: Pod) -> tuple[_Factors, Findings]:
    propeller = basis.case.propeller
    if propeller.ducted != (pod.nozzle_side_area_m2 is not None):
        raise basis.error(
            "appendages.pod: nozzle_side_area_m2 and nozzle_front_area_m2 are needed when propeller.ducted is true, "
            "and only then."
        )
    if pod.under_bottom and propeller.shaft_depth_m is None:
        raise basis.error("appendages.pod.under_bottom needs propeller.shaft_depth_m. Add it.")
    row = ice_pressure.pressure_class(ice.ice_class)
    table = "CG-0041 Sec.7 Table 1"
    p0 = work.given("p_0", ice_pressure.reference_pressure(ice.ice_class), "MPa", f"the ice pressure for {row}", table)
    H_ice = work.given("H_ice", ICE_CLASSES[row].H_ice, "m", f"the ice thickness for {row}", table)

    D = basis.blade.diameter_mm / 1000
    depth = propeller.shaft_depth_m or 0.0
    C2 = rule.submergence_factor(pod.under_bottom, depth, H_ice, D)
    place = "that is not under the bottom"
    if pod.under_bottom:
        place = f"under the bottom: 2/3 if its shaft's depth, {depth:g} m, is over H_ice + D = {H_ice + D:g} m"
    work.given("C_2", C2, "", f"the factor for a unit {place}", _CLAUSE)
    icebreaker = ice.table.icebreaker or pod.ice_management
    ship = "for an icebreaker or an ice management vessel" if icebreaker else "in general"
    C3 = work.given("C_3", ice_pressure.ship_type_factor(icebreaker), "", f"the ship type factor {ship}", _CLAUSE)
    C4 = work.given("C_4", ice_pressure.C4, "", "the factor for the largest load in 20 years", _CLAUSE)

    warnings = []
    # In the Baltic rules, that position also stands for a pushing unit that meets the ice first.
    if propeller.position == "pulling" and not pod.pulling and (ice.ice_class.polar or not pod.front):
        warnings.append('propeller.position is "pulling", but appendages.pod.pulling is false. Check both.')
    if not ice.ice_class.polar and not propeller.azimuthing:
        warnings.append("If the pod turns, set propeller.azimuthing = true: the Baltic rules then raise N_ice.")
    if pod.under_bottom and C2 == 1:
        warnings.append(f"The pod's shaft is no deeper than H_ice + D = {H_ice + D:g} m, so C2 stays 1.")
    assumptions = defaults_used(pod, _TABLE)
    if not ice.ice_class.polar:
        assumptions.append(Assumption("ice class of the pod loads", row, f"{table} has no Baltic class"))
    return _Factors(p0, H_ice, C2, C3, C4), Findings(assumptions=assumptions, warnings=warnings)


def _projected_area_m2(blade: Blade) -> float:
    """The area of all blades, seen along the shaft. Where they overlap, no more than the whole ring counts."""
    r_R = np.linspace(blade.hub_r_R, 1, _AREA_STATIONS)
    widths = blade.blades * blade.chord_mm(r_R) * np.cos(blade.pitch_angle(r_R))
    radii = r_R * blade.radius_mm
    return float(np.trapezoid(np.minimum(widths, 2 * np.pi * radii), radii)) / 1e6
