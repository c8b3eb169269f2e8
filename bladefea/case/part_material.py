"""The case file's [part_material] table: the test values of the parts other than the blade."""

from typing import Annotated

from pydantic import Field

from bladefea.case.base import Table, word
from bladefea.rules.toughness import MaterialKind

Kind = Annotated[
    MaterialKind,
    word(austenitic="austenitic-steel", brass="bronze", **{"cast-steel": "steel", "forged-steel": "steel"}),
]
Elongation = Annotated[float, Field(gt=0, le=100)]
CharpyEnergy = Annotated[float, Field(gt=0, le=500)]


class PartMaterial(Table):
    kind: Kind = Field(description='"steel", "austenitic-steel", "bronze" or "nodular-iron"')
    charpy_J: CharpyEnergy | None = None


class SeaWaterMaterial(PartMaterial):
    elongation_percent: Elongation | None = None


class PartMaterialTable(Table):
    hub: SeaWaterMaterial | None = None
    thruster_body: SeaWaterMaterial | None = None
    blade_bolts: PartMaterial | None = None
    pitch_mechanism: PartMaterial | None = None
    propeller_shaft: PartMaterial | None = None
    shaft_bolts: PartMaterial | None = None
    strut_bolts: PartMaterial | None = None
    exposed_machinery: PartMaterial | None = None
