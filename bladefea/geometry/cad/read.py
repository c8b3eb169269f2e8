"""From a CAD file to a blade's tables, with what was inferred and how closely they follow the file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.checks import Assumption
from bladefea.errors import InputError, suggestion
from bladefea.geometry.blade import Blade, Hand
from bladefea.geometry.cad.cut import Facets, Section, radius_of
from bladefea.geometry.cad.deviation import TIP_R_R, Distances, deviation
from bladefea.geometry.cad.fair import fair
from bladefea.geometry.cad.fillet import fillet_radius
from bladefea.geometry.cad.load import Surface, load_surface
from bladefea.geometry.cad.parts import Body, NotAPropeller
from bladefea.geometry.cad.place import AXES, Shaft, Upright, about_axis, likely_shafts, upright
from bladefea.geometry.cad.survey import forward_signs, hand_of, survey
from bladefea.geometry.source import BladeSource
from bladefea.tables import LENGTH_MM

# Bending stress goes as 1/t^2, so both sides moving by 1% of the thickness changes it by 4%.
_RMS_LIMIT = 0.01
_LARGEST_LIMIT = 0.1
_PLAUSIBLE_DIAMETER_MM = (50, 15_000)
# The blade stands on the hub if its first section is this near to it, in r/R: about two steps between cuts.
_ON_HUB = 0.012
# The foot of a fillet lies almost along the hub, where no section can follow it. This share of it is not compared.
_FILLET_FOOT = 0.15
# The file's triangles are split until their sides are this many times shorter than the radius.
_FACETS_PER_RADIUS = 25
# Holes over this share of the chord, and blades that differ by this share of the radius, get a warning.
_NOTABLE_HOLE = 0.02
_NOTABLE_MISMATCH = 0.005


@dataclass(frozen=True, eq=False)
class _Measured:
    """One blade in the file's unit, turned to point forward and mirrored to be right-handed."""

    corners: Floats
    sections: list[Section]
    hand: Hand


def read_cad(
    file: Path | Surface, *, axis: str | None = None, unit: str | None = None, diameter_mm: float | None = None
) -> BladeSource:
    """The tables of a blade or a whole propeller in STL, OBJ, PLY, STEP or IGES.

    `axis` is the file's direction that points forward along the shaft, such as "+x" or "-z"; without it
    the axis is found where the shape leaves no doubt. STL, OBJ and PLY state no unit, so they need
    `unit` or `diameter_mm`. The blade is scaled to `diameter_mm` if that is given.
    """
    surface = file if isinstance(file, Surface) else load_surface(file)
    path = surface.path
    sign, letter = _parsed_axis(path, axis)
    unit = _parsed_unit(path, unit)
    if diameter_mm is not None and not 0 < diameter_mm < np.inf:
        raise InputError(f"{path}: the diameter must be a positive number.")
    body = Body.of(surface.corners)
    try:
        shaft = _given_shaft(body, letter) if letter else _only_shaft(path, body)
        placed = upright(shaft)
        blade, axis_note, axis_warnings = _facing_forward(path, shaft, placed, sign, bool(letter))
    except NotAPropeller as cause:
        raise InputError(_not_a_propeller(path, body, letter, str(cause))) from None

    radius = float(radius_of(blade.corners).max())
    scale, size_notes, size_warnings = _scale(surface, 2 * radius, unit, diameter_mm)
    first_r_R = float(blade.sections[0].cut.r / radius)
    on_hub = first_r_R < shaft.propeller.hub / radius + _ON_HUB
    hub_r_R = round(shaft.propeller.hub / radius if on_hub else first_r_R, 5)
    count = len(shaft.propeller.blades)
    drawn = _rebuilt(blade, hub_r_R, count)
    source = BladeSource(
        drawn.radial, drawn.profiles, 2 * radius, drawn.hub_diameter_mm, count if count > 1 else None, blade.hand
    ).scaled_to(2 * radius * scale)
    fillet_mm = float(f"{drawn.root_fillet_mm * scale:.3g}")
    from_r_R = max(first_r_R, hub_r_R + _FILLET_FOOT * drawn.root_fillet_mm / radius)
    to_tables, to_file = (each.scaled(scale) for each in deviation(drawn, blade.corners, from_r_R))
    assumptions = (
        *axis_note,
        *size_notes,
        *_placing_notes(shaft, placed, hub_r_R, on_hub),
        *([Assumption("cad.root_fillet_mm", fillet_mm, "The arc that best fits the root.")] if fillet_mm else []),
        Assumption(
            "cad.deviation_to_tables_mm",
            float(f"{to_tables.largest_mm:.3g}"),
            f"From the file to the rebuilt blade: {to_tables}.",
        ),
        Assumption(
            "cad.deviation_to_file_mm",
            float(f"{to_file.largest_mm:.3g}"),
            f"From the rebuilt blade to the file: {to_file}.",
        ),
    )
    warnings = [*surface.warnings, *axis_warnings, *size_warnings, *_shape_warnings(shaft, blade.sections)]
    warnings += _deviation_warnings([to_tables, to_file])
    named = tuple(f"{path.name}: {text}" for text in warnings)
    return replace(source, assumptions=assumptions, warnings=named, root_fillet_mm=fillet_mm, own_rows=False)


