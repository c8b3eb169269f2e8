"""The case file's [hub] table: a sub-table for each part, in the drawing's millimetres."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from bladefea.case.base import SMALLEST, NotNegative, Positive, Share, Strength, Table, table_in, word
from bladefea.case.relations import not_above, one_of, rising, together
from bladefea.materials import alloy_family, material
from bladefea.rules.bolts import Tightening
from bladefea.rules.hub_fatigue import Kind, Weld
from bladefea.rules.hub_loads import BEARING_FRICTION, DRY_FRICTION, Arrangement, Voyages
from bladefea.rules.hub_parts import ROD_BOLT_FACTOR, STEEL_MODULUS_GPA, Metal, Notch
from bladefea.rules.rule_sets import FrictionModel

Size = Annotated[float, Field(ge=SMALLEST, le=1e4)]
Bore = Annotated[float, Field(ge=0, le=1e4)]
Radius = Annotated[float, Field(ge=SMALLEST, le=500)]
Pressure = Annotated[float, Field(ge=SMALLEST, le=2000)]
Friction = Annotated[float, Field(ge=0, le=0.3)]
Modulus = Annotated[float, Field(ge=50, le=250)]
Angle = Annotated[float, Field(ge=-80, le=80)]
Concentration = Annotated[float, Field(ge=1, le=30)]
Cycles = Annotated[float, Field(ge=1, le=1e12)]

# No metal's fatigue amplitude comes this near to its tensile strength, so a higher value must be a range.
_MAX_FATIGUE_TO_TENSILE = 0.7
# The bearing ring and the crank pin are assessed as short beams, so a more slender one is refused.
_MAX_LENGTH_TO_THICKNESS = 10


class StaticPart(Table):
    """A part that is assessed against yielding."""

    yield_MPa: Strength = Field(description="the least specified yield strength")


class FatiguePart(StaticPart):
    """A part that is assessed in fatigue too."""

    material: Annotated[Kind, word(forged="forged-steel", rolled="forged-steel")] = Field(
        description='"bronze", "cast-steel", "forged-steel" or "nodular-iron"'
    )
    tensile_MPa: Strength = Field(description="the least specified tensile strength")
    roughness_um: float = Field(ge=0.05, le=100, description="Ra in the notch, in micrometres")
    fatigue_strength_1e7_MPa: Strength | None = None

    @model_validator(mode="after")
    def _strengths_in_order(self) -> Self:
        not_above(self, "yield_MPa", "tensile_MPa")
        if (self.fatigue_strength_1e7_MPa or 0) > _MAX_FATIGUE_TO_TENSILE * self.tensile_MPa:
            raise ValueError("fatigue_strength_1e7_MPa is over 70% of tensile_MPa. Give the amplitude, not the range")
        return self


class PartWithFillet(FatiguePart):
    fillet_mm: Radius = Field(description="the radius of the fillet at its root")
    stress_concentration: Concentration | None = None


class Bolts(StaticPart):
    count: int = Field(ge=1, le=200, description="the number of bolts")
    least_diameter_mm: Size = Field(description="of the bolt's smallest section")
    prestress_MPa: NotNegative = Field(description="in the smallest section")

    @model_validator(mode="after")
    def _prestress_below_yield(self) -> Self:
        rising(self, "prestress_MPa", "yield_MPa")
        return self


class BladeBolts(Bolts):
    count: int = Field(ge=3, le=40, description="the number of bolts on one blade")
    thread_diameter_mm: Size = Field(description="the effective diameter in way of the thread")
    pitch_circle_mm: Size = Field(description="the diameter of the bolt circle")
    plane_radius_mm: Size = Field(description="from the shaft's centre line to the bolted face")
    tightening: Annotated[Tightening, word()] | None = None
    tightening_factor: Annotated[float, Field(ge=1, le=4)] | None = None
    seat_material: Annotated[Metal, word()] | None = None
    bolt_factor: Share | None = None
    angles_deg: tuple[Annotated[float, Field(ge=-360, le=360)], ...] | None = None
    forward_distances_mm: tuple[Bore, ...] | None = None
    backward_distances_mm: tuple[Bore, ...] | None = None
    friction_coefficient: Friction = Field(DRY_FRICTION, description="dry faces (CG-0041 Sec.3 [3.3.3])")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        one_of(self, "tightening", "tightening_factor")
        one_of(self, "seat_material", "bolt_factor")
        not_above(self, "least_diameter_mm", "thread_diameter_mm")
        rising(self, "thread_diameter_mm", "pitch_circle_mm")
        together(self, "forward_distances_mm", "backward_distances_mm")
        if self.angles_deg is not None and self.forward_distances_mm is not None:
            raise ValueError("give the bolts' places either as angles_deg or as distances")
        for key in ("angles_deg", "forward_distances_mm", "backward_distances_mm"):
            if (places := getattr(self, key)) is not None and len(places) != self.count:
                raise ValueError(f"{key} has {len(places)} values for {self.count} bolts. Give one for each")
        if self.angles_deg and len({angle % 360 for angle in self.angles_deg}) < self.count:
            raise ValueError("angles_deg puts two bolts in one place")
        for distances in (self.forward_distances_mm, self.backward_distances_mm):
            if distances and max(distances) < self.thread_diameter_mm:
                raise ValueError("the distances put every bolt on the tilting line. Give them in mm")
        return self


class DowelPins(StaticPart):
    count: int = Field(ge=1, le=40, description="the number of pins on one blade")
    diameter_mm: Size
    pitch_circle_mm: Size = Field(description="twice the pins' distance from the spindle axis")


class Carrier(PartWithFillet):
    diameter_mm: Size = Field(description="D_blc, the effective diameter of the face that carries the moment")
    inner_diameter_mm: Size = Field(description="D_iblc, of the radial bearing")
    breadth_mm: Size = Field(description="B_blc, the radial breadth of the bearing face")
    thickness_mm: Size = Field(description="T_blc, of the bearing ring along the spindle axis")
    notch: Annotated[Notch, word()] = Field(description='"shoulder", or "u-notch" for an O-ring groove')
    seawater: bool = Field(description="true if the notch is in way of the seal or outside it")
    alloy: Annotated[str, AfterValidator(lambda name: material(name).name)] | None = None
    flange_share: Annotated[float, Field(ge=0, le=1)] | None = None
    bollard_blade_force_kN: NotNegative | None = None
    friction_coefficient: Friction = Field(BEARING_FRICTION, description="lubricated (CG-0041 Sec.3 [3.3.1])")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        rising(self, "breadth_mm", "inner_diameter_mm", "diameter_mm")
        _require_short_beam(self.breadth_mm, self.thickness_mm, "breadth_mm", "thickness_mm")
        if self.seawater:
            one_of(self, "alloy", "fatigue_strength_1e7_MPa")
        elif self.alloy is not None:
            raise ValueError("alloy gives the fatigue strength in sea water. Remove it, or set seawater = true")
        if self.alloy and (alloy_family(self.alloy) == "copper") != (self.material == "bronze"):
            raise ValueError(f'alloy "{self.alloy}" does not go with material "{self.material}". Check both')
        return self


def _require_short_beam(length: float, thickness: float, length_key: str, thickness_key: str) -> None:
    if length > _MAX_LENGTH_TO_THICKNESS * thickness:
        raise ValueError(f"{length_key} is over ten times {thickness_key}, so it is no short beam. Check both")


class Crank(Table):
    pin_in: Annotated[Arrangement, word(crosshead="cross-head", **{"crank-disc": "crank-disk"})] = Field(
        description='"crank-disk" or "cross-head", whichever the crank pin is fixed in'
    )
    radius_mm: Size = Field(description="R_crp, the crank pin's eccentricity")
    stop_angle_deg: Angle | None = None
    ice_angle_deg: Angle | None = None
    zero_pitch_angle_deg: Annotated[float, Field(ge=-40, le=40)] = Field(
        0.0, description="the crank angle equals the pitch angle (CG-0041 Sec.3 [3.2])"
    )
    bollard_spindle_torque_kNm: NotNegative | None = None

    @model_validator(mode="after")
    def _angles_fit(self) -> Self:
        if self.pin_in == "crank-disk" and self.stop_angle_deg is None:
            raise ValueError("stop_angle_deg is missing. Add the largest crank angle at a mechanical stop")
        if self.pin_in == "cross-head" and (self.stop_angle_deg, self.ice_angle_deg) != (None, None):
            raise ValueError("a pin in the cross head is worst at zero angle. Remove stop_angle_deg and ice_angle_deg")
        return self


class CrankPin(PartWithFillet):
    diameter_mm: Size
    height_mm: Size

    @model_validator(mode="after")
    def _is_short_beam(self) -> Self:
        _require_short_beam(self.height_mm, self.diameter_mm, "height_mm", "diameter_mm")
        return self


class GuideBlock(StaticPart):
    breadth_mm: Size = Field(description="B_gb, along the retaining wall")
    height_mm: Size = Field(description="the height that bears, without chamfers")


class RetainingWall(PartWithFillet):
    thickness_mm: Size
    height_mm: Size = Field(description="the height that bears, without chamfers")


class Servo(Table):
    piston_area_mm2: float = Field(ge=SMALLEST, le=1e8, description="the smaller of the piston's two effective areas")
    design_pressure_bar: Pressure
    relief_pressure_bar: Pressure = Field(description="the relief valves' set pressure")
    relief_side: Annotated[Literal["actuator", "pump"], word()] = Field(
        description='"actuator" if relief valves protect the cylinder itself, else "pump"'
    )
    larger_piston_area_mm2: Annotated[float, Field(ge=SMALLEST, le=1e8)] | None = None

    @model_validator(mode="after")
    def _areas_in_order(self) -> Self:
        not_above(self, "piston_area_mm2", "larger_piston_area_mm2")
        return self


class Cylinder(StaticPart):
    diameter_mm: Size = Field(description="the outer diameter")
    wall_mm: Size = Field(description="the thickness of the cylindrical part")
    end_thickness_mm: Size = Field(description="the thickness of the dished end")
    end_height_mm: Bore | None = None
    shape_factor: Concentration | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        one_of(self, "end_height_mm", "shape_factor")
        if 2 * self.wall_mm >= self.diameter_mm:
            raise ValueError("wall_mm leaves no bore within diameter_mm. Check both")
        return self


class CylinderBolts(Bolts):
    flange_material: Annotated[Metal, word()] | None = None
    bolt_factor: Share | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        one_of(self, "flange_material", "bolt_factor")
        return self


class RodThread(Table):
    diameter_mm: Size = Field(description="at the root of the thread")
    length_mm: Size = Field(description="the engaged length")


class RodSleeve(StaticPart):
    diameter_mm: Size = Field(description="the outer diameter")
    bore_mm: Size = Field(description="the largest inner diameter, which is the thread's if it has one")
    thread_length_mm: Size | None = None

    @model_validator(mode="after")
    def _has_a_wall(self) -> Self:
        rising(self, "bore_mm", "diameter_mm")
        return self


class RodBolts(Bolts):
    bolt_factor: Share = Field(ROD_BOLT_FACTOR, description="CG-0041 Sec.3 [5.8.2]")


class ShrinkFit(StaticPart):
    diameter_mm: Size = Field(description="the rod's, in way of the fit")
    length_mm: Size = Field(description="t_crh, the cross head's effective thickness")
    cross_head_width_mm: Size = Field(description="without the retaining walls or crank pins")
    least_interference_mm: float = Field(gt=0, le=5, description="on the diameter, after smoothing")
    greatest_interference_mm: float = Field(gt=0, le=5, description="on the diameter")
    friction_coefficient: Annotated[float, Field(ge=0.01, le=0.3)] = Field(
        DRY_FRICTION, description="a dry fit (CG-0041 Sec.3 [5.8.2])"
    )
    youngs_modulus_GPa: Modulus = Field(STEEL_MODULUS_GPA, description="a steel cross head (CG-0041 Sec.3 [5.8.2])")
    poisson: Annotated[float, Field(ge=0.2, le=0.4)] = Field(
        0.3, description="typical of steel; it cancels where the two moduli are equal"
    )

    @model_validator(mode="after")
    def _fits(self) -> Self:
        rising(self, "diameter_mm", "cross_head_width_mm")
        not_above(self, "least_interference_mm", "greatest_interference_mm")
        return self


class RodFillet(Table):
    diameter_mm: Size = Field(description="the rod's, beside the shoulder")
    shoulder_diameter_mm: Size
    radius_mm: Radius
    stress_concentration: Concentration | None = None

    @model_validator(mode="after")
    def _shoulder_is_wider(self) -> Self:
        rising(self, "diameter_mm", "shoulder_diameter_mm")
        return self


class RodBoring(Table):
    diameter_mm: Size = Field(description="the rod's, at the boring")
    hole_diameter_mm: Radius
    stress_concentration: Concentration | None = None

    @model_validator(mode="after")
    def _fits(self) -> Self:
        rising(self, "hole_diameter_mm", "diameter_mm")
        return self


class RodWeld(Table):
    diameter_mm: Size = Field(description="the rod's, at the weld")
    type: Annotated[Weld, word()] = Field(description='"ground-butt", "butt", "ground-transverse-butt" or "other"')


class Rod(FatiguePart):
    diameter_mm: Size = Field(description="the representative diameter, for buckling")
    least_diameter_mm: Size
    bore_mm: Bore = Field(description="the inner diameter; 0 for a solid rod")
    support_distance_mm: float = Field(ge=SMALLEST, le=1e5, description="the longest span between radial supports")
    youngs_modulus_GPa: Modulus = Field(STEEL_MODULUS_GPA, description="steel (CG-0041 Sec.3 [5.8.2])")
    thread: tuple[RodThread, ...] = Field((), max_length=20)
    sleeve: tuple[RodSleeve, ...] = Field((), max_length=20)
    bolts: RodBolts | None = None
    shrink_fit: ShrinkFit | None = None
    fillet: tuple[RodFillet, ...] = Field((), max_length=20)
    boring: tuple[RodBoring, ...] = Field((), max_length=20)
    weld: tuple[RodWeld, ...] = Field((), max_length=20)

    @model_validator(mode="after")
    def _bore_fits(self) -> Self:
        rising(self, "bore_mm", "least_diameter_mm")
        not_above(self, "least_diameter_mm", "diameter_mm")
        for name in ("thread", "fillet", "boring", "weld"):
            for number, place in enumerate(getattr(self, name), 1):
                self._require_diameter(f"{name}[{number}]", place.diameter_mm, is_thread=name == "thread")
        if self.shrink_fit:
            self._require_diameter("shrink_fit", self.shrink_fit.diameter_mm, is_thread=False)
        is_steel = self.material in ("cast-steel", "forged-steel")
        if self.weld and not is_steel:
            raise ValueError("the weld curves hold for steel only. Check material")
        if not is_steel and "youngs_modulus_GPa" not in self.model_fields_set:
            raise ValueError("youngs_modulus_GPa is missing, and its default holds for steel only. Add the rod's")
        return self

    def _require_diameter(self, key: str, diameter_mm: float, *, is_thread: bool) -> None:
        if diameter_mm <= self.bore_mm:
            raise ValueError(f"{key}.diameter_mm must be more than bore_mm ({self.bore_mm:g}). Check both")
        if diameter_mm < self.least_diameter_mm and not is_thread:
            raise ValueError(f"{key}.diameter_mm is below least_diameter_mm, which must be the least. Check both")


class HubOpenWater(Table):
    safety_factor: float = Field(ge=1, le=10, description="the one that the class rules require against fatigue")
    voyages: Annotated[Voyages, word()] = Field(description='"short", "long" or "other"')
    dynamic_positioning: bool = Field(description="true if the propeller is part of a DP system")
    load_control: bool = Field(description="true if the pitch controls the engine's load")
    friction_pressure_bar: Annotated[float, Field(gt=0, le=2000)] = Field(
        description="the servo pressure that overcomes the friction in hub and mechanism"
    )
    greatest_pressure_bar: Pressure | None = None
    mean_pressure_bar: Pressure | None = None
    load_fluctuation: Annotated[float, Field(gt=0, le=2)] | None = None
    mean_blade_force_kN: Positive | None = None
    start_stop_cycles: Cycles | None = None
    pitch_change_cycles: Cycles | None = None
    blade_load_cycles: Cycles | None = None

    @model_validator(mode="after")
    def _pressures_in_order(self) -> Self:
        not_above(self, "mean_pressure_bar", "greatest_pressure_bar")
        return self


# The formulas of each part also use data from these other tables.
_NEEDS = {
    "carrier": ("blade_bolts",),
    "crank_pin": ("crank",),
    "guide_block": ("crank", "crank_pin"),
    "retaining_wall": ("crank", "crank_pin", "guide_block"),
    "servo": ("crank",),
    "cylinder": ("crank", "servo"),
    "cylinder_bolts": ("crank",),
    "rod": ("crank",),
    "open_water": ("crank", "servo"),
}


class HubTable(Table):
    friction: Annotated[FrictionModel, word()] | None = None
    fatigue_blocks: int = Field(20, ge=10, le=2000, description="more change little (CG-0041 Sec.3 [4.3])")
    blade_bolts: BladeBolts | None = None
    dowel_pins: DowelPins | None = None
    carrier: Carrier | None = None
    crank: Crank | None = None
    crank_pin: CrankPin | None = None
    guide_block: GuideBlock | None = None
    retaining_wall: RetainingWall | None = None
    servo: Servo | None = None
    cylinder: Cylinder | None = None
    cylinder_bolts: CylinderBolts | None = None
    rod: Rod | None = None
    open_water: HubOpenWater | None = None

    @model_validator(mode="after")
    def _parts_have_their_data(self) -> Self:
        for part, needs in _NEEDS.items():
            if getattr(self, part) and (missing := self.missing(*needs)):
                raise ValueError(f"[hub.{part}] needs {missing}. Add what is missing")
        return self

    def missing(self, *parts: str) -> str:
        """A text that lists those of these tables that the case lacks, with their required keys. It may be empty."""
        wanted = []
        for part in parts:
            if getattr(self, part) is None:
                table = table_in(HubTable.model_fields[part].annotation)
                assert table is not None
                keys = ", ".join(key for key, field in table.model_fields.items() if field.is_required())
                wanted.append(f"[hub.{part}] with {keys}")
        return "; and ".join(wanted)
