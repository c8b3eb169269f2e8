"""Units as they are written in headings."""

import math
import re
import unicodedata

# Each of these gives the factor from a unit to the one in its own name.
LENGTH_MM = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
STRESS_MPA = {"MPa": 1.0, "Pa": 1e-6, "kPa": 1e-3, "GPa": 1e3, "psi": 6.894757e-3, "ksi": 6.894757}
STRESS_MPA |= {"N/mm2": 1.0, "N/m2": 1e-6, "kN/m2": 1e-3}
ANGLE_DEG = {"deg": 1.0, "rad": 180 / math.pi}

_SPELLINGS = {
    "": "- 1 nondim nondimensional dimensionless",
    "%": "pct percent",
    "mm": "millimetre millimetres millimeter millimeters",
    "m": "metre metres meter meters",
    "in": 'inch inches "',
    "ft": "feet",
    "deg": "° o degree degrees",
    "rad": "radian radians",
    "s": "sec second seconds",
    "rpm": "1/min r/min rev/min",
}
_PLAIN = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
# These also count as units where a heading has no brackets, as in "torque_kNm".
_OTHERS = "ms min h hz n kn mn nm knm mnm nmm pa kpa mpa gpa bar psi n/mm2 n/m2 kn/m2 kg t w kw mw"
_KNOWN = {*_SPELLINGS, *LENGTH_MM, *ANGLE_DEG, *_OTHERS.split()}


def plain_text(text: str) -> str:
    """The text in lower case, with one form for each kind of dash, space, slash and raised digit."""
    text = unicodedata.normalize("NFKC", text.replace("\u02da", "°").replace("\u00ba", "°")).casefold()
    text = re.sub("[\u200b-\u200f\ufeff]", "", text)  # These characters are invisible.
    text = re.sub("[\u2010-\u2015\u2212]", "-", text)
    text = re.sub("[\u2044\u2215]", "/", text)
    return " ".join(text.split())


def plain_unit(text: str) -> str:
    """One spelling for a unit: "kN·m" and "[kNm]" give "knm". A pure number has the unit ""."""
    unit = re.sub(r"[\s()\[\]{}*·⋅^._]|(?<=\w)-(?=\w)|(?<=-)-+", "", plain_text(text))
    return _PLAIN.get(unit, unit)


def is_unit(text: str) -> bool:
    return plain_unit(text) in _KNOWN
