import builtins
from dataclasses import replace

import numpy as np
import pytest
from cases import reference_case
from plausible_blades import plausible_blade

import bladefea
from bladefea.fem.loads import patch_triangles, section_load
from bladefea.geometry.properties import expanded_area_mm2, volume_mm3
from bladefea.mesh import tets


@pytest.fixture(scope="module")
def blade():
    return bladefea.case_blade(reference_case())


@pytest.fixture(scope="module")
def mesh(blade):
    return bladefea.mesh_blade(blade, refine=0.5)


@pytest.mark.parametrize("seed", range(1000, 1024))
def test_plausible_blades_mesh_soundly(seed):
    blade = plausible_blade(seed)
    mesh = bladefea.mesh_blade(blade)
    assert mesh.jacobian_ratios.min() > 0
    outside_hub = mesh.r_R[mesh.tets].min(axis=1) >= blade.hub_r_R - 1e-9
    assert tets.volume_mm3(mesh)[outside_hub].sum() == pytest.approx(volume_mm3(blade), rel=0.01)
    # One closed skin with no crack or hole: Euler's formula, with every edge in two triangles.
    corners, middles = mesh.surface[:, :3], mesh.surface[:, 3:]
    assert set(np.unique(middles, return_counts=True)[1]) == {2}
    assert len(np.unique(corners)) - len(np.unique(middles)) + len(corners) == 2
    assert np.all((mesh.x_c >= 0) & (mesh.x_c <= 1))
    assert mesh.r_R.max() >= 0.975
    assert expanded_area_mm2(blade, 0.9, mesh.r_R.max()) >= 0.98 * expanded_area_mm2(blade, 0.9)


def test_surface_nodes_lie_on_the_true_surface(blade, mesh):
    for side, depth in (("face", 0), ("back", 1)):
        nodes = np.unique(mesh.side(side))
        assert np.abs(mesh.points_mm[nodes] - blade.point_mm(mesh.r_R[nodes], mesh.x_c[nodes], depth)).max() < 1e-9
        assert mesh.x_c[nodes].min() == 0


def test_three_quadratic_layers(mesh):
    assert set(np.bincount(mesh.column)[mesh.column[mesh.x_c > 0.15]]) == {7}


@pytest.mark.parametrize(("inner", "stations"), [(0.6, (0, 0.2)), (0.6, (0, 0.5)), (0.6, (0.8, 1)), (0.9, (0, 1))])
def test_element_edges_follow_the_patch_borders(mesh, inner, stations):
    nodes = patch_triangles(mesh, bladefea.Patch("face", (inner, 1), stations))
    found = (mesh.r_R[nodes].min(), mesh.r_R[nodes].max(), mesh.x_c[nodes].min(), mesh.x_c[nodes].max())
    assert found == pytest.approx((inner, 1, *stations), abs=1e-12)


def test_nothing_inside_the_hub_is_assessed(mesh):
    assert mesh.r_R[mesh.assessed].min() == pytest.approx(0.3)
    assert mesh.r_R[mesh.clamped].max() < 0.2


def test_the_same_input_gives_the_same_mesh(blade, mesh):
    again = bladefea.mesh_blade(blade, refine=0.5)
    assert np.array_equal(again.tets, mesh.tets)
    assert np.array_equal(again.points_mm, mesh.points_mm)


@pytest.mark.parametrize("direction", ["normal", "fixed"])
def test_a_patch_is_scaled_to_the_force_normal_to_the_chord_plane(mesh, direction):
    phi = np.arctan(0.998 / (0.7 * np.pi))
    normal = np.array([np.cos(phi), np.sin(phi), 0])
    load = bladefea.patch_load(mesh, bladefea.Patch("back", (0.6, 1), (0, 0.2)), force_kN=100, direction=direction)
    force = load.forces_N.sum(axis=0)
    assert force @ normal == pytest.approx(-1e5)
    if direction == "fixed":
        assert force == pytest.approx(-1e5 * normal, abs=1e-6)
        assert load.pressure_MPa * load.area_mm2 == pytest.approx(1e5)


def test_the_failure_load_acts_through_the_spindle_axis(mesh):
    force = np.array([800.0, 600.0, 0.0])
    forces = section_load(mesh, 0.8, force)
    assert forces.sum(axis=0) == pytest.approx(force, abs=1e-8)
    assert np.cross(mesh.points_mm - [0, 0, 1600], forces).sum(axis=0) == pytest.approx([0, 0, 0], abs=1e-5)


def test_a_smaller_fillet_concentrates_more_stress(blade):
    def root_stress(fillet_mm):
        mesh = bladefea.mesh_blade(replace(blade, root_fillet_mm=fillet_mm), refine=0.35)
        forces = section_load(mesh, 0.8, 1e6 * blade.chord_normal(0.3))
        (solution,) = bladefea.solve(bladefea.blade_model(mesh, bladefea.material("CU3")), [forces])
        return bladefea.von_mises(solution.stress_MPa)[mesh.assessed & (mesh.r_R < 0.5)].max()

    assert root_stress(40.0) > root_stress(160.0) > root_stress(0.0)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"refine": 15}, "limit is 300,000"), ({"layers": 2}, "layers"), ({"clamp_radius": 0.3}, "inside the hub")],
)
def test_a_mesh_that_cannot_serve_is_refused(blade, options, cause):
    with pytest.raises(bladefea.InputError, match=cause):
        bladefea.mesh_blade(blade, **options)


def test_a_missing_system_library_is_named(blade, monkeypatch):
    real_import = builtins.__import__

    def without_glu(name, *rest, **options):
        if name == "gmsh":
            raise OSError("libGLU.so.1: cannot open shared object file: No such file or directory")
        return real_import(name, *rest, **options)

    monkeypatch.setattr(builtins, "__import__", without_glu)
    monkeypatch.setattr("sys.platform", "linux")
    with pytest.raises(bladefea.AnalysisError, match=r"(?s)libGLU\.so\.1.*apt-get install libglu1-mesa"):
        bladefea.mesh_blade(blade)


def test_a_patch_that_the_mesh_does_not_follow_is_refused(blade, mesh):
    patch = bladefea.Patch("face", (0.65, 0.75), (0.3, 0.4))
    with pytest.raises(bladefea.InputError, match="no element edges"):
        bladefea.patch_load(mesh, patch, pressure_MPa=1)
    followed = bladefea.patch_load(bladefea.mesh_blade(blade, refine=0.5, patches=[patch]), patch, pressure_MPa=1)
    assert followed.area_mm2 == pytest.approx(0.1 * expanded_area_mm2(blade, 0.65, 0.75), rel=0.03)


@pytest.mark.parametrize("seed", [1029, 2494, 2780, 2866])
def test_wide_fillets_on_small_hubs_and_a_steeply_closing_tip_are_meshed(seed):
    assert bladefea.mesh_blade(plausible_blade(seed)).jacobian_ratios.min() > 0


def test_the_model_ends_before_a_cup_curls_up_at_a_round_tip():
    blade = plausible_blade(1000)
    assert blade.chord_mm(1.0) > 0.05 * blade.radius_mm
    assert 0.975 < bladefea.mesh_blade(blade, refine=0.3).r_R.max() < 0.998
