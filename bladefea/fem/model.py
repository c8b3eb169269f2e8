"""A supported elastic body with its factorised stiffness, and its response to loads."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, overload

import numpy as np
from scipy import sparse

from bladefea.arguments import as_floats, as_number, require_type, wrong_argument
from bladefea.arrays import Bools, Floats, Ints
from bladefea.errors import AnalysisError, InputError
from bladefea.fem.cholesky import factorise
from bladefea.fem.loads import Load
from bladefea.fem.stiffness import Quadrature, quadrature, stiffness_matrix
from bladefea.fem.stress import nodal_stress, von_mises
from bladefea.materials import Material, as_material
from bladefea.mesh.blade_mesh import MESH_ADVICE, BladeMesh
from bladefea.mesh.tets import TetMesh
from bladefea.notebook import html_table
from bladefea.stages import Stages

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A public function gives this advice when its model argument is something else.
MODEL_ADVICE = "Make the model with blade_model(mesh, material)."
# Rounding leaves about 1e-9 of the applied force out of balance. A failed solve leaves far more.
_MOST_UNBALANCED_SHARE = 1e-5


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A mesh with its material, supports and factorised stiffness, ready for any number of loads.

    Attributes:
        mesh: The mesh.
        material: The material.
        fixed: True for each displacement that is held at zero, shape (nodes, 3).
        gauss: The integration points of the elements.
        stiffness: The stiffness matrix in N/mm, without the supports.
        displace: The function from forces in N to displacements in mm, both of shape (3 * nodes, loads).
    """

    mesh: TetMesh
    material: Material
    fixed: Bools
    gauss: Quadrature
    stiffness: sparse.bsr_array
    displace: Callable[[Floats], Floats]

    def __repr__(self) -> str:
        return f"<Model: {self.material.name}, {len(self.mesh.tets):,} elements, {self.fixed.size:,} unknowns>"


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The response to one load.

    Attributes:
        displacement_mm: The displacement of each node, shape (nodes, 3).
        stress_MPa: The stress at each node as xx, yy, zz, xy, yz, xz, shape (nodes, 6).
        reaction_N: The total force of the supports, shape (3,).
        mesh: The mesh that was solved.
    """

    displacement_mm: Floats
    stress_MPa: Floats
    reaction_N: Floats
    mesh: TetMesh

    def scaled(self, factor: float) -> "Solution":
        """The response to the same load times `factor`."""
        factor = as_number("factor", factor)
        return Solution(factor * self.displacement_mm, factor * self.stress_MPa, factor * self.reaction_N, self.mesh)

    def plot(self, field: str = "von Mises") -> "Figure":
        """Draws a map on the expanded face and back, from the hub radius outward, with the peak of each side.

        Args:
            field: "von Mises", "max principal" or "min principal" in MPa, or "deflection" in mm.

        Returns:
            A matplotlib figure. A notebook shows it if it ends a cell, and its `savefig` writes it to a file.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> mesh = bladefea.mesh_blade(blade, refine=0.3)
            >>> load = bladefea.patch_load(mesh, bladefea.Patch("back", r_R=(0.9, 1.0)), force_kN=100)
            >>> solution = bladefea.solve(bladefea.blade_model(mesh, "CU3"), load)
            >>> solution.plot("max principal").savefig("stress.png")
        """
        from bladefea.report.plots import plot_solution

        return plot_solution(self, field)

    def __repr__(self) -> str:
        _, peak_MPa = self._peak()
        return f"<Solution: peak von Mises {peak_MPa:.4g} MPa, largest displacement {self._largest_mm():.4g} mm>"

    def _repr_html_(self) -> str:
        node, peak_MPa = self._peak()
        rows: list[tuple[str, float | str]] = [("Peak von Mises stress [MPa]", peak_MPa)]
        if isinstance(self.mesh, BladeMesh):
            at = self.mesh.location(node)
            rows.append(("Place of the peak, outside the hub", f"r/R {at.r_R:g}, x/c {at.x_c:g}, {at.side}"))
        rows.append(("Largest displacement [mm]", self._largest_mm()))
        rows.append(("Reaction along x, y, z [kN]", ", ".join(f"{force / 1000:z,.3f}" for force in self.reaction_N)))
        return html_table("Solution", rows)

    def _peak(self) -> tuple[int, float]:
        """The node with the largest von Mises stress, and that stress. On a blade, only assessed nodes count."""
        stress = von_mises(self.stress_MPa)
        if isinstance(self.mesh, BladeMesh):
            stress = np.where(self.mesh.assessed, stress, -np.inf)
        return int(stress.argmax()), float(stress.max())

    def _largest_mm(self) -> float:
        return float(np.linalg.norm(self.displacement_mm, axis=1).max())


def held_model(
    mesh: TetMesh, material: Material, fixed: Bools, columns: Ints | None = None, stages: Stages | None = None
) -> Model:
    """Checks the Jacobians, assembles and factorises. `columns` is passed to `factorise` as its `groups`."""
    stages = stages or Stages()
    with stages.run("assemble"):
        gauss = quadrature(mesh)
        stiffness = stiffness_matrix(mesh, gauss, 1000 * material.youngs_modulus_GPa, material.poisson)
    with stages.run("solve"):
        return Model(mesh, material, fixed, gauss, stiffness, factorise(stiffness, fixed.ravel(), columns))


def blade_model(mesh: BladeMesh, material: Material | str, stages: Stages | None = None) -> Model:
    """The finite element model of a blade that is clamped on the mesh's innermost section.

    The stiffness is factorised here, which takes most of the time. So make one model and solve all loads with it.

    Args:
        mesh: The mesh from `mesh_blade`.
        material: A `Material`, or the name of an alloy.
        stages: The commands pass this to report progress. Leave it out.

    Returns:
        The model, for `solve` and `natural_modes`.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> mesh = bladefea.mesh_blade(blade, refine=0.3)
        >>> bladefea.blade_model(mesh, "CU3")
        <Model: CU3, ... elements, ... unknowns>
    """
    require_type("mesh", mesh, BladeMesh, MESH_ADVICE)
    fixed = np.repeat(mesh.clamped[:, None], 3, axis=1)
    return held_model(mesh, as_material(material), fixed, mesh.column, stages)


@overload
def solve(model: Model, forces_N: Sequence[Load | Floats], stages: Stages | None = None) -> list[Solution]: ...
@overload
def solve(model: Model, forces_N: Load, stages: Stages | None = None) -> Solution: ...
@overload
def solve(model: Model, forces_N: Floats, stages: Stages | None = None) -> Solution | list[Solution]: ...
def solve(
    model: Model, forces_N: Load | Floats | Sequence[Load | Floats], stages: Stages | None = None
) -> Solution | list[Solution]:
    """The linear static response to one load, or to each load of a list. The equilibrium of each is checked.

    Args:
        model: The model from `blade_model`.
        forces_N: One load or a list of loads, made on the model's mesh. A load comes from `patch_load` or
            `field_load`, or is an array of nodal forces in N with shape (nodes, 3). The loads of a list are solved
            separately. To let loads act together, add their arrays: `first.forces_N + second.forces_N`.
        stages: The commands pass this to report progress. Leave it out.

    Returns:
        One solution for one load, or a list of solutions for a list. A solution has `displacement_mm` (nodes, 3),
        `stress_MPa` (nodes, 6) as xx, yy, zz, xy, yz, xz, and the total `reaction_N` (3,).

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> mesh = bladefea.mesh_blade(blade, refine=0.3)
        >>> model = bladefea.blade_model(mesh, "CU3")
        >>> load = bladefea.patch_load(mesh, bladefea.Patch("back", r_R=(0.9, 1.0)), force_kN=100)
        >>> bladefea.solve(model, load)
        <Solution: peak von Mises ... MPa, largest displacement ... mm>
        >>> rotation = bladefea.rotation_forces(mesh, "CU3", rpm=150)
        >>> at_rest, turning = bladefea.solve(model, [load, load.forces_N + rotation])
    """
    require_type("model", model, Model, MODEL_ADVICE)
    if stages is not None:
        require_type("stages", stages, Stages, "Put several loads in a list: solve(model, [first, second]).")
    if isinstance(forces_N, Load) or _is_one_array(forces_N):
        return _solve_all(model, [_nodal_forces(model.mesh, forces_N)], stages or Stages())[0]
    if isinstance(forces_N, str | Mapping) or not isinstance(forces_N, Iterable):
        raise wrong_argument("forces_N", "a load or a list of loads", forces_N, "Make one with patch_load.")
    return _solve_all(model, [_nodal_forces(model.mesh, load) for load in forces_N], stages or Stages())


def _is_one_array(forces_N: object) -> bool:
    """An array with three axes is a stack of loads, and counts as a list."""
    return getattr(forces_N, "ndim", 3) < 3


def _nodal_forces(mesh: TetMesh, load: object) -> Floats:
    if isinstance(load, Load):
        if not load.fits(mesh):
            raise InputError("The load was made on another mesh than the model's. Make it again on model.mesh.")
        return load.forces_N
    advice = "Make the load on the model's mesh, with patch_load, field_load or rotation_forces."
    forces = as_floats("Each load", load, advice)
    if forces.shape != mesh.points_mm.shape:
        raise wrong_argument("Each load", f"nodal forces of shape {mesh.points_mm.shape}", forces, advice)
    if not np.isfinite(forces).all():
        raise InputError("Some nodal forces are NaN or infinite. Give 0 for a node without a force.")
    return forces


def _solve_all(model: Model, loads_N: list[Floats], stages: Stages) -> list[Solution]:
    if not loads_N:
        return []
    forces = np.array(loads_N)
    with stages.run("solve"):
        solved = model.displace(forces.reshape(len(forces), -1).T)
        unbalanced = (model.stiffness @ solved).T.reshape(forces.shape) - forces
        reactions = np.sum(unbalanced * model.fixed, axis=1)
        _require_equilibrium(forces, reactions)
    with stages.run("recover"):
        displacements = solved.T.reshape(forces.shape)
        stresses = nodal_stress(model.mesh, model.gauss, model.material, displacements)
    return [Solution(*arrays, model.mesh) for arrays in zip(displacements, stresses, reactions, strict=True)]


def _require_equilibrium(forces: Floats, reactions: Floats) -> None:
    error = np.linalg.norm(forces.sum(axis=1) + reactions, axis=1)
    applied = np.linalg.norm(forces, axis=2).sum(axis=1)
    if not np.all(error <= _MOST_UNBALANCED_SHARE * applied):
        raise AnalysisError(
            f"The reactions miss the applied force by {error.max():.3g} N, so the solution cannot be trusted. "
            "Look for sections of almost no thickness."
        )
