"""The whole case."""

from pathlib import Path
from typing import Any, Literal

from pydantic import Field, PrivateAttr

from bladefea.case.appendages import AppendagesTable
from bladefea.case.base import Table
from bladefea.case.edges import EdgesTable
from bladefea.case.hub import HubTable
from bladefea.case.monitor import MonitorTable
from bladefea.case.open_water import OpenWaterTable
from bladefea.case.propeller import BladeTable, IceTable, MaterialTable, MeshTable, PropellerTable
from bladefea.case.shaftline import ShaftlineTable
from bladefea.case.user_loads import LoadCaseTable, MeanStressTable, ModesTable


class Case(Table):
    """A validated case, with a frozen attribute for each table. Made by `read_case` or `make_case`."""

    title: str = Field("", max_length=500)
    format: Literal[1] = 1
    propeller: PropellerTable
    blade: BladeTable
    material: MaterialTable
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

    @property
    def path(self) -> Path | None:
        """The file that the case was read from, if any."""
        return self._path

    @property
    def sha256(self) -> str | None:
        """Of that file, when it was read."""
        return self._sha256

    def given(self) -> dict[str, Any]:
        """The keys that were given, as `make_case` takes them. Files are absolute paths."""
        return self.model_dump(by_alias=True, exclude_unset=True)
