import datetime
import zipfile

import numpy as np
import openpyxl
import pytest

from bladefea.errors import InputError
from bladefea.tables import LENGTH_MM, read_chunks, read_table, text, write_csv
from bladefea.tables.headings import lookup, parse_heading

NAMES = {"radius": ["r"], "chord": ["c", "chord length"], "skew": ["skew angle"]}
CLEAN = "r/R,Chord [mm],Skew [°]\n0.2,1250.5,-1.25\n0.6,1500,2\n1,0,14.125\n"
VALUES = [[0.2, 0.6, 1], [1250.5, 1500, 0], [-1.25, 2, 14.125]]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
HEAD, BODY = CLEAN.split("\n", 1)


def saved(tmp_path, content, encoding="utf-8"):
    path = tmp_path / "table.csv"
    path.write_bytes(content.encode(encoding))
    return path


def workbook(tmp_path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


def values(path):
    table = read_table(path, NAMES, NAMES)
    columns = [table.column(name) for name in NAMES]
    assert [(column.unit, column.per) for column in columns] == [("", "r"), ("mm", ""), ("deg", "")]
    return [table.numbers(column).tolist() for column in columns]


SAVED_AS = {
    "clean": CLEAN,
    "semicolons and decimal commas": GERMAN,
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "spaces and decimal commas": GERMAN.replace(";", "   "),
    "comma and space": CLEAN.replace(",", ", "),
    "bars": "|r/R|Chord [mm]|Skew [°]|\n|---|---|---|\n" + "".join(f"|{r.replace(',', '|')}|\n" for r in BODY.split()),
    "quoted decimal commas": "".join('"' + row.replace(";", '","') + '"\n' for row in GERMAN.splitlines()),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "titles and notes": f"sep=,\nChord, by radius\nRev. 3,2024\n,,\n{HEAD}\n\n{BODY},,\nChecked, signed\n",
    "comments": f"# {HEAD}\n# from the drawing\n{BODY}#1.1,0,0\n",
    "row of units": "r/R,chord,skew\n[-],mm,(deg)\n" + BODY,
    "row of symbols": "Radius,Chord,Skew\nr/R,mm,deg\n" + BODY,
    "row of units with a gap": "r/R   chord   skew\n      (mm)    (deg)\n" + BODY.replace(",", "  "),
    "headings with spaces": "r/R  Chord length [mm]  Skew angle in deg\n" + BODY.replace(",", " "),
    "heading on two lines": 'r/R,"Chord\n[mm]",skew_deg\n' + BODY,
    "headings again": CLEAN.replace("0.6,", HEAD + "\n0.6,"),
    "capitals": CLEAN.upper(),
    "typographic minus": CLEAN.replace("-", "\N{MINUS SIGN}"),
    "grouped digits": GERMAN.replace("1250", "1.250").replace("1500", "1.500"),
    "digits grouped by spaces": GERMAN.replace("1250", "1\N{NO-BREAK SPACE}250"),
    "thousands from Excel": CLEAN.replace("1500", '"1,500"'),
    "units in cells": CLEAN.replace("1500", "1500 mm").replace(",2\n", ",2°\n").replace("0.2,", "20%,"),
    "margins": "".join(f",{row},,\n" for row in CLEAN.splitlines()),
    "other order and a remark": 'skew_deg,Note,c_mm,r/R\n-1.25,hub,1250.5,.2\n2,,1.5E3,.6\n14.125,"a,b",0,1\n',
    "across": "Blade 7\nr/R,0.2,0.6,1\nChord [mm],1250.5,1500,0\nSkew [°],-1.25,2,14.125\n",
    "across with units": "r/R;-;0,2;0,6;1\nChord;mm;1250,5;1500;0\nSkew;deg;-1,25;2;14,125\n",
    "across with spaces": "r/R 0.2 0.6 1\nChord length [mm] 1250.5 1500 0\nSkew [°] -1.25 2 14.125\n",
}


@pytest.mark.parametrize("name", SAVED_AS)
def test_every_way_of_saving_gives_the_same_numbers(tmp_path, name):
    assert values(saved(tmp_path, SAVED_AS[name])) == VALUES


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(tmp_path, monkeypatch, encoding, is_large):
    if is_large:
        monkeypatch.setattr(text, "MAX_TEXT_BYTES", 10)
    assert values(saved(tmp_path, CLEAN.replace("\n", "\r\n"), encoding)) == VALUES


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("Chord (mm)", ("chord", "mm", "")),
        ("chord / mm", ("chord", "mm", "")),
        ("Chord c in mm", ("chord", "mm", "")),
        ("chord_in", ("chord", "in", "")),
        ("Chord (c/D)", ("chord", "", "d")),
        ("c_D", ("chord", "", "d")),
        ("c/D [-]", ("chord", "", "d")),
        ("c/D %", ("chord", "%", "d")),
        ("Chord [% of D]", ("chord", "%", "d")),
        ("Radius r/R", ("radius", "", "r")),
        ("r_R", ("radius", "", "r")),
        ("chord_mm [m]", ("chord", "mm and m", "")),
        ("torque_kNm", ("torque", "knm", "")),
        ("Torque [kN·m]", ("torque", "knm", "")),
        ("p_N/mm2", ("pressure", "n/mm2", "")),
        ("Pressure (N/mm²)", ("pressure", "n/mm2", "")),
        ("t [s]", ("time", "s", "")),
        ("chord tolerance", (None, "", "")),
    ],
)
def test_headings(heading, expected):
    column = parse_heading(0, heading, lookup({**NAMES, "torque": [], "pressure": ["p"], "time": ["t"]}))
    assert (column.name, column.unit, column.per) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        (BODY, "no row of headings"),
        (HEAD, "no rows of numbers"),
        (CLEAN.replace("Chord", "Width"), "no column for 'chord' among 'r/R', 'Width"),
        (CLEAN.replace("1500", ""), r"row 3, column 'Chord \[mm\]': the cell is empty"),
        (CLEAN.replace("1500", "nan"), "row 3.*'nan' is not a number"),
        (CLEAN.replace("1500", "1e999"), "row 3.*not a number"),
        (CLEAN.replace("1500", "1_500"), "row 3.*not a number"),
        (CLEAN.replace("1500", "1.5 m"), "row 3.*not a number"),
        (CLEAN.replace("0.6", "#REF!"), "row 3.*'#REF!' is not a number"),
        (CLEAN.replace("0.6,1500,2", "see,the,drawing"), "row 3.*not a number"),
        (GERMAN.replace("1500", "1.500"), "row 3.*may mean 1.5 or 1500"),
        (GERMAN.replace("1500", "01.Mai"), "row 3.*is a date"),
        (CLEAN.replace(".", ","), "row 2: 6 cells under 3 headings"),
        ("r/R,0.2,0.6,1\nc [mm],1,2,3\nSkew [°],5,,\n", "column 3, row 'Skew.*the cell is empty"),
        ("r/R,0.2,0.6,1\nc [mm],1,,3\nSkew [°],1,2,3\n", r"column 3, row 'c \[mm\]': the cell is empty"),
        ("r/R c_mm skew_deg CL\n0.2 900 1 0.3\n0.6 2 0.3\n", "row 3: 3 cells under 4 headings"),
        ("r/R,c/D,c_mm,skew\n1,2,3,4\n", "'c/D' and 'c_mm' both give"),
    ],
)
def test_messages_name_the_file_the_row_and_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        values(saved(tmp_path, content))


