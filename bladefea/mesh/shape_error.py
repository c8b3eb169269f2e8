"""How far the elements' curved faces miss the true blade between their nodes."""

import numpy as np

from bladefea.arrays import Floats
from bladefea.geometry.blade import unwrapped_mm
from bladefea.mesh.blade_mesh import BladeMesh

# The weights of a six-node triangle's nodes (rows) at its three Gauss points (columns).
_WEIGHTS = np.array([[2, -1, -1], [-1, 2, -1], [-1, -1, 2], [4, 4, 1], [1, 4, 4], [4, 1, 4]]) / 9


def shape_error(mesh: BladeMesh) -> Floats:
    """For each node, the largest miss in the triangles around it, as a share of the thickness there.

    A crease or a tight curve that runs through large triangles puts ripples on the meshed surface, and so into the
    stress. The triangles at a round nose are left out, since their share would be the same on any mesh.
    """
    blade = mesh.blade
    triangles = mesh.surface[np.isin(mesh.depth[mesh.surface].mean(axis=1), (0, 1))]
    points_mm = np.einsum("tnx,ng->tgx", mesh.points_mm[triangles], _WEIGHTS).reshape(-1, 3)
    r_R = np.hypot(points_mm[:, 1], points_mm[:, 2]) / blade.radius_mm
    behind_middle_mm, offset_mm = unwrapped_mm(blade, r_R, points_mm)
    back, face = blade.offsets_mm(r_R, np.clip(0.5 + behind_middle_mm / blade.chord_mm(r_R), 0, 1))
    true_mm = np.where(np.repeat(mesh.depth[triangles[:, 0]] == 1, 3), back, face)
    shares = (np.abs(offset_mm - true_mm) / (back - face)).reshape(-1, 3).max(axis=1)
    by_column = np.zeros(mesh.column.max() + 1)
    np.maximum.at(by_column, mesh.column[triangles], shares[:, None])
    return np.asarray(by_column[mesh.column])
