"""Ice torque at the propeller from the torque measured in one spring: a regularised inverse of the lumped model.

The gauge sees the propeller's load through a transfer function H that fades at high frequencies and has zeros, so
plain division would magnify noise and the model's errors without bound. Tikhonov's method minimises

    |H q - y|^2 + lambda |dq/dt|^2

which the Fourier transform solves one frequency at a time. The water's torque is no part of H: it follows the
recovered speed squared (DNVGL-CG-0041 Sec.4 [2.3]), which holds for a large drop in speed too.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from bladefea.arrays import Floats
from bladefea.shaftline.model import LumpedModel

Phasors = NDArray[np.complex128]

HIGHEST_HZ = 200.0  # no lumped model of a shaft line holds beyond this
LARGEST_GAIN = 50.0  # over the gain for a rigid line; more would mostly magnify the model's errors
NOISE_SHARE = 0.02  # r.m.s. of the recovered peak
_DECAY = 2.0  # of the exponential window over the padded record: it keeps undamped modes and rigid rotation finite


@dataclass(frozen=True, eq=False)
class Recovered:
    """At the samples' times. `spring_Nm` has a row for each spring that was asked for.

    `smoother_ice_Nm` has ten times the regularisation: where it differs, the log does not settle the ice torque.
    `cutoff_Hz` is the width of the band in which the regularisation passes half or more. `misfit` is the r.m.s. part
    of the gauge's signal that the ice torque does not explain, over that signal's.
    """

    ice_Nm: Floats
    smoother_ice_Nm: Floats
    speed_change_rad_s: Floats
    spring_Nm: Floats
    cutoff_Hz: float
    misfit: float


def transfer(model: LumpedModel, s: Phasors, node_torques: Floats) -> tuple[Phasors, Phasors]:
    """Each spring's torque and the propeller's angle under these torques on the nodes, at the Laplace variables `s`.

    The tree is condensed onto the propeller from its far ends, so the cost grows only with the number of springs.
    """
    dynamic = np.outer(model.inertias_kgm2(), s * s) + np.outer(model.absolute_damping_Nms_rad(), s)
    loads = np.outer(node_torques, np.ones_like(s))
    springs = model.spring_stiffness_Nm_rad()[:, None] + np.outer(model.spring_damping_Nms_rad(), s)
    springs *= model.speed_ratios()[:, None] ** 2
    outward = _outward(model)
    for i in reversed(outward):
        far, near = model.springs[i].far, model.springs[i].near
        passed = springs[i] / (springs[i] + dynamic[far])
        dynamic[near] += passed * dynamic[far]
        loads[near] += passed * loads[far]
    angles, torques = {0: loads[0] / dynamic[0]}, np.empty_like(springs)
    for i in outward:
        far, near = model.springs[i].far, model.springs[i].near
        twist = (loads[far] - dynamic[far] * angles[near]) / (springs[i] + dynamic[far])
        angles[far], torques[i] = angles[near] + twist, springs[i] * twist / model.springs[i].speed_ratio
    return torques, angles[0]


def steady_ratios(model: LumpedModel, gauge: int) -> Floats:
    """Each spring's torque over the gauge's, for a slow change of load that the drive follows."""
    carried = model.static_torques_Nm(model.drive_shares())
    if abs(carried[gauge]) < 1e-9:  # no drive is named, or none lies beyond the gauge: inertia takes the load
        carried = model.inertia_shares() / model.speed_ratios()
    return np.asarray(carried / carried[gauge])


def propeller_torque_Nm(model: LumpedModel, gauge: int, steady_Nm: float, speed_rad_s: float) -> float:
    """The water's steady torque on the propeller when the gauge has `steady_Nm`."""
    idle, loaded = (model.mean_torques_Nm(torque, speed_rad_s)[gauge] for torque in (0.0, 1e6))
    if abs(loaded - idle) < 1e-3:  # as in steady_ratios
        return float(steady_Nm * model.speed_ratios()[gauge])
    return float(1e6 * (steady_Nm - idle) / (loaded - idle))


