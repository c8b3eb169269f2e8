"""The blade's mesh: a flat triangulation, stacked in layers and wrapped onto the true blade."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bladefea.arguments import as_integer, as_number, require_type, wrong_argument
from bladefea.arrays import Bools, Floats, Ints
from bladefea.checks import Location
from bladefea.errors import InputError
from bladefea.geometry.blade import Blade
from bladefea.geometry.patch import Patch, Side
from bladefea.mesh import extent
from bladefea.mesh.layers import stack_layers
from bladefea.mesh.planform import Planform, lay_flat
from bladefea.mesh.rows import narrow_rows
from bladefea.mesh.sizes import SizeField, local_thickness_mm, size_field, smallest_size_mm
from bladefea.mesh.spots import Spot, covering_spots, spot_sizes
from bladefea.mesh.tets import MIRRORED, TetMesh, boundary_triangles, require_positive_jacobians
from bladefea.mesh.triangulate import Band, Triangulation, triangulate
from bladefea.notebook import html_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A public function gives this advice when its mesh argument is something else.
MESH_ADVICE = "Make the mesh with mesh_blade(blade)."

MAX_ELEMENTS = 300_000
# Below this Jacobian ratio, the mesh is made again with smaller elements at that place.
POOR_JACOBIAN = 0.1
_ATTEMPTS = 5
# Each layer over a flat triangle is a prism, which is cut into three tetrahedra.
_TETS_PER_PRISM = 3

# A stress that changes over a short distance along the surface also dies away within that distance below it. So where
# the elements are made small, thin extra layers lie under the surface. Each is this share of the depth of the next,
# and the first is at least this share of the elements' size.
_SKIN_RATIO = 0.5
# In narrow rows, the size that counts is this share of their width.
_SKIN_PER_ROW = 0.6


class TooManyElements(InputError):
    """The mesh would be larger than can be solved."""


@dataclass(frozen=True, eq=False, repr=False)
class BladeMesh(TetMesh):
    """A blade's mesh of ten-node tetrahedra, in which every node knows its place on the blade.

    Attributes:
        points_mm: The coordinates of the nodes, shape (nodes, 3).
        tets: The nodes of each element, counted from 0 and in VTK's order, shape (elements, 10).
        blade: The blade that was meshed.
        layers: The number of element layers through the thickness.
        r_R: The radius of each node over the blade's radius, shape (nodes,).
        x_c: The chord station of each node, from 0 at the leading edge to 1 at the trailing edge.
        depth: The depth of each node, from 0 on the face to 1 on the back. A round edge has one node, at 0.5.
        column: For each node, a number that it shares with the nodes above and below it.
    """

    blade: Blade
    layers: int
    r_R: Floats
    x_c: Floats
    depth: Floats
    column: Ints

    @property
    def clamped(self) -> Bools:
        """True for the nodes of the innermost section, shape (nodes,)."""
        return np.asarray(self.r_R == self.r_R.min())

    @cached_property
    def surface(self) -> Ints:
        """The six-node triangles of the whole surface, with outward normals, shape (triangles, 6)."""
        return boundary_triangles(self)

    @cached_property
    def assessed(self) -> Bools:
        """True for the surface nodes from the hub radius outward, where stress is assessed. Shape (nodes,)."""
        on_surface = np.bincount(self.surface.ravel(), minlength=len(self.r_R)) > 0
        return np.asarray(on_surface & (self.r_R >= self.blade.hub_r_R - 1e-9))

    def side(self, side: Side) -> Ints:
        """The outward six-node triangles of the face or the back, the part inside the hub included."""
        if side not in ("face", "back"):
            raise wrong_argument("side", "'face' or 'back'", side)
        at_nose = np.bincount(self.column)[self.column] == 1
        on_side = at_nose | (self.depth == (1.0 if side == "back" else 0.0))
        return np.asarray(self.surface[on_side[self.surface].all(axis=1)])

    def location(self, node: int) -> Location:
        """The r/R, x/c and side of the node with this index."""
        side = "back" if self.depth[node] > 0.5 else "face"
        return Location(round(float(self.r_R[node]), 3), round(float(self.x_c[node]), 3), side)

    def _repr_html_(self) -> str:
        rows = [
            ("Ten-node tetrahedra", f"{len(self.tets):,}"),
            ("Nodes", f"{len(self.points_mm):,}"),
            ("Layers through the thickness", self.layers),
            ("Clamped at r/R", self.r_R.min()),
            ("Assessed from r/R", self.blade.hub_r_R),
            ("Ends at r/R", self.r_R.max()),
            ("Smallest Jacobian ratio (1 is straight, 0 is tangled)", f"{self.jacobian_ratios.min():.2f}"),
        ]
        return html_table("Blade mesh", rows)

    def plot(self) -> "Figure":
        """Draws the elements on the expanded face, and the layers in the clamped section.

        Returns:
            A matplotlib figure. A notebook shows it if it ends a cell, and its `savefig` writes it to a file.

        Example:
            >>> import bladefea
            >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
            >>> bladefea.mesh_blade(blade, refine=0.3).plot().savefig("mesh.png")
        """
        from bladefea.report.plots import plot_mesh

        return plot_mesh(self)


def mesh_blade(
    blade: Blade,
    *,
    refine: float = 1.0,
    layers: int = 3,
    clamp_radius: float | None = None,
    patches: Sequence[Patch] | Patch = (),
) -> BladeMesh:
    """Meshes a blade with ten-node tetrahedra. The same input always gives the same mesh.

    Args:
        blade: The blade, such as one from `read_blade`, `series_blade` or `case_blade`.
        refine: Divides the element size, from 0.2 to 20. Values under 1 are quick, but less accurate.
        layers: The number of element layers through the thickness, from 3 to 24.
        clamp_radius: The r/R at which the mesh starts and is clamped. It must lie inside the hub radius. By default
            it is about one root thickness inside.
        patches: The patches that you will load, so that element edges follow their borders. The edges always follow
            the rules' own patches.

    Returns:
        The mesh. It has `points_mm` (nodes, 3) and `tets` (elements, 10), and for each node `r_R`, `x_c` and `depth`.
        `assessed` marks the nodes at which stress counts, and `location(node)` says where a node is.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> mesh = bladefea.mesh_blade(blade, refine=0.3)
        >>> mesh
        <BladeMesh: ... elements, ... nodes>
        >>> float(mesh.r_R[mesh.assessed].min().round(3))  # the hub radius
        0.167
    """
    require_type("blade", blade, Blade, "Make it with read_blade, series_blade or case_blade.")
    clamp = None if clamp_radius is None else as_number("clamp_radius", clamp_radius)
    return mesh_with_spots(
        blade, as_number("refine", refine), as_integer("layers", layers), clamp, _as_patches(patches), ()
    )


def mesh_with_spots(
    blade: Blade, refine: float, layers: int, clamp: float | None, patches: Sequence[Patch], spots: Sequence[Spot]
) -> BladeMesh:
    """As `mesh_blade`, but finer at the spots."""
    if not (0.2 <= refine <= 20 and 3 <= layers <= 24):
        raise InputError(f"refine must be 0.2 to 20 and layers 3 to 24; they are {refine:g} and {layers}.")
    clamp = extent.clamp_radius(blade) if clamp is None else clamp
    tip = extent.tip_radius(blade)
    extent.require_clamp_in_hub(blade, clamp)
    planform = lay_flat(blade, clamp, tip)
    sizes = size_field(planform, refine)
    bands = extent.bands(blade, clamp, tip, narrow_rows(blade, sizes, refine, spots), patches)
    return mesh_planform(planform, sizes, bands, layers, spots)


def finer_spots(mesh: BladeMesh, nodes: Ints, factors: Floats) -> tuple[Spot, ...]:
    """Spots that multiply the size of the elements at these nodes by these factors."""
    planform = lay_flat(mesh.blade, float(mesh.r_R.min()), float(mesh.r_R.max()))
    triangles = mesh.side("back")
    corners = planform.flat(mesh.r_R[triangles[:, :3]], mesh.x_c[triangles[:, :3]])
    # The middle one of its three edges is a triangle's size, also for the slender ones in narrow rows.
    lengths = np.median(np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2), axis=1)
    columns = mesh.column[triangles].ravel()
    now_mm = (np.bincount(columns, np.repeat(lengths, 6)) / np.maximum(np.bincount(columns), 1))[mesh.column[nodes]]
    thickness_mm = local_thickness_mm(mesh.blade, mesh.r_R[nodes], mesh.x_c[nodes])
    size_mm = np.maximum(factors * now_mm, smallest_size_mm(mesh.blade, mesh.r_R[nodes], thickness_mm))
    gains = size_mm < now_mm
    return covering_spots(planform, mesh.r_R[nodes[gains]], mesh.x_c[nodes[gains]], size_mm[gains])


def _as_patches(patches: Iterable[Patch] | Patch) -> list[Patch]:
    listed = list(patches) if isinstance(patches, Iterable) else [patches]
    if not all(isinstance(patch, Patch) for patch in listed):
        raise wrong_argument("patches", "a list of Patch", patches, 'One is Patch("back", r_R=(0.7, 0.9)).')
    return listed


def mesh_planform(
    planform: Planform, sizes: SizeField, bands: Sequence[Band], layers: int, spots: Sequence[Spot] = ()
) -> BladeMesh:
    """Meshes the planform, and tries again with smaller elements wherever they are badly distorted."""
    _refuse_if_too_large(_TETS_PER_PRISM * layers * sizes.triangles)
    attempts = []
    at_distorted: tuple[Spot, ...] = ()
    for _ in range(_ATTEMPTS):
        flat = triangulate(planform, sizes, bands, (*spots, *at_distorted))
        mesh = _wrap(planform.blade, flat, layers, _skin_sizes(planform, flat, bands, spots))
        _refuse_if_too_large(len(mesh.tets))
        poor = mesh.tets[mesh.jacobian_ratios < POOR_JACOBIAN, :4]
        if not len(poor):
            return mesh
        attempts.append(mesh)
        corners = planform.flat(mesh.r_R[poor], mesh.x_c[poor])
        longest = np.linalg.norm(corners[:, :, None] - corners[:, None], axis=-1).max(axis=(1, 2))
        r_R = mesh.r_R[poor]
        x_c = mesh.x_c[poor].mean(axis=1)
        # Narrow rows take their spacing from one radius, so an element that touches them needs a spot there too.
        spacing_r_R = r_R.mean(axis=1)
        for band in bands:
            if band.spaced_as:
                spacing_r_R[(r_R.max(axis=1) >= band.inner_r_R) & (r_R.min(axis=1) <= band.outer_r_R)] = band.spaced_as
        for radii in (r_R.mean(axis=1), spacing_r_R):
            at_distorted += covering_spots(planform, radii, x_c, longest / 2)
    best = max(attempts, key=lambda attempt: attempt.jacobian_ratios.min())
    require_positive_jacobians(best)
    return best


def _refuse_if_too_large(elements: float) -> None:
    if elements > MAX_ELEMENTS:
        raise TooManyElements(
            f"The mesh would have about {elements:,.0f} elements, and the limit is {MAX_ELEMENTS:,}. "
            "Lower refine or layers."
        )


def _wrap(blade: Blade, flat: Triangulation, layers: int, skin_size_mm: Floats) -> BladeMesh:
    """Stacks layers on the flat triangles, and puts every node at its place on the true blade."""
    back, face = blade.offsets_mm(flat.r_R, flat.x_c)
    round_leading_edge, round_trailing_edge = blade.round_edges
    at_nose = ((flat.x_c == 0) & round_leading_edge) | ((flat.x_c == 1) & round_trailing_edge)
    thickness = np.where(at_nose, 0, back - face)
    stack = stack_layers(flat.triangles, thickness, _levels(thickness, layers, skin_size_mm))
    column = stack.column
    r_R = flat.r_R[column]
    x_c = flat.x_c[column]
    depth = np.where(at_nose[column], 0.5, stack.depth)
    points = blade.wrap_mm(r_R, x_c, face[column] + depth * thickness[column])
    tets = stack.tets if blade.hand == "right" else stack.tets[:, MIRRORED]
    return BladeMesh(points, tets, blade, layers, r_R, x_c, depth, column)


def _skin_sizes(planform: Planform, flat: Triangulation, bands: Sequence[Band], spots: Sequence[Spot]) -> Floats:
    """At each flat node, the size of the small elements that a spot or a narrow row puts there, or else infinity."""
    size = spot_sizes(planform, spots, planform.flat(flat.r_R, flat.x_c))
    for band in bands:
        if band.spaced_as:
            within = (flat.r_R >= band.inner_r_R) & (flat.r_R <= band.outer_r_R)
            width_mm = (band.outer_r_R - band.inner_r_R) * planform.blade.radius_mm
            size[within] = np.minimum(size[within], _SKIN_PER_ROW * width_mm)
    return size


def _levels(thickness: Floats, layers: int, skin_size_mm: Floats) -> Floats:
    """For each flat node, the depths at which layers meet: even layers, and thin extra ones under small elements."""
    even = np.tile(np.linspace(0, 1, layers + 1), (len(thickness), 1))
    # There is one extra layer for each time that the size goes into the even layer's depth by the ratio.
    counts = np.floor(np.log(np.maximum(thickness / layers / skin_size_mm, _SKIN_RATIO)) / -np.log(_SKIN_RATIO)) + 1
    skins = np.arange(int(counts.max()), 0, -1)
    # A level that is not wanted lies on the surface, so its layer has no thickness.
    extra = np.where(skins <= counts[:, None], _SKIN_RATIO**skins / layers, 0)
    return np.hstack([even[:, :1], extra, even[:, 1:-1], 1 - extra[:, ::-1], even[:, -1:]])
