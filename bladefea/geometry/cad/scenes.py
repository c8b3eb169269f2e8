"""The triangles of a scene (DAE, 3MF, glTF) or an OFF file, each mesh in the place that the scene gives it."""

import io
import json
import math
import re
import zipfile
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from bladefea import archives
from bladefea.arrays import Floats
from bladefea.errors import InputError, lacks_memory
from bladefea.file_kinds import Kind, as_ascii, kind_of
from bladefea.files import read_bytes, text_encoding
from bladefea.tables import LENGTH_MM

SCENE_KINDS = {Kind.DAE: "dae", Kind.THREE_MF: "3mf", Kind.GLTF: "gltf", Kind.GLB: "glb", Kind.OFF: "off"}
_3MF_UNITS_MM = {"micron": 1e-3, "millimeter": 1, "centimeter": 10, "inch": 25.4, "foot": 304.8, "meter": 1000}
_COMPRESSIONS = {"KHR_draco_mesh_compression": "Draco", "EXT_meshopt_compression": "meshopt"}
# These parts of a DAE file do not shape its surfaces, and are often faulty. Any fault in the rest is an error.
_DAE_UNUSED = re.compile(
    rb"<(library_(?:images|effects|materials|lights|cameras|animations|animation_clips)|bind_material|extra"
    rb"|instance_(?:light|camera))\b[^>]*?(?:/>|>.*?</\1>)",
    re.DOTALL,
)
# In a binary glTF file, the length of the JSON text stands at this place, and the text follows eight bytes later.
_GLB_LENGTH_AT = 12


def scene_meshes(path: Path, data: bytes, kind: Kind) -> tuple[list[tuple[Any, Floats]], float | None]:
    """Each mesh with its 4 by 4 placement, and the file's unit in mm if the format has one.

    A mesh may stand in many places, so the caller counts the triangles before it makes them.
    """
    import trimesh

    try:
        data, beside = _prepared(path, data, kind)
        strict: dict[str, Any] = {"ignore_broken": False} if kind is Kind.DAE else {}
        with np.errstate(all="ignore"):
            scene = trimesh.load_scene(
                io.BytesIO(data), SCENE_KINDS[kind], resolver=beside, process=False, skip_materials=True, **strict
            )
        placed = [scene.graph[node] for node in scene.graph.nodes_geometry]
        meshes = [(scene.geometry[name], np.asarray(matrix)) for matrix, name in placed]
        meshes = [(mesh, matrix) for mesh, matrix in meshes if isinstance(mesh, trimesh.Trimesh) and len(mesh.faces)]
        if any(mesh.faces.min() < 0 or mesh.faces.max() >= len(mesh.vertices) for mesh, _ in meshes):
            raise ValueError("a face has a corner that is not there")
        if kind is Kind.OFF and sum(len(mesh.faces) for mesh, _ in meshes) < _stated_faces(data):
            raise ValueError("some faces are missing")
        return meshes, _unit_mm(kind, meshes[0][0].units) if meshes else None
    except InputError:
        raise
    except Exception as error:  # On a damaged file, trimesh can raise an error of any type.
        if lacks_memory(error):
            raise
        raise InputError(f"{path}: cannot be read as {kind.title}: damaged or cut off. Export it again.") from None


def unit_name(unit_mm: float) -> str | None:
    return next((name for name, mm in LENGTH_MM.items() if math.isclose(mm, unit_mm, rel_tol=1e-5)), None)


def _stated_faces(off: bytes) -> int:
    """An OFF file starts with its counts of points and of faces."""
    return int(re.findall(rb"\d+", re.sub(rb"#.*", b"", off[:10_000]))[1])


def _unit_mm(kind: Kind, stated: str | None) -> float | None:
    """`stated` is trimesh's text, such as "millimeter", "meters" or "0.0254 * meters"."""
    if kind is Kind.OFF:
        return None
    factor, _, name = (stated or "meters").rpartition("*")
    return float(factor or 1) * _3MF_UNITS_MM[name.strip().lower().removesuffix("s")]


def _prepared(path: Path, data: bytes, kind: Kind) -> tuple[bytes, dict[str, bytes]]:
    """The content as trimesh takes it, and the files that it refers to."""
    if kind is Kind.THREE_MF:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            if sum(part.file_size for part in package.infolist()) > archives.MAX_UNPACKED_BYTES:
                raise archives.too_large(path)
        return data, {}
    if kind is Kind.GLB:
        return data, _buffers(path, _gltf_tree(data, kind))
    if kind is Kind.GLTF:
        tree = _gltf_tree(data, kind)
        return json.dumps(tree).encode(), _buffers(path, tree)
    text = as_ascii(data).strip()
    if kind is Kind.OFF:
        return text.replace(b",", b".") + b"\n", {}
    # The text is ASCII now, whatever its declaration says. Some exporters follow the computer's decimal comma.
    text = re.sub(rb"(?<=\d),(?=\d)", b".", re.sub(rb"\A<\?xml[^>]*>", b"", text))
    return _DAE_UNUSED.sub(b"", text), {}


def side_files(path: Path) -> list[Path]:
    """The files that a glTF file refers to. Other files have none, and a faulty one is left to its reader."""
    if (kind := kind_of(path)) not in (Kind.GLTF, Kind.GLB):
        return []
    try:
        tree = _gltf_tree(read_bytes(path, archives.MAX_UNPACKED_BYTES), kind)
        return list(_buffer_files(path, tree).values())
    except (InputError, OSError, ValueError, TypeError, AttributeError, RecursionError):
        return []


def _gltf_tree(data: bytes, kind: Kind) -> Any:
    if kind is Kind.GLB:
        length = int.from_bytes(data[_GLB_LENGTH_AT : _GLB_LENGTH_AT + 4], "little")
        return json.loads(data[_GLB_LENGTH_AT + 8 :][:length])
    return json.loads(data.decode(text_encoding(data)).rstrip("\x1a"))


def _buffers(path: Path, tree: dict[str, Any]) -> dict[str, bytes]:
    return {uri: read_bytes(file, archives.MAX_UNPACKED_BYTES) for uri, file in _buffer_files(path, tree).items()}


def _buffer_files(path: Path, tree: dict[str, Any]) -> dict[str, Path]:
    """The files beside a glTF file that hold its numbers."""
    if isinstance(tree.get("buffers"), dict):
        raise InputError(f"{path}: this is glTF 1. Export it as glTF 2, or as STL.")
    for extension, name in _COMPRESSIONS.items():
        if extension in tree.get("extensionsRequired", []):
            raise InputError(f"{path}: its meshes are packed with {name}. Export it without compression, or as STL.")
    found = {}
    for uri in (buffer.get("uri", "data:") for buffer in tree.get("buffers", [])):
        if not uri.startswith("data:"):
            file = path.parent / unquote(uri).replace("\\", "/")
            if not (file.resolve().is_relative_to(path.parent.resolve()) and file.is_file()):
                raise InputError(
                    f"{path}: its numbers are in '{uri[:80]}', which is not in its folder. "
                    "Put it there, or export one .glb file."
                )
            found[uri] = file
    return found
