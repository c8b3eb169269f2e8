"""Where the blade bolts lie from the line about which the flange tilts (CG-0041 Sec.3 [5.4.2])."""

from bladefea.assess.hub.loads import SEC3, Hub, Load
from bladefea.assess.hub.search import TRIAL
from bladefea.assess.hub.values import shared_working
from bladefea.case.hub import BladeBolts
from bladefea.results.findings import Findings
from bladefea.rules.hub_parts import bolt_section_modulus, tilting_distances
from bladefea.working import Working

_CLAUSE = f"{SEC3} [5.4.2]"
_TITLES = {False: "Bolt pattern under a backward force", True: "Bolt pattern under a forward force"}


def farthest_bolt_mm(work: Working, bolts: BladeBolts, load: Load) -> float:
    farthest = max(_distances_mm(TRIAL, bolts, load.forward))
    meaning = "the farthest bolt's distance from the tilting line"
    return work.given(f"A_max{load.suffix}", farthest, "mm", meaning, f'see "{_TITLES[load.forward]}"')


def section_modulus_mm3(work: Working, bolts: BladeBolts, load: Load) -> float:
    W = bolt_section_modulus(bolts.least_diameter_mm, _distances_mm(TRIAL, bolts, load.forward))
    return work.given("W_bblt", W, "mm3", "the bolts' section modulus", f'see "{_TITLES[load.forward]}"')


def pattern_findings(hub: Hub) -> Findings:
    findings = Findings()
    if (bolts := hub.table.blade_bolts) is None:
        return findings
    symbols = [f"A_{number}" for number in range(1, bolts.count + 1)]
    squares = " + ".join(f"{symbol}^2" for symbol in symbols)
    for key, forward in (("bolts_backward", False), ("bolts_forward", True)):
        work = hub.givens.copy()
        distances = _distances_mm(work, bolts, forward)
        work.step("A_max", f"max({', '.join(symbols)})", max(distances), "mm", _CLAUSE)
        formula = f"(N_bblt * pi / 64 * D_bblt^4 + pi / 4 * D_bblt^2 * ({squares})) / A_max"
        W = bolt_section_modulus(bolts.least_diameter_mm, distances)
        work.step("W_bblt", formula, W, "mm3", _CLAUSE, remark="the bolts' section modulus about the tilting line")
        findings += shared_working(key, _TITLES[forward], work, "W_bblt")
    return findings


def _distances_mm(work: Working, bolts: BladeBolts, forward: bool) -> list[float]:
    given = bolts.forward_distances_mm if forward else bolts.backward_distances_mm
    if given:
        key = "hub.blade_bolts.forward_distances_mm" if forward else "hub.blade_bolts.backward_distances_mm"
        meaning = "a bolt's distance from the tilting line"
        return [work.given(f"A_{number}", A, "mm", meaning, key) for number, A in enumerate(given, 1)]
    if bolts.angles_deg:
        return _on_circle(work, bolts, list(bolts.angles_deg), forward, "at its angle in hub.blade_bolts.angles_deg")
    # However an even pattern is turned, it is weakest with a bolt opposite the tilting line.
    angles = [90 + 360 * i / bolts.count for i in range(bolts.count)]
    return _on_circle(work, bolts, angles, False, "evenly spaced")


def _on_circle(work: Working, bolts: BladeBolts, angles_deg: list[float], forward: bool, placed: str) -> list[float]:
    distances = tilting_distances(bolts.pitch_circle_mm, angles_deg, forward)
    sign = "-" if forward else "+"
    for number, (angle, A) in enumerate(zip(angles_deg, distances, strict=True), 1):
        remark = f"each bolt's distance from the tilting line, {placed}" if number == 1 else ""
        work.step(f"A_{number}", f"PCD / 2 * (1 {sign} sin(radians({angle})))", A, "mm", _CLAUSE, remark=remark)
    return distances
