"""The case file's [open_water] table. Which keys it needs depends on the propeller; see assess/open_water."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bladefea.case.base import Table, word

Safety = Annotated[float, Field(ge=1, le=20)]

WAKE_KEYS = ("wake_variation", "inflow_angle_deg", "shaft_brackets")
AHEAD_KEYS = (
    "U1_MPa",
    "U2",
    "high_cycle_safety",
    "speed_kn",
    *WAKE_KEYS,
    "load_fluctuation",
    "all_low_cycle_loads_considered",
    "load_correction",
    "centrifugal",
)
ASTERN_KEYS = ("low_cycle_safety", "astern_torque_ratio", "astern_rpm", "submersion_m")


class OpenWaterTable(Table):
    U1_MPa: Annotated[float, Field(ge=5, le=500)] | None = None
    U2: Annotated[float, Field(ge=0, le=1)] | None = None
    high_cycle_safety: Safety | None = None
    speed_kn: Annotated[float, Field(gt=0, le=80)] | None = None
    wake_variation: Annotated[float, Field(gt=0, le=2)] | None = None
    inflow_angle_deg: Annotated[float, Field(ge=0, le=45)] | None = None
    shaft_brackets: bool = False
    load_fluctuation: Annotated[float, Field(ge=0.01, le=5)] | None = None
    all_low_cycle_loads_considered: bool = Field(False, description="Mt is at least 0.5 (CG-0039 Sec.2 [4])")
    load_correction: Annotated[float, Field(ge=0.1, le=3)] | None = None
    centrifugal: bool | None = None

    astern: bool | None = None
    low_cycle_safety: Safety | None = None
    astern_torque_ratio: float = Field(1.0, ge=0.1, le=3, description="C_QA where not known (CG-0039 Sec.3 [2.3])")
    astern_rpm: Annotated[float, Field(ge=10, le=20000)] | None = None
    submersion_m: Annotated[float, Field(gt=0, le=100)] | None = None

    tunnel: bool = False
    tunnel_safety: Safety | None = None

    stainless: bool | None = None
    water_density_kg_m3: float = Field(1025.0, ge=950, le=1300, description="sea water (CG-0039 Sec.1 [2])")
    fillet_by: Annotated[Literal["radius", "stress"], word()] = Field(
        "radius", description="the fillet's radius decides, not its FE stress (CG-0039 Sec.5 [1])"
    )

    def given(self, *keys: str) -> list[str]:
        """Those of these keys that the case gives."""
        return [key for key in keys if key in self.model_fields_set and getattr(self, key) is not None]

    @model_validator(mode="after")
    def _no_unused_keys(self) -> Self:
        if self.tunnel and (unused := self.given(*AHEAD_KEYS, "astern", *ASTERN_KEYS)):
            raise ValueError(f"a tunnel thruster is assessed by CG-0039 Sec.4 alone. Remove {', '.join(unused)}")
        if self.tunnel_safety and not self.tunnel:
            raise ValueError("tunnel_safety needs tunnel = true. Add that, or remove it")
        wake = [key for key in self.given(*WAKE_KEYS) if getattr(self, key) is not False]
        if len(wake) > 1:
            raise ValueError(f"{' and '.join(wake)} each set the wake variation. Keep one")
        if self.load_fluctuation and (unused := [*wake, *self.given("speed_kn")]):
            raise ValueError(f"load_fluctuation takes the place of {' and '.join(unused)}. Remove one or the other")
        if self.astern_rpm and self.given("astern_torque_ratio"):
            raise ValueError("astern_rpm takes the place of astern_torque_ratio. Keep one")
        return self
