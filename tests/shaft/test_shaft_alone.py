"""A case for the shaft line needs no blade, where the propeller's particulars give the loads."""

import json

import pytest
import tomli_w
from cases import REFERENCE
from pytest import approx
from shaft_cases import GIVEN, bearing, case_data, clutch, section, two_masses

import bladefea
from bladefea.errors import InputError

PARTICULARS = {"ear": 0.55, "bollard_pitch_m": 2.6}
TORSION = two_masses(20) | {
    "method": "frequency-domain",
    "section": [section(at="shaft", kind="intermediate", diameter_mm=600)],
}
BENDING = {
    "station": [GIVEN],
    "section": [section(diameter_mm=700)],
    "bearing": [bearing(capacity_kN=8000)],
    "clutch": [clutch()],
}


def alone(shaftline, ice=None, **propeller):
    data = case_data(shaftline, ice, **(PARTICULARS | propeller))
    return {key: data[key] for key in ("propeller", "ice", "shaftline")}


def utilisations(result):
    return {check.id: check.utilisation or 0 for check in result.checks if check.id.startswith("shaft.")}


@pytest.mark.parametrize("table", [TORSION, BENDING], ids=["torsion", "bending"])
def test_the_same_results_as_with_the_blade(table):
    whole = bladefea.check(bladefea.make_case(case_data(table, **PARTICULARS), REFERENCE), only="shaft")
    ice = {"failure_force_kN": whole.loads.F_ex_kN} if table is BENDING else None
    result = bladefea.check(bladefea.make_case(alone(table, ice)))
    assert utilisations(result) == approx(utilisations(whole), rel=1e-12)
    assert result.verdict == whole.verdict == "pass"
    assert result.get_check("blade.all").demanded
    assert ("ice.failure_force_kN" in [entry.key for entry in result.needs_approval]) == (table is BENDING)


def test_without_the_failure_load_its_checks_are_not_passed():
    result = bladefea.check(bladefea.make_case(alone(BENDING)))
    unmade = {check.id for check in result.checks if check.required and check.status == "not assessed"}
    assert unmade == {"shaft.bending.a", "shaft.bearing_failure.a"}
    assert (result.verdict, result.shaftline.F_ex_kN, result.data.get("pyramid")) == ("not assessed", None, None)


def test_the_commands(cli, tmp_path):
    (path := tmp_path / "case.toml").write_text(tomli_w.dumps(alone(TORSION)))
    assert cli("check", path, "--out", tmp_path / "out")[0] == 0
    assert "shaft line alone" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert not bladefea.read_result(tmp_path / "out").has_blade
    assert "Q_max_kNm" in cli("loads", path)[1]
    assert "F_ex_kN" not in json.loads(cli("loads", path, "--json")[1])["loads"]
    assert cli("sweep", path, "--vary", "ice.class=PC6,PC7", "--out", tmp_path / "sweep")[0] == 0
    for command in (("check", "--only", "blade"), ("mesh", "-o", tmp_path / "a.inp"), ("size",)):
        status, _, error = cli(command[0], path, *command[1:])
        assert (status, "[blade]" in error) == (2, True)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (alone(TORSION, ear=None, bollard_pitch_m=None), r"need propeller\.ear, propeller\.bollard_pitch_m"),
        (alone(TORSION, hub_diameter_m=4), "not less than"),
        (alone(TORSION) | {"hub": {}}, r"the group hub needs the table \[blade\]"),
        (alone(TORSION) | {"blade": {"series": "B", "pitch_ratio": 0.9}}, r"\[material\] is missing"),
    ],
)
def test_what_is_missing_is_named(data, words):
    with pytest.raises(InputError, match=words):
        bladefea.check(bladefea.make_case(data))
