"""The working of the hub's checks. The fixture in conftest.py holds each formula here equal to its code."""

import pytest
from formulas import worked_out
from plain_hub import DNV, HUB, by_name, run_hub

from bladefea.results.hub import CylinderValues, IceFatigueValues, OpenWaterValues, ServoPressures, StaticValues

SEAWATER = {"hub.carrier.seawater": True, "hub.carrier.notch": "u-notch"}
# Between them, these reach each formula that the plain hub does not.
VARIANTS = {
    "calculated friction": DNV | {"hub.servo.relief_side": "pump", "propeller.bollard_pitch_m": 3.6},
    "cross head": {"hub.crank.pin_in": "cross-head", "hub.crank.stop_angle_deg": None, "ice.class": "IA"}
    | SEAWATER
    | {"hub.carrier.alloy": "CU3", "hub.blade_bolts.angles_deg": [45, 75, 105, 135, -45, -75, -105, -135]},
    "given values": SEAWATER
    | {
        "hub.carrier.fatigue_strength_1e7_MPa": 110,
        "hub.carrier.stress_concentration": 2.5,
        "hub.carrier.bollard_blade_force_kN": 100,
        "hub.crank.ice_angle_deg": -20,
        "hub.crank_pin.fatigue_strength_1e7_MPa": 350,
        "hub.retaining_wall.material": "nodular-iron",
        "hub.servo.design_pressure_bar": 120,
        "hub.cylinder_bolts.flange_material": None,
        "hub.cylinder_bolts.bolt_factor": 0.3,
        "hub.rod.boring": [{"diameter_mm": 180, "hole_diameter_mm": 20, "stress_concentration": 2.6}],
        "hub.open_water.mean_pressure_bar": 10,
        "hub.open_water.friction_pressure_bar": 20,
        "hub.open_water.mean_blade_force_kN": 120,
        "hub.open_water.blade_load_cycles": 1e9,
        "hub.fatigue_blocks": 10,
    },
}


@pytest.fixture(scope="module")
def plain():
    return run_hub()


@pytest.fixture(scope="module", params=["plain", *VARIANTS])
def result(request, plain):
    return run_hub(VARIANTS[request.param]) if request.param in VARIANTS else plain


def values_of(steps):
    return {step.symbol: step.value for step in steps}


def test_each_check_has_a_title_of_its_own_and_a_working_up_to_its_utilisation(result):
    checks = [check for check in by_name(result).values() if not check.demanded]
    assert len({check.title for check in checks}) == len(checks)
    for check in checks:
        assert check.kind and check.sense
        assert (check.steps[-1].symbol, check.steps[-1].value) == ("utilisation", check.utilisation)
        assert all(step.clause for step in check.steps), check.id


def test_a_value_from_a_shared_working_is_the_one_that_it_gives(result):
    shared = {f'see "{working.title}"': values_of(working.steps) for working in result.hub.workings.values()}
    taken = [step for check in result.checks for step in check.steps if step.clause.startswith("see ")]
    assert {step.clause for step in taken} >= {'see "Crank angles"', 'see "Load cycles in open water"'}
    for step in taken:
        symbol = "A_max" if step.symbol.startswith("A_max") else step.symbol
        assert shared[step.clause][symbol] == step.value


def test_the_printed_numbers_give_each_value_on_a_calculator(result):
    for check in by_name(result).values():
        for step in check.steps:
            if step.formula:
                assert worked_out(step.numbers) == pytest.approx(step.value, rel=2e-3), (check.id, step)


def test_a_fatigue_check_s_working_confirms_its_safety_factor(result):
    checks = [check for check in result.checks if check.kind == "safety factor"]
    assert len(checks) == 11
    for check in checks:
        values = values_of(check.steps)
        blocks = result.hub.fatigue(check.id).blocks
        assert values["sigma_E"] == pytest.approx(values["sigma_j"], rel=1e-4), check.id
        assert sum(block.damage for block in blocks) == pytest.approx(values["MDR"])
        assert blocks[int(values["j"]) - 1].allowable_cycles == values["N_j"]
        # The sum is 1, unless the largest amplitude has reached the top of the curve first.
        assert values["MDR"] <= 1
        assert values["MDR"] == pytest.approx(1) or min(block.allowable_cycles or 1e99 for block in blocks) < 1001


def test_the_crank_pin_s_working_by_hand(plain):
    # 900 kNm less 0.33 of it, on an arm of 0.2 m at the stop's 30 degrees.
    check = plain.get_check("hub.crank_pin_failure")
    values = values_of(check.steps)
    assert check.title == "Crank pin: stress under the blade failure load"
    assert [values[symbol] for symbol in ("Q_sp", "Q_fr", "Q_crp", "F_crp")] == pytest.approx(
        [900, 297, 603, 3481.4], rel=1e-4
    )
    assert "hub.crank.radius_mm" in {step.clause for step in check.steps}


def test_a_part_without_load_or_without_strength_says_so():
    def remark(changes):
        check = run_hub(DNV | changes, torque=0.1).get_check("hub.crank_pin_fatigue")
        return next(step.remark for step in check.steps if step.symbol == "MDR")

    assert "below the S-N curve" in remark({})
    assert "leaves no strength" in remark({"hub.crank.bollard_spindle_torque_kNm": 2000})


def test_the_carrier_without_a_crank_takes_the_blade_s_force_alone():
    result = run_hub(hub={key: HUB[key] for key in ("blade_bolts", "carrier")})
    assert values_of(result.get_check("hub.carrier_radial_pressure_failure").steps)["F_rad"] == 2000
    assert result.get_check("hub.crank_pin").title == "Crank pin"


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("crank_pin_ice", StaticValues),
        ("rod_weld_1_fatigue", IceFatigueValues),
        ("crank_pin_open_water", OpenWaterValues),
        ("servo_pressure", ServoPressures),
        ("cylinder_end_design", CylinderValues),
    ],
)
def test_each_check_s_values_are_read_as_their_own_type(plain, name, kind):
    assert type(plain.hub.checks[f"hub.{name}"]) is kind
