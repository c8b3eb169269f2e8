"""From the rows of any format to ordered tables. `where` holds each row's place in its file, for messages."""

from collections.abc import Sequence

import numpy as np

from bladefea.arrays import Bools, Floats, Ints
from bladefea.errors import InputError
from bladefea.geometry.sections import Profile, RadialTable

MAX_RADII = 200
MAX_STATIONS = 1000
# Rounding may leave the tip this far from r/R = 1, and an edge this far from x/c = 0 or 1.
_TIP_TOLERANCE = 0.0006
_EDGE_TOLERANCE = 0.003
# Rounding may put the face of a closed edge above its back, by this share of the largest thickness.
_CROSSING_TOLERANCE = 0.002
# No propeller lies outside these limits, so a value beyond them shows a wrong unit.
_LARGEST_C_D = 1.5
_LEAST_PEAK_C_D = 0.02
_LARGEST_P_D = 5
_LEAST_PEAK_P_D = 0.05
_LARGEST_SKEW_DEG = 120
_LARGEST_RAKE_D = 0.5


def refuse(where: Sequence[str], wrong: Bools, values: Floats, message: str) -> None:
    """Raises for the first wrong row. `message` has a field for its value."""
    if wrong.any():
        row = int(np.argmax(wrong))
        raise InputError(f"{where[row]}: {message.format(f'{values[row]:.4g}')}")


def checked_radii(where: Sequence[str], r_R: Floats) -> Floats:
    """The radii, with the largest set to exactly 1 if only rounding keeps it from the tip."""
    outside = ~((r_R > 0) & (r_R <= 1 + _TIP_TOLERANCE))
    refuse(where, outside, r_R, "r/R is {}, but must lie above 0 and up to 1. Check it, and the column's unit.")
    if len(np.unique(r_R)) > MAX_RADII:
        raise InputError(f"{where[-1]}: more than the limit of {MAX_RADII} radii. Leave some out.")
    return np.where((r_R == r_R.max()) & (r_R >= 1 - _TIP_TOLERANCE), 1.0, r_R)


def _rising_order(where: Sequence[str], values: Floats, name: str) -> Ints:
    """The order that sorts the values, none of which may come twice."""
    order = np.argsort(values, kind="stable")
    repeats = np.flatnonzero(np.diff(values[order]) < 1e-9)
    if len(repeats):
        first = order[repeats[0]]
        second = order[repeats[0] + 1]
        raise InputError(
            f"{where[second]}: {name} {values[second]:g} comes twice, also in "
            f"{where[first].rpartition(', ')[2]}. Remove or correct one of the two."
        )
    return order


def skew_from_length(r_mm: Floats, pitch_mm: Floats, behind_mm: Floats) -> Floats:
    """The skew in degrees, from the mid-chord point's distance behind the generator line, along the helix."""
    return np.asarray(np.degrees(behind_mm * np.cos(np.arctan2(pitch_mm, 2 * np.pi * r_mm)) / r_mm))


def generator_rake(total_rake_mm: Floats, pitch_mm: Floats, skew_deg: Floats) -> Floats:
    """The total rake less the rake that comes from skew: r skew tan(phi), which equals P skew / 360."""
    return total_rake_mm - pitch_mm * skew_deg / 360


