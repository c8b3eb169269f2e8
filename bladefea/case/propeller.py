"""The case file's [propeller], [blade], [material], [ice] and [mesh] tables."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from bladefea.case.base import SMALLEST, BladeFiles, File, NotNegative, Point, Positive, Share, Strength, Table, word
from bladefea.case.part_material import CharpyEnergy, Elongation, Kind
from bladefea.geometry.blade import Hand
from bladefea.geometry.patch import PressureDirection
from bladefea.materials import SOURCES, alloy_kind, material
from bladefea.rules.blade_strength import ROOT_STRESS_FACTOR
from bladefea.rules.ice_classes import ice_class
from bladefea.rules.ice_loads import Drive, Position
from bladefea.rules.rule_sets import RULE_SETS, Rules

# A case can ask for a Miner sum. The other methods follow from the rule set and the material, so naming one of
# them leaves the choice to the rules.
MinerMethod = Literal["miner", "miner-blocks"]
FatigueMethod = Literal["regression", "constant-slope", MinerMethod]

_FILE_KEYS = ("offsets", "thickness_form", "mean_line", "rake", "axis", "origin", "unit")
_SERIES_KEYS = ("pitch_ratio", "thickness_scale")


class PropellerTable(Table):
    diameter_m: Annotated[float, Field(ge=0.1, le=20)] | None = None
    hub_diameter_m: Annotated[float, Field(gt=0, le=10)] | None = None
    blades: Annotated[int, Field(ge=2, le=9)] | None = None
    rpm: float = Field(ge=10, le=20000, description="the nominal speed, free running, in rev/min")
    pitch_control: Annotated[
        Literal["fixed", "controllable"], word(fp="fixed", fpp="fixed", cp="controllable", cpp="controllable")
    ] = Field(description='"fixed" or "controllable"')
    ducted: bool = Field(description="true in a nozzle, false when open")
    reversing: bool = Field(description="true if the propeller can reverse; it decides on load case 5")
    hand: Annotated[Hand, word()] | None = None
    ear: Annotated[float, Field(ge=0.1, le=2)] | None = None
    drive: Annotated[Drive, word(motor="electric")] | None = None
    power_kW: Positive | None = None
    thrust_kN: Positive | None = None
    bollard_thrust_kN: Positive | None = None
    bollard_pitch_m: Annotated[float, Field(gt=0, le=40)] | None = None
    bollard_rpm: Annotated[float, Field(ge=10, le=20000)] | None = None
    position: Annotated[Position, word(center="centre")] = Field("centre", description="k1 = 1 in N_ice")
    azimuthing: bool = Field(False, description="k3 = 1 in N_ice")
    shaft_depth_m: Annotated[float, Field(gt=0, le=40)] | None = None
    ballast_depth_m: Annotated[float, Field(gt=0, le=40)] | None = None

    @property
    def controllable(self) -> bool:
        return self.pitch_control == "controllable"


def _axis_text(value: object) -> object:
    """Three numbers are kept as text, which is how the reader takes them from the command line too."""
    return ", ".join(map(str, value)) if isinstance(value, tuple) else value


class BladeTable(Table):
    sections: BladeFiles | None = None
    offsets: File | None = None
    thickness_form: str | None = None
    mean_line: str | None = None
    rake: Annotated[Literal["generator", "total"], word()] | None = None
    axis: Annotated[str, BeforeValidator(_axis_text)] | None = None
    origin: Point | None = None
    unit: str | None = None
    series: str | None = None
    pitch_ratio: Annotated[float, Field(ge=0.2, le=3)] | None = None
    thickness_scale: Annotated[float, Field(ge=0.2, le=6)] | None = None
    root_fillet_mm: NotNegative | None = None
    edge_thickness_mm: Positive | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.sections is None) == (self.series is None):
            raise ValueError('give either sections = "a file" or series = "B" (or "Ka")')
        source = "series" if self.series else "sections"
        keys_of_the_other = _FILE_KEYS if self.series else _SERIES_KEYS
        if unused := [key for key in keys_of_the_other if getattr(self, key) is not None]:
            raise ValueError(f"{', '.join(unused)} cannot be used with {source}. Remove one or the other")
        return self


class MaterialTable(Table):
    name: Annotated[str, AfterValidator(lambda name: material(name).name)] | None = None
    yield_MPa: Strength | None = None
    tensile_MPa: Strength | None = None
    youngs_modulus_GPa: Annotated[float, Field(ge=5, le=500)] | None = None
    poisson: Annotated[float, Field(ge=0, le=0.45)] | None = None
    density_kg_m3: Annotated[float, Field(ge=500, le=20000)] | None = None
    fatigue_strength_MPa: Strength | None = None
    fatigue_strength_1e7_MPa: Strength | None = None
    size_coefficient: Annotated[float, Field(ge=0, le=0.2)] | None = None
    sn_slope: Annotated[float, Field(ge=2, le=20)] | None = None
    galvanic_protection: bool = Field(False, description="UR I3 Table 15, footnote")
    scatter_factor: Share | None = None
    variable_amplitude_factor: Share | None = None
    mean_stress_factor: Share | None = None
    upper_yield_MPa: Strength | None = None
    upper_tensile_MPa: Strength | None = None
    kind: Kind | None = None
    elongation_percent: Elongation | None = None
    charpy_J: CharpyEnergy | None = None

    @model_validator(mode="after")
    def _named_or_complete(self) -> Self:
        missing = [key for key in SOURCES if getattr(self, key) is None]
        if self.fatigue_strength_MPa or self.fatigue_strength_1e7_MPa:
            missing = [key for key in missing if not key.startswith("fatigue")]
        if self.name is None and missing:
            raise ValueError(f'give a name such as "CU3", or else these too: {", ".join(missing)}')
        if self.name and self.kind and self.kind != alloy_kind(self.name):
            raise ValueError(f'kind is "{self.kind}", but {self.name} is "{alloy_kind(self.name)}". Remove kind')
        return self


class IceTable(Table):
    ice_class: Annotated[str, AfterValidator(lambda name: ice_class(name).name)] = Field(
        alias="class", description='"PC1" to "PC7", "IA Super", "IA", "IB" or "IC"'
    )
    rules: Annotated[Rules, word()] | None = None
    icebreaker: bool = Field(False, description="no icebreaker factors on F_b and N_ice")
    cycles: Annotated[float, Field(ge=1e3, le=1e11)] | None = None
    immersion: Annotated[Literal["corrected", "as-printed"], word()] = Field(
        "corrected", description='the immersion f with the "- 1" of the Baltic rules, which is the safe side'
    )
    pressure_direction: Annotated[PressureDirection, word()] = Field(
        "normal", description="pressure normal to the surface (CG-0041 Sec.2 [2.4])"
    )
    fatigue_method: Annotated[FatigueMethod, word()] | None = None
    fatigue_blocks: int = Field(100, ge=10, le=2000, description="blocks of the Miner sum (UR I3 Eq. 61)")
    failure_load: Annotated[Literal["formula", "fe"], word()] = Field(
        "formula", description="F_ex by the rule's formula goes on to the hub and the shaft"
    )
    failure_force_kN: Annotated[float, Field(ge=SMALLEST, le=1e7)] | None = None
    failure_torque_kNm: Annotated[float, Field(ge=SMALLEST, le=1e7)] | None = None
    root_stress: Annotated[Literal["fe", "formula"], word()] = Field(
        "fe", description="FE decides on the static strength inside 0.5R too"
    )
    root_stress_factor: float = Field(
        ROOT_STRESS_FACTOR, ge=0.5, le=10, description="C1 of the beam formula, where its actual value is not known"
    )

    @model_validator(mode="after")
    def _rules_fit(self) -> Self:
        own = ice_class(self.ice_class).own_rules
        rule_set = RULE_SETS[self.rules or own]
        if rule_set.name != own and not rule_set.covers_every_class:
            usable = [own, *(name for name, other in RULE_SETS.items() if other.covers_every_class)]
            raise ValueError(f'rules "{self.rules}" has no class {self.ice_class}. Use {_quoted(usable)}')
        if self.failure_load == "fe" and not rule_set.blade.failure_load_by_fe:
            usable = [name for name, other in RULE_SETS.items() if other.blade.failure_load_by_fe]
            raise ValueError(
                f"only rules = {_quoted(usable)} accepts F_ex from a linear FE analysis. Remove failure_load"
            )
        if self.failure_load != "formula" and (self.failure_force_kN or self.failure_torque_kNm):
            raise ValueError("failure_force_kN and failure_torque_kNm take the place of failure_load. Keep one way")
        if self.root_stress == "formula" and not rule_set.blade.root_by_formula:
            raise ValueError(f'rules "{rule_set.name}" has no beam formula for the root. Remove root_stress')
        return self


def _quoted(names: list[Rules]) -> str:
    return " or ".join(f'"{name}"' for name in names)


class MeshTable(Table):
    refine: float = Field(1.0, ge=0.2, le=20, description="the standard element size")
    layers: int = Field(3, ge=3, le=24, description="elements through the thickness (CG-0041 Sec.2 [2.2])")
    clamp_radius: Annotated[float, Field(gt=0, lt=0.6)] | None = None
