"""The sizes of a propulsion plant that its other numbers go with. So one range serves a ship and its model."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bladefea.assess.inputs.numbers import Number
from bladefea.assess.shaft.lumped import lumped_model
from bladefea.case.schema import Case
from bladefea.errors import InputError
from bladefea.geometry.blade import Blade
from bladefea.geometry.properties import volume_mm3
from bladefea.rules.shaft_loads import nominal_torque
from bladefea.shaftline.model import LumpedModel

_WATER_T_M3 = 1.025
# A typical propeller's coefficients of thrust and torque.
_K_T = 0.2
_K_Q = 0.03
# A typical shaft's shear stress under its nominal torque.
_SHAFT_STRESS_MPA = 30.0
# A blade's radius of gyration lies about so far along its span.
_GYRATION_SPAN = 0.42
# The speed sets only a lumped model's damping, which is not read here.
_ANY_RPM = 100.0

_DIAMETER = "propeller.diameter_m"
_RPM = "propeller.rpm"
_POWER = "propeller.power_kW"


@dataclass(frozen=True)
class Size:
    """`words` complete "usual ...". `keys` are the inputs that it rests on: if one is in doubt, so is the size."""

    value: float
    words: str = ""
    keys: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Setting:
    """A case with what is known of its blade. The monitor runs without one, and even without [propeller]."""

    case: Case
    blade: Blade | None = None
    density_kg_m3: float | None = None

    @property
    def diameter_m(self) -> float | None:
        return self.blade.diameter_mm / 1000 if self.blade else getattr(self.case.propeller, "diameter_m", None)

    @property
    def rpm(self) -> float | None:
        return getattr(self.case.propeller or self.case.monitor, "rpm", None)

    @property
    def power_kW(self) -> float | None:
        return getattr(self.case.propeller or self.case.monitor, "power_kW", None)

    @cached_property
    def line(self) -> LumpedModel | None:
        """None also for a faulty model, which the shaft group refuses with the cause."""
        table = self.case.shaftline
        if table is None or not table.has_model:
            return None
        try:
            return lumped_model(table, self.rpm or _ANY_RPM, blades=1)
        except InputError:
            return None

    @cached_property
    def blades_kgm2(self) -> float | None:
        """An estimate of the blades' own polar inertia, without the hub and the water."""
        if self.blade is None or self.density_kg_m3 is None:
            return None
        blade = self.blade
        radius_m = float(np.interp(_GYRATION_SPAN, [0, 1], [blade.hub_r_R, 1])) * blade.radius_mm / 1000
        return blade.blades * volume_mm3(blade) / 1e9 * self.density_kg_m3 * radius_m**2

    def speed_ratio(self, number: Number) -> float:
        """The speed of the part that the number belongs to, over the propeller's."""
        table = number.table
        if hasattr(table, "speed_ratio"):
            return float(table.speed_ratio)
        masses = self.line.masses if self.line else ()
        if number.kind.startswith("shaftline.engine."):
            return max((mass.speed_ratio for mass in masses if mass.drive_share), default=1.0)
        if number.kind.startswith(("shaftline.mass.", "shaftline.gear_mesh.")):
            name = getattr(table, "pinion", table.name)
            return next((mass.speed_ratio for mass in masses if mass.name == name), 1.0)
        places = {spring.name: spring.speed_ratio for spring in self.line.springs} if self.line else {}
        if shaftline := self.case.shaftline:
            places |= {station.name: station.speed_ratio for station in shaftline.station}
            if section := getattr(table, "section", None):
                table = next((other for other in shaftline.section if other.name == section), table)
        names = (getattr(table, key, None) for key in ("at", "spring", "gauge_spring", "name"))
        return places.get(next(filter(None, names), ""), 1.0)


# None where the case does not tell the size.
Scale = Callable[[Setting, Number], Size | None]


def unscaled(setting: Setting, number: Number) -> Size:
    return Size(1.0)


def of_diameter(power: float = 1, per_metre: float = 1) -> Scale:
    """A power of the propeller's diameter, in a unit of which a metre has `per_metre`."""

    def scale(setting: Setting, number: Number) -> Size | None:
        if (D := setting.diameter_m) is None:
            return None
        return Size((D * per_metre) ** power, f"for a propeller of {D:g} m", (_DIAMETER,))

    return scale


