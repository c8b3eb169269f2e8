"""The design basis: a case with its blade, its material and its rule loads worked out. No mesh is needed."""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path

from bladefea.arguments import require_type
from bladefea.assess.ice import IceLoads, ice_loads
from bladefea.assess.inputs.review import review_inputs
from bladefea.assess.outline import blade_outline
from bladefea.assess.propeller_loads import MainSize
from bladefea.case.base import defaults_used, named_files
from bladefea.case.propeller import BladeTable
from bladefea.case.read import as_case
from bladefea.case.schema import Case
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.geometry.blade import Blade
from bladefea.geometry.properties import expanded_area_ratio, skew_extent_deg, volume_mm3
from bladefea.geometry.read import read_blade, series_blade
from bladefea.materials import PROTECTED_FATIGUE_STRENGTH_MPA, SOURCES, Material, material
from bladefea.results.findings import Findings, Parts
from bladefea.results.geometry import BladeSummary, MaterialSummary
from bladefea.results.loads import LoadsWithoutIce
from bladefea.rules.blade_strength import ROOT_AREA_R_R
from bladefea.rules.rule_sets import RULE_SETS

_NO_BLADE = "the table [blade] is missing. Add it: only the shaft line is assessed without one."
# Without a blade, these keys of [propeller] give the ice loads.
_PARTICULARS = ("diameter_m", "hub_diameter_m", "blades", "ear", "bollard_pitch_m")


@dataclass(frozen=True, eq=False)
class DesignBasis:
    """`ear` is the one that the rules use. `findings` hold the `blade`, `material` and `loads` results.

    A case for the shaft line alone has no `known_blade` and no `known_material`.
    """

    case: Case
    known_blade: Blade | None
    known_material: Material | None
    ear: float
    ice: IceLoads | None
    findings: Findings

    @property
    def blade(self) -> Blade:
        if self.known_blade is None:
            raise self.error(_NO_BLADE)
        return self.known_blade

    @property
    def material(self) -> Material:
        if self.known_material is None:
            raise self.error(_NO_BLADE)
        return self.known_material

    @cached_property
    def size(self) -> MainSize:
        return MainSize.of(self.case.propeller, self.known_blade)

    def ur_i3(self, clause: str) -> str:
        """Cites what UR I3 has under this number. A Baltic class cites its own rules."""
        return self.ice.ur_i3(clause) if self.ice else f"UR I3 {clause}"

    def error(self, problem: str) -> InputError:
        """Bad input that only shows once the case is worked out. `problem` starts with the key."""
        return _error(self.case, problem)


def design_basis(case: Case, blade: Blade | None = None) -> DesignBasis:
    """With a `blade`, that one is assessed in place of the case's own."""
    if blade is None and case.shaft_alone:
        return _without_blade(case)
    blade = blade or case_blade(case)
    alloy, material_findings = _material(case)
    summary = _blade_summary(blade, alloy)
    ear = case.propeller.ear or summary.ear
    warnings = [_without_folders(case, warning) for warning in blade.warnings]
    parts = Parts(blade=summary, outline=blade_outline(blade))
    findings = Findings(assumptions=blade.assumptions, warnings=warnings, parts=parts) + material_findings
    if case.ice is None:
        findings += Findings(parts=Parts(loads=LoadsWithoutIce())) + review_inputs(case, blade, alloy, None)
        return DesignBasis(case, blade, alloy, ear, None, findings)
    if case.propeller.ear is None:
        findings += Findings(assumptions=[Assumption("propeller.ear", ear, "from the sections")])
    ice = ice_loads(case, case.ice, blade, alloy, ear)
    findings += _large_hub(case, blade, ice)
    findings += Findings(warnings=_ice_doubts(case, ice)) + _failure_strengths(case, alloy, ice)
    return DesignBasis(case, blade, alloy, ear, ice, findings + ice.findings + review_inputs(case, blade, alloy, ice))


def _without_blade(case: Case) -> DesignBasis:
    propeller = case.propeller
    assert case.ice is not None
    if missing := [f"propeller.{key}" for key in _PARTICULARS if getattr(propeller, key) is None]:
        raise _error(case, f"without a [blade] table, the ice loads need {', '.join(missing)}. Add what is missing.")
    size = MainSize.of(propeller, None)
    if size.d >= size.D:
        raise _error(case, "propeller.hub_diameter_m is not less than propeller.diameter_m. Check both.")
    if case.ice.failure_load != "formula":
        raise _error(case, f'ice.failure_load = "{case.ice.failure_load}" needs a [blade] table. Add it.')
    ear = propeller.ear or 0.0
    ice = ice_loads(case, case.ice, None, None, ear)
    return DesignBasis(case, None, None, ear, ice, ice.findings + review_inputs(case, None, None, ice))


