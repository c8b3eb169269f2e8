"""Each event's ice torque at the propeller, and its torque in the sections that have no gauge."""

import math
from dataclasses import dataclass, field

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.shaft.lumped import lumped_model
from bladefea.case.monitor import MonitorTable
from bladefea.case.schema import Case
from bladefea.case.shaftline import ShaftlineTable
from bladefea.checks import Assumption, not_assessed
from bladefea.errors import InputError, suggestion
from bladefea.monitoring.drive import event_drive
from bladefea.monitoring.events import BLOCK_S
from bladefea.monitoring.inverse import NO_SHARE, Recovered, propeller_torque_Nm, recover, steady_ratios
from bladefea.monitoring.pace import SAMPLES_A_PERIOD
from bladefea.monitoring.peak_range import DriveModel, meshes_before, other_drives, peak_range_kNm, spread_kNm
from bladefea.monitoring.record import Samples, join
from bladefea.monitoring.speed import Tachometer, tachometer
from bladefea.results.findings import Findings
from bladefea.results.monitor import Doubt, InverseSummary
from bladefea.shaftline.drive import Drive
from bladefea.shaftline.model import LumpedModel
from bladefea.shaftline.modes import natural_modes

# The inverse needs this many steps in an event.
_FEWEST_STEPS = 16
# An ice torque is doubted if it is uncertain by over this share of its peak, or explains the signal this badly.
_MOST_UNCERTAINTY = 0.1
_MOST_MISFIT = 0.3
# A block counts as calm while its standard deviation is within this factor of the calmest block's.
_CALM_FACTOR = 1.5
# The model is built at this speed if the true one is unknown. No result then depends on it.
_ANY_RPM = 100.0
_DOUBTS: dict[Doubt, str] = {
    "slow": "The log is too slow for the shaft line's lowest mode in {events}, so no ice torque was recovered there, "
    "and the other sections got the gauge's torque in the steady ratio.",
    "unsteady": "There is no steady torque before {events}, so the ice torque is taken from the last steady level, "
    "or else from the event's own mean.",
    "broken": "Samples are missing or out of step in {events}. For the inverse alone, they were interpolated.",
    "sharp": "The ice torque's peak depends on the regularisation in {events}: the impacts are too short "
    "for the gauge to resolve, or the noise too strong. The true peak may be higher.",
    "stall": "By the model, the propeller stops in {events}. If it did not, the drive gave more torque than "
    "assumed; either way the ice torque is uncertain.",
    "coupling": "The non-linear coupling could not be followed in {events}, as when its twist limiter strikes. It was "
    "taken at its steady stiffness, so the ice torque and the sections beyond the coupling are uncertain.",
    "speed": "The logged speed is too slow, smoothed, broken or far from the case's rpm in {events}, so it was used "
    "only in part or not at all. Log it unfiltered, and check monitor.speed_column and monitor.speed_mass.",
    "drift": "The ice torque does not return to within 10% of its peak from zero after {events}. The drive or the "
    "pitch did not act as assumed, or the model does not fit.",
}


@dataclass(frozen=True, eq=False)
class IceEvent:
    """`ice_kNm` is over `window`, which may start before the event, and None where it could not be recovered."""

    window: Samples
    ice_kNm: Floats | None
    section_kNm: list[Floats]
    doubts: tuple[Doubt, ...]
    peak_kNm: float | None = None
    range_kNm: tuple[float, float] | None = None
    cutoff_Hz: float | None = None
    misfit: float | None = None


