"""A CAD file as loose triangles, whatever its format."""

import io
import logging
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import AnalysisError, InputError
from bladefea.file_kinds import Kind, Wanted, as_ascii, kind_of_content, wrong_kind
from bladefea.files import read_bytes
from bladefea.geometry.cad.scenes import SCENE_KINDS, scene_meshes, unit_name

_MESH_KINDS = (Kind.STL, Kind.OBJ, Kind.PLY)
SURFACE_KINDS = (*_MESH_KINDS, *SCENE_KINDS, Kind.STEP, Kind.IGES, Kind.BREP)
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


@dataclass(frozen=True, eq=False)
class Surface:
    """Triangles of shape (n, 3 corners, 3). `unit` is their unit of length if the file states one.

    `path` is the name that messages give it, and `warnings` say what was left out or assumed in loading it.
    A unit is not sure where exporters often write their format's default instead of the true one.
    """

    path: Path
    corners: Floats
    unit: str | None = None
    warnings: tuple[str, ...] = ()
    unit_is_sure: bool = True


def load_surface(path: Path) -> Surface:
    """The surface in one file: in mm from STEP and IGES, or else as it is written."""
    data = read_bytes(path, MAX_BYTES)
    if not data.strip():
        raise InputError(f"{path}: the file is empty. {_AGAIN}")
    kind = kind_of_content(data, path.name)
    if kind not in SURFACE_KINDS:
        raise wrong_kind(path, kind, Wanted.BLADE)
    if kind in _MESH_KINDS:
        return Surface(path, usable_triangles(path, _facets(path, data, kind)))
    if kind in SCENE_KINDS:
        return _scene(path, data, kind)
    return Surface(path, usable_triangles(path, _tessellated(path, data, kind)), None if kind is Kind.BREP else "mm")


def load_triangles(path: Path) -> Floats:
    return load_surface(path).corners


def usable_triangles(path: Path, corners: Floats) -> Floats:
    refuse_too_many(path, len(corners))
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


def refuse_too_many(path: Path, count: int) -> None:
    if count > MAX_TRIANGLES:
        raise InputError(
            f"{path}: {count:,} triangles, and the limit is {MAX_TRIANGLES:,}. "
            "Export one blade, or use a coarser tolerance."
        )


def _scene(path: Path, data: bytes, kind: Kind) -> Surface:
    meshes, unit_mm = scene_meshes(path, data, kind)
    refuse_too_many(path, sum(len(mesh.faces) for mesh, _ in meshes))
    with np.errstate(all="ignore"):
        placed = [(mesh.vertices @ matrix[:3, :3].T + matrix[:3, 3])[mesh.faces] for mesh, matrix in meshes]
    corners = usable_triangles(path, np.concatenate([np.empty((0, 3, 3)), *placed]))
    if unit_mm is not None and unit_name(unit_mm) is None:
        return Surface(path, usable_triangles(path, corners * unit_mm), "mm")
    return Surface(path, corners, None if unit_mm is None else unit_name(unit_mm), unit_is_sure=False)


def _facets(path: Path, data: bytes, kind: Kind) -> Floats:
    import trimesh

    file_type = kind.name.lower()
    data, count = {Kind.STL: _checked_stl, Kind.OBJ: _checked_obj, Kind.PLY: _checked_ply}[kind](path, data)
    refuse_too_many(path, count)
    if not count:
        return np.empty((0, 3, 3))
    try:
        with np.errstate(all="ignore"):
            mesh = trimesh.load(io.BytesIO(data), file_type, force="mesh", process=False, skip_materials=True)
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
    text = as_ascii(data).lower()
    if b"endsolid" not in text[-1000:]:
        raise InputError(f"{path}: not an STL file, or one that is cut off. {_AGAIN}")
    # Some exporters follow the computer's decimal comma. STL has no other use for one.
    return text.replace(b",", b"."), text.count(b"endfacet")


def _checked_obj(path: Path, data: bytes) -> tuple[bytes, int]:
    text = re.sub(rb"(?m)^ +", b"", as_ascii(data).replace(b"\t", b" "))
    return text.replace(b",", b"."), text.count(b"\nf ")


def _checked_ply(path: Path, data: bytes) -> tuple[bytes, int]:
    if b"format binary" not in data[:200]:
        data = as_ascii(data)
    if not data.startswith(b"ply"):
        raise InputError(f"{path}: not a PLY file. {_AGAIN}")
    faces = re.search(rb"element\s+face\s+(\d{1,18})", data[:100_000])
    return data, int(faces[1]) if faces else 0


def _tessellated(path: Path, data: bytes, kind: Kind) -> Floats:
    """OpenCASCADE can crash or hang on a damaged file, so it works in a process of its own."""
    text = as_ascii(data).rstrip()
    # The last line of an IGES file has a T in column 73. A BREP file has no mark at its end.
    if kind is Kind.STEP and b"END-ISO-10303-21" not in text[-1000:]:
        raise InputError(f"{path}: not a STEP file, or one that is cut off. {_AGAIN}")
    if kind is Kind.IGES and text.rpartition(b"\n")[2][72:73] != b"T":
        raise InputError(f"{path}: not an IGES file, or one that is cut off. {_AGAIN}")
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / f"in{kind.suffixes[0]}"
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
        refuse_too_many(path, result.stat().st_size // _BYTES_PER_TRIANGLE)
        return np.asarray(np.load(result))
