"""High-cycle fatigue when running ahead (CG-0039 Sec.2), and the tip thickness that follows (Sec.5 [2])."""

import math
from dataclasses import dataclass, replace

from bladefea.approval import if_below
from bladefea.assess.basis import DesignBasis
from bladefea.assess.job import Job
from bladefea.assess.open_water.ahead import AheadLoad, ahead_load
from bladefea.assess.open_water.by_fe import ahead_stress, centrifugal_stress
from bladefea.assess.open_water.factors import pitch_angle, thickness_factor
from bladefea.assess.open_water.inputs import Inputs
from bladefea.assess.open_water.root import root_findings
from bladefea.assess.open_water.sections import (
    PROOF_OF_THICKNESS,
    THINNEST_MM,
    Section,
    read_section,
    required_thickness,
)
from bladefea.checks import Assumption, Check, at_least
from bladefea.geometry.blade import Blade
from bladefea.results.findings import Findings
from bladefea.results.open_water import Ahead, AheadSection, Fillet
from bladefea.rules import open_water as rule
from bladefea.working import Working

_SEC2 = "CG-0039 Sec.2"
_CRITERION = f"{_SEC2} [1]"


@dataclass(frozen=True, eq=False)
class _Place:
    """A section that is checked, with its skew coefficient a, its K_sk, and the working that led to them."""

    name: str
    title: str
    section: Section
    a: float
    K_sk: float
    work: Working


@dataclass(frozen=True)
class _Stress:
    """The values of Sec.2 that depend on the section's thickness. The stresses are in MPa."""

    K_f: float
    K_e: float
    K_thick: float
    sigma_m: float
    allowable: float
    safety: float


@dataclass(frozen=True, eq=False)
class _Criterion:
    """Sec.2 [1] at one section. `sigma_c` is the centrifugal stress in MPa, or None if that is not counted."""

    given: Inputs
    place: _Place
    Mt: float
    K_m: float
    K_str: float
    sigma_c: float | None

    def add_steps(self, work: Working, section: Section, thickness: str, suffix: str = "") -> _Stress:
        """Works from the step called `thickness` to the safety factor S. Each new symbol ends in `suffix`."""
        given = self.given
        table = given.table
        assert table.U1_MPa is not None and table.U2 is not None and table.high_cycle_safety is not None
        K_sk = self.place.K_sk
        at = section.index

        def step(symbol: str, formula: str, value: float, unit: str, paragraph: str, remark: str) -> float:
            if suffix:
                remark += ", at the required thickness"
            return work.step(symbol + suffix, formula, value, unit, f"{_SEC2} {paragraph}", remark=remark)

        formula = f"1 + min(max((1.3 - K_sk) / 0.2, 0), 1) * (0.35 - 0.7 * abs(0.5 - f_{at} / {thickness}))"
        K_f = step("K_f", formula, rule.camber_factor(section.f, section.t, K_sk), "", "[8.1]", "the camber factor")
        # The thickness form is the same at any thickness, so the ratio is that of the section as drawn.
        K_e = rule.section_modulus_coefficient(K_f, section.t005, section.t095, section.t)
        formula = f"K_f{suffix} * (0.045 + 0.06 * (t_005c_{at} + t_095c_{at}) / t_{at})"
        step("K_e", formula, K_e, "", "[8]", "the section modulus coefficient")
        sigma_m = rule.mean_stress(K_sk, self.K_m, given.rho, given.n, given.D, K_e, section.C, section.t)
        formula = f"K_sk * K_m * K_corr * rho * n_s^2 * D^5 / (K_e{suffix} * C_{at} * {thickness}^2)"
        step("sigma_m", formula, sigma_m, "MPa", "[5]", "the mean stress")
        K_thick = thickness_factor(work, f"K_thick{suffix}", thickness, given.stainless)

        strength = (table.U1_MPa, table.U2, K_thick)
        loading = (self.K_str, self.Mt, self.sigma_c or 0.0)
        amplitude = f"U_1 * K_thick{suffix}"
        if self.sigma_c is not None:
            amplitude += " - U_2 * sigma_c"
        safety = rule.high_cycle_safety(*strength, sigma_m, *loading)
        formula = f"({amplitude} - U_2 * sigma_m{suffix}) / (sigma_m{suffix} * K_str * Mt)"
        step("S", formula, safety, "", "[1]", "the safety factor")
        allowable = rule.allowable_mean_stress(*strength, table.high_cycle_safety, *loading)
        formula = f"({amplitude}) / (S_required * K_str * Mt + U_2)"
        step("sigma_allowed", formula, allowable, "MPa", "[1]", "the mean stress that just meets the criterion")
        return _Stress(K_f, K_e, K_thick, sigma_m, allowable, safety)

    def trial(self, section: Section) -> _Stress:
        """As `add_steps`, without keeping the steps."""
        work = Working()
        work.given("t", section.t, "mm", "a trial thickness")
        return self.add_steps(work, section, "t")

    def margin_MPa(self, t: float) -> float:
        stress = self.trial(self.place.section.with_thickness(t))
        return stress.allowable - stress.sigma_m


