"""The mesh answers for its own error."""

from pathlib import Path

import numpy as np
import pytest
from cases import assumed, by_id, example_case, job_of, reference_case

import bladefea
from bladefea.assess.blade import refinement
from bladefea.exchange.deck_nodes import read_deck_nodes
from bladefea.exchange.results.block import POINT
from bladefea.external.export import export_deck

DATA = Path(__file__).with_name("data")


def test_a_thin_band_fails_the_blade():
    """The band is 25% thinner, at 0.75R +- 0.02R. An even mesh of half the usual size shows a factor of 1.28."""
    propeller = {"diameter_m": 4.6, "hub_diameter_m": 1.3, "blades": 5, "rpm": 135, "pitch_control": "fixed"}
    tables = {
        "propeller": propeller | {"ducted": False, "reversing": True},
        "blade": {"sections": "thin_band.csv", "thickness_form": "naca16", "mean_line": "a0.8-mod"},
        "material": {"name": "CU4"},
        "ice": {"class": "IA"},
    }
    result = bladefea.check(bladefea.make_case(tables, DATA), only="blade", refine=0.5)
    static = result.get_check("blade.static")
    assert (result.verdict, static.status) == ("fail", "fail")
    assert static.value < 1.28 and static.at.r_R == pytest.approx(0.75, abs=0.01)


def test_a_smooth_blade_is_solved_once_and_knows_its_error():
    result = bladefea.check(reference_case(), only="blade")
    assert result.mesh_summary.refined_places == 0 and "local refinement" not in assumed(result)
    for peak in [*result.load_cases.values(), *result.stress_amplitude.values()]:
        assert 0 < peak.stress_error <= refinement.TOLERANCE


@pytest.fixture(scope="module")
def small_patch():
    """A patch of a few thicknesses across, on the thin trailing edge: no size rule expects its peak."""
    patch = {"side": "back", "r_R": [0.7, 0.72], "x_c": [0.97, 1.0], "force_kN": 10}
    return reference_case(ice=None, load_case=[{"name": "point"} | patch], mesh={"refine": 0.6})


def test_an_unsettled_peak_is_refined_until_it_is_within_its_estimate(small_patch):
    job = job_of(small_patch)
    assert job.spots and all(abs(spot.r_R - 0.71) < 0.1 for spot in job.spots)
    first, settled, finer = (solves.peaks()[0] for solves in (job._solves_with(()), job.solves, job.finer(1.5).solves))
    assert first.error > refinement.TOLERANCE / 0.6**2 >= settled.error
    assert settled.value == pytest.approx(finer.value, rel=2 * settled.error)


def test_check_and_mesh_agree_on_the_refined_mesh(small_patch, tmp_path):
    result = bladefea.check(small_patch, only="blade")
    assert result.mesh_summary.refined_places > 0
    export_deck(job_of(small_patch), tmp_path / "blade.inp", None)
    assert np.abs(read_deck_nodes(tmp_path / "blade.inp").stacked(POINT) - result.mesh.points_mm).max() < 1e-4


def with_margin(share):
    """A coarse case whose own load passes by this share of its first estimated error."""
    load = {"name": "tip", "side": "back", "r_R": [0.9, 1.0], "force_kN": 100}
    first = bladefea.check(reference_case(ice=None, load_case=[load], mesh={"refine": 0.4})).load_cases["tip"]
    load["allowable_MPa"] = first.max_von_mises_MPa * (1 + share * first.stress_error)
    return reference_case(ice=None, load_case=[load], mesh={"refine": 0.4})


def test_a_pass_within_its_error_is_refined_further():
    result = bladefea.check(with_margin(0.5))
    check = result.get_check("blade.load_case_tip")
    assert result.mesh_summary.refined_places > 0
    assert result.verdict != "pass" or check.utilisation * (1 + result.load_cases["tip"].stress_error) <= 1


def test_a_pass_that_stays_within_its_error_is_withheld(monkeypatch):
    monkeypatch.setattr(refinement, "_MOST_ROUNDS", 0)
    result = bladefea.check(with_margin(0.5))
    assert result.verdict == "not assessed" and "may reach" in by_id(result)["blade.mesh_margin"].note
    assert bladefea.check(with_margin(1.1)).verdict == "pass"


def test_a_fillet_typed_in_metres_is_named():
    with pytest.raises(bladefea.InputError, match=r"root_fillet_mm is 0\.07 mm.*unit is mm.*write 70"):
        bladefea.check(example_case("ducted-1a", blade={"root_fillet_mm": 0.07}), only="blade")


@pytest.mark.parametrize("fillet_mm", [0.4, 1, 3])
def test_a_very_sharp_fillet_is_meshed(fillet_mm):
    blade = bladefea.case_blade(example_case("ducted-1a", blade={"root_fillet_mm": fillet_mm}))
    assert bladefea.mesh_blade(blade, refine=0.5).jacobian_ratios.min() > 0
