"""The appendages group (CG-0041 Sec.7 and 8; UR I3 6.6, 8, 10.2 and 13).

The rules give loads here, and leave the structure to others. A load is checked where the case says what is allowable.
"""

from bladefea.assess.appendages.exposed import exposed_loads
from bladefea.assess.appendages.loads import Loads
from bladefea.assess.appendages.machinery import accelerations, ice_boxes, steering
from bladefea.assess.appendages.pod import blade_loss, pod_loads
from bladefea.assess.basis import DesignBasis
from bladefea.assess.job import Job
from bladefea.case.appendages import AppendagesTable
from bladefea.errors import suggestion
from bladefea.results.findings import Findings
from bladefea.untitled import at_most, not_assessed

_CLAUSES = {
    "pod": "CG-0041 Sec.7",
    "blade_loss": "UR I3 6.6",
    "rudder": "CG-0041 Sec.8 [1.2], [1.5]",
    "ice_horn": "CG-0041 Sec.8 [1.3], [1.5]",
    "nozzle": "CG-0041 Sec.8 [1.4]",
    "shaft_bracket": "CG-0041 Sec.8 [1.6]",
    "shaft": "CG-0041 Sec.8 [1.6]",
    "accelerations": "UR I3 8",
    "ice_boxes": "UR I3 10.2",
    "steering": "UR I3 13",
}
_ANY_CLASS = ("pod", "blade_loss")
_UNITS = {"_kN": "kN", "_kNm": "kNm", "_m_s2": "m/s2"}


def assess(job: Job) -> Findings:
    basis, table = job.basis, job.basis.case.appendages
    assert table is not None
    if (ice := basis.ice) is None:
        raise basis.error('[appendages] needs an ice class. Add an [ice] table, such as class = "PC5".')
    loads = Loads()
    if table.pod:
        loads += pod_loads(basis, ice, table.pod)
    if table.blade_loss:
        loads += blade_loss(basis, job.downstream_loads or ice, table.blade_loss)
    if ice.ice_class.polar:
        loads += exposed_loads(basis, ice, table)
        if table.accelerations:
            loads += accelerations(table.accelerations)
        if table.ice_boxes:
            loads += ice_boxes(basis, ice, table.ice_boxes)
        if table.steering:
            loads += steering(ice, table.steering)
    return loads.findings + _allowable(basis, table, loads) + _left_out(table, ice.ice_class.polar)


def _allowable(basis: DesignBasis, table: AppendagesTable, loads: Loads) -> Findings:
    """Checks the loads that have an allowable value, and lists the parts that have loads alone."""
    units = {key: (end, unit) for key in loads.quantities for end, unit in _UNITS.items() if key.endswith(end)}
    given, checks = table.allowable or {}, []
    polar = basis.ice is not None and basis.ice.ice_class.polar
    for key in given:
        # A polar ship's case may be run for a Baltic class, where its other parts are listed as not assessed.
        skipped = not polar and any(key.startswith(p) and getattr(table, p) for p in _CLAUSES if p not in _ANY_CLASS)
        if key not in units and not skipped:
            advice = suggestion(key, units) if units else "Describe its part first."
            raise basis.error(f"appendages.allowable.{key} is not one of this case's loads. {advice}")
    unchecked: dict[str, list[str]] = {}
    for key, (end, unit) in units.items():
        load, limit = loads.quantities[key], given.get(key, loads.allowable.get(key))
        if limit is not None:
            id, note = f"appendages.{key.removesuffix(end)}", loads.descriptions[key]
            checks.append(at_most(id, load.clause, load.value, limit, unit, note=note))
        else:
            unchecked.setdefault(max((p for p in _CLAUSES if key.startswith(p)), key=len), []).append(key)
    return Findings(
        checks
        + [
            not_assessed(f"appendages.{part}", _CLAUSES[part], f"no allowable value is given for {', '.join(keys)}")
            for part, keys in unchecked.items()
            if part != "steering"  # which has its own keys for that
        ]
    )


def _left_out(table: AppendagesTable, polar: bool) -> Findings:
    checks, skipped = [], []
    for part, clause in _CLAUSES.items():
        if getattr(table, part) is None:
            checks.append(not_assessed(f"appendages.{part}", clause, f"the case has no [appendages.{part}] table"))
        elif not polar and part not in _ANY_CLASS:
            checks.append(not_assessed(f"appendages.{part}", clause, "the clause holds for polar classes only"))
            skipped.append(f"[appendages.{part}]")
    warnings = [f"The rules for {', '.join(skipped)} hold for polar classes only."] if skipped else []
    return Findings(checks, warnings=warnings)
