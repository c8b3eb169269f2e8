"""Ice torque at the propeller from the torque measured in one spring: a regularised inverse of the lumped model.

The gauge sees the propeller's load through a transfer function H that fades at high frequencies and has zeros, so
plain division would magnify noise and the model's errors without bound. Tikhonov's method minimises

    |H q - y|^2 + lambda |dq/dt|^2

which the Fourier transform solves one frequency at a time. The noise that is left would lift the highest of many like
impacts by about twice its r.m.s., so a filter in time and frequency follows.

The water's torque is no part of H: it follows the recovered speed squared (DNVGL-CG-0041 Sec.4 [2.3]), which holds
for a large drop in speed too. Nor is the drive's: its governor and its limit are stepped through the event, and their
effect is taken off the gauge's signal.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import fft

from bladefea.arrays import Floats
from bladefea.shaftline.drive import Drive, Governor
from bladefea.shaftline.model import LumpedModel
from bladefea.shaftline.modes import Phasors

# No lumped model of a shaft line holds beyond this frequency.
HIGHEST_HZ = 200.0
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
# A frame of the noise filter lasts about one revolution, which is enough to separate the harmonics of the impacts.
_FRAME_S = 0.4
# The speed is filtered with this time constant if no drive gives one.
_FILTER_S = 0.1
# Ice does not speed a propeller up, so a speed over this factor on the speed before the event is drift.
_FASTEST = 1.05
# The exponential window falls by this exponent over the padded record. That keeps undamped modes and rigid rotation
# finite.
_DECAY = 2.0
# The second, smoother ice torque has this many times the regularisation.
_SMOOTHER = 10
# The regularisation's weight is chosen among these multiples of the least that the gain allows.
_WEIGHT_FACTORS = 10 ** np.arange(0, 12, 0.25)
# The governor is stepped at this share of its shortest time scale.
_GOVERNOR_STEP = 0.1
# This is added to a divisor, or to a logarithm's argument, that may be zero.
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Recovered:
    """Histories at the samples' times. `spring_Nm` has a row for each spring that was asked for.

    `smoother_ice_Nm` has ten times the regularisation: where it differs, the log does not settle the ice torque.
    `cutoff_Hz` is the width of the band in which the regularisation passes half or more. `misfit` is the r.m.s. part
    of the gauge's signal that the ice torque does not explain, over that signal's. Where the non-linear springs have
    not `converged`, they were taken at their steady stiffness.
    """

    ice_Nm: Floats
    smoother_ice_Nm: Floats
    speed_change_rad_s: Floats
    spring_Nm: Floats
    cutoff_Hz: float
    misfit: float
    converged: bool


def transfer(
    model: LumpedModel, s: Phasors, node_torques: Floats, filter_s: float | None = None
) -> tuple[Phasors, Phasors]:
    """Each spring's torque and the propeller's angle under these torques on the nodes, at the Laplace variables `s`.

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
    angles = {0: loads[0] / dynamic[0]}
    torques = np.empty_like(springs)
    for i in outward:
        far = model.springs[i].far
        near = model.springs[i].near
        twist = (loads[far] - dynamic[far] * angles[near]) / (springs[i] + dynamic[far])
        angles[far] = angles[near] + twist
        torques[i] = springs[i] * twist / model.springs[i].speed_ratio
    return torques, angles[0]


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
    drive: Drive | None = None,
    springs: tuple[int, ...] = (),
) -> Recovered:
    """The ice torque, from evenly spaced samples of the spring `gauge` that start steady at `steady_Nm`.

    Without a `drive`, which must lie beyond the gauge, the drive's torque is taken to stay as it was. Without the
    propeller's `speed_rad_s`, so is the water's.
    """
    signal = torque_Nm - steady_Nm
    grid = _Grid.of(len(torque_Nm), step_s)
    s = grid.s
    measured = grid.spectrum(signal)
    filter_s = drive.filter_s if drive else _FILTER_S
    torques, angle = transfer(model, s, -np.eye(model.nodes)[0], filter_s)
    H = torques[gauge]
    ratio = model.speed_ratios()[gauge]
    far_share = model.inertia_shares()[gauge]
    weight, noise = _weight(H, grid, measured, far_share / ratio)
    penalty = weight * np.abs(s) ** 2
    inverse, smoother = (H.conj() / (np.abs(H) ** 2 + factor * penalty) for factor in (1, _SMOOTHER))

    def speed_of(angle: Phasors) -> Floats:
        return np.cumsum(grid.history(s * s * angle)) * step_s

    water = propeller_torque_Nm(model, gauge, steady_Nm, speed_rad_s) if speed_rad_s else 0.0
    driven = np.zeros_like(torques)
    driven_angle = np.zeros_like(angle)
    if drive and speed_rad_s:
        # The gauge's torque is known, so the drive's own only speeds up the masses beyond it, and the line with them.
        far_kgm2 = far_share * model.inertias_kgm2().sum()
        far_speed = -np.cumsum(signal) * step_s * ratio / far_kgm2
        coasting = far_share * far_speed + (1 - far_share) * speed_of(angle * inverse * measured)
        steady = water + model.absorbed_Nm(speed_rad_s).sum()
        rise = grid.spectrum(_drive_rise_Nm(drive, speed_rad_s, steady, far_kgm2, coasting, step_s))
        driven, driven_angle = (unit * rise for unit in transfer(model, s, model.drive_shares(), filter_s))
    excess = _nonlinear_part(
        model, grid, filter_s, driven, lambda known: known + torques * inverse * (measured - known[gauge])
    )
    if excess:
        driven = driven + excess[0]
        driven_angle = driven_angle + excess[1]
    by_ice = measured - driven[gauge]
    load = inverse * by_ice
    speed_change = speed_of(angle * load + driven_angle)
    ice = np.array([_denoised(grid, way * by_ice, noise * np.abs(way) ** 2, step_s) for way in (inverse, smoother)])
    if speed_rad_s:
        ice += water * (1 - np.clip(1 + speed_change / speed_rad_s, 0, _FASTEST) ** 2)

    # The regularisation would lower a spring's peaks, so only the torque beyond its steady share passes through it.
    ratios = steady_ratios(model, gauge)
    fitted = H * load + driven[gauge]
    others = [ratios[i] * torque_Nm + grid.history(torques[i] * load + driven[i] - ratios[i] * fitted) for i in springs]
    misfit = np.linalg.norm(grid.history(fitted) - signal) / (np.linalg.norm(signal) + _TINY)
    cutoff = s[max(int(np.count_nonzero((inverse * H).real >= 0.5)) - 1, 0)].imag / (2 * np.pi)
    spring_torques = np.reshape(others, (len(springs), len(signal)))
    return Recovered(ice[0], ice[1], speed_change, spring_torques, float(cutoff), float(misfit), excess is not None)


