"""Ice loads on an azimuthing thruster's body (Finnish-Swedish Ice Class Rules 2021, 6.6.5).

Lengths are in m, areas in m2, speeds in m/s and forces in kN.
"""

import math
from dataclasses import dataclass
from typing import Literal

LoadCaseName = Literal["T1a", "T1b", "T1c", "T2a", "T2b", "T3a", "T3b", "T4a", "T4b", "T5a", "T5b"]
Direction = Literal["longitudinal", "transverse"]

# 6.6.5.4: on the yield strength for the body's nominal and local stresses, and on the load for the other parts.
NOMINAL_SAFETY = 1.3
LOCAL_SAFETY = 1.0
COMPONENT_SAFETY = 1.3
# 6.6.5.5: a resonance counts above this share of the maximum power.
HIGH_POWER_SHARE = 0.5


@dataclass(frozen=True)
class Impact:
    """The ice block of Table 6-17, and the speeds of Tables 6-18 and 6-19."""

    H_iced: float
    m_ice: float  # kg
    C_DMI: float
    ahead: float
    reversing: float
    transverse: float
    # The transverse speed of an aft unit on the centre line, in a ship that goes bow first.
    sheltered: float


# The last column of Table 6-19 is headed IB a second time, and is read as IC.
IMPACTS = {
    "IA Super": Impact(H_iced=1.17, m_ice=8670, C_DMI=1.3, ahead=6, reversing=4, transverse=4, sheltered=3),
    "IA": Impact(H_iced=1.0, m_ice=5460, C_DMI=1.2, ahead=5, reversing=3, transverse=3, sheltered=2),
    "IB": Impact(H_iced=0.8, m_ice=2800, C_DMI=1.1, ahead=5, reversing=3, transverse=3, sheltered=2),
    "IC": Impact(H_iced=0.67, m_ice=1600, C_DMI=1.0, ahead=5, reversing=3, transverse=3, sheltered=2),
}


@dataclass(frozen=True)
class Ridge:
    """The ridge's total thickness, and the speeds at which the unit enters it."""

    H_r: float
    longitudinal: float
    transverse: float


# Table 6-21.
RIDGES_BOW_FIRST = {"IA Super": Ridge(8, 4, 2), "IA": Ridge(8, 2, 1), "IB": Ridge(6.5, 2, 1), "IC": Ridge(5, 2, 1)}
# Table 6-22.
RIDGES_THRUSTER_FIRST = {"IA Super": Ridge(8, 6, 3), "IA": Ridge(8, 4, 2), "IB": Ridge(6.5, 4, 2), "IC": Ridge(5, 4, 2)}


@dataclass(frozen=True)
class LoadCase:
    """`share` is the part of F_ti or F_tr that acts."""

    what: str
    direction: Direction
    share: float = 1.0


# Tables 6-16 and 6-20.
LOAD_CASES: dict[LoadCaseName, LoadCase] = {
    "T1a": LoadCase("ice impact on the end cap", "longitudinal"),
    "T1b": LoadCase("ice impact on one half of the end cap", "longitudinal", 0.5),
    "T1c": LoadCase("ice impact on the nozzle's edge", "longitudinal"),
    "T2a": LoadCase("ice impact on the hub", "longitudinal"),
    "T2b": LoadCase("ice impact on one half of the hub", "longitudinal", 0.5),
    "T3a": LoadCase("ice impact on the body's side", "transverse"),
    "T3b": LoadCase("ice impact on the unit's side, off centre", "transverse"),
    "T4a": LoadCase("ridge load on the front", "longitudinal"),
    "T4b": LoadCase("ridge load on one half of the front", "longitudinal", 0.5),
    "T5a": LoadCase("ridge load on the side", "transverse"),
    "T5b": LoadCase("ridge load on one half of the side", "transverse", 0.5),
}


def impact_force(C_DMI: float, R_c: float, m_ice: float, v_s: float) -> float:
    """F_ti on a hemisphere of radius R_c, from a block of m_ice kg (Eq. 6.46)."""
    return float(C_DMI * 34.5 * R_c**0.5 * (m_ice * v_s**2) ** 0.333)


def equivalent_radius(A: float) -> float:
    """R_ceq of a contact that is no hemisphere (Eq. 6.47)."""
    return math.sqrt(A / math.pi)


def ridge_force(v_s: float, H_r: float, A_t: float) -> float:
    """F_tr on the projected area A_t (Eq. 6.48)."""
    return float(32 * v_s**0.66 * H_r**0.9 * A_t**0.74)
