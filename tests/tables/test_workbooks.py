"""Workbooks as people make them. LibreOffice 7.4 saved data/libreoffice.*, and scripts wrote the other files there."""

import zipfile
from pathlib import Path

import openpyxl
import pytest
from odfdo import Document, Element

import bladefea
from bladefea.errors import InputError
from bladefea.tables import read_table

DATA = Path(__file__).with_name("data")
NAMES = {"radius": ["r"], "chord": [], "skew": [], "thickness": ["t"], "rake": []}
BLADE = {"diameter_m": 2.8, "hub_diameter_m": 0.7, "blades": 4, "thickness_form": "elliptic", "mean_line": "parabolic"}
HEADINGS = ["r/R", "chord", "skew"]


def saved(tmp_path, rows, *merged, change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for area in merged:
        book.active.merge_cells(area)
    if change:
        change(book.active)
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in parts.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new))
    return path


def numbers(table):
    return [table.numbers(column).tolist() for column in table.columns if column.name]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_format_gives_what_its_sheet_shows(tmp_path, suffix):
    # The content tells the format, not the name.
    (tmp_path / "table").write_bytes((DATA / f"libreoffice.{suffix}").read_bytes())
    table = read_table(tmp_path / "table", NAMES, ["radius"])
    assert numbers(table) == [
        [0.2, 0.4, 0.6, 1],
        [1250.5, 1400, 1500, 0],
        [-1.25, 2, 2, 14.125],
        [20, 12.5, 8, 3],
        [10] * 4,
    ]
    assert table.text(table.columns[5]) == ["Гребной винт", "", "", ""]
    assert sorted(warning.removeprefix("table, sheet 'Blade', ").split(",")[0] for warning in table.warnings) == [
        "cell B7: struck through",
        "column E: hidden",
        "row 10: left out",
        "row 6: hidden",
    ]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_cells_that_hold_no_plain_number(suffix):
    path = DATA / f"libreoffice.{suffix}"
    with pytest.raises(InputError, match="cell A2: its format shows the number in thousands or millions"):
        read_table(path, {"stiffness": []})
    table = read_table(path, {"day": [], "flag": [], "broken": []}, words=True)
    day, flag, broken = (table.text(column)[0] for column in table.columns[1:])
    assert (day[:10], flag in ("True", "1"), broken) == ("2024-05-01", True, "#DIV/0!")


def test_a_hidden_section_is_named():
    blade = bladefea.read_blade(DATA / "hidden_row.xlsx", **BLADE)
    assert any("row 6: hidden, but read" in warning for warning in blade.warnings)


def test_a_camber_in_percent_is_that_of_the_text_table():
    book, text = (bladefea.read_blade(DATA / name, **BLADE) for name in ("percent.xlsx", "percent.csv"))
    assert book.profiles[0].back_mm == pytest.approx(text.profiles[0].back_mm)


def test_fractions_under_a_heading_in_percent_are_doubted(tmp_path):
    (tmp_path / "sections.csv").write_text((DATA / "percent.csv").read_text().replace("f/c", "f/c [%]"))
    warnings = bladefea.read_blade(tmp_path / "sections.csv", **BLADE).warnings
    assert any("all of 'f/c [%]' is under 0.15%" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("value", "code", "percent"),
    [
        *((0.03, code, 3) for code in ("0%", "0.0%_)", "0.0% ", '0.0%;-0.0%;"-"', "0.0%;@", "%0.0", "0.0\\ %")),
        (-0.03, "0.0%;[Red](0.0%)", -3),
        *((3, code, 3) for code in ('0.0"%"', "0.0\\%", "0.0_%", "#,##0.0", "General")),
    ],
)
def test_every_percent_format_is_read_as_it_is_shown(tmp_path, value, code, percent):
    path = saved(tmp_path, [["t/c [%]"], [value]], change=lambda sheet: setattr(sheet["A2"], "number_format", code))
    assert numbers(read_table(path, NAMES)) == [[pytest.approx(percent)]]


