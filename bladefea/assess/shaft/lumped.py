"""Builds the lumped model and its drive from the [shaftline] table."""

import math
from dataclasses import replace

import numpy as np

from bladefea.case.base import SMALLEST
from bladefea.case.shaft_model import EngineTable, GearMeshTable, SpringTable
from bladefea.case.shaftline import ShaftlineTable
from bladefea.errors import InputError, suggestion
from bladefea.shaftline.drive import Drive
from bladefea.shaftline.model import LumpedModel, Mass, Spring
from bladefea.shaftline.modes import natural_modes

Link = SpringTable | GearMeshTable

# A constant power becomes a table of torques, up to a speed that no run reaches.
_TOP_SPEED = 1.5  # times the nominal speed
_CURVE_POINTS = 200
# A node of no inertia gets this share of the least other one, which moves no frequency by more than that share.
_TRACE = 1e-6


def lumped_model(
    table: ShaftlineTable, rpm: float, *, blades: int | None = None, torque_kNm: float = 0.0
) -> LumpedModel:
    """The model at a propeller speed. The message of an InputError starts with the key.

    Magnifiers become damping at the blade order or, without `blades`, at the lowest natural frequency. The mean
    propeller torque sets the propeller's damping and the stiffness of a non-linear coupling.
    """
    model = _tree(table).running(rpm * math.pi / 30, torque_kNm * 1e3, blades or 1)
    return model if blades else replace(model, excitation_rad_s=float(natural_modes(model)[0][0]))


def make_drive(
    engine: EngineTable, model: LumpedModel, rpm: float, power_kW: float, *, blades: int, diesel: bool
) -> Drive:
    """The drive without its harmonics. It gives the propeller's nominal `power_kW` and all that the masses absorb."""
    nominal = rpm * math.pi / 30
    rated = power_kW * 1e3 / nominal + float(model.absorbed_Nm(nominal).sum())
    peak = max(engine.max_torque_percent or 0, 100) / 100
    if engine.speed_percent and engine.torque_percent:
        speeds = np.array(engine.speed_percent) / 100
        limits = np.array(engine.torque_percent) / 100
    elif engine.characteristic == "constant-power":
        speeds = np.union1d(np.geomspace(1 / peak, _TOP_SPEED, _CURVE_POINTS), [1.0])
        limits = 1 / speeds
    else:
        speeds = np.array([0.0, 1.0])
        limits = np.array([peak, peak])
    return Drive(
        nominal,
        rated,
        speeds * nominal,
        limits * rated,
        gain_Nms_rad=rated / (engine.governor_band_percent / 100 * nominal),
        reset_s=engine.governor_reset_s,
        filter_s=engine.speed_filter_s or math.tau / (blades * nominal),
        turbocharged=engine.turbocharged and diesel,
        overload_s=engine.overload_time_s or math.inf,
    )


def _tree(table: ShaftlineTable) -> LumpedModel:
    """Walks outward from the propeller, which gives each mass its node and its speed."""
    names = [mass.name for mass in table.mass]
    _check_names(table, names)
    # The node and the speed ratio of each mass that the walk has reached.
    placed = {name: (0, 1.0) for name in names if name.lower() == "propeller"}
    links: list[Link] = [*table.spring, *table.gear_mesh]
    springs: dict[str, Spring] = {}
    while link := next((link for link in links if placed.keys() & _ends(link)), None):
        links.remove(link)
        near, far = _ends(link) if _ends(link)[0] in placed else _ends(link)[::-1]
        if far in placed:
            raise InputError(f"shaftline.spring: '{link.name}' closes a loop. Join each mass to the line only once.")
        node, ratio = placed[near]
        if isinstance(link, GearMeshTable):
            ratio *= link.ratio if far == link.pinion else 1 / link.ratio
        if link.stiffness_MNm_rad is None:
            placed[far] = node, ratio
            continue
        placed[far] = len(springs) + 1, ratio
        own_ratio = placed[link.pinion][1] if isinstance(link, GearMeshTable) else ratio
        spring = Spring(link.name, placed[far][0], node, link.stiffness_MNm_rad * 1e6, own_ratio)
        springs[link.name] = _with_details(spring, link) if isinstance(link, SpringTable) else spring
    if loose := [name for name in names if name not in placed]:
        raise InputError(f"shaftline.mass: nothing joins {', '.join(loose)} to the propeller. Add a spring or a mesh.")
    if not springs:
        raise InputError("shaftline.spring: the lumped model needs at least one spring. Add a [[shaftline.spring]].")
    driven = table.engine.masses
    masses = tuple(
        Mass(
            mass.name,
            placed[mass.name][0],
            mass.inertia_kgm2,
            placed[mass.name][1],
            mass.damping_Nms_rad,
            driven.count(mass.name) / max(len(driven), 1),
            mass.absorbed_kW * 1e3,
        )
        for mass in table.mass
    )
    return _with_some_inertia(LumpedModel(masses, tuple(springs.values())))


