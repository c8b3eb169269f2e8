"""Reads result files of any kind, and joins their blocks into one set of nodal values for each load."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError
from bladefea.exchange.results.block import DISPLACEMENT, POINT, REACTION, STRESS, Block, Units
from bladefea.exchange.results.frd import read_frd
from bladefea.exchange.results.listing import is_listing, read_f06, read_listing
from bladefea.exchange.results.table import read_node_table
from bladefea.exchange.results.vtu import read_vtu
from bladefea.file_kinds import Kind, Wanted, kind_of, wanted_as, wrong_kind

# These have rows of numbers, which could be taken for a table of results.
_NOT_RESULTS = (Kind.ABAQUS_DECK, Kind.NASTRAN_DECK, Kind.ANSYS_DECK, Kind.CALCULIX_PRINT)


@dataclass(frozen=True, eq=False)
class SolvedStep:
    """One load's results at rising `nodes`. `name` is the load case that the file says it is, if it does."""

    path: Path
    label: str
    name: str | None
    nodes: Ints
    stress_MPa: Floats
    points_mm: Floats | None
    displacement_mm: Floats | None
    force_N: Floats | None

    @property
    def where(self) -> str:
        return _where(self.path, self.label)

    @property
    def source(self) -> str:
        """The file and the step without the folder, which should not appear in results that are sent to others."""
        return _where(Path(self.path.name), self.label)


def _where(path: Path, label: str) -> str:
    return f"{path}, {label}" if label else str(path)


def read_blocks(path: Path, units: Units) -> list[Block]:
    kind = kind_of(path)
    if kind is Kind.FRD:
        return read_frd(path, units).blocks
    if kind is Kind.VTU:
        return read_vtu(path, units)
    if kind is Kind.F06:
        return read_f06(path, units)
    with wanted_as(path, Wanted.RESULTS):
        # A listing may echo its deck, so it is looked for first.
        if kind.is_text and is_listing(path):
            return read_listing(path, units)
        if kind in _NOT_RESULTS:
            raise wrong_kind(path, kind, Wanted.RESULTS)
        return read_node_table(path, units)


def solved_steps(blocks: Sequence[Block], names: Mapping[str, str]) -> list[SolvedStep]:
    """Joins the blocks of each load. Only the last frame of a step counts.

    `names` gives each load case's name in the decks. It is looked for in the step's name and, if a file holds only one
    step, in the file's name.
    """
    loaded = [block for block in blocks if not set(block.columns) <= set(POINT)]
    last_frame = {(block.path, block.step): block.frame for block in loaded}
    groups: dict[str | tuple[Path, str], list[Block]] = {}
    for block in loaded:
        if block.frame == last_frame[block.path, block.step]:
            name = _name_in(block.step, names)
            steps_in_file = sum(path == block.path for path, _ in last_frame)
            if not name and steps_in_file == 1:
                name = _name_in(block.path.stem, names)
            groups.setdefault(name or (block.path, block.step), []).append(block)
    meshes = [block for block in blocks if set(block.columns) == set(POINT)]
    steps = [
        _joined(key if isinstance(key, str) else None, group, meshes)
        for key, group in groups.items()
        if any(_has_stress(block) for block in group)
    ]
    if not steps:
        files = ", ".join(dict.fromkeys(str(block.path) for block in blocks))
        raise InputError(f"{files}: no stress components. Export all six at the nodes; von Mises is not enough.")
    return steps


def with_points(steps: Sequence[SolvedStep], deck: Block) -> list[SolvedStep]:
    """The steps that have no coordinates get those of the deck."""
    placed = []
    for step in steps:
        points = _at(step.nodes, [deck], POINT) if step.points_mm is None else step.points_mm
        if points is None:
            raise InputError(f"{step.where}: it has nodes that {deck.path.name} lacks, so it is not from that deck.")
        placed.append(replace(step, points_mm=points))
    return placed


def _has_stress(block: Block) -> bool:
    return any(column in STRESS for column in block.columns)


def _name_in(text: str, names: Mapping[str, str]) -> str | None:
    """The load case that the text names, or None if it names none or several."""
    # A solver's own step number says nothing about the load case. "lc 01" is a way to write LC1.
    text = re.sub(r"(?i)(?:load )?(?:step|subcase)[ -]\d+$", "", text)
    text = re.sub(r"(?<![A-Z])LC[ _-]0*", "LC", text.upper())
    words = "_" + re.sub(r"[^A-Z0-9]+", "_", text) + "_"
    found = [name for name, word in names.items() if f"_{word}_" in words]
    # The text TIP_HIT also contains TIP. The longest name counts if the others are only parts of it.
    longest = max(found, key=lambda name: len(names[name]), default=None)
    return longest if longest and all(names[name] in names[longest] for name in found) else None


def _joined(name: str | None, group: list[Block], meshes: list[Block]) -> SolvedStep:
    """One load's blocks as one set of values. `meshes` are the blocks that hold only coordinates."""
    first = next(block for block in group if _has_stress(block))
    where = _where(first.path, first.step)
    if any(block.nodes is None for block in group):
        if len(group) > 1:
            raise InputError(f"{where}: the load case is in several tables. Give each a column of node numbers.")
        same_point = np.unique(first.stacked(POINT), axis=0, return_inverse=True)[1].ravel()
        group = [replace(first, nodes=same_point + 1)]
    for column in STRESS:
        holders = [block for block in group if column in block.columns]
        if not holders:
            raise InputError(f"{where}: the stress component {column} is missing. Export all six.")
        if len({(block.path, block.step) for block in holders}) > 1:
            raise InputError(f"{where}: {name} is also in {holders[-1].path} {holders[-1].step}. Give it once.")
    numbers = [block.nodes for block in group if block.nodes is not None and _has_stress(block)]
    nodes = np.unique(np.concatenate(numbers))
    stress = _at(nodes, group, STRESS)
    if stress is None:
        raise InputError(f"{where}: some nodes lack a finite stress. The file may be cut off; export it again.")
    # The coordinates come from the load's own blocks, or else from the same file, or else from any file.
    sources = [group, [block for block in meshes if block.path == first.path], meshes]
    source = next((each for each in sources if any(set(POINT) <= set(block.columns) for block in each)), None)
    points = None if source is None else _at(nodes, source, POINT)
    if source is not None and points is None:
        raise InputError(f"{where}: some nodes have stresses but no coordinates. Their list may be cut off.")
    displacement = _at(nodes, group, DISPLACEMENT)
    force = _at(nodes, group, REACTION)
    return SolvedStep(first.path, first.step, name, nodes, stress, points, displacement, force)


def _at(nodes: Ints, blocks: Sequence[Block], names: tuple[str, ...]) -> Floats | None:
    """The columns at `nodes`, or None if a value is missing. Several values for one node are averaged."""
    total = np.zeros((len(nodes), len(names)))
    count = np.zeros_like(total)
    for block in blocks:
        if block.nodes is None:
            continue
        row = np.minimum(np.searchsorted(nodes, block.nodes), len(nodes) - 1)
        wanted = nodes[row] == block.nodes
        for index, name in enumerate(names):
            if name in block.columns:
                total[:, index] += np.bincount(row[wanted], block.columns[name][wanted], len(nodes))
                count[:, index] += np.bincount(row[wanted], minlength=len(nodes))
    return np.asarray(total / count) if count.size and count.all() and np.isfinite(total).all() else None
