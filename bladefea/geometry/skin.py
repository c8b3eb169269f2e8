"""The closed surface of a blade as triangles, from the hub radius to the tip."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Bools, Floats, Ints
from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import cosine_stations

# Points nearer than this share of the diameter become one: STL's single precision cannot tell them apart.
_WELD = 2e-6
# The points across a blunt edge, the root and the tip. Their count is odd, so that one lies on the mean line.
_DEPTHS = np.linspace(0, 1, 7)


@dataclass(frozen=True, eq=False)
class Skin:
    """Triangles with outward normals. `root` lists the points around the root section, in order."""

    points_mm: Floats
    triangles: Ints
    on_root: Bools
    root: Ints


def skin_radii(blade: Blade, count: int) -> Floats:
    """Radii from the hub to the tip that crowd toward the tip and in the fillet."""
    share = np.linspace(0, 1, count)
    # The sine alone would make the steps at the tip too small, so it is blended with even steps.
    share = 0.35 * share + 0.65 * np.sin(share * np.pi / 2)
    fillet = np.linspace(blade.hub_r_R, blade.root_r_R, max(count // 8, 4), endpoint=False)
    outer = blade.root_r_R + (1 - blade.root_r_R) * share
    return np.concatenate([fillet, outer]) if blade.root_fillet_mm else outer


def blade_skin(blade: Blade, radii: int = 121, stations: int = 81) -> Skin:
    """Face and back meet in shared points wherever an edge or the tip has no thickness."""
    r_R = skin_radii(blade, radii)[:, None]
    x_c = cosine_stations(stations)
    weld = _WELD * blade.diameter_mm
    back, face = blade.offsets_mm(r_R, x_c)
    thickness = np.maximum(back - face, weld)
    offset = ((back + face) / 2)[..., None] + thickness[..., None] * (_DEPTHS - 0.5)
    points = blade.wrap_mm(r_R[..., None], x_c[:, None], offset)

    # The blade is a block of points (radius, station, depth), some of whose sides have collapsed.
    index = np.arange(offset.size).reshape(offset.shape)
    middle = len(_DEPTHS) // 2
    closed = thickness < len(_DEPTHS) * weld
    closed[:-1, 1:-1] = False
    index[closed] = index[closed][:, [middle]]
    if blade.chord_mm(1.0) * x_c[1] < weld / 10:  # A tip without chord is one point.
        index[-1] = index[-1, stations // 2, middle]

    sides = [index[0], index[-1].T, index[:, 0].T, index[:, -1], index[..., 0], index[..., -1].T]
    parts = [_triangles(side) for side in sides]
    triangles = np.concatenate(parts)
    if blade.hand == "left":
        triangles = triangles[:, ::-1]  # Mirroring has turned the normals inward.
    root = np.concatenate([index[0, :, 0], index[0, -1], index[0, ::-1, -1], index[0, 0, ::-1]])
    used, numbers = np.unique(triangles, return_inverse=True)
    return Skin(
        points_mm=points.reshape(-1, 3)[used],
        triangles=numbers.reshape(-1, 3),
        on_root=np.arange(len(triangles)) < len(parts[0]),
        root=np.searchsorted(used, root[root != np.roll(root, 1)]),
    )


def _triangles(grid: Ints) -> Ints:
    """Two triangles for each cell a-b-c-d of the grid, without those that have collapsed."""
    a = grid[:-1, :-1]
    b = grid[1:, :-1]
    c = grid[1:, 1:]
    d = grid[:-1, 1:]
    # The diagonals point to the grid's corners. A diagonal across a corner would belong to both face and back.
    rows, columns = np.indices(a.shape)
    rising = ((rows < a.shape[0] / 2) == (columns < a.shape[1] / 2))[..., None]
    first = np.where(rising, np.stack([a, b, c], axis=-1), np.stack([a, b, d], axis=-1))
    second = np.where(rising, np.stack([a, c, d], axis=-1), np.stack([b, c, d], axis=-1))
    triangles = np.concatenate([first, second]).reshape(-1, 3)
    return np.asarray(triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)])
