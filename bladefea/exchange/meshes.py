"""The blade's mesh with its named groups, as MSH, MED, VTU or XDMF. Lengths are in mm."""

import tempfile
from pathlib import Path

import numpy as np

from bladefea.arguments import as_path, require_type
from bladefea.arrays import Ints
from bladefea.errors import InputError
from bladefea.exchange.deck import Loads, as_steps, named_surfaces
from bladefea.files import whole_file
from bladefea.gmsh_session import gmsh_session
from bladefea.mesh.blade_mesh import MESH_ADVICE, BladeMesh

MESH_SUFFIXES = (".msh", ".med", ".vtu", ".xdmf")

# These are gmsh's numbers for the ten-node tetrahedron and the six-node triangle.
_GMSH_TET = 11
_GMSH_TRIANGLE = 9
# gmsh orders a tetrahedron's last two nodes opposite to VTK.
_GMSH_ORDER = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]


def write_mesh(path: Path | str, mesh: BladeMesh, loads: Loads | None = None) -> None:
    """Writes the mesh in mm, with the groups BLADE (all elements), FACE, BACK and ROOT (the clamped section).

    Args:
        path: The file to write. Its suffix chooses the format: .msh, .med, .vtu or .xdmf.
        mesh: The mesh from `mesh_blade`.
        loads: A dict from names to loads. The loaded surface of each becomes a group, such as TIP_PATCH for "tip".
            The pressures are not written; `write_deck` does that.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> mesh = bladefea.mesh_blade(blade, refine=0.3)
        >>> bladefea.write_mesh("blade.vtu", mesh)
    """
    path = as_path("path", path, "The order is write_mesh(path, mesh).")
    require_type("mesh", mesh, BladeMesh, MESH_ADVICE)
    suffix = path.suffix.lower()
    if suffix not in MESH_SUFFIXES:
        raise InputError(f"{path}: not a mesh format. End the name in {', '.join(MESH_SUFFIXES)}.")
    surfaces = named_surfaces(mesh, as_steps(mesh, {} if loads is None else loads))
    triangles, rows = np.unique(np.vstack(list(surfaces.values())), axis=0, return_inverse=True)
    # Groups overlap, so each triangle is written once, with a mark for every group.
    marks = np.zeros((len(triangles), len(surfaces)), dtype=np.int64)
    marks[rows.ravel(), np.repeat(np.arange(len(surfaces)), [len(each) for each in surfaces.values()])] = 1
    write = _by_gmsh if suffix in (".msh", ".med") else _by_meshio
    write(path, mesh, triangles, dict(zip(surfaces, marks.T, strict=True)))


def _by_gmsh(path: Path, mesh: BladeMesh, triangles: Ints, groups: dict[str, Ints]) -> None:
    # gmsh groups whole surfaces, not triangles. So each combination of groups that occurs gets a surface of its own.
    combinations, surface_of = np.unique(np.column_stack(list(groups.values())), axis=0, return_inverse=True)
    with gmsh_session() as gmsh, tempfile.TemporaryDirectory() as folder:
        model = gmsh.model
        model.add("blade")
        model.addDiscreteEntity(3, 1)
        model.mesh.addNodes(3, 1, np.arange(len(mesh.points_mm)) + 1, mesh.points_mm.ravel())
        model.mesh.addElementsByType(1, _GMSH_TET, [], mesh.tets[:, _GMSH_ORDER].ravel() + 1)
        model.addPhysicalGroup(3, [1], name="BLADE")
        for index in range(len(combinations)):
            model.addDiscreteEntity(2, index + 1)
            on_surface = triangles[surface_of.ravel() == index]
            model.mesh.addElementsByType(index + 1, _GMSH_TRIANGLE, [], on_surface.ravel() + 1)
        for name, members in zip(groups, combinations.T, strict=True):
            model.addPhysicalGroup(2, (np.flatnonzero(members) + 1).tolist(), name=name)
        # The MED library fails on some file names, so the file is written under a plain name and then copied.
        written = Path(folder) / f"blade{path.suffix.lower()}"
        gmsh.write(str(written))
        with whole_file(path) as scratch:
            scratch.write_bytes(written.read_bytes())


def _by_meshio(path: Path, mesh: BladeMesh, triangles: Ints, groups: dict[str, Ints]) -> None:
    import meshio

    places = {"r/R": mesh.r_R, "x/c": mesh.x_c, "depth": mesh.depth}
    all_tets = np.ones(len(mesh.tets), np.int32)
    with whole_file(path) as scratch:
        if path.suffix.lower() == ".vtu":
            # Each group has a mark for every tetrahedron, and one for every triangle.
            marks = {"BLADE": [all_tets, np.zeros(len(triangles), np.int32)]}
            for name, mark in groups.items():
                marks[name] = [np.zeros_like(all_tets), mark.astype(np.int32)]
            cells = [("tetra10", mesh.tets), ("triangle6", triangles)]
            meshio.vtu.write(scratch, meshio.Mesh(mesh.points_mm, cells, places, marks))
        else:
            # meshio cannot read XDMF with quadratic cells of two kinds, so the groups are of nodes.
            nodes = np.arange(len(mesh.points_mm))
            members = {name: np.isin(nodes, triangles[mark == 1]).astype(np.int32) for name, mark in groups.items()}
            stored = meshio.Mesh(mesh.points_mm, [("tetra10", mesh.tets)], places | members, {"BLADE": [all_tets]})
            # With the numbers in the XML itself, there is no second file to lose.
            meshio.xdmf.write(scratch, stored, data_format="XML")
