"""A section's stochastic damage, its sensitivities and its remaining life."""

import math

import numpy as np
from scipy import special

from bladefea.arrays import Floats
from bladefea.case.monitor import MonitorTable, UncertaintyTable
from bladefea.monitoring import reliability, stochastic
from bladefea.monitoring.reliability import LONGEST, LifeModel
from bladefea.monitoring.sections import Section
from bladefea.monitoring.trace import rounded
from bladefea.results.monitor import Life, LifeDistribution, ModelErrors, Quantiles, StochasticDamage, Uncertainty

_QUANTILES = {"p01": 0.01, "p05": 0.05, "p50": 0.5, "p95": 0.95}
# The chart's curve has a point at each of these probabilities, which are evenly spaced on lognormal paper.
_CURVE = special.ndtr(np.linspace(-3, 3, 49))
# The exponential of a larger number would be too large for a float.
_LARGEST_LOG = 700


def life_summary(section: Section, table: MonitorTable, logged_h: float, events: int) -> Life | None:
    """The section's life in service like the logs, or None if it had no cycles."""
    if not section.tally.largest_MPa:
        return None
    errors = table.uncertainty
    prior = section.table.prior_damage
    response = section.tally.response()
    stress = stochastic.product(errors.inverse, errors.model)
    capacity = stochastic.product(errors.sn_curve, errors.miner)

    def model_at(correlation: float) -> LifeModel:
        factor = stochastic.pooled(stress, response, section.curve.m1, correlation, section.effective_events)
        return LifeModel(response, factor, capacity, prior)

    def distribution(repeats: Floats, failed: float, beta: float | None = None) -> LifeDistribution:
        named, curve = np.split(repeats * logged_h, [len(_QUANTILES)])
        remaining_h = Quantiles(**_by_name(named))
        return LifeDistribution(remaining_h=remaining_h, failure_probability=failed, curve_h=rounded(curve), beta=beta)

    model = model_at(errors.correlation)
    probabilities = np.r_[list(_QUANTILES.values()), _CURVE]
    draws = np.random.default_rng(errors.seed).standard_normal((2, errors.samples))
    log_damage = np.quantile(stochastic.log_damage(response, model.stress, capacity, draws), list(_QUANTILES.values()))
    mean_damage = math.exp(min(stochastic.log_mean_damage(response, stress, capacity), _LARGEST_LOG))
    repeats = max((1 - prior) / max(section.tally.damage, 1 / LONGEST) - 1, 0)
    return Life(
        section=section.name,
        remaining_h=repeats * logged_h,
        remaining_events=repeats * events if events else None,
        remaining_years=repeats * logged_h / table.hours_per_year if table.hours_per_year else None,
        hours_per_year=table.hours_per_year,
        uncertainty=Uncertainty(**errors.model_dump()),
        effective_events=section.effective_events,
        correlation=_correlation_in_words(errors.correlation),
        stochastic_damage=StochasticDamage(mean=mean_damage, **_by_name(np.exp(np.minimum(log_damage, _LARGEST_LOG)))),
        sensitivity=ModelErrors(**stochastic.sensitivities(response, errors)),
        importance=_importance(reliability.stress_importance(model, _QUANTILES["p05"]), errors),
        probabilities=rounded(_CURVE),
        monte_carlo=distribution(*reliability.monte_carlo(model, probabilities, errors.samples, errors.seed)),
        form=distribution(*reliability.form(model, probabilities), beta=reliability.reliability_index(model)),
        form_correlated=distribution(*reliability.form(model_at(1), probabilities)),
        form_independent=distribution(*reliability.form(model_at(0), probabilities)),
    )


def _by_name(quantiles: Floats) -> dict[str, float]:
    return dict(zip(_QUANTILES, quantiles.tolist(), strict=True))


def _importance(of_stress: float, errors: UncertaintyTable) -> ModelErrors:
    inverse, model = _shares(of_stress, errors.inverse, errors.model)
    sn_curve, miner = _shares(1 - of_stress, errors.sn_curve, errors.miner)
    return ModelErrors(inverse=inverse, model=model, sn_curve=sn_curve, miner=miner)


def _shares(importance: float, *deviations: float) -> list[float]:
    """Factors that act as a product share its importance as they share its variance."""
    total = stochastic.product(*deviations).sigma ** 2
    return [importance * stochastic.product(value).sigma ** 2 / total if total else 0.0 for value in deviations]


def _correlation_in_words(correlation: float) -> str:
    if correlation == 1:
        how = "are the same in every event"
    elif correlation == 0:
        how = "are independent from event to event"
    else:
        how = f"have a correlation of {correlation:g} between events"
    return (
        f"The errors of the inverse and of the model {how}. Those of the S-N curve and of Miner's rule belong to "
        "the shaft, so they are the same in every event. The future is taken to repeat the logs."
    )
