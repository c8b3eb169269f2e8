"""What the parts of the shaft group share: the case, its loads, and the design torque at a place."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.base import SMALLEST, Table, defaults_used
from bladefea.case.propeller import PropellerTable
from bladefea.case.shaftline import ShaftlineTable
from bladefea.checks import Assumption, Check
from bladefea.fatigue.miner import Spectrum
from bladefea.results.findings import Findings, Parts
from bladefea.results.loads import Loads, PyramidEntry
from bladefea.results.shaft import Curve
from bladefea.rules.citations import BALTIC_NUMBERS
from bladefea.rules.ice_loads import bollard_speed
from bladefea.rules.rule_sets import ShaftRules
from bladefea.rules.shaft_fatigue import ShaftSpectrum
from bladefea.rules.shaft_loads import RESONANCE_MARGIN
from bladefea.stages import Stages
from bladefea.working import Step, Working

LOWEST_SPEED = 0.1  # of the nominal one, unless the case gives min_rpm


@dataclass(frozen=True, eq=False)
class Line:
    basis: DesignBasis
    table: ShaftlineTable
    ice: IceLoads
    stages: Stages = field(default_factory=Stages)

    @property
    def propeller(self) -> PropellerTable:
        return self.basis.case.propeller

    @property
    def rules(self) -> ShaftRules:
        return self.ice.rule_set.shaft

    @property
    def blades(self) -> int:
        return self.basis.size.Z

    @property
    def diameter_m(self) -> float:
        return self.basis.size.D

    @property
    def loads(self) -> Loads:
        return self.ice.known_loads

    @property
    def F_ex_kN(self) -> float:
        """Where the case does not tell it, the parts get next to none. Their checks can then fail, but not pass."""
        return self.loads.F_ex_kN or SMALLEST

    @property
    def bollard_rpm(self) -> float:
        """The speed for which Q_max is worked out. It goes by way of rev/s, as it does there."""
        propeller = self.propeller
        n = (propeller.bollard_rpm or bollard_speed(propeller.rpm, propeller.controllable, propeller.drive)) / 60
        return n * 60

    @property
    def min_rpm(self) -> float:
        return self.table.min_rpm or LOWEST_SPEED * self.propeller.rpm

    @property
    def top_rpm(self) -> float:
        return max(self.propeller.rpm, self.bollard_rpm)

    @property
    def band_rpm(self) -> tuple[float, float]:
        """The speeds at which a blade order resonance forbids the simple estimate (UR I3 5.6.4; Baltic 6.5.3.3)."""
        n_b = self.bollard_rpm
        n_n = self.propeller.rpm
        if self.rules.resonance_in_running_range:
            return min((1 - RESONANCE_MARGIN) * n_b, self.min_rpm), max((1 + RESONANCE_MARGIN) * n_b, n_n)
        return n_b - RESONANCE_MARGIN * n_n, n_b + RESONANCE_MARGIN * n_n

    def min_rpm_default(self) -> Findings:
        assumption = Assumption("shaftline.min_rpm", self.min_rpm, "a tenth of the nominal speed")
        return Findings(assumptions=[] if self.table.min_rpm else [assumption])

    @property
    def blade_force_kN(self) -> float:
        """The larger of F_b and F_f."""
        return max(self.loads.F_b_kN, self.loads.F_f_kN)

    @property
    def spectrum(self) -> Spectrum:
        """Torque, thrust and bending all have this spectrum (UR I3 Eq. 60)."""
        return Spectrum(self.blades * self.loads.N_ice, 1.0)

    def clause(self, clause: str) -> str:
        return self.ice.ur_i3(clause)

    def equation(self, equation: str) -> str:
        """The number that the class's own rules give an equation of UR I3."""
        return equation if self.ice.ice_class.polar else BALTIC_NUMBERS[equation]

    def safety_clause(self, clause: str) -> str:
        """Where a safety factor from the rule set's record stands, if UR I3 has it in this clause."""
        return self.rules.safety_clause or self.clause(clause)

    def working(self) -> Working:
        """A new working that starts with the propeller's particulars and its ice loads."""
        return self._givens.copy()

    @cached_property
    def _givens(self) -> Working:
        work = Working()
        loads = self.loads

        def load(symbol: str, value: float, unit: str, meaning: str, clause: str) -> None:
            work.given(symbol, value, unit, f"{meaning}, from the ice loads", self.clause(clause))

        work.given("D", self.diameter_m, "m", "the propeller's diameter")
        work.given("Z", self.blades, "", "the number of blades")
        work.given("n_n", self.propeller.rpm, "rpm", "the propeller's nominal speed", "propeller.rpm")
        if loads.F_ex_kN is None:
            work.given("F_ex", self.F_ex_kN, "kN", "the blade failure load, which is unknown and so left out")
        elif self.ice.table.failure_load == "formula":
            load("F_ex", loads.F_ex_kN, "kN", "the blade failure load", "5.4.1")
        else:
            work.given("F_ex", loads.F_ex_kN, "kN", "the blade failure load by FE", "ice.failure_load")
        load("F_b", loads.F_b_kN, "kN", "the backward blade force", "5.3")
        load("F_f", loads.F_f_kN, "kN", "the forward blade force", "5.3")
        load("Q_max", loads.Q_max_kNm, "kNm", "the ice torque on the propeller", "5.6")
        if loads.T_bollard_kN is not None:
            load("T", loads.T_bollard_kN, "kN", "the bollard thrust", "5.5.2")
        load("T_f", loads.T_f_kN, "kN", "the forward ice thrust", "5.5.1")
        load("T_b", loads.T_b_kN, "kN", "the backward ice thrust", "5.5.1")
        load("N_ice", loads.N_ice, "", "the number of ice loads on a blade", "5.3.9")
        work.step("N", "Z * N_ice", self.spectrum.cycles, "", self.clause("5.3.9"), remark="the shaft's load cycles")
        work.given("k", self.spectrum.k, "", "the Weibull shape of the spectrum", self.clause("Eq. 60"))
        work.given("I", self.table.fatigue_blocks, "", "the blocks of the spectrum", "shaftline.fatigue_blocks")
        return work

    def pyramid(self, check: Check, part: str, yield_load_kN: float) -> Findings:
        """A check for blade failure, with its entry in the strength pyramid."""
        if self.loads.F_ex_kN is None:
            return Findings(checks=[check])
        entry = PyramidEntry(part=part, yield_load_kN=yield_load_kN, F_ex_kN=self.F_ex_kN)
        return Findings(checks=[check], parts=Parts(pyramid={check.id: entry}))


