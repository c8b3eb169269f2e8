"""Design ice loads on a propeller (IACS UR I3 Rev.2, section 5; the Baltic rules share the formulas).

Lengths are in m, speeds in rev/s, forces in kN and torques in kNm. Where the rule has several
formulas, a function returns the `Branch` that applies.
"""

import math
from dataclasses import dataclass
from typing import Literal

from bladefea.arrays import Values
from bladefea.rules.ice_classes import IceClass

Position = Literal["centre", "wing", "pulling"]
Drive = Literal["diesel", "electric", "turbine"]

FIXED_PITCH_SPEED = 0.85  # of the nominal speed: for F_b (5.3.1), and at bollard with a diesel (Table 8)
BOLLARD_PITCH = 0.7  # of the free running pitch, for a controllable pitch (5.6.1)
ICEBREAKER_FORCE = 1.1  # on F_b (5.3.1, 5.3.4)
ICEBREAKER_CYCLES = 3.0  # 5.3.9
AZIMUTHING_CYCLES = 1.2  # k3 of the Baltic rules, Eq. 6.14
POSITION_CYCLES: dict[Position, float] = {"centre": 1.0, "wing": 2.0, "pulling": 3.0}  # k1 of Eq. 17


@dataclass(frozen=True)
class Branch:
    """A value, the number of its equation, its formula as the working prints it, and when that formula applies."""

    value: float
    equation: int
    formula: str
    condition: str


def _small_propeller(D: float, D_limit: float, formula: str, at_limit: bool) -> tuple[bool, str]:
    """Whether the formula for small diameters holds, and the comparison that says so.

    `at_limit` tells whether it holds for D = D_limit too. The Baltic rules say so throughout, UR I3 only in 5.3.5.
    """
    # A diameter that is typed as the limit must count as equal to it, whatever the rounding of the product.
    small = at_limit if math.isclose(D, D_limit) else D_limit > D
    below, above = ("<=", ">") if at_limit else ("<", ">=")
    return small, f"D {below if small else above} {formula}"


def backward_force(ice: IceClass, D: float, n: float, EAR: float, Z: int, ducted: bool) -> Branch:
    """F_b, without the icebreaker factor (Eq. 1 to 3 and 7 to 9)."""
    common: float = ice.S_ice * (n * D) ** 0.7 * (EAR / Z) ** 0.3
    # The Baltic rules have no ice strength index.
    text = ("S_ice * " if ice.polar else "") + "(n * D)^0.7 * (EAR / Z)^0.3"
    if ducted:
        small, condition = _small_propeller(D, 4 * ice.H_ice, "4 * H_ice", at_limit=not ice.polar)
        if small:
            return Branch(9.5 * common * D**2, 7, f"9.5 * {text} * D^2", condition)
        return Branch(66 * common * ice.H_ice**1.4 * D**0.6, 8, f"66 * {text} * H_ice^1.4 * D^0.6", condition)
    small, condition = _small_propeller(D, 0.85 * ice.H_ice**1.4, "0.85 * H_ice^1.4", at_limit=not ice.polar)
    if small:
        return Branch(27 * common * D**2, 1, f"27 * {text} * D^2", condition)
    return Branch(23 * common * ice.H_ice**1.4 * D, 2, f"23 * {text} * H_ice^1.4 * D", condition)


def forward_force(ice: IceClass, D: float, d: float, EAR: float, Z: int, ducted: bool) -> Branch:
    """F_f (Eq. 4 to 6 and 10 to 12). The branches meet at the limit."""
    D_limit = 2 * ice.H_ice / (1 - d / D)
    small, condition = _small_propeller(D, D_limit, "2 * H_ice / (1 - d / D)", at_limit=ducted or not ice.polar)
    if small:
        return Branch(250 * EAR / Z * D**2, 10 if ducted else 4, "250 * EAR / Z * D^2", condition)
    force = 500 / (1 - d / D) * ice.H_ice * EAR / Z * D
    return Branch(force, 11 if ducted else 5, "500 / (1 - d / D) * H_ice * EAR / Z * D", condition)


def least_spindle_torque(F: float, c07: float) -> float:
    """The default Q_smax, for the larger of F_b and F_f (Eq. 13)."""
    return 0.25 * F * c07


