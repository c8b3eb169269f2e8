"""The tables of [shaftline] that describe its lumped model and its engine. Values are at each part's own speed."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from bladefea.case.base import SMALLEST, NotNegative, Positive, Table, word
from bladefea.case.relations import at_most_one, together


def _name(typed: str) -> str:
    if not any(letter.isalnum() for letter in typed):
        raise ValueError("a name needs a letter or a digit")
    return " ".join(typed.split())


Name = Annotated[str, Field(max_length=60), AfterValidator(_name)]
Ratio = Annotated[float, Field(ge=0.01, le=200)]
# A stiffness is in MNm/rad. Its upper bound refuses a value in Nm/rad.
Stiffness = Annotated[float, Field(ge=SMALLEST, le=1e5)]
_Speeds = tuple[Annotated[float, Field(ge=0, le=150)], ...]
_Torques = tuple[Annotated[float, Field(ge=0, le=500)], ...]


def _check_curve(speeds: tuple[float, ...], torques: tuple[float, ...], whole: str) -> None:
    if len(speeds) != len(torques) or len(speeds) < 2:
        raise ValueError("speed_percent and torque_percent need the same number of values, two or more")
    if any(low >= high for low, high in pairwise(speeds)) or speeds[-1] < 100:
        raise ValueError("speed_percent must rise, and reach 100. Give percentages of the nominal speed")
    if max(torques) < 100:
        raise ValueError(f"torque_percent must reach 100. Give percentages of {whole}")


class MassTable(Table):
    name: Name = Field(description='a name; one mass must be called "propeller"')
    inertia_kgm2: float = Field(ge=0, le=1e8, description="the polar moment of inertia, with entrained water")
    damping_Nms_rad: NotNegative = 0.0
    absorbed_kW: NotNegative = 0.0


class SpringTable(Table):
    name: Name = Field(description="a name, by which the parts refer to its torque")
    between: tuple[Name, ...] = Field(min_length=2, max_length=2, description="the names of its two masses")
    stiffness_MNm_rad: Stiffness = Field(description="the torsional stiffness; the static one for a coupling")
    damping_Nms_rad: NotNegative | None = None
    magnifier: Annotated[float, Field(ge=1, le=1e4)] | None = None
    cubic_MNm_rad3: Annotated[float, Field(ge=-1e9, le=1e9)] = 0.0
    quintic_MNm_rad5: NotNegative = 0.0
    twist_limit_deg: Annotated[float, Field(gt=0, le=90)] | None = None
    limiter_stiffness_MNm_rad: Stiffness | None = None
    vibratory_torque_kNm: NotNegative | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        together(self, "twist_limit_deg", "limiter_stiffness_MNm_rad")
        at_most_one(self, "damping_Nms_rad", "magnifier")
        # The torque is A x + B x^3 + C x^5. Its slope, A + 3 B x^2 + 5 C x^4, must stay above zero at every twist x.
        A = self.stiffness_MNm_rad
        B = self.cubic_MNm_rad3
        C = self.quintic_MNm_rad5
        if B < 0 and 9 * B * B >= 20 * A * C:
            raise ValueError("with this cubic_MNm_rad3 the torque falls as the twist grows. Fit a curve that rises")
        return self


class GearMeshTable(Table):
    pinion: Name = Field(description="the name of the pinion's mass")
    wheel: Name = Field(description="the name of the wheel's mass")
    ratio: Ratio = Field(description="the pinion's speed over the wheel's")
    stiffness_MNm_rad: Stiffness | None = None

    @property
    def name(self) -> str:
        return f"{self.pinion} mesh"


class HarmonicTable(Table):
    order: float = Field(ge=0.5, le=24, multiple_of=0.5, description="cycles in a revolution of the engine")
    torque_kNm: Positive = Field(description="the amplitude on each of the engine's masses")
    phase_deg: float = Field(0.0, ge=-720, le=720)
    speed_percent: _Speeds | None = None
    torque_percent: _Torques | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        together(self, "speed_percent", "torque_percent")
        if self.speed_percent is not None and self.torque_percent is not None:
            _check_curve(self.speed_percent, self.torque_percent, "torque_kNm")
        return self


class EngineTable(Table):
    masses: tuple[Name, ...] = ()
    max_torque_percent: Annotated[float, Field(ge=30, le=500)] | None = None
    characteristic: Annotated[Literal["constant-torque", "constant-power"], word()] | None = None
    speed_percent: _Speeds | None = None
    torque_percent: _Torques | None = None
    overload_time_s: Positive | None = None
    turbocharged: bool = Field(True, description="the torque falls to the static curve in 3 s (CG-0041 Sec.4 [2.4])")
    strokes: Literal[2, 4] | None = None
    cylinders: Annotated[int, Field(ge=1, le=24)] | None = None
    elastic_coupling: bool | None = None
    governor_band_percent: float = Field(5.0, ge=1, le=100, description="the speed drop that calls for full torque")
    governor_reset_s: float = Field(2.0, ge=0.1, le=1e6, description="the governor's integral time")
    speed_filter_s: Annotated[float, Field(ge=0.01, le=10)] | None = None
    firing_angles_deg: tuple[Annotated[float, Field(ge=0, le=720)], ...] | None = None
    harmonic: tuple[HarmonicTable, ...] = Field((), max_length=24)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        together(self, "speed_percent", "torque_percent")
        at_most_one(self, "characteristic", "torque_percent")
        if self.speed_percent is not None and self.torque_percent is not None:
            _check_curve(self.speed_percent, self.torque_percent, "the nominal torque")
            if self.max_torque_percent is not None and self.max_torque_percent > max(self.torque_percent):
                raise ValueError("max_torque_percent is above the whole torque curve. Check both")
        if self.firing_angles_deg is not None and len(self.firing_angles_deg) != len(self.masses):
            raise ValueError("firing_angles_deg needs one angle for each of masses")
        if self.harmonic and len(self.masses) > 1 and self.firing_angles_deg is None:
            raise ValueError("harmonics on several masses need firing_angles_deg. Add it")
        if len({harmonic.order for harmonic in self.harmonic}) < len(self.harmonic):
            raise ValueError("an order is given twice among the harmonics. Keep one")
        return self
