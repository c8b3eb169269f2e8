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

# The rules' load patches start at this radius, so the hub and the fillet must end by it.
LARGEST_HUB_R_R = 0.6
# A table that starts this far outside the hub, in r/R, gets a warning. Past the second distance it gets an error.
_HUB_GAP_WARNING = 0.035
_HUB_GAP_ERROR = 0.105
# Proportions to the chord are checked only up to here. Near the tip the chord may vanish while the thickness stays.
INBOARD_R_R = 0.9
# No section has more camber than this share of its chord, beyond what its own thickness explains.
LARGEST_F_C = 0.15
# A thickness outside these shares of the diameter shows a wrong unit.
_LEAST_T_D = 0.0003
_LARGEST_T_D = 0.25
_LEAST_ROOT_T_D = 0.003
# A blade outside these limits is possible, but a slip in the input is more likely.
_USUAL_ROOT_T_D = (0.012, 0.08)
_USUAL_P_D = (0.3, 2.5)
_USUAL_FORWARD_SKEW_DEG = 3
_USUAL_THICKEST_X_C = 0.6
# Thickening by less than this share of the least edge thickness is not worth a warning.
_NOTABLE_THICKENING = 0.02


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
    # Where both tables come from one file, it gets one message, for the table that starts further out.
    starts = {offsets: blade.profiles[0].r_R}
    starts[sections] = max(float(radial.r_R[0]), starts.get(sections, 0))
    return [
        *(warning for name, start in starts.items() for warning in _hub_gap_warnings(blade, name, start)),
        *_size_warnings(blade),
        *_outline_warnings(blade, sections),
        *_section_warnings(blade, offsets),
        *_thickening_warnings(blade),
    ]


def _check_root(blade: Blade) -> None:
    hub = f"a hub of {blade.hub_diameter_mm / 1000:g} m in a propeller of {blade.diameter_mm / 1000:g} m"
    if not 0.05 <= blade.hub_r_R <= LARGEST_HUB_R_R + 1e-9:
        raise InputError(
            f"propeller.hub_diameter_m: {hub} reaches {blade.hub_r_R:.3g}R, but must lie from 0.05R to "
            f"{LARGEST_HUB_R_R}R. Check both diameters and their unit."
        )
    if blade.root_r_R > LARGEST_HUB_R_R + 1e-9:
        raise InputError(
            f"blade.root_fillet_mm: a fillet of {blade.root_fillet_mm:g} mm ends at {blade.root_r_R:.3g}R, "
            f"beyond {LARGEST_HUB_R_R}R. Give at most {(LARGEST_HUB_R_R - blade.hub_r_R) * blade.radius_mm:.4g} mm."
        )


def _hub_gap_warnings(blade: Blade, name: str, start: float) -> list[str]:
    said = f"{name}: the sections start at r/R {start:g}, outside the hub at {blade.hub_r_R:.3g}R."
    if start - blade.hub_r_R > _HUB_GAP_ERROR:
        raise InputError(f"{said} Add the sections down to the hub, or correct propeller.hub_diameter_m.")
    if start - blade.hub_r_R > _HUB_GAP_WARNING:
        return [f"{said} The root is extrapolated: add a section at the hub to be sure of its stress."]
    return []


def _size_warnings(blade: Blade) -> list[str]:
    warnings = []
    if not 200 <= blade.diameter_mm <= 12000:
        warnings.append(f"The diameter of {blade.diameter_mm / 1000:g} m is outside the usual 0.2 to 12 m.")
    if blade.blades > 7:
        warnings.append(f"{blade.blades} blades are more than the usual 2 to 7.")
    return warnings


