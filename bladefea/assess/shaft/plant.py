"""The prime mover and the propeller as a plant: its torques, its speeds and its resonances."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.shaft.line import Line, table_defaults
from bladefea.assess.shaft.lumped import lumped_model, make_drive
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.results.findings import Findings
from bladefea.rules import shaft_loads as rule
from bladefea.shaftline.drive import Drive, Harmonic
from bladefea.shaftline.model import LumpedModel
from bladefea.shaftline.modes import harmonic_torques, natural_modes
from bladefea.working import Working

RAD_S = math.pi / 30  # in one rev/min
_SPEEDS = 80  # enough for a smooth response curve; the resonant speeds are added to them
_NEAR_RESONANCE = (0.99, 1, 1.01)  # times a resonant speed, since damping shifts a peak
_CAMPBELL_SPEEDS = 41  # for natural frequencies that change with the load; between them they are interpolated


def nominal_torque_kNm(line: Line) -> float:
    propeller = line.propeller
    if propeller.power_kW is None or propeller.drive is None:
        missing = [f"propeller.{key}" for key in ("power_kW", "drive") if getattr(propeller, key) is None]
        raise line.basis.error(f"the shaft line's torque needs {' and '.join(missing)}. Add what is missing.")
    return rule.nominal_torque(propeller.power_kW, propeller.rpm)


def engine_torque_kNm(line: Line, work: Working) -> tuple[float, Findings]:
    """Q_emax at the propeller's speed. It is added to the working, with Q_n."""
    engine = line.table.engine
    clause = line.clause("Table 11")
    Q_n = nominal_torque_kNm(line)
    work.given("P_n", line.propeller.power_kW or 0.0, "kW", "the nominal power", "propeller.power_kW")
    work.step("Q_n", "P_n / (n_n * pi / 30)", Q_n, "kNm", clause, remark="the nominal torque")
    least = _least_torque_percent(line)
    if engine.max_torque_percent is not None and engine.max_torque_percent < least - 1e-6:
        raise line.basis.error(
            f"shaftline.engine.max_torque_percent is {engine.max_torque_percent:g}, but by its power and its torque "
            f"curve this drive gives {least:.4g}% of the nominal torque. Give at least that."
        )
    findings = Findings()
    if percent := engine.max_torque_percent or max(engine.torque_percent or (0,)):
        source = "shaftline.engine." + ("max_torque_percent" if engine.max_torque_percent else "torque_percent")
        Q_emax = Q_n * percent / 100
    else:
        share = rule.engine_torque_share(line.propeller.drive or "electric", line.propeller.controllable)
        if share is None:
            raise line.basis.error(
                f"shaftline.engine.max_torque_percent is missing. Add it: the motor's peak torque ({clause})."
            )
        source = clause
        if least > 100 * share:
            share = least / 100
            source = "engine.characteristic keeps the nominal torque as the speed drops"
        percent = 100 * share
        Q_emax = Q_n * share
        findings = Findings(assumptions=[Assumption("shaftline.engine.max_torque_percent", percent, source)])
    work.given("s_e", percent, "%", "the engine's largest torque over the nominal one", source)
    remark = "the engine's largest torque, at the propeller's speed"
    return work.step("Q_emax", "Q_n * s_e / 100", Q_emax, "kNm", clause, remark=remark), findings


def _least_torque_percent(line: Line) -> float:
    """The least Q_emax that agrees with the rest of the case. Only a fixed pitch keeps a diesel under its rating."""
    engine = line.table.engine
    propeller = line.propeller
    if propeller.controllable or propeller.drive != "diesel":
        return max(engine.torque_percent or (100.0,))
    if engine.speed_percent and engine.torque_percent:
        return float(np.interp(100 * line.bollard_rpm / propeller.rpm, engine.speed_percent, engine.torque_percent))
    return 100.0 if engine.characteristic else 0.0


def rigid_diesel(line: Line) -> bool:
    """Whether the engine's own vibration reaches the line, through no elastic coupling."""
    if line.propeller.drive != "diesel":
        return False
    if line.table.engine.elastic_coupling is None:
        raise line.basis.error("shaftline.engine.elastic_coupling is missing. Add it for a diesel: true or false.")
    return not line.table.engine.elastic_coupling


@dataclass(frozen=True, eq=False)
class Envelope:
    """What a dynamic analysis gives for each spring: Q_peak, Q_Amax, and the run that each of them came from."""

    peak_Nm: Floats
    amplitude_Nm: Floats
    peak_sources: list[str]
    amplitude_sources: list[str]


