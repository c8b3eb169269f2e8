"""The steps of the working that several open-water checks have in common."""

from bladefea.assess.open_water.sections import Section
from bladefea.rules import open_water as rule
from bladefea.working import Working


def pitch_angle(work: Working, section: Section) -> float:
    formula = f"atan(h_{section.index} / (pi * r_{section.index}))"
    theta = rule.pitch_angle(section.h, section.r)
    return work.step("theta", formula, theta, "rad", "CG-0039 Sec.2 [7.2]", remark="the pitch angle")


def thickness_factor(work: Working, symbol: str, thickness: str, stainless: bool) -> float:
    """Adds K_thick on the fatigue strength as `symbol`, for the step called `thickness`."""
    formula = f"min(1 - {0.05 if stainless else 0.1} * ln({thickness} / 25), 1)"
    remark = f"the thickness factor for {'stainless steel' if stainless else 'a material other than stainless steel'}"
    value = rule.thickness_factor(work[thickness].value, stainless)
    return work.step(symbol, formula, value, "", "CG-0039 Sec.2 [3]", remark=remark)


def static_thickness_factor(work: Working, symbol: str, thickness: str, stainless: bool, clause: str) -> float:
    """As `thickness_factor`, on the bending strength."""
    value = rule.static_thickness_factor(work[thickness].value, stainless)
    if stainless:
        return work.given(symbol, value, "", "the thickness factor for stainless steel", clause)
    remark = "the thickness factor for a material other than stainless steel"
    return work.step(symbol, f"min(1 - 0.1 * ln({thickness} / 25), 1)", value, "", clause, remark=remark)
