"""From a CAD file to a blade's tables, with what was inferred and how closely they follow the file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.checks import Assumption
from bladefea.errors import InputError, suggestion
from bladefea.geometry.blade import Blade
from bladefea.geometry.cad.body import Body
from bladefea.geometry.cad.cut import Section
from bladefea.geometry.cad.deviation import TIP_R_R, Distances, deviation, deviation_map, edge_misses
from bladefea.geometry.cad.fair import fair
from bladefea.geometry.cad.fillet import fillet_radius
from bladefea.geometry.cad.ignored import Ignored, ignored_bodies
from bladefea.geometry.cad.line import direction_text, point_text
from bladefea.geometry.cad.load import Surface, load_surface
from bladefea.geometry.cad.orient import Oriented, Placing, Vector, orient
from bladefea.geometry.cad.root import Root, above_flange, find_root
from bladefea.geometry.cad.views import Part, Understood, two_views
from bladefea.geometry.source import BladeSource
from bladefea.tables import LENGTH_MM

# Bending stress goes as 1/t^2, so both sides moving by 1% of the thickness changes it by 4%.
_RMS_LIMIT = 0.01
_LARGEST_LIMIT = 0.1
# A thin edge often has the peak stress, which changes by some 3% if the edge moves by this share of its thickness.
_EDGE_LIMIT = 0.1
_PLAUSIBLE_DIAMETER_MM = (50, 15_000)
# The foot of a fillet lies almost along the hub, where no section can follow it. This share of it is not compared.
_FILLET_FOOT = 0.15
# Holes over this share of the chord, and blades that differ by this share of the radius, get a warning.
_NOTABLE_HOLE = 0.02
_NOTABLE_MISMATCH = 0.005


def read_cad(
    file: Path | Surface,
    *,
    axis: Vector | None = None,
    origin: Vector | None = None,
    unit: str | None = None,
    diameter_mm: float | None = None,
) -> BladeSource:
    """The tables of a blade or a whole propeller, from its surface.

    `axis` is the file's direction that points forward along the shaft, such as "+x" or three numbers, and `origin`
    is a point of the shaft. What is not given is found where the shape leaves no doubt. A file that states no unit
    needs `unit` or `diameter_mm`. The blade is scaled to `diameter_mm` if that is given.
    """
    surface = file if isinstance(file, Surface) else load_surface(file)
    path = surface.path
    given = Placing.parse(path, axis, origin)
    unit = _parsed_unit(path, unit)
    if diameter_mm is not None and not 0 < diameter_mm < np.inf:
        raise InputError(f"{path}: the diameter must be a positive number.")
    body = Body.of(surface.corners)
    blade, shaft_notes, shaft_warnings = orient(path, body, given)
    shaft = blade.shaft
    radius = shaft.propeller.radius
    scale, size_notes, size_warnings = _scale(surface, 2 * radius, unit, diameter_mm)

    local = body.moved_to(shaft.line.local(body.points))
    root = find_root(shaft.propeller, blade.sections[0], blade.as_measured(local.only(shaft.used).corners))
    ignored = ignored_bodies(local, shaft, on_flange=root.on_flange)
    sections = [section for section in blade.sections if section.cut.r >= root.hub_r_R * radius]
    corners = above_flange(blade.corners, root.hub_r_R * radius) if root.on_flange else blade.corners
    drawn = _rebuilt(sections, corners, radius, root.hub_r_R)
    from_r_R = max(sections[0].cut.r / radius, root.hub_r_R + _FILLET_FOOT * drawn.root_fillet_mm / radius)
    both_ways = [each.scaled(scale) for each in deviation(drawn, corners, from_r_R)]

    count = len(shaft.propeller.blades)
    source = BladeSource(
        drawn.radial, drawn.profiles, 2 * radius, drawn.hub_diameter_mm, count if count > 1 else None, blade.hand
    ).scaled_to(2 * radius * scale)
    fillet_mm = float(f"{drawn.root_fillet_mm * scale:.3g}")
    assumptions = (
        *shaft_notes,
        *size_notes,
        *_placing_notes(blade, root),
        *ignored.assumptions,
        *([Assumption("cad.root_fillet_mm", fillet_mm, "The arc that best fits the root.")] if fillet_mm else []),
        *_deviation_notes(*both_ways),
    )
    warnings = [*surface.warnings, *shaft_warnings, *size_warnings, *root.warnings, *ignored.warnings]
    warnings += _shape_warnings(blade) + _deviation_warnings(both_ways) + _edge_warnings(drawn, corners)
    return replace(
        source,
        assumptions=assumptions,
        warnings=tuple(f"{path.name}: {text}" for text in warnings),
        root_fillet_mm=fillet_mm,
        own_rows=False,
        cad=_understood(local, blade, ignored, drawn, from_r_R, scale),
    )


def _rebuilt(sections: Sequence[Section], corners: Floats, radius: float, hub_r_R: float) -> Blade:
    """The blade that the measured sections give, with its fillet, in the file's unit."""
    points = np.unique(corners.reshape(-1, 3), axis=0)

    def with_fillet(size: float) -> Blade:
        radial, profiles = fair(sections, points, radius, hub_r_R, hub_r_R + size / radius)
        return Blade(2 * radius, 2 * radius * hub_r_R, 1, radial, profiles, root_fillet_mm=size)

    plain = with_fillet(0.0)
    size = fillet_radius(sections, plain)
    return with_fillet(size) if size else plain


