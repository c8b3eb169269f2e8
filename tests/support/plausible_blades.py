"""Seeded blades that span what designers draw, with the awkward features of real tables."""

import numpy as np

from bladefea.geometry.blade import Blade, has_knife_edge
from bladefea.geometry.forms import MEAN_LINES, THICKNESS_FORMS, named_profile
from bladefea.geometry.sections import RadialTable


def plausible_blade(seed):
    """By turns a tip of no chord, a small tip chord, and the wide tip of a ducted blade."""
    random = np.random.default_rng(seed)
    uniform = random.uniform
    D, Z, hub = 200 * 60 ** uniform(), int(random.integers(2, 8)), uniform(0.16, 0.4)
    coarse = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
    radii = sorted({*coarse, *[(), (0.95,), (0.95, 0.975)][random.integers(3)]})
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
    form, line = random.choice(sorted(THICKNESS_FORMS)), random.choice(sorted(MEAN_LINES))
    camber = uniform(-0.015, 0.04) * chord
    profiles = tuple(named_profile(*row, form, line) for row in zip(r, thickness, camber, strict=True))
    fillet = min(uniform(0.15, 0.7) * thickness[0], (0.48 - hub) * D / 2) if uniform() < 0.4 else 0.0
    hand = "right" if uniform() < 0.5 else "left"
    edge = D / (1000 if has_knife_edge(profiles, D) else 2000)  # as the readers' default
    return Blade(D, hub * D, Z, RadialTable(r, chord, pitch, skew, rake), profiles, hand, fillet, edge)
