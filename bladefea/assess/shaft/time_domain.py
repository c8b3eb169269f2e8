"""The four ice excitation cases in time, from the operating points of UR I3 5.6.3.1 and from the worst start."""

import math
from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.shaft.line import compact, table_defaults
from bladefea.assess.shaft.plant import RAD_S, Envelope, Plant, governor_defaults, rigid_diesel
from bladefea.assess.shaft.starts import ROUND_SHARES, Start, closer_starts, first_starts, operating_points
from bladefea.checks import Assumption, at_most
from bladefea.results.findings import Findings
from bladefea.results.shaft import MillingRun, TimeResponse, TorqueHistory
from bladefea.rules import shaft_loads as rule
from bladefea.shaftline.transient import STALL, Response, Run, each_response
from bladefea.working import Working

_CHART_POINTS = 600  # about one for each pixel of a chart's width
# The numbers of engine phases are primes, so that every order meets that many evenly spread phases of its own.
_PHASES_FOR_ONE_ORDER = 13
_PHASES_FOR_SEVERAL_ORDERS = 23


@dataclass(frozen=True, eq=False)
class _Outcome:
    """Of one start, at the engine's worst phase. The torques are by spring, and `run` has them as simulated."""

    run: MillingRun
    peak_Nm: Floats
    amplitude_Nm: Floats


class _Trials:
    """The outcome of each start so far. A whole response is kept only while it has some spring's largest peak."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.phases = engine_phases(plant)
        self.outcomes: dict[Start, _Outcome] = {}
        self.worst: dict[int, tuple[Start, Response]] = {}

    def run(self, starts: list[Start], round_: int) -> None:
        plant = self.plant
        new = [start for start in dict.fromkeys(starts) if start not in self.outcomes]
        steps = plant.line.table.steps_per_revolution
        meter = plant.line.stages.meter(f"simulating the shaft line, round {round_} of {1 + len(ROUND_SHARES)}")
        responses = each_response(plant.model, plant.drive, ice_runs(plant, new), self.phases, steps, meter)
        for start, response in zip(new, responses, strict=True):
            outcome = self.outcomes[start] = _outcome(plant, start, response)
            for i, peak in enumerate(outcome.peak_Nm):
                if i not in self.worst or peak > self.outcomes[self.worst[i][0]].peak_Nm[i]:
                    self.worst[i] = start, response

    def torques(self, starts: list[Start]) -> dict[Start, Floats]:
        return {start: np.append(self.outcomes[start].peak_Nm, self.outcomes[start].amplitude_Nm) for start in starts}


def time_domain(plant: Plant) -> tuple[Envelope, TimeResponse, Findings]:
    line = plant.line
    _check_inputs(plant)
    trials = _Trials(plant)
    # The operating points do not steer the search, so min_rpm cannot change what it finds.
    searched = first_starts(plant)
    trials.run(operating_points(plant) + searched, 1)
    for round_, share in enumerate(ROUND_SHARES, 2):
        searched += closer_starts(plant, trials.torques(searched), share)
        trials.run(searched, round_)

    starts = sorted(trials.outcomes, key=lambda start: (-start.rpm, start.torque_Nm, start.case))
    outcomes = [trials.outcomes[start] for start in starts]
    amplitudes = np.array([outcome.amplitude_Nm for outcome in outcomes])
    envelope = Envelope(
        peak_Nm=np.max([outcome.peak_Nm for outcome in outcomes], axis=0),
        amplitude_Nm=amplitudes.max(axis=0),
        peak_sources=[f"time domain, {start}" for start, _ in trials.worst.values()],
        amplitude_sources=[f"time domain, {starts[run]}" for run in amplitudes.argmax(axis=0)],
    )
    histories = {}
    for i, name in plant.charted_springs:
        start, response = trials.worst[i]
        histories[name] = _history(response, starts.index(start), i)
    runs = {start: outcome.run for start, outcome in zip(starts, outcomes, strict=True)}

    findings = _stalls(plant, runs) + governor_defaults(plant)
    findings += table_defaults(line.table, "shaftline", "steps_per_revolution")
    if line.propeller.drive == "diesel" and not plant.drive.harmonics:
        reason = f"an elastic coupling keeps them from the line ({line.clause('5.6.3')}); the engine's shafts lack them"
        findings += Findings(assumptions=[Assumption("shaftline.engine.harmonic", "none", reason)])
    in_time = TimeResponse(engine_phases=len(trials.phases), runs=tuple(runs.values()), histories=histories)
    return envelope, in_time, findings


def _outcome(plant: Plant, start: Start, response: Response) -> _Outcome:
    peak = np.maximum(response.highest_Nm, -response.lowest_Nm).max(axis=0)
    amplitude = rule.torque_amplitude(response.highest_Nm, response.lowest_Nm).max(axis=0)
    names = plant.model.spring_names
    run = MillingRun(
        point=start.point,
        searched=start.searched,
        case=start.case,
        rpm=start.rpm,
        mean_torque_kNm=start.torque_Nm / 1e3,
        step_s=response.step_s,
        lowest_rpm=max(float(response.lowest_engine_rad_s.min()) / RAD_S, 0.0),
        stalled=bool(response.stalled.any()),
        Q_peak_kNm=dict(zip(names, compact(peak / 1e3), strict=True)),
        Q_Amax_kNm=dict(zip(names, compact(amplitude / 1e3), strict=True)),
    )
    extra = _unsimulated_Nm(plant, start.rpm)
    return _Outcome(run, peak + extra, amplitude + extra)


def _unsimulated_Nm(plant: Plant, rpm: float) -> Floats:
    """The runs hold only the vibration from the harmonics. This is the rest of each spring's given vibratory torque."""
    if not plant.given_vibration_Nm.any():
        return plant.given_vibration_Nm
    return np.asarray(np.maximum(plant.given_vibration_Nm - plant.harmonics_Nm(plant.at_speed(rpm), rpm), 0))


