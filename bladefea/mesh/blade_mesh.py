"""The blade's mesh: a flat triangulation, stacked in layers and wrapped onto the true blade."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bladefea.arrays import Bools, Floats, Ints
from bladefea.checks import Location
from bladefea.errors import InputError
from bladefea.geometry.blade import Blade
from bladefea.geometry.patch import Patch, Side
from bladefea.mesh import extent
from bladefea.mesh.layers import stack_layers
from bladefea.mesh.planform import Planform, lay_flat
from bladefea.mesh.sizes import SizeField, size_field
from bladefea.mesh.tets import (
    MIRRORED,
    TetMesh,
    boundary_triangles,
    require_positive_jacobians,
)
from bladefea.mesh.triangulate import Band, Triangulation, triangulate

MAX_ELEMENTS = 300_000
# Below this Jacobian ratio, the mesh is made again with smaller elements at that place.
POOR_JACOBIAN = 0.1
_ATTEMPTS = 5
# The depths of the extra layers under a fillet, in fillet radii.
_FILLET_SKINS = np.array([0.07, 0.22, 0.65, 2.0])


@dataclass(frozen=True, eq=False)
class BladeMesh(TetMesh):
    """Every node knows its place: `r_R`, `x_c`, and `depth` from 0 on the face to 1 on the back.

    The nodes of one `column` lie over one another. A round nose has one node, at depth 0.5.
    """

    blade: Blade
    layers: int
    r_R: Floats
    x_c: Floats
    depth: Floats
    column: Ints

    @property
    def clamped(self) -> Bools:
        return np.asarray(self.r_R == self.r_R.min())

    @cached_property
    def surface(self) -> Ints:
        """All outward six-node triangles."""
        return boundary_triangles(self)

    @cached_property
    def assessed(self) -> Bools:
        """The surface nodes from the hub radius outward."""
        on_surface = np.bincount(self.surface.ravel(), minlength=len(self.r_R)) > 0
        return np.asarray(on_surface & (self.r_R >= self.blade.hub_r_R - 1e-9))

    def side(self, side: Side) -> Ints:
        """The outward six-node triangles of the face or the back, the part inside the hub included."""
        at_nose = np.bincount(self.column)[self.column] == 1
        on_side = at_nose | (self.depth == float(side == "back"))
        return np.asarray(self.surface[on_side[self.surface].all(axis=1)])

    def location(self, node: int) -> Location:
        side = "back" if self.depth[node] > 0.5 else "face"
        return Location(round(float(self.r_R[node]), 3), round(float(self.x_c[node]), 3), side)


def mesh_blade(
    blade: Blade,
    *,
    refine: float = 1.0,
    layers: int = 3,
    clamp_radius: float | None = None,
    patches: Sequence[Patch] = (),
) -> BladeMesh:
    """Meshes the blade from `clamp_radius` (r/R) to the tip. The same input gives the same mesh.

    `refine` divides the element size. Element edges follow the rules' patches and any given here.
    """
    if not (0.2 <= refine <= 20 and 3 <= layers <= 24):
        raise InputError(f"refine must be 0.2 to 20 and layers 3 to 24; they are {refine:g} and {layers}.")
    clamp = extent.clamp_radius(blade) if clamp_radius is None else clamp_radius
    tip = extent.tip_radius(blade)
    bands = extent.bands(blade, clamp, tip, refine, patches)
    planform = lay_flat(blade, clamp, tip)
    return mesh_planform(planform, size_field(planform, refine), bands, layers)


def mesh_planform(planform: Planform, sizes: SizeField, bands: Sequence[Band], layers: int) -> BladeMesh:
    """With positive Jacobians."""
    attempts = []
    for _ in range(_ATTEMPTS):
        _refuse_if_too_large(3 * layers * sizes.triangles)
        mesh = _wrap(planform.blade, triangulate(planform, sizes, bands), layers)
        _refuse_if_too_large(len(mesh.tets))
        ratios = mesh.jacobian_ratios
        poor = mesh.tets[ratios < POOR_JACOBIAN, :4]
        if not len(poor):
            return mesh
        attempts.append((ratios.min(), mesh))
        sizes = sizes.halved_at(mesh.r_R[poor].mean(axis=1), mesh.x_c[poor].mean(axis=1))
    best = max(attempts, key=lambda attempt: attempt[0])[1]
    require_positive_jacobians(best)
    return best


def _refuse_if_too_large(elements: float) -> None:
    if elements > MAX_ELEMENTS:
        raise InputError(
            f"The mesh would have about {elements:,.0f} elements, and the limit is {MAX_ELEMENTS:,}. "
            "Lower refine or layers."
        )


def _wrap(blade: Blade, flat: Triangulation, layers: int) -> BladeMesh:
    back, face = blade.offsets_mm(flat.r_R, flat.x_c)
    at_nose = np.isin(flat.x_c, np.array([0.0, 1.0])[list(blade.round_edges)])
    thickness = np.where(at_nose, 0, back - face)
    stack = stack_layers(flat.triangles, thickness, _levels(blade, flat.r_R, thickness, layers))
    column = stack.column
    r_R, x_c, depth = flat.r_R[column], flat.x_c[column], np.where(at_nose[column], 0.5, stack.depth)
    points = blade.wrap_mm(r_R, x_c, face[column] + depth * thickness[column])
    tets = stack.tets if blade.hand == "right" else stack.tets[:, MIRRORED]
    return BladeMesh(points, tets, blade, layers, r_R, x_c, depth, column)


def _levels(blade: Blade, r_R: Floats, thickness: Floats, layers: int) -> Floats:
    """Even layers. At a fillet, whose stress dies away within its radius, thin ones lie under the surface."""
    even = np.tile(np.linspace(0, 1, layers + 1), (len(r_R), 1))
    if not blade.root_fillet_mm:
        return even
    depth_mm = 3 / layers * blade.root_fillet_mm * _FILLET_SKINS
    skin = depth_mm / np.maximum(thickness, depth_mm[0])[:, None]
    beyond_mm = (r_R[:, None] - blade.root_r_R) * blade.radius_mm
    near = (beyond_mm > -0.9 * blade.root_fillet_mm) & (beyond_mm < 4 * blade.root_fillet_mm * _FILLET_SKINS)
    # A layer that is not wanted closes up on the level above it.
    skin = np.maximum.accumulate(np.where(near & (skin < 0.65 / layers), skin, 0), axis=1)
    return np.hstack([even[:, :1], skin, even[:, 1:-1], 1 - skin[:, ::-1], even[:, -1:]])
