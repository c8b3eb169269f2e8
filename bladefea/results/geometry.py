"""The blade's particulars, shape, material and mesh."""

import math

import numpy as np

from bladefea.results.model import Model


class BladeSummary(Model):
    """`ear` is that of the sections. The volume and the mass are of one blade, from the hub radius outward."""

    diameter_m: float
    hub_diameter_m: float
    blades: int
    hand: str
    ear: float
    volume_m3: float
    mass_kg: float
    skew_extent_deg: float
    root_r_R: float

    @property
    def hub_r_R(self) -> float:
        return self.hub_diameter_m / self.diameter_m


class MaterialSummary(Model):
    """The properties that were used. Only the fatigue strength that the rule set asks for is given."""

    name: str
    yield_MPa: float
    tensile_MPa: float
    youngs_modulus_GPa: float
    poisson: float
    density_kg_m3: float
    fatigue_strength_MPa: float | None = None
    fatigue_strength_1e7_MPa: float | None = None
    size_coefficient: float | None = None


class RadialOutline(Model):
    """Values over `r_R`. `leading_edge_mm` is along the pitch helix, ahead of the generator line."""

    r_R: tuple[float, ...]
    chord_mm: tuple[float, ...]
    leading_edge_mm: tuple[float, ...]
    thickness_mm: tuple[float, ...]
    pitch_mm: tuple[float, ...]
    skew_deg: tuple[float, ...]
    rake_mm: tuple[float, ...]


class RootOutline(Model):
    """The sections from the root to 0.5R, among which the rule seeks the weakest for F_ex."""

    r_R: tuple[float, ...]
    chord_mm: tuple[float, ...]
    thickness_mm: tuple[float, ...]


class SectionOutline(Model):
    """`back_mm` and `face_mm` are at the outline's stations `x_c`."""

    r_R: float
    chord_mm: float
    thickness_mm: float
    back_mm: tuple[float, ...]
    face_mm: tuple[float, ...]


class CadReading(Model):
    """What was understood of a CAD file. `axis` and `through` place the shaft in the file.

    The two views are grey PNG files in base 64, whose values hold the part and its brightness. `face_mm` and `back_mm`
    say how far the rebuilt blade stands outside the file's, in a row for each of `r_R` and a column for each of `x_c`.
    """

    axis: str
    through: str
    from_aft: str
    from_starboard: str
    r_R: tuple[float, ...]
    x_c: tuple[float, ...]
    face_mm: tuple[tuple[float, ...], ...]
    back_mm: tuple[tuple[float, ...], ...]


class Outline(Model):
    """The blade's shape, so that a saved result can be drawn without the case's files."""

    radial: RadialOutline
    root: RootOutline
    x_c: tuple[float, ...]
    sections: tuple[SectionOutline, ...]
    cad: CadReading | None = None

    def chord_plane_normal(self, blade: BladeSummary) -> tuple[float, float, float]:
        """At 0.7R. A load case's force along this direction is its design force."""
        pitch_m = np.interp(0.7, self.radial.r_R, self.radial.pitch_mm) / 1000
        angle = math.atan(pitch_m / (0.7 * math.pi * blade.diameter_m))
        return math.cos(angle), math.sin(angle) * (1 if blade.hand == "right" else -1), 0.0


class MeshSummary(Model):
    """`clamp_radius` and `tip_radius` are the r/R at which the model starts and ends.

    `refined_places` counts the places at which the mesh was made finer to settle a peak stress.
    """

    nodes: int
    elements: int
    layers: int
    min_jacobian_ratio: float
    refine: float
    clamp_radius: float
    tip_radius: float
    refined_places: int = 0
