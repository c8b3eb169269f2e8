"""The closed surface of a blade as triangles, from the hub radius to the tip."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Bools, Floats, Ints
from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import cosine_stations

# Points nearer than this share of the diameter become one: STL's single precision cannot tell them apart.
_WELD = 2e-6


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
    share = 0.35 * share + 0.65 * np.sin(share * np.pi / 2)
    fillet = np.linspace(blade.hub_r_R, blade.root_r_R, max(count // 8, 4), endpoint=False)
    outer = blade.root_r_R + (1 - blade.root_r_R) * share
    return np.concatenate([fillet, outer]) if blade.root_fillet_mm else outer


def blade_skin(blade: Blade, radii: int = 121, stations: int = 81) -> Skin:
    """Face and back meet in shared points wherever an edge or the tip has no thickness."""
    r_R, x_c, depth = skin_radii(blade, radii)[:, None], cosine_stations(stations), np.linspace(0, 1, 7)
    weld = _WELD * blade.diameter_mm
    back, face = blade.offsets_mm(r_R, x_c)
    thickness = np.maximum(back - face, weld)
    offset = ((back + face) / 2)[..., None] + thickness[..., None] * (depth - 0.5)
    points = blade.wrap_mm(r_R[..., None], x_c[:, None], offset)

    # The blade is a block of points (radius, station, depth), some of whose sides have collapsed.
    index = np.arange(offset.size).reshape(offset.shape)
    closed = thickness < len(depth) * weld
    closed[:-1, 1:-1] = False
    index[closed] = index[closed][:, [len(depth) // 2]]
    if blade.chord_mm(1.0) * x_c[1] < weld / 10:
        index[-1] = index[-1, stations // 2, len(depth) // 2]

    sides = [index[0], index[-1].T, index[:, 0].T, index[:, -1], index[..., 0], index[..., -1].T]
    parts = [_triangles(side) for side in sides]
    triangles = np.concatenate(parts)[:, :: int(blade.hand_sign)]
    root = np.concatenate([index[0, :, 0], index[0, -1], index[0, ::-1, -1], index[0, 0, ::-1]])
    used, numbers = np.unique(triangles, return_inverse=True)
    return Skin(
        points_mm=points.reshape(-1, 3)[used],
        triangles=numbers.reshape(-1, 3),
        on_root=np.arange(len(triangles)) < len(parts[0]),
        root=np.searchsorted(used, root[root != np.roll(root, 1)]),
    )


def _triangles(grid: Ints) -> Ints:
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    # Diagonals run into the corners. One that cut a corner off would be shared by face and back.
    rows, columns = np.indices(a.shape)
    rising = ((rows < a.shape[0] / 2) == (columns < a.shape[1] / 2))[..., None]
    first = np.where(rising, np.stack([a, b, c], axis=-1), np.stack([a, b, d], axis=-1))
    second = np.where(rising, np.stack([a, c, d], axis=-1), np.stack([b, c, d], axis=-1))
    triangles = np.concatenate([first, second]).reshape(-1, 3)
    return np.asarray(triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)])
