"""Fatigue at every node of the blade's surface."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.stresses import BladeStresses, hot_spot
from bladefea.assess.ice import IceLoads
from bladefea.case.base import defaults_used
from bladefea.case.propeller import FatigueMethod
from bladefea.checks import Assumption
from bladefea.fatigue.miner import Spectrum, allowable_peak_MPa, miner_sum
from bladefea.rules import blade_strength as rule
from bladefea.rules.ice_loads import weibull_shape
from bladefea.rules.load_cases import FatiguePair

# The least amplitude and strength. With these, the safety factor is finite where there is no stress or no strength.
TINY_MPA = 1e-6


@dataclass(frozen=True, eq=False)
class Fatigue:
    """`factors` multiply to the strength at 1e8 cycles, `sigma_fl`. Arrays are over the nodes."""

    stresses: BladeStresses
    method: FatigueMethod
    spectrum: Spectrum
    ducted: bool
    slope: float | None
    blocks: int
    amplitudes: dict[FatiguePair, Floats]
    factors: dict[str, Floats | float]
    assumptions: list[Assumption]

    @property
    def slopes(self) -> tuple[float, float]:
        return (self.slope, self.slope) if self.slope else rule.SLOPES

    @cached_property
    def amplitude(self) -> Floats:
        return np.asarray(np.maximum(np.max(list(self.amplitudes.values()), axis=0), TINY_MPA))

    @cached_property
    def sigma_fl(self) -> Floats:
        factors = [np.broadcast_to(factor, self.amplitude.shape) for factor in self.factors.values()]
        return np.asarray(np.maximum(np.prod(factors, axis=0), TINY_MPA))

    @cached_property
    def safety(self) -> Floats:
        """The safety factor on stress."""
        N_ice = self.spectrum.cycles
        if self.method == "regression":
            rho = rule.rho_two_slope(self.amplitude, self.sigma_fl, N_ice, self.ducted)
            return self.sigma_fl / (rho * self.amplitude)
        if self.method == "constant-slope":
            return self.sigma_fl / (rule.rho_constant_slope(N_ice, self.slopes[0], self.spectrum.k) * self.amplitude)
        # The sum depends on stress over strength alone, so one curve of unit strength serves every node.
        blocks = self.blocks if self.method == "miner-blocks" else None
        peak = allowable_peak_MPa(self.spectrum, rule.blade_curve(1.0, self.slope), blocks)
        return peak * self.sigma_fl / self.amplitude

    @cached_property
    def node(self) -> int:
        """The node with the least margin."""
        return hot_spot(self.stresses.places, -self.safety)

    @property
    def pair(self) -> FatiguePair:
        """The two load cases that give the amplitude at that node."""
        return max(self.amplitudes, key=lambda pair: self.amplitudes[pair][self.node])

    @property
    def least_safety(self) -> float:
        return float(self.safety[self.node])

    @property
    def equivalent_MPa(self) -> float:
        """The amplitude that does the same damage in 1e8 cycles, at the node with the least margin."""
        return float(self.sigma_fl[self.node] / self.safety[self.node])

    @property
    def factors_at_node(self) -> dict[str, float]:
        shape = self.amplitude.shape
        return {key: float(np.broadcast_to(factor, shape)[self.node]) for key, factor in self.factors.items()}

    def damage(self, blocks: int | None) -> Floats:
        """The Miner sum on the design curve, which includes the safety factor: over 1 fails."""
        curve = rule.blade_curve(1 / rule.FATIGUE_SAFETY, self.slope)
        return miner_sum(self.amplitude / self.sigma_fl, self.spectrum, curve, blocks)


def blade_fatigue(basis: DesignBasis, ice: IceLoads, stresses: BladeStresses, N_ice: float | None = None) -> Fatigue:
    """`N_ice` takes the place of the case's number of ice loads."""
    N_ice = N_ice or ice.loads.N_ice
    slope = basis.case.material.sn_slope
    ducted = basis.case.propeller.ducted
    factors, assumptions = _strength_factors(basis, ice, stresses)
    method, why = _default_method(ice, slope, N_ice)
    if ice.table.fatigue_method in ("miner", "miner-blocks"):
        method = ice.table.fatigue_method
    elif ice.table.fatigue_method != method:
        assumptions.append(Assumption("ice.fatigue_method", method, why))
    if not slope:
        assumptions.append(Assumption("material.sn_slope", "4.5 and 10", f"two slopes ({ice.ur_i3('6.3.3.1')})"))
    assumptions += defaults_used(ice.table, "ice", "fatigue_blocks")
    spectrum = Spectrum(N_ice, weibull_shape(ducted))
    amplitudes = {pair: peak.values for pair, peak in stresses.amplitude_peaks(ice.cases).items()}
    return Fatigue(
        stresses, method, spectrum, ducted, slope, ice.table.fatigue_blocks, amplitudes, factors, assumptions
    )


