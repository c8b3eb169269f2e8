"""Each program's layout, with a stress whose components are their own names: xx 11, yz 23 and so on."""

import meshio
import numpy as np
import pytest

from bladefea.errors import InputError
from bladefea.exchange.results.block import Units
from bladefea.exchange.results.steps import read_blocks, solved_steps

STRESS = [11, -22, 33, -12, 23, -13]
ABAQUS_FRAME = """\
********************************************************************************
Field Output Report, written Mon Jan 12 10:07:54 2026

Source 1
---------

   ODB: C:/temp/blade.odb
   Step: LC1
   Frame: Increment      {0}: Step Time =    {0}.000

Loc 1 : Nodal values from source 1

Field Output reported at nodes for part: PART-1-1
   Averaged at nodes

      Node Label         S.Mises           S.S11           S.S22           S.S33     S.S12     S.S13     S.S23
                          @Loc 1          @Loc 1          @Loc 1          @Loc 1    @Loc 1    @Loc 1    @Loc 1
---------------------------------------------------------------------------------------------------------------
               7             69. {1}

  Minimum                    69. {1}
         At Node               7               7               7               7         7         7         7
"""
FILES = {
    "abaqus.rpt": ABAQUS_FRAME.format(0, "0. " * 6) + ABAQUS_FRAME.format(1, "11. -22. 33. -12. -13. 23000.E-03"),
    "abaqus.csv": (
        "ODB Name,Step,Frame,Part Instance Name, Node Label,X,Y,Z,Section Name,Material Name,Section Point,"
        "   S-Mises,  S-S11,  S-S22,  S-S33,  S-S12,  S-S13,  S-S23\n"
        'b.odb,LC1,Increment 0: Step Time = 0.000,PART-1-1, 7, 1., 2., 3.,"S","ALLOY","", 0, 0, 0, 0, 0, 0, 0\n'
        'b.odb,LC1,Increment 1: Step Time = 1.000,PART-1-1, 7, 1., 2., 3.,"S","ALLOY","",69,11,-22,33,-12,-13,23\n'
    ),
    "mapdl_LC1.txt": """\
 LIST ALL SELECTED NODES.   DSYS=      0

    NODE        X             Y             Z           THXY     THYZ     THZX
        7   1.0000        2.0000        3.0000          0.00     0.00     0.00
        8   4.0000        5.0000        6.0000          0.00     0.00     0.00

 PRINT S    NODAL SOLUTION PER NODE
1
 00000000  VERSION=WINDOWS x64   10:07:54  JAN 12, 2026 CP=      1.250
  ***** POST1 NODAL STRESS LISTING *****
  LOAD STEP=     1  SUBSTEP=     1
   TIME=    1.0000      LOAD CASE=   0
  THE FOLLOWING X,Y,Z VALUES ARE IN GLOBAL COORDINATES

    NODE     SX           SY           SZ           SXY          SYZ          SXZ
       7  0.11000E+002-0.22000E+002  33.000     -12.000      0.23000E+002-0.13000E+002

 MINIMUM VALUES
 NODE          7            7            7            7            7            7
 VALUE   11.000      -22.000       33.000      -12.000       23.000      -13.000

  ***** POST1 TOTAL REACTION SOLUTION LISTING *****
  LOAD STEP=     1  SUBSTEP=     1
    NODE       FX           FY           FZ
       8   5.0000      -6.0000       7.0000
""",
    "Mechanical LC 1.txt": (
        "Node Number\tX Location (m)\tY Location (m)\tZ Location (m)\tSX (Pa)\tSY (Pa)\tSZ (Pa)\tSXY (Pa)\tSYZ (Pa)\t"
        "SXZ (Pa)\n7\t1,e-003\t2,e-003\t3,e-003\t1,1e+007\t-2,2e+007\t3,3e+007\t-1,2e+007\t2,3e+007\t-1,3e+007\n"
    ),
    "femap.csv": (
        "Output Set;Node ID;Solid X Normal Stress;Solid Y Normal Stress;Solid Z Normal Stress;Solid XY Shear Stress;"
        "Solid YZ Shear Stress;Solid ZX Shear Stress\nLC1;7;11;-22;33;-12;23;-13\n"
    ),
    "patran.rpt": (
        "   Load Case: LC1, A1:Static Subcase\n   Result Stress Tensor, - Layer (NON-LAYERED)\n"
        "-Entity ID--X Component---Y Component---Z Component---XY Component--YZ Component--ZX Component-\n"
        "        7     11.000000    -22.000000     33.000000    -12.000000     23.000000    -13.000000\n"
    ),
    "nastran.f06": f"""\
0     LC1{" " * 100}SUBCASE 1
                   S T R E S S E S   I N    T E T R A H E D R O N   S O L I D   E L E M E N T S   ( C T E T R A )
0                CORNER        ------CENTER AND CORNER POINT STRESSES---------       DIR.  COSINES       MEAN
  ELEMENT-ID    GRID-ID        NORMAL              SHEAR             PRINCIPAL       -A-  -B-  -C-     PRESSURE
0        1           0GRID CS  4 GP
0                CENTER  X   9.000000E+01  XY   9.000000E+01   A   1.000000E+02  LX 0.00 0.69-0.72  -3.619779E+01
                         Y   9.000000E+01  YZ   9.000000E+01   B  -1.251798E+01  LY 0.00 0.72 0.69
                         Z   9.000000E+01  ZX   9.000000E+01   C   9.845177E+01  LZ 1.00 0.00 0.00
0                     7  X   1.000000E+01  XY  -1.200000E+01   A   1.000000E+02  LX 0.00 0.69-0.72  -3.619779E+01
                         Y  -2.200000E+01  YZ   2.300000E+01   B  -1.251798E+01  LY 0.00 0.72 0.69
                         Z   3.300000E+01  ZX  -1.300000E+01   C   9.845177E+01  LZ 1.00 0.00 0.00
0        2           0GRID CS  4 GP
0                     7  X   1.200000E+01  XY  -1.200000E+01   A   1.000000E+02  LX 0.00 0.69-0.72  -3.619779E+01
                         Y  -2.200000E+01  YZ   2.300000E+01   B  -1.251798E+01  LY 0.00 0.72 0.69
                         Z   3.300000E+01  ZX  -1.300000E+01   C   9.845177E+01  LZ 1.00 0.00 0.00
""",
    "windows_lc1.frd": """\
    1C
    2C                             1                                     1
 -1         71.00000E+0002.00000E+0003.00000E+000
 -3
    1PSTEP                         1           1           1
 -4  STRESS      6    1
 -1         71.10000E+001-2.20000E+0013.30000E+001-1.20000E+0012.30000E+001-1.30000E+001
 -3
 9999
""",
    "paraview_LC1.csv": '"S_XX","S_YY","S_ZZ","S_XY","S_YZ","S_XZ","Points:0","Points:1","Points:2"\n'
    "11,-22,33,-12,23,-13,1,2,3\n",
}


