"""Design thrust and torque along the shaft line, and the ice torque excitation (IACS UR I3 Rev.2, 5.5 and 5.6).

Forces are in kN, torques in kNm and angles in degrees.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bladefea.arrays import Floats
from bladefea.rules.ice_loads import Drive

CASES = (1, 2, 3, 4)
# On each side of the bollard speed. It is a share of the nominal speed (5.6.4), or of that speed (Baltic 6.5.3.3).
RESONANCE_MARGIN = 0.2
OVERSPEED = 1.05  # covered where a blade order resonance lies just above the nominal speed (5.6.3)
_ANGLE_STEP = 0.25  # of the table of the ice torque: it gives the shortest impact 120 points

# Table 9: C_q by case, and alpha_i by number of blades and case.
C_Q = {1: 0.75, 2: 1.0, 3: 0.5, 4: 0.5}
IMPACT_ANGLES = {3: (90, 135, 45, 45), 4: (90, 135, 45, 45), 5: (72, 135, 36, 36), 6: (60, 135, 30, 30)}


class Fourier(NamedTuple):
    """A row of Table 10."""

    C_q0: float
    C_q1: float
    alpha_1: float
    C_q2: float
    alpha_2: float


_CASE_4 = (0.2, 0.25, 0, 0.05, -90)
_TABLE_10 = {
    3: ((0.375, 0.375, -90, 0, 0), (0.7, 0.33, -90, 0.05, -45), (0.25, 0.25, -90, 0, 0), _CASE_4),
    4: ((0.45, 0.36, -90, 0.06, -90), (0.9375, 0, -90, 0.0625, -90), (0.25, 0.251, -90, 0, 0), _CASE_4),
    5: ((0.45, 0.36, -90, 0.06, -90), (1.19, 0.17, -90, 0.02, -90), (0.3, 0.25, -90, 0.048, -90), _CASE_4),
    6: ((0.45, 0.375, -90, 0.05, -90), (1.435, 0.1, -90, 0, 0), (0.3, 0.25, -90, 0.048, -90), _CASE_4),
}


def forward_thrust(T: float, T_f: float) -> float:
    """T_r from the bollard thrust and the forward ice thrust (Eq. 24)."""
    return T + 2.2 * T_f


def backward_thrust(T_b: float) -> float:
    """T_r from the backward ice thrust (Eq. 25)."""
    return 1.5 * T_b


def nominal_torque(power_kW: float, rpm: float) -> float:
    """Q_n."""
    return power_kW / (rpm * math.pi / 30)


def engine_torque_share(drive: Drive, controllable: bool) -> float | None:
    """Q_emax / Q_n (Table 11). None for an electric motor, whose peak torque has to be known."""
    if drive == "electric":
        return None
    return 0.75 if drive == "diesel" and not controllable else 1.0


def response_torque(Q_emax: float, Q_max: float, inertia_share: float, Q_vib: float = 0.0) -> float:
    """Q_r away from resonance, with I / I_t as `inertia_share` (Eq. 37; with Q_vib, Eq. 36)."""
    return Q_emax + Q_vib + Q_max * inertia_share


def ice_torque_at(Q_max: float, rpm: float, bollard_rpm: float) -> float:
    """Q_max^n of the Baltic Eq. 6.34. It goes with the speed as in Eq. 6.21 to 6.25, but is never taken below Q_max."""
    return float(Q_max * max(rpm / bollard_rpm, 1) ** 0.17)


def resonance_margin(resonant_rpm: float, bollard_rpm: float, nominal_rpm: float) -> float:
    """The distance of a resonance from the bollard speed, as a share of the nominal speed (5.6.4)."""
    return abs(resonant_rpm - bollard_rpm) / nominal_rpm


def torque_amplitude(highest: Floats, lowest: Floats) -> Floats:
    """Q_Amax (Eq. 35)."""
    return (highest - lowest) / 2


def milling_revolutions(H_ice: float) -> float:
    """N_Q (Eq. 33)."""
    return 2 * H_ice


def impacts_per_revolution(case: int, Z: int) -> int:
    """Z E_0: case 3 has two ice blocks."""
    return 2 * Z if case == 3 else Z


def milling_sequence(case: int, Z: int, H_ice: float, alpha_i: float) -> tuple[Floats, Floats]:
    """Propeller angles from the first impact, and Q / Q_max at each (Eq. 32 and 33).

    The ramps lie inside the sequence. A part of an impact counts as a whole one.
    """
    N_Q = milling_revolutions(H_ice)
    count = impacts_per_revolution(case, Z)
    starts = np.arange(math.ceil(count * N_Q - 1e-9)) * 360 / count
    end = max(360 * N_Q, starts[-1] + alpha_i)
    phi = np.unique(np.concatenate([np.arange(0, end, _ANGLE_STEP), starts, starts + alpha_i, [end]]).round(9))
    total = np.zeros_like(phi)
    for start in starts:
        during = slice(*np.searchsorted(phi, [start, start + alpha_i]))
        total[during] += np.sin(np.pi * (phi[during] - start) / alpha_i)
    return phi, C_Q[case] * total * np.clip(np.minimum(phi, end - phi) / 360, 0, 1)


def fourier_coefficients(case: int, Z: int, own_C_q1: Iterable[tuple[int, float]] = ()) -> Fourier:
    """For Eq. 34 (Table 10). A rule set can have its own C_q1 for some cases, which then holds at every Z."""
    row = Fourier(*_TABLE_10[Z][case - 1])
    return row._replace(C_q1=dict(own_C_q1).get(case, row.C_q1))
