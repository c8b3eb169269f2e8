"""The maps that a result holds, each with its title, unit, colours and scale. Nothing here draws."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from bladefea.arrays import Floats
from bladefea.checks import Location
from bladefea.results.result import Result

FATIGUE, OPEN_WATER = "fatigue", "open water"
# matplotlib's names. All are even in lightness; on the first two, the brighter is the more critical.
RISING, FALLING, DIVERGING = "viridis", "viridis_r", "coolwarm"
# How far a logarithmic scale reaches from its critical end.
_SAFETY_SPAN, _DAMAGE_SPAN = 10.0, 1e6

Critical = Literal["high", "low"] | None


@dataclass(frozen=True)
class Scale:
    """`beyond` is the end past which assessed values lie, in the words of matplotlib's `extend`."""

    low: float
    high: float
    colour_map: str
    log: bool = False
    beyond: Literal["neither", "min", "max"] = "neither"

    def fraction(self, values: Floats) -> Floats:
        """Where each value lies on the bar, held within 0 and 1."""
        held = np.clip(values, self.low, self.high)
        if self.log:
            return np.asarray(np.log(held / self.low) / np.log(self.high / self.low))
        return np.asarray((held - self.low) / (self.high - self.low))

    @property
    def ticks(self) -> list[float]:
        """Round values to write beside the bar."""
        if self.log:
            first, last = np.log10([self.low, self.high])
            steps = [1, 1.5, 2, 3, 5, 7] if last - first < 2 else [1, 3] if last - first < 3.5 else [1]
            every = np.outer(10.0 ** np.arange(np.floor(first), last + 1), steps).ravel()
        else:
            step = _step(self.high - self.low)
            every = step * np.arange(np.floor(self.low / step), self.high / step + 1)
        rounded = (float(f"{tick:.6g}") + 0.0 for tick in every)
        return [tick for tick in rounded if self.low <= tick <= self.high]


@dataclass(frozen=True, eq=False)
class Field:
    """One value at each node of the result's mesh. `name` is `group` and `quantity` together; `unit` may be empty.

    `critical` is the end at which a hot spot is sought. `recorded` is that spot's value and place in results.json,
    which for another solver's stresses come from that solver's own nodes and can differ a little from the map.
    """

    name: str
    group: str
    quantity: str
    title: str
    unit: str
    values: Floats
    scale: Scale
    critical: Critical
    recorded: tuple[float, Location] | None = None

    @property
    def label(self) -> str:
        """The title with the unit, for a colour bar."""
        return f"{self.title} [{self.unit or '-'}]"

    def text(self, value: float) -> str:
        digits = f"{value:.0f}" if 100 <= abs(value) < 1e6 else f"{value + 0.0:#.3g}".rstrip(".") if value else "0"
        return f"{digits} {self.unit}".strip()


@dataclass(frozen=True)
class _Quantity:
    """`stored` ends the name in `Result.fields`. Fields of one `family` are compared, so they share a scale."""

    name: str
    title: str
    unit: str
    family: str
    critical: Critical
    stored: str = ""


_QUANTITIES = (
    _Quantity("stress range", "stress range", "MPa", "range", "high"),
    _Quantity("difference tensor range", "range of the difference tensor", "MPa", "range", "high"),
    _Quantity("direction angle", "angle between principal directions", "deg", "angle", None),
    _Quantity("von Mises", "von Mises stress", "MPa", "von Mises", "high"),
    _Quantity("max principal", "largest principal stress", "MPa", "principal", "high"),
    _Quantity("min principal", "smallest principal stress", "MPa", "principal", "low"),
    _Quantity("deflection", "deflection", "mm", "deflection", "high", "displacement"),
    _Quantity("pressure", "pressure", "MPa", "pressure", None),
    _Quantity("safety factor", "safety factor", "", "safety", "low"),
    _Quantity("damage", "damage on the design curve", "", "damage", "high"),
    _Quantity("amplitude", "relative amplitude", "", "shape", "high", "shape"),
)


def blade_fields(result: Result) -> dict[str, Field]:
    """Every map by name, in the order to show them: ranges, fatigue, load cases, open water, modes.

    Scales are taken over the assessed nodes. Without a mesh there are no maps.
    """
    if result.mesh is None or "assessed" not in result.fields:
        return {}
    families: dict[tuple[str, str], list[Field]] = {}
    names = []
    for group, compared_with in _groups(result).items():
        for quantity in _QUANTITIES:
            if (field := _field(result, group, quantity)) is not None:
                families.setdefault((compared_with, quantity.family), []).append(field)
                names.append(field.name)
    scaled: dict[str, Field] = {}
    for (_, family), members in families.items():
        scale = _scale(result, family, members)
        scaled |= {field.name: replace(field, scale=scale) for field in members}
    return {name: scaled[name] for name in names}


