"""Logs in TDMS, HDF5, MAT and Parquet files. Each format's library is loaded only when it is needed."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from bladefea.errors import InputError
from bladefea.monitoring.logs import channels
from bladefea.monitoring.logs.channels import Array, Channel, Source
from bladefea.monitoring.logs.stored import MAX_CHANNELS, Stored, sliced, stored_source

# No library reads a part of a variable from a MAT file before version 7.3, so such a file is read whole.
MAX_MAT_BYTES = 200_000_000
# Parquet's column is read from the file through a buffer of this size, and not a whole row group at once.
_PARQUET_BUFFER_BYTES = 1_000_000


def _library(path: Path, module: str, kind: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{path}: reading {kind} needs the library {module.partition('.')[0]}. "
            'Install it with: pip install "bladefea[logs]"'
        ) from None


@contextmanager
def open_tdms(path: Path) -> Iterator[Source]:
    with _library(path, "nptdms", "a TDMS file").TdmsFile.open(str(path)) as file:
        yield stored_source(path, [_waveform(channel) for group in file.groups() for channel in group.channels()])


def _waveform(channel: Any) -> Stored:
    known = channel.properties
    stored = sliced(f"{channel.group_name}/{channel.name}", len(channel), channel.__getitem__)
    start_s = float(known.get("wf_start_offset", 0))
    if (started := known.get("wf_start_time")) is not None:
        # LabVIEW writes 1904 where it has no date.
        start_s += max(float((started - np.datetime64(0, "s")) / np.timedelta64(1, "s")), 0)
    step_s = float(known.get("wf_increment", 0)) or None
    unit = str(known.get("unit_string") or known.get("NI_UnitDescription") or "")
    return replace(stored, channel=replace(stored.channel, unit=unit, step_s=step_s, start_s=start_s))


@contextmanager
def open_parquet(path: Path) -> Iterator[Source]:
    parquet = _library(path, "pyarrow.parquet", "a Parquet file")
    with parquet.ParquetFile(path, buffer_size=_PARQUET_BUFFER_BYTES, pre_buffer=False) as file:

        def parts(name: str) -> Iterator[Array]:
            for batch in file.iter_batches(channels.PIECE, columns=[name], use_threads=False):
                yield batch.column(0).to_numpy(zero_copy_only=False)

        stored = []
        for field in file.schema_arrow:
            notes = {key.decode(errors="replace"): value for key, value in (field.metadata or {}).items()}
            channel = Channel(0, field.name, _unit_among(notes), file.metadata.num_rows)
            stored.append(Stored(channel, partial(parts, field.name)))
        yield stored_source(path, stored)


@contextmanager
def open_hdf5(path: Path) -> Iterator[Source]:
    """MATLAB's files of version 7.3 are HDF5 too."""
    import h5py

    with h5py.File(path, "r") as file:
        stored: list[Stored] = []

        def visit(name: str, item: Any) -> None:
            # MATLAB keeps its own records under names that start with #, and its text as numbers.
            if not isinstance(item, h5py.Dataset) or name.startswith("#") or item.attrs.get("MATLAB_class") == b"char":
                return
            # The hash of the log would not cover values that lie in other files.
            if item.shape and not (item.external or item.is_virtual):
                stored.extend(_array_channels(name, item, _unit_among(item.attrs)))

        file.visititems(visit)
        yield stored_source(path, stored)


@contextmanager
def open_mat(path: Path) -> Iterator[Source]:
    import h5py
    from scipy.io import loadmat

    # Early releases of MATLAB wrote HDF5 under the header of version 7.0.
    if h5py.is_hdf5(path):
        with open_hdf5(path) as source:
            yield source
        return
    if path.stat().st_size > MAX_MAT_BYTES:
        raise InputError(
            f"{path}: larger than the limit of {MAX_MAT_BYTES / 1e6:g} MB for a MAT file before version 7.3. "
            "Save it with -v7.3, which has no limit."
        )
    yield stored_source(path, list(_variables("", loadmat(str(path), appendmat=False, simplify_cells=True))))


def _variables(folder: str, values: dict[str, Any]) -> Iterator[Stored]:
    """The arrays of a MAT file, and of the structures in it."""
    for name, value in values.items():
        if name.startswith("__"):
            continue
        if isinstance(value, dict):
            yield from _variables(f"{folder}{name}/", value)
        elif isinstance(value, np.ndarray) and value.dtype.kind != "V":
            yield from _array_channels(folder + name, value, "")


def _array_channels(name: str, array: Any, unit: str) -> list[Stored]:
    """The fields of a record array, or the columns of a matrix. Its longer side is the time."""
    if array.ndim not in (1, 2) or (length := max(array.shape)) < 2 or array.size > MAX_CHANNELS * length:
        return []
    if array.ndim == 1:
        if fields := array.dtype.names:
            return [sliced(f"{name}/{field}", length, partial(_field, array, field)) for field in fields]
        return [sliced(name, length, array.__getitem__, unit)]
    width = min(array.shape)
    downward = array.shape[0] == length
    return [
        sliced(name if width == 1 else f"{name} {i + 1}", length, partial(_column, array, i, downward), unit)
        for i in range(width)
    ]


def _field(array: Any, name: str, rows: slice) -> Array:
    return np.asarray(array[rows][name])


def _column(array: Any, index: int, downward: bool, rows: slice) -> Array:
    return np.asarray(array[rows, index] if downward else array[index, rows])


def _unit_among(attributes: Any) -> str:
    for key in attributes:
        if key.lower() in ("unit", "units"):
            value = np.ravel(attributes[key]).tolist()[0]
            return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return ""
