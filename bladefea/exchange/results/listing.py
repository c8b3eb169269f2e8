"""Printed listings: Abaqus/CAE field reports, MAPDL's NLIST and PRNSOL, Patran reports and Nastran's .f06.

Unlike a table, a listing runs over pages, changes its columns and its load, and can omit the space between numbers.
"""

import re
from itertools import islice
from pathlib import Path

import numpy as np

from bladefea.errors import InputError
from bladefea.exchange.results.block import DISPLACEMENT, MAX_BYTES, SPELLINGS, Block, Units
from bladefea.tables.headings import lookup, parse_heading
from bladefea.tables.text import lines

_NAMES = lookup(SPELLINGS)
# A file is a listing if one of its first lines has one of these headings.
_FIRST_LINES = 300
_LISTING_HEADING = re.compile(
    r"Field Output reported at|POST1 .* LISTING|LIST ALL SELECTED NODES|^\s*-+Entity ID-"
    r"|^\s*NODE\s+SX\s+SY\s+SZ\s+SXY\s+SYZ\s+SXZ\s*$"
)
_STEP = re.compile(r"^\s*Step: (.*)|^\s*Load Case: (.*)|(LOAD STEP)=\s*(\d+)")
_FRAME = re.compile(r"^\s*Frame: (.*)|SUBSTEP=\s*(\d+)")
_OTHER_SYSTEM = re.compile(r"ARE IN (?:COORDINATE SYSTEM|ROTATED)|DSYS=\s*[1-9]")
_MINUS_WITHOUT_SPACE = re.compile(r"(?<=[\d.])-")
# Nastran prints a corner's stresses in this order, as a normal and a shear stress on each of three lines.
_F06_STRESS = ("sxx", "sxy", "syy", "syz", "szz", "sxz")

# The key is the step, the frame and the column names. Each row under it is a node's number and then its values.
_Pages = dict[tuple[str, str, tuple[str | None, ...]], list[list[float]]]


def is_listing(path: Path) -> bool:
    return any(_LISTING_HEADING.search(line) for line in islice(lines(path, MAX_BYTES), _FIRST_LINES))


def read_listing(path: Path, units: Units) -> list[Block]:
    pages: _Pages = {}
    step = frame = ""
    names: tuple[str | None, ...] = ()
    for number, line in enumerate(lines(path, MAX_BYTES), 1):
        cells = _MINUS_WITHOUT_SPACE.sub(" -", line).split()
        if "VERSION=" in line or line.rstrip() == "1":
            continue  # MAPDL's page banner has lines that start with a number.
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
    """The names of the columns after the node's number, or None if the line is not a row of headings.

    The tuple is empty for a table that must be skipped, such as one by element.
    """
    if re.match(r"\s*-+Entity ID-", line):
        words = re.split(r"-+", line.strip().strip("-"))
        if "XY Component" not in words:
            return ()  # This is a vector, whose components Patran names like the normal stresses.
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
    """The displacements, and the stresses at the corners of solid elements. Those at their centres are skipped."""
    pages: _Pages = {}
    step = table = ""
    corner: list[float] = []
    for number, line in enumerate(lines(path, MAX_BYTES), 1):
        if "FATAL MESSAGE" in line:
            raise InputError(f"{path}, row {number}: Nastran ended with a fatal message. Put that right and run again.")
        if found := re.match(r"^.(.{60,}?)SUBCASE\s+(\d+)\s*$", line):
            step = f"{found[1].strip()} subcase {found[2]}".strip()
        elif re.search(r"(?:[A-Z] ){6}", line):  # A table's title has spaces between its letters.
            table = line.replace(" ", "")
        elif table.lstrip("0").startswith("DISPLACEMENTVECTOR") and line.split()[1:2] == ["G"]:
            cells = line.split()
            # The row has the node, three displacements and three rotations.
            row = _row(path, number, [cells[0], *cells[2:]], 7, line)
            pages.setdefault((step, "", DISPLACEMENT), []).append(row[:4])
        elif table.lstrip("0").startswith("STRESSESIN") and "SOLIDELEMENTS" in table:
            corner = _corner(path, number, line, corner)
            if len(corner) == 1 + len(_F06_STRESS):
                pages.setdefault((step, "", _F06_STRESS), []).append(corner)
                corner = []
    if corner:
        raise InputError(f"{path}: the file is cut off. Let Nastran finish, or copy the file again.")
    return _blocks(path, pages, units)


def _corner(path: Path, number: int, line: str, so_far: list[float]) -> list[float]:
    """A corner's node number and the stresses read so far, with those of this line. A corner takes three lines."""
    if found := re.search(r"\s(\d+)\s+X\s+(\S+)\s+XY\s+(\S+)", line):
        return _row(path, number, list(found.groups()), 3, line)
    if so_far and (found := re.search(r"\s[YZ]\s+(\S+)\s+(?:YZ|ZX)\s+(\S+)", line)):
        return so_far + _row(path, number, list(found.groups()), 2, line)
    return so_far


def _blocks(path: Path, pages: _Pages, units: Units) -> list[Block]:
    if not pages:
        raise InputError(f"{path}: no stresses or coordinates at nodes. List them by node, not by element or point.")
    blocks = []
    for (step, frame, names), rows in pages.items():
        nodes, *values = np.array(rows).T
        columns = {name: column for name, column in zip(names, values, strict=True) if name}
        blocks.append(Block(path, step, nodes.astype(np.int64), units.converted(columns), frame))
    return blocks
