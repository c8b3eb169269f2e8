"""The blade's shape as results.json holds it, so that a saved result can be drawn without the case's files."""

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.ice import root_sections
from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import cosine_stations
from bladefea.results.findings import Findings

_RADII, _STATIONS = 25, 17


def outline_findings(blade: Blade) -> Findings:
    """`leading_edge_mm` is along the pitch helix, ahead of the generator line. `root` is where F_ex is sought."""
    # Closer toward the tip, where the outline turns.
    r_R = blade.hub_r_R + (1 - blade.hub_r_R) * np.sin(np.linspace(0, np.pi / 2, _RADII))
    radial = {
        "r_R": np.round(r_R, 5),
        "chord_mm": _mm(blade.chord_mm(r_R)),
        "leading_edge_mm": _mm(blade.ahead_of_generator_mm(r_R, 0.0)),
        "thickness_mm": _mm(blade.max_thickness_mm(r_R)),
        "pitch_mm": _mm(blade.pitch_mm(r_R)),
        "skew_deg": np.round(blade.skew_deg(r_R), 2),
        "rake_mm": _mm(blade.rake_mm(r_R)),
    }
    x_c = cosine_stations(_STATIONS)
    radii = [blade.root_r_R, *(r for r in (0.5, 0.7, 0.9) if r > blade.root_r_R + 0.05)]
    sections = []
    for r in radii:
        back, face = blade.offsets_mm(r, x_c)
        sizes = {"chord_mm": _mm(blade.chord_mm(r)), "thickness_mm": _mm(blade.max_thickness_mm(r))}
        sections.append({"r_R": round(r, 4), **sizes, "back_mm": _mm(back), "face_mm": _mm(face)})
    r_R, chord_m, thickness_m = (values[::20] for values in root_sections(blade))
    root = {"r_R": np.round(r_R, 5), "chord_mm": _mm(1000 * chord_m), "thickness_mm": _mm(1000 * thickness_m)}
    outline = {"radial": radial, "root": root, "x_c": np.round(x_c, 4), "sections": sections}
    return Findings(results={"outline": outline})


def _mm(values: Floats) -> Floats:
    return np.round(values, 2)
