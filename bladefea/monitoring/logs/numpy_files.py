"""NumPy's .npy and .npz. They are read, not mapped, since mapped pages count as the process's memory."""

import math
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np

from bladefea.errors import InputError
from bladefea.monitoring.logs import channels
from bladefea.monitoring.logs.channels import Array, Channel, Source
from bladefea.monitoring.logs.stored import MAX_CHANNELS, Stored, stored_source

# A row may have this many bytes, and a part of an array this many.
_MAX_ROW_BYTES = 100_000
_MAX_PART_BYTES = 20_000_000


@contextmanager
def open_npy(path: Path) -> Iterator[Source]:
    yield stored_source(path, _channels("", _array(path, lambda: path.open("rb"))))


@contextmanager
def open_npz(path: Path) -> Iterator[Source]:
    with zipfile.ZipFile(path) as archive:
        members = archive.namelist()[:MAX_CHANNELS]
        stored = []
        for member in members:
            name = "" if members == ["arr_0.npy"] else member.removesuffix(".npy")
            stored += _channels(name, _array(path, partial(archive.open, member)))
        yield stored_source(path, stored)


@dataclass(frozen=True)
class _OnDisk:
    open: Callable[[], IO[bytes]]
    shape: tuple[int, ...]
    by_columns: bool
    dtype: np.dtype[Any]
    start: int

    def items(self, count: int, first: int, stride: int, field: str | None = None) -> Iterator[Array]:
        """`count` items that lie `stride` apart, from the item `first` on."""
        row_bytes = stride * self.dtype.itemsize
        rows = min(channels.PIECE, max(_MAX_PART_BYTES // row_bytes, 1))
        row, column = divmod(first, stride)
        with self.open() as file:
            file.seek(self.start + row * row_bytes)
            for done in range(0, count, rows):
                size = min(rows, count - done) * row_bytes
                if len(data := file.read(size)) < size:
                    raise EOFError
                items = np.frombuffer(data, self.dtype)[column::stride]
                yield items if field is None else items[field]


def _array(path: Path, opener: Callable[[], IO[bytes]]) -> _OnDisk:
    with opener() as file:
        is_version_1 = np.lib.format.read_magic(file) == (1, 0)
        header = np.lib.format.read_array_header_1_0 if is_version_1 else np.lib.format.read_array_header_2_0
        shape, by_columns, dtype = header(file)
        if dtype.hasobject or not 0 < dtype.itemsize <= _MAX_ROW_BYTES:
            raise InputError(f"{path}: holds more than plain numbers. Save time_s and torque_kNm alone, as floats.")
        return _OnDisk(opener, shape, by_columns, dtype, file.tell())


def _channels(name: str, array: _OnDisk) -> list[Stored]:
    """The fields of a record array, or the columns of a matrix. Its longer side is the time."""
    size = math.prod(array.shape)
    if fields := array.dtype.names:
        return [Stored(Channel(0, field, length=size), partial(array.items, size, 0, 1, field)) for field in fields]
    if len(array.shape) not in (1, 2):
        return []
    rows, columns = (*array.shape, 1)[:2]
    # Two columns are time and torque, however few rows they have.
    downward = columns <= max(rows, 2)
    width, length = (columns, rows) if downward else (rows, columns)
    if width > MAX_CHANNELS:
        return []
    interleaved = downward != array.by_columns
    channel = Channel(0, name, length=length, bare=not name)
    return [
        Stored(
            replace(channel, heading=f"{name} {i + 1}") if name and width > 1 else channel,
            partial(array.items, length, i, width) if interleaved else partial(array.items, length, i * length, 1),
        )
        for i in range(width)
    ]
