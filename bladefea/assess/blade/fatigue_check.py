"""The blade's fatigue check at the node with the least margin: its working, its values and its other readings."""

from dataclasses import replace

from bladefea.approval import Departure
from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.fatigue import TINY_MPA, Fatigue, blade_fatigue
from bladefea.assess.ice import IceLoads
from bladefea.case.propeller import FatigueMethod
from bladefea.checks import Check, at_least
from bladefea.fatigue.miner import allowable_peak_MPa
from bladefea.fatigue.working import miner_steps
from bladefea.results.blade import BladeFatigue
from bladefea.results.findings import Findings, Parts
from bladefea.rules import blade_strength as rule
from bladefea.rules.ice_loads import FIXED_PITCH_SPEED, POSITION_CYCLES
from bladefea.working import Working

# In UR I3.
_CLAUSES: dict[FatigueMethod, str] = {
    "regression": "Eq. 45 to 47, 49",
    "constant-slope": "Eq. 45, 48, 49",
    "miner": "Eq. 49",
    "miner-blocks": "Eq. 40, 49, 61",
}
# By its key in the results, each factor of the strength has a symbol, a unit and a meaning.
_FACTORS = {
    "sigma_exp_MPa": ("sigma_exp", "MPa", "the mean fatigue strength at 1e8 cycles"),
    "sigma_1e7_MPa": ("sigma_1e7", "MPa", "the fatigue strength at 1e7 cycles"),
    "to_1e8": ("k_1e8", "", "carries the strength from 1e7 to 1e8 cycles"),
    "gamma_scatter": ("gamma_scatter", "", "the factor for scatter"),
    "gamma_scatter_and_size": ("gamma_scatter_size", "", "the factor for scatter and size"),
    "gamma_size": ("gamma_size", "", "the factor for size"),
    "gamma_v": ("gamma_v", "", "the factor for variable amplitude"),
    "gamma_m": ("gamma_m", "", "the factor for mean stress"),
}


def fatigue_check(basis: DesignBasis, ice: IceLoads, fatigue: Fatigue) -> Check:
    clause = ice.rule_set.blade.fatigue_clause or _method_clause(ice, fatigue.method)
    work = Working()
    work.given("N", fatigue.spectrum.cycles, "", "the number of ice loads, N_ice")
    work.given("k", fatigue.spectrum.k, "", "the Weibull shape of their spectrum", ice.ur_i3("5.3.8"))
    work.given("m_1", fatigue.slopes[0], "", "the slope of the S-N curve up to 1e8 cycles")
    work.given("S_required", rule.FATIGUE_SAFETY, "", "the least safety factor", ice.ur_i3("Eq. 49"))
    amplitude = _amplitude(work, ice, fatigue)
    strength = _strength(work, basis, ice, fatigue)
    also = []
    if fatigue.method in ("regression", "constant-slope"):
        _equivalent_stress(work, ice, fatigue)
    else:
        also.append(_allowable_peak(work, fatigue))
    at = fatigue.stresses.places.location(fatigue.node)
    note = f"{fatigue.pair}: amplitude {amplitude:.1f} MPa, strength {strength:.1f} MPa"
    title = "Blade fatigue"
    return at_least(
        "blade.fatigue", title, clause, work, "S", "S_required", "safety factor", at=at, note=note, also=also
    )


def _method_clause(ice: IceLoads, method: FatigueMethod) -> str:
    clause = ice.ur_i3(_CLAUSES[method])
    return f"{clause} by CG-0041 App.A [4.2]" if method == "miner" else clause


def _at_least_tiny(formula: str, value: float) -> str:
    return f"max({formula}, {TINY_MPA})" if value == TINY_MPA else formula


def _amplitude(work: Working, ice: IceLoads, fatigue: Fatigue) -> float:
    at = fatigue.stresses.places.location(fatigue.node)
    symbols = []
    for case in ice.cases:
        if case.name in fatigue.pair:
            peak = fatigue.stresses.principal_magnitude(case)[fatigue.node]
            symbols.append(f"sigma_{case.name}")
            work.given(symbols[-1], peak, "MPa", f"the largest principal magnitude by FE under {case.name}, at {at}")
    amplitude = float(fatigue.amplitude[fatigue.node])
    formula = _at_least_tiny(f"({' + '.join(symbols)}) / 2", amplitude)
    return work.step("sigma_A", formula, amplitude, "MPa", ice.ur_i3("Eq. 44"), remark="the largest amplitude")


