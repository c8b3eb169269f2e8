"""Many load cases do not multiply the mesh, and each keeps its force and its place."""

import numpy as np
import pytest
from cases import ice_free_case

import bladefea
from bladefea.fem.many_patches import borders_to_follow, shared_patch_load
from bladefea.geometry.patch import Patch, facets, push_direction, spindle_arm_mm

STAGGERED = [Patch("back", (0.4 + 0.009 * i, 0.6 + 0.009 * i), (0.011 * i, 0.4 + 0.011 * i)) for i in range(30)]


def test_only_narrow_patches_are_followed_among_many():
    small = Patch("face", (0.72, 0.75), (0.1, 0.2))
    strips = [Patch("face", (0.43, 0.87), (0.0, 0.05)), Patch("face", (0.81, 0.83), (0.2, 0.7))]
    assert borders_to_follow(STAGGERED[:10]) == tuple(STAGGERED[:10])
    assert borders_to_follow([*STAGGERED, small, *strips]) == (
        small,
        Patch("face", (0.4, 0.9), (0.0, 0.05)),
        Patch("face", (0.81, 0.83), (0.0, 1.0)),
    )


def test_a_shared_load_has_the_area_and_the_moment_of_the_true_surface():
    blade = bladefea.case_blade(ice_free_case())
    mesh = bladefea.mesh_blade(blade, refine=0.7)
    for patch in (STAGGERED[1], STAGGERED[-1]):
        load, _ = shared_patch_load(mesh, patch, 100, None, "normal")
        assert load.forces_N.sum(axis=0) @ push_direction(blade, "back") == pytest.approx(1e5)
        assert load.areas_mm2.sum() == pytest.approx(np.linalg.norm(facets(blade, patch)[1], axis=-1).sum(), rel=0.01)
        arm_mm = abs(np.cross(mesh.points_mm, load.forces_N)[:, 2].sum()) / 1e5
        assert arm_mm == pytest.approx(spindle_arm_mm(blade, patch), abs=0.01 * blade.chord_mm(0.7))


def test_thirty_load_cases_need_no_larger_mesh_than_one():
    def solved(patches):
        tables = [{"name": f"p{i}", "force_kN": 100, **vars(patch)} for i, patch in enumerate(patches)]
        return bladefea.check(ice_free_case(load_case=tables), refine=0.4)

    one, many = solved(STAGGERED[-1:]), solved(STAGGERED[::-1])
    assert many.mesh_summary.elements < 2 * one.mesh_summary.elements
    assert many.load_cases["p0"].area_m2 == pytest.approx(one.load_cases["p0"].area_m2, rel=0.02)
    assert many.load_cases["p0"].max_deflection_mm == pytest.approx(one.load_cases["p0"].max_deflection_mm, rel=0.03)
    assert "load_case.p0.borders" in [assumption.key for assumption in many.assumptions]
