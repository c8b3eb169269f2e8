"""The case file's [shaftline] table."""

import re
from copy import deepcopy
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    model_serializer,
    model_validator,
)

from bladefea.case.base import SMALLEST, File, Table, path_beside_case, word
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
_OF_MODEL = ("mass", "spring", "gear_mesh")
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

    table: File | None = None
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

    # With a `table`, the masses, springs and meshes above hold its rows too. These are the ones that the case typed.
    _typed: dict[str, Any] = PrivateAttr(default_factory=dict)
    _table_warnings: tuple[str, ...] = PrivateAttr(())

    @model_validator(mode="wrap")
    @classmethod
    def _with_rows_of_table(cls, data: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        if not isinstance(data, dict) or data.get("table") is None:
            return handler(data)
        from bladefea.case.mass_elastic import read_line

        line = read_line(path_beside_case(data["table"], info))
        table = handler(data | {key: _merged(key, getattr(line, key), data.get(key, ())) for key in _OF_MODEL})
        table._typed = {key: tuple(data[key]) for key in _OF_MODEL if key in data}
        table._table_warnings = tuple(line.warnings)
        return table

    @model_serializer(mode="wrap")
    def _without_rows_of_table(self, handler: SerializerFunctionWrapHandler) -> Any:
        """A copy of the case has to read its own table, which may be another."""
        given = handler(self)
        if self.table is None:
            return given
        return {key: value for key, value in given.items() if key not in _OF_MODEL} | deepcopy(self._typed)

    @property
    def table_warnings(self) -> tuple[str, ...]:
        """What was left out of the mass-elastic table, or read in a way that the user should confirm."""
        return self._table_warnings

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


def _merged(key: str, rows: list[dict[str, Any]], typed: object) -> list[object]:
    """A typed entry with a row's name changes that row's keys. Any other is added."""
    if not isinstance(typed, list | tuple) or not all(isinstance(entry, dict) for entry in typed):
        raise ValueError(f"{key} should be a list of tables, each written [[shaftline.{key}]]")

    def identity(entry: dict[str, Any]) -> set[str]:
        return {str(entry.get(name)) for name in (("pinion", "wheel") if key == "gear_mesh" else ("name",))}

    added = []
    for entry in typed:
        row = next((row for row in rows if identity(row) == identity(entry)), None)
        if row is None:
            added.append(entry)
            continue
        if key == "spring" and entry.keys() & {"magnifier", "damping_Nms_rad"}:
            row.pop("magnifier", None)
            row.pop("damping_Nms_rad", None)
        row.update(entry)
    return [*rows, *added]


def _require_known(key: str, name: str, names: list[str], *tables: str) -> None:
    """The `name` that `key` refers to must be one of the `names`, which come from these `tables`."""
    if name not in names:
        advice = suggestion(name, names) if names else f"Add a [[shaftline.{tables[-1]}]]"
        raise ValueError(f"{key} is '{name}', but no {' or '.join(tables)} has that name. {advice}")
