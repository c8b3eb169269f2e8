"""Ice loads on the rudder, the ice horn, the nozzle, the shaft and its brackets (CG-0041 Sec.8)."""

from dataclasses import dataclass

from bladefea.assess.appendages.loads import Loads, load
from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.appendages import AppendagesTable, Exposed, IceHorn, Rudder
from bladefea.results.findings import Findings
from bladefea.rules import appendage_loads as rule
from bladefea.untitled import at_most, not_assessed

_SEC8 = "CG-0041 Sec.8"
_BALTIC_TWIN = {"PC6": "IA Super", "PC7": "IA"}
_PARTS = ("rudder", "ice_horn", "nozzle", "shaft_bracket", "shaft")
_NOZZLE_CASES = {
    "LC1": "transverse",
    "LC2": "longitudinal, asymmetric",
    "LC3": "longitudinal, symmetric",
    "LC4": "longitudinal, at the lower edge",
}


@dataclass(frozen=True)
class _Ice:
    sigma_ice: float
    h: float
    k: float
    has_baltic_twin: bool

    def force(self, part: Exposed, key: str, what: str, value: float, clause: str, inputs: dict[str, float]) -> Loads:
        """No less than the Baltic class's force, where the class asks for that too ([1.2])."""
        inputs = inputs | {"sigma_ice_MPa": self.sigma_ice}
        if self.has_baltic_twin and part.baltic_force_kN:
            inputs |= {"polar_force_kN": value, "baltic_force_kN": part.baltic_force_kN}
            value = max(value, part.baltic_force_kN)
        return load(f"{key}_kN", what, value, f"{_SEC8} {clause}", inputs)

    def patch(self, part: Exposed, key: str, what: str, area: float, figure: int) -> Loads:
        value = rule.appendage_force(area, self.sigma_ice, self.k)
        return self.force(part, key, what, value, f"Eq. 2, Figure {figure}", {"A_m2": area, "k": self.k})


def exposed_loads(basis: DesignBasis, loads: IceLoads, table: AppendagesTable) -> Loads:
    name = loads.ice_class.name
    ice = _Ice(*rule.ICE_STRENGTH_AND_HEIGHT[name], rule.area_mode_factor(loads.table.icebreaker), name in _BALTIC_TWIN)
    found = Loads()
    if horn := table.ice_horn:
        if table.rudder:
            found += _rudder(basis, ice, table.rudder, horn)
        else:
            why = "the case has no [appendages.rudder] table"
            found += Findings([not_assessed("appendages.ice_horn_extension", f"{_SEC8} [1.5.1]", why)])
        found += ice.patch(horn, "ice_horn", "ice force on the ice horn", ice.h * horn.length_m, 4)
    if nozzle := table.nozzle:
        # The margin lets a rounded diameter through.
        if nozzle.diameter_m < 0.99 * basis.blade.diameter_mm / 1000:
            raise basis.error("appendages.nozzle.diameter_m is less than the propeller's diameter. Check both.")
        if not basis.case.propeller.ducted:
            warning = (
                "[appendages.nozzle] is given, but propeller.ducted is false: the blade has an open propeller's loads."
            )
            found += Findings(warnings=[warning])
        for case, area in rule.nozzle_areas(nozzle.diameter_m, nozzle.length_m, nozzle.profile_height_m).items():
            found += ice.patch(nozzle, f"nozzle_{case}", f"ice force on the nozzle: {_NOZZLE_CASES[case]}", area, 1)
    if bracket := table.shaft_bracket:
        what = "transverse ice force on a shaft bracket"
        found += ice.patch(bracket, "shaft_bracket", what, ice.h * bracket.width_m, 5)
    if shaft := table.shaft:
        found += ice.patch(shaft, "shaft", "transverse ice force on the shaft", rule.shaft_area(shaft.diameter_m), 5)
    return found + _baltic_forces(name, table)


def _rudder(basis: DesignBasis, ice: _Ice, rudder: Rudder, horn: IceHorn) -> Loads:
    h, free_height = ice.h, rudder.height_m - horn.extension_m
    if free_height < h:
        raise basis.error(
            f"appendages.rudder.height_m leaves {free_height:g} m below the ice horn, which is less than the ice "
            f"patch's height of {h:g} m. Check it and ice_horn.extension_m."
        )
    found = ice.patch(rudder, "rudder_LC1", "ice force on the rudder's upper part", h * rudder.chord_m, 4)
    places = {
        "LC2": ("right below the ice horn", free_height - h / 2),
        "LC3": ("at mid height", rudder.height_m / 2),
        "LC4": ("at the lower edge", h / 2),
    }
    for case, (place, Z) in places.items():
        K = rule.height_factor(Z, rudder.waterline_height_m, rudder.rule_length_m)
        value = rule.rudder_force(h, rudder.chord_m, K, ice.sigma_ice, ice.k)
        inputs = {"h_m": h, "l_R_m": rudder.chord_m, "Z_m": Z, "Z_BL_m": rudder.waterline_height_m}
        inputs |= {"L_m": rudder.rule_length_m, "K": K, "C6": ice.k}
        found += ice.force(
            rudder, f"rudder_{case}", f"ice force on the rudder {place}", value, "Eq. 1, Figure 3", inputs
        )
    if rudder.torque_arm_m:
        inputs = {"F_R_kN": max(found.quantities[f"rudder_{case}_kN"].value for case in places)}
        torque, inputs["arm_m"] = inputs["F_R_kN"] * rudder.torque_arm_m, rudder.torque_arm_m
        found += load("rudder_torque_kNm", "largest ice torque on the rudder stock", torque, f"{_SEC8} [1.5.2]", inputs)
    else:
        why = "the case has no appendages.rudder.torque_arm_m"
        found += Findings([not_assessed("appendages.rudder_torque", f"{_SEC8} [1.5.2]", why)])
    limit = rule.ICE_HORN_SHARE * rudder.height_m
    note = f"20% of the rudder's height of {rudder.height_m:g} m"
    # Rounded, so that a horn of exactly 20% passes.
    check = at_most(
        "appendages.ice_horn_extension", f"{_SEC8} [1.5.1]", horn.extension_m, round(limit, 9), "m", note=note
    )
    return found + Findings([check])


def _baltic_forces(name: str, table: AppendagesTable) -> Findings:
    forces = {part: getattr(table, part).baltic_force_kN for part in _PARTS if getattr(table, part)}
    missing = [part for part, force in forces.items() if force is None]
    if name not in _BALTIC_TWIN:
        warning = f"baltic_force_kN counts for PC6 and PC7 only, so it is not used for {name}."
        return Findings(warnings=[warning] if any(forces.values()) else [])
    if not missing:
        return Findings()
    why = f"{name} must also take the forces of ice class {_BALTIC_TWIN[name]}, where they are greater"
    warning = f"{why}. Give baltic_force_kN for: {', '.join(missing)}."
    return Findings([not_assessed("appendages.baltic_forces", f"{_SEC8} [1.2]", why)], warnings=[warning])
