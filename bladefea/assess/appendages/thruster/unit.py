"""The loads on the whole thruster, and each of its checks that the case has the data for."""

from dataclasses import dataclass

from bladefea.assess.appendages.loads import Loads
from bladefea.assess.appendages.thruster.loads import Forces, impact_forces, ridge_forces
from bladefea.assess.appendages.thruster.requirements import REQUIREMENTS, TABLE, unmet
from bladefea.assess.appendages.thruster.strength import load_case_rows, named_load_cases, strength_checks
from bladefea.assess.appendages.thruster.vibration import global_vibration
from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.appendages import Pod
from bladefea.case.thruster import Thruster
from bladefea.checks import Check
from bladefea.results.appendages import ThrusterResult
from bladefea.results.findings import Findings

_LOCAL_PRESSURE = unmet("local_pressure", "the rules give no value for the local ice pressure")


@dataclass(frozen=True, eq=False)
class AssessedThruster:
    forces: Forces
    findings: Findings
    result: ThrusterResult

    @property
    def loads(self) -> Loads:
        return Loads(tuple(self.forces.values()), self.findings)


def assess_thruster(basis: DesignBasis, ice: IceLoads, pod: Pod, table: Thruster | None) -> AssessedThruster:
    """The pod's areas are enough for the ridge loads. All else needs `table`."""
    forces, findings = ridge_forces(basis, ice, pod, table)
    vibration = None
    if table is None:
        why = f"the case has no [{TABLE}] table"
        findings += Findings(
            checks=[unmet(name, why) for name in REQUIREMENTS if name not in ("ridge", "local_pressure")]
        )
    else:
        if basis.case.propeller.ducted != (table.nozzle_length_m is not None):
            raise basis.error(
                f"{TABLE}: nozzle_thickness_m and nozzle_length_m are needed when propeller.ducted is true, and only "
                "then."
            )
        impacts, defaults = impact_forces(basis, ice, pod, table)
        forces = impacts | forces
        findings += defaults + Findings(warnings=_unused_load_cases(basis, table, forces))
        checks = strength_checks(table, forces)
        unlimited, _ = impact_forces(basis, ice, pod, table, limit_side=False)
        others = {"the radius of the unit's side is not limited to H_iced / 2 in FSICR 2021 6.6.5.2": unlimited}
        if table.centreline is None and "position" not in basis.case.propeller.model_fields_set:
            # The default position is the one with the lowest transverse speed.
            on_wing, _ = impact_forces(basis, ice, pod, table.model_copy(update={"centreline": False}))
            others['propeller.position is "wing" (FSICR 2021 Table 6-19)'] = on_wing
        findings += Findings(checks=checks)
        for condition, other in others.items():
            findings += Findings(warnings=_would_fail(condition, checks, strength_checks(table, forces | other)))
        if table.vibration:
            vibration, found = global_vibration(basis, ice, table.vibration)
            findings += found
        else:
            findings += Findings(checks=[unmet("vibration", f"the case has no [{TABLE}.vibration] table")])
    result = ThrusterResult(load_cases=load_case_rows(table, forces), vibration=vibration)
    return AssessedThruster(forces, findings + Findings(checks=[_LOCAL_PRESSURE]), result)


def _unused_load_cases(basis: DesignBasis, table: Thruster, forces: Forces) -> list[str]:
    """T1c needs a nozzle, and T5a does not hold for a pulling open unit."""
    warnings = []
    for key, names in named_load_cases(table):
        if not any(name in forces for name in names):
            raise basis.error(f"{key} names no load case of this unit. Give {', '.join(forces)}.")
        if unused := sorted({name for name in names if name not in forces}):
            warnings.append(f"{key} has {' and '.join(unused)}, which the rules do not ask of this kind of unit.")
    return warnings


def _would_fail(condition: str, checks: list[Check], others: list[Check]) -> list[str]:
    return [
        f"If {condition}, {other.id} would fail: safety factor {other.value:.2f}, not {check.value:.2f}."
        for check, other in zip(checks, others, strict=True)
        if (check.status, other.status) == ("pass", "fail")
    ]
