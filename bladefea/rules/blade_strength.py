"""Static and fatigue strength of a blade (IACS UR I3 Rev.2, 6.3). Stresses are in MPa, lengths in m."""

import math

import numpy as np

from bladefea.arrays import Bools, Floats, Values
from bladefea.fatigue.curves import SNCurve

FATIGUE_SAFETY = 1.5  # Eq. 49

ROOT_STRESS_FACTOR = 1.6  # C1 of Eq. 41
ROOT_AREA_R_R = 0.5  # Eq. 41 holds inside this radius
FAILURE_R_R = 0.8  # where the blade failure load acts (5.4.1)
PLASTIC_HINGE_FACTOR = 1.5  # on sigma_ref1, for F_ex by linear FE (DNVGL-CG-0041 Sec.2 [4.3])

# The reduction factors for use where no actual values are at hand (6.3.3.3).
SCATTER_FACTOR = 0.85
VARIABLE_AMPLITUDE_FACTOR = 0.75
MEAN_STRESS_FACTOR = 0.75

REFERENCE_CYCLES = 1e8
SLOPES = (4.5, 10.0)
REGRESSION_CYCLES = (5e6, 1e8)  # where Eq. 47 holds

# By `ducted`: Tables 12 and 13.
B = {False: (0.00328, 1.0076, 2.101), True: (0.00223, 1.0071, 2.471)}
C = {False: (0.000747, 0.0645, -0.0565, 2.22), True: (0.000534, 0.0533, -0.0459, 2.584)}


def sigma_ref1(sigma_02: float, sigma_u: float) -> float:
    return 0.6 * sigma_02 + 0.4 * sigma_u


def sigma_ref2(sigma_02: float, sigma_u: float) -> float:
    return min(0.7 * sigma_u, sigma_ref1(sigma_02, sigma_u))


def simplified_root_stress(
    F: float, R: float, r_R: Values, c: Values, t: Values, C1: float = ROOT_STRESS_FACTOR
) -> Values:
    """sigma_st inside 0.5R, for the larger of F_b and F_f in kN (Eq. 41)."""
    M_BL = (0.75 - r_R) * R * F
    return C1 * M_BL / (100 * c * t * t)


def outside_root_area(r_R: Floats) -> Bools:
    """Which of these radii Eq. 41 does not cover. The nodes that lie on 0.5R but for rounding are among them."""
    return r_R >= ROOT_AREA_R_R - 1e-6


def fatigue_avoidance_stress(sigma_ref2: float, N_ice: float, B: tuple[float, float, float]) -> float:
    """The sigma_exp from which no fatigue calculation is needed (Eq. 43)."""
    return float(B[0] * sigma_ref2 ** B[1] * math.log10(N_ice) ** B[2])


def rho_two_slope(sigma_ice: Floats, sigma_fl: Floats, N_ice: float, ducted: bool) -> Floats:
    """The equivalent fatigue stress over the peak amplitude, by regression (Eq. 47)."""
    C1, C2, C3, C4 = C[ducted]
    return np.asarray(C1 * sigma_ice**C2 * sigma_fl**C3 * math.log10(N_ice) ** C4)


def rho_constant_slope(N_ice: float, m: float, k: float) -> float:
    """The same for one slope m (Eq. 48). Table 14 lists G = Gamma(1 + m/k)."""
    return float((math.gamma(1 + m / k) * N_ice / REFERENCE_CYCLES) ** (1 / m) * math.log(N_ice) ** (-1 / k))


def size_factor(t: Floats, a: float) -> Floats:
    """gamma_e2 (Eq. 51). A section thinner than the test specimen gains nothing."""
    return np.asarray(np.minimum(1 - a * np.log(t / 0.025), 1))


def mean_stress_factor(sigma_mean: Floats, sigma_u: float) -> Floats:
    """gamma_m (Eq. 52). A compressive mean counts as zero, and no strength is left from sigma_u / 1.4."""
    return np.asarray(np.maximum(1 - (1.4 * np.maximum(sigma_mean, 0) / sigma_u) ** 0.75, 0))


def strength_at_1e8(sigma_1e7: float, m: float | None = None) -> float:
    """Follows the slope `m`, or else the first, from 1e7 cycles (DNVGL-CG-0041 Sec.2 [3.1]; VTT 2021 Table 6)."""
    return float(sigma_1e7 * 10 ** (-1 / (m or SLOPES[0])))


def blade_curve(sigma_fl: float, m: float | None = None) -> SNCurve:
    """The two-slope curve through sigma_fl at 1e8 cycles or, given `m`, the one with that slope alone."""
    return SNCurve(sigma_fl, REFERENCE_CYCLES, *(SLOPES if m is None else (m, m)))
