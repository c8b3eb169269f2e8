"""Results without coordinates take those of their deck, which may be an earlier release's."""

import hashlib
import zipfile
from pathlib import Path

import numpy as np
import pytest
from cases import assumed, by_id, warned
from external_solvers import coarse_case, reference, write_table

import bladefea
from bladefea.errors import InputError
from bladefea.exchange.deck_nodes import read_deck_nodes
from bladefea.exchange.results.block import POINT

OTHER = 0.6  # the refine of a mesh that is not the case's
# A round tip with a fillet, tabulated in steps of 0.1R: the deck that release 0.1.0 wrote, and the stresses that
# CalculiX 2.20 found at its surface nodes.
EARLIER = Path(__file__).with_name("earlier_deck.zip")


def deck(path, refine=OTHER, solver=None):
    mesh = reference(refine)[0]
    load = bladefea.patch_load(mesh, bladefea.Patch("back", r_R=(0.9, 1.0)), force_kN=100)
    path.parent.mkdir(exist_ok=True)
    bladefea.write_deck(path, mesh, "CU3", {"tip": load}, solver=solver)
    return path


def results(folder, refine=OTHER):
    return write_table(folder / "run.csv", None, {name: each.stress_MPa for name, each in reference(refine)[1].items()})


@pytest.mark.parametrize(
    ("name", "solver"), [("a.inp", None), ("a.bdf", None), ("a.cdb", None), ("a.dat", "nastran"), ("a.inp", "ansys")]
)
def test_every_deck_gives_its_nodes_back(tmp_path, name, solver):
    block = read_deck_nodes(deck(tmp_path / name, solver=solver))
    points = reference(OTHER)[0].points_mm
    assert np.array_equal(block.nodes, np.arange(len(points)) + 1)
    assert np.abs(block.stacked(POINT) - points).max() < 1e-5


def test_a_named_deck_is_used_and_hashed(tmp_path):
    named = deck(tmp_path / "elsewhere" / "model.dat", solver="nastran")
    result = bladefea.post(coarse_case(), [named, results(tmp_path)])
    digest = hashlib.sha256(named.read_bytes()).hexdigest()
    assert result.data["external"]["deck"] == {"file": "model.dat", "sha256": digest}
    assert assumed(result)["external nodes"] == "placed as in model.dat"
    mesh, solutions = reference(OTHER)
    peak = bladefea.von_mises(solutions["LC2"].stress_MPa)[mesh.assessed].max()
    assert result.load_cases["LC2"].max_von_mises_MPa == pytest.approx(peak, rel=1e-4)
    assert not warned(result, "0.1.0")


def test_the_deck_that_fits_is_found_among_others(tmp_path):
    deck(tmp_path / "run.inp", 0.5)
    deck(tmp_path / "second.cdb")
    assert bladefea.post(coarse_case(), results(tmp_path)).external.deck.file == "second.cdb"


def test_another_run_s_deck_does_not_hide_the_case_s_own_numbering(tmp_path):
    deck(tmp_path / "run.inp")
    external = bladefea.post(coarse_case(), results(tmp_path, 0.5)).external
    assert (external.deck, external.same_mesh) == (None, True)


def test_a_missing_deck_is_asked_for(tmp_path):
    with pytest.raises(InputError, match=r"Name the deck that was solved \(\.inp, \.bdf or \.cdb\)"):
        bladefea.post(coarse_case(), results(tmp_path))


@pytest.mark.parametrize(("of_deck", "of_results"), [(0.5, OTHER), (OTHER, 0.5)])
def test_a_named_deck_of_another_mesh_is_refused(tmp_path, of_deck, of_results):
    with pytest.raises(InputError, match=r"taken from .*a\.inp\. If another deck was solved"):
        bladefea.post(coarse_case(), [results(tmp_path, of_results), deck(tmp_path / "a.inp", of_deck)])


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.inp": ""}, "this is a deck"),
        ({"run.csv": None, "a.inp": "", "b.bdf": ""}, "second deck"),
        ({"run.csv": None, "a.inp": "*HEADING\n"}, "holds no nodes"),
        ({"run.csv": None, "a.inp": "*NODE\n1, 0., 0.\n"}, "row 2: not a node"),
        ({"a.dat": "\n total force (fx,fy,fz) for set ROOT and time  0.1000000E+01\n"}, r"Name the run's \.frd"),
    ],
)
def test_files_that_cannot_serve_are_named(tmp_path, files, message):
    for name, text in files.items():
        if text is None:
            results(tmp_path)
        else:
            (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        bladefea.post(coarse_case(), [tmp_path / name for name in files])


@pytest.fixture
def post_earlier(tmp_path):
    """Assesses the earlier release's results, with a text of the case file replaced."""
    with zipfile.ZipFile(EARLIER) as archive:
        archive.extractall(tmp_path)
    case = tmp_path / "case.toml"
    text = case.read_text()

    def run(old="", new=""):
        assert old in text
        case.write_text(text.replace(old, new))
        return bladefea.post(case, tmp_path / "stresses.csv")

    return run


def test_an_earlier_release_s_results_are_assessed_but_cannot_pass_a_blade_that_fails(post_earlier):
    result = post_earlier()
    assert result.external.deck.file == "blade.inp"
    assert warned(result, "monotone cubics") and warned(result, "shorter") and warned(result, "no shoulder")
    theirs = max(case.max_von_mises_MPa for case in result.load_cases.values())
    ours = max(case.own_max_von_mises_MPa for case in result.external.load_cases.values())
    assert theirs < 0.98 * ours
    # sigma_ref2 is 0.7 times the tensile strength here, so the factor of 1.3 is met midway between the two peaks.
    strength = 1.3 * (theirs + ours) / 2 / 0.7
    weaker = post_earlier("yield_MPa = 245\ntensile_MPa = 590", f"yield_MPa = {strength}\ntensile_MPa = {strength}")
    assert (weaker.checks[0].status, by_id(weaker)["blade.own_solve"].status) == ("pass", "fail")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('class = "PC6"', 'class = "PC5"', "ice class"),
        ("ear = 0.542", "ear = 0.58", "times those of"),
        ("diameter_m = 4.8", "diameter_m = 4.9", "another blade"),
        ("blades = 4", 'blades = 4\nhand = "left"', "right-handed"),
    ],
)
def test_an_earlier_release_s_results_of_another_case_are_refused(post_earlier, old, new, message):
    with pytest.raises(InputError, match=message):
        post_earlier(old, new)
