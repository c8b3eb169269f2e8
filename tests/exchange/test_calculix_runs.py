"""Exported decks, run by CalculiX and held against the own solve."""

import re

import numpy as np
import pytest
from cases import job_of
from external_solvers import OWN_LOAD, coarse_case, run_calculix

import bladefea
from bladefea.errors import AnalysisError, InputError
from bladefea.external.export import export_deck, export_plastic_deck
from bladefea.external.post.run import post

CASES = {
    "reference": {},
    "left-handed, fixed direction, too weak": {
        "propeller": {"hand": "left", "thrust_kN": 400.0},
        "ice": {"pressure_direction": "fixed"},
        "material": {"yield_MPa": 180.0, "tensile_MPa": 300.0},
        "load_case": [OWN_LOAD, {"name": "spin", "rpm": 300.0}, {"name": "rest", "side": "back", "pressure_MPa": 0.1}],
        "mean_stress": {},
    },
}


@pytest.mark.parametrize(
    ("changes", "verdict"), list(zip(CASES.values(), ["pass", "fail"], strict=True)), ids=list(CASES)
)
def test_calculix_agrees_with_the_own_solve(tmp_path, changes, verdict):
    case = coarse_case(**changes)
    export_deck(job_of(case), tmp_path / "blade.inp", None)
    theirs, ours = post(case, run_calculix(tmp_path / "blade.inp")), bladefea.check(case, only="blade")
    printed = re.findall(r"total force.*\s+(.*)", (tmp_path / "blade.dat").read_text())
    for (name, own), totals in zip(ours.data["load_cases"].items(), printed, strict=True):
        external, reaction = theirs.data["load_cases"][name], np.array(own["reaction_kN"])
        assert external["reaction_kN"] == pytest.approx(np.array(totals.split(), float) / 1000, abs=0.05)
        if name not in ("hit", "spin"):  # CalculiX leaves the clamped nodes' own centrifugal force out
            assert np.linalg.norm(external["reaction_kN"] - reaction) < 0.001 * np.linalg.norm(reaction)
        assert external["max_deflection_mm"] == pytest.approx(own["max_deflection_mm"], rel=0.005)
        assert external["max_von_mises_MPa"] == pytest.approx(own["max_von_mises_MPa"], rel=0.015)
        assert set(external) == set(own)
    assert theirs.verdict == ours.verdict == verdict
    made = [{c.id: c.utilisation for c in result.checks if c.utilisation is not None} for result in (theirs, ours)]
    assert made[0] == pytest.approx(made[1], rel=0.015)
    assert set(theirs.fields) == set(ours.fields)
    assert {"edges.all", "hub.all"} <= {check.id for check in theirs.checks if check.status == "not assessed"}


@pytest.fixture(scope="module")
def plastic_run(tmp_path_factory):
    deck = tmp_path_factory.mktemp("plastic") / "bent.inp"
    export_plastic_deck(job_of(coarse_case(), 0.2), deck, None, "forward", 20.0)
    return run_calculix(deck)


def test_the_plastic_run_fails_the_blade_near_the_plastic_hinge_load(plastic_run):
    result = post(coarse_case(), plastic_run)
    curve, loads = result.data["plastic_failure"], result.data["loads"]
    # Eq. 19 is the load of a plastic hinge in a beam, which hardening and large rotation raise.
    assert 1 < loads["F_ex_plastic_kN"] / loads["F_ex_kN"] < 1.4
    assert loads["F_ex_plastic_kN"] == pytest.approx(np.interp(400, curve["tip_deflection_mm"], curve["force_kN"]))
    assert (curve["direction"], curve["elongation_percent"], result.verdict) == ("forward", 20, "not assessed")
    assert curve["at"]["r_R"] < 0.5


def test_a_plastic_run_of_another_material_is_refused(plastic_run):
    with pytest.raises(InputError, match="run with strengths of 550 and 750"):
        post(coarse_case(material={"yield_MPa": 500.0}), plastic_run)
    with pytest.raises(InputError, match="elastic stiffness"):
        post(coarse_case(material={"youngs_modulus_GPa": 120.0}), plastic_run)


def test_a_plastic_run_that_stopped_early_gives_no_failure_load(plastic_run, tmp_path):
    blocks = plastic_run.read_text().split("    1PSTEP")
    (tmp_path / "short.frd").write_text("    1PSTEP".join(blocks[: 1 + 3 * 6]) + " 9999\n")
    with pytest.raises(AnalysisError, match="short of 10% of D"):
        post(coarse_case(), tmp_path / "short.frd")
    (tmp_path / "cut.frd").write_text("    1PSTEP".join(blocks[:20])[:-500])
    with pytest.raises(InputError, match="cut off"):
        post(coarse_case(), tmp_path / "cut.frd")
