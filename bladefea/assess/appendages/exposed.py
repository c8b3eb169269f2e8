"""Ice loads on the rudder, the ice horn, the nozzle, the shaft and its brackets (CG-0041 Sec.8)."""

from dataclasses import dataclass

from bladefea.assess.appendages.loads import Load, Loads
from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.appendages import AppendagesTable, Exposed, IceHorn, Nozzle, Rudder
from bladefea.checks import Check, at_most, not_assessed
from bladefea.results.findings import Findings
from bladefea.rules import appendage_loads as rule
from bladefea.working import Working

_SEC8 = "CG-0041 Sec.8"
# These polar classes must also take the forces of a Baltic class ([1.2]).
_BALTIC_CLASS = {"PC6": "IA Super", "PC7": "IA"}
_PARTS = ("rudder", "ice_horn", "nozzle", "shaft_bracket", "shaft")
# Each load case of Figure 1 in words, and the formula of its area.
_NOZZLE_CASES = {
    "LC1": ("transverse", "0.35 * D * w"),
    "LC2": ("longitudinal, asymmetric", "0.35 * D * h_n"),
    "LC3": ("longitudinal, symmetric", "0.35 * D * h_n"),
    "LC4": ("longitudinal, at the lower edge", "0.65 * D * h_n"),
}
# A nozzle may be this share of the propeller's diameter, since its own diameter may have been rounded.
_LEAST_NOZZLE_SHARE = 0.99
_HORN_ID = "appendages.ice_horn_extension"
_HORN_TITLE = "Ice horn: extension below the rudder's upper edge"
_HORN_CLAUSE = f"{_SEC8} [1.5.1]"
_TORQUE_TITLE = "Rudder stock: largest ice torque"
_TORQUE_CLAUSE = f"{_SEC8} [1.5.2]"


@dataclass(frozen=True)
class _Patch:
    """The ice patch of one load case: the load's name, its description and title, and the part that takes it."""

    part: str
    name: str
    what: str
    title: str


@dataclass(frozen=True, eq=False)
class _Ice:
    """The ice of Table 1 for one polar class, and the parts that it acts on."""

    ice_class: str
    icebreaker: bool
    table: AppendagesTable

    @property
    def sigma_ice(self) -> float:
        return rule.ICE_STRENGTH_AND_HEIGHT[self.ice_class][0]

    @property
    def h(self) -> float:
        return rule.ICE_STRENGTH_AND_HEIGHT[self.ice_class][1]

    @property
    def k(self) -> float:
        return rule.area_mode_factor(self.icebreaker)

    def working(self) -> Working:
        work = Working()
        work.given("sigma_ice", self.sigma_ice, "MPa", f"the ice strength for {self.ice_class}", f"{_SEC8} Table 1")
        work.given("h", self.h, "m", f"the patch's height for {self.ice_class}", f"{_SEC8} Table 1")
        meaning = f"the area mode factor {'for an icebreaker' if self.icebreaker else 'in general'}"
        work.given("C_6", self.k, "", meaning, f"{_SEC8} [1.2]")
        work.given("k", self.k, "", meaning, f"{_SEC8} [1.3]")
        return work

    def force_on_area(self, patch: _Patch, work: Working, formula: str, area: float, figure: int) -> Load:
        """By Eq. 2, on the `area` that the `formula` gives."""
        work.step("A", formula, area, "m2", f"{_SEC8} Figure {figure}", remark="the patch's area")
        force = rule.appendage_force(area, self.sigma_ice, self.k)
        work.step("F", "580 * k * A^0.85 * sigma_ice", force, "kN", f"{_SEC8} Eq. 2")
        return self.design_force(patch, work, f"Eq. 2, Figure {figure}", {"A_m2": area, "k": self.k})

    def design_force(self, patch: _Patch, work: Working, clause: str, inputs: dict[str, float]) -> Load:
        """The step F, or the Baltic class's force where that counts and is greater ([1.2])."""
        symbol = "F"
        inputs = inputs | {"sigma_ice_MPa": self.sigma_ice}
        part: Exposed = getattr(self.table, patch.part)
        if self.ice_class in _BALTIC_CLASS and part.baltic_force_kN:
            symbol = "F_design"
            polar_force = work["F"].value
            meaning = f"the force for ice class {_BALTIC_CLASS[self.ice_class]}"
            work.given("F_Baltic", part.baltic_force_kN, "kN", meaning, f"appendages.{patch.part}.baltic_force_kN")
            work.step(symbol, "max(F, F_Baltic)", max(polar_force, part.baltic_force_kN), "kN", f"{_SEC8} [1.2]")
            inputs |= {"polar_force_kN": polar_force, "baltic_force_kN": part.baltic_force_kN}
        return Load(
            part=patch.part,
            name=patch.name,
            unit="kN",
            what=patch.what,
            title=patch.title,
            clause=f"{_SEC8} {clause}",
            inputs=inputs,
            work=work,
            symbol=symbol,
        )


