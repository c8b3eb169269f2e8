"""I. Perälä and P. Koskinen, "Revision of blade fatigue design criteria for Finnish-Swedish ice class rules",
VTT, 2021."""

import pytest

from bladefea.materials import MATERIALS
from bladefea.rules import blade_strength as rule
from bladefea.rules.ice_classes import ICE_CLASSES
from bladefea.rules.ice_loads import ice_cycles
from bladefea.rules.rule_sets import BALTIC

N_ICE = 49_140_000
GAMMA = BALTIC.blade.scatter_and_size_factor * rule.VARIABLE_AMPLITUDE_FACTOR * rule.MEAN_STRESS_FACTOR

# Table 6's strength at 1e8 cycles, then Table 7's criteria for IC, IB, IA and IA Super.
TABLES_6_AND_7 = {
    "CU1": (48.0, 52.43, 55.93, 60.21, 63.36),
    "CU2": (48.0, 58.45, 62.35, 67.12, 70.64),
    "CU3": (71.9, 71.63, 76.41, 82.25, 86.56),
    "CU4": (62.9, 78.04, 83.25, 89.61, 94.31),
    "12Cr1Ni": (71.9, 77.29, 82.44, 88.75, 93.40),
    "13Cr4Ni": (89.9, 98.42, 104.99, 113.02, 118.94),
    "16Cr5Ni": (98.9, 99.75, 106.40, 114.54, 120.54),
    "19Cr10Ni": (77.9, 53.00, 56.53, 60.86, 64.04),
}


def b_from_c(ducted):
    """Eq. 5 to 7, with 1 - C3 in the first exponent."""
    C1, C2, C3, C4 = rule.C[ducted]
    fatigue, static = rule.FATIGUE_SAFETY, BALTIC.blade.static_safety
    return (fatigue / static * C1 * static**-C2) ** (1 / (1 - C3)) / GAMMA, (C2 + 1) / (1 - C3), C4 / (1 - C3)


@pytest.mark.parametrize(("ducted", "table_3"), [(False, (0.00328, 1.0076, 2.101)), (True, (0.00223, 1.0071, 2.471))])
def test_table_3_follows_from_the_c_coefficients(ducted, table_3):
    assert tuple(round(b, digits) for b, digits in zip(b_from_c(ducted), (5, 4, 3), strict=True)) == table_3
    assert rule.B[ducted] == table_3


def test_table_4():
    assert ice_cycles(1.3, 1, 1, ICE_CLASSES["IA"].N_class, 6.3) == pytest.approx(N_ICE)
    assert rule.sigma_ref2(235, 630) == pytest.approx(393)
    assert rule.fatigue_avoidance_stress(393, N_ICE, b_from_c(False)) == pytest.approx(98.17, abs=0.005)
    assert rule.fatigue_avoidance_stress(393, N_ICE, (0.00246, 0.947, 2.101)) == pytest.approx(51.21, abs=0.005)


def test_table_5():
    amplitude, sigma_fl = 302, GAMMA * 110
    rho = rule.rho_two_slope(amplitude, sigma_fl, N_ICE, ducted=False)
    assert sigma_fl == pytest.approx(41.46, abs=0.005)
    assert rho == pytest.approx(0.08106, abs=1e-5)
    assert rho * amplitude == pytest.approx(24.48, abs=0.005)
    assert sigma_fl / (rho * amplitude) == pytest.approx(1.693, abs=0.001)


@pytest.mark.parametrize("name", TABLES_6_AND_7)
def test_tables_6_and_7(name):
    alloy, (strength, *criteria) = MATERIALS[name], TABLES_6_AND_7[name]
    assert rule.strength_at_1e8(alloy.fatigue_strength_1e7_MPa) == pytest.approx(strength, abs=0.05)
    reference = rule.sigma_ref2(alloy.yield_MPa, alloy.tensile_MPa)
    cycles = [ice_cycles(1, 0.8, 1, ICE_CLASSES[ice].N_class, 3) for ice in ("IC", "IB", "IA", "IA Super")]
    found = [rule.fatigue_avoidance_stress(reference, N_ice, rule.B[False]) for N_ice in cycles]
    assert found == pytest.approx(criteria, rel=0.002)
