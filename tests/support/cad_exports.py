"""Generated blades as CAD programs and scanners export them: anywhere in space, on any facets, and with noise."""

from dataclasses import dataclass, replace

import numpy as np
import trimesh
from plausible_blades import plausible_blade
from scipy.spatial.transform import Rotation

import bladefea
from bladefea.geometry.blade import Blade
from bladefea.geometry.skin import blade_skin


@dataclass(frozen=True)
class Export:
    """`forward` and `origin` place the shaft in the mesh. `noise` is the RMS of each coordinate over the diameter."""

    blade: Blade
    mesh: trimesh.Trimesh
    forward: np.ndarray
    origin: np.ndarray
    kind: str
    facets: tuple[int, int]
    noise: float

    def __str__(self):
        return f"{self.kind}, {self.facets[0]} by {self.facets[1]} points, noise {self.noise:.1e} D"


def turned(mesh, degrees, about=(1, 0, 0)):
    return mesh.copy().apply_transform(trimesh.transformations.rotation_matrix(np.radians(degrees), about))


def cylinder(radius, x_aft, x_fore, sections=96):
    along_x = turned(trimesh.creation.cylinder(radius, x_fore - x_aft, sections=sections), 90, (0, 1, 0))
    return along_x.apply_translation([(x_aft + x_fore) / 2, 0, 0])


def one_blade(blade, radii=61, stations=41, *, open_root=False):
    skin = blade_skin(blade, radii, stations)
    return trimesh.Trimesh(skin.points_mm, skin.triangles[~(skin.on_root & open_root)], process=False)


def all_round(mesh, count):
    return trimesh.util.concatenate([turned(mesh, 360 * k / count) for k in range(count)])


def export_of(seed):
    """The blade `plausible_blade(seed)`. Half the exports have noise, of up to 0.4 mm on a 4 m propeller."""
    blade = plausible_blade(seed)
    random = np.random.default_rng([seed, 3])
    fineness = 4 ** random.uniform()
    facets = (round(30 * fineness), round(10 * fineness) * 2 + 1)
    kind = random.choice(["closed blade", "open blade", "propeller"])
    mesh = one_blade(blade, *facets, open_root=kind == "open blade")
    if kind == "propeller":
        root = blade.point_mm(blade.hub_r_R, np.array([0, 1]), 0.5)[:, 0]
        hub = cylinder(blade.hub_diameter_mm / 2, root.min() - 0.2 * blade.radius_mm, root.max() + blade.radius_mm / 4)
        mesh = trimesh.util.concatenate([all_round(mesh, blade.blades), hub])
    noise = 10 ** random.uniform(-5.3, -4) if random.uniform() < 0.5 else 0.0
    rotation = Rotation.random(rng=random)
    origin = random.uniform(-2, 2, 3) * blade.diameter_mm
    points = mesh.vertices + random.normal(0, noise * blade.diameter_mm, mesh.vertices.shape)
    mesh = trimesh.Trimesh(rotation.apply(points) + origin, mesh.faces, process=False)
    return Export(blade, mesh, rotation.apply([1, 0, 0]), origin, str(kind), facets, noise)


def read_back(export, folder):
    """The blade from the export's STL file, and whether the reader had to ask for the shaft."""
    path = folder / "export.stl"
    export.mesh.export(path)
    options = {"unit": "mm", "blades": export.blade.blades}
    try:
        return bladefea.read_blade(path, **options), False
    except bladefea.InputError as error:
        if "--origin" not in str(error):
            raise
    return bladefea.read_blade(path, axis=export.forward, origin=export.origin, **options), True


def section_modulus(blade, r_R):
    """That of a plate strip for strip, which goes as the square of the thickness; in mm3, without the fillet."""
    x_c = np.linspace(0, 1, 201)
    thickness = replace(blade, root_fillet_mm=0.0).thickness_mm(np.asarray(r_R)[:, None], x_c)
    return blade.chord_mm(r_R) * np.trapezoid(thickness**3, x_c) / thickness.max(axis=1) / 6
