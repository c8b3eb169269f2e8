"""Tells a file's kind from its first bytes, or from the list of its members if it is a container."""

import codecs
import io
import re
import zipfile
from pathlib import Path
from typing import BinaryIO

from bladefea.file_kinds import signatures
from bladefea.file_kinds.kinds import Kind

# A signature lies within this many bytes of the start, even below a long licence or comment.
_HEAD_BYTES = 32_768
# Text has no control characters but tabs, line ends, page breaks, escapes and the end mark of DOS.
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# In UTF-16, every other byte of a digit or a Latin letter is zero. Above this share of zeros, a file is taken for it.
_UTF16_ZERO_SHARE = 0.6
# A binary STL file has a title of 80 bytes, a count of 4 bytes, and 50 bytes for each triangle.
_STL_HEADER_BYTES = 84
_STL_TRIANGLE_BYTES = 50
_BY_SUFFIX = {suffix: kind for kind in Kind for suffix in kind.suffixes}


def kind_of(path: Path) -> Kind:
    """The kind of the file. Only its start is read, so it may be of any size.

    What is missing, locked or a pipe counts as plain text, and any error is left to the code that reads it.
    """
    try:
        if not path.is_file():
            return Kind.TEXT
        with path.open("rb") as file:
            return _kind(file, path.name)
    except (OSError, ValueError):
        return Kind.TEXT


def kind_of_content(content: bytes, name: str = "") -> Kind:
    """As `kind_of`, for a file that is in memory."""
    return _kind(io.BytesIO(content), name)


def as_ascii(content: bytes) -> bytes:
    """A text format as ASCII with line feeds. Only names and comments hold other characters, and each becomes '?'."""
    if encoding := wide_encoding(content[:_HEAD_BYTES]):
        content = content.decode(encoding, "replace").encode("ascii", "replace")
    content = content.removeprefix(b"\xef\xbb\xbf").translate(bytes(range(128)) + b"?" * 128)
    return content.replace(b"\r\n", b"\n").replace(b"\r", b"\n").rstrip(b"\x1a")


def wide_encoding(content: bytes) -> str | None:
    """The encoding of text in UTF-16 or UTF-32, or None for any other content."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Some programs write UTF-16 without a byte order mark.
    even, odd = content[0::2], content[1::2]
    for high_bytes, low_bytes, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high_bytes.count(0) - low_bytes.count(0) > _UTF16_ZERO_SHARE * len(high_bytes):
            return encoding
    return None


def _kind(file: BinaryIO, name: str) -> Kind:
    head = file.read(_HEAD_BYTES)
    if not head:
        return _BY_SUFFIX.get(Path(name).suffix.lower(), Kind.TEXT)
    if _CONTROL.search(head):
        # The title of an STL file is free text, and may look like any signature. So its length is tried first.
        triangles = int.from_bytes(head[_STL_HEADER_BYTES - 4 : _STL_HEADER_BYTES], "little")
        if file.seek(0, io.SEEK_END) == _STL_HEADER_BYTES + _STL_TRIANGLE_BYTES * triangles:
            return Kind.STL
        if re.match(signatures.ZIP_START, head):
            return _zip_kind(file, head, name)
        if re.match(signatures.COMPOUND_START, head):
            return _compound_kind(file, head, name)
        for kind, start in signatures.BINARY_STARTS.items():
            if re.match(start, head, re.DOTALL):
                return _gzip_kind(name) if kind is Kind.GZIP else kind
    text = as_ascii(head)
    named = _by_suffix(name, is_text=_is_text(text))
    for kind, mark in signatures.TEXT_MARKS.items():
        if re.search(mark, text, re.IGNORECASE | re.MULTILINE):
            # A Nastran listing starts with an echo of its deck.
            return named if (kind, named) == (Kind.NASTRAN_DECK, Kind.F06) else kind
    return named


def _is_text(text: bytes) -> bool:
    """A logger that loses its power leaves zeros at the end of its file, and any text may hold a stray byte."""
    written = text.rstrip(b"\0") or text
    return len(_CONTROL.findall(written)) <= len(written) // 100


def _by_suffix(name: str, *, is_text: bool) -> Kind:
    """The kind of a file that has no signature. Text is never taken for a binary kind, whatever it is called."""
    kind = _BY_SUFFIX.get(Path(name).suffix.lower())
    if is_text:
        return kind if kind and kind.is_text else Kind.TEXT
    return kind or Kind.BINARY


def _gzip_kind(name: str) -> Kind:
    # Blender packs its own files, and unpacking one would not help.
    return Kind.BLENDER if Path(name).suffix.lower() in Kind.BLENDER.suffixes else Kind.GZIP


def _zip_kind(file: BinaryIO, head: bytes, name: str) -> Kind:
    try:
        with zipfile.ZipFile(file) as archive:
            members = [member.replace("\\", "/").encode(errors="replace") for member in archive.namelist()]
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        # The list stands at the end, so a file that is cut off has none. Each member's own header has its name too.
        headers = re.finditer(rb"PK\x03\x04.{22}(..)..", head, re.DOTALL)
        members = [head[found.end() :][: int.from_bytes(found[1], "little")] for found in headers]
    # An OpenDocument file starts with its media type, which is not compressed.
    members += re.findall(rb"\A.{30}mimetype(application/[a-z.-]+)", head, re.DOTALL)
    listing = b"".join(member + b"\n" for member in members)
    for kind, pattern in signatures.ZIP_MEMBERS.items():
        if re.search(pattern, listing, re.IGNORECASE | re.MULTILINE):
            return kind
    named = _by_suffix(name, is_text=False)
    return Kind.ZIP if named is Kind.BINARY or named.is_text else named


def _compound_kind(file: BinaryIO, head: bytes, name: str) -> Kind:
    named = _by_suffix(name, is_text=False)
    # A CAD file may hold a workbook as its design table.
    if named in (Kind.SOLIDWORKS, Kind.INVENTOR, Kind.SOLID_EDGE):
        return named
    # The header gives the size of a sector as a power of two, and the sector where the list of streams starts.
    sector_bytes = 4096 if head[30:31] == b"\x0c" else 512
    file.seek(sector_bytes * (1 + int.from_bytes(head[48:52], "little")))
    directory = file.read(_HEAD_BYTES).lower()
    for stream, kind in signatures.COMPOUND_STREAMS.items():
        if f"{stream.lower()}\0".encode("utf-16-le") in directory:
            return kind
    return Kind.XLS if named is Kind.XLSX else named
