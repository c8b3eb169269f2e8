"""The surface zones of a Tecplot text file, as panel codes write them."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.file_kinds import as_ascii
from bladefea.files import read_bytes
from bladefea.tables import LENGTH_MM
from bladefea.tables.units import plain_unit

_MAX_BYTES = 200_000_000
# A value may be written once with its count, as in 5*0.0, so the size of the file does not limit the values.
_MAX_VALUES = 50_000_000
_QUOTED = r'"(?:[^"\\\n]|\\.)*"'
_RECORD = re.compile(r"(?im)^[ \t]*(ZONE|TEXT|GEOMETRY|VARIABLES|TITLE|CUSTOMLABELS|DATASETAUXDATA|VARAUXDATA)\b")
_SETTING = re.compile(rf"[\s,;]*(?:AUXDATA\s+)?([A-Za-z][\w.]*)\s*=\s*({_QUOTED}|\([^)]*\)|[^\s,;]+)")
_COORDINATE = re.compile(r"(?i)(?:coordinate ?)?([xyz])0?(?:/[rd])?(?:[ _]*[(\[]?([a-z]+)[)\]]?)?")
_CORNERS = {"TRIANGLE": 3, "QUADRILATERAL": 4}


@dataclass(frozen=True, eq=False)
class Zone:
    """A surface as triangles (n, 3, 3). An ordered zone also has its `grid` of points (J, I, 3)."""

    title: str
    corners: Floats
    grid: Floats | None


def read_zones(path: Path) -> tuple[list[Zone], str | None]:
    """The zones that are surfaces, and the unit if the variables state it. There are none without x, y and z."""
    text = as_ascii(read_bytes(path, _MAX_BYTES)).decode()
    text = re.sub(r"(?m)^[ \t]*#.*", "", text)
    parts = _RECORD.split(text)[1:]
    records = [(name.upper(), body) for name, body in zip(parts[::2], parts[1::2], strict=True)]
    # Without this record, Tecplot takes the variables from the first row.
    stated = next((body for name, body in records if name == "VARIABLES"), "X Y Z")
    stated = re.split(r"(?i)\bFILETYPE\b", stated)[0]
    variables = [name.strip("\"' ") for name in re.findall(rf"{_QUOTED}|'[^']*'|[^\s,;=\"]+", stated)]
    columns, unit = _coordinates(variables)
    if not columns:
        return [], None
    bodies = [body for name, body in records if name == "ZONE"]
    zones = (_zone(path, number, body, len(variables), columns) for number, body in enumerate(bodies, 1))
    return [zone for zone in zones if zone is not None], unit


def _coordinates(variables: list[str]) -> tuple[list[int], str | None]:
    """The places of x, y and z among the variables, and their unit."""
    found: dict[str, tuple[int, str]] = {}
    for index, name in enumerate(variables):
        if (match := _COORDINATE.fullmatch(name)) and (unit := plain_unit(match[2] or "")) in ("", *LENGTH_MM):
            found.setdefault(match[1].lower(), (index, unit))
    units = {unit for _, unit in found.values()}
    if len(found) < 3 or len(units) > 1:
        return [], None
    return [found[letter][0] for letter in "xyz"], units.pop() or None


def _zone(path: Path, number: int, body: str, variables: int, columns: list[int]) -> Zone | None:
    """None for a line, a volume, or a zone that takes its points from another."""
    settings = {}
    end = 0
    while setting := _SETTING.match(body, end):
        settings[setting[1].upper()] = setting[2].strip('"')
        end = setting.end()
    title = " ".join(settings.get("T", f"zone {number}").split())
    where = f"{path}, zone '{title[:40]}'"

    def count(*keys: str) -> int:
        typed = next((settings[key] for key in keys if key in settings), "1")
        if not (typed.isdecimal() and 0 < int(typed[:12]) <= _MAX_VALUES):
            raise InputError(f"{where}: {keys[0]}={typed[:20]} is not a usable count. Write the file again.")
        return int(typed)

    if columns[0] + 1 in _listed(settings.get("VARSHARELIST", "")) | _listed(settings.get("D", "")):
        return None
    element = settings.get("ET", settings.get("ZONETYPE", "ORDERED")).upper().removeprefix("FE")
    sizes = [size for size in (count("K"), count("J"), count("I")) if size > 1]
    if element not in _CORNERS and (element != "ORDERED" or len(sizes) != 2):
        return None
    nodes = count("N", "NODES", "I") if element in _CORNERS else sizes[0] * sizes[1]
    values = _values(where, body[end:])
    packing = settings.get("F", settings.get("DATAPACKING", "")).upper()
    # Tecplot's older default is a point to a row, and its newer one a block for each variable.
    in_blocks = "BLOCK" in packing or (not packing and _first_row_length(body[end:]) != variables)
    has_cell_values = "CELLCENTERED" in settings.get("VARLOCATION", "").upper() or "PASSIVEVARLIST" in settings
    if has_cell_values and max(columns) > 2:
        raise InputError(f"{where}: x, y and z are not its first variables. Write them first, or them alone.")
    needed = nodes * (3 if has_cell_values else variables)
    links = count("E", "ELEMENTS", "J") * _CORNERS[element] if element in _CORNERS else 0
    if len(values) < needed + links or (len(values) > needed + links and not has_cell_values):
        raise InputError(
            f"{where}: it holds {len(values):,} numbers, but its sizes call for {needed + links:,}. "
            "It may be cut off: write it again."
        )
    table = values[:needed].reshape(-1, nodes).T if in_blocks else values[:needed].reshape(nodes, -1)
    points = table[:, columns]
    if not links:
        grid = points.reshape(*sizes, 3)
        return Zone(title, grid_triangles(grid), grid)
    elements = values[-links:].reshape(-1, _CORNERS[element]) - 1
    if not ((elements >= 0) & (elements < nodes) & (elements % 1 == 0)).all():
        raise InputError(f"{where}: its elements name nodes that it does not hold. Write the file again.")
    fans = [elements[:, [0, last - 1, last]] for last in range(2, elements.shape[1])]
    return Zone(title, points[np.concatenate(fans).astype(int)], None)


def grid_triangles(grid: Floats) -> Floats:
    """Two triangles for each cell of a grid of points (rows, columns, 3)."""
    cell = [grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]]
    halves = [np.stack([cell[0], cell[1], cell[2]], axis=2), np.stack([cell[0], cell[2], cell[3]], axis=2)]
    return np.concatenate(halves).reshape(-1, 3, 3)


def _listed(setting: str) -> set[int]:
    """The variables in a list such as ([1-3,5]=1) or (1,2,3)."""
    ranges = re.findall(r"(?<![=\d])(\d{1,4})(?:-(\d{1,4}))?", setting.replace(" ", ""))
    return {number for first, last in ranges for number in range(int(first), int(last or first) + 1)}


def _first_row_length(data: str) -> int:
    return len(re.findall(r"[^\s,;]+", data.lstrip(" \t\n,;").partition("\n")[0]))


def _values(where: str, data: str) -> Floats:
    # Fortran writes a D for the exponent, and leaves the letter out before one of three digits.
    data = re.sub(r"(?<=\d)(?=[-+]\d{3}\b)", "e", data.translate(str.maketrans("dD,;", "ee  ")))
    cells = data.split()
    try:
        if "*" not in data:
            values = np.array(cells, dtype=float)
        else:
            pairs = [cell.rpartition("*") for cell in cells]
            repeats = [int(times or 1) for times, _, _ in pairs]
            if sum(repeats) > _MAX_VALUES:
                raise ValueError(f"more than {_MAX_VALUES:,} values")
            values = np.repeat([float(value) for _, _, value in pairs], repeats)
    except ValueError as error:
        raise InputError(f"{where}: its numbers cannot be read ({str(error)[:80]}). Write the file again.") from None
    return values
