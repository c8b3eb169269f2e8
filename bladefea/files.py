"""Reading users' text files, and writing ours whole or not at all."""

import codecs
import hashlib
import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from bladefea.errors import AnalysisError, InputError

MAX_TEXT_BYTES = 20_000_000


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
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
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
        text = "\0"
    if "\0" in text:
        raise InputError(f"{path}: not a text file in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def text_encoding(data: bytes, *, whole: bool = True) -> str:
    """Of a whole file, or of its start, which may end in the middle of a character."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # UTF-16 without a mark: digits and Latin letters leave every other byte zero.
    for zeros, encoding in ((data[1::2], "utf-16-le"), (data[0::2], "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros):
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data, final=whole)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_sha256(path: Path) -> str:
    """Reads in pieces, so the file may be of any size."""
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


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yields a scratch path with the same suffix, which replaces `path` only if the block succeeds."""
    scratch = path.with_name(f".{path.stem}.{uuid.uuid4().hex[:8]}{path.suffix}")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)


def remove_scratch(path: Path) -> None:
    """What `whole_file` left when its process was killed. Only for the one run that may write `path`."""
    for scratch in path.parent.glob(f".{path.stem}.{'[0-9a-f]' * 8}{path.suffix}"):
        scratch.unlink(missing_ok=True)


def write_files(files: Mapping[str, bytes], folder: Path) -> list[Path]:
    """All are complete before any takes its place, so a full disk leaves no mixture of old and new."""
    with ExitStack() as stack:
        for name, content in reversed(list(files.items())):  # the stack puts them in place from the last
            stack.enter_context(whole_file(folder / name)).write_bytes(content)
    return [folder / name for name in files]


def write_text(path: Path, text: str) -> None:
    with whole_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
