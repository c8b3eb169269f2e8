"""One run of a case. The mesh and its factorisation are made on first use, and shared by all groups."""

from dataclasses import dataclass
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
    from bladefea.fem.model import Model
    from bladefea.mesh.blade_mesh import BladeMesh

# A clamp that is nearer to the hub radius than this share of the root thickness disturbs the root stress.
_LEAST_CLAMP_DEPTH = 0.4


@dataclass(frozen=True, eq=False)
class Job:
    basis: DesignBasis
    refine: float
    layers: int
    stages: Stages

    @property
    def meshed(self) -> bool:
        return "mesh" in self.__dict__

    def use_mesh(self, mesh: "BladeMesh") -> None:
        """Takes this mesh of the job's blade in place of a new one."""
        assert mesh.blade is self.basis.blade and not self.meshed
        self.__dict__["mesh"] = mesh

    def share_solve(self, earlier: "Job") -> None:
        """Takes over the earlier job's mesh and factorisation, if this job's own would be the same."""
        if self._model_inputs == earlier._model_inputs:
            self.__dict__.update({name: earlier.__dict__[name] for name in {"mesh", "model"} & earlier.__dict__.keys()})

    @property
    def _model_inputs(self) -> tuple[object, ...]:
        """All that `mesh` and `model` depend on. Blades are equal only if they are one object."""
        material = self.basis.material
        elastic = (material.youngs_modulus_GPa, material.poisson, material.density_kg_m3)
        return self.basis.blade, self.refine, self.layers, self.basis.case.mesh, self._patches, elastic

    @property
    def _patches(self) -> list[Patch]:
        return [patch.area for table in self.basis.case.load_case for patch in table.patches]

    @cached_property
    def mesh(self) -> "BladeMesh":
        with self.stages.run("mesh"):
            from bladefea.mesh.blade_mesh import mesh_blade

            try:
                return mesh_blade(
                    self.basis.blade,
                    refine=self.refine,
                    layers=self.layers,
                    clamp_radius=self.basis.case.mesh.clamp_radius,
                    patches=self._patches,
                )
            except InputError as error:
                raise self.basis.error(str(error)) from None

    @cached_property
    def model(self) -> "Model":
        from bladefea.fem.model import blade_model

        return blade_model(self.mesh, self.basis.material, self.stages)

    @cached_property
    def failure_by_fe(self) -> dict[str, Quantity]:
        """`F_ex_fe_kN` and `Q_sex_fe_kNm`."""
        from bladefea.assess.blade.failure import failure_by_fe

        return failure_by_fe(self.basis, self.mesh, self.model, self.stages)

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
            f"The tip chord is too small to mesh, so the model ends at r/R {tip:.4f} in an artificial chord of "
            f"{float(blade.chord_mm(tip)):.3g} mm (CG-0041 Sec.2 [2.2]). The full design force is applied."
        )
    if job.refine < 1:
        warnings.append(f"The mesh is coarser than standard (refine {job.refine:g}), and can read stress low.")
    fields = {"r/R": mesh.r_R, "x/c": mesh.x_c, "depth": mesh.depth, "assessed": mesh.assessed.astype(float)}
    return Findings(assumptions=assumptions, warnings=warnings, fields=fields, parts=Parts(mesh=summary))