@dataclass(frozen=True, eq=False)
class Plant:
    """For a line with a lumped model. Torques are reduced to the propeller's speed."""

    line: Line
    model: LumpedModel
    drive: Drive
    nominal_Nm: float

    @property
    def absorbed_Nm(self) -> float:
        return self.drive.rated_Nm - self.nominal_Nm

    def available_Nm(self, rpm: float) -> float:
        """The most that the drive can give the propeller."""
        return max(float(self.drive.limit_Nm(rpm * RAD_S)) - self.absorbed_Nm, 0.0)

    def bollard_Nm(self, rpm: float) -> float:
        """On the propeller's curve through the bollard point, as far as the drive's rating reaches."""
        top = self.line.bollard_rpm
        on_curve = min(self.nominal_Nm, self.available_Nm(top)) * (rpm / top) ** 2
        return min(on_curve, self.nominal_Nm, self.available_Nm(rpm))

    def at_speed(self, rpm: float) -> LumpedModel:
        return self.model.running(rpm * RAD_S, self.bollard_Nm(rpm), self.line.blades, self.drive.nominal_rad_s)

    def mean_torques_Nm(self, propeller_Nm: float) -> Floats:
        return self.model.mean_torques_Nm(propeller_Nm, self.drive.nominal_rad_s)

    def harmonics_Nm(self, running: LumpedModel, rpm: float) -> Floats:
        """Each spring's vibratory torque from the engine's orders, added by amplitude."""
        total = np.zeros(len(running.springs))
        for harmonic in self.drive.harmonics:
            torques = harmonic.share(rpm * RAD_S) * harmonic.node_torques_Nm
            total += np.abs(harmonic_torques(running, harmonic.order * rpm * RAD_S, torques))
        return total

    @cached_property
    def given_vibration_Nm(self) -> Floats:
        given = {spring.name: spring.vibratory_torque_kNm or 0.0 for spring in self.line.table.spring}
        return np.array([1e3 * given.get(name, 0.0) for name in self.model.spring_names])

    def open_water_Nm(self, running: LumpedModel, rpm: float) -> Floats:
        """The vibratory torque in open water: that of the harmonics, or the spring's given one if it is larger."""
        return np.asarray(np.maximum(self.harmonics_Nm(running, rpm), self.given_vibration_Nm))

    @cached_property
    def engine_resonances_rpm(self) -> list[float]:
        return [rpm for harmonic in self.drive.harmonics for _, rpm in self.resonances(harmonic.order)]

    def response_speeds(self, low_rpm: float, high_rpm: float, resonant_rpm: Sequence[float] = ()) -> Floats:
        """An even spread of speeds, with every speed at which a steady response can have a peak."""
        line = self.line
        corners = [speed / RAD_S for harmonic in self.drive.harmonics for speed in harmonic.speeds_rad_s]
        corners += [line.propeller.rpm, line.bollard_rpm, *(rpm for barred in line.table.barred_rpm for rpm in barred)]
        near = np.outer([*resonant_rpm, *self.engine_resonances_rpm], _NEAR_RESONANCE)
        speeds = np.union1d(np.linspace(low_rpm, high_rpm, _SPEEDS), np.append(near, corners))
        return np.asarray(speeds[(speeds >= low_rpm) & (speeds <= high_rpm)])

    @cached_property
    def steady_vibration(self) -> tuple[Floats, Floats]:
        """Each spring's largest vibratory torque in open water, at any speed that is not barred, and that speed."""
        line = self.line
        speeds = [line.top_rpm]
        if self.drive.harmonics:
            running = self.response_speeds(line.min_rpm, line.top_rpm)
            speeds += [rpm for rpm in running if not any(low < rpm < high for low, high in line.table.barred_rpm)]
        torques = np.array([self.open_water_Nm(self.at_speed(rpm), rpm) for rpm in speeds])
        return torques.max(axis=0), np.array(speeds)[torques.argmax(axis=0)]

    @cached_property
    def bollard_modes(self) -> tuple[Floats, Floats]:
        """The natural frequencies in Hz at the bollard point, and the shape of each mode."""
        omegas, shapes = natural_modes(self.at_speed(self.line.bollard_rpm))
        return omegas / math.tau, shapes

    @cached_property
    def campbell(self) -> tuple[Floats, Floats]:
        """Propeller speeds, and the natural frequencies in Hz at each: a non-linear coupling stiffens with its load."""
        top = (1 + rule.RESONANCE_MARGIN) * self.line.top_rpm
        linear = all(spring.linear for spring in self.model.springs)
        speeds = np.linspace(top / 1000, top, 2 if linear else _CAMPBELL_SPEEDS)
        return speeds, np.array([natural_modes(self.at_speed(rpm))[0] / math.tau for rpm in speeds])

    def resonances(self, order: float) -> list[tuple[int, float]]:
        """The mode's number and the propeller's speed, wherever this order of that speed meets a mode."""
        speeds, frequencies = self.campbell
        found = []
        for mode, curve in enumerate(frequencies.T * 60 / order, 1):
            gap = curve - speeds
            for i in np.flatnonzero((gap[:-1] > 0) != (gap[1:] > 0)):
                found.append((mode, float(speeds[i] + (speeds[i + 1] - speeds[i]) * gap[i] / (gap[i] - gap[i + 1]))))
            # A resonance outside the diagram is taken at the frequency of the nearer end.
            if gap[0] <= 0 or gap[-1] > 0:
                found.append((mode, float(curve[0 if gap[0] <= 0 else -1])))
        return found

    @property
    def charted_springs(self) -> list[tuple[int, str]]:
        """The index and name of each spring at the propeller, and of each that a part takes its torque from."""
        used = self.line.table.places_used
        return [
            (i, spring.name) for i, spring in enumerate(self.model.springs) if spring.name in used or spring.near == 0
        ]

    @property
    def engine_ratio(self) -> float:
        return max(mass.speed_ratio for mass in self.model.masses if mass.drive_share)

    @property
    def firing_order(self) -> float | None:
        """A diesel's first main order, in cycles a revolution of the propeller."""
        engine = self.line.table.engine
        if engine.cylinders is None or engine.strokes is None:
            return None
        return engine.cylinders * 2 / engine.strokes * self.engine_ratio

    @cached_property
    def max_rpm(self) -> float:
        """105% where a blade order resonance lies just above the nominal speed (UR I3 5.6.3)."""
        n_n = self.line.propeller.rpm
        above = any(n_n < rpm <= (1 + rule.RESONANCE_MARGIN) * n_n for _, rpm in self.resonances(self.line.blades))
        return max(n_n * (rule.OVERSPEED if above else 1), self.line.bollard_rpm)


