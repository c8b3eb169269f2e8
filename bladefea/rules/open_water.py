"""Blade strength in open water (DNVGL-CG-0039, December 2015, Sec.1 to 5), in the guideline's symbols.

D, C and e are in m, t and f in mm, n in rev/s, P in W, forces in N, moments in Nm, stresses in MPa and
angles in radians unless named otherwise. r is r/R, and h is a pitch ratio. e is the distance along the
section from the generatrix to the mid-chord line, positive toward the leading edge.
"""

import math

from bladefea.arrays import Values

K_CORR = 0.85  # Sec.1 [2]
RESULTANT_R = 0.7  # Sec.1 [1.1]
LEAST_LOAD_CORRECTION = 0.7  # Sec.2 [2]
WAKE_VARIATION = 0.5  # Sec.2 [4.1]
WAKE_VARIATION_WITH_BRACKETS = 0.4
CENTRIFUGAL_TIP_SPEED = 60.0  # m/s, Sec.2 [9]
FILLET_STRESS = 1.2  # of the root section's allowable stress, Sec.5 [1]
FILLET_RADIUS = 0.75  # of the root section's required thickness


def root_radius(r_fillet_end: float) -> float:
    """r_root: the end of the fillet, rounded up to a multiple of 0.05 (Sec.1 [1.1])."""
    return math.ceil(20 * r_fillet_end - 1e-9) / 20


def bending_strength(C: Values, t: Values, r: Values) -> Values:
    """Proportional to the force at 0.7R that a section inside the root section carries (Sec.1 [1.1])."""
    return C * t * t / (RESULTANT_R - r)


def high_cycle_safety(
    U1: float, U2: float, K_thick: float, sigma_m: float, K_str: float, Mt: float, sigma_c: float = 0.0
) -> float:
    """Sec.2 [1], where the print has lost the minus sign. `sigma_c` is the centrifugal stress of Sec.2 [9]."""
    return (U1 * K_thick - U2 * (sigma_m + sigma_c)) / (sigma_m * K_str * Mt)


def allowable_mean_stress(
    U1: float, U2: float, K_thick: float, S: float, K_str: float, Mt: float, sigma_c: float = 0.0
) -> float:
    """Sec.2 [1], solved for sigma_m."""
    return (U1 * K_thick - U2 * sigma_c) / (S * K_str * Mt + U2)


def load_correction(K_sk: float) -> float:
    """K_str (Sec.2 [2])."""
    return min(max(1.3 - 0.25 * K_sk, LEAST_LOAD_CORRECTION), 1.0)


def thickness_factor(t: float, stainless: bool) -> float:
    """K_thick on fatigue strength (Sec.2 [3])."""
    return min(1 - (0.05 if stainless else 0.1) * math.log(t / 25), 1.0)


def load_fluctuation(Z: int, V: float, K_T: float, n: float, D: float, delta_w: float, floor: bool = True) -> float:
    """Mt at the ship speed V in m/s (Sec.2 [4], whose K_r is K_T). For `floor`, see `least_fluctuation`."""
    return least_fluctuation(min(Z**0.7 * V / (10 * K_T * n * D) * delta_w, 1.0), floor)


def least_fluctuation(Mt: float, floor: bool = True) -> float:
    """The floor of 0.5 holds unless all significant low cycle loads are considered too (Sec.2 [4])."""
    return max(Mt, 0.5) if floor else Mt


def oblique_wake_variation(alpha_deg: float, azimuthing: bool) -> float:
    """Delta w where oblique inflow dominates (Sec.2 [4.1])."""
    return 0.05 * max(alpha_deg, 7 if azimuthing else 5)


def mean_stress(K_sk: float, K_m: float, rho: float, n: float, D: float, K_e: float, C: float, t: float) -> float:
    """sigma_m (Sec.2 [5])."""
    return K_sk * K_m * K_CORR * rho * n**2 * D**5 / (K_e * C * t**2)


def root_skew_coefficient(D: float, e_root: float, e06: float, e10: float) -> float:
    """a_root (Sec.2 [6])."""
    return (0.15 * e10 + e06 - 2 * e_root) / D


def root_skew_factor(a_root: float) -> float:
    """K_sk at the root section (Sec.2 [6])."""
    return 1 + 15 * a_root**2


def skew_coefficient_06(
    D: float, r_root: float, C_root: float, C06: float, C09: float, e_root: float, e06: float, e09: float
) -> float:
    """a_0.6 (Sec.2 [6])."""
    outer = (C09 - C_root - 2 * (e09 - e_root)) / (0.9 - r_root)
    inner = (C06 - C_root - 2 * (e06 - e_root)) / (0.6 - r_root)
    return max((outer - inner) / D, 0.0)


def skew_factor_06(a06: float) -> float:
    """K_sk at 0.6R (Sec.2 [6])."""
    return 1 + 2.5 * math.pow(a06, 1.5)


def bending_moment_coefficient(K_bm: float, Z: int, K_Q: float, K_T: float, theta: float) -> float:
    """K_m (Sec.2 [7])."""
    return K_bm / Z * (K_Q / 0.35 * math.sin(theta) + K_T * math.cos(theta))


def moment_arm_factor(r: float) -> float:
    """K_bm (Sec.2 [7.1])."""
    return 0.35 * r**2 - 0.73 * r + 0.38


def pitch_angle(h: float, r: float) -> float:
    """theta_r (Sec.2 [7.2])."""
    return math.atan(h / (math.pi * r))


def thrust_coefficient(Th: float, rho: float, n: float, D: float) -> float:
    """K_T (Sec.2 [7.3])."""
    return Th / (rho * n**2 * D**4)


