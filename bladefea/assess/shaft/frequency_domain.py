"""The steady response to the ice excitation of UR I3 Eq. 34, over the speed range, added up by Eq. 38."""

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.shaft.line import compact, entries
from bladefea.assess.shaft.plant import RAD_S, Plant, bollard_rpm
from bladefea.assess.shaft.time_domain import Envelope
from bladefea.results.findings import Findings
from bladefea.rules import shaft_loads as rule
from bladefea.shaftline.modes import harmonic_torques

_SPEEDS = 80
_CYCLE = np.exp(2j * np.pi * np.arange(180) / 180)[:, None]


def frequency_domain(plant: Plant) -> tuple[Envelope, Findings]:
    speeds, names = _speeds(plant), plant.model.spring_names
    # By speed, case and spring.
    peaks, amplitudes = np.array([_response(plant, rpm) for rpm in speeds]).swapaxes(0, 1)
    sources, curves = [], {}
    for spring, name in enumerate(names):
        speed, case = np.unravel_index(peaks[..., spring].argmax(), peaks.shape[:2])
        sources.append(f"frequency domain, case {case + 1} at {speeds[speed]:.4g} rpm")
        if name in plant.line.table.places_used or plant.model.springs[spring].near == 0:
            curves[name] = {f"case {case}": compact(peaks[:, case - 1, spring] / 1e3) for case in rule.CASES}
    findings = entries(frequency_domain={"rpm": compact(speeds), "Q_peak_kNm": curves})
    return Envelope(peaks.max(axis=(0, 1)), amplitudes.max(axis=(0, 1)), sources), findings


def _speeds(plant: Plant) -> Floats:
    """An even spread, with every resonance and its flanks, since damping shifts a peak."""
    Z = plant.line.blades
    orders = {Z, 2 * Z, 4 * Z, *(harmonic.order for harmonic in plant.drive.harmonics)}
    resonant = [rpm for order in orders for _, rpm in plant.resonances(order)]
    extra = np.append(np.outer(resonant, [0.99, 1, 1.01]), [plant.line.propeller.rpm, bollard_rpm(plant.line)])
    speeds = np.union1d(np.linspace(plant.min_rpm, plant.max_rpm, _SPEEDS), extra)
    return np.asarray(speeds[(speeds >= plant.min_rpm) & (speeds <= plant.max_rpm)])


def _response(plant: Plant, rpm: float) -> tuple[Floats, Floats]:
    """Q_peak and Q_Amax by case and spring."""
    line, model = plant.line, plant.at_speed(rpm)
    Z, Q_max = line.blades, line.ice["Q_max_kNm"] * 1e3
    braking = -Q_max * np.eye(model.nodes)[0]
    by_order = {order: harmonic_torques(model, order * rpm * RAD_S, braking) for order in (Z, 2 * Z, 4 * Z)}
    # A steady ice torque slows the whole line, so each spring carries the share of Eq. 37.
    steady = Q_max * model.inertia_shares() / model.speed_ratios()
    engine, open_water = plant.mean_torques_Nm(plant.available_Nm(rpm)), plant.open_water_Nm(model, rpm)
    highest, lowest = np.empty((2, len(rule.CASES), len(steady)))
    for i, case in enumerate(rule.CASES):
        row = rule.fourier_coefficients(case, Z, line.ice.rules == "fsicr-2021")
        order = rule.impacts_per_revolution(case, Z)
        first = row.C_q1 * np.exp(1j * np.radians(row.alpha_1)) * by_order[order] * _CYCLE
        second = row.C_q2 * np.exp(1j * np.radians(row.alpha_2)) * by_order[2 * order] * _CYCLE**2
        ice = row.C_q0 * steady + (first + second).imag
        # A sequence starts from no ice torque at all.
        highest[i] = engine + open_water + ice.max(axis=0, initial=0)
        lowest[i] = engine - open_water + ice.min(axis=0, initial=0)
    return np.maximum(highest, -lowest), rule.torque_amplitude(highest, lowest)
