"""The prime mover, reduced to the propeller's speed (DNVGL-CG-0041 Sec.4 [2.4], [2.5], [3])."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Floats
from bladefea.shaftline.modes import Phasors

TURBOCHARGER_S = 3.0  # how long a turbocharger keeps the torque above the static curve (Sec.4 [2.4])
# A torque has to pass a limit by this share of the rating, so that rounding in a steady state starts no clock.
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Harmonic:
    """The real part of `node_torques_Nm` exp(i `order` angle), with the propeller's angle.

    At each of `speeds_rad_s`, the torques are multiplied by one of `shares`.
    """

    order: float
    node_torques_Nm: Phasors
    speeds_rad_s: tuple[float, ...] = (0.0,)
    shares: tuple[float, ...] = (1.0,)

    def share(self, speed_rad_s: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(speed_rad_s, dtype=float), self.speeds_rad_s, self.shares))


@dataclass(frozen=True, eq=False)
class Drive:
    """A torque limit over speed, under a proportional and integral governor that holds the starting speed.

    After `overload_s` above `rated_Nm`, the limit falls to that. The governor and the limit read the speed through
    a lag of `filter_s`.
    """

    nominal_rad_s: float
    rated_Nm: float
    speeds_rad_s: Floats
    limits_Nm: Floats
    gain_Nms_rad: float
    reset_s: float
    filter_s: float
    turbocharged: bool = False
    overload_s: float = np.inf
    harmonics: tuple[Harmonic, ...] = ()

    def limit_Nm(self, speed_rad_s: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(speed_rad_s, dtype=float), self.speeds_rad_s, self.limits_Nm))


class Governor:
    """The drive's torque from step to step, for a batch of runs that start in steady state."""

    def __init__(self, drive: Drive, speed_rad_s: Floats, torque_Nm: Floats, step_s: Floats) -> None:
        self._drive = drive
        self._speed = speed_rad_s
        self._torque = torque_Nm
        self._step = step_s
        self._integral = torque_Nm.copy()
        self._short_of_air_s = np.zeros_like(torque_Nm)
        self._overloaded_s = np.zeros_like(torque_Nm)

    def keep(self, rows: ArrayLike) -> None:
        """Drops the other runs from the batch."""
        for name in ("_speed", "_torque", "_step", "_integral", "_short_of_air_s", "_overloaded_s"):
            setattr(self, name, getattr(self, name)[rows])

    def step(self, speed_change_rad_s: Floats) -> Floats:
        """The change of the torque since the start, for this change of the filtered speed."""
        drive = self._drive
        limit = drive.limit_Nm(self._speed + speed_change_rad_s)
        if drive.turbocharged:
            lacking = np.maximum(self._torque - limit, 0)
            limit += lacking * np.maximum(1 - self._short_of_air_s / TURBOCHARGER_S, 0)
            self._short_of_air_s += self._step * (lacking > _ROUNDING * drive.rated_Nm)
        if drive.overload_s < np.inf:
            limit = np.where(self._overloaded_s < drive.overload_s, limit, np.minimum(limit, drive.rated_Nm))
        proportional = -drive.gain_Nms_rad * speed_change_rad_s
        torque = np.minimum(np.maximum(self._integral + proportional, 0), limit)
        self._integral = np.minimum(np.maximum(self._integral + proportional * self._step / drive.reset_s, 0), limit)
        if drive.overload_s < np.inf:
            self._overloaded_s += self._step * (torque > (1 + _ROUNDING) * drive.rated_Nm)
        return np.asarray(torque - self._torque)
