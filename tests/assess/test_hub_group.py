"""What the hub group does with a case: its loads, its gaps, its bad input and its physics."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from cases import warned
from plain_hub import DNV, HUB, by_name, own_basis, run_hub

from bladefea.assess.basis import design_basis
from bladefea.assess.hub.angles import angle_at_pitch
from bladefea.assess.hub.loads import make_hub
from bladefea.assess.job import make_job
from bladefea.assess.run import check_job
from bladefea.case.read import make_case
from bladefea.errors import InputError
from bladefea.working import Working

FASTENING = {key: HUB[key] for key in ("blade_bolts", "dowel_pins")}
FIXED = {"propeller.pitch_control": "fixed"}
CROSS_HEAD = {"hub.crank.pin_in": "cross-head", "hub.crank.stop_angle_deg": None}
DISTANCES = ("hub.blade_bolts.forward_distances_mm", "hub.blade_bolts.backward_distances_mm")


def left_out(result):
    return {name for name, check in by_name(result).items() if check.status == "not assessed"}


def test_needs_no_mesh_and_says_which_loads_it_used():
    basis = own_basis({"hub": HUB})
    result = check_job(make_job(basis), only="hub")
    assert result.mesh is None
    used = result.data["hub"]["loads"]
    assert used["F_ex_kN"] == {"value": basis.ice.loads.F_ex_kN, "source": "UR I3 Eq. 19"}
    assert used["Q_smax_kNm"]["value"] == basis.ice.loads.Q_smax_kNm
    assert "LC1, integrated on the geometry" in used["Q_smax_kNm"]["source"]
    cases = result.data["hub"]["load_cases"]
    assert (cases["LC1"]["radius_m"], cases["LC2"]["radius_m"]) == pytest.approx((1.6, 1.9))
    assert left_out(result) == set()


def test_takes_the_failure_load_by_fe_where_the_case_chooses_it():
    job = make_job(own_basis({"hub": FASTENING}, DNV | FIXED | {"ice.failure_load": "fe"}), refine=0.4)
    result = check_job(job, only="hub")
    by_fe = job.failure_by_fe["F_ex_fe_kN"].value
    assert result.data["hub"]["loads"]["F_ex_kN"]["source"].startswith("by FE")
    assert result.data["pyramid"]["hub.blade_bolts_failure"]["F_ex_kN"] == by_fe != job.basis.ice.loads.F_ex_kN


def test_parts_not_described_are_not_assessed():
    assert left_out(run_hub(hub=FASTENING)) == set(HUB) - {"blade_bolts", "dowel_pins", "crank"}
    assert run_hub(hub={}).verdict == "not assessed"
    assert left_out(run_hub({"hub.rod.weld": None, "hub.rod.bolts": None})) == {"rod_weld", "rod_bolts"}
    servo_alone = run_hub(hub={key: HUB[key] for key in ("crank", "servo", "open_water")})
    assert "open_water" in left_out(servo_alone)


def test_a_part_is_checked_without_those_behind_it():
    pin = {key: HUB[key] for key in ("crank", "crank_pin")}
    result = run_hub(hub=pin)
    # Nothing shows that the stop is never reached, and no guide block narrows the contact.
    assert result.data["hub"]["crank_angle_deg"]["static"] == pytest.approx(30)
    assert by_name(result)["crank_pin_pressure_failure"].value == pytest.approx(483.53 * 0.9, rel=1e-4)
    assert by_name(run_hub(hub=pin | {"guide_block": HUB["guide_block"]}))["guide_block_failure"].status == "pass"
    plain = {"hub.rod.sleeve": [{"diameter_mm": 260, "bore_mm": 170, "yield_MPa": 400}], "hub.rod.shrink_fit": None}
    names = [name for name in by_name(run_hub(plain)) if name.startswith(("rod_sleeve", "rod_shrink"))]
    assert names == ["rod_sleeve_1_failure", "rod_sleeve_1_ice", "rod_shrink_fit"]


def test_a_crank_turned_almost_to_its_dead_centre_is_refused():
    basis = own_basis({"hub": HUB}, {"hub.crank.zero_pitch_angle_deg": 40})
    with pytest.raises(InputError, match="past 80 degrees"):
        angle_at_pitch(Working(), make_hub(basis, basis.ice), "phi", 2.0, "", "")


def test_built_up_fixed_pitch_propeller():
    result = run_hub(FIXED | DNV, FASTENING)
    assert left_out(result) == set()
    assert by_name(result)["blade_bolts_failure"].value == pytest.approx(529.47, rel=1e-4)  # no carrier to rest on
    assert by_name(result)["dowel_pins_failure"].limit == pytest.approx(66 * math.sqrt((900 - 407.15) / 650), rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "on_ice", "on_pins"), [({}, 1.5, 1.3), (DNV, 1.3, 1.0), ({"ice.class": "IA"}, 1.3, 1.0)]
)
def test_safety_factors_follow_the_rules(changes, on_ice, on_pins):
    result = run_hub(changes)
    factors = {id: entry.get("safety_factor") for id, entry in result.data["hub"]["checks"].items()}
    assert (factors["hub.carrier_ice"], factors["hub.dowel_pins_failure"]) == (on_ice, on_pins)
    assert factors["hub.carrier_failure"] == 1
    assert by_name(result)["blade_bolt_diameter_failure"].required == (changes != DNV)


def test_an_uneven_bolt_pattern_is_weaker_one_way():
    # Three bolts on the face's side and one on the back's, where a backward force finds only that one far away.
    bolts = {"hub.blade_bolts.count": 4, "hub.blade_bolts.angles_deg": [90, -90, -30, -150]}
    distances = {
        "hub.blade_bolts.count": 4,
        "hub.blade_bolts.forward_distances_mm": [0, 600, 450, 450],
        "hub.blade_bolts.backward_distances_mm": [600, 0, 150, 150],
    }
    for changes in (bolts, distances):
        entry = run_hub(changes, FASTENING).data["hub"]["checks"]["hub.blade_bolts_failure"]
        assert entry["load"] == "F_ex backward"
        assert entry["W_mm3"] == pytest.approx(math.pi * 900 * (4 * 225 + 405000) / 600)


def test_substantiated_factors_replace_the_guideline_s():
    result = run_hub(
        {
            **{"hub.blade_bolts.seat_material": None, "hub.blade_bolts.bolt_factor": 0.2},
            **{"hub.blade_bolts.tightening": None, "hub.blade_bolts.tightening_factor": 1.45},
            **{"hub.cylinder.end_height_mm": None, "hub.cylinder.shape_factor": 1.4},
            **{"hub.crank_pin.stress_concentration": 2, "hub.crank_pin.fatigue_strength_1e7_MPa": 333},
            **{"hub.carrier.bollard_blade_force_kN": 0, "hub.cylinder_bolts.flange_material": "steel"},
            **{"hub.servo.larger_piston_area_mm2": 4e5, "hub.open_water.greatest_pressure_bar": 50},
        }
    )
    entries = result.data["hub"]["checks"]
    assert (entries["hub.blade_bolts_ice"]["k"], entries["hub.cylinder_bolts_ice"]["k"]) == (0.2, 0.25)
    assert entries["hub.blade_bolt_diameter_failure"]["alpha"] == 1.45
    assert entries["hub.cylinder_end_ice"]["K_shape"] == 1.4
    pin = entries["hub.crank_pin_fatigue"]
    assert (pin["K_t"], pin["sigma_fat_MPa_at_1e7"]) == pytest.approx((2 * 1.34, 333))
    assert entries["hub.carrier_fatigue"]["mean_MPa"] == 0
    assert result.data["hub"]["open_water"]["start_stop"]["servo_amplitude_kN"] == 1000


def test_open_water_alone_takes_mt_from_the_blade_s_table():
    ahead = {"U1_MPa": 80, "U2": 0.2, "high_cycle_safety": 1.8, "astern": False, "load_fluctuation": 0.9}
    result = run_hub({"ice": None, "hub.open_water.load_fluctuation": None, "open_water": ahead})
    assert result.data["hub"]["open_water"]["blade_load"]["spindle_amplitude_kNm"] == pytest.approx(29.227, rel=1e-4)
    assert result.mesh is None
    assert left_out(result) == {"ice"}


def test_mt_keeps_its_floor_unless_all_low_cycle_loads_are_considered():
    # 0.2 Mt x 1.2 m x 135.31 kN, which is a quarter of 480 kN of thrust and 250.1 kN across.
    low = {"hub.open_water.load_fluctuation": 0.2}
    ahead = {"U1_MPa": 80, "U2": 0.2, "high_cycle_safety": 1.8, "astern": False, "speed_kn": 15}
    raised, kept = run_hub(low), run_hub(low | {"open_water": ahead | {"all_low_cycle_loads_considered": True}})
    torques = [result.data["hub"]["open_water"]["blade_load"]["spindle_amplitude_kNm"] for result in (raised, kept)]
    assert torques == pytest.approx([16.237, 6.4950], rel=1e-4)
    assert [warned(result, "load_fluctuation is raised to 0.5") for result in (raised, kept)] == [True, False]


def test_the_defaults_behind_mt_are_reported():
    ahead = {"U1_MPa": 80, "U2": 0.2, "high_cycle_safety": 1.8, "astern": False, "speed_kn": 15}
    result = run_hub({"hub.open_water.load_fluctuation": None, "open_water": ahead})
    keys = {assumption["key"] for assumption in result.data["assumptions"]}
    assert {"hub.open_water.load_fluctuation", "open_water.wake_variation"} <= keys


def test_the_greatest_pressure_is_no_less_than_a_given_mean():
    # The default would be 80 - 15 = 65 bar. Half of 72 bar on 0.3 m2 is 1080 kN.
    cycles = run_hub({"hub.open_water.mean_pressure_bar": 72}).data["hub"]["open_water"]
    assert cycles["start_stop"]["servo_amplitude_kN"] == pytest.approx(1080)


def test_without_ice_the_design_pressure_must_still_reach_the_relief_setting():
    check = by_name(run_hub({"ice": None, "hub.servo.relief_pressure_bar": 100}))["servo_pressure"]
    assert (check.status, check.utilisation) == ("fail", 1.25)


def test_no_stop_lies_before_the_free_running_pitch():
    # 30 degrees typed in radians. P/D = 1 is atan(1 / 0.7 pi) at 0.7R.
    pump = {"hub.servo.relief_side": "pump"}
    result = run_hub(pump | {"hub.crank.stop_angle_deg": 0.52})
    assert result.data["hub"]["crank_angle_deg"]["static"] == pytest.approx(24.453, abs=1e-3)
    assert warned(result, "stop_angle_deg is 0.52")
    assert not warned(run_hub(pump), "stop_angle_deg is")


@pytest.mark.parametrize(("pitch_m", "angle"), [(3.6, 22.257), (2.0, 17.657)])
def test_the_ice_angle_covers_a_given_bollard_pitch(pitch_m, angle):
    # atan(0.9 / 0.7 pi); and atan(0.7 / 0.7 pi), which a smaller bollard pitch does not lower.
    angles = run_hub({"propeller.bollard_pitch_m": pitch_m}).data["hub"]["crank_angle_deg"]
    assert angles["ice"] == pytest.approx(angle, abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        (
            DNV | {"hub.carrier.friction_coefficient": 0.15},
            "carrier.friction_coefficient = 0.15, where the rule has 0.1 ",
        ),
        (
            DNV | {"hub.blade_bolts.friction_coefficient": 0.3},
            "bolts.friction_coefficient = 0.3, where the rule has 0.15",
        ),
        ({"hub.rod.shrink_fit.friction_coefficient": 0.2}, "fit.friction_coefficient = 0.2, where the rule has 0.15"),
        ({"hub.carrier.friction_coefficient": 0.05}, "carrier.friction_coefficient is not used"),
        (DNV | {"hub.carrier.friction_coefficient": 0.1}, None),
    ],
)
def test_a_friction_coefficient_that_flatters_or_is_unused_is_named(changes, text):
    result = run_hub(changes)
    said = [line for line in (*result.warnings, *map(str, result.needs_approval)) if "friction_coefficient" in line]
    assert [text in line for line in said] == ([True] if text else [])


def test_says_where_a_pass_rests_on_calculated_friction_under_ur_i3():
    # Eq. 55 with 0.33: 66 sqrt(0.67 x 1.3 x 900 / (0.5 x 2 x 650)) = 72.48 mm.
    result = run_hub({"hub.friction": "calculated", "hub.dowel_pins.diameter_mm": 70})
    assert by_name(result)["dowel_pins_failure"].status == "pass"
    assert warned(result, "approves another, hub.dowel_pins_failure would fail: utilisation 1.04")


def test_the_wall_feels_only_its_own_side_of_a_cycle():
    # 20 bar about a mean of 10 presses on one wall from 0 to 30 bar, as starting to 30 bar does.
    pressures = {"greatest_pressure_bar": 30, "mean_pressure_bar": 10, "friction_pressure_bar": 20}
    result = run_hub({f"hub.open_water.{key}": value for key, value in pressures.items()})
    wall = result.data["hub"]["checks"]["hub.retaining_wall_open_water"]
    assert wall["pitch_change_amplitude_MPa"] == pytest.approx(wall["start_stop_amplitude_MPa"])


def test_friction_that_holds_the_blade_leaves_the_mechanism_unloaded():
    result = run_hub(DNV, torque=0.1)
    assert by_name(result)["crank_pin_failure"].utilisation == 0
    assert "hub.crank_pin_failure" not in result.data["pyramid"]
    assert warned(result, "Friction takes the whole")
    # A mean stress above the tensile strength fails all the same.
    overloaded = run_hub(DNV | {"hub.crank.bollard_spindle_torque_kNm": 2000}, torque=0.1)
    assert by_name(overloaded)["crank_pin_fatigue"].status == "fail"


def test_bolts_without_prestress_fail_in_separation():
    assert by_name(run_hub({"hub.blade_bolts.prestress_MPa": 0}))["blade_bolt_separation_ice"].status == "fail"


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"hub.dowel_pins.diameter_mm": 70}, "Q_smax in place of Q_sex, hub.dowel_pins_failure would pass"),
        (DNV | {"hub.dowel_pins.diameter_mm": 50}, "[3.3.3], hub.dowel_pins_failure would pass"),
        (DNV, "[3.3.1] as printed, hub.crank_pin_failure would pass"),
        ({"ice.cycles": 1e11, "hub.carrier.fatigue_strength_1e7_MPa": 10}, "ask for no fatigue analysis"),
    ],
)
def test_says_where_another_reading_turns_a_check(changes, text):
    assert warned(run_hub(changes), text)


def test_warns_where_ice_and_open_water_together_use_up_the_life():
    def weld(cycles):
        return run_hub(
            {"hub.rod.weld": [{"diameter_mm": 82, "type": "butt"}], "hub.rod.least_diameter_mm": 82} | cycles
        )

    few = {f"hub.open_water.{name}_cycles": 1 for name in ("start_stop", "pitch_change", "blade_load")}
    entries = weld(few).data["hub"]["checks"]
    in_ice, each = entries["hub.rod_weld_1_fatigue"]["damage"], entries["hub.rod_weld_1_open_water"]["damage"]
    assert 0.1 < in_ice < 1
    assert not warned(weld(few), "add up to")
    assert warned(weld(dict.fromkeys(few, 0.99 / each)), "add up to")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"hub.dowel_pins": {"count": 2}}, "diameter_mm is missing.*pitch_circle_mm is missing"),
        ({"hub.guide_block": None}, "retaining_wall. needs .hub.guide_block. with yield_MPa, breadth_mm, height_mm"),
        ({"hub.crank": None}, "needs .hub.crank. with pin_in, radius_mm"),
        ({"hub.crank.stop_angle_deg": None}, "stop_angle_deg is missing"),
        ({"hub.crank.pin_in": "crosshead"}, "worst at zero angle"),
        ({"hub.crank.bollard_spindle_torque_kNm": None}, "bollard_spindle_torque_kNm is missing"),
        ({"hub.crank.radius_mm": 700}, "more than the hub's radius"),
        ({"hub.crank_pin.diametre_mm": 100}, "Did you mean 'diameter_mm'"),
        ({"hub.crank_pin.yield_MPa": 900}, "cannot be above tensile_MPa"),
        ({"hub.crank_pin.fatigue_strength_1e7_MPa": 800}, "amplitude, not the range"),
        ({"hub.crank_pin.diameter_mm": 9}, "no short beam"),
        ({"hub.retaining_wall.thickness_mm": 9}, "under a tenth"),
        ({"hub.blade_bolts.plane_radius_mm": 1000}, "radius of the blade's root"),
        ({"hub.blade_bolts.pitch_circle_mm": 800}, "more than hub.carrier.diameter_mm"),
        ({"hub.blade_bolts.prestress_MPa": 650}, "must be less than yield_MPa"),
        ({"hub.blade_bolts.tightening": None}, "either tightening or tightening_factor"),
        ({"hub.blade_bolts.angles_deg": [0, 90]}, "2 values for 8 bolts"),
        ({"hub.blade_bolts.angles_deg": [90] * 8}, "two bolts in one place"),
        ({"hub.blade_bolts.forward_distances_mm": [90] * 8}, "Add backward_distances_mm"),
        ({"hub.blade_bolts.angles_deg": [0] * 8} | dict.fromkeys(DISTANCES, [90] * 8), "either as angles_deg"),
        (dict.fromkeys(DISTANCES, [0.6] * 8), "Give them in mm"),
        ({"hub.carrier.seawater": True}, "either alloy or fatigue_strength_1e7_MPa"),
        ({"hub.carrier.alloy": "CU3"}, "set seawater = true"),
        ({"hub.cylinder.wall_mm": 350}, "leaves no bore"),
        ({"hub.rod.thread": [{"diameter_mm": 40, "length_mm": 99}]}, "thread.1..diameter_mm must be more than bore"),
        ({"hub.rod.least_diameter_mm": 160}, "fillet.1..diameter_mm is below least_diameter_mm"),
        ({"hub.rod.material": "bronze"}, "steel only"),
        ({"hub.rod.material": "bronze", "hub.rod.weld": None}, "youngs_modulus_GPa is missing"),
        ({"hub.carrier.seawater": True, "hub.carrier.alloy": "16Cr5Ni"}, 'does not go with material "bronze"'),
        ({"hub.servo.piston_area_mm2": 3.4e5}, "more than the bore of .hub.cylinder. .331831 mm2"),
        ({"hub.open_water.greatest_pressure_bar": 90}, "above hub.servo.design_pressure_bar"),
        ({"hub.open_water.load_fluctuation": None}, "load_fluctuation is missing"),
        ({"propeller.power_kW": None}, "Add propeller.power_kW, or hub.carrier.bollard_blade_force_kN"),
        ({"propeller.thrust_kN": None, "hub.carrier": None}, "Add propeller.thrust_kN, or hub.open_water.mean_blade"),
        (DNV | {"hub.carrier": None}, "needs .hub.carrier. with .*inner_diameter_mm"),
        (DNV | {"hub.carrier.flange_share": None}, "flange_share is missing"),
        (FIXED, "belong to a controllable pitch"),
        ({"ice": None, "hub.open_water": None}, "no loads"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(InputError, match=re.compile(message, re.DOTALL)):
        run_hub(changes)


@pytest.mark.parametrize("seed", range(6))
def test_a_larger_net_load_never_lowers_a_utilisation(seed):
    rng = np.random.default_rng(seed)
    changes = [{}, DNV, CROSS_HEAD | {"ice.class": "IA", "hub.friction": "calculated"}][seed % 3] | {
        "hub.blade_bolts.prestress_MPa": rng.uniform(50, 600),
        "hub.cylinder_bolts.prestress_MPa": rng.uniform(50, 600),
        "hub.servo.design_pressure_bar": rng.uniform(40, 150),
    }
    force, torque, before = rng.uniform(0.2, 0.6), rng.uniform(0.2, 0.6), {}
    for _ in range(4):
        # Force alone adds friction and so relieves the mechanism: the torque must grow at least as fast.
        growth = rng.uniform(1, 2)
        force, torque = force * growth, torque * growth * rng.uniform(1, 1.3)
        result = run_hub(changes, force=force, torque=torque)
        checks = by_name(result)
        for name, utilisation in before.items():
            assert checks[name].utilisation >= utilisation, name
        before = {name: check.utilisation for name, check in checks.items() if not check.demanded}
        for id, step in result.data["pyramid"].items():
            assert (step["yield_load_kN"] >= step["F_ex_kN"]) == (checks[id.removeprefix("hub.")].status == "pass")


def test_a_part_is_fully_used_at_its_yield_load():
    pyramid = run_hub(DNV | {"hub.servo.relief_side": "pump"}).data["pyramid"]
    assert len(pyramid) == 19
    for name in ("blade_bolts", "dowel_pins", "carrier", "cylinder_end", "rod_bolts", "rod_shrink_fit"):
        id = f"hub.{name}_failure"
        scale = pyramid[id]["yield_load_kN"] / 2000
        result = run_hub(DNV | {"hub.servo.relief_side": "pump", "hub.open_water": None}, force=scale, torque=scale)
        assert by_name(result)[id.removeprefix("hub.")].utilisation == pytest.approx(1), id


def test_a_stronger_blade_never_lowers_the_failure_load_or_the_hub_s_utilisation():
    rng, plain = np.random.default_rng(1), own_basis({"hub": FASTENING}).case.given()
    scale, strengths, before = 1.0, np.array([200.0, 450.0]), np.zeros(3)
    for step in range(6):
        if step % 2:
            scale *= rng.uniform(1, 1.3)
        else:
            strengths += rng.uniform(0, 80, 2)
        blade = {"series": "B", "pitch_ratio": 1.0, "thickness_scale": scale}
        material = {"name": "CU3", "yield_MPa": float(strengths[0]), "tensile_MPa": float(strengths[1])}
        propeller = plain["propeller"] | {"ear": 0.55}
        basis = design_basis(make_case(plain | {"blade": blade, "material": material, "propeller": propeller}))
        checks = by_name(check_job(make_job(basis), only="hub"))
        now = [basis.ice.loads.F_ex_kN, *(checks[f"{part}_failure"].utilisation for part in FASTENING)]
        assert np.all(now > before)
        before = np.array(now)


def test_an_unnamed_blade_material_needs_the_bolt_factor():
    basis = own_basis({"hub": FASTENING})
    with pytest.raises(InputError, match="bolt_factor"):
        check_job(make_job(replace(basis, known_material=replace(basis.material, name="user's own"))), only="hub")
