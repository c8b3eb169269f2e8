"""The case file's [shaftline] table."""

from pydantic import Field

from bladefea.case.base import Table
from bladefea.case.shaft_model import EngineTable, GearMeshTable, MassTable, SpringTable


class ShaftlineTable(Table):
    mass: tuple[MassTable, ...] = Field((), max_length=80)
    spring: tuple[SpringTable, ...] = Field((), max_length=80)
    gear_mesh: tuple[GearMeshTable, ...] = Field((), max_length=20)
    engine: EngineTable = Field(default_factory=EngineTable)