def _understood(
    local: Body, blade: Oriented, ignored: Ignored, drawn: Blade, from_r_R: float, scale: float
) -> Understood:
    shaft = blade.shaft
    propeller = shaft.propeller
    parts = np.full(len(local.triangles), Part.HUB.value)
    in_blades = np.where(propeller.blade_of == blade.upright.number, Part.MEASURED_BLADE, Part.OTHER_BLADE)
    parts[shaft.used[local.triangles[:, 0]]] = np.where(propeller.blade_of < 0, Part.HUB, in_blades)
    parts[ignored.triangles] = Part.IGNORED
    aft, starboard = two_views(blade.as_seen(local.corners) / propeller.radius, parts, drawn.hub_r_R)
    r_R, x_c, face, back = deviation_map(drawn, blade.corners, from_r_R)
    axis = direction_text(blade.sign * shaft.line.direction)
    through = point_text(shaft.line.point, propeller.radius)
    return Understood(axis, through, aft, starboard, r_R, x_c, face * scale, back * scale)


def _parsed_unit(path: Path, unit: str | None) -> str | None:
    if unit is None:
        return None
    text = str(unit).strip().lower()
    if text not in LENGTH_MM:
        raise InputError(f"{path}: '{unit}' is not a known unit. {suggestion(str(unit), LENGTH_MM)}")
    return text


def _scale(
    surface: Surface, across: float, unit: str | None, diameter_mm: float | None
) -> tuple[float, list[Assumption], list[str]]:
    """The factor from the file's numbers to mm, with its assumptions and warnings."""
    warnings = []
    if surface.unit is not None:
        if unit not in (None, surface.unit):
            warnings.append(f"the file states its own unit, so '{unit}' is not used.")
        unit = surface.unit
    if diameter_mm is not None:
        drawn = f"{across * LENGTH_MM[unit]:.6g} mm" if unit else f"{across:.6g} of its units"
        same = unit is not None and abs(across * LENGTH_MM[unit] / diameter_mm - 1) < 1e-3
        reason = f"The propeller in the file measures {drawn} across and is scaled to {diameter_mm:g} mm."
        scale = diameter_mm / across
        return scale, [] if same else [Assumption("cad.scale", float(f"{scale:.6g}"), reason)], warnings
    if unit is None:
        raise InputError(
            f"{surface.path}: this format states no unit, and the propeller measures {across:.6g} across. "
            f"Give the unit ({', '.join(LENGTH_MM)}) or the diameter."
        )
    if not _PLAUSIBLE_DIAMETER_MM[0] <= across * LENGTH_MM[unit] <= _PLAUSIBLE_DIAMETER_MM[1]:
        warnings.append(f"the diameter comes to {across * LENGTH_MM[unit]:.6g} mm. Check the unit.")
    return LENGTH_MM[unit], [], warnings


def _placing_notes(blade: Oriented, root: Root) -> list[Assumption]:
    line = blade.upright.direction or "through the middle of the root"
    level = "level with the middle of the root" if blade.upright.level else "from the origin"
    line_reason = f"It runs {level}. Skew and rake are measured from it, and spindle torque about it."
    return [Assumption("cad.hub_r_R", root.hub_r_R, root.reason), Assumption("cad.reference_line", line, line_reason)]


def _deviation_notes(to_tables: Distances, to_file: Distances) -> list[Assumption]:
    return [
        Assumption(f"cad.deviation_to_{key}_mm", float(f"{distances.largest_mm:.3g}"), f"From {way}: {distances}.")
        for key, way, distances in (
            ("tables", "the file to the rebuilt blade", to_tables),
            ("file", "the rebuilt blade to the file", to_file),
        )
    ]


def _shape_warnings(blade: Oriented) -> list[str]:
    propeller = blade.shaft.propeller
    warnings = []
    if max(section.missing for section in blade.sections) > _NOTABLE_HOLE:
        warnings.append("the blade's surface has holes, which were bridged.")
    if (last := blade.sections[-1].cut.r / propeller.radius) < TIP_R_R:
        warnings.append(
            f"the tip is cut flat or has coarse facets, so the sections are whole only to {last:.3f}R. They were "
            "carried on to the tip. Bending stress may be off there."
        )
    if propeller.mismatch > _NOTABLE_MISMATCH:
        warnings.append(
            f"the blades' places differ by {propeller.mismatch:.1%} of the radius, and only one was measured. "
            "Check that the shaft is not tilted from the axis."
        )
    return warnings


def _deviation_warnings(both_ways: Sequence[Distances]) -> list[str]:
    rms = max(each.rms_share for each in both_ways)
    worst = max(both_ways, key=lambda each: each.largest_share)
    if rms <= _RMS_LIMIT and worst.largest_share <= _LARGEST_LIMIT:
        return []
    return [
        f"inside {TIP_R_R}R the rebuilt blade lies {rms:.1%} of its thickness from the file (RMS), and "
        f"{worst.largest_share:.0%} at worst, at r/R {worst.largest_share_r_R:.2f}. Bending stress may be off by "
        f"{4 * rms:.0%}, and by more there. Export with a finer tolerance, or use STEP or the design tables."
    ]


def _edge_warnings(drawn: Blade, corners: Floats) -> list[str]:
    return [
        f"the rebuilt {name} edge lies {miss:.0%} of its thickness from the file's, since the facets or the noise hide "
        "its shape. Bending stress may be off at that edge. If it governs, export with a finer tolerance."
        for name, miss in zip(("leading", "trailing"), edge_misses(drawn, corners), strict=True)
        if miss > _EDGE_LIMIT
    ]