def displacement(result: Result, group: str) -> Floats | None:
    """A load case's displacement in mm or a mode's shape, (nodes, 3), if the result holds it."""
    return result.fields.get(f"{group} displacement", result.fields.get(f"{group} shape"))


def _groups(result: Result) -> dict[str, str]:
    """Each group, and the set within which it is compared. An own load can be far smaller than the ice's."""
    data = result.data
    own = {table["name"] for table in data["provenance"].get("inputs", {}).get("load_case", ())}
    groups = dict.fromkeys([*data.get("stress_amplitude", ()), FATIGUE], "ice")
    groups |= {name: "own" if name in own else "ice" for name in data.get("load_cases", ())}
    groups |= dict.fromkeys((f"{OPEN_WATER} ahead", f"{OPEN_WATER} astern"), OPEN_WATER)
    return groups | {f"mode {mode['number']}": "modes" for mode in data.get("modes", ())}


def _field(result: Result, group: str, quantity: _Quantity) -> Field | None:
    values = result.fields.get(f"{group} {quantity.stored or quantity.name}")
    if values is None:
        return None
    values = np.linalg.norm(values, axis=1) if values.ndim == 2 else values
    title = f"{'Fatigue' if quantity.family in ('safety', 'damage') else group} {quantity.title}"
    if quantity.family == "shape":
        mode = next(mode for mode in result.data["modes"] if group == f"mode {mode['number']}")
        title = f"Mode {mode['number']} at {mode['frequency_Hz']:.1f} Hz, {quantity.title}"
        values = values / values.max()
    name, recorded = f"{group} {quantity.name}", _recorded(result, group, quantity.name)
    unscaled = Scale(0, 1, RISING)
    return Field(name, group, quantity.name, title, quantity.unit, values, unscaled, quantity.critical, recorded)


def _recorded(result: Result, group: str, quantity: str) -> tuple[float, Location] | None:
    if quantity == "stress range":
        entry = result.data["stress_amplitude"][group]
        return 2 * entry["max_MPa"], Location(**entry["at"])
    if quantity == "von Mises" and (entry := result.data.get("load_cases", {}).get(group)):
        return entry["max_von_mises_MPa"], Location(**entry["at"])
    if quantity == "safety factor":
        entry = result.data["fatigue"]
        return entry["safety_factor"][entry["method"]], Location(**entry["at"])
    return None


def _scale(result: Result, family: str, members: list[Field]) -> Scale:
    assessed = result.fields["assessed"] > 0.5
    recorded = [field.recorded[0] for field in members if field.recorded]
    values = np.concatenate([*(field.values[assessed] for field in members), recorded])
    least, most = float(values.min()), float(values.max())
    if family == "angle":
        return Scale(0.0, 90.0, RISING)
    if family == "safety":
        # The bar starts at the required factor, unless the blade falls short of it.
        required = next((check.limit for check in result.checks if check.id == "blade.fatigue"), None) or least
        low, high = max(min(least, required), required / 100), _SAFETY_SPAN * max(least, required / 2)
        return Scale(low, high, FALLING, log=True, beyond="max" if most > high else "neither")
    if family == "damage":
        high = float(f"1e{np.ceil(np.log10(np.clip(most, 1e-20, 1e38))):.0f}")
        low = float(f"{min(high / _DAMAGE_SPAN, 0.01):.0e}")
        return Scale(low, high, RISING, log=True, beyond="min" if least < low else "neither")
    top = _rounded_up(max(most, -least))
    return Scale(-top, top, DIVERGING) if family == "principal" or least < 0 else Scale(0.0, top, RISING)


def _step(span: float) -> float:
    """A round step that divides the span into at most eight parts."""
    decade = 10.0 ** np.floor(np.log10(span / 8))
    return float(next(factor * decade for factor in (1, 2, 5, 10) if span <= 8.000001 * factor * decade))


def _rounded_up(value: float) -> float:
    if not value > 0:
        return 1.0
    step = _step(value) / 2
    return float(f"{np.ceil(value / step - 1e-6) * step:.6g}")
