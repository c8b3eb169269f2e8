"""The loads on an azimuthing unit as one blade fails (UR I3 6.6)."""

import math

from bladefea.assess.appendages.loads import Load, Loads, Unit
from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.appendages import BladeLoss
from bladefea.rules.appendage_loads import WorstPosition, blade_loss_moments
from bladefea.rules.blade_strength import FAILURE_R_R
from bladefea.working import Working

_TABLE = "appendages.blade_loss"


def blade_loss(basis: DesignBasis, ice: IceLoads, table: BladeLoss) -> Loads:
    blade = basis.blade
    if table.bearing_height_m < blade.hub_diameter_mm / 2000:
        raise basis.error("appendages.blade_loss.bearing_height_m is less than the hub's radius. Check it.")
    clause = ice.ur_i3("6.6")
    failure = ice.quantities["F_ex_kN"]
    F_ex = ice.loads.F_ex_kN
    Q_sex = ice.loads.Q_sex_kNm

    # The workings of F_ex and Q_sex are repeated here, since the design loads show those by FE only with the blade.
    force = Working(failure.steps)
    force.step("F", failure.steps[-1].symbol, F_ex, "kN", clause)
    work = Working(ice.quantities["Q_sex_kNm"].steps)
    work.given("F_ex", F_ex, "kN", "the blade failure load", failure.clause)
    work.given("D", blade.diameter_mm / 1000, "m", "the propeller's diameter")
    r = FAILURE_R_R * blade.radius_mm / 1000
    work.step("r", f"{FAILURE_R_R} * D / 2", r, "m", ice.ur_i3("5.4.1"), remark="the radius at which F_ex acts")
    reach = table.propeller_distance_m
    work.given("a", reach, "m", "from the steering axis to the blades", f"{_TABLE}.propeller_distance_m")
    drop = table.bearing_height_m
    work.given("H", drop, "m", "from the shaft up to the slewing bearing", f"{_TABLE}.bearing_height_m")
    phi = float(blade.pitch_angle(blade.root_r_R))
    bending, steering = blade_loss_moments(F_ex, Q_sex, r, phi, reach, drop)

    bent = _in_position(work, bending)
    formula = "F_ex * sin(beta) * (H * cos(theta) - r)"
    bent.step("M_x", formula, bending.M_x, "kNm", clause, remark="the moment about the shaft's direction")
    formula = "F_ex * ((r * cos(theta) - H) * cos(beta) + a * sin(beta) * sin(theta)) + s * Q_sex * sin(theta)"
    bent.step("M_y", formula, bending.M_y, "kNm", clause, remark="the moment about the horizontal across the shaft")
    bent.step("M", "sqrt(M_x^2 + M_y^2)", bending.moment, "kNm", clause)
    turned = _in_position(work, steering)
    formula = "abs(F_ex * (a * sin(beta) * cos(theta) - r * cos(beta) * sin(theta)) + s * Q_sex * cos(theta))"
    turned.step("Q", formula, steering.moment, "kNm", clause)

    def load(name: str, unit: Unit, what: str, own: Working, symbol: str, cited: str, inputs: dict[str, float]) -> Load:
        return Load(
            part="blade_loss",
            name=f"blade_loss_{name}",
            unit=unit,
            what=what,
            title=f"Blade loss: {what}",
            clause=cited,
            inputs=inputs,
            work=own,
            symbol=symbol,
        )

    inputs = {"F_ex_kN": F_ex, "Q_sex_kNm": Q_sex, "r_m": r, "root_pitch_deg": math.degrees(phi)}
    inputs |= {"propeller_distance_m": reach, "bearing_height_m": drop}
    source = failure.clause if ice.table.failure_force_kN else f"by {failure.clause}"
    with_source = f"{clause}; F_ex {source}"
    loads = (
        load("force", "kN", "force on the unit as a blade fails", force, "F", with_source, failure.inputs),
        load("bending", "kNm", "largest bending moment at the slewing bearing", bent, "M", clause, inputs),
        load("steering", "kNm", "largest torque about the steering axis", turned, "Q", clause, inputs),
    )
    return Loads(loads)


def _in_position(shared: Working, worst: WorstPosition) -> Working:
    work = shared.copy()
    meaning = f"the blade's angle from upright, {math.degrees(worst.theta):g}°: the worst of a full turn, by a search"
    work.given("theta", worst.theta, "rad", meaning)
    meaning = "the force's angle to the shaft: the worst of zero, and plus or minus the root's pitch angle"
    work.given("beta", worst.beta, "rad", meaning)
    work.given("s", worst.sign, "", "the sense of the spindle torque: the worse of the two")
    return work
