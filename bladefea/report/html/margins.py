"""The blade's static and fatigue safety factors, worked through so that they can be recomputed by hand."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import special

from bladefea.fatigue.miner import Spectrum, miner_sum
from bladefea.report.html.formulas import Step, step
from bladefea.results.result import Result
from bladefea.rules import blade_strength as rule


def chord_plane_normal(data: Mapping[str, Any]) -> tuple[float, float, float] | None:
    """At 0.7R. It turns a load case's force vector into its design force."""
    if "outline" not in data:
        return None
    radial, blade = data["outline"]["radial"], data["blade"]
    pitch_mm = np.interp(0.7, radial["r_R"], radial["pitch_mm"])
    phi = math.atan(pitch_mm / (700 * math.pi * blade["diameter_m"]))
    return math.cos(phi), math.sin(phi) * (1 if blade["hand"] == "right" else -1), 0.0


def static_steps(result: Result) -> list[Step]:
    data = result.data
    check = next((check for check in result.checks if check.id == "blade.static"), None)
    if check is None or check.value is None or check.limit is None or check.utilisation is None:
        return []
    cases = {name: case for name, case in data["load_cases"].items() if is_rule_case(name)}
    name = max(cases, key=lambda name: cases[name]["max_von_mises_MPa"])
    material, stress = data["material"], cases[name]["max_von_mises_MPa"]
    reference = rule.sigma_ref2(material["yield_MPa"], material["tensile_MPa"])
    values = material | {"sigma_ref2": reference, "sigma_st": stress, "S": check.value, "S_required": check.limit}
    return [
        step("sigma_ref2_MPa", "min(0.7 * {tensile_MPa}, 0.6 * {yield_MPa} + 0.4 * {tensile_MPa})", values, reference),
        step("sigma_st_MPa", "", values, stress, remark=f"The largest von Mises stress: {name}, at {check.at}."),
        step("S", "{sigma_ref2} / {sigma_st}", values, check.value, check.clause),
        step("utilisation", "{S_required} / {S}", values, check.utilisation),
    ]


def is_rule_case(name: str) -> bool:
    return name in ("LC1", "LC2", "LC3", "LC4", "LC5")


def fatigue_steps(result: Result) -> list[Step]:
    if not (fatigue := result.data.get("fatigue")):
        return []
    check = next(check for check in result.checks if check.id == "blade.fatigue")
    assert check.value is not None and check.limit is not None and check.utilisation is not None
    values = {
        **fatigue["factors"],
        "sigma_A": fatigue["amplitude_MPa"],
        "sigma_fl": fatigue["sigma_fl_MPa"],
        "sigma_fat": fatigue["sigma_fat_MPa"],
        "sigma_p": check.value * fatigue["amplitude_MPa"],
        "rho": fatigue["rho"],
        "N_ice": fatigue["cycles"],
        "k": fatigue["weibull_shape"],
        "S": check.value,
        "S_required": check.limit,
    }
    steps = [_amplitude(result), *_strength(result.data, values)]
    if fatigue["method"] in ("regression", "constant-slope"):
        steps += [*_equivalent(result.data, values), step("S", "{sigma_fl} / {sigma_fat}", values, check.value)]
    else:
        steps += [*_miner(fatigue, values), step("S", "{sigma_p} / {sigma_A}", values, check.value)]
    return [*steps, step("utilisation", "{S_required} / {S}", values, check.utilisation, check.clause)]


def _amplitude(result: Result) -> Step:
    fatigue = result.data["fatigue"]
    backward, forward = fatigue["pair"].split("-")
    if (principals := _principals(result)) is None:
        remark = f"Half the sum of the largest principal magnitudes under {backward} and {forward}."
        return step("sigma_A_MPa", "", {}, fatigue["amplitude_MPa"], "UR I3 Eq. 44", remark)
    values = dict(zip((f"sigma_{backward}", f"sigma_{forward}"), map(abs, principals), strict=True))
    formula = f"({{sigma_{backward}}} + {{sigma_{forward}}}) / 2"
    remark = "From the magnitude of the largest principal stress under each load."
    return step("sigma_A_MPa", formula, values, fatigue["amplitude_MPa"], "UR I3 Eq. 44", remark)


def _principals(result: Result) -> tuple[float, float] | None:
    """Under the backward and the forward load, at the fatigue hot spot. None if that is no node of this mesh."""
    fatigue, fields = result.data["fatigue"], result.fields
    pair = result.data["stress_amplitude"][fatigue["pair"]]
    if pair["at"] == fatigue["at"]:
        return pair["backward_principal_MPa"], pair["forward_principal_MPa"]
    if "fatigue safety factor" not in fields:
        return None
    node = np.argmin(np.where(fields["assessed"] > 0, fields["fatigue safety factor"], np.inf))
    backward, forward = (
        float(max(abs(fields[f"{name} {end} principal"][node]) for end in ("max", "min")))
        for name in fatigue["pair"].split("-")
    )
    return (backward, forward) if math.isclose(backward + forward, 2 * fatigue["amplitude_MPa"], rel_tol=1e-5) else None