def hub_mm(setting: Setting, number: Number) -> Size | None:
    if setting.blade is None:
        return None
    d = setting.blade.hub_diameter_mm
    return Size(d, f"for a hub of {d / 1000:.4g} m", (_DIAMETER, "propeller.hub_diameter_m"))


def beside(name: str) -> Scale:
    """Another key of the same table."""

    def scale(setting: Setting, number: Number) -> Size | None:
        value = getattr(number.table, name)
        return Size(value, f"with {name} = {value:g}", (f"{number.prefix}.{name}",)) if value else None

    return scale


def nominal_rpm(setting: Setting, number: Number) -> Size | None:
    return Size(setting.rpm, f"with {_RPM} = {setting.rpm:g}", (_RPM,)) if setting.rpm else None


def _hydrodynamic(setting: Setting, coefficient: float, power: int) -> Size | None:
    """A thrust in kN or a torque in kNm, by its coefficient."""
    D = setting.diameter_m
    rpm = setting.rpm
    if D is None or rpm is None:
        return None
    value = coefficient * _WATER_T_M3 * (rpm / 60) ** 2 * D**power
    return Size(value, f"for a propeller of {D:g} m at {rpm:g} rpm", (_DIAMETER, _RPM))


def thrust_kN(setting: Setting, number: Number) -> Size | None:
    return _hydrodynamic(setting, _K_T, 4)


def power_kW(setting: Setting, number: Number) -> Size | None:
    torque = _hydrodynamic(setting, _K_Q, 5)
    return torque and Size(torque.value * (setting.rpm or 0) * math.pi / 30, torque.words, torque.keys)


def ideal_thrust_kN(setting: Setting, number: Number) -> Size | None:
    """What the power gives at rest by momentum theory, or else a typical thrust."""
    power = setting.power_kW
    D = setting.diameter_m
    if power is None or D is None:
        return thrust_kN(setting, number)
    thrust = (2 * _WATER_T_M3 * math.pi / 4 * D**2 * power**2) ** (1 / 3)
    return Size(thrust, f"for {power:g} kW on a propeller of {D:g} m", (_DIAMETER, _POWER, _RPM))


def torque_kNm(setting: Setting, number: Number) -> Size | None:
    """The nominal torque, at the speed of the part that the number belongs to."""
    if setting.power_kW and setting.rpm:
        nominal = nominal_torque(setting.power_kW, setting.rpm)
    elif typical := _hydrodynamic(setting, _K_Q, 5):
        nominal = typical.value
    else:
        return None
    torque = nominal / setting.speed_ratio(number)
    return Size(torque, f"for a nominal torque of {torque:.4g} kNm", (_DIAMETER, _POWER, _RPM))


def stiffness_MNm_rad(setting: Setting, number: Number) -> Size | None:
    """Of a spring that the nominal torque twists by a radian."""
    torque = torque_kNm(setting, number)
    return torque and Size(torque.value / 1000, torque.words, torque.keys)


def damping_Nms_rad(setting: Setting, number: Number) -> Size | None:
    """Of a damper that takes the nominal torque at the nominal speed."""
    torque = torque_kNm(setting, number)
    speed = (setting.rpm or 0) * math.pi / 30 * setting.speed_ratio(number)
    return torque and Size(1000 * torque.value / speed, torque.words, torque.keys)


def shaft_mm(setting: Setting, number: Number) -> Size | None:
    """The diameter of a solid shaft that carries the nominal torque at a typical stress."""
    torque = torque_kNm(setting, number)
    return torque and Size((16e6 * torque.value / (math.pi * _SHAFT_STRESS_MPA)) ** (1 / 3), torque.words, torque.keys)


def inertia_kgm2(setting: Setting, number: Number) -> Size | None:
    """The blades' inertia, as it counts at the speed of the mass that the number belongs to."""
    if setting.blades_kgm2 is None:
        return None
    ratio = setting.speed_ratio(number)
    words = f"beside blades whose metal has about {float(f'{setting.blades_kgm2:.2g}'):g} kg m2"
    words += "" if ratio == 1 else f", at {ratio:.3g} times their speed"
    return Size(setting.blades_kgm2 / ratio**2, words, (_DIAMETER, "material.density_kg_m3"))
