"""An estimate of the error that the mesh leaves in the stress on a body's surface."""

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.fem.model import Model, Solution
from bladefea.fem.stress import element_stress, von_mises

# An averaged stress is nearer to the truth than each element's own. This factor makes the true error of a peak
# nearly always less than twice the estimate, which benchmarks/robustness.py measures.
_AVERAGING = 0.7


def stress_error_MPa(model: Model, solution: Solution, surface: Ints, shape_error: Floats) -> Floats:
    """The error at each node of the six-node `surface` triangles. It is zero at the other nodes.

    One part comes from the jumps in stress between the elements that meet at a node. Jumps do not show that the
    elements miss the body's true shape, so the other part comes from `shape_error`, a share of the thickness.
    """
    mesh = model.mesh
    nodes = len(mesh.points_mm)
    on_surface = np.bincount(surface.ravel(), minlength=nodes) > 0
    elements = np.flatnonzero(on_surface[mesh.tets].any(axis=1))
    tets = mesh.tets[elements]
    averaged = von_mises(solution.stress_MPa)
    own = von_mises(element_stress(mesh, model.gauss, model.material, solution.displacement_mm, elements))
    squares = _mean_at_nodes(tets, (own - averaged[tets]) ** 2, nodes)
    # Few elements meet at a midside node, and they can agree by chance. So the triangles around it count as a whole.
    squares = _mean_at_nodes(surface, np.repeat(squares[surface].mean(axis=1), 6), nodes)
    return np.asarray(_AVERAGING * np.sqrt(squares + (on_surface * shape_error * averaged) ** 2))


def _mean_at_nodes(cells: Ints, values: Floats, nodes: int) -> Floats:
    counts = np.bincount(cells.ravel(), minlength=nodes)
    return np.asarray(np.bincount(cells.ravel(), values.ravel(), nodes) / np.maximum(counts, 1))
