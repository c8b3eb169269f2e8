"""Shows which load case each step is, by holding its stresses against bladefea's own solve of the same blade."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import InputError
from bladefea.exchange.results.steps import SolvedStep
from bladefea.external.post.nodes import ForeignNodes
from bladefea.tables import STRESS_MPA

# The largest error of scale, and the largest misfit that is left once the scale is taken out. On the same mesh only
# the solvers differ, so the limits are tighter. docs/external-solvers.md gives what sound results come to.
_SAME_MESH = (0.02, 0.08)
_OTHER_MESH = (0.04, 0.20)
# Models differ most at their edges, tip and clamp. So they are compared from _CLEAR_OF_ROOT (in r/R) outside the root
# to _OUTER_R_R, and within _HALF_WIDTH chords of the mid-chord.
_CLEAR_OF_ROOT = 0.02
_OUTER_R_R = 0.95
_HALF_WIDTH = 0.47
# The surface is divided into cells of equal weight, so many along the radius and along the chord.
_RADIAL_CELLS = 12
_CHORD_CELLS = 8
# Each shear stress stands twice in the tensor.
_COMPONENT_WEIGHTS = np.array([1, 1, 1, 2, 2, 2])
_YZ_AND_XZ_SWAPPED = [0, 1, 2, 3, 5, 4]


@dataclass(frozen=True)
class Fit:
    """The stresses are `scale` times the own solve's, but for the share `misfit` (root mean square)."""

    scale: float
    misfit: float


@dataclass(frozen=True, eq=False)
class _Comparison:
    own: dict[str, Floats]
    weights: Floats
    limits: tuple[float, float]

    def fit(self, stress: Floats, name: str) -> Fit:
        own = self.own[name]
        both = float(np.sum(self.weights * stress * own))
        theirs = float(np.sum(self.weights * stress * stress))
        ours = float(np.sum(self.weights * own * own))
        return Fit(both / ours, float(np.sqrt(max(1 - both**2 / (theirs * ours), 0))) if theirs else 1.0)

    def agrees(self, stress: Floats, name: str) -> bool:
        fit = self.fit(stress, name)
        return abs(fit.scale - 1) <= self.limits[0] and fit.misfit <= self.limits[1] and not self.swapped(stress, name)

    def swapped(self, stress: Floats, name: str) -> bool:
        swapped = self.fit(stress[:, _YZ_AND_XZ_SWAPPED], name).misfit
        return swapped < min(self.fit(stress, name).misfit, self.limits[1])


def identify(
    steps: Sequence[SolvedStep], nodes: ForeignNodes, own_stress: Mapping[str, Floats]
) -> dict[str, tuple[SolvedStep, Fit]]:
    """The step for each load case: the one that bears its name, or else the nameless one that agrees with it."""
    limits = _OTHER_MESH if nodes.own_node is None else _SAME_MESH
    own = {name: nodes.from_own(stress) for name, stress in own_stress.items()}
    comparison = _Comparison(own, _weights(nodes), limits)
    found = {step.name: step for step in steps if step.name}
    nameless = [step for step in steps if not step.name]
    for name in [name for name in own if name not in found]:
        if agreeing := [step for step in nameless if comparison.agrees(step.stress_MPa, name)]:
            found[name] = min(agreeing, key=lambda step: _distance(comparison.fit(step.stress_MPa, name)))
            nameless.remove(found[name])
    for name in own:
        if name not in found:
            unmatched = [step for step in nameless if not any(comparison.agrees(step.stress_MPa, n) for n in own)]
            if not unmatched:
                held = ", ".join(each for each in own if each in found) or "none of the load cases"
                raise InputError(
                    f"{', '.join(dict.fromkeys(str(step.path) for step in steps))}: "
                    f"the load case {name} is missing; the results hold {held}. "
                    "Solve and export every step of this case's deck."
                )
            found[name] = min(unmatched, key=lambda step: comparison.fit(step.stress_MPa, name).misfit)
        if not comparison.agrees(found[name].stress_MPa, name):
            raise InputError(f"{found[name].where}: {_cause(comparison, found[name], name)}")
    return {name: (found[name], comparison.fit(found[name].stress_MPa, name)) for name in own}


def _distance(fit: Fit) -> float:
    return float(np.hypot(fit.scale - 1, fit.misfit))


def _weights(nodes: ForeignNodes) -> Floats:
    """Each part of the surface counts alike, however many nodes it has."""
    at = nodes.located
    within_radii = (at.r_R > at.blade.root_r_R + _CLEAR_OF_ROOT) & (at.r_R < _OUTER_R_R)
    counts = at.assessed & within_radii & (np.abs(at.x_c - 0.5) < _HALF_WIDTH)
    cell = 1 + np.floor(_RADIAL_CELLS * at.r_R) * _CHORD_CELLS + np.floor(_CHORD_CELLS * at.x_c)
    cell = np.where(counts, cell, 0).astype(int)
    return np.asarray((counts / np.bincount(cell)[cell])[:, None] * _COMPONENT_WEIGHTS)


def _cause(comparison: _Comparison, step: SolvedStep, name: str) -> str:
    stress = step.stress_MPa
    fit = comparison.fit(stress, name)
    if other := next((each for each in comparison.own if comparison.agrees(stress, each)), None):
        return f"it is named {name}, but holds the stresses of {other}. Check the names of the steps and files."
    if not stress.any():
        return f"all its stresses are zero, so it is not {name}. Export the step's last frame."
    if comparison.swapped(stress, name):
        return "the yz and xz stresses have changed places. Abaqus lists 13 before 23, and VTK yz before xz."
    if fit.misfit > comparison.limits[1]:
        return (
            f"these are not the stresses of {name}: their distribution differs from bladefea's own solve by "
            f"{fit.misfit:.0%}. Check the patch, the direction of the pressure, that no earlier step's load is left, "
            f"that the analysis is linear, and that the components are in the global x, y and z."
        )
    if fit.scale < 0:
        return f"the stresses have the opposite sign to those of {name}. Check the pressure's side and sign."
    for unit, factor in STRESS_MPA.items():
        if abs(fit.scale * factor - 1) <= comparison.limits[0]:
            return f"the stresses seem to be in {unit}, not MPa. Give --stress-unit {unit}."
    return (
        f"the stresses are {fit.scale:.3g} times those of {name} by bladefea's own solve. Check the force, the ice "
        f"class and the unit, and that the mesh has quadratic elements and is fine enough."
    )
