"""Shaft lines on a 4 m, four-bladed propeller, under round ice loads that can be followed by hand."""

import math
import tomllib
from dataclasses import replace
from functools import cache

from cases import REFERENCE
from formulas import assert_working

from bladefea.assess.basis import design_basis
from bladefea.assess.shaft.group import assess_line
from bladefea.assess.shaft.line import Line
from bladefea.case.read import make_case

LOADS = {
    "F_ex_kN": 2000.0,
    "F_b_kN": 700.0,
    "F_f_kN": 500.0,
    "T_b_kN": 770.0,
    "T_f_kN": 550.0,
    "T_bollard_kN": 600.0,
    "Q_max_kNm": 800.0,
    "N_ice": 2.5e7,  # 1e8 cycles in the shaft
}
POWER_KW = 400 * 5 * math.pi  # 400 kNm at 150 rpm
GIVEN = {"name": "given", "peak_torque_kNm": 1000, "torque_amplitude_kNm": 400}
MOTOR = {"masses": ["motor"], "characteristic": "constant-torque", "max_torque_percent": 100}


def case_data(shaftline, ice=None, **propeller):
    data = tomllib.loads((REFERENCE / "case.toml").read_text(encoding="utf-8"))
    data["propeller"] |= {"drive": "electric", "power_kW": POWER_KW, "thrust_kN": 480} | propeller
    data["propeller"] = {key: value for key, value in data["propeller"].items() if value is not None}
    data["ice"] |= ice or {}
    return data | {"shaftline": shaftline}


@cache
def _basis(ice, propeller):
    return design_basis(make_case(case_data({}, dict(ice), **dict(propeller)), REFERENCE))


def make_line(shaftline, ice=None, loads=None, **propeller):
    case = make_case(case_data(shaftline, ice, **propeller), REFERENCE)
    basis = replace(_basis(tuple((ice or {}).items()), tuple(propeller.items())), case=case)
    known = basis.ice.quantities
    rounded = {key: replace(known[key], value=value) for key, value in (LOADS | (loads or {})).items() if key in known}
    return Line(basis, case.shaftline, basis.ice.with_quantities(rounded))


def assessed(shaftline, *args, **keywords):
    """The checks by their ids less "shaft.", and all findings. Each check's printed formulas are worked out too."""
    findings = assess_line(make_line(shaftline, *args, **keywords))
    for check in findings.checks:
        assert_working([vars(step) for step in check.steps], check.id)
    return {check.id.removeprefix("shaft."): check for check in findings.checks}, findings


def two_masses(hertz, engine=MOTOR, **spring):
    """A propeller of 10,000 kg m2 and a motor of 30,000, with this natural frequency."""
    stiffness = 7500 * (math.tau * hertz) ** 2 / 1e6
    return {
        "mass": [{"name": "propeller", "inertia_kgm2": 10_000}, {"name": "motor", "inertia_kgm2": 30_000}],
        "spring": [{"name": "shaft", "between": ["motor", "propeller"], "stiffness_MNm_rad": stiffness} | spring],
        "engine": engine,
    }


def geared_line():
    """An engine of two masses at four times the propeller's speed, and a generator on a branch."""
    inertias = {"propeller": 9000, "wheel": 2500, "pinion": 40, "generator": 30, "flywheel": 1200, "crank": 700}
    springs = {
        "shaft": ("propeller", "wheel", 25, 2000),
        "take-off": ("generator", "pinion", 0.4, 300),
        "coupling": ("pinion", "flywheel", 0.9, 2500),
        "crankshaft": ("crank", "flywheel", 60, 900),
    }
    return {
        "mass": [{"name": name, "inertia_kgm2": inertia} for name, inertia in inertias.items()],
        "spring": [
            {"name": name, "between": [a, b], "stiffness_MNm_rad": k, "damping_Nms_rad": c}
            for name, (a, b, k, c) in springs.items()
        ],
        "gear_mesh": [{"pinion": "pinion", "wheel": "wheel", "ratio": 4}],
        "engine": MOTOR | {"masses": ["crank"]},
    }


def _part(defaults):
    def make(**changes):
        return {key: value for key, value in ({"name": "a"} | defaults | changes).items() if value is not None}

    return make


section = _part(
    {"at": "given", "kind": "propeller", "diameter_mm": 400, "yield_MPa": 500, "tensile_MPa": 700}
    | {"size_factor": 0.8, "mean_stress_factor": 0.75}
)
fit = _part(
    {"at": "given", "kind": "propeller", "materials": "steel-steel", "diameter_mm": 500, "length_mm": 1000}
    | {"pressure_MPa": 60, "max_pressure_MPa": 100, "hub_diameter_mm": 1000, "permissible_hub_stress_MPa": 250}
)
flange = _part(
    {"kind": "propeller", "section": "a", "thickness_mm": 120, "fillet_radius_mm": 50, "pitch_circle_mm": 800}
    | {"bolts": 10, "bolt_diameter_mm": 70, "bolt_yield_MPa": 600, "tightening": "torque", "fitted_diameter_mm": 75}
    | {"pins": 4, "pin_diameter_mm": 70, "pin_yield_MPa": 500, "pin_circle_mm": 800}
)
spline = _part(
    {"at": "given", "pitch_diameter_mm": 400, "length_mm": 300, "teeth": 40, "flank_height_mm": 10}
    | {"tooth_thickness_mm": 16, "load_share": 0.75, "allowable_contact_MPa": 120, "allowable_shear_MPa": 90}
)
gear = _part({"at": "given", "ratio": 5})
clutch = _part({"at": "given", "static_torque_kNm": 1500, "dynamic_torque_kNm": 900})
coupling = _part(
    {"at": "given", "max_torque_kNm": 2000, "repeated_torque_kNm": 900}
    | {"torque_range_kNm": 800, "vibratory_torque_kNm": 400}
)
bearing = _part({"kind": "thrust", "capacity_kN": 2500})
ROLLING = {"dynamic_rating_kN": 5000, "equivalent_load_kN": 500, "life_exponent": 3}
