"""Reads the nodes back from a deck, for results that have no coordinates of their own."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from bladefea.errors import InputError
from bladefea.exchange.deck import WRITTEN_BY
from bladefea.exchange.decks import DECK_SUFFIXES
from bladefea.exchange.results.block import MAX_BYTES, POINT, Block
from bladefea.tables.text import first_bytes, lines

# The header lies within this many bytes of the top, also where a user has put some lines before it.
_HEADER_BYTES = 4000
# Results end in .dat too, so a file of that name is a deck only if it has the header.
_SHARED_SUFFIX = ".dat"
# The columns of the node's number, x, y and z: on the two lines of a large-field GRID card, and in an NBLOCK.
_GRID_FIELDS = (slice(8, 24), slice(40, 56), slice(56, 72), slice(80, 96))
_NASTRAN_LINE = 72
_NBLOCK_FIELDS = (slice(0, 9), slice(27, 48), slice(48, 69), slice(69, 90))

# The row's number in the file, and the node's number, x, y and z as text.
_Row = tuple[int, list[str]]


def is_deck(path: Path) -> bool:
    suffix = path.suffix.lower()
    return suffix in DECK_SUFFIXES and (suffix != _SHARED_SUFFIX or _has_header(path))


def decks_beside(results: Path) -> list[Path]:
    """The decks that bladefea wrote into the folder of a result file. Those with the file's own name come first."""
    found = []
    with suppress(OSError, InputError):  # A folder that cannot be searched offers no deck.
        found = [path for path in results.parent.iterdir() if is_deck(path) and _has_header(path)]
    return sorted(found, key=lambda path: (path.stem.lower() != results.stem.lower(), path.name))


def _has_header(path: Path) -> bool:
    # A solver's listing may echo the header, but not from the start of a line.
    starts = tuple(f"{mark} {WRITTEN_BY}".encode() for mark in ("**", "$", "!"))
    return any(line.startswith(starts) for line in first_bytes(path, _HEADER_BYTES).splitlines())


def read_deck_nodes(path: Path) -> Block:
    """The coordinates in mm, from a deck for any of the solvers, laid out as bladefea writes it."""
    nodes = []
    points = []
    for number, cells in _node_rows(path):
        try:
            node, x, y, z = cells
            points.append((float(x), float(y), float(z)))
            nodes.append(np.int64(node))
        except (ValueError, OverflowError):
            raise InputError(
                f"{path}, row {number}: not a node as bladefea writes it. Give the deck unchanged."
            ) from None
    if not nodes:
        raise InputError(f"{path}: it holds no nodes as bladefea writes them. Give the deck of bladefea mesh.")
    return Block(path, "", np.array(nodes), dict(zip(POINT, np.array(points).T, strict=True)))


def _node_rows(path: Path) -> Iterator[_Row]:
    rows = enumerate(lines(path, MAX_BYTES), 1)
    in_node_card = False
    for number, line in rows:
        if line.startswith("**") or not line.strip():
            continue
        if line.startswith("*"):
            in_node_card = line.split(",")[0].strip().upper() == "*NODE"
        elif in_node_card:
            yield number, line.split(",")
        elif line.startswith("GRID*"):
            card = line.rstrip().ljust(_NASTRAN_LINE) + next(rows, (0, ""))[1]
            yield number, [card[field] for field in _GRID_FIELDS]
        elif line.startswith("NBLOCK"):
            yield from _nblock(rows)


def _nblock(rows: Iterator[tuple[int, str]]) -> Iterator[_Row]:
    next(rows, None)  # This line states the format.
    for number, line in rows:
        if line.startswith("N,"):
            return
        yield number, [line[field] for field in _NBLOCK_FIELDS]