def test_a_quantity_needs_its_unit(tmp_path):
    table = read_table(saved(tmp_path, "r [cm],c\n2,3\n"), NAMES)
    assert table.quantity(table.column("radius"), LENGTH_MM) == [20]
    with pytest.raises(InputError, match="'c' has no unit"):
        table.quantity(table.column("chord"), LENGTH_MM)


def test_records_of_words_are_kept_on_request(tmp_path):
    path = saved(tmp_path, "ice.class;material.name\nPC5;CU3\nIA Super;13Cr4Ni\nPC7;\n")
    table = read_table(path, {"ice.class": [], "material.name": []}, words=True)
    assert table.text(table.column("ice.class")) == ["PC5", "IA Super", "PC7"]


def test_chunks_cover_a_long_log_and_keep_its_row_numbers(tmp_path):
    path = saved(tmp_path, "time_s;torque_kNm\n" + "".join(f"{i},5;{i % 7}\n" for i in range(150_000)) + "9;\n")
    chunks = list(read_chunks(path, {"time": [], "torque": []}))
    times = np.concatenate([chunk.numbers(chunk.column("time")) for chunk in chunks])
    assert len(chunks) > 1
    assert np.array_equal(times[:-1], np.arange(150_000) + 0.5)
    assert np.isnan(chunks[-1].numbers(chunks[-1].column("torque"), empty=np.nan)[-1])
    with pytest.raises(InputError, match="row 150002"):
        chunks[-1].numbers(chunks[-1].column("torque"))


