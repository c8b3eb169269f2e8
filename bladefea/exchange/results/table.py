"""A node table in a text file or a workbook, with a column for the load case or with one load case alone."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.exchange.results.block import DISPLACEMENT, POINT, SPELLINGS, STRESS, Block, Units
from bladefea.tables import NoHeadings, Table, read_table

# A float cannot hold much larger whole numbers exactly.
_LARGEST_NODE_NUMBER = 1e15


def read_node_table(path: Path, units: Units) -> list[Block]:
    try:
        table = read_table(path, SPELLINGS)
    except NoHeadings:
        raise InputError(
            f"{path}: not a table of results. Head its columns node, x, y, z, {', '.join(STRESS)}."
        ) from None
    columns = {
        name: values for name in POINT + STRESS + DISPLACEMENT if (values := _column(table, name, units)) is not None
    }
    nodes = None
    if table.named("node"):
        numbers = table.numbers(table.column("node"))
        wrong = np.flatnonzero((numbers % 1 != 0) | (np.abs(numbers) > _LARGEST_NODE_NUMBER))
        if len(wrong):
            raise InputError(f"{table.where(wrong[0], table.column('node'))}: not a node's number. Check the columns.")
        nodes = numbers.astype(np.int64)
    if not columns or (nodes is None and not set(POINT) <= set(columns)):
        raise InputError(f"{table.source}: it needs node numbers or x, y and z, and stresses. Add the columns.")
    groups: dict[tuple[str, str], list[int]] = {}
    for record, (step, frame) in enumerate(zip(_texts(table, "step"), _texts(table, "frame"), strict=True)):
        label = f"step {step}" if step.isdecimal() else step
        groups.setdefault((label, frame), []).append(record)
    blocks = []
    for (step, frame), rows in groups.items():
        own_columns = {name: values[rows] for name, values in columns.items()}
        blocks.append(Block(path, step, None if nodes is None else nodes[rows], own_columns, frame, table.warnings))
    return blocks


def _texts(table: Table, name: str) -> Sequence[str]:
    """The cells of a column, or empty texts if the table has no such column."""
    return table.text(table.column(name)) if table.named(name) else [""] * len(table)


def _column(table: Table, name: str, units: Units) -> Floats | None:
    found = table.named(name)
    if name in POINT and len(found) > 1:
        # An Abaqus report can hold COORD, which may be deformed, beside X, Y and Z.
        found = [column for column in found if "coor" not in column.heading.lower()]
        if len(found) == 1:
            return table.quantity(found[0], units.factors(name))
    return table.quantity(table.column(name), units.factors(name)) if table.named(name) else None
