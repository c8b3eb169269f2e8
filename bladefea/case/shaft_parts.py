"""The tables of [shaftline] that describe its parts. Each takes its torque from the place that `at` names."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bladefea.case.base import SMALLEST, NotNegative, Positive, Share, Strength, Table, word
from bladefea.case.relations import at_most_one, together
from bladefea.case.shaft_model import Name, Ratio
from bladefea.rules.bolts import TIGHTENING_FACTOR, Tightening
from bladefea.rules.shaft_strength import FitKind, FlangeKind, Pairing

Diameter = Annotated[float, Field(ge=SMALLEST, le=5000)]
Size = Annotated[float, Field(ge=SMALLEST, le=5000)]
Pressure = Annotated[float, Field(ge=SMALLEST, le=2500)]
Torque = Annotated[float, Field(ge=SMALLEST, le=1e5)]
Force = Annotated[float, Field(ge=SMALLEST, le=2e5)]
Count = Annotated[int, Field(ge=1, le=500)]
Notch = Annotated[float, Field(ge=1, le=10)]
Factor = Annotated[float, Field(ge=0.1, le=1)]

# A shaft with a larger bore would have hardly any wall, so that is taken for a slip in the input.
_MAX_BORE_TO_DIAMETER = 0.95
_ROLLING_KEYS = ("dynamic_rating_kN", "equivalent_load_kN", "life_exponent")
_OPTIONAL_ROLLING_KEYS = ("life_factor", "ice_load_factor", "speed_ratio")


class Part(Table):
    name: Name = Field(description="a name for the part")


class TorquePart(Part):
    at: Name = Field(description="the name of the spring or station whose torque the part carries")


class StationTable(Part):
    speed_ratio: Ratio = Field(1.0, description="it turns with the propeller")
    inertia_share: Share | None = None
    vibratory_torque_kNm: NotNegative | None = None
    peak_torque_kNm: Torque | None = None
    torque_amplitude_kNm: Torque | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        together(self, "peak_torque_kNm", "torque_amplitude_kNm")
        at_most_one(self, "inertia_share", "peak_torque_kNm")
        if self.inertia_share is None and self.peak_torque_kNm is None:
            raise ValueError("add inertia_share, or else peak_torque_kNm and torque_amplitude_kNm")
        if (self.torque_amplitude_kNm or 0) > (self.peak_torque_kNm or 0):
            raise ValueError("torque_amplitude_kNm is above peak_torque_kNm. Give half the range")
        if self.torque_amplitude_kNm is not None and (self.vibratory_torque_kNm or 0) > self.torque_amplitude_kNm:
            raise ValueError("vibratory_torque_kNm is above torque_amplitude_kNm, which has to include it. Check both")
        return self


class SectionTable(TorquePart):
    kind: Annotated[Literal["propeller", "intermediate", "gear"], word()] = Field(
        description='"propeller", "intermediate" or "gear"'
    )
    diameter_mm: Diameter
    bore_mm: Annotated[float, Field(ge=0, le=5000)] = Field(0.0, description="a solid shaft")
    yield_MPa: Strength
    tensile_MPa: Strength | None = None
    rule_diameter_mm: Diameter | None = None
    torsion_notch_factor: Notch = Field(1.0, description="a plain section")
    bending_notch_factor: Notch | None = None
    distance_m: Annotated[float, Field(ge=-20, le=200)] | None = None
    bending_share: Annotated[float, Field(ge=0, le=2)] | None = None
    bending_moment_kNm: Annotated[float, Field(ge=0, le=1e5)] | None = None
    notch_sensitivity: Annotated[float, Field(ge=0, le=1)] = Field(1.0, description="the whole notch counts in fatigue")
    size_factor: Factor | None = None
    mean_stress_factor: Factor | None = None
    surface_factor: Factor = Field(1.0, description="UR I3 6.5.2.4 names no factor for roughness")
    sn_points_MPa: Annotated[tuple[Pressure, ...], Field(min_length=3, max_length=3)] | None = None
    open_water_damage: float = Field(0.0, ge=0, le=0.99, description="open water is assessed apart (CG-0041 Sec.5 [2])")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.bore_mm > _MAX_BORE_TO_DIAMETER * self.diameter_mm:
            raise ValueError("bore_mm must be at most 95% of diameter_mm. Check both")
        if self.tensile_MPa is not None and self.tensile_MPa < self.yield_MPa:
            raise ValueError("yield_MPa is above tensile_MPa. Check both")
        at_most_one(self, "distance_m", "bending_share")
        if (self.kind == "gear") != (self.bending_moment_kNm is not None):
            raise ValueError('a section of kind "gear", and no other, needs bending_moment_kNm: that at peak torque')
        if self.sn_points_MPa is None:
            keys = ("tensile_MPa", "size_factor", "mean_stress_factor")
            if missing := [key for key in keys if getattr(self, key) is None]:
                raise ValueError(f"the S-N curve is half described. Add {', '.join(missing)}, or else sn_points_MPa")
        elif unused := sorted({"size_factor", "mean_stress_factor", "surface_factor"} & self.model_fields_set):
            raise ValueError(f"sn_points_MPa already includes {', '.join(unused)}. Remove one or the other")
        elif not self.sn_points_MPa[0] > self.sn_points_MPa[1] > self.sn_points_MPa[2]:
            raise ValueError("sn_points_MPa must fall: the amplitudes at 1e4, 3e6 and 1e9 cycles")
        return self


class FitTable(TorquePart):
    kind: Annotated[FitKind, word()] = Field(description='"propeller", "coupling" or "gear-wheel"')
    materials: Annotated[Pairing, word()] = Field(description='"steel-steel" or "steel-bronze"')
    glycerine: bool = Field(False, description="no increase of the friction (UR I3 6.5.1.1)")
    diameter_mm: Diameter = Field(description="at the middle of the taper")
    length_mm: Diameter = Field(description="the effective length")
    pressure_MPa: Pressure = Field(description="the least surface pressure, at 0 deg C")
    max_pressure_MPa: Pressure = Field(description="the highest surface pressure")
    hub_diameter_mm: Diameter = Field(description="the outside diameter of the hub or sleeve")
    hub_yield_MPa: Strength | None = None
    permissible_hub_stress_MPa: Strength | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed = "hub_yield_MPa" if self.kind == "gear-wheel" else "permissible_hub_stress_MPa"
        at_most_one(self, "hub_yield_MPa", "permissible_hub_stress_MPa")
        if getattr(self, needed) is None:
            raise ValueError(f'a fit of kind "{self.kind}" needs {needed}. Add it')
        if self.hub_diameter_mm <= self.diameter_mm:
            raise ValueError("hub_diameter_mm must be above diameter_mm")
        if self.max_pressure_MPa < self.pressure_MPa:
            raise ValueError("max_pressure_MPa is below pressure_MPa. Check both")
        return self


class FlangeTable(Part):
    kind: Annotated[FlangeKind, word()] = Field(description='"propeller" or "intermediate"')
    section: Name = Field(description="the name of the shaft section beside the flange")
    thickness_mm: Size
    recess_mm: NotNegative = Field(0.0, description="no recess reaches into the fillet")
    fillet_radius_mm: Size
    pitch_circle_mm: Diameter = Field(description="the diameter of the bolts' circle")
    bolts: Count
    bolt_diameter_mm: Size = Field(description="at the bolt's smallest section")
    bolt_yield_MPa: Strength
    tightening: Annotated[Tightening, word()] | None = None
    tightening_factor: Annotated[float, Field(ge=1, le=4)] | None = None
    fitted_diameter_mm: Size | None = None
    pins: Count | None = None
    pin_diameter_mm: Size | None = None
    pin_yield_MPa: Strength | None = None
    pin_circle_mm: Diameter | None = None
    carries_thrust: bool = Field(True, description="the flange is aft of the thrust bearing")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        together(self, "pins", "pin_diameter_mm", "pin_yield_MPa", "pin_circle_mm")
        at_most_one(self, "tightening", "tightening_factor")
        if self.kind == "propeller" and not self.carries_thrust:
            raise ValueError("a propeller flange carries the thrust. Remove carries_thrust")
        if self.carries_thrust and self.tightening is None and self.tightening_factor is None:
            raise ValueError(f"add tightening ({', '.join(TIGHTENING_FACTOR)}) or tightening_factor")
        if self.recess_mm >= self.thickness_mm:
            raise ValueError("recess_mm must be less than thickness_mm")
        return self


class SplineTable(TorquePart):
    pitch_diameter_mm: Diameter
    length_mm: Diameter
    teeth: Count
    flank_height_mm: Size = Field(description="the height in contact")
    tooth_thickness_mm: Size = Field(description="at the section that shears")
    load_share: Factor = Field(description="the share of the teeth that bear")
    allowable_contact_MPa: Pressure
    allowable_shear_MPa: Pressure


class GearTable(TorquePart):
    ratio: Ratio = Field(description="the pinion's speed over the wheel's")
    pinions: int = Field(1, ge=1, le=8, description="one pinion on the wheel")
    root_safety: Positive | None = None
    pitting_safety: Positive | None = None
    scuffing_safety: Positive | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        together(self, "root_safety", "pitting_safety", "scuffing_safety")
        return self


class ClutchTable(TorquePart):
    static_torque_kNm: Torque
    dynamic_torque_kNm: Torque


class CouplingTable(TorquePart):
    max_torque_kNm: Torque = Field(description="T_Kmax for a single cycle")
    repeated_torque_kNm: Torque = Field(description="T_Kmax1, for 50,000 cycles")
    torque_range_kNm: Torque = Field(description="Delta T_Kmax, for 50,000 cycles")
    vibratory_torque_kNm: Torque = Field(description="T_KV, for 1e6 cycles")
    limiter_torque_kNm: Torque | None = None


class BearingTable(Part):
    kind: Annotated[Literal["aft", "second", "thrust", "other"], word()] = Field(
        description='"aft", "second", "thrust" or "other"'
    )
    capacity_kN: Force | None = None
    static_load_kN: Annotated[float, Field(ge=0, le=2e5)] | None = None
    dynamic_rating_kN: Force | None = None
    equivalent_load_kN: Force | None = None
    life_exponent: Annotated[float, Field(ge=2, le=5)] | None = None
    life_factor: float = Field(1.0, gt=0, le=50, description="the basic rating life")
    ice_load_factor: float = Field(1.0, gt=0, le=10, description="an ice load adds to the equivalent load in full")
    speed_ratio: Ratio = Field(1.0, description="it turns with the propeller")

    @property
    def radial(self) -> bool:
        return self.kind in ("aft", "second")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed = {"capacity_kN": self.kind != "other", "static_load_kN": self.radial}
        if unused := [key for key, need in needed.items() if not need and getattr(self, key) is not None]:
            raise ValueError(f'a bearing of kind "{self.kind}" has no use for {", ".join(unused)}. Remove it')
        if self.kind == "other" and "ice_load_factor" in self.model_fields_set:
            raise ValueError(
                'no ice load is known for kind "other". Remove ice_load_factor, and raise the load instead'
            )
        is_rolling = any(key in self.model_fields_set for key in (*_ROLLING_KEYS, *_OPTIONAL_ROLLING_KEYS))
        if is_rolling or self.kind == "other":
            needed |= dict.fromkeys(_ROLLING_KEYS, True)
        if missing := [key for key, need in needed.items() if need and getattr(self, key) is None]:
            raise ValueError(f"the bearing is half described. Add {', '.join(missing)}")
        return self