def test_limits(tmp_path):
    with pytest.raises(InputError, match="limit of 2 rows"):
        read_table(saved(tmp_path, CLEAN), NAMES, max_rows=2)
    with pytest.raises(InputError, match="larger than the limit"):
        read_table(saved(tmp_path, CLEAN), NAMES, max_bytes=20)
    with pytest.raises(InputError, match="row 5: longer than the limit"):
        read_table(saved(tmp_path, CLEAN + "1," * 60_000), NAMES)
    with pytest.raises(InputError, match="no such file"):
        read_table(tmp_path / "other.csv", NAMES)


ROWS = [["Blade 7"], [], HEAD.split(","), *zip(*VALUES, strict=True)]


def test_the_sheet_with_the_table_is_found(tmp_path):
    rows = [*ROWS[:3], ["0,2", 1250.5, -1.25], *ROWS[4:]]
    assert values(workbook(tmp_path, Notes=[["Chord", "by eye"]], Blade=rows)) == VALUES


def test_a_percentage_is_read_as_it_is_shown(tmp_path):
    book = openpyxl.Workbook()
    for row in (["r/R", "c/D [%]"], [0.2, 0.35]):
        book.active.append(row)
    book.active["A2"].number_format = book.active["B2"].number_format = "0%"
    book.save(tmp_path / "book.xlsx")
    table = read_table(tmp_path / "book.xlsx", NAMES)
    assert [table.numbers(column)[0] for column in table.columns] == pytest.approx([0.2, 35])


def test_workbook_messages(tmp_path):
    with pytest.raises(InputError, match="'Old' and 'New' each hold"):
        values(workbook(tmp_path, Old=ROWS, New=ROWS))
    with pytest.raises(InputError, match=r"sheet 'A', row 7.*is a date"):
        values(workbook(tmp_path, A=[*ROWS, [1, datetime.date(2024, 5, 1), 0]]))
    path = workbook(tmp_path, A=ROWS)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2_000_000))
    with pytest.raises(InputError, match="unpacks to more than"):
        read_table(path, NAMES, max_bytes=100_000)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="not a workbook that can be read"):
        values(path)


def test_written_text_cannot_run_as_a_formula(tmp_path):
    rows = [["=1+1", -1.5], [" @SUM(A1)", None], ["a;-2", np.nan], ["-x", -0.0], ["a-b, c", True]]
    write_csv(tmp_path / "out.csv", ["+name", "Skew [°]"], rows)
    assert (tmp_path / "out.csv").read_text("utf-8").splitlines() == [
        "\ufeff'+name,Skew [°]",
        "'=1+1,-1.5",
        "' @SUM(A1),",
        "a;'-2,",
        "'-x,0",
        '"a-b, c",true',
    ]
