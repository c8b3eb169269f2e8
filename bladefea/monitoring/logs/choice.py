"""Which channels of a log are the torque, the time and the speed: by the case's keys, or else by their names."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from bladefea.case.monitor import MonitorTable
from bladefea.errors import InputError
from bladefea.monitoring.logs.channels import Channel, Source
from bladefea.monitoring.logs.units import SPEED_RPM, STRAIN, TIME_S, TORQUE_KNM, name_and_unit, words
from bladefea.tables.units import plain_unit

Role: TypeAlias = Literal["torque", "time", "date", "speed"]

# A name that is just one of these is taken before a longer one. Spaces do not count.
_PLAIN_NAMES: dict[Role, str] = {
    "torque": "torque shafttorque measuredtorque q moment torsionalmoment",
    "time": "time t timestamp elapsed elapsedtime datetime xvalue",
    "date": "date datum dato päivämäärä",
    "speed": "speed n rpm shaftspeed shaftrpm propellerspeed propellerrpm",
}
_WORDS: dict[Role, str] = {
    "torque": "torque torq trq moment drehmoment dreiemoment vridmoment vääntömomentti koppel strain microstrain",
    "time": "time timestamp datetime elapsed utc epoch zeit uhrzeit zeitstempel tid aika tijd temps",
    "date": "date",
    "speed": "speed rpm drehzahl turtall varvtal toerental",
}
# A channel with one of these words is no raw signal of the shaft's torsion. Only a key can choose it.
_NOT_THE_SIGNAL = "mean avg average max min rms std limit set setpoint demand command reference bending thrust axial"
_NOT_THE_SHAFT = "engine motor generator turbo turbocharger pump ship wind"
# A message lists at most this many channels.
_LISTED = 20


@dataclass(frozen=True)
class Choice:
    """The parts of the `time` add up, as a date and a time of day do. A log without times has none."""

    torque: Channel
    time: tuple[Channel, ...]
    speed: Channel | None
    warnings: tuple[str, ...]

    @property
    def channels(self) -> list[Channel]:
        return [self.torque, *self.time, *([self.speed] if self.speed else [])]


def unit_of(channel: Channel) -> str:
    """The unit that the file states for a channel, as written."""
    return channel.unit or name_and_unit(channel.heading)[1]


def role_of(heading: str) -> Role | None:
    """What a heading's words say that it holds."""
    name = _own_name(heading)
    for role, plain in _PLAIN_NAMES.items():
        if "".join(name) in plain.split():
            return role
    return next((role for role, known in _WORDS.items() if set(name) & set(known.split())), None)


def is_named(heading: str, key: str) -> bool:
    """Whether a key names this heading: with its unit or without, and with its group or without."""
    name = name_and_unit(heading)[0]
    ways = (heading, name, name.rpartition("/")[2], heading.rpartition("/")[2])
    return bool(words(key)) and "".join(words(key)) in ("".join(words(way)) for way in ways)


def choose(source: Source, table: MonitorTable, *, wants_speed: bool) -> Choice:
    channels = source.channels
    # Two columns without headings are the time and the torque, and one is the torque.
    by_place = 0 < len(channels) <= 2 and not any(channel.heading for channel in channels)
    keyed_time = [_by_key(source, "time_column", key) for key in table.time_columns]
    warnings: list[str] = []
    if table.torque_column is not None:
        torque = _by_key(source, "torque_column", table.torque_column)
    elif by_place:
        torque = next((channel for channel in reversed(channels) if channel not in keyed_time), channels[-1])
    else:
        torque, warnings = _torque(source)
    speed = None if table.speed_column is None else _by_key(source, "speed_column", table.speed_column)
    # A file may hold groups of channels at several rates, and only those of the torque's rate belong to it.
    beside = [one for one in channels if one not in (torque, speed) and one.length == torque.length]
    time = keyed_time or (beside if by_place else _time(source, beside, torque))
    if wants_speed and speed is None:
        speed, doubts = _speed(source, [channel for channel in beside if channel not in time])
        warnings += doubts
    choice = Choice(torque, tuple(time), speed, tuple(warnings))
    _check_together(source, choice)
    return choice


def _check_together(source: Source, choice: Choice) -> None:
    for i, channel in enumerate(choice.channels):
        if channel in choice.channels[:i]:
            raise InputError(f"{source.name}: {channel} is chosen twice. Check the columns' keys in [monitor].")
        if channel.length != choice.torque.length:
            raise InputError(
                f"{source.name}: {channel} has {channel.length:,} values and {choice.torque} "
                f"{choice.torque.length:,}. Give both one length."
            )


