"""Which files make up a blade, where a user names several, a folder or an archive, and what form they have."""

import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import NoReturn

from bladefea.archives import ARCHIVE_KINDS, MAX_MEMBERS, Unpacker
from bladefea.checks import Assumption
from bladefea.errors import BladefeaError, InputError
from bladefea.file_kinds import Holds, Kind, Wanted, kind_of, wrong_kind
from bladefea.files import read_text
from bladefea.geometry.cad.load import SURFACE_KINDS
from bladefea.geometry.formats import columns, section_table
from bladefea.geometry.points.drawing import DamagedPoints, read_drawing
from bladefea.tables.layout import TooWide

# A message names this many files.
_LISTED_FILES = 8
# Three sections have more points than this, so a shorter list alone is some other table.
_LEAST_POINTS = 20


class Form(Enum):
    """The ways in which a file can give a blade."""

    SURFACE = "a surface"
    CURVES = "section curves"
    PANELS = "a panel grid"
    SECTIONS = "a section table"
    OFFSETS = "a table of offsets"


# Several files of these forms can be parts of one blade.
_JOINED = (Form.SURFACE, Form.CURVES, Form.PANELS)


@dataclass(frozen=True)
class Gathered:
    """Files of one `form`. `name` stands for them all, and `as_given` mends a message that names an unpacked file.

    A section table is always alone, but its `offsets` may have been found beside it.
    """

    name: Path
    files: list[Path]
    form: Form
    offsets: Path | None
    assumptions: tuple[Assumption, ...]
    as_given: Callable[[str], str]


@contextmanager
def gathered(paths: Sequence[Path]) -> Iterator[Gathered]:
    """The unpacked files last until the block ends. An error within it names them by their archive."""
    if len(paths) == 1 and not paths[0].is_dir() and kind_of(paths[0]) not in ARCHIVE_KINDS:
        # The table reader says what is wrong with a file of no known form.
        form = _form_of(paths[0], _LEAST_POINTS)
        yield Gathered(paths[0], [paths[0]], form if form in _JOINED else Form.SECTIONS, None, (), str)
        return
    with tempfile.TemporaryDirectory() as scratch:
        unpacker = Unpacker(Path(scratch))
        try:
            yield _chosen(paths, unpacker)
        except BladefeaError as error:
            error.args = (unpacker.as_given(str(error)),)
            raise


def files_in_folder(folder: Path) -> list[Path]:
    """The files in it that give a blade. Folders and archives in it are not opened."""
    try:
        files = [path for path in folder.iterdir() if path.is_file()]
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error}).") from None
    if len(files) > MAX_MEMBERS:
        raise InputError(f"{folder}: more than the limit of {MAX_MEMBERS:,} files. Name the blade's own.")
    return list(_among(folder, files))


def _form_of(path: Path, least_points: int = 1) -> Form | None:
    kind = kind_of(path)
    if kind in SURFACE_KINDS:
        return Form.SURFACE
    if kind in (Kind.PFF, Kind.PROPGEOM, Kind.OPENPROP):
        return Form.SECTIONS
    # A pipe can be read only once.
    if not path.is_file() or kind.holds is Holds.RESULTS:
        return None
    try:
        if kind is not Kind.CURVES and _opens(lambda: section_table.open_sections(path)):
            return Form.SECTIONS
    except TooWide:
        # Only a grid may have lines so long. The reader of points would be slow to refuse them.
        return Form.PANELS if kind is Kind.TECPLOT else None
    if kind is Kind.TECPLOT:
        return Form.PANELS
    if kind is Kind.CURVES:
        return Form.CURVES
    if _opens(lambda: columns.read_columns(path, columns.OFFSET_COLUMNS, ("back", "face"))):
        return Form.OFFSETS
    is_table = kind is Kind.TEXT or kind.holds is Holds.TABLE
    return Form.CURVES if is_table and _holds_points(path, least_points) else None


def _opens(read: Callable[[], object]) -> bool:
    try:
        read()
    except TooWide:
        raise
    except InputError:
        return False
    return True


def _holds_points(path: Path, least: int) -> bool:
    try:
        drawing = read_drawing(path)
    except DamagedPoints:
        # The file must not be passed over. Its error comes when it is read.
        return True
    except InputError:
        return False
    return drawing is not None and sum(map(len, drawing.curves)) >= least


def _among(container: Path, files: Sequence[Path]) -> dict[Path, Form]:
    """The files of a folder or an archive that give a blade. Others, such as pictures and notes, are passed over."""
    files = sorted((path for path in files if not path.name.startswith((".", "~$"))), key=_natural_order)
    forms = {path: form for path in files if (form := _form_of(path))}
    if forms:
        return forms
    for path in files:
        if (kind := kind_of(path)).holds is Holds.SHAPE and kind is not Kind.CASE:
            raise wrong_kind(path, kind, Wanted.BLADE)
    content = f"It holds {_listed(files)}" if files else "It holds no file"
    raise InputError(f"{container}: no file in it gives a blade. {content}. {Wanted.BLADE.formats}")


def _chosen(paths: Sequence[Path], unpacker: Unpacker) -> Gathered:
    forms: dict[Path, Form] = {}
    for path in paths:
        if path.is_dir():
            forms |= {file: _form_of(file) or Form.SECTIONS for file in files_in_folder(path)}
        elif kind_of(path) not in ARCHIVE_KINDS:
            forms[path] = _form_of(path) or _refuse(path)
        elif len(members := unpacker.files_in(path)) == 1:
            forms[members[0]] = _form_of(members[0], _LEAST_POINTS) or Form.SECTIONS
        else:
            forms |= _among(path, members)
    offsets = [path for path, form in forms.items() if form is Form.OFFSETS]
    files = [path for path in forms if path not in offsets] or offsets[:1]
    form = forms[files[0]]
    name = paths[0] if len(paths) == 1 else paths[0].with_name(f"{paths[0].name} and {len(paths) - 1} more")
    is_one_table = len(files) == 1 and len(offsets) <= 1
    are_parts = not offsets and all(forms[path] is form for path in files)
    if not (are_parts if form in _JOINED else is_one_table):
        each = [f"{path.name} ({form.value})" for path, form in forms.items()]
        raise InputError(f"{name}: these are not the parts of one blade: {_listed(each)}. Name those that are.")
    notes = []
    if len(forms) > 1:
        reason = "These files were read together, as one blade."
        notes.append(Assumption("blade.sections", _listed(list(forms)), reason))
    beside = offsets[0] if offsets and form is Form.SECTIONS else None
    name = name if len(files) > 1 else files[0]
    return Gathered(name, files, form if form in _JOINED else Form.SECTIONS, beside, tuple(notes), unpacker.as_given)


def _refuse(path: Path) -> NoReturn:
    """A file that the user has named is never passed over."""
    if (kind := kind_of(path)) is not Kind.TEXT:
        raise wrong_kind(path, kind, Wanted.BLADE)
    # This raises the usual error for a file that is missing or locked.
    read_text(path)
    raise InputError(f"{path}: it holds no surface, curves or table of a blade. Leave it out.")


def _natural_order(path: Path) -> list[tuple[int, str]]:
    """Curve 10 comes after curve 9."""
    return [(int(part), "") if part.isdecimal() else (-1, part) for part in re.split(r"(\d{1,9})", str(path).lower())]


def _listed(files: Sequence[Path | str]) -> str:
    names = [file if isinstance(file, str) else file.name for file in files]
    more = f" and {len(names) - _LISTED_FILES} more" if len(names) > _LISTED_FILES else ""
    return ", ".join(names[:_LISTED_FILES]) + more
