"""The notches and welds that are assessed in fatigue, each with its S-N curve (CG-0041 Sec.3 [5], [6.2])."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Floats
from bladefea.assess.hub.loads import SEC3, Hub
from bladefea.case.hub import Carrier, FatiguePart, Rod
from bladefea.fatigue.curves import SNCurve
from bladefea.materials import material
from bladefea.rules import hub_fatigue as rule
from bladefea.rules import hub_parts as parts
from bladefea.rules.blade_strength import blade_curve, strength_at_1e8

# The factors vary with the cycles, so the curve has no closed inverse. A table in steps of 0.01 decades holds its
# knees, and is exact to about 1e-5 between them.
_LOG_CYCLES = np.arange(2001) / 100


@dataclass(frozen=True, eq=False)
class Detail:
    """`stress_per_unit` is the nominal stress in MPa for a kNm of bending moment on the carrier, else a kN of F_crp.

    A weld has no `notch_mm`: its curve holds every influence.
    """

    name: str
    clause: str
    place: Literal["carrier", "pin", "wall", "rod"]
    part: FatiguePart
    curve: SNCurve
    stress_per_unit: float
    K_t: float = 1.0
    notch_mm: float | None = None
    thickness_mm: float = 0.0
    seawater: bool = False

    def factors(self, N: ArrayLike) -> dict[str, Floats]:
        """All but the mean stress factor."""
        part = self.part
        initial = {"sigma_fat_MPa": np.minimum(self.curve.amplitude_MPa(N), part.tensile_MPa)}
        if self.notch_mm is None:
            return initial
        return initial | {
            "f_rough": rule.roughness_factor(N, part.tensile_MPa, part.roughness_um),
            "q": rule.notch_sensitivity(N, part.yield_MPa, self.notch_mm),
            "K_size": rule.size_factor(N, self.thickness_mm, part.material),
            "K_load": rule.load_factor(N, "axial" if self.place == "rod" else "bending"),
        }

    def mean_factor(self, mean_MPa: float) -> float:
        return 1.0 if self.notch_mm is None else rule.mean_stress_factor(mean_MPa, self.part.tensile_MPa, self.seawater)

    def strength_MPa(self, N: ArrayLike) -> Floats:
        """The nominal amplitude that fails after N cycles, at no mean stress."""
        f = self.factors(N)
        if self.notch_mm is None:
            return f["sigma_fat_MPa"]
        return rule.notched_strength(f["sigma_fat_MPa"], f["f_rough"], f["q"], self.K_t, f["K_size"] * f["K_load"])

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """The logarithms of strength, rising, and of the most cycles that each strength allows."""
        strengths, last = np.unique(self.strength_MPa(10**_LOG_CYCLES)[::-1], return_index=True)
        return np.log10(strengths), _LOG_CYCLES[::-1][last]

    def damage(self, amplitudes_MPa: ArrayLike, cycles: ArrayLike, means_MPa: ArrayLike) -> float:
        """The Miner sum. A block above the whole curve, or with no strength left, fails in its first cycle."""
        K_mean = np.array([self.mean_factor(mean) for mean in np.ravel(means_MPa)])
        if K_mean.min() == 0:
            return float(np.sum(cycles))
        stress = np.log10(np.maximum(amplitudes_MPa, 1e-30) / K_mean)
        return float(np.sum(cycles * 10 ** -np.interp(stress, *self._table, left=np.inf, right=-1.0)))

    def summary(self) -> dict[str, float]:
        """Enough to draw the curve by hand."""
        values = {"K_t": self.K_t, "m_LC": self.curve.m1, "m_HC": self.curve.m2, "knee_cycles": self.curve.knee_cycles}
        values |= {f"{name}_at_1e7": float(value) for name, value in self.factors(1e7).items()}
        return values | {"strength_at_1e7_MPa": float(self.strength_MPa(1e7))}


def details(hub: Hub) -> list[Detail]:
    table, found = hub.table, []
    if table.carrier:
        found.append(_carrier(table.carrier))
    if pin := table.crank_pin:
        H, D, r = pin.height_mm, pin.diameter_mm, pin.fillet_mm
        K_t = parts.pin_pressure_factor(H, D) * (pin.stress_concentration or parts.pin_concentration(H, D, r))
        stress = parts.pin_bending(1, H, D)
        found.append(Detail("crank_pin", f"{SEC3} [5.5.3]", "pin", pin, _in_air(pin), stress, max(K_t, 1), r, D))
        if wall := table.retaining_wall:
            t, r = wall.thickness_mm, wall.fillet_mm
            alpha = wall.stress_concentration or parts.flat_bar_concentration(H, t, r)
            K_t, stress = max(parts.wall_pressure_factor(H, t) * alpha, 1), parts.wall_bending(1, H, t, D)
            found.append(Detail("retaining_wall", f"{SEC3} [5.7.3]", "wall", wall, _in_air(wall), stress, K_t, r, t))
    return found + list(_rod(table.rod)) if table.rod else found


def _in_air(part: FatiguePart) -> SNCurve:
    return rule.initial_curve(part.material, part.tensile_MPa, part.fatigue_strength_1e7_MPa)


def _carrier(carrier: Carrier) -> Detail:
    B, T, r = carrier.breadth_mm, carrier.thickness_mm, carrier.fillet_mm
    curve = _in_air(carrier)
    if carrier.seawater:
        strength = carrier.fatigue_strength_1e7_MPa or material(carrier.alloy or "").fatigue_strength_1e7_MPa
        curve = blade_curve(strength_at_1e8(strength))
    alpha = carrier.stress_concentration or parts.flat_bar_concentration(B, T, r, carrier.notch)
    stress = parts.carrier_bending(parts.carrier_pressure(1, B, carrier.diameter_mm), B, T)
    K_t = parts.CARRIER_PRESSURE_FACTOR * alpha
    return Detail("carrier", f"{SEC3} [5.2.3]", "carrier", carrier, curve, stress, K_t, r, T, carrier.seawater)


def _rod(rod: Rod) -> Iterator[Detail]:
    def detail(name: str, diameter: float, curve: SNCurve, K_t: float = 1.0, notch: float | None = None) -> Detail:
        stress = parts.axial_stress(1, diameter, rod.bore_mm)
        return Detail(f"rod_{name}", f"{SEC3} [5.8.3]", "rod", rod, curve, stress, K_t, notch, diameter)

    for i, fillet in enumerate(rod.fillet, 1):
        alpha = parts.rod_fillet_concentration(fillet.shoulder_diameter_mm, fillet.diameter_mm, fillet.radius_mm)
        K_t = fillet.stress_concentration or alpha
        yield detail(f"fillet_{i}", fillet.diameter_mm, _in_air(rod), K_t, fillet.radius_mm)
    for i, boring in enumerate(rod.boring, 1):
        K_t = boring.stress_concentration or parts.BORING_CONCENTRATION
        yield detail(f"boring_{i}", boring.diameter_mm, _in_air(rod), K_t, boring.hole_diameter_mm / 2)
    for i, weld in enumerate(rod.weld, 1):
        yield detail(f"weld_{i}", weld.diameter_mm, rule.weld_curve(weld.type))