def _strength(work: Working, basis: DesignBasis, ice: IceLoads, fatigue: Fatigue) -> float:
    mean_MPa = fatigue.stresses.mean_MPa
    for key, value in fatigue.factors_at_node.items():
        symbol, unit, meaning = _FACTORS[key]
        if key == "to_1e8":
            work.step(symbol, "10^(-1 / m_1)", value, remark=meaning)
        elif key == "gamma_size":
            work.given("a", basis.material.size_coefficient, "", "the material's size coefficient")
            work.given("t", _section_thickness_mm(basis, fatigue), "mm", "the largest thickness of the section")
            work.step(symbol, "min(1 - a * ln(t / 25), 1)", value, "", ice.ur_i3("Eq. 51"), remark=meaning)
        elif key == "gamma_m" and mean_MPa is not None:
            work.given("sigma_mean", mean_MPa[fatigue.node], "MPa", "the mean stress by FE")
            work.given("sigma_u", basis.material.tensile_MPa, "MPa", "the tensile strength")
            formula = "max(1 - (1.4 * max(sigma_mean, 0) / sigma_u)^0.75, 0)"
            work.step(symbol, formula, value, "", ice.ur_i3("Eq. 52"), remark=meaning)
        else:
            work.given(symbol, value, unit, meaning)
    strength = float(fatigue.sigma_fl[fatigue.node])
    formula = _at_least_tiny(" * ".join(_FACTORS[key][0] for key in fatigue.factors), strength)
    return work.step("sigma_fl", formula, strength, "MPa", remark="the fatigue strength at 1e8 cycles")


def _section_thickness_mm(basis: DesignBasis, fatigue: Fatigue) -> float:
    return float(basis.blade.max_thickness_mm(fatigue.stresses.places.r_R[fatigue.node]))


def _equivalent_stress(work: Working, ice: IceLoads, fatigue: Fatigue) -> None:
    if fatigue.method == "regression":
        for index, value in enumerate(rule.C[fatigue.ducted], 1):
            work.given(f"C_{index}", value, "", "a coefficient", ice.ur_i3("Table 13"))
        formula = "C_1 * sigma_A^C_2 * sigma_fl^C_3 * log10(N)^C_4"
        clause = ice.ur_i3("Eq. 47")
    else:
        formula = "(Gamma(1 + m_1 / k) * N / 1e8)^(1 / m_1) * ln(N)^(-1 / k)"
        clause = ice.ur_i3("Eq. 48")
    work.step("rho", formula, fatigue.equivalent_MPa / work["sigma_A"].value, "", clause)
    remark = "the equivalent stress for 1e8 cycles"
    work.step("sigma_fat", "rho * sigma_A", fatigue.equivalent_MPa, "MPa", ice.ur_i3("Eq. 45"), remark=remark)
    work.step("S", "sigma_fl / sigma_fat", fatigue.least_safety)


def _allowable_peak(work: Working, fatigue: Fatigue) -> str:
    """Adds S by a Miner sum. The allowable peak comes from a search, so the sum is shown to be 1 for it."""
    blocks = fatigue.blocks if fatigue.method == "miner-blocks" else None
    strength = work["sigma_fl"].value
    peak = allowable_peak_MPa(fatigue.spectrum, rule.blade_curve(1.0, fatigue.slope), blocks) * strength
    work.given("sigma_p", peak, "MPa", "the peak amplitude that makes the Miner sum D equal to 1, found by search")
    miner_steps(work, "D", "sigma_p", "sigma_fl", fatigue.spectrum, rule.blade_curve(strength, fatigue.slope), blocks)
    work.step("S", "sigma_p / sigma_A", fatigue.least_safety)
    return "D"


