"""What the open-water checks share: the propeller and its root section, in the symbols and units of CG-0039."""

from dataclasses import dataclass

from bladefea.assess.basis import DesignBasis
from bladefea.assess.open_water.sections import Section, read_section
from bladefea.case.base import defaults_used
from bladefea.case.open_water import ASTERN_KEYS, OpenWaterTable
from bladefea.checks import Assumption
from bladefea.materials import alloy_family
from bladefea.rules import open_water as rule
from bladefea.working import Working


@dataclass(frozen=True, eq=False)
class Inputs:
    """D is in m, n in rev/s and P in W. `astern` says whether Sec.3 applies. Checks start from a copy of `work`."""

    table: OpenWaterTable
    D: float
    Z: int
    n: float
    P: float
    rho: float
    h_m: float
    root: Section
    stainless: bool
    astern: bool
    assumptions: list[Assumption]
    work: Working


def read_inputs(basis: DesignBasis) -> Inputs:
    table = basis.case.open_water
    propeller = basis.case.propeller
    blade = basis.blade
    assert table is not None
    astern = _astern_applies(basis, table)
    _require_keys(basis, table, astern)
    _refuse_unsafe_keys(basis, table)
    assert propeller.power_kW is not None

    work = Working()
    D = work.given("D", blade.diameter_mm / 1000, "m", "the propeller's diameter")
    work.given("Z", blade.blades, "", "the number of blades")
    work.given("RPM", propeller.rpm, "rpm", "the propeller's speed", "propeller.rpm")
    n = work.step("n_s", "RPM / 60", propeller.rpm / 60, "rev/s", "CG-0039 Sec.4 [4.1]")
    work.given("P_MCR", propeller.power_kW, "kW", "the maximum continuous power", "propeller.power_kW")
    P = work.step("P", "1000 * P_MCR", 1000 * propeller.power_kW, "W")
    rho = work.given("rho", table.water_density_kg_m3, "kg/m3", "the water's density", "open_water.water_density_kg_m3")
    root = _root_section(work, basis)
    h07 = read_section(work, blade, 0.7, "07").h
    h_tip = read_section(work, blade, 1.0, "tip").h
    h_m = rule.mean_pitch_ratio(root.h, h07, h_tip)
    formula = "0.096 * h_root + 0.666 * h_07 + 0.238 * h_tip"
    work.step("h_m", formula, h_m, "", "CG-0039 Sec.2 [7.3]", remark="the mean pitch ratio")
    if min(h_m, root.h) <= 0:
        raise basis.error("open_water: the blade has no forward pitch. Give its sections at the design pitch.")

    assumptions = [] if table.tunnel else defaults_used(table, "open_water", "water_density_kg_m3")
    stainless = table.stainless
    if stainless is None:
        name = basis.case.material.name
        stainless = name is not None and alloy_family(name) == "stainless"
        why = f"the material is {name}" if name else "the material has no name, and this gives the lower K_thick"
        assumptions.append(Assumption("open_water.stainless", stainless, why))
    if not table.tunnel and table.astern is None and propeller.controllable:
        why = "as propeller.reversing; CG-0039 Sec.3 applies only if the shaft itself can turn astern"
        assumptions.append(Assumption("open_water.astern", astern, why))
    return Inputs(table, D, blade.blades, n, P, rho, h_m, root, stainless, astern, assumptions, work)


def _root_section(work: Working, basis: DesignBasis) -> Section:
    fillet_end = basis.blade.root_r_R
    r = rule.root_radius(fillet_end)
    meaning = f"r/R of the root section: the fillet's end, {fillet_end:.4f}, rounded up to a multiple of 0.05"
    work.given("r_root", r, "", meaning, "CG-0039 Sec.1 [1.1]")
    return read_section(work, basis.blade, r, "root")


def _astern_applies(basis: DesignBasis, table: OpenWaterTable) -> bool:
    propeller = basis.case.propeller
    if table.astern is False and propeller.reversing and not propeller.controllable:
        raise basis.error(
            "open_water.astern is false, but a reversing fixed-pitch propeller must be checked astern "
            "(CG-0039 Sec.3 [1]). Remove the key, or set propeller.reversing = false."
        )
    applies = not table.tunnel and (propeller.reversing if table.astern is None else table.astern)
    if not applies and (unused := table.given(*ASTERN_KEYS)):
        raise basis.error(
            f"open_water: the propeller does not turn astern, so {', '.join(unused)} would not be used. "
            "Set open_water.astern = true, or remove what is not used."
        )
    return applies


def _require_keys(basis: DesignBasis, table: OpenWaterTable, astern: bool) -> None:
    """The values from the DNV rules' tables have no defaults, so every section that applies needs its keys."""
    ahead = ["U1_MPa", "U2", "high_cycle_safety"]
    if not table.load_fluctuation:
        ahead.append("speed_kn")
    parts = {"a tunnel thruster (Sec.4)": ["tunnel_safety"]} if table.tunnel else {"running ahead (Sec.2)": ahead}
    if astern:
        parts["running astern (Sec.3)"] = ["low_cycle_safety"]
    missing = ["propeller.power_kW"] if basis.case.propeller.power_kW is None else []
    for part, keys in parts.items():
        if absent := [f"open_water.{key}" for key in keys if getattr(table, key) is None]:
            missing.append(f"{', '.join(absent)} for {part}")
    if missing:
        raise basis.error(
            f"the checks of CG-0039 need {'; '.join(missing)}. Add what is missing. U1, U2 and the safety factors "
            "are in the DNV rules, RU SHIP Pt.4 Ch.5 Sec.1, Tables 4 and 5."
        )


def _refuse_unsafe_keys(basis: DesignBasis, table: OpenWaterTable) -> None:
    """Refuses keys that would ease or skip a check where the guideline does not allow it."""
    name = basis.case.material.name
    if table.stainless and name and alloy_family(name) == "copper":
        raise basis.error(f"open_water.stainless is true, but {name} is a copper alloy. Remove the key.")
    if table.load_correction and table.load_correction < rule.LEAST_LOAD_CORRECTION:
        raise basis.error(
            f"open_water.load_correction is {table.load_correction:g}, but CG-0039 Sec.2 [2] allows no less than "
            f"{rule.LEAST_LOAD_CORRECTION:g}. Raise it, or remove the key."
        )
    if table.shaft_brackets and basis.case.propeller.position == "pulling":
        raise basis.error(
            "open_water.shaft_brackets is not for a pulling propeller (CG-0039 Sec.2 [4.1]). "
            "Give inflow_angle_deg or wake_variation in its place."
        )
    if table.fillet_by == "stress" and not basis.blade.root_fillet_mm:
        raise basis.error('open_water.fillet_by = "stress" needs the fillet in the model. Give blade.root_fillet_mm.')