@dataclass(frozen=True, eq=False)
class _Grid:
    """Turns a history of `count` samples into its Laplace transform at `s` and back, by an exponential window."""

    count: int
    lead: int
    window: Floats
    s: Phasors

    @classmethod
    def of(cls, count: int, step_s: float) -> Self:
        size = fft.next_fast_len(2 * count + 2, real=True)
        hertz = fft.rfftfreq(size, step_s)
        s = _DECAY / (size * step_s) + 2j * np.pi * hertz[: max(np.count_nonzero(hertz <= HIGHEST_HZ), 2)]
        return cls(count, max(count // 4, 1), np.exp(-_DECAY * np.arange(size) / size), s)

    def spectrum(self, history: Floats) -> Phasors:
        """The history is continued at both ends with its value and slope, and faded out."""
        fade = np.sin(np.linspace(0, np.pi / 2, self.lead)) ** 2
        padded = np.pad(history, self.lead, mode="reflect", reflect_type="odd")
        padded *= np.r_[fade, np.ones(self.count), fade[::-1]] * self.window[: len(padded)]
        return np.asarray(fft.rfft(padded, len(self.window))[: len(self.s)])

    def history(self, spectrum: Phasors) -> Floats:
        return np.asarray((fft.irfft(spectrum, len(self.window)) / self.window)[..., self.lead :][..., : self.count])

    @property
    def energy(self) -> float:
        """The squared magnitude that a white noise of variance 1 has in the spectrum."""
        return float(np.sum(self.window[self.lead : self.lead + self.count] ** 2))

    def rms(self, powers: Floats) -> float:
        """The r.m.s. of a noise with these squared magnitudes, by Parseval's theorem."""
        return float(np.sqrt(2 * powers.sum() / (len(self.window) * self.energy)))


def _denoised(grid: _Grid, spectrum: Phasors, noise: Floats, step_s: float) -> Floats:
    """The history, less what does not stand out from a `noise` of these squared magnitudes at its time and frequency.

    It is spectral subtraction in Hann frames that overlap by three quarters. Milling has its power at the harmonics
    of the impacts, and these move as the speed drops; the noise between them is removed.
    """
    hop = max(round(_FRAME_S / step_s / 4), 2)
    window = np.sin(np.pi * np.arange(4 * hop) / (4 * hop)) ** 2
    padded = np.pad(grid.history(spectrum), (3 * hop, 3 * hop - grid.count % -hop), mode="reflect")
    frames = fft.rfft(np.lib.stride_tricks.sliding_window_view(padded, 4 * hop)[::hop] * window)
    variance = np.interp(2 * np.pi * fft.rfftfreq(4 * hop, step_s), grid.s.imag, noise) / grid.energy
    power = np.pad(np.abs(frames) ** 2, ((1, 1), (0, 0)), mode="edge")
    power = (power[:-2] + power[1:-1] + power[2:]) / 3 + _TINY
    # Twice the noise's mean power is taken off, since a frame's own is often above the mean.
    kept = 1 - np.minimum(2 * variance * (window @ window), power) / power
    quarters = (fft.irfft(frames * kept) * window * hop / (window @ window)).reshape(-1, 4, hop)
    return np.asarray(np.sum([quarters[3 - i : len(quarters) - i, i] for i in range(4)], axis=0).ravel()[: grid.count])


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
    model: LumpedModel, grid: _Grid, filter_s: float, driven: Phasors, with_ice: Callable[[Phasors], Phasors]
) -> tuple[Phasors, Phasors] | None:
    """What the torques and the propeller's angle gain from springs that leave their tangent; None if unsettled.

    Each such spring's excess torque is a pair of loads on the linear model, found by iteration. `with_ice` adds the
    ice's part to the springs' torques from all other loads.
    """
    which = [i for i, spring in enumerate(model.springs) if not spring.linear]
    if not which:
        return np.zeros_like(driven), np.zeros_like(grid.s)
    stiffness = model.spring_stiffness_Nm_rad()
    damping = model.spring_damping_Nms_rad()
    units = [transfer(model, grid.s, -model.twist_matrix()[i], filter_s) for i in which]
    for i, (unit_torques, _) in zip(which, units, strict=True):
        unit_torques[i] += 1
    excess = np.zeros((len(which), grid.count))
    for _ in range(_MOST_ITERATIONS):
        spectra = [grid.spectrum(history) for history in excess]
        torques, angle = (np.sum([unit[k] * e for unit, e in zip(units, spectra, strict=True)], axis=0) for k in (0, 1))
        total = with_ice(driven + torques)
        change = 0.0
        for row, i in enumerate(which):
            spring = model.springs[i]
            mean = model.mean_twist_rad[i]
            twist = grid.history((total[i] - spectra[row]) / (stiffness[i] + damping[i] * grid.s))
            if (largest := np.abs(twist).max()) > np.pi:
                return None
            step = spring.torque_Nm(mean + twist) - spring.torque_Nm(mean) - stiffness[i] * twist - excess[row]
            excess[row] += _RELAXATION * step
            change = max(change, np.abs(step).max() / (stiffness[i] * largest + _TINY))
        if change < _SETTLED:
            return torques, angle
    return None


def _weight(H: Phasors, grid: _Grid, measured: Phasors, rigid_gain: float) -> tuple[float, float]:
    """lambda by generalised maximum likelihood (Wahba), lowered for as long as the noise stays small beside the peak.

    The likelihood alone suits a steady random load, and would blunt a few short impacts. The gauge's noise comes
    with it, as a squared magnitude.
    """
    gain = np.abs(H)
    slope = np.abs(grid.s) ** 2
    power = np.abs(measured) ** 2 + _TINY
    ratio = gain**2 / slope
    # |H| / (|H|^2 + lambda |s|^2) stays under g where lambda >= |H| (1 / g - |H|) / |s|^2.
    least = max(float(np.max(gain * (rigid_gain / LARGEST_GAIN - gain) / slope)), 1e-6 * ratio[-1], _TINY)
    weights = least * _WEIGHT_FACTORS
    noises = np.array([np.mean(power / (1 + ratio / weight)) for weight in weights])
    best = int(np.argmin(np.log(noises) + [np.mean(np.log1p(ratio / weight)) for weight in weights]))
    noise = noises[best]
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
