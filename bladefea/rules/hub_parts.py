"""Stresses in the hub and the pitch mechanism (DNVGL-CG-0041 (2019) Sec.3 [3.4], [3.5], [5]; UR I3 Rev.2 6.4).

Sizes are in mm, forces in kN, moments in kNm and stresses in MPa, except where a function says otherwise.
"""

import math
from collections.abc import Sequence
from typing import Literal

Metal = Literal["steel", "bronze"]
Notch = Literal["shoulder", "u-notch"]

# Table 1, by blade flange and crank disk. A steel flange is a stainless one.
BLADE_BOLT_FACTOR: dict[tuple[Metal, Metal], float] = {
    ("bronze", "steel"): 0.30,
    ("bronze", "bronze"): 0.35,
    ("steel", "steel"): 0.25,
    ("steel", "bronze"): 0.30,
}
CYLINDER_BOLT_FACTOR: dict[Metal, float] = {"steel": 0.25, "bronze": 0.33}  # [5.3.3]
ROD_BOLT_FACTOR = 0.25  # [5.8.2]

CARRIER_PRESSURE_FACTOR = 1.2  # beta_cblc ([5.2.2])
CONTACT_PRESSURE_FACTOR = 2.0  # beta_cr and beta_rw ([5.5.2], [5.7.2])
# The factor and the exponent of a notch in pure bending ([5.2.3], [5.5.3], [5.7.3]).
FLAT_BAR_NOTCH: dict[Notch, tuple[float, float]] = {"shoulder": (0.23, -0.5), "u-notch": (0.22, -0.7)}
ROUND_BAR_NOTCH = (0.17, -0.7)
BORING_CONCENTRATION = 3.0  # [5.8.3]
STEEL_MODULUS_GPA = 205.0  # [5.8.2]
SHRINK_SAFETY = 1.25  # [5.8.2]
SHRINK_YIELD_SHARE = 0.7  # [5.8.2]


def equivalent_stress(sigma: float, tau: float, beta: float = 1.0) -> float:
    """sigma_e of bending and shear ([5.2.2], [5.5.2], [5.7.2]). With beta = 1 it is UR I3 Eq. 57."""
    return math.sqrt((beta * sigma) ** 2 + 3 * tau**2)


def axial_stress(F: float, D: float, D_inner: float = 0.0) -> float:
    """A force over a round or a ring section ([5.8.2]). It is the shear stress in a pin too ([5.5.2])."""
    return 1000 * F / (math.pi / 4 * (D**2 - D_inner**2))


def tilting_distances(PCD: float, angles_deg: Sequence[float], forward: bool) -> list[float]:
    """A_bblt of bolts on a circle ([5.4.2]). Angles run from the root chord line, positive toward the back.

    A forward force presses the flange down on the back's side, so the tilting line is there.
    """
    return [PCD / 2 * (1 + (-1 if forward else 1) * math.sin(math.radians(angle))) for angle in angles_deg]


def bolt_section_modulus(D_bblt: float, A: Sequence[float]) -> float:
    """W_bblt in mm3, from each bolt's distance to the tilting line ([5.4.2])."""
    return (len(A) * math.pi / 64 * D_bblt**4 + math.pi / 4 * D_bblt**2 * sum(a * a for a in A)) / max(A)


def bolt_stress(sigma_pre: float, k: float, sigma_load: float) -> float:
    """A bolt's stress ([5.3.3], [5.4.2], [5.8.2]). `sigma_load` is the outer load over the bolts' section.

    Once the joint has opened the bolts carry all of it, which is k = 1 with no pre-stress.
    """
    return max(sigma_pre + k * sigma_load, sigma_load)


def closing_prestress(k: float, sigma_load: float) -> float:
    """The least pre-stress that keeps a joint closed ([5.3.4], [5.4.3])."""
    return (1 - k) * sigma_load


def blade_bolt_diameter(F_ex: float, D: float, d: float, alpha: float, sigma_02: float, Z_bb: int, PCD: float) -> float:
    """d_bb, with D, d and PCD in m (UR I3 Eq. 54)."""
    return 41 * math.sqrt(F_ex * (0.8 * D - d) * alpha / (sigma_02 * Z_bb * PCD))


def dowel_pin_diameter(Q_net: float, PCD: float, z_pin: int, sigma_02: float) -> float:
    """d_fp, with PCD in m (UR I3 Eq. 55)."""
    return 66 * math.sqrt(Q_net / (PCD * z_pin * sigma_02))


def carrier_pressure(M_bl: float, B_blc: float, D_blc: float) -> float:
    """p_bblcmax ([3.4])."""
    return 1e6 * M_bl / (math.pi / 4 * B_blc * D_blc**2)


def carrier_radial_pressure(F: float, T_blc: float, D_iblc: float) -> float:
    """p_fblcmax ([3.5]). The text has 1e6, which does not fit a force in kN."""
    return 1000 * F / (math.pi / 4 * T_blc * D_iblc)


def carrier_shear(p: float, B_blc: float, T_blc: float) -> float:
    """tau_blc, from the peak pressure ([5.2.2])."""
    return p * B_blc / T_blc