def _outline_warnings(blade: Blade, name: str) -> list[str]:
    warnings = []
    pitch_ratio = float(blade.pitch_mm(0.7)) / blade.diameter_mm
    if pitch_ratio <= 0:
        raise InputError(f"{name}: P/D at 0.7R is {pitch_ratio:.3g}. Give the pitch as positive, for either hand.")
    if not _USUAL_P_D[0] <= pitch_ratio <= _USUAL_P_D[1]:
        warnings.append(f"{name}: P/D at 0.7R is {pitch_ratio:.3g}, which is unusual. Check the pitch's unit.")
    extent = skew_extent_deg(blade)
    if extent > 70.5:  # A smaller extent would be printed as 70.
        warnings.append(f"{name}: the skew spans {extent:.0f} degrees, more than the usual limit of 70.")
    if blade.skew_deg(1.0) < blade.skew_deg(0.7) - _USUAL_FORWARD_SKEW_DEG:
        warnings.append(
            f"{name}: the tip is skewed forward, which is rare. Skew is positive against the rotation: check its sign."
        )
    return warnings


def _section_warnings(blade: Blade, name: str) -> list[str]:
    D = blade.diameter_mm
    warnings = []
    radii = np.array([profile.r_R for profile in blade.profiles])
    thickest = np.array([profile.thickness_mm.max() for profile in blade.profiles])
    check = "Check the unit of the thickness or the offsets, and the diameter."
    inboard = [profile for profile in blade.profiles if profile.r_R <= INBOARD_R_R]
    for profile, t, chord in zip(inboard, thickest, blade.chord_mm(radii), strict=False):
        at = f"{name}: the section at r/R {profile.r_R:g}"
        if t > min(chord, _LARGEST_T_D * D) or t < _LEAST_T_D * D:
            raise InputError(
                f"{at} is {t:.4g} mm thick on a chord of {chord:.4g} mm, in a propeller of {D / 1000:g} m. {check}"
            )
        camber = np.abs(profile.back_mm + profile.face_mm).max() / 2
        if camber > LARGEST_F_C * chord + t:
            raise InputError(
                f"{at} lies {camber:.4g} mm off its pitch line, on a chord of {chord:.4g} mm. "
                "Check the unit of the camber or the offsets."
            )
    root = float(replace(blade, edge_thickness_mm=0.0, root_fillet_mm=0.0).max_thickness_mm(blade.hub_r_R))
    said = f"{name}: the root is {root:.4g} mm thick, or {root / D:.2g} D,"
    if root < _LEAST_ROOT_T_D * D:
        raise InputError(f"{said} thinner than any blade. {check}")
    if not _USUAL_ROOT_T_D[0] * D <= root <= _USUAL_ROOT_T_D[1] * D:
        halved = " A thickness over the radius, t/R, is twice t/D." if root > _USUAL_ROOT_T_D[1] * D else ""
        warnings.append(f"{said} which is unusual. {check}{halved}")

    first = blade.profiles[0]
    peak = np.argmax(first.thickness_mm)
    if first.x_c[peak] > _USUAL_THICKEST_X_C:
        warnings.append(
            f"{name}: the innermost section is thickest at x/c {first.x_c[peak]:.2f}. "
            "Check that x/c is 0 at the leading edge."
        )
    if first.face_mm[peak] > 0.5 * thickest[0]:
        warnings.append(
            f"{name}: the face of the innermost section lies far to the back of the pitch line. "
            "Check the camber, or the face's sign: offsets are positive toward the back."
        )
    return warnings


def _thickening_warnings(blade: Blade) -> list[str]:
    """Where the least edge thickness changes the blade, and by how much."""
    least_mm = blade.edge_thickness_mm
    thickened = replace(blade, root_fillet_mm=0.0)
    as_drawn = replace(thickened, edge_thickness_mm=0.0)
    tabulated = [profile.r_R for profile in blade.profiles if profile.r_R > blade.hub_r_R]
    r = np.union1d(np.linspace(blade.hub_r_R, 1, 81), tabulated)
    x = cosine_stations(41)
    added = thickened.thickness_mm(r[:, None], x) - as_drawn.thickness_mm(r[:, None], x)
    raised = added > _NOTABLE_THICKENING * least_mm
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
        f"to the least thickness of {least_mm:.3g} mm (blade.edge_thickness_mm)."
    ]


def _span(radii: Floats) -> str:
    first = f"{radii[0]:.3g}"
    last = f"{radii[-1]:.3g}"
    return f"r/R {first}" if first == last else f"r/R {first} to {last}"
