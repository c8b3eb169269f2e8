"""Torque logs, read a piece at a time: tables as people save them, and NumPy's .npy and .npz."""

import math
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from tokenize import TokenError
from typing import IO, Any

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError
from bladefea.file_kinds import Kind, Wanted, kind_of, wanted_as
from bladefea.tables import Column, Table, read_chunks

# A NumPy log is read this many samples at a time.
PIECE = 250_000
TIME_S = {"s": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0}
TORQUE_KNM = {"kNm": 1.0, "Nm": 1e-3, "MNm": 1e3}

_SPELLINGS = {
    "time": ("t", "timestamp", "elapsed time", "elapsed", "date time"),
    "torque": ("shaft torque", "measured torque", "Q", "moment", "torsional moment"),
}
# Loggers and spreadsheets write these where they have no value.
_NO_VALUE = re.compile(r"(?im)^(?:|[-+]?(?:nan|inf|infinity)|#?n/?[av]|null|none|err|error|-+|#[a-z/0]+[!?])$")
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d")
# Wider rows would make a piece too large for the memory.
_MAX_ROW_BYTES = 400


@dataclass(frozen=True, eq=False)
class Readings:
    """A piece of a log as it was written. A missing value is not finite. `rows` count from 1."""

    rows: Ints
    time_s: Floats
    torque_kNm: Floats


def read_log(path: Path, sample_rate_Hz: float | None = None) -> Iterator[Readings]:
    """`sample_rate_Hz` gives the times of a NumPy log that holds torque alone."""
    if kind_of(path) not in (Kind.NPY, Kind.NPZ):
        with wanted_as(path, Wanted.LOG):
            for table in read_chunks(path, _SPELLINGS, ("time", "torque")):
                yield Readings(table.rows, _times(table), _values(table, table.column("torque"), TORQUE_KNM))
        return
    try:
        with ExitStack() as stack:
            yield from _numpy_log(path, stack, sample_rate_Hz)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error}). Close it in other programs.") from None
    except (ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, SyntaxError, TokenError):
        raise InputError(f"{path}: damaged, cut short or not a NumPy file. Save it again.") from None


def _values(table: Table, column: Column, units: dict[str, float]) -> Floats:
    cells = list(table.cells)
    if not _NO_VALUE.search(cells[column.index]):
        return table.quantity(column, units)
    # The table reader is fast only on plain numbers, so a zero stands in for each missing value.
    missing = [_NO_VALUE.match(cell) is not None for cell in table.text(column)]
    cells[column.index] = _NO_VALUE.sub("0", cells[column.index])
    return np.where(missing, math.nan, replace(table, cells=tuple(cells)).quantity(column, units))


def _times(table: Table) -> Floats:
    column = table.column("time")
    if not _ISO_TIME.search(table.cells[column.index][:1000]):
        return _values(table, column, TIME_S)
    cells = [cell.replace(",", ".") for cell in table.text(column)]
    # NumPy warns when it turns a time with a zone into UTC, which does no harm here.
    with warnings.catch_warnings(action="ignore"):
        for record, cell in enumerate(cells):
            try:
                np.datetime64(cell if not cell or _ISO_TIME.match(cell) else "?")
            except ValueError:
                where = table.where(record, column)
                raise InputError(f"{where}: '{cell[:40]}' is not a time like 2025-01-31 12:00:00.25.") from None
        return np.asarray((np.array(cells, dtype="datetime64[us]") - np.datetime64(0, "s")) / np.timedelta64(1, "s"))


@dataclass(frozen=True)
class _Array:
    """An array on disk. It is read, not mapped, since mapped pages count as the process's memory."""

    open: Callable[[], IO[bytes]]
    shape: tuple[int, ...]
    by_columns: bool
    dtype: np.dtype[Any]
    start: int

    def pieces(self, count: int, first: int = 0, width: int = 1) -> Iterator[np.ndarray[Any, Any]]:
        """`count` records of `width` items, from the item `first` on."""
        with self.open() as file:
            file.seek(self.start + first * self.dtype.itemsize)
            for done in range(0, count, PIECE):
                size = min(PIECE, count - done) * width * self.dtype.itemsize
                if len(data := file.read(size)) < size:
                    raise EOFError
                yield np.frombuffer(data, self.dtype)


