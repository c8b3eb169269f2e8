"""The outcome of a run: what results.json and stress.vtu hold."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from bladefea.arrays import Floats
from bladefea.errors import AnalysisError, InputError
from bladefea.results.appendages import AppendagesResult
from bladefea.results.blade import (
    BladeFatigue,
    BladeMode,
    ClassMargins,
    Convergence,
    HighestClass,
    MeanStress,
    StressAmplitude,
)
from bladefea.results.document import Document
from bladefea.results.edges import EdgePatch, EdgeSummary
from bladefea.results.external import External, PlasticFailure
from bladefea.results.geometry import BladeSummary, MaterialSummary, MeshSummary, Outline
from bladefea.results.hub import HubResult
from bladefea.results.load_cases import LoadCase
from bladefea.results.loads import Ice, Loads, LoadTrace, PyramidEntry
from bladefea.results.open_water import OpenWaterResult
from bladefea.results.shaft import ShaftlineResult

if TYPE_CHECKING:
    import pyvista
    from matplotlib.figure import Figure

    from bladefea.mesh.tets import TetMesh


@dataclass(frozen=True, eq=False, repr=False)
class Result(Document):
    """The verdict, the checks and all the values behind them. `check`, `post` and `read_result` return one.

    Each part of results.json is a typed attribute of the same name, such as `loads`, `load_cases` or `hub`. A part
    that the run did not make is None, or empty.

    Attributes:
        data: The content of results.json, as a dictionary.
        mesh: The blade's mesh in mm, if the blade was solved. The key `mesh` of results.json is `mesh_summary`.
        fields: Named arrays over the nodes of `mesh`, in mm and MPa.

    Example:
        >>> import bladefea
        >>> result = bladefea.check(bladefea.example_path(), only="blade", refine=0.35)
        >>> result.verdict, result.ice.class_
        ('pass', 'PC5')
        >>> result.load_cases["LC1"].design_force_kN == result.loads.F_b_kN
        True
    """

    mesh: "TetMesh | None" = None
    fields: dict[str, Floats] = field(default_factory=dict)

    @property
    def has_blade(self) -> bool:
        """It is false for a case of the shaft line alone, whose `blade` and `material` raise `InputError`."""
        return "blade" in self.data or "shaftline" not in self.data

    def _require_blade(self) -> None:
        if not self.has_blade:
            raise InputError("This result is of a shaft line alone, and has no blade and no material.")

    @cached_property
    def blade(self) -> BladeSummary:
        """The blade's main particulars, area ratio and mass."""
        self._require_blade()
        return self._part("blade", BladeSummary)

    @cached_property
    def material(self) -> MaterialSummary:
        """The material's properties as they were used."""
        self._require_blade()
        return self._part("material", MaterialSummary)

    @cached_property
    def outline(self) -> Outline | None:
        """The blade's shape from the hub radius outward."""
        return self._optional("outline", Outline)

    @cached_property
    def ice(self) -> Ice | None:
        """The ice class and the rule set."""
        return self._optional("ice", Ice)

    @cached_property
    def loads(self) -> Loads | None:
        """The rule loads, such as `F_b_kN` and `N_ice`. It is None without an ice class."""
        return self._part("loads", Loads) if self.ice else None

    @cached_property
    def load_trace(self) -> dict[str, LoadTrace]:
        """The clause, inputs and working of each load, by its key in `loads`."""
        return self._optional("load_trace", dict[str, LoadTrace]) or {}

    @cached_property
    def mesh_summary(self) -> MeshSummary | None:
        """The key `mesh` of results.json: the size and quality of the mesh."""
        return self._optional("mesh", MeshSummary)

    @cached_property
    def load_cases(self) -> dict[str, LoadCase]:
        """The load, response and peak stresses of each load case, by its name."""
        return self._optional("load_cases", dict[str, LoadCase]) or {}

    @cached_property
    def stress_amplitude(self) -> dict[str, StressAmplitude]:
        """The largest stress amplitude of each pair of load cases, such as "LC1-LC3"."""
        return self._optional("stress_amplitude", dict[str, StressAmplitude]) or {}

    @cached_property
    def fatigue(self) -> BladeFatigue | None:
        """The blade's fatigue at the node with the least margin."""
        return self._optional("fatigue", BladeFatigue)

    @cached_property
    def mean_stress(self) -> MeanStress | None:
        """The mean stress by FE, if the case asks for it."""
        return self._optional("mean_stress", MeanStress)

    @cached_property
    def ice_classes(self) -> tuple[ClassMargins, ...]:
        """The blade's margins in every ice class."""
        return self._optional("ice_classes", tuple[ClassMargins, ...]) or ()

    @cached_property
    def highest_class(self) -> HighestClass | None:
        """The highest polar and Baltic class for which the blade passes."""
        return self._optional("highest_class", HighestClass)

    @cached_property
    def modes(self) -> tuple[BladeMode, ...]:
        """The blade's natural modes, the lowest first."""
        return self._optional("modes", tuple[BladeMode, ...]) or ()

    @cached_property
    def convergence(self) -> Convergence | None:
        """The governing values on three meshes, if convergence was studied."""
        return self._optional("convergence", Convergence)

    @cached_property
    def edges(self) -> tuple[EdgePatch, ...]:
        """The peak stress under each local patch on the edges and the tip."""
        return self._optional("edges", tuple[EdgePatch, ...]) or ()

    @cached_property
    def edge_summary(self) -> EdgeSummary | None:
        """The governing patch of each edge."""
        return self._optional("edge_summary", EdgeSummary)

    @cached_property
    def open_water(self) -> OpenWaterResult | None:
        """The values behind the open-water checks."""
        return self._optional("open_water", OpenWaterResult)

    @cached_property
    def hub(self) -> HubResult | None:
        """The loads on the hub, and the values behind its checks."""
        return self._optional("hub", HubResult)

    @cached_property
    def shaftline(self) -> ShaftlineResult | None:
        """The shaft line's torques, modes, response and fatigue."""
        return self._optional("shaftline", ShaftlineResult)

    @cached_property
    def appendages(self) -> AppendagesResult | None:
        """The loads on appendages and machinery."""
        return self._optional("appendages", AppendagesResult)

    @cached_property
    def pyramid(self) -> dict[str, PyramidEntry]:
        """The blade force at which each part behind the blade yields, by the id of its check."""
        return self._optional("pyramid", dict[str, PyramidEntry]) or {}

    @cached_property
    def external(self) -> External | None:
        """The other solver's files that `post` read, and how they fit this blade."""
        return self._optional("external", External)

    @cached_property
    def plastic_failure(self) -> PlasticFailure | None:
        """The blade failure load from an elastic-plastic run."""
        return self._optional("plastic_failure", PlasticFailure)

    def plot(self, field: str | None = None) -> "Figure":
        """Draws a map on the expanded face and back, or the utilisation of each check. It needs no OpenGL.

        Args:
            field: A field's name, such as "LC1 von Mises", or "utilisation" for the checks. The default is the largest
                stress range, or else the largest von Mises stress. Without a mesh it is "utilisation".

        Returns:
            A matplotlib figure. A notebook shows it if it ends a cell, and its `savefig` writes it to a file.

        Example:
            >>> import bladefea
            >>> result = bladefea.check(bladefea.example_path(), only="blade", refine=0.35)
            >>> result.plot("LC1 von Mises").savefig("stress.png")
            >>> result.plot("utilisation").savefig("checks.png")
        """
        from bladefea.report.plots import plot_result

        return plot_result(self, field)

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        """The quadratic mesh with every field as point data, in mm and MPa."""
        import pyvista

        if self.mesh is None:
            raise AnalysisError("This result has no mesh, since the blade was not analysed.")
        grid = pyvista.UnstructuredGrid(
            {pyvista.CellType.QUADRATIC_TETRA: self.mesh.tets}, self.mesh.points_mm, deep=True
        )
        for name, values in self.fields.items():
            grid.point_data[name] = values.copy()
        return grid

    def __repr__(self) -> str:
        return f"Result(verdict={self.verdict!r}, governing={self.data['governing']!r})"
