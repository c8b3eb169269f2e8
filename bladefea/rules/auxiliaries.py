"""Fastening accelerations, ice boxes and steering gear of polar class ships (IACS UR I3 Rev.2, 8, 10.2 and 13).

Forces are in kN and the displacement in tonnes, which gives m/s2. Lengths are in m and angles in degrees.
"""

import math

ICE_FRICTION_ANGLE_DEG = 10.0  # 8.4
DESIGN_PRESSURE_FACTOR = 1.25  # 13.2.2
FAST_RELIEF_PRESSURE_FACTOR = 1.15  # 13.4

_CLASSES = ("PC1", "PC2", "PC3", "PC4", "PC5", "PC6", "PC7")
ICE_BOXES = dict(zip(_CLASSES, (2, 2, 2, 2, 2, 1, 1), strict=True))  # 10.2
HOLDING_TORQUE_FACTOR = dict(zip(_CLASSES, (5, 5, 3, 3, 3, 1.5, 1.5), strict=True))  # 13.2.1
RELIEF_SPEED_DEG_S = dict(zip(_CLASSES, (10, 10, 7.5, 7.5, 7.5, 6, 6), strict=True))  # Table 17
FAST_RELIEF_SPEED_DEG_S = dict(zip(_CLASSES, (40, 40, 20, 20, 20, 15, 15), strict=True))  # Table 18


def longitudinal_acceleration(F_IB: float, displacement: float, gamma: float, phi: float, H: float, L: float) -> float:
    """a_l (Eq. 76). H is a distance, so a point below the waterline counts as one above."""
    return F_IB / displacement * (1.1 * math.tan(math.radians(gamma + phi)) + 7 * abs(H) / L)


def _along_hull(x_L: float, aft: float, midships: float, fore: float) -> float:
    """The factor is linear from midships to each perpendicular, and stays on that line beyond it."""
    return midships + ((fore if x_L > 0.5 else aft) - midships) * abs(2 * x_L - 1)


def vertical_factor(x_L: float, astern: bool) -> float:
    """F_X of Eq. 77, at x_L times the length forward of AP. `astern` is for a ship that breaks ice astern."""
    return _along_hull(x_L, 1.3 if astern else 0.4, 0.2, 1.3)


def transverse_factor(x_L: float, astern: bool) -> float:
    """F_X of Eq. 78."""
    return _along_hull(x_L, 1.5 if astern else 0.5, 0.25, 1.5)


def vertical_acceleration(F_IB: float, displacement: float, F_X: float) -> float:
    """a_v (Eq. 77)."""
    return 2.5 * F_IB / displacement * F_X


def transverse_acceleration(F_i: float, displacement: float, F_X: float) -> float:
    """a_t (Eq. 78)."""
    return 3 * F_i * F_X / displacement


def ice_box_volume(installed_kW: float) -> float:
    """The least volume of each box, in m3 (10.2)."""
    return installed_kW / 750