def _with_some_inertia(model: LumpedModel) -> LumpedModel:
    """A node of no inertia gets a trace of it, so that its springs keep their names and their damping."""
    inertias = model.inertias_kgm2()
    empty = np.flatnonzero(inertias < SMALLEST).tolist()
    if not empty:
        return model
    beside_rubber = {node for spring in model.springs if not spring.linear for node in (spring.near, spring.far)}
    for mass in model.masses:
        if mass.node in empty and (mass.node == 0 or mass.node in beside_rubber or len(empty) == len(model.springs)):
            raise InputError(
                f"shaftline.mass: '{mass.name}' has no inertia. The propeller, one other mass and both sides of a "
                "non-linear spring need some. Give it."
            )
    trace = _TRACE * np.delete(inertias, empty).min()
    masses = tuple(
        replace(mass, inertia_kgm2=trace / mass.speed_ratio**2) if mass.node in empty else mass for mass in model.masses
    )
    return replace(model, masses=masses, empty_nodes=tuple(empty))


def _ends(link: Link) -> tuple[str, ...]:
    return link.between if isinstance(link, SpringTable) else (link.pinion, link.wheel)


def _with_details(spring: Spring, table: SpringTable) -> Spring:
    return replace(
        spring,
        damping_Nms_rad=table.damping_Nms_rad or 0.0,
        magnifier=table.magnifier or math.inf,
        cubic_Nm_rad3=table.cubic_MNm_rad3 * 1e6,
        quintic_Nm_rad5=table.quintic_MNm_rad5 * 1e6,
        limit_rad=math.radians(table.twist_limit_deg or math.inf),
        limiter_Nm_rad=(table.limiter_stiffness_MNm_rad or 0.0) * 1e6,
    )


def _check_names(table: ShaftlineTable, names: list[str]) -> None:
    if sum(name.lower() == "propeller" for name in names) != 1:
        raise InputError('shaftline.mass: the lumped model needs one [[shaftline.mass]] with name = "propeller".')
    elastic = [link.name for link in table.spring] + [mesh.name for mesh in table.gear_mesh if mesh.stiffness_MNm_rad]
    for key, listed in (("mass", names), ("spring", elastic), ("engine.masses", list(table.engine.masses))):
        if twice := [name for name in listed if listed.count(name) > 1]:
            raise InputError(f"shaftline.{key}: the name '{twice[0]}' is used twice. Give each its own.")
    used = {f"spring[{i}].between": link.between for i, link in enumerate(table.spring, 1)}
    used |= {f"gear_mesh[{i}]": _ends(link) for i, link in enumerate(table.gear_mesh, 1)}
    for key, ends in (used | {"engine.masses": table.engine.masses}).items():
        if unknown := [name for name in ends if name not in names]:
            raise InputError(f"shaftline.{key}: there is no mass '{unknown[0]}'. {suggestion(unknown[0], names)}")
    if any(name.lower() == "propeller" for name in table.engine.masses):
        raise InputError("shaftline.engine.masses holds the propeller. Name the masses that drive it.")
