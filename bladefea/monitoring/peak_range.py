"""The range in which an event's true peak of ice torque lies, from inverting it again under other assumptions."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bladefea.monitoring.inverse import KnownSpeed, Recovered, drive_shares
from bladefea.shaftline.drive import Drive
from bladefea.shaftline.model import LumpedModel

# The model's stiffnesses, and the propeller's inertia with its entrained water, may be off by this share.
MODEL_ERROR = 0.1
# The gauge's calibration and the bearings' friction may together change the peak by this share.
GAUGE_ERROR = 0.05
# The model has no losses in gears. Each mesh between the propeller and the gauge may add this share to the peak.
MESH_LOSS = 0.05
# Noise lifts the highest of many like impacts by up to this many times its r.m.s.
_NOISE_PEAK = 3
# The regularisation may have taken this many times as much off the peak as ten times its weight takes further.
_BLUNTING = 3

DriveModel = Drive | KnownSpeed | None


def other_drives(model: LumpedModel, gauge: int, drive: DriveModel, found: Recovered) -> list[DriveModel]:
    """What else the drive may have done, for all that the log shows."""
    if isinstance(drive, KnownSpeed):
        # The logged vibration may be true or a filter's work, whichever way it was taken.
        return [replace(drive, is_smoothed=not found.speed_is_smoothed)]
    holds_speed = KnownSpeed(drive_shares(model, gauge), np.zeros(len(found.ice_Nm)), is_smoothed=False)
    return [holds_speed, None] if drive else [holds_speed]


def spread_kNm(peak_with: Callable[[LumpedModel], float], model: LumpedModel, peak_kNm: float) -> float:
    """The errors that may go either way, added in squares. `peak_with` inverts the event with another model."""
    factor = 1 + MODEL_ERROR
    stiffer = tuple(replace(spring, stiffness_Nm_rad=factor * spring.stiffness_Nm_rad) for spring in model.springs)
    heavier = tuple(
        replace(mass, inertia_kgm2=factor * mass.inertia_kgm2) if mass.node == 0 else mass for mass in model.masses
    )
    of_model = [
        peak_with(other) - peak_kNm for other in (replace(model, springs=stiffer), replace(model, masses=heavier))
    ]
    return math.hypot(*of_model, GAUGE_ERROR * peak_kNm)


def peak_range_kNm(
    peaks_kNm: list[float], spread: float, noise_kNm: float, blunted_kNm: float, meshes: int
) -> tuple[float, float]:
    """From the peak under each drive, the r.m.s. noise, and what a stronger regularisation takes off the peak."""
    lift = _NOISE_PEAK * noise_kNm
    # Noise nearly always lifts a peak, so toward the low end it counts in full.
    low = min(peaks_kNm) * (1 - MESH_LOSS) ** meshes - spread - lift
    return max(low, 0.0), max(peaks_kNm) + math.hypot(spread, lift) + _BLUNTING * max(blunted_kNm, 0)


def meshes_before(model: LumpedModel, gauge: int) -> int:
    """The number of changes of speed from the propeller to the gauge."""
    toward_propeller = {spring.far: spring for spring in model.springs}
    way = [model.springs[gauge]]
    while way[-1].near:
        way.append(toward_propeller[way[-1].near])
    return int(np.count_nonzero(np.diff([*(spring.speed_ratio for spring in way), 1.0]).round(9)))
