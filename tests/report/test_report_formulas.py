"""Works out each formula as the report prints it, as a surveyor would with a calculator."""

import itertools
import math
import re

import pytest
from cases import reference_case
from plain_appendages import PULLING, run_appendages
from report_pages import coarse_result, failing_result
from scipy import integrate

import bladefea
from bladefea.assess.basis import case_blade, design_basis
from bladefea.report import text
from bladefea.report.html import formulas, margins
from bladefea.results.store import read_result, save_result

NAMES = {
    "ln": math.log,
    "log_10": math.log10,
    "tan": lambda degrees: math.tan(math.radians(degrees)),
    "Gamma": math.gamma,
    "gamma": lambda a, x: integrate.quad(lambda t: t ** (a - 1) * math.exp(-t), 0, x)[0],
}
PLAIN = str.maketrans(f"⁻⁰¹²³⁴⁵⁶⁷⁸⁹{text.MINUS}[]", "-0123456789-()", "°")


def worked_out(numbers):
    source = numbers.replace(f"{text.TIMES}10", "e").translate(PLAIN).replace("^", "**").replace("≥", ">=")
    return eval(source, dict(NAMES))


def assert_right(steps):
    for step in steps:
        if step.formula:
            assert worked_out(step.numbers) == pytest.approx(step.value, rel=1e-3, abs=1e-9), step
        if step.condition:
            assert worked_out(step.condition.split(": ")[1]) is True, step


def test_every_branch_of_the_ice_loads():
    blade, equations = case_blade(reference_case()), set()
    classes = ("PC1", "PC5", "PC6", "IA", "IC")
    for i, (ice_class, ducted) in enumerate(itertools.product(classes, (False, True))):
        propeller = {"ducted": ducted, "thrust_kN": 500.0, "shaft_depth_m": 2.6 + 0.9 * i}
        propeller |= {"pitch_control": "fixed", "drive": "diesel"} if i % 3 else {}
        ice = {"class": ice_class, "icebreaker": i < 2} | ({"rules": "dnv-cg-0041"} if i == 2 else {})
        data = design_basis(reference_case(propeller=propeller, ice=ice), blade).findings.results
        for load in formulas.ice_loads(data):
            assert load.steps[-1].formula, load.name
            assert_right(load.steps)
            equations |= {int(number) for number in re.findall(r"I3 Eq\. (\d+)", load.clause)}
    assert equations >= {1, 2, 4, 5, 7, 8, 10, 11, 17, 19, 20, 22, 23, 26, 27, 29, 30}


def test_the_failure_load_by_fe_and_given_values():
    loads = {load.name: load for load in formulas.ice_loads(coarse_result().data)}
    assert loads["Blade failure load by linear FE"].steps[-1].formula
    assert_right(step for load in loads.values() for step in load.steps)
    given = formulas.ice_loads(design_basis(reference_case(ice={"cycles": 3e7})).findings.results)[2]
    assert (given.clause, given.steps[-1].formula, given.steps[-1].value) == ("given as ice.cycles", "", 3e7)


@pytest.mark.parametrize(
    "changes",
    [
        PULLING,
        {"appendages.pod.strut_front_area_m2": 0.5},
        {"ice.class": "PC7", "appendages.rudder.baltic_force_kN": 600},
    ],
)
def test_the_appendages_loads(changes):
    loads = formulas.appendage_loads(run_appendages(changes).data)
    assert_right(step for load in loads for step in load.steps)
    # These two are a table's entry and a search over the blade's positions.
    assert all("Table 17" in load.clause or "6.6" in load.clause for load in loads if not load.steps[-1].formula)


@pytest.mark.parametrize(
    "tables",
    [
        {"propeller": {"ducted": True}},
        {"material": {"sn_slope": 8.0}, "ice": {"class": "IA"}},
        {"ice": {"rules": "dnv-cg-0041"}, "propeller": {"thrust_kN": 900.0}, "mean_stress": {}},
        {"ice": {"fatigue_method": "miner-blocks"}},
    ],
)
def test_the_margins_lead_to_their_checks(tables):
    result = bladefea.check(reference_case(**tables), only="blade", refine=0.35)
    checks = {check.id: check for check in result.checks}
    for name, steps in (("static", margins.static_steps(result)), ("fatigue", margins.fatigue_steps(result))):
        assert_right(steps)
        assert worked_out(steps[-2].numbers) == pytest.approx(checks[f"blade.{name}"].value, rel=1e-3)
        assert all(step.value == pytest.approx(1, rel=1e-6) for step in steps if step.symbol == "D")


def test_the_amplitude_at_a_spot_that_is_not_the_largest(tmp_path):
    save_result(failing_result(), tmp_path)
    result = read_result(tmp_path)
    for pair in result.data["stress_amplitude"].values():
        pair |= {"at": None, "backward_principal_MPa": 0}
    first = margins.fatigue_steps(result)[0]
    assert worked_out(first.numbers) == pytest.approx(result.data["fatigue"]["amplitude_MPa"], rel=1e-4)


@pytest.mark.parametrize("hand", ["right", "left"])
def test_the_printed_normal_turns_each_force_into_its_design_force(hand):
    data = bladefea.check(reference_case(propeller={"hand": hand}), only="blade", refine=0.35).data
    normal = margins.chord_plane_normal(data)
    for case in data["load_cases"].values():
        along = sum(force * share for force, share in zip(case["force_kN"], normal, strict=True))
        assert abs(along) == pytest.approx(case["design_force_kN"], rel=1e-3)


def test_the_advice_can_be_worked_out_from_its_notes():
    result = coarse_result()
    checks = {check.id: check for check in result.checks}
    reference, root = margins.static_steps(result)[0].value, checks["blade.root_simplified"]
    r_R, C1, R, F, c, t = map(float, re.findall(r" (\d[\d.]*)", root.note.split("with")[1]))
    assert reference / (C1 * (0.75 - r_R) * R * F / (100 * c * t**2)) == pytest.approx(root.value, rel=2e-3)
    waiver = checks["blade.fatigue_avoidance"]
    B1, B2, B3 = map(float, re.findall(r"B\d (\d+\.\d+)", waiver.note))
    assert B1 * reference**B2 * math.log10(result.data["loads"]["N_ice"]) ** B3 == pytest.approx(waiver.limit)


def test_a_warning_names_the_file_without_its_folder():
    warnings = design_basis(reference_case(propeller={"hub_diameter_m": 0.6})).findings.warnings
    assert any(warning.startswith("sections.csv: ") for warning in warnings), warnings


def test_numbers_never_hide_a_failure():
    assert [text.utilisation(value) for value in (0.9996, 1, 1.0001)] == ["1.000", "1.000", "1.001"]
    assert [text.number(value) for value in (9999.7, 123456.7, -0.0)] == ["10000", "123457", "0"]
    assert text.limit({"value": 1.2, "limit": 1.3, "utilisation": 1.08}) == "≥\xa01.3"
    assert text.limit({"value": 600, "limit": 550, "utilisation": 1.09}) == "≤\xa0550"
