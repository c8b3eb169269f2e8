"""The design basis: a case with its blade, its material and its rule loads worked out. No mesh is needed."""

import math
from dataclasses import asdict, dataclass, replace

from bladefea.assess.ice import IceLoads, ice_loads
from bladefea.assess.outline import outline_findings
from bladefea.case.base import defaults_used
from bladefea.case.schema import Case
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.geometry.blade import Blade
from bladefea.geometry.properties import expanded_area_ratio, skew_extent_deg, volume_mm3
from bladefea.geometry.read import read_blade, series_blade
from bladefea.materials import PROTECTED_FATIGUE_STRENGTH_MPA, SOURCES, Material, material
from bladefea.results.findings import Findings

# Outside these tip speeds, in m/s, the rpm or the diameter is more likely mistyped than true.
_USUAL_TIP_SPEED = (10.0, 70.0)


@dataclass(frozen=True, eq=False)
class DesignBasis:
    """`ear` is the one that the rules use. `findings` hold the `blade`, `material` and `loads` results."""

    case: Case
    blade: Blade
    material: Material
    ear: float
    ice: IceLoads | None
    findings: Findings

    def error(self, problem: str) -> InputError:
        """Bad input that only shows once the case is worked out. `problem` starts with the key."""
        return _error(self.case, problem)


def design_basis(case: Case, blade: Blade | None = None) -> DesignBasis:
    """With a `blade`, that one is assessed in place of the case's own."""
    blade = blade or case_blade(case)
    alloy, findings = _material(case)
    table_ear, volume_m3 = expanded_area_ratio(blade), volume_mm3(blade) / 1e9
    ear = case.propeller.ear or table_ear
    summary = {
        "diameter_m": blade.diameter_mm / 1000,
        "hub_diameter_m": blade.hub_diameter_mm / 1000,
        "blades": blade.blades,
        "hand": blade.hand,
        "ear": table_ear,
        "volume_m3": volume_m3,
        "mass_kg": volume_m3 * alloy.density_kg_m3,
        "skew_extent_deg": skew_extent_deg(blade),
        "root_r_R": blade.root_r_R,
    }
    warnings = [*(_without_folders(case, warning) for warning in blade.warnings), *_doubts(case, blade, table_ear)]
    own = Findings((), blade.assumptions, warnings, {"blade": summary})
    findings = own + findings + outline_findings(blade)
    if case.ice is None:
        return DesignBasis(case, blade, alloy, ear, None, findings + Findings(results={"loads": {}}))
    if case.propeller.ear is None:
        findings += Findings(assumptions=[Assumption("propeller.ear", round(ear, 4), "from the sections")])
    ice = ice_loads(case.propeller, case.ice, blade, alloy, ear)
    findings += Findings(warnings=_ice_doubts(case, ice)) + _failure_strengths(case, alloy, ice)
    return DesignBasis(case, blade, alloy, ear, ice, findings + ice.findings)


def case_blade(case: Case) -> Blade:
    """The case's blade, from its files or its series."""
    propeller, table = case.propeller, case.blade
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
    for file in (case.blade.sections, case.blade.offsets):
        if file is not None:
            warning = warning.replace(str(file), file.name)
    return warning


def _error(case: Case, problem: str) -> InputError:
    return InputError(f"{case.path or 'case'}: {problem}")


