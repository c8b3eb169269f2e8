"""A held, factorised elastic body, and its response to nodal forces."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from bladefea.arrays import Bools, Floats, Ints
from bladefea.errors import AnalysisError
from bladefea.fem.cholesky import factorise
from bladefea.fem.stiffness import Quadrature, quadrature, stiffness_matrix
from bladefea.fem.stress import nodal_stress
from bladefea.materials import Material
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.mesh.tets import TetMesh
from bladefea.stages import Stages

# Rounding leaves about 1e-9 of the applied force out of balance; a failed solve leaves far more.
_EQUILIBRIUM = 1e-5


@dataclass(frozen=True, eq=False)
class Model:
    """`fixed` (nodes, 3) marks the held displacements. `displace` solves for forces (unknowns, loads)."""

    mesh: TetMesh
    material: Material
    fixed: Bools
    gauss: Quadrature
    stiffness: sparse.bsr_array
    displace: Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Solution:
    """Displacements (nodes, 3), stresses (nodes, 6) as xx, yy, zz, xy, yz, xz, and the total reaction."""

    displacement_mm: Floats
    stress_MPa: Floats
    reaction_N: Floats

    def scaled(self, factor: float) -> "Solution":
        return Solution(factor * self.displacement_mm, factor * self.stress_MPa, factor * self.reaction_N)


def held_model(
    mesh: TetMesh, material: Material, fixed: Bools, columns: Ints | None = None, stages: Stages | None = None
) -> Model:
    """Checks the Jacobians, assembles and factorises. `columns` are as `groups` in `factorise`."""
    stages = stages or Stages()
    with stages.run("assemble"):
        gauss = quadrature(mesh)
        stiffness = stiffness_matrix(mesh, gauss, 1000 * material.youngs_modulus_GPa, material.poisson)
    with stages.run("solve"):
        return Model(mesh, material, fixed, gauss, stiffness, factorise(stiffness, fixed.ravel(), columns))


def blade_model(mesh: BladeMesh, material: Material, stages: Stages | None = None) -> Model:
    """The blade, clamped on its innermost section and ready for any number of loads."""
    return held_model(mesh, material, np.repeat(mesh.clamped[:, None], 3, axis=1), mesh.column, stages)


def solve(model: Model, forces_N: Sequence[Floats], stages: Stages | None = None) -> list[Solution]:
    """One solution for each set of nodal forces (nodes, 3), with its equilibrium checked."""
    stages = stages or Stages()
    forces = np.array(forces_N, dtype=float)
    with stages.run("solve"):
        solved = model.displace(forces.reshape(len(forces), -1).T)
        unbalanced = (model.stiffness @ solved).T.reshape(forces.shape) - forces
        reactions = np.sum(unbalanced * model.fixed, axis=1)
        _require_equilibrium(forces, reactions)
    with stages.run("recover"):
        displacements = solved.T.reshape(forces.shape)
        stresses = nodal_stress(model.mesh, model.gauss, model.material, displacements)
    return [Solution(*parts) for parts in zip(displacements, stresses, reactions, strict=True)]


def _require_equilibrium(forces: Floats, reactions: Floats) -> None:
    error = np.linalg.norm(forces.sum(axis=1) + reactions, axis=1)
    applied = np.linalg.norm(forces, axis=2).sum(axis=1)
    if not np.all(error <= _EQUILIBRIUM * applied):
        raise AnalysisError(
            f"The reactions miss the applied force by {error.max():.3g} N, so the solution cannot be trusted. "
            "Look for sections of almost no thickness."
        )
