"""The push-pull rod under static load (CG-0041 Sec.3 [5.8.2])."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from bladefea.assess.hub.loads import SEC3, Hub
from bladefea.assess.hub.mechanism import PinDemand, from_crank
from bladefea.assess.hub.static import Criterion, Demand
from bladefea.assess.hub.stresses import axial_load_MPa, bolt_stress
from bladefea.assess.hub.transmission import Angle
from bladefea.assess.hub.values import listed, with_values
from bladefea.case.hub import Rod, RodBolts, ShrinkFit
from bladefea.checks import at_most
from bladefea.results.findings import Findings
from bladefea.results.hub import ShrinkValues
from bladefea.rules import hub_parts as rule
from bladefea.working import Working

_CLAUSE = f"{SEC3} [5.8.2]"
_LAME = "Lamé's thick cylinders"


@dataclass(frozen=True)
class _Input:
    value: float
    key: str


@dataclass(frozen=True)
class _Ring:
    """A section of the rod or of a sleeve."""

    outer_mm: _Input
    inner_mm: _Input
    yield_MPa: _Input


def rod_criteria(hub: Hub, angle: Angle) -> Iterator[Criterion]:
    if (rod := hub.table.rod) is None:
        return

    def criterion(name: str, subject: str, demand: PinDemand, *, symbols: tuple[str, str]) -> Criterion:
        part = f"Push-pull rod {name.replace('_', ' ')}"
        title = f"Push-pull rod: {subject}"
        return Criterion(f"rod_{name}", title, _CLAUSE, from_crank(hub, angle, demand), symbols, part)

    axial = partial(criterion, symbols=("sigma", "sigma_y"))
    shear = partial(criterion, symbols=("sigma_thr", "sigma_allow"))
    least = _Ring(
        _Input(rod.least_diameter_mm, "hub.rod.least_diameter_mm"),
        _Input(rod.bore_mm, "hub.rod.bore_mm"),
        _Input(rod.yield_MPa, "hub.rod.yield_MPa"),
    )
    yield axial("section", "stress in the least section", partial(_section, least))
    yield replace(criterion("buckling", "buckling", partial(_buckling, rod), symbols=("F_crp", "F_buck")), kind="load")
    for i, thread in enumerate(rod.thread, 1):
        key = f"hub.rod.thread[{i}]"
        ring = replace(least, outer_mm=_Input(thread.diameter_mm, f"{key}.diameter_mm"))
        length = _Input(thread.length_mm, f"{key}.length_mm")
        yield axial(f"thread_{i}", f"stress in the section at thread {i}", partial(_section, ring))
        yield shear(f"thread_{i}_shear", f"shear of thread {i}", partial(_thread, ring, ring.outer_mm, length))
    for i, sleeve in enumerate(rod.sleeve, 1):
        key = f"hub.rod.sleeve[{i}]"
        ring = _Ring(
            _Input(sleeve.diameter_mm, f"{key}.diameter_mm"),
            _Input(sleeve.bore_mm, f"{key}.bore_mm"),
            _Input(sleeve.yield_MPa, f"{key}.yield_MPa"),
        )
        yield axial(f"sleeve_{i}", f"stress in sleeve {i}", partial(_section, ring))
        if sleeve.thread_length_mm:
            length = _Input(sleeve.thread_length_mm, f"{key}.thread_length_mm")
            demand = partial(_thread, ring, ring.inner_mm, length)
            yield shear(f"sleeve_{i}_shear", f"shear of the thread in sleeve {i}", demand)
    if rod.bolts:
        symbols = ("sigma_ppblt", "sigma_y_ppblt")
        yield criterion("bolts", "stress in the bolts", partial(_bolts, rod.bolts), symbols=symbols)
    if rod.shrink_fit:
        grip = partial(_grip, rod, rod.shrink_fit)
        fit = criterion("shrink_fit", "grip of the shrink fit", grip, symbols=("p_min", "p_fit"))
        yield replace(fit, sense="at least")


def _section(ring: _Ring, work: Working, F_crp: float) -> Demand:
    outer = work.given("D_out", ring.outer_mm.value, "mm", "the outer diameter", ring.outer_mm.key)
    inner = work.given("D_in", ring.inner_mm.value, "mm", "the inner diameter", ring.inner_mm.key)
    yield_MPa = work.given("sigma_y", ring.yield_MPa.value, "MPa", "the yield strength", ring.yield_MPa.key)
    sigma = rule.axial_stress(F_crp, outer, inner)
    work.step("sigma", "1000 * F_crp / (pi / 4 * (D_out^2 - D_in^2))", sigma, "MPa", _CLAUSE, remark="the axial stress")
    return Demand(sigma, yield_MPa, {"outer_mm": outer, "inner_mm": inner})


def _thread(ring: _Ring, diameter: _Input, length: _Input, work: Working, F_crp: float) -> Demand:
    section = _section(ring, work, F_crp)
    D = work.given("D_ppthr", diameter.value, "mm", "the thread's diameter", diameter.key)
    L = work.given("L_ppthr", length.value, "mm", "the thread's engaged length", length.key)
    sigma = max(section.demand, rule.axial_stress(F_crp, D))
    remark = "a thicker sleeve has no stronger threads, so no more area counts than the thread encloses"
    work.step("sigma_thr", "max(sigma, 1000 * F_crp / (pi / 4 * D_ppthr^2))", sigma, "MPa", _CLAUSE, remark=remark)
    remark = "the share of the thread that carries load"
    work.step("rho", "1 - 0.37 * D_ppthr^(-0.15)", rule.thread_share(D), "", _CLAUSE, remark=remark)
    allowable = rule.thread_allowable(section.capacity, L, D)
    formula = "rho * sigma_y / sqrt(3) * L_ppthr / (pi / 4 * D_ppthr)"
    work.step("sigma_allow", formula, allowable, "MPa", _CLAUSE, remark="the axial stress at which the threads yield")
    return Demand(sigma, allowable, {"thread_mm": D, "length_mm": L})


def _buckling(rod: Rod, work: Working, F_crp: float) -> Demand:
    critical = rule.buckling_force(1000 * rod.youngs_modulus_GPa, rod.diameter_mm, rod.bore_mm, rod.support_distance_mm)
    formula = "pi^3 * 1000 * E_pp * (D_pp^4 - D_ppo^4) / (64000 * L_pp^2)"
    remark = "the buckling force: the clause's formula for the span, solved for the force"
    work.step("F_buck", formula, critical, "kN", _CLAUSE, remark=remark)
    longest = {"longest_span_mm": rod.support_distance_mm * (critical / F_crp) ** 0.5} if F_crp > 0 else {}
    return Demand(F_crp, critical, longest)


def _bolts(bolts: RodBolts, work: Working, F_crp: float) -> Demand:
    sigma = axial_load_MPa(work, bolts, "ppblt", F_crp, _CLAUSE)
    shown = {"F_over_A_MPa": sigma, "k": bolts.bolt_factor}
    return bolt_stress(work, bolts, "ppblt", bolts.bolt_factor, sigma, _CLAUSE, shown)


def _fit_pressure_MPa(work: Working, rod: Rod, fit: ShrinkFit, interference_mm: float, key: str) -> float:
    work.given("delta", interference_mm, "mm", "the interference on the diameter", f"hub.rod.shrink_fit.{key}")
    work.step("c_out", "(D_fit / D_crh)^2", (fit.diameter_mm / fit.cross_head_width_mm) ** 2, "", _LAME)
    work.step("c_in", "(D_ppo / D_fit)^2", (rod.bore_mm / fit.diameter_mm) ** 2, "", _LAME)
    E_hub = 1000 * fit.youngs_modulus_GPa
    E_rod = 1000 * rod.youngs_modulus_GPa
    p = rule.shrink_pressure(
        interference_mm, fit.diameter_mm, fit.cross_head_width_mm, rod.bore_mm, E_hub, E_rod, fit.poisson
    )
    compliance = "((1 + c_out) / (1 - c_out) + nu) / E_crh + ((1 + c_in) / (1 - c_in) - nu) / E_pp"
    return work.step("p_fit", f"1000 * delta / D_fit / ({compliance})", p, "MPa", _LAME, remark="the fit's pressure")


def _grip(rod: Rod, fit: ShrinkFit, work: Working, F_crp: float) -> Demand:
    needed = rule.gripping_pressure(F_crp, fit.friction_coefficient, fit.diameter_mm, fit.length_mm)
    formula = f"{rule.SHRINK_SAFETY} * 1000 * F_crp / (mu_fit * pi * D_fit * t_crh)"
    work.step("p_min", formula, needed, "MPa", _CLAUSE, remark="the least pressure that keeps the fit from slipping")
    p = _fit_pressure_MPa(work, rod, fit, fit.least_interference_mm, "least_interference_mm")
    return Demand(needed, p, {"mu": fit.friction_coefficient, "interference_mm": fit.least_interference_mm})


def shrink_stress(hub: Hub) -> Findings:
    """The cross head at the greatest interference, which no blade load changes."""
    rod = hub.table.rod
    if rod is None or (fit := rod.shrink_fit) is None:
        return Findings()
    work = hub.givens.copy()
    p = _fit_pressure_MPa(work, rod, fit, fit.greatest_interference_mm, "greatest_interference_mm")
    sigma = rule.shrink_stress(p, fit.diameter_mm, fit.cross_head_width_mm)
    remark = "the von Mises stress at the cross head's bore"
    work.step("sigma_e", "p_fit * sqrt(3 + c_out^2) / (1 - c_out)", sigma, "MPa", _LAME, remark=remark)
    allowable = rule.SHRINK_YIELD_SHARE * fit.yield_MPa
    work.step("sigma_allow", f"{rule.SHRINK_YIELD_SHARE} * sigma_y_crh", allowable, "MPa", _CLAUSE)
    shown = {"interference_mm": fit.greatest_interference_mm, "p_MPa": p}
    id = "hub.rod_shrink_stress"
    title = "Cross head: stress from the shrink fit"
    check = at_most(id, title, _CLAUSE, work, "sigma_e", "sigma_allow", "stress", note=listed(shown))
    return with_values(check, ShrinkValues(**shown))
