"""The design S-N curve of a shaft (IACS UR I3 Rev.2, 6.5.2.3 and 6.5.2.4; DNVGL-CG-0041 Sec.5). Stresses in MPa."""

import math

from bladefea.fatigue.curves import SNCurve
from bladefea.rules.rule_sets import Points

CURVE_CYCLES = (1e4, 3e6, 1e9)
# The closed form of the Miner sum overflows on a flatter slope, and a steeper slope is on the safe side.
FLATTEST_SLOPE = 100.0


def shear_stress(T: float, d: float, d_i: float) -> float:
    """From a torque in kNm, with the diameters in mm (CG-0041 Sec.5 [3.1]). A bending moment gives twice this."""
    return 16e6 * d * T / (math.pi * (d**4 - d_i**4))


def high_cycle_strength(sigma_02: float) -> float:
    """tau_F at 3e6 cycles, of a small polished specimen (Eq. 68)."""
    return (0.436 * sigma_02 + 77) / math.sqrt(3)


def low_cycle_strength(sigma_02: float, sigma_u: float) -> float:
    """In shear, at 1e4 cycles (6.5.2.4)."""
    return min(sigma_02, 0.7 * sigma_u) / math.sqrt(3)


def fatigue_notch_factor(alpha: float, q: float) -> float:
    """From the stress concentration factor and the notch sensitivity."""
    return 1 + q * (alpha - 1)


def design_points(low_cycle: float, high_cycle: float, safety: Points) -> Points:
    """The permissible amplitudes at CURVE_CYCLES, from the part's own strengths."""
    return low_cycle / safety[0], high_cycle / safety[1], high_cycle / safety[2]


def design_curve(points: Points) -> SNCurve:
    """The bilinear curve through the three points (CG-0041 Sec.5 [3.2])."""
    m1, m2 = (math.log(CURVE_CYCLES[i + 1] / CURVE_CYCLES[i]) / math.log(points[i] / points[i + 1]) for i in (0, 1))
    return SNCurve(points[1], CURVE_CYCLES[1], min(m1, FLATTEST_SLOPE), min(m2, FLATTEST_SLOPE))


def equivalent_stress(MDR: float, curve: SNCurve) -> float:
    """The constant amplitude that does this damage in 1e6 cycles (CG-0041 Sec.5 [3.3], printed upside down)."""
    return float(curve.knee_MPa * (MDR * curve.knee_cycles / 1e6) ** (1 / curve.m1))
