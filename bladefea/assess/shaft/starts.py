"""The operating points from which the ice is met: those that UR I3 5.6.3.1 names, and a search for the worst.

The speed falls while the ice torque builds up. So the worst start can lie far above a resonance, where the line then
passes through it at the full ice torque. The search uses nothing but the line and its excitation.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.shaft.line import LOWEST_SPEED
from bladefea.assess.shaft.plant import RAD_S, Plant
from bladefea.rules import shaft_loads as rule
from bladefea.shaftline.modes import harmonic_torques

_JUST_ABOVE = 1.03  # times a resonant speed
_SLOWEST = 0.01  # of the nominal speed; a resonance below this comes from a wrong input
# The first starts lie this factor apart, which is less than the width of a well damped peak.
_FIRST_SPACING = 1.07
# A resonance is sharp if one such step divides its steady response by this. It then gets starts at these multiples
# of its speed, for these multiples of the impacts' order.
_SHARP = 2
_NEAR_SHARP = (1.005, 1.02, 1.045)
_ICE_HARMONICS = (1, 2, 3)
# Each round divides the intervals beside a peak into so many parts, if the peak reaches this share of the highest.
_PARTS = 4
ROUND_SHARES = (0.85, 0.97)
# An engine's resonance gets a start of its own if its steady torque reaches this share of the largest in some spring.
_STRONG_RESONANCE = 0.5


@dataclass(frozen=True)
class Start:
    """An excitation case and a steady state. Starts that differ only in their names are equal."""

    case: int
    rpm: float
    torque_Nm: float
    point: str = field(compare=False)
    searched: bool = field(default=False, compare=False)

    def __str__(self) -> str:
        return f"case {self.case} from {self.rpm:.4g} rpm, {self.point}"


def operating_points(plant: Plant) -> list[Start]:
    """MCR, the bollard condition and the ends of the running range, for each case."""
    line = plant.line
    n_b = line.bollard_rpm
    points = [(line.propeller.rpm, plant.nominal_Nm, "MCR"), (n_b, plant.bollard_Nm(n_b), "bollard")]
    if not line.propeller.controllable:
        points.append((n_b, plant.available_Nm(n_b), "bollard at full output"))
    if plant.max_rpm > line.top_rpm:
        points.append((plant.max_rpm, plant.bollard_Nm(plant.max_rpm), "105% speed"))
    if line.table.min_rpm:
        points.append((line.min_rpm, plant.bollard_Nm(line.min_rpm), "lowest running speed"))
    return list(dict.fromkeys(_start(case, *point) for case in rule.CASES for point in points))


def first_starts(plant: Plant) -> list[Start]:
    """Just above each resonance of the ice, at each strong one of the engine, and spread over all speeds."""
    line = plant.line
    above = [start for case in rule.CASES for start in _above_resonances(plant, case)]
    lowest = min([LOWEST_SPEED * line.propeller.rpm, line.min_rpm, *(start.rpm for start in above)])
    count = int(np.log(plant.max_rpm / lowest) / np.log(_FIRST_SPACING)) + 1
    speeds = [*plant.max_rpm / _FIRST_SPACING ** np.arange(count), *_engine_resonances(plant, lowest)]
    spread = [
        _searched(plant, case, rpm)
        for case in rule.CASES
        for rpm in (*speeds, *_near_sharp_resonances(plant, case, lowest))
    ]
    return list(dict.fromkeys([*above, *spread]))


def closer_starts(plant: Plant, tried: Mapping[Start, Floats], share: float) -> list[Start]:
    """New starts on both sides of each peak. `tried` has the torques of each start, and each torque has its peaks."""
    highest = np.max(list(tried.values()), axis=0)
    closer: list[Start] = []
    for case in rule.CASES:
        starts = sorted((start for start in tried if start.case == case), key=lambda start: start.rpm)
        torques = np.array([tried[start] for start in starts])
        padded = np.pad(torques, ((1, 1), (0, 0)))
        peaks = ((torques > padded[:-2]) & (torques >= padded[2:]) & (torques >= share * highest)).any(axis=1)
        for i in np.flatnonzero(peaks[:-1] | peaks[1:]):
            between = np.linspace(starts[i].rpm, starts[i + 1].rpm, _PARTS + 1)[1:-1]
            closer += [_searched(plant, case, rpm) for rpm in between]
    return closer


def _above_resonances(plant: Plant, case: int) -> list[Start]:
    Z = plant.line.blades
    orders = {Z: "blade"}
    orders.setdefault(rule.impacts_per_revolution(case, Z), "twice blade")
    starts = []
    for order, name in orders.items():
        for mode, rpm in plant.resonances(order):
            if _SLOWEST * plant.line.propeller.rpm <= rpm <= plant.max_rpm:
                above = min(_JUST_ABOVE * rpm, plant.max_rpm)
                starts.append(_start(case, above, plant.bollard_Nm(above), f"above mode {mode} at {name} order"))
    return starts


def _near_sharp_resonances(plant: Plant, case: int, lowest_rpm: float) -> list[float]:
    on_propeller = np.eye(plant.model.nodes)[0]
    speeds = []
    for order in np.multiply(_ICE_HARMONICS, rule.impacts_per_revolution(case, plant.line.blades)):
        for _, rpm in plant.resonances(order):
            if lowest_rpm <= rpm <= plant.max_rpm:
                model = plant.at_speed(rpm)
                at, beside = (
                    np.abs(harmonic_torques(model, factor * order * rpm * RAD_S, on_propeller))
                    for factor in (1, _FIRST_SPACING)
                )
                if (at > _SHARP * beside).any():
                    speeds += [min(factor * rpm, plant.max_rpm) for factor in _NEAR_SHARP]
    return speeds


def _engine_resonances(plant: Plant, lowest_rpm: float) -> list[float]:
    """A steady vibration has sharper peaks than the ice gives, so the spread of starts could miss them."""
    speeds = [rpm for rpm in plant.engine_resonances_rpm if lowest_rpm <= rpm <= plant.max_rpm]
    if not speeds:
        return []
    torques = np.array([plant.harmonics_Nm(plant.at_speed(rpm), rpm) for rpm in speeds])
    strong = (torques >= _STRONG_RESONANCE * torques.max(axis=0)).any(axis=1)
    return [speeds[i] for i in np.flatnonzero(strong)]


def _searched(plant: Plant, case: int, rpm: float) -> Start:
    return _start(case, rpm, plant.bollard_Nm(rpm), "found by a search of all starting speeds", searched=True)


def _start(case: int, rpm: float, torque_Nm: float, point: str, *, searched: bool = False) -> Start:
    # The rounding makes points equal that differ only by the way in which they were worked out.
    return Start(case, round(float(rpm), 9), round(torque_Nm, 6), point, searched)
