"""The line's response in time to ice torque that follows the propeller's angle (DNVGL-CG-0041 Sec.4).

All runs, and all phases of the engine in each, advance together as one batch of arrays.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from bladefea.arrays import Bools, Floats, Ints
from bladefea.errors import AnalysisError
from bladefea.shaftline import stepping as at
from bladefea.shaftline.drive import Drive, Governor
from bladefea.shaftline.model import LumpedModel
from bladefea.shaftline.modes import natural_modes
from bladefea.stages import Meter, part_of

STEPS_PER_REVOLUTION = 360
_SAMPLES_PER_REVOLUTION = 90  # of the histories, which serve only the charts
_STEPS_PER_HARMONIC = 16  # in one period of the engine's highest order
_MOST_STEPS_PER_REVOLUTION = 100_000  # a model that needs more than this has a wrong input
# The engine has stalled if it falls to this share of its starting speed, or if the milling takes this many times as
# long as it would at the starting speed.
STALL = 0.02
_STALLED_DURATION = 8
_PHASE_PER_STEP = 0.2  # in rad, about 3% of the period of the fastest vibration that a step has to resolve
# The impacts hardly ring a mode that lies this many times above them, so the step need not resolve it.
_HIGHEST_RINGING_ORDER = 6
_MOST_IN_BATCH = 600  # runs times phases, which bounds the memory
_STEPS_PER_CHUNK = 48  # the test for the end of a run is slow, so it is made only once in about this many steps
# A run with too long a step is repeated with a margin on the step that it needs. The step shrinks only so far at a
# time, because too long a step overstates the twist.
_STEP_MARGIN = 0.8
_MOST_SHRINKING = 8
_DIVERGED_NM = 1e15  # no shaft carries this torque, so a run that reaches it has become unstable


@dataclass(frozen=True, eq=False)
class Run:
    """A steady start, and the ice torque over the propeller's angle, with `order` impacts a revolution."""

    speed_rad_s: float
    torque_Nm: float
    order: float
    angles_rad: Floats
    ice_Nm: Floats


@dataclass(frozen=True, eq=False)
class Response:
    """Of one run. The first axis of each array is the engine's phase; speeds are reduced to the propeller's.

    The extremes, by spring, come from every step. The histories are samples `sample_s` apart, of which the first
    `samples` hold. `end_state` has the changes in the nodes' angles and speeds when the batch left the run.
    """

    step_s: float
    highest_Nm: Floats
    lowest_Nm: Floats
    lowest_engine_rad_s: Floats
    stalled: Bools
    sample_s: float
    samples: Ints
    torques_Nm: Floats
    propeller_rad_s: Floats
    engine_rad_s: Floats
    ice_Nm: Floats
    end_state: Floats


def simulate(
    model: LumpedModel,
    drive: Drive,
    runs: Sequence[Run],
    phases_rad: Sequence[float] = (0.0,),
    steps_per_revolution: int = STEPS_PER_REVOLUTION,
) -> list[Response]:
    """Each run, to the end of its ring-down or to a stall, with the engine's harmonics shifted by each phase."""
    return list(each_response(model, drive, runs, phases_rad, steps_per_revolution))


