"""Decks for Abaqus and CalculiX, of C3D10 elements, whose node order is the mesh's own.

CalculiX reads 20 characters of a number. Both read at most 16 entries on a line.
"""

from collections.abc import Iterator

import numpy as np

from bladefea.arrays import Ints
from bladefea.exchange.deck import Deck, in_rows, nodal_components
from bladefea.exchange.plastic import PlasticBending


def linear_deck(deck: Deck, *, abaqus: bool) -> Iterator[str]:
    yield from _model(deck, "bladefea linear load cases")
    yield from _section(deck, "BLADE", "ALLOY")
    yield from ("*BOUNDARY", "ROOT, 1, 3")
    for name, step in deck.named_steps.items():
        yield f"** {name}"
        yield f"*STEP, NAME={name}, NLGEOM=NO" if abaqus else "*STEP"
        # OP=NEW takes away the loads of the step before.
        yield from ("*STATIC", "*DLOAD, OP=NEW")
        for (element, face), value in deck.normal_pressures(step).items():
            yield f"{element}, P{face}, {value:.10e}"
        if step.rpm:
            yield f"BLADE, CENTRIF, {step.radians_per_s**2:.10e}, 0., 0., 0., 1., 0., 0."
        yield "*CLOAD, OP=NEW"
        for node, axis, value in nodal_components(step.directed_forces_N(deck.mesh.points_mm)):
            yield f"{node}, {axis}, {value:.10e}"
        yield from _output("S", abaqus)
        yield "*END STEP"


def plastic_deck(deck: Deck, bending: PlasticBending, *, abaqus: bool) -> Iterator[str]:
    """A deck that bends the blade until it fails.

    The force keeps its direction and its distribution. It is driven by a displacement, so that the run can go on past
    the largest force. For that, an equation ties an extra node, DRIVE, to the weighted displacements of the loaded
    nodes. The reaction at DRIVE is then the total force. For Abaqus, a second extra node records the tip's deflection.
    """
    drive = len(deck.mesh.points_mm) + 1
    gauge = drive + 1
    yield from _model(deck, bending.hardening.heading)
    # The part inside the hub radius stands for the hub. If it could yield, F_ex would come out too low.
    in_hub = deck.mesh.r_R[deck.mesh.tets].mean(axis=1) < deck.mesh.blade.hub_r_R
    yield from _set("ELSET", "IN_HUB", np.flatnonzero(in_hub) + 1)
    yield from _set("ELSET", "OUTSIDE_HUB", np.flatnonzero(~in_hub) + 1)
    yield from _section(deck, "IN_HUB", "ELASTIC_ALLOY")
    yield from _section(deck, "OUTSIDE_HUB", "ALLOY")
    yield from ("*PLASTIC", *(f"{stress:.6e}, {strain:.6e}" for stress, strain in bending.hardening.true_curve))
    yield from ("*NODE, NSET=DRIVE", f"{drive}, 0., 0., 0.")
    yield from _set("NSET", "TIP", np.array([bending.tip_node + 1]))
    terms = sorted(nodal_components(bending.unit_forces), key=lambda term: -abs(term[2]))
    yield from _equation([*terms, (drive, 1, -1.0)])
    if abaqus:
        yield from ("*NODE, NSET=TIP_DEFLECTION", f"{gauge}, 0., 0., 0.")
        along = [(bending.tip_node + 1, axis, -share) for axis, share in enumerate(bending.direction, 1) if share]
        yield from _equation([(gauge, 1, 1.0), *along])
    yield from ("*BOUNDARY", "ROOT, 1, 3")
    yield "*STEP, NAME=FAILURE, NLGEOM=YES, INC=500" if abaqus else "*STEP, NLGEOM, INC=500"
    # The first increment is elastic, so that the stiffness can be checked.
    yield from ("*STATIC", "0.01, 1., 1e-5, 0.05", "*BOUNDARY", f"DRIVE, 1, 1, {bending.stroke_mm:.6e}")
    yield from _output("PEEQ", abaqus)
    if abaqus:
        yield from ("*OUTPUT, HISTORY", "*NODE OUTPUT, NSET=DRIVE", "RF1", "*NODE OUTPUT, NSET=TIP_DEFLECTION", "U1")
    yield "*END STEP"


def _model(deck: Deck, heading: str) -> Iterator[str]:
    yield from deck.header("**")
    yield from ("*HEADING", heading, "*NODE, NSET=NALL")
    for number, (x, y, z) in enumerate(deck.mesh.points_mm.tolist(), 1):
        yield f"{number}, {x:.10e}, {y:.10e}, {z:.10e}"
    yield "*ELEMENT, TYPE=C3D10, ELSET=BLADE"
    for number, nodes in enumerate((deck.mesh.tets + 1).tolist(), 1):
        yield ", ".join(map(str, [number, *nodes]))
    for name, triangles in deck.surfaces.items():
        yield from _set("NSET", name, np.unique(triangles) + 1)
        yield f"*SURFACE, NAME={name}_S, TYPE=ELEMENT"
        yield from (f"{element}, S{face}" for element, face in zip(*deck.faces(triangles), strict=True))


def _section(deck: Deck, elements: str, name: str) -> Iterator[str]:
    """The section and its material. The material comes last, so that the caller can add to its definition."""
    material = deck.material
    yield f"*SOLID SECTION, ELSET={elements}, MATERIAL={name}"
    yield from (f"*MATERIAL, NAME={name}", "*ELASTIC")
    yield f"{1000 * material.youngs_modulus_GPa:.8e}, {material.poisson:.6f}"
    yield from ("*DENSITY", f"{deck.density_t_mm3:.8e}")


def _set(kind: str, name: str, numbers: Ints) -> Iterator[str]:
    yield f"*{kind}, {kind}={name}"
    yield from map(", ".join, in_rows(list(map(str, numbers)), 10))


def _equation(terms: list[tuple[int, int, float]]) -> Iterator[str]:
    """An equation of (node, direction, factor) terms. The solver eliminates the first, which must not be tiny."""
    yield from ("*EQUATION", str(len(terms)))
    yield from map(", ".join, in_rows([f"{node}, {axis}, {factor:.8e}" for node, axis, factor in terms], 4))


def _output(variable: str, abaqus: bool) -> tuple[str, ...]:
    if abaqus:
        field = ("*OUTPUT, FIELD", "*NODE OUTPUT", "U, RF", "*ELEMENT OUTPUT", variable)
        return (*field, "*NODE PRINT, NSET=ROOT, TOTALS=YES", "RF")
    return ("*NODE FILE", "U, RF", "*EL FILE", variable, "*NODE PRINT, NSET=ROOT, TOTALS=ONLY", "RF")
