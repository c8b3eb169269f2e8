"""Ice pressure on a limited area (DNVGL-CG-0041, 2019, Sec.7 [1.2.1]). Pressures in MPa, areas in m2."""

from bladefea.rules.ice_classes import IceClass

# Sec.7 Table 1.
P0_MPA = {"PC1": 6.0, "PC2": 4.2, "PC3": 3.2, "PC4": 2.45, "PC5": 2.0, "PC6": 1.4, "PC7": 1.25}
# With no factors, this reproduces the pressures of Sec.2 Figure 9.
MULTI_YEAR_P0_MPA = 6.0
# The statistical factor for the largest load in 20 years.
C4 = 1.2


def pressure_class(ice: IceClass) -> str:
    """The row of Table 1. It has no Baltic classes, so they take the polar class of the same or next thicker ice."""
    if ice.polar:
        return ice.name
    return "PC6" if ice.name == "IA Super" else "PC7"


def reference_pressure(ice: IceClass) -> float:
    """p0."""
    return P0_MPA[pressure_class(ice)]


def ship_type_factor(icebreaker: bool) -> float:
    """C3. An ice management vessel counts as an icebreaker."""
    return 1.25 if icebreaker else 1.0


def counted_area(area: float, H_ice: float) -> float:
    """A: the projected area, up to 2 H_ice^2."""
    return min(area, 2 * H_ice**2)


def area_ratio(area: float, H_ice: float) -> float:
    """C, through which the area beyond 2 H_ice^2 counts."""
    return max(area / (2 * H_ice**2), 1.0)


def area_exponent(area: float) -> float:
    return 0.3 if area >= 1 else 0.85


def ice_force(p0: float, area: float, H_ice: float, *, C1: float, C2: float, C3: float, C4: float) -> float:
    """F in MN on a projected `area`."""
    A = counted_area(area, H_ice)
    C = area_ratio(area, H_ice)
    return float(p0**0.8 * (A * C**0.3) ** area_exponent(area) * C1 * C2 * C3 * C4)


def local_pressure(p0: float, A: float, C3: float = 1.0, C4: float = 1.0) -> float:
    """F / A for A under 1 m2, without the pod's factors C1 and C2, as Sec.2 [2.6] asks for a blade's edges."""
    return float(p0**0.8 * A**-0.15 * C3 * C4)
