"""What was understood of a CAD file, in a form small enough to keep with a result and to draw later."""

import base64
import io
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from bladefea.arrays import Floats, Ints
from bladefea.geometry.cad.body import normals
from bladefea.geometry.cad.cut import Facets, radius_of

# A view is this many pixels wide and high, and reaches this many radii from the shaft.
_PIXELS = 480
REACH_R = 1.25
# A pixel's value is its part's number times this, plus its brightness.
SHADES = 32
# Triangles are merged on a grid of this many pixels, and split down to this share of the radius to be sorted by depth.
_GRID = 1.5
_LONGEST_SIDE = 0.12
# The direction of the light: to the right, up, and toward the eye.
_LIGHT = (0.35, 0.4, 0.85)
# Those three directions in the blade's coordinates, seen from aft and from starboard.
_FROM_AFT = ((0, -1, 0), (0, 0, 1), (-1, 0, 0))
_FROM_STARBOARD = ((1, 0, 0), (0, 0, 1), (0, -1, 0))


class Part(IntEnum):
    NOTHING = 0
    MEASURED_BLADE = 1
    OTHER_BLADE = 2
    HUB = 3
    IGNORED = 4


@dataclass(frozen=True, eq=False)
class Understood:
    """Two views of the file, centred on the shaft, and the rebuilt blade's distance from it.

    `axis` and `through` place the shaft in the file. `face_mm` and `back_mm` have a row for each of `r_R` and a
    column for each of `x_c`, and are positive where the rebuilt blade stands outside the file's.
    """

    axis: str
    through: str
    from_aft: str
    from_starboard: str
    r_R: Floats
    x_c: Floats
    face_mm: Floats
    back_mm: Floats


def two_views(corners: Floats, parts: Ints, hub_r_R: float) -> list[str]:
    """Each view as a PNG file in base 64.

    The triangles are in the blade's coordinates, over the radius. `parts` has the Part of each.
    """
    from PIL import Image, ImageDraw

    in_view = ((corners.max(axis=1) > -REACH_R) & (corners.min(axis=1) < REACH_R)).all(axis=1)
    # The walls of a large domain would hide the propeller.
    in_view &= (radius_of(corners) < 2 * REACH_R).all(axis=1)
    facets = Facets.of(corners[in_view], _LONGEST_SIDE, within=REACH_R)
    per_radius = _PIXELS / (2 * REACH_R)
    on_grid = np.round(facets.corners * per_radius / _GRID) * _GRID
    shown = (on_grid != np.roll(on_grid, 1, axis=1)).any(axis=2).all(axis=1)
    parts = parts[in_view][facets.parents[shown]]
    parts[(parts <= Part.OTHER_BLADE) & (facets.radii[shown].mean(axis=1) < hub_r_R)] = Part.HUB
    facing = normals(facets.corners[shown])
    views = []
    for axes in np.array([_FROM_AFT, _FROM_STARBOARD]):
        seen = on_grid[shown] @ axes.T
        values = parts * SHADES + (np.abs(facing @ axes.T @ _LIGHT).clip(0, 1) * (SHADES - 1)).astype(int)
        # What is ignored goes behind the rest, or a duct would hide the blades.
        order = np.lexsort([seen[..., 2].mean(axis=1), parts != Part.IGNORED])
        outlines = (seen[order, :, :2] * [1, -1] + _PIXELS / 2).reshape(-1, 6)
        image = Image.new("L", (_PIXELS, _PIXELS))
        draw = ImageDraw.Draw(image)
        for outline, value in zip(outlines.tolist(), values[order].tolist(), strict=True):
            draw.polygon(outline, fill=value)
        file = io.BytesIO()
        image.save(file, format="png")
        views.append(base64.b64encode(file.getvalue()).decode())
    return views


def pixels_of(view: str) -> NDArray[np.uint8]:
    from PIL import Image

    return np.asarray(Image.open(io.BytesIO(base64.b64decode(view)), formats=["png"]))
