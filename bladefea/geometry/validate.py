"""What is impossible in a blade gets an error, and what is suspicious a warning."""

import math
from dataclasses import replace
from numbers import Real

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.geometry.blade import Blade
from bladefea.geometry.properties import skew_extent_deg
from bladefea.geometry.sections import cosine_stations

# How far outside the hub, in r/R, a table may start: without a word, and at all.
_QUIET_GAP, _LARGEST_GAP = 0.035, 0.105


def number(key: str, value: object, least: float, most: float, unit: str = "") -> float:
    """A given value, which must lie in its range."""
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{key}: {value!r} is not a finite number. Give one from {least:g} to {most:g}{unit}.")
    if not least <= float(value) <= most:
        raise InputError(
            f"{key}: {float(value):g} is outside the range of {least:g} to {most:g}{unit}. "
            f"Check the value{' and its unit' if unit else ''}."
        )
    return float(value)


def diameter_mm(value_m: object, key: str = "propeller.diameter_m") -> float:
    return 1000 * number(key, value_m, 0.1, 15, " m")


def blade_count(value: object, key: str = "propeller.blades") -> int:
    count = number(key, value, 2, 9)
    if not count.is_integer():
        raise InputError(f"{key}: {count:g} is not a whole number. Give the number of blades.")
    return int(count)


def check_blade(blade: Blade, sections: str, offsets: str) -> list[str]:
    """The warnings. `sections` and `offsets` name where the radial table and the profiles came from."""
    _check_root(blade)
    radial = blade.radial
    columns = [radial.r_R, radial.chord_mm, radial.pitch_mm, radial.skew_deg, radial.rake_mm]
    columns += [values for p in blade.profiles for values in (p.x_c, p.back_mm, p.face_mm)]
    if not all(np.isfinite(values).all() for values in columns):
        raise InputError(f"{sections}: some of the blade's values are not finite. Check the file.")
    starts = {offsets: blade.profiles[0].r_R}
    starts[sections] = max(float(radial.r_R[0]), starts.get(sections, 0))
    return [
        *(warning for name, start in starts.items() for warning in _reach(blade, name, start)),
        *_size(blade),
        *_outline(blade, sections),
        *_sections(blade, offsets),
        *_edge_thickening(blade),
    ]


def _check_root(blade: Blade) -> None:
    hub = f"a hub of {blade.hub_diameter_mm / 1000:g} m in a propeller of {blade.diameter_mm / 1000:g} m"
    if not 0.05 <= blade.hub_r_R <= 0.5 + 1e-9:
        raise InputError(
            f"propeller.hub_diameter_m: {hub} reaches {blade.hub_r_R:.3g}R, but must lie from 0.05R to 0.5R. "
            "Check both diameters and their unit."
        )
    if blade.root_r_R > 0.5 + 1e-9:
        raise InputError(
            f"blade.root_fillet_mm: a fillet of {blade.root_fillet_mm:g} mm ends at {blade.root_r_R:.3g}R, "
            f"beyond 0.5R. Give at most {(0.5 - blade.hub_r_R) * blade.radius_mm:.4g} mm."
        )


def _reach(blade: Blade, name: str, start: float) -> list[str]:
    said = f"{name}: the sections start at r/R {start:g}, outside the hub at {blade.hub_r_R:.3g}R."
    if start - blade.hub_r_R > _LARGEST_GAP:
        raise InputError(f"{said} Add the sections down to the hub, or correct propeller.hub_diameter_m.")
    if start - blade.hub_r_R > _QUIET_GAP:
        return [f"{said} The root is extrapolated: add a section at the hub to be sure of its stress."]
    return []


def _size(blade: Blade) -> list[str]:
    warnings = []
    if not 200 <= blade.diameter_mm <= 12000:
        warnings.append(f"The diameter of {blade.diameter_mm / 1000:g} m is outside the usual 0.2 to 12 m.")
    if blade.blades > 7:
        warnings.append(f"{blade.blades} blades are more than the usual 2 to 7.")
    return warnings


def _outline(blade: Blade, name: str) -> list[str]:
    radial, warnings = blade.radial, []
    pitch_ratio = float(blade.pitch_mm(0.7)) / blade.diameter_mm
    if pitch_ratio <= 0:
        raise InputError(f"{name}: P/D at 0.7R is {pitch_ratio:.3g}. Give the pitch as positive, for either hand.")
    if not 0.3 <= pitch_ratio <= 2.5:
        warnings.append(f"{name}: P/D at 0.7R is {pitch_ratio:.3g}, which is unusual. Check the pitch's unit.")
    extent = skew_extent_deg(blade)
    if extent > 70.5:
        warnings.append(f"{name}: the skew spans {extent:.0f} degrees, more than the usual limit of 70.")
    if blade.skew_deg(1.0) < blade.skew_deg(0.7) - 3:
        warnings.append(
            f"{name}: the tip is skewed forward, which is rare. Skew is positive against the rotation: check its sign."
        )
    for what, values in (("chord", radial.chord_mm), ("pitch", radial.pitch_mm)):
        warnings += _jumps(name, what, radial.r_R, values)
    return warnings


