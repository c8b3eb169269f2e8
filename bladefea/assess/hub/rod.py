"""The push-pull rod under static load (CG-0041 Sec.3 [5.8.2])."""

from collections.abc import Callable, Iterator
from functools import partial

from bladefea.assess.hub.loads import SEC3, Hub
from bladefea.assess.hub.mechanism import bolts_stress, from_crank
from bladefea.assess.hub.static import Criterion, Demand, entry, listed
from bladefea.case.hub import Rod, ShrinkFit
from bladefea.results.findings import Findings
from bladefea.rules import hub_parts as rule
from bladefea.untitled import at_most

_CLAUSE = f"{SEC3} [5.8.2]"


def rod_criteria(hub: Hub) -> Iterator[Criterion]:
    if (rod := hub.table.rod) is None:
        return

    def criterion(name: str, demand: Callable[[float], Demand], unit: str = "MPa", least: bool = False) -> Criterion:
        part = f"Push-pull rod {name.replace('_', ' ')}"
        return Criterion(f"rod_{name}", part, _CLAUSE, from_crank(hub, demand), unit, least=least)

    yield criterion("section", partial(_section, rod.least_diameter_mm, rod.bore_mm, rod.yield_MPa))
    yield criterion("buckling", partial(_buckling, rod), "kN")
    for i, thread in enumerate(rod.thread, 1):
        ring = thread.diameter_mm, rod.bore_mm, rod.yield_MPa
        yield criterion(f"thread_{i}", partial(_section, *ring))
        yield criterion(f"thread_{i}_shear", partial(_thread, *ring, thread.diameter_mm, thread.length_mm))
    for i, sleeve in enumerate(rod.sleeve, 1):
        ring = sleeve.diameter_mm, sleeve.bore_mm, sleeve.yield_MPa
        yield criterion(f"sleeve_{i}", partial(_section, *ring))
        if sleeve.thread_length_mm:
            yield criterion(f"sleeve_{i}_shear", partial(_thread, *ring, sleeve.bore_mm, sleeve.thread_length_mm))
    if rod.bolts:
        yield criterion("bolts", partial(bolts_stress, rod.bolts, rod.bolts.bolt_factor))
    if rod.shrink_fit:
        yield criterion("shrink_fit", partial(_grip, rod, rod.shrink_fit), least=True)


def _section(outer: float, inner: float, yield_MPa: float, F: float) -> Demand:
    return Demand(rule.axial_stress(F, outer, inner), yield_MPa, {"outer_mm": outer, "inner_mm": inner})


def _thread(outer: float, inner: float, yield_MPa: float, thread: float, length: float, F: float) -> Demand:
    # A thicker sleeve has a lower stress but no stronger threads, so no more area counts than the thread encloses.
    stress = max(rule.axial_stress(F, outer, inner), rule.axial_stress(F, thread))
    return Demand(stress, rule.thread_allowable(yield_MPa, length, thread), {"thread_mm": thread, "length_mm": length})


def _buckling(rod: Rod, F: float) -> Demand:
    critical = rule.buckling_force(1000 * rod.youngs_modulus_GPa, rod.diameter_mm, rod.bore_mm, rod.support_distance_mm)
    longest = {"longest_span_mm": rod.support_distance_mm * (critical / F) ** 0.5} if F > 0 else {}
    return Demand(F, critical, longest)


def _fit_pressure_MPa(rod: Rod, fit: ShrinkFit, interference_mm: float) -> float:
    moduli = 1000 * fit.youngs_modulus_GPa, 1000 * rod.youngs_modulus_GPa
    return rule.shrink_pressure(
        interference_mm, fit.diameter_mm, fit.cross_head_width_mm, rod.bore_mm, *moduli, fit.poisson
    )


def _grip(rod: Rod, fit: ShrinkFit, F: float) -> Demand:
    needed = rule.gripping_pressure(F, fit.friction_coefficient, fit.diameter_mm, fit.length_mm)
    inputs = {"mu": fit.friction_coefficient, "interference_mm": fit.least_interference_mm}
    return Demand(needed, _fit_pressure_MPa(rod, fit, fit.least_interference_mm), inputs)


def shrink_stress(hub: Hub) -> Findings:
    """The cross head at the greatest interference, which no blade load changes."""
    rod, id = hub.table.rod, "hub.rod_shrink_stress"
    if rod is None or (fit := rod.shrink_fit) is None:
        return Findings()
    p = _fit_pressure_MPa(rod, fit, fit.greatest_interference_mm)
    inputs = {"interference_mm": fit.greatest_interference_mm, "p_MPa": p}
    stress = rule.shrink_stress(p, fit.diameter_mm, fit.cross_head_width_mm)
    check = at_most(id, _CLAUSE, stress, rule.SHRINK_YIELD_SHARE * fit.yield_MPa, "MPa", note=listed(inputs))
    return Findings([check], results=entry(id, inputs))
