"""A shaft line in ice, simulated without bladefea: the truth that the monitor's inverse is held against."""

import numpy as np
from scipy import linalg

PROPELLER_KGM2, MOTOR_KGM2, RPM, STEADY_NM = 9000.0, 14000.0, 150.0, 350e3
LENGTH_M, DIAMETER_M = 24.0, 0.4
_POLAR = np.pi * DIAMETER_M**4 / 32
SHAFT_NM_RAD, SHAFT_KGM2 = 79e9 * _POLAR / LENGTH_M, 7850 * _POLAR * LENGTH_M
_LAG_S = 2e-4  # damping over stiffness


def coarse_line(springs=3, stiffness=1.0):
    """The [shaftline] table of the same line in few masses. Its springs are "shaft 1" and on, from the propeller."""
    names = ["propeller", *(f"flange {i}" for i in range(1, springs)), "motor"]
    k = SHAFT_NM_RAD * springs * stiffness
    return {
        "mass": [{"name": name, "inertia_kgm2": float(J)} for name, J in zip(names, _inertias(springs), strict=True)],
        "spring": [
            {
                "name": f"shaft {i + 1}",
                "between": names[i : i + 2],
                "stiffness_MNm_rad": k / 1e6,
                "damping_Nms_rad": k * _LAG_S,
            }
            for i in range(springs)
        ],
        "engine": {"masses": ["motor"]},
    }


def milling(
    peak_Nm=600e3, impact_deg=90.0, per_turn=4, turns=4, springs=30, rate_Hz=1000, seconds=7.0, rise=0.0, uneven=0.0
):
    """Time, ice torque, each spring's torque and the propeller's speed, with half sine impacts from 2 s on.

    The impacts follow the shaft's angle and the water's torque the speed squared. The motor's torque grows by up
    to the share `rise` as the speed falls by 5%. Each impact lacks a random share of the peak, up to `uneven`.
    """
    n, k, J = springs + 1, SHAFT_NM_RAD * springs, _inertias(springs)
    twist = np.diff(np.eye(n), axis=0)
    K = k * twist.T @ twist
    system = np.zeros((2 * n + 2, 2 * n + 2))
    system[:n, n : 2 * n] = np.eye(n)
    system[n : 2 * n, : 2 * n] = -np.hstack([K, _LAG_S * K]) / J[:, None]
    system[n, -2], system[2 * n - 1, -1] = -1 / J[0], 1 / J[-1]
    substeps, speed = max(2000 // rate_Hz, 1), RPM * np.pi / 30
    advance = linalg.expm(system / (rate_Hz * substeps))
    state = np.r_[np.arange(n) * STEADY_NM / k, np.full(n, speed), 0, 0]
    rows, sizes = [], 1 - uneven * np.random.default_rng(0).random(per_turn * turns)
    for step in range(int(seconds * rate_Hz) * substeps):
        angle = np.degrees(state[0] - 2 * speed)
        ice = 0.0
        if 0 < angle < 360 * turns:
            phases = np.arange(angle % (360 / per_turn), impact_deg, 360 / per_turn)
            ramp = min(angle / 270, (360 * turns - angle) / 270, 1)
            ice = ramp * peak_Nm * sizes[int(angle * per_turn / 360)] * np.sin(np.pi * phases / impact_deg).sum()
        if step % substeps == 0:
            rows.append([ice, state[n], *(k * np.diff(state[:n] + _LAG_S * state[n : 2 * n]))])
        state[-2] = ice + STEADY_NM * (state[n] / speed) ** 2
        state[-1] = STEADY_NM * (1 + rise * np.clip((1 - state[2 * n - 1] / speed) / 0.05, 0, 1))
        state = advance @ state
    rows = np.array(rows)
    return np.arange(len(rows)) / rate_Hz, rows[:, 0], rows[:, 2:].T, rows[:, 1]


def _inertias(springs):
    inertias = np.full(springs + 1, SHAFT_KGM2 / springs)
    inertias[[0, -1]] = inertias[0] / 2 + np.array([PROPELLER_KGM2, MOTOR_KGM2])
    return inertias