def _check_inputs(plant: Plant) -> None:
    line = plant.line
    engine = line.table.engine
    table = line.clause("Table 9")
    missing = []
    if engine.characteristic is None and engine.torque_percent is None:
        missing.append("engine.speed_percent and engine.torque_percent (or engine.characteristic)")
    if line.propeller.drive == "diesel":
        missing += [f"engine.{key}" for key in ("strokes", "cylinders") if getattr(engine, key) is None]
    if rigid_diesel(line) and not engine.harmonic:
        missing.append(f"engine.harmonic (for a diesel without an elastic coupling, {line.clause('5.6.3')})")
    if line.blades not in rule.IMPACT_ANGLES and line.table.impact_angles_deg is None:
        missing.append(f"impact_angles_deg ({table} has none for {line.blades} blades)")
    if missing:
        raise line.basis.error(f"shaftline: the time domain needs {', '.join(missing)}. Add what is missing.")
    of_rule = rule.IMPACT_ANGLES.get(line.blades)
    if of_rule and line.table.impact_angles_deg not in (None, of_rule):
        raise line.basis.error(
            f"shaftline.impact_angles_deg: for {line.blades} blades, {table} prescribes {list(of_rule)}. "
            "Remove the key."
        )


def ice_runs(plant: Plant, starts: list[Start]) -> list[Run]:
    line = plant.line
    durations = line.table.impact_angles_deg or rule.IMPACT_ANGLES[line.blades]
    tables = {}
    for case, alpha_i in zip(rule.CASES, durations, strict=True):
        angles, shares = rule.milling_sequence(case, line.blades, line.ice.ice_class.H_ice, alpha_i)
        order = rule.impacts_per_revolution(case, line.blades)
        tables[case] = (order, np.radians(angles), shares * line.loads.Q_max_kNm * 1e3)
    return [Run(start.rpm * RAD_S, start.torque_Nm, *tables[start.case]) for start in starts]


def engine_phases(plant: Plant) -> list[float]:
    """Shifts of the engine against the ice, as propeller angles, over the period that its harmonics share."""
    halves = [round(2 * harmonic.order) for harmonic in plant.line.table.engine.harmonic]
    if not halves:
        return [0.0]
    count = _PHASES_FOR_ONE_ORDER if len(halves) == 1 else _PHASES_FOR_SEVERAL_ORDERS
    period = 2 * math.tau / math.gcd(*halves) / plant.engine_ratio
    return [period * i / count for i in range(count)]


def _stalls(plant: Plant, runs: dict[Start, MillingRun]) -> Findings:
    """Only the running speeds count. Where the case does not give them, the starts that the rule names do."""
    line = plant.line
    counted = {
        start: run
        for start, run in runs.items()
        if start.rpm >= round(line.min_rpm, 9) and (line.table.min_rpm or not run.searched)
    }
    stalled = sum(run.stalled for run in counted.values())
    worst, run = max(counted.items(), key=lambda entry: _speed_loss(entry[1]))
    clause = line.clause("5.6.3.1")
    work = Working()
    loss = 100 * _speed_loss(run)
    if run.stalled:
        work.given("s", loss, "%", f"the loss of speed: the engine stalls in the time domain, {worst}", clause)
    else:
        meaning = f"the starting speed of the run that loses most, among those from {line.min_rpm:.4g} rpm up"
        work.given("n_0", worst.rpm, "rpm", meaning, clause)
        meaning = f"the engine's lowest speed, reduced to the propeller's; from the time domain, {worst}"
        work.given("n_min", run.lowest_rpm, "rpm", meaning, clause)
        work.step("s", "100 * (1 - n_min / n_0)", loss, "%", remark="the loss of speed")
    work.given("s_stall", 100 * (1 - STALL), "%", "the loss of speed that counts as a stall")
    note = f"the engine's largest loss of speed: {worst}; {stalled} of {len(counted)} runs stall"
    note += f", from {line.min_rpm:.4g} rpm up" if line.table.min_rpm else ", from the points that the rule names"
    title = "Engine: loss of speed in ice milling"
    check = at_most("shaft.stall", title, clause, work, "s", "s_stall", "other", required=False, note=note)
    warning = (
        f"The engine stalls in {stalled} of {len(counted)} ice milling runs (the fastest: {worst}), so it "
        f"may be short of power for this service. The torques up to the stall are used ({clause})."
    )
    return Findings(checks=[check], warnings=[warning] if stalled else [])


def _speed_loss(run: MillingRun) -> float:
    return 1.0 if run.stalled else 1 - run.lowest_rpm / run.rpm


def _history(response: Response, run: int, spring: int) -> TorqueHistory:
    phase = np.maximum(response.highest_Nm, -response.lowest_Nm)[:, spring].argmax()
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
