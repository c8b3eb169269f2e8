"""A Baltic case cites the Baltic rules, and UR I3 only for what they lack."""

import ast
import json
import re
from pathlib import Path

import pytest
from cases import example_case

import bladefea
from bladefea.rules.citations import BALTIC_NUMBERS, baltic_citation, references

PACKAGE = Path(bladefea.__file__).parent
NUMBER = r"(?:Eq\. |Tables? )?\d+(?:\.\d+)*"
CITED = re.compile(rf"UR I3 ({NUMBER}(?:(?:, | to | and ){NUMBER})*)")


def with_a_baltic_number(text):
    cited = (reference for listed in CITED.findall(text) for reference in references(listed.replace(" and", ",")))
    return {reference for reference in cited if reference in BALTIC_NUMBERS}


@pytest.mark.parametrize(
    ("ur_i3", "baltic"),
    [
        ("Eq. 42", "FSICR 2021 Eq. 6.39"),
        ("Eq. 45 to 47, 49", "FSICR 2021 Eq. 6.41, 6.42, 6.45"),
        ("5.3.7, Eq. 13", "FSICR 2021 6.5.1.7, Eq. 6.12"),
        ("Tables 7, 8", "FSICR 2021 Table 6-8, Table 6-9"),
        ("Eq. 40, 49, 61", "FSICR 2021 Eq. 6.45, using UR I3 Eq. 40, 61"),
        ("6.5.2.3, 6.5.2.4", "FSICR 2021 6.6.4, using UR I3 6.5.2.3, 6.5.2.4"),
        ("6.5.1.1", "FSICR 2021 6.6.3, using UR I3 6.5.1.1"),
        ("Table 15", "UR I3 Table 15 (not in FSICR 2021)"),
    ],
)
def test_citations(ur_i3, baltic):
    assert baltic_citation(ur_i3) == baltic


def test_no_group_cites_ur_i3_for_what_the_baltic_rules_have(tmp_path):
    case = example_case("propulsion-line", ice={"class": "IA"}, propeller={"azimuthing": True})
    result = bladefea.check(case, only="blade,open-water,hub,shaft,appendages", refine=0.35)
    assert with_a_baltic_number(json.dumps(result.data)) == set()
    # Chapter 6 has no torque amplitude, no blocks for a Miner sum and no material data.
    lacking = re.findall(r'UR I3 ([^"()]*) \(not in FSICR 2021\)', json.dumps(result.data))
    assert set(lacking) <= {"Eq. 35", "Eq. 61", "Eq. 60, 61", "Table 15"}
    assert result.get_check("hub.bolt_fatigue").demanded
    assert "Eq. 6.19" in result.get_check("shaft.thrust.thrust").note
    assert "FSICR 2021 6.6.3" in [step.clause for step in result.get_check("hub.crank_pin_fatigue").steps]
    assert result.get_check("blade.static").clause == "FSICR 2021 Eq. 6.39"
    assert result.load_trace["F_ex_kN"].clause == "FSICR 2021 Eq. 6.35"


def texts(path):
    """What a file may show to a user: a template, or the strings of a module but for its docstrings."""
    source = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        return [source]
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
    return [str(node.value) for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]


def test_no_message_goes_round_the_table():
    """This also holds the warnings and errors that no test case brings about."""
    paths = [path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".html") and path.name != "rule_sets.py"]
    found = {
        f"{path.name}: {reference}" for path in paths for reference in with_a_baltic_number("\n".join(texts(path)))
    }
    assert sorted(found) == []
