"""The case file's [[load_case]], [modes] and [mean_stress] tables."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from bladefea.case.base import File, Point, Positive, Table, word
from bladefea.geometry.patch import Patch, PressureDirection, Side

# The names of other fields in stress.vtu start with these.
_RESERVED = ("lc1", "lc2", "lc3", "lc4", "lc5", "mean")


def _safe_name(name: str) -> str:
    """The name becomes part of VTU field names and of solver decks' set names, which ignore letter case."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,23}", name):
        raise ValueError('must start with a letter and have at most 24 letters, digits and _, such as "tip_hit"')
    if name.lower() in _RESERVED:
        raise ValueError(f'"{name}" is taken by the results of the rules. Choose another name')
    return name


def _span(value: Any) -> object:
    is_pair = isinstance(value, tuple) and len(value) == 2 and all(type(item) in (int, float) for item in value)
    if not (is_pair and 0 <= value[0] < value[1] <= 1):
        raise ValueError("must be two rising numbers within 0 to 1, such as [0.6, 0.9]")
    return value


Span = Annotated[tuple[float, float], BeforeValidator(_span)]
Axis = Annotated[Literal["+x", "-x", "+y", "-y", "+z", "-z"], word(x="+x", y="+y", z="+z")]


class PatchTable(Table):
    side: Annotated[Side, word(pressure="face", suction="back")] | None = None
    r_R: Span = (0.0, 1.0)
    x_c: Span = (0.0, 1.0)
    pressure_MPa: Annotated[float, Field(ge=-1000, le=1000)] | None = None
    force_kN: Annotated[float, Field(gt=0, le=1e5)] | None = None
    direction: Annotated[PressureDirection, word()] = Field("normal", description="normal to the surface")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.side is None and not self._needs_patch():
            return self
        missing = ['side ("face" or "back")'] if self.side is None else []
        if self.pressure_MPa is None and self.force_kN is None:
            missing.append("pressure_MPa or force_kN")
        if missing:
            raise ValueError(f"a patch needs {' and '.join(missing)}. Add what is missing")
        if self.pressure_MPa is not None and self.force_kN is not None:
            raise ValueError("give either pressure_MPa or force_kN, not both")
        if self.pressure_MPa == 0:
            raise ValueError("pressure_MPa is 0, which is no load. Give a pressure, or remove the patch")
        return self

    def _needs_patch(self) -> bool:
        return True

    @property
    def area(self) -> Patch:
        assert self.side is not None
        return Patch(self.side, self.r_R, self.x_c)


class FieldTable(Table):
    """A pressure field in a file. The keys from `length_unit` on apply to Cartesian points."""

    file: File = Field(description="a table of points, or a VTU file")
    unit: Annotated[Literal["Pa", "kPa", "MPa"], word(pa="Pa", kpa="kPa", mpa="MPa")] | None = None
    array: str | None = None
    ambient: float = Field(0.0, description="nothing is subtracted from the file's pressures")
    scale: Annotated[float, Field(ge=-1e6, le=1e6)] = Field(1.0, description="the pressures as they are in the file")
    max_uncovered_percent: float = Field(10.0, ge=0, le=95, description="of the blade's surface")
    length_unit: Annotated[Literal["mm", "cm", "m", "in", "ft"], word()] | None = None
    forward: Axis = Field("+x", description="the file's axis that points forward along the shaft")
    up: Axis = Field("+z", description="the file's axis from which angle_deg is measured")
    angle_deg: float = Field(0.0, ge=-360, le=360, description="the blade's spindle axis points up")
    origin: Point = (0.0, 0.0, 0.0)
    tolerance_mm: Positive | None = None

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.forward.lstrip("+-") == self.up.lstrip("+-"):
            raise ValueError(f'forward ("{self.forward}") and up ("{self.up}") must be different axes. Give both')
        if self.scale == 0:
            raise ValueError("scale is 0, which leaves no load. Give another")
        return self


class LoadCaseTable(PatchTable):
    """A load case adds up its own patch, further patches, a pressure field and rotation. It needs one of them."""

    name: Annotated[str, AfterValidator(_safe_name)] = Field(description='a short name, such as "tip_hit"')
    patch: tuple[PatchTable, ...] = Field((), max_length=20)
    field: FieldTable | None = None
    rpm: Annotated[float, Field(gt=0, le=20000)] | None = None
    allowable_MPa: Annotated[float, Field(ge=1, le=2500)] | None = None

    @model_validator(mode="after")
    def _has_a_load(self) -> Self:
        if not (self.patches or self.field or self.rpm):
            raise ValueError("it has no load. Give side with pressure_MPa or force_kN, a [load_case.field], or rpm")
        return self

    def _needs_patch(self) -> bool:
        """A load case need not have a patch of its own, but one that it begins must be complete."""
        return bool(self.model_fields_set & set(PatchTable.model_fields))

    @property
    def patches(self) -> tuple[PatchTable, ...]:
        return (self, *self.patch) if self.side else self.patch


class ModesTable(Table):
    count: int = Field(6, ge=1, le=30, description="the lowest modes")


class MeanStressTable(Table):
    thrust_r_R: float = Field(0.7, ge=0.5, le=0.9, description="where the thrust acts, as in CG-0039 Sec.1 [1.1]")
    field: FieldTable | None = None

    @model_validator(mode="after")
    def _one_distribution(self) -> Self:
        if self.field and "thrust_r_R" in self.model_fields_set:
            raise ValueError("give either thrust_r_R or a field, not both")
        return self
