"""Ice torque at the propeller from the torque measured in one spring: a regularised inverse of the lumped model.

The gauge sees the propeller's load through a transfer function H that fades at high frequencies and has zeros, so
plain division would magnify noise and the model's errors without bound. Tikhonov's method minimises

    |H q - y|^2 + lambda |dq/dt|^2

which the Fourier transform solves one frequency at a time. The noise that is left would lift the highest of many like
impacts by about twice its r.m.s., so a filter in time and frequency follows.

The water's torque is no part of H: it follows the recovered speed squared (DNVGL-CG-0041 Sec.4 [2.3]), which holds
for a large drop in speed too. Nor is the drive's, whose effect is taken off the gauge's signal. A logged speed shows
that torque: it is what explains the speed that the ice does not, by a second inverse of the same kind. Without one, the
governor and its limit are stepped through the event.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bladefea.arrays import Floats
from bladefea.monitoring.spectra import TINY, Grid, denoised, likeliest_weight
from bladefea.shaftline.drive import Drive, Governor
from bladefea.shaftline.model import LumpedModel
from bladefea.shaftline.modes import Phasors

# The inverse's gain is held to this many times that for a rigid line. More would mostly magnify the model's errors.
LARGEST_GAIN = 50.0
# The r.m.s. noise of the recovered torque may be this share of its peak.
NOISE_SHARE = 0.02
# A spring that carries less than this share of a torque carries none of it.
NO_SHARE = 1e-9
# The iteration for non-linear springs takes this share of each step, since whole steps would oscillate. It has
# settled when a step is under the given share of the spring's torque.
_MOST_ITERATIONS = 200
_RELAXATION = 0.4
_SETTLED = 2e-3
# The speed is filtered with this time constant if no drive gives one.
_FILTER_S = 0.1
# Ice does not speed a propeller up, so a speed over this factor on the speed before the event is drift.
_FASTEST = 1.05
# The second, smoother ice torque has this many times the regularisation.
_SMOOTHER = 10
# The regularisation's weight is chosen among these multiples of the least that the gain allows.
_WEIGHT_FACTORS = 10 ** np.arange(0, 12, 0.25)
# A logged speed is taken to be smoothed if it has under this share of the vibration that the gauge's torque implies
# above this frequency. It is then used only below that frequency.
_LEAST_VIBRATION = 0.5
_SMOOTHED_HZ = 1.0
# The trend at each end of a logged speed is taken over this time.
_TREND_S = 0.2
# The governor is stepped at this share of its shortest time scale.
_GOVERNOR_STEP = 0.1


@dataclass(frozen=True, eq=False)
class _Response:
    """The spectra of each spring's torque and of each node's angle."""

    torques: Phasors
    angles: Phasors

    def plus(self, other: "_Response", factor: Phasors | float = 1.0) -> "_Response":
        return _Response(self.torques + factor * other.torques, self.angles + factor * other.angles)


@dataclass(frozen=True, eq=False)
class KnownSpeed:
    """A speed's change since the start, reduced to the propeller's. It is a mean of the nodes', by their `shares`.

    It holds up to `highest_Hz`. Unless `is_smoothed` says whether a filter took its vibration out, the inverse judges.
    """

    shares: Floats
    change_rad_s: Floats
    highest_Hz: float = math.inf
    is_smoothed: bool | None = None


@dataclass(frozen=True, eq=False)
class Recovered:
    """Histories at the samples' times. `spring_Nm` has a row for each spring that was asked for.

    `smoother_ice_Nm` has ten times the regularisation: where it differs, the log does not settle the ice torque.
    `cutoff_Hz` is the width of the band in which the regularisation passes half or more. `misfit` is the r.m.s. part
    of the gauge's signal that the ice torque does not explain, over that signal's. Where the non-linear springs have
    not `converged`, they were taken at their steady stiffness. `noise_Nm` is the r.m.s. noise that the sensors' own
    would give the ice torque. `speed_is_smoothed` tells that a known speed lacks the line's vibration.
    """

    ice_Nm: Floats
    smoother_ice_Nm: Floats
    speed_change_rad_s: Floats
    spring_Nm: Floats
    cutoff_Hz: float
    misfit: float
    converged: bool
    noise_Nm: float
    speed_is_smoothed: bool


def transfer(
    model: LumpedModel, s: Phasors, node_torques: Floats, filter_s: float | None = None
) -> tuple[Phasors, Phasors]:
    """Each spring's torque and each node's angle under these torques on the nodes, at the Laplace variables `s`.

    The tree is condensed onto the propeller from its far ends, so the cost grows only with the number of springs.
    With `filter_s`, absolute damping spares changes of speed that are slower than that (Sec.4 [2.2]).
    """
    damped = s if filter_s is None else s * s / (s + 1 / filter_s)
    dynamic = np.outer(model.inertias_kgm2(), s * s) + np.outer(model.absolute_damping_Nms_rad(), damped)
    loads = np.outer(node_torques, np.ones_like(s))
    springs = model.spring_stiffness_Nm_rad()[:, None] + np.outer(model.spring_damping_Nms_rad(), s)
    springs *= model.speed_ratios()[:, None] ** 2
    outward = _outward(model)
    for i in reversed(outward):
        far = model.springs[i].far
        near = model.springs[i].near
        passed = springs[i] / (springs[i] + dynamic[far])
        dynamic[near] += passed * dynamic[far]
        loads[near] += passed * loads[far]
    angles = loads / dynamic[0]
    torques = np.empty_like(springs)
    for i in outward:
        far = model.springs[i].far
        near = model.springs[i].near
        twist = (loads[far] - dynamic[far] * angles[near]) / (springs[i] + dynamic[far])
        angles[far] = angles[near] + twist
        torques[i] = springs[i] * twist / model.springs[i].speed_ratio
    return torques, angles


def steady_ratios(model: LumpedModel, gauge: int) -> Floats:
    """Each spring's torque over the gauge's, for a slow change of load that the drive follows."""
    carried = model.static_torques_Nm(model.drive_shares())
    if abs(carried[gauge]) < NO_SHARE:
        # No drive lies beyond the gauge, so inertia takes the load.
        carried = model.inertia_shares() / model.speed_ratios()
    return np.asarray(carried / carried[gauge])


def propeller_torque_Nm(model: LumpedModel, gauge: int, steady_Nm: float, speed_rad_s: float) -> float:
    """The water's steady torque on the propeller when the gauge has `steady_Nm`."""
    # The gauge's torque is linear in the propeller's, so two trials give the line.
    trial_Nm = 1e6
    idle = model.mean_torques_Nm(0.0, speed_rad_s)[gauge]
    loaded = model.mean_torques_Nm(trial_Nm, speed_rad_s)[gauge]
    if abs(loaded - idle) < NO_SHARE * trial_Nm:
        return float(steady_Nm * model.speed_ratios()[gauge])
    return float(trial_Nm * (steady_Nm - idle) / (loaded - idle))


