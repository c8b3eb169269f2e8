"""Stresses at the nodes, and the measures taken from them.

A stress is six components in VTK's order: xx, yy, zz, xy, yz, xz.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from skfem import ElementTetP2

from bladefea.arguments import as_floats, wrong_argument
from bladefea.arrays import Floats, Ints
from bladefea.fem.stiffness import Quadrature, lame
from bladefea.materials import Material
from bladefea.mesh.tets import TetMesh

# The row and the column of each component in the 3 x 3 tensor, and the component at each place of the tensor.
_ROWS = [0, 1, 2, 0, 1, 0]
_COLUMNS = [0, 1, 2, 1, 2, 2]
_AS_MATRIX = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


def nodal_stress(mesh: TetMesh, gauss: Quadrature, material: Material, displacements: Floats) -> Floats:
    """The stresses (loads, nodes, 6) in MPa that follow from displacements (loads, nodes, 3) in mm.

    Each element's Gauss point values are extrapolated linearly to its nodes and averaged there.
    """
    loads, nodes, _ = displacements.shape
    elements = len(mesh.tets)
    # The displacement gradients at the four Gauss points of each element are found for all loads at once.
    at_nodes = displacements.transpose(1, 0, 2).reshape(nodes, -1)[mesh.tets]
    gradients = gauss.gradients.transpose(0, 1, 3, 2).reshape(elements, 12, 10) @ at_nodes

    # One sparse matrix both extrapolates them to the nodes and averages them there.
    weights = _extrapolation(gauss) / np.bincount(mesh.tets.ravel())[mesh.tets][:, :, None]
    rows, columns = np.broadcast_arrays(mesh.tets[:, :, None], np.arange(4 * elements).reshape(-1, 1, 4))
    average = sparse.coo_array((weights.ravel(), (rows.ravel(), columns.ravel())), (nodes, 4 * elements))
    gradient = (average @ gradients.reshape(4 * elements, -1)).reshape(nodes, 3, loads, 3).transpose(2, 0, 1, 3)
    return _hookes_law(gradient, material)


def element_stress(
    mesh: TetMesh, gauss: Quadrature, material: Material, displacement: Floats, elements: Ints
) -> Floats:
    """The stress that each of these elements has at its own nodes before averaging, shape (elements, 10, 6)."""
    gradients = gauss.gradients[elements].transpose(0, 1, 3, 2) @ displacement[mesh.tets[elements]][:, None]
    return np.asarray(_extrapolation(gauss) @ _hookes_law(gradients, material))


def _extrapolation(gauss: Quadrature) -> Floats:
    """The matrix from the values at an element's four Gauss points to those at its ten nodes."""
    return np.asarray(_barycentric(ElementTetP2().doflocs.T) @ np.linalg.inv(_barycentric(gauss.local)))


def _hookes_law(gradient: Floats, material: Material) -> Floats:
    """The stresses (..., 6) from displacement gradients (..., 3, 3)."""
    lame_lambda, shear = lame(1000 * material.youngs_modulus_GPa, material.poisson)
    stress = shear * (gradient[..., _ROWS, _COLUMNS] + gradient[..., _COLUMNS, _ROWS])
    stress[..., :3] += lame_lambda * np.trace(gradient, axis1=-2, axis2=-1)[..., None]
    return np.asarray(stress)


def _barycentric(local: Floats) -> Floats:
    return np.vstack([1 - local.sum(axis=0), local]).T


def von_mises(stress: ArrayLike) -> Floats:
    """The von Mises equivalent stress.

    Args:
        stress: Stresses with the components xx, yy, zz, xy, yz, xz along the last axis, shape (..., 6).
            A solution's `stress_MPa` is such an array.

    Returns:
        One value for each stress, in the same unit, shape (...). For the peak on a blade, take the largest value at
        the nodes that `mesh.assessed` marks, since the clamp disturbs the stress inside the hub.

    Example:
        >>> import bladefea
        >>> tension = [100, 0, 0, 0, 0, 0]
        >>> pure_shear = [0, 0, 0, 100, 0, 0]
        >>> bladefea.von_mises([tension, pure_shear]).round(1)
        array([100. , 173.2])
    """
    advice = "Pass a solution's stress_MPa, or rows of xx, yy, zz, xy, yz, xz."
    stress = as_floats("stress", stress, advice)
    if stress.shape[-1:] != (6,):
        raise wrong_argument("stress", "an array of shape (..., 6)", stress, advice)
    normal = stress[..., :3]
    shear = stress[..., 3:]
    return np.asarray(np.sqrt(np.sum((normal - np.roll(normal, 1, axis=-1)) ** 2 / 2 + 3 * shear**2, axis=-1)))


@dataclass(frozen=True, eq=False)
class Principal:
    """The principal stresses at each node.

    `values` (nodes, 3) are in rising order. `peak` (nodes,) is the one of largest magnitude, with its sign, and
    `direction` (nodes, 3) is the unit vector along which it acts.
    """

    values: Floats
    peak: Floats
    direction: Floats


def principal(stress: Floats) -> Principal:
    values, vectors = np.linalg.eigh(stress[:, _AS_MATRIX])
    node = np.arange(len(stress))
    largest = np.argmax(np.abs(values), axis=1)
    return Principal(values, values[node, largest], vectors[node, :, largest])


def principal_values(stress: Floats) -> Floats:
    """The principal stresses in rising order, shape (nodes, 3)."""
    return np.asarray(np.linalg.eigvalsh(stress[:, _AS_MATRIX]), dtype=float)
