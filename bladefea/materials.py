"""Propeller alloys.

Least strengths: VTT, "Revision of blade fatigue design criteria for Finnish-Swedish ice class rules"
(2021), Table 6. Fatigue strengths: IACS UR I3 Rev.2 Table 15 and DNVGL-CG-0041 Sec.2 Table 5.
The elastic data are typical of similar alloys; no rule gives them.
"""

import re
from dataclasses import dataclass
from typing import Literal

from bladefea.errors import InputError, suggestion


@dataclass(frozen=True)
class Material:
    """The two fatigue strengths come from different rules, and one cannot be had from the other."""

    name: str
    yield_MPa: float
    tensile_MPa: float
    youngs_modulus_GPa: float
    poisson: float
    density_kg_m3: float
    fatigue_strength_MPa: float  # mean, at 1e8 cycles
    fatigue_strength_1e7_MPa: float
    size_coefficient: float  # a in UR I3 Eq. 51


# Young's modulus in GPa, Poisson's ratio and density in kg/m3.
_BRASS = (103.0, 0.35, 8330.0)
_BRONZE = (114.0, 0.33, 7640.0)
_STAINLESS = (200.0, 0.28, 7800.0)

_COPPER_ALLOYS = (
    Material("CU1", 175, 440, *_BRASS, 84, 80, 0.10),
    Material("CU2", 175, 520, *_BRASS, 84, 80, 0.10),
    Material("CU3", 245, 590, *_BRONZE, 120, 120, 0.10),
    Material("CU4", 275, 630, *_BRONZE, 113, 105, 0.10),
)
_STAINLESS_STEELS = (
    Material("12Cr1Ni", 440, 590, *_STAINLESS, 114, 120, 0.05),
    Material("13Cr4Ni", 550, 750, *_STAINLESS, 156, 150, 0.05),
    Material("16Cr5Ni", 540, 760, *_STAINLESS, 168, 165, 0.05),
    Material("19Cr10Ni", 180, 440, *_STAINLESS, 132, 130, 0.05),
)
MATERIALS = {alloy.name: alloy for alloy in (*_COPPER_ALLOYS, *_STAINLESS_STEELS)}
# The footnote to UR I3 Table 15: the printed value holds only under perfect galvanic protection.
PROTECTED_FATIGUE_STRENGTH_MPA = {"12Cr1Ni": 144.0}

SOURCES = {
    "yield_MPa": "least value, VTT 2021 Table 6",
    "tensile_MPa": "least value, VTT 2021 Table 6",
    "youngs_modulus_GPa": "typical of similar alloys",
    "poisson": "typical of similar alloys",
    "density_kg_m3": "typical of similar alloys",
    "fatigue_strength_MPa": "at 1e8 cycles, UR I3 Table 15",
    "fatigue_strength_1e7_MPa": "at 1e7 cycles, CG-0041 Sec.2 Table 5",
    "size_coefficient": "UR I3 Table 15",
}


def material(name: str) -> Material:
    """The alloy of this name, however it is spaced or capitalised."""
    known = {key.upper(): value for key, value in MATERIALS.items()} | {"13CR6NI": MATERIALS["13Cr4Ni"]}
    try:
        return known[re.sub(r"[\s_-]", "", name).upper()]
    except KeyError:
        raise InputError(f"'{name}' is not a known material. {suggestion(name, MATERIALS)}") from None


def alloy_family(name: str) -> Literal["copper", "stainless"]:
    """Whether the alloy of this name is a copper alloy or a stainless steel. An unknown name is an InputError."""
    return "copper" if material(name) in _COPPER_ALLOYS else "stainless"
