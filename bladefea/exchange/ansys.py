"""An Ansys MAPDL input file, of SOLID187 elements, whose node order is the mesh's own."""

from collections.abc import Iterator

import numpy as np

from bladefea.exchange.deck import Deck, in_rows, nodal_components

# The run lists its nodes and stresses in this .txt file, which `bladefea post` reads.
LISTING = "bladefea_results"


def ansys_deck(deck: Deck) -> Iterator[str]:
    yield from deck.header("!")
    yield from _model(deck)
    yield from ("FINISH", "/SOLU", "ANTYPE,STATIC", "NLGEOM,OFF", "OUTRES,ALL,LAST")
    yield from ("CMSEL,S,ROOT", "D,ALL,ALL,0", "ALLSEL,ALL")
    for number, (name, step) in enumerate(deck.named_steps.items(), 1):
        yield from (f"/TITLE,{name}", f"TIME,{number}", "SFEDELE,ALL,ALL,PRES", "FDELE,ALL,ALL")
        yield f"OMEGA,{step.radians_per_s:.10E},0,0"
        for (element, face), value in deck.normal_pressures(step).items():
            yield f"SFE,{element},{face},PRES,,{value:.10E}"
        for node, axis, value in nodal_components(step.directed_forces_N(deck.mesh.points_mm)):
            yield f"F,{node},F{'XYZ'[axis - 1]},{value:.10E}"
        yield "SOLVE"
    # With /GRAPHICS,FULL, Ansys averages over all of a node's elements and not only over those at the surface.
    yield from ("FINISH", "/POST1", "/GRAPHICS,FULL", "RSYS,0", "/PAGE,,,1000000,240", "/FORMAT,8,E,16,7")
    yield from (f"/OUTPUT,{LISTING},txt", "NLIST,ALL,,,COORD")
    for number in range(1, len(deck.steps) + 1):
        yield from (f"SET,{number},LAST", "PRNSOL,S,COMP", "PRNSOL,U,COMP", "PRRSOL,F")
    yield from ("/OUTPUT", "FINISH")


def _model(deck: Deck) -> Iterator[str]:
    mesh = deck.mesh
    material = deck.material
    # The thin elements along the edges exceed the default limits of shape. Their Jacobians have been checked.
    yield from ("/PREP7", "/UNITS,MPA", "SHPP,WARN", "ET,1,187")
    yield f"MP,EX,1,{1000 * material.youngs_modulus_GPa:.8E}"
    yield f"MP,PRXY,1,{material.poisson:.6f}"
    yield f"MP,DENS,1,{deck.density_t_mm3:.8E}"
    nodes = len(mesh.points_mm)
    elements = len(mesh.tets)
    yield from (f"NBLOCK,6,SOLID,{nodes:10d},{nodes:10d}", "(3i9,6e21.13e3)")
    for number, point in enumerate(mesh.points_mm.tolist(), 1):
        yield f"{number:9d}{0:9d}{0:9d}" + "".join(map(_real, point))
    yield from ("N,R5.3,LOC,       -1,", f"EBLOCK,19,SOLID,{elements:10d},{elements:10d}", "(19i10)")
    for number, tet in enumerate((mesh.tets + 1).tolist(), 1):
        # The fields are material, type, real constants, section, coordinate system, death flag, solid model, shape,
        # count of nodes, one unused field and the element's number. The nodes follow.
        fields = (1, 1, 1, 1, 0, 0, 0, 0, 10, 0, number, *tet)
        yield from map("".join, in_rows([f"{field:10d}" for field in fields], 19))
    yield f"{-1:10d}"
    for name, triangles in deck.surfaces.items():
        members = np.unique(triangles) + 1
        yield from (f"CMBLOCK,{name},NODE,{len(members):8d}", "(8i10)")
        yield from map("".join, in_rows([f"{node:10d}" for node in members], 8))


def _real(value: float) -> str:
    """The number in Fortran's format e21.13e3, which has three digits in the exponent."""
    digits, exponent = f"{value:.13E}".split("E")
    return f"{digits}E{int(exponent):+04d}".rjust(21)
