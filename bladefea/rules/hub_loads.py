"""How a blade's load reaches the hub and the pitch mechanism.

DNVGL-CG-0041 (2019) Sec.3 [3] and [4], IACS UR I3 Rev.2 6.4, and DNVGL-CG-0039 (2015) Sec.6. Forces are in kN,
moments in kNm, pressures in bar and angles in radians. Radii on the propeller are in m, and a part's sizes in mm.
"""

import math
from typing import Literal

# What the crank pin is fixed in.
Arrangement = Literal["crank-disk", "cross-head"]
Voyages = Literal["short", "long", "other"]

FATIGUE_SAFETY = 1.5  # [2.3]
EQ56_FAILURE_SAFETY = 1.3  # on Q_sex, as UR I3 Eq. 56 prints it

FRICTION_SHARE = 0.33  # of the spindle torque (UR I3 6.4.3)
BEARING_FRICTION = 0.10  # lubricated ([3.3.1])
DRY_FRICTION = 0.15  # [3.3.3], [5.8.2]

# Shares of the free running pitch ([4.1], [4.2]).
STATIC_PITCH = 0.7
FATIGUE_PITCH: dict[Arrangement, float] = {"crank-disk": 0.6, "cross-head": 0.4}

MEAN_FORCE_R_R = 0.7  # where the hydrodynamic forces act (CG-0039 Sec.1 [1.1])


def bending_moment(F: float, r: float, r_bolt: float) -> float:
    """About the bolt plane, from a force at radius r (UR I3 Eq. 53; [5.4.2] and [5.4.3] without k_sup)."""
    return F * (r - r_bolt)


def support_factor(A_max: float, D_blc: float) -> float:
    """k_sup, for a flange that rests on a blade carrier ([5.4.2])."""
    return 0.5 + A_max / (2 * D_blc)


def moment_friction(M_b: float, mu: float) -> float:
    """Q_frb, with a sinusoidal pressure ([3.3.1])."""
    return 4 / math.pi * M_b * mu


def radial_friction(F: float, D_iblc: float, mu: float) -> float:
    """Q_frf ([3.3.1]). The text applies 4/pi twice; a sinusoidal pressure gives it once."""
    return 2 * F * D_iblc * mu / math.pi / 1000


def flange_bearing_friction(Q_frb: float, Q_frf: float, k_hcr: float) -> float:
    """The blade flange's part of Q_fr1 ([3.3.3]). Friction cannot drive, so it stops at zero."""
    return max(0.5 * Q_frb - k_hcr * Q_frf, 0.0)


def clamping_friction(sigma_bpre: float, D_bblt: float, N_bblt: int, PCD: float, mu: float) -> float:
    """Q_fr2, between the flange and what it is bolted to ([3.3.3])."""
    return mu * sigma_bpre * math.pi / 4 * D_bblt**2 * N_bblt * PCD / 2 * 1e-6


def net_torque(Q_sp: float, Q_fr: float) -> float:
    """Q_crp ([3.3.2], [3.3.3]). Nothing is passed on while friction holds the blade."""
    return max(Q_sp - Q_fr, 0.0)


def pitch_angle(P07: float, D: float, share: float) -> float:
    """At 0.7R, with a share of the pitch P07 ([4.1], [4.2])."""
    return math.atan(share * P07 / (0.7 * math.pi * D))


def crank_pin_force(Q_crp: float, R_crp: float, phi: float, arrangement: Arrangement) -> float:
    """F_crp ([3.2]). At phi = 0 it is UR I3 Eq. 58."""
    force = 1000 * Q_crp / R_crp
    return force / math.cos(phi) if arrangement == "crank-disk" else force * math.cos(phi)


def axial_share(phi: float, arrangement: Arrangement) -> float:
    """The part of F_crp that the servo takes ([3.2])."""
    return 1.0 if arrangement == "crank-disk" else math.cos(phi)


def servo_pressure(F_crp: float, A_servo: float, phi: float, arrangement: Arrangement) -> float:
    """p_servo, with the piston's area in mm2 ([3.2])."""
    return 1e4 * F_crp / A_servo * axial_share(phi, arrangement)


def servo_force(p: float, A_servo: float) -> float:
    """The force of a pressure on the piston, with its area in mm2."""
    return p * A_servo / 1e4


def amplitude(backward: float, forward: float, one_way: bool = False) -> float:
    """From the magnitudes under F_b and F_f (UR I3 Eq. 59; [5.1.2]). A part loaded `one_way` feels the larger."""
    return (max(backward, forward) if one_way else backward + forward) / 2


def mean_blade_force(T: float, P: float, n: float, D: float, Z: int) -> float:
    """F_mean on one blade, from the propeller's thrust, and its power in kW at n rev/s (CG-0039 Sec.6 [3])."""
    return math.hypot(T, P / (2 * math.pi * n) / (MEAN_FORCE_R_R * D / 2)) / Z


def greatest_operating_pressure(p_design: float) -> float:
    """The greatest pressure in normal operation, where the designer gives none (CG-0039 Sec.6 [1])."""
    return max(0.8 * p_design, p_design - 15)


def mean_operating_pressure(p_design: float, p_greatest: float) -> float:
    """The mean pressure in service, where the designer gives none (CG-0039 Sec.6 [2])."""
    return max(0.5 * p_design, 0.75 * p_greatest)


def fluctuating_spindle_torque(Mt: float, C06: float, F_mean: float) -> float:
    """Delta Q_spindle, with the chord at 0.6R in m (CG-0039 Sec.6 [3])."""
    return 0.2 * Mt * C06 * F_mean


def start_stop_cycles(voyages: Voyages, dynamic_positioning: bool) -> float:
    """CG-0039 Sec.6 [1], guidance note."""
    return 1e6 if dynamic_positioning else {"short": 1e6, "long": 1e4, "other": 1e5}[voyages]


def pitch_change_cycles(load_control: bool, dynamic_positioning: bool) -> float:
    """CG-0039 Sec.6 [2], guidance note."""
    if load_control:
        return 1e10
    return 1e8 if dynamic_positioning else 1e7


def blade_load_cycles(load_control: bool) -> float:
    """CG-0039 Sec.6 [3], guidance note."""
    return 1e10 if load_control else 1e8