def with_blade(case: Case, blade: Blade) -> DesignBasis:
    """The basis of a case whose blade is replaced by one from Python. The result then names none of its files."""
    require_type("blade", blade, Blade, "Make one with make_blade, read_blade or series_blade.")
    own = {
        "diameter_m": blade.diameter_mm / 1000,
        "hub_diameter_m": blade.hub_diameter_mm / 1000,
        "blades": blade.blades,
        "hand": blade.hand,
    }
    stated = case.propeller.model_dump(include=set(own), exclude_none=True)
    differing = {key: own[key] for key, value in stated.items() if not _same(value, own[key])}
    warnings = [
        f"propeller.{key} is {stated[key]}, but the blade that was passed has {value}, which is used."
        for key, value in differing.items()
    ]
    propeller = case.propeller.model_copy(update=differing)
    basis = design_basis(case.model_copy(update={"propeller": propeller, "blade": BladeTable.model_construct()}), blade)
    source = Assumption("blade", "passed from Python", "it takes the place of the case's [blade]")
    return replace(basis, findings=Findings(assumptions=[source], warnings=warnings) + basis.findings)


def _same(stated: object, own: object) -> bool:
    return math.isclose(stated, own) if isinstance(stated, float) and isinstance(own, float) else stated == own


def _blade_summary(blade: Blade, alloy: Material) -> BladeSummary:
    volume_m3 = volume_mm3(blade) / 1e9
    return BladeSummary(
        diameter_m=blade.diameter_mm / 1000,
        hub_diameter_m=blade.hub_diameter_mm / 1000,
        blades=blade.blades,
        hand=blade.hand,
        ear=expanded_area_ratio(blade),
        volume_m3=volume_m3,
        mass_kg=volume_m3 * alloy.density_kg_m3,
        skew_extent_deg=skew_extent_deg(blade),
        root_r_R=blade.root_r_R,
    )


def case_blade(case: Case | Path | str) -> Blade:
    """The case's blade, from its files or its series.

    Args:
        case: A case, or the path of a case file.

    Example:
        >>> import bladefea
        >>> blade = bladefea.case_blade(bladefea.example_path())
        >>> blade.diameter_mm, blade.blades
        (4000.0, 4)
    """
    case = as_case(case)
    propeller = case.propeller
    table = case.blade
    if table.sections is None and table.series is None:
        raise _error(case, "the table [blade] is missing. Add it, or pass a blade to check.")
    common = propeller.model_dump(include={"diameter_m", "hub_diameter_m", "blades", "hand"})
    common |= table.model_dump(exclude={"sections", "series"}, exclude_none=True)
    try:
        if table.sections is not None:
            return read_blade(table.sections, **common)
        needed = {
            "propeller.diameter_m": propeller.diameter_m,
            "propeller.blades": propeller.blades,
            "propeller.ear": propeller.ear,
            "blade.pitch_ratio": table.pitch_ratio,
        }
        if missing := [key for key, value in needed.items() if value is None]:
            raise InputError(f"a series blade needs {', '.join(missing)}. Add what is missing.")
        return series_blade(table.series or "", ear=propeller.ear or 0, **common)
    except InputError as error:
        raise _error(case, str(error)) from None


def _without_folders(case: Case, warning: str) -> str:
    """A warning goes to the class society in the report, where the designer's folders mean nothing."""
    for file in named_files([case.blade.sections, case.blade.offsets]):
        warning = warning.replace(str(file), file.name)
    return warning


def _error(case: Case, problem: str) -> InputError:
    return InputError(f"{case.path or 'case'}: {problem}")