def carrier_bending(p: float, B_blc: float, T_blc: float) -> float:
    """sigma_bblc, from the peak pressure ([5.2.2])."""
    return 3 * p * B_blc**2 / T_blc**2


def _short_beam(length: float, thickness: float, rf: float) -> float:
    """The correction of a stress concentration for a short beam."""
    return float(1 + 0.07 * (length / thickness) ** -1.85 * (rf / thickness) ** -(0.12 + 0.38 * length / thickness))


def flat_bar_concentration(length: float, thickness: float, rf: float, notch: Notch = "shoulder") -> float:
    """alpha of the carrier bearing ([5.2.3]) and the retaining wall ([5.7.3]).

    [5.7.3] prints the last exponent without its minus sign. It is taken as in [5.2.3].
    """
    factor, exponent = FLAT_BAR_NOTCH[notch]
    return float(1 + factor * (rf / thickness) ** exponent) * _short_beam(length, thickness, rf)


def dished_end_factor(H_cyl: float, D_cyl: float, t_cyl: float) -> float:
    """K_shape ([5.3.2])."""
    return float(max(0.2 * max(H_cyl / D_cyl, 0.1) ** -(1.13 + D_cyl / (1000 * t_cyl)), 1.0))


def cylinder_stress(p_servo: float, D_cyl: float, t_cyl: float, K_shape: float) -> float:
    """The thickness formula of [5.3.2], solved for the stress. The pressure is in bar."""
    return p_servo * D_cyl * K_shape / (20 * t_cyl)


def pin_bending(F_crp: float, H_cr: float, D_cr: float) -> float:
    """sigma_bcr ([5.5.2]; UR I3 Eq. 57, which lacks the 1,000)."""
    return 1000 * F_crp * 0.5 * H_cr / (math.pi / 32 * D_cr**3)


def pin_pressure_factor(H_cr: float, D_cr: float) -> float:
    """beta_ccr ([5.5.2])."""
    return 0.7 + 0.4 * D_cr / H_cr


def pin_concentration(H_cr: float, D_cr: float, rf_cr: float) -> float:
    """alpha_bcr ([5.5.3])."""
    factor, exponent = ROUND_BAR_NOTCH
    return float(1 + factor * (rf_cr / D_cr) ** exponent) * _short_beam(H_cr, D_cr, rf_cr)


def nominal_pressure(F_crp: float, height: float, breadth: float) -> float:
    """p_gb ([5.6.2]); p_cr and p_rw without their factor; and the retaining wall's shear stress ([5.7.2])."""
    return 1000 * F_crp / (height * breadth)


def wall_bending(F_crp: float, H_cr: float, t_rw: float, breadth: float) -> float:
    """sigma_brw over the guide block's breadth ([5.7.2]), or sigma_prw over the pin's diameter ([5.7.3])."""
    return 1000 * F_crp * 0.35 * H_cr / (t_rw**2 * breadth / 6)


def wall_pressure_factor(H_cr: float, t_rw: float) -> float:
    """beta_crw ([5.7.2])."""
    return 0.6 + 0.6 * t_rw / H_cr


def thread_share(D_thr: float) -> float:
    """rho_ppthr, the share of a thread that carries load ([5.8.2])."""
    return 1 - 0.37 * float(D_thr**-0.15)


def thread_allowable(sigma_y: float, L_thr: float, D_thr: float) -> float:
    """The axial stress at which the threads yield in shear ([5.8.2])."""
    return thread_share(D_thr) * sigma_y / math.sqrt(3) * L_thr / (math.pi / 4 * D_thr)


def buckling_force(E: float, D_pp: float, D_ppo: float, L_support: float) -> float:
    """The support distance formula of [5.8.2], solved for F_crp. That distance is a maximum. E is in MPa."""
    return math.pi**3 * E * (D_pp**4 - D_ppo**4) / (64000 * L_support**2)


def gripping_pressure(F_crp: float, mu: float, D_pp: float, t_crh: float) -> float:
    """p_min of a shrink fit, with its own safety factor ([5.8.2])."""
    return SHRINK_SAFETY * 1000 * F_crp / (mu * math.pi * D_pp * t_crh)


def shrink_pressure(
    delta: float, D: float, D_hub: float, D_bore: float, E_hub: float, E_rod: float, nu: float
) -> float:
    """From the diametral interference, by Lame's thick cylinders in plane stress. The moduli are in MPa."""
    outer = (D / D_hub) ** 2
    inner = (D_bore / D) ** 2
    return delta / D / (((1 + outer) / (1 - outer) + nu) / E_hub + ((1 + inner) / (1 - inner) - nu) / E_rod)


def shrink_stress(p: float, D: float, D_hub: float) -> float:
    """Von Mises stress at the outer member's bore, where it is highest."""
    outer = (D / D_hub) ** 2
    return p * math.sqrt(3 + outer**2) / (1 - outer)


def rod_fillet_concentration(D_pps: float, D_pp: float, rf_pp: float) -> float:
    """alpha_app ([5.8.3]). The fit falls under 1 for a low shoulder, which no notch can."""
    return float(max((1.23 - 0.12 / math.sqrt(D_pps / D_pp - 1)) * (rf_pp / D_pp) ** -0.25, 1.0))
