"""Settles the shaft and its forward end from the file and from what the user gives, or else asks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.geometry.blade import Hand
from bladefea.geometry.cad.body import Body
from bladefea.geometry.cad.cut import Section
from bladefea.geometry.cad.line import AXES, Line, direction_text, point_text
from bladefea.geometry.cad.parts import NotAPropeller
from bladefea.geometry.cad.place import Upright, upright
from bladefea.geometry.cad.shaft import (
    NEARLY_PARALLEL_DEG,
    Shaft,
    given_shaft,
    offset_between,
    own_shaft,
    possible_shafts,
    shaft_about,
)
from bladefea.geometry.cad.survey import forward_signs, pitch_angles, survey
from bladefea.geometry.cad.symmetry import likely_lines
from bladefea.geometry.validate import LARGEST_HUB_R_R

Vector = str | Sequence[float] | Floats

# A root that leaves the shaft's tilt more uncertain than this, in radians, gets a warning.
_NOTABLE_UNCERTAINTY = 0.004
_SIGNS = ("the camber", "the thick end of the sections", "the skew")
_SHOWN_BY = {
    "symmetry": "The blades turn onto each other about it",
    "hub": "The hub is round about it",
    "root": "The root is round about it",
    None: "Nothing in the file shows it",
}


@dataclass(frozen=True, eq=False)
class Placing:
    """What the user gives. `is_signed` says that `forward` was not a bare letter."""

    forward: Floats | None
    is_signed: bool
    origin: Floats | None

    @staticmethod
    def parse(path: Path, axis: Vector | None, origin: Vector | None) -> "Placing":
        point = None if origin is None else _three_numbers(origin)
        if origin is not None and point is None:
            raise InputError(f"{path}: '{origin}' is not a point. Give blade.origin as three numbers, such as 0, 0, 0.")
        if axis is None:
            return Placing(None, False, point)
        if named := re.fullmatch(r"([+-]?)([xyz])", _plain(axis)):
            return Placing(np.eye(3)[AXES.index(named[2])] * (-1 if named[1] == "-" else 1), bool(named[1]), point)
        forward = _three_numbers(axis)
        if forward is None or not forward.any():
            raise InputError(
                f"{path}: '{axis}' is not an axis. Give the forward direction: +x, -x, +y, -y, +z or -z, "
                "or three numbers."
            )
        return Placing(forward / np.linalg.norm(forward), True, point)


@dataclass(frozen=True, eq=False)
class Oriented:
    """One blade of the propeller. `sign` is 1 if the shaft's line points forward, or else -1.

    The `sections` are in the file's unit, of the blade mirrored to be right-handed.
    """

    shaft: Shaft
    upright: Upright
    sign: int
    hand: Hand
    sections: list[Section]

    def as_seen(self, local: Floats) -> Floats:
        """From the shaft's local coordinates to the blade's: x forward, and z on the reference line."""
        return np.asarray(self.upright.stand(local) * [self.sign, self.sign, 1])

    def as_measured(self, local: Floats) -> Floats:
        return np.asarray(self.as_seen(local) * [1, 1 if self.hand == "right" else -1, 1])

    @property
    def corners(self) -> Floats:
        return self.as_measured(self.shaft.propeller.blades[self.upright.number])


def orient(path: Path, body: Body, given: Placing) -> tuple[Oriented, list[Assumption], list[str]]:
    """The blade to be measured, with the assumptions and the warnings about its shaft."""
    own = own_shaft(body)
    if own is None and given.forward is None:
        raise _no_shaft(path, body)
    try:
        shaft = own if given.forward is None and given.origin is None else None
        shaft = shaft or given_shaft(body, given.forward, given.origin, own)
        if shaft.propeller.hub > (LARGEST_HUB_R_R + 0.002) * shaft.propeller.radius:
            reach = shaft.propeller.hub / shaft.propeller.radius
            raise InputError(f"{path}: the hub reaches {reach:.2f}R, and the limit is {LARGEST_HUB_R_R}R.")
        blade, notes, warnings = _facing_forward(path, shaft, given)
    except NotAPropeller as cause:
        about = "" if given.forward is None else f" about the axis {direction_text(given.forward)}"
        advice = "Export one blade or the propeller alone."
        if own and given.forward is not None and own.line.angle_deg(given.forward) > 1:
            advice = f"The shaft seems to lie along {_unsigned(own.line)}: leave the axis out, and it is found."
        elif own is None and given.origin is None:
            advice = "If the shaft does not pass through the file's origin, give a point of it as blade.origin."
        raise InputError(f"{path}: not a propeller or a blade{about}: {cause}. {advice}") from None
    point = point_text(shaft.line.point, shaft.propeller.radius)
    if given.origin is None and point != "0, 0, 0":
        notes.append(Assumption("cad.shaft_through", f"({point})", "The shaft's point nearest to the file's origin."))
    return blade, notes, warnings + _shaft_warnings(blade, given, own)


def _plain(value: object) -> str:
    return str(value).strip().lower().replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")


def _three_numbers(value: Vector) -> Floats | None:
    try:
        parts = re.split(r"[\s,;]+", _plain(value).strip("[]() ")) if isinstance(value, str) else value
        numbers = np.array(parts, dtype=float)
    except (TypeError, ValueError):
        return None
    return numbers if numbers.shape == (3,) and np.all(np.abs(numbers) < 1e12) else None


def _measured(shaft: Shaft, sign: int, *, origin_given: bool = False) -> Oriented:
    placed = upright(shaft, origin_given=origin_given)
    hand: Hand = "right" if pitch_angles(shaft.propeller.blades[placed.number])[0] > 0 else "left"
    corners = Oriented(shaft, placed, sign, hand, []).corners
    round_root = shaft.propeller.has_hub or shaft.seat is not None
    return Oriented(shaft, placed, sign, hand, survey(corners, shaft.propeller.hub, round_root=round_root))


def _facing_forward(path: Path, shaft: Shaft, given: Placing) -> tuple[Oriented, list[Assumption], list[str]]:
    """The wrong direction would swap face with back, and leading with trailing edge."""
    sign = 1 if given.forward is None else int(np.sign(given.forward @ shaft.line.direction))
    blade = _measured(shaft, sign, origin_given=given.origin is not None)
    signs = forward_signs(blade.sections)
    by_sections = signs[0] + signs[1]
    if given.forward is not None:
        forward = direction_text(given.forward)
        if not given.is_signed and by_sections == -2:
            raise InputError(
                f"{path}: the camber and the thick end of the sections face {direction_text(-given.forward)}. "
                f"Give the axis as {direction_text(-given.forward)}, or as {forward} if that really is forward."
            )
        notes = [] if given.is_signed else [Assumption("blade.axis", forward, "The axis was given without a sign.")]
        doubt = (
            f"with {forward} forward, the sections are cambered toward the face or are thickest near "
            "the trailing edge. Check the sign of the axis."
        )
        return blade, notes, [doubt] if by_sections < 0 else []

    sign = int(np.sign(sum(signs))) if any(signs) else _longer_end(shaft)
    # Skew alone does not settle it, since a tip may be skewed forward.
    if any(signs) and (not sign or sign not in signs[:2]):
        raise InputError(
            f"{path}: the shaft lies along {_unsigned(shaft.line)}, but the sections do not show which end is "
            f"forward. Give it as below, or with the opposite sign.{_to_paste(shaft, signs[2] or signs[0])}"
        )
    if sign < 0:
        blade = _measured(shaft, sign, origin_given=given.origin is not None)
    forward = direction_text(sign * shaft.line.direction)
    agreeing, against = (
        ", ".join(name for name, each in zip(_SIGNS, signs, strict=True) if each == way) for way in (sign, -sign)
    )
    why = f"by {agreeing}" if agreeing else "since the blade is nearly the same from both ends"
    note = Assumption("blade.axis", forward, f"{_SHOWN_BY[shaft.shown_by]}. This end is taken as forward {why}.")
    doubt = (
        f"{forward} was taken as forward {why}{f', against {against}' if against else ''}. The other end would swap "
        "face with back, and the two edges: check it, and give blade.axis."
    )
    return blade, [note], [doubt] if abs(sum(signs)) < 2 else []


def _longer_end(shaft: Shaft) -> int:
    """The end at which the hub, with any shaft, reaches further from the blades. Shafts mostly lead forward."""
    along = shaft.propeller.blades[0][..., 0]
    aft, fore = shaft.propeller.extent
    return -1 if along.min() - aft > fore - along.max() + 0.1 * shaft.propeller.radius else 1


def _unsigned(line: Line) -> str:
    return f"({direction_text(line.direction)})" if line.tilt_deg else AXES[line.nearest_axis]


def _to_paste(shaft: Shaft, sign: int) -> str:
    """The options and the case's lines that name this shaft."""
    axis = direction_text(sign * shaft.line.direction)
    point = point_text(shaft.line.point, shaft.propeller.radius)
    in_case = f"[{axis}]" if shaft.line.tilt_deg else f'"{axis}"'
    return (
        f"\nAs options:\n    --axis {axis.replace(' ', '')} --origin {point.replace(' ', '')}"
        f"\nor in the case, under [blade]:\n    axis = {in_case}\n    origin = [{point}]"
    )


