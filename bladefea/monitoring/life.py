"""A section's stochastic damage, its sensitivities and its remaining life."""

import math
from typing import Any

import numpy as np
from scipy import special

from bladefea.case.monitor import MonitorTable
from bladefea.monitoring import reliability, stochastic
from bladefea.monitoring.reliability import LONGEST, LifeModel
from bladefea.monitoring.sections import Section
from bladefea.monitoring.trace import rounded

_NAMED = {"p01": 0.01, "p05": 0.05, "p50": 0.5, "p95": 0.95}
_CURVE = special.ndtr(np.linspace(-3, 3, 49))


def life_summary(section: Section, table: MonitorTable, logged_h: float, events: int) -> dict[str, Any] | None:
    """None where there were no cycles."""
    if not section.tally.largest_MPa:
        return None
    given, prior = table.uncertainty, section.table.prior_damage
    errors = given
    response = section.tally.response()
    stress, capacity = (
        stochastic.product(errors.inverse, errors.model),
        stochastic.product(errors.sn_curve, errors.miner),
    )

    def model_at(correlation: float) -> LifeModel:
        factor = stochastic.pooled(stress, response, section.curve.m1, correlation, section.effective_events)
        return LifeModel(response, factor, capacity, prior)

    def named(repeats: Any) -> dict[str, float]:
        return dict(zip(_NAMED, (repeats[: len(_NAMED)] * logged_h).tolist(), strict=True))

    def method(repeats: Any, failed: float) -> dict[str, Any]:
        curve = rounded(repeats[len(_NAMED) :] * logged_h)
        return {"remaining_h": named(repeats), "failure_probability": failed, "curve_h": curve}

    model, probabilities = model_at(given.correlation), np.r_[list(_NAMED.values()), _CURVE]
    draws = np.random.default_rng(given.seed).standard_normal((2, given.samples))
    logs = np.quantile(stochastic.log_damage(response, model.stress, capacity, draws), list(_NAMED.values()))
    repeats = max((1 - prior) / max(section.tally.damage, 1 / LONGEST) - 1, 0)
    on_stress = reliability.stress_importance(model, _NAMED["p05"])
    return {
        "section": section.name,
        "remaining_h": repeats * logged_h,
        "remaining_events": repeats * events if events else None,
        "remaining_years": table.hours_per_year and repeats * logged_h / table.hours_per_year,
        "hours_per_year": table.hours_per_year,
        "uncertainty": given.model_dump(),
        "effective_events": section.effective_events,
        "correlation": _statement(given.correlation),
        "stochastic_damage": {
            "mean": math.exp(min(stochastic.log_mean_damage(response, stress, capacity), 700)),
            **dict(zip(_NAMED, np.exp(np.minimum(logs, 700)), strict=True)),
        },
        "sensitivity": stochastic.sensitivities(response, errors),
        "importance": _shares(on_stress, inverse=errors.inverse, model=errors.model)
        | _shares(1 - on_stress, sn_curve=errors.sn_curve, miner=errors.miner),
        "probabilities": rounded(_CURVE),
        "monte_carlo": method(*reliability.monte_carlo(model, probabilities, given.samples, given.seed)),
        "form": method(*reliability.form(model, probabilities)) | {"beta": reliability.reliability_index(model)},
        "form_correlated": method(*reliability.form(model_at(1), probabilities)),
        "form_independent": method(*reliability.form(model_at(0), probabilities)),
    }


def _shares(whole: float, **deviations: float) -> dict[str, float]:
    """Factors that act as a product share its importance as they share its variance."""
    total = stochastic.product(*deviations.values()).sigma ** 2
    return {name: total and whole * stochastic.product(value).sigma ** 2 / total for name, value in deviations.items()}


def _statement(correlation: float) -> str:
    how = {1: "are the same in every event", 0: "are independent from event to event"}.get(
        int(correlation) if correlation in (0, 1) else -1, f"have a correlation of {correlation:g} between events"
    )
    return (
        f"The errors of the inverse and of the model {how}. Those of the S-N curve and of Miner's rule belong to "
        "the shaft, so they are the same in every event. The future is taken to repeat the logs."
    )
