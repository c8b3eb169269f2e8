"""The working of the shaft line's checks, as a surveyor follows it. `assessed` holds each formula equal to the code."""

import pytest
from cases import example_case
from formulas import worked_out
from pytest import approx
from report_pages import Page
from shaft_cases import GIVEN, assessed, clutch, coupling, flange, geared_line, section, two_masses

import bladefea
from bladefea.report.html.page import write_report


@pytest.fixture(scope="module")
def example():
    return bladefea.check(example_case("propulsion-line"), only="shaft")


def made(result):
    return [check for check in result.checks if check.group == "shaft" and check.utilisation is not None]


def by_symbol(check):
    return {step.symbol: step for step in check.steps}


def test_the_printed_givens_lead_to_each_utilisation(example):
    assert len(made(example)) > 40
    for check in made(example):
        values = {}
        for step in check.steps:
            values[step.symbol] = worked_out(step.formula, values) if step.formula else float(f"{step.value:.5g}")
        assert values["utilisation"] == approx(check.utilisation, rel=1e-3), check.id


def test_each_check_has_its_own_title_and_its_working_in_the_report(example, tmp_path):
    page = Page(write_report(example, tmp_path / "report.html"))
    assert len({check.title for check in example.checks}) == len(example.checks)
    for check in made(example):
        assert check.kind and check.title in page.text[f"working-{check.id}"]
    assert "_MPa" not in page.text["shaft"].partition("The working of each check")[0]


def test_a_simulated_torque_names_the_run_that_gave_it(example):
    steps = by_symbol(example.get_check("shaft.torsion.aft_bearing"))
    steps |= by_symbol(example.get_check("shaft.fatigue.aft_bearing"))
    runs = example.shaftline.time_domain.runs
    for symbol, run in (
        ("Q_peak", max(runs, key=lambda run: run.Q_peak_kNm["propeller shaft"])),
        ("Q_Amax", max(runs, key=lambda run: run.Q_Amax_kNm["propeller shaft"])),
    ):
        assert f"case {run.case} from {run.rpm:.4g} rpm, {run.point}" in steps[symbol].remark


def test_what_a_search_found_is_confirmed_by_a_formula(example):
    steps = by_symbol(example.get_check("shaft.bending.aft_bearing"))
    assert worked_out(steps["d_bend"].numbers) == approx(steps["d_bend_0"].value, rel=1e-4)
    checks, _ = assessed({"station": [GIVEN], "section": [section(open_water_damage=0.3)]})
    steps = by_symbol(checks["fatigue.a"])
    assert (steps["MDR_ice"].value, steps["MDR"].value) == approx((0.7, 1))
    assert steps["tau_1"].value < steps["tau_2"].value


def test_a_hollow_section_aft_of_the_bearing_needs_no_spans():
    shaft = section(distance_m=-1, bore_mm=205.971)
    checks, _ = assessed({"station": [GIVEN], "section": [shaft], "flange": [flange()]})
    assert by_symbol(checks["flange_thickness.a"])["d_bend"].value == approx(411.942, rel=1e-5)


def test_a_propeller_flange_takes_a_moment_above_the_whole():
    checks, _ = assessed({"station": [GIVEN], "section": [section(bending_share=1.5)], "flange": [flange()]})
    assert checks["flange_thickness.a"].limit == approx(0.25 * 160 * 24 ** (1 / 3))
    assert checks["flange_bolts.a"].limit == approx(41 * (2000 * 7 * 1.6 / 6000) ** 0.5)


def test_the_lower_of_two_twist_limiters_counts():
    # The spring reaches its limiter at 0.1 rad: 1000 x (10 x 0.1 + 200 x 0.1^3 + 10000 x 0.1^5) = 1300 kNm.
    spring = {"stiffness_MNm_rad": 10, "cubic_MNm_rad3": 200, "quintic_MNm_rad5": 1e4}
    table = two_masses(1, twist_limit_deg=5.729578, limiter_stiffness_MNm_rad=40, **spring) | {"method": "simple"}
    both = [coupling(name=name, at="shaft", limiter_torque_kNm=torque) for name, torque in (("a", 900), ("b", 1500))]
    checks, _ = assessed(table | {"coupling": both}, loads={"Q_max_kNm": 1600})
    assert (checks["coupling_peak.a"].limit, checks["coupling_peak.b"].limit) == approx((720, 1040))


def test_the_frequency_domain_shows_the_estimate_that_bounds_it():
    table = two_masses(1, magnifier=5) | {"method": "frequency-domain", "min_rpm": 100}
    checks, _ = assessed(table | {"coupling": [coupling(at="shaft")]})
    steps = by_symbol(checks["coupling_peak.a"])
    assert steps["Q_peak_f"].value < steps["Q_r"].value == approx(400 + 800 * 0.75)
    assert "frequency domain, case" in steps["Q_peak_f"].remark


def test_an_estimate_that_may_not_be_used_shows_no_working_of_a_pass():
    checks, _ = assessed(geared_line() | {"method": "simple", "clutch": [clutch(at="take-off")]})
    assert (checks["clutch_static.a"].status, checks["clutch_static.a"].steps) == ("not assessed", ())


def test_the_frequency_of_the_resonance_check_is_in_a_table(example):
    step = by_symbol(example.get_check("shaft.resonance"))["f"]
    assert step.value == approx(example.shaftline.modes[1].frequency_Hz)
    assert "mode 2" in step.remark and "tangent stiffness" in step.remark
    # 0.85 phi + 2 phi^3 = 0.087535 MNm at phi = 0.10059 rad, where the slope is 0.85 + 6 phi^2.
    assert example.shaftline.model.stiffness_MNm_rad["elastic coupling"] == approx(0.91071, rel=1e-4)


def test_both_s_n_curves_are_worked_out_and_the_defaults_are_told(example):
    steps = by_symbol(example.get_check("shaft.fatigue.aft_bearing"))
    assert (steps["MDR"].value, steps["MDR_2"].value) == approx((1, 1))
    assert [step.value for name, step in steps.items() if name.startswith("S_end") and step.formula] == [approx(1.6875)]
    keys = {f"shaftline.section[aft bearing].{key}" for key in ("bending_notch_factor", "notch_sensitivity")}
    assert keys <= {assumption.key for assumption in example.assumptions}
