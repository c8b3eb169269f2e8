"""The distribution of remaining life, by Monte Carlo and by the first-order reliability method (FORM)."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from bladefea.arrays import Floats
from bladefea.monitoring.stochastic import Lognormal, log_damage
from bladefea.monitoring.tally import Response

# A longer life is cut to this many repeats of the log.
LONGEST = 1e100
# The probability of this reliability index is about the least that a float holds.
_LARGEST_BETA = 37.0
_ANGLES = np.linspace(0, np.pi / 2, 721)
# More stress and less capacity both shorten the life, so the design point lies in this quadrant.
_TOWARD_FAILURE = np.array([np.cos(_ANGLES), -np.sin(_ANGLES)])


@dataclass(frozen=True, eq=False)
class LifeModel:
    """A shaft with `prior_damage` from before its log, which goes on as the log went (Purcell et al., Eq. 12).

    It fails when prior_damage + (1 + life) D(stress) reaches the capacity. The life is in repeats of the log.
    """

    response: Response
    stress: Lognormal
    capacity: Lognormal
    prior_damage: float = 0.0

    def total_life(self, u: Floats) -> Floats:
        """The repeats from the log's start to failure, at the standard normal pairs `u`. Under 1 has failed."""
        left = 1 - self.prior_damage * np.exp(-self.capacity.log_at(u[1]))
        log_repeats = np.minimum(-log_damage(self.response, self.stress, self.capacity, u), np.log(LONGEST))
        return np.asarray(np.where(left > 0, left * np.exp(log_repeats), left))


def monte_carlo(model: LifeModel, probabilities: Floats, samples: int, seed: int) -> tuple[Floats, float]:
    """The remaining life that is not reached with each probability, and the probability that none remains."""
    lives = model.total_life(np.random.default_rng(seed).standard_normal((2, samples)))
    return np.maximum(np.quantile(lives, probabilities) - 1, 0), float(np.mean(lives <= 1))


def form(model: LifeModel, probabilities: Floats) -> tuple[Floats, float]:
    """As `monte_carlo`, but by FORM. The life for the index beta is the extreme one that far from the origin."""
    lives = np.array([_extreme(model, beta)[0] for beta in -special.ndtri(probabilities)])
    return np.maximum(lives - 1, 0), float(special.ndtr(-reliability_index(model)))


def reliability_index(model: LifeModel) -> float:
    """The index beta against failure by the end of the log."""

    def margin(beta: float) -> float:
        return float(np.arcsinh(_extreme(model, beta)[0] - 1))

    if margin(_LARGEST_BETA) > 0:
        return _LARGEST_BETA
    if margin(-_LARGEST_BETA) <= 0:
        return -_LARGEST_BETA
    return float(optimize.brentq(margin, -_LARGEST_BETA, _LARGEST_BETA))


def stress_importance(model: LifeModel, probability: float) -> float:
    """alpha^2 of the factor on stress at the design point for this probability. The capacity has the rest."""
    return float(_TOWARD_FAILURE[0, _extreme(model, -special.ndtri(probability))[1]] ** 2)


def _extreme(model: LifeModel, beta: float) -> tuple[float, int]:
    # With two variables the whole arc can be searched, where an iteration could swing about the curve's knee.
    lives = model.total_life(beta * _TOWARD_FAILURE)
    index = int(lives.argmin() if beta > 0 else lives.argmax())
    return float(lives[index]), index
