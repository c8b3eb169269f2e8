"""The elongation and the Charpy energy of the blade and of the other parts that the rules name."""

from collections.abc import Callable
from dataclasses import dataclass

from bladefea.assess.basis import DesignBasis
from bladefea.case.schema import Case
from bladefea.checks import Assumption, Check, at_least, not_assessed
from bladefea.materials import alloy_kind
from bladefea.results.findings import Findings
from bladefea.rules import toughness as rule
from bladefea.rules.ice_classes import IceClass
from bladefea.working import Working


@dataclass(frozen=True)
class _Part:
    """`implied` tells whether the propeller of a case must have this part."""

    title: str
    exposure: rule.Exposure
    implied: Callable[[Case], object]
    bolts: bool = False


@dataclass(frozen=True)
class _Tested:
    """What the case gives in the table `key`."""

    key: str
    kind: rule.MaterialKind
    elongation_percent: float | None
    charpy_J: float | None


def _built_up(case: Case) -> bool:
    """Whether the blades are bolted on. Otherwise the hub is cast with them, of their material."""
    return case.propeller.controllable or bool(case.hub and case.hub.blade_bolts)


def _has_pod(case: Case) -> bool:
    return bool(case.appendages and case.appendages.pod)


_BLADE = _Part("Blade", "sea water", lambda case: True)
# By the name of the part's table in [part_material].
_PARTS = {
    "hub": _Part("Hub", "sea water", _built_up),
    "thruster_body": _Part("Thruster body", "sea water", lambda case: case.propeller.azimuthing or _has_pod(case)),
    "blade_bolts": _Part("Blade bolts", "sea temperature", _built_up, bolts=True),
    "pitch_mechanism": _Part("Pitch mechanism", "sea temperature", lambda case: case.propeller.controllable),
    "propeller_shaft": _Part("Propeller shaft", "sea temperature", lambda case: True),
    "shaft_bolts": _Part(
        "Shaft bolts", "sea temperature", lambda case: case.shaftline and case.shaftline.flange, bolts=True
    ),
    "strut_bolts": _Part("Bolts between strut and pod", "sea temperature", _has_pod, bolts=True),
    "exposed_machinery": _Part("Machinery in cold air", "cold air", lambda case: False),
}


def toughness_findings(basis: DesignBasis) -> Findings:
    """A check for each value that is given. The missing ones make one entry for the blade and one for the rest."""
    case = basis.case
    material = case.material
    if basis.ice is None:
        given = case.part_material.model_fields_set or material.charpy_J or material.elongation_percent
        unused = "Elongation and Charpy energy are not checked, since the case has no [ice] table."
        return Findings(warnings=[unused] if given else [])
    ice = basis.ice.ice_class
    kind = material.kind or (alloy_kind(material.name) if material.name else "steel")
    assumptions = []
    if material.name is None and material.kind is None:
        assumptions.append(Assumption("material.kind", kind, "it needs the most Charpy energy"))
    blade = _Tested("material", kind, material.elongation_percent, material.charpy_J)
    checks, missing = _checks("blade", _BLADE, blade, ice)
    if missing:
        checks.append(_not_given("blade", "Ductility of the blade", ice.ur_i3("3.1"), missing))

    missing = []
    for name, part in _PARTS.items():
        key = f"part_material.{name}"
        if table := getattr(case.part_material, name):
            tested = _Tested(key, table.kind, getattr(table, "elongation_percent", None), table.charpy_J)
            made, lacking = _checks(name, part, tested, ice)
            checks += made
            missing += lacking
        elif part.implied(case):
            missing.append(name)
    if missing:
        tables = [name for name in missing if name in _PARTS]
        keys = [key for key in missing if key not in tables]
        keys += [f"[part_material] for {', '.join(tables)}"] if tables else []
        checks.append(_not_given("parts", "Ductility of the other parts", ice.ur_i3("3.1, 3.2"), keys))
    return Findings(checks=checks, assumptions=assumptions)


def _not_given(name: str, title: str, clause: str, keys: list[str]) -> Check:
    return not_assessed(f"material.{name}", title, clause, f"the case has no {', '.join(keys)}", demanded=True)


def _checks(name: str, part: _Part, tested: _Tested, ice: IceClass) -> tuple[list[Check], list[str]]:
    """The checks that can be made of one part, and the keys that the others lack."""
    clause = ice.ur_i3(rule.CLAUSES[part.exposure])
    checks = []
    missing = []
    work = Working()

    def reaches(subject: str, words: str, symbol: str) -> None:
        title = f"{part.title}: {words}"
        checks.append(at_least(f"material.{name}_{subject}", title, clause, work, symbol, f"{symbol}_min", "other"))

    if part.exposure == "sea water":
        if tested.elongation_percent is None:
            missing.append(f"{tested.key}.elongation_percent")
        else:
            work.given("A", tested.elongation_percent, "%", f"the elongation, {tested.key}.elongation_percent")
            work.given("A_min", rule.LEAST_ELONGATION_PERCENT, "%", "the least elongation", clause)
            reaches("elongation", "elongation", "A")
    if part.bolts and tested.kind == "nodular-iron":
        work.given("permitted", 0, "", "1 if bolts may be of this material, which nodular cast iron is not")
        work.given("permitted_min", 1, "", "the material must be permitted", clause)
        reaches("kind", "no nodular cast iron", "permitted")
    if least := rule.least_charpy_energy(tested.kind, part.exposure, ice.polar):
        if tested.charpy_J is None:
            missing.append(f"{tested.key}.charpy_J")
        else:
            work.given("KV", tested.charpy_J, "J", f"the mean of three Charpy V tests, {tested.key}.charpy_J")
            work.given("KV_min", least, "J", f"the least energy for {tested.kind.replace('-', ' ')}", clause)
            reaches("charpy", "Charpy energy", "KV")
    return checks, missing
