"""What the open-water checks share: the propeller and its sections, in the symbols and units of CG-0039."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import brentq

from bladefea.assess.basis import DesignBasis
from bladefea.case.base import defaults_used
from bladefea.case.open_water import ASTERN_KEYS, OpenWaterTable
from bladefea.checks import Assumption
from bladefea.geometry.blade import Blade
from bladefea.geometry.sections import cosine_stations
from bladefea.results.findings import Findings
from bladefea.rules import open_water as rule


@dataclass(frozen=True)
class Section:
    """r is r/R and h the pitch ratio. C and e are in m; the thicknesses and the camber f in mm."""

    r: float
    C: float
    e: float
    h: float
    t: float
    t005: float
    t095: float
    f: float

    def with_thickness(self, t: float) -> "Section":
        """The same thickness form on the same camber."""
        return replace(self, t=t, t005=self.t005 * t / self.t, t095=self.t095 * t / self.t)


def section(blade: Blade, r: float) -> Section:
    stations = cosine_stations(201)
    middle = np.mean(blade.offsets_mm(r, stations), axis=0)
    camber = middle - np.interp(stations, [0, 1], middle[[0, -1]])
    return Section(
        r=r,
        C=float(blade.chord_mm(r)) / 1000,
        e=float(blade.ahead_of_generator_mm(r, 0.5)) / 1000,
        h=float(blade.pitch_mm(r)) / blade.diameter_mm,
        t=float(blade.max_thickness_mm(r)),
        t005=float(blade.thickness_mm(r, 0.05)),
        t095=float(blade.thickness_mm(r, 0.95)),
        f=float(camber[np.argmax(np.abs(camber))]),
    )


@dataclass(frozen=True, eq=False)
class Inputs:
    """D is in m, n in rev/s and P in W. `astern` says whether Sec.3 applies."""

    table: OpenWaterTable
    D: float
    Z: int
    n: float
    P: float
    h_m: float
    root: Section
    stainless: bool
    astern: bool
    findings: Findings

    @property
    def rho(self) -> float:
        return self.table.water_density_kg_m3


def read_inputs(basis: DesignBasis) -> Inputs:
    table, propeller, blade = basis.case.open_water, basis.case.propeller, basis.blade
    assert table is not None
    astern = _astern_applies(basis, table)
    _require_keys(basis, table, astern)
    _refuse_unearned_margin(basis, table)
    assert propeller.power_kW is not None
    root = section(blade, rule.root_radius(blade.root_r_R))
    if root.r >= 0.6:
        raise basis.error(
            f"open_water: the root section lies at r/R {root.r:g}, and CG-0039 needs it inside 0.6R. "
            "Check propeller.hub_diameter_m and blade.root_fillet_mm."
        )
    h_m = rule.mean_pitch_ratio(root.h, section(blade, 0.7).h, section(blade, 1.0).h)
    if min(h_m, root.h) <= 0:
        raise basis.error("open_water: the blade has no forward pitch. Give its sections at the design pitch.")
    assumptions = [] if table.tunnel else defaults_used(table, "open_water", "water_density_kg_m3")
    stainless = table.stainless
    if stainless is None:
        name = basis.case.material.name
        stainless = name is not None and not name.startswith("CU")
        why = f"the material is {name}" if name else "the material has no name, and this gives the lower K_thick"
        assumptions.append(Assumption("open_water.stainless", stainless, why))
    if not table.tunnel and table.astern is None and propeller.controllable:
        why = "as propeller.reversing; CG-0039 Sec.3 applies only if the shaft itself can turn astern"
        assumptions.append(Assumption("open_water.astern", astern, why))
    D, n, P = blade.diameter_mm / 1000, propeller.rpm / 60, 1000 * propeller.power_kW
    entry = {"D_m": D, "Z": blade.blades, "n_rps": n, "P_W": P, "r_root": root.r, "h_m": h_m, "stainless": stainless}
    findings = Findings(assumptions=assumptions) + results(**entry)
    return Inputs(table, D, blade.blades, n, P, h_m, root, stainless, astern, findings)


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
    """No default can stand in for the DNV rules' tables, and a part that applies cannot be left out."""
    ahead = ["U1_MPa", "U2", "high_cycle_safety", *([] if table.load_fluctuation else ["speed_kn"])]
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


def _refuse_unearned_margin(basis: DesignBasis, table: OpenWaterTable) -> None:
    """Keys that would ease a check, or pass one over, where the guideline does not allow it."""
    name = basis.case.material.name
    if table.stainless and name and name.startswith("CU"):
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


def results(**entries: Any) -> Findings:
    return Findings(results={"open_water": entries})


def required_thickness(margin: Callable[[float], float], least: float) -> float:
    """The thickness in mm, from `least` up, at which a `margin` that rises with it is zero; at most 10 m."""
    most = 10_000.0
    if margin(least) >= 0:
        return least
    return float(brentq(margin, least, most)) if margin(most) > 0 else most