def make_plant(line: Line) -> Plant:
    table = line.table
    n_n = line.propeller.rpm
    Q_n = nominal_torque_kNm(line)
    try:
        model = lumped_model(table, n_n, blades=line.blades, torque_kNm=Q_n)
    except InputError as error:
        raise line.basis.error(str(error)) from None
    if not table.engine.masses:
        raise line.basis.error("shaftline.engine.masses is missing. Add it: the names of the masses that drive.")
    if (table.min_rpm or 0) > line.bollard_rpm:
        raise line.basis.error("shaftline.min_rpm is above the bollard speed. Give the propeller's lowest speed.")
    diesel = line.propeller.drive == "diesel"
    drive = make_drive(table.engine, model, n_n, Q_n * n_n * RAD_S, blades=line.blades, diesel=diesel)
    drive = replace(drive, harmonics=_harmonics(line, model))
    plant = Plant(line, model, drive, Q_n * 1e3)
    if slow := [mass for mass in model.masses if mass.drive_share and mass.speed_ratio < 1 - 1e-9]:
        raise line.basis.error(
            f"shaftline.gear_mesh makes '{slow[0].name}' turn at {slow[0].speed_ratio:.3g} times the propeller's "
            "speed. Check which mass is the pinion, and give ratio as its speed over the wheel's."
        )
    if plant.available_Nm(n_n) < (1 - 1e-9) * plant.nominal_Nm:
        raise line.basis.error("shaftline.engine.torque_percent is under 100 at the nominal speed. Check the curve.")
    return plant


def dynamic_defaults(plant: Plant) -> Findings:
    table = plant.line.table
    assumptions = []
    if bare := [spring.name for spring in table.spring if spring.magnifier is None and spring.damping_Nms_rad is None]:
        assumptions.append(Assumption("shaftline.spring.magnifier", "none", f"no damping in {', '.join(bare)}"))
    return plant.line.min_rpm_default() + Findings(assumptions=assumptions)


def governor_defaults(plant: Plant) -> Findings:
    engine = plant.line.table.engine
    names = ["governor_band_percent", "governor_reset_s"]
    if plant.drive.turbocharged:
        names.append("turbocharged")
    assumptions = []
    if engine.speed_filter_s is None:
        reason = "one blade passage at the nominal speed"
        assumptions.append(Assumption("shaftline.engine.speed_filter_s", plant.drive.filter_s, reason))
    if engine.overload_time_s is None and plant.drive.limits_Nm.max() > plant.drive.rated_Nm:
        assumptions.append(Assumption("shaftline.engine.overload_time_s", "unlimited", "the larger torque"))
    return table_defaults(engine, "shaftline.engine", *names) + Findings(assumptions=assumptions)


def _harmonics(line: Line, model: LumpedModel) -> tuple[Harmonic, ...]:
    engine = line.table.engine
    by_name = {mass.name: mass for mass in model.masses}
    masses = [by_name[name] for name in engine.masses]
    if engine.harmonic and not np.allclose([mass.speed_ratio for mass in masses], masses[0].speed_ratio):
        raise line.basis.error("shaftline.engine.harmonic needs all of engine.masses to turn at one speed.")
    harmonics = []
    for harmonic in engine.harmonic:
        torques = np.zeros(model.nodes, dtype=complex)
        for mass, firing in zip(masses, engine.firing_angles_deg or (0.0,), strict=True):
            phase = math.radians(harmonic.phase_deg - harmonic.order * firing)
            torques[mass.node] += 1e3 * harmonic.torque_kNm * mass.speed_ratio * np.exp(1j * phase)
        speeds = tuple(percent / 100 * line.propeller.rpm * RAD_S for percent in harmonic.speed_percent or (100,))
        shares = tuple(percent / 100 for percent in harmonic.torque_percent or (100,))
        harmonics.append(Harmonic(harmonic.order * masses[0].speed_ratio, torques, speeds, shares))
    return tuple(harmonics)
