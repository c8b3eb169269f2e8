"""The case file's [edges] table."""

from typing import Annotated

from pydantic import Field

from bladefea.case.base import Strength, Table

Radius = Annotated[float, Field(ge=0.3, le=0.99)]


class EdgesTable(Table):
    required: bool = Field(False, description="the rules no longer require it (CG-0041 Sec.2 [2.6])")
    limit_MPa: Strength | None = None
    radii: Annotated[tuple[Radius, ...], Field(min_length=1, max_length=12)] | None = None
    largest_area_mm2: float = Field(10_000.0, ge=20, le=250_000, description="a patch of 100 mm by 100 mm")
    ice_management: bool = Field(False, description="C3 = 1 (CG-0041 Sec.7 [1.2.1])")
    density: int = Field(1, ge=1, le=2, description="the standard element size at the edges")
