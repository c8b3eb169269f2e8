"""post takes this blade's results in any form, and nothing else."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from cases import job_of
from external_solvers import OWN_LOAD, coarse_case, reference, solved, write_table

import bladefea
from bladefea.errors import InputError
from bladefea.exchange.locate import locate
from bladefea.external.post.run import post

OTHER = 0.6  # the refine of a mesh that is not the case's


def stresses(refine=0.5, change=lambda stress: stress):
    return {name: change(solution.stress_MPa) for name, solution in reference(refine)[1].items()}


def points(refine=0.5):
    return reference(refine)[0].points_mm


@cache
def own_result(refine):
    return bladefea.check(coarse_case(), only="blade", refine=refine)


def assert_same_checks(result, refine=0.5, rel=1e-4):
    for theirs, ours in zip(result.checks[:2], own_result(refine).checks, strict=False):
        assert (theirs.id, theirs.at.side) == (ours.id, ours.at.side)
        assert (theirs.value, theirs.at.r_R) == (
            pytest.approx(ours.value, rel=rel),
            pytest.approx(ours.at.r_R, abs=0.05),
        )


@pytest.fixture
def table(tmp_path):
    return lambda *columns, **options: write_table(tmp_path / "results.csv", *columns, **options)


@pytest.mark.parametrize("hand", ["right", "left"])
def test_locating_inverts_the_blade(hand):
    blade = bladefea.case_blade(coarse_case(propeller={"hand": hand}))
    r_R, x_c, depth = np.random.default_rng(1).uniform([0.2, 0.01, 0], [0.99, 0.99, 1], (500, 3)).T
    found = locate(blade, blade.point_mm(r_R, x_c, depth))
    assert np.abs(np.array([found.r_R - r_R, found.x_c - x_c, found.depth - depth])).max() < 1e-8


@pytest.mark.parametrize("refine", [0.5, OTHER])
def test_renumbered_nodes_and_nameless_steps_in_another_order(table, refine):
    numbers = 3 * np.random.default_rng(2).permutation(len(points(refine))) + 10
    backwards = dict(reversed(stresses(refine).items()))
    result = post(coarse_case(), table(points(refine), backwards, numbers=numbers, named=False))
    assert_same_checks(result, refine)
    assert result.data["external"]["same_mesh"] == (refine == 0.5)
    assert result.data["external"]["load_cases"]["LC1"]["source"] == "results.csv, step 5"
    assert result.fields["LC2-LC4 stress range"].max() == pytest.approx(
        own_result(refine).fields["LC2-LC4 stress range"].max(), rel=0.05
    )


def test_corner_nodes_without_coordinates(table):
    path = table(None, stresses(), rows=np.unique(reference()[0].tets[:, :4]))
    result = post(coarse_case(), path)
    assert_same_checks(result, rel=0.01)
    assert "external nodes" in [each["key"] for each in result.data["assumptions"]]
    for refine in (0.4, OTHER):
        with pytest.raises(InputError, match="--refine"):
            post(coarse_case(), path, refine=refine)


def test_the_own_stress_file_comes_back(tmp_path):
    bladefea.save_result(own_result(OTHER), tmp_path)
    assert_same_checks(post(coarse_case(), tmp_path / "stress.vtu"), OTHER)


@pytest.mark.parametrize("refine", [0.5, OTHER])
def test_deformed_coordinates_need_their_displacements(table, refine):
    moved = {name: solution.displacement_mm for name, solution in reference(refine)[1].items()}
    deformed = {name: points(refine) + each for name, each in moved.items()}
    assert_same_checks(post(coarse_case(), table(deformed, stresses(refine), moved=moved)), refine)
    with pytest.raises(InputError, match="deformed blade"):
        post(coarse_case(), table(deformed, stresses(refine)))


def test_si_units_are_named_and_then_taken(table):
    path = table(points() / 1000, stresses(change=lambda stress: stress * 1e6))
    with pytest.raises(InputError, match="--length-unit m"):
        post(coarse_case(), path)
    with pytest.raises(InputError, match="--stress-unit Pa"):
        post(coarse_case(), path, length_unit="m")
    assert_same_checks(post(coarse_case(), path, length_unit="m", stress_unit="pa"))


@pytest.mark.parametrize("refine", [0.5, OTHER])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: s | {"LC2": -s["LC2"]}, "opposite sign to those of LC2"),
        (lambda s: s | {"LC2": 0.93 * s["LC2"]}, r"0\.9\d* times those of LC2"),
        (lambda s: s | {"LC2": 0 * s["LC2"]}, "zero"),
        (lambda s: s | {"LC2": s["LC2"] + s["LC1"]}, "not the stresses of LC2"),
        (lambda s: s | {"LC1": s["LC3"], "LC3": s["LC1"]}, "named LC1, but holds the stresses of LC3"),
        (lambda s: {name: each[:, [0, 1, 2, 3, 5, 4]] for name, each in s.items()}, "yz and xz"),
        (lambda s: {name: each for name, each in s.items() if name != "LC4"}, "LC4 is missing"),
    ],
)
def test_wrong_stresses_are_refused(table, refine, change, message):
    with pytest.raises(InputError, match=message):
        post(coarse_case(), table(points(refine), change(stresses(refine))))


def test_a_nameless_step_given_twice_does_not_stand_for_a_missing_one(table):
    with pytest.raises(InputError, match="LC3 is missing"):
        post(coarse_case(), table(points(), stresses() | {"LC3": stresses()["LC1"]}, named=False))


def test_a_lower_ice_class_s_results_are_refused(table):
    with pytest.raises(InputError, match="ice class"):
        post(coarse_case(ice={"class": "PC4"}), table(points(), stresses()))


@pytest.mark.parametrize(("scale", "message"), [(1.02, r"2\.\d% thicker"), (0.98, r"2\.\d% thinner"), (1.3, "thicker")])
def test_a_thicker_or_thinner_blade_is_another_blade(table, scale, message):
    mesh = reference(OTHER)[0]
    changed = mesh.blade.point_mm(mesh.r_R, mesh.x_c, 0.5 + scale * (mesh.depth - 0.5))
    with pytest.raises(InputError, match=f"another blade.*{message}"):
        post(coarse_case(), table(changed, stresses(OTHER)))


def test_another_pitch_and_the_other_hand_are_refused(table):
    mesh = reference()[0]
    blade = replace(mesh.blade, radial=replace(mesh.blade.radial, pitch_mm=1.05 * mesh.blade.radial.pitch_mm))
    with pytest.raises(InputError, match="another blade"):
        post(coarse_case(), table(blade.point_mm(mesh.r_R, mesh.x_c, mesh.depth), stresses()))
    with pytest.raises(InputError, match="left-handed"):
        post(coarse_case(), table(points() * [1, -1, 1], stresses()))


@pytest.mark.parametrize("refine", [0.5, OTHER])
@pytest.mark.parametrize(
    "kept",
    [
        lambda mesh: mesh.r_R < 0.9,
        lambda mesh: mesh.r_R > 0.35,
        lambda mesh: mesh.depth < 0.9,
        lambda mesh: np.hypot(mesh.r_R - 0.83, (mesh.x_c - 0.7) / 2) > 0.15,
    ],
    ids=["no tip", "no root", "no back", "no hot spot"],
)
def test_a_part_of_the_blade_is_refused(table, refine, kept):
    with pytest.raises(InputError, match=r"part of the blade|nodes of its surface|nodes are missing"):
        post(coarse_case(), table(points(refine), stresses(refine), rows=kept(reference(refine)[0])))


def test_a_table_cut_at_the_end_of_a_row_is_refused(table):
    path = table(points(OTHER), stresses(OTHER))
    path.write_text("\n".join(path.read_text().splitlines()[:-3]))
    with pytest.raises(InputError, match=r"LC5.*cut off"):
        post(coarse_case(), path)


def test_results_a_little_low_cannot_pass_a_blade_that_fails(table):
    peak = max(case["max_von_mises_MPa"] for case in own_result(0.5).data["load_cases"].values())
    # sigma_ref2 is 0.7 times the tensile strength here, which leaves the blade 0.5% short of the factor 1.3.
    strength = 0.995 * 1.3 * peak / 0.7
    case = coarse_case(material={"yield_MPa": strength, "tensile_MPa": strength})
    result = post(case, table(points(), stresses(change=lambda stress: 0.99 * stress)))
    assert (result.checks[0].status, result.verdict, result.governing.id) == ("pass", "fail", "blade.own_solve")


def test_own_load_cases_without_ice_and_a_case_without_loads(table):
    case = coarse_case(ice=None, load_case=[OWN_LOAD | {"allowable_MPa": 20.0}], modes={})
    job = job_of(case, OTHER)
    path = table(job.mesh.points_mm, {name: solution.stress_MPa for name, solution in solved(job).items()})
    result = post(case, path)
    assert (result.verdict, result.governing.id) == ("fail", "blade.load_case_hit")
    assert {check.id: check.status for check in result.checks}["blade.modes"] == "not assessed"
    with pytest.raises(InputError, match="no load case"):
        post(coarse_case(ice=None), path)


def test_the_mean_stress_reaches_another_mesh(table):
    case = coarse_case(propeller={"thrust_kN": 900.0}, mean_stress={})
    theirs, ours = post(case, table(points(OTHER), stresses(OTHER))), bladefea.check(case, only="blade", refine=OTHER)
    assert theirs.data["fatigue"]["mean_stress_MPa"] == pytest.approx(ours.data["fatigue"]["mean_stress_MPa"], rel=0.05)
    assert "source of the mean stress" in [each["key"] for each in theirs.data["assumptions"]]
