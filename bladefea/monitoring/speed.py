"""A logged speed, made ready for the inverse of one event."""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats
from bladefea.case.monitor import MonitorTable
from bladefea.checks import Assumption
from bladefea.errors import InputError, suggestion
from bladefea.monitoring.events import BLOCK_S
from bladefea.monitoring.inverse import KnownSpeed
from bladefea.shaftline.model import LumpedModel

_RAD_S = np.pi / 30  # in one rev/min
# A speed that gets a new value less often than this cannot follow an event of a few seconds.
_LONGEST_HOLD_S = 0.26
# A speed that is held for some samples is used up to the frequency that has this many of its values in a period.
_VALUES_A_PERIOD = 4
# Outside these multiples of the case's speed, a logged one is that of another shaft, is in another unit, or is dead.
_LIKELY_SPEEDS = (0.05, 1.5)


@dataclass(frozen=True, eq=False)
class Tachometer:
    """Where the speed is measured: each node's share in it, and its ratio to the propeller's speed."""

    shares: Floats
    ratio: float

    def read(
        self, clock_s: Floats, logged_rpm: Floats, even_s: Floats, case_rpm: float | None
    ) -> tuple[float | None, KnownSpeed | None]:
        """The propeller's speed before the event in rpm, and its change at the times `even_s`, if each is known."""
        valid = np.isfinite(logged_rpm)
        if not valid.any():
            return None, None
        times = clock_s[valid]
        rpm = logged_rpm[valid] / self.ratio
        before = rpm[times < times[0] + BLOCK_S].mean()
        low, high = np.multiply(_LIKELY_SPEEDS, case_rpm) if case_rpm else (0, np.inf)
        if not low < abs(before) < high:
            return None, None
        changes = times[1:][np.diff(rpm) != 0]
        hold_s = np.diff(changes).min() if len(changes) > 1 else np.inf
        longest_gap_s = np.diff(times, prepend=clock_s[0], append=clock_s[-1]).max()
        if max(hold_s, longest_gap_s) > _LONGEST_HOLD_S:
            return abs(before), None
        # A value that is repeated until the next one comes is late by half that time, on average.
        late_s = max(hold_s - np.median(np.diff(times)), 0) / 2
        change = np.sign(before) * (np.interp(even_s + late_s, times, rpm) - before) * _RAD_S
        return abs(before), KnownSpeed(self.shares, change, 1 / (_VALUES_A_PERIOD * max(hold_s, even_s[1])))


def tachometer(table: MonitorTable, model: LumpedModel, gauge: int) -> tuple[Tachometer, list[Assumption]]:
    """The assumption holds only if a speed is logged. An InputError's message starts with the key."""
    nodes = np.eye(model.nodes)
    if table.speed_mass is None:
        spring = model.springs[gauge]
        assumption = Assumption(
            "monitor.speed_mass", "none", f"the speed is measured at the gauge, amid '{spring.name}'"
        )
        return Tachometer((nodes[spring.near] + nodes[spring.far]) / 2, spring.speed_ratio), [assumption]
    masses = {mass.name: mass for mass in model.masses}
    if (mass := masses.get(table.speed_mass)) is None:
        raise InputError(
            f"monitor.speed_mass: there is no mass '{table.speed_mass}'. {suggestion(table.speed_mass, masses)}"
        )
    return Tachometer(nodes[mass.node], mass.speed_ratio), []
