"""Propeller alloys.

Least strengths: VTT, "Revision of blade fatigue design criteria for Finnish-Swedish ice class rules"
(2021), Table 6. Fatigue strengths: IACS UR I3 Rev.2 Table 15 and DNVGL-CG-0041 Sec.2 Table 5.
The elastic data are typical of similar alloys; no rule gives them.
"""

import math
import re
from dataclasses import dataclass, fields
from typing import Literal

from bladefea.arguments import as_number, require_type, wrong_argument
from bladefea.errors import InputError, suggestion

# No material is this stiff, so a larger modulus must be in MPa or Pa.
_LARGEST_MODULUS_GPA = 2000


@dataclass(frozen=True)
class Material:
    """The properties of an alloy. `material(name)` gives a standard one.

    The two fatigue strengths come from different rules, and one cannot be calculated from the other.

    Attributes:
        name: The alloy's name.
        yield_MPa: The yield strength, or the 0.2% proof stress.
        tensile_MPa: The tensile strength.
        youngs_modulus_GPa: Young's modulus.
        poisson: Poisson's ratio.
        density_kg_m3: The density.
        fatigue_strength_MPa: The mean fatigue strength at 1e8 cycles (UR I3 Table 15), or NaN if it is not known.
        fatigue_strength_1e7_MPa: The fatigue strength at 1e7 cycles (CG-0041 Sec.2 Table 5), or NaN.
        size_coefficient: The coefficient a of the size factor (UR I3 Eq. 51).

    Example:
        >>> import bladefea
        >>> from dataclasses import replace
        >>> tested = replace(bladefea.material("CU3"), name="CU3 as tested", yield_MPa=270.0)
        >>> tested.yield_MPa, tested.youngs_modulus_GPa
        (270.0, 114.0)
    """

    name: str
    yield_MPa: float
    tensile_MPa: float
    youngs_modulus_GPa: float
    poisson: float
    density_kg_m3: float
    fatigue_strength_MPa: float
    fatigue_strength_1e7_MPa: float
    size_coefficient: float

    def __post_init__(self) -> None:
        require_type("name", self.name, str)
        for field in fields(self)[1:]:
            value = getattr(self, field.name)
            # NumPy's numbers become Python's, because the decks and JSON print them differently.
            if type(value) not in (int, float):
                is_unknown = isinstance(value, float) and math.isnan(value)
                object.__setattr__(self, field.name, math.nan if is_unknown else as_number(field.name, value))
        if not 0 < self.youngs_modulus_GPa <= _LARGEST_MODULUS_GPA:
            raise InputError(f"youngs_modulus_GPa is {self.youngs_modulus_GPa:g}. Give it in GPa: steel has about 200.")
        if not -1 < self.poisson < 0.5:
            raise InputError(f"poisson is {self.poisson:g}, but must lie between -1 and 0.5. Metals have about 0.3.")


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
    """A standard propeller alloy, with its least strengths and typical elastic data.

    Args:
        name: One of the copper alloys CU1, CU2, CU3 and CU4, or of the stainless steels 12Cr1Ni, 13Cr4Ni (also
            called 13Cr6Ni), 16Cr5Ni and 19Cr10Ni. Capitals and spaces do not matter.

    Example:
        >>> import bladefea
        >>> bronze = bladefea.material("Cu 3")
        >>> bronze.name, bronze.yield_MPa, bronze.tensile_MPa
        ('CU3', 245, 590)
    """
    if not isinstance(name, str):
        raise wrong_argument("name", 'the name of an alloy, such as "CU3"', name)
    known = {key.upper(): value for key, value in MATERIALS.items()} | {"13CR6NI": MATERIALS["13Cr4Ni"]}
    try:
        return known[re.sub(r"[\s_-]", "", name).upper()]
    except KeyError:
        raise InputError(f"'{name}' is not a known material. {suggestion(name, MATERIALS)}") from None


def as_material(value: Material | str) -> Material:
    """The `material` argument of a public function, which may also be the name of a standard alloy."""
    if isinstance(value, str):
        return material(value)
    require_type("material", value, Material, 'The name of an alloy, such as "CU3", also serves.')
    return value


def alloy_family(name: str) -> Literal["copper", "stainless"]:
    """Whether the alloy of this name is a copper alloy or a stainless steel. An unknown name is an InputError."""
    return "copper" if material(name) in _COPPER_ALLOYS else "stainless"


def alloy_kind(name: str) -> Literal["bronze", "austenitic-steel", "steel"]:
    """What the alloy of this name counts as for its Charpy test. The rules call all four copper alloys bronze."""
    if alloy_family(name) == "copper":
        return "bronze"
    return "austenitic-steel" if material(name).name == "19Cr10Ni" else "steel"
