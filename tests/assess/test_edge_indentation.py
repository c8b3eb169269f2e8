"""The edges group, from a case to its results."""

import csv
from dataclasses import replace

import pytest
from cases import REFERENCE, assumed, by_id, reference_case

import bladefea
from bladefea.assess.edges import group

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


def test_every_area_on_both_sides_of_every_place(standard):
    entries = standard.data["edges"]
    places = {(entry["edge"], entry["r_R"], entry["x_c"]) for entry in entries}
    assert places == {
        *((edge, r_R, x_c) for edge, x_c in (("leading", 0), ("trailing", 1)) for r_R in (0.6, 0.8, 0.95)),
        *(("tip", 1, x_c) for x_c in (0, 0.5, 1)),
    }
    for place in places:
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
    assert 0.7 < by_id(run(edges={"radii": [0.95]}, blade={"offsets": offsets}))["edges.trailing"].utilisation <= 1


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


def test_a_failed_analysis_stops_the_run_only_if_the_edges_are_required(monkeypatch):
    def tangled(*args, **kwargs):
        raise bladefea.AnalysisError("3 elements are tangled.")

    monkeypatch.setattr(group, "outline_peaks", tangled)
    result = run()
    assert by_id(result)["edges.all"].status == "not assessed"
    assert any("tangled" in warning for warning in result.data["warnings"])
    with pytest.raises(bladefea.AnalysisError):
        run(edges={"required": True})


def test_a_close_pass_is_confirmed_on_a_finer_mesh_if_it_decides(monkeypatch):
    standard_peaks, solved = group.outline_peaks, {}

    def peaks(blade, material, places, sides, density):
        """As a finer mesh that reads a fifth higher."""
        if not solved:
            solved.update(standard_peaks(blade, material, places, sides, density=1))
        rise = 1.2 if density == 2 else 1

        def raised(found):
            return [replace(peak, stress_per_pressure=rise * peak.stress_per_pressure) for peak in found.peaks]

        return {place: replace(solved[place], peaks=raised(solved[place])) for place in places}

    monkeypatch.setattr(group, "outline_peaks", peaks)
    limit = max(check.value or 0 for check in run(edges=QUICK).checks) / 0.9
    advised = run(edges=QUICK | {"limit_MPa": limit})
    assert any("Confirm with edges.density = 2" in warning for warning in advised.data["warnings"])
    required = run(edges=QUICK | {"limit_MPa": limit, "required": True})
    assert (required.verdict, required.governing.utilisation) == ("fail", pytest.approx(1.08))