def estimated_thrust_coefficient(K_Q: float, h_m: float) -> float:
    """K_T where the thrust is not known (Sec.2 [7.3])."""
    return 7.7 * K_Q / h_m - 0.06


def mean_pitch_ratio(h_root: float, h07: float, h10: float) -> float:
    """h_m (Sec.2 [7.3])."""
    return 0.096 * h_root + 0.666 * h07 + 0.238 * h10


def torque_coefficient(P: float, rho: float, n: float, D: float) -> float:
    """K_Q (Sec.2 [7.4])."""
    return P / (2 * math.pi * rho * n**3 * D**5)


def section_modulus_coefficient(K_f: float, t005: float, t095: float, t: float) -> float:
    """K_e (Sec.2 [8])."""
    return K_f * (0.045 + 0.06 * (t005 + t095) / t)


def camber_factor(f: float, t: float, K_sk: float) -> float:
    """K_f: its full value up to K_sk = 1.1, and 1 from 1.3 (Sec.2 [8.1])."""
    share = min(max((1.3 - K_sk) / 0.2, 0), 1)
    return 1 + share * (0.35 - 0.7 * abs(0.5 - f / t))


def static_thickness_factor(t: float, stainless: bool) -> float:
    """K_thick on bending strength (Sec.3 [1], Sec.4 [1])."""
    return 1.0 if stainless else thickness_factor(t, stainless=False)


def static_safety(strength: float, K_thick: float, stress: float) -> float:
    """Sec.3 [1] with sigma_y and sigma_0.8, and Sec.4 [1] with sigma_All and sigma_m."""
    return strength * K_thick / stress


def astern_thrust(D: float, rho: float, K_Tha: float, n_BA: float, n_cav: float) -> float:
    """The thrust that Sec.3 [2] implies: it grows as n squared until cavitation starts, and linearly from there."""
    return K_Tha * rho * D**4 * (2 * n_BA * n_cav - n_cav**2)


def astern_peak_stress(D: float, thrust: float, K_BA: float, C08: float, t0808: float) -> float:
    """sigma_0.8 under `astern_thrust` (Sec.3 [2])."""
    return D * thrust * K_BA / (C08 * t0808**2)


def astern_thrust_coefficient(Z: int, C08: float, D: float, h_m: float) -> float:
    """K_Tha (Sec.3 [2.1])."""
    return (0.19 + 0.084 * Z * C08 / D) * h_m


def astern_moment_coefficient(Z: int, D: float, C08: float, C095: float, e08: float, e095: float) -> float:
    """K_BA (Sec.3 [2.2])."""
    arm = math.sqrt(((0.5 * C095 - 0.3 * C08 + e095 - e08) / D) ** 2 + 0.0056)
    return C095 * arm / (0.047 * Z * (D - e095 + e08))


def astern_speed(C_QA: float, P: float, rho: float, K_QA: float, n: float, D: float) -> float:
    """n_BA (Sec.3 [2.3])."""
    return min(math.sqrt(C_QA * P / (2 * math.pi * rho * K_QA * n * D**5)), n)


def astern_torque_coefficient(Z: int, C08: float, D: float, h_m: float) -> float:
    """K_QA (Sec.3 [2.4])."""
    return (0.034 + 0.017 * Z * C08 / D) * h_m


def cavitation_speed(D: float, h_s: float, n_BA: float) -> float:
    """n_cav (Sec.3 [2.5])."""
    return min(math.sqrt(26 + 2.5 * (h_s + D / 2)) / D, n_BA)


def default_submersion(D: float, thruster: bool) -> float:
    """h_s where it is not known (Sec.3 [2.5])."""
    return (5 if thruster else 2) * D


def tunnel_allowable_stress(sigma_y: float, sigma_u: float) -> float:
    """sigma_All (Sec.4 [1])."""
    return min(sigma_y, 0.5 * sigma_u)


def tunnel_mean_stress(M_th: float, M_q: float, C: float, t: float) -> float:
    """sigma_m (Sec.4 [2])."""
    return (M_th + M_q) / (0.09 * C * t**2)


def tunnel_thrust(P: float) -> float:
    """Th where it is not known (Sec.4 [3])."""
    return 0.12 * P


def tunnel_load_radius(controllable: bool) -> float:
    """r_t (Sec.4 [3])."""
    return 0.82 if controllable else 0.75


def tunnel_thrust_moment(D: float, Th: float, Z: int, r_t: float, r_root: float, theta: float) -> float:
    """M_th (Sec.4 [3])."""
    return D * Th / (2 * Z) * (r_t - r_root) * math.cos(theta)


def tunnel_torque_moment(D: float, F_qf: float, Z: int, r_t: float, r_root: float, theta: float) -> float:
    """M_q (Sec.4 [4], printed as M_th)."""
    return D * F_qf / (2 * Z) * (r_t - r_root) * math.sin(theta)


def torque_force(P: float, n: float, r_t: float, D: float) -> float:
    """F_qf (Sec.4 [4.1])."""
    return P / (2 * math.pi * n * r_t * D / 2)


def tunnel_thickness_06(t_root: float, C_ratio: float, K_thick: float) -> float:
    """The least t_0.6, from the required root thickness (Sec.4 [5])."""
    return 0.7 * t_root * math.sqrt(C_ratio * K_thick)


def tip_thickness(D: float, t06: float) -> float:
    """The least t_0.9, from the required thickness at 0.6R (Sec.5 [2])."""
    return 2.25 * D + 0.25 * t06
