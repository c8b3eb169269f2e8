"""One run of a case. The mesh and its factorisation are made on first use, and shared by all groups."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from bladefea.arguments import as_number
from bladefea.assess.basis import DesignBasis
from bladefea.assess.ice import IceLoads
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption, Quantity
from bladefea.errors import InputError
from bladefea.geometry.patch import Patch
from bladefea.results.findings import Findings, Parts
from bladefea.results.geometry import MeshSummary
from bladefea.stages import Stages

if TYPE_CHECKING:
    from bladefea.assess.blade.refinement import Spots
    from bladefea.assess.blade.solves import Body, Solves
    from bladefea.fem.model import Model
    from bladefea.mesh.blade_mesh import BladeMesh

# A clamp that is nearer to the hub radius than this share of the root thickness disturbs the root stress.
_LEAST_CLAMP_DEPTH = 0.4


@dataclass(frozen=True, eq=False)
class Job:
    """The mesh is refined until its peak stresses are settled, unless the job is given its `spots` or its mesh."""

    basis: DesignBasis
    refine: float
    layers: int
    stages: Stages
    given_spots: "Spots | None" = None
    given_mesh: "BladeMesh | None" = None
    # A sizing's trial is not refined to decide a close pass.
    trial: bool = False
    # A sweep's jobs keep their meshes and factorisations here, each under all that it depends on.
    shared: "dict[tuple[object, ...], Body] | None" = None

    @property
    def meshed(self) -> bool:
        return "_settled" in self.__dict__

    @property
    def solves(self) -> "Solves":
        return self._settled[1]

    @property
    def mesh(self) -> "BladeMesh":
        return self.solves.mesh

    @property
    def model(self) -> "Model":
        return self.solves.model

    @property
    def spots(self) -> "Spots":
        """Where the mesh was refined."""
        return self._settled[0]

    def finer(self, factor: float) -> "Job":
        """The job on the same mesh with every size divided by `factor`, and with no refinement of its own."""
        spots = tuple(replace(spot, size_mm=spot.size_mm / factor) for spot in self.spots)
        return replace(self, refine=self.refine * factor, layers=round(self.layers * factor), given_spots=spots)

    @cached_property
    def _settled(self) -> "tuple[Spots, Solves]":
        from bladefea.assess.blade.refinement import settled

        if self.given_mesh is None and self.given_spots is None:
            return settled(self._solves_with, self.refine, trial=self.trial)
        spots = self.given_spots or ()
        return spots, self._solves_with(spots)

    def _solves_with(self, spots: "Spots") -> "Solves":
        from bladefea.assess.blade.solves import Body, Solves
        from bladefea.fem.many_patches import borders_to_follow

        case = self.basis.case
        material = self.basis.material
        patches = borders_to_follow([patch.area for table in case.load_case for patch in table.patches])
        elastic = (material.youngs_modulus_GPa, material.poisson, material.density_kg_m3)
        # Blades are equal only if they are one object.
        key = (self.basis.blade, self.refine, self.layers, case.mesh.clamp_radius, patches, spots, elastic)
        bodies = {} if self.shared is None else self.shared
        if key not in bodies:
            bodies[key] = Body(self.given_mesh or self._mesh_with(patches, spots), material, self.stages)
        return Solves(self.basis, bodies[key], self.stages)

    def _mesh_with(self, patches: tuple[Patch, ...], spots: "Spots") -> "BladeMesh":
        with self.stages.run("mesh"):
            from bladefea.mesh.blade_mesh import mesh_with_spots

            clamp = self.basis.case.mesh.clamp_radius
            try:
                return mesh_with_spots(self.basis.blade, self.refine, self.layers, clamp, patches, spots)
            except InputError as error:
                raise type(error)(str(self.basis.error(str(error)))) from None

    @cached_property
    def failure_by_fe(self) -> dict[str, Quantity]:
        """`F_ex_fe_kN` and `Q_sex_fe_kNm`."""
        from bladefea.assess.blade.failure import failure_by_fe

        return failure_by_fe(self.basis, self.mesh, self.solves.under_failure_load)

    @property
    def downstream_loads(self) -> IceLoads | None:
        """For the parts behind the blade: `F_ex_kN` and `Q_sex_kNm` are the case's own or from FE, if it says so."""
        ice = self.basis.ice
        if ice is None or ice.table.failure_load == "formula":
            return ice and ice.with_given_failure
        by_fe = self.failure_by_fe
        return ice.with_quantities({"F_ex_kN": by_fe["F_ex_fe_kN"], "Q_sex_kNm": by_fe["Q_sex_fe_kNm"]})


