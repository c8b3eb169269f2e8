"""Numbers that are more likely mistyped than true get a warning, and nothing else does."""

import math

import numpy as np
import pytest
from cases import EXAMPLES, example_with, holds_numbers, ice_free_case

import bladefea
from bladefea.assess.basis import design_basis
from bladefea.assess.inputs.ranges import RANGES, entry_of
from bladefea.assess.inputs.review import review_inputs
from bladefea.case.base import table_in

LINE = "propulsion-line"


def doubts(case):
    basis = design_basis(case)
    return review_inputs(case, basis.blade, basis.material, basis.ice).warnings


def numeric_keys(table, prefix=""):
    for name, field in table.model_fields.items():
        key = prefix + (field.alias or name)
        if inner := table_in(field.annotation):
            yield from numeric_keys(inner, f"{key}.")
        elif holds_numbers(field.annotation):
            yield key


def test_every_numeric_key_has_a_range_or_a_reason():
    keys = set(numeric_keys(bladefea.Case))
    assert sorted(key for key in keys if not entry_of(key)) == [], "Add these to assess/inputs/ranges.py."
    assert set(RANGES) - keys - {f"*.{key.rpartition('.')[2]}" for key in keys} == set()


@pytest.mark.parametrize("name", [LINE, "ducted-1a", "skewed-pc7", "open-pc5"])
def test_the_examples_draw_none(name):
    assert doubts(example_with(name, {})) == []


@pytest.mark.parametrize(
    "key, typed, said",
    [
        ("shaftline.mass.0.inertia_kgm2", 9.2e6, "t mm2 would be 9200"),
        ("shaftline.mass.0.inertia_kgm2", 938, "kgf m s2 would be 9199"),
        ("shaftline.section.3.diameter_mm", 0.26, "m would be 260"),
        ("shaftline.section.2.bore_mm", 0.15, "m would be 150"),
        ("appendages.accelerations.vertical_force_kN", 14.5, "MN would be 14500"),
        ("shaftline.clutch.0.static_torque_kNm", 54000, "Nm would be"),
        ("shaftline.bearing.0.static_load_kN", 0.21, "MN would be 210"),
        ("appendages.allowable.rudder_LC1_kN", 3.2e6, "N would be 3200"),
        ("appendages.steering.holding_torque_kNm", 1.15e6, "Nm would be 1150"),
        ("appendages.steering.working_pressure_bar", 17, "MPa would be 170"),
        ("hub.dowel_pins.diameter_mm", 0.08, "m would be 80"),
        ("hub.crank.stop_angle_deg", 0.52, "radians would be 29.79"),
        ("propeller.power_kW", 5.5, "MW would be 5500"),
        ("propeller.thrust_kN", 49, "tonnes-force would be 480.5"),
        ("propeller.rpm", 600, "tip speed"),
    ],
)
def test_one_slip_gives_one_warning_that_names_its_key_and_unit(key, typed, said):
    (warning,) = doubts(example_with(LINE, {key: typed}))
    assert key.rpartition(".")[2] in warning.split()[0]
    assert said in warning


def test_a_column_in_the_wrong_unit_is_one_slip():
    true = example_with(LINE, {}).shaftline.mass
    slipped = {f"shaftline.mass.{i}.inertia_kgm2": mass.inertia_kgm2 * 1000 for i, mass in enumerate(true)}
    of_column, of_mode = doubts(example_with(LINE, slipped))
    assert "shaftline.mass[1].inertia_kgm2" in of_column and "shaftline.mass[7].inertia_kgm2" in of_column
    assert "first mode" in of_mode


def test_a_stiffness_in_kNm_shows_in_the_first_mode():
    line = {
        "engine": {"masses": ["motor"]},
        "mass": [{"name": "propeller", "inertia_kgm2": 9000}, {"name": "motor", "inertia_kgm2": 60000}],
        "spring": [{"name": "shaft", "between": ["propeller", "motor"], "stiffness_MNm_rad": 20500}],
    }
    of_key, of_mode = doubts(example_with(LINE, {"shaftline": line, "monitor": None}))
    assert "kNm/rad would be 20.5" in of_key
    assert f"{math.sqrt(20500e6 * (1 / 9000 + 1 / 60000)) / math.tau:.0f} Hz" in of_mode


