"""CalculiX results (.frd), in the text form that the CalculiX GraphiX manual describes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError
from bladefea.exchange.results.block import DISPLACEMENT, MAX_BYTES, POINT, REACTION, STRESS, Block, Units
from bladefea.tables.text import first_bytes, lines

_COLUMNS = {"DISP": DISPLACEMENT, "STRESS": STRESS, "FORC": REACTION, "PE": ("peeq",)}
# Numbers can follow one another without a space, and CalculiX for Windows writes three digits in the exponent.
_NUMBER = re.compile(r"-?\d\.\d+E[-+]\d+?(?=\d\.|[-\s]|$)")
# The values of a record start in this column, in the long and in the short form of the file.
_LONG_START = 13
_SHORT_START = 8
# The line that starts the nodes says whether the file is binary, and it lies within this many bytes of the top.
_HEADER_BYTES = 100_000


@dataclass(frozen=True, eq=False)
class Frd:
    """The content of a result file. The first block holds the coordinates."""

    heading: str
    blocks: list[Block]

    @property
    def plastic(self) -> bool:
        return any("peeq" in block.columns for block in self.blocks)


def read_frd(path: Path, units: Units) -> Frd:
    if re.search(rb"\n    2C +\d+ +[23]\r?\n", first_bytes(path, _HEADER_BYTES)):
        raise InputError(f"{path}: the results are binary. Ask for them with *NODE FILE and *EL FILE.")
    rows = enumerate(lines(path, MAX_BYTES), 1)
    blocks = []
    heading = step = frame = ""
    values_start = _LONG_START
    for _, line in rows:
        names: tuple[str, ...] = ()
        if line.startswith("    1U"):  # The user's text.
            heading += line[6:]
        elif line.startswith("    2C"):  # The coordinates follow.
            names = POINT
            values_start = _SHORT_START if line.rstrip().endswith(" 0") else _LONG_START
        elif line.startswith("    1PSTEP") and len(line.split()) == 4:
            frame, step = line.split()[2:]
        elif line.startswith(" -4"):  # The results of one quantity follow.
            names = _COLUMNS.get(line[5:13].strip(), ())
        elif line.strip() == "9999":  # The file ends here.
            break
        if names:
            nodes, values = _records(path, rows, len(names), values_start)
            columns = units.converted(dict(zip(names, values.T, strict=True)))
            blocks.append(Block(path, f"step {step}" if step else "", nodes, columns, frame))
    else:
        raise _cut_off(path) if blocks else InputError(f"{path}: not a CalculiX result file. Name the run's .frd.")
    if len(blocks) < 2 or "x" not in blocks[0].columns:
        raise InputError(f"{path}: it holds no results. Look for an error in CalculiX's output.")
    return Frd(heading, blocks)


def _records(path: Path, rows: Iterator[tuple[int, str]], count: int, start: int) -> tuple[Ints, Floats]:
    """Reads one block: a line that starts with -1 has a node and its `count` values, and one with -3 ends it."""
    nodes: list[int] = []
    values: list[list[str]] = []
    for number, line in rows:
        if line.startswith(" -3"):
            return np.array(nodes, dtype=np.int64), np.array(values, dtype=np.float64).reshape(-1, count)
        if line.startswith(" -1"):
            found = _NUMBER.findall(line, start)
            if not line.endswith("\n"):
                break
            if len(found) != count or not line[3:start].strip().isdecimal():
                raise InputError(f"{path}, row {number}: damaged, or not a finite result. Run the solver again.")
            nodes.append(int(line[3:start]))
            values.append(found)
    raise _cut_off(path)


def _cut_off(path: Path) -> InputError:
    return InputError(f"{path}: the file is cut off. Let CalculiX finish, or copy the file again.")