@dataclass(frozen=True)
class Torque:
    """The design torque of a place, at its own speed.

    `steps` lead to Q_peak and Q_Amax, and to Q_vib if there is a steady vibration. `objection` says why no pass may
    rest on this torque. `steady_kNm` is the part of the amplitude that acts all the time, or None if it is unknown.
    """

    speed_ratio: float
    peak_kNm: float
    amplitude_kNm: float
    source: str
    steps: tuple[Step, ...]
    estimated: bool = False
    objection: str = ""
    limiter_kNm: float | None = None
    steady_kNm: float | None = None

    @property
    def valid(self) -> bool:
        return not self.objection

    @property
    def average_kNm(self) -> float:
        return self.peak_kNm - self.amplitude_kNm

    def spectrum(self, ice: Spectrum) -> ShaftSpectrum:
        """The spectrum of the torque's amplitudes."""
        steady = min(self.steady_kNm / self.amplitude_kNm, 1) if self.steady_kNm else 0.0
        return ShaftSpectrum(ice.cycles, ice.k, steady)

    def __str__(self) -> str:
        return f"Q_peak {self.peak_kNm:.5g} kNm ({self.source})"

    def findings(self, *checks: Check) -> Findings:
        """Of checks that rest on this torque. If there is an objection to it, none of them passes."""
        return Findings(checks=[pass_withheld(check, self.objection) for check in checks])


def pass_withheld(check: Check, why: str) -> Check:
    """With a reason, a check that would pass is not assessed."""
    if not why or check.status != "pass":
        return check
    note = f"{why}; as it stands, the utilisation is {check.utilisation:.2f}"
    return replace(check, value=None, limit=None, utilisation=None, note=note, steps=())


def given_spans(work: Working, spans: tuple[float, float]) -> None:
    work.given("L_1", spans[0], "m", "from the aft bearing to the second", "shaftline.bearing_spans_m")
    work.given("L_2", spans[1], "m", "from the second bearing to the third", "shaftline.bearing_spans_m")


def table_defaults(table: Table, prefix: str, *names: str) -> Findings:
    return Findings(assumptions=defaults_used(table, prefix, *names))


def compact(values: ArrayLike) -> Curve:
    """A curve for a chart, to five digits."""
    return tuple(float(f"{value:.5g}") for value in np.asarray(values, dtype=float))