def _no_shaft(path: Path, body: Body) -> InputError:
    unknown = f"{path}: the shape does not show where the shaft lies, since it has no symmetry, hub or round root."
    for shaft in possible_shafts(body):
        try:
            sign = 1 if sum(forward_signs(_measured(shaft, 1).sections)) >= 0 else -1
        except NotAPropeller:
            continue
        return InputError(
            f"{unknown} It can be read about {_unsigned(shaft.line)}, through the origin. If that is the shaft, give "
            f"it as below. Otherwise put in the forward direction and a point of the shaft.{_to_paste(shaft, sign)}"
        )
    cause = ""
    try:
        shaft_about(body, likely_lines(body.corners)[0])
    except NotAPropeller as error:
        cause = f" About its own principal axis, {error}."
    return InputError(
        f"{path}: not a propeller or a blade, as far as the shape shows.{cause} If it is a single blade, give the "
        "forward direction and a point of the shaft, in the file's coordinates.\nAs options:\n"
        "    --axis X,Y,Z --origin X,Y,Z\nor in the case, under [blade]:\n    axis = [X, Y, Z]\n    origin = [X, Y, Z]"
    )


def _shaft_warnings(blade: Oriented, given: Placing, own: Shaft | None) -> list[str]:
    shaft = blade.shaft
    if shaft.shown_by is None and own is None:
        point = "its origin" if given.origin is None else "the given point"
        return [
            f"no hub or cylindrical root confirms that the shaft lies on the file's {_unsigned(shaft.line)} axis, "
            f"through {point}. Every radius depends on that: check the diameter and the pitch."
        ]
    if own and shaft.shown_by is None:
        return [
            f"the shaft was taken as given. The file's own shaft, by its {own.shown_by}, is tilted from that by "
            f"{own.line.angle_deg(shaft.line.direction):.2g} degrees, and lies {offset_between(shaft, own):.1%} of "
            "the radius away. Every radius depends on it: leave the axis and the origin out to use the file's own."
        ]
    warnings = []
    if given.forward is None and 0 < shaft.line.tilt_deg < NEARLY_PARALLEL_DEG:
        warnings.append(
            f"by the file's {shaft.shown_by}, the shaft is tilted by {shaft.line.tilt_deg:.2g} degrees from its "
            f"{AXES[shaft.line.nearest_axis]} axis, and was read so. If it is not, give blade.axis."
        )
    if shaft.seat and shaft.seat.uncertainty > _NOTABLE_UNCERTAINTY:
        warnings.append(
            f"the {shaft.shown_by} shows the shaft only to about {np.degrees(2 * shaft.seat.uncertainty):.1f} degrees. "
            "Bending stress may be off: check the diameter and the pitch, or give blade.axis and blade.origin."
        )
    return warnings
