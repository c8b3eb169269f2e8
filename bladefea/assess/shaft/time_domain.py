"""The four ice excitation cases in time, from each operating point that UR I3 5.6.3.1 names."""

import math
from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.shaft.line import compact, table_defaults
from bladefea.assess.shaft.plant import LOWEST_SPEED, RAD_S, Envelope, Plant, governor_defaults, rigid_diesel
from bladefea.checks import Assumption, at_most
from bladefea.results.findings import Findings
from bladefea.results.shaft import MillingRun, TimeResponse, TorqueHistory
from bladefea.rules import shaft_loads as rule
from bladefea.shaftline.transient import STALL, Response, Run, simulate
from bladefea.working import Working

_JUST_ABOVE = 1.03  # times a resonant speed
_SWEEP = 0.05  # of the nominal speed, between further starts above a resonance
_CHART_POINTS = 600  # about one for each pixel of a chart's width
# The numbers of engine phases are primes, so that every order meets that many evenly spread phases of its own.
_PHASES_FOR_ONE_ORDER = 13
_PHASES_FOR_SEVERAL_ORDERS = 23


@dataclass(frozen=True)
class Start:
    """An operating point and an excitation case."""

    point: str
    rpm: float
    torque_Nm: float
    case: int

    def __str__(self) -> str:
        return f"case {self.case} from {self.rpm:.4g} rpm, {self.point}"


def time_domain(plant: Plant) -> tuple[Envelope, TimeResponse, Findings]:
    line = plant.line
    _check_inputs(plant)
    starts = operating_points(plant)
    phases = engine_phases(plant)
    responses = simulate(plant.model, plant.drive, ice_runs(plant, starts), phases, line.table.steps_per_revolution)
    # The axes of these arrays are run, phase and spring.
    highest = np.array([response.highest_Nm for response in responses])
    lowest = np.array([response.lowest_Nm for response in responses])
    peaks = np.maximum(highest, -lowest)
    amplitudes = rule.torque_amplitude(highest, lowest)
    names = plant.model.spring_names
    runs = tuple(
        MillingRun(
            point=start.point,
            case=start.case,
            rpm=start.rpm,
            mean_torque_kNm=start.torque_Nm / 1e3,
            step_s=response.step_s,
            lowest_rpm=max(float(response.lowest_engine_rad_s.min()) / RAD_S, 0.0),
            stalled=bool(response.stalled.any()),
            Q_peak_kNm=dict(zip(names, compact(peak.max(axis=0) / 1e3), strict=True)),
            Q_Amax_kNm=dict(zip(names, compact(amplitude.max(axis=0) / 1e3), strict=True)),
        )
        for start, response, peak, amplitude in zip(starts, responses, peaks, amplitudes, strict=True)
    )

    # The runs hold only the vibration from the harmonics. The rest of a spring's given vibratory torque is added.
    extra = np.array([_unsimulated_Nm(plant, start.rpm) for start in starts])[:, None]
    peaks = peaks + extra
    amplitudes = amplitudes + extra
    peak_at = _largest_at(peaks)
    envelope = Envelope(
        peak_Nm=peaks.max(axis=(0, 1)),
        amplitude_Nm=amplitudes.max(axis=(0, 1)),
        peak_sources=[f"time domain, {starts[run]}" for run, _ in peak_at],
        amplitude_sources=[f"time domain, {starts[run]}" for run, _ in _largest_at(amplitudes)],
    )
    histories = {name: _history(responses, *peak_at[i], i) for i, name in plant.charted_springs}

    findings = _stalls(plant, starts, responses) + governor_defaults(plant)
    findings += table_defaults(line.table, "shaftline", "steps_per_revolution")
    if line.propeller.drive == "diesel" and not plant.drive.harmonics:
        reason = "an elastic coupling keeps them from the line (UR I3 5.6.3); the engine's own shafts lack them"
        findings += Findings(assumptions=[Assumption("shaftline.engine.harmonic", "none", reason)])
    return envelope, TimeResponse(engine_phases=len(phases), runs=runs, histories=histories), findings


def _largest_at(torques: Floats) -> list[tuple[int, int]]:
    """For each spring, the run and the phase of its largest torque."""
    _, phases, springs = torques.shape
    return [divmod(int(torques[..., spring].argmax()), phases) for spring in range(springs)]


