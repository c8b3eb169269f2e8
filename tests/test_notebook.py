"""`check` and its result, as they are used in a notebook."""

import numpy as np
import pytest
from cases import reference_case

import bladefea

COARSE = {"only": "blade", "refine": 0.35}


def without_blade(case):
    return bladefea.make_case({key: table for key, table in case.given().items() if key != "blade"})


def test_a_blade_takes_the_place_of_the_cases():
    case = reference_case()
    own = bladefea.check(case, **COARSE)
    passed = bladefea.check(without_blade(case), blade=bladefea.case_blade(case), only="blade", refine=np.float64(0.35))
    assert passed.checks == own.checks
    assert "blade" in {assumption.key for assumption in passed.assumptions}


def test_the_result_names_no_file_of_a_blade_that_was_replaced():
    blade = bladefea.series_blade("B", diameter_m=5.0, blades=4, ear=0.6, pitch_ratio=0.9, thickness_scale=2)
    result = bladefea.check(reference_case(), blade=blade, **COARSE)
    assert result.blade.diameter_m == 5 and "sections.csv" not in result.provenance.sha256
    assert any("propeller.diameter_m is 4.0" in warning for warning in result.warnings)


def test_a_case_without_a_blade_or_with_a_wrong_one_says_what_to_pass():
    with pytest.raises(bladefea.InputError, match=r"\[blade\] is missing"):
        bladefea.check(without_blade(reference_case()))
    with pytest.raises(bladefea.InputError, match="must be a Blade, not the text"):
        bladefea.check(reference_case(), blade="sections.csv")


def test_a_result_shows_its_verdict_and_escapes_the_title():
    result = bladefea.check(reference_case().model_copy(update={"title": "<b>P1</b>"}), **COARSE)
    html = result._repr_html_()
    assert "&lt;b&gt;P1&lt;/b&gt;: pass" in html and "Blade static strength" in html and "not assessed" in html
    assert len(repr(result)) < 100


def test_an_unknown_check_is_named_with_the_nearest():
    with pytest.raises(bladefea.InputError, match=r"blade\.static"):
        bladefea.check(reference_case(), **COARSE).get_check("blade.statik")


def test_the_version_is_that_of_the_command(cli):
    assert cli("--version")[1].split() == ["bladefea", bladefea.__version__]
