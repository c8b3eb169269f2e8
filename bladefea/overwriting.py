"""Which files a command may replace or delete: its own, the user's only with --force, and never an input."""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from bladefea.errors import InputError
from bladefea.files import file_sha256
from bladefea.ledger import recorded_hashes

# The first release kept no ledger, and a ledger may be lost in a copy. These files then show their own origin.
_SIGNS = {
    ".json": rb'\A\s*\{\s*\}\s*\Z|"versions": \{\s*"bladefea"|"written_sha256": \{',
    ".html": rb'<p id="out-of-date"',
    ".txt": rb"\AThese results are from an",
    **dict.fromkeys((".inp", ".bdf", ".nas", ".dat", ".cdb", ".ans", ".mac"), rb"Written by bladefea \d"),
}
# A sign stands within this distance from the start or the end of the file.
_SIGN_BYTES = 100_000

# Says whether a file that the ledger does not name is bladefea's all the same, as one beside an earlier result is.
Witness = Callable[[Path], bool]


def is_own(path: Path, witness: Witness | None = None) -> bool:
    """Whether the file is as bladefea wrote it, or is empty. Either way, nothing of the user's is lost with it."""
    try:
        if not path.is_file():
            return False
        if not path.stat().st_size:
            return True
        if hashes := recorded_hashes(path):
            return file_sha256(path) in hashes
        return _has_sign(path) or (witness is not None and witness(path))
    except OSError:
        return False


def _has_sign(path: Path) -> bool:
    sign = _SIGNS.get(path.suffix.lower())
    if sign is None:
        return False
    with path.open("rb") as file:
        ends = file.read(_SIGN_BYTES)
        file.seek(max(len(ends), path.stat().st_size - _SIGN_BYTES))
        return re.search(sign, ends + file.read(_SIGN_BYTES)) is not None


def protect_inputs(outputs: Iterable[Path], inputs: Iterable[Path | None]) -> None:
    """Raises if an output is one of the inputs under any name, or lies in a folder that is read as a whole."""
    given = [path for path in inputs if path is not None and os.path.exists(path)]  # noqa: PTH110 (it never raises)
    for output in filter(os.path.exists, outputs):
        if any((output.parent if path.is_dir() else output).samefile(path) for path in given):
            raise InputError(f"{output} is an input of this run, and would be overwritten. Write to another place.")


def protect_users_files(
    outputs: Iterable[Path], force: bool, witness: Witness | None = None, *, handed_over: bool = False
) -> None:
    """Raises if a user's file is in the way. Files that are `handed_over` to become a design are the user's at once."""
    for output in filter(os.path.lexists, outputs):
        if output.is_dir():
            raise InputError(f"{output} is a folder, and a file of that name is to be written. Write to another place.")
        if force or (not handed_over and is_own(output, witness)):
            continue
        if handed_over:
            why = "already exists"
        elif recorded_hashes(output):
            why = "has been changed since bladefea wrote it"
        else:
            why = "is not known as a file that bladefea wrote"
        raise InputError(f"{output} {why}, and would be overwritten. Write to another place, or give --force.")


def require_folder(folder: Path) -> None:
    """The folder need not exist yet."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Name a folder.")
