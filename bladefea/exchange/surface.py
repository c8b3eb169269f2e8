"""The closed surface of one blade or of the whole propeller, as STL, OBJ or PLY. Lengths are in mm."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from bladefea.arguments import as_path, require_type
from bladefea.arrays import Floats, Ints, turned
from bladefea.errors import InputError
from bladefea.files import whole_file
from bladefea.geometry.blade import Blade
from bladefea.geometry.skin import Skin, blade_skin
from bladefea.gmsh_session import gmsh_session

if TYPE_CHECKING:
    import trimesh

SURFACE_SUFFIXES = (".stl", ".obj", ".ply")

# The hub reaches this share of its radius past the blade roots, and its triangles are about this share in size.
_HUB_OVERHANG = 0.2
_HUB_FACET = 0.04
# Points that are closer than this share of the diameter differ only by rounding.
_SAME_POINT = 1e-10


def write_surface(blade: Blade, path: Path | str, *, whole_propeller: bool = False) -> None:
    """Writes the closed surface of one blade, or of the whole propeller, as triangles in mm.

    Args:
        blade: The blade.
        path: The file to write. Its suffix chooses the format: .stl, .obj or .ply.
        whole_propeller: Whether to write all blades on a plain cylindrical hub, as one watertight body.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> bladefea.write_surface(blade, "blade.stl")
    """
    require_type("blade", blade, Blade, "The order is write_surface(blade, path).")
    path = as_path("path", path)
    suffix = path.suffix.lower()
    if suffix not in SURFACE_SUFFIXES:
        raise InputError(f"{path}: not a surface format. End the name in {', '.join(SURFACE_SUFFIXES)}.")
    surface = propeller_surface(blade) if whole_propeller else blade_surface(blade)
    with whole_file(path) as scratch:
        surface.export(scratch, file_type=suffix[1:])


def blade_surface(blade: Blade) -> "trimesh.Trimesh":
    """One blade, closed on the hub radius: watertight, with outward normals."""
    import trimesh

    skin = blade_skin(blade)
    return trimesh.Trimesh(skin.points_mm, skin.triangles, process=False)


def propeller_surface(blade: Blade) -> "trimesh.Trimesh":
    """Every blade and a plain cylindrical hub as one body: watertight, with outward normals."""
    import trimesh

    skin = blade_skin(blade)
    hub_points, hub_triangles = _hub_sector(blade, skin)
    sector = trimesh.Trimesh(
        np.concatenate([skin.points_mm, hub_points]),
        np.concatenate([skin.triangles[~skin.on_root], hub_triangles + len(skin.points_mm)]),
        process=False,
    )
    turns = 2 * np.pi * np.arange(blade.blades) / blade.blades
    points = np.concatenate([turned(sector.vertices, turn) for turn in turns])
    triangles = np.concatenate([sector.faces + k * len(sector.vertices) for k in range(blade.blades)])
    whole = trimesh.Trimesh(points, _welded(points, _SAME_POINT * blade.diameter_mm)[triangles], process=False)
    whole.remove_unreferenced_vertices()
    return whole


def _hub_sector(blade: Blade, skin: Skin) -> tuple[Floats, Ints]:
    """The hub between this blade and the next, with its share of both ends.

    It is laid out on the unrolled cylinder, where a point is (arc length, x). Its outline runs through the blades'
    own root points, so it needs no Boolean operation, which could fail.
    """
    radius = blade.hub_diameter_mm / 2
    x, y, z = skin.points_mm[skin.root].T
    root = np.column_stack([radius * np.unwrap(np.arctan2(-y, z)), x])
    # The root's outline is split into two sides, which both run from its aftmost point to its foremost one.
    root = np.roll(root, -np.argmin(x), axis=0)
    foremost = int(np.argmax(root[:, 1]))
    sides = root[: foremost + 1], np.concatenate([root[:1], root[: foremost - 1 : -1]])
    # The sector lies between this blade's near side and the far side of the next blade, which is `spacing` further.
    far, near = sorted(sides, key=lambda side: float(np.trapezoid(side[:, 0], side[:, 1])))
    spacing = np.array([2 * np.pi * radius / blade.blades, 0])
    if np.any(near[:, 0] >= np.interp(near[:, 1], np.maximum.accumulate(far[:, 1]), far[:, 0]) + spacing[0]):
        raise InputError(
            f"The roots of the {blade.blades} blades overlap on the hub, so they cannot form one surface. "
            "Write one blade, or use a larger hub_diameter_m or a smaller root_fillet_mm."
        )

    overhang = np.linspace([0, 0], [0, _HUB_OVERHANG * radius], round(_HUB_OVERHANG / _HUB_FACET) + 1)[1:]
    near, far = (
        np.concatenate([side[0] - overhang[::-1], side, side[-1] + overhang]) for side in (near, far + spacing)
    )
    count = int(np.ceil(spacing[0] / (_HUB_FACET * radius))) + 1
    aft = np.linspace(near[0], far[0], count)
    fore = np.linspace(far[-1], near[-1], count)
    outline = np.concatenate([aft[:-1], far[:-1], fore[:-1], near[:0:-1]])
    flat, triangles = _filled(outline, _HUB_FACET * radius)

    # Each end of the hub is a fan about the axis.
    flat_ends = np.concatenate([aft, fore])
    arc, x = np.concatenate([flat, flat_ends]).T
    points = np.column_stack([x, -radius * np.sin(arc / radius), radius * np.cos(arc / radius)])
    rims = len(flat) + np.arange(2 * count).reshape(2, count)
    fans = [np.column_stack([rim[1:], rim[:-1], np.full(count - 1, len(points) + end)]) for end, rim in enumerate(rims)]
    centres = [[aft[0, 1], 0, 0], [fore[0, 1], 0, 0]]
    return np.concatenate([points, centres]), np.concatenate([triangles, *fans])


def _filled(outline: Floats, size: float) -> tuple[Floats, Ints]:
    """Triangles that fill a polygon and turn as it does, with no new point on its outline."""
    with gmsh_session() as gmsh:
        geo = gmsh.model.geo
        corners = [geo.addPoint(u, v, 0) for u, v in outline]
        lines = [geo.addLine(a, b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)]
        for line in lines:
            geo.mesh.setTransfiniteCurve(line, 2)
        geo.addPlaneSurface([geo.addCurveLoop(lines)])
        geo.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        nodes = gmsh.model.mesh.getElementsByType(2)[1]
    order = np.argsort(tags)
    return coordinates.reshape(-1, 3)[order, :2], np.searchsorted(tags[order], nodes).reshape(-1, 3)


def _welded(points: Floats, tolerance: float) -> Ints:
    """For each point, the index of the first point that lies in the same place."""
    from scipy.spatial import KDTree

    first = np.arange(len(points))
    pairs = KDTree(points).query_pairs(tolerance, output_type="ndarray")
    np.minimum.at(first, pairs[:, 1], pairs[:, 0])
    return first
