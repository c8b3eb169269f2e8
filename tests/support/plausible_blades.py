"""Seeded blades that span what designers draw, with the awkward features of real tables."""

from dataclasses import dataclass, replace

import numpy as np

from bladefea.geometry.blade import Blade, has_knife_edge
from bladefea.geometry.forms import named_profile
from bladefea.geometry.sections import Profile, RadialTable

# Each feature is drawn by itself, on this share of the seeds.
FEATURE_SHARE = 0.225
# These are listed here, so that a new form in the product changes no seed's blade.
FORMS = ("elliptic", "naca16", "naca4", "naca65a010", "naca65a010-mod", "naca66-mod", "ogival", "parabolic")
LINES = ("a0.8", "a0.8-mod", "flat", "parabolic")
DRAWING_STATIONS = (
    np.linspace(0, 1, 11),
    np.array([0, 2.5, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 100]) / 100,
    np.array([0, 1.25, 2.5, 5, 7.5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 95, 100]) / 100,
)


@dataclass(frozen=True)
class Features:
    """What a seed's blade has beyond a fair design."""

    band: bool
    cup: bool
    bevel: bool
    drawing: bool


def features_of(seed):
    return Features(*(bool(draw < FEATURE_SHARE) for draw in np.random.default_rng([seed, 1]).uniform(size=4)))


def plausible_blade(seed):
    """A fair design, with the features that `features_of(seed)` names."""
    features = features_of(seed)
    blade = designed_blade(seed, few_radii=features.drawing)
    random = np.random.default_rng([seed, 2])
    if features.drawing:
        blade = as_on_a_drawing(blade, random)
    if features.band:
        blade = with_thin_band(blade, random)
    if features.cup:
        blade = with_cup(blade, random)
    if features.bevel:
        blade = with_bevel(blade, random)
    # This is the readers' default.
    edge = blade.diameter_mm / (1000 if has_knife_edge(blade.profiles, blade.diameter_mm) else 2000)
    return replace(blade, edge_thickness_mm=edge)


def designed_blade(seed, *, few_radii=False):
    """By turns a tip of no chord, a small tip chord, and the wide tip of a ducted blade."""
    random = np.random.default_rng(seed)
    uniform = random.uniform
    D = 200 * 60 ** uniform()
    Z = int(random.integers(2, 8))
    hub = uniform(0.16, 0.4)
    near_tip = [(), (0.95,), (0.95, 0.975)][random.integers(3)]
    radii = sorted({0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, *(near_tip[:1] if few_radii else near_tip)})
    r = np.array([hub, *(radius for radius in radii if radius > hub + 0.04)])
    s = (r - hub) / (1 - hub)

    ducted = seed % 3 == 2
    chord = 0.7 + 0.3 * s if ducted else (0.7 + uniform(0.7, 1.6) * s - 0.5 * s**2) * np.sqrt(1 - s ** uniform(2, 4))
    chord /= chord.max()
    chord += ([0, uniform(0.05, 0.4), uniform(0.8, 1.05)][seed % 3] - chord[-1]) * s**6
    ear = Z * uniform(0.1, min(0.21, 1.05 / Z))
    chord *= ear / Z * np.pi * D / 2 / np.trapezoid(chord, r)

    skew = s**2 - uniform(0, 0.7) * s
    skew *= (uniform(25, 70) if not ducted and uniform() < 0.5 else uniform(0, 25)) / np.ptp(skew)
    pitch = D * uniform(0.6, 1.5) * (1 - uniform(0, 0.7) * (s - 0.5) ** 2)
    rake = D * uniform(-0.04, 0.12) * s ** random.integers(1, 3)

    tip = D * uniform(0.003, 0.012)
    thickness = tip + (D * uniform(0.038, 0.07) - tip) * (1 - s) ** uniform(1, 1.4)
    if uniform() < 0.25:  # a thickness that does not fall steadily
        thickness[random.integers(2, len(r) - 2)] *= uniform(1.15, 1.35)
    if chord[-1] == 0 and uniform() < 0.5:  # as from a table of t/c
        thickness[-1] = 0
    form = random.choice(FORMS)
    line = random.choice(LINES)
    camber = uniform(-0.015, 0.04) * chord
    profiles = tuple(named_profile(*row, form, line) for row in zip(r, thickness, camber, strict=True))
    fillet = min(uniform(0.05, 0.7) * thickness[0], (0.48 - hub) * D / 2) if uniform() < 0.4 else 0.0
    hand = "right" if uniform() < 0.5 else "left"
    return Blade(D, hub * D, Z, RadialTable(r, chord, pitch, skew, rake), profiles, hand, fillet)