def recover(
    model: LumpedModel,
    gauge: int,
    torque_Nm: Floats,
    step_s: float,
    *,
    steady_Nm: float,
    speed_rad_s: float | None = None,
    drive: Drive | KnownSpeed | None = None,
    springs: tuple[int, ...] = (),
) -> Recovered:
    """The ice torque, from evenly spaced samples of the spring `gauge` that start steady at `steady_Nm`.

    The drive's torque follows from a known speed, or from a `Drive` beyond the gauge. Otherwise it is taken to stay as
    it was. Without the propeller's `speed_rad_s`, so is the water's.
    """
    signal = torque_Nm - steady_Nm
    grid = Grid.of(len(torque_Nm), step_s)
    s = grid.s
    measured = grid.spectrum(signal)
    filter_s = drive.filter_s if isinstance(drive, Drive) else _FILTER_S
    of_ice = _Response(*transfer(model, s, -np.eye(model.nodes)[0], filter_s))
    H = of_ice.torques[gauge]
    ratio = model.speed_ratios()[gauge]
    far_share = model.inertia_shares()[gauge]
    weight, noise = _weight(H, grid, measured, far_share / ratio)
    penalty = weight * np.abs(s) ** 2
    inverse, smoother = (H.conj() / (np.abs(H) ** 2 + factor * penalty) for factor in (1, _SMOOTHER))

    def with_ice(known: _Response) -> _Response:
        return known.plus(of_ice, inverse * (measured - known.torques[gauge]))

    water = propeller_torque_Nm(model, gauge, steady_Nm, speed_rad_s) if speed_rad_s else 0.0
    known = _Response(np.zeros_like(of_ice.torques), np.zeros_like(of_ice.angles))
    of_drive = _Response(*transfer(model, s, drive_shares(model, gauge), filter_s)) if drive else known
    if isinstance(drive, Drive) and speed_rad_s:
        # The gauge's torque is known, so the drive's own only speeds up the masses beyond it, and the line with them.
        far_kgm2 = far_share * model.inertias_kgm2().sum()
        far_speed = -np.cumsum(signal) * step_s * ratio / far_kgm2
        coasting = far_share * far_speed + (1 - far_share) * grid.speed(with_ice(known).angles[0])
        steady = water + model.absorbed_Nm(speed_rad_s).sum()
        rise = grid.spectrum(_drive_rise_Nm(drive, speed_rad_s, steady, far_kgm2, coasting, step_s))
        known = known.plus(of_drive, rise)
    noises = np.full(len(s), noise)
    from_speed = None
    if isinstance(drive, KnownSpeed):
        unseen = of_drive.plus(of_ice, -inverse * of_drive.torques[gauge])
        from_speed = _SpeedInverse(grid, drive, unseen, with_ice(known))
        noises += from_speed.noise * np.abs(from_speed.gain * of_drive.torques[gauge]) ** 2

    def with_drive(known: _Response) -> _Response:
        return known.plus(of_drive, from_speed.drive_torque(with_ice(known))) if from_speed else known

    excess = _nonlinear_part(model, grid, filter_s, lambda excess: with_ice(with_drive(known.plus(excess))))
    known = with_drive(known.plus(excess) if excess else known)
    by_ice = measured - known.torques[gauge]
    whole = with_ice(known)
    speed_change = grid.speed(whole.angles[0])
    ice = np.array([denoised(grid, way * by_ice, noises * np.abs(way) ** 2) for way in (inverse, smoother)])
    if speed_rad_s:
        ice += water * (1 - np.clip(1 + speed_change / speed_rad_s, 0, _FASTEST) ** 2)

    # The regularisation would lower a spring's peaks, so only the torque beyond its steady share passes through it.
    ratios = steady_ratios(model, gauge)
    fitted = whole.torques[gauge]
    others = [ratios[i] * torque_Nm + grid.history(whole.torques[i] - ratios[i] * fitted) for i in springs]
    cutoff = s[max(int(np.count_nonzero((inverse * H).real >= 0.5)) - 1, 0)].imag / (2 * np.pi)
    return Recovered(
        ice_Nm=ice[0],
        smoother_ice_Nm=ice[1],
        speed_change_rad_s=speed_change,
        spring_Nm=np.reshape(others, (len(springs), len(signal))),
        cutoff_Hz=float(cutoff),
        misfit=float(np.linalg.norm(grid.history(fitted) - signal) / (np.linalg.norm(signal) + TINY)),
        converged=excess is not None,
        noise_Nm=grid.rms(noises * np.abs(inverse) ** 2),
        speed_is_smoothed=bool(from_speed and from_speed.is_smoothed),
    )


