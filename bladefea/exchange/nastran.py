"""A Nastran deck for SOL 101, of ten-node CTETRA elements, whose node order is the mesh's own.

Cards with real numbers are in large fields, since eight characters would round the coordinates.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from bladefea.exchange.deck import Deck, Step, in_rows

# For faces 1 to 4, a corner on the face and the corner off it: G1 and G4 of PLOAD4.
_ON_AND_OFF = np.array([[0, 3], [0, 2], [1, 0], [0, 1]])
# A subcase's pressures and its rotation are load sets, numbered as the subcase plus these. Its LOAD card joins them.
_PRESSURE_SETS = 1000
_ROTATION_SETS = 2000
# A line has 8 columns for the card's name, then 64 for its fields.
_NAME_WIDTH = 8
_DATA_WIDTH = 64
_SMALL_FIELD = 8
_LARGE_FIELD = 16

Field = int | float | None


def nastran_deck(deck: Deck) -> Iterator[str]:
    mesh = deck.mesh
    material = deck.material
    steps = deck.named_steps
    yield from deck.header("$")
    # The thin elements along the edges exceed the default limits of shape. Their Jacobians have been checked.
    yield from ("SOL 101", "GEOMCHECK NONE", "CEND", "TITLE = BLADEFEA", "ECHO = NONE", "SPC = 1")
    yield from (f"{request}(PRINT) = ALL" for request in ("DISPLACEMENT", "SPCFORCES", "STRESS"))
    for number, name in enumerate(steps, 1):
        yield from (f"SUBCASE {number}", f"  LABEL = {name}", f"  LOAD = {number}")
    yield from ("BEGIN BULK", "PARAM,POST,-1", "PARAM,COUPMASS,1")
    yield from _card(
        "MAT1", [1, 1000.0 * material.youngs_modulus_GPa, None, float(material.poisson), deck.density_t_mm3]
    )
    # The material system 0 is the basic one, in which the stresses are then given.
    yield from _card("PSOLID", [1, 1, 0])
    for number, point in enumerate(mesh.points_mm.tolist(), 1):
        yield from _card("GRID", [number, None, *point])
    for number, nodes in enumerate((mesh.tets + 1).tolist(), 1):
        yield from _card("CTETRA", [number, 1, *nodes])
    yield from _card("SPC1", [1, 123, *(np.flatnonzero(mesh.clamped) + 1).tolist()])
    for number, (name, triangles) in enumerate(deck.surfaces.items(), 1):
        yield f"$ Set {number}: the nodes of {name}"
        yield from _card("SET1", [number, *(np.unique(triangles) + 1).tolist()])
    for number, (name, step) in enumerate(steps.items(), 1):
        yield f"$ Loads of {name}"
        yield from _loads(deck, number, step)
    yield "ENDDATA"


def _loads(deck: Deck, number: int, step: Step) -> Iterator[str]:
    factors_and_sets: list[Field] = []
    if step.pressures:
        factors_and_sets += [1.0, _PRESSURE_SETS + number]
    if step.rpm:
        factors_and_sets += [1.0, _ROTATION_SETS + number]
    yield from _card("LOAD", [number, 1.0, *factors_and_sets])
    for part in step.pressures:
        elements, faces = deck.faces(part.triangles)
        corners = deck.mesh.tets[elements[:, None] - 1, _ON_AND_OFF[faces - 1]] + 1
        direction = [] if part.direction is None else [0, *map(float, part.direction)]
        for element, value, on_off in zip(elements.tolist(), part.each_MPa.tolist(), corners.tolist(), strict=True):
            yield from _card("PLOAD4", [_PRESSURE_SETS + number, element, value, None, None, None, *on_off, *direction])
    if step.rpm:
        # The speed is in revolutions a second, about x through the origin. Method 2 suits the consistent mass.
        yield from _card("RFORCE", [_ROTATION_SETS + number, 0, 0, step.rpm / 60, 1.0, 0.0, 0.0, 2])


def _card(name: str, fields: Sequence[Field]) -> Iterator[str]:
    """The lines of one card. A star marks large fields, and a star or a plus continues the card on the next line."""
    large = any(isinstance(field, float) for field in fields)
    width = _LARGE_FIELD if large else _SMALL_FIELD
    rows = list(in_rows([_text(field) for field in fields], _DATA_WIDTH // width))
    if large and len(rows) % 2:
        rows.append([])  # Large fields come in pairs of lines.
    first_start = f"{name}*" if large else name
    later_start = "*" if large else "+"
    for index, row in enumerate(rows):
        start = first_start if index == 0 else later_start
        yield (start.ljust(_NAME_WIDTH) + "".join(text.rjust(width) for text in row)).rstrip()


def _text(field: Field) -> str:
    if field is None:
        return ""
    return f"{field:.8E}" if isinstance(field, float) else str(field)