def as_on_a_drawing(blade, random):
    """Offsets at a drawing's stations, and rounded figures: to 1 mm and 0.1 mm on a propeller of 1.6 to 16 m."""
    decimals = -int(np.floor(np.log10(blade.diameter_mm / 1600)))
    table = blade.radial
    chord, pitch, rake = np.round([table.chord_mm, table.pitch_mm, table.rake_mm], decimals)
    x_c = DRAWING_STATIONS[random.integers(len(DRAWING_STATIONS))]
    bare = replace(blade, root_fillet_mm=0.0)
    profiles = (Profile(p.r_R, x_c, *np.round(bare.offsets_mm(p.r_R, x_c), decimals + 1)) for p in blade.profiles)
    radial = RadialTable(table.r_R, chord, pitch, table.skew_deg.round(1), rake)
    return replace(blade, radial=radial, profiles=tuple(profiles))


def with_thin_band(blade, random):
    """As after grinding: a row that is 10 to 30% thinner, and fair rows 0.02 to 0.06 R to either side of it."""
    half = round(random.uniform(0.02, 0.06), 3)
    middle = round(random.uniform(min(blade.root_r_R + half + 0.05, 0.6), 0.92 - half), 3)
    left = 1 - random.uniform(0.1, 0.3)
    bare = replace(blade, root_fillet_mm=0.0)
    x_c = blade.profiles[0].x_c
    profiles = [profile for profile in blade.profiles if abs(profile.r_R - middle) > half + 0.01]
    for r_R, share in ((middle - half, 1), (middle, left), (middle + half, 1)):
        back, face = bare.offsets_mm(r_R, x_c)
        ground = (1 - share) * (back - face) / 2
        profiles.append(Profile(round(r_R, 3), x_c, back - ground, face + ground))
    return replace(blade, profiles=tuple(sorted(profiles, key=lambda profile: profile.r_R)))


def with_cup(blade, random):
    """The last 5 to 15% of the chord is bent toward the face, by 5 to 22 degrees at the edge, from mid-span out."""
    length = random.uniform(0.05, 0.15)
    slope = random.uniform(0.09, 0.4)
    start_r_R = random.uniform(0.4, 0.6)

    def cupped(profile):
        x_c, camber, thickness = _with_stations(profile, np.linspace(1 - length, 1, 6))
        depth = slope * length * blade.chord_mm(profile.r_R) / 2 * np.clip((profile.r_R - start_r_R) / 0.2, 0, 1)
        camber -= depth * np.clip(1 - (1 - x_c) / length, 0, 1) ** 2
        return Profile(profile.r_R, x_c, camber + thickness / 2, camber - thickness / 2)

    return replace(blade, profiles=tuple(map(cupped, blade.profiles)))


def with_bevel(blade, random):
    """Against singing, the back is ground off straight over the last 1 to 4% of the chord, from about 0.5R out.

    The edge keeps a tenth to a half of the thickness at which the bevel starts. A thinner edge is first made blunt,
    since only a blunt edge sings.
    """
    length = random.uniform(0.01, 0.04)
    left = random.uniform(0.1, 0.5)
    start_r_R = random.uniform(0.4, 0.6)
    blunt = random.uniform(0.1, 0.25)

    def bevelled(profile):
        x_c, camber, thickness = _with_stations(profile, np.linspace(1 - length, 1, 4))
        thickness = np.where(x_c > 0.5, np.maximum(thickness, blunt * thickness.max()), thickness)
        face = camber - thickness / 2
        if profile.r_R >= start_r_R:
            at_start = np.interp(1 - length, x_c, thickness)
            ground = np.interp(x_c, [1 - length, 1], [at_start, left * at_start])
            thickness = np.where(x_c > 1 - length, np.minimum(thickness, ground), thickness)
        return Profile(profile.r_R, x_c, face + thickness, face)

    return replace(blade, profiles=tuple(map(bevelled, blade.profiles)))


def _with_stations(profile, added):
    """The stations, camber and thickness of a section, with `added` in place of the stations that they span."""
    x_c = np.concatenate([profile.x_c[profile.x_c < added[0] - 0.002], added])
    return x_c, *profile.camber_and_thickness(x_c)
