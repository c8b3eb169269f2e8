"""A shaft line that is half described, or described wrongly, gets one clear message."""

import pytest
from cases import REFERENCE
from shaft_cases import (
    GIVEN,
    MOTOR,
    assessed,
    bearing,
    case_data,
    clutch,
    fit,
    flange,
    gear,
    geared_line,
    section,
    two_masses,
)

from bladefea.assess.run import check
from bladefea.case.read import make_case
from bladefea.errors import InputError

STATION = {"station": [{"name": "s", "inertia_share": 0.5}]}
RIGID = {"elastic_coupling": False, "strokes": 2, "cylinders": 6}
HARMONIC = {"order": 3, "torque_kNm": 5}


def plus(key, entry):
    table = two_masses(30)
    return table | {key: [*table.get(key, []), entry]}


def engine(**keys):
    return two_masses(30, {"masses": ["motor"]} | keys)


def link(name, *between):
    return {"name": name, "between": list(between), "stiffness_MNm_rad": 1}


PARTS = [
    ({"section": [section(size_factor=None, tensile_MPa=None)]}, "Add tensile_MPa, size_factor, or else sn_points"),
    ({"section": [section(sn_points_MPa=[90, 40, 30])]}, "already includes"),
    ({"section": [section(sn_points_MPa=[9, 40, 30], size_factor=None, mean_stress_factor=None)]}, "must fall"),
    ({"section": [section(bore_mm=400)]}, "bore_mm"),
    ({"section": [section(tensile_MPa=400)]}, "above tensile_MPa"),
    ({"section": [section(kind="gear")]}, "needs bending_moment_kNm"),
    ({"section": [section(distance_m=1, bending_share=1)]}, "cannot both"),
    ({"section": [section(distance_m=1)]}, "needs bearing_spans_m"),
    ({"section": [section(torsion_notch_factor=1.3)]}, "Add bending_notch_factor"),
    ({"section": [section(yield_MPa=60, tensile_MPa=60)]}, "no more strength"),
    ({"section": [section(name="A b"), section(name="a-B")]}, "name of another"),
    ({"section": [section(name="--")]}, "a letter or a digit"),
    ({"clutch": [clutch(at="givn")]}, "Did you mean 'given'"),
    ({"clutch": [{"name": "a", "at": "given"}]}, "(?s)static_torque_kNm is missing.*dynamic_torque_kNm is missing"),
    ({"fit": [fit(kind="gear-wheel", permissible_hub_stress_MPa=None)]}, "needs hub_yield_MPa"),
    ({"fit": [fit(hub_diameter_mm=500)]}, "must be above"),
    ({"fit": [fit(max_pressure_MPa=50)]}, "below pressure_MPa"),
    ({"flange": [flange()]}, r"Add a \[\[shaftline.section\]\]"),
    ({"section": [section()], "flange": [flange(pins=None, pin_yield_MPa=None)]}, "Add pins, pin_yield_MPa"),
    ({"section": [section()], "flange": [flange(tightening=None)]}, "add tightening"),
    ({"section": [section()], "flange": [flange(carries_thrust=False)]}, "carries the thrust"),
    ({"section": [section()], "flange": [flange(recess_mm=120)]}, "recess_mm"),
    ({"section": [section(kind="intermediate")], "flange": [flange(kind="intermediate")]}, "need the bending moment"),
    ({"gear": [gear(root_safety=2)]}, "Add pitting_safety, scuffing_safety"),
    ({"bearing": [bearing(kind="aft")]}, "Add static_load_kN"),
    ({"bearing": [bearing(life_factor=2)]}, "Add dynamic_rating_kN, equivalent_load_kN, life_exponent"),
    ({"bearing": [bearing(kind="other")]}, "no use for capacity_kN"),
    ({"station": [{"name": "s"}]}, "add inertia_share"),
    ({"station": [GIVEN | {"torque_amplitude_kNm": 1100}]}, "half the range"),
    ({"method": "time-domain"}, "needs a lumped model"),
    (STATION, "the motor's peak torque"),
]
MODELS = [
    (plus("mass", {"name": "loose", "inertia_kgm2": 1}), "nothing joins loose"),
    (plus("mass", {"name": "motor", "inertia_kgm2": 1}), "used twice"),
    (plus("spring", link("again", "motor", "propeller")), "closes a loop"),
    (plus("spring", link("itself", "motor", "motor")), "closes a loop"),
    (plus("spring", link("more", "motor", "moter")), "Did you mean 'motor'"),
    (plus("station", GIVEN | {"name": "shaft"}), "both a spring and a station"),
    ({"mass": [{"name": "screw", "inertia_kgm2": 1}]}, 'name = "propeller"'),
    ({"mass": [{"name": "propeller", "inertia_kgm2": 1}]}, "at least one spring"),
    (two_masses(30, twist_limit_deg=5), "Add limiter_stiffness_MNm_rad"),
    (two_masses(30, cubic_MNm_rad3=-5), "torque falls"),
    (two_masses(30, stiffness_MNm_rad=2.5e7), "Check its unit"),
    (two_masses(30, {"max_torque_percent": 100}), "engine.masses is missing"),
    (engine(masses=["propeller"]), "holds the propeller"),
    (engine(max_torque_percent=100) | {"method": "time-domain"}, "engine.torque_percent"),
    (engine(speed_percent=[0, 100], torque_percent=[100]), "same number"),
    (engine(speed_percent=[0, 1], torque_percent=[100, 100]), "must rise, and reach 100"),
    (engine(speed_percent=[0, 100], torque_percent=[0.5, 1]), "must reach 100"),
    (engine(speed_percent=[0, 100], torque_percent=[100, 90]), "under 100 at the nominal speed"),
    (engine(speed_percent=[0, 100], torque_percent=[100, 100], max_torque_percent=120), "above the whole"),
    (engine(firing_angles_deg=[0, 90]), "one angle for each"),
    (engine(masses=["a", "b"], harmonic=[HARMONIC]), "need firing_angles_deg"),
    (engine(harmonic=[HARMONIC, HARMONIC]), "given twice"),
    (
        geared_line() | {"engine": {"masses": ["wheel", "crank"], "firing_angles_deg": [0, 9], "harmonic": [HARMONIC]}},
        "one speed",
    ),
    (two_masses(30) | {"min_rpm": 500}, "above the bollard speed"),
]
PLANTS = [
    (STATION, {"drive": None, "power_kW": None}, "propeller.power_kW and propeller.drive"),
    (STATION, {"drive": "diesel"}, "elastic_coupling is missing"),
    (STATION | {"engine": {"elastic_coupling": False}}, {"drive": "diesel"}, "strokes is missing"),
    (STATION | {"engine": RIGID}, {"drive": "diesel"}, "needs vibratory_torque_kNm"),
    (engine(**RIGID) | {"clutch": [clutch(at="shaft")]}, {"drive": "diesel"}, "needs vibratory_torque_kNm"),
    (
        engine(**RIGID | {"strokes": 4}) | {"method": "frequency-domain", "clutch": [clutch(at="shaft")]},
        {"drive": "diesel"},
        "needs vibratory_torque_kNm",
    ),
    (two_masses(30, MOTOR | RIGID), {"drive": "diesel"}, "engine.harmonic"),
    (two_masses(30, MOTOR | {"elastic_coupling": True}), {"drive": "diesel"}, "engine.strokes, engine.cylinders"),
    (two_masses(30), {"blades": 7}, "impact_angles_deg"),
    (two_masses(30) | {"method": "frequency-domain"}, {"blades": 7}, "Table 10 lacks 7 blades"),
    ({"bearing": [bearing()]}, {"thrust_kN": None}, "propeller.thrust_kN"),
]


@pytest.mark.parametrize(
    ("table", "propeller", "message"),
    [({"station": [GIVEN]} | table, {}, message) for table, message in PARTS + MODELS] + PLANTS,
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input(table, propeller, message):
    with pytest.raises(InputError, match=message):
        assessed(table, **propeller)


def test_the_shaft_line_needs_an_ice_class():
    data = case_data({"station": [GIVEN]})
    del data["ice"]
    with pytest.raises(InputError, match=r"\[ice\]"):
        check(make_case(data, REFERENCE), only="shaft")