def exposed_loads(basis: DesignBasis, loads: IceLoads, table: AppendagesTable) -> Loads:
    ice = _Ice(loads.ice_class.name, loads.table.icebreaker, table)
    found = Loads()
    if horn := table.ice_horn:
        if table.rudder:
            found += _rudder(basis, ice, table.rudder, horn)
        else:
            why = "the case has no [appendages.rudder] table"
            found += Findings(checks=[not_assessed(_HORN_ID, _HORN_TITLE, _HORN_CLAUSE, why)])
        work = ice.working()
        work.given("l", horn.length_m, "m", "the patch's length along the horn", "appendages.ice_horn.length_m")
        patch = _Patch("ice_horn", "ice_horn", "ice force on the ice horn", "Ice horn: ice force")
        found += ice.force_on_area(patch, work, "h * l", ice.h * horn.length_m, figure=4)
    if table.nozzle:
        found += _nozzle(basis, ice, table.nozzle)
    if bracket := table.shaft_bracket:
        work = ice.working()
        work.given("w", bracket.width_m, "m", "the bracket's width", "appendages.shaft_bracket.width_m")
        what = "transverse ice force on a shaft bracket"
        patch = _Patch("shaft_bracket", "shaft_bracket", what, "Shaft bracket: transverse ice force")
        found += ice.force_on_area(patch, work, "h * w", ice.h * bracket.width_m, figure=5)
    if shaft := table.shaft:
        work = ice.working()
        work.given("D", shaft.diameter_m, "m", "the shaft's diameter", "appendages.shaft.diameter_m")
        work.step("w", "4 * D", 4 * shaft.diameter_m, "m", f"{_SEC8} Figure 5", remark="the patch's length")
        patch = _Patch("shaft", "shaft", "transverse ice force on the shaft", "Exposed shaft: transverse ice force")
        found += ice.force_on_area(patch, work, "0.7 * D * w", rule.shaft_area(shaft.diameter_m), figure=5)
    return found + _baltic_forces(ice.ice_class, table)


def _nozzle(basis: DesignBasis, ice: _Ice, nozzle: Nozzle) -> Loads:
    if nozzle.diameter_m < _LEAST_NOZZLE_SHARE * basis.blade.diameter_mm / 1000:
        raise basis.error("appendages.nozzle.diameter_m is less than the propeller's diameter. Check both.")
    found = Loads()
    if not basis.case.propeller.ducted:
        warning = (
            "[appendages.nozzle] is given, but propeller.ducted is false: the blade has an open propeller's loads."
        )
        found += Findings(warnings=[warning])
    work = ice.working()
    D = work.given("D", nozzle.diameter_m, "m", "the nozzle's diameter", "appendages.nozzle.diameter_m")
    w = work.given("w", nozzle.length_m, "m", "the nozzle's length", "appendages.nozzle.length_m")
    h_n = work.given("h_n", nozzle.profile_height_m, "m", "its profile's height", "appendages.nozzle.profile_height_m")
    for case, area in rule.nozzle_areas(D, w, h_n).items():
        direction, formula = _NOZZLE_CASES[case]
        title = f"Nozzle: ice force, {direction} ({case})"
        patch = _Patch("nozzle", f"nozzle_{case}", f"ice force on the nozzle: {direction}", title)
        found += ice.force_on_area(patch, work.copy(), formula, area, figure=1)
    return found


def _rudder(basis: DesignBasis, ice: _Ice, rudder: Rudder, horn: IceHorn) -> Loads:
    free_height = rudder.height_m - horn.extension_m
    if free_height < ice.h:
        raise basis.error(
            f"appendages.rudder.height_m leaves {free_height:g} m below the ice horn, which is less than the ice "
            f"patch's height of {ice.h:g} m. Check it and ice_horn.extension_m."
        )
    work = ice.working()
    work.given("H", rudder.height_m, "m", "the rudder's height", "appendages.rudder.height_m")
    work.given("l_R", rudder.chord_m, "m", "the rudder's chord", "appendages.rudder.chord_m")
    meaning = "from the rudder's bottom up to the ballast waterline"
    work.given("Z_BL", rudder.waterline_height_m, "m", meaning, "appendages.rudder.waterline_height_m")
    work.given("L", rudder.rule_length_m, "m", "the ship's rule length", "appendages.rudder.rule_length_m")
    meaning = "how far the ice horn reaches below the rudder's upper edge"
    work.given("e_horn", horn.extension_m, "m", meaning, "appendages.ice_horn.extension_m")

    title = "Rudder: ice force on the upper part (LC1)"
    patch = _Patch("rudder", "rudder_LC1", "ice force on the rudder's upper part", title)
    upper = ice.force_on_area(patch, work.copy(), "h * l_R", ice.h * rudder.chord_m, figure=4)
    heights = {
        "LC2": ("right below the ice horn", "H - e_horn - h / 2", free_height - ice.h / 2),
        "LC3": ("at mid height", "H / 2", rudder.height_m / 2),
        "LC4": ("at the lower edge", "h / 2", ice.h / 2),
    }
    lower = {}
    for case, (place, formula, Z) in heights.items():
        own = work.copy()
        own.step("Z", formula, Z, "m", f"{_SEC8} Figure 3", remark="from the rudder's bottom up to the patch's centre")
        title = f"Rudder: ice force {place} ({case})"
        patch = _Patch("rudder", f"rudder_{case}", f"ice force on the rudder {place}", title)
        lower[case] = _force_below_horn(ice, rudder, patch, own, Z)
    found = Loads((upper, *lower.values())) + _rudder_torque(rudder, lower)
    return found + Findings(checks=[_horn_extension(work, rudder)])