@dataclass
class Inverse:
    """`ratios` are the sections' steady torques over the gauge's."""

    line: ShaftlineTable
    model: LumpedModel
    gauge: int
    springs: tuple[int, ...]
    rpm: float | None
    blades: int | None
    drive: Drive | None
    ratios: Floats
    lowest_Hz: float
    tachometer: Tachometer
    # These defaults are reported only if some event had a logged speed, or if some event lacked one.
    with_speed: list[Assumption]
    without_speed: list[Assumption]
    peak_kNm: float | None = None
    range_kNm: tuple[float, float] | None = None
    _followed_speed: bool = False
    _guessed_drive: bool = False
    _lacked_rpm: bool = False
    _drive_matters: bool = False
    _steady_kNm: float | None = None
    # For each doubt, this holds the number of events that have it, and the first of them.
    _doubts: dict[Doubt, tuple[int, int]] = field(default_factory=dict)

    def event(self, number: int, samples: Samples, before: Samples | None, step_s: float, range_kNm: float) -> IceEvent:
        """`before` is the quiet time that leads up to the event, in which the ice may have begun unnoticed."""
        length_s = samples.clock_s[-1] - samples.clock_s[0]
        if not step_s or step_s * self.lowest_Hz * SAMPLES_A_PERIOD > 1 or length_s < _FEWEST_STEPS * step_s:
            in_steady_ratio = [ratio * samples.torque_kNm for ratio in self.ratios]
            return IceEvent(samples, None, in_steady_ratio, self._note_doubts(number, {"slow": True}))
        window = samples if before is None else join([before, samples])
        window = window[_steady_start(window.clock_s - samples.clock_s[0], window.torque_kNm) :]
        clock = window.clock_s - window.clock_s[0]
        torque = window.torque_kNm
        lead = clock < BLOCK_S
        tail = clock > clock[-1] - BLOCK_S
        starts_quiet = bool(np.ptp(torque[lead]) <= range_kNm)
        ends_quiet = bool(np.ptp(torque[tail]) <= range_kNm)
        if starts_quiet:
            self._steady_kNm = float(torque[lead].mean())
        steady = float(torque.mean()) if self._steady_kNm is None else self._steady_kNm
        # Astern, or with the gauge wired the other way, ice still resists the rotation.
        sign = -1.0 if steady < -range_kNm else 1.0

        even = np.arange(round(clock[-1] / step_s) + 1) * step_s
        measured = np.interp(even, clock, torque)
        logged_rpm, known_speed = self.tachometer.read(clock, window.speed_rpm, even, self.rpm)
        rpm = logged_rpm or self.rpm
        drive = known_speed or self.drive
        model = self._model_at(sign * steady, rpm)

        def invert(model: LumpedModel, drive: DriveModel, springs: tuple[int, ...] = ()) -> Recovered:
            speed = rpm * math.pi / 30 if rpm else None
            steady_Nm = sign * steady * 1e3
            torque_Nm = sign * measured * 1e3
            return recover(
                model,
                self.gauge,
                torque_Nm,
                step_s,
                steady_Nm=steady_Nm,
                speed_rad_s=speed,
                drive=drive,
                springs=springs,
            )

        found = invert(model, drive, self.springs)
        ice = np.interp(clock, even, found.ice_Nm / 1e3)
        sections = [
            ratio * samples.torque_kNm + np.interp(clock[-len(samples) :], even, sign * spring / 1e3 - ratio * measured)
            for ratio, spring in zip(self.ratios, found.spring_Nm, strict=True)
        ]
        # Where the record is cut in mid-vibration, the inverse lacks what came next.
        edge = min(1 / self.lowest_Hz, even[-1] / 4)
        inner = (even >= (0 if starts_quiet else edge)) & (even <= even[-1] - (0 if ends_quiet else edge))

        def peak_of(ice_Nm: Floats) -> float:
            # Without a steady torque the direction of rotation is unknown, so either sign can be the peak.
            resisting = ice_Nm if abs(steady) > range_kNm else np.abs(ice_Nm)
            return float(resisting[inner].max(initial=0)) / 1e3

        peak = peak_of(found.ice_Nm)
        blunted = peak - peak_of(found.smoother_ice_Nm)
        peaks = [peak_of(invert(model, other).ice_Nm) for other in other_drives(model, self.gauge, drive, found)]
        drive_matters = max(abs(other - peak) for other in peaks) > _MOST_UNCERTAINTY * peak
        # A gear's or an engine's own vibration is no white noise, but it shows in the calm before the event.
        noise = max(found.noise_Nm / 1e3, float(ice[lead].std()) if starts_quiet else 0.0)
        spread = spread_kNm(lambda other: peak_of(invert(other, drive).ice_Nm), model, peak)
        # Without the speed, the water's torque may have fallen by all of itself, unseen.
        peaks += [peak, peak + (0 if rpm else abs(steady))]
        low, high = peak_range_kNm(peaks, spread, noise, blunted, meshes_before(model, self.gauge))
        self.peak_kNm = max(self.peak_kNm or 0, peak)
        earlier_low, earlier_high = self.range_kNm or (0.0, 0.0)
        self.range_kNm = max(low, earlier_low), max(high, earlier_high)
        self._followed_speed |= known_speed is not None
        self._guessed_drive |= known_speed is None
        self._lacked_rpm |= not rpm
        self._drive_matters |= drive_matters and known_speed is None
        is_logged = bool(np.isfinite(window.speed_rpm).any())
        applies: dict[Doubt, bool] = {
            "unsteady": not starts_quiet,
            "broken": not window.joined[1:].all() or not np.diff(clock).all(),
            "sharp": abs(blunted) > _MOST_UNCERTAINTY * peak or found.misfit > _MOST_MISFIT,
            "stall": bool(rpm and -found.speed_change_rad_s.min() > rpm * math.pi / 30),
            "coupling": not found.converged,
            "speed": is_logged and (known_speed is None or (found.speed_is_smoothed and drive_matters)),
            "drift": ends_quiet and abs(ice[tail].mean()) > _MOST_UNCERTAINTY * peak,
        }
        doubts = self._note_doubts(number, applies)
        return IceEvent(window, ice, sections, doubts, peak, (low, high), found.cutoff_Hz, found.misfit)

    def misses_cycles_of(self, section: int) -> bool:
        """A branch has no steady share of the gauge's torque, so all its cycles come from inverted events."""
        return abs(self.ratios[section]) < NO_SHARE and (self.peak_kNm is None or "slow" in self._doubts)

    def findings(self) -> Findings:
        warnings = [
            _DOUBTS[kind].format(events=f"event {first}" if count == 1 else f"{count:,} events from no. {first} on")
            for kind, (count, first) in self._doubts.items()
        ]
        if self.peak_kNm is None and not self._doubts:
            warnings.append(
                "No ice event was found, so no ice torque was recovered, and any other section got the gauge's torque "
                "in the steady ratio. If the ship was in ice, lower monitor.event_range_kNm."
            )
        if self._lacked_rpm:
            warnings.append(
                "Without monitor.rpm, the water's torque cannot fall with the speed, so the ice torque reads low: by "
                "as much as the steady torque in long milling. Add it."
            )
        if self._drive_matters and self.range_kNm:
            warnings.append(
                "Without a logged speed the drive's torque is a guess, and that changes the ice torque by over "
                f"{_MOST_UNCERTAINTY:.0%}. The largest lies between {self.range_kNm[0]:.3g} and "
                f"{self.range_kNm[1]:.3g} kNm. Log the shaft's speed too, and name it in monitor.speed_column."
            )
        assumptions = self.with_speed if self._followed_speed else []
        if self._guessed_drive or not self._followed_speed:
            assumptions = assumptions + self.without_speed
        return Findings(warnings=warnings, assumptions=assumptions)

    def summary(self) -> InverseSummary:
        return InverseSummary(
            gauge_spring=self.model.spring_names[self.gauge],
            drive_torque="from speed" if self._followed_speed else "governed" if self.drive else "constant",
            lowest_mode_Hz=self.lowest_Hz,
            max_ice_torque_kNm=self.peak_kNm,
            max_ice_torque_low_kNm=self.range_kNm[0] if self.range_kNm else None,
            max_ice_torque_high_kNm=self.range_kNm[1] if self.range_kNm else None,
        )

    def _model_at(self, steady_kNm: float, rpm: float | None) -> LumpedModel:
        if all(spring.linear for spring in self.model.springs):
            return self.model
        rpm = rpm or _ANY_RPM
        propeller_Nm = propeller_torque_Nm(self.model, self.gauge, steady_kNm * 1e3, rpm * math.pi / 30)
        return lumped_model(self.line, rpm, blades=self.blades, torque_kNm=propeller_Nm / 1e3)

    def _note_doubts(self, number: int, applies: dict[Doubt, bool]) -> tuple[Doubt, ...]:
        """Counts the doubts that apply to this event, and returns them."""
        doubts = tuple(doubt for doubt in applies if applies[doubt])
        for doubt in doubts:
            count, first = self._doubts.get(doubt, (0, number))
            self._doubts[doubt] = (count + 1, first)
        return doubts


