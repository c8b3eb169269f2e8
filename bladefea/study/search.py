"""The search for the lightest design: solve, give each radius the thickness that its stress asks for, repeat."""

import math
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.basis import design_basis
from bladefea.assess.blade.margins import MESH_MARGIN
from bladefea.assess.blade.refinement import close_calls
from bladefea.assess.job import make_job
from bladefea.assess.run import check, check_job
from bladefea.case.read import make_case, read_case
from bladefea.errors import AnalysisError, BladefeaError
from bladefea.files import write_files
from bladefea.geometry.blade import Blade
from bladefea.mesh.blade_mesh import POOR_JACOBIAN, BladeMesh
from bladefea.results.result import Result
from bladefea.results.study import Solve, SolveKind
from bladefea.study.bundle import without_folders
from bladefea.study.demand import Demand, demand, sized_checks
from bladefea.study.sized_files import CASE, Template, case_files
from bladefea.study.thickness import Family

# The utilisation aimed at is the middle of those accepted, since a fresh mesh reads up to a percent differently.
AIM = 0.985
LEAST_ACCEPTED = 0.97
# The last full check aims lower if none has passed, since a pass matters more than the last percent of mass.
_LAST_AIM = LEAST_ACCEPTED - 0.02
# A pass that lies within the error of its mesh is no pass. It counts as this utilisation, a narrow failure.
_IN_DOUBT = 1.001
# With the original and its uniform scaling, these make at most 15 solves, unless an upper bound binds.
_MOST_TRIALS = 9
_MOST_PROOFS = 4
# These find the length of blade to thicken to within about 0.03 R.
_BISECTIONS = 5
# The search ends when a step changes the mass and the utilisation by less than these shares.
_SETTLED_MASS = 0.002
_SETTLED_UTILISATION = 0.008
# A design that its bounds keep from passing need not be found as exactly.
_SETTLED_MASS_IF_FAILING = 0.01
# If scaling a design changes its mass by less than this share, its bounds hold it.
_HELD_MASS = 1e-4
# A factor closer to 1 than this changes the stress too little to measure its power of the thickness.
_LEAST_CHANGE = 0.05
# No step changes a thickness by more than this factor: 1/t^2 holds only so far.
_LARGEST_STEP = 2.5
# A mesh is kept while no thickness differs by more than this from those it was made for.
_KEEP_MESH = 0.15
# A kept mesh that was poor to begin with may fall to this share of its least Jacobian ratio.
_KEEP_JACOBIAN = 0.8
# The linear programme gets the most demanding point in each of these bands of radii.
_BANDS = 100
# Sections further out or in can relieve one that is at its bound, but hardly more than at this factor.
_REINFORCED = 2.0
# The added thickness fades out over this range of r/R, so that the blade stays fair.
_TAPER_R_R = 0.25


@dataclass(frozen=True, eq=False)
class Trial:
    """A design and its check. A proof is a trial with a full check, made from the `files` that the user will get."""

    design_mm: Floats
    result: Result
    demand: Demand
    files: dict[str, bytes] = field(default_factory=dict)


def wrapped(mesh: BladeMesh, blade: Blade) -> BladeMesh | None:
    """The same elements on a blade of another thickness; None if they would be much worse for it."""
    if blade.round_edges != mesh.blade.round_edges:
        return None
    moved = replace(mesh, blade=blade, points_mm=blade.point_mm(mesh.r_R, mesh.x_c, mesh.depth))
    least = min(POOR_JACOBIAN, _KEEP_JACOBIAN * float(mesh.jacobian_ratios.min()))
    return moved if moved.jacobian_ratios.min() >= least else None


