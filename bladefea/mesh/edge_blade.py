"""A mesh of the true blade that is fine only around large patches on its outline.

Under a patch of 100 mm a prism reads up to a quarter low: it lacks the edge's taper and curve, and the
bending of the blade behind it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bladefea.geometry.blade import Blade
from bladefea.mesh.blade_mesh import BladeMesh, mesh_planform
from bladefea.mesh.edge_cut import Place
from bladefea.mesh.extent import tip_radius
from bladefea.mesh.planform import lay_flat
from bladefea.mesh.sizes import SizeField
from bladefea.mesh.triangulate import Band

# The element size at a patch is this share of the patch's side.
_FINEST = 0.36
# The size grows by this much for each unit of distance, up to a share of the blade's radius.
_GROWTH = 0.45
_COARSEST = 0.2
# Long, thin tetrahedra are too stiff in bending. Under a patch they are at most this many thicknesses long, but
# no shorter than this share of its side.
_SLENDER = 1.5
_SHORTEST = 0.07


def mesh_around(
    blade: Blade, sides_mm: Mapping[Place, Sequence[float]], density: int = 1, clamp_r_R: float | None = None
) -> BladeMesh:
    """A mesh for patches with these rising sides at each place. By default it is clamped at the hub radius."""
    blade = replace(blade, root_fillet_mm=0.0)
    clamp = clamp_r_R or blade.hub_r_R
    tip = tip_radius(blade)
    planform = lay_flat(blade, clamp, tip)
    radii = clamp + (tip - clamp) * np.sin(np.linspace(0, np.pi / 2, 71))
    r_R, x_c = np.meshgrid(radii, np.linspace(0, 1, 61), indexing="ij")
    flat = planform.flat(r_R, x_c)
    size = np.minimum(_COARSEST * blade.radius_mm, 0.5 * r_R * blade.radius_mm)
    largest = max(sides[-1] for sides in sides_mm.values())
    # A round edge has no thickness at its very end, so the thickness is taken a little way in.
    margin = np.minimum(largest / 4 / blade.chord_mm(r_R), 0.5)
    thin = np.maximum(_SLENDER * blade.thickness_mm(r_R, np.clip(x_c, margin, 1 - margin)), _SHORTEST * largest)
    centres = planform.flat(*np.array([(min(place.r_R, tip), place.x_c) for place in sides_mm]).T)
    for centre, sides in zip(centres, sides_mm.values(), strict=True):
        distance = np.linalg.norm(flat - centre, axis=-1)
        for side in sides:
            size = np.minimum(size, _FINEST * side + _GROWTH * np.maximum(distance - side / 2, 0))
        size = np.minimum(size, thin + _GROWTH * np.maximum(distance - 0.8 * sides[-1], 0))
    sizes = SizeField(radii, flat, size / density)
    return mesh_planform(planform, sizes, [Band(clamp, tip, (0.0, 1.0))], density + 1)
