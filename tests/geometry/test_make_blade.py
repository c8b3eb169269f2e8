"""A table in Python must give the blade, and the messages, that it gives in a file."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from bladefea import InputError, make_blade, read_blade

SIZE = {"diameter_m": 4, "hub_diameter_m": 1.0, "blades": 4}
NAMED = {**SIZE, "thickness_form": "naca16", "mean_line": "a0.8"}
R = np.array([0.25, 0.4, 0.6, 0.8, 0.9, 1.0])
X = np.array([0, 0.025, 0.3, 0.5, 0.9, 1])
THICKNESS = np.array([220, 170, 110, 60, 40, 20])
RADIAL = {
    "r/R": R,
    "c/D": np.array([900, 1200, 1400, 1300, 1000, 400]) / 4100,
    "Pitch [m]": np.array([3.412, 3.705, 4.001, 3.925, 3.875, 3.625]),  # These look like grouped digits.
    "skew_deg": np.array([0, -3, 2, 12, 19, 27]),
    "rake/D": np.array([0, 1e-05, 0.01, 0.02, 0.03, 0.04]),
}
SECTIONS = {**RADIAL, "Thickness [mm]": THICKNESS, "f/c": np.full(6, 0.02)}
BACK = np.outer(THICKNESS, np.sqrt(X * (1 - X)))
OFFSETS = {"r/R": np.repeat(R, 6), "x/c": np.tile(X, 6), "back_mm": 1.5 * BACK.ravel(), "face_mm": -BACK.ravel() / 2}


@pytest.fixture
def from_files(tmp_path, monkeypatch):
    """The files have the names that messages give to tables in Python."""
    monkeypatch.chdir(tmp_path)

    def read(*tables, **options):
        names = ["sections", "offsets"][: len(tables)]
        for name, table in zip(names, tables, strict=True):
            pd.DataFrame(table).to_csv(name, index=False, float_format="%.17e")
        return read_blade(*names, **options)

    return read


def content(blade):
    radial = [values.tolist() for values in vars(blade.radial).values()]
    profiles = [(p.r_R, p.x_c.tolist(), p.back_mm.tolist(), p.face_mm.tolist()) for p in blade.profiles]
    size = (blade.diameter_mm, blade.hub_diameter_mm, blade.blades, blade.root_fillet_mm, blade.edge_thickness_mm)
    return radial, profiles, size, blade.hand, blade.assumptions, blade.warnings


def with_cell(name, row, value, table=SECTIONS):
    values = table[name].tolist()
    values[row] = value
    return {**table, name: values}


FORMS = {
    "arrays": dict,
    "lists": lambda table: {name: values.tolist() for name, values in table.items()},
    "tuples of NumPy numbers": lambda table: {name: tuple(values) for name, values in table.items()},
    "Series": lambda table: {name: pd.Series(values) for name, values in table.items()},
    "frame": pd.DataFrame,
    "frame, tip first": lambda table: pd.DataFrame(table)[::-1],
    "frame of text": lambda table: pd.DataFrame(table).astype(str),
    "frame of nullable types": lambda table: pd.DataFrame(table).convert_dtypes(),
    "frame with an empty row": lambda table: pd.DataFrame(table).reindex(range(-1, 50)),
    "r/R as the index": lambda table: pd.DataFrame(table).set_index("r/R"),
    "r/R as index and column": lambda table: pd.DataFrame(table).set_index("r/R", drop=False),
    "two levels of index": lambda table: pd.DataFrame(table).set_index(list(table)[:2]),
    "frame turned on its side": lambda table: pd.DataFrame(table).T,
    "structured array": lambda table: pd.DataFrame(table).to_records(index=False),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_gives_the_files_blade_to_the_last_bit(form, from_files):
    assert content(make_blade(form(SECTIONS), **NAMED)) == content(from_files(SECTIONS, **NAMED))
    assert content(make_blade(form(RADIAL), form(OFFSETS), **SIZE)) == content(from_files(RADIAL, OFFSETS, **SIZE))


def test_the_blade_has_the_given_values():
    blade = make_blade(SECTIONS, **NAMED)
    assert blade.radial.chord_mm.tolist() == (RADIAL["c/D"] * 4000).tolist()
    assert blade.pitch_mm(R) == pytest.approx([3412, 3705, 4001, 3925, 3875, 3625])
    assert blade.max_thickness_mm(R) == pytest.approx(THICKNESS)


def test_options_and_warnings_are_those_of_a_file(from_files):
    table = {**SECTIONS, "Remark": list("abcdef")}
    del table["rake/D"]
    options = {**NAMED, "hand": "left", "rake": "total", "root_fillet_mm": 50, "edge_thickness_mm": 3}
    blade = make_blade(table, **options)
    assert content(blade) == content(from_files(table, **options))
    assert "sections: these columns were not used: 'Remark'." in blade.warnings


def test_headings_in_two_levels(from_files):
    units = pd.DataFrame(RADIAL)
    units.columns = pd.MultiIndex.from_tuples(
        [("r/R", ""), ("c/D", "-"), ("Pitch", "m"), ("Skew", "deg"), ("rake/D", "")]
    )
    wide = pd.DataFrame(OFFSETS).pivot(index="x/c", columns="r/R")
    expected = content(from_files(RADIAL, OFFSETS, **SIZE))
    assert content(make_blade(units, wide, **SIZE)) == expected
    assert content(make_blade(units, wide.swaplevel(axis=1), **SIZE)) == expected


def test_single_precision_keeps_its_decimals():
    blade = make_blade({**SECTIONS, "r/R": R.astype(np.float32)}, **NAMED)
    assert blade.radial.r_R.tolist() == R.tolist()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (with_cell("c/D", 2, np.nan), "sections, row 2, column 'c/D': the cell is empty"),
        (with_cell("skew_deg", 0, None), "sections, row 0, column 'skew_deg': the cell is empty"),
        (with_cell("r/R", 5, pd.NA), "sections, row 5, column 'r/R': the cell is empty"),
        ({**SECTIONS, "f/c": np.ma.masked_greater(R / 50, 0.019)}, "row 5, column 'f/c': the cell is empty"),
        (with_cell("c/D", 1, np.inf), "row 1, column 'c/D': 'inf' is not a number"),
        (with_cell("c/D", 1, True), "row 1, column 'c/D': 'True' is not a number"),
        (with_cell("c/D", 1, 1j), "row 1, column 'c/D': '1j' is not a number"),
        (with_cell("c/D", 3, [0.3]), "column 'c/D': row 3 holds a list"),
        (with_cell("c/D", 3, 30), "sections, row 3: c/D is 30, wider than any blade"),
        (with_cell("r/R", 2, 0.4), "row 2: r/R 0.4 comes twice, also in row 1"),
        (pd.DataFrame(with_cell("c/D", 2, np.nan)).T, "sections, column 2, row 'c/D': the cell is empty"),
        ({**SECTIONS, "r/R": R[1:]}, "column 'r/R': 5 values, but the column 'c/D' has 6"),
        ({**SECTIONS, "f/c": 0.02}, "column 'f/c': this is a single float"),
        ({**SECTIONS, "r/R": R[:, None]}, r"column 'r/R': this is an array of shape \(6, 1\)"),
        ({**SECTIONS, "r/R": pd.Series(R), "c/D": pd.Series(RADIAL["c/D"])[::-1]}, "Series with different indexes"),
        ({**SECTIONS, "Chord": R}, "the column 'Chord' has no unit"),
        (pd.DataFrame(SECTIONS).set_index("r/R").rename_axis(None), "no column for 'radius'.*give the index that name"),
        (pd.DataFrame(np.ones((6, 3))), "no column for 'radius'"),
        (pd.DataFrame(SECTIONS)[:0], "no rows"),
        ({}, "the table has no columns"),
        ({"r/R": np.ones(50_001)}, "more than the limit of 50,000 rows"),
        ("sections.csv", "not the text 'sections.csv'. To read a file, use read_blade"),
        (Path("sections.csv"), "use read_blade"),
        (np.ones((6, 3)), r"not an array of shape \(6, 3\). Give each column a heading"),
        (pd.Series(R), "Give each column a heading"),
        (None, "must be a data frame or a mapping of heading to array, not None"),
    ],
)
def test_a_wrong_table_gets_a_message_with_its_place(table, message):
    with pytest.raises(InputError, match=message):
        make_blade(table, **NAMED)


def test_other_slips():
    with pytest.raises(InputError, match="offsets, row 7, column 'back_mm': the cell is empty"):
        make_blade(RADIAL, with_cell("back_mm", 7, np.nan, OFFSETS), **SIZE)
    with pytest.raises(InputError, match=r"offsets must be a data frame.*use read_blade"):
        make_blade(RADIAL, "offsets.csv", **SIZE)
    with pytest.raises(InputError, match=r"the table does not state .* Give propeller\.hub_diameter_m\."):
        make_blade(RADIAL, OFFSETS, diameter_m=4, blades=4)
    with pytest.raises(InputError, match=r"sections must be a str or a Path.*use make_blade"):
        read_blade(pd.DataFrame(SECTIONS), **NAMED)


def test_pandas_is_not_needed():
    table = {name: values.tolist() for name, values in SECTIONS.items()}
    code = f"import sys; sys.modules['pandas'] = None; import bladefea; bladefea.make_blade({table}, **{NAMED})"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
