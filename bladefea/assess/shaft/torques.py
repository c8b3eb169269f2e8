"""Q_peak and Q_Amax at every spring and station, by the method that the case allows (UR I3 5.6.4)."""

import math
from dataclasses import replace

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.shaft.frequency_domain import frequency_domain
from bladefea.assess.shaft.line import Line, Torque, compact, entries, part_defaults
from bladefea.assess.shaft.plant import (
    Plant,
    bollard_rpm,
    dynamic_defaults,
    engine_torque_kNm,
    make_plant,
    nominal_torque_kNm,
    rigid_diesel,
)
from bladefea.assess.shaft.time_domain import Envelope, time_domain
from bladefea.case.shaftline import Method
from bladefea.checks import Assumption, Check
from bladefea.results.findings import Findings
from bladefea.rules import shaft_loads as rule
from bladefea.shaftline.modes import natural_modes
from bladefea.untitled import at_least, not_assessed

_OBJECTIONS = {
    "pass": "",
    "fail": "a blade order resonance lies near the bollard speed",
    "not assessed": "the natural frequencies are not known",
}
_MODES_SHOWN = 8
_FREQUENCY_TOLERANCE = 0.05  # between the model and the case's own natural frequencies


def design_torques(line: Line) -> tuple[dict[str, Torque], Findings]:
    table = line.table
    plant = make_plant(line) if table.has_model else None
    method, findings = _method(line)
    resonant = _resonant_speeds(line, plant)
    resonance = _resonance_check(line, resonant)
    objection = _OBJECTIONS[resonance.status]
    torques: dict[str, Torque] = {}
    if plant is not None:
        torques, of_model = _spring_torques(plant, method, objection)
        findings += _modes(plant) + of_model
    for station in table.station:
        findings += part_defaults("station", station, "speed_ratio")
        if station.peak_torque_kNm and station.torque_amplitude_kNm:
            given = (station.peak_torque_kNm, station.torque_amplitude_kNm)
            torques[station.name] = Torque(station.speed_ratio, *given, "given")
            findings += _under_nominal(line, station.name, torques[station.name])
            continue
        Q_emax, ratio = engine_torque_kNm(line)[0], station.speed_ratio
        Q_vib = _vibration(line, station.name, station.vibratory_torque_kNm)
        torques[station.name] = _simple(line, Q_emax / ratio, station.inertia_share or 1, ratio, Q_vib, objection)
    simple = {name for name, torque in torques.items() if torque.estimated}
    if plant is not None or simple:
        Q_emax, assumed = engine_torque_kNm(line)
        findings += entries(Q_n_kNm=nominal_torque_kNm(line), Q_emax_kNm=Q_emax) + assumed
    resonance = replace(resonance, required=bool(simple & table.places_used))
    if simple and objection:
        warning = (
            f"The simple peak torque may not be used (UR I3 5.6.4): {resonance.note}. No check of it is passed. Give a "
            "lumped model with the engine's torque curve, or the peak torques from a dynamic analysis."
        )
        findings += Findings(warnings=[warning])
    covered = plant.min_rpm if plant is not None and method == "frequency-domain" else bollard_rpm(line)
    steady = method == "frequency-domain" or (simple and not objection)
    if steady and (below := [rpm for rpm in resonant if rpm < covered]):
        warning = (
            f"As ice slows the line, it can pass the blade order resonance at {max(below):.4g} rpm, which this method "
            "leaves out. UR I3 allows that, but the time domain can give a much higher peak torque."
        )
        findings += Findings(warnings=[warning])
    listed = {
        name: {
            "speed_ratio": torque.speed_ratio,
            "Q_peak_kNm": torque.peak_kNm,
            "Q_Amax_kNm": torque.amplitude_kNm,
            "source": torque.source,
            "valid": torque.valid,
        }
        for name, torque in torques.items()
    }
    return torques, Findings([resonance]) + entries(method=method, torques=listed) + findings


def _under_nominal(line: Line, name: str, torque: Torque) -> Findings:
    """Only a branch, or one of several drives, carries less than the propeller's nominal torque."""
    if line.propeller.power_kW is None:
        return Findings()
    Q_n = rule.nominal_torque(line.propeller.power_kW, line.propeller.rpm * torque.speed_ratio)
    warning = (
        f"The peak torque given for '{name}', {torque.peak_kNm:.4g} kNm, is under the nominal torque at its speed, "
        f"{Q_n:.4g} kNm. Unless it lies in a branch, check its speed_ratio and that it includes the mean torque."
    )
    return Findings(warnings=[warning] if torque.peak_kNm < Q_n else [])


