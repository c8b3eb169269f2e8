"""The kinds of file that users bring: their names, their usual suffixes, and how to get at what they hold."""

from enum import Enum, auto
from typing import NamedTuple


class Holds(Enum):
    """What a user would want from a file. The way out of a kind is offered only to one who wants that."""

    SHAPE = auto()
    TABLE = auto()
    RESULTS = auto()
    ANYTHING = auto()


class _Entry(NamedTuple):
    title: str
    is_text: bool
    holds: Holds
    suffixes: str
    way_out: str


def _text(title: str, holds: Holds, suffixes: str = "", way_out: str = "") -> _Entry:
    return _Entry(title, True, holds, suffixes, way_out)


def _binary(title: str, holds: Holds, suffixes: str = "", way_out: str = "") -> _Entry:
    return _Entry(title, False, holds, suffixes, way_out)


def _native(program: str, suffixes: str, export: str = "STEP") -> _Entry:
    """The own format of a CAD program."""
    title = f"{'an' if program[0] in 'AEIO' else 'a'} {program} file"
    return _binary(title, Holds.SHAPE, suffixes, f"Open it in {program}, and export the propeller as {export}.")


_CONVERT = "Open it in a CAD program, and export the propeller as STEP."
_TO_STL = "Export the propeller's surface as STL."
_SAVE_TABLE = "Save the table as .xlsx or CSV."
_EXPORT_CSV = "Export its columns as CSV."
_UNPACK = "Unpack it, and name the file that it holds."
_RUN_DECK = "Run the deck, and name the file with its results."
_NASTRAN_TEXT = "Name the .f06 file, or export a table of nodal stresses."
_DOWNLOAD = "Download the file itself."


