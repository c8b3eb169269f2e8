"""Finds a value that stands alone off the curve on which its neighbours lie."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Floats
from bladefea.geometry.blade import Blade
from bladefea.geometry.curves import TipScale
from bladefea.geometry.sections import Profile, chord_angle

# A value is compared with a polynomial through this many neighbours, with two to spare that show their own scatter.
_NEIGHBOURS = 6
_SPARE = 2
# A value is odd if it misses by this many times that scatter. A bend or a step in the table scatters them too.
_SCATTERS = 7
# A value that is this many times above or below both its neighbours is odd however they scatter.
_JUMP_FACTOR = 1.4
# Smaller misses than these may come from rounding or from drawing by hand.
_CHORD_SHARE = 0.025  # Of the largest chord.
_PITCH_SHARE = 0.025
_SKEW_DEG = 1.5
_RAKE_D = 0.003
_THICKNESS_SHARE = 0.05
_CAMBER_SHARE = 0.2  # Of the largest camber, or the thickness's share if that is more.
_OFFSET_SHARE = 0.06  # Of the section's thickness.
_THINNEST_T_C = 0.005  # A tip without thickness is judged as this thick, so that rounding is no error.
# Cups, bevels and noses bend sharply within this share of the chord from an edge.
_EDGE_X_C = 0.06
# More odd offsets than this are only counted.
_MOST_OFFSETS = 5
# What may close at the tip is judged on this scale. The blade's own scale would be bent by the error that is sought.
_ROUND_TIP = TipScale(power=0.5)


def typing_error_warnings(blade: Blade, sections: str, offsets: str) -> list[str]:
    """`sections` and `offsets` name where the radial table and the profiles came from."""
    D = blade.diameter_mm
    table = blade.radial
    r_R = table.r_R
    warnings = []

    def warn(name: str, what: str, radius: float, found: float, fair: float, per: Mapping[str, float]) -> None:
        warnings.append(_warning(f"{name}: the {what} at r/R {radius:g}", found, fair, per))

    # A chord or an offset that is wrong makes the thickness and camber there wrong too, which needs no more words.
    explained = {1.0}
    for row, fair in _odd_rows(_ROUND_TIP(r_R), table.chord_mm, _CHORD_SHARE * table.chord_mm.max(), jumps=True):
        if r_R[row] < 1:
            warn(sections, "chord", r_R[row], table.chord_mm[row], fair, {"c/D": D})
            explained.add(r_R[row])
    for row, fair in _odd_rows(r_R, table.pitch_mm, _PITCH_SHARE * table.pitch_mm.max(), jumps=True):
        warn(sections, "pitch", r_R[row], table.pitch_mm[row], fair, {"P/D": D})
    for row, fair in _odd_rows(r_R, table.skew_deg, _SKEW_DEG):
        warn(sections, "skew", r_R[row], table.skew_deg[row], fair, {})
    for row, fair in _odd_rows(r_R, table.rake_mm, _RAKE_D * D):
        warn(sections, "rake", r_R[row], table.rake_mm[row], fair, {"rake/D": D})

    odd_offsets = []
    for profile in blade.profiles:
        if found := list(_offset_warnings(profile, float(blade.chord_mm(profile.r_R)), offsets)):
            odd_offsets += found
            explained.add(profile.r_R)
    warnings += odd_offsets[:_MOST_OFFSETS]
    if len(odd_offsets) > _MOST_OFFSETS:
        warnings.append(f"{offsets}: {len(odd_offsets) - _MOST_OFFSETS} more offsets look like typing errors.")

    radii = np.array([profile.r_R for profile in blade.profiles])
    places = _ROUND_TIP(radii)
    thickness = np.array([profile.thickness_mm.max() for profile in blade.profiles])
    camber = np.array([profile.camber_and_thickness(np.array([0.5]))[0, 0] for profile in blade.profiles])
    least_camber = np.maximum(_CAMBER_SHARE * np.abs(camber).max(), _THICKNESS_SHARE * thickness)
    for what, symbol, values, odd in (
        ("thickness", "t", thickness, _odd_rows(places, thickness, _THICKNESS_SHARE * thickness, jumps=True)),
        ("camber", "f", camber, _odd_rows(places, camber, least_camber)),
    ):
        for row, fair in odd:
            if radii[row] not in explained:
                per = {f"{symbol}/D": D, f"{symbol}/c": float(blade.chord_mm(radii[row]))}
                warn(offsets, what, radii[row], values[row], fair, per)
                explained.add(radii[row])
    return warnings


def _offset_warnings(profile: Profile, chord_mm: float, name: str) -> Iterator[str]:
    x_c = profile.x_c
    if chord_mm == 0:
        return
    least_miss = _OFFSET_SHARE * max(profile.thickness_mm.max(), _THINNEST_T_C * chord_mm)
    for side, values in (("back", profile.back_mm), ("face", profile.face_mm)):
        for row, fair in _odd_rows(chord_angle(x_c), values, least_miss):
            if 2 <= row < len(x_c) - 2 and _EDGE_X_C < x_c[row] < 1 - _EDGE_X_C:
                place = f"{name}: the {side} at r/R {profile.r_R:g}, x/c {x_c[row]:.4g}"
                yield _warning(place, values[row], fair, {f"{side}/c": chord_mm})


def _warning(place: str, found: float, fair: float, per: Mapping[str, float]) -> str:
    """A length is also shown as each share in `per`, since the table may hold any of them. An angle has none."""

    def shown(value: float) -> str:
        shares = ", ".join(f"{heading} {value / length:.3g}" for heading, length in per.items())
        return f"{float(f'{value:.4g}'):g} mm ({shares})" if per else f"{value:.1f} degrees"

    return (
        f"{place} is {shown(found)}, but its neighbours suggest {shown(fair)}. "
        "Check for a typing error. The value was used as it stands."
    )


def _odd_rows(x: Floats, y: Floats, least_miss: ArrayLike, *, jumps: bool = False) -> list[tuple[int, float]]:
    """Each odd row, with the value that its neighbours suggest."""
    odd = {}
    if len(x) > _SPARE + 3:
        fair, scatter, reach = _from_neighbours(x, y)
        miss = np.abs(y - fair) / reach
        is_odd = miss > np.maximum(least_miss, _SCATTERS * scatter)
        # One wrong value can put its neighbour off as well. The wrong one is that without which the rest are fairest.
        for row in np.flatnonzero(is_odd):
            near = slice(max(row - _SPARE, 0), row + _SPARE + 1)
            if scatter[row] == scatter[near][is_odd[near]].min():
                odd[int(row)] = float(fair[row])
    if jumps:
        low = np.minimum(y[:-2], y[2:])
        high = np.maximum(y[:-2], y[2:])
        for row in 1 + np.flatnonzero(((y[1:-1] > _JUMP_FACTOR * high) | (y[1:-1] < low / _JUMP_FACTOR)) & (low > 0)):
            if odd.keys().isdisjoint((row - 1, row, row + 1)):
                odd[int(row)] = float(np.interp(x[row], x[[row - 1, row + 1]], y[[row - 1, row + 1]]))
    return sorted(odd.items())


def _from_neighbours(x: Floats, y: Floats) -> tuple[Floats, Floats, Floats]:
    """For each row: the value from its neighbours, their scatter, and the factor by which the miss magnifies that."""
    count = min(_NEIGHBOURS, len(x) - 1)
    rows = np.arange(len(x))[:, None]
    near = np.clip(rows - count // 2, 0, len(x) - count - 1) + np.arange(count)
    near += near >= rows
    distance = x[near] - x[:, None]
    powers = (distance / np.ptp(distance, axis=1, keepdims=True))[..., None] ** np.arange(count - _SPARE)
    fit = np.linalg.pinv(powers)
    coefficients = fit @ y[near, None]
    scatter = np.linalg.norm((powers @ coefficients)[..., 0] - y[near], axis=1) / np.sqrt(_SPARE)
    return coefficients[:, 0, 0], scatter, np.sqrt(1 + np.sum(fit[:, 0] ** 2, axis=1))