def weibull_shape(ducted: bool) -> float:
    """k of the blade load spectrum (5.3.8)."""
    return 1.0 if ducted else 0.75


def immersion(h0: float, H_ice: float, D: float, as_printed: bool = False) -> float:
    """f (Eq. 18).

    The Baltic rules (Eq. 6.16) have the same k2 and end this formula in "- 1". UR I3 prints it without,
    which can halve N_ice.
    """
    return (h0 - H_ice) / (D / 2) - (0 if as_printed else 1)


def immersion_factor(f: float) -> Branch:
    """k2 (Eq. 17)."""
    if f < 0:
        return Branch(0.8 - f, 17, "0.8 - f", "f < 0")
    if f <= 1:
        return Branch(0.8 - 0.4 * f, 17, "0.8 - 0.4 * f", "0 <= f <= 1")
    if f <= 2.5:
        return Branch(0.6 - 0.2 * f, 17, "0.6 - 0.2 * f", "1 < f <= 2.5")
    return Branch(0.1, 17, "0.1", "f > 2.5")


def ice_cycles(k1: float, k2: float, k3: float, N_class: float, n: float) -> float:
    """N_ice (Eq. 17; Baltic Eq. 6.14). k3 stands for the icebreaker or the azimuthing factor."""
    return k1 * k2 * k3 * N_class * n


def blade_failure_load(c: Values, t: Values, r: Values, D: float, sigma_ref1: float) -> Values:
    """F_ex for the section at radius r, with the stress in MPa (Eq. 19)."""
    return 300 * c * t * t * sigma_ref1 / (0.8 * D - 2 * r)


def failure_spindle_arm(c_LE: float, c_TE: float, EAR: float, Z: int) -> float:
    """Q_sex / F_ex, from the chord's two portions at 0.8R (Eq. 20 and 21)."""
    return max(c_LE, 0.8 * c_TE) * max(0.7 * (1 - (4 * EAR / Z) ** 3), 0.3)


def failure_spindle_arm_dnv(c_LE: float, c_TE: float) -> float:
    """Q_sex / F_ex (DNVGL-CG-0041 Sec.2 [4.2])."""
    return max(c_LE, c_TE) / 3


def ice_thrust(F: float) -> float:
    """T_f from F_f, or T_b from F_b (Eq. 22 and 23)."""
    return 1.1 * F


def bollard_thrust(T_n: float, controllable: bool, ducted: bool, drive: Drive | None) -> float:
    """T from the free running thrust (Table 7). An unknown drive gets the larger value."""
    if controllable:
        return (1.1 if ducted else 1.25) * T_n
    return (0.75 if ducted else 0.85) * T_n if drive == "diesel" else T_n


def bollard_speed(n_n: float, controllable: bool, drive: Drive | None) -> float:
    """n for Q_max (Table 8). An unknown drive gets the larger value."""
    return FIXED_PITCH_SPEED * n_n if drive == "diesel" and not controllable else n_n


def ice_torque(ice: IceClass, D: float, d: float, P07: float, n: float, ducted: bool) -> Branch:
    """Q_max, at the bollard pitch and speed (Eq. 26 to 31)."""
    k_open, k_ducted = (14.7, 10.4) if ice.name in ("PC1", "PC2", "PC3", "PC4", "PC5") else (10.9, 7.7)
    k = k_ducted if ducted else k_open
    common: float = (1 - d / D) * (P07 / D) ** 0.16 * (n * D) ** 0.17
    text = "(1 - d / D) * (P_07 / D)^0.16 * (n * D)^0.17"
    small, condition = _small_propeller(D, 1.8 * ice.H_ice, "1.8 * H_ice", at_limit=not ice.polar)
    if small:
        return Branch(k * common * D**3, 29 if ducted else 26, f"{k} * {text} * D^3", condition)
    if ice.polar:
        factor = 1.9 * k
        factor_text = f"1.9 * {k}"
    else:
        # The Baltic rules print the product, rounded.
        factor = 14.6 if ducted else 20.7
        factor_text = f"{factor}"
    torque = factor * common * ice.H_ice**1.1 * D**1.9
    return Branch(torque, 30 if ducted else 27, f"{factor_text} * {text} * H_ice^1.1 * D^1.9", condition)
