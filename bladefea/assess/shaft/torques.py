"""Q_peak and Q_Amax at every spring and station, by the method that the case allows (UR I3 5.6.4)."""

import math
from dataclasses import dataclass, field, replace

from bladefea.assess.shaft import resonance
from bladefea.assess.shaft.estimate import given_vibration, spring_estimates, station_estimate
from bladefea.assess.shaft.frequency_domain import frequency_domain, frequency_domain_limits, lowest_rpm
from bladefea.assess.shaft.line import Line, Torque, table_defaults
from bladefea.assess.shaft.places import Places
from bladefea.assess.shaft.plant import Envelope, Plant, dynamic_defaults, engine_torque_kNm, make_plant
from bladefea.assess.shaft.time_domain import time_domain
from bladefea.case.shaft_parts import StationTable
from bladefea.case.shaftline import Method
from bladefea.checks import Assumption
from bladefea.results.findings import Findings
from bladefea.results.shaft import DesignTorque, FrequencyResponse, TimeResponse, TorsionalResponse
from bladefea.rules import shaft_loads as rule
from bladefea.shaftline.model import Spring
from bladefea.working import Working

# Why the simple estimate may not be used, by the status of the resonance check.
_OBJECTIONS = {
    "pass": "",
    "fail": "a blade order resonance lies in the range that the rule names",
    "not assessed": "the natural frequencies are not known",
}


@dataclass(frozen=True)
class _Springs:
    """What the lumped model gives. `listed` holds the torques as the results show them."""

    torques: dict[str, Torque] = field(default_factory=dict)
    listed: dict[str, DesignTorque] = field(default_factory=dict)
    by_frequency: FrequencyResponse | None = None
    in_time: TimeResponse | None = None
    findings: Findings = field(default_factory=Findings)


def design_torques(line: Line) -> tuple[Places, TorsionalResponse, Findings]:
    table = line.table
    plant = make_plant(line) if table.has_model else None
    method, findings = _method(line)
    resonant = resonance.blade_resonances(line, plant)
    check = resonance.resonance_check(line, resonant)
    objection = _OBJECTIONS[check.status]
    if line.rules.resonance_in_running_range and resonant:
        findings += line.min_rpm_default()
    springs = _Springs()
    if plant is not None:
        springs = _spring_torques(plant, method, objection)
        findings += resonance.frequency_warnings(plant) + springs.findings
    stations = {}
    for station in table.station:
        stations[station.name], of_station = _station_torque(line, station, objection)
        findings += of_station
    torques = springs.torques | stations

    estimated = {name for name, torque in torques.items() if torque.estimated}
    work = line.working()
    needs_engine = plant is not None or bool(estimated)
    if needs_engine:
        _, assumed = engine_torque_kNm(line, work)
        findings += assumed
    if estimated and objection:
        warning = (
            f"The simple peak torque may not be used ({check.clause}): {check.note}. No check of it is passed. "
            "Give a lumped model with the engine's torque curve, or the peak torques from a dynamic analysis."
        )
        findings += Findings(warnings=[warning])
    if plant is not None and method == "frequency-domain":
        findings += _resonance_left_out(resonant, lowest_rpm(plant))
    elif estimated and not objection:
        findings += _resonance_left_out(resonant, line.bollard_rpm)

    response = TorsionalResponse(
        method=method,
        torques=springs.listed | {name: _listed(torque) for name, torque in stations.items()},
        model=resonance.mass_elastic_model(plant) if plant else None,
        modes=resonance.lowest_modes(plant) if plant else None,
        campbell=resonance.campbell_diagram(plant) if plant else None,
        frequency_domain=springs.by_frequency,
        time_domain=springs.in_time,
        Q_n_kNm=work["Q_n"].value if needs_engine else None,
        Q_emax_kNm=work["Q_emax"].value if needs_engine else None,
    )
    check = replace(check, required=bool(estimated & table.places_used))
    places = Places(line, plant.model if plant else None, torques)
    return places, response, Findings(checks=[check]) + findings + places.warnings()


