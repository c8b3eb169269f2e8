"""The maps that a result holds, each with its quantity, load cases and scale. Nothing here draws.

This file alone knows how the arrays of `Result.fields` are named. The names are public, since stress.vtu has them.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from bladefea import palette
from bladefea.arrays import Bools, Floats
from bladefea.checks import Location
from bladefea.errors import InputError, suggestion
from bladefea.results.result import Result
from bladefea.results.scales import Scale, damage_scale, linear_scale, safety_scale
from bladefea.rules.load_cases import FATIGUE_PAIRS

GroupKind = Literal["pair", "fatigue", "rule load case", "own load case", "open water", "mode"]


@dataclass(frozen=True)
class Quantity:
    """What a map shows.

    `name` ends the field's name. `title` stands over a map, and `bar_title` under its colour bar. `critical` is the
    end at which a hot spot is sought. `unit` is empty for a pure number.
    """

    name: str
    title: str
    bar_title: str
    unit: str
    critical: Literal["high", "low"] | None


STRESS_RANGE = Quantity("stress range", "stress range", "stress range", "MPa", "high")
TENSOR_RANGE = Quantity("difference tensor range", "range of the difference tensor", "stress range", "MPa", "high")
DIRECTION_ANGLE = Quantity("direction angle", "angle between principal directions", "direction angle", "deg", None)
VON_MISES = Quantity("von Mises", "von Mises stress", "von Mises stress", "MPa", "high")
MAX_PRINCIPAL = Quantity("max principal", "largest principal stress", "principal stress", "MPa", "high")
MIN_PRINCIPAL = Quantity("min principal", "smallest principal stress", "principal stress", "MPa", "low")
DEFLECTION = Quantity("deflection", "deflection", "deflection", "mm", "high")
PRESSURE = Quantity("pressure", "pressure", "pressure", "MPa", None)
SAFETY_FACTOR = Quantity("safety factor", "safety factor", "safety factor", "", "low")
DAMAGE = Quantity("damage", "damage on the design curve", "damage", "", "high")
AMPLITUDE = Quantity("amplitude", "relative amplitude", "amplitude", "", "high")

_UNDER_A_LOAD = (VON_MISES, MAX_PRINCIPAL, MIN_PRINCIPAL, DEFLECTION, PRESSURE)
_QUANTITIES: dict[GroupKind, tuple[Quantity, ...]] = {
    "pair": (STRESS_RANGE, TENSOR_RANGE, DIRECTION_ANGLE),
    "fatigue": (SAFETY_FACTOR, DAMAGE),
    "rule load case": _UNDER_A_LOAD,
    "own load case": _UNDER_A_LOAD,
    "open water": _UNDER_A_LOAD,
    "mode": (AMPLITUDE,),
}
# A reader compares these quantities with each other, so they share a scale.
_SCALED_AS = {TENSOR_RANGE: STRESS_RANGE, MIN_PRINCIPAL: MAX_PRINCIPAL}
# The load cases of each pair, by the pair's name. The backward load comes first.
_PAIRS = {f"{backward}-{forward}": (backward, forward) for backward, forward in FATIGUE_PAIRS}


@dataclass(frozen=True)
class Group:
    """What several fields belong to, such as a load case or a mode.

    `name` starts the name of each of its fields, and `heading` starts their titles. `load_cases` are the keys of
    `Result.load_cases` that the fields come from.
    """

    name: str
    kind: GroupKind
    heading: str
    load_cases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Peak:
    value: float
    at: Location


@dataclass(frozen=True, eq=False)
class Field:
    """One value at each node of the mesh.

    `recorded` is the worst spot as results.json has it. For another solver's stresses it comes from that solver's own
    nodes, so it can differ a little from the map.
    """

    group: Group
    quantity: Quantity
    values: Floats
    scale: Scale
    recorded: Peak | None = None

    @property
    def name(self) -> str:
        return f"{self.group.name} {self.quantity.name}"

    @property
    def title(self) -> str:
        return f"{self.group.heading} {self.quantity.title}"

    @property
    def label(self) -> str:
        """The title with the unit, for a colour bar."""
        return f"{self.title} [{self.quantity.unit or '-'}]"

    def text(self, value: float) -> str:
        """A value to three figures or as a whole number, with its unit."""
        if value == 0:
            digits = "0"
        elif 100 <= abs(value) < 1e6:
            digits = f"{value:.0f}"
        else:
            digits = f"{value:#.3g}".rstrip(".")
        return f"{digits} {self.quantity.unit}".strip()


@dataclass(frozen=True, eq=False)
class NodePlaces:
    """Where each node lies on the blade. `depth` is 0 on the face and 1 on the back.

    The `assessed` nodes are those on the surface from the hub radius outward.
    """

    r_R: Floats
    x_c: Floats
    depth: Floats
    assessed: Bools


def node_places(result: Result) -> NodePlaces | None:
    """None if the blade was not solved."""
    arrays = result.fields
    if result.mesh is None or "assessed" not in arrays:
        return None
    return NodePlaces(arrays["r/R"], arrays["x/c"], arrays["depth"], arrays["assessed"] > 0.5)


def blade_fields(result: Result) -> dict[str, Field]:
    """Every map by name, in the order to show them: ranges, fatigue, load cases, open water, modes.

    Scales are taken over the assessed nodes. Without a mesh there are no maps.
    """
    places = node_places(result)
    if places is None:
        return {}
    fields = [field for group in _groups(result) for field in _unscaled_fields(result, group)]
    compared: dict[tuple[GroupKind, Quantity], list[Field]] = {}
    for field in fields:
        compared.setdefault(_scale_key(field), []).append(field)
    required = next((check.limit for check in result.checks if check.id == "blade.fatigue"), None)
    scales = {key: _shared_scale(members, places.assessed, required) for key, members in compared.items()}
    return {field.name: replace(field, scale=scales[_scale_key(field)]) for field in fields}


def single_field(group: Group, quantity: Quantity, values: Floats, assessed: Bools) -> Field:
    """A field that is part of no result, on a scale of its own."""
    field = Field(group, quantity, values, linear_scale(0, 1))
    return replace(field, scale=_shared_scale([field], assessed, None))


def field_named(fields: Mapping[str, Field], name: str) -> Field:
    """The field that a user asks for. The name of a group gives its first field."""
    typed = " ".join(name.lower().split())
    for field in fields.values():
        if typed in (field.name.lower(), field.group.name.lower()):
            return field
    raise InputError(f"This result has no field '{name}'. {suggestion(name, fields)}")


def highest(fields: Iterable[Field], quantity: Quantity) -> Field | None:
    """Of the fields of this quantity, the one whose recorded peak is the highest."""
    peaks = {field: field.recorded.value for field in fields if field.quantity is quantity and field.recorded}
    return max(peaks, key=lambda field: peaks[field], default=None)


def leading_field(fields: Mapping[str, Field]) -> Field:
    """The largest stress range, or else the largest von Mises stress, or else the first field."""
    every = list(fields.values())
    return highest(every, STRESS_RANGE) or highest(every, VON_MISES) or every[0]


def displacement(result: Result, group: Group) -> Floats | None:
    """A load case's displacement in mm or a mode's shape, (nodes, 3), if the result holds it."""
    return result.fields.get(f"{group.name} shape" if group.kind == "mode" else f"{group.name} displacement")


def dominant_principal(result: Result, load_case: str) -> tuple[Floats, Floats]:
    """The principal stress of largest magnitude in MPa, (nodes,), and its direction, (nodes, 3)."""
    largest = result.fields[f"{load_case} {MAX_PRINCIPAL.name}"]
    smallest = result.fields[f"{load_case} {MIN_PRINCIPAL.name}"]
    return np.where(largest >= -smallest, largest, smallest), result.fields[f"{load_case} principal direction"]


def _groups(result: Result) -> list[Group]:
    groups = [Group(pair, "pair", pair, _PAIRS[pair]) for pair in result.stress_amplitude]
    if result.fatigue:
        groups.append(Group("fatigue", "fatigue", "Fatigue", _PAIRS[result.fatigue.pair]))
    for name, case in result.load_cases.items():
        groups.append(Group(name, "rule load case" if case.by_rule else "own load case", name, (name,)))
    groups += [Group(name, "open water", name) for name in ("open water ahead", "open water astern")]
    for mode in result.modes:
        groups.append(Group(f"mode {mode.number}", "mode", f"Mode {mode.number} at {mode.frequency_Hz:.1f} Hz,"))
    return groups


def _unscaled_fields(result: Result, group: Group) -> list[Field]:
    return [
        Field(group, quantity, values, linear_scale(0, 1), _recorded(result, group, quantity))
        for quantity in _QUANTITIES[group.kind]
        if (values := _values(result, group, quantity)) is not None
    ]


def _values(result: Result, group: Group, quantity: Quantity) -> Floats | None:
    if quantity not in (DEFLECTION, AMPLITUDE):
        return result.fields.get(f"{group.name} {quantity.name}")
    vectors = displacement(result, group)
    if vectors is None:
        return None
    lengths: Floats = np.linalg.norm(vectors, axis=1)
    return lengths / lengths.max() if quantity is AMPLITUDE else lengths


def _recorded(result: Result, group: Group, quantity: Quantity) -> Peak | None:
    if quantity is STRESS_RANGE:
        amplitude = result.stress_amplitude[group.name]
        return Peak(2 * amplitude.max_MPa, amplitude.at)
    if quantity is VON_MISES and group.load_cases:
        case = result.load_cases[group.name]
        return Peak(case.max_von_mises_MPa, case.at)
    if quantity is SAFETY_FACTOR and result.fatigue:
        return Peak(result.fatigue.safety_factor[result.fatigue.method], result.fatigue.at)
    return None


def _scale_key(field: Field) -> tuple[GroupKind, Quantity]:
    """Each kind of group has its own scales, since a user's own load can be far smaller than the ice load."""
    return field.group.kind, _SCALED_AS.get(field.quantity, field.quantity)


def _shared_scale(fields: Sequence[Field], assessed: Bools, required_safety: float | None) -> Scale:
    recorded = [field.recorded.value for field in fields if field.recorded]
    values = np.concatenate([*(field.values[assessed] for field in fields), recorded])
    least = float(values.min())
    most = float(values.max())
    quantity = fields[0].quantity
    if quantity is DIRECTION_ANGLE:
        return Scale(0.0, 90.0, palette.RISING_MAP)
    if quantity is SAFETY_FACTOR:
        return safety_scale(least, most, required_safety or least)
    if quantity is DAMAGE:
        return damage_scale(least, most)
    return linear_scale(least, most, signed=quantity in (MAX_PRINCIPAL, MIN_PRINCIPAL))
