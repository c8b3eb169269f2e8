"""How far the elements' curved faces miss the true blade between their nodes."""

import numpy as np

from bladefea.arrays import Floats
from bladefea.mesh.blade_mesh import BladeMesh

# The weights of a six-node triangle's nodes (rows) at its three Gauss points (columns).
_WEIGHTS = np.array([[2, -1, -1], [-1, 2, -1], [-1, -1, 2], [4, 4, 1], [1, 4, 4], [4, 1, 4]]) / 9


def shape_error(mesh: BladeMesh) -> Floats:
    """For each node, the largest miss in the triangles around it, as a share of the thickness there.

    A crease or a tight curve that runs through large triangles puts ripples on the meshed surface, and so into the
    stress. The triangles at a round nose are left out, since their share would be the same on any mesh.
    """
    triangles = mesh.side("back")
    triangles = triangles[(mesh.depth[triangles] == 1).all(axis=1)]
    r_R = mesh.r_R[triangles]
    x_c = mesh.x_c[triangles]
    meshed = np.array(mesh.blade.offsets_mm(r_R, x_c)) @ _WEIGHTS
    back, face = mesh.blade.offsets_mm(r_R @ _WEIGHTS, x_c @ _WEIGHTS)
    shares = np.abs(meshed - [back, face]).max(axis=0) / (back - face)
    by_column = np.zeros(mesh.column.max() + 1)
    np.maximum.at(by_column, mesh.column[triangles], shares.max(axis=1)[:, None])
    return np.asarray(by_column[mesh.column])
