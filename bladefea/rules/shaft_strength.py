"""Static strength of the parts of a shaft line (IACS UR I3 Rev.2, 6.5).

Forces are in kN, torques and moments in kNm and stresses in MPa. As in the rule, the diameters of shafts, pins
and bolts are in mm, and the other lengths in m.
"""

import math
from typing import Literal

import numpy as np

FitKind = Literal["propeller", "coupling", "gear-wheel"]
FlangeKind = Literal["propeller", "intermediate"]
Pairing = Literal["steel-steel", "steel-bronze"]

FIT_SAFETY: dict[FitKind, float] = {"propeller": 2.0, "coupling": 1.8, "gear-wheel": 1.8}  # 6.5.1.1, 6.5.4.1, .9
WHEEL_HUB_STRESS = 0.8  # of yield (6.5.4.9)
# Of the shaft's diameter (6.5.1.3, 6.5.4.3).
FLANGE_THICKNESS: dict[FlangeKind, float] = {"propeller": 0.25, "intermediate": 0.20}
FLANGE_FILLET: dict[FlangeKind, float] = {"propeller": 0.10, "intermediate": 0.08}
FITTED_BOLT_SAFETY = 1.9  # 6.5.4.3
SPLINE_SAFETY = 1.5  # 6.5.4.4
GEAR_SAFETY = {"root": 1.5, "pitting": 1.2, "scuffing": 1.2}  # 6.5.4.7
CLUTCH_SAFETY = 1.3  # 6.5.5
CLUTCH_DYNAMIC = 2 / 3  # of the static friction torque (6.5.5)
COUPLING_SAFETY = 1.5  # Eq. 72 to 74
BEARING_LIFE_H = 40_000.0  # 6.5.8
NEXT_BEARING_MOMENT = 0.25  # 6.5.2.1
_NEWTON_STEPS = 40  # far more than the last bit needs, even for the thinnest wall


def friction_coefficient(pairing: Pairing, glycerine: bool) -> float:
    """mu of Eq. 62."""
    return (0.15 if pairing == "steel-steel" else 0.13) + (0.04 if glycerine else 0.0)


def fit_pressure(Q_peak: float, S: float, mu: float, D_S: float, L: float) -> float:
    """The surface pressure that a keyless fit needs at 0 deg C (Eq. 62)."""
    return 2 * S * Q_peak / (math.pi * mu * D_S**2 * L * 1e3)


def hub_stress(p: float, bore: float, outside: float) -> float:
    """Von Mises stress at the bore of a thick ring under the pressure p (Lame)."""
    K = bore / outside
    return p * math.sqrt(3 + K**4) / (1 - K**2)


def pin_diameter(Q_peak: float, S: float, PCD: float, z_pin: int, sigma_02: float) -> float:
    """Of shear pins or fitted bolts (Eq. 63)."""
    return 66 * math.sqrt(Q_peak * S / (PCD * z_pin * sigma_02))


def bolt_diameter(
    F_ex: float, D: float, PCD: float, alpha: float, sigma_02: float, z_b: int, moment_share: float = 1.0
) -> float:
    """Of flange bolts (Eq. 64). Further forward, the bending term falls with the shaft's moment."""
    return 41 * math.sqrt(F_ex * (0.8 * moment_share * D / PCD + 1) * alpha / (sigma_02 * z_b))


def hollow_diameter(solid: float, d_i: float) -> float:
    """The d that satisfies d = solid / (1 - d_i^4 / d^4)^(1/3), as Eq. 65 to 67 ask."""
    if not d_i:
        return solid
    # The function d^4 - solid^3 d - d_i^4 is convex, so Newton's method always reaches its root from above.
    d = solid + d_i
    for _ in range(_NEWTON_STEPS):
        d -= (d**4 - solid**3 * d - d_i**4) / (4 * d**3 - solid**3)
    return d


def bending_diameter(F_ex: float, D: float, sigma_02: float, d_i: float) -> float:
    """d_p under the blade failure load (Eq. 65)."""
    return hollow_diameter(160 * math.cbrt(F_ex * D / sigma_02), d_i)


def bending_yield_load(d_p: float, D: float, sigma_02: float, d_i: float) -> float:
    """Eq. 65 solved for the blade force."""
    return (d_p / 160) ** 3 * sigma_02 * (1 - (d_i / d_p) ** 4) / D


def torsion_diameter(Q_peak: float, S: float, sigma_02: float, d_i: float) -> float:
    """d_p under the peak torque (Eq. 66; for Eq. 67, the torque includes alpha_t)."""
    return hollow_diameter(210 * math.cbrt(Q_peak * S / sigma_02), d_i)


def equivalent_torque(Q: float, M: float) -> float:
    """The torque that gives a round shaft the von Mises stress of a torque and a bending moment (6.5.4.6)."""
    return math.sqrt(Q**2 + 4 / 3 * M**2)


def axial_force_as_moment(T: float, d: float, d_i: float) -> float:
    """The bending moment that gives the surface of a round shaft the same stress as the axial force T."""
    return T * (d**2 + d_i**2) / (8000 * d)


def blade_moment(F: float, D: float) -> float:
    """The shaft's bending moment from an axial force at 0.8R, as in Eq. 65."""
    return 0.4 * D * F


def moment_share(distance: float, spans: tuple[float, float]) -> float:
    """Of the moment at the aft bearing, at a distance forward of it (6.5.2.1)."""
    return float(np.interp(distance, [0, spans[0], sum(spans)], [1, NEXT_BEARING_MOMENT, 0]))


def bearing_reactions(M: float, spans: tuple[float, float]) -> tuple[float, float]:
    """On the aft bearing and the next. As in a continuous beam, the moment changes sign between them."""
    aft = (1 + NEXT_BEARING_MOMENT) * M / spans[0]
    return aft, aft + NEXT_BEARING_MOMENT * M / spans[1]


def spline_stress(Q: float, d: float, teeth: float, width: float, length: float) -> float:
    """The torque's force over the bearing teeth's area; all lengths in mm.

    With the flank's height as `width` it is the contact stress, and with the tooth's thickness the shear stress.
    """
    return 2e6 * Q / (d * teeth * width * length)


def bearing_life(C: float, P: float, exponent: float, rpm: float, a: float) -> float:
    """L10a in hours, from the dynamic rating C, the equivalent load P and the life adjustment factor."""
    return float(a * (C / P) ** exponent * 1e6 / (60 * rpm))
