"""Each kind of file is known by its content, and every reader names a file that it does not take.

Where a library is at hand, it writes the file, under a name that says nothing.
"""

import bz2
import gzip
import io
import lzma
import sqlite3
import tarfile
import zipfile

import h5py
import meshio
import numpy as np
import openpyxl
import pytest
import scipy.io
import trimesh
from cases import EXAMPLES
from PIL import Image
from torque_logs import case

import bladefea
from bladefea import InputError
from bladefea.exchange.results.block import Units
from bladefea.exchange.results.steps import read_blocks
from bladefea.file_kinds import Kind, kind_of, kind_of_content
from bladefea.gmsh_session import gmsh_session
from bladefea.tables import read_table

TABLE = b"r/R,c/D,P/D\n0.2,0.3,1\n"
BOX = trimesh.creation.box()
TETRAHEDRON = meshio.Mesh(np.eye(4, 3), [("tetra", [[0, 1, 2, 3]])])


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def compound(stream):
    """The header of a compound file, and a first sector that lists one stream."""
    return b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".ljust(640, b"\0") + stream.encode("utf-16-le").ljust(384, b"\0")


def write_tar(path):
    with tarfile.open(path, "w") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))


def write_database(path):
    database = sqlite3.connect(path)
    database.execute("create table log (torque)")
    database.close()


def write_in(file, write):
    with file:
        write(file)


FREECAD = zipped(**{"Document.xml": "<Document/>", "PartShape.brp": ""})
WRITERS = [
    (Kind.XLSX, lambda path: openpyxl.Workbook().save(path)),
    (Kind.NPY, lambda path: write_in(path.open("wb"), lambda file: np.save(file, [1.0]))),
    (Kind.NPZ, lambda path: write_in(path.open("wb"), lambda file: np.savez(file, a=[1.0], b=[2.0]))),
    (Kind.MAT, lambda path: scipy.io.savemat(str(path), {"a": 1.0}, appendmat=False)),
    (Kind.HDF5, lambda path: h5py.File(path, "w").close()),
    (Kind.HDF5, lambda path: h5py.File(path, "w", userblock_size=1024).close()),
    (Kind.SQLITE, write_database),
    (Kind.TAR, write_tar),
    *((Kind.PICTURE, lambda path, f=f: Image.new("RGB", (9, 9)).save(path, f)) for f in ("PNG", "JPEG", "BMP", "TIFF")),
    (Kind.PDF, lambda path: Image.new("RGB", (9, 9)).save(path, "PDF")),
    *((Kind.STL, lambda path, f=f: BOX.export(path, f)) for f in ("stl", "stl_ascii")),
    *((Kind[f.upper()], lambda path, f=f: BOX.export(path, f)) for f in ("obj", "ply", "off", "glb")),
    *((Kind[f.upper()], lambda path, f=f: TETRAHEDRON.write(path, f)) for f in ("vtu", "vtk", "gmsh", "tecplot")),
    (Kind.ABAQUS_DECK, lambda path: TETRAHEDRON.write(path, "abaqus")),
    (Kind.NASTRAN_DECK, lambda path: TETRAHEDRON.write(path, "nastran")),
]


