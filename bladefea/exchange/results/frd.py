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
# Numbers touch one another, and builds for Windows write three digits in the exponent.
_NUMBER = re.compile(r"-?\d\.\d+E[-+]\d+?(?=\d\.|[-\s]|$)")


@dataclass(frozen=True, eq=False)
class Frd:
    """The first block holds the coordinates."""

    heading: str
    blocks: list[Block]

    @property
    def plastic(self) -> bool:
        return any("peeq" in block.columns for block in self.blocks)


def read_frd(path: Path, units: Units) -> Frd:
    if re.search(rb"\n    2C +\d+ +[23]\r?\n", first_bytes(path, 100_000)):
        raise InputError(f"{path}: the results are binary. Ask for them with *NODE FILE and *EL FILE.")
    rows = enumerate(lines(path, MAX_BYTES), 1)
    heading, blocks, step, frame, wide = "", [], "", "", True
    for _, line in rows:
        names: tuple[str, ...] = ()
        if line.startswith("    1U"):
            heading += line[6:]
        elif line.startswith("    2C"):
            names, wide = POINT, not line.rstrip().endswith(" 0")
        elif line.startswith("    1PSTEP") and len(line.split()) == 4:
            frame, step = line.split()[2:]
        elif line.startswith(" -4"):
            names = _COLUMNS.get(line[5:13].strip(), ())
        elif line.strip() == "9999":
            break
        if names:
            nodes, values = _records(path, rows, len(names), 13 if wide else 8)
            columns = units.converted(dict(zip(names, values.T, strict=True)))
            blocks.append(Block(path, step and f"step {step}", nodes, columns, frame))
    else:
        raise _cut_off(path) if blocks else InputError(f"{path}: not a CalculiX result file. Name the run's .frd.")
    if len(blocks) < 2 or "x" not in blocks[0].columns:
        raise InputError(f"{path}: it holds no results. Look for an error in CalculiX's output.")
    return Frd(heading, blocks)


def _records(path: Path, rows: Iterator[tuple[int, str]], count: int, start: int) -> tuple[Ints, Floats]:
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
