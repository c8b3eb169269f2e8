"""Ice loads on a pod, a rudder and other appendages (DNVGL-CG-0041 (2019) Sec.7 and 8; UR I3 Rev.2, 6.6).

Lengths are in m, areas in m2, forces in kN and moments in kNm. Sec.7's force formula is in `ice_pressure`.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bladefea.arrays import Floats

PodPart = Literal["strut", "pod", "hub", "nozzle"]
Direction = Literal["transverse", "axial"]

LEAST_THRUST_BEARING_FACTOR = 1.1  # Sec.7 [1.2.2]
ICE_HORN_SHARE = 0.2  # of the rudder's height (Sec.8 [1.5.1])
# The search for the blade's worst position takes steps of this size, which miss a peak by a few parts in a million.
_POSITION_STEP_DEG = 0.25

# Sec.8 Table 1: sigma_ice in MPa and the patch height h.
ICE_STRENGTH_AND_HEIGHT = {
    "PC1": (10.0, 1.2),
    "PC2": (8.5, 0.8),
    "PC3": (7.3, 0.7),
    "PC4": (7.0, 0.6),
    "PC5": (5.6, 0.4),
    "PC6": (4.8, 0.28),
    "PC7": (4.2, 0.2),
}


def location_factor(part: PodPart, direction: Direction, pulling: bool, front: bool) -> float:
    """C1 (Sec.7 [1.2.1]). `front` is a unit that meets the ice first."""
    if part == "strut" and (pulling or front):
        return 1.5
    if part == "pod" and direction == "axial" and not pulling:
        return 1.5
    return 2.2 if part == "hub" else 1.0


def submergence_factor(under_bottom: bool, h0: float, H_ice: float, D: float) -> float:
    """C2 (Sec.7 [1.2.1], [1.2.2])."""
    return 2 / 3 if under_bottom and h0 > H_ice + D else 1.0


def area_mode_factor(icebreaker: bool) -> float:
    """C6 of Sec.8 Eq. 1, and k of Eq. 2."""
    return 0.8 if icebreaker else 0.6


def height_factor(Z: float, Z_BL: float, L: float) -> float:
    """K (Sec.8 [1.2])."""
    return 1 + Z / (Z_BL - 0.01 * L)


def rudder_force(h: float, l_R: float, K: float, sigma_ice: float, C6: float) -> float:
    """F_R, below the ice horn (Sec.8 Eq. 1)."""
    return float(140 * (h * l_R) ** 0.85 * K * sigma_ice * C6)


def appendage_force(A: float, sigma_ice: float, k: float) -> float:
    """F (Sec.8 Eq. 2)."""
    return float(580 * k * A**0.85 * sigma_ice)


def nozzle_areas(D: float, w: float, h_n: float) -> dict[str, float]:
    """By load case (Sec.8 Figure 1)."""
    return {"LC1": 0.35 * D * w, "LC2": 0.35 * D * h_n, "LC3": 0.35 * D * h_n, "LC4": 0.65 * D * h_n}


def shaft_area(D: float) -> float:
    """0.7 D w with w = 4 D (Sec.8 Figure 5)."""
    return 0.7 * D * 4 * D


@dataclass(frozen=True)
class WorstPosition:
    """A failing blade at the angle theta from upright, with its force at the angle beta to the shaft, in radians.

    `sign` is the sense of Q_sex. The moments at the slewing bearing are about the shaft's direction (x), the
    horizontal across it (y), and the steering axis (z). `moment` is the one that is largest in this position.
    """

    moment: float
    theta: float
    beta: float
    sign: int
    M_x: float
    M_y: float


def blade_loss_moments(
    F_ex: float, Q_sex: float, r: float, phi: float, reach: float, drop: float
) -> tuple[WorstPosition, WorstPosition]:
    """The largest bending moment at the slewing bearing, and the largest steering torque (UR I3 6.6).

    F_ex acts at radius r, along the shaft or normal to a root chord of pitch angle phi, with Q_sex turning either way.
    The propeller is `reach` from the steering axis and `drop` below the bearing. The blade takes every position.
    """
    theta = np.radians(np.arange(0, 360, _POSITION_STEP_DEG))
    zero = np.zeros_like(theta)
    outward = np.stack([zero, np.sin(theta), np.cos(theta)], axis=1)
    onward = np.stack([zero, np.cos(theta), -np.sin(theta)], axis=1)
    arm = r * outward + [reach, 0, -drop]
    cases = [(beta, sign) for beta in (0, phi, -phi) for sign in (1, -1)]
    moments = np.stack(
        [
            np.cross(arm, F_ex * (np.sin(beta) * onward + [np.cos(beta), 0, 0])) + sign * Q_sex * outward
            for beta, sign in cases
        ]
    )

    def worst(sizes: Floats) -> WorstPosition:
        case, position = np.unravel_index(np.argmax(sizes), sizes.shape)
        beta, sign = cases[case]
        M_x, M_y, _ = moments[case, position].tolist()
        return WorstPosition(float(sizes[case, position]), float(theta[position]), beta, sign, M_x, M_y)

    return worst(np.hypot(moments[..., 0], moments[..., 1])), worst(np.abs(moments[..., 2]))
