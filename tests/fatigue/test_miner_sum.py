import math

import numpy as np
import pytest
from scipy.integrate import quad

from bladefea.fatigue.curves import SNCurve
from bladefea.fatigue.miner import Spectrum, allowable_peak_MPa, miner_sum
from bladefea.rules import blade_strength as rule

CURVE = SNCurve(50.0, 1e8, 4.5, 10.0)


def test_weibull_scale_of_cg_0041_appendix_a_figure_7():
    assert 60 * Spectrum(5e7, 1.0).scale == pytest.approx(3.38, abs=0.005)


def test_curve_has_two_slopes_that_meet_at_the_knee():
    assert 1 / CURVE.damage_per_cycle([100, 50, 25]) == pytest.approx([1e8 / 2**4.5, 1e8, 1e8 * 1024])
    assert CURVE.amplitude_MPa([1e8 / 2**4.5, 1e8 * 1024]) == pytest.approx([100, 25])


def test_ten_blocks_of_a_log_linear_spectrum_are_decades():
    shares, cycles = Spectrum(1e10, 1.0).blocks(10)
    assert shares == pytest.approx(np.arange(10, 0, -1) / 10)
    assert np.cumsum(cycles) == pytest.approx(10.0 ** np.arange(1, 11))


@pytest.mark.parametrize("k", [0.75, 1.0])
@pytest.mark.parametrize("peak", [30.0, 120.0, 700.0])
def test_closed_form_is_the_integral_of_the_density_and_the_limit_of_blocks(k, peak):
    N = 3e7

    def damage(stress):
        density = k * stress ** (k - 1) / peak**k * math.log(N) * math.exp(-((stress / peak) ** k) * math.log(N))
        return N * density * (stress / 50) ** (4.5 if stress > 50 else 10) / 1e8

    expected = quad(damage, 0, peak, points=[min(50, peak)], epsabs=0)[0] + CURVE.damage_per_cycle(peak)
    assert miner_sum(peak, Spectrum(N, k), CURVE) == pytest.approx(expected, rel=1e-6, abs=0)
    few, more, many = (miner_sum(peak, Spectrum(N, k), CURVE, blocks) / expected for blocks in (10, 100, 2000))
    assert few > more > many > 1
    assert many < 1.01


@pytest.mark.parametrize("blocks", [None, 20])
def test_allowable_peak_makes_the_sum_one(blocks):
    spectrum = Spectrum(2e8, 0.75)
    assert miner_sum(allowable_peak_MPa(spectrum, CURVE, blocks), spectrum, CURVE, blocks) == pytest.approx(1)


def test_no_stress_does_no_damage():
    assert miner_sum(0.0, Spectrum(1e7, 1.0), CURVE) == pytest.approx(0, abs=1e-100)


def test_constant_slope_with_table_14():
    # (40320 * 2e7 / 1e8)^(1/8) / ln(2e7)
    assert rule.rho_constant_slope(2e7, m=8, k=1.0) == pytest.approx(0.183113, rel=1e-5)
    allowable = allowable_peak_MPa(Spectrum(2e7, 1.0), rule.blade_curve(1.0, 8))
    assert 1 / allowable == pytest.approx(0.183113, rel=0.002)


@pytest.mark.parametrize(("ducted", "k"), [(False, 0.75), (True, 1.0)])
@pytest.mark.parametrize("N_ice", [5e6, 2e7, 1e8])
def test_regression_meets_the_miner_sum_at_failure(ducted, k, N_ice):
    """VTT puts the regression's error under 5%, and C1 was then raised by 5%."""
    peak = allowable_peak_MPa(Spectrum(N_ice, k), rule.blade_curve(50.0))
    assert rule.rho_two_slope(peak, 50.0, N_ice, ducted) * peak / 50 == pytest.approx(1.05, abs=0.06)


def test_size_and_mean_stress_factors():
    assert rule.size_factor(np.array([0.1, 0.025, 0.01]), 0.1) == pytest.approx([0.861371, 1, 1])
    assert rule.mean_stress_factor(np.array([50, -50, 500]), 590) == pytest.approx([0.797845, 1, 0], abs=1e-6)
