"""The steady response to the ice excitation of UR I3 Eq. 34, over the speed range, added up by Eq. 38.

The Baltic rules add it up by their Eq. 6.34.
"""

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.shaft.line import compact
from bladefea.assess.shaft.plant import RAD_S, Envelope, Plant, engine_torque_kNm
from bladefea.checks import Assumption
from bladefea.results.findings import Findings
from bladefea.results.shaft import FrequencyResponse
from bladefea.rules import shaft_loads as rule
from bladefea.shaftline.modes import harmonic_torques

# One cycle of the excitation, in steps of two degrees, over which the two orders are added.
_CYCLE = np.exp(2j * np.pi * np.arange(180) / 180)[:, None]
# The intervals beside a spring's highest response are divided into this many parts.
_PARTS = 6


def frequency_domain(plant: Plant) -> tuple[Envelope, FrequencyResponse]:
    responses = {rpm: _response(plant, rpm) for rpm in _speeds(plant)}
    responses |= {rpm: _response(plant, rpm) for rpm in _closer_speeds(responses)}
    speeds = sorted(responses)
    # The axes of these arrays are speed, case and spring.
    peaks, amplitudes = np.array([responses[rpm] for rpm in speeds]).swapaxes(0, 1)

    def sources(torques: Floats) -> list[str]:
        largest = (np.unravel_index(one.argmax(), one.shape) for one in np.moveaxis(torques, -1, 0))
        return [f"frequency domain, case {case + 1} at {speeds[speed]:.4g} rpm" for speed, case in largest]

    curves = {
        name: {f"case {case}": compact(peaks[:, case - 1, i] / 1e3) for case in rule.CASES}
        for i, name in plant.charted_springs
    }
    envelope = Envelope(peaks.max(axis=(0, 1)), amplitudes.max(axis=(0, 1)), sources(peaks), sources(amplitudes))
    return envelope, FrequencyResponse(rpm=compact(speeds), Q_peak_kNm=curves)


def frequency_domain_limits(plant: Plant) -> Findings:
    """What the engineer has to know if the design torques come from this method."""
    engine = plant.line.table.engine
    findings = Findings()
    if not (engine.characteristic or engine.torque_percent or plant.line.rules.sum_of_amplitudes):
        reason = f"the largest torque at every speed, in {plant.line.clause('Eq. 38')}"
        findings += Findings(assumptions=[Assumption("shaftline.engine.characteristic", "constant-torque", reason)])
    if not all(spring.linear for spring in plant.model.springs):
        warning = (
            "The frequency domain takes a non-linear spring at its stiffness under the mean torque, and knows no "
            'twist limiter. Confirm with method = "time-domain".'
        )
        findings += Findings(warnings=[warning])
    return findings


def lowest_rpm(plant: Plant) -> float:
    """The lowest running speed, or the lower end of the rule's band if a blade order resonance lies in that."""
    line = plant.line
    low, high = line.band_rpm
    resonant = any(low <= rpm <= high for _, rpm in plant.resonances(line.blades))
    return min(line.min_rpm, low) if resonant and low > 0 else line.min_rpm


def _speeds(plant: Plant) -> Floats:
    Z = plant.line.blades
    resonant = [rpm for order in (Z, 2 * Z, 4 * Z) for _, rpm in plant.resonances(order)]
    return plant.response_speeds(lowest_rpm(plant), plant.max_rpm, resonant)


def _closer_speeds(responses: dict[float, tuple[Floats, Floats]]) -> list[float]:
    """Speeds on both sides of each spring's largest peak and amplitude, which damping moves off the resonance."""
    speeds = list(responses)
    highest = np.array(list(responses.values())).max(axis=2).argmax(axis=0)
    intervals = {i for at in highest.flat for i in (at - 1, at) if 0 <= i < len(speeds) - 1}
    return [rpm for i in intervals for rpm in np.linspace(speeds[i], speeds[i + 1], _PARTS + 1)[1:-1].tolist()]


def _engine_Nm(plant: Plant, rpm: float) -> float:
    line = plant.line
    if not line.rules.sum_of_amplitudes:
        return plant.available_Nm(rpm)
    Q_emax = 1e3 * engine_torque_kNm(line, line.working())[0]
    # The torque curve of a diesel with a fixed pitch can rise above the Q_emax of its bollard speed.
    return max(Q_emax, plant.available_Nm(rpm)) if line.table.engine.torque_percent else Q_emax


def _response(plant: Plant, rpm: float) -> tuple[Floats, Floats]:
    """Q_peak and Q_Amax by case and spring."""
    line = plant.line
    model = plant.at_speed(rpm)
    Z = line.blades
    Q_max = line.loads.Q_max_kNm * 1e3
    braking = -Q_max * np.eye(model.nodes)[0]
    by_order = {order: harmonic_torques(model, order * rpm * RAD_S, braking) for order in (Z, 2 * Z, 4 * Z)}
    # A steady ice torque slows the whole line, so each spring carries the share of Eq. 37.
    mean = rule.ice_torque_at(Q_max, rpm, line.bollard_rpm) if line.rules.ice_torque_by_speed else Q_max
    steady = mean * model.inertia_shares() / model.speed_ratios()
    engine = plant.mean_torques_Nm(_engine_Nm(plant, rpm))
    open_water = plant.open_water_Nm(model, rpm)
    highest, lowest = np.empty((2, len(rule.CASES), len(steady)))
    for i, case in enumerate(rule.CASES):
        row = rule.fourier_coefficients(case, Z, line.rules.own_C_q1)
        order = rule.impacts_per_revolution(case, Z)
        first = row.C_q1 * np.exp(1j * np.radians(row.alpha_1)) * by_order[order] * _CYCLE
        second = row.C_q2 * np.exp(1j * np.radians(row.alpha_2)) * by_order[2 * order] * _CYCLE**2
        if line.rules.sum_of_amplitudes:
            vibration = np.outer([1, -1], np.abs(first[0]) + np.abs(second[0]))
        else:
            vibration = (first + second).imag
        ice = row.C_q0 * steady + vibration
        # A milling sequence starts with no ice torque, so zero is always within the range.
        highest[i] = engine + open_water + ice.max(axis=0, initial=0)
        lowest[i] = engine - open_water + ice.min(axis=0, initial=0)
    return np.maximum(highest, -lowest), rule.torque_amplitude(highest, lowest)
