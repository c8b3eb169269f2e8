import math

import numpy as np
import pytest
from scipy import optimize, special

from bladefea.fatigue.curves import two_line_curve
from bladefea.monitoring import reliability, stochastic
from bladefea.monitoring.reliability import LifeModel
from bladefea.monitoring.tally import Tally

CURVE = two_line_curve(7.33, 19.05, 90.01, 160.88)
ONE_SLOPE = two_line_curve(7.33, 19.05, 7.33, 19.05)
STRESS, CAPACITY = stochastic.product(0.05, 0.05), stochastic.product(0.02, 0.15)
PROBABILITIES = np.array([0.01, 0.05, 0.5, 0.95])
AMPLITUDES = np.random.default_rng(1).weibull(1.5, 3000) * 20


def tally_of(amplitudes, curve=CURVE, count=1.0):
    tally = Tally(curve)
    tally.add(np.asarray(amplitudes, dtype=float), np.full(len(amplitudes), count))
    return tally


def chis(deviation, rng, size):
    sigma = math.sqrt(math.log(1 + deviation**2))
    return rng.lognormal(-(sigma**2) / 2, sigma, size)


@pytest.mark.parametrize("factor", [0.05, 0.5, 0.913, 1, 1.2, 4, 20])
def test_response_is_the_sum_over_the_factored_cycles(factor):
    expected = CURVE.damage_per_cycle(AMPLITUDES * factor).sum()
    assert tally_of(AMPLITUDES).response()(math.log(factor)) == pytest.approx(math.log(expected), abs=2e-3)


def test_spectrum_keeps_all_cycles_and_damage():
    tally = tally_of(np.r_[AMPLITUDES, 1e-12, 1e5])
    amplitudes, cycles, damage = tally.spectrum()
    assert (np.diff(amplitudes) < 0).all()
    assert (cycles.sum(), damage.sum()) == pytest.approx((3002, tally.damage))


def test_mean_damage_is_that_of_equation_11():
    tally, rng = tally_of(AMPLITUDES, ONE_SLOPE), np.random.default_rng(2)
    inverse, model, sn_curve, miner = (chis(s, rng, 500_000) for s in (0.05, 0.05, 0.02, 0.15))
    drawn = (model * inverse) ** 7.33 / (sn_curve * miner) * tally.damage  # Eq. 11
    mean = math.exp(stochastic.log_mean_damage(tally.response(), STRESS, CAPACITY))
    assert mean == pytest.approx(drawn.mean(), rel=3e-3)


def test_one_slope_gives_a_lognormal_life():
    tally = tally_of([80], ONE_SLOPE, count=4e4)
    model = LifeModel(tally.response(), STRESS, CAPACITY)
    mu = CAPACITY.mu - 7.33 * STRESS.mu - math.log(tally.damage)
    sigma = math.hypot(7.33 * STRESS.sigma, CAPACITY.sigma)
    expected, failed = np.exp(mu + sigma * special.ndtri(PROBABILITIES)), special.ndtr(-mu / sigma)
    for (lives, probability), tolerance in (
        (reliability.form(model, PROBABILITIES), 1e-4),
        (reliability.monte_carlo(model, PROBABILITIES, 400_000, 0), 0.03),
    ):
        assert lives + 1 == pytest.approx(np.maximum(expected, 1), rel=tolerance)
        assert probability == pytest.approx(failed, rel=tolerance)
    assert reliability.stress_importance(model, 0.05) == pytest.approx((7.33 * STRESS.sigma / sigma) ** 2, abs=2e-3)


def test_form_finds_the_design_point_of_all_four_factors():
    amplitudes, prior, count = np.array([45.0, 50, 54]), 0.3, 1e5
    sigmas = np.sqrt(np.log1p(np.square([0.05, 0.05, 0.02, 0.15])))

    def margin(u):
        chi = np.exp(sigmas * u - sigmas**2 / 2)
        return chi[2] * chi[3] - prior - count * CURVE.damage_per_cycle(amplitudes * chi[0] * chi[1]).sum()

    found = optimize.minimize(lambda u: u @ u, [2, 2, 0, -1], constraints={"type": "eq", "fun": margin})
    model = LifeModel(tally_of(amplitudes, count=count).response(), STRESS, CAPACITY, prior)
    assert reliability.reliability_index(model) == pytest.approx(math.sqrt(found.fun), rel=1e-3)


def test_form_and_monte_carlo_agree_across_the_knee():
    model = LifeModel(tally_of(AMPLITUDES).response(), STRESS, CAPACITY, 0.2)
    assert reliability.form(model, PROBABILITIES)[0] == pytest.approx(
        reliability.monte_carlo(model, PROBABILITIES, 200_000, 0)[0], rel=0.03
    )


def test_monte_carlo_follows_its_seed():
    model = LifeModel(tally_of(AMPLITUDES).response(), STRESS, CAPACITY)
    first, again, other = (reliability.monte_carlo(model, PROBABILITIES, 2000, seed)[0].tolist() for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("correlation", [0, 0.5, 1])
def test_pooled_errors_match_a_draw_for_each_event(correlation):
    peaks, rng, size = np.linspace(60, 100, 25), np.random.default_rng(3), 50_000
    common, own = rng.standard_normal((size, 1)), rng.standard_normal((size, len(peaks)))
    factors = np.exp(STRESS.log_at(math.sqrt(correlation) * common + math.sqrt(1 - correlation) * own))
    lives = chis(0.02, rng, size) * chis(0.15, rng, size) / CURVE.damage_per_cycle(peaks * factors).sum(axis=1)

    each, response = CURVE.damage_per_cycle(peaks), tally_of(peaks).response()
    stress = stochastic.pooled(STRESS, response, CURVE.m1, correlation, each.sum() ** 2 / (each @ each))
    found, _ = reliability.form(LifeModel(response, stress, CAPACITY), PROBABILITIES)
    assert found == pytest.approx(np.quantile(lives, PROBABILITIES), rel=0.03)


def test_a_spent_shaft_has_no_life_left():
    model = LifeModel(tally_of([80]).response(), STRESS, CAPACITY, prior_damage=3)
    for lives, failed in (
        reliability.form(model, PROBABILITIES),
        reliability.monte_carlo(model, PROBABILITIES, 2000, 0),
    ):
        assert not lives.any()
        assert failed == pytest.approx(1)
