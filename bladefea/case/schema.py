"""The whole case."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PrivateAttr, model_validator

from bladefea.case.appendages import AppendagesTable
from bladefea.case.base import Table
from bladefea.case.edges import EdgesTable
from bladefea.case.hub import HubTable
from bladefea.case.monitor import MonitorTable
from bladefea.case.open_water import OpenWaterTable
from bladefea.case.part_material import PartMaterialTable
from bladefea.case.propeller import BladeTable, IceTable, MaterialTable, MeshTable, PropellerTable
from bladefea.case.shaftline import ShaftlineTable
from bladefea.case.user_loads import LoadCaseTable, MeanStressTable, ModesTable
from bladefea.notebook import html_table
from bladefea.user_text import one_spelling


class Case(Table):
    """A validated case, made by `read_case` or `make_case`. It cannot be changed.

    Each table of the case file is an attribute, and each key is an attribute of its table. The key `class` of [ice]
    is `ice.ice_class`. A table that was left out is None, unless it has defaults.

    Attributes:
        title: The heading of the report.
        format: The version of the case file's format.
        propeller: The main particulars, such as `diameter_m` and `rpm`.
        blade: The files or the series that give the blade's shape.
        material: The blade's alloy, or its properties.
        part_material: The elongation and Charpy energy of the other parts.
        ice: The ice class and the rule set.
        mesh: The fineness of the blade's mesh.
        edges: The settings for local ice loads on the edges and the tip.
        load_case: The user's own loads, one entry for each [[load_case]].
        modes: Asks for the blade's natural modes.
        mean_stress: Asks for the blade's mean stress by FE.
        open_water: The inputs of the open-water checks.
        hub: The blade bolts, the hub and the pitch mechanism.
        shaftline: The shaft line's model and parts.
        appendages: The pod, rudder, nozzle and other parts that meet the ice.
        monitor: The gauge and the S-N curve for measured torque.

    Example:
        >>> import bladefea
        >>> case = bladefea.read_case(bladefea.example_path())
        >>> case
        Case('Open propeller, PC5', tables: propeller, blade, material, ice)
        >>> case.propeller.rpm, case.ice.ice_class, case.hub
        (150.0, 'PC5', None)
    """

    title: Annotated[str, Field(max_length=500), AfterValidator(one_spelling)] = ""
    format: Literal[1] = 1
    propeller: PropellerTable
    # A case can lack a blade if one is passed to `check`.
    blade: BladeTable = Field(default_factory=BladeTable.model_construct)
    # A case for the shaft line alone needs no material either.
    material: MaterialTable = Field(default_factory=MaterialTable.model_construct)
    part_material: PartMaterialTable = Field(default_factory=PartMaterialTable)
    ice: IceTable | None = None
    mesh: MeshTable = Field(default_factory=MeshTable)
    edges: EdgesTable = Field(default_factory=EdgesTable)
    load_case: tuple[LoadCaseTable, ...] = Field((), max_length=50)
    modes: ModesTable | None = None
    mean_stress: MeanStressTable | None = None
    open_water: OpenWaterTable | None = None
    hub: HubTable | None = None
    shaftline: ShaftlineTable | None = None
    appendages: AppendagesTable | None = None
    monitor: MonitorTable | None = None

    _path: Path | None = PrivateAttr(None)
    _sha256: str | None = PrivateAttr(None)
    _warnings: tuple[str, ...] = PrivateAttr(())

    @model_validator(mode="after")
    def _material_given(self) -> Self:
        if self.material is not None and "material" not in self.model_fields_set and not self.shaft_alone:
            raise ValueError("the table [material] is missing. Add it")
        return self

    @property
    def shaft_alone(self) -> bool:
        """Whether the case has a shaft line in ice and no blade, so that [propeller] has to give the loads."""
        return bool(self.shaftline and self.ice and not (self.blade and (self.blade.sections or self.blade.series)))

    @property
    def path(self) -> Path | None:
        """The file that the case was read from, if any."""
        return self._path

    @property
    def sha256(self) -> str | None:
        """The SHA-256 hash that this file had when it was read."""
        return self._sha256

    @property
    def warnings(self) -> tuple[str, ...]:
        """Doubts about how this file was read, such as its encoding. Every result repeats them."""
        return self._warnings

    def given(self) -> dict[str, Any]:
        """The keys that were given, as `make_case` takes them. Files are absolute paths."""
        return self.model_dump(by_alias=True, exclude_unset=True)

    def __repr__(self) -> str:
        tables = [name for name, value in self.given().items() if isinstance(value, dict | tuple)]
        return f"Case({self.title!r}, tables: {', '.join(tables)})"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        rows = {name: _summary(table) for name, table in self.given().items() if isinstance(table, dict)}
        if self.load_case:
            rows["load_case"] = ", ".join(table.name for table in self.load_case)
        return html_table(self.title or "Case", rows.items(), header=("Table", "Given"))


def _summary(table: dict[str, Any]) -> str:
    """A table of `given()` on one line. Of the tables inside it, only the names are shown."""
    entries = []
    for key, value in table.items():
        if isinstance(value, dict):
            entries.append(f"[{key}]")
        elif isinstance(value, tuple) and any(isinstance(item, dict) for item in value):
            entries.append(f"{len(value)} of [[{key}]]")
        else:
            entries.append(f"{key} = {value.name if isinstance(value, Path) else value}")
    return ", ".join(entries)
