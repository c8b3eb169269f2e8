"""The hub of one case, and the loads on one of its blades."""

from dataclasses import dataclass, replace

import numpy as np

from bladefea.assess.basis import DesignBasis
from bladefea.assess.hub.givens import hub_givens
from bladefea.assess.ice import IceLoads
from bladefea.case.hub import Crank, HubTable
from bladefea.checks import Assumption
from bladefea.geometry.blade import Blade
from bladefea.results.findings import Findings, Parts
from bladefea.results.hub import HubLoadCase, HubLoads, HubResult, RuleLoad
from bladefea.rules.blade_strength import FAILURE_R_R
from bladefea.rules.ice_loads import least_spindle_torque
from bladefea.rules.load_cases import FATIGUE_PAIRS
from bladefea.rules.rule_sets import FrictionModel, HubRules
from bladefea.working import Working

SEC3 = "CG-0041 Sec.3"
# These two carry the whole of F_b and of F_f, so UR I3 Eq. 13 sets a floor under their spindle torques.
_FULL_FORCE_CASES = ("LC1", "LC3")
_IN_FATIGUE = {name for pair in FATIGUE_PAIRS for name in pair}
# With so many radii, the trapezoidal rule finds a patch's centre to about a millimetre.
_PATCH_RADII = 201


@dataclass(frozen=True)
class Load:
    """A force on the blade at a radius, with the spindle torque that it gives. Both are magnitudes.

    `suffix` ends each symbol that follows from the load, so that two loads can stand in one working.
    `eq13_chord_m` is the chord at 0.7R, if the torque is that of UR I3 Eq. 13.
    """

    name: str
    forward: bool
    force_kN: float
    radius_m: float
    spindle_kNm: float
    suffix: str
    in_fatigue: bool = False
    eq13_chord_m: float | None = None

    def times(self, factor: float) -> "Load":
        """The load with a factor on it. Its symbols are the plain F, r and Q_sp."""
        return Load(self.name, self.forward, factor * self.force_kN, self.radius_m, factor * self.spindle_kNm, "")


@dataclass(frozen=True, eq=False)
class Hub:
    """The table with the case's loads, which hold no safety factor. The flags choose among readings of the rules."""

    basis: DesignBasis
    table: HubTable
    givens: Working
    ice: IceLoads | None = None
    failure_loads: tuple[Load, ...] = ()
    ice_loads: tuple[Load, ...] = ()
    eq56_as_printed: bool = True
    radial_friction_as_printed: bool = False
    flange_friction_adds: bool = False

    @property
    def rules(self) -> HubRules:
        assert self.ice is not None
        return self.ice.rule_set.hub

    @property
    def friction(self) -> FrictionModel:
        return self.table.friction or self.rules.default_friction

    @property
    def calculated_friction(self) -> bool:
        return self.friction == "calculated"

    @property
    def crank(self) -> Crank:
        assert self.table.crank is not None
        return self.table.crank

    def ur_i3(self, clause: str) -> str:
        return self.basis.ur_i3(clause)


def make_hub(basis: DesignBasis, ice: IceLoads | None) -> Hub:
    table = basis.case.hub
    assert table is not None
    givens = hub_givens(basis.blade, table)
    if ice is None:
        return Hub(basis, table, givens)
    radius_m = FAILURE_R_R * basis.blade.radius_mm / 1000
    backward = Load("F_ex backward", False, ice.loads.F_ex_kN, radius_m, ice.loads.Q_sex_kNm, "_ex")
    forward = replace(backward, name="F_ex forward", forward=True)
    return Hub(basis, table, givens, ice, (backward, forward), _ice_loads(basis.blade, ice))


def _ice_loads(blade: Blade, ice: IceLoads) -> tuple[Load, ...]:
    """Every load case, since friction makes a small force on a long arm the worst for some parts."""
    trace = ice.quantities["Q_smax_kNm"].inputs
    chord_m = trace["c07_m"]
    loads = [
        Load(
            name=case.name,
            forward=case.side == "face",
            force_kN=case.force_kN,
            radius_m=_centre_m(blade, case.inner_r_R),
            spindle_kNm=trace[f"Q_{case.name}_kNm"],
            suffix="_ice",
            in_fatigue=case.name in _IN_FATIGUE,
        )
        for case in ice.cases
    ]
    by_eq13 = [
        replace(
            load,
            name=f"{load.name} with Eq. 13",
            spindle_kNm=least_spindle_torque(load.force_kN, chord_m),
            eq13_chord_m=chord_m,
        )
        for load in loads
        if load.name in _FULL_FORCE_CASES
    ]
    return (*loads, *by_eq13)


def _centre_m(blade: Blade, inner_r_R: float) -> float:
    """r_ice: the radius of the centre of a patch that takes a fixed share of the chord, out to the tip."""
    r_R = np.linspace(inner_r_R, 1, _PATCH_RADII)
    chord = blade.chord_mm(r_R)
    return float(np.trapezoid(r_R * chord) / np.trapezoid(chord)) * blade.radius_mm / 1000


def given_load(work: Working, hub: Hub, load: Load) -> None:
    """Adds F, r and Q_sp, each with the load's suffix."""
    n = load.suffix
    source = "table of loads on the hub"
    work.given(f"F{n}", load.force_kN, "kN", f"the blade force of {load.name}", source)
    work.given(f"r{n}", load.radius_m, "m", f"the radius at which {load.name} acts", source)
    if load.eq13_chord_m is None:
        work.given(f"Q_sp{n}", load.spindle_kNm, "kNm", f"the spindle torque of {load.name}", source)
    else:
        work.given("c_07", load.eq13_chord_m, "m", "the chord at 0.7R", "the blade's sections")
        work.step(f"Q_sp{n}", f"0.25 * F{n} * c_07", load.spindle_kNm, "kNm", hub.ur_i3("Eq. 13"))


def load_findings(hub: Hub) -> Findings:
    """Which loads were used, and where they come from."""
    ice = hub.ice
    assert ice is not None
    worst = max(hub.ice_loads, key=lambda load: load.spindle_kNm)
    integrated = f"the pressure of {worst.name}, integrated on the geometry"
    method = "by FE, " if ice.table.failure_load == "fe" else ""
    loads = HubLoads(
        F_ex_kN=RuleLoad(value=ice.loads.F_ex_kN, source=method + ice.quantities["F_ex_kN"].clause),
        Q_sex_kNm=RuleLoad(value=ice.loads.Q_sex_kNm, source=ice.quantities["Q_sex_kNm"].clause),
        Q_smax_kNm=RuleLoad(
            value=ice.loads.Q_smax_kNm, source=integrated if worst.eq13_chord_m is None else ice.ur_i3("Eq. 13")
        ),
    )
    load_cases = {
        load.name: HubLoadCase(
            force_kN=load.force_kN, radius_m=load.radius_m, spindle_torque_kNm=load.spindle_kNm, forward=load.forward
        )
        for load in (*hub.failure_loads, *hub.ice_loads)
    }
    part = HubResult(loads=loads, ice_safety_factor=hub.rules.ice_safety, friction=hub.friction, load_cases=load_cases)
    assumptions = [Assumption(f"{key} on the hub", round(load.value, 1), load.source) for key, load in loads]
    return Findings(assumptions=assumptions, parts=Parts(hub=part))
