"""A hub with every part, behind a blade of constant chord and pitch, under loads in round numbers.

The blade makes the geometry plain: ice acts at 0.8R or 0.95R, the chord is 1.2 m and P/D is 1.
"""

import copy
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

from bladefea.assess.basis import case_blade, design_basis
from bladefea.assess.job import make_job
from bladefea.assess.run import check_job
from bladefea.case.read import make_case
from bladefea.checks import Quantity
from bladefea.rules.load_cases import load_cases

SECTIONS = "r/R,c/D,P/D,skew_deg,rake/D,t/c,f/c\n" + "".join(
    f"{r / 10},0.3,1,0,0,{0.18 - 0.015 * r:.3f},0.01\n" for r in range(2, 11)
)
PROPELLER = {
    "propeller": {
        **{"diameter_m": 4.0, "hub_diameter_m": 1.2, "blades": 4, "rpm": 150, "pitch_control": "controllable"},
        **{"ducted": False, "reversing": True, "power_kW": 5500, "thrust_kN": 480},
    },
    "blade": {"sections": "sections.csv", "thickness_form": "naca66-mod", "mean_line": "a0.8"},
    "material": {"name": "CU3"},
    "ice": {"class": "PC5", "cycles": 1e7},
}


def _metal(material, yield_MPa, tensile_MPa):
    return {"material": material, "yield_MPa": yield_MPa, "tensile_MPa": tensile_MPa, "roughness_um": 1.6}


def _bolts(count, diameter, yield_MPa):
    return {"count": count, "least_diameter_mm": diameter, "yield_MPa": yield_MPa, "prestress_MPa": 400}


HUB = {
    "blade_bolts": _bolts(8, 60, 650)
    | {"thread_diameter_mm": 68, "pitch_circle_mm": 600, "plane_radius_mm": 500}
    | {"tightening": "elongation", "seat_material": "steel"},
    "dowel_pins": {"count": 2, "diameter_mm": 80, "pitch_circle_mm": 500, "yield_MPa": 650},
    "carrier": _metal("bronze", 245, 590)
    | {"inner_diameter_mm": 700, "diameter_mm": 750, "breadth_mm": 60, "thickness_mm": 100}
    | {"notch": "shoulder", "fillet_mm": 8, "seawater": False, "flange_share": 0.5},
    "crank": {"pin_in": "crank-disk", "radius_mm": 200, "stop_angle_deg": 30, "bollard_spindle_torque_kNm": 20},
    "crank_pin": _metal("forged-steel", 600, 800) | {"diameter_mm": 160, "height_mm": 100, "fillet_mm": 10},
    "guide_block": {"breadth_mm": 200, "height_mm": 90, "yield_MPa": 280},
    "retaining_wall": _metal("cast-steel", 500, 700) | {"thickness_mm": 100, "height_mm": 80, "fillet_mm": 10},
    "servo": {"piston_area_mm2": 3e5, "design_pressure_bar": 80, "relief_pressure_bar": 30, "relief_side": "actuator"},
    "cylinder": {"diameter_mm": 700, "wall_mm": 25, "end_thickness_mm": 40, "end_height_mm": 100, "yield_MPa": 245},
    "cylinder_bolts": _bolts(20, 25, 640) | {"flange_material": "bronze"},
    "rod": _metal("forged-steel", 500, 750)
    | {
        **{"diameter_mm": 180, "least_diameter_mm": 150, "bore_mm": 50, "support_distance_mm": 4000},
        "thread": [{"diameter_mm": 160, "length_mm": 200}],
        "sleeve": [{"diameter_mm": 260, "bore_mm": 170, "thread_length_mm": 150, "yield_MPa": 400}],
        "bolts": _bolts(12, 30, 640),
        "shrink_fit": {"diameter_mm": 200, "length_mm": 500, "cross_head_width_mm": 400, "yield_MPa": 500}
        | {"least_interference_mm": 0.3, "greatest_interference_mm": 0.35},
        "fillet": [{"diameter_mm": 150, "shoulder_diameter_mm": 180, "radius_mm": 6}],
        "boring": [{"diameter_mm": 180, "hole_diameter_mm": 20}],
        "weld": [{"diameter_mm": 180, "type": "butt"}],
    },
    "open_water": {"safety_factor": 1.5, "voyages": "other", "dynamic_positioning": False, "load_control": False}
    | {"friction_pressure_bar": 5, "load_fluctuation": 0.6},
}
DNV = {"ice.rules": "dnv-cg-0041"}


def changed(data, changes):
    """With values set by dotted key; None removes the key."""
    data = copy.deepcopy(data)
    for path, value in changes.items():
        *tables, key = path.split(".")
        table = data
        for name in tables:
            table = table.setdefault(name, {})
        if value is None:
            table.pop(key, None)
        else:
            table[key] = copy.deepcopy(value)
    return data


@cache
def _blade():
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "sections.csv").write_text(SECTIONS)
        return case_blade(make_case(PROPELLER, folder))


def own_basis(tables, changes=None):
    """With the rule loads of the blade itself."""
    return design_basis(make_case(changed(PROPELLER | tables, changes or {})), _blade())


def round_basis(tables, changes=None, force=1.0, torque=1.0):
    """F_b 800, F_f 500 and F_ex 2000 kN times `force`, with their spindle torques times `torque`."""
    basis = own_basis(tables, changes)
    if basis.ice is None:
        return basis
    torques = {f"Q_LC{i}_kNm": torque * Q for i, Q in enumerate((300, 100, 110, 60, 200), 1)}
    quantities = {
        "F_ex_kN": Quantity(2000 * force, basis.ice.ur_i3("Eq. 19"), {}),
        "Q_sex_kNm": Quantity(900 * torque, basis.ice.ur_i3("Eq. 20, 21"), {}),
        "Q_smax_kNm": Quantity(300 * torque, "UR I3 5.3.7", torques | {"c07_m": 1.2 * torque / force}),
    }
    cases = load_cases(800 * force, 500 * force, basis.case.propeller.ducted, True)
    return replace(basis, ice=replace(basis.ice.with_quantities(quantities), cases=cases))


def run_hub(changes=None, hub=HUB, **scales):
    return check_job(make_job(round_basis({"hub": hub}, changes, **scales)), only="hub")


def by_name(result, group="hub"):
    return {c.id.removeprefix(f"{group}."): c for c in result.checks if c.id.startswith(f"{group}.")}
