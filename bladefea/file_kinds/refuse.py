"""The message for a file of the wrong kind: what it is, how to get at its content, and what can be read."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from pathlib import Path

from bladefea.errors import InputError
from bladefea.file_kinds.kinds import Holds, Kind
from bladefea.file_kinds.recognise import kind_of


class Wanted(Enum):
    """What a reader wants: its name, what a file must hold to be of use, and the formats that it takes."""

    TEXT = "text", (Holds.TABLE,), "Give plain text, saved as UTF-8."
    CASE = "a case", (), "A case is a TOML text file; 'bladefea new' writes one."
    TABLE = "a table", (Holds.TABLE,), "Give a text table such as CSV, or a workbook."
    LOG = (
        "a torque log",
        (Holds.TABLE,),
        "Give a text table such as CSV, a workbook, NumPy, TDMS, MAT, HDF5 or Parquet.",
    )
    FIELD = "a pressure field", (Holds.TABLE,), "Give a text table such as CSV, a workbook, or a VTK file."
    RESULTS = (
        "a solver's results",
        (Holds.RESULTS, Holds.TABLE),
        "Give a .frd, .f06 or .vtu file, a listing of Abaqus, Ansys or Patran, or a table of nodal stresses.",
    )
    BLADE = (
        "a blade",
        (Holds.SHAPE, Holds.TABLE),
        "These are read: a section table, PFF, PROPGEOM, OpenProp, curves of x, y and z, Tecplot text, "
        "STEP, IGES, BREP, STL, OBJ, PLY, OFF, DAE, 3MF and glTF, also in a zip or gzip archive.",
    )

    def __init__(self, noun: str, takes: tuple[Holds, ...], formats: str) -> None:
        self.noun = noun
        self.takes = takes
        self.formats = formats


class WrongKind(InputError):
    """The file at `path` is of a `kind` that the reader does not take."""

    path: Path
    kind: Kind


def wrong_kind(path: Path, kind: Kind, wanted: Wanted) -> WrongKind:
    """The error for a file that the reader of `wanted` does not take."""
    way_out = kind.way_out if kind.holds in (Holds.ANYTHING, *wanted.takes) else ""
    sentences = [f"{path}: this is {kind.title}, which cannot be read as {wanted.noun}.", way_out, wanted.formats]
    error = WrongKind(" ".join(filter(None, sentences)))
    error.path = path
    error.kind = kind
    return error


@contextmanager
def text_or_named(path: Path, wanted: Wanted, *takes: Kind) -> Iterator[None]:
    """Surrounds the first look of a reader that takes plain text, and the kinds in `takes`.

    A binary file is refused at once. Text of another kind is named only if the reader fails on it, since a remark
    in a user's own file may look like another format's mark.
    """
    kind = kind_of(path)
    is_taken = kind is Kind.TEXT or kind in takes
    if not (is_taken or kind.is_text):
        raise wrong_kind(path, kind, wanted)
    try:
        yield
    except InputError:
        if is_taken:
            raise
        raise wrong_kind(path, kind, wanted) from None


@contextmanager
def wanted_as(path: Path, wanted: Wanted) -> Iterator[None]:
    """Where a general reader, of text or of tables, refuses the file's kind, the message tells what is `wanted`."""
    try:
        yield
    except WrongKind as error:
        if error.path != path:
            raise
        raise wrong_kind(path, error.kind, wanted) from None
