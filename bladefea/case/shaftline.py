"""The case file's [shaftline] table."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bladefea.case.base import SMALLEST, Table, word
from bladefea.case.shaft_model import EngineTable, GearMeshTable, MassTable, Name, SpringTable
from bladefea.case.shaft_parts import (
    BearingTable,
    ClutchTable,
    CouplingTable,
    FitTable,
    FlangeTable,
    GearTable,
    Part,
    SectionTable,
    SplineTable,
    StationTable,
    TorquePart,
)
from bladefea.errors import suggestion

Method = Literal["time-domain", "frequency-domain", "simple"]
_PARTS = ("station", "section", "fit", "flange", "spline", "gear", "clutch", "coupling", "bearing")
_Angle = Annotated[float, Field(ge=10, le=360)]
_Span = Annotated[float, Field(ge=SMALLEST, le=50)]
_Speed = Annotated[float, Field(ge=1, le=20000)]


def slug(name: str) -> str:
    """A part's name as it stands in a check's id."""
    return re.sub(r"[\W_]+", "_", name.lower()).strip("_")


class ShaftlineTable(Table):
    method: Annotated[Method, word()] | None = None
    natural_frequencies_Hz: tuple[Annotated[float, Field(ge=0.1, le=5000)], ...] = Field((), max_length=80)
    min_rpm: _Speed | None = None
    barred_rpm: tuple[Annotated[tuple[_Speed, ...], Field(min_length=2, max_length=2)], ...] = Field((), max_length=10)
    impact_angles_deg: Annotated[tuple[_Angle, ...], Field(min_length=4, max_length=4)] | None = None
    steps_per_revolution: int = Field(360, ge=360, le=7200, description="one time step a degree, or shorter")
    fatigue_blocks: int = Field(100, ge=10, le=2000, description="blocks of the Miner sum (UR I3 Eq. 61)")
    bearing_spans_m: Annotated[tuple[_Span, ...], Field(min_length=2, max_length=2)] | None = None
    keyed_connections: tuple[Name, ...] | None = None

    mass: tuple[MassTable, ...] = Field((), max_length=80)
    spring: tuple[SpringTable, ...] = Field((), max_length=80)
    gear_mesh: tuple[GearMeshTable, ...] = Field((), max_length=20)
    engine: EngineTable = Field(default_factory=EngineTable)

    station: tuple[StationTable, ...] = Field((), max_length=50)
    section: tuple[SectionTable, ...] = Field((), max_length=50)
    fit: tuple[FitTable, ...] = Field((), max_length=50)
    flange: tuple[FlangeTable, ...] = Field((), max_length=50)
    spline: tuple[SplineTable, ...] = Field((), max_length=50)
    gear: tuple[GearTable, ...] = Field((), max_length=50)
    clutch: tuple[ClutchTable, ...] = Field((), max_length=50)
    coupling: tuple[CouplingTable, ...] = Field((), max_length=50)
    bearing: tuple[BearingTable, ...] = Field((), max_length=50)

    @property
    def has_model(self) -> bool:
        return bool(self.mass or self.spring or self.gear_mesh)

    @property
    def spans(self) -> tuple[float, float] | None:
        return None if self.bearing_spans_m is None else (self.bearing_spans_m[0], self.bearing_spans_m[1])

    @property
    def places_used(self) -> set[str]:
        """The springs and stations from which a part takes its torque."""
        return {part.at for key in _PARTS for part in getattr(self, key) if isinstance(part, TorquePart)}

    @model_validator(mode="after")
    def _names_fit(self) -> Self:
        places = [spring.name for spring in self.spring]
        places += [mesh.name for mesh in self.gear_mesh if mesh.stiffness_MNm_rad is not None]
        if both := [station.name for station in self.station if station.name in places]:
            raise ValueError(f"'{both[0]}' names both a spring and a station. Give each its own name")
        places += [station.name for station in self.station]
        for key in _PARTS:
            parts: tuple[Part, ...] = getattr(self, key)
            for i, part in enumerate(parts):
                if slug(part.name) in (slug(earlier.name) for earlier in parts[:i]):
                    raise ValueError(f"{key}[{i + 1}] has the name of another, '{part.name}'. Give each its own")
                if isinstance(part, TorquePart):
                    _require_known(f"{key}[{i + 1}].at", part.at, places, "spring", "station")
        for i, flange in enumerate(self.flange, 1):
            _require_known(
                f"flange[{i}].section", flange.section, [section.name for section in self.section], "section"
            )
        return self

    @model_validator(mode="after")
    def _ranges_rise(self) -> Self:
        if any(low >= high for low, high in self.barred_rpm):
            raise ValueError("each range of barred_rpm needs its lower speed first, as in [[52, 64]]")
        return self

    @model_validator(mode="after")
    def _spans_given(self) -> Self:
        needing = [section.name for section in self.section if (section.distance_m or 0) > 0]
        needing += [bearing.name for bearing in self.bearing if bearing.radial]
        if needing and self.bearing_spans_m is None:
            raise ValueError(
                f"'{needing[0]}' needs bearing_spans_m: from the aft bearing to the second, and from that to the third"
            )
        return self


def _require_known(key: str, name: str, names: list[str], *tables: str) -> None:
    """The `name` that `key` refers to must be one of the `names`, which come from these `tables`."""
    if name not in names:
        advice = suggestion(name, names) if names else f"Add a [[shaftline.{tables[-1]}]]"
        raise ValueError(f"{key} is '{name}', but no {' or '.join(tables)} has that name. {advice}")