def _array(path: Path, opener: Callable[[], IO[bytes]]) -> _Array:
    with opener() as file:
        is_version_1 = np.lib.format.read_magic(file) == (1, 0)
        header = np.lib.format.read_array_header_1_0 if is_version_1 else np.lib.format.read_array_header_2_0
        shape, by_columns, dtype = header(file)
        if dtype.hasobject or dtype.itemsize > _MAX_ROW_BYTES:
            raise InputError(f"{path}: holds more than plain numbers. Save time_s and torque_kNm alone, as floats.")
        return _Array(opener, shape, by_columns, dtype, file.tell())


def _numpy_log(path: Path, stack: ExitStack, rate_Hz: float | None) -> Iterator[Readings]:
    done = 0
    for time, torque in _columns(path, stack):
        if any(column.dtype.kind not in "fiu" or column.ndim != 1 for column in (time, torque) if column is not None):
            raise InputError(f"{path}: time and torque must be real numbers, in s and kNm. Save them as floats.")
        numbers = np.arange(done, done + len(torque))
        if time is None:
            if rate_Hz is None:
                raise InputError(
                    f"{path}: holds torque without times. Save the two columns time_s and torque_kNm, "
                    "or give monitor.sample_rate_Hz."
                )
            time = numbers / rate_Hz
        done += len(torque)
        yield Readings(numbers + 1, time.astype(float), torque.astype(float))


def _columns(path: Path, stack: ExitStack) -> Iterator[tuple[Any, Any]]:
    """Pieces of time and of torque. The time is None in a log that holds torque alone."""
    if kind_of(path) is Kind.NPY:
        return _columns_of(path, _array(path, lambda: path.open("rb")))
    archive = stack.enter_context(zipfile.ZipFile(path))
    names = [name.removesuffix(".npy") for name in archive.namelist()]

    def member(name: str) -> _Array:
        return _array(path, lambda: archive.open(f"{name}.npy"))

    if names in (["arr_0"], ["torque_kNm"]):
        return _columns_of(path, member(names[0]))
    _need_names(path, names)
    time = member("time_s")
    torque = member("torque_kNm")
    if time.shape != torque.shape or len(time.shape) != 1:
        raise InputError(f"{path}: time_s is {time.shape} and torque_kNm {torque.shape}. Give both one equal length.")
    return zip(time.pieces(*time.shape), torque.pieces(*torque.shape), strict=True)


def _columns_of(path: Path, array: _Array) -> Iterator[tuple[Any, Any]]:
    shape = array.shape
    if array.dtype.names:
        _need_names(path, list(array.dtype.names))
        return ((piece["time_s"], piece["torque_kNm"]) for piece in array.pieces(math.prod(shape)))
    if len(shape) == 1 or shape[1:] == (1,):
        return ((None, piece) for piece in array.pieces(shape[0]))
    if len(shape) != 2 or 2 not in shape:
        raise InputError(f"{path}: the array's shape is {shape}. Save two columns: time_s, then torque_kNm.")
    count = math.prod(shape) // 2
    time_and_torque_alternate = (shape[1] == 2) != array.by_columns
    if time_and_torque_alternate:
        return ((piece[0::2], piece[1::2]) for piece in array.pieces(count, width=2))
    return zip(array.pieces(count), array.pieces(count, first=count), strict=True)


def _need_names(path: Path, names: list[str]) -> None:
    if not {"time_s", "torque_kNm"} <= set(names):
        raise InputError(f"{path}: holds {', '.join(names[:20]) or 'nothing'}. Name the arrays time_s and torque_kNm.")