def _sections(blade: Blade, name: str) -> list[str]:
    D, warnings = blade.diameter_mm, []
    radii = np.array([profile.r_R for profile in blade.profiles])
    thickest = np.array([np.max(profile.back_mm - profile.face_mm) for profile in blade.profiles])
    check = "Check the unit of the thickness or the offsets, and the diameter."
    # Near the tip the chord may vanish while the thickness stays.
    inboard = [profile for profile in blade.profiles if profile.r_R <= 0.9]
    for profile, t, chord in zip(inboard, thickest, blade.chord_mm(radii), strict=False):
        at = f"{name}: the section at r/R {profile.r_R:g}"
        if t > min(chord, 0.25 * D) or t < 0.0003 * D:
            raise InputError(
                f"{at} is {t:.4g} mm thick on a chord of {chord:.4g} mm, in a propeller of {D / 1000:g} m. {check}"
            )
        camber = np.abs(profile.back_mm + profile.face_mm).max() / 2
        if camber > 0.15 * chord + t:
            raise InputError(
                f"{at} lies {camber:.4g} mm off its pitch line, on a chord of {chord:.4g} mm. "
                "Check the unit of the camber or the offsets."
            )
    root = float(replace(blade, edge_thickness_mm=0.0).max_thickness_mm(blade.hub_r_R))
    said = f"{name}: the root is {root:.4g} mm thick, or {root / D:.2g} D,"
    if root < 0.003 * D:
        raise InputError(f"{said} thinner than any blade. {check}")
    if not 0.012 * D <= root <= 0.12 * D:
        warnings.append(f"{said} which is unusual. {check}")

    first = blade.profiles[0]
    peak = np.argmax(first.back_mm - first.face_mm)
    if first.x_c[peak] > 0.6:
        warnings.append(
            f"{name}: the innermost section is thickest at x/c {first.x_c[peak]:.2f}. "
            "Check that x/c is 0 at the leading edge."
        )
    if first.face_mm[peak] > 0.5 * thickest[0]:
        warnings.append(
            f"{name}: the face of the innermost section lies far to the back of the pitch line. "
            "Check the camber, or the face's sign: offsets are positive toward the back."
        )
    return warnings + _jumps(name, "thickness", radii, thickest)


def _jumps(name: str, what: str, radii: Floats, values: Floats) -> list[str]:
    """A value far from both its neighbours is most likely a typing error."""
    low, high = np.minimum(values[:-2], values[2:]), np.maximum(values[:-2], values[2:])
    odd = ((values[1:-1] > 1.4 * high) | (values[1:-1] < low / 1.4)) & (low > 0)
    return [
        f"{name}: the {what} at r/R {radius:g} is far from both its neighbours. Check for a typing error."
        for radius in radii[1:-1][odd]
    ]


def _edge_thickening(blade: Blade) -> list[str]:
    """Where the least edge thickness changes the blade, and by how much."""
    floor, bare = blade.edge_thickness_mm, replace(blade, root_fillet_mm=0.0)
    tabulated = [profile.r_R for profile in blade.profiles if profile.r_R > blade.hub_r_R]
    r, x = np.union1d(np.linspace(blade.hub_r_R, 1, 81), tabulated), cosine_stations(41)
    added = bare.thickness_mm(r[:, None], x) - replace(bare, edge_thickness_mm=0.0).thickness_mm(r[:, None], x)
    raised = added > 0.02 * floor
    whole = raised[:, len(x) // 2]
    places = [
        f"{place} ({_span(r[rows])})"
        for place, rows in (
            ("at the leading edge", raised[:, x < 0.5].any(axis=1) & ~whole),
            ("at the trailing edge", raised[:, x > 0.5].any(axis=1) & ~whole),
            ("over the whole chord", whole),
        )
        if rows.any()
    ]
    if not places:
        return []
    return [
        f"The blade was thickened by up to {added.max():.3g} mm {' and '.join(places)}, "
        f"to the least thickness of {floor:.3g} mm (blade.edge_thickness_mm)."
    ]


def _span(radii: Floats) -> str:
    return "r/R " + " to ".join(dict.fromkeys(f"{radius:.3g}" for radius in radii[[0, -1]]))
