"""The natural modes of the line, and the test for a resonance that forbids the simple estimate (UR I3 5.6.4)."""

from dataclasses import dataclass

import numpy as np

from bladefea.assess.shaft.line import Line, compact
from bladefea.assess.shaft.plant import Plant
from bladefea.checks import Check, at_least, at_most, not_assessed
from bladefea.results.findings import Findings
from bladefea.results.shaft import (
    Campbell,
    GivenLine,
    LumpedMass,
    LumpedMesh,
    LumpedSpring,
    MassElasticModel,
    Resonance,
    TorsionalMode,
)
from bladefea.rules import shaft_loads as rule
from bladefea.working import Working

_TITLE = "Shaft line: margin from the blade order resonance"
_MODES_SHOWN = 8  # the higher ones lie far above the orders of the ice and of the engine
_FREQUENCY_TOLERANCE = 0.05  # between the model and the case's own natural frequencies


@dataclass(frozen=True)
class BladeResonance:
    """A propeller speed at which the blade order meets a natural frequency, and where that frequency comes from."""

    rpm: float
    origin: str
    source: str = "lumped model"


def blade_resonances(line: Line, plant: Plant | None) -> list[BladeResonance]:
    """Every mode counts as relevant."""
    Z = line.blades
    given = line.table.natural_frequencies_Hz
    found = [BladeResonance(60 * f / Z, "as given", "shaftline.natural_frequencies_Hz") for f in given]
    if plant is None:
        return found
    linear = all(spring.linear for spring in plant.model.springs)
    tangent = "" if linear else ", with each non-linear spring at its tangent stiffness under the mean torque there"
    for mode, f in enumerate(plant.bollard_modes[0], 1):
        found.append(BladeResonance(60 * f / Z, f"mode {mode} at the bollard point{tangent}"))
    for mode, rpm in () if linear else plant.resonances(Z):
        if rpm <= plant.campbell[0][-1]:
            found.append(BladeResonance(rpm, f"mode {mode} where the Campbell diagram has its resonance{tangent}"))
    return found


def resonance_check(line: Line, resonances: list[BladeResonance]) -> Check:
    """The check is advice unless a part takes the simple estimate."""
    if not resonances:
        why = "the case has no lumped model and no natural_frequencies_Hz"
        return not_assessed("shaft.resonance", _TITLE, line.clause("5.6.4"), why)
    work = line.working()
    source = "propeller.bollard_rpm" if line.propeller.bollard_rpm else line.clause("Table 8")
    work.given("n_b", line.bollard_rpm, "rpm", "the bollard speed", source)
    if line.rules.resonance_in_running_range:
        return _clear_of_running_range(line, work, resonances)
    return _clear_of_bollard_speed(line, work, resonances)


def _clear_of_bollard_speed(line: Line, work: Working, resonances: list[BladeResonance]) -> Check:
    clause = line.clause("5.6.4")
    n_b = line.bollard_rpm
    nearest = min(resonances, key=lambda resonance: abs(resonance.rpm - n_b))
    n_res = _resonant_speed(line, work, nearest)
    margin = 100 * rule.resonance_margin(n_res, n_b, line.propeller.rpm)
    work.step("e", "100 * abs(n_res - n_b) / n_n", margin, "%", clause, remark="the margin")
    work.given("e_req", 100 * rule.RESONANCE_MARGIN, "%", "the margin that the simple estimate needs", clause)
    note = f"the nearest blade order resonance is at {n_res:.4g} rpm, and the bollard speed is {n_b:.4g} rpm"
    return at_least("shaft.resonance", _TITLE, clause, work, "e", "e_req", "other", required=False, note=note)


def _clear_of_running_range(line: Line, work: Working, resonances: list[BladeResonance]) -> Check:
    """Each resonance has to lie under the range or over it, and is held against the end that is nearer."""
    clause = line.clause("5.6.4")
    low, high = line.band_rpm
    deepest = min(resonances, key=lambda resonance: max(low / resonance.rpm, resonance.rpm / high))
    n_res = _resonant_speed(line, work, deepest)
    note = f"a blade order resonance is at {n_res:.4g} rpm, and the rule's range is {low:.4g} to {high:.4g} rpm"
    half = f"{rule.RESONANCE_MARGIN} * n_b"
    if low / n_res > n_res / high:
        work.given("n_min", line.min_rpm, "rpm", "the lowest running speed", "shaftline.min_rpm")
        work.step("n_low", f"min(n_min, n_b - {half})", low, "rpm", clause, remark="the lower end of the range")
        return at_most("shaft.resonance", _TITLE, clause, work, "n_res", "n_low", "other", required=False, note=note)
    work.step("n_high", f"max(n_n, n_b + {half})", high, "rpm", clause, remark="the upper end of the range")
    return at_least("shaft.resonance", _TITLE, clause, work, "n_res", "n_high", "other", required=False, note=note)


def _resonant_speed(line: Line, work: Working, resonance: BladeResonance) -> float:
    meaning = f"the natural frequency that decides: {resonance.origin}"
    work.given("f", resonance.rpm * line.blades / 60, "Hz", meaning, resonance.source)
    return work.step("n_res", "60 * f / Z", resonance.rpm, "rpm", line.clause("5.6.4"), remark="the resonant speed")


def mass_elastic_model(plant: Plant) -> MassElasticModel:
    model = plant.model
    springs = {spring.name: (spring.near, spring.far) for spring in model.springs}
    stiffness = plant.at_speed(plant.line.bollard_rpm).spring_stiffness_Nm_rad() / 1e6
    means = plant.mean_torques_Nm(plant.bollard_Nm(plant.line.bollard_rpm)) / 1e3
    return MassElasticModel(
        nodes=tuple(model.node_names),
        inertia_kgm2=tuple(0.0 if i in model.empty_nodes else J for i, J in enumerate(model.inertias_kgm2())),
        springs=springs,
        mean_torque_kNm=dict(zip(springs, compact(means.round(9) + 0), strict=True)),
        stiffness_MNm_rad=dict(zip(springs, compact(stiffness), strict=True)),
        given=_given_line(plant),
    )


def _given_line(plant: Plant) -> GivenLine:
    table = plant.line.table
    masses = tuple(
        LumpedMass(**given.model_dump(), node=mass.node, speed_ratio=mass.speed_ratio, drives=mass.drive_share > 0)
        for given, mass in zip(table.mass, plant.model.masses, strict=True)
    )
    springs = tuple(LumpedSpring(**spring.model_dump(exclude_defaults=True)) for spring in table.spring)
    meshes = tuple(
        LumpedMesh(between=(mesh.wheel, mesh.pinion), ratio=mesh.ratio, stiffness_MNm_rad=mesh.stiffness_MNm_rad)
        for mesh in table.gear_mesh
    )
    return GivenLine(masses=masses, springs=springs, meshes=meshes)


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
        band_rpm=line.band_rpm,
        range_rpm=(line.min_rpm, plant.max_rpm),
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
