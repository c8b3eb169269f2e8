"""The marks by which each kind of file is known. Within a table, the first pattern that is found decides."""

from bladefea.file_kinds.kinds import Kind

# These stand at the very start of a file that is not plain text.
BINARY_STARTS = {
    Kind.GZIP: rb"\x1f\x8b",
    Kind.BZIP2: rb"BZh[1-9]",
    Kind.XZ: rb"\xfd7zXZ\x00",
    Kind.ZSTD: rb"\x28\xb5\x2f\xfd",
    Kind.SEVEN_ZIP: rb"7z\xbc\xaf\x27\x1c",
    Kind.RAR: rb"Rar!\x1a\x07",
    Kind.TAR: rb".{257}ustar",
    Kind.NPY: rb"\x93NUMPY",
    Kind.MAT_HDF5: rb"MATLAB 7\.3 MAT-file",
    Kind.MAT: rb"MATLAB \d\.\d MAT-file",
    # A user's own block of 512 bytes, or of twice or four times that, may come first.
    Kind.HDF5: rb"(|.{512}|.{1024}|.{2048})\x89HDF\r\n\x1a\n",
    Kind.TDMS: rb"TDSm",
    Kind.TDMS_INDEX: rb"TDSh",
    Kind.PARQUET: rb"PAR1",
    Kind.ARROW: rb"ARROW1|FEA1",
    Kind.MDF: rb"MDF {5}|UnFinMF ",
    Kind.WAV: rb"RIFF....WAVE",
    Kind.SQLITE: rb"SQLite format 3\x00",
    Kind.TECPLOT_BINARY: rb"#!TDV|#!SZPLT",
    Kind.GLB: rb"glTF",
    Kind.PLY: rb"ply\r?\n",
    Kind.FBX: rb"Kaydara FBX Binary",
    Kind.USD: rb"PXR-USDC",
    Kind.RHINO: rb"3D Geometry File Format",
    Kind.CATIA: rb"V5_CFV2",
    Kind.NX: rb"SPLMSSTR",
    Kind.CREO: rb"#UGC:",
    Kind.BLENDER: rb"BLENDER",
    Kind.SKETCHUP: rb"\xff\xfe\xff\x0eS\x00k\x00e\x00t\x00c\x00h\x00U\x00p",
    Kind.ACIS: rb"ACIS BinaryFile",
    Kind.JT: rb"Version \d+\.\d+ JT",
    Kind.DWG: rb"AC10\d\d\x00",
    Kind.DXF: rb"AutoCAD Binary DXF",
    # The first record has 100 words, and its first word is the number of the file, which is 12 for results.
    Kind.RST: rb"d\x00\x00\x00....\x0c\x00\x00\x00",
    # The first Fortran record is one word, which holds the length of the next.
    Kind.OP2: rb"\x04\x00\x00\x00[\x02\x03]\x00\x00\x00\x04\x00\x00\x00",
    Kind.PICTURE: rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|BM....\x00{4}|RIFF....WEBP|....ftyp(heic|avif)",
    Kind.SHORTCUT: rb"L\x00\x00\x00\x01\x14\x02\x00",
    Kind.APPLE_DOUBLE: rb"\x00\x05\x16\x07",
}

ZIP_START = rb"PK(\x03\x04|\x05\x06)"
# Many formats are zip archives. These are looked for among the names of the members, one name to a line.
ZIP_MEMBERS = {
    Kind.XLSB: rb"^xl/workbook\.bin",
    Kind.XLSX: rb"^xl/(workbook|worksheets/|theme/|_rels/)",
    Kind.ODS: rb"^application/vnd\.oasis\.opendocument\.spreadsheet",
    Kind.DOCUMENT: rb"^(word/document\.xml|ppt/presentation\.xml|application/vnd\.oasis\.opendocument)",
    Kind.NUMBERS: rb"^Index/Document\.iwa",
    Kind.THREE_MF: rb"^/?3D/.*\.model$",
    Kind.FREECAD: rb"^Document\.xml$",
    Kind.FUSION: rb"^Manifest\.dat$|^DesignDescription\.json$",
    Kind.SPACECLAIM: rb"^SpaceClaim/",
    Kind.CATIA: rb"^[^/]*\.3DRep$",
    Kind.NPZ: rb"\A(.*\.npy\n)+\Z",
}

