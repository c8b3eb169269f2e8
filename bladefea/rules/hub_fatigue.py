"""Fatigue strength of hub and pitch mechanism parts (DNVGL-CG-0041 (2019) Sec.3 [4.3], [6.2]).

Stresses are in MPa and sizes in mm. N is a number of cycles, or an array of them.
"""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Floats
from bladefea.fatigue.curves import SNCurve

Kind = Literal["bronze", "cast-steel", "forged-steel", "nodular-iron"]
Weld = Literal["ground-butt", "butt", "ground-transverse-butt", "other"]
Loading = Literal["bending", "axial", "shear"]

# Table 2: the strength at 1e7 cycles over sigma_u, and the knuckle point.
MATERIALS: dict[Kind, tuple[float, float]] = {
    "bronze": (0.30, 1e8),
    "cast-steel": (0.40, 1e8),
    "forged-steel": (0.50, 1e7),
    "nodular-iron": (0.35, math.inf),
}
HIGH_CYCLE_SLOPE = 50.0
# Table 3: A_wld and B_wld.
WELDS: dict[Weld, tuple[float, float]] = {
    "ground-butt": (8100, -0.29),
    "butt": (10500, -0.33),
    "ground-transverse-butt": (8500, -0.33),
    "other": (5300, -0.33),
}


def initial_curve(kind: Kind, sigma_u: float, sigma_E7: float | None = None) -> SNCurve:
    """The S-N curve of a polished test piece in air, before the cap at sigma_u ([6.2.2], [6.2.3])."""
    share, N_HC = MATERIALS[kind]
    sigma_E7 = sigma_E7 or share * sigma_u
    m_LC = 4 / math.log10(sigma_u / sigma_E7)
    if math.isinf(N_HC):
        return SNCurve(sigma_E7, 1e7, m_LC, m_LC)
    return SNCurve(sigma_E7 * (1e7 / N_HC) ** (1 / m_LC), N_HC, m_LC, HIGH_CYCLE_SLOPE)


def weld_curve(weld: Weld) -> SNCurve:
    """A_wld N^B_wld, before the cap at sigma_u ([6.2.2])."""
    A, B = WELDS[weld]
    return SNCurve(A * 1e7**B, 1e7, -1 / B, -1 / B)


def decades(N: ArrayLike) -> Floats:
    """log(N / 1000), with N kept from 1e3 to 1e7 ([6.2.4], [6.2.7], [6.2.9])."""
    return np.asarray(np.log10(np.clip(np.asarray(N, dtype=float), 1e3, 1e7) / 1000))


def roughness_factor(N: ArrayLike, sigma_u: float, R_a: float) -> Floats:
    """f_rough, with R_a in micrometres ([6.2.4]). No surface is better than the test piece's, so it stops at zero."""
    return decades(N) * max(sigma_u - 200, 0) * max(0.8 + math.log10(R_a), 0) * 1e-4


def notch_constants(sigma_y: float) -> tuple[float, float]:
    """N_q and the root of Neuber's length ([6.2.5]). The length stops at zero, where the whole notch counts."""
    sigma_y = max(sigma_y, 400)
    return 2.2e4 * math.exp(-sigma_y / 130), max(0.82 - sigma_y / 1500, 0)


def notch_sensitivity(N: ArrayLike, sigma_y: float, r: float) -> Floats:
    """q, for a notch of radius r ([6.2.5])."""
    N_q, root_a = notch_constants(sigma_y)
    cycles = np.clip(np.asarray(N, dtype=float), N_q, 1e7)
    return np.asarray(np.log10(cycles / N_q) / ((1 + root_a / math.sqrt(r)) * (7 - math.log10(N_q))))


def mean_stress_factor(sigma_mean: float, sigma_u: float, corrosive: bool) -> float:
    """K_mean, which stops at zero ([6.2.6])."""
    loss = (1.4 * sigma_mean / sigma_u) ** 0.75 if corrosive else sigma_mean / sigma_u
    return float(max(1 - loss, 0.0))


def size_factor(N: ArrayLike, t: float, kind: Kind) -> Floats:
    """K_size ([6.2.7])."""
    return 1 - 0.03 * decades(N) * (0.0 if kind == "forged-steel" else math.log(max(t, 25) / 25))


def load_factor(N: ArrayLike, loading: Loading) -> Floats:
    """K_load ([6.2.9])."""
    if loading == "axial":
        return 1 - 0.04 * decades(N)
    return np.full_like(decades(N), 1 / math.sqrt(3) if loading == "shear" else 1.0)


def notched_strength(sigma_fat: Floats, f_rough: Floats, q: Floats, K_t: float, K: Floats) -> Floats:
    """sigma_Ei ([6.2.1]). K is the product of the correction factors, of which K_var is 1."""
    return sigma_fat / (1 + f_rough + q * (K_t - 1)) * K


def waiver_stress(sigma_y: float, sigma_u: float) -> float:
    """The local stress up to which the rules ask for no Miner sum ([4.3]; UR I3 6.4.1)."""
    return min(sigma_y, 0.7 * sigma_u)