def recover(
    model: LumpedModel,
    gauge: int,
    torque_Nm: Floats,
    step_s: float,
    *,
    steady_Nm: float,
    speed_rad_s: float | None = None,
    springs: tuple[int, ...] = (),
) -> Recovered:
    """From evenly spaced samples of the spring `gauge`, which start in a steady state with `steady_Nm` in it.

    The drive's torque is taken to stay as it was. Without the propeller's `speed_rad_s`, so is the water's.
    """
    count, signal = len(torque_Nm), torque_Nm - steady_Nm
    padded, lead = _padded(signal)
    size = len(padded)
    window = np.exp(-_DECAY * np.arange(size) / size)
    hertz = fft.rfftfreq(size, step_s)
    hertz = hertz[: max(np.count_nonzero(hertz <= HIGHEST_HZ), 2)]
    s = _DECAY / (size * step_s) + 2j * np.pi * hertz
    measured = fft.rfft(padded * window)[: len(s)]

    def history(spectrum: Phasors) -> Floats:
        return np.asarray((fft.irfft(spectrum, size) / window)[..., lead : lead + count])

    torques, angle = transfer(model, s, -np.eye(model.nodes)[0])
    H = torques[gauge]
    rigid_gain = model.inertia_shares()[gauge] / model.speed_ratios()[gauge]
    # By Parseval's theorem, this turns the root of a sum of squares over the frequencies into an r.m.s. over time.
    to_rms = np.sqrt(2 / (size * np.sum(window[lead : lead + count] ** 2)))
    weight = _weight(H, s, measured, rigid_gain, lambda load: np.abs(history(load)).max() / to_rms)
    penalty = weight * np.abs(s) ** 2
    inverse = H.conj() / (np.abs(H) ** 2 + penalty)
    load = inverse * measured

    speed_change = np.cumsum(history(s * s * angle * load)) * step_s
    ice = history(np.array([load, H.conj() * measured / (np.abs(H) ** 2 + 10 * penalty)]))
    if speed_rad_s:
        water = propeller_torque_Nm(model, gauge, steady_Nm, speed_rad_s)
        ice += water * (1 - np.maximum(1 + speed_change / speed_rad_s, 0) ** 2)
    ratios = steady_ratios(model, gauge)
    # Only what a spring has beyond its steady share passes the regularisation, which so cannot shave its peaks.
    others = [ratios[i] * torque_Nm + history((torques[i] - ratios[i] * H) * load) for i in springs]
    passed = (inverse * H).real
    unexplained = np.linalg.norm(history(H * load) - signal) / (np.linalg.norm(signal) + 1e-300)
    cutoff = hertz[max(np.count_nonzero(passed >= 0.5) - 1, 0)]
    spring_torques = np.reshape(others, (len(springs), count))
    return Recovered(ice[0], ice[1], speed_change, spring_torques, float(cutoff), float(unexplained))


def _weight(H: Phasors, s: Phasors, measured: Phasors, rigid_gain: float, peak: Callable[[Phasors], float]) -> float:
    """lambda by generalised maximum likelihood (Wahba), lowered for as long as the noise stays small beside the peak.

    The likelihood alone suits a steady random load, and would blunt a few short impacts.
    """
    gain, slope = np.abs(H), np.abs(s) ** 2
    power, ratio = np.abs(measured) ** 2 + 1e-300, gain**2 / slope
    # |H| / (|H|^2 + lambda |s|^2) stays under g where lambda >= |H| (1 / g - |H|) / |s|^2.
    least = max(float(np.max(gain * (rigid_gain / LARGEST_GAIN - gain) / slope)), 1e-6 * ratio[-1], 1e-300)
    weights = least * 10 ** np.arange(0, 12, 0.25)
    noises = np.array([np.mean(power / (1 + ratio / weight)) for weight in weights])
    best = int(np.argmin(np.log(noises) + [np.mean(np.log1p(ratio / weight)) for weight in weights]))
    noise = noises[best]
    while best:
        inverse = H.conj() / (gain**2 + weights[best - 1] * slope)
        if np.sqrt(noise * np.sum(np.abs(inverse) ** 2)) > NOISE_SHARE * peak(inverse * measured):
            break
        best -= 1
    return float(weights[best])


def _padded(signal: Floats) -> tuple[Floats, int]:
    """Continued at both ends with its value and slope, and faded out. Also gives where the signal starts."""
    lead = max(len(signal) // 4, 1)
    fade = np.sin(np.linspace(0, np.pi / 2, lead)) ** 2
    padded = np.pad(signal, lead, mode="reflect", reflect_type="odd")
    padded[:lead] *= fade
    padded[-lead:] *= fade[::-1]
    return np.pad(padded, (0, fft.next_fast_len(2 * len(signal), real=True) - len(padded))), lead


def _outward(model: LumpedModel) -> list[int]:
    """The springs, each after the one that leads to it from the propeller."""
    order, reached = [], [0]
    for node in reached:
        beyond = [i for i, spring in enumerate(model.springs) if spring.near == node]
        order += beyond
        reached += [model.springs[i].far for i in beyond]
    return order
