"""[[load_case]], [modes] and [mean_stress], from the case to the result."""

import math

import numpy as np
import pytest
from cases import assumed, by_id, ice_free_case, job_of, warned

from bladefea import InputError, check, make_case, read_result, save_result
from bladefea.fem.pressure import pressure_forces, surface_points

ICE = {"class": "PC5"}
HIT = {"name": "hit", "side": "back", "r_R": [0.65, 0.85], "x_c": [0.3, 0.6], "force_kN": 300}


def only_load(table, **tables):
    job = job_of(ice_free_case(load_case=[{"name": "own"} | table], **tables))
    return job, job.solves.user_loads[0]


def test_a_rule_patch_given_by_hand_has_the_rule_cases_results_and_fields():
    force = job_of(ice_free_case(ice=ICE)).basis.ice.loads.F_b_kN
    own = {"name": "own", "side": "back", "r_R": [0.6, 1], "x_c": [0, 0.2], "force_kN": force}
    result = check(ice_free_case(ice=ICE, load_case=[own]), only="blade")
    cases = result.data["load_cases"]
    for key, value in cases["LC1"].items():
        assert cases["own"][key] == (value if isinstance(value, dict) else pytest.approx(value)), key
    for name in [name for name in result.fields if name.startswith("LC1 ")]:
        assert np.abs(result.fields["own" + name[3:]]) == pytest.approx(np.abs(result.fields[name]), abs=1e-5)


def test_a_load_case_alone_decides_the_verdict_and_is_saved(tmp_path):
    result = check(ice_free_case(load_case=[HIT, HIT | {"name": "strict", "allowable_MPa": 10}]))
    checks = by_id(result)
    assert (checks["blade.load_case_hit"].limit, checks["blade.load_case_hit"].status) == (550, "pass")
    assert assumed(result)["load_case.hit.allowable_MPa"] == 550
    assert (result.verdict, result.governing.id) == ("fail", "blade.load_case_strict")
    save_result(result, tmp_path)
    assert read_result(tmp_path).fields["hit von Mises"] == pytest.approx(result.fields["hit von Mises"], rel=1e-6)


def test_convergence_covers_a_load_case():
    values = check(ice_free_case(load_case=[HIT]), refine=0.35, converge=True).data["convergence"]["values"]
    assert values["hit deflection, mm"]["error"] < 0.02
    assert len(values["blade.load_case_hit utilisation"]["values"]) == 3


def test_the_mesh_follows_a_patch():
    job, load = only_load(HIT)
    nodes = load.pressures[0].triangles
    r_R, x_c = job.mesh.r_R[nodes], job.mesh.x_c[nodes]
    assert (r_R.min(), r_R.max(), x_c.min(), x_c.max()) == pytest.approx((0.65, 0.85, 0.3, 0.6))
    assert not load.findings.warnings


@pytest.mark.parametrize("hand", ["right", "left"])
def test_pressure_on_the_face_gives_the_thrust_and_torque_of_the_projected_areas(hand):
    job, load = only_load({"side": "face", "pressure_MPa": 0.1}, propeller={"hand": hand})
    blade, r_R = job.basis.blade, np.linspace(0.3, 1, 500)
    chord, phi, r = blade.chord_mm(r_R), blade.pitch_angle(r_R), 2000 * r_R
    length = blade.point_mm(r_R, 0, 0)[:, 0] - blade.point_mm(r_R, 1, 0)[:, 0]
    entry = load.applied.model_dump()
    assert entry["thrust_kN"] == pytest.approx(np.trapezoid(0.1 * chord * np.cos(phi), r) / 1e3, rel=0.01)
    assert entry["torque_kNm"] == pytest.approx(np.trapezoid(0.1 * length * r, r) / 1e6, rel=0.002)


def test_a_border_that_the_mesh_cannot_follow_keeps_the_force_and_warns():
    job, load = only_load({"side": "face", "r_R": [0.606, 0.7], "x_c": [0.5, 0.8], "pressure_MPa": 1})
    # The same pressure from 0.6R, where the mesh has its edge, would give 6% more.
    r_R = np.linspace(0.606, 0.7, 50)
    assert np.linalg.norm(load.forces_N.sum(axis=0)) == pytest.approx(
        np.trapezoid(0.3 * job.basis.blade.chord_mm(r_R), 2000 * r_R), rel=0.015
    )
    assert "cannot follow the face patch at r/R 0.606 to 0.7" in load.findings.warnings[0]


@pytest.mark.parametrize(
    ("r_R", "message"),
    [([0.601, 0.605], "holds no element"), ([0.603, 0.6105], "cannot follow"), ([0.1, 0.25], "inside the hub")],
)
def test_a_patch_that_would_become_another_is_refused(r_R, message):
    with pytest.raises(InputError, match=f"load_case.own: .*{message}"):
        only_load({"side": "face", "r_R": r_R, "force_kN": 10})