@pytest.mark.parametrize(("kind", "write"), WRITERS)
def test_what_a_library_writes(kind, write, tmp_path):
    write(tmp_path / "file.xyz")
    assert kind_of(tmp_path / "file.xyz") is kind


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        (Kind.GZIP, gzip.compress(TABLE)),
        (Kind.BZIP2, bz2.compress(TABLE)),
        (Kind.XZ, lzma.compress(TABLE)),
        (Kind.ZIP, zipped(**{"a.csv": TABLE})),
        (Kind.FREECAD, FREECAD),
        (Kind.FREECAD, FREECAD[:60]),
        (Kind.ODS, zipped(mimetype="application/vnd.oasis.opendocument.spreadsheet")),
        (Kind.DOCUMENT, zipped(mimetype="application/vnd.oasis.opendocument.text")),
        (Kind.XLSB, zipped(**{"xl/workbook.bin": "", "xl/worksheets/sheet1.bin": ""})),
        (Kind.XLS, compound("Workbook")),
        (Kind.LOCKED_OFFICE, compound("EncryptedPackage")),
        (Kind.TDMS, b"TDSm\x0e\0\0\0"),
        (Kind.PARQUET, b"PAR1\x15\x04\x15"),
        (Kind.MAT_HDF5, b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF\r\n\x1a\n\0"),
        (Kind.STL, b"PAR1 is this part's name".ljust(80) + BOX.export(file_type="stl")[80:]),
        (Kind.STL, BOX.export(file_type="stl_ascii").upper().encode("utf-16-le")),
        (Kind.LFS_POINTER, b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n"),
        (Kind.WEB_PAGE, b"\n\n<!DOCTYPE html>\n<html>"),
        (Kind.BINARY, bytes(range(256))),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_by_signature(kind, content):
    assert kind_of_content(content, "file.xyz") is kind


@pytest.mark.parametrize("name", ["a.csv", "a.xls", "a.rst", "a.mat", "a"])
@pytest.mark.parametrize("start", [b"", b"PAR1,PAR2\n", b"TDSm export\n", b"BZh9\n", b"solid blade\n", b"Zone A\n"])
def test_a_table_is_text_whatever_it_is_called_and_however_it_starts(name, start):
    assert kind_of_content(start + TABLE, name) is Kind.TEXT


def test_a_table_whose_remark_is_the_mark_of_another_format_is_read(tmp_path):
    path = tmp_path / "table.csv"
    path.write_bytes(b"ZONE T=blade\n" + TABLE)
    assert kind_of(path) is Kind.TECPLOT
    assert len(read_table(path, {"r": [], "c": []})) == 1


@pytest.mark.parametrize("kind", [Kind.STEP, Kind.IGES, Kind.BREP])
def test_what_opencascade_writes(kind, tmp_path):
    path = tmp_path / f"box{kind.suffixes[0]}"
    with gmsh_session() as gmsh:
        gmsh.model.occ.addBox(0, 0, 0, 1, 2, 4)
        gmsh.model.occ.synchronize()
        gmsh.write(str(path))
    assert kind_of_content(path.read_bytes()) is kind


def test_the_suffix_names_a_format_without_a_signature():
    assert kind_of_content(bytes(range(256)), "Blade.SLDPRT") is Kind.SOLIDWORKS
    assert kind_of_content(compound("Workbook"), "blade.sldprt") is Kind.SOLIDWORKS


READERS = {
    "a blade": bladefea.read_blade,
    "a case": bladefea.read_case,
    "a table": lambda path: read_table(path, {"r": []}, ["r"]),
    "a solver's results": lambda path: read_blocks(path, Units()),
    "a torque log": lambda path: bladefea.monitor(case(), [path]),
}


@pytest.mark.parametrize("wanted", READERS)
@pytest.mark.parametrize(
    ("content", "title"),
    [(FREECAD, "a FreeCAD file"), (b"Rar!\x1a\x07\0", "a RAR archive"), (b"<html>\n<p>404</p>\n", "a web page")],
    ids=["freecad", "rar", "html"],
)
def test_every_reader_names_the_kind(wanted, content, title, tmp_path):
    (tmp_path / "file.dat").write_bytes(content)
    with pytest.raises(InputError, match=f"file.dat: this is {title}.*cannot be read as {wanted}") as caught:
        READERS[wanted](tmp_path / "file.dat")
    # An export from a CAD program helps only one who wants a blade.
    assert ("export the propeller as STEP" in str(caught.value)) == (content is FREECAD and wanted == "a blade")


def test_a_case_in_place_of_its_blade():
    with pytest.raises(InputError, match=r"a bladefea case.*\[blade\] table"):
        bladefea.read_blade(EXAMPLES / "open-pc5" / "case.toml")


def test_wrong_offsets_are_named_as_a_table(tmp_path):
    (tmp_path / "offsets.csv").write_bytes(FREECAD)
    with pytest.raises(InputError, match=r"offsets\.csv: this is a FreeCAD file, which cannot be read as a table"):
        bladefea.read_blade(EXAMPLES / "open-pc5" / "sections.csv", tmp_path / "offsets.csv", diameter_m=4)
