"""A CAD file as loose triangles, whatever its format."""

import io
import logging
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import AnalysisError, InputError
from bladefea.files import read_bytes

MESH_SUFFIXES = (".stl", ".obj", ".ply")
CAD_SUFFIXES = (*MESH_SUFFIXES, ".step", ".stp", ".iges", ".igs")
MAX_BYTES = 300_000_000
MAX_TRIANGLES = 2_000_000
MAX_SECONDS = 300
# No length in any unit comes near this, and its square stays finite.
_LARGEST_COORDINATE = 1e12
# A triangle is saved as nine numbers of eight bytes.
_BYTES_PER_TRIANGLE = 72

_AGAIN = "Export it again from the CAD program."

# Without a handler, trimesh prints a traceback for normals such as "-1.#IND", which are never used here.
logging.getLogger("trimesh").addHandler(logging.NullHandler())


def load_triangles(path: Path) -> Floats:
    """Shape (n, 3 corners, 3): in mm from STEP and IGES, which state their unit, or else as written."""
    suffix = path.suffix.lower()
    if suffix not in CAD_SUFFIXES:
        raise InputError(f"{path}: not a CAD file. Use one of {', '.join(CAD_SUFFIXES)}.")
    data = read_bytes(path, MAX_BYTES)
    if not data.strip():
        raise InputError(f"{path}: the file is empty. {_AGAIN}")
    corners = _facets(path, data) if suffix in MESH_SUFFIXES else _tessellated(path, data)
    _refuse_too_many(path, len(corners))
    # The comparison is written so that a NaN fails it.
    if not np.all(np.abs(corners) < _LARGEST_COORDINATE):
        raise InputError(f"{path}: damaged: some coordinates are not usable numbers. {_AGAIN}")
    corners = corners[areas(corners) > 0]
    if not len(corners):
        raise InputError(f"{path}: holds no surface. Export the blade's faces, not its points or curves.")
    return corners


def areas(corners: Floats) -> Floats:
    sides = corners[:, 1:] - corners[:, :1]
    return np.asarray(np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1) / 2)


def _refuse_too_many(path: Path, count: int) -> None:
    if count > MAX_TRIANGLES:
        raise InputError(
            f"{path}: {count:,} triangles, and the limit is {MAX_TRIANGLES:,}. "
            "Export one blade, or use a coarser tolerance."
        )


def _plain(data: bytes) -> bytes:
    """A text format as ASCII with line feeds. Only names and comments hold other characters."""
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        data = data.decode("utf-16", "replace").encode("ascii", "replace")
    elif 0 in data[:2]:
        data = data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace").encode("ascii", "replace")
    data = data.removeprefix(b"\xef\xbb\xbf").translate(bytes(range(128)) + b"?" * 128)
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").rstrip(b"\x1a")


def _facets(path: Path, data: bytes) -> Floats:
    import trimesh

    kind = path.suffix.lower()[1:]
    data, count = {"stl": _checked_stl, "obj": _checked_obj, "ply": _checked_ply}[kind](path, data)
    _refuse_too_many(path, count)
    if not count:
        return np.empty((0, 3, 3))
    try:
        with np.errstate(all="ignore"):
            mesh = trimesh.load(io.BytesIO(data), kind, force="mesh", process=False, skip_materials=True)
            corners = np.array(getattr(mesh, "triangles", []), dtype=float).reshape(-1, 3, 3)
    except Exception:  # On a damaged file, trimesh can raise an error of any type.
        corners = np.empty((0, 3, 3))
    if len(corners) < count:
        raise InputError(f"{path}: damaged or cut off: its {count:,} faces cannot all be read. {_AGAIN}")
    return corners


def _checked_stl(path: Path, data: bytes) -> tuple[bytes, int]:
    # A binary STL file has a title of 80 bytes, a count of 4 bytes, and 50 bytes for each triangle.
    stated = int.from_bytes(data[80:84], "little")
    if len(data) == 84 + 50 * stated:
        return data, stated
    text = _plain(data).lower()
    if b"endsolid" not in text[-1000:]:
        raise InputError(f"{path}: not an STL file, or one that is cut off. {_AGAIN}")
    # Some exporters follow the computer's decimal comma. STL has no other use for one.
    return text.replace(b",", b"."), text.count(b"endfacet")


def _checked_obj(path: Path, data: bytes) -> tuple[bytes, int]:
    text = re.sub(rb"(?m)^ +", b"", _plain(data).replace(b"\t", b" "))
    return text.replace(b",", b"."), text.count(b"\nf ")


def _checked_ply(path: Path, data: bytes) -> tuple[bytes, int]:
    if b"format binary" not in data[:200]:
        data = _plain(data)
    if not data.startswith(b"ply"):
        raise InputError(f"{path}: not a PLY file. {_AGAIN}")
    faces = re.search(rb"element\s+face\s+(\d{1,18})", data[:100_000])
    return data, int(faces[1]) if faces else 0


def _tessellated(path: Path, data: bytes) -> Floats:
    """OpenCASCADE can crash or hang on a damaged file, so it works in a process of its own."""
    text = _plain(data).rstrip()
    is_step = path.suffix.lower() in (".step", ".stp")
    last_line = text.rpartition(b"\n")[2]
    # The last line of an IGES file has a T in column 73.
    is_complete = b"END-ISO-10303-21" in text[-1000:] if is_step else last_line[72:73] == b"T"
    if not is_complete:
        kind = "a STEP" if is_step else "an IGES"
        raise InputError(f"{path}: not {kind} file, or one that is cut off. {_AGAIN}")
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / ("in.step" if is_step else "in.iges")
        result = Path(folder) / "out.npy"
        source.write_bytes(text.lstrip(b"\n") + b"\n")
        command = [sys.executable, "-P", "-m", f"{__package__}.tessellate", str(source), str(result)]
        try:
            done = subprocess.run(command, capture_output=True, timeout=MAX_SECONDS, check=False)
        except subprocess.TimeoutExpired:
            raise AnalysisError(
                f"{path}: not read within {MAX_SECONDS} s. Export one blade alone, or export STL."
            ) from None
        if (cause := result.with_suffix(".txt")).exists():
            raise AnalysisError(cause.read_text(encoding="utf-8"))
        if done.returncode or not result.exists():
            raise InputError(f"{path}: damaged: its surfaces cannot be read. {_AGAIN} STL serves as well.")
        _refuse_too_many(path, result.stat().st_size // _BYTES_PER_TRIANGLE)
        return np.asarray(np.load(result))
