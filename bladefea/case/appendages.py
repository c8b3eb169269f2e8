"""The case file's [appendages] table: a sub-table for each part, in metres."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from bladefea.case.base import SMALLEST, Positive, Table
from bladefea.case.relations import together
from bladefea.case.thruster import Thruster
from bladefea.rules.appendage_loads import LEAST_THRUST_BEARING_FACTOR
from bladefea.rules.auxiliaries import ICE_FRICTION_ANGLE_DEG

# The upper bounds refuse a size that is given in millimetres.
Length = Annotated[float, Field(ge=SMALLEST, le=30)]
Area = Annotated[float, Field(ge=SMALLEST, le=500)]
ShipLength = Annotated[float, Field(ge=SMALLEST, le=500)]
Pressure = Annotated[float, Field(ge=SMALLEST, le=2000)]
Speed = Annotated[float, Field(gt=0, le=360)]

# Equipment may stand in an overhang, up to this share of the ship's length beyond a perpendicular.
_MAX_OVERHANG = 0.15


class Pod(Table):
    """The areas are projected: `side` for the transverse load, `front` for the axial one."""

    pulling: bool = Field(description="true if the propeller is ahead of the pod")
    front: bool = Field(description="true if the unit meets the ice first: at the bow, or going astern in ice")
    strut_side_area_m2: Area
    strut_front_area_m2: Area
    pod_side_area_m2: Area
    pod_front_area_m2: Area
    nozzle_side_area_m2: Area | None = None
    nozzle_front_area_m2: Area | None = None
    blade_area_m2: Area | None = None
    thrust_bearing_factor: Annotated[float, Field(ge=LEAST_THRUST_BEARING_FACTOR, le=5)] | None = None
    under_bottom: bool = Field(False, description="C2 = 1 (CG-0041 Sec.7 [1.2.1])")
    ice_management: bool = Field(False, description="C3 follows ice.icebreaker alone (CG-0041 Sec.7 [1.2.1])")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        together(self, "nozzle_side_area_m2", "nozzle_front_area_m2")
        if self.pulling and self.thrust_bearing_factor is None:
            raise ValueError(
                "thrust_bearing_factor is missing. Add the thrust bearing's dynamic response to a load on the hub: "
                f"{LEAST_THRUST_BEARING_FACTOR} or more"
            )
        if not self.pulling and (self.thrust_bearing_factor or self.blade_area_m2):
            raise ValueError("thrust_bearing_factor and blade_area_m2 are for a pulling unit. Remove them")
        return self


class BladeLoss(Table):
    propeller_distance_m: float = Field(
        ge=0, le=30, description="along the shaft, from the steering axis to the blades"
    )
    bearing_height_m: Length = Field(description="from the shaft's centre line up to the slewing bearing")


class Exposed(Table):
    """A part that is exposed to ice pressure (CG-0041 Sec.8)."""

    baltic_force_kN: Positive | None = None


class Rudder(Exposed):
    height_m: Length
    chord_m: Length
    waterline_height_m: Length = Field(description="Z_BL, from the rudder's bottom up to the ballast waterline")
    rule_length_m: ShipLength = Field(description="the ship's rule length")
    torque_arm_m: Length | None = None

    @model_validator(mode="after")
    def _submerged(self) -> Self:
        if self.waterline_height_m <= 0.01 * self.rule_length_m:
            raise ValueError("waterline_height_m must be over 1% of rule_length_m for K of CG-0041 Sec.8. Check both")
        return self


class IceHorn(Exposed):
    length_m: Length = Field(description="of the ice patch along the horn")
    extension_m: Length = Field(description="how far the horn reaches below the rudder's upper edge")


class Nozzle(Exposed):
    diameter_m: Length = Field(description="D of CG-0041 Sec.8 Figure 1")
    length_m: Length = Field(description="w of CG-0041 Sec.8 Figure 1")
    profile_height_m: Length = Field(description="h_n of CG-0041 Sec.8 Figure 1")


class ShaftBracket(Exposed):
    width_m: Length = Field(description="w of CG-0041 Sec.8 Figure 5")


class ExposedShaft(Exposed):
    diameter_m: Annotated[float, Field(ge=SMALLEST, le=5)] = Field(description="D of CG-0041 Sec.8 Figure 5")


class Equipment(Table):
    name: str = Field(min_length=1, max_length=100)
    x_m: float = Field(description="forward of the aft perpendicular")
    height_m: float = Field(ge=-100, le=100, description="above the waterline")
    allowable_m_s2: Positive | None = None


class Accelerations(Table):
    length_m: ShipLength = Field(description="between perpendiculars")
    displacement_t: float = Field(ge=SMALLEST, le=1e6)
    stem_angle_deg: float = Field(ge=5, lt=90, description="at the waterline")
    vertical_force_kN: float = Field(ge=SMALLEST, le=1e7, description="F_IB of UR I2.13.2.1")
    bow_force_kN: float = Field(ge=SMALLEST, le=1e7, description="F_i of UR I2.3.2.1")
    icebreaking_astern: bool = Field(description="true if the ship breaks ice astern")
    friction_angle_deg: float = Field(ICE_FRICTION_ANGLE_DEG, ge=0, le=30, description="steel on ice (UR I3 8.4)")
    equipment: tuple[Equipment, ...] = Field(min_length=1, max_length=200)

    @model_validator(mode="after")
    def _on_board(self) -> Self:
        if self.stem_angle_deg + self.friction_angle_deg >= 90:
            raise ValueError("stem_angle_deg and friction_angle_deg must add up to under 90 for UR I3 Eq. 76")
        for i, item in enumerate(self.equipment, 1):
            if not -_MAX_OVERHANG <= item.x_m / self.length_m <= 1 + _MAX_OVERHANG:
                raise ValueError(f"equipment[{i}].x_m is off the ship. Give it in m, forward of the aft perpendicular")
        return self


class IceBoxes(Table):
    installed_power_kW: float = Field(ge=SMALLEST, le=1e6, description="the ship's total")
    volumes_m3: tuple[Annotated[float, Field(gt=0, le=5000)], ...] = Field(
        min_length=1, max_length=20, description="a list, with one volume for each box"
    )


class Steering(Table):
    open_water_torque_kNm: Positive = Field(description="by SOLAS II-1/29.3.2, at no more than 18 knots")
    holding_torque_kNm: Positive | None = None
    working_pressure_bar: Pressure | None = None
    design_pressure_bar: Pressure | None = None
    relief_speed_deg_s: Speed | None = None
    fast_relief_speed_deg_s: Speed | None = None
    safety_valve_bar: Pressure | None = None
    fast_relief_pressure_bar: Pressure | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        together(self, "working_pressure_bar", "design_pressure_bar")
        together(self, "safety_valve_bar", "fast_relief_pressure_bar")
        if self.fast_relief_pressure_bar and not self.fast_relief_speed_deg_s:
            raise ValueError("fast_relief_speed_deg_s is missing. Add the speed that gives fast_relief_pressure_bar")
        return self


class AppendagesTable(Table):
    pod: Pod | None = None
    thruster: Thruster | None = None
    blade_loss: BladeLoss | None = None
    rudder: Rudder | None = None
    ice_horn: IceHorn | None = None
    nozzle: Nozzle | None = None
    shaft_bracket: ShaftBracket | None = None
    shaft: ExposedShaft | None = None
    accelerations: Accelerations | None = None
    ice_boxes: IceBoxes | None = None
    steering: Steering | None = None
    allowable: dict[str, Positive] | None = None

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        if self.thruster and self.pod is None:
            raise ValueError("[appendages.thruster] needs [appendages.pod] with the unit's kind and areas. Add it")
        if self.rudder and self.ice_horn is None:
            raise ValueError("[appendages.rudder] needs [appendages.ice_horn] with length_m, extension_m. Add it")
        if self.rudder and self.ice_horn and self.ice_horn.extension_m >= self.rudder.height_m:
            raise ValueError("ice_horn.extension_m must be less than rudder.height_m. Check both")
        return self