def high_cycle_findings(job: Job, given: Inputs) -> tuple[Findings, Ahead, Fillet]:
    basis = job.basis
    load, findings = ahead_load(basis, given)
    fe = ahead_stress(job, load.K_T * given.rho * given.n**2 * given.D**4, rule.RESULTANT_R)
    centrifugal = centrifugal_stress(job)
    tip_speed = math.pi * given.D * given.n
    counted, assumptions = _counts_centrifugal(basis, given, tip_speed)
    findings += Findings(assumptions=assumptions)

    root, middle = _places(basis.blade, given, load)
    sections = {}
    for place in (root, middle):
        r = place.section.r
        entry, found = _check_section(basis, given, load, place, fe.at_section(r), centrifugal.at_section(r), counted)
        sections[place.name] = entry
        findings += found
    inside_root, fillet = root_findings(basis.blade, given, root.work, fe)
    tip = _tip_check(given, middle.work)
    ahead = Ahead(
        K_Q=load.K_Q,
        K_T=load.K_T,
        thrust_kN=load.thrust_kN,
        V_m_s=load.V,
        delta_w=load.delta_w,
        Mt=load.Mt,
        tip_speed_m_s=tip_speed,
        centrifugal=counted,
        sections=sections,
    )
    return findings + fe.findings + inside_root + Findings(checks=[tip]), ahead, fillet


def _counts_centrifugal(basis: DesignBasis, given: Inputs, tip_speed: float) -> tuple[bool, list[Assumption]]:
    fast = tip_speed > rule.CENTRIFUGAL_TIP_SPEED
    if given.table.centrifugal is None:
        why = f"the tip speed is {tip_speed:.1f} m/s; CG-0039 Sec.2 [9] counts it above 60 m/s, or with high rake"
        return fast, [Assumption("open_water.centrifugal", fast, why)]
    if fast and not given.table.centrifugal:
        raise basis.error(
            f"open_water.centrifugal is false, but CG-0039 Sec.2 [9] requires it at a tip speed of {tip_speed:.1f} "
            "m/s. Remove the key."
        )
    return given.table.centrifugal, []


def _places(blade: Blade, given: Inputs, load: AheadLoad) -> tuple[_Place, _Place]:
    """The root section and the one at 0.6R, each with a working of its own."""
    table = given.table
    assert table.U1_MPa is not None and table.U2 is not None and table.high_cycle_safety is not None
    shared = load.work.copy()
    root = given.root
    s06 = read_section(shared, blade, 0.6, "06")
    s09 = read_section(shared, blade, 0.9, "09")
    tip = read_section(shared, blade, 1.0, "tip")
    shared.given("K_corr", rule.K_CORR, "", "the correlation factor", "CG-0039 Sec.1 [2]")
    shared.given("U_1", table.U1_MPa, "MPa", "the fatigue strength at zero mean stress", "open_water.U1_MPa")
    shared.given("U_2", table.U2, "", "the fall in fatigue strength with mean stress", "open_water.U2")
    shared.given("S_required", table.high_cycle_safety, "", "the least safety factor", "open_water.high_cycle_safety")
    clause = f"{_SEC2} [6]"

    work = shared.copy()
    a = rule.root_skew_coefficient(given.D, root.e, s06.e, tip.e)
    work.step("a_root", "(0.15 * e_tip + e_06 - 2 * e_root) / D", a, "", clause, remark="the skew coefficient")
    K_sk = work.step("K_sk", "1 + 15 * a_root^2", rule.root_skew_factor(a), "", clause, remark="the skew factor")
    at_root = _Place("root", "Root section", root, a, K_sk, work)

    work = shared.copy()
    a = rule.skew_coefficient_06(given.D, root.r, root.C, s06.C, s09.C, root.e, s06.e, s09.e)
    outer = "(C_09 - C_root - 2 * (e_09 - e_root)) / (0.9 - r_root)"
    inner = "(C_06 - C_root - 2 * (e_06 - e_root)) / (0.6 - r_root)"
    work.step("a_06", f"max(({outer} - {inner}) / D, 0)", a, "", clause, remark="the skew coefficient")
    K_sk = work.step("K_sk", "1 + 2.5 * a_06^1.5", rule.skew_factor_06(a), "", clause, remark="the skew factor")
    return at_root, _Place("06R", "Section at 0.6R", s06, a, K_sk, work)


