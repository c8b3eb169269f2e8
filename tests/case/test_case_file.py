import shutil

import numpy as np
import pytest
from cases import EXAMPLES, example_case, reference_case

import bladefea

TEXT = (EXAMPLES / "open-pc5" / "case.toml").read_text()


@pytest.fixture
def path(tmp_path):
    return shutil.copytree(EXAMPLES / "open-pc5", tmp_path / "Åbo propeller") / "case.toml"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("diameter_m = 4.0", "diamter_m = 4.0", "propeller.diamter_m is not a known key. Did you mean 'diameter_m'?"),
        ("[material]", "[materials]", "Did you mean 'material'?"),
        ("[material]", "[material]\nrpm = 3", "It belongs under [propeller]"),
        ("ducted = false", "", "propeller.ducted is missing"),
        ("ducted = false", 'ducted = "no"', "true or false"),
        ("ducted = false", "ducted = False", "lower case"),
        ("rpm = 150", "rpm = true", "should be a number"),
        ("rpm = 150", "rpm = nan", "finite"),
        ("rpm = 150", "rpm = 2.5", "Check its unit"),
        ("rpm = 150", "rpm = 150\nrpm = 140", "given twice"),
        ("diameter_m = 4.0", "diameter_m = 4000", "Check its unit"),
        ("diameter_m = 4.0", "diameter_m = 4,0", "line 6, 'diameter_m = 4,0'"),
        ("hub_diameter_m = 1.2", "hub_diameter_m = 2.6", "hub"),
        ('class = "PC5"', 'class = "PC9"', "'PC9' is not an ice class"),
        ('class = "PC5"', "class = PC5", "quotes"),
        ('class = "PC5"', 'class = "IA"\nrules = "iacs-i3"', "has no class IA"),
        ('class = "PC5"', 'class = "PC5"\nfailure_load = "fe"', "dnv-cg-0041"),
        ('name = "13Cr4Ni"', 'name = "CU5"', "not a known material"),
        ('name = "13Cr4Ni"', "", "density_kg_m3"),
        ("yield_MPa = 550", "yield_MPa = 800", "above tensile_MPa"),
        ("yield_MPa = 550", "fatigue_strength_1e7_MPa = 100", "not interchangeable"),
        ('"sections.csv"', '"missing.csv"', "missing.csv: no such file"),
        ('sections = "sections.csv"', "", "either sections"),
        ("title =", "format = 2\ntitle =", "Upgrade"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(cli, path, old, new, words):
    assert old in TEXT
    path.write_text(TEXT.replace(old, new, 1))
    status, out, error = cli("loads", path)
    assert (status, out) == (2, "")
    assert str(path) in error and words in error and "Traceback" not in error


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_case_as_windows_saves_it(path, encoding, line_end):
    path.write_bytes(TEXT.replace("Open propeller", "Jäänmurtaja").replace("\n", line_end).encode(encoding))
    case = bladefea.read_case(path)
    assert (case.title, case.propeller.rpm) == ("Jäänmurtaja, PC5", 150)


@pytest.mark.parametrize(
    "typed", [r'"tables\new.csv"', r'"tables\\new.csv"', r"'tables\new.csv'", r'".\tables\new.csv"']
)
def test_windows_paths(path, typed):
    path.write_text(TEXT.replace('"sections.csv"', typed))
    assert bladefea.read_case(path).blade.sections == path.parent / "tables" / "new.csv"


def test_the_material_table():
    def properties(**table):
        nothing = dict.fromkeys(["yield_MPa", "tensile_MPa", "youngs_modulus_GPa", "poisson"])
        return bladefea.rule_loads(reference_case(material=nothing | table))["material"]

    assert properties(name="12cr 1ni")["fatigue_strength_MPa"] == 114
    assert properties(name="12Cr1Ni", galvanic_protection=True)["fatigue_strength_MPa"] == 144
    assert [properties(name="CU3", poisson=0.3)[key] for key in ("yield_MPa", "poisson")] == [245, 0.3]


def test_a_case_can_be_made_again_from_what_it_was_given():
    case = reference_case(ice={"class": "pc(4)"})
    assert bladefea.make_case(case.given()) == case


def test_a_case_takes_numpy_numbers_arrays_and_paths():
    load = {"name": "tip", "side": "back", "force_kN": 40.0}
    plain = reference_case(load_case=[load | {"r_R": [0.75, 1.0], "x_c": [0.0, 0.5]}], edges={"radii": [0.5, 0.75]})
    from_numpy = reference_case(
        propeller={"blades": np.int64(4), "rpm": np.float32(150), "ducted": np.False_, "ear": np.array(0.559)},
        blade={"sections": EXAMPLES / "open-pc5" / "sections.csv"},
        material={"name": np.str_("13Cr4Ni")},
        load_case=(load | {"r_R": np.array([0.75, 1]), "x_c": (np.int32(0), np.float64(0.5))},),
        edges={"radii": np.linspace(0.5, 0.75, 2)},
    )
    assert repr(from_numpy.given()) == repr(plain.given())


@pytest.mark.parametrize(
    ("value", "words"), [(np.True_, "should be a number"), (np.float32("nan"), "finite"), (np.ones(2), "a number")]
)
def test_numpy_values_are_validated_as_strictly_as_others(value, words):
    with pytest.raises(bladefea.InputError, match=rf"propeller\.rpm .*{words}"):
        reference_case(propeller={"rpm": value})


def test_a_file_and_a_dictionary_are_each_sent_to_their_function(path):
    for file in (path, str(path)):
        with pytest.raises(bladefea.InputError, match="use read_case"):
            bladefea.make_case(file)
    with pytest.raises(bladefea.InputError, match="use make_case"):
        bladefea.read_case(reference_case().given())


def test_a_case_shows_itself_briefly_and_escapes_its_title():
    case = example_case("propulsion-line", title="<b>&", load_case=[{"name": "spin", "rpm": 100}])
    assert repr(case) == str(case)
    assert repr(case).startswith("Case('<b>&', tables: propeller, blade,") and len(repr(case)) < 200
    assert repr(reference_case().ice) == "IceTable(ice_class='PC5')"
    html = case._repr_html_()
    shown = ("&lt;b&gt;&amp;", "sections = sections.csv", "[blade_bolts]", "of [[section]]", ">spin<")
    assert [words for words in shown if words not in html] == []


def test_a_series_blade_needs_no_table():
    blade = {"sections": None, "offsets": None, "series": "B", "pitch_ratio": 0.9}
    assert bladefea.case_blade(reference_case(blade=blade)).pitch_mm(0.7) == pytest.approx(3600)
    with pytest.raises(bladefea.InputError, match=r"needs blade\.pitch_ratio"):
        bladefea.case_blade(reference_case(blade=blade | {"pitch_ratio": None}))
