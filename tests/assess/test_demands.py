"""Materials (UR I3 section 3, Baltic rules 6.4), and what else a case implies."""

import pytest
from baltic_cases import LIGHT, POD, THRUSTER, baltic_case
from cases import EXAMPLES

import bladefea
from bladefea.assess.basis import design_basis
from bladefea.assess.toughness import toughness_findings


def material_checks(tables=THRUSTER, **changes):
    findings = toughness_findings(design_basis(baltic_case(tables, **changes)))
    return {check.id.removeprefix("material."): check for check in findings.checks}


@pytest.mark.parametrize(
    ("name", "values", "statuses"),
    [
        ("CU3", {"elongation_percent": 15}, {"blade_elongation": "pass"}),
        ("19Cr10Ni", {"elongation_percent": 14.9}, {"blade_elongation": "fail"}),
        ("13Cr4Ni", {"elongation_percent": 15}, {"blade_elongation": "pass", "blade": "not assessed"}),
        ("13Cr4Ni", {"elongation_percent": 19, "charpy_J": 19}, {"blade_elongation": "pass", "blade_charpy": "fail"}),
        ("12Cr1Ni", {"charpy_J": 20}, {"blade_charpy": "pass", "blade": "not assessed"}),
    ],
)
def test_the_blades_ductility(name, values, statuses):
    checks = material_checks(material={"name": name} | values)
    assert {id: check.status for id, check in checks.items()} == statuses | {"parts": "not assessed"}


@pytest.mark.parametrize(
    ("ice", "part", "kind", "least_J", "clause"),
    [
        ("IA", "hub", "nodular-iron", 10, "FSICR 2021 6.4.1"),
        ("IA", "hub", "bronze", None, None),
        ("IA", "pitch_mechanism", "bronze", 20, "FSICR 2021 6.4.2"),
        ("PC7", "pitch_mechanism", "bronze", None, None),
        ("PC7", "propeller_shaft", "steel", 20, "UR I3 3.2"),
        ("PC7", "exposed_machinery", "steel", 20, "UR I3 3.3"),
    ],
)
def test_the_charpy_energy_of_the_other_parts(ice, part, kind, least_J, clause):
    checks = material_checks(ice={"class": ice}, part_material={part: {"kind": kind, "charpy_J": 12}})
    check = checks.get(f"{part}_charpy")
    assert (check and (check.limit, check.clause)) == (least_J and (least_J, clause))


def test_a_bolt_of_nodular_iron_fails_the_case():
    case = baltic_case(LIGHT, part_material={"blade_bolts": {"kind": "nodular-iron", "charpy_J": 30}})
    result = bladefea.check(case, only="blade", refine=0.35)
    assert (result.verdict, result.governing.id) == ("fail", "material.blade_bolts_kind")


@pytest.mark.parametrize(("elongation", "verdict"), [(20, "not assessed"), (10, "fail")])
def test_a_material_alone_earns_no_pass(elongation, verdict):
    case = baltic_case(LIGHT, material={"elongation_percent": elongation}, appendages={"allowable": {}})
    assert bladefea.check(case, only="appendages").verdict == verdict


def test_only_the_parts_that_the_propeller_has_are_demanded():
    assert material_checks(LIGHT)["parts"].note.endswith("for propeller_shaft")
    assert material_checks(LIGHT, part_material={"propeller_shaft": {"kind": "steel"}})["parts"].note.endswith("_J")
    assert "parts" not in material_checks(LIGHT, part_material={"propeller_shaft": {"kind": "steel", "charpy_J": 27}})
    note = material_checks(appendages={"pod": POD})["parts"].note
    assert note.endswith("hub, thruster_body, blade_bolts, pitch_mechanism, propeller_shaft, strut_bolts")


def test_a_kind_that_contradicts_the_alloy_is_refused():
    with pytest.raises(bladefea.InputError, match='13Cr4Ni is "steel"'):
        baltic_case(LIGHT, material={"name": "13Cr4Ni", "kind": "bronze"})


def test_what_the_rules_demand_stands_beside_a_pass(cli, tmp_path):
    case = EXAMPLES / "open-pc5" / "case.toml"
    status, out, _ = cli("check", case, "--only", "blade", "--refine", 0.35, "--no-report", "--out", tmp_path)
    demanded = {check.id: check.clause for check in bladefea.read_result(tmp_path).checks if check.demanded}
    assert demanded == {
        "hub.all": "UR I3 6.4.1",
        "shaft.all": "UR I3 6.5",
        "material.blade": "UR I3 3.1",
        "material.parts": "UR I3 3.1, 3.2",
    }
    *_, last_demand, verdict, _ = out.splitlines()
    assert status == 0 and "(material.parts)" in last_demand
    assert verdict.startswith("PASS") and verdict.endswith("4 requirements not assessed")