def _unsimulated_Nm(plant: Plant, rpm: float) -> Floats:
    running = plant.at_speed(rpm)
    return np.asarray(plant.open_water_Nm(running, rpm) - plant.harmonics_Nm(running, rpm))


def _check_inputs(plant: Plant) -> None:
    line = plant.line
    engine = line.table.engine
    missing = []
    if engine.characteristic is None and engine.torque_percent is None:
        missing.append("engine.speed_percent and engine.torque_percent (or engine.characteristic)")
    if line.propeller.drive == "diesel":
        missing += [f"engine.{key}" for key in ("strokes", "cylinders") if getattr(engine, key) is None]
    if rigid_diesel(line) and not engine.harmonic:
        missing.append("engine.harmonic (for a diesel without an elastic coupling, UR I3 5.6.3)")
    if line.blades not in rule.IMPACT_ANGLES and line.table.impact_angles_deg is None:
        missing.append(f"impact_angles_deg (UR I3 Table 9 has none for {line.blades} blades)")
    if missing:
        raise line.basis.error(f"shaftline: the time domain needs {', '.join(missing)}. Add what is missing.")
    of_rule = rule.IMPACT_ANGLES.get(line.blades)
    if of_rule and line.table.impact_angles_deg not in (None, of_rule):
        raise line.basis.error(
            f"shaftline.impact_angles_deg: for {line.blades} blades, UR I3 Table 9 prescribes {list(of_rule)}. "
            "Remove the key."
        )


def operating_points(plant: Plant) -> list[Start]:
    """The fastest first. Points that coincide are run once."""
    line = plant.line
    n_n = line.propeller.rpm
    n_b = line.bollard_rpm
    points = [("MCR", n_n, plant.nominal_Nm), ("bollard", n_b, plant.bollard_Nm(n_b))]
    if not line.propeller.controllable:
        points.append(("bollard at full output", n_b, plant.available_Nm(n_b)))
    if plant.max_rpm > max(n_n, n_b):
        points.append(("105% speed", plant.max_rpm, plant.bollard_Nm(plant.max_rpm)))
    starts: dict[tuple[float, float, int], Start] = {}
    for case in rule.CASES:
        above = [(point, rpm, plant.bollard_Nm(rpm)) for point, rpm in _above_resonances(plant, case)]
        for point, rpm, torque in points + above:
            starts.setdefault((round(rpm, 6), round(torque, 3), case), Start(point, rpm, torque, case))
    return sorted(starts.values(), key=lambda start: (-round(start.rpm, 6), start.torque_Nm, start.case))


def _above_resonances(plant: Plant, case: int) -> list[tuple[str, float]]:
    Z = plant.line.blades
    n_n = plant.line.propeller.rpm
    impacts = rule.impacts_per_revolution(case, Z)
    orders = {"blade": Z, "firing": plant.firing_order, "twice blade": impacts if impacts > Z else None}
    points = [
        (f"above mode {mode} at {name} order", min(_JUST_ABOVE * rpm, plant.max_rpm))
        for name, order in orders.items()
        for mode, rpm in (plant.resonances(order) if order else ())
        if rpm <= plant.max_rpm
    ]
    # The speed falls while the ice torque builds up. So the worst start can lie well above a resonance, where the line
    # passes through it at full ice torque. This also holds for a resonance below min_rpm.
    lowest = min(rpm for _, rpm in plant.resonances(impacts))
    sweep = [*np.arange(n_n, plant.min_rpm, -_SWEEP * n_n)[1:].tolist(), plant.min_rpm]
    points += [("on the way to a resonance", rpm) for rpm in sweep if rpm > lowest]
    # The rule asks for a start above every resonance, so min_rpm cannot leave one out.
    return [(point, rpm) for point, rpm in points if rpm >= min(plant.min_rpm, LOWEST_SPEED * n_n)]


def ice_runs(plant: Plant, starts: list[Start]) -> list[Run]:
    line = plant.line
    durations = line.table.impact_angles_deg or rule.IMPACT_ANGLES[line.blades]
    tables = {}
    for case, alpha_i in zip(rule.CASES, durations, strict=True):
        angles, shares = rule.milling_sequence(case, line.blades, line.ice.ice_class.H_ice, alpha_i)
        order = rule.impacts_per_revolution(case, line.blades)
        tables[case] = (order, np.radians(angles), shares * line.ice.loads.Q_max_kNm * 1e3)
    return [Run(start.rpm * RAD_S, start.torque_Nm, *tables[start.case]) for start in starts]


