"""Finds the shaft in a CAD file, and the pieces of the file that are the propeller."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from bladefea.arrays import Bools, Floats
from bladefea.geometry.cad.body import Body
from bladefea.geometry.cad.cut import radius_of
from bladefea.geometry.cad.line import Line, coordinate_axes
from bladefea.geometry.cad.parts import CLEAR_R_R, NotAPropeller, Propeller, blade_tips, take_apart
from bladefea.geometry.cad.seat import Seat, seats
from bladefea.geometry.cad.survey import pitch_angles
from bladefea.geometry.cad.symmetry import fitted_line, likely_lines

# Pieces whose areas differ by less than this share may be the blades of one propeller.
_EQUAL_AREA = 0.03
# Only so many groups of pieces, and so many round surfaces, are tried.
_MOST_GROUPS = 8
_MOST_SEATS = 6
# Blades that turn onto each other within this share of the radius are alike.
_ALIKE = 0.004
# A blade ends on a seat if it reaches no deeper than this share of the seat's radius, as flat facets over a root do.
# Under a seat that fits exactly, it may have a flange of the second depth.
_SAG = 0.06
_FLANGE_DEPTH = 0.35
# The pitch angle of a blade hardly rises toward the tip, in radians.
_LEAST_TWIST = -0.03
# A given line is the file's own shaft if it is this near to it; the offset is a share of the radius.
_SAME_TILT_DEG = 0.2
_SAME_OFFSET = 0.002
# Within this angle, the file's own shaft says where a given direction passes through the propeller.
NEARLY_PARALLEL_DEG = 10


@dataclass(frozen=True, eq=False)
class Shaft:
    """The propeller about `line`, in that line's local coordinates.

    `used` marks the file's points that belong to the blades or lie within them, as the hub's do. `shown_by` says
    what in the file confirms the line, and `seat` is the round surface if that is the root.
    """

    line: Line
    propeller: Propeller
    used: Bools
    shown_by: Literal["symmetry", "hub", "root"] | None
    seat: Seat | None = None


def own_shaft(body: Body) -> Shaft | None:
    """The shaft that the file itself shows, if any."""
    for rotor in _rotors(body):
        if shaft := _by_symmetry(body, rotor):
            return shaft
    for seat in seats(body)[:_MOST_SEATS]:
        shaft = _if_propeller(body, seat.line)
        if shaft and (shaft.propeller.has_hub or _ends_on(shaft, seat)):
            return _on_seat(shaft, seat)
    # A hub that is smooth all over has no creases to find it by.
    return next((shaft for shaft in possible_shafts(body) if shaft.shown_by), None)


def possible_shafts(body: Body) -> list[Shaft]:
    """The coordinate axes about which the file can be read, starting with those about which it is twisted rightly."""
    shafts = (_if_propeller(body, line) for line in coordinate_axes())
    return sorted((shaft for shaft in shafts if shaft), key=_twist, reverse=True)


def given_shaft(body: Body, direction: Floats | None, origin: Floats | None, own: Shaft | None) -> Shaft:
    """The shaft that the user names. What is not given comes from the file's `own` shaft, or else is the origin."""
    if direction is None:
        assert own is not None
        direction = own.line.direction
    if origin is not None:
        line = Line(origin, Line.through(origin, direction).direction)
    elif own and own.line.angle_deg(direction) < NEARLY_PARALLEL_DEG:
        line = Line.through(_centre(own), direction)
        if np.linalg.norm(line.point) < _SAME_OFFSET * own.propeller.radius:
            line = line.through_origin()
    elif own and len(own.propeller.blades) > 1:
        line = Line.through(_centre(own), direction)
    else:
        line = Line.through(np.zeros(3), direction)
    shaft = shaft_about(body, line)
    if own and own.line.angle_deg(direction) < _SAME_TILT_DEG and offset_between(shaft, own) < _SAME_OFFSET:
        return _on_seat(shaft, own.seat) if own.seat else replace(shaft, shown_by=own.shown_by)
    return replace(shaft, shown_by=None) if own else shaft


