"""What the Baltic rules ask of a thruster, by the name that ends the id of each check."""

from bladefea.checks import Check, not_assessed

TABLE = "appendages.thruster"
BLADE_LOSS = "Loads on the azimuthing unit as a blade fails"
# Each has a title and a clause.
REQUIREMENTS = {
    "local_pressure": ("Thruster: local strength of the body", "FSICR 2021 6.1"),
    "impact": ("Thruster: ice block impact", "FSICR 2021 6.6.5.2"),
    "ridge": ("Thruster: penetration of a ridge", "FSICR 2021 6.6.5.3"),
    "stress": ("Thruster: stresses in the body", "FSICR 2021 6.6.5.4"),
    "components": ("Thruster: slewing bearing, bolts and other parts", "FSICR 2021 6.6.5.4"),
    "vibration": ("Thruster: global vibration", "FSICR 2021 6.6.5.5"),
}


def check_id(name: str) -> str:
    return f"{TABLE}_{name}"


def unmet(name: str, why: str) -> Check:
    """Says beside the verdict that this requirement was not assessed."""
    return not_assessed(check_id(name), *REQUIREMENTS[name], why, demanded=True)