def _rebuilt(blade: _Measured, hub_r_R: float, count: int) -> Blade:
    """The blade that the measured sections give, with its fillet, in the file's unit."""
    radius = float(radius_of(blade.corners).max())

    def with_fillet(size: float) -> Blade:
        radial, profiles = fair(blade.sections, blade.corners, hub_r_R, hub_r_R + size / radius)
        return Blade(2 * radius, 2 * radius * hub_r_R, count, radial, profiles, root_fillet_mm=size)

    plain = with_fillet(0.0)
    size = fillet_radius(blade.sections, plain)
    return with_fillet(size) if size else plain


def _parsed_axis(path: Path, axis: str | None) -> tuple[str, str]:
    """The sign and the letter; either is empty where it is not given."""
    if axis is None:
        return "", ""
    text = str(axis).strip().lower().replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    if text not in [sign + letter for sign in ("", "+", "-") for letter in AXES]:
        raise InputError(f"{path}: '{axis}' is not an axis. Give the forward direction: +x, -x, +y, -y, +z or -z.")
    return text[:-1], text[-1]


def _parsed_unit(path: Path, unit: str | None) -> str | None:
    if unit is None:
        return None
    text = str(unit).strip().lower()
    if text not in LENGTH_MM:
        raise InputError(f"{path}: '{unit}' is not a known unit. {suggestion(str(unit), LENGTH_MM)}")
    return text


def _given_shaft(body: Body, letter: str) -> Shaft:
    """A single blade can be cut about a wrong axis too. So the axis is refused if the root fits another one."""
    shaft = about_axis(body, letter)
    if not shaft.propeller.confirms_axis and any(other.propeller.confirms_axis for other in likely_shafts(body)):
        raise NotAPropeller("its root is not round about that axis")
    return shaft


def _only_shaft(path: Path, body: Body) -> Shaft:
    confirmed = [shaft for shaft in likely_shafts(body) if shaft.propeller.confirms_axis]
    if len(confirmed) == 1:
        return confirmed[0]
    causes = [_why_not_shaft(body, letter) for letter in AXES]
    if all(causes):
        raise NotAPropeller(f"about x, {causes[0]}; and y and z fit no better")
    raise InputError(
        f"{path}: the shape does not show which way the shaft lies. "
        "Give the axis that points forward along it: +x, -x, +y, -y, +z or -z."
    )


def _why_not_shaft(body: Body, letter: str) -> str | None:
    try:
        shaft = about_axis(body, letter)
        _measured(upright(shaft).corners, shaft.propeller.hub)
    except NotAPropeller as cause:
        return str(cause)
    return None


def _not_a_propeller(path: Path, body: Body, letter: str, cause: str) -> str:
    confirmed = [shaft.axis for shaft in likely_shafts(body) if shaft.propeller.confirms_axis] if letter else []
    advice = (
        f"The shaft seems to lie along {confirmed[0]}: give that axis."
        if confirmed and letter not in confirmed
        else "Export one blade or the propeller alone, with the shaft on a coordinate axis."
    )
    return f"{path}: not a propeller or a blade{f' about the {letter} axis' if letter else ''}: {cause}. {advice}"


