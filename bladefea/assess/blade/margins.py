"""Whether a pass of the blade holds within the error of its mesh."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.fatigue import Fatigue, blade_fatigue
from bladefea.assess.blade.static import static_nodes
from bladefea.assess.blade.stresses import BladeStresses, Peak
from bladefea.assess.ice import IceLoads
from bladefea.checks import Check, not_assessed
from bladefea.rules import blade_strength as rule

CLAUSE = "CG-0041 Sec.2 [2.2]"
MESH_MARGIN = "blade.mesh_margin"


def rule_utilisations(basis: DesignBasis, ice: IceLoads, fatigue: Fatigue) -> dict[str, Peak]:
    """The utilisation at each node for the static and the fatigue check, by the check's id."""
    stresses = fatigue.stresses
    reference = rule.sigma_ref2(basis.material.yield_MPa, basis.material.tensile_MPa)
    allowable = reference / ice.rule_set.blade.static_safety
    static = Peak.envelope([stresses.von_mises_peak(case) for case in ice.cases])
    amplitude = Peak.envelope(list(stresses.amplitude_peaks(ice.cases).values()))
    utilisation = rule.FATIGUE_SAFETY / fatigue.safety
    return {
        "blade.static": replace(static, counted=static_nodes(ice, stresses.places)).times(1 / allowable),
        "blade.fatigue": amplitude.times(np.asarray(utilisation / fatigue.amplitude)),
    }


def utilisations(basis: DesignBasis, stresses: BladeStresses) -> dict[str, Peak]:
    """The same for every required check that is made at the nodes."""
    peaks = rule_utilisations(basis, basis.ice, blade_fatigue(basis, basis.ice, stresses)) if basis.ice else {}
    for table in basis.case.load_case:
        allowable = table.allowable_MPa or basis.material.yield_MPa
        peaks[f"blade.load_case_{table.name}"] = stresses.cases[table.name].peak(stresses.places).times(1 / allowable)
    return peaks


def in_doubt(utilisations: Mapping[str, Peak]) -> dict[str, Peak]:
    """Those that pass, but by less than their error."""
    return {id: peak for id, peak in utilisations.items() if peak.value <= 1 < peak.highest}


def mesh_margin(doubts: list[str]) -> list[Check]:
    """A required check that is not assessed, if there are doubts. It withholds the pass."""
    if not doubts:
        return []
    why = f"{'; '.join(doubts)}. Raise refine, or strengthen the blade"
    return [not_assessed(MESH_MARGIN, "Margin against the mesh error", CLAUSE, why, required=True)]


def margin_checks(basis: DesignBasis, stresses: BladeStresses) -> list[Check]:
    doubtful = in_doubt(utilisations(basis, stresses)).items()
    return mesh_margin(
        [f"{id} is {peak.value:.3f}, but may reach {peak.highest:.3f} on a finer mesh" for id, peak in doubtful]
    )
