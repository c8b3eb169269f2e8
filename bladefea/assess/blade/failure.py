"""The blade failure load by linear FE (DNVGL-CG-0041 Sec.2 [4.2], [4.3])."""

from bladefea.arrays import Bools, Floats
from bladefea.assess.basis import DesignBasis
from bladefea.assess.blade.stresses import Peak
from bladefea.assess.propeller_loads import Propeller, failure_spindle_torque, reference_strength_1
from bladefea.checks import Quantity
from bladefea.fem.loads import section_load
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.rules.blade_strength import FAILURE_R_R, PLASTIC_HINGE_FACTOR
from bladefea.working import Working

_TRIAL_KN = 1000.0
# The root area ends at 0.5R. Where the root section lies beyond that, the area is given this width in r/R.
_ROOT_AREA_OF_LARGE_HUB = 0.05


def upper_strengths_MPa(basis: DesignBasis) -> tuple[float, float]:
    """Yield and tensile strength for a failure load by FE: the upper ones where the case gives them."""
    least = basis.material
    yield_MPa = basis.case.material.upper_yield_MPa or least.yield_MPa
    tensile_MPa = basis.case.material.upper_tensile_MPa or least.tensile_MPa
    if yield_MPa < least.yield_MPa or tensile_MPa < max(yield_MPa, least.tensile_MPa):
        raise basis.error("material.upper_yield_MPa and upper_tensile_MPa must rise, and reach the least strengths.")
    return yield_MPa, tensile_MPa


def failure_forces_N(mesh: BladeMesh) -> Floats:
    """A trial force at 0.8R, normal to the root chord."""
    return section_load(mesh, FAILURE_R_R, 1000 * _TRIAL_KN * mesh.blade.chord_normal(mesh.blade.root_r_R))


def in_root_area(mesh: BladeMesh) -> Bools:
    return mesh.assessed & (mesh.r_R >= mesh.blade.root_r_R - 1e-9) & (mesh.r_R <= _root_area_end_r_R(mesh) + 1e-9)


def _root_area_end_r_R(mesh: BladeMesh) -> float:
    root = mesh.blade.root_r_R
    return 0.5 if root <= 0.5 else root + _ROOT_AREA_OF_LARGE_HUB


def failure_by_fe(basis: DesignBasis, mesh: BladeMesh, stress: Peak) -> dict[str, Quantity]:
    """The force at which the root area reaches 1.5 sigma_ref1, from its `stress` under the trial force."""
    ice = basis.ice
    assert ice is not None
    blade = basis.blade
    work = Working()
    reference = reference_strength_1(work, *upper_strengths_MPa(basis))
    node = stress.node
    meaning = f"the largest von Mises stress from the root to {_root_area_end_r_R(mesh):.3g}R under 1000 kN at 0.8R"
    meaning += f", at {mesh.location(node)}"
    peak = work.given("sigma_1000", stress.value, "MPa", meaning)
    formula = f"{_TRIAL_KN:g} * {PLASTIC_HINGE_FACTOR} * sigma_ref1 / sigma_1000"
    F_ex = work.step("F_ex_FE", formula, _TRIAL_KN * PLASTIC_HINGE_FACTOR * reference / peak, "kN")
    inputs = {
        "sigma_ref1_MPa": reference,
        "von_mises_per_1000_kN_MPa": peak,
        "r_R": float(mesh.r_R[node]),
        "x_c": float(mesh.x_c[node]),
    }
    title = "Blade failure load by linear FE"
    failure = Quantity(F_ex, "CG-0041 Sec.2 [4.2], [4.3]", inputs, title, work.steps_for("F_ex_FE"))
    particulars = basis.case.propeller
    propeller = Propeller(
        ice.ice_class, ice.rule_set, particulars, ice.table, basis.size, blade, basis.ear, ice.position
    )
    torque = failure_spindle_torque(propeller, failure, "Spindle torque at blade failure, by linear FE")
    return {"F_ex_fe_kN": failure, "Q_sex_fe_kNm": torque}