def _by_key(source: Source, key: str, value: str | int) -> Channel:
    channels = source.channels
    if isinstance(value, int):
        found = [channel for channel in channels if channel.number == value]
    else:
        found = [channel for channel in channels if channel.heading == value.strip()]
        found = found or [channel for channel in channels if is_named(channel.heading, value)]
    if len(found) > 1:
        raise InputError(f"{source.name}: monitor.{key} fits {_listed(found)}. Give the whole name, or the number.")
    if not found:
        raise InputError(f"{source.name}: monitor.{key} is {value!r}, but the log has {_listed(channels)}. Choose one.")
    return found[0]


def _torque(source: Source) -> tuple[Channel, list[str]]:
    found = _candidates(source.channels, "torque", {*TORQUE_KNM, *STRAIN})
    if not found:
        raise InputError(
            f"{source.name}: no torque was found in {_listed(source.channels)}. Choose it with "
            "monitor.torque_column, or save two columns: time_s and torque_kNm."
        )
    plain = _plainest(found, "torque")
    if len(plain) > 1:
        example = name_and_unit(plain[0].heading)[0].replace('"', "'")
        raise InputError(
            f"{source.name}: which torque column should be used, of {_listed(plain)}? "
            f'Choose it in [monitor], as in torque_column = "{example}". Each shaft needs a run of its own.'
        )
    others = [channel for channel in found if channel != plain[0]]
    warning = (
        f"The torque is taken from {plain[0]}, and not from {_listed(others)}. Confirm with monitor.torque_column."
    )
    return plain[0], [warning] if others else []


def _time(source: Source, channels: list[Channel], torque: Channel) -> list[Channel]:
    """The time, after the date if that stands apart."""
    group = torque.heading.rpartition("/")[0]
    found = [channel for channel in channels if role_of(channel.heading) == "time"]
    found = [channel for channel in found if channel.heading.rpartition("/")[0] == group] or found
    found = _plainest(found, "time")
    dates = [channel for channel in channels if role_of(channel.heading) == "date"]
    # Elapsed seconds are finer than a time stamp, and need no date.
    if counted := [channel for channel in found if plain_unit(unit_of(channel)) in TIME_S]:
        found = counted
        dates = []
    if len(found) > 1 or len(dates) > 1:
        raise InputError(f"{source.name}: {_listed(dates + found)} may each be the time. Give monitor.time_column.")
    if not (found or dates):
        unequal = [one for one in source.channels if role_of(one.heading) == "time" and one.length != torque.length]
        return [] if torque.step_s else unequal[:1]
    return dates + found


def _speed(source: Source, channels: list[Channel]) -> tuple[Channel | None, list[str]]:
    """Only a speed that can be no other than this shaft's is taken unasked."""
    found = [one for one in _candidates(channels, "speed", set(SPEED_RPM)) if plain_unit(unit_of(one)) in SPEED_RPM]
    if not found:
        return None, []
    shafts = len(_candidates(source.channels, "torque", {*TORQUE_KNM, *STRAIN}))
    if len(found) == 1 and shafts <= 1 and not set(words(found[0].heading)) & set(_NOT_THE_SHAFT.split()):
        return found[0], []
    return None, [f"No logged speed is used, though the log has {_listed(found)}. Choose it with monitor.speed_column."]


def _candidates(channels: Sequence[Channel], role: Role, units: set[str]) -> list[Channel]:
    """Those with the role's words, or else with one of its units."""
    signals = [channel for channel in channels if not set(_own_name(channel.heading)) & set(_NOT_THE_SIGNAL.split())]
    named = [channel for channel in signals if role_of(channel.heading) == role]
    return named or [one for one in signals if plain_unit(unit_of(one)) in units and role_of(one.heading) is None]


def _plainest(channels: list[Channel], role: Role) -> list[Channel]:
    plain = _PLAIN_NAMES[role].split()
    return [channel for channel in channels if "".join(_own_name(channel.heading)) in plain] or channels


def _own_name(heading: str) -> list[str]:
    """The words of a heading, without its group and its unit."""
    return words(name_and_unit(heading)[0].rpartition("/")[2])


def _listed(channels: Sequence[Channel]) -> str:
    names = [f"{channel} ({channel.number})" if channel.heading else str(channel) for channel in channels[:_LISTED]]
    return ", ".join(names) + (" and more" if len(channels) > _LISTED else "") if names else "nothing"
