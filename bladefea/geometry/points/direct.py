"""A blade's tables from outlines on cylinders: which way it faces, where its reference line is, and how large it is."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats, unit_vector
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.geometry import rows
from bladefea.geometry.points.drawing import Drawing
from bladefea.geometry.points.loops import LEAST_SECTIONS
from bladefea.geometry.points.shaft import Shaft, TwoShapes, one_blade, shaft_of
from bladefea.geometry.points.unroll import NoSection, Section, sections_of
from bladefea.geometry.sections import RadialTable
from bladefea.geometry.source import BladeSource
from bladefea.tables import LENGTH_MM

_DIRECTIONS = {
    sign + letter: factor * np.eye(3)[index]
    for index, letter in enumerate("xyz")
    for sign, factor in (("+", 1), ("-", -1))
}
# Two directions are the same if the cosine of the angle between them is above this: about 0.1 degrees.
_PARALLEL = 1 - 1.5e-6
# The sections between these radii show which way the blade faces. A mean camber, or a shift of the area from
# mid-chord, shows nothing if it is under the given share of the chord.
_TELLING_R_R = (0.3, 0.9)
_LEAST_CAMBER = 0.001
_LEAST_SHIFT = 0.005
# A given diameter may differ by this share from the curves' without a remark.
_SAME_DIAMETER = 1e-3
# Curves that end outside this radius of a given diameter stop short of the tip. Others are drawn at another scale.
_LAST_R_R = 0.949
# A last chord between these shares of the widest is neither a round tip's nor a square one's.
_UNLIKELY_TIP = (0.4, 0.8)


def direct_source(
    drawing: Drawing, loops: Sequence[Floats], axis: str | None, unit: str | None, diameter_mm: float | None
) -> BladeSource | None:
    """None if the outlines do not lie on cylinders about the shaft. `axis` is as the user typed it."""
    path = drawing.path
    shaft = shaft_of(loops)
    typed = "" if axis is None else str(axis).strip().lower()
    given = _direction(typed)
    if shaft is None or (typed and (given is None or abs(given @ shaft.direction) < _PARALLEL)):
        return None
    try:
        loops, blades = one_blade(loops, shaft)
        if len(loops) < LEAST_SECTIONS:
            return None
        if len(loops) > rows.MAX_RADII:
            loops = [loops[index] for index in np.linspace(0, len(loops) - 1, rows.MAX_RADII).astype(int)]
        forward = _forward(drawing, typed, shaft, _facing(sections_of(_placed(loops, shaft)[0])[0]))
        if forward is None:
            return None
        direction, notes, warnings = forward
        placed, line_note = _placed(loops, replace(shaft, direction=direction))
        sections, hand = sections_of(placed)
    except TwoShapes as error:
        raise InputError(
            f"{path}: two different curves lie at r/R {error.args[0]:.3f}. Give the curves of one design."
        ) from None
    except NoSection as error:
        raise InputError(
            f"{path}: the points at r/R {error.args[0]:.3f} do not run round a section. "
            "List them in order, along one side and back along the other."
        ) from None

    scale, radius_mm, size_notes = _size(drawing, sections[-1].r, unit, diameter_mm)
    source = _tables(path, sections, scale, radius_mm)
    hub_r_R = float(source.radial.r_R[0])
    if shaft.through.any():
        step = 10 ** np.floor(np.log10(sections[-1].r) - 4)
        point = ", ".join(f"{value:.6g}" for value in np.round(shaft.through / step) * step + 0.0)
        notes.append(Assumption("cad.shaft_through", f"({point})", "The curves lie on cylinders about it."))
    hub_note = Assumption("cad.hub_r_R", round(hub_r_R, 5), "The innermost curve is taken to lie on the hub.")
    warnings = [*drawing.warnings, *warnings, *_tip_warnings(source.radial)]
    return replace(
        source,
        hub_diameter_mm=2 * radius_mm * hub_r_R,
        blades=drawing.blades or blades,
        hand=hand,
        assumptions=(*notes, *size_notes, hub_note, line_note),
        warnings=tuple(f"{path.name}: {text}" for text in warnings),
    )


def _direction(typed: str) -> Floats | None:
    """The unit vector of a name such as "x" or "-z", or of three numbers."""
    typed = typed.replace("\N{MINUS SIGN}", "-")
    numbers = np.array(re.findall(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?", typed), dtype=float)
    if len(numbers) == 3 and 0 < np.abs(numbers).max() < np.inf:
        return unit_vector(numbers / np.abs(numbers).max())
    return _DIRECTIONS.get(typed, _DIRECTIONS.get(f"+{typed}"))


def _placed(loops: Sequence[Floats], shaft: Shaft) -> tuple[list[Floats], Assumption]:
    """The outlines with x along the shaft and z on the reference line, which is chosen as for a surface."""
    outward = shaft.outward(loops[0])
    up = unit_vector(outward.mean(axis=0))
    sideways = np.cross(up, shaft.direction)
    angles = np.arctan2(outward @ sideways, outward @ up)
    name, nearest = max(_DIRECTIONS.items(), key=lambda item: float(item[1] @ up))
    is_square = abs(nearest @ shaft.direction) < np.sqrt(1 - _PARALLEL**2)
    if is_square and angles.min() <= np.arctan2(nearest @ sideways, nearest @ up) <= angles.max():
        up = unit_vector(nearest - (nearest @ shaft.direction) * shaft.direction)
    else:
        name = "through the middle of the root"
        middle = (angles.min() + angles.max()) / 2
        up = np.cos(middle) * up + np.sin(middle) * sideways
    axes = np.array([shaft.direction, np.cross(up, shaft.direction), up])
    placed = [(loop - shaft.through) @ axes.T for loop in loops]
    aft, fore = placed[0][:, 0].min(), placed[0][:, 0].max()
    level = "from the file's origin"
    if not aft <= 0 <= fore:
        placed = [loop - [(aft + fore) / 2, 0, 0] for loop in placed]
        level = "level with the middle of the root"
    reason = f"It runs {level}. Skew and rake are measured from it, and spindle torque about it."
    return placed, Assumption("cad.reference_line", name, reason)


def _facing(sections: Sequence[Section]) -> int:
    """1 if the blade faces +x, -1 if it faces -x, and 0 if it does not show.

    A section is cambered toward its back, and has more of its area in its forward half. Camber may tell alone.
    """
    telling = [each for each in sections[:-1] if _TELLING_R_R[0] <= each.r / sections[-1].r <= _TELLING_R_R[1]]
    cambers = []
    shifts = []
    for each in telling or sections[:-1]:
        thickness = each.back - each.face
        cambers.append(np.trapezoid(each.back + each.face, each.x_c) / 2 / each.chord)
        shifts.append(np.trapezoid(thickness * (0.5 - each.x_c), each.x_c) / (np.trapezoid(thickness, each.x_c) or 1))
    by_camber, by_area = (
        int(np.sign(mean)) if abs(mean) > least else 0
        for mean, least in ((np.mean(cambers), _LEAST_CAMBER), (np.mean(shifts), _LEAST_SHIFT))
    )
    return 0 if by_camber * by_area < 0 else by_camber


def _forward(
    drawing: Drawing, typed: str, shaft: Shaft, facing: int
) -> tuple[Floats, list[Assumption], list[str]] | None:
    """The direction of travel, with its assumption and warning. None if a tilted shaft does not show it."""
    names = {
        int(np.sign(direction @ shaft.direction)): name
        for name, direction in _DIRECTIONS.items()
        if abs(direction @ shaft.direction) > _PARALLEL
    }
    stated = typed or drawing.forward or ""
    if (given := _direction(stated)) is not None and abs(given @ shaft.direction) > _PARALLEL:
        sign = int(np.sign(given @ shaft.direction))
        if stated not in ("x", "y", "z"):
            notes = [] if typed else [Assumption("blade.axis", stated, "OpenProp draws its blades so.")]
            doubt = f"with {stated} forward, the sections are cambered toward the face. Check the sign of the axis."
            return sign * shaft.direction, notes, [doubt] if facing == -sign else []
        if facing != -sign:
            note = Assumption("blade.axis", f"+{stated}", "The axis was given without a sign.")
            return sign * shaft.direction, [note], []
    if facing and not typed:
        direction = facing * shaft.direction
        name = names.get(facing, ", ".join(f"{value:.5f}" for value in direction))
        reason = "The curves lie on cylinders about it, and the sections are cambered this way."
        return direction, [Assumption("blade.axis", name, reason)], []
    if not names:
        return None
    shown = f"the sections face {names[facing]}" if facing else "the sections do not show which end is forward"
    raise InputError(
        f"{drawing.path}: the shaft lies along {names[1][1]}, but {shown}. Give the axis as {names[1]} or {names[-1]}."
    )


def _size(
    drawing: Drawing, outermost: float, unit: str | None, diameter_mm: float | None
) -> tuple[float, float, list[Assumption]]:
    """The factor from the file's numbers to mm, and the propeller's radius in mm."""
    to_mm = LENGTH_MM.get(unit or drawing.unit or "")
    notes = []
    if unit is None and drawing.forward is not None:
        notes.append(Assumption("blade.unit", drawing.unit or "", "OpenProp writes metres."))
    if diameter_mm is None:
        if to_mm is None:
            raise InputError(
                f"{drawing.path}: this file states no unit, and the propeller measures {2 * outermost:.6g} across. "
                f"Give the unit ({', '.join(LENGTH_MM)}) or the diameter."
            )
        return to_mm, float(f"{outermost * to_mm:.6g}"), notes
    radius_mm = diameter_mm / 2
    reach = outermost * to_mm / radius_mm if to_mm else 0
    # OpenProp's curves always reach the tip.
    if _LAST_R_R < reach < 1 - _SAME_DIAMETER and to_mm and drawing.forward is None:
        return to_mm, radius_mm, notes
    if abs(reach - 1) > _SAME_DIAMETER:
        drawn = f"{2 * outermost * to_mm:.6g} mm" if to_mm else f"{2 * outermost:.6g} of its units"
        reason = f"The outermost curve, {drawn} across, is taken as the tip, and is scaled to {diameter_mm:g} mm."
        notes = [Assumption("cad.scale", float(f"{radius_mm / outermost:.6g}"), reason)]
    return radius_mm / outermost, radius_mm, notes


def _tables(path: Path, sections: Sequence[Section], scale: float, radius_mm: float) -> BladeSource:
    """The tables pass the same checks as a user's own."""
    r, chord, pitch, x = scale * np.array([[each.r, each.chord, each.pitch, each.x] for each in sections]).T
    skew_deg = -np.degrees([each.angle for each in sections])
    r_R = np.round(r / radius_mm, 6)
    where = [f"{path}, the curve at r/R {value:.4g}" for value in r_R]
    radial = RadialTable(r_R, chord, pitch, skew_deg, rows.generator_rake(-x, pitch, skew_deg))
    counts = [len(each.x_c) for each in sections]
    profiles = rows.profiles(
        np.repeat(where, counts).tolist(),
        np.repeat(r_R, counts),
        np.concatenate([each.x_c for each in sections]),
        scale * np.concatenate([each.back for each in sections]),
        scale * np.concatenate([each.face for each in sections]),
    )
    return BladeSource(rows.radial_table(where, radial, 2 * radius_mm), profiles, 2 * radius_mm)


def _tip_warnings(radial: RadialTable) -> list[str]:
    share = radial.chord_mm[-1] / radial.chord_mm.max()
    if radial.r_R[-1] < 1 or not _UNLIKELY_TIP[0] < share < _UNLIKELY_TIP[1]:
        return []
    return [
        f"the outermost curve was taken as the tip, though it has {share:.0%} of the widest chord. "
        "If the blade goes further, give both the unit and the diameter."
    ]