def each_response(
    model: LumpedModel,
    drive: Drive,
    runs: Sequence[Run],
    phases_rad: Sequence[float],
    steps_per_revolution: int,
    meter: Meter = lambda _: None,
) -> Iterator[Response]:
    """As `simulate`, a batch at a time, so that the histories of all runs need not be held together."""
    size = max(_MOST_IN_BATCH // len(phases_rad), 1)
    for first in range(0, len(runs), size):
        batch = runs[first : first + size]
        own_meter = part_of(meter, first / len(runs), len(batch) / len(runs))
        yield from _batch_responses(model, drive, batch, phases_rad, steps_per_revolution, own_meter)


def _batch_responses(
    model: LumpedModel,
    drive: Drive,
    runs: Sequence[Run],
    phases_rad: Sequence[float],
    steps_per_revolution: int,
    meter: Meter,
) -> list[Response]:
    models = [model.running(run.speed_rad_s, run.torque_Nm, run.order, drive.nominal_rad_s) for run in runs]
    finer = steps_per_revolution / STEPS_PER_REVOLUTION
    steps = {i: _first_step_s(models[i], drive, run) / finer for i, run in enumerate(runs)}
    responses: dict[int, Response] = {}
    while steps:
        if min(steps.values()) * drive.nominal_rad_s * _MOST_STEPS_PER_REVOLUTION < math.tau:
            raise AnalysisError(
                f"The shaft line needs over {_MOST_STEPS_PER_REVOLUTION:,} time steps a revolution. Check the "
                "non-linear springs, the twist limiter's stiffness and the inertias beside them."
            )
        chosen = list(steps)
        batch = _Batch([models[i] for i in chosen], drive, [runs[i] for i in chosen], list(steps.values()), phases_rad)
        # A step too long for a twist limiter can overflow. That run is repeated with a shorter one.
        with np.errstate(over="ignore", invalid="ignore"):
            responses |= dict(zip(chosen, batch.run(meter), strict=True))
        needed = {i: _nonlinear_step_s(models[i], responses[i]) / finer for i in chosen}
        steps = {i: max(_STEP_MARGIN * needed[i], steps[i] / _MOST_SHRINKING) for i in chosen if needed[i] < steps[i]}
    return [responses[i] for i in range(len(runs))]


def _first_step_s(model: LumpedModel, drive: Drive, run: Run) -> float:
    count = max([STEPS_PER_REVOLUTION, *(_STEPS_PER_HARMONIC * harmonic.order for harmonic in drive.harmonics)])
    governor_rad_s = math.sqrt(drive.gain_Nms_rad / (model.inertias_kgm2().sum() * drive.filter_s))
    mode_rad_s = min(float(natural_modes(model)[0][0]), _HIGHEST_RINGING_ORDER * run.order * run.speed_rad_s)
    fastest = max(mode_rad_s, governor_rad_s)
    return min(math.tau / (run.speed_rad_s * count), _PHASE_PER_STEP / fastest)


def _nonlinear_step_s(model: LumpedModel, response: Response) -> float:
    """The step that resolves the stiffness which the non-linear springs gained or lost in the run."""
    largest = np.maximum(response.highest_Nm, -response.lowest_Nm).max(axis=0)
    if not (largest < _DIVERGED_NM).all():
        return 0.0
    mobility = model.twist_matrix() ** 2 @ (1 / model.inertias_kgm2())
    start = model.spring_stiffness_Nm_rad()
    # These are squared frequencies. The first keeps the step of a linear model finite.
    squares = [1e-12]
    for i in at.nonlinear_springs(model):
        spring = model.springs[i]
        reached = (spring.tangent_Nm_rad(twist) for twist in (0.0, spring.twist_rad(largest[i])))
        squares.append(mobility[i] * max(abs(stiffness - start[i]) for stiffness in reached))
    return _PHASE_PER_STEP / math.sqrt(max(squares))


@dataclass(eq=False)
class _Runs:
    """The runs that are still going. Every array has them as its first axis and, if it needs them, phases last."""

    index: Ints
    matrix: Floats
    ramp: Floats
    step: Floats
    speed: Floats
    water: Floats  # the propeller's torque over its speed squared
    offset: Floats  # of the run's ice torque in the joined table
    end: Floats  # of that torque, as an angle
    ring_down: Floats
    deadline: Floats
    mean_twist: Floats
    mean_torque: Floats
    stiffness: Floats
    harmonic_gain: Floats
    vector: Floats = field(init=False)  # carried state, inputs, last inputs
    predictions: Floats = field(init=False)
    finish: Floats = field(init=False)  # the time at which each phase is over

    def keep(self, rows: Bools) -> None:
        for name, values in vars(self).items():
            setattr(self, name, values[rows])


class _Batch:
    def __init__(
        self,
        models: list[LumpedModel],
        drive: Drive,
        runs: list[Run],
        steps_s: list[float],
        phases_rad: Sequence[float],
    ) -> None:
        def column(values: Sequence[float]) -> Floats:
            return np.array(values, dtype=float)[:, None]

        steppers = [at.make_stepper(model, drive, step) for model, step in zip(models, steps_s, strict=True)]
        self.states, self.inputs = steppers[0].forcing.shape
        self.nonlinear = [(i, models[0].springs[i]) for i in at.nonlinear_springs(models[0])]
        self.varying = [(i, harmonic) for i, harmonic in enumerate(drive.harmonics) if len(harmonic.shares) > 1]
        self.harmonics = drive.harmonics
        self.orders = np.array([harmonic.order for harmonic in drive.harmonics])[:, None]
        self.phases = np.array(phases_rad, dtype=float)
        step = column(steps_s)
        speed = column([run.speed_rad_s for run in runs])
        torque = column([run.torque_Nm for run in runs])
        end = column([run.angles_rad[-1] for run in runs])
        # One table holds all runs' ice torques, far enough apart, so that one look-up serves the batch.
        offset = (np.arange(len(runs))[:, None] + 1) * (end.max() + 1)
        self.table = (
            np.concatenate([run.angles_rad + shift for run, shift in zip(runs, offset, strict=True)]),
            np.concatenate([run.ice_Nm for run in runs]),
        )
        ring_down = np.maximum(math.tau / speed, column([2 * math.tau / natural_modes(m)[0][0] for m in models]))
        self.stride = max(round(float((math.tau / (speed * step)).min()) / _SAMPLES_PER_REVOLUTION), 1)
        self.going = _Runs(
            index=np.arange(len(runs)),
            matrix=np.array([stepper.matrix for stepper in steppers]),
            ramp=np.array([stepper.ramp for stepper in steppers]),
            step=step,
            speed=speed,
            water=torque / speed**2,
            offset=offset,
            end=end,
            ring_down=ring_down,
            deadline=_STALLED_DURATION * end / speed + ring_down,
            mean_twist=np.array([model.mean_twist_rad for model in models])[..., None],
            mean_torque=np.array(
                [m.mean_torques_Nm(run.torque_Nm, drive.nominal_rad_s) for m, run in zip(models, runs, strict=True)]
            )[..., None],
            stiffness=np.array([model.spring_stiffness_Nm_rad() for model in models])[..., None],
            # Straight lines between the samples of a sine lose some of its amplitude, and this gain puts it back.
            harmonic_gain=np.sinc(self.orders * (speed * step)[:, None] / math.tau) ** -2,
        )
        each_phase = np.ones_like(self.phases)
        driving = torque + models[0].absorbed_Nm(drive.nominal_rad_s).sum()
        self.governor = Governor(drive, speed * each_phase, driving * each_phase, step * each_phase)
        self._start(steppers)

    def _start(self, steppers: list[at.Stepper]) -> None:
        """Starts each run in the steady vibration that the engine's harmonics keep up."""
        going = self.going
        state = np.zeros((len(steppers), self.states, len(self.phases)))
        for row, stepper in enumerate(steppers):
            for i, order in enumerate(self.orders[:, 0]):
                cosine, sine = stepper.forcing[:, at.FIRST_HARMONIC + 2 * i :][:, :2].T
                dynamic = 1j * order * going.speed[row, 0] * np.eye(self.states) - stepper.rate
                amplitude = np.linalg.solve(dynamic, cosine - 1j * sine) * self.harmonics[i].share(going.speed[row])
                state[row] += np.outer(amplitude, np.exp(1j * order * self.phases)).real
        going.predictions = steppers[0].predict @ state
        going.vector = np.zeros((len(steppers), self.states + 2 * self.inputs, len(self.phases)))
        going.finish = np.full((len(steppers), len(self.phases)), np.inf)
        self._evaluate_inputs(0)
        inputs = going.vector[:, self.states : -self.inputs]
        going.vector[:, : self.states] = state - going.ramp @ inputs
        going.vector[:, -self.inputs :] = inputs

    def _evaluate_inputs(self, count: int) -> None:
        going = self.going
        predicted = going.predictions
        inputs = going.vector[:, self.states : -self.inputs]
        turned = going.speed * going.step * count
        angle = np.minimum(np.maximum(turned + predicted[:, at.PROPELLER_ANGLE], 0), going.end)
        inputs[:, at.ICE] = np.interp(angle + going.offset, *self.table)
        # The water's torque follows the speed squared. The matrix holds its tangent, and this input holds the rest.
        change = predicted[:, at.PROPELLER_SPEED]
        astern = np.minimum(going.speed + change, 0)
        inputs[:, at.WATER] = going.water * (change * change - 2 * astern * astern)
        inputs[:, at.DRIVE] = self.governor.step(predicted[:, at.FILTERED_SPEED])
        last = at.FIRST_HARMONIC + 2 * len(self.orders)
        if len(self.orders):
            phase = self.orders * (turned + predicted[:, at.MEAN_ANGLE] + self.phases)[:, None]
            inputs[:, at.FIRST_HARMONIC : last : 2] = going.harmonic_gain * np.cos(phase)
            inputs[:, at.FIRST_HARMONIC + 1 : last : 2] = going.harmonic_gain * np.sin(phase)
        for i, harmonic in self.varying:
            # An engine that the ice slows gets more fuel, so a harmonic does not fall below that of the start.
            share = np.maximum(
                harmonic.share(going.speed), harmonic.share(going.speed + predicted[:, at.FILTERED_SPEED])
            )
            inputs[:, at.FIRST_HARMONIC + 2 * i :][:, :2] *= share[:, None]
        for row, (i, spring) in enumerate(self.nonlinear):
            twist = predicted[:, at.FIRST_TWIST + row]
            linear = going.mean_torque[:, i] + going.stiffness[:, i] * twist
            inputs[:, last + row] = spring.torque_Nm(going.mean_twist[:, i] + twist) - linear

    def _advance(self, first: int, count: int) -> Floats:
        """The records of so many steps, by step, run, record and phase."""
        going = self.going
        states = self.states
        inputs = self.inputs
        recorded = states + going.predictions.shape[1]
        out = np.empty((count, *going.matrix.shape[:2], len(self.phases)))
        for k in range(count):
            np.matmul(going.matrix, going.vector, out=out[k])
            going.vector[:, :states] = out[k, :, :states]
            going.vector[:, -inputs:] = going.vector[:, states:-inputs]
            going.predictions = out[k, :, states:recorded]
            self._evaluate_inputs(first + k + 1)
        records = out[:, :, recorded:]
        records[:, :, at.SPEED : at.ENGINE_SPEED + 1] += going.speed[..., None]
        records[:, :, at.FIRST_TORQUE :] += going.mean_torque
        return records

    def run(self, meter: Meter) -> list[Response]:
        going = self.going
        chunk = self.stride * math.ceil(_STEPS_PER_CHUNK / self.stride)
        shape = (len(going.index), at.FIRST_TORQUE + going.mean_torque.shape[1], len(self.phases))
        highest = np.full(shape, -np.inf)
        lowest = np.full(shape, np.inf)
        stalled = np.zeros(going.finish.shape, dtype=bool)
        histories: list[list[Floats]] = [[] for _ in going.index]
        responses: dict[int, Response] = {}
        first = 0
        while len(going.index):
            records = self._advance(first, chunk)
            time = np.arange(first, first + chunk)[:, None, None] * going.step
            first += chunk
            through = going.speed * time + records[:, :, at.ANGLE] >= going.end
            going.finish = np.minimum(going.finish, np.where(through, time + going.ring_down, np.inf).min(axis=0))
            stopped = ~(records[:, :, at.ENGINE_SPEED] > STALL * going.speed) | (time > going.deadline)
            stop = np.where(stopped, time, np.inf).min(axis=0)
            stalled[going.index] |= stop < going.finish
            going.finish = np.minimum(going.finish, stop)
            counted = (time <= going.finish)[:, :, None]
            highest[going.index] = np.maximum(highest[going.index], records.max(0, where=counted, initial=-np.inf))
            lowest[going.index] = np.minimum(lowest[going.index], records.min(0, where=counted, initial=np.inf))
            over = (going.finish <= time[-1]).all(axis=1)
            shares = np.minimum(time[-1] / (going.end / going.speed + going.ring_down), 1)
            meter((len(responses) + float(shares.sum())) / len(histories))
            for row, i in enumerate(going.index):
                histories[i].append(records[:: self.stride, row].copy())
                if over[row]:
                    responses[i] = self._response(row, histories[i], highest[i], lowest[i], stalled[i])
                    histories[i].clear()
            if over.any():
                going.keep(~over)
                self.governor.keep(~over)
        return [responses[i] for i in range(len(responses))]

    def _response(self, row: int, history: list[Floats], highest: Floats, lowest: Floats, stalled: Bools) -> Response:
        going = self.going
        step = float(going.step[row, 0])
        samples = np.concatenate(history).transpose(2, 1, 0)
        carried, inputs, _ = np.split(going.vector[row], [self.states, self.states + self.inputs])
        return Response(
            step,
            highest[at.FIRST_TORQUE :].T,
            lowest[at.FIRST_TORQUE :].T,
            lowest[at.ENGINE_SPEED],
            stalled,
            step * self.stride,
            (going.finish[row] / (step * self.stride)).astype(np.int64) + 1,
            samples[:, at.FIRST_TORQUE :],
            samples[:, at.SPEED],
            samples[:, at.ENGINE_SPEED],
            samples[:, at.ICE_TORQUE],
            (carried + going.ramp[row] @ inputs)[:-1].T,
        )
