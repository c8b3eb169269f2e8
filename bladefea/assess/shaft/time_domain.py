"""The four ice excitation cases in time, from each operating point that UR I3 5.6.3.1 names."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.shaft.line import compact, entries, table_defaults
from bladefea.assess.shaft.plant import LOWEST_SPEED, RAD_S, Plant, bollard_rpm, governor_defaults, rigid_diesel
from bladefea.checks import Assumption
from bladefea.results.findings import Findings
from bladefea.rules import shaft_loads as rule
from bladefea.shaftline.transient import STALL, Response, Run, simulate
from bladefea.untitled import at_most

_JUST_ABOVE = 1.03  # times a resonant speed
_SWEEP = 0.05  # of the nominal speed, between further starts above a resonance
_CHART_POINTS = 600


@dataclass(frozen=True)
class Start:
    """An operating point and an excitation case."""

    point: str
    rpm: float
    torque_Nm: float
    case: int

    def __str__(self) -> str:
        return f"case {self.case} from {self.rpm:.4g} rpm, {self.point}"


@dataclass(frozen=True, eq=False)
class Envelope:
    """By spring: Q_peak, Q_Amax and where the peak came from."""

    peak_Nm: Floats
    amplitude_Nm: Floats
    sources: list[str]


def time_domain(plant: Plant) -> tuple[Envelope, Findings]:
    line = plant.line
    _check_inputs(plant)
    starts, phases = operating_points(plant), engine_phases(plant)
    responses = simulate(plant.model, plant.drive, ice_runs(plant, starts), phases, line.table.steps_per_revolution)
    # By run, phase and spring.
    highest = np.array([response.highest_Nm for response in responses])
    lowest = np.array([response.lowest_Nm for response in responses])
    peaks, amplitudes = np.maximum(highest, -lowest), rule.torque_amplitude(highest, lowest)
    # What a spring's given vibration has beyond that of the harmonics rides on the simulated torque.
    extra = np.array([_unsimulated_Nm(plant, start.rpm) for start in starts])[:, None]
    names, sources, histories = plant.model.spring_names, [], {}
    for spring, name in enumerate(names):
        run, phase = map(int, np.unravel_index((peaks + extra)[..., spring].argmax(), peaks.shape[:2]))
        sources.append(f"time domain, {starts[run]}")
        if name in line.table.places_used or plant.model.springs[spring].near == 0:
            histories[name] = {"run": run} | _history(responses[run], phase, spring)
    runs = [
        {
            "point": start.point,
            "case": start.case,
            "rpm": start.rpm,
            "mean_torque_kNm": start.torque_Nm / 1e3,
            "step_s": response.step_s,
            "lowest_rpm": max(float(response.lowest_engine_rad_s.min()) / RAD_S, 0.0),
            "stalled": bool(response.stalled.any()),
            "Q_peak_kNm": dict(zip(names, compact(peak.max(axis=0) / 1e3), strict=True)),
            "Q_Amax_kNm": dict(zip(names, compact(amplitude.max(axis=0) / 1e3), strict=True)),
        }
        for start, response, peak, amplitude in zip(starts, responses, peaks, amplitudes, strict=True)
    ]
    findings = entries(time_domain={"engine_phases": len(phases), "runs": runs, "histories": histories})
    findings += _stalls(plant, starts, responses) + governor_defaults(plant)
    findings += table_defaults(line.table, "shaftline", "steps_per_revolution")
    if line.propeller.drive == "diesel" and not plant.drive.harmonics:
        reason = "an elastic coupling keeps them from the line (UR I3 5.6.3); the engine's own shafts lack them"
        findings += Findings(assumptions=[Assumption("shaftline.engine.harmonic", "none", reason)])
    return Envelope((peaks + extra).max(axis=(0, 1)), (amplitudes + extra).max(axis=(0, 1)), sources), findings


def _unsimulated_Nm(plant: Plant, rpm: float) -> Floats:
    running = plant.at_speed(rpm)
    return np.asarray(plant.open_water_Nm(running, rpm) - plant.harmonics_Nm(running, rpm))


def _check_inputs(plant: Plant) -> None:
    line, engine = plant.line, plant.line.table.engine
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
    n_n, n_b = line.propeller.rpm, bollard_rpm(line)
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
    Z, n_n = plant.line.blades, plant.line.propeller.rpm
    impacts = rule.impacts_per_revolution(case, Z)
    orders = {"blade": Z, "firing": plant.firing_order, "twice blade": impacts if impacts > Z else None}
    points = [
        (f"above mode {mode} at {name} order", min(_JUST_ABOVE * rpm, plant.max_rpm))
        for name, order in orders.items()
        for mode, rpm in (plant.resonances(order) if order else ())
        if rpm <= plant.max_rpm
    ]
    # The speed falls while the ramp rises, so the largest response can come from well above a resonance: the one
    # start from which the line passes through it at full ice torque. That holds for one below min_rpm too.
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
        tables[case] = (order, np.radians(angles), shares * line.ice["Q_max_kNm"] * 1e3)
    return [Run(start.rpm * RAD_S, start.torque_Nm, *tables[start.case]) for start in starts]


def engine_phases(plant: Plant) -> list[float]:
    """Shifts of the engine against the ice, as propeller angles, over the period that its harmonics share."""
    halves = [round(2 * harmonic.order) for harmonic in plant.line.table.engine.harmonic]
    if not halves:
        return [0.0]
    # With a prime number of them, each order meets as many evenly spread phases of its own.
    count = 13 if len(halves) == 1 else 23
    period = 2 * math.tau / math.gcd(*halves) / plant.engine_ratio
    return [period * i / count for i in range(count)]


def _stalls(plant: Plant, starts: list[Start], responses: list[Response]) -> Findings:
    """A start below min_rpm counts for its torques alone, since the plant does not meet ice at that speed."""
    runs = [(start, response) for start, response in zip(starts, responses, strict=True) if start.rpm >= plant.min_rpm]
    starts = [start for start, _ in runs]
    stalled = [start for start, response in runs if response.stalled.any()]
    drops = [
        1.0 if response.stalled.any() else 1 - float(response.lowest_engine_rad_s.min()) / (start.rpm * RAD_S)
        for start, response in runs
    ]
    worst = int(np.argmax(drops))
    note = f"the engine's largest loss of speed: {starts[worst]}; {len(stalled)} of {len(starts)} runs stall"
    note += f", from {plant.min_rpm:.4g} rpm up" if len(runs) < len(responses) else ""
    clause = plant.line.clause("5.6.3.1")
    check = at_most("shaft.stall", clause, 100 * drops[worst], 100 * (1 - STALL), "%", required=False, note=note)
    warning = (
        f"The engine stalls in {len(stalled)} of {len(starts)} ice milling runs (the fastest: {starts[worst]}), so it "
        "may be short of power for this service. The torques up to the stall are used (UR I3 5.6.3.1)."
    )
    return Findings([check], warnings=[warning] if stalled else [])


def _history(response: Response, phase: int, spring: int) -> dict[str, Any]:
    count = int(response.samples[phase])
    torque = response.torques_Nm[phase, spring, :count].copy()
    # The samples miss the extremes by a little; the chart is to show the values that are used.
    top, bottom = torque.argmax(), torque.argmin()
    torque[top], torque[bottom] = response.highest_Nm[phase, spring], response.lowest_Nm[phase, spring]
    kept = np.arange(count)
    if count > _CHART_POINTS:
        buckets = np.array_split(kept, _CHART_POINTS // 2 - 1)
        kept = np.unique([0, count - 1, *(b[pick(torque[b])] for b in buckets for pick in (np.argmin, np.argmax))])
    return {
        "time_s": compact(kept * response.sample_s),
        "torque_kNm": compact(torque[kept] / 1e3),
        "ice_torque_kNm": compact(response.ice_Nm[phase, kept] / 1e3),
        "propeller_rpm": compact(response.propeller_rad_s[phase, kept] / RAD_S),
        "engine_rpm": compact(response.engine_rad_s[phase, kept] / RAD_S),
    }