def _method(line: Line) -> tuple[Method, Findings]:
    table = line.table
    if table.method not in (None, "simple") and not table.has_model:
        raise line.basis.error(f'shaftline.method "{table.method}" needs a lumped model. Add masses and springs.')
    if table.method == "frequency-domain" and line.blades not in rule.IMPACT_ANGLES:
        clause = line.clause("Table 10")
        raise line.basis.error(f'shaftline.method: {clause} lacks {line.blades} blades. Use "time-domain".')
    if table.method is not None or not table.has_model:
        return table.method or "simple", Findings()
    if table.engine.characteristic or table.engine.torque_percent:
        reason = "the case has a lumped model and the engine's torque curve"
        return "time-domain", Findings(assumptions=[Assumption("shaftline.method", "time-domain", reason)])
    reason = "the case lacks the engine's torque curve"
    return "simple", Findings(assumptions=[Assumption("shaftline.method", "simple", reason)])


def _resonance_left_out(resonances: list[resonance.BladeResonance], lowest_covered_rpm: float) -> Findings:
    below = [entry.rpm for entry in resonances if entry.rpm < lowest_covered_rpm]
    if not below:
        return Findings()
    warning = (
        f"As ice slows the line, it can pass the blade order resonance at {max(below):.4g} rpm, which this method "
        "leaves out. The rules allow that, but the time domain can give a much higher peak torque."
    )
    return Findings(warnings=[warning])


def _listed(torque: Torque) -> DesignTorque:
    return DesignTorque(
        speed_ratio=torque.speed_ratio,
        Q_peak_kNm=torque.peak_kNm,
        Q_Amax_kNm=torque.amplitude_kNm,
        Q_vib_kNm=torque.steady_kNm or None,
        source=torque.source,
        valid=torque.valid,
    )


def _station_torque(line: Line, station: StationTable, objection: str) -> tuple[Torque, Findings]:
    key = f"shaftline.station[{station.name}]"
    findings = table_defaults(station, key, "speed_ratio")
    if station.peak_torque_kNm is None or station.torque_amplitude_kNm is None:
        return replace(station_estimate(line, station, objection), steady_kNm=station.vibratory_torque_kNm), findings
    work = Working()
    peak = work.given("Q_peak", station.peak_torque_kNm, "kNm", "the peak torque", f"{key}.peak_torque_kNm")
    meaning = "the largest torque amplitude"
    amplitude = work.given("Q_Amax", station.torque_amplitude_kNm, "kNm", meaning, f"{key}.torque_amplitude_kNm")
    steady = station.vibratory_torque_kNm
    work.given("Q_vib", steady or 0.0, "kNm", "the vibratory torque in open water", f"{key}.vibratory_torque_kNm")
    steps = work.steps_for("Q_peak", "Q_Amax", "Q_vib")
    torque = Torque(station.speed_ratio, peak, amplitude, "given", steps, steady_kNm=steady)
    return torque, findings + _under_nominal(line, station.name, torque)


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


def _spring_torques(plant: Plant, method: Method, objection: str) -> _Springs:
    estimates = spring_estimates(plant, method, objection)
    torques = estimates
    findings = Findings() if method == "simple" else dynamic_defaults(plant)
    if plant.drive.harmonics:
        findings += _running_range(plant.line)
    steady = by_frequency = in_time = None
    if method != "simple" and plant.line.blades in rule.IMPACT_ANGLES:
        steady, by_frequency = frequency_domain(plant)
    if method == "time-domain":
        transient, in_time, of_runs = time_domain(plant)
        findings += of_runs
        torques = _simulated(plant, transient, "5.6.3.1")
    elif steady is not None:
        findings += frequency_domain_limits(plant)
        torques = _simulated(plant, steady, "Eq. 38")
        # The frequency domain is on the safe side only with a resonance in the speed range (UR I3 5.6.3.2).
        if not objection:
            torques = [_larger(plant.line, *pair) for pair in zip(torques, estimates, strict=True)]

    by_name = {}
    listed = {}
    shares = plant.model.inertia_shares()
    for i, spring in enumerate(plant.model.springs):
        torque = by_name[spring.name] = _with_limiter(_with_vibration(torques[i], plant, i), spring)
        if torque.limiter_kNm is not None and torque.peak_kNm > torque.limiter_kNm:
            findings += Findings(warnings=[f"The peak torque in '{spring.name}' reaches its twist limiter."])
        compared = {
            "frequency_domain_kNm": None if steady is None else float(steady.peak_Nm[i] / 1e3),
            "simple_kNm": estimates[i].peak_kNm,
            "inertia_share": float(shares[i]),
        }
        listed[spring.name] = _listed(torque).model_copy(update=compared)
    return _Springs(by_name, listed, by_frequency, in_time, findings)