def _force_below_horn(ice: _Ice, rudder: Rudder, patch: _Patch, work: Working, Z: float) -> Load:
    K = rule.height_factor(Z, rudder.waterline_height_m, rudder.rule_length_m)
    work.step("K", "1 + Z / (Z_BL - 0.01 * L)", K, "", f"{_SEC8} [1.2]")
    force = rule.rudder_force(ice.h, rudder.chord_m, K, ice.sigma_ice, ice.k)
    work.step("F", "140 * (h * l_R)^0.85 * K * sigma_ice * C_6", force, "kN", f"{_SEC8} Eq. 1")
    inputs = {"h_m": ice.h, "l_R_m": rudder.chord_m, "Z_m": Z, "Z_BL_m": rudder.waterline_height_m}
    inputs |= {"L_m": rudder.rule_length_m, "K": K, "C6": ice.k}
    return ice.design_force(patch, work, "Eq. 1, Figure 3", inputs)


def _rudder_torque(rudder: Rudder, forces: dict[str, Load]) -> Load | Findings:
    """`forces` are those below the ice horn, by their load cases."""
    if not rudder.torque_arm_m:
        why = "the case has no appendages.rudder.torque_arm_m"
        return Findings(checks=[not_assessed("appendages.rudder_torque", _TORQUE_TITLE, _TORQUE_CLAUSE, why)])
    work = Working()
    for case, force in forces.items():
        work.given(f"F_{case}", force.value, "kN", f"the {force.what}, from its own working")
    largest = max(force.value for force in forces.values())
    work.step("F_R", f"max({', '.join(f'F_{case}' for case in forces)})", largest, "kN", _TORQUE_CLAUSE)
    arm = work.given("a", rudder.torque_arm_m, "m", "from the stock to the ice force", "appendages.rudder.torque_arm_m")
    work.step("Q_R", "F_R * a", largest * arm, "kNm", _TORQUE_CLAUSE)
    return Load(
        part="rudder",
        name="rudder_torque",
        unit="kNm",
        what="largest ice torque on the rudder stock",
        title=_TORQUE_TITLE,
        clause=_TORQUE_CLAUSE,
        inputs={"F_R_kN": largest, "arm_m": arm},
        work=work,
        symbol="Q_R",
    )


def _horn_extension(work: Working, rudder: Rudder) -> Check:
    # The limit is rounded, so that a horn of exactly 20% passes.
    limit = round(rule.ICE_HORN_SHARE * rudder.height_m, 9)
    work.step("e_max", f"{rule.ICE_HORN_SHARE} * H", limit, "m", _HORN_CLAUSE)
    note = f"20% of the rudder's height of {rudder.height_m:g} m"
    return at_most(_HORN_ID, _HORN_TITLE, _HORN_CLAUSE, work, "e_horn", "e_max", "dimension", note=note)


def _baltic_forces(ice_class: str, table: AppendagesTable) -> Findings:
    forces = {part: getattr(table, part).baltic_force_kN for part in _PARTS if getattr(table, part)}
    if ice_class not in _BALTIC_CLASS:
        warning = f"baltic_force_kN counts for PC6 and PC7 only, so it is not used for {ice_class}."
        return Findings(warnings=[warning] if any(forces.values()) else [])
    missing = [part for part, force in forces.items() if force is None]
    if not missing:
        return Findings()
    why = f"{ice_class} must also take the forces of ice class {_BALTIC_CLASS[ice_class]}, where they are greater"
    check = not_assessed("appendages.baltic_forces", "Appendages: forces of the Baltic class", f"{_SEC8} [1.2]", why)
    return Findings(checks=[check], warnings=[f"{why}. Give baltic_force_kN for: {', '.join(missing)}."])
