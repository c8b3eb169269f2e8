"""From files of curves or panels to a blade's tables, or to a surface where they hold no cylindrical sections."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.geometry.cad.load import Surface, usable_triangles
from bladefea.geometry.points.direct import direct_source
from bladefea.geometry.points.drawing import Drawing, read_drawing
from bladefea.geometry.points.loft import loft
from bladefea.geometry.points.loops import LEAST_SECTIONS, outlines
from bladefea.geometry.points.tecplot import Zone, read_zones
from bladefea.geometry.source import BladeSource
from bladefea.tables import LENGTH_MM

# A zone's title tells what is no part of the propeller, and what is a part but no blade.
_NOT_PROPELLER = re.compile(
    r"(?i)wake|slipstream|\A(?!.*(blade|propeller|rotor)).*((?<!pro)duct|nozzle|rudder|hull|far.?field|inlet|outlet)"
)
_OF_BLADE = re.compile(r"(?i)blade|tip|root|fillet|edge")
_NOT_BLADE = re.compile(r"(?i)\A(?!.*blade).*(hub|boss|shaft)")
_LARGEST_COORDINATE = 1e12
# A warning names this many zones.
_LISTED_ZONES = 8


def read_curves(
    name: Path, paths: Sequence[Path], axis: str | None, unit: str | None, diameter_mm: float | None
) -> BladeSource | Surface:
    """`name` stands for all the files in messages. A given `unit` wins over the files'."""
    drawing = _as_one(name, [read_drawing(path) or Drawing(path, ()) for path in paths], unit)
    loops = outlines(drawing.curves)
    if loops and (unused := _count_points(drawing.curves) - _count_points(loops)):
        drawing = _with_warning(drawing, f"{unused:,} points lie on no section's outline, and were ignored.")
    if loops and (source := direct_source(drawing, loops, axis, unit, diameter_mm)):
        return source
    corners = loft(loops) if loops else None
    if corners is None:
        raise InputError(
            f"{name}: its {sum(map(len, drawing.curves)):,} points do not run round {LEAST_SECTIONS} or more "
            "sections. List each section's points in order, with an empty line before the next section. "
            "Turn a scanned cloud of points into STL first."
        )
    warning = f"the {len(loops)} curves do not lie on cylinders about the shaft, so a surface was lofted through them."
    return Surface(name, usable_triangles(name, corners), drawing.unit, (*drawing.warnings, warning))


def read_panels(
    name: Path, paths: Sequence[Path], axis: str | None, unit: str | None, diameter_mm: float | None
) -> BladeSource | Surface:
    """As `read_curves`, for Tecplot files."""
    zones: list[Zone] = []
    stated = []
    for path in paths:
        own, own_unit = read_zones(path)
        zones += own
        stated.append(Drawing(path, tuple(zone.corners.reshape(-1, 3) for zone in own), own_unit))
    drawing = _as_one(name, stated, unit)
    if ignored := [zone.title for zone in zones if _NOT_PROPELLER.search(zone.title)]:
        drawing = _with_warning(
            drawing, f"these zones are no part of the propeller, and were ignored: {_listed(ignored)}."
        )
    zones = [zone for zone in zones if zone.title not in ignored]
    if not zones:
        raise InputError(
            f"{name}: this Tecplot file holds no surface of a blade. Write the blade's panels as a zone of "
            "I by J points, or of triangles or quadrilaterals, with the variables X, Y and Z."
        )
    candidates = [zone for zone in zones if not _NOT_BLADE.search(zone.title)]
    grids = [zone.grid for zone in candidates if zone.grid is not None]
    # Either index may run round the sections.
    for turned in (grids, [grid.transpose(1, 0, 2) for grid in grids]):
        loops = outlines([row for grid in turned for row in grid])
        unused = _unused_titles(candidates, loops)
        # Sections that leave out a part of the blade would give it a false root or tip.
        if not loops or any(_OF_BLADE.search(title) for title in unused):
            continue
        warning = f"these zones hold no sections, and were ignored: {_listed(unused)}."
        if source := direct_source(
            _with_warning(drawing, warning) if unused else drawing, loops, axis, unit, diameter_mm
        ):
            return source
    corners = usable_triangles(name, np.concatenate([zone.corners for zone in zones]))
    return Surface(name, corners, drawing.unit, drawing.warnings)


def _unused_titles(zones: Sequence[Zone], loops: Sequence[Floats]) -> list[str]:
    """The zones that have a point on none of the outlines. Adding 0.0 turns -0.0 into 0.0."""
    used = {point.tobytes() for loop in loops for point in loop + 0.0}
    return [
        zone.title
        for zone in zones
        if zone.grid is None or any(point.tobytes() not in used for point in zone.grid.reshape(-1, 3) + 0.0)
    ]


def _listed(titles: Sequence[str]) -> str:
    more = f" and {len(titles) - _LISTED_ZONES} more" if len(titles) > _LISTED_ZONES else ""
    return ", ".join(f"'{title}'" for title in titles[:_LISTED_ZONES]) + more


def _with_warning(drawing: Drawing, warning: str) -> Drawing:
    return replace(drawing, warnings=(*drawing.warnings, warning))


def _count_points(curves: Sequence[Floats]) -> int:
    return len(np.unique(np.concatenate(curves), axis=0))


def _as_one(name: Path, drawings: Sequence[Drawing], unit: str | None) -> Drawing:
    """The files' curves together. The result states no unit if the user has given one."""
    for drawing in drawings:
        # The comparison is written so that a NaN fails it.
        if not all(np.all(np.abs(curve) < _LARGEST_COORDINATE) for curve in drawing.curves):
            raise InputError(f"{drawing.path}: some coordinates are not usable numbers. Write the file again.")
    units = {drawing.unit for drawing in drawings} - {None}
    if len(units) > 1:
        raise InputError(f"{name}: the files are in {' and '.join(sorted(map(str, units)))}. Write them in one unit.")
    stated = units.pop() if units else None
    warnings = []
    if unit is not None:
        if stated is not None and LENGTH_MM[stated] != LENGTH_MM[unit]:
            warnings.append(f"the unit '{unit}' was used in place of the file's '{stated}'.")
        stated = None
    curves = tuple(curve for drawing in drawings for curve in drawing.curves)
    return replace(drawings[0], path=name, curves=curves, unit=stated, warnings=tuple(warnings))