COMPOUND_START = rb"\xd0\xcf\x11\xe0"
# Older Windows programs write compound files. These are the names of streams in them.
COMPOUND_STREAMS = {
    "EncryptedPackage": Kind.LOCKED_OFFICE,
    "WordDocument": Kind.DOCUMENT,
    "PowerPoint Document": Kind.DOCUMENT,
    "RSeStorage": Kind.INVENTOR,
    "ISolidWorksInformation": Kind.SOLIDWORKS,
    "UG_PART": Kind.NX,
    "Workbook": Kind.XLS,
    "Book": Kind.XLS,
}

_NUMBER = rb"[-+]?[\d.,]+(e[-+]?\d+)?"
# These are looked for in the start of the file as ASCII text, in any letter case. ^ is the start of any line.
TEXT_MARKS = {
    Kind.LFS_POINTER: rb"\Aversion https://git-lfs",
    Kind.PDF: rb"\A%PDF-\d",
    Kind.RTF: rb"\A\{\\rtf",
    Kind.STEP: rb"^[ \t]*ISO-10303-21[ \t]*;",
    Kind.IGES: rb"\A\n*.{72}[SG][ 0]{6}1[ \t]*$",
    Kind.BREP: rb"^CASCADE Topology V\d",
    Kind.PARASOLID: rb"\A\*\*ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    Kind.ACIS: rb"\A\d+ \d+ \d+ \d+ *\n.*\b(ACIS|ASM) \d",
    Kind.CREO: rb"\A#UGC:",
    Kind.PLY: rb"\A\s*ply[ \t]*\n",
    Kind.STL: rb"^[ \t]*facet[ \t]+normal\b.*\s+outer[ \t]+loop",
    Kind.OFF: rb"\A(#.*\n|\n)*(ST)?C?N?OFF\s+(#.*\n\s*)*\d+[ \t]+\d+",
    Kind.OBJ: rb"^[ \t]*v([ \t]+" + _NUMBER + rb"){3}",
    Kind.FBX: rb"\A; FBX \d",
    Kind.USD: rb"\A#usda ",
    Kind.VRML: rb"\A#(VRML|X3D) V\d|<X3D\b",
    Kind.DXF: rb"^ *0\nSECTION\n *2\n",
    Kind.VTK: rb"\A\s*# *vtk DataFile Version",
    Kind.VTU: rb"<VTKFile[^>]*\btype=.UnstructuredGrid",
    Kind.VTP: rb"<VTKFile[^>]*\btype=.PolyData",
    Kind.GMSH: rb"^\$MeshFormat",
    Kind.DAE: rb"<COLLADA\b",
    Kind.AMF: rb"<amf\b",
    Kind.XML_SPREADSHEET: rb"urn:schemas-microsoft-com:office:spreadsheet|<office:spreadsheet|\.spreadsheet\"",
    Kind.WEB_PAGE: rb"\A\s*(<\?xml[^>]*>\s*)?(<!--[^>]*>\s*)?<(!doctype html|html|table)\b",
    Kind.XML: rb"\A\s*<\?xml\b",
    Kind.GLTF: rb'\A\s*\{[\s\S]*"(accessors|bufferViews|asset)"\s*:',
    Kind.JSON: rb'\A\s*(\[\s*)?\{\s*"',
    Kind.CASE: rb"^[ \t]*\[(propeller|blade|monitor)\][ \t]*(#.*)?$",
    Kind.PFF: rb"^[ \t]*\*+[ \t]*(PFF\b|PropDiameter)",
    Kind.PROPGEOM: rb"\A\s*PROPGEOM\s*\n",
    Kind.OPENPROP: rb"\A(?=[\s\S]*^[ \t]*Propeller +Diameter[ \t]*[=:])[\s\S]*^[ \t]*Thickness +Type[ \t]*[=:]",
    Kind.TECPLOT: rb"^[ \t]*ZONE\b[^=\n]{0,40}(\n[^=\n]{0,40})?=",
    Kind.CURVES: rb"(^|,)[ \t\"]*SectionCurve ?\d+[\s,;\"]+[-+.\d]|^[ \t]*begin section\b",
    Kind.FRD: rb"^    1C.*\n    1U|^    2C +\d+ +\d *$",
    Kind.CALCULIX_PRINT: rb"\A\s*[a-z ]+\(.*\) for set \S+ and time",
    Kind.F06: rb"N A S T R A N|MYSTRAN Version|S T R E S S E S   I N|D I S P L A C E M E N T   V E C T O R",
    Kind.ABAQUS_DECK: rb"^\*(heading[ \t]*$|node[ \t]*(,|$))",
    Kind.NASTRAN_DECK: rb"^[ \t]*(BEGIN BULK|CEND[ \t]*$)|^GRID[*, ] *,? *\d",
    Kind.ANSYS_DECK: rb"^[ \t]*(/PREP7|NBLOCK,)",
}
