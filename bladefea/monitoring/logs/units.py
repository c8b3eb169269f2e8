"""The units of a log's channels, and how a heading states them."""

import math
import re
from collections.abc import Mapping

from bladefea.tables.units import plain_text, plain_unit

# A pound-force is 0.45359237 kg times 9.80665 m/s2, and a foot is 0.3048 m.
_FOOT_POUND_KNM = 0.45359237 * 9.80665 * 0.3048 / 1e3


def _spelled(factors: Mapping[str, float]) -> dict[str, float]:
    return {plain_unit(unit): factor for units, factor in factors.items() for unit in units.split()}


# Each of these gives the factor from a unit to the one in its own name.
TIME_S = _spelled(
    {"s": 1, "ms msec millisecond milliseconds": 1e-3, "us µs microseconds": 1e-6, "ns": 1e-9}
    | {"min minutes": 60, "h hours": 3600, "d days": 86_400}
)
TORQUE_KNM = _spelled(
    {"kNm": 1, "Nm": 1e-3, "MNm": 1e3, "Nmm": 1e-6, "daNm": 1e-2, "kgfm kpm": 9.80665e-3, "tfm": 9.80665}
    | {"ftlb ftlbf ftlbs lbft lbfft lbsft": _FOOT_POUND_KNM, "inlb inlbf inlbs lbin lbfin": _FOOT_POUND_KNM / 12}
    | {"kipft ftkip ftkips kftlb klbft": 1e3 * _FOOT_POUND_KNM}
)
STRAIN = _spelled({"microstrain microstrains µε µstrain ustrain µe ue µm/m um/m": 1e-6, "mm/m": 1e-3, "m/m": 1})
SPEED_RPM = _spelled({"rpm U/min min-1 min⁻¹": 1, "rad/s": 30 / math.pi, "rps rev/s 1/s": 60, "deg/s °/s": 1 / 6})
_KNOWN = {*TIME_S, *TORQUE_KNM, *STRAIN, *SPEED_RPM}

_BRACKETS = re.compile(r"\s*[(\[{]([^()\[\]{}]*)[)\]}]")
_BEFORE_UNIT = re.compile(r"[\s_,/]+")


def is_known(unit: str) -> bool:
    return plain_unit(unit) in _KNOWN


def words(text: str) -> list[str]:
    """In lower case. "ShaftTorque1" has three."""
    return re.findall(r"[^\W\d_]+|\d+", plain_text(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


def name_and_unit(heading: str) -> tuple[str, str]:
    """Parts "Torque PS (kNm)", "torque_ft_lb" or "n / rpm". The unit is as written, and empty if there is none."""
    notes = list(_BRACKETS.finditer(heading))
    for note in reversed(notes):
        if is_known(note[1]):
            return heading[: note.start()] + heading[note.end() :], note[1]
    for gap in _BEFORE_UNIT.finditer(heading):
        # The "m" of "kN m" is no unit by itself, so the first gap that leaves one is the right one.
        if gap.start() and is_known(unit := heading[gap.end() :]):
            return heading[: gap.start()].removesuffix(" in"), unit
    if notes and notes[-1].end() == len(heading) and notes[-1].start():
        return heading[: notes[-1].start()], notes[-1][1]
    return heading, heading if is_known(heading) and len(heading) > 2 else ""