def _method(line: Line) -> tuple[Method, Findings]:
    table = line.table
    if table.method not in (None, "simple") and not table.has_model:
        raise line.basis.error(f'shaftline.method "{table.method}" needs a lumped model. Add masses and springs.')
    if table.method == "frequency-domain" and line.blades not in rule.IMPACT_ANGLES:
        raise line.basis.error(f'shaftline.method: UR I3 Table 10 lacks {line.blades} blades. Use "time-domain".')
    if table.method is not None or not table.has_model:
        return table.method or "simple", Findings()
    if table.engine.characteristic or table.engine.torque_percent:
        reason = "the case has a lumped model and the engine's torque curve"
        return "time-domain", Findings(assumptions=[Assumption("shaftline.method", "time-domain", reason)])
    reason = "the case lacks the engine's torque curve"
    return "simple", Findings(assumptions=[Assumption("shaftline.method", "simple", reason)])


def _resonant_speeds(line: Line, plant: Plant | None) -> list[float]:
    """At the blade order. Every mode counts as relevant."""
    hertz = list(line.table.natural_frequencies_Hz)
    if plant is None:
        return [60 * frequency / line.blades for frequency in hertz]
    hertz += list(natural_modes(plant.at_speed(bollard_rpm(line)))[0] / math.tau)
    return [60 * frequency / line.blades for frequency in hertz] + [rpm for _, rpm in plant.resonances(line.blades)]


def _resonance_check(line: Line, speeds: list[float]) -> Check:
    """The check is advice unless a part takes the simple estimate."""
    n_b, clause = bollard_rpm(line), line.clause("5.6.4")
    if not speeds:
        return not_assessed("shaft.resonance", clause, "the case has no lumped model and no natural_frequencies_Hz")
    nearest = min(speeds, key=lambda rpm: abs(rpm - n_b))
    margin = rule.resonance_margin(nearest, n_b, line.propeller.rpm)
    note = f"the nearest blade order resonance is at {nearest:.4g} rpm, and the bollard speed is {n_b:.4g} rpm"
    return at_least(
        "shaft.resonance", clause, 100 * margin, 100 * rule.RESONANCE_MARGIN, "%", required=False, note=note
    )


def _vibration(line: Line, place: str, known_kNm: float | None) -> float:
    """Of a diesel without an elastic coupling: Eq. 38 asks for it always, and Eq. 36 of a two-stroke."""
    if rigid_diesel(line) and known_kNm is None:
        if line.table.engine.strokes is None:
            raise line.basis.error("shaftline.engine.strokes is missing. Add it: 2 or 4 decides on UR I3 Eq. 36.")
        if line.table.engine.strokes == 2 or line.table.method == "frequency-domain":
            raise line.basis.error(
                f"shaftline: '{place}' needs vibratory_torque_kNm, as the engine has no elastic coupling "
                "(UR I3 Eq. 36, 38). Add it or, for a lumped model, the engine's harmonics."
            )
    return known_kNm or 0.0


def _simple(line: Line, Q_emax: float, share: float, ratio: float, Q_vib: float, objection: str) -> Torque:
    """The estimate gives no lowest torque, so all that it adds to Q_emax is taken as the amplitude."""
    Q_max = line.ice["Q_max_kNm"] / ratio
    peak = rule.response_torque(Q_emax, Q_max, share, Q_vib)
    terms = f"{Q_emax:.5g} + {f'{Q_vib:.5g} + ' if Q_vib else ''}{Q_max:.5g} x {share:.4g}"
    return Torque(ratio, peak, peak - Q_emax, f"Eq. {36 if Q_vib else 37}: {terms}", True, objection)


def _spring_torques(plant: Plant, method: Method, objection: str) -> tuple[dict[str, Torque], Findings]:
    line, model = plant.line, plant.model
    estimates, findings = _estimates(plant, method, objection), Findings()
    torques = estimates
    if method != "simple":
        findings += dynamic_defaults(plant)
        if line.blades in rule.IMPACT_ANGLES:
            envelope, curves = frequency_domain(plant)
            findings += curves + _compared(model.spring_names, "frequency_domain_kNm", envelope.peak_Nm / 1e3)
        if method == "time-domain":
            envelope, histories = time_domain(plant)
            findings += histories
        torques = _dynamic(plant, envelope)
    if method == "frequency-domain":
        findings += _frequency_domain_limits(plant)
        if not objection:  # It is on the safe side only with a resonance in the range (5.6.3.2).
            torques = [_larger(pair) for pair in zip(torques, estimates, strict=True)]
    findings += _compared(model.spring_names, "simple_kNm", np.array([torque.peak_kNm for torque in estimates]))
    findings += _compared(model.spring_names, "inertia_share", model.inertia_shares())
    by_name = {}
    for spring, torque in zip(model.springs, torques, strict=True):
        limiter = float(spring.torque_Nm(spring.limit_rad)) / 1e3 if spring.limiter_Nm_rad else None
        by_name[spring.name] = replace(torque, limiter_kNm=limiter)
        if limiter is not None and torque.peak_kNm > limiter:
            findings += Findings(warnings=[f"The peak torque in '{spring.name}' reaches its twist limiter."])
    return by_name, findings


