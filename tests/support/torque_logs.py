"""Cases and logs for the monitor's tests, and their damage by an independent count."""

import numpy as np
import rainflow

CURVE = {"m1": 7.33, "log_k1": 19.05, "m2": 90.01, "log_k2": 160.88}
CASE_TEXT = "[monitor]\ndiameter_mm = 400\nsn_curve = {m1 = 7.33, log_k1 = 19.05, m2 = 90.01, log_k2 = 160.88}\n"


def case(**keys):
    return {"monitor": {"diameter_mm": 400, "sn_curve": CURVE} | keys}


def bursts(starts=(8, 20, 31), amplitudes=(900, 1200, 750), seconds=40, rate_Hz=100):
    """Time and torque, in thousandths: 350 kNm with noise, and 3 s of vibration from each start."""
    time = np.arange(seconds * rate_Hz) / rate_Hz
    torque = 350 + 3 * np.random.default_rng(0).standard_normal(len(time))
    for start, amplitude in zip(starts, amplitudes, strict=True):
        torque += amplitude * np.sin(np.pi * np.clip((time - start) / 3, 0, 1)) * np.sin(2 * np.pi * 6.3 * time)
    return time, torque.round(3)


def write_log(path, time, torque):
    if path.suffix == ".npy":
        np.save(path, np.column_stack([time, torque]))
    else:
        rows = "".join(f"{t:.10g},{q:.10g}\n" for t, q in zip(time, torque, strict=True))
        path.write_text("time_s,torque_kNm\n" + rows)
    return path


def expected_damage(torque_kNm, diameter_mm=400, bore_mm=0):
    modulus_mm3 = np.pi * (diameter_mm**4 - bore_mm**4) / (16 * diameter_mm)
    damage = 0.0
    for size, count in rainflow.count_cycles(torque_kNm):
        log_tau = np.log10(size / 2 * 1e6 / modulus_mm3)
        log_cycles = CURVE["log_k1"] - CURVE["m1"] * log_tau
        if log_cycles > np.log10(3e6):
            log_cycles = CURVE["log_k2"] - CURVE["m2"] * log_tau
        damage += count * 10**-log_cycles
    return damage