def make_inverse(case: Case, table: MonitorTable) -> tuple[Inverse | None, Findings]:
    """The inverse, or None and the reason if the case has no model. An InputError's message starts with the key."""
    line = case.shaftline
    if line is None or not line.mass or not (table.gauge_spring or len(line.spring) == 1):
        has_model = line is not None and bool(line.mass)
        lacks = "monitor.gauge_spring" if has_model else "the masses and springs of [shaftline]"
        if table.section or table.gauge_spring:
            raise InputError(f"monitor.{'section' if table.section else 'gauge_spring'} needs {lacks}. Add that.")
        why = f"the ice torque and sections without a gauge need {lacks}"
        title = "Ice torque, and sections without a gauge"
        return None, Findings(checks=[not_assessed("monitor.inverse", title, "Purcell et al. 3.2", why)])

    # A case for monitoring need not have a propeller.
    propeller = case.propeller or None
    rpm = table.rpm or (propeller.rpm if propeller else None)
    blades = propeller.blades if propeller else None
    if not rpm and any(mass.absorbed_kW for mass in line.mass):
        raise InputError("monitor.rpm is missing. Add it, since a mass of [shaftline] takes off power.")
    model = lumped_model(line, rpm or _ANY_RPM, blades=blades)
    gauge = _spring(model, table.gauge_spring or line.spring[0].name, "gauge_spring")
    springs = tuple(_spring(model, part.spring, f"section[{i}].spring") for i, part in enumerate(table.section, 1))
    ratios = steady_ratios(model, gauge)[list(springs)]
    lowest_Hz = float(natural_modes(model)[0][0]) / (2 * math.pi)

    drive, without_speed = event_drive(table, line.engine, propeller, model, gauge, rpm)
    if table.rpm is None:
        without_speed.append(
            Assumption("monitor.rpm", rpm, "propeller.rpm, as the speed before each event")
            if rpm
            else Assumption("monitor.rpm", "unknown", "the water's torque is taken not to fall with the speed")
        )
    place, with_speed = tachometer(table, model, gauge)
    inverse = Inverse(
        line, model, gauge, springs, rpm, blades, drive, ratios, lowest_Hz, place, with_speed, without_speed
    )
    only_spring = Assumption("monitor.gauge_spring", model.spring_names[gauge], "the only spring")
    return inverse, Findings(assumptions=[] if table.gauge_spring else [only_spring])


def _steady_start(clock_s: Floats, torque_kNm: Floats) -> int:
    """The first sample of the last block, up to the event's first, that is about as calm as the calmest of them."""
    # The small shifts keep a sample that lies on a block's edge clear of rounding.
    blocks = np.floor(clock_s[clock_s < BLOCK_S * 0.9999] / BLOCK_S + 1e-4)
    starts = np.flatnonzero(np.r_[True, np.diff(blocks) > 0])
    parts = np.split(torque_kNm[: len(blocks)], starts[1:])
    fullest = max(map(len, parts))
    spreads = np.array([part.std() if 2 * len(part) > fullest else np.inf for part in parts])
    return int(starts[np.flatnonzero(spreads <= _CALM_FACTOR * spreads.min())[-1]])


def _spring(model: LumpedModel, name: str, key: str) -> int:
    if name not in model.spring_names:
        raise InputError(f"monitor.{key}: there is no spring '{name}'. {suggestion(name, model.spring_names)}")
    return model.spring_names.index(name)
