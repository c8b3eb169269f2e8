"""The case file's [appendages.thruster] table: what the Baltic rules need of a unit, beyond [appendages.pod]."""

from typing import Annotated, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from bladefea.case.base import SMALLEST, Positive, Strength, Table
from bladefea.case.relations import not_above, together
from bladefea.rules.thruster import LoadCaseName

# The upper bounds refuse a size that is given in millimetres.
Size = Annotated[float, Field(ge=SMALLEST, le=15)]
Area = Annotated[float, Field(ge=SMALLEST, le=500)]
Amount = Annotated[float, Field(ge=SMALLEST, le=1e12)]
Speed = Annotated[float, Field(ge=SMALLEST, le=30)]
Frequencies = Annotated[tuple[Amount, ...], Field(min_length=1, max_length=50)]
Name = Annotated[
    LoadCaseName, BeforeValidator(lambda name: name.strip().capitalize() if isinstance(name, str) else name)
]


class BodyStress(Table):
    """The von Mises stresses that the user's own analysis of the body gives under one load case."""

    load_case: Name = Field(description='such as "T1a"')
    force_kN: Amount = Field(description="the whole force that the analysis applied")
    nominal_MPa: Amount = Field(description="the largest nominal von Mises stress under force_kN")
    local_MPa: Amount = Field(description="the largest von Mises stress at a stress concentration under force_kN")
    yield_MPa: Strength = Field(description="of the body's material")

    @model_validator(mode="after")
    def _concentrated(self) -> Self:
        not_above(self, "nominal_MPa", "local_MPa")
        return self


class Component(Table):
    name: str = Field(min_length=1, max_length=100, description='such as "Slewing bearing"')
    capacity_kN: dict[str, Amount] = Field(
        min_length=1, description="by load case, the force on the unit that the part takes unharmed: { T1a = 3000 }"
    )

    @model_validator(mode="after")
    def _known_load_cases(self) -> Self:
        names = get_args(LoadCaseName)
        if unknown := [name for name in self.capacity_kN if name not in names]:
            raise ValueError(f"capacity_kN.{unknown[0]} is not a load case. Use {', '.join(names)}")
        return self


class Vibration(Table):
    longitudinal_Hz: Frequencies = Field(description="a list of the unit's global natural frequencies in water")
    transverse_Hz: Frequencies = Field(description="a list of the unit's global natural frequencies in water")
    margin_percent: float = Field(
        ge=SMALLEST, le=100, description="how far a resonance must lie from the speeds at high power"
    )
    half_power_rpm: Positive | None = None
    designed_for_resonance: bool = Field(False, description="no resonance may lie at high power (FSICR 2021 6.6.5.5)")


class Thruster(Table):
    end_cap_radius_m: Size = Field(description="R_c of the body's end away from the propeller (FSICR 2021 Figure 6-9)")
    body_diameter_m: Size = Field(description="of the body, where ice hits its side")
    hub_cap_radius_m: Size | None = None
    nozzle_thickness_m: Size | None = None
    nozzle_length_m: Size | None = None
    centreline: bool | None = None
    dynamic_factor: Annotated[float, Field(ge=0.1, le=5)] | None = None
    impact_ahead_m_s: Speed | None = None
    impact_reversing_m_s: Speed | None = None
    impact_transverse_m_s: Speed | None = None
    ridge_longitudinal_m_s: Speed | None = None
    ridge_transverse_m_s: Speed | None = None
    ridge_front_area_m2: Area | None = None
    ridge_side_area_m2: Area | None = None
    stress: tuple[BodyStress, ...] = Field((), max_length=500)
    component: tuple[Component, ...] = Field((), max_length=100)
    vibration: Vibration | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        together(self, "nozzle_thickness_m", "nozzle_length_m")
        return self
