"""Run as a program: turns the faces of a STEP or IGES file into triangles, in mm."""

import sys
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import AnalysisError
from bladefea.gmsh_session import gmsh_session

# How far a triangle may lie from its face, as a share of the model's size; and the angle between neighbours.
_DEFLECTION = 1e-4
_ANGLE = 0.5


def tessellate(path: Path) -> Floats:
    with gmsh_session() as gmsh:
        # OpenCASCADE converts from the file's unit to mm.
        gmsh.model.occ.importShapes(str(path), highestDimOnly=False)
        gmsh.model.occ.synchronize()
        faces = gmsh.model.getEntities(2)
        if not faces:
            return np.empty((0, 3, 3))
        # The size is the bounding box's middle side, not its longest, so that a long shaft does not coarsen the blades.
        boxes = np.array([gmsh.model.getBoundingBox(*face) for face in faces])
        size = np.median(boxes[:, 3:].max(axis=0) - boxes[:, :3].min(axis=0))
        gmsh.option.setNumber("Mesh.StlLinearDeflectionRelative", 0)
        gmsh.option.setNumber("Mesh.StlLinearDeflection", _DEFLECTION * size)
        gmsh.option.setNumber("Mesh.StlAngularDeflection", _ANGLE)
        gmsh.model.mesh.importStl()
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        nodes = gmsh.model.mesh.getElementsByType(2)[1]
    order = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[order]
    return np.asarray(points[np.searchsorted(tags[order], nodes)].reshape(-1, 3, 3))


if __name__ == "__main__":
    source, result = map(Path, sys.argv[1:])
    try:
        np.save(result, tessellate(source))
    except AnalysisError as error:
        result.with_suffix(".txt").write_text(str(error), encoding="utf-8")