def test_patches_and_rotation_add_up_and_can_be_exported():
    extra = {"side": "face", "r_R": [0.8, 0.9], "pressure_MPa": -0.5, "direction": "fixed"}
    job, load = only_load(HIT | {"patch": [extra], "rpm": 150})
    mesh, blade = job.mesh, job.basis.blade
    rest = load.forces_N.copy()
    for part in load.pressures:
        surface = surface_points(mesh.points_mm, part.triangles)
        rest -= pressure_forces(surface, len(rest), part.pressure_MPa[:, None], part.direction)
    r_R, x_c = np.meshgrid(np.linspace(0.3, 1, 200), np.linspace(0, 1, 400), indexing="ij")
    moment = (blade.thickness_mm(r_R, x_c) * blade.chord_mm(r_R))[..., None] * blade.point_mm(r_R, x_c, 0.5)
    expected = (
        7800e-12 * (5 * math.pi) ** 2 * np.trapezoid(np.trapezoid(moment, x_c[0], axis=1), 2000 * r_R[:, 0], axis=0)
    )
    assert (len(load.pressures), load.rpm) == (2, 150)
    assert rest.sum(axis=0) == pytest.approx(expected * [0, 1, 1], abs=0.01 * expected[2])
    assert "model" not in vars(job)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ([HIT | {"name": "lc3"}], "is taken"),
        ([HIT | {"name": "LC1-LC3"}], "must start with a letter"),
        ([HIT | {"name": 'a"<b>\n*STEP'}], "must start with a letter"),
        ([HIT, HIT | {"name": "HIT"}], r"load_case\[2\].name.*load_case\[1\]"),
        ([{"name": "a"}], "has no load"),
        ([{"name": "a", "rpm": 100, "r_R": [0.5, 0.6]}], "needs side .* and pressure_MPa or force_kN"),
        ([{"name": "a", "patch": [{}]}], r"patch\[1\]: a patch needs side"),
        ([HIT | {"pressure_MPa": 1}], "not both"),
        ([HIT | {"r_R": [0.9, 0.6]}], "two rising numbers"),
        ([HIT | {"x_c": 0.5}], "two rising numbers"),
    ],
)
def test_bad_load_cases(tables, message):
    with pytest.raises(InputError, match=message):
        check(ice_free_case(load_case=tables))


def test_a_case_can_be_made_again_from_what_it_was_given():
    case = ice_free_case(
        load_case=[HIT | {"patch": [{"side": "face", "force_kN": 1}], "field": {"file": "p.csv"}}], modes={}
    )
    assert make_case(case.given()) == case


def test_modes_alone_give_no_verdict_and_rise_with_a_shorter_clamp():
    result = check(ice_free_case(modes={"count": 3}))
    modes = result.data["modes"]
    assert result.verdict == "not assessed"
    assert modes[0]["frequency_Hz"] < modes[1]["frequency_Hz"] < modes[2]["frequency_Hz"]
    assert np.linalg.norm(result.fields["mode 3 shape"], axis=1).max() == pytest.approx(1)
    assert assumed(result)["clamp of the modes"] < 0.3
    stiff = check(ice_free_case(modes={"count": 1}, mesh={"clamp_radius": 0.29})).data["modes"][0]
    assert stiff["frequency_Hz"] > 1.05 * modes[0]["frequency_Hz"]
    assert stiff["energy_in_hub_percent"] < modes[0]["energy_in_hub_percent"] / 3


def mean_case(table, **propeller):
    return check(ice_free_case(ice=ICE, mean_stress=table, propeller=propeller), only="blade")


def test_mean_stress_feeds_equation_52():
    result = mean_case({}, thrust_kN=6000, pitch_control="fixed", drive="diesel")
    entry, fatigue = result.data["mean_stress"], result.data["fatigue"]
    assert (entry["thrust_kN"], entry["rpm"]) == pytest.approx((0.85 * 6000 / 4, 0.85 * 150))
    assert entry["at"]["side"] == "face"
    assert result.fields["mean stress"].min() == 0
    assert fatigue["mean_stress_MPa"] > 10
    assert fatigue["factors"]["gamma_m"] == pytest.approx(1 - (1.4 * fatigue["mean_stress_MPa"] / 750) ** 0.75)
    assert "material.mean_stress_factor" not in assumed(result)


def test_a_field_is_scaled_to_the_bollard_thrust(tmp_path):
    rows = [f"{r},{x},{side},{p}" for r in (0.3, 1) for x in (0, 1) for side, p in (("face", 20), ("back", 0))]
    (tmp_path / "p.csv").write_text("\n".join(["r/R,x/c,side,p [kPa]", *rows]))
    result = mean_case({"field": {"file": str(tmp_path / "p.csv")}}, bollard_thrust_kN=800)
    pressure = 0.02 * result.data["mean_stress"]["field"]["scaled_by"]
    same = check(ice_free_case(load_case=[{"name": "a", "side": "face", "pressure_MPa": pressure, "rpm": 150}]))
    assert same.data["load_cases"]["a"]["thrust_kN"] == pytest.approx(200)
    assert result.data["mean_stress"]["max_MPa"] == pytest.approx(same.data["load_cases"]["a"]["max_principal_MPa"])
    assert warned(result, "is scaled by")
    with pytest.raises(InputError, match="no forward thrust"):
        mean_case({"field": {"file": str(tmp_path / "p.csv"), "scale": -1}}, bollard_thrust_kN=800)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"modes": {}}, r"Add an \[ice\] table"),
        ({"ice": ICE}, "needs propeller.bollard_thrust_kN"),
        ({"ice": ICE, "propeller": {"thrust_kN": 500}, "material": {"mean_stress_factor": 0.8}}, "Keep one"),
    ],
)
def test_mean_stress_without_its_basis(tables, message):
    with pytest.raises(InputError, match=message):
        check(ice_free_case(mean_stress={}, **tables))
