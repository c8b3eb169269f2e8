"""Printed listings: Abaqus/CAE field reports, MAPDL's NLIST and PRNSOL, Patran reports and Nastran's .f06.

Unlike a table, a listing runs over pages, changes its columns and its load, and lets numbers touch.
"""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from bladefea.errors import InputError
from bladefea.exchange.results.block import DISPLACEMENT, MAX_BYTES, SPELLINGS, STRESS, Block, Units
from bladefea.tables.headings import lookup, parse_heading
from bladefea.tables.text import lines

_NAMES = lookup(SPELLINGS)
_SIGNS = re.compile(
    r"Field Output reported at|POST1 .* LISTING|LIST ALL SELECTED NODES|^\s*-+Entity ID-"
    r"|^\s*NODE\s+SX\s+SY\s+SZ\s+SXY\s+SYZ\s+SXZ\s*$"
)
_STEP = re.compile(r"^\s*Step: (.*)|^\s*Load Case: (.*)|(LOAD STEP)=\s*(\d+)")
_FRAME = re.compile(r"^\s*Frame: (.*)|SUBSTEP=\s*(\d+)")
_OTHER_SYSTEM = re.compile(r"ARE IN (?:COORDINATE SYSTEM|ROTATED)|DSYS=\s*[1-9]")
_TOUCHING = re.compile(r"(?<=[\d.])-")

# Step, frame and column names, and the rows under them: a node's number, then its values.
_Pages = dict[tuple[str, str, tuple[str | None, ...]], list[list[float]]]


def is_listing(path: Path) -> bool:
    return any(_SIGNS.search(line) for line in islice(lines(path, MAX_BYTES), 300))


def read_listing(path: Path, units: Units) -> list[Block]:
    pages: _Pages = {}
    step, frame = "", ""
    names: tuple[str | None, ...] = ()
    for number, line in enumerate(lines(path, MAX_BYTES), 1):
        cells = _TOUCHING.sub(" -", line).split()
        if "VERSION=" in line or line.rstrip() == "1":
            continue  # MAPDL's page banner has lines that start with a number
        if cells and cells[0].isdecimal():
            if any(names):
                pages.setdefault((step, frame, names), []).append(_row(path, number, cells, len(names) + 1, line))
            continue
        if _OTHER_SYSTEM.search(line):
            raise InputError(f"{path}, row {number}: not in the global Cartesian system. List with RSYS,0 and DSYS,0.")
        if found := _STEP.search(line):
            step = " ".join(filter(None, found.groups())).strip().replace("LOAD STEP", "load step")
        if found := _FRAME.search(line):
            frame = found[1] or found[2]
        if (headings := _headings(line)) is not None:
            names = headings
    return _blocks(path, pages, units)


def _headings(line: str) -> tuple[str | None, ...] | None:
    """The columns after the node's number, none for a table by element, or None for another kind of line."""
    if re.match(r"\s*-+Entity ID-", line):
        words = re.split(r"-+", line.strip().strip("-"))
        if "XY Component" not in words:
            return ()  # a vector's components have the names of the normal stresses
    else:
        words = re.sub(r"(Node|Element) Label", r"\1", line).split()
    if words[:1] in (["Element"], ["ELEM"]):
        return ()
    if len(words) < 2 or words[0] not in ("Node", "NODE", "Entity ID") or words[1][0].isdigit():
        return None
    return tuple(parse_heading(0, word, _NAMES).name for word in words[1:])


def _row(path: Path, number: int, cells: list[str], width: int, line: str) -> list[float]:
    try:
        if len(cells) == width and line.endswith("\n"):
            return [float(cell) for cell in cells]
    except ValueError:
        pass
    raise InputError(f"{path}, row {number}: cut off, or not {width} numbers as its headings say. Export it again.")


def read_f06(path: Path, units: Units) -> list[Block]:
    """The displacements, and the stresses at the corners of solid elements. Those at their centres are left."""
    pages: _Pages = {}
    step, table, waiting = "", "", list[float]()
    for number, line in enumerate(lines(path, MAX_BYTES), 1):
        if "FATAL MESSAGE" in line:
            raise InputError(f"{path}, row {number}: Nastran ended with a fatal message. Put that right and run again.")
        if found := re.match(r"^.(.{60,}?)SUBCASE\s+(\d+)\s*$", line):
            step = f"{found[1].strip()} subcase {found[2]}".strip()
        elif re.search(r"(?:[A-Z] ){6}", line):
            table = line.replace(" ", "")
        elif table.lstrip("0").startswith("DISPLACEMENTVECTOR") and line.split()[1:2] == ["G"]:
            cells = line.split()
            row = _row(path, number, [cells[0], *cells[2:]], 7, line)
            pages.setdefault((step, "", DISPLACEMENT), []).append(row[:4])
        elif table.lstrip("0").startswith("STRESSESIN") and "SOLIDELEMENTS" in table:
            waiting = _corner(path, number, line, waiting)
            if len(waiting) == 7:
                pages.setdefault((step, "", tuple(STRESS[i] for i in (0, 3, 1, 4, 2, 5))), []).append(waiting)
                waiting = []
    if waiting:
        raise InputError(f"{path}: the file is cut off. Let Nastran finish, or copy the file again.")
    return _blocks(path, pages, units)


def _corner(path: Path, number: int, line: str, waiting: list[float]) -> list[float]:
    """A corner takes three lines, each with a normal stress and a shear stress."""
    if found := re.search(r"\s(\d+)\s+X\s+(\S+)\s+XY\s+(\S+)", line):
        return _row(path, number, list(found.groups()), 3, line)
    if waiting and (found := re.search(r"\s[YZ]\s+(\S+)\s+(?:YZ|ZX)\s+(\S+)", line)):
        return waiting + _row(path, number, list(found.groups()), 2, line)
    return waiting


def _blocks(path: Path, pages: _Pages, units: Units) -> list[Block]:
    def each() -> Iterator[Block]:
        for (step, frame, names), rows in pages.items():
            nodes, *values = np.array(rows).T
            columns = {name: column for name, column in zip(names, values, strict=True) if name}
            yield Block(path, step, nodes.astype(np.int64), units.converted(columns), frame)

    if not pages:
        raise InputError(f"{path}: no stresses or coordinates at nodes. List them by node, not by element or point.")
    return list(each())
