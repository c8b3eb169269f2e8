"""The appendages group (CG-0041 Sec.7 and 8; UR I3 6.6, 8, 10.2 and 13; FSICR 2021 6.6.5).

The rules give loads here, and leave the structure to others. A load is checked where the case says what is allowable.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from bladefea.assess.appendages.blade_loss import blade_loss
from bladefea.assess.appendages.exposed import exposed_loads
from bladefea.assess.appendages.loads import Load, Loads
from bladefea.assess.appendages.machinery import accelerations, ice_boxes
from bladefea.assess.appendages.pod import pod_loads
from bladefea.assess.appendages.steering import steering
from bladefea.assess.appendages.thruster.requirements import BLADE_LOSS, REQUIREMENTS, unmet
from bladefea.assess.appendages.thruster.unit import assess_thruster
from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.assess.job import Job
from bladefea.case.appendages import AppendagesTable
from bladefea.checks import Check, at_most, not_assessed
from bladefea.errors import suggestion
from bladefea.results.appendages import AppendagesResult, AppendageTrace
from bladefea.results.findings import Findings, Parts


@dataclass(frozen=True)
class _Part:
    """A part with `own_limits` has keys of its own for what it can take, and needs no allowable values.

    A `clause` that is a bare number is that of UR I3, for which a Baltic class cites its own.
    """

    title: str
    clause: str
    polar_only: bool = True
    own_limits: bool = False


# By the name of the part's table in the case.
_PARTS = {
    "pod": _Part("Ice loads on the pod unit", "CG-0041 Sec.7", polar_only=False),
    "blade_loss": _Part(BLADE_LOSS, "6.6", polar_only=False),
    "rudder": _Part("Ice loads on the rudder", "CG-0041 Sec.8 [1.2], [1.5]"),
    "ice_horn": _Part("Ice load on the ice horn", "CG-0041 Sec.8 [1.3], [1.5]"),
    "nozzle": _Part("Ice loads on the nozzle", "CG-0041 Sec.8 [1.4]"),
    "shaft_bracket": _Part("Ice load on a shaft bracket", "CG-0041 Sec.8 [1.6]"),
    "shaft": _Part("Ice load on the exposed shaft", "CG-0041 Sec.8 [1.6]"),
    "accelerations": _Part("Accelerations on the fastenings of equipment", "UR I3 8"),
    "ice_boxes": _Part("Ice boxes", "UR I3 10.2", own_limits=True),
    "steering": _Part("Steering gear", "UR I3 13", own_limits=True),
}


def assess(job: Job) -> Findings:
    basis = job.basis
    table = basis.case.appendages
    assert table is not None
    if (ice := basis.ice) is None:
        raise basis.error('[appendages] needs an ice class. Add an [ice] table, such as class = "PC5".')
    polar = ice.ice_class.polar
    loads = Loads()
    thruster = None
    if table.pod and not polar:
        thruster = assess_thruster(basis, ice, table.pod, table.thruster)
        loads += thruster.loads
    if table.pod:
        loads += pod_loads(basis, ice, table.pod, thruster.forces if thruster else {})
    if table.blade_loss:
        loads += blade_loss(basis, job.downstream_loads or ice, table.blade_loss)
    if polar:
        loads += exposed_loads(basis, ice, table)
        if table.accelerations:
            loads += accelerations(table.accelerations)
        if table.ice_boxes:
            loads += ice_boxes(basis, ice, table.ice_boxes)
        if table.steering:
            loads += steering(ice, table.steering)
    _require_known_loads(basis, table, loads.items, polar)
    checks = {load.key: check for load in loads.items if (check := _against_allowable(table, load))}
    unchecked = _without_allowable(ice, [load for load in loads.items if load.key not in checks])
    result = AppendagesResult(
        loads={load.key: load.value for load in loads.items},
        load_trace={load.key: _trace(load, checks.get(load.key)) for load in loads.items},
        thruster=thruster.result if thruster else None,
    )
    found = Findings(checks=[*checks.values(), *unchecked], parts=Parts(appendages=result))
    return loads.findings + found + _left_out(ice, table) + _thruster_left_out(basis, table, polar)


def _trace(load: Load, check: Check | None) -> AppendageTrace:
    return AppendageTrace(
        what=load.what,
        clause=load.clause,
        inputs=load.inputs,
        title=load.title,
        checked_by=check.id if check else None,
        steps=load.work.steps_for(load.symbol),
    )


def _require_known_loads(basis: DesignBasis, table: AppendagesTable, loads: Sequence[Load], polar: bool) -> None:
    known = [load.key for load in loads if load.takes_allowable]
    # A polar ship's case may be run for a Baltic class. Its other parts are then listed as not assessed.
    skipped = tuple(name for name, part in _PARTS.items() if not polar and part.polar_only and getattr(table, name))
    # And a Baltic ship's case may be run for a polar class.
    skipped += ("thruster_",) if polar and table.pod else ()
    for key in table.allowable or {}:
        if key not in known and not key.startswith(skipped):
            advice = suggestion(key, known) if known else "Describe its part first."
            raise basis.error(f"appendages.allowable.{key} is not one of this case's loads. {advice}")


def _against_allowable(table: AppendagesTable, load: Load) -> Check | None:
    work = load.work.copy()
    if load.takes_allowable and table.allowable and load.key in table.allowable:
        limit = table.allowable[load.key]
        source = f"appendages.allowable.{load.key}"
    elif load.allowable is not None:
        limit = load.allowable
        source = "the equipment's allowable_m_s2"
    else:
        return None
    symbol = f"{load.symbol}_allowed"
    work.given(symbol, limit, load.unit, "the allowable value", source)
    id = f"appendages.{load.name}"
    return at_most(id, load.title, load.clause, work, load.symbol, symbol, "load", note=load.what)


def _without_allowable(ice: IceLoads, loads: Sequence[Load]) -> list[Check]:
    keys: dict[str, list[str]] = {}
    for load in loads:
        # A thruster's loads have criteria of their own.
        if load.part != "thruster" and not _PARTS[load.part].own_limits:
            keys.setdefault(load.part, []).append(load.key)
    return [_not_assessed(ice, name, f"no allowable value is given for {', '.join(keys[name])}") for name in keys]


def _left_out(ice: IceLoads, table: AppendagesTable) -> Findings:
    checks = []
    skipped = []
    for name, part in _PARTS.items():
        if getattr(table, name) is None:
            checks.append(_not_assessed(ice, name, f"the case has no [appendages.{name}] table"))
        elif part.polar_only and not ice.ice_class.polar:
            checks.append(_not_assessed(ice, name, "the clause holds for polar classes only"))
            skipped.append(f"[appendages.{name}]")
    warnings = [f"The rules for {', '.join(skipped)} hold for polar classes only."] if skipped else []
    return Findings(checks=checks, warnings=warnings)


def _thruster_left_out(basis: DesignBasis, table: AppendagesTable, polar: bool) -> Findings:
    if polar and table.thruster:
        return Findings(warnings=["[appendages.thruster] is not used, since its rules hold for Baltic classes only."])
    if not polar and basis.case.propeller.azimuthing and table.pod is None:
        return Findings(checks=[unmet(name, "the case has no [appendages.pod] table") for name in REQUIREMENTS])
    return Findings()


def _not_assessed(ice: IceLoads, name: str, why: str) -> Check:
    part = _PARTS[name]
    clause = ice.ur_i3(part.clause) if part.clause[0].isdigit() else part.clause
    return not_assessed(f"appendages.{name}", part.title, clause, why)
