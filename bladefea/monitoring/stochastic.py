"""Fatigue damage with model uncertainty.

After E. Purcell, A. R. Nejad, M. Valavi and A. Bekker, "On uncertainty assessment of fatigue damage of propulsion
shaft under ice impact". Each chi is a lognormal factor with a mean of 1.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from bladefea.arrays import Floats, Values
from bladefea.case.monitor import UncertaintyTable
from bladefea.monitoring.tally import Response

# These points and weights give a mean over a standard normal variable. The response has a kink, so they are even.
_U = np.linspace(-12, 12, 4801)
_LOG_WEIGHTS = -(_U**2) / 2 - special.logsumexp(-(_U**2) / 2)
# The logarithm of any factor on stress lies well within this of zero.
_LARGEST_MU = 30


@dataclass(frozen=True)
class Lognormal:
    """A factor whose logarithm has the mean `mu` and the standard deviation `sigma`."""

    mu: float
    sigma: float

    def log_at(self, u: Values) -> Values:
        """The factor's logarithm at a standard normal value."""
        return self.mu + self.sigma * u


def product(*deviations: float) -> Lognormal:
    """The product of independent lognormal factors with a mean of 1 and these standard deviations."""
    variance = sum(math.log1p(deviation**2) for deviation in deviations)
    return Lognormal(-variance / 2, math.sqrt(variance))


def log_damage(response: Response, stress: Lognormal, capacity: Lognormal, u: Floats) -> Floats:
    """ln of Eq. 11 at the standard normal pairs `u`, with each cycle on the slope that its factored stress has.

    `stress` is chi_mod chi_inv, and `capacity` is chi_S-N chi_PM.
    """
    return np.asarray(response(stress.log_at(u[0])) - capacity.log_at(u[1]))


def log_mean_damage(response: Response, stress: Lognormal, capacity: Lognormal) -> float:
    """ln of the mean of Eq. 11."""
    mean = special.logsumexp(response(stress.log_at(_U)) + _LOG_WEIGHTS)
    return float(mean - capacity.mu + capacity.sigma**2 / 2)


def sensitivities(response: Response, errors: UncertaintyTable) -> dict[str, float]:
    """The relative change of the mean damage when one chi grows by 1% (6.7 and Table 2)."""
    stress = product(errors.inverse, errors.model)
    capacity = product(errors.sn_curve, errors.miner)
    mean = log_mean_damage(response, stress, capacity)
    rise = math.log(1.01)
    on_stress = math.expm1(log_mean_damage(response, Lognormal(stress.mu + rise, stress.sigma), capacity) - mean)
    on_capacity = math.expm1(log_mean_damage(response, stress, Lognormal(capacity.mu + rise, capacity.sigma)) - mean)
    return {"inverse": on_stress, "model": on_stress, "sn_curve": on_capacity, "miner": on_capacity}


def pooled(stress: Lognormal, response: Response, m: float, correlation: float, events: float) -> Lognormal:
    """The one factor on a whole log's stress that stands for a factor on each of its events.

    The events' logarithmic errors have this `correlation`. `events` is their effective number,
    (sum D)^2 / sum D^2. The independent parts add up to a lognormal of the same variance at the slope `m`
    (the Fenton-Wilkinson approximation), placed so that the mean damage, which no correlation alters, is kept.
    """
    if correlation == 1 or events <= 1 or stress.sigma == 0:
        return stress
    own = (1 - correlation) * (m * stress.sigma) ** 2
    summed = float(np.logaddexp(math.log1p(-1 / events), own - math.log(events)))
    sigma = math.sqrt(correlation * stress.sigma**2 + max(summed, 0) / m**2)
    exact = Lognormal(0, 0)
    mean = log_mean_damage(response, stress, exact)
    mu = optimize.brentq(
        lambda mu: log_mean_damage(response, Lognormal(mu, sigma), exact) - mean, -_LARGEST_MU, _LARGEST_MU
    )
    return Lognormal(float(mu), sigma)
