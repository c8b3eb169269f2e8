"""One time step of the lumped model as a single matrix.

The state is each node's angle and speed, and the filtered speed, as changes from a steady start. The linear part
is integrated exactly, so a stiff spring needs no small step. What is not linear enters as inputs that vary linearly
over a step; they are evaluated once a step, from a prediction of the state.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm

from bladefea.arrays import Floats
from bladefea.shaftline.drive import Drive
from bladefea.shaftline.model import LumpedModel

# The inputs. A cosine and a sine for each engine harmonic follow, then each non-linear spring's excess torque.
ICE, WATER, DRIVE, FIRST_HARMONIC = range(4)
# The predictions from which they are evaluated. Each non-linear spring's twist follows.
PROPELLER_ANGLE, PROPELLER_SPEED, FILTERED_SPEED, MEAN_ANGLE, FIRST_TWIST = range(5)
# The records. Each spring's torque follows.
ANGLE, SPEED, ENGINE_SPEED, ICE_TORQUE, FIRST_TORQUE = range(5)


@dataclass(frozen=True, eq=False)
class Stepper:
    """`matrix` takes [carried, inputs, last inputs] to [next carried, next predictions, records].

    The state is `carried + ramp @ inputs`. `rate` and `forcing` are A and B of the state equation.
    """

    matrix: Floats
    ramp: Floats
    predict: Floats
    rate: Floats
    forcing: Floats


def nonlinear_springs(model: LumpedModel) -> list[int]:
    return [i for i, spring in enumerate(model.springs) if not spring.linear]


def make_stepper(model: LumpedModel, drive: Drive, step_s: float) -> Stepper:
    n = model.nodes
    nonlinear = nonlinear_springs(model)
    inertias = model.inertias_kgm2()
    rate, forcing = _state_equation(model, drive)
    states, inputs = forcing.shape
    angles = slice(0, n)
    speeds = slice(n, 2 * n)

    # The exponential of this block holds the response to a constant and to a rising input. Speeds are scaled to
    # angles a step, and the inputs to 1, which keeps it well conditioned.
    scale = np.where(np.arange(states) < n, 1.0, step_s)[:, None]
    sizes = np.abs(scale * forcing * step_s).max(axis=0)
    sizes[sizes == 0] = 1
    block = np.zeros((states + 2 * inputs,) * 2)
    block[:states, :states] = scale * rate / scale.T * step_s
    block[:states, states:-inputs] = scale * forcing * step_s / sizes
    block[states:-inputs, -inputs:] = np.eye(inputs)
    free, held, ramp = np.split(expm(block)[:states] / scale, [states, states + inputs], axis=1)
    free = free * scale.T
    held = held * sizes
    ramp = ramp * sizes

    predict = np.zeros((FIRST_TWIST + len(nonlinear), states))
    predict[[PROPELLER_ANGLE, PROPELLER_SPEED, FILTERED_SPEED], [0, n, 2 * n]] = 1
    predict[MEAN_ANGLE, angles] = inertias / inertias.sum()
    predict[FIRST_TWIST:, angles] = model.twist_matrix()[nonlinear]

    record = np.zeros((FIRST_TORQUE + len(model.springs), states))
    record[[ANGLE, SPEED], [0, n]] = 1
    record[ENGINE_SPEED, speeds] = model.drive_shares()
    record[FIRST_TORQUE:, angles], record[FIRST_TORQUE:, speeds] = model.torque_matrices()
    direct = np.zeros((len(record), inputs))
    direct[ICE_TORQUE, ICE] = 1
    for column, spring in enumerate(nonlinear, inputs - len(nonlinear)):
        direct[FIRST_TORQUE + spring, column] = 1

    carry = np.hstack([free, free @ ramp + held - ramp, np.zeros_like(ramp)])
    extrapolate = np.hstack([np.zeros_like(free), 2 * ramp, -ramp])
    records = np.hstack([record, record @ ramp + direct, np.zeros_like(direct)])
    return Stepper(np.vstack([carry, predict @ (carry + extrapolate), records]), ramp, predict, rate, forcing)


def _state_equation(model: LumpedModel, drive: Drive) -> tuple[Floats, Floats]:
    n = model.nodes
    inertias = model.inertias_kgm2()
    speeds = slice(n, 2 * n)
    rate = np.zeros((2 * n + 1, 2 * n + 1))
    rate[:n, speeds] = np.eye(n)
    # Absolute damping acts on a mass's speed less the filtered one (DNVGL-CG-0041 Sec.4 [2.2]).
    filtered = model.absolute_damping_Nms_rad()[:, None]
    rate[speeds] = np.hstack([-model.stiffness_matrix(), -model.damping_matrix(), filtered]) / inertias[:, None]
    # The filter reads the mean speed, weighted by inertia. No natural mode changes that speed, so the drive cannot
    # feed a vibration, whatever the slope of its torque curve is (Sec.4 [2.4]).
    rate[-1, speeds] = inertias / inertias.sum() / drive.filter_s
    rate[-1, -1] = -1 / drive.filter_s

    on_propeller = -np.eye(n)[0]
    columns = [on_propeller, on_propeller, model.drive_shares()]
    for harmonic in drive.harmonics:
        columns += [harmonic.node_torques_Nm.real, -harmonic.node_torques_Nm.imag]
    columns += list(-model.twist_matrix()[nonlinear_springs(model)])
    forcing = np.zeros((2 * n + 1, len(columns)))
    forcing[speeds] = np.transpose(columns) / inertias[:, None]
    return rate, forcing
