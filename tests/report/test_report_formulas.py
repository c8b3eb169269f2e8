"""The working of the ice loads and of the blade's checks, as a surveyor would go through it with a calculator."""

import itertools
import re

import pytest
from cases import reference_case
from formulas import assert_working, worked_out
from report_pages import coarse_result

import bladefea
from bladefea.assess.basis import case_blade, design_basis
from bladefea.checks import at_least, at_most
from bladefea.report import text
from bladefea.report.html import typeset
from bladefea.working import Working


def assert_right(steps):
    """The formulas are exact, and the printed numbers give each value to the figures that they have."""
    assert_working([vars(step) for step in steps], "steps")
    for step in steps:
        if step.formula:
            assert worked_out(step.numbers) == pytest.approx(step.value, rel=1e-3, abs=1e-9), step


def test_every_branch_of_the_ice_loads():
    # The diameter is over the largest D_limit of class IC.
    blade = case_blade(reference_case(propeller={"diameter_m": 4.2}))
    equations = set()
    immersions = set()
    classes = ("PC1", "PC5", "PC6", "IA", "IC")
    for i, (ice_class, ducted) in enumerate(itertools.product(classes, (False, True))):
        propeller = {"ducted": ducted, "thrust_kN": 500.0, "shaft_depth_m": 2.6 + 0.9 * i}
        propeller |= {"pitch_control": "fixed", "drive": "diesel"} if i % 3 else {}
        ice = {"class": ice_class, "icebreaker": i < 2} | ({"rules": "dnv-cg-0041"} if i == 2 else {})
        for load in design_basis(reference_case(propeller=propeller, ice=ice), blade).ice.quantities.values():
            assert load.title and load.steps[-1].formula and load.steps[-1].value == load.value
            assert_right(load.steps)
            equations |= set(re.findall(r"Eq\. ([\d.]+)", load.clause))
            immersions |= {step.condition for step in load.steps if step.symbol == "k_2"}
    assert equations >= {str(number) for number in (1, 2, 4, 7, 10, 17, 19, 20, 22, 23, 26, 27, 29, 30)}
    assert equations >= {f"6.{number}" for number in (2, 5, 7, 8, 10, 12, 14, 17, 18, 22, 25, 35, 36)}
    assert len(immersions) == 4


def test_the_failure_load_by_fe_and_given_values():
    by_fe = coarse_result().load_trace["F_ex_fe_kN"]
    assert by_fe.steps[-1].formula and by_fe.steps[-1].value == coarse_result().loads.F_ex_fe_kN
    assert_right(by_fe.steps)
    given = design_basis(reference_case(ice={"cycles": 3e7})).ice.quantities["N_ice"]
    assert (given.clause, given.steps[-1].formula, given.steps[-1].value) == ("given as ice.cycles", "", 3e7)


@pytest.mark.parametrize(
    "tables",
    [
        {"propeller": {"ducted": True}},
        {"material": {"sn_slope": 8.0}, "ice": {"class": "IA"}},
        {"ice": {"rules": "dnv-cg-0041"}, "propeller": {"thrust_kN": 900.0}, "mean_stress": {}},
        {"ice": {"fatigue_method": "miner-blocks"}},
    ],
)
def test_the_working_leads_to_each_check_of_the_blade(tables):
    result = bladefea.check(reference_case(**tables), only="blade", refine=0.35)
    for check in result.checks:
        if check.utilisation is not None:
            assert_right(check.steps)
            assert worked_out(check.steps[-1].numbers) == pytest.approx(check.utilisation, rel=1e-3)
            assert all(step.value == pytest.approx(1, rel=1e-6) for step in check.steps if step.symbol == "D")


@pytest.mark.parametrize("hand", ["right", "left"])
def test_the_printed_normal_turns_each_force_into_its_design_force(hand):
    result = bladefea.check(reference_case(propeller={"hand": hand}), only="blade", refine=0.35)
    normal = result.outline.chord_plane_normal(result.blade)
    for case in result.load_cases.values():
        along = sum(force * share for force, share in zip(case.force_kN, normal, strict=True))
        assert abs(along) == pytest.approx(case.design_force_kN, rel=1e-3)


@pytest.mark.parametrize(
    ("formula", "html"),
    [
        ("a - (b - c)", "a - (b - c)"),
        ("a / (b * c)", "a / (b · c)"),
        ("(a + b)^2", "(a + b)<sup>2</sup>"),
        ("(-2)^2", "(-2)<sup>2</sup>"),
        ("10^(-1 / m_1)", "10<sup>-1 / m<sub>1</sub></sup>"),
        ("a * (-2)", "a · (-2)"),
        ("<b>", "&lt;b&gt;"),
    ],
)
def test_a_printed_formula_keeps_the_brackets_that_it_needs(formula, html):
    assert typeset.formula(formula) == html.replace("-", text.MINUS)


def test_a_warning_names_the_file_without_its_folder():
    warnings = design_basis(reference_case(propeller={"hub_diameter_m": 0.6})).findings.warnings
    assert any(warning.startswith("sections.csv: ") for warning in warnings), warnings


def test_numbers_never_hide_a_failure():
    assert [text.utilisation(value) for value in (0.9996, 1, 1.0001)] == ["1.000", "1.000", "1.001"]
    assert [text.number(value) for value in (9999.7, 123456.7, -0.0)] == ["10000", "123457", "0"]
    work = Working()
    work.given("value", 1.3, "", "the value")
    work.given("limit", 1.3, "", "the limit")
    assert text.limit(at_least("a", "A", "", work, "value", "limit", "other")) == "≥\xa01.3"
    assert text.limit(at_most("a", "A", "", work, "value", "limit", "other")) == "≤\xa01.3"