def test_a_thickness_over_the_radius_is_told(tmp_path):
    heading, *rows = (EXAMPLES / "ducted-1a" / "sections.csv").read_text(encoding="utf-8").splitlines()
    table = np.loadtxt(rows, delimiter=",")
    table[:, heading.split(",").index("t/D")] *= 2
    np.savetxt(tmp_path / "t_R.csv", table, delimiter=",", header=heading, comments="")
    for sections, told in ((tmp_path / "t_R.csv", True), ("sections.csv", False)):
        warnings = bladefea.rule_loads(example_with("ducted-1a", {"blade.sections": sections}))["warnings"]
        assert any("t/R" in warning for warning in warnings) == told


def test_an_own_load_that_hardly_uses_its_limit_is_told(tmp_path):
    grid = [(r, x, side) for r in np.linspace(0.25, 1, 9) for x in np.linspace(0, 1, 9) for side in ("face", "back")]
    rows = "".join(f"{r},{x},{side},{400 * (side == 'face')}\n" for r, x, side in grid)
    (tmp_path / "p.csv").write_text(f"r/R,x/c,side,p [Pa]\n{rows}", encoding="utf-8")
    patch = {"side": "back", "r_R": [0.8, 1.0]}
    loads = [
        {"name": "in_MN", "force_kN": 0.9} | patch,
        {"name": "in_kPa", "field": {"file": tmp_path / "p.csv"}},
        {"name": "true", "force_kN": 900} | patch,
        {"name": "spin", "rpm": 30},
    ]
    warnings = bladefea.check(ice_free_case(load_case=loads), refine=0.3).warnings
    assert [text.split()[0] for text in warnings if "its limit. Check the unit" in text] == [
        "load_case.in_MN",
        "load_case.in_kPa",
    ]
    assert any("0.9 MN would be 900" in text for text in warnings)


def test_the_monitor_tells_a_shaft_in_metres_without_a_propeller():
    curve = {"m1": 7.33, "log_k1": 19.05, "m2": 90.01, "log_k2": 160.88}
    time_s = np.arange(1001) / 100
    log = np.column_stack([time_s, np.cos(10 * np.pi * time_s)])
    result = bladefea.monitor({"monitor": {"diameter_mm": 0.4, "sn_curve": curve}}, log)
    assert any("0.4 m would be 400" in warning for warning in result.warnings)


def test_a_laboratory_rig_runs_without_a_doubt():
    stiffness_Nm_rad = 80e9 * math.pi / 32 * 0.008**4 / 0.5
    section = {"diameter_mm": 8, "yield_MPa": 600, "tensile_MPa": 800, "size_factor": 1, "mean_stress_factor": 0.9}
    case = bladefea.make_case(
        {
            "propeller": {"diameter_m": 0.25, "blades": 4, "ear": 0.55, "rpm": 900, "power_kW": 0.3}
            | {"pitch_control": "fixed", "ducted": False, "reversing": False, "drive": "electric"},
            "blade": {"series": "B", "pitch_ratio": 0.9},
            "material": {"name": "CU3"},
            "ice": {"class": "PC7"},
            "shaftline": {
                "method": "frequency-domain",
                "engine": {"masses": ["motor"], "characteristic": "constant-torque", "max_torque_percent": 150},
                "mass": [
                    {"name": "propeller", "inertia_kgm2": 4e-3},
                    {"name": "encoder", "inertia_kgm2": 1e-5},
                    {"name": "motor", "inertia_kgm2": 6e-3},
                ],
                "spring": [
                    {"name": name, "between": ends, "stiffness_MNm_rad": stiffness_Nm_rad / 1e6, "magnifier": 50}
                    for name, ends in (("aft", ["propeller", "encoder"]), ("forward", ["encoder", "motor"]))
                ],
                "section": [{"name": "shaft", "kind": "intermediate", "at": "aft"} | section],
            },
        }
    )
    assert [warning for warning in doubts(case) if "propeller.ear" not in warning] == []
    result = bladefea.check(case, only="shaft")
    two_masses_Hz = math.sqrt(stiffness_Nm_rad / 2 * (1 / 4e-3 + 1 / 6e-3)) / math.tau
    assert result.shaftline.modes[0].frequency_Hz == pytest.approx(two_masses_Hz, rel=1e-3)