def _estimates(plant: Plant, method: Method, objection: str) -> list[Torque]:
    line, model, n_b = plant.line, plant.model, bollard_rpm(plant.line)
    means = np.abs(plant.mean_torques_Nm(engine_torque_kNm(line)[0] * 1e3)) / 1e3
    vibrations = plant.open_water_Nm(plant.at_speed(n_b), n_b) / 1e3
    if method != "time-domain" and not plant.drive.harmonics:
        given = {spring.name: spring.vibratory_torque_kNm for spring in line.table.spring}
        for name in model.spring_names:
            if name in line.table.places_used:
                _vibration(line, name, given.get(name))
    driving = np.abs(model.static_torques_Nm(model.drive_shares())) > 1e-9
    objections = [objection or ("" if on_line else "it does not hold for a branch") for on_line in driving]
    rows = zip(means, model.inertia_shares(), model.speed_ratios(), vibrations, objections, strict=True)
    return [_simple(line, *row) for row in rows]


def _dynamic(plant: Plant, envelope: Envelope) -> list[Torque]:
    rows = zip(plant.model.speed_ratios(), envelope.peak_Nm, envelope.amplitude_Nm, envelope.sources, strict=True)
    return [Torque(ratio, peak / 1e3, amplitude / 1e3, source) for ratio, peak, amplitude, source in rows]


def _larger(pair: tuple[Torque, Torque]) -> Torque:
    amplitude = max(torque.amplitude_kNm for torque in pair)
    return replace(max(pair, key=lambda torque: torque.peak_kNm), amplitude_kNm=amplitude, objection="")


def _compared(names: list[str], key: str, values: Floats) -> Findings:
    return entries(torques={name: {key: float(value)} for name, value in zip(names, values, strict=True)})


def _frequency_domain_limits(plant: Plant) -> Findings:
    engine, findings = plant.line.table.engine, Findings()
    if engine.characteristic is None and engine.torque_percent is None:
        reason = "the largest torque at every speed, in UR I3 Eq. 38"
        findings += Findings(assumptions=[Assumption("shaftline.engine.characteristic", "constant-torque", reason)])
    if not all(spring.linear for spring in plant.model.springs):
        warning = (
            "The frequency domain takes a non-linear spring at its stiffness under the mean torque, and knows no "
            'twist limiter. Confirm with method = "time-domain".'
        )
        findings += Findings(warnings=[warning])
    return findings


def _modes(plant: Plant) -> Findings:
    line, Z = plant.line, plant.line.blades
    model = plant.at_speed(bollard_rpm(line))
    omegas, shapes = natural_modes(model)
    hertz = omegas / math.tau
    modes = [
        {"frequency_Hz": frequency, "blade_order_rpm": 60 * frequency / Z, "shape": compact(shape)}
        for frequency, shape in zip(hertz[:_MODES_SHOWN], shapes, strict=False)
    ]
    orders: dict[str, float] = {"blade": Z, "twice blade": 2 * Z}
    if plant.firing_order:
        orders["firing"] = plant.firing_order
    speeds, frequencies = plant.campbell
    n_b, half_band = bollard_rpm(line), rule.RESONANCE_MARGIN * line.propeller.rpm
    campbell = {
        "rpm": compact(speeds),
        "frequencies_Hz": [compact(curve) for curve in frequencies.T[:_MODES_SHOWN]],
        "orders": orders,
        "resonances": [
            {"mode": mode, "order": name, "rpm": rpm, "frequency_Hz": rpm * order / 60}
            for name, order in orders.items()
            for mode, rpm in plant.resonances(order)
            if rpm <= speeds[-1]
        ],
        "band_rpm": [n_b - half_band, n_b + half_band],
        "range_rpm": [plant.min_rpm, plant.max_rpm],
    }
    described = {
        "nodes": model.node_names,
        "inertia_kgm2": model.inertias_kgm2(),
        "springs": {spring.name: [spring.near, spring.far] for spring in model.springs},
    }
    warnings = [
        f"shaftline.natural_frequencies_Hz has {given:g} Hz, but the lumped model's nearest is "
        f"{hertz[np.abs(hertz - given).argmin()]:.4g} Hz. Check the model (CG-0041 Sec.4 [1])."
        for given in line.table.natural_frequencies_Hz
        if np.abs(hertz / given - 1).min() > _FREQUENCY_TOLERANCE
    ]
    return entries(model=described, modes=modes, campbell=campbell) + Findings(warnings=warnings)