def read(*paths):
    return solved_steps([block for path in paths for block in read_blocks(path, Units())], {"LC1": "LC1", "LC2": "LC2"})


def saved(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8", newline="\r\n")
    return folder / name


@pytest.mark.parametrize("name", FILES)
def test_every_layout_gives_the_same_tensor(tmp_path, name):
    (step,) = read(saved(tmp_path, name, FILES[name]))
    assert step.name == "LC1"
    assert step.stress_MPa.tolist() == [pytest.approx(STRESS)]
    if name in ("abaqus.rpt", "femap.csv", "patran.rpt", "nastran.f06"):
        assert step.points_mm is None and step.nodes.tolist() == [7]
    else:
        assert step.points_mm.tolist() == [pytest.approx([1, 2, 3])]


def test_components_and_coordinates_may_come_in_files_of_their_own(tmp_path):
    names = ["sxx", "syy", "szz", "sxy", "syz", "sxz"]
    paths = [saved(tmp_path, f"LC2_{n}.csv", f"node,{n}\n7,{value}\n") for n, value in zip(names, STRESS, strict=True)]
    (step,) = read(saved(tmp_path, "nodes.csv", "node,x,y,z\n8,0,0,0\n7,1,2,3\n"), *paths)
    assert (step.name, step.stress_MPa.tolist(), step.points_mm.tolist()) == ("LC2", [STRESS], [[1, 2, 3]])


@pytest.mark.parametrize("form", ["six", "nine", "scalars", "named"])
def test_vtu_arrays(tmp_path, form):
    arrays = {
        "six": {"LC1 stress": STRESS, "LC1 strain": [9] * 6},
        "nine": {"Stress_LC1": [11, -12, -13, -12, -22, 23, -13, 23, 33]},
        "scalars": {f"LC1 S{n}": [value] for n, value in zip([11, 22, 33, 12, 23, 13], STRESS, strict=True)},
        "named": {"LC1 S": [11, -22, 33, -12, -13, 23]},
    }[form]
    path, data = tmp_path / "a.vtu", {name: np.tile(np.array(row, float), (4, 1)) for name, row in arrays.items()}
    meshio.write(path, meshio.Mesh(np.eye(4, 3), [("tetra", [[0, 1, 2, 3]])], data))
    stated = " ".join(f'ComponentName{i}="S{n}"' for i, n in enumerate([11, 22, 33, 12, 13, 23]))
    path.write_text(path.read_text().replace('Name="LC1 S"', f'Name="LC1 S" {stated}'))
    (step,) = read(path)
    assert (step.name, step.stress_MPa[0].tolist()) == ("LC1", STRESS)
    path.write_bytes(path.read_bytes()[:-300])
    with pytest.raises(InputError, match="cut off"):
        read(path)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.txt", FILES["mapdl_LC1.txt"].split("0.23000E")[0], "cut off"),
        ("a.txt", FILES["mapdl_LC1.txt"].replace("GLOBAL COORDINATES", "COORDINATE SYSTEM 11"), "global Cartesian"),
        ("a.f06", FILES["nastran.f06"][:-102], "cut off"),
        ("a.f06", " *** USER FATAL MESSAGE 9050\n", "fatal"),
        ("a.frd", FILES["windows_lc1.frd"].replace(" 9999\n", ""), "cut off"),
        ("a.frd", FILES["windows_lc1.frd"].replace("1.10000E+001", "         NaN"), "not a finite"),
        ("a.frd", "hello\n", "not a CalculiX"),
        ("a.rpt", FILES["abaqus.rpt"].replace("Node Label", "Element Label Int"), "by node"),
        ("a.csv", "node,x,y,z,mises\n1,0,0,0,5\n", "von Mises is not enough"),
        ("a.csv", "node,sxx,syy,szz,sxy,syz\n1,0,0,0,5,1\n", "sxz is missing"),
        ("a.csv", "node,sxx [kN],syy\n1,0,0\n", "does not fit"),
        ("a.csv", "hello\n", "not a table of results"),
        ("a.odb", "\0\1\2\3", "field output report"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message) as caught:
        read(saved(tmp_path, name, text))
    assert name in str(caught.value)
