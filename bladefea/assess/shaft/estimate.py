"""The simple estimate of the peak torque, away from resonance (UR I3 5.6.4, Eq. 36 and 37)."""

import math

import numpy as np

from bladefea.assess.shaft.line import Line, Torque
from bladefea.assess.shaft.plant import Plant, engine_torque_kNm, rigid_diesel
from bladefea.case.shaft_parts import StationTable
from bladefea.case.shaftline import Method
from bladefea.rules import shaft_loads as rule
from bladefea.working import Working

_SHARE = "the share of the line's inertia that lies on the engine's side"


def station_estimate(line: Line, station: StationTable, objection: str) -> Torque:
    key = f"shaftline.station[{station.name}]"
    work = line.working()
    Q_emax, _ = engine_torque_kNm(line, work)
    _require_vibration(line, station.name, station.vibratory_torque_kNm)
    u = work.given("u", station.speed_ratio, "", "the speed here over the propeller's", f"{key}.speed_ratio")
    work.step("Q_e", "Q_emax / u", Q_emax / u, "kNm", line.clause("5.6.4"), remark="the engine's torque at this speed")
    work.given("s_I", station.inertia_share or 1, "", _SHARE, f"{key}.inertia_share")
    Q_vib = station.vibratory_torque_kNm or 0.0
    work.given("Q_vib", Q_vib, "kNm", "the vibratory torque in open water", f"{key}.vibratory_torque_kNm")
    return _estimate(line, work, objection)


def spring_estimates(plant: Plant, method: Method, objection: str) -> list[Torque]:
    line = plant.line
    model = plant.model
    shared = line.working()
    Q_emax, _ = engine_torque_kNm(line, shared)
    means = np.abs(plant.mean_torques_Nm(Q_emax * 1e3)) / 1e3
    if method != "time-domain" and not plant.drive.harmonics:
        given = {spring.name: spring.vibratory_torque_kNm for spring in line.table.spring}
        for name in model.spring_names:
            if name in line.table.places_used:
                _require_vibration(line, name, given.get(name))
    driven = np.abs(model.static_torques_Nm(model.drive_shares())) > 1e-9
    shares = model.inertia_shares()
    estimates = []
    for i, spring in enumerate(model.springs):
        work = shared.copy()
        u = work.given(
            "u", spring.speed_ratio, "", f"the speed of '{spring.name}' over the propeller's", "lumped model"
        )
        if math.isclose(means[i], Q_emax / u, rel_tol=1e-10):
            remark = "the engine's torque at this speed"
            work.step("Q_e", "Q_emax / u", means[i], "kNm", line.clause("5.6.4"), remark=remark)
        else:
            meaning = f"the steady torque in '{spring.name}' while the propeller takes {Q_emax:.5g} kNm"
            work.given("Q_e", means[i], "kNm", meaning, "lumped model")
        work.given("s_I", shares[i], "", _SHARE, "lumped model")
        given_vibration(work, plant, i)
        if objection or driven[i]:
            estimates.append(_estimate(line, work, objection))
        else:
            estimates.append(_estimate(line, work, "it does not hold for a branch"))
    return estimates


def given_vibration(work: Working, plant: Plant, spring: int) -> float:
    """Adds Q_vib of a spring, in kNm."""
    torques, speeds = plant.steady_vibration
    meaning = "the steady vibratory torque in open water"
    if plant.drive.harmonics:
        meaning += f": the largest at any running speed, at {speeds[spring]:.4g} rpm, or else the one given"
    return work.given("Q_vib", float(torques[spring]) / 1e3, "kNm", meaning, "lumped model")


def _require_vibration(line: Line, place: str, known_kNm: float | None) -> None:
    """For a diesel without an elastic coupling, Eq. 38 always needs Q_vib, and Eq. 36 needs it for a two-stroke."""
    if rigid_diesel(line) and known_kNm is None:
        if line.table.engine.strokes is None:
            clause = line.clause("Eq. 36")
            raise line.basis.error(f"shaftline.engine.strokes is missing. Add it: 2 or 4 decides on {clause}.")
        if line.table.engine.strokes == 2 or line.table.method == "frequency-domain":
            raise line.basis.error(
                f"shaftline: '{place}' needs vibratory_torque_kNm, as the engine has no elastic coupling "
                f"({line.clause('Eq. 36, 38')}). Add it or, for a lumped model, the engine's harmonics."
            )


def _estimate(line: Line, work: Working, objection: str) -> Torque:
    """From the u, Q_e, s_I and Q_vib of the working."""
    u, Q_e, share, Q_vib = (work[symbol].value for symbol in ("u", "Q_e", "s_I", "Q_vib"))
    Q_max = line.loads.Q_max_kNm / u
    if Q_vib:
        equation = "Eq. 36"
        formula = "Q_e + Q_vib + Q_max / u * s_I"
        terms = f"{Q_e:.5g} + {Q_vib:.5g} + {Q_max:.5g} x {share:.4g}"
    else:
        equation = "Eq. 37"
        formula = "Q_e + Q_max / u * s_I"
        terms = f"{Q_e:.5g} + {Q_max:.5g} x {share:.4g}"
    Q_r = rule.response_torque(Q_e, Q_max, share, Q_vib)
    work.step("Q_r", formula, Q_r, "kNm", line.clause(equation), remark="the simple estimate of the peak torque")
    work.step("Q_peak", "Q_r", Q_r, "kNm", line.clause("5.6.4"))
    remark = "the estimate gives no lowest torque, so all that it adds to the engine's torque is taken as the amplitude"
    amplitude = work.step("Q_Amax", "Q_r - Q_e", Q_r - Q_e, "kNm", line.clause("5.6.4"), remark=remark)
    steps = work.steps_for("Q_peak", "Q_Amax")
    why = f"the simple peak torque may not be used, as {objection}" if objection else ""
    return Torque(u, Q_r, amplitude, f"{line.equation(equation)}: {terms}", steps, estimated=True, objection=why)
