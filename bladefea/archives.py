"""Unpacks users' archives into a scratch folder, within a limit on their size."""

import bz2
import gzip
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from bladefea.errors import InputError
from bladefea.file_kinds import Kind, kind_of
from bladefea.files import writing

# A small archive can unpack to more than the disk holds. These limits are for all the archives of one input together.
MAX_UNPACKED_BYTES = 300_000_000
MAX_MEMBERS = 2000
# A zip archive may hold a packed tar archive, and no real one goes deeper.
_MAX_DEPTH = 3
_PIECE_BYTES = 1_000_000

_STREAMS: dict[Kind, Callable[[Path], Any]] = {Kind.GZIP: gzip.open, Kind.BZIP2: bz2.open, Kind.XZ: lzma.open}
ARCHIVE_KINDS = (*_STREAMS, Kind.ZIP, Kind.TAR)


@dataclass
class Unpacker:
    """Each archive gets a numbered folder in `scratch`. `origins` has the archive that each such folder stands for."""

    scratch: Path
    origins: dict[Path, Path] = field(default_factory=dict)
    bytes_written: int = 0
    members: int = 0

    def files_in(self, archive: Path, depth: int = 1) -> list[Path]:
        """Unpacks the archive, and any archives in it."""
        if depth > _MAX_DEPTH:
            raise InputError(f"{archive}: archives lie in archives, more than {_MAX_DEPTH} deep. Unpack it yourself.")
        folder = self.scratch / f"{len(self.origins):04}"
        self.origins[folder] = archive
        files = []
        try:
            for name, content in _members(archive):
                with content:
                    if path := self._written(archive, folder, name, content):
                        files.append(path)
        except InputError:
            raise
        except NotImplementedError:
            raise InputError(f"{archive}: its kind of compression cannot be read. Unpack it yourself.") from None
        except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError):
            raise InputError(f"{archive}: the archive is damaged or cut off. Copy or pack it again.") from None
        return [
            inner
            for path in sorted(files)
            for inner in (self.files_in(path, depth + 1) if kind_of(path) in ARCHIVE_KINDS else [path])
        ]

    def as_given(self, message: str) -> str:
        """The message with each unpacked file named by its archive, as in "propeller.zip/blade.stl"."""
        for folder, archive in reversed(self.origins.items()):
            message = message.replace(str(folder), str(archive))
        return message

    def _written(self, archive: Path, folder: Path, name: str, content: IO[bytes]) -> Path | None:
        """None for what macOS adds to an archive."""
        # Whatever a member is called, it stays in its folder, under a name that Windows accepts.
        parts = [re.sub(r'[<>:"|?*\x00-\x1f]', "_", part) for part in re.split(r"[/\\]", name) if part.strip(". ")]
        if not parts or parts[0] == "__MACOSX":
            return None
        self.members += 1
        if self.members > MAX_MEMBERS:
            raise InputError(f"{archive}: more than the limit of {MAX_MEMBERS:,} files. Pack the blade's alone.")
        path = folder.joinpath(*parts)
        if path.exists():
            raise InputError(f"{archive}: two of its files are called '{name}'. Unpack it, and name the right one.")
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            file = path.open("wb", buffering=0)
        with file:
            # The sizes that an archive states may be false, so the bytes are counted as they come.
            while piece := content.read(_PIECE_BYTES):
                self.bytes_written += len(piece)
                if self.bytes_written > MAX_UNPACKED_BYTES:
                    raise too_large(archive)
                with writing(path):
                    file.write(piece)
        return path


def too_large(archive: Path) -> InputError:
    return InputError(
        f"{archive}: unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB. "
        "Give the blade's file alone, or export it with a coarser tolerance."
    )


def _members(archive: Path) -> Iterator[tuple[str, IO[bytes]]]:
    """The name and the open content of each plain file."""
    kind = kind_of(archive)
    if kind is Kind.ZIP:
        with zipfile.ZipFile(archive) as zipped:
            for info in zipped.infolist():
                if info.flag_bits & 1:
                    raise InputError(f"{archive}: it has a password. Unpack it, and name the file that it holds.")
                if not info.filename.endswith(("/", "\\")):
                    yield info.filename, zipped.open(info)
    elif kind is Kind.TAR:
        with tarfile.open(archive, "r:") as tar:
            for member in tar:
                if member.isfile() and (content := tar.extractfile(member)):
                    yield member.name, content
    else:
        yield re.sub(r"(?i)(?<=.)\.(gz|gzip|bz2|xz)$", "", archive.name), _STREAMS[kind](archive)
