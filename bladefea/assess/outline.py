"""The blade's shape as results.json holds it, so that a saved result can be drawn without the case's files."""

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.propeller_loads import root_sections
from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import cosine_stations
from bladefea.results.geometry import CadReading, Outline, RadialOutline, RootOutline, SectionOutline

# These are enough for a smooth drawing, and keep results.json small.
_RADII = 25
_STATIONS = 17
_EVERY_NTH_ROOT_SECTION = 20
_SECTION_RADII = (0.5, 0.7, 0.9)
# A section that is nearer to the root than this, in r/R, would hide the root section in the drawing.
_CLEAR_OF_ROOT = 0.05


def blade_outline(blade: Blade) -> Outline:
    x_c = cosine_stations(_STATIONS)
    radii = [blade.root_r_R, *(r_R for r_R in _SECTION_RADII if r_R > blade.root_r_R + _CLEAR_OF_ROOT)]
    sections = tuple(_section(blade, r_R, x_c) for r_R in radii)
    r_R, chord_m, thickness_m = (values[::_EVERY_NTH_ROOT_SECTION] for values in root_sections(blade))
    root = RootOutline(
        r_R=_rounded(r_R, 5), chord_mm=_rounded(1000 * chord_m), thickness_mm=_rounded(1000 * thickness_m)
    )
    return Outline(radial=_radial(blade), root=root, x_c=_rounded(x_c, 4), sections=sections, cad=_cad(blade))


def _cad(blade: Blade) -> CadReading | None:
    if (cad := blade.cad) is None:
        return None
    return CadReading(
        axis=cad.axis,
        through=cad.through,
        from_aft=cad.from_aft,
        from_starboard=cad.from_starboard,
        r_R=_rounded(cad.r_R, 4),
        x_c=_rounded(cad.x_c, 4),
        face_mm=tuple(_rounded(row, 3) for row in cad.face_mm),
        back_mm=tuple(_rounded(row, 3) for row in cad.back_mm),
    )


def _radial(blade: Blade) -> RadialOutline:
    # The radii lie closer together toward the tip, where the outline turns.
    r_R = blade.hub_r_R + (1 - blade.hub_r_R) * np.sin(np.linspace(0, np.pi / 2, _RADII))
    return RadialOutline(
        r_R=_rounded(r_R, 5),
        chord_mm=_rounded(blade.chord_mm(r_R)),
        leading_edge_mm=_rounded(blade.ahead_of_generator_mm(r_R, 0.0)),
        thickness_mm=_rounded(blade.max_thickness_mm(r_R)),
        pitch_mm=_rounded(blade.pitch_mm(r_R)),
        skew_deg=_rounded(blade.skew_deg(r_R)),
        rake_mm=_rounded(blade.rake_mm(r_R)),
    )


def _section(blade: Blade, r_R: float, x_c: Floats) -> SectionOutline:
    back, face = blade.offsets_mm(r_R, x_c)
    return SectionOutline(
        r_R=round(r_R, 4),
        chord_mm=float(np.round(blade.chord_mm(r_R), 2)),
        thickness_mm=float(np.round(blade.max_thickness_mm(r_R), 2)),
        back_mm=_rounded(back),
        face_mm=_rounded(face),
    )


def _rounded(values: Floats, decimals: int = 2) -> tuple[float, ...]:
    return tuple(np.round(values, decimals).tolist())