def make_job(basis: DesignBasis, refine: float | None = None, stages: Stages | None = None) -> Job:
    """`refine` takes the place of the case's own."""
    _require_consistent_loads(basis)
    table = basis.case.mesh
    return Job(basis, table.refine if refine is None else as_number("refine", refine), table.layers, stages or Stages())


def _require_consistent_loads(basis: DesignBasis) -> None:
    """Refuses tables that are each valid, but do not fit together."""
    case = basis.case
    names = [table.name.lower() for table in case.load_case]
    for i, table in enumerate(case.load_case):
        if names[i] in names[:i]:
            raise basis.error(
                f'load_case[{i + 1}].name, "{table.name}", is that of load_case[{names.index(names[i]) + 1}] too '
                "(letter case does not count). Rename one."
            )
    if case.edges.required and basis.ice is None:
        raise basis.error("edges.required needs an ice class for its pressure. Add an [ice] table, or remove the key.")
    if case.mean_stress is None:
        return
    if basis.ice is None:
        raise basis.error("[mean_stress] serves the fatigue check in ice. Add an [ice] table, or remove it.")
    if case.material.mean_stress_factor is not None:
        raise basis.error("[mean_stress] works out what material.mean_stress_factor states. Keep one of them.")
    if basis.ice.known_loads.T_bollard_kN is None:
        raise basis.error("[mean_stress] needs propeller.bollard_thrust_kN or propeller.thrust_kN. Add one.")


def mesh_summary(job: Job) -> MeshSummary:
    mesh = job.mesh
    return MeshSummary(
        nodes=len(mesh.points_mm),
        elements=len(mesh.tets),
        layers=mesh.layers,
        min_jacobian_ratio=float(mesh.jacobian_ratios.min()),
        refine=job.refine,
        clamp_radius=float(mesh.r_R.min()),
        tip_radius=float(mesh.r_R.max()),
        refined_places=len(job.spots),
    )


def mesh_findings(job: Job) -> Findings:
    mesh = job.mesh
    blade = job.basis.blade
    table = job.basis.case.mesh
    summary = mesh_summary(job)
    clamp = summary.clamp_radius
    tip = summary.tip_radius
    # A default of the case is not reported if this run has replaced it.
    used = {"mesh.refine": job.refine, "mesh.layers": job.layers}
    assumptions = [default for default in defaults_used(table, "mesh") if default.value == used[default.key]]
    warnings = []
    if job.spots:
        reason = f"at {len(job.spots)} places, to settle the peak stresses (CG-0041 Sec.2 [2.2])"
        assumptions.append(Assumption("local refinement", "made", reason))
    if table.clamp_radius is None:
        reason = "a root thickness inside the hub, or less where sections would wrap too tightly (CG-0041 Sec.2 [2.3])"
        assumptions.append(Assumption("mesh.clamp_radius", clamp, reason))
    elif (blade.hub_r_R - clamp) * blade.radius_mm < _LEAST_CLAMP_DEPTH * float(blade.max_thickness_mm(blade.root_r_R)):
        warnings.append("mesh.clamp_radius is so near the hub radius that the clamp disturbs the root stress.")
    first = max(blade.radial.r_R[0], blade.profiles[0].r_R)
    if first > clamp:
        reason = f"the sections start at r/R {first:.3f}, and the model at {clamp:.3f}"
        assumptions.append(Assumption("inner sections", "continued along their tangents", reason))
    if tip < 1:
        warnings.append(
            f"The tip chord is too small to mesh, or its edges curl too steeply, so the model ends at r/R {tip:.4f} in "
            f"an artificial chord of {float(blade.chord_mm(tip)):.3g} mm (CG-0041 Sec.2 [2.2]). The full design force "
            "is applied."
        )
    if job.refine < 1:
        warnings.append(f"The mesh is coarser than standard (refine {job.refine:g}), and can read stress low.")
    fields = {"r/R": mesh.r_R, "x/c": mesh.x_c, "depth": mesh.depth, "assessed": mesh.assessed.astype(float)}
    return Findings(assumptions=assumptions, warnings=warnings, fields=fields, parts=Parts(mesh=summary))
