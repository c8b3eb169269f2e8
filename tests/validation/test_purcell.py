"""Purcell et al., "On uncertainty assessment of fatigue damage of propulsion shaft under ice impact".

Table 5 is not here, since the paper does not give the shaft line's inertias.
"""

import math

import numpy as np
import pytest

from bladefea.case.monitor import UncertaintyTable
from bladefea.fatigue.curves import knee_MPa, two_line_curve
from bladefea.monitoring.sections import stress_per_torque
from bladefea.monitoring.stochastic import Lognormal, log_damage, product, sensitivities
from bladefea.monitoring.tally import Tally
from bladefea.rules.ice_classes import ice_class
from bladefea.rules.ice_loads import ice_torque

M1, LOG_K1, M2, LOG_K2 = 7.33, 19.05, 90.01, 160.88  # Table 4


def test_design_ice_torque_of_section_8_1():
    # The diameter, hub and pitch are not in the paper: they are values that reproduce its torque.
    # They have three figures, and half a unit in the hub's last would change it by 1.7 kNm.
    torque = ice_torque(ice_class("PC5"), D=4.3, d=1.32, P07=5.15, n=140 / 60, ducted=False).value
    assert torque == pytest.approx(1009.9, abs=0.2)


def test_table_1_is_the_default():
    default = UncertaintyTable()
    assert (default.inverse, default.model, default.sn_curve, default.miner) == (0.05, 0.05, 0.02, 0.15)
    chi = np.exp(product(0.15).log_at(np.random.default_rng(0).standard_normal(400_000)))
    assert (chi.mean(), chi.std()) == pytest.approx((1, 0.15), abs=1e-3)


def test_table_2_sensitivities():
    tally = Tally(two_line_curve(M1, LOG_K1, M2, LOG_K2))
    tally.add(np.array([200.0]), np.array([1.0]))  # the paper uses m1 alone, so the cycle lies far above the knee
    found = {name: 100 * change for name, change in sensitivities(tally.response(), UncertaintyTable()).items()}
    assert found["inverse"] == found["model"] == pytest.approx(100 * (1.01**M1 - 1))
    assert found["model"] == pytest.approx(7.57, abs=0.005)
    # The printed values come from random samples, and have no sign.
    assert found["model"] == pytest.approx(7.42, abs=0.16)
    assert (found["sn_curve"], found["miner"]) == pytest.approx((-1.00, -1.02), abs=0.03)


def short_term_damage(D_ice, m, chi_inv, chi_mod, chi_SN, chi_PM):
    stress, capacity = Lognormal(math.log(chi_inv * chi_mod), 0), Lognormal(math.log(chi_SN * chi_PM), 0)
    return math.exp(log_damage(lambda log_factor: math.log(D_ice) + m * log_factor, stress, capacity, (0, 0)))


def test_equation_11():
    assert short_term_damage(5.4e-7, M1, 1.01, 1.0, 1.0, 1.0) == pytest.approx(5.4e-7 * 1.0757, rel=1e-4)
    assert short_term_damage(1.0, 2, 2.0, 3.0, 4.0, 0.5) == pytest.approx(18, rel=1e-14)


@pytest.mark.parametrize(("outer", "inner", "ratio"), [(0.5, 0.125, 40.9), (0.5, 0, 40.7), (0.4, 0, 79.6)])
def test_table_3_stress_per_torque(outer, inner, ratio):
    assert stress_per_torque(outer, inner) == pytest.approx(ratio, abs=0.05)


def test_table_4_mean_shear_stress():
    torque_Nm = 4500e3 / (140 * math.pi / 30)
    assert torque_Nm * stress_per_torque(0.4, 0) / 1e6 == pytest.approx(24.43, abs=0.005)


def test_table_4_slopes_meet():
    assert (knee_MPa(M1, LOG_K1), knee_MPa(M2, LOG_K2)) == pytest.approx((51.9, 51.9), abs=0.05)


@pytest.mark.parametrize(
    ("tau", "m", "log_k"), [(80, M1, LOG_K1), (52, M1, LOG_K1), (51.8, M2, LOG_K2), (30, M2, LOG_K2)]
)
def test_equation_5(tau, m, log_k):
    cycles = 1 / two_line_curve(M1, LOG_K1, M2, LOG_K2).damage_per_cycle(tau)
    assert cycles == pytest.approx(10**log_k * tau**-m, rel=1e-9)