def offset_between(shaft: Shaft, other: Shaft) -> float:
    """How far the other shaft lies from this one at the propeller, as a share of the radius."""
    return float(radius_of(shaft.line.local(_centre(other))) / shaft.propeller.radius)


def shaft_about(body: Body, line: Line) -> Shaft:
    """The propeller about this line. If there is none, the cause is that of the file as a whole."""
    local = body.moved_to(line.local(body.points))
    causes = []
    for rotor in _rotors(body):
        try:
            return _shaft_of(local, line, rotor)
        except NotAPropeller as cause:
            causes.append(cause)
    raise causes[0]


def _ends_on(shaft: Shaft, seat: Seat) -> bool:
    depth = 1 - shaft.propeller.hub / seat.least_radius
    return -_SAG < depth < (_FLANGE_DEPTH if seat.is_exact else _SAG) and _twist(shaft) > _LEAST_TWIST


def _on_seat(shaft: Shaft, seat: Seat) -> Shaft:
    if shaft.propeller.has_hub:
        return replace(shaft, seat=seat)
    return replace(shaft, propeller=replace(shaft.propeller, hub=seat.largest_radius), shown_by="root", seat=seat)


def _if_propeller(body: Body, line: Line) -> Shaft | None:
    try:
        return shaft_about(body, line)
    except NotAPropeller:
        return None


def _shaft_of(local: Body, line: Line, rotor: Bools) -> Shaft:
    """The `rotor` holds the blades. The pieces that lie well within their tips are taken along, for the hub."""
    reaches_out = local.radii > CLEAR_R_R * local.radii[rotor].max()
    used = rotor | ~np.isin(local.pieces, local.pieces[reaches_out])
    propeller = take_apart(local.only(used))
    pitch_angles(propeller.blades[0])
    return Shaft(line, propeller, used, "hub" if propeller.has_hub else None)


def _rotors(body: Body) -> Iterator[Bools]:
    """The sets of points that may hold the blades: the whole file, and then each group of pieces of one size."""
    yield np.ones(len(body.points), dtype=bool)
    area = np.bincount(body.pieces[body.triangles[:, 0]], body.areas)
    order = np.argsort(-area)
    groups = np.split(order, np.flatnonzero(area[order][1:] < (1 - _EQUAL_AREA) * area[order][:-1]) + 1)
    if len(groups) > 1:
        for group in groups[:_MOST_GROUPS]:
            yield np.isin(body.pieces, group)


def _by_symmetry(body: Body, rotor: Bools) -> Shaft | None:
    alone = body.only(rotor)
    shafts = []
    for guess in likely_lines(alone.corners):
        try:
            _, outer_parts = blade_tips(alone.moved_to(guess.local(alone.points)))
            if len(outer_parts) < 2:
                continue
            line, distance = fitted_line(guess, outer_parts)
            if distance > _ALIKE:
                continue
            shaft = _shaft_of(body.moved_to(line.local(body.points)), line, rotor)
        except NotAPropeller:
            continue
        if len(shaft.propeller.blades) > 2:
            return replace(shaft, shown_by="symmetry")
        if len(shaft.propeller.blades) == 2:
            shafts.append(shaft)
    # Two blades without camber or skew are symmetric about a second line too, across the shaft.
    best = max(shafts, key=lambda shaft: (shaft.propeller.has_hub, _twist(shaft)), default=None)
    return best and replace(best, shown_by="symmetry")


def _twist(shaft: Shaft) -> float:
    """How much the pitch angle falls toward the tip. About a line across the true shaft, it rises."""
    inner, outer = np.abs(pitch_angles(shaft.propeller.blades[0]))
    return float(inner - outer)


def _centre(shaft: Shaft) -> Floats:
    """The point of the shaft that is level with the root, in the file."""
    corners = shaft.propeller.blades[0].reshape(-1, 3)
    root = corners[radius_of(corners) < shaft.propeller.hub + 0.1 * shaft.propeller.radius]
    return shaft.line.at(float(root[:, 0].min() + root[:, 0].max()) / 2 if len(root) else 0.0)