def _material(case: Case) -> tuple[Material, Findings]:
    if "material" not in case.model_fields_set:
        raise _error(case, "the table [material] is missing. Add it.")
    table = case.material
    given = table.model_dump(include=set(SOURCES), exclude_none=True)
    at_1e7 = bool(case.ice and case.ice.rules and RULE_SETS[case.ice.rules].blade.strength_cycles == "1e7")
    used = "fatigue_strength_1e7_MPa" if at_1e7 else "fatigue_strength_MPa"
    unused = "fatigue_strength_MPa" if at_1e7 else "fatigue_strength_1e7_MPa"
    if case.ice and unused in given and used not in given:
        raise _error(
            case,
            f"material.{unused} is given, but these rules use {used} ({SOURCES[used]}). "
            "Strengths at 1e7 and 1e8 cycles are not interchangeable: give that one.",
        )
    assumptions = []
    if table.name is None:
        alloy = Material("user's own", **({used: math.nan, unused: math.nan} | given))
    else:
        alloy = material(table.name)
        if table.name in PROTECTED_FATIGUE_STRENGTH_MPA and not at_1e7 and used not in given:
            assumptions += defaults_used(table, "material", "galvanic_protection")
            if table.galvanic_protection:
                alloy = replace(alloy, fatigue_strength_MPa=PROTECTED_FATIGUE_STRENGTH_MPA[table.name])
        alloy = replace(alloy, **given)
        assumptions += [
            Assumption(f"material.{key}", getattr(alloy, key), f"{alloy.name}: {source}")
            for key, source in SOURCES.items()
            if key not in given and key != unused
        ]
    for key in ("yield_MPa", used):
        if getattr(alloy, key) > alloy.tensile_MPa:
            raise _error(
                case,
                f"material.{key} ({getattr(alloy, key):g}) is above tensile_MPa ({alloy.tensile_MPa:g}). Check both.",
            )
    properties = asdict(alloy)
    del properties[unused]
    if math.isnan(properties[used]):
        del properties[used]
    return alloy, Findings(assumptions=assumptions, parts=Parts(material=MaterialSummary(**properties)))


def _large_hub(case: Case, blade: Blade, ice: IceLoads) -> Findings:
    """The rules take the root area to end at 0.5R."""
    if blade.root_r_R <= ROOT_AREA_R_R:
        return Findings()
    said = f"root section lies at {blade.root_r_R:.3f}R"
    if ice.root_by_formula:
        raise _error(case, f'ice.root_stress is "formula", which holds only inside 0.5R, but the {said}. Remove it.')
    warning = (
        f"The {said}, beyond the 0.5R up to which {ice.ur_i3('Eq. 19')} seeks the weakest section. F_ex is that of "
        "the root section itself: agree on it with the class society."
    )
    return Findings(warnings=[warning])


def _ice_doubts(case: Case, ice: IceLoads) -> list[str]:
    """Warns of keys that the ice checks do not use, though they point to higher loads or a lower strength."""
    propeller = case.propeller
    table = case.material
    water = case.open_water
    doubts = []
    if water and water.shaft_brackets and ice.position == "centre":
        doubts.append(
            'open_water.shaft_brackets is for twin screws, but N_ice is that of propeller.position = "centre". '
            'A "wing" propeller has twice as many impacts.'
        )
    if water and water.astern and not propeller.reversing:
        doubts.append("open_water.astern is true, but propeller.reversing is false, so load case 5 is left out.")
    one_factor = ice.rule_set.blade.scatter_and_size_factor is not None
    if one_factor and table.name and table.size_coefficient is not None and not table.scatter_factor:
        doubts.append(
            "material.size_coefficient changes nothing in blade.fatigue, since the Baltic rules' 0.67 includes the "
            "size factor. Give material.scatter_factor too, to have it used."
        )
    return doubts


def _failure_strengths(case: Case, alloy: Material, ice: IceLoads) -> Findings:
    """Warns if the parts behind the blade get a lower failure load than CG-0041 Sec.2 [4.3] asks for."""
    least = {"upper_yield_MPa": alloy.yield_MPa, "upper_tensile_MPa": alloy.tensile_MPa}
    missing = [key for key in least if getattr(case.material, key) is None]
    if ice.table.failure_load == "formula":
        unused = (
            "The upper strengths serve F_ex_fe_kN alone. The parts behind the blade take F_ex_kN, which is from "
            f"{ice.ur_i3('Eq. 19')} with the least strengths."
        )
        behind = case.hub or case.shaftline or case.appendages
        takes_formula = behind and ice.table.failure_force_kN is None
        return Findings(warnings=[unused] if takes_formula and len(missing) < len(least) else [])
    assumptions = [Assumption(f"material.{key}", least[key], "the least strength, for F_ex by FE") for key in missing]
    low = (
        "F_ex by FE goes on to the parts behind the blade with a least strength, which gives too low a load. "
        "CG-0041 Sec.2 [4.3] asks for the known or the highest permitted strengths: give "
        f"{' and '.join(f'material.{key}' for key in missing)}."
    )
    return Findings(assumptions=assumptions, warnings=[low] if missing else [])
