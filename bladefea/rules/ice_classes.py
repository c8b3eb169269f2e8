"""The polar classes of IACS UR I3 and the Finnish-Swedish (Baltic) classes."""

import re
from dataclasses import dataclass

from bladefea.errors import InputError
from bladefea.rules.citations import baltic_citation
from bladefea.rules.rule_sets import Rules


@dataclass(frozen=True)
class IceClass:
    name: str
    H_ice: float  # m
    S_ice: float
    N_class: float

    @property
    def polar(self) -> bool:
        return self.name.startswith("PC")

    @property
    def own_rules(self) -> Rules:
        return "iacs-i3" if self.polar else "fsicr-2021"

    def ur_i3(self, clause: str) -> str:
        """Cites what UR I3 has under these numbers, such as "Eq. 20, 21". A Baltic class cites its own rules."""
        return f"UR I3 {clause}" if self.polar else baltic_citation(clause)


# Strongest first. UR I3 Rev.2 Tables 3 and 6; Finnish-Swedish Ice Class Rules 2021 Tables 6-3 and 6-6.
ICE_CLASSES = {
    ice.name: ice
    for ice in (
        IceClass("PC1", 4.0, 1.2, 21e6),
        IceClass("PC2", 3.5, 1.1, 17e6),
        IceClass("PC3", 3.0, 1.1, 15e6),
        IceClass("PC4", 2.5, 1.1, 13e6),
        IceClass("PC5", 2.0, 1.1, 11e6),
        IceClass("PC6", 1.75, 1.0, 9e6),
        IceClass("PC7", 1.5, 1.0, 6e6),
        IceClass("IA Super", 1.75, 1.0, 9e6),
        IceClass("IA", 1.5, 1.0, 6e6),
        IceClass("IB", 1.2, 1.0, 3.4e6),
        IceClass("IC", 1.0, 1.0, 2.1e6),
    )
}

# With less water than this over the blade tip in ballast, in m, these classes are designed as IA.
LEAST_TIP_DEPTH_M = {"IB": 0.6, "IC": 0.4}


def ice_class(typed: str) -> IceClass:
    """The class as people write it: PC5, PC(5), pc-5, Polar Class 5, IA Super, 1A*, Ice(1B)."""
    name = re.sub(r"[\s()_-]", "", typed).upper()
    name = re.sub(r"^(ICECLASS|ICE)", "", name).replace("POLARCLASS", "PC")
    name = re.sub(r"^1", "I", name)
    name = re.sub(r"^IA(\*|S|SUPER)$", "IA Super", name)
    if name not in ICE_CLASSES:
        raise InputError(f"'{typed}' is not an ice class. Use one of: {', '.join(ICE_CLASSES)}.")
    return ICE_CLASSES[name]
