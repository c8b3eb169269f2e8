"""What the parts of the shaft group share: the case's loads, and the design torque at a place."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.base import Table, defaults_used
from bladefea.case.propeller import PropellerTable
from bladefea.case.shaft_parts import Part
from bladefea.case.shaftline import ShaftlineTable, slug
from bladefea.checks import Check
from bladefea.fatigue.miner import Spectrum
from bladefea.results.findings import Findings


@dataclass(frozen=True, eq=False)
class Line:
    basis: DesignBasis
    table: ShaftlineTable
    ice: IceLoads

    @property
    def propeller(self) -> PropellerTable:
        return self.basis.case.propeller

    @property
    def blades(self) -> int:
        return self.basis.blade.blades

    @property
    def diameter_m(self) -> float:
        return self.basis.blade.diameter_mm / 1000

    @property
    def blade_force_kN(self) -> float:
        """The larger of F_b and F_f."""
        return max(self.ice["F_b_kN"], self.ice["F_f_kN"])

    @property
    def spectrum(self) -> Spectrum:
        """Of torque, thrust and bending alike (UR I3 Eq. 60)."""
        return Spectrum(self.blades * self.ice["N_ice"], 1.0)

    def clause(self, clause: str) -> str:
        return self.ice.cite(f"UR I3 {clause}")

    def pyramid(self, check: Check, part: str, yield_load_kN: float) -> Findings:
        """A check for blade failure, with its entry in the strength pyramid."""
        entry = {"part": part, "yield_load_kN": yield_load_kN, "F_ex_kN": self.ice["F_ex_kN"]}
        return Findings([check], results={"pyramid": {check.id: entry}})


@dataclass(frozen=True)
class Torque:
    """At a place's own speed. `objection` says why the rule does not allow an `estimated` one."""

    speed_ratio: float
    peak_kNm: float
    amplitude_kNm: float
    source: str
    estimated: bool = False
    objection: str = ""
    limiter_kNm: float | None = None

    @property
    def valid(self) -> bool:
        return not self.objection

    @property
    def average_kNm(self) -> float:
        return self.peak_kNm - self.amplitude_kNm

    def __str__(self) -> str:
        return f"Q_peak {self.peak_kNm:.5g} kNm ({self.source})"

    def vouch(self, *checks: Check) -> Findings:
        """These checks of the torque. On an estimate that the rule does not allow, a pass is withheld."""
        return Findings([check if self.valid or check.status != "pass" else self._withheld(check) for check in checks])

    def _withheld(self, check: Check) -> Check:
        why = f"the simple peak torque may not be used, as {self.objection}; it gives a utilisation of"
        return replace(check, value=None, limit=None, utilisation=None, note=f"{why} {check.utilisation:.2f}")


def check_id(criterion: str, part: Part) -> str:
    return f"shaft.{criterion}.{slug(part.name)}"


def part_defaults(key: str, part: Part, *names: str) -> Findings:
    return table_defaults(part, f"shaftline.{key}[{part.name}]", *names)


def table_defaults(table: Table, prefix: str, *names: str) -> Findings:
    return Findings(assumptions=defaults_used(table, prefix, *names))


def entries(**results: Any) -> Findings:
    """Entries of `shaftline` in results.json."""
    return Findings(results={"shaftline": results})


def compact(values: ArrayLike) -> list[float]:
    """A curve for a chart, to five digits."""
    return [float(f"{value:.5g}") for value in np.asarray(values, dtype=float)]
