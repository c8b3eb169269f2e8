"""The steps that several parts share. For a bolted joint, `index` ends the symbols of its bolts."""

from bladefea.assess.hub.static import Demand
from bladefea.case.hub import Bolts
from bladefea.rules import hub_parts as rule
from bladefea.working import Working


def equivalent_stress_MPa(work: Working, sigma_b: float, tau: float, beta: float, clause: str) -> float:
    sigma_e = rule.equivalent_stress(sigma_b, tau, beta)
    remark = "the equivalent stress of bending and shear"
    return work.step("sigma_e", "sqrt((beta * sigma_b)^2 + 3 * tau^2)", sigma_e, "MPa", clause, remark=remark)


def axial_load_MPa(work: Working, bolts: Bolts, index: str, F_crp: float, clause: str) -> float:
    sigma = rule.axial_stress(F_crp / bolts.count, bolts.least_diameter_mm)
    formula = f"1000 * F_crp / (N_{index} * pi / 4 * D_{index}^2)"
    return work.step("sigma_load", formula, sigma, "MPa", clause, remark="the outer load over the bolts' section")


def bolt_stress(
    work: Working, bolts: Bolts, index: str, k: float, sigma_load: float, clause: str, shown: dict[str, float]
) -> Demand:
    sigma = rule.bolt_stress(bolts.prestress_MPa, k, sigma_load)
    formula = f"max(sigma_pre_{index} + k_{index} * sigma_load, sigma_load)"
    remark = "the bolts' stress; once the joint has opened, they carry the whole load"
    work.step(f"sigma_{index}", formula, sigma, "MPa", clause, remark=remark)
    return Demand(sigma, bolts.yield_MPa, shown)


def closing_prestress(
    work: Working, bolts: Bolts, index: str, k: float, sigma_load: float, clause: str, shown: dict[str, float]
) -> Demand:
    least = rule.closing_prestress(k, sigma_load)
    remark = "the least pre-stress that keeps the joint closed"
    work.step("sigma_pre_min", f"(1 - k_{index}) * sigma_load", least, "MPa", clause, remark=remark)
    return Demand(least, bolts.prestress_MPa, shown)
