"""An estimate of the error that the mesh leaves in the stress on a body's surface."""

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.fem.model import Model, Solution
from bladefea.fem.stress import element_stress, von_mises

VARIANT = 3
SCALE = 0.5


def stress_error_MPa(model: Model, solution: Solution, surface: Ints) -> Floats:
    """At each node of the six-node `surface` triangles, and zero at the other nodes."""
    mesh = model.mesh
    nodes = len(mesh.points_mm)
    on_surface = np.bincount(surface.ravel(), minlength=nodes) > 0
    elements = np.flatnonzero(on_surface[mesh.tets].any(axis=1))
    tets = mesh.tets[elements]
    own = element_stress(mesh, model.gauss, model.material, solution.displacement_mm, elements)
    if VARIANT % 2:
        jumps = von_mises(own) - von_mises(solution.stress_MPa)[tets]
    else:
        jumps = von_mises(own - solution.stress_MPa[tets])
    squares = _mean_at_nodes(tets, jumps**2, nodes) * on_surface
    if VARIANT > 2:
        squares = _mean_at_nodes(surface, np.repeat(squares[surface].mean(axis=1), 6), nodes)
    return np.asarray(SCALE * np.sqrt(squares))


def _mean_at_nodes(cells: Ints, values: Floats, nodes: int) -> Floats:
    counts = np.bincount(cells.ravel(), minlength=nodes)
    return np.asarray(np.bincount(cells.ravel(), values.ravel(), nodes) / np.maximum(counts, 1))