def engine_phases(plant: Plant) -> list[float]:
    """Shifts of the engine against the ice, as propeller angles, over the period that its harmonics share."""
    halves = [round(2 * harmonic.order) for harmonic in plant.line.table.engine.harmonic]
    if not halves:
        return [0.0]
    count = _PHASES_FOR_ONE_ORDER if len(halves) == 1 else _PHASES_FOR_SEVERAL_ORDERS
    period = 2 * math.tau / math.gcd(*halves) / plant.engine_ratio
    return [period * i / count for i in range(count)]


def _stalls(plant: Plant, starts: list[Start], responses: list[Response]) -> Findings:
    """A start below min_rpm is left out here, since the plant does not meet ice at that speed."""
    runs = [(start, response) for start, response in zip(starts, responses, strict=True) if start.rpm >= plant.min_rpm]
    stalled = [start for start, response in runs if response.stalled.any()]
    worst, response = max(runs, key=lambda run: _speed_loss(*run))
    clause = plant.line.clause("5.6.3.1")
    work = Working()
    loss = 100 * _speed_loss(worst, response)
    if response.stalled.any():
        work.given("s", loss, "%", f"the loss of speed: the engine stalls in the time domain, {worst}", clause)
    else:
        meaning = f"the starting speed of the run that loses most, among those from {plant.min_rpm:.4g} rpm up"
        work.given("n_0", worst.rpm, "rpm", meaning, clause)
        meaning = f"the engine's lowest speed, reduced to the propeller's; from the time domain, {worst}"
        work.given("n_min", response.lowest_engine_rad_s.min() / RAD_S, "rpm", meaning, clause)
        work.step("s", "100 * (1 - n_min / n_0)", loss, "%", remark="the loss of speed")
    work.given("s_stall", 100 * (1 - STALL), "%", "the loss of speed that counts as a stall")
    note = f"the engine's largest loss of speed: {worst}; {len(stalled)} of {len(runs)} runs stall"
    if len(runs) < len(responses):
        note += f", from {plant.min_rpm:.4g} rpm up"
    title = "Engine: loss of speed in ice milling"
    check = at_most("shaft.stall", title, clause, work, "s", "s_stall", "other", required=False, note=note)
    warning = (
        f"The engine stalls in {len(stalled)} of {len(runs)} ice milling runs (the fastest: {worst}), so it "
        "may be short of power for this service. The torques up to the stall are used (UR I3 5.6.3.1)."
    )
    return Findings(checks=[check], warnings=[warning] if stalled else [])


def _speed_loss(start: Start, response: Response) -> float:
    if response.stalled.any():
        return 1.0
    return 1 - float(response.lowest_engine_rad_s.min()) / (start.rpm * RAD_S)


def _history(responses: list[Response], run: int, phase: int, spring: int) -> TorqueHistory:
    response = responses[run]
    count = int(response.samples[phase])
    torque = response.torques_Nm[phase, spring, :count].copy()
    # The samples miss the extremes by a little, and the chart should show the values that the checks use.
    top = torque.argmax()
    bottom = torque.argmin()
    torque[top] = response.highest_Nm[phase, spring]
    torque[bottom] = response.lowest_Nm[phase, spring]
    kept = np.arange(count)
    if count > _CHART_POINTS:
        # Each stretch of time keeps its lowest and its highest sample, so that no peak is lost.
        stretches = np.array_split(kept, _CHART_POINTS // 2 - 1)
        lows = [stretch[torque[stretch].argmin()] for stretch in stretches]
        highs = [stretch[torque[stretch].argmax()] for stretch in stretches]
        kept = np.unique([0, count - 1, *lows, *highs])
    return TorqueHistory(
        run=run,
        time_s=compact(kept * response.sample_s),
        torque_kNm=compact(torque[kept] / 1e3),
        ice_torque_kNm=compact(response.ice_Nm[phase, kept] / 1e3),
        propeller_rpm=compact(response.propeller_rad_s[phase, kept] / RAD_S),
        engine_rpm=compact(response.engine_rad_s[phase, kept] / RAD_S),
    )