def test_formulas_that_were_never_worked_out_are_refused(tmp_path):
    # XlsxWriter stores zero, and openpyxl stores nothing.
    with pytest.raises(InputError, match=r"cell [A-Z]\d+: a formula without a saved value"):
        bladefea.read_blade(DATA / "uncalculated_sections.xlsx", **BLADE)
    for rows in ([HEADINGS, [0.2, 1, 2], ["=A2*2", "=B2", "=C2"]], [["r/R", 0.2, 1], ["chord", "=1", "=2"]]):
        with pytest.raises(InputError, match="a formula without a saved value"):
            read_table(saved(tmp_path, rows), NAMES)
    unused = [[*HEADINGS, "area"], [0.2, 1, 2, "=A2*B2"], ["Sum", "=B2"]]
    assert numbers(read_table(saved(tmp_path, unused), NAMES)) == [[0.2], [1], [2]]


def test_a_zero_is_doubted_only_where_no_calculation_shows(tmp_path):
    def warnings(*results, asks_to_calculate):
        path = saved(tmp_path, [HEADINGS, [0.2, "=1", "=2"]])
        for formula, result in enumerate(results, 1):
            content = zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml")
            empty = next(v for v in (b"<v></v>", b"<v/>", b"<v />") if v in content)
            rewritten(path, b"<f>%d</f>%b" % (formula, empty), b"<f>%d</f><v>%d</v>" % (formula, result))
        if not asks_to_calculate:
            rewritten(path, b'fullCalcOnLoad="1"', b"")
        return " ".join(read_table(path, NAMES).warnings)

    assert warnings(5, 0, asks_to_calculate=False) == ""
    assert "cell C2: the saved value of a formula" in warnings(5, 0, asks_to_calculate=True)
    assert "cells B2, C2: the saved value of a formula" in warnings(0, 0, asks_to_calculate=False)


def test_merged_cells_count_wherever_they_reach(tmp_path):
    rows = [HEADINGS, [0.2, 900, 1], [0.6, None, None], [1, 0, None]]
    assert numbers(read_table(saved(tmp_path, rows, "B2:B3", "C2:C3", "B4:C4"), NAMES))[1:] == [
        [900, 900, 0],
        [1, 1, 0],
    ]
    across = [["r/R", 0.2, 0.6, 1], ["chord", 900, None, 0], ["skew", 4]]
    assert numbers(read_table(saved(tmp_path, across, "B2:C2", "B3:D3"), NAMES))[1:] == [[900, 900, 0], [4, 4, 4]]


def test_cells_that_are_merged_for_their_looks_add_nothing(tmp_path):
    rows = [["r/R", None, "chord"], [0.2, None, 900], [], [1, None, 0]]
    table = read_table(saved(tmp_path, rows, "A1:B1", "A2:B3", "C2:C3", "A4:B4"), NAMES)
    assert table.cells == ("0.2\n1", "\n", "900\n0")


def test_a_typed_number_with_three_decimals_is_doubted_among_real_ones(tmp_path):
    table = read_table(saved(tmp_path, [HEADINGS, [0.25, 900.5, 1.125], [0.5, "2.500", 1.375]]), NAMES)
    (warning,) = table.warnings
    assert "row 3, column 'chord': '2.500' was read as 2.5, but may mean 2500" in warning


def test_a_small_file_cannot_stand_for_endless_cells(tmp_path):
    def spreadsheet(cell):
        document = Document("spreadsheet")
        document.body.clear()
        row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
        heading = "<table:table-row><table:table-cell><text:p>chord</text:p></table:table-cell></table:table-row>"
        document.body.append(Element.from_tag(f'<table:table table:name="A">{heading}{row}</table:table>'))
        document.save(tmp_path / "book.ods")
        return tmp_path / "book.ods"

    repeated = '<table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
    with pytest.raises(InputError, match="limit of 2,000,000 cells"):
        read_table(spreadsheet(repeated), NAMES)
    with pytest.raises(InputError, match="cell A2: a formula without a saved value"):
        read_table(spreadsheet('<table:table-cell table:formula="of:=1"/>'), NAMES)
    with pytest.raises(InputError, match="limit of 1,000 columns"):
        read_table(saved(tmp_path, [["chord"] * 1001, [1]]), NAMES)