def _strength(data: Mapping[str, Any], values: dict[str, float]) -> list[Step]:
    fatigue, steps = data["fatigue"], []
    own = data["material"] | {"a": data["material"].get("size_coefficient"), "t": fatigue["section_thickness_mm"]}
    if "to_1e8" in values:
        remark = "Carries the strength from 10^7 to 10^8 cycles."
        steps.append(step("to_1e8", "10^[-1 / {m}]", {"m": fatigue["slopes"][0]}, values["to_1e8"], remark=remark))
    if "gamma_size" in values:
        formula, remark = "min(1 - {a} * ln({t} / 25), 1)", "t is the section's largest thickness, in mm."
        steps.append(step("gamma_size", formula, own, values["gamma_size"], "UR I3 Eq. 51", remark))
    if "mean_stress_MPa" in fatigue:
        formula = "max(1 - (1.4 * max({sigma_mean}, 0) / {tensile_MPa})^0.75, 0)"
        own["sigma_mean"] = fatigue["mean_stress_MPa"]
        steps.append(step("gamma_m", formula, own, values["gamma_m"], "UR I3 Eq. 52"))
    product = " * ".join(f"{{{name}}}" for name in fatigue["factors"])
    return [*steps, step("sigma_fl_MPa", product, values, values["sigma_fl"], remark="The strength at 10^8 cycles.")]


def _equivalent(data: Mapping[str, Any], values: dict[str, float]) -> list[Step]:
    if data["fatigue"]["method"] == "regression":
        own = dict(zip(("C_1", "C_2", "C_3", "C_4"), rule.C[_ducted(data)], strict=True))
        formula, clause = "{C_1} * {sigma_A}^[{C_2}] * {sigma_fl}^[{C_3}] * log_10({N_ice})^[{C_4}]", "UR I3 Eq. 47"
    else:
        own = {"m": data["fatigue"]["slopes"][0]}
        formula = "(Gamma(1 + {m} / {k}) * {N_ice} / 10^8)^[1 / {m}] * ln({N_ice})^[-1 / {k}]"
        clause = "UR I3 Eq. 48"
    return [
        step("rho", formula, values | own, values["rho"], clause),
        step("sigma_fat_MPa", "{rho} * {sigma_A}", values, values["sigma_fat"], "UR I3 Eq. 45"),
    ]


def _ducted(data: Mapping[str, Any]) -> bool:
    return bool(data["provenance"]["inputs"]["propeller"]["ducted"])


def _miner(fatigue: Mapping[str, Any], values: dict[str, float]) -> list[Step]:
    """The allowable peak was searched for, so it is given, and then shown to make the sum 1."""
    (m1, m2), N, k = fatigue["slopes"], values["N_ice"], values["k"]
    peak, strength = values["sigma_p"], values["sigma_fl"]
    remark = "The peak amplitude that makes the Miner sum 1, found by search. The next lines confirm it."
    steps = [step("sigma_p_MPa", "", values, peak, remark=remark)]
    if fatigue["method"] == "miner-blocks":
        curve = rule.blade_curve(strength, m1 if m1 == m2 else None)
        total = float(miner_sum(peak, Spectrum(N, k), curve, fatigue["blocks"]))
        remark = (
            f"The sum of n_i * (sigma_i / sigma_fl)^m / 10^8 over I = {fatigue['blocks']} blocks, with sigma_i = "
            f"sigma_p * (1 - (i - 1) / I), and m = {m1:g} above sigma_fl and {m2:g} below it. The first i blocks hold "
            f"N_ice^e cycles, where e = 1 - (1 - i / I)^k and k = {k:g}."
        )
        return [*steps, step("D", "", values, total, "UR I3 Eq. 40, 61", remark)]
    q, x_p = peak / math.log(N) ** (1 / k), math.log(N)
    x_k = min((strength / q) ** k, x_p)

    def part(m: float, low: float, high: float) -> float:
        a = 1 + m / k
        share = special.gamma(a) * (special.gammainc(a, high) - special.gammainc(a, low))
        return float(N / rule.REFERENCE_CYCLES * (q / strength) ** m * share)

    m_p = m1 if peak > strength else m2
    parts = {"D_2": part(m2, 0, x_k), "D_1": part(m1, x_k, x_p)}
    parts["D_p"] = (peak / strength) ** m_p / rule.REFERENCE_CYCLES
    own = values | parts | {"q": q, "x_p": x_p, "x_k": x_k, "m": m_p, "a_1": 1 + m1 / k, "a_2": 1 + m2 / k}
    below = "{N_ice} / 10^8 * ({q} / {sigma_fl})^[{m}] * gamma({a_2}, {x_k})"
    above = "{N_ice} / 10^8 * ({q} / {sigma_fl})^[{m}] * (gamma({a_1}, {x_p}) - gamma({a_1}, {x_k}))"
    lower_gamma = (
        "The cycles below the knee. a = 1 + m / k, and gamma(a, x) is the lower incomplete Γ function: in Excel, "
        "GAMMA(a) times GAMMA.DIST(x, a, 1, TRUE)."
    )
    return [
        *steps,
        step("x_p", "ln({N_ice})", own, x_p),
        step("q_MPa", "{sigma_p} / {x_p}^[1 / {k}]", own, q, "CG-0041 App.A [3]", "The Weibull scale."),
        step("x_k", "min(({sigma_fl} / {q})^[{k}], {x_p})", own, x_k),
        step("D_2", below, own | {"m": m2}, parts["D_2"], "CG-0041 App.A [4.2]", lower_gamma),
        step("D_1", above, own | {"m": m1}, parts["D_1"], remark="The cycles above the knee."),
        step("D_p", "({sigma_p} / {sigma_fl})^[{m}] / 10^8", own, parts["D_p"], remark="The peak's own cycle."),
        step("D", "{D_2} + {D_1} + {D_p}", own, sum(parts.values())),
    ]