def drive_shares(model: LumpedModel, gauge: int) -> Floats:
    """Each node's share of the drive. Where the case names none, the heaviest node beyond the gauge has it all."""
    if (shares := model.drive_shares()).any():
        return shares
    nodes = np.eye(model.nodes)
    beyond = np.abs([model.static_torques_Nm(node)[gauge] for node in nodes]) > NO_SHARE
    return np.asarray(nodes[np.argmax(model.inertias_kgm2() * beyond)])


class _SpeedInverse:
    """The drive's torque from the part of a known speed that the gauge's torque leaves unexplained.

    `unseen` is the response to a unit torque of the drive, together with the ice that hides it from the gauge.
    `first` is the response with the drive's torque as it was.
    """

    def __init__(self, grid: Grid, speed: KnownSpeed, unseen: _Response, first: _Response) -> None:
        self._grid = grid
        self._speed = speed
        G = grid.s * (speed.shares @ unseen.angles)
        slope = np.abs(grid.s) ** 2
        ratio = np.abs(G) ** 2 / slope
        weights = np.geomspace(np.median(ratio), ratio.max(), len(_WEIGHT_FACTORS))
        unexplained = self._unexplained(first)
        best, self.noise = likeliest_weight(ratio, unexplained, weights)

        hertz = grid.s.imag / (2 * np.pi)
        # As accelerations, the vibration stands out from the slow fall of the speed.
        band = grid.s * (hertz > 2 * _SMOOTHED_HZ)
        logged = band * self._spectrum(speed.change_rad_s)
        implied = logged - band * unexplained
        lacks_vibration = abs(np.vdot(implied, logged)) < _LEAST_VIBRATION * np.vdot(implied, implied).real
        self.is_smoothed = bool(lacks_vibration) if speed.is_smoothed is None else speed.is_smoothed
        highest_Hz = min(speed.highest_Hz, _SMOOTHED_HZ if self.is_smoothed else math.inf)
        self.gain = G.conj() / (np.abs(G) ** 2 + weights[best] * slope) / (1 + (hertz / highest_Hz) ** 4)

    def drive_torque(self, response: _Response) -> Phasors:
        return np.asarray(self.gain * self._unexplained(response))

    def _unexplained(self, response: _Response) -> Phasors:
        speed = self._speed
        return self._spectrum(speed.change_rad_s - self._grid.speed(speed.shares @ response.angles))

    def _spectrum(self, history: Floats) -> Phasors:
        """A history is continued from its end values. Their noise would make a step, so each is put on the trend."""
        count = max(min(round(_TREND_S / self._grid.step_s), len(history) // 2), 2)
        ends = history.copy()
        ends[0] = np.polyfit(np.arange(count), history[:count], 1)[1]
        ends[-1] = np.polyfit(np.arange(count), history[: -count - 1 : -1], 1)[1]
        return self._grid.spectrum(ends)


def _drive_rise_Nm(
    drive: Drive, speed_rad_s: float, steady_Nm: float, far_kgm2: float, coasting: Floats, step_s: float
) -> Floats:
    """The change in the drive's torque, where `coasting` is the change in speed that there would be without it."""
    # If the measured torque is over the drive's limit, the limit is raised to it.
    scale = max(steady_Nm / float(drive.limit_Nm(speed_rad_s)), 1)
    drive = replace(drive, limits_Nm=drive.limits_Nm * scale, rated_Nm=drive.rated_Nm * scale)
    step = _GOVERNOR_STEP * min(drive.filter_s, math.sqrt(far_kgm2 * drive.filter_s / drive.gain_Nms_rad))
    samples = np.arange(len(coasting)) * step_s
    times = np.arange(0, samples[-1] + step, step)
    governor = Governor(drive, np.array([speed_rad_s]), np.array([max(steady_Nm, 0.0)]), np.array([step]))
    rises = []
    gained = 0.0
    filtered = 0.0
    for change in np.interp(times, samples, coasting).tolist():
        filtered += (change + gained - filtered) * step / (drive.filter_s + step)
        rises.append(float(governor.step(np.array([filtered]))[0]))
        gained += rises[-1] * step / far_kgm2
    return np.asarray(np.interp(samples, times, rises))


def _nonlinear_part(
    model: LumpedModel, grid: Grid, filter_s: float, with_loads: Callable[[_Response], _Response]
) -> _Response | None:
    """What the response gains from springs that leave their tangent; None if that does not settle.

    Each such spring's excess torque is a pair of loads on the linear model, found by iteration. `with_loads` adds the
    response to the ice and the drive.
    """
    nothing = _Response(*(np.zeros((rows, len(grid.s)), complex) for rows in (len(model.springs), model.nodes)))
    which = [i for i, spring in enumerate(model.springs) if not spring.linear]
    if not which:
        return nothing
    stiffness = model.spring_stiffness_Nm_rad()
    damping = model.spring_damping_Nms_rad()
    units = [_Response(*transfer(model, grid.s, -model.twist_matrix()[i], filter_s)) for i in which]
    for i, unit in zip(which, units, strict=True):
        unit.torques[i] += 1
    excess = np.zeros((len(which), grid.count))
    for _ in range(_MOST_ITERATIONS):
        spectra = [grid.spectrum(history) for history in excess]
        response = nothing
        for unit, spectrum in zip(units, spectra, strict=True):
            response = response.plus(unit, spectrum)
        total = with_loads(response).torques
        change = 0.0
        for row, i in enumerate(which):
            spring = model.springs[i]
            mean = model.mean_twist_rad[i]
            twist = grid.history((total[i] - spectra[row]) / (stiffness[i] + damping[i] * grid.s))
            if (largest := np.abs(twist).max()) > np.pi:
                return None
            step = spring.torque_Nm(mean + twist) - spring.torque_Nm(mean) - stiffness[i] * twist - excess[row]
            excess[row] += _RELAXATION * step
            change = max(change, np.abs(step).max() / (stiffness[i] * largest + TINY))
        if change < _SETTLED:
            return response
    return None


def _weight(H: Phasors, grid: Grid, measured: Phasors, rigid_gain: float) -> tuple[float, float]:
    """lambda by generalised maximum likelihood (Wahba), lowered for as long as the noise stays small beside the peak.

    The likelihood alone suits a steady random load, and would blunt a few short impacts. The gauge's noise comes
    with it, as a squared magnitude.
    """
    gain = np.abs(H)
    slope = np.abs(grid.s) ** 2
    ratio = gain**2 / slope
    # |H| / (|H|^2 + lambda |s|^2) stays under g where lambda >= |H| (1 / g - |H|) / |s|^2.
    least = max(float(np.max(gain * (rigid_gain / LARGEST_GAIN - gain) / slope)), 1e-6 * ratio[-1], TINY)
    weights = least * _WEIGHT_FACTORS
    best, noise = likeliest_weight(ratio, measured, weights)
    while best:
        inverse = H.conj() / (gain**2 + weights[best - 1] * slope)
        if grid.rms(noise * np.abs(inverse) ** 2) > NOISE_SHARE * np.abs(grid.history(inverse * measured)).max():
            break
        best -= 1
    return float(weights[best]), float(noise)


def _outward(model: LumpedModel) -> list[int]:
    """The springs, each after the one that leads to it from the propeller."""
    order = []
    reached = [0]
    for node in reached:
        beyond = [i for i, spring in enumerate(model.springs) if spring.near == node]
        order += beyond
        reached += [model.springs[i].far for i in beyond]
    return order