def fatigue_findings(basis: DesignBasis, ice: IceLoads, fatigue: Fatigue) -> Findings:
    check = fatigue_check(basis, ice, fatigue)
    node = fatigue.node
    mean_MPa = fatigue.stresses.mean_MPa
    methods = dict.fromkeys((fatigue.method, "miner", "miner-blocks"))
    damage = {"miner": fatigue.damage(None), "miner-blocks": fatigue.damage(fatigue.blocks)}
    summary = BladeFatigue(
        method=fatigue.method,
        pair=str(fatigue.pair),
        at=fatigue.stresses.places.location(node),
        amplitude_MPa=fatigue.amplitude[node],
        section_thickness_mm=_section_thickness_mm(basis, fatigue),
        factors=fatigue.factors_at_node,
        sigma_fl_MPa=fatigue.sigma_fl[node],
        sigma_fat_MPa=fatigue.equivalent_MPa,
        rho=fatigue.equivalent_MPa / fatigue.amplitude[node],
        cycles=fatigue.spectrum.cycles,
        weibull_shape=fatigue.spectrum.k,
        slopes=fatigue.slopes,
        blocks=fatigue.blocks,
        safety_factor={method: replace(fatigue, method=method).safety[node] for method in methods},
        damage={"miner": damage["miner"][node], "miner-blocks": damage["miner-blocks"][node]},
        mean_stress_MPa=None if mean_MPa is None else mean_MPa[node],
    )
    others = {name: fatigue_check(basis, ice, other) for name, other in _other_readings(basis, ice, fatigue).items()}
    warnings = [
        f"With {name}, blade.fatigue would {other.status}: safety factor {other.value:.2f}, not {check.value:.2f}."
        for name, other in others.items()
        if other.status != check.status
    ]
    return Findings(
        checks=[check],
        assumptions=fatigue.assumptions,
        warnings=warnings,
        needs_approval=_own_method(basis, ice, fatigue),
        fields={"fatigue safety factor": fatigue.safety, "fatigue damage": damage.get(fatigue.method, damage["miner"])},
        parts=Parts(fatigue=summary),
    )


def _by_default_method(basis: DesignBasis, ice: IceLoads, fatigue: Fatigue) -> Fatigue:
    without_method = replace(ice, table=ice.table.model_copy(update={"fatigue_method": None}))
    return blade_fatigue(basis, without_method, fatigue.stresses)


def _own_method(basis: DesignBasis, ice: IceLoads, fatigue: Fatigue) -> list[Departure]:
    """The case's choice of method, if it gives more margin than the rule's."""
    if ice.table.fatigue_method is None:
        return []
    default = _by_default_method(basis, ice, fatigue)
    if fatigue.least_safety <= default.least_safety:
        return []
    return [Departure("ice.fatigue_method", fatigue.method, default.method, _method_clause(ice, default.method))]


def _other_readings(basis: DesignBasis, ice: IceLoads, fatigue: Fatigue) -> dict[str, Fatigue]:
    """The same calculation under each other way of reading the rules, by the name of that reading."""
    loads = ice.loads
    propeller = basis.case.propeller
    cycles = {}
    if loads.N_ice_as_printed is not None and loads.N_ice_corrected is not None:
        clause = ice.ur_i3("Eq. 18")
        cycles[f"N_ice by {clause} as printed"] = loads.N_ice_as_printed
        cycles[f'N_ice by {clause} with "- 1"'] = loads.N_ice_corrected
        if not propeller.controllable:
            cycles["N_ice at 85% of the nominal speed"] = FIXED_PITCH_SPEED * loads.N_ice
    if loads.N_ice_rule is not None:
        cycles[f"the rules' N_ice ({loads.N_ice_rule:.3g}) for ice.cycles"] = loads.N_ice_rule
    elif "position" not in propeller.model_fields_set and ice.position == "centre":
        # The default position is the one with the fewest impacts.
        for position in ("wing", "pulling"):
            cycles[f'propeller.position = "{position}"'] = POSITION_CYCLES[position] * loads.N_ice
    elif (appendages := basis.case.appendages) and appendages.pod and appendages.pod.front:
        more = POSITION_CYCLES["pulling"] / POSITION_CYCLES[ice.position]
        cycles["the Baltic rules' k1 = 3 for a unit that meets the ice first"] = more * loads.N_ice
    readings = {name: blade_fatigue(basis, ice, fatigue.stresses, N_ice) for name, N_ice in cycles.items()}

    if fatigue.method != "miner":
        readings["the integrated Miner sum"] = replace(fatigue, method="miner")
    if ice.table.fatigue_method:
        default = _by_default_method(basis, ice, fatigue)
        if default.method != "miner":
            readings[f"the default method ({_method_clause(ice, default.method)})"] = default
    if fatigue.slope:
        material = basis.case.material.model_copy(update={"sn_slope": None})
        two_slopes = replace(basis, case=basis.case.model_copy(update={"material": material}))
        readings["the rule's two-slope S-N curve for material.sn_slope"] = blade_fatigue(
            two_slopes, ice, fatigue.stresses
        )
    if ice.rule_set.blade.compare_vtt_strength and basis.case.material.fatigue_strength_MPa is None:
        lower = rule.strength_at_1e8(basis.material.fatigue_strength_1e7_MPa)
        name = f"the lower fatigue strength of VTT 2021 Table 6 ({lower:.1f} MPa)"
        readings[name] = replace(fatigue, factors=fatigue.factors | {"sigma_exp_MPa": lower})
    return readings