def _material(case: Case) -> tuple[Material, Findings]:
    table = case.material
    given = table.model_dump(include=set(SOURCES), exclude_none=True)
    strengths = ["fatigue_strength_MPa", "fatigue_strength_1e7_MPa"]
    used, unused = strengths[::-1] if case.ice and case.ice.rules == "dnv-cg-0041" else strengths
    if case.ice and unused in given and used not in given:
        raise _error(
            case,
            f"material.{unused} is given, but these rules use {used} ({SOURCES[used]}). "
            "Strengths at 1e7 and 1e8 cycles are not interchangeable: give that one.",
        )
    assumptions = []
    if table.name is None:
        alloy = Material("user's own", **(dict.fromkeys(strengths, math.nan) | given))
    else:
        alloy = material(table.name)
        if table.name in PROTECTED_FATIGUE_STRENGTH_MPA and used == strengths[0] and used not in given:
            assumptions += defaults_used(table, "material", "galvanic_protection")
            if table.galvanic_protection:
                alloy = replace(alloy, fatigue_strength_MPa=PROTECTED_FATIGUE_STRENGTH_MPA[table.name])
        alloy = replace(alloy, **given)
        assumptions += [
            Assumption(f"material.{key}", getattr(alloy, key), f"{alloy.name}: {source}")
            for key, source in SOURCES.items()
            if key not in given and key != unused
        ]
    for low, high in (("yield_MPa", "tensile_MPa"), (used, "tensile_MPa")):
        if getattr(alloy, low) > getattr(alloy, high):
            raise _error(
                case,
                f"material.{low} ({getattr(alloy, low):g}) is above {high} ({getattr(alloy, high):g}). Check both.",
            )
    properties = {key: value for key, value in asdict(alloy).items() if key != unused and value == value}
    return alloy, Findings(assumptions=assumptions, results={"material": properties})


def _doubts(case: Case, blade: Blade, table_ear: float) -> list[str]:
    propeller, doubts = case.propeller, []
    if propeller.ear and abs(propeller.ear / table_ear - 1) > 0.03:
        doubts.append(
            f"propeller.ear is {propeller.ear:g}, but the sections give {table_ear:.3f} from the hub outward. "
            f"The loads use {propeller.ear:g}."
        )
    tip_speed = math.pi * blade.diameter_mm / 1000 * propeller.rpm / 60
    if not _USUAL_TIP_SPEED[0] <= tip_speed <= _USUAL_TIP_SPEED[1]:
        doubts.append(
            f"The tip speed is {tip_speed:.1f} m/s, which is unusual. Check that propeller.rpm is the "
            "propeller's own speed in rev/min."
        )
    return doubts


def _ice_doubts(case: Case, ice: IceLoads) -> list[str]:
    """Keys that the ice rules pass over, though they say that the loads are higher or the strength lower."""
    propeller, table, water, doubts = case.propeller, case.material, case.open_water, []
    if water and water.shaft_brackets and propeller.position == "centre":
        doubts.append(
            'open_water.shaft_brackets is for twin screws, but N_ice is that of propeller.position = "centre". '
            'A "wing" propeller has twice as many impacts.'
        )
    if water and water.astern and not propeller.reversing:
        doubts.append("open_water.astern is true, but propeller.reversing is false, so load case 5 is left out.")
    if ice.rules == "fsicr-2021" and table.name and table.size_coefficient is not None and not table.scatter_factor:
        doubts.append(
            "material.size_coefficient changes nothing in blade.fatigue, since the Baltic rules' 0.67 includes the "
            "size factor. Give material.scatter_factor too, to have it used."
        )
    return doubts


def _failure_strengths(case: Case, alloy: Material, ice: IceLoads) -> Findings:
    """Says where the load for the parts behind the blade is on the low side of CG-0041 Sec.2 [4.3]."""
    least = {"upper_yield_MPa": alloy.yield_MPa, "upper_tensile_MPa": alloy.tensile_MPa}
    missing = [key for key in least if getattr(case.material, key) is None]
    if ice.table.failure_load == "formula":
        unused = (
            "The upper strengths serve F_ex_fe_kN alone. The parts behind the blade take F_ex_kN, which is from "
            "UR I3 Eq. 19 with the least strengths."
        )
        behind = case.hub or case.shaftline or case.appendages
        return Findings(warnings=[unused] if behind and len(missing) < len(least) else [])
    assumptions = [Assumption(f"material.{key}", least[key], "the least strength, for F_ex by FE") for key in missing]
    low = (
        "F_ex by FE goes on to the parts behind the blade with a least strength, which gives too low a load. "
        "CG-0041 Sec.2 [4.3] asks for the known or the highest permitted strengths: give "
        f"{' and '.join(f'material.{key}' for key in missing)}."
    )
    return Findings(assumptions=assumptions, warnings=[low] if missing else [])
