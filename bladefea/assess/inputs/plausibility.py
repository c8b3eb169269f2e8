"""Warnings for numbers that are more likely mistyped than true. Nothing here refuses a case."""

import math
from dataclasses import dataclass

from bladefea.assess.inputs.numbers import Number, given_numbers
from bladefea.assess.inputs.ranges import Range, entry_of
from bladefea.assess.inputs.scales import Setting, Size
from bladefea.assess.inputs.units import advice
from bladefea.geometry.properties import expanded_area_ratio
from bladefea.shaftline.modes import natural_modes

# A stated area ratio may differ by this share from that of the sections.
EAR_TOLERANCE = 0.03
# A shaft line's first torsional mode, in cycles a revolution of the propeller.
_USUAL_FIRST_ORDER = (0.15, 40.0)
# An own load usually takes between these shares of its limit.
_USUAL_UTILISATION = (0.01, 30.0)
# So many doubts against one size more likely show that the size is wrong, and get one warning between them.
_MANY = 5


@dataclass(frozen=True, eq=False)
class _Doubt:
    number: Number
    low: float
    high: float
    size: Size

    @property
    def too_high(self) -> bool:
        return abs(self.number.value) > self.high


def doubts(setting: Setting) -> list[str]:
    found = [doubt for number in given_numbers(setting.case) if (doubt := _doubt(setting, number))]
    doubted = {doubt.number.key for doubt in found}
    # A number is not blamed for being far from another that is itself in doubt.
    found = [doubt for doubt in found if doubted.isdisjoint(doubt.size.keys)]
    first_mode = [] if "propeller.rpm" in doubted else _first_mode(setting)
    of_table = setting.case.shaftline.table_warnings if setting.case.shaftline else ()
    return [*setting.case.warnings, *of_table, *_warnings(found), *_area_ratio(setting), *first_mode]


def own_load_doubts(name: str, utilisation: float) -> list[str]:
    """For a [[load_case]] that has a pressure. Only its stress tells whether a field has the unit that it claims."""
    if _USUAL_UTILISATION[0] <= utilisation <= _USUAL_UTILISATION[1]:
        return []
    share = f"only {100 * utilisation:.2g}% of" if utilisation < 1 else f"{utilisation:.0f} times"
    slips = "MN for kN, or kPa for Pa" if utilisation < 1 else "N for kN, or Pa for kPa"
    return [f"load_case.{name} uses {share} its limit. Check the unit of its force or pressure, such as {slips}."]


def _doubt(setting: Setting, number: Number) -> _Doubt | None:
    entry = entry_of(number.kind)
    if entry is None or isinstance(entry, str) or number.value == 0:
        return None
    usual = entry if isinstance(entry, Range) else entry(setting, number)
    if (size := usual.scale(setting, number)) is None:
        return None
    low = usual.low * size.value
    high = usual.high * size.value
    return None if low <= abs(number.value) <= high else _Doubt(number, low, high, size)


def _warnings(found: list[_Doubt]) -> list[str]:
    """One for each slip. A whole column in the wrong unit is one slip, and so is a wrong size."""
    columns: dict[tuple[str, str, bool], list[_Doubt]] = {}
    for doubt in found:
        columns.setdefault((doubt.number.kind, doubt.number.name, doubt.too_high), []).append(doubt)
    by_size: dict[tuple[str, ...], list[list[_Doubt]]] = {}
    for column in columns.values():
        by_size.setdefault(column[0].size.keys, []).append(column)
    warnings = []
    for keys, alike in by_size.items():
        if keys and len(alike) >= _MANY:
            others = [doubt for column in alike for doubt in column][1:]
            warnings.append(f"{_warning([alike[0][0], *others])} Check {' and '.join(keys)} too.")
        else:
            warnings += map(_warning, alike)
    return warnings


def _warning(alike: list[_Doubt]) -> str:
    first = alike[0]
    number = first.number
    span = f"{_rounded(first.low)} to {_rounded(first.high)}" if first.low else f"up to {_rounded(first.high)}"
    text = f"{number.key} is {number.value:.10g}, but {span} is usual {first.size.words}".rstrip()
    text += f". {advice(number.name, number.value, first.low, first.high)}"
    others = dict.fromkeys(doubt.number.key for doubt in alike if doubt.number.key != number.key)
    return f"{text} Also unusual: {', '.join(others)}." if others else text


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"


def _area_ratio(setting: Setting) -> list[str]:
    if setting.blade is None or (stated := setting.case.propeller.ear) is None:
        return []
    own = expanded_area_ratio(setting.blade)
    if abs(stated / own - 1) <= EAR_TOLERANCE:
        return []
    return [
        f"propeller.ear is {stated:g}, but the sections give {own:.3f} from the hub outward. The loads use {stated:g}."
    ]


def _first_mode(setting: Setting) -> list[str]:
    if (rpm := setting.rpm) is None:
        return []
    low = _USUAL_FIRST_ORDER[0] * rpm / 60
    high = _USUAL_FIRST_ORDER[1] * rpm / 60
    usual = f"but {_rounded(low)} to {_rounded(high)} Hz is usual at {rpm:g} rpm"
    warnings = []
    given = min(setting.case.shaftline.natural_frequencies_Hz, default=None) if setting.case.shaftline else None
    if given and not low <= given <= high:
        key = "shaftline.natural_frequencies_Hz"
        warnings.append(f"{key} starts at {given:g}, {usual}. {advice(key, given, low, high)}")
    if setting.line and not low <= (first := float(natural_modes(setting.line)[0][0]) / math.tau) <= high:
        warnings.append(
            f"The shaft line's first mode is at {first:.3g} Hz, {usual}. Check the units of stiffness_MNm_rad, "
            "which is not kNm/rad, and of inertia_kgm2."
        )
    return warnings
