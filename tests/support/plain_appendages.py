"""Every appendage in round numbers, on the propeller of plain_hub."""

from dataclasses import replace

from plain_hub import round_basis

from bladefea.assess.job import make_job
from bladefea.assess.run import check_job
from bladefea.working import Step

APPENDAGES = {
    "pod": {"pulling": False, "front": False, "strut_side_area_m2": 4, "strut_front_area_m2": 2}
    | {"pod_side_area_m2": 12, "pod_front_area_m2": 3},
    "blade_loss": {"propeller_distance_m": 2.5, "bearing_height_m": 3},
    "rudder": {"height_m": 5, "chord_m": 3, "waterline_height_m": 6, "rule_length_m": 100, "torque_arm_m": 0.5},
    "ice_horn": {"length_m": 1.5, "extension_m": 0.8},
    "nozzle": {"diameter_m": 4, "length_m": 2, "profile_height_m": 0.5},
    "shaft_bracket": {"width_m": 1},
    "shaft": {"diameter_m": 0.5},
    "accelerations": {"length_m": 100, "displacement_t": 10000, "stem_angle_deg": 30, "icebreaking_astern": False}
    | {"vertical_force_kN": 15000, "bow_force_kN": 6000, "equipment": [{"name": "Engine", "x_m": 25, "height_m": -5}]},
    "ice_boxes": {"installed_power_kW": 7500, "volumes_m3": [12, 11]},
    "steering": {"open_water_torque_kNm": 300},
}
PULLING = {"appendages.pod.pulling": True, "appendages.pod.thrust_bearing_factor": 1.2, "propeller.position": "pulling"}


def run_appendages(changes=None, tables=APPENDAGES):
    basis = round_basis({"appendages": tables}, changes)
    if basis.ice:
        basis = replace(basis, ice=with_given_steps(basis.ice))
    return check_job(make_job(basis), only="appendages")


def with_given_steps(ice):
    """The blade loss starts from the workings of F_ex and Q_sex, so the round numbers need one each."""
    F_ex = Step("F_ex", "", ice.loads.F_ex_kN, "kN", "", remark="a round number")
    Q_sex = Step("Q_sex", "", ice.loads.Q_sex_kNm, "kNm", "", remark="a round number")
    workings = {"F_ex_kN": (F_ex,), "Q_sex_kNm": (F_ex, Q_sex)}
    return ice.with_quantities({key: replace(ice.quantities[key], steps=steps) for key, steps in workings.items()})


def loads_of(changes=None):
    return run_appendages(changes).data["appendages"]["loads"]