def _default_method(ice: IceLoads, slope: float | None, N_ice: float) -> tuple[FatigueMethod, str]:
    """The method, and the reason for it."""
    if not ice.rule_set.blade.equivalent_stress:
        return "miner", "integrated, CG-0041 Sec.2 [3.2]"
    if slope and not ice.rule_set.blade.one_slope_has_range:
        return "constant-slope", "material.sn_slope is given"
    equation = ice.ur_i3("Eq. 48" if slope else "Eq. 47")
    if rule.REGRESSION_CYCLES[0] <= N_ice <= rule.REGRESSION_CYCLES[1]:
        return "constant-slope" if slope else "regression", f"{equation}, as N_ice is within 5e6 to 1e8"
    return "miner", f"N_ice is outside 5e6 to 1e8, where {equation} holds"


def _strength_factors(
    basis: DesignBasis, ice: IceLoads, stresses: BladeStresses
) -> tuple[dict[str, Floats | float], list[Assumption]]:
    table = basis.case.material
    material = basis.material
    rules = ice.rule_set.blade
    assumptions = []

    def given_or(key: str, default: float) -> float:
        if (value := getattr(table, key)) is None:
            assumptions.append(Assumption(f"material.{key}", default, ice.ur_i3("6.3.3.3")))
        return float(value or default)

    size = rule.size_factor(basis.blade.max_thickness_mm(stresses.places.r_R) / 1000, material.size_coefficient)
    factors: dict[str, Floats | float]
    if rules.strength_cycles == "1e7":
        to_1e8 = rule.strength_at_1e8(1.0, table.sn_slope)
        factors = {"sigma_1e7_MPa": material.fatigue_strength_1e7_MPa, "to_1e8": to_1e8, "gamma_size": size}
        own = {"gamma_scatter": table.scatter_factor, "gamma_v": table.variable_amplitude_factor}
        factors |= {name: value for name, value in own.items() if value}
        curve = "CG-0041 Table 5 times the size and mean stress factors of UR I3 Eq. 51 and 52, over 1.5"
        assumptions.append(
            Assumption("design S-N curve", curve, "CG-0041 leaves it to the DNV rules; compare with them")
        )
    else:
        factors = {"sigma_exp_MPa": material.fatigue_strength_MPa}
        if rules.scatter_and_size_factor is not None and table.scatter_factor is None:
            factors["gamma_scatter_and_size"] = rules.scatter_and_size_factor
            clause = ice.ur_i3("6.3.3.3")
            assumptions.append(Assumption("scatter and size factor", rules.scatter_and_size_factor, clause))
        else:
            factors |= {"gamma_scatter": given_or("scatter_factor", rule.SCATTER_FACTOR), "gamma_size": size}
        factors["gamma_v"] = given_or("variable_amplitude_factor", rule.VARIABLE_AMPLITUDE_FACTOR)
    if stresses.mean_MPa is None:
        factors["gamma_m"] = given_or("mean_stress_factor", rule.MEAN_STRESS_FACTOR)
    else:
        factors["gamma_m"] = rule.mean_stress_factor(stresses.mean_MPa, material.tensile_MPa)
    return factors, assumptions