def _check_section(
    basis: DesignBasis, given: Inputs, load: AheadLoad, place: _Place, fe_MPa: float, sigma_c: float, counted: bool
) -> tuple[AheadSection, Findings]:
    """Checks one section, and adds its required thickness to its working. `counted` is about `sigma_c`."""
    work = place.work
    section = place.section
    # Below this thickness the camber factor K_f nears zero, and its formula loses its meaning.
    least = max(section.f / 2, -section.f, THINNEST_MM)
    if section.t < least:
        raise basis.error(
            f"open_water: at r/R {section.r:g} the camber is {section.f:.1f} mm on a thickness of {section.t:.1f} mm, "
            "which is beyond CG-0039 Sec.2 [8.1]. Check the sections."
        )
    theta = pitch_angle(work, section)
    K_bm = rule.moment_arm_factor(section.r)
    formula = f"0.35 * r_{section.index}^2 - 0.73 * r_{section.index} + 0.38"
    work.step("K_bm", formula, K_bm, "", f"{_SEC2} [7.1]", remark="the moment arm factor")
    K_m = rule.bending_moment_coefficient(K_bm, given.Z, load.K_Q, load.K_T, theta)
    formula = "K_bm / Z * (K_Q / 0.35 * sin(theta) + K_T * cos(theta))"
    work.step("K_m", formula, K_m, "", f"{_SEC2} [7]", remark="the bending moment coefficient")
    K_str = _load_correction(work, given, place.K_sk)
    work.given("sigma_c", sigma_c, "MPa", f"the centrifugal stress at {section.r:g}R, by FE", f"{_SEC2} [9]")

    criterion = _Criterion(given, place, load.Mt, K_m, K_str, sigma_c if counted else None)
    stress = criterion.add_steps(work, section, f"t_{section.index}")
    required = required_thickness(work, section, criterion.margin_MPa, least)
    criterion.add_steps(work, section.with_thickness(required), "t_req", "_req")

    note = (
        f"r/R {section.r:g}: sigma_m {stress.sigma_m:.1f} MPa (FE {fe_MPa:.1f} MPa), "
        f"K_thick {stress.K_thick:.3f}, K_str {K_str:.3f}, Mt {load.Mt:.3f}"
    )
    if counted:
        note += f", centrifugal {sigma_c:.1f} MPa"
    id = f"open-water.high_cycle_{place.name}"
    title = f"{place.title}: fatigue when running ahead"
    check = at_least(id, title, _CRITERION, work, "S", "S_required", "safety factor", note=note)
    warnings = []
    with_centrifugal = replace(criterion, sigma_c=sigma_c).trial(section).safety
    if with_centrifugal < work["S_required"].value <= stress.safety:
        warnings.append(
            f"With its centrifugal stress of {sigma_c:.1f} MPa, {id} would fail: safety factor {with_centrifugal:.2f}, "
            f"not {stress.safety:.2f}. If the blade is highly raked, set open_water.centrifugal = true."
        )
    entry = AheadSection(
        r_R=section.r,
        C_m=section.C,
        e_m=section.e,
        h=section.h,
        theta_deg=math.degrees(theta),
        t_mm=section.t,
        t005_mm=section.t005,
        t095_mm=section.t095,
        f_mm=section.f,
        K_sk=place.K_sk,
        K_str=K_str,
        K_thick=stress.K_thick,
        K_bm=K_bm,
        K_m=K_m,
        K_f=stress.K_f,
        K_e=stress.K_e,
        sigma_m_MPa=stress.sigma_m,
        allowable_MPa=stress.allowable,
        safety_factor=stress.safety,
        a=place.a,
        required_thickness_mm=required,
        fe_stress_MPa=fe_MPa,
        fe_centrifugal_MPa=sigma_c,
    )
    by_rule = rule.load_correction(place.K_sk)
    own = if_below("open_water.load_correction", given.table.load_correction, by_rule, f"{_SEC2} [2]")
    return entry, Findings(checks=[check], warnings=warnings, needs_approval=own)


def _load_correction(work: Working, given: Inputs, K_sk: float) -> float:
    meaning = "the load correction factor"
    if given.table.load_correction:
        return work.given("K_str", given.table.load_correction, "", meaning, "open_water.load_correction")
    formula = "min(max(1.3 - 0.25 * K_sk, 0.7), 1)"
    return work.step("K_str", formula, rule.load_correction(K_sk), "", f"{_SEC2} [2]", remark=meaning)


def _tip_check(given: Inputs, work: Working) -> Check:
    """`work` is that of the section at 0.6R."""
    clause = "CG-0039 Sec.5 [2]"
    required_06 = work["t_req"].value
    least = rule.tip_thickness(given.D, required_06)
    work.step("t_min", "2.25 * D + 0.25 * t_req", least, "mm", clause, remark="the least thickness at 0.9R")
    return at_least(
        "open-water.tip_thickness",
        "Section at 0.9R: thickness of the tip",
        clause,
        work,
        "t_09",
        "t_min",
        "dimension",
        required=False,
        note=f"a guidance note; at 0.9R, from the required thickness at 0.6R, {required_06:.1f} mm",
        also=PROOF_OF_THICKNESS,
    )