def _measured(corners: Floats, hub: float) -> _Measured:
    hand = hand_of(corners)
    corners = corners * [1, 1 if hand == "right" else -1, 1]
    facets = Facets.of(corners, float(radius_of(corners).max()) / _FACETS_PER_RADIUS)
    return _Measured(facets.corners, survey(facets, hub), hand)


def _facing_forward(
    path: Path, shaft: Shaft, placed: Upright, sign: str, given: bool
) -> tuple[_Measured, list[Assumption], list[str]]:
    """The blade with +x forward. The wrong direction would swap face with back, and leading with trailing edge."""
    axis = shaft.axis
    half_turn = np.array([-1, -1, 1])
    blade = _measured(placed.corners * (half_turn if sign == "-" else 1), shaft.propeller.hub)
    # This runs from -2, where both signs say that the blade faces aft, to 2, where both say forward.
    support = sum(forward_signs(blade.sections))
    if not given:
        if abs(support) < 2:
            raise InputError(
                f"{path}: the shaft lies along {axis}, but the sections do not show which end is forward. "
                f"Give the axis as +{axis} or -{axis}."
            )
        if support < 0:
            blade = _measured(placed.corners * half_turn, shaft.propeller.hub)
        reason = "The hub or root is round about it, and the camber and the thick end of the sections face this way."
        return blade, [Assumption("blade.axis", f"{'+' if support > 0 else '-'}{axis}", reason)], []
    if not sign and support == -2:
        raise InputError(
            f"{path}: the camber and the thick end of the sections face -{axis}. "
            f"Give the axis as -{axis}, or as +{axis} if that really is forward."
        )
    notes = [] if sign else [Assumption("blade.axis", f"+{axis}", "The axis was given without a sign.")]
    doubt = (
        f"with {sign or '+'}{axis} forward, the sections are cambered toward the face or are thickest near "
        "the trailing edge. Check the sign of the axis."
    )
    return blade, notes, [doubt] if support < 0 else []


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


def _placing_notes(shaft: Shaft, placed: Upright, hub_r_R: float, on_hub: bool) -> list[Assumption]:
    notes = []
    if shaft.through is not None:
        # The point is rounded to the hub's fifth digit. Adding 0.0 turns -0.0 into 0.0.
        step = 10 ** np.floor(np.log10(shaft.propeller.hub) - 4)
        point = ", ".join(f"{value:.6g}" for value in np.round(shaft.through / step) * step + 0.0)
        notes.append(Assumption("cad.shaft_through", f"({point})", "The centre of the propeller, in the file."))
    hub_reason = (
        "The hub's largest radius along the blade root."
        if shaft.propeller.has_hub and on_hub
        else "The innermost whole section of the blade is taken to lie on the hub."
    )
    line = placed.direction or "through the middle of the root"
    level = "level with the middle of the root" if placed.moved else "from the file's origin"
    line_reason = f"It runs {level}. Skew and rake are measured from it, and spindle torque about it."
    return [
        *notes,
        Assumption("cad.hub_r_R", hub_r_R, hub_reason),
        Assumption("cad.reference_line", line, line_reason),
    ]


def _shape_warnings(shaft: Shaft, sections: Sequence[Section]) -> list[str]:
    warnings = []
    if max(section.missing for section in sections) > _NOTABLE_HOLE:
        warnings.append("the blade's surface has holes, which were bridged.")
    if not shaft.propeller.confirms_axis:
        warnings.append(
            f"no hub or cylindrical root confirms that the shaft lies on the file's {shaft.axis} axis, through "
            "its origin. Every radius depends on that: check the diameter and the pitch."
        )
    if shaft.propeller.mismatch > _NOTABLE_MISMATCH:
        warnings.append(
            f"the blades' places differ by {shaft.propeller.mismatch:.1%} of the radius, and only one was measured. "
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
