"""Reading users' text files, and writing ours whole and together, or not at all."""

import codecs
import hashlib
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from bladefea.code_pages import code_page
from bladefea.errors import AnalysisError, InputError
from bladefea.file_kinds import Kind, Wanted, kind_of_content, wide_encoding, wrong_kind
from bladefea.ledger import has_ledger, record

# A file up to this size is read into memory whole.
MAX_TEXT_BYTES = 20_000_000
_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"
# A scratch file has this many random hexadecimal digits in its name.
_SCRATCH_DIGITS = 8


def read_bytes(path: Path, max_bytes: int = MAX_TEXT_BYTES) -> bytes:
    """The file's content. One that is too large is refused before it is read."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file.")
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe or a device has no size, so the read is bounded too.
            data = b"" if size > max_bytes else file.read(size or max_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({error}). Close it in other programs.") from None
    if max(size, len(data)) > max_bytes:
        raise InputError(f"{path}: larger than the limit of {max_bytes / 1e6:g} MB. Is it the right file?")
    return data


def read_text(path: Path, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """Text as Windows, Excel or an editor saved it, with every line end turned into a line feed."""
    data = read_bytes(path, max_bytes)
    try:
        text = data.decode(text_encoding(data))
    except UnicodeDecodeError:
        text = None
    if text is None or "\0" in text:
        if (kind := kind_of_content(data, path.name)) is not Kind.TEXT:
            raise wrong_kind(path, kind, Wanted.TEXT)
        raise InputError(f"{path}: not a text file in Unicode or a Windows code page. Save it as UTF-8.")
    return text.lstrip(_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE).replace("\r\n", "\n").replace("\r", "\n")


def text_encoding(data: bytes, *, whole: bool = True) -> str:
    """The most likely encoding of a file. If `data` is not the `whole` file, it may end within a character."""
    if encoding := _unicode_encoding(data, whole):
        return encoding
    page = code_page(data, whole=whole)
    return page.codec if page else "utf-8"


def encoding_doubt(data: bytes, *, whole: bool = True) -> str:
    """A warning, to follow the file's name, if the encoding of its text is a guess. Otherwise it is empty."""
    page = None if _unicode_encoding(data, whole) else code_page(data, whole=whole)
    if page is None or page.is_certain:
        return ""
    return f"the encoding is in doubt, and was taken as {page.title}. If any text is wrong, save the file as UTF-8."


def _unicode_encoding(data: bytes, whole: bool) -> str | None:
    if encoding := wide_encoding(data):
        return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data, final=whole)
    except UnicodeDecodeError:
        return None
    return "utf-8-sig"


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_sha256(path: Path) -> str:
    """The file is read in pieces, so it may be of any size."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns a failure of the file system into a message about `path`."""
    try:
        yield
    except OSError as error:
        raise AnalysisError(
            f"{path}: cannot be written ({error.strerror or error}). "
            "Close it in other programs, free some space or choose another folder."
        ) from None


class Replacement:
    """New contents for files that change together. `replacing` makes one, and puts them all in place."""

    def __init__(self) -> None:
        # A file without a scratch file is to be deleted.
        self.scratches: dict[Path, Path | None] = {}

    @contextmanager
    def new(self, path: Path) -> Iterator[Path]:
        """Yields a scratch path with the same suffix, for the file's new content."""
        scratch = self.scratches[path] = _scratch_path(path)
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            yield scratch

    def delete(self, paths: Iterable[Path]) -> None:
        """Deletes those of the files that get no new content."""
        self.scratches = dict.fromkeys(paths) | self.scratches


@contextmanager
def replacing(*, recorded: bool = False) -> Iterator[Replacement]:
    """Changes all of the files or none. They are `recorded` as bladefea's own on request, or where others are."""
    replacement = Replacement()
    try:
        yield replacement
        for path, scratch in replacement.scratches.items():
            if scratch and (recorded or has_ledger(path.parent)) and not path.name.startswith("."):
                record(path, file_sha256(scratch))
        _put_in_place(replacement.scratches)
    finally:
        _discard(replacement.scratches.values())


def _put_in_place(scratches: Mapping[Path, Path | None]) -> None:
    """A file that is open in Excel cannot be replaced, so the earlier files are copied, to be put back.

    They all go before a new one comes. So a kill can leave a file missing, but never an old one beside a new one.
    """
    if len(scratches) == 1:
        ((path, scratch),) = scratches.items()
        with writing(path):
            _move(scratch, path)
        return
    copies = {path: _scratch_path(path) for path in scratches if os.path.lexists(path)}
    moves = [*((None, path) for path in copies), *((new, path) for path, new in scratches.items() if new)]
    changed = []
    try:
        for path, copy in copies.items():
            with writing(path):
                shutil.copy2(path, copy, follow_symlinks=False)
        for source, path in moves:
            # The file is listed first, since an interrupt may come straight after its move.
            changed.append(path)
            try:
                with writing(path):
                    _move(source, path)
            except AnalysisError:
                changed.pop()
                raise
    except BaseException:
        _put_back(list(dict.fromkeys(changed)), copies)
        raise
    finally:
        _discard(copies.values())


def _put_back(paths: list[Path], copies: dict[Path, Path]) -> None:
    """A copy that cannot be put back is taken out of `copies`, so that it is kept."""
    problems = []
    for path in paths:
        try:
            _move(copies.get(path), path)
        except OSError:
            problems.append(
                f"{path} is new or missing, and the earlier one is {copies.pop(path).name}"
                if path in copies
                else f"{path} is new"
            )
    if problems:
        raise AnalysisError(
            f"The files could not all be replaced, and now do not belong together: {'; '.join(problems)}. "
            "Run the command again."
        )


def _move(source: Path | None, path: Path) -> None:
    if source is None:
        path.unlink(missing_ok=True)
    else:
        source.replace(path)


def _discard(scratches: Iterable[Path | None]) -> None:
    for scratch in filter(None, scratches):
        with suppress(OSError):
            scratch.unlink()


def _scratch_path(path: Path) -> Path:
    return path.with_name(f".{path.stem}.{uuid.uuid4().hex[:_SCRATCH_DIGITS]}{path.suffix}")


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yields a scratch path with the same suffix, which replaces `path` only if the block succeeds."""
    with replacing() as files, files.new(path) as scratch:
        yield scratch


def remove_scratch(path: Path) -> None:
    """Removes what `replacing` left when its process was killed. No other run may be writing `path` meanwhile."""
    for scratch in path.parent.glob(f".{path.stem}.{'[0-9a-f]' * _SCRATCH_DIGITS}{path.suffix}"):
        scratch.unlink(missing_ok=True)


def write_files(
    files: Mapping[str, bytes], folder: Path, *, deleted: Iterable[Path] = (), recorded: bool = False
) -> list[Path]:
    """Writes the files and deletes those in `deleted`, all together or not at all."""
    with replacing(recorded=recorded) as replacement:
        for name, content in files.items():
            with replacement.new(folder / name) as scratch:
                scratch.write_bytes(content)
        replacement.delete(deleted)
    return [folder / name for name in files]


def write_text(path: Path, text: str) -> None:
    with whole_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