def _simulated(plant: Plant, envelope: Envelope, clause: str) -> list[Torque]:
    line = plant.line
    vibrating = {spring.name for spring in line.table.spring if spring.vibratory_torque_kNm}
    torques = []
    for i, spring in enumerate(plant.model.springs):
        place = f"in '{spring.name}'"
        if spring.name in vibrating:
            place += ", with its vibratory torque in open water"
        work = Working()
        meaning = f"the peak torque {place}; from the {envelope.peak_sources[i]}"
        peak = work.given("Q_peak", float(envelope.peak_Nm[i] / 1e3), "kNm", meaning, line.clause(clause))
        meaning = f"the largest torque amplitude {place}; from the {envelope.amplitude_sources[i]}"
        amplitude = work.given("Q_Amax", float(envelope.amplitude_Nm[i] / 1e3), "kNm", meaning, line.clause("Eq. 35"))
        steps = work.steps_for("Q_peak", "Q_Amax")
        torques.append(Torque(spring.speed_ratio, peak, amplitude, envelope.peak_sources[i], steps))
    return torques


def _larger(line: Line, steady: Torque, estimate: Torque) -> Torque:
    """The larger peak and the larger amplitude of the frequency domain and the simple estimate."""
    work = Working(Working(estimate.steps).steps_for("Q_r"))
    work.extend(replace(step, symbol=f"{step.symbol}_f") for step in steady.steps)
    clause = line.clause("5.6.3.2")
    remark = "with no resonance near, the frequency domain is not taken below the simple estimate"
    larger = max(steady, estimate, key=lambda torque: torque.peak_kNm)
    work.step("Q_peak", "max(Q_peak_f, Q_r)", larger.peak_kNm, "kNm", clause, remark=remark)
    amplitude = max(steady.amplitude_kNm, estimate.amplitude_kNm)
    work.step("Q_Amax", "max(Q_Amax_f, Q_r - Q_e)", amplitude, "kNm", clause, remark=remark)
    return replace(larger, amplitude_kNm=amplitude, objection="", steps=work.steps_for("Q_peak", "Q_Amax"))


def _running_range(line: Line) -> Findings:
    """The speeds at which the engine's steady vibration is counted."""
    if line.table.barred_rpm:
        reason = "the cycles of passing through a barred range belong in a section's open_water_damage"
        assumption = Assumption("shaftline.barred_rpm", "no steady running", reason)
    else:
        assumption = Assumption("shaftline.barred_rpm", "none", "the engine may run steadily at every speed")
    return line.min_rpm_default() + Findings(assumptions=[assumption])


def _with_vibration(torque: Torque, plant: Plant, spring: int) -> Torque:
    """Adds Q_vib, if the case says anything about it."""
    name = plant.model.spring_names[spring]
    given = any(table.name == name and table.vibratory_torque_kNm is not None for table in plant.line.table.spring)
    if not (given or plant.drive.harmonics):
        return torque
    work = Working()
    steady = given_vibration(work, plant, spring)
    return replace(torque, steady_kNm=steady, steps=torque.steps + work.steps_for("Q_vib"))


def _with_limiter(torque: Torque, spring: Spring) -> Torque:
    """Adds Q_lim, the torque at which the spring reaches its twist limiter."""
    if not spring.limiter_Nm_rad:
        return torque
    key = f"shaftline.spring[{spring.name}]"
    work = Working()
    work.given("A", spring.stiffness_Nm_rad / 1e6, "MNm/rad", "the static stiffness", f"{key}.stiffness_MNm_rad")
    work.given("B", spring.cubic_Nm_rad3 / 1e6, "MNm/rad³", "the cubic term", f"{key}.cubic_MNm_rad3")
    work.given("C", spring.quintic_Nm_rad5 / 1e6, "MNm/rad⁵", "the quintic term", f"{key}.quintic_MNm_rad5")
    work.given("phi_lim", math.degrees(spring.limit_rad), "deg", "the twist at the limiter", f"{key}.twist_limit_deg")
    work.step("phi", "phi_lim * pi / 180", spring.limit_rad, "rad")
    limiter = float(spring.torque_Nm(spring.limit_rad)) / 1e3
    formula = "1000 * (A * phi + B * phi^3 + C * phi^5)"
    work.step("Q_lim", formula, limiter, "kNm", "CG-0041 Sec.4 [2.1]", remark="the torque at the twist limiter")
    return replace(torque, limiter_kNm=limiter, steps=torque.steps + work.steps_for("Q_lim"))
