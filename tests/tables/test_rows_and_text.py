"""No row is left out, and no text or number is guessed at, without a word."""

import locale

import pytest
from cases import EXAMPLES

import bladefea
from bladefea.errors import InputError
from bladefea.tables import read_table

NAMES = {"radius": ["r"], "chord": []}
TITLES = {
    "cp1251": "Гребной винт",
    "gbk": "螺旋桨",
    "cp949": "프로펠러",
    "shift_jis": "プロペラ、翼",
    "cp1250": "Śruba napędowa",
}


def read(tmp_path, content, encoding="utf-8", **options):
    (tmp_path / "table.csv").write_bytes(content.encode(encoding))
    return read_table(tmp_path / "table.csv", NAMES, **options)


def case_with(tmp_path, first_line, encoding):
    rest = (EXAMPLES / "ducted-1a" / "case.toml").read_text().split("\n", 2)[2]
    (tmp_path / "sections.csv").write_bytes((EXAMPLES / "ducted-1a" / "sections.csv").read_bytes())
    (tmp_path / "case.toml").write_bytes(f"{first_line}\n{rest}".encode(encoding))
    return tmp_path / "case.toml"


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("r,chord\n1,900\n# checked, and signed\n2,800\nBy AB\n", None),
        ("r,chord\n1,900\n#1.5,850\n2,800\n", "row 3: left out as a comment"),
        ("r,chord\n1,900\n2,800\nTotal:,1700\nMean,850\n", "rows 4, 5: left out, since it is labelled as a total"),
        ("name,r,chord\n#1 root,1,900\nMean,2,800\ntip,3,0\n合计,6,1700\n", "row 5: left out"),
        ("r,chord\n1,900\n2,800\n#REF!,#REF!\n", "row 4: left out, since it holds error values"),
        ("r;chord\n1;900;as built\n2;800\n", "row 2: the text to the right"),
        ("r,chord,Remarks\n1,900,thin, as built\n2,800\n", None),
        ("r chord note\n1 900 as built\n2 800 -\n", None),
    ],
)
def test_rows_that_are_no_records(tmp_path, content, warning):
    table = read(tmp_path, content)
    assert table.numbers(table.column("chord"))[:2].tolist() == [900, 800]
    assert [warning in text for text in table.warnings] == ([True] if warning else [])


def test_a_label_on_many_rows_is_a_name(tmp_path):
    table = read(tmp_path, "load,r,chord\n" + "".join(f"Mean,{i},900\n" for i in range(20)))
    assert (table.numbers(table.column("radius")).tolist(), table.warnings) == (list(range(20)), ())


def test_a_remark_does_not_hide_decimal_commas(tmp_path):
    with pytest.raises(InputError, match="4 cells under 3 headings"):
        read(tmp_path, "r,chord,remarks\n0,2,900,root\n")


@pytest.mark.parametrize(
    ("content", "is_doubtful"),
    [
        ("r\tchord\n1\t2.500\n2\t3.000\n", True),
        ("r;chord\n1;2,500\n2;3,000\n", True),
        ("r,chord\n0.25,900\n0.5,2.500\n", True),
        ("r,chord\n0.25,2.500\n0.5,3.000\n", False),
        ("r,chord\n1,2.500\n2,3\n", False),
        ("r,chord\n1,2.500\n2,900.25\n", False),
    ],
)
def test_three_decimals_may_be_thousands(tmp_path, content, is_doubtful):
    warnings = read(tmp_path, content).warnings
    assert ["was read as 2.5, but may mean 2500" in warning for warning in warnings] == [True] * is_doubtful


@pytest.mark.parametrize("encoding", TITLES)
def test_a_title_in_a_code_page_is_read_and_doubted(tmp_path, encoding):
    title = TITLES[encoding]
    loads = bladefea.rule_loads(case_with(tmp_path, f'title = "{title}"', encoding))
    assert loads["title"] == title
    assert any(warning.startswith("case.toml: the encoding is in doubt") for warning in loads["warnings"])
    table = read(tmp_path, f"r,chord,name\n1,2,{title}\n", encoding, words=True)
    assert (table.cells[2], "the encoding is in doubt" in table.warnings[0]) == (title, True)


@pytest.mark.parametrize("title", ["Flügelgröße ±2°", "Jäänmurtaja Ø 4 m³", "Hélice à pas réglable"])
def test_western_text_is_not_doubted(tmp_path, title):
    case = bladefea.read_case(case_with(tmp_path, f'title = "{title}"', "cp1252"))
    assert (case.title, case.warnings) == (title, ())


def test_a_code_page_that_touches_no_value_is_not_doubted(tmp_path):
    assert bladefea.read_case(case_with(tmp_path, "# 螺旋桨", "gbk")).warnings == ()
    for encoding in ("gbk", "cp949", "shift_jis", "cp1251"):
        assert read(tmp_path, "r [°],chord\n1,2\n", encoding).column("radius").unit == "deg"


def test_the_machines_own_code_page_comes_first(tmp_path, monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "cp949")
    assert bladefea.read_case(case_with(tmp_path, 'title = "검토"', "cp949")).title == "검토"


def test_a_wide_table_and_a_long_key_are_refused_before_they_are_parsed(tmp_path):
    with pytest.raises(InputError, match="row 1: more than the limit of 1,000 columns"):
        read(tmp_path, (",".join(["r"] * 49_000) + "\n") * 3 + "r,chord\n1,2\n")
    for key in ("a." * 20_000 + "a = 1", "[" + '"a b" . ' * 20_000 + "a]"):
        with pytest.raises(InputError, match=r"line 1.*limit of 50 parts"):
            bladefea.read_case(case_with(tmp_path, key, "utf-8"))
