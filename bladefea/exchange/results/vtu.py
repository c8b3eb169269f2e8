"""Point data in a VTU file: tensors such as "LC1 stress" or "S", or single components such as "LC1 S11"."""

import io
import re
from contextlib import redirect_stderr
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.exchange.results.block import DISPLACEMENT, MAX_BYTES, POINT, SPELLINGS, STRESS, Block, Units
from bladefea.files import read_bytes
from bladefea.tables.headings import lookup

_NAMES = lookup(SPELLINGS)
_TENSOR = re.compile(r"(?i)(?<![a-z0-9])(?:(?:nodal|cauchy)?[ _]?stress(?:es)?(?:[ _]?tensor)?|sigma|s)(?![a-z0-9])")
_VECTOR = re.compile(r"(?i)(?<![a-z0-9])(?:displacements?|disp|u)(?![a-z0-9])")
# Where xx, yy, zz, xy, yz and xz stand among a full tensor's nine components.
_OF_NINE = [0, 4, 8, 1, 5, 2]
# A complete file has its closing tag within this many bytes of its end.
_LAST_BYTES = 200


def read_vtu(path: Path, units: Units) -> list[Block]:
    import meshio

    content = read_bytes(path, MAX_BYTES)
    if b"</VTKFile>" not in content[-_LAST_BYTES:]:
        raise InputError(f"{path}: the file is cut off, or is not a VTU file. Write it again.")
    try:
        with redirect_stderr(io.StringIO()) as messages:
            mesh = meshio.vtu.read(path)
    except Exception as error:  # meshio lets the errors of XML, zlib and NumPy through.
        raise InputError(f"{path}: cannot be read as VTU ({error or type(error).__name__}). Write it again.") from None
    # meshio leaves out a damaged array, and with it a load case, and says so only on the terminal.
    if "corrupt" in messages.getvalue():
        raise InputError(f"{path}: damaged: an array has too few or too many values. Write it again.")
    nodes = np.arange(1, len(mesh.points) + 1)
    blocks = [Block(path, "", nodes, units.converted(dict(zip(POINT, mesh.points.T.astype(float), strict=False))))]
    for name, data in mesh.point_data.items():
        step, columns = _columns(name, np.asarray(data, dtype=float).reshape(len(nodes), -1), content)
        if columns:
            blocks.append(Block(path, step.strip(" _-.:"), nodes, units.converted(columns)))
    if not any("sxx" in block.columns for block in blocks):
        raise InputError(
            f"{path}: no stress tensor among the point data ({', '.join(list(mesh.point_data)[:12]) or 'none'}). "
            "Give six components at the nodes, in an array named like 'LC1 stress'."
        )
    return blocks


def _columns(name: str, values: Floats, content: bytes) -> tuple[str, dict[str, Floats]]:
    """The load that an array's name stands for, and its columns."""
    width = values.shape[1]
    if width == 3 and _VECTOR.search(name):
        return _VECTOR.sub("", name), dict(zip(DISPLACEMENT, values.T, strict=True))
    if width == 6 and _TENSOR.search(name):
        return _TENSOR.sub("", name), dict(zip(_stated_order(name, content), values.T, strict=True))
    if width == 9 and _TENSOR.search(name):
        return _TENSOR.sub("", name), dict(zip(STRESS, values.T[_OF_NINE], strict=True))
    # A single component is named at the end, as in "LC1 S11" or "stress_xy".
    last = re.search(r"(?i)(?<![a-z0-9])(?:s|stress|sigma)[ _.]?([xyz]{1,2}|[123]{2})$", name)
    if width == 1 and last and (component := _NAMES.get(f"s{last[1].lower()}")):
        return name[: last.start()], {component: values[:, 0]}
    return "", {}


def _stated_order(name: str, content: bytes) -> tuple[str, ...]:
    """The order of an array's six components: as the file names them, or else VTK's. meshio drops the names."""
    tag = re.search(rb'<DataArray[^>]*\sName="' + re.escape(name.encode()) + rb'"[^>]*>', content)
    stated = sorted(re.findall(r'ComponentName(\d)="([^"]*)"', tag[0].decode(errors="replace"))) if tag else []
    words = [word.lower().removeprefix("s") for _, word in stated]
    order = tuple(_NAMES.get(f"s{word}", "") for word in words)
    return order if sorted(order) == sorted(STRESS) else STRESS
