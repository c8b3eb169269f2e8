"""Stresses at the nodes, and the measures taken from them.

A stress is six components in VTK's order: xx, yy, zz, xy, yz, xz.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from skfem import ElementTetP2

from bladefea.arrays import Floats
from bladefea.fem.stiffness import Quadrature, lame
from bladefea.materials import Material
from bladefea.mesh.tets import TetMesh

_ROWS, _COLUMNS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]
_AS_MATRIX = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


def nodal_stress(mesh: TetMesh, gauss: Quadrature, material: Material, displacements: Floats) -> Floats:
    """From displacements (loads, nodes, 3) to stresses (loads, nodes, 6).

    Each element's Gauss point values are extrapolated linearly to its nodes and averaged there.
    """
    loads, nodes, _ = displacements.shape
    elements = len(mesh.tets)
    at_nodes = displacements.transpose(1, 0, 2).reshape(nodes, -1)[mesh.tets]
    gradients = gauss.gradients.transpose(0, 1, 3, 2).reshape(elements, 12, 10) @ at_nodes

    extrapolate = _barycentric(ElementTetP2().doflocs.T) @ np.linalg.inv(_barycentric(gauss.local))
    weights = extrapolate / np.bincount(mesh.tets.ravel())[mesh.tets][:, :, None]
    rows, columns = np.broadcast_arrays(mesh.tets[:, :, None], np.arange(4 * elements).reshape(-1, 1, 4))
    average = sparse.coo_array((weights.ravel(), (rows.ravel(), columns.ravel())), (nodes, 4 * elements))
    gradient = (average @ gradients.reshape(4 * elements, -1)).reshape(nodes, 3, loads, 3).transpose(2, 0, 1, 3)

    first, shear = lame(1000 * material.youngs_modulus_GPa, material.poisson)
    stress = shear * (gradient[..., _ROWS, _COLUMNS] + gradient[..., _COLUMNS, _ROWS])
    stress[..., :3] += first * np.trace(gradient, axis1=2, axis2=3)[..., None]
    return np.asarray(stress)


def _barycentric(local: Floats) -> Floats:
    return np.vstack([1 - local.sum(axis=0), local]).T


def von_mises(stress: Floats) -> Floats:
    """From stresses (..., 6)."""
    normal, shear = stress[..., :3], stress[..., 3:]
    return np.asarray(np.sqrt(np.sum((normal - np.roll(normal, 1, axis=-1)) ** 2 / 2 + 3 * shear**2, axis=-1)))


@dataclass(frozen=True, eq=False)
class Principal:
    """`values` (nodes, 3) rise. `peak` is the one of largest magnitude, signed, along `direction`."""

    values: Floats
    peak: Floats
    direction: Floats


def principal(stress: Floats) -> Principal:
    values, vectors = np.linalg.eigh(stress[:, _AS_MATRIX])
    node, largest = np.arange(len(stress)), np.argmax(np.abs(values), axis=1)
    return Principal(values, values[node, largest], vectors[node, :, largest])


def principal_values(stress: Floats) -> Floats:
    """Shape (nodes, 3), rising."""
    return np.asarray(np.linalg.eigvalsh(stress[:, _AS_MATRIX]), dtype=float)
