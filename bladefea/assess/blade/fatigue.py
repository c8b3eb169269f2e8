"""Fatigue at every node of the blade's surface."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.stresses import BladeStresses, hot_spot
from bladefea.assess.ice import IceLoads
from bladefea.case.base import defaults_used
from bladefea.case.propeller import FatigueMethod
from bladefea.checks import Assumption, Check
from bladefea.fatigue.miner import Spectrum, allowable_peak_MPa, miner_sum
from bladefea.results.findings import Findings
from bladefea.rules import blade_strength as rule
from bladefea.rules.ice_loads import FIXED_PITCH_SPEED, POSITION_CYCLES, weibull_shape
from bladefea.untitled import at_least

_CLAUSES: dict[FatigueMethod, str] = {
    "regression": "UR I3 Eq. 45 to 47, 49",
    "constant-slope": "UR I3 Eq. 45, 48, 49",
    "miner": "UR I3 Eq. 49 by CG-0041 App.A [4.2]",
    "miner-blocks": "UR I3 Eq. 40, 49, 61",
}
# Where there is no stress, or no strength left, the safety factor is held to a finite number.
_TINY_MPA = 1e-6


@dataclass(frozen=True, eq=False)
class Fatigue:
    """`factors` multiply to the strength at 1e8 cycles, `sigma_fl`. Arrays are over the nodes."""

    method: FatigueMethod
    spectrum: Spectrum
    ducted: bool
    slope: float | None
    blocks: int
    amplitudes: dict[str, Floats]
    factors: dict[str, Floats | float]
    assumptions: list[Assumption]

    @cached_property
    def amplitude(self) -> Floats:
        return np.asarray(np.maximum(np.max(list(self.amplitudes.values()), axis=0), _TINY_MPA))

    @cached_property
    def sigma_fl(self) -> Floats:
        product = np.prod(np.broadcast_arrays(self.amplitude, *self.factors.values())[1:], axis=0)
        return np.asarray(np.maximum(product, _TINY_MPA))

    def safety(self, method: FatigueMethod | None = None) -> Floats:
        method, N_ice = method or self.method, self.spectrum.cycles
        amplitude, sigma_fl = self.amplitude, self.sigma_fl
        if method == "regression":
            return sigma_fl / (rule.rho_two_slope(amplitude, sigma_fl, N_ice, self.ducted) * amplitude)
        if method == "constant-slope" and self.slope:
            return sigma_fl / (rule.rho_constant_slope(N_ice, self.slope, self.spectrum.k) * amplitude)
        # The sum depends on stress over strength alone, so one curve of unit strength serves every node.
        blocks = self.blocks if method == "miner-blocks" else None
        return allowable_peak_MPa(self.spectrum, rule.blade_curve(1.0, self.slope), blocks) * sigma_fl / amplitude

    def damage(self, blocks: int | None) -> Floats:
        """The Miner sum on the design curve, which includes the safety factor: over 1 fails."""
        curve = rule.blade_curve(1 / rule.FATIGUE_SAFETY, self.slope)
        return miner_sum(self.amplitude / self.sigma_fl, self.spectrum, curve, blocks)


def blade_fatigue(basis: DesignBasis, ice: IceLoads, stresses: BladeStresses) -> Fatigue:
    N_ice, slope, ducted = ice["N_ice"], basis.case.material.sn_slope, basis.case.propeller.ducted
    factors, assumptions = _strength_factors(basis, ice, stresses)
    method: FatigueMethod
    if ice.table.fatigue_method:
        method, why = ice.table.fatigue_method, ""
    elif ice.rules == "dnv-cg-0041":
        method, why = "miner", "integrated, CG-0041 Sec.2 [3.2]"
    elif slope:
        method, why = "constant-slope", "material.sn_slope is given"
    elif rule.REGRESSION_CYCLES[0] <= N_ice <= rule.REGRESSION_CYCLES[1]:
        method, why = "regression", "UR I3 Eq. 47, as N_ice is within 5e6 to 1e8"
    else:
        method, why = "miner", "N_ice is outside 5e6 to 1e8, where UR I3 Eq. 47 holds"
    if why:
        assumptions.append(Assumption("ice.fatigue_method", method, why))
    if not slope:
        assumptions.append(Assumption("material.sn_slope", "4.5 and 10", "two slopes (UR I3 6.3.3.1)"))
    assumptions += defaults_used(ice.table, "ice", "fatigue_blocks")
    spectrum, amplitudes = Spectrum(N_ice, weibull_shape(ducted)), stresses.amplitudes(ice.cases)
    return Fatigue(method, spectrum, ducted, slope, ice.table.fatigue_blocks, amplitudes, factors, assumptions)


def _strength_factors(
    basis: DesignBasis, ice: IceLoads, stresses: BladeStresses
) -> tuple[dict[str, Floats | float], list[Assumption]]:
    table, material, assumptions = basis.case.material, basis.material, []

    def given_or(key: str, default: float, source: str = "UR I3 6.3.3.3") -> float:
        if (value := getattr(table, key)) is None:
            assumptions.append(Assumption(f"material.{key}", default, source))
        return float(value or default)

    size = rule.size_factor(basis.blade.max_thickness_mm(stresses.places.r_R) / 1000, material.size_coefficient)
    factors: dict[str, Floats | float]
    if ice.rules == "dnv-cg-0041":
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
        if ice.rules == "fsicr-2021" and table.scatter_factor is None:
            factors["gamma_scatter_and_size"] = rule.BALTIC_SCATTER_AND_SIZE_FACTOR
            assumptions.append(Assumption("scatter and size factor", rule.BALTIC_SCATTER_AND_SIZE_FACTOR, "FSICR 2021"))
        else:
            factors |= {"gamma_scatter": given_or("scatter_factor", rule.SCATTER_FACTOR), "gamma_size": size}
        factors["gamma_v"] = given_or("variable_amplitude_factor", rule.VARIABLE_AMPLITUDE_FACTOR)
    if stresses.mean_MPa is None:
        factors["gamma_m"] = given_or("mean_stress_factor", rule.MEAN_STRESS_FACTOR)
    else:
        factors["gamma_m"] = rule.mean_stress_factor(stresses.mean_MPa, material.tensile_MPa)
    return factors, assumptions


def fatigue_check(ice: IceLoads, stresses: BladeStresses, fatigue: Fatigue) -> tuple[Check, str, int]:
    """The check, and the pair and the node that govern it."""
    safety = fatigue.safety()
    node = hot_spot(stresses.places, -safety)
    pair = max(fatigue.amplitudes, key=lambda name: fatigue.amplitudes[name][node])
    clause = "CG-0041 Sec.2 [3.2]" if ice.rules == "dnv-cg-0041" else ice.cite(_CLAUSES[fatigue.method])
    note = f"{pair}: amplitude {fatigue.amplitude[node]:.1f} MPa, strength {fatigue.sigma_fl[node]:.1f} MPa"
    at = stresses.places.location(node)
    return at_least("blade.fatigue", clause, safety[node], rule.FATIGUE_SAFETY, at=at, note=note), pair, node


def fatigue_findings(basis: DesignBasis, ice: IceLoads, stresses: BladeStresses, fatigue: Fatigue) -> Findings:
    check, pair, node = fatigue_check(ice, stresses, fatigue)
    methods: list[FatigueMethod] = ["miner", "miner-blocks"]
    if fatigue.method in ("regression", "constant-slope"):
        methods.insert(0, fatigue.method)
    safety = fatigue.safety()
    damage = {"miner": fatigue.damage(None), "miner-blocks": fatigue.damage(fatigue.blocks)}
    at = stresses.places.location(node)
    entry = {
        "method": fatigue.method,
        "pair": pair,
        "at": asdict(at),
        "amplitude_MPa": fatigue.amplitude[node],
        "section_thickness_mm": float(basis.blade.max_thickness_mm(stresses.places.r_R[node])),
        "factors": {name: np.broadcast_to(value, safety.shape)[node] for name, value in fatigue.factors.items()},
        "sigma_fl_MPa": fatigue.sigma_fl[node],
        "sigma_fat_MPa": fatigue.sigma_fl[node] / safety[node],
        "rho": fatigue.sigma_fl[node] / safety[node] / fatigue.amplitude[node],
        "cycles": fatigue.spectrum.cycles,
        "weibull_shape": fatigue.spectrum.k,
        "slopes": [fatigue.slope] * 2 if fatigue.slope else list(rule.SLOPES),
        "blocks": fatigue.blocks,
        "safety_factor": {method: fatigue.safety(method)[node] for method in methods},
        "damage": {method: values[node] for method, values in damage.items()},
    }
    if stresses.mean_MPa is not None:
        entry["mean_stress_MPa"] = stresses.mean_MPa[node]
    fields = {"fatigue safety factor": safety, "fatigue damage": damage.get(fatigue.method, damage["miner"])}
    warnings = _other_readings(basis, ice, stresses, fatigue, check)
    return Findings([check], fatigue.assumptions, warnings, {"fatigue": entry}, fields)


def _other_readings(
    basis: DesignBasis, ice: IceLoads, stresses: BladeStresses, fatigue: Fatigue, check: Check
) -> list[str]:
    """Says where another reading of the rules would turn the check."""
    readings: dict[str, Fatigue] = {}

    def with_cycles(cycles: float) -> Fatigue:
        changed = ice.with_quantities({"N_ice": replace(ice.quantities["N_ice"], value=cycles)})
        return blade_fatigue(basis, changed, stresses)

    if "N_ice_as_printed" in ice.quantities:
        readings["N_ice by UR I3 Eq. 18 as printed"] = with_cycles(ice["N_ice_as_printed"])
        readings['N_ice by UR I3 Eq. 18 with "- 1"'] = with_cycles(ice["N_ice_corrected"])
        if not basis.case.propeller.controllable:
            readings["N_ice at 85% of the nominal speed"] = with_cycles(FIXED_PITCH_SPEED * ice["N_ice"])
    if "N_ice_rule" in ice.quantities:
        readings[f"the rules' N_ice ({ice['N_ice_rule']:.3g}) for ice.cycles"] = with_cycles(ice["N_ice_rule"])
    elif "position" not in basis.case.propeller.model_fields_set:
        # The default position is the one with the fewest impacts.
        for position in ("wing", "pulling"):
            readings[f'propeller.position = "{position}"'] = with_cycles(POSITION_CYCLES[position] * ice["N_ice"])
    if fatigue.method != "miner":
        readings["the integrated Miner sum"] = replace(fatigue, method="miner")
    if ice.table.fatigue_method:
        default = blade_fatigue(
            basis, replace(ice, table=ice.table.model_copy(update={"fatigue_method": None})), stresses
        )
        if default.method != "miner":
            readings[f"the default method ({_CLAUSES[default.method]})"] = default
    if ice.rules == "fsicr-2021" and basis.case.material.fatigue_strength_MPa is None:
        lower = rule.strength_at_1e8(basis.material.fatigue_strength_1e7_MPa)
        name = f"the lower fatigue strength of VTT 2021 Table 6 ({lower:.1f} MPa)"
        readings[name] = replace(fatigue, factors=fatigue.factors | {"sigma_exp_MPa": lower})
    others = {name: fatigue_check(ice, stresses, other)[0] for name, other in readings.items()}
    return [
        f"With {name}, blade.fatigue would {other.status}: safety factor {other.value:.2f}, not {check.value:.2f}."
        for name, other in others.items()
        if other.status != check.status
    ]
