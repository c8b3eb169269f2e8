"""The S-N curve of a notch or a weld, with every influence on it (CG-0041 Sec.3 [6.2])."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Floats
from bladefea.assess.hub.loads import SEC3
from bladefea.case.hub import FatiguePart
from bladefea.fatigue.curves import SNCurve
from bladefea.rules import hub_fatigue as rule
from bladefea.working import Working

# The factors vary with the cycles, so the curve has no closed inverse. A table in steps of 0.01 decades holds its
# knees, and is exact to about 1e-5 between them.
_LOG_CYCLES = np.arange(2001) / 100
# A stress above the whole curve is given a life of a tenth of a cycle, so that one cycle of it fails.
_LOG_CYCLES_ABOVE_CURVE = -1.0
# This stands for an amplitude of zero, which has no logarithm.
_LEAST_AMPLITUDE_MPA = 1e-30


@dataclass(frozen=True, eq=False)
class Detail:
    """A place that is assessed in fatigue. A weld's curve holds every influence, so it takes no factors.

    Attributes:
        curve: Of the polished test piece, or of the weld.
        work: Has the curve's constants, the stress `s` for a unit load, `K_t`, and a notch's radius `rf`.
        thickness: The symbol of the thickness or diameter that gives the size factor.
    """

    name: str
    title: str
    clause: str
    place: Literal["carrier", "pin", "wall", "rod"]
    part: FatiguePart
    curve: SNCurve
    work: Working
    thickness: str
    seawater: bool = False
    weld: bool = False

    @property
    def stress_per_unit(self) -> float:
        """The nominal stress in MPa, for a kNm of bending moment on the carrier and else for a kN of F_crp."""
        return self.work["s"].value

    @property
    def K_t(self) -> float:
        return self.work["K_t"].value

    def factors(self, N: ArrayLike) -> dict[str, Floats]:
        """All but the mean stress factor."""
        part = self.part
        initial = {"sigma_fat_MPa": np.minimum(self.curve.amplitude_MPa(N), part.tensile_MPa)}
        if self.weld:
            return initial
        return initial | {
            "f_rough": rule.roughness_factor(N, part.tensile_MPa, part.roughness_um),
            "q": rule.notch_sensitivity(N, part.yield_MPa, self.work["rf"].value),
            "K_size": rule.size_factor(N, self.work[self.thickness].value, part.material),
            "K_load": rule.load_factor(N, "axial" if self.place == "rod" else "bending"),
        }

    def mean_factor(self, mean_MPa: float) -> float:
        return 1.0 if self.weld else rule.mean_stress_factor(mean_MPa, self.part.tensile_MPa, self.seawater)

    def strength_MPa(self, N: ArrayLike) -> Floats:
        """The nominal amplitude that fails after N cycles, at no mean stress."""
        f = self.factors(N)
        if self.weld:
            return f["sigma_fat_MPa"]
        return rule.notched_strength(f["sigma_fat_MPa"], f["f_rough"], f["q"], self.K_t, f["K_size"] * f["K_load"])

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """The logarithms of strength, rising, and of the most cycles that each strength allows."""
        strengths, last = np.unique(self.strength_MPa(10**_LOG_CYCLES)[::-1], return_index=True)
        return np.log10(strengths), _LOG_CYCLES[::-1][last]

    def log_life(self, amplitudes_MPa: Floats, K_mean: Floats) -> Floats:
        """The logarithm of the cycles that each amplitude allows. It is infinite below the whole curve."""
        stress = np.log10(np.maximum(amplitudes_MPa, _LEAST_AMPLITUDE_MPA) / K_mean)
        return np.asarray(np.interp(stress, *self._table, left=np.inf, right=_LOG_CYCLES_ABOVE_CURVE))

    def damage(self, amplitudes_MPa: Floats, cycles: Floats, K_mean: Floats) -> float:
        """The Miner sum. Where the mean stress leaves no strength, each cycle fails the part."""
        if K_mean.min() == 0:
            return float(np.sum(cycles))
        return float(np.sum(cycles * 10 ** -self.log_life(amplitudes_MPa, K_mean)))

    def summary(self) -> dict[str, float]:
        """The attributes of `FatigueValues` from which the curve can be drawn by hand."""
        values = {"K_t": self.K_t, "m_LC": self.curve.m1, "m_HC": self.curve.m2, "knee_cycles": self.curve.knee_cycles}
        values |= {f"{name}_at_1e7": float(value) for name, value in self.factors(1e7).items()}
        return values | {"strength_at_1e7_MPa": float(self.strength_MPa(1e7))}


def mean_factor_step(work: Working, detail: Detail, mean_MPa: float, suffix: str = "") -> float:
    """K_mean, from the step sigma_mean that has the same suffix."""
    symbol = f"K_mean{suffix}"
    K_mean = detail.mean_factor(mean_MPa)
    if detail.weld:
        return work.given(symbol, K_mean, "", "a weld's curve holds the mean stress", f"{SEC3} [6.2.2]")
    if detail.seawater:
        formula = f"max(1 - (1.4 * sigma_mean{suffix} / sigma_u)^0.75, 0)"
    else:
        formula = f"max(1 - sigma_mean{suffix} / sigma_u, 0)"
    return work.step(symbol, formula, K_mean, "", f"{SEC3} [6.2.6]")


def strength_steps(work: Working, detail: Detail, K_mean: str) -> None:
    """Adds sigma_E, the fatigue strength at the working's N_j cycles. `K_mean` is the mean stress factor's symbol."""
    N = work["N_j"].value
    strength = float(detail.strength_MPa(N)) * work[K_mean].value
    remark = "the fatigue strength at the allowed cycles; it must equal the block's amplitude"
    if detail.weld:
        work.step("sigma_E", "min(A_wld * N_j^B_wld, sigma_u)", strength, "MPa", f"{SEC3} [6.2.2]", remark=remark)
        return
    _factor_steps(work, detail, N)
    formula = f"sigma_fat / (1 + f_rough + q * (K_t - 1)) * {K_mean} * K_size * K_load"
    work.step("sigma_E", formula, strength, "MPa", f"{SEC3} [6.2.1]", remark=remark)


def _factor_steps(work: Working, detail: Detail, N: float) -> None:
    factors = {name: float(value) for name, value in detail.factors(N).items()}
    # The second slope is the flatter one, so the larger of the two lines holds on either side of the knee.
    formula = "min(sigma_HC * max((N_HC / N_j)^(1 / m_LC), (N_HC / N_j)^(1 / m_HC)), sigma_u)"
    remark = "the strength of a polished test piece"
    work.step("sigma_fat", formula, factors["sigma_fat_MPa"], "MPa", f"{SEC3} [6.2.2]", remark=remark)

    clause = f"{SEC3} [6.2.4]"
    work.step("L", "log10(min(max(N_j, 1000), 1e7) / 1000)", float(rule.decades(N)), "", clause)
    formula = "L * max(sigma_u - 200, 0) * max(0.8 + log10(R_a), 0) / 1e4"
    work.step("f_rough", formula, factors["f_rough"], "", clause, remark="the influence of the roughness")

    clause = f"{SEC3} [6.2.5]"
    N_q, root_a = rule.notch_constants(detail.part.yield_MPa)
    work.step("N_q", "2.2e4 * exp(-max(sigma_y, 400) / 130)", N_q, "", clause)
    work.step("a", "max(0.82 - max(sigma_y, 400) / 1500, 0)^2", root_a**2, "mm", clause, remark="Neuber's length")
    formula = "log10(min(max(N_j, N_q), 1e7) / N_q) / ((1 + sqrt(a / rf)) * (7 - log10(N_q)))"
    work.step("q", formula, factors["q"], "", clause, remark="the notch sensitivity")

    clause = f"{SEC3} [6.2.7]"
    if detail.part.material == "forged-steel":
        work.given("K_size", factors["K_size"], "", "the size factor of forged steel", clause)
    else:
        work.step("K_size", f"1 - 0.03 * L * ln(max({detail.thickness}, 25) / 25)", factors["K_size"], "", clause)

    clause = f"{SEC3} [6.2.9]"
    if detail.place == "rod":
        work.step("K_load", "1 - 0.04 * L", factors["K_load"], "", clause, remark="the factor for an axial load")
    else:
        work.given("K_load", factors["K_load"], "", "the factor for a bending load", clause)
