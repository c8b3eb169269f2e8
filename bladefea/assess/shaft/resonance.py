"""The natural modes of the line, and the test for a resonance near the bollard speed (UR I3 5.6.4)."""

import numpy as np

from bladefea.assess.shaft.line import Line, compact
from bladefea.assess.shaft.plant import Plant
from bladefea.checks import Check, at_least, not_assessed
from bladefea.results.findings import Findings
from bladefea.results.shaft import Campbell, MassElasticModel, Resonance, TorsionalMode
from bladefea.rules import shaft_loads as rule

_MODES_SHOWN = 8  # the higher ones lie far above the orders of the ice and of the engine
_FREQUENCY_TOLERANCE = 0.05  # between the model and the case's own natural frequencies


def resonant_speeds(line: Line, plant: Plant | None) -> list[float]:
    """The propeller speeds at which the blade order meets a natural frequency. Every mode counts as relevant."""
    hertz = list(line.table.natural_frequencies_Hz)
    crossings = []
    if plant is not None:
        hertz += list(plant.bollard_modes[0])
        crossings = [rpm for _, rpm in plant.resonances(line.blades)]
    return [60 * frequency / line.blades for frequency in hertz] + crossings


def resonance_check(line: Line, speeds: list[float]) -> Check:
    """The check is advice unless a part takes the simple estimate."""
    title = "Shaft line: margin from the blade order resonance"
    clause = line.clause("5.6.4")
    if not speeds:
        why = "the case has no lumped model and no natural_frequencies_Hz"
        return not_assessed("shaft.resonance", title, clause, why)
    work = line.working()
    source = "propeller.bollard_rpm" if line.propeller.bollard_rpm else line.clause("Table 8")
    n_b = work.given("n_b", line.bollard_rpm, "rpm", "the bollard speed", source)
    nearest = min(speeds, key=lambda rpm: abs(rpm - n_b))
    given = speeds.index(nearest) < len(line.table.natural_frequencies_Hz)
    source = "shaftline.natural_frequencies_Hz" if given else "lumped model"
    meaning = "the natural frequency whose blade order resonance is nearest to the bollard speed"
    work.given("f", nearest * line.blades / 60, "Hz", meaning, source)
    work.step("n_res", "60 * f / Z", nearest, "rpm", clause, remark="the resonant speed")
    margin = 100 * rule.resonance_margin(nearest, n_b, line.propeller.rpm)
    work.step("e", "100 * abs(n_res - n_b) / n_n", margin, "%", clause, remark="the margin")
    work.given("e_req", 100 * rule.RESONANCE_MARGIN, "%", "the margin that the simple estimate needs", clause)
    note = f"the nearest blade order resonance is at {nearest:.4g} rpm, and the bollard speed is {n_b:.4g} rpm"
    return at_least("shaft.resonance", title, clause, work, "e", "e_req", "other", required=False, note=note)


def mass_elastic_model(plant: Plant) -> MassElasticModel:
    model = plant.model
    springs = {spring.name: (spring.near, spring.far) for spring in model.springs}
    return MassElasticModel(nodes=tuple(model.node_names), inertia_kgm2=tuple(model.inertias_kgm2()), springs=springs)


def lowest_modes(plant: Plant) -> tuple[TorsionalMode, ...]:
    hertz, shapes = plant.bollard_modes
    return tuple(
        TorsionalMode(frequency_Hz=frequency, blade_order_rpm=60 * frequency / plant.line.blades, shape=compact(shape))
        for frequency, shape in zip(hertz[:_MODES_SHOWN], shapes[:_MODES_SHOWN], strict=True)
    )


def campbell_diagram(plant: Plant) -> Campbell:
    line = plant.line
    orders: dict[str, float] = {"blade": line.blades, "twice blade": 2 * line.blades}
    if plant.firing_order:
        orders["firing"] = plant.firing_order
    speeds, frequencies = plant.campbell
    half_band = rule.RESONANCE_MARGIN * line.propeller.rpm
    return Campbell(
        rpm=compact(speeds),
        frequencies_Hz=tuple(compact(curve) for curve in frequencies.T[:_MODES_SHOWN]),
        orders=orders,
        resonances=tuple(
            Resonance(mode=mode, order=name, rpm=rpm, frequency_Hz=rpm * order / 60)
            for name, order in orders.items()
            for mode, rpm in plant.resonances(order)
            if rpm <= speeds[-1]
        ),
        band_rpm=(line.bollard_rpm - half_band, line.bollard_rpm + half_band),
        range_rpm=(plant.min_rpm, plant.max_rpm),
    )


def frequency_warnings(plant: Plant) -> Findings:
    hertz, _ = plant.bollard_modes
    warnings = [
        f"shaftline.natural_frequencies_Hz has {given:g} Hz, but the lumped model's nearest is "
        f"{hertz[np.abs(hertz - given).argmin()]:.4g} Hz. Check the model (CG-0041 Sec.4 [1])."
        for given in plant.line.table.natural_frequencies_Hz
        if np.abs(hertz / given - 1).min() > _FREQUENCY_TOLERANCE
    ]
    return Findings(warnings=warnings)