class Kind(Enum):
    """A kind of file. Each reader says which kinds it takes.

    `is_text` tells whether a text editor can show such a file. The `suffixes` count only where the content has no
    signature, as in a file that is damaged or whose format is not published.
    """

    TEXT = _text("plain text", Holds.ANYTHING)
    BINARY = _binary("a binary file of an unknown kind", Holds.ANYTHING)

    # Tables and logs.
    XLSX = _binary("an Excel workbook", Holds.TABLE, ".xlsx .xlsm", "Save the table as CSV.")
    XLS = _binary("an Excel 97-2003 workbook", Holds.TABLE, ".xls", "Save the table as CSV.")
    XLSB = _binary("a binary Excel workbook", Holds.TABLE, ".xlsb", _SAVE_TABLE)
    ODS = _binary("an OpenDocument spreadsheet", Holds.TABLE, ".ods", "Save the table as CSV.")
    XML_SPREADSHEET = _text("a spreadsheet saved as XML", Holds.TABLE, "", _SAVE_TABLE)
    NUMBERS = _binary("an Apple Numbers spreadsheet", Holds.TABLE, ".numbers", _SAVE_TABLE)
    LOCKED_OFFICE = _binary("an Office file with a password", Holds.TABLE, "", "Save a copy without the password.")
    NPY = _binary("a NumPy array", Holds.TABLE, ".npy", _EXPORT_CSV)
    NPZ = _binary("an archive of NumPy arrays", Holds.TABLE, ".npz", _EXPORT_CSV)
    MAT = _binary("a MATLAB file", Holds.TABLE, ".mat", _EXPORT_CSV)
    MAT_HDF5 = _binary("a MATLAB 7.3 file", Holds.TABLE, "", _EXPORT_CSV)
    HDF5 = _binary("an HDF5 file", Holds.TABLE, ".h5 .hdf5", _EXPORT_CSV)
    TDMS = _binary("a LabVIEW TDMS file", Holds.TABLE, ".tdms", _EXPORT_CSV)
    TDMS_INDEX = _binary("the index of a TDMS file", Holds.TABLE, ".tdms_index", "Name the .tdms file beside it.")
    PARQUET = _binary("a Parquet file", Holds.TABLE, ".parquet", _EXPORT_CSV)
    ARROW = _binary("an Arrow or Feather file", Holds.TABLE, ".feather .arrow", _EXPORT_CSV)
    MDF = _binary("an ASAM MDF measurement", Holds.TABLE, ".mf4 .mdf", _EXPORT_CSV)
    DEWESOFT = _binary("a Dewesoft measurement", Holds.TABLE, ".dxd .dxz .d7d .d7z", _EXPORT_CSV)
    WAV = _binary("a WAV recording", Holds.TABLE, ".wav", _EXPORT_CSV)
    SQLITE = _binary("an SQLite database", Holds.TABLE, "", _EXPORT_CSV)
    PICKLE = _binary("a Python pickle", Holds.TABLE, ".pkl .pickle", _EXPORT_CSV)

    # Propeller design programs.
    PFF = _text("a PFF propeller file", Holds.SHAPE)
    PROPGEOM = _text("a PROPGEOM propeller file", Holds.SHAPE)
    OPENPROP = _text("an OpenProp geometry table", Holds.SHAPE)
    CURVES = _text("a file of section curves", Holds.SHAPE, ".sldcrv .ibl")
    TECPLOT = _text("a Tecplot text file", Holds.SHAPE)
    TECPLOT_BINARY = _binary("a binary Tecplot file", Holds.SHAPE, ".szplt", "Write it from Tecplot as ASCII data.")

    # Surfaces in open formats. STL and PLY may be text or binary.
    STL = _text("an STL surface", Holds.SHAPE, ".stl")
    OBJ = _text("an OBJ surface", Holds.SHAPE, ".obj")
    PLY = _text("a PLY surface", Holds.SHAPE, ".ply")
    OFF = _text("an OFF surface", Holds.SHAPE, ".off")
    DAE = _text("a COLLADA (DAE) scene", Holds.SHAPE, ".dae", _TO_STL)
    THREE_MF = _binary("a 3MF model", Holds.SHAPE, ".3mf", _TO_STL)
    GLTF = _text("a glTF scene", Holds.SHAPE, ".gltf", _TO_STL)
    GLB = _binary("a binary glTF scene", Holds.SHAPE, ".glb", _TO_STL)
    STEP = _text("a STEP model", Holds.SHAPE, ".step .stp")
    IGES = _text("an IGES model", Holds.SHAPE, ".iges .igs")
    BREP = _text("an OpenCASCADE BREP model", Holds.SHAPE, ".brep .brp", _CONVERT)
    VRML = _text("a VRML or X3D scene", Holds.SHAPE, ".wrl .x3d", _TO_STL)
    AMF = _text("an AMF model", Holds.SHAPE, ".amf", _TO_STL)
    FBX = _binary("an FBX scene", Holds.SHAPE, ".fbx", _TO_STL)
    USD = _binary("a USD scene", Holds.SHAPE, ".usd .usdc .usdz", _TO_STL)
    GCODE = _text("G-code for a machine", Holds.SHAPE, ".gcode", "Name the model that it was made from.")

    # CAD programs' own formats.
    FREECAD = _native("FreeCAD", ".fcstd")
    SOLIDWORKS = _native("SolidWorks", ".sldprt .sldasm .slddrw")
    INVENTOR = _native("Inventor", ".ipt .iam")
    FUSION = _native("Autodesk Fusion", ".f3d .f3z")
    SOLID_EDGE = _native("Solid Edge", ".par .psm")
    CATIA = _native("CATIA", ".catpart .catproduct .cgr .3dxml")
    NX = _native("Siemens NX", "")
    CREO = _native("Creo", "")
    RHINO = _native("Rhino", ".3dm")
    SPACECLAIM = _native("SpaceClaim", ".scdoc .scdocx")
    BLENDER = _native("Blender", ".blend", "STL")
    SKETCHUP = _native("SketchUp", ".skp", "STL")
    OPENSCAD = _text("an OpenSCAD script", Holds.SHAPE, ".scad", "Render it in OpenSCAD, and export it as STL.")
    PARASOLID = _binary("a Parasolid model", Holds.SHAPE, ".x_t .x_b", _CONVERT)
    ACIS = _binary("an ACIS model", Holds.SHAPE, ".sat .sab", _CONVERT)
    JT = _binary("a JT model", Holds.SHAPE, ".jt", _CONVERT)
    DWG = _binary("an AutoCAD drawing (DWG)", Holds.SHAPE, ".dwg", _CONVERT)
    DXF = _text("an AutoCAD drawing (DXF)", Holds.SHAPE, ".dxf", _CONVERT)

    # Meshes, decks and results.
    VTU = _text("a VTK grid (VTU)", Holds.SHAPE, ".vtu", _TO_STL)
    VTP = _text("a VTK surface (VTP)", Holds.SHAPE, ".vtp", _TO_STL)
    VTK = _text("a legacy VTK file", Holds.SHAPE, ".vtk", _TO_STL)
    GMSH = _text("a Gmsh mesh", Holds.SHAPE, "", _TO_STL)
    ABAQUS_DECK = _text("a deck for Abaqus or CalculiX", Holds.RESULTS, ".inp", _RUN_DECK)
    NASTRAN_DECK = _text("a deck for Nastran", Holds.RESULTS, ".bdf .nas", _RUN_DECK)
    ANSYS_DECK = _text("a deck for Ansys", Holds.RESULTS, ".cdb", _RUN_DECK)
    FRD = _text("a CalculiX result file", Holds.RESULTS, ".frd")
    CALCULIX_PRINT = _text(
        "a CalculiX print file",
        Holds.RESULTS,
        "",
        "CalculiX prints no stresses at nodes in this file. Name the run's .frd instead.",
    )
    F06 = _text("a Nastran listing", Holds.RESULTS, ".f06")
    ODB = _binary(
        "an Abaqus output database",
        Holds.RESULTS,
        ".odb",
        "Write a field output report of S at unique nodes from Abaqus/CAE.",
    )
    RST = _binary("an Ansys result file", Holds.RESULTS, ".rst", "List the results with NLIST and PRNSOL,S,COMP.")
    OP2 = _binary("a binary Nastran result file", Holds.RESULTS, ".op2 .xdb", _NASTRAN_TEXT)

    # Archives.
    GZIP = _binary("a gzip archive", Holds.ANYTHING, "", _UNPACK)
    ZIP = _binary("a zip archive", Holds.ANYTHING, "", _UNPACK)
    TAR = _binary("a tar archive", Holds.ANYTHING, "", _UNPACK)
    BZIP2 = _binary("a bzip2 archive", Holds.ANYTHING, "", _UNPACK)
    XZ = _binary("an xz archive", Holds.ANYTHING, "", _UNPACK)
    ZSTD = _binary("a Zstandard archive", Holds.ANYTHING, "", _UNPACK)
    SEVEN_ZIP = _binary("a 7-Zip archive", Holds.ANYTHING, "", _UNPACK)
    RAR = _binary("a RAR archive", Holds.ANYTHING, "", _UNPACK)

    # Documents, and what is named by mistake.
    PDF = _binary("a PDF document", Holds.TABLE, "", "Copy its table into a spreadsheet.")
    DOCUMENT = _binary("a document or presentation", Holds.TABLE, "", "Copy its table into a spreadsheet.")
    RTF = _text("a document in rich text (RTF)", Holds.ANYTHING, "", "Save it as plain text.")
    PICTURE = _binary("a picture", Holds.ANYTHING)
    WEB_PAGE = _text("a web page (HTML)", Holds.ANYTHING, "", "Download the file itself, or save the table as CSV.")
    LFS_POINTER = _text("a Git LFS pointer, which only stands for the file", Holds.ANYTHING, "", _DOWNLOAD)
    SHORTCUT = _binary("a Windows shortcut", Holds.ANYTHING, "", "Name the file that it points to.")
    APPLE_DOUBLE = _binary("a note that macOS keeps beside a file", Holds.ANYTHING, "", "Name the file without '._'.")
    CASE = _text("a bladefea case", Holds.SHAPE, "", "Name the file that its [blade] table names.")
    JSON = _text("a JSON file", Holds.ANYTHING)
    XML = _text("an XML file", Holds.ANYTHING)

    def __init__(self, title: str, is_text: bool, holds: Holds, suffixes: str, way_out: str) -> None:
        self.title = title
        self.is_text = is_text
        self.holds = holds
        self.suffixes = tuple(suffixes.split())
        self.way_out = way_out