class Search:
    """`history` has an entry for every solve, that of the original included."""

    def __init__(self, template: Template, family: Family, before: Result, announce: Callable[[str], None]) -> None:
        self._template = template
        self._family = family
        self._announce = announce
        self._groups = sorted({check.group for check in sized_checks(before)})
        self._meshed: tuple[Floats, BladeMesh] | None = None
        self.history: list[Solve] = []
        self.first = self._recorded(Trial(family.drawn_mm, before, demand(before)), "original")

    def run(self) -> Trial:
        """The proof of the lightest design that passes, or else of the one that comes nearest."""
        trial = self.first
        design = self._step(trial, AIM)
        for _ in range(_MOST_TRIALS):
            trial = self._try(design)
            design = self._step(trial, AIM)
            change = self._family.mass_shares @ np.abs(design - trial.design_mm) / self._mass(design)
            expected = self._expected(trial, design)
            settled = _SETTLED_MASS if expected <= 1 else _SETTLED_MASS_IF_FAILING
            if change < settled and expected > trial.demand.peak - _SETTLED_UTILISATION:
                break
        if expected > 1:
            return self._beyond_bound(trial)
        return self._prove_and_trim(design)

    def scaled_uniformly(self) -> tuple[float, Demand] | None:
        """For comparison, the one factor on every thickness that reaches the aim, whatever the bounds.

        One solve corrects the law of 1/t^2, which would make that blade some 3% too heavy.
        """
        factor = float(self.first.demand.factors(AIM).max())
        if not 1 / _LARGEST_STEP < factor < _LARGEST_STEP:
            return None
        try:
            needs = self._try(factor * self.first.design_mm).demand
        except AnalysisError:
            return None
        self._meshed = None
        self.history[-1] = self.history[-1].model_copy(update={"kind": "one factor"})
        gain = math.log(self.first.demand.peak / needs.peak)
        # The stress falls with a power of the thickness that lies between 1 and 3, and is 2 in pure bending.
        power = min(max(gain / math.log(factor), 1), 3) if abs(factor - 1) > _LEAST_CHANGE else 2
        rest = needs.peak / AIM
        return factor * rest ** (1 / power), replace(needs, utilisation=needs.utilisation / rest)

    def _mass(self, design_mm: Floats) -> float:
        return float(self._family.mass_shares @ design_mm)

    def _at(self, design_mm: Floats, r_R: Floats) -> Floats:
        return np.asarray(np.interp(r_R, self._family.r_R, design_mm))

    def _step(self, trial: Trial, aim: float) -> Floats:
        needs = trial.demand
        factors = np.clip(needs.factors(aim), 1 / _LARGEST_STEP, _LARGEST_STEP)
        points = needs.largest_in_bands(factors, _BANDS)
        r_R = needs.r_R[points]
        return self._family.lightest(r_R, factors[points] * self._at(trial.design_mm, r_R))

    def _expected(self, trial: Trial, design_mm: Floats) -> float:
        """The largest utilisation of a design near the trial's."""
        needs = trial.demand
        thinner = self._at(trial.design_mm, needs.r_R) / self._at(design_mm, needs.r_R)
        return float(np.max(needs.utilisation * thinner**needs.power))

    def _prove_and_trim(self, design_mm: Floats) -> Trial:
        """Where the fresh mesh reads outside the accepted range, the design is corrected and proved again."""
        proofs: list[Trial] = []
        for attempt in range(_MOST_PROOFS):
            proof = self._prove(design_mm)
            proofs.append(proof)
            peak = proof.demand.peak
            if LEAST_ACCEPTED <= peak <= 1:
                return proof
            is_last_chance = attempt == _MOST_PROOFS - 2 and all(made.demand.peak > 1 for made in proofs)
            design_mm = self._trimmed(proof, _LAST_AIM if is_last_chance else AIM)
            if abs(self._mass(design_mm) / self._mass(proof.design_mm) - 1) < _HELD_MASS:
                break
        return self._best(proofs)

    def _trimmed(self, proof: Trial, aim: float) -> Floats:
        """The whole design scaled to the aim. A section at its least thickness stays there if it needs no more."""
        least_mm = self._family.bounds.min_thickness_mm
        scaled = np.clip(proof.demand.factors(aim).max() * proof.design_mm, least_mm, self._family.most_mm)
        stays = np.isclose(proof.design_mm, least_mm) & np.isclose(self._step(proof, aim), least_mm)
        return np.where(stays, least_mm, scaled)

    def _beyond_bound(self, failing: Trial) -> Trial:
        """A section fails at its upper bound. Thicker neighbours may relieve it: this finds how many it takes."""
        r_R = self._family.r_R
        weakest = failing.demand.r_R[np.argmax(failing.demand.utilisation)]

        def reinforced(reach: float) -> Floats:
            share = np.clip((reach - np.abs(r_R - weakest)) / _TAPER_R_R, 0, 1)
            return self._family.lightest(r_R, failing.design_mm * _REINFORCED**share)

        short = 0.0
        enough = 1.0
        proofs = [self._prove(reinforced(enough))]
        if proofs[0].demand.peak > 1:
            return self._prove(failing.design_mm)
        for _ in range(_BISECTIONS):
            reach = (short + enough) / 2
            proofs.append(self._prove(reinforced(reach)))
            if proofs[-1].demand.peak > 1:
                short = reach
            else:
                enough = reach
        return self._best(proofs)

    def _best(self, proofs: list[Trial]) -> Trial:
        return min(proofs, key=lambda proof: (max(proof.demand.peak, 1), self._mass(proof.design_mm)))

    def _try(self, design_mm: Floats) -> Trial:
        self._announce(f"solve {len(self.history) + 1}: trying a thickness")
        blade = self._family.blade(design_mm)
        mesh = None
        if self._meshed and np.abs(np.log(design_mm / self._meshed[0])).max() < _KEEP_MESH:
            mesh = wrapped(self._meshed[1], blade)
        with self._scratch(self._template.files, design_mm) as folder:
            job = make_job(design_basis(make_case(self._template.data, folder), blade))
            job = replace(job, given_mesh=mesh, trial=True)
            result = check_job(job, only=self._groups)
        if mesh is None and job.meshed:
            self._meshed = design_mm, job.mesh
        elif job.meshed and close_calls(job.solves, trial=True):
            # The full check would refine this mesh, so the next trial gets a new one that is refined too.
            self._meshed = None
        return self._recorded(Trial(design_mm, result, demand(result)), "new mesh" if mesh is None else "kept mesh")

    def _prove(self, design_mm: Floats) -> Trial:
        """The full check, from the very files that the user will get."""
        self._announce(f"solve {len(self.history) + 1}: the full check of the new tables")
        files = case_files(self._template, self._family.blade(design_mm))
        with self._scratch(files, design_mm) as folder:
            result = check(read_case(folder / CASE))
        warnings = [without_folders(warning, folder) for warning in result.warnings]
        result = replace(result, data=result.data | {"warnings": warnings})
        needs = demand(result)
        if any(check.id == MESH_MARGIN for check in result.checks):
            needs = replace(needs, utilisation=needs.utilisation * max(_IN_DOUBT / needs.peak, 1))
        return self._recorded(Trial(design_mm, result, needs, files), "full check")

    def _recorded(self, trial: Trial, kind: SolveKind) -> Trial:
        self.history.append(Solve(kind=kind, mass_kg=trial.result.blade.mass_kg, utilisation=trial.demand.peak))
        return trial

    @contextmanager
    def _scratch(self, files: dict[str, bytes], design_mm: Floats) -> Iterator[Path]:
        """A folder with these files. An error within says that it is about a trial, not the user's blade."""
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name).absolute()
            write_files(files, folder)
            try:
                yield folder
            except BladefeaError as error:
                root, tip = self._at(design_mm, np.array([self._family.original.hub_r_R, 1.0]))
                raise AnalysisError(
                    f"Sizing tried a blade {root:.4g} mm thick at the hub and {tip:.3g} mm at the tip, which could "
                    f"not be checked; narrower bounds may avoid it. {without_folders(str(error), folder)}"
                ) from None
