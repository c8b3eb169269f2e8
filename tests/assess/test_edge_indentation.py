"""The edges group, from a case to its results."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from cases import REFERENCE, assumed, by_id, reference_case

import bladefea
from bladefea.assess.edges import places
from bladefea.fem.edge_model import PatchPeak, blade_peaks
from bladefea.geometry.sections import Profile
from bladefea.mesh.edge_outline import Place, outline_of

QUICK = {"radii": [0.9], "largest_area_mm2": 20}


def run(**tables):
    return bladefea.check(reference_case(**tables), only="edges")


def run_series(diameter_m, edges):
    propeller = {"diameter_m": diameter_m, "blades": 4, "ear": 0.6, "rpm": 500 / diameter_m}
    case = {
        "propeller": propeller | {"pitch_control": "fixed", "ducted": False, "reversing": False},
        "blade": {"series": "B", "pitch_ratio": 0.9},
        "material": {"name": "13Cr4Ni"},
        "ice": {"class": "IC"},
        "edges": edges,
    }
    return bladefea.check(bladefea.make_case(case, REFERENCE), only="edges")


@pytest.fixture(scope="module")
def standard():
    return run()


def test_named_radii_are_the_places():
    found = {(patch.edge, patch.r_R, patch.x_c) for patch in run(edges=QUICK).edges}
    assert found == {("leading", 0.9, 0), ("trailing", 0.9, 1), ("tip", 1, 0), ("tip", 1, 0.5), ("tip", 1, 1)}


def test_every_area_on_both_sides_of_every_place(standard):
    entries = standard.data["edges"]
    assert {entry["edge"] for entry in entries} == {"leading", "trailing", "tip"}
    for place in {(entry["edge"], entry["r_R"], entry["x_c"]) for entry in entries}:
        for side in ("face", "back"):
            own = [e for e in entries if (e["edge"], e["r_R"], e["x_c"], e["side"]) == (*place, side)]
            assert [entry["area_mm2"] for entry in own] == [2, 6, 20, 60, 200, 500, 1500, 3700, 10_000]
            # 2^0.8 x 0.01^-0.15 x 1.2, and Figure 9.
            assert own[-1]["pressure_MPa"] == pytest.approx(4.169, abs=1e-3)
            assert own[0]["multi_year_pressure_MPa"] == pytest.approx(30, abs=0.05)
            # In a half-space the stress under a uniform square is about 0.65 p; an edge gives it less support.
            assert 0.62 < own[0]["max_von_mises_MPa"] / own[0]["pressure_MPa"] < 1.1


def test_it_is_advice_against_yield_and_needs_no_blade_mesh(standard):
    assert standard.mesh is None
    assert standard.verdict == "not assessed"
    assert assumed(standard)["edges.limit_MPa"] == 550
    for edge, summary in standard.data["edge_summary"]["by_edge"].items():
        check = by_id(standard)[f"edges.{edge}"]
        assert not check.required
        assert check.limit == 550
        assert check.value == max(e["max_von_mises_MPa"] for e in standard.data["edges"] if e["edge"] == edge)
        assert summary["multi_year_margin"] == pytest.approx(550 / check.value * 1.2 / 3**0.8)


def thickened_offsets(folder, factor):
    with (REFERENCE / "offsets.csv").open() as file:
        heading, *rows = csv.reader(file)
    lines = [",".join(heading)]
    for r_R, x_c, back, face in (map(float, row) for row in rows):
        middle, half = (back + face) / 2, factor * (back - face) / 2
        lines.append(f"{r_R},{x_c},{middle + half},{middle - half}")
    (folder / "offsets.csv").write_text("\n".join(lines))
    return folder / "offsets.csv"


def test_the_passing_thickness_passes_when_the_blade_is_drawn_so(tmp_path):
    table = {"radii": [0.9], "limit_MPa": 60, "required": True}
    before = run(edges=table)
    summary = before.data["edge_summary"]["by_edge"]["trailing"]
    assert before.verdict == "fail"
    assert by_id(before)["edges.trailing"].utilisation > 1.5
    assert summary["passing_thickness_solved"]

    after = run(edges=table, blade={"offsets": thickened_offsets(tmp_path, summary["passing_thickness_factor"])})
    assert 0.88 < by_id(after)["edges.trailing"].utilisation <= 1
    thickness = after.data["edge_summary"]["by_edge"]["trailing"]["thickness_mm"]
    assert thickness == pytest.approx(summary["passing_thickness_mm"], rel=0.01)


def test_the_estimate_for_an_edge_with_a_margin_is_on_the_safe_side(standard, tmp_path):
    summary = standard.data["edge_summary"]["by_edge"]["trailing"]
    assert not summary["passing_thickness_solved"]
    assert summary["passing_thickness_mm"] < summary["thickness_mm"]
    offsets = thickened_offsets(tmp_path, summary["passing_thickness_factor"])
    thinner = run(edges={"radii": [summary["r_R"]]}, blade={"offsets": offsets})
    assert 0.7 < by_id(thinner)["edges.trailing"].utilisation <= 1


def test_no_thickness_helps_when_the_contact_stress_alone_is_too_high():
    result = run(edges=QUICK | {"limit_MPa": 10}, ice={"class": "PC1"}, propeller={"reversing": False})
    assert result.data["edge_summary"]["by_edge"]["leading"]["passing_thickness_mm"] is None
    assert "no thickness" in by_id(result)["edges.leading"].note


@pytest.mark.parametrize("tables", [{"ice": {"icebreaker": True}}, {"edges": QUICK | {"ice_management": True}}])
def test_ship_type_factor(tables):
    result = run(**{"edges": QUICK, "propeller": {"reversing": False}} | tables)
    # 2^0.8 x (2e-6)^-0.15 x 1.25 x 1.2
    assert result.data["edges"][0]["pressure_MPa"] == pytest.approx(18.70, abs=0.01)


def test_a_patch_that_does_not_fit_is_never_passed():
    table = {"radii": [0.8], "required": True, "limit_MPa": 2500}
    result = run_series(0.8, table)
    found = by_id(result)
    assert found["edges.leading"].status == found["edges.tip"].status == "pass"
    assert found["edges.large_patches"].status == found["edges.trailing"].status == "not assessed"
    assert result.verdict == "not assessed"
    assert any("does not fit" in warning for warning in result.data["warnings"])
    assert assumed(result)["edge ice pressure p0, MPa"] == 1.25

    largest = max(entry["area_mm2"] for entry in result.data["edges"])
    assert largest == pytest.approx((0.15 * 400) ** 2, abs=1)
    assert run_series(0.8, table | {"largest_area_mm2": largest}).verdict == "pass"


def test_a_radius_at_the_hub_is_refused():
    with pytest.raises(bladefea.InputError, match=r"edges\.radii has 0\.35.*0\.45 or more"):
        run(edges={"radii": [0.35, 0.8]})


def with_sections(change):
    """The reference blade at close radii, with `change(r_R, x_c, back, face)` made to each section."""
    blade = bladefea.case_blade(reference_case())
    x_c = np.union1d(blade.profiles[0].x_c, np.linspace(0.9, 1, 11).round(3))
    radii = np.linspace(blade.hub_r_R, 1, 71)
    return replace(blade, profiles=tuple(Profile(r, x_c, *change(r, x_c, *blade.offsets_mm(r, x_c))) for r in radii))


def test_the_search_finds_a_thin_band():
    def ground(r_R, x_c, back, face):
        return back - 0.7 * (back - face) * np.exp(-(((r_R - 0.7) / 0.04) ** 2)), face

    blade = with_sections(ground)
    found = bladefea.check(reference_case(), blade=blade, only="edges").edge_summary.by_edge["trailing"]
    outline = outline_of(blade)
    steel = bladefea.material("13Cr4Ni")
    along = [blade_peaks(outline, steel, Place(r_R, 1.0), {100.0: 1.0})[0] for r_R in (0.68, 0.7, 0.72, 0.74)]
    assert found.r_R == pytest.approx(0.7, abs=0.04)
    highest = found.pressure_MPa * max(peak.stress_per_pressure for peak in along)
    assert found.max_von_mises_MPa == pytest.approx(highest, rel=0.03)


def test_a_cup_leaves_all_three_edges_and_does_not_touch_the_leading_one(standard):
    def cupped(r_R, x_c, back, face):
        depth = 12 * np.clip((x_c - 0.9) / 0.1, 0, 1) ** 2 * np.clip((r_R - 0.4) / 0.2, 0, 1)
        return back - depth, face - depth

    edges = bladefea.check(reference_case(), blade=with_sections(cupped), only="edges").edge_summary.by_edge
    assert set(edges) == {"leading", "trailing", "tip"}
    assert edges["leading"].max_von_mises_MPa == pytest.approx(standard.get_check("edges.leading").value, rel=0.03)


def solve_by(monkeypatch, stress_and_error):
    """Puts `stress_and_error(place, density)` in the place of the finite element models."""

    def peaks(outline, material, place, pressures_MPa, density):
        stress, error = stress_and_error(place, density)
        return [PatchPeak(side, "face", stress / p, 1.0, "blade", error) for side, p in pressures_MPa.items()]

    monkeypatch.setattr(places, "place_peaks", peaks)


def statuses(result):
    return {check.id: check.status for check in result.checks if check.group == "edges"}


def test_a_place_that_fails_is_tried_another_way(monkeypatch):
    def only_when_finer(place, density):
        if density == 1:
            raise bladefea.AnalysisError("3 elements are tangled.")
        return 100, 0.02

    solve_by(monkeypatch, only_when_finer)
    assert set(statuses(run(edges=QUICK)).values()) == {"pass"}


@pytest.mark.parametrize(
    ("required", "stress", "trailing"), [(False, 100, "pass"), (True, 100, "not assessed"), (True, 600, "fail")]
)
def test_a_place_that_cannot_be_solved_costs_no_other_its_result(monkeypatch, required, stress, trailing):
    def all_but_one(place, density):
        if (place.r_R, place.x_c) == (0.8, 1):
            raise bladefea.AnalysisError("3 elements are tangled.")
        return (stress if place.x_c == 1 else 100), 0.02

    solve_by(monkeypatch, all_but_one)
    result = run(edges=QUICK | {"radii": [0.8, 0.9], "required": required})
    assert statuses(result)["edges.leading"] == "pass"
    assert statuses(result)["edges.trailing"] == trailing
    assert {patch.r_R for patch in result.edges if patch.edge == "trailing"} == {0.9}
    (left_out,) = (check for check in result.checks if check.group == "edges" and check.value is None)
    assert left_out.required == required
    assert "r/R 0.8, x/c 1" in left_out.note and "tangled" in left_out.note


def test_a_failed_search_leaves_fixed_places_but_no_pass(monkeypatch):
    def tangled(*arguments):
        raise bladefea.AnalysisError("3 elements are tangled.")

    solve_by(monkeypatch, lambda place, density: (100, 0.02))
    monkeypatch.setattr(places, "screen", tangled)
    result = run(edges={"required": True})
    assert {patch.r_R for patch in result.edges} == {0.6, 0.8, 0.95, 1}
    assert statuses(result)["edges.search"] == result.verdict == "not assessed"


@pytest.mark.parametrize(("finer", "status"), [(541, "pass"), (548, "not assessed"), (553, "fail")])
def test_a_required_edge_that_passes_within_its_error_is_refined(monkeypatch, finer, status):
    solve_by(monkeypatch, lambda place, density: (540, 0.02) if density == 1 else (finer, 0.01))
    assert statuses(run(edges=QUICK | {"required": True}))["edges.leading"] == status


@pytest.mark.parametrize(("stress", "error", "warned"), [(530, 0.02, False), (545, 0.02, True), (700, 0.2, True)])
def test_a_warning_is_given_only_where_the_error_matters(monkeypatch, stress, error, warned):
    solve_by(monkeypatch, lambda place, density: (stress, error))
    assert any("mesh error" in warning for warning in run(edges=QUICK).warnings) == warned