def radial_table(where: Sequence[str], rows: RadialTable, diameter_mm: float) -> RadialTable:
    """The rows checked, and put in order from hub to tip."""
    r_R = checked_radii(where, rows.r_R)
    order = _rising_order(where, r_R, "r/R")
    if len(r_R) < 3:
        raise InputError(f"{where[-1]}: the table ends after {len(r_R)} radii. Give at least 3, hub to tip.")
    c_D = rows.chord_mm / diameter_mm
    P_D = rows.pitch_mm / diameter_mm
    rake_D = rows.rake_mm / diameter_mm
    check = "Check it, the column's unit and the diameter."
    refuse(where, (c_D < 0) | ((c_D == 0) & (r_R < 1)), c_D, "c/D is {}. Only the tip may have no chord.")
    refuse(where, ~(c_D <= _LARGEST_C_D), c_D, f"c/D is {{}}, wider than any blade. {check}")
    if c_D.max() < _LEAST_PEAK_C_D:
        raise InputError(f"{where[0]}: c/D is {c_D[0]:.4g}, and nowhere reaches {_LEAST_PEAK_C_D}. {check}")
    refuse(where, ~(np.abs(P_D) <= _LARGEST_P_D), P_D, f"P/D is {{}}, beyond any propeller. {check}")
    if P_D.max() < _LEAST_PEAK_P_D:
        raise InputError(f"{where[0]}: P/D is {P_D[0]:.4g}, and nowhere reaches {_LEAST_PEAK_P_D}. {check}")
    refuse(where, ~(np.abs(rows.skew_deg) <= _LARGEST_SKEW_DEG), rows.skew_deg, f"the skew is {{}} degrees. {check}")
    refuse(where, ~(np.abs(rake_D) <= _LARGEST_RAKE_D), rake_D, f"the rake is {{}} D, beyond any propeller. {check}")
    return RadialTable(
        r_R[order], rows.chord_mm[order], rows.pitch_mm[order], rows.skew_deg[order], rows.rake_mm[order]
    )


def profiles(where: Sequence[str], r_R: Floats, x_c: Floats, back_mm: Floats, face_mm: Floats) -> tuple[Profile, ...]:
    """Offsets, a row for each point in any order, checked and gathered by radius."""
    r_R = checked_radii(where, r_R)
    outside = ~(np.abs(x_c - 0.5) <= 0.5 + _EDGE_TOLERANCE)
    refuse(where, outside, x_c, "x/c is {}, but must lie from 0 to 1. For percent, head the column 'x/c [%]'.")
    found = []
    for radius in np.unique(r_R):
        rows = np.flatnonzero(r_R == radius)
        found.append(_profile([where[int(i)] for i in rows], float(radius), x_c[rows], back_mm[rows], face_mm[rows]))
    if len(found) < 2:
        raise InputError(f"{where[-1]}: the offsets cover one radius. Give them from the hub to the tip.")
    return tuple(found)


def _profile(where: Sequence[str], r_R: float, x_c: Floats, back: Floats, face: Floats) -> Profile:
    section = f"the section at r/R {r_R:g}"
    if not 3 <= len(x_c) <= MAX_STATIONS:
        raise InputError(
            f"{where[0]}: {section} has {len(x_c)} station(s). Give 3 to {MAX_STATIONS}, all with the same r/R."
        )
    order = _rising_order(where, x_c, f"at r/R {r_R:g}, x/c")
    where = [where[i] for i in order]
    x_c = x_c[order]
    back = back[order]
    face = face[order]
    for end, edge, name in ((0, 0, "leading"), (-1, 1, "trailing")):
        if abs(x_c[end] - edge) > _EDGE_TOLERANCE:
            raise InputError(f"{where[end]}: {section} stops at x/c {x_c[end]:g}. Add its {name} edge, x/c {edge}.")
    thickness = back - face
    crossed = ~(thickness >= -_CROSSING_TOLERANCE * thickness.max())
    refuse(
        where,
        crossed,
        -thickness,
        f"the face lies {{}} mm above the back in {section}. "
        "Both are measured from the pitch line, positive toward the back: check the signs and the columns.",
    )
    away_from_edges = np.abs(x_c - 0.5) < 0.45
    hollow = (thickness <= 0) & away_from_edges & (r_R < 1)
    refuse(where, hollow, x_c, f"{section} has no thickness at x/c {{}}. Only the edges and the tip may have none.")
    return Profile(r_R, (x_c - x_c[0]) / (x_c[-1] - x_c[0]), np.maximum(back, face), face)
