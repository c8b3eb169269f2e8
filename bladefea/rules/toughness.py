"""Elongation and Charpy energy (IACS UR I3 Rev.2, section 3; Finnish-Swedish Ice Class Rules 2021, 6.4)."""

from typing import Literal

MaterialKind = Literal["bronze", "austenitic-steel", "steel", "nodular-iron"]
Exposure = Literal["sea water", "sea temperature", "cold air"]

# In UR I3.
CLAUSES: dict[Exposure, str] = {"sea water": "3.1", "sea temperature": "3.2", "cold air": "3.3"}
LEAST_ELONGATION_PERCENT = 15.0  # of a part in sea water
LEAST_CHARPY_J = 20.0
LEAST_CHARPY_OF_NODULAR_IRON_J = 10.0


def least_charpy_energy(kind: MaterialKind, exposure: Exposure, polar: bool) -> float | None:
    """The least mean of three Charpy V tests in J, or None where no test is asked for.

    UR I3 exempts bronze and austenitic steel everywhere. The Baltic rules do so in 6.4.1, but not in 6.4.2.
    """
    if kind in ("bronze", "austenitic-steel") and (polar or exposure != "sea temperature"):
        return None
    return LEAST_CHARPY_OF_NODULAR_IRON_J if kind == "nodular-iron" else LEAST_CHARPY_J
