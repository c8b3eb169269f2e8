"""The unit that a number was likely typed in."""

_FORCES = {"N": 1e-3, "MN": 1e3, "tonnes-force": 9.80665, "kgf": 9.80665e-3, "lbf": 4.44822e-3}
_TORQUES = {"Nm": 1e-3, "MNm": 1e3, "tonne-metres": 9.80665, "kgf m": 9.80665e-3, "Nmm": 1e-6}

# By the ending of a key: its own unit, and what each other unit is in that one, the likeliest slip first.
_UNITS: dict[str, tuple[str, dict[str, float]]] = {
    "_MNm_rad": ("MNm/rad", {"kNm/rad": 1e-3, "Nm/rad": 1e-6, "GNm/rad": 1e3, "MNm/deg": 57.2958}),
    "_Nms_rad": ("Nms/rad", {"kNms/rad": 1e3, "Nmm s/rad": 1e-3}),
    "_kgm2": ("kg m2", {"t mm2": 1e-3, "t m2": 1e3, "kgf m s2": 9.80665, "kg cm2": 1e-4, "kg mm2": 1e-6}),
    "_kg_m3": ("kg/m3", {"t/m3": 1e3}),
    "_m_s2": ("m/s2", {"mm/s2": 1e-3, "g": 9.80665}),
    "_m_s": ("m/s", {"knots": 0.514444, "km/h": 1 / 3.6}),
    "_deg_s": ("deg/s", {"rad/s": 57.2958}),
    "_kNm": ("kNm", _TORQUES),
    "_kN": ("kN", _FORCES),
    "_kW": ("kW", {"W": 1e-3, "MW": 1e3}),
    "_MPa": ("MPa", {"kPa": 1e-3, "GPa": 1e3, "kgf/mm2": 9.80665, "ksi": 6.89476, "bar": 0.1, "Pa": 1e-6}),
    "_GPa": ("GPa", {"MPa": 1e-3, "Mpsi": 6.89476}),
    "_bar": ("bar", {"MPa": 10, "psi": 0.0689476, "kPa": 0.01}),
    "_mm2": ("mm2", {"cm2": 100, "m2": 1e6}),
    "_m2": ("m2", {"ft2": 0.092903, "cm2": 1e-4, "mm2": 1e-6}),
    "_m3": ("m3", {"litres": 1e-3}),
    "_mm": ("mm", {"m": 1e3, "cm": 10, "inches": 25.4, "micrometres": 1e-3}),
    "_um": ("micrometres", {"mm": 1e3, "microinches": 0.0254}),
    "_m": ("m", {"mm": 1e-3, "feet": 0.3048, "cm": 0.01}),
    "_t": ("tonnes", {"kg": 1e-3, "thousands of tonnes": 1e3}),
    "_J": ("J", {"kJ": 1e3, "kgf m": 9.80665}),
    "_kn": ("knots", {"m/s": 1.94384, "km/h": 0.539957}),
    "_deg": ("degrees", {"radians": 57.2958}),
    "_Hz": ("Hz", {"cycles a minute": 1 / 60, "rad/s": 0.159155, "kHz": 1e3}),
    "rpm": ("rev/min", {"rev/s": 60, "rad/s": 9.5493}),
    "_percent": ("per cent", {"parts of one": 100}),
    "_s": ("s", {"ms": 1e-3, "minutes": 60}),
}


def advice(name: str, value: float, low: float, high: float) -> str:
    """What to do about a value of the key `name` that lies outside its usual range."""
    ending = next((ending for ending in _UNITS if name.endswith(ending)), None)
    if ending is None:
        return "Check it."
    unit, others = _UNITS[ending]
    for other, factor in others.items():
        if low <= abs(value) * factor <= high:
            return f"Check its unit, which is {unit}: {value:.10g} {other} would be {float(f'{value * factor:.4g}'):g}."
    return f"Check it and its unit, which is {unit}."
