"""The design S-N curve of a shaft (IACS UR I3 Rev.2, 6.5.2.3 and 6.5.2.4; DNVGL-CG-0041 Sec.5). Stresses in MPa."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Floats
from bladefea.fatigue.curves import SNCurve
from bladefea.fatigue.miner import Spectrum
from bladefea.rules.rule_sets import FatigueSafety

CURVE_CYCLES = (1e4, 3e6, 1e9)
# A value at each of those cycles.
Points = tuple[float, float, float]
# A steady vibration acts all the time, so it is counted to the end of the design curve.
STEADY_CYCLES = CURVE_CYCLES[-1]
# The closed form of the Miner sum overflows on a flatter slope, and a steeper slope is on the safe side.
FLATTEST_SLOPE = 100.0


@dataclass(frozen=True)
class ShaftSpectrum(Spectrum):
    """The ice's amplitudes on top of a steady vibration, which is the share `steady` of the largest (6.5.2.3)."""

    steady: float = 0.0

    def share_exceeded(self, times: ArrayLike) -> Floats:
        return self.steady + (1 - self.steady) * super().share_exceeded(times)

    def ice_blocks(self, count: int) -> tuple[Floats, Floats]:
        shares, cycles = super().blocks(count)
        return self.steady + (1 - self.steady) * shares, cycles

    def blocks(self, count: int) -> tuple[Floats, Floats]:
        """The ice's blocks, and a last one for the vibration in open water."""
        shares, cycles = self.ice_blocks(count)
        return np.append(shares, self.steady), np.append(cycles, STEADY_CYCLES)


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


def safety_factors(safety: FatigueSafety) -> Points:
    """One factor would leave the curve level beyond its knee, where CG-0041 Sec.5 [3] asks for a slope.

    So the factor grows there by the 1.8 / 1.6 of 6.5.2.4.
    """
    return safety.low, safety.knee, safety.end or safety.knee * 1.8 / 1.6


def design_points(low_cycle: float, high_cycle: float, safety: FatigueSafety) -> Points:
    """The permissible amplitudes at CURVE_CYCLES, from the part's own strengths."""
    low, knee, end = safety_factors(safety)
    return low_cycle / low, high_cycle / knee, high_cycle / end


def design_curve(points: Points) -> SNCurve:
    """The bilinear curve through the three points (CG-0041 Sec.5 [3.2])."""
    m1, m2 = (math.log(CURVE_CYCLES[i + 1] / CURVE_CYCLES[i]) / math.log(points[i] / points[i + 1]) for i in (0, 1))
    return SNCurve(points[1], CURVE_CYCLES[1], min(m1, FLATTEST_SLOPE), min(m2, FLATTEST_SLOPE))


def equivalent_stress(MDR: float, curve: SNCurve) -> float:
    """The constant amplitude that does this damage in 1e6 cycles (CG-0041 Sec.5 [3.3], printed upside down)."""
    return float(curve.knee_MPa * (MDR * curve.knee_cycles / 1e6) ** (1 / curve.m1))
