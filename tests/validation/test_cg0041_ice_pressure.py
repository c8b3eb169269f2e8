"""DNVGL-CG-0041 (2019): Sec.2 Figure 9, and Sec.7 [1.2.1] worked out from its formula."""

import pytest

from bladefea.rules import ice_pressure as rule
from bladefea.rules.ice_classes import ICE_CLASSES


def test_figure_9_pressures_to_the_digits_printed():
    assert round(rule.local_pressure(rule.MULTI_YEAR_P0_MPA, 2e-6)) == 30
    assert round(rule.local_pressure(rule.MULTI_YEAR_P0_MPA, 3700e-6), 1) == 9.7


@pytest.mark.parametrize(
    ("name", "p0"),
    [
        *{"PC1": 6, "PC2": 4.2, "PC3": 3.2, "PC4": 2.45, "PC5": 2, "PC6": 1.4, "PC7": 1.25}.items(),
        *{"IA Super": 1.4, "IA": 1.25, "IB": 1.25, "IC": 1.25}.items(),
    ],
)
def test_table_1(name, p0):
    assert rule.reference_pressure(ICE_CLASSES[name]) == p0


@pytest.mark.parametrize(
    ("area", "force"),
    [
        (0.25, 0.53589),  # 2^0.8 = 1.74110, 0.25^0.85 = 0.30779
        (1.0, 1.74110),
        (4.0, 2.63902),  # 4^0.3 = 1.51572
        (16.0, 3.45815),  # A = 8 and C = 2: 2^(0.8 + 0.9 + 0.09)
    ],
)
def test_force_in_each_range_of_area(area, force):
    assert rule.ice_force(2.0, area, 2.0, C1=1, C2=1, C3=1, C4=1) == pytest.approx(force, rel=1e-4)


def test_factors_multiply():
    force = rule.ice_force(1.0, 1.0, 2.0, C1=2.2, C2=2 / 3, C3=rule.ship_type_factor(True), C4=rule.C4)
    assert force == pytest.approx(2.2)
    assert rule.local_pressure(2.0, 0.25, 1.25, 1.2) == pytest.approx(1.5 * 0.53589 / 0.25, rel=1e-4)
