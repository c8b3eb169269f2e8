"""Every case that a table shows is run as it is shown, or else is named."""

from pathlib import Path

import pytest
from cases import reference_case

from bladefea.errors import InputError
from bladefea.study.case_table import read_cases

DATA = Path(__file__).parents[1] / "tables" / "data"


def read(tmp_path, content):
    (tmp_path / "cases.csv").write_text(content, encoding="utf-8")
    return read_cases(reference_case(), tmp_path / "cases.csv")


def column(table, key):
    return [row[key] for row in table.changes]


def test_a_title_may_start_with_a_hash(tmp_path):
    table = read(tmp_path, "title,ice.class\n#1 bronze,PC1\n# 2,PC2\n#A,PC3\n# the ship as built\n#N/A,PC4\n#5,\n")
    assert (column(table, "ice.class"), table.warnings) == (["PC1", "PC2", "PC3", "PC4", None], ())


@pytest.mark.parametrize("row", ["#PC1,150", "# PC1,150", "#PC1,", "Total,450", "Summe,"])
def test_a_row_that_is_left_out_is_named(tmp_path, row):
    table = read(tmp_path, f"ice.class,propeller.rpm\nIA,200\n{row}\nIB,250\n")
    assert column(table, "ice.class") == ["IA", "IB"]
    assert [warning.startswith("cases.csv, row 3: ") for warning in table.warnings] == [True]


def test_a_case_is_not_taken_for_a_total_by_its_title(tmp_path):
    table = read(tmp_path, "title,ice.class,propeller.rpm\nTotal,PC1,100\nMax,,200\nTotal thrust,,250\n,,550\n")
    assert column(table, "propeller.rpm") == [100, 200, 250, 550]
    assert ["row 5: this was run as a case, but it holds the sums" in text for text in table.warnings] == [True]


def test_a_merged_class_counts_for_each_of_its_rows():
    assert column(read_cases(reference_case(), DATA / "merged_cases.xlsx"), "ice.class") == ["PC2"] * 3


@pytest.mark.parametrize("name", ["uncalculated_cases.xlsx", "uncalculated_cases.xls"])
def test_a_formula_without_a_value_does_not_keep_the_cases_own(name):
    with pytest.raises(InputError, match="cell B3: a formula without a saved value"):
        read_cases(reference_case(), DATA / name)


def test_remarks_and_row_numbers_are_no_keys(tmp_path):
    table = read(tmp_path, "No.,ice.class,Remarks\n1,PC5,as tendered\n2,PC4,\n,,see the letter\n")
    assert (table.changes, table.remarks) == ([{"ice.class": "PC5"}, {"ice.class": "PC4"}], ["as tendered", ""])


def test_headings_further_down_do_not_drop_the_cases_above(tmp_path):
    again = read(tmp_path, "ice.class,material.name\nPC1,CU3\n\nice.class,material.name\nIA,CU3\n")
    assert column(again, "ice.class") == ["PC1", "IA"]
    with pytest.raises(InputError, match="rows 1 and 4 each head a table"):
        read(tmp_path, "ice.class\nPC1\n\nice.class,material.name\nIA,CU3\n")


def test_a_table_across_keeps_its_rows_of_words(tmp_path):
    numbers = "propeller.rpm,150,160\npropeller.power_kW,5000,6000\n"
    assert column(read(tmp_path, f"ice.class,PC1,PC2\n{numbers}"), "ice.class") == ["PC1", "PC2"]
    for content in (f"ice.clas,PC1,PC2\n{numbers}", f"{numbers}ice.clas,PC1,\n"):
        with pytest.raises(InputError, match=r"Did you mean 'ice\.class'"):
            read(tmp_path, content)


def test_a_percentage_fits_its_key(tmp_path):
    table = read(tmp_path, "propeller.ear,shaftline.engine.max_torque_percent\n55%,110%\n")
    assert table.changes == [{"propeller.ear": 0.55, "shaftline.engine.max_torque_percent": 110}]


def test_a_heading_may_repeat_its_keys_unit_but_state_no_other(tmp_path):
    table = read(tmp_path, "```csv\ntitle,propeller.power_kW [kW]\nHe\u0301lice\xa0A,5500\n```\n")
    assert table.changes == [{"title": "Hélice A", "propeller.power_kW": 5500}]
    with pytest.raises(InputError, match="is not a key"):
        read(tmp_path, "propeller.power_kW [MW]\n5.5\n")


def test_a_numbered_key_is_read_with_the_same_care(tmp_path):
    own = {"name": "hit", "side": "back", "r_R": [0.6, 1], "x_c": [0, 0.2], "force_kN": 100}
    (tmp_path / "cases.csv").write_text("load_case[1].force_kN\n900\n1.200\n")
    table = read_cases(reference_case(load_case=[own]), tmp_path / "cases.csv")
    assert (column(table, "load_case[1].force_kN"), "may mean 1200" in table.warnings[0]) == ([900, 1.2], True)
