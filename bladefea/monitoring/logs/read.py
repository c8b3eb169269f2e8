"""From a log of any kind to its times in s, its torques in kNm and its speeds in rpm."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bladefea.arrays import Floats, Ints
from bladefea.case.monitor import MonitorTable
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.file_kinds import Kind, Wanted, kind_of, wanted_as
from bladefea.monitoring.logs import containers, numpy_files, tabular
from bladefea.monitoring.logs.channels import Channel, Piece, Source
from bladefea.monitoring.logs.choice import Choice, choose, unit_of
from bladefea.monitoring.logs.clock import Clock, NoTime, is_stamp
from bladefea.monitoring.logs.units import SPEED_RPM, STRAIN, TIME_S, TORQUE_KNM, is_known
from bladefea.results.findings import Findings
from bladefea.rules.shaft_fatigue import shear_stress
from bladefea.tables import is_workbook
from bladefea.tables.units import plain_unit

_BINARY: dict[Kind, Callable[[Path], AbstractContextManager[Source]]] = {
    Kind.NPY: numpy_files.open_npy,
    Kind.NPZ: numpy_files.open_npz,
    Kind.TDMS: containers.open_tdms,
    Kind.PARQUET: containers.open_parquet,
    Kind.HDF5: containers.open_hdf5,
    Kind.MAT_HDF5: containers.open_hdf5,
    Kind.MAT: containers.open_mat,
}
# The shear strain at the surface, over the logged strain. A gauge at 45 degrees has half of it, and a bridge four such.
_SHEAR_PER_STRAIN = {"one-gauge": 2.0, "shear": 1.0, "full-bridge": 0.5}
# A time without a unit that lies in these years, counted from 1970 in s, ms, us or ns, is taken for such a count.
_EPOCH_S = (1e9, 4e9)
# The logger's marker for a missing value may have been stored in single precision.
_MARKER_TOLERANCE = 1e-7
# The first cells of a time column show whether it holds numbers or dates.
_FIRST_CELLS = 1000


@dataclass(frozen=True, eq=False)
class Readings:
    """A piece of a log as it was written. A missing value is not finite. `rows` count from 1.

    `share_read` is the share of the log up to its end, or 0 where that is not known.
    """

    rows: Ints
    time_s: Floats
    torque_kNm: Floats
    speed_rpm: Floats | None = None
    share_read: float = 0.0


def read_log(
    path: Path, table: MonitorTable, report: Callable[[Findings], None], *, wants_speed: bool = False
) -> Iterator[Readings]:
    """`report` gets the defaults and the warnings. A speed is looked for if the case names it, or if it is wanted."""
    with _as_input_error(path), wanted_as(path, Wanted.LOG), _open(path, table) as source:
        choice = choose(source, table, wants_speed=wants_speed)
        report(Findings(warnings=choice.warnings))
        kNm = _torque_factor(source, choice.torque, table, report)
        rpm = choice.speed and _factor(source, choice.speed, "speed", SPEED_RPM, table.speed_unit, report)
        times = _Times(source, choice, table, report)
        for piece in source.pieces(choice.channels):
            logged = piece.numbers(choice.torque)
            if (marker := table.missing_value_kNm) is not None:
                # The marker may be given as the logger writes it, or in kNm.
                for value in (logged, logged * kNm):
                    logged[np.abs(value - marker) <= _MARKER_TOLERANCE * abs(marker)] = math.nan
            speed = _speeds(piece, choice.speed, table, report) * rpm if choice.speed and rpm else None
            by_rows = int(piece.rows.max(initial=0)) / (choice.torque.length or math.inf)
            share = source.share_read() if source.share_read else by_rows
            yield Readings(piece.rows, times.seconds(piece), logged * kNm, speed, min(share, 1.0))
        report(times.guesses() + Findings(warnings=source.warnings()))


def _speeds(piece: Piece, channel: Channel, table: MonitorTable, report: Callable[[Findings], None]) -> Floats:
    """A faulty speed that nobody asked for must not stop the count of the torque."""
    try:
        return piece.numbers(channel)
    except InputError:
        if table.speed_column is not None:
            raise
        report(Findings(warnings=[f"The speed in {channel} has cells that are no numbers, and is not used near them."]))
        return np.full(len(piece.rows), math.nan)


def _open(path: Path, table: MonitorTable) -> AbstractContextManager[Source]:
    kind = kind_of(path)
    if kind in _BINARY:
        return _BINARY[kind](path)
    if kind in tabular.PACKED or kind is Kind.ZIP:
        return tabular.open_packed(path, table, kind)
    return tabular.open_workbook(path, table) if is_workbook(path) else tabular.open_text(path, table)


@contextmanager
def _as_input_error(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except PermissionError as error:
        raise InputError(f"{path}: cannot be read ({error}). Close it in other programs.") from None
    except Exception:
        if (kind := kind_of(path)).is_text:
            raise
        # A library can raise nearly anything on a damaged file.
        raise InputError(f"{path}: damaged, cut short or not {kind.title}. Save it again.") from None


def _torque_factor(source: Source, channel: Channel, table: MonitorTable, report: Callable[[Findings], None]) -> float:
    unit = plain_unit(table.torque_unit or unit_of(channel))
    if unit not in STRAIN:
        return _factor(source, channel, "torque", TORQUE_KNM, table.torque_unit, report)
    strain = _factor(source, channel, "torque", STRAIN, table.torque_unit, report)
    if table.strain is None:
        warning = (
            f"{channel} is taken as the strain of one gauge at 45 degrees to the shaft. A shear strain means half "
            "that torque, and the sum of a full bridge a quarter. State which it is in monitor.strain."
        )
        report(Findings(warnings=[warning]))
    if table.shear_modulus_GPa is None:
        report(Findings(assumptions=[Assumption("monitor.shear_modulus_GPa", table.modulus_GPa, "typical of steel")]))
    MPa = 1e3 * table.modulus_GPa * _SHEAR_PER_STRAIN[table.strain or "one-gauge"] * strain
    return MPa / shear_stress(1.0, table.diameter_mm, table.bore_mm)


# For each quantity: the unit of a bare array, and those that a message offers.
_USUAL_UNITS = {
    "torque": ("kNm", "Nm", "MNm", "ft-lb", "microstrain"),
    "speed": ("rpm", "rad/s", "rps"),
    "time": ("s", "ms", "min", "h", "d"),
}


def _factor(
    source: Source,
    channel: Channel,
    role: str,
    factors: Mapping[str, float],
    given: str | None,
    report: Callable[[Findings], None],
) -> float:
    """From the unit that the file states, or else from the one that the case gives."""
    stated = unit_of(channel)
    usual = _USUAL_UNITS[role]
    key = f"monitor.{role}_unit"
    if given is not None and plain_unit(given) not in factors:
        raise InputError(f"{key} is '{given}', which is no unit of {role}. Give one of {', '.join(usual)}.")
    if given is not None and is_known(stated) and factors.get(plain_unit(stated)) != factors[plain_unit(given)]:
        raise InputError(f"{source.name}: {channel} is in {stated}, but {key} is '{given}'. Correct one of them.")
    if (unit := plain_unit(given or stated)) in factors:
        return factors[unit]
    if channel.bare:
        return 1.0
    if role != "torque" and not unit:
        report(
            Findings(warnings=[f"The {role} in {channel} has no unit, and is taken to be in {usual[0]}. Give {key}."])
        )
        return 1.0
    problem = f"has the unit '{stated}', which does not fit a {role}" if unit else "has no unit"
    raise InputError(
        f"{source.name}: {channel} {problem}. Give {key} as one of {', '.join(usual)}, or state the unit in the "
        "heading, as in time_s and torque_kNm."
    )


class _Times:
    """The time of each sample: the sum of the chosen columns, or else from the rate."""

    def __init__(self, source: Source, choice: Choice, table: MonitorTable, report: Callable[[Findings], None]) -> None:
        self._source = source
        self._choice = choice
        self._table = table
        self._report = report
        self._done = 0
        self._factors: dict[Channel, float] = {}
        self._clocks: dict[Channel, Clock] = {}
        if not (choice.time or table.sample_rate_Hz or choice.torque.step_s):
            raise InputError(
                f"{source.name}: holds torque without times. Choose them with monitor.time_column, "
                "or give monitor.sample_rate_Hz."
            )

    def seconds(self, piece: Piece) -> Floats:
        if self._choice.time:
            return np.asarray(sum(self._part_s(piece, channel) for channel in self._choice.time))
        numbers = np.arange(self._done, self._done + len(piece.rows))
        self._done += len(numbers)
        torque = self._choice.torque
        rate_Hz = self._table.sample_rate_Hz
        return torque.start_s + (numbers / rate_Hz if rate_Hz else numbers * (torque.step_s or 0.0))

    def guesses(self) -> Findings:
        warnings = [
            f"The date {clock.guessed} is read with the {'day' if clock.day_first else 'month'} first. "
            "That changes the events' dates, and no damage."
            for clock in self._clocks.values()
            if clock.guessed
        ]
        return Findings(warnings=warnings)

    def _part_s(self, piece: Piece, channel: Channel) -> Floats:
        if (dates := piece.dates_s(channel)) is not None:
            return dates
        if channel not in self._factors and (cells := piece.text(channel)) is not None:
            # A date such as 20250131 looks like a number, and is known by the time that follows it.
            is_date = channel in self._choice.time[:-1] and len(cells[0]) == len("20250131") and cells[0].isdigit()
            if channel in self._clocks or is_date or any(map(is_stamp, cells[:_FIRST_CELLS])):
                return self._stamps_s(piece, channel, cells)
        numbers = piece.numbers(channel)
        if channel not in self._factors:
            self._factors[channel] = self._time_factor(channel, numbers)
        return numbers * self._factors[channel]

    def _stamps_s(self, piece: Piece, channel: Channel, cells: list[str]) -> Floats:
        if channel not in self._clocks:
            # A workbook gives a date its midnight, and a time of day may get a date. Neither may count twice.
            self._clocks[channel] = Clock("time" if self._clocks else "both")
            for earlier in list(self._clocks.values())[:-1]:
                earlier.part = "date"
        try:
            return self._clocks[channel].seconds(cells)
        except NoTime as error:
            raise InputError(
                f"{self._source.name}, row {piece.rows[error.record]}, column {channel}: '{cells[error.record][:40]}' "
                "is not a time like 2025-01-31 12:00:00.25 or 31.01.2025 12:00:00.25."
            ) from None

    def _time_factor(self, channel: Channel, numbers: Floats) -> float:
        is_last = channel == self._choice.time[-1]
        given = self._table.time_unit if is_last else None
        if not (given or channel.bare or is_known(unit_of(channel))):
            first = next(iter(numbers[np.isfinite(numbers)]), 0.0)
            for factor in (1.0, 1e-3, 1e-6, 1e-9):
                if _EPOCH_S[0] < first * factor < _EPOCH_S[1]:
                    return factor
        return _factor(self._source, channel, "time", TIME_S, given, self._report)
