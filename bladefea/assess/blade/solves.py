"""Every load of a case, solved on one mesh of its blade. Each solve is made on first use."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.failure import failure_forces_N, in_root_area
from bladefea.assess.blade.mean_stress import mean_stress
from bladefea.assess.blade.stresses import BladeStresses, CaseStress, Peak
from bladefea.assess.blade.user_loads import UserLoad, user_loads
from bladefea.assess.ice import IceLoads
from bladefea.assess.propeller_loads import case_patch
from bladefea.fem.error import stress_error_MPa
from bladefea.fem.loads import PatchLoad, patch_load
from bladefea.fem.model import Model, Solution, blade_model, solve
from bladefea.materials import Material
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.mesh.shape_error import shape_error
from bladefea.results.findings import Findings
from bladefea.rules.load_cases import FATIGUE_PAIRS, RuleLoadCase, load_cases
from bladefea.stages import Stages


def rule_patch_loads(
    mesh: BladeMesh, ice: IceLoads, cases: tuple[RuleLoadCase, ...] | None = None
) -> dict[str, PatchLoad]:
    """The patches of `cases`, by default those of the ice class, scaled to their design forces."""
    return {
        case.name: patch_load(mesh, case_patch(case), force_kN=case.force_kN, direction=ice.table.pressure_direction)
        for case in cases or ice.cases
    }


@dataclass(frozen=True, eq=False)
class Body:
    """A mesh, whose stiffness is factorised on first use."""

    mesh: BladeMesh
    material: Material
    stages: Stages

    @cached_property
    def model(self) -> Model:
        return blade_model(self.mesh, self.material, self.stages)

    @cached_property
    def shape_error(self) -> Floats:
        return shape_error(self.mesh)


@dataclass(frozen=True, eq=False)
class Solves:
    basis: DesignBasis
    body: Body
    stages: Stages

    @property
    def mesh(self) -> BladeMesh:
        return self.body.mesh

    @property
    def model(self) -> Model:
        return self.body.model

    @cached_property
    def rule_cases(self) -> tuple[RuleLoadCase, ...]:
        """Load case 5 is among them as advice, and for the table of classes whenever some class would ask for it."""
        ice = self.basis.ice
        propeller = self.basis.case.propeller
        if ice is None:
            return ()
        trailing_edge = propeller.reversing or bool(ice.advised_cases)
        return load_cases(ice.loads.F_b_kN, ice.loads.F_f_kN, propeller.ducted, trailing_edge)

    @cached_property
    def rule_loads(self) -> dict[str, PatchLoad]:
        return rule_patch_loads(self.mesh, self.basis.ice, self.rule_cases) if self.basis.ice else {}

    @cached_property
    def user_loads(self) -> list[UserLoad]:
        return user_loads(self.basis, self.mesh)

    @cached_property
    def solutions(self) -> dict[str, Solution]:
        """Of the rule load cases and the user's own, by name."""
        # The user's loads are made first, so that a bad patch or file is refused before anything is solved.
        own = self.user_loads
        by_rule = solve(self.model, list(self.rule_loads.values()), self.stages) if self.rule_loads else []
        solved = dict(zip(self.rule_loads, by_rule, strict=True))
        return solved | {load.name: solve(self.model, [load.forces_N], self.stages)[0] for load in own}

    @cached_property
    def stresses(self) -> BladeStresses:
        """Without the mean stress."""
        forces_kN = {case.name: case.force_kN for case in self.rule_cases}
        forces_kN |= {load.name: load.applied.design_force_kN for load in self.user_loads}
        cases = {name: self._case_stress(forces_kN[name], solution) for name, solution in self.solutions.items()}
        return BladeStresses(self.mesh, cases)

    @cached_property
    def mean_stress(self) -> tuple[Floats | None, Findings]:
        if self.basis.case.mean_stress is None:
            return None, Findings()
        return mean_stress(self.basis, self.mesh, self.model, self.stages)

    @cached_property
    def under_failure_load(self) -> Peak:
        """The von Mises stress in the root area under the trial force of `failure_forces_N`."""
        stress = self._case_stress(0.0, solve(self.model, [failure_forces_N(self.mesh)], self.stages)[0])
        return Peak(in_root_area(self.mesh), stress.von_mises, stress.error_MPa)

    def peaks(self) -> list[Peak]:
        """Of each load case, and of each fatigue pair under equal forces."""
        cases = self.stresses.cases
        peaks = [stress.peak(self.mesh) for stress in cases.values()]
        for pair in FATIGUE_PAIRS:
            if self.basis.ice and pair.backward in self.rule_loads:
                both = [cases[name] for name in pair]
                values = sum(np.abs(stress.principal.peak) / stress.force_kN for stress in both)
                errors = sum(np.asarray(stress.error_MPa) / stress.force_kN for stress in both)
                peaks.append(Peak(self.mesh.assessed, np.asarray(values), np.asarray(errors)))
        return peaks

    def _case_stress(self, force_kN: float, solution: Solution) -> CaseStress:
        with self.stages.run("recover"):
            error_MPa = stress_error_MPa(self.model, solution, self.mesh.surface, self.body.shape_error)
            return CaseStress(force_kN, solution.stress_MPa, error_MPa)
