"""The shaft line drawn as its masses, springs and gears."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bladefea.palette import INK, MUTED, PALE, PAPER, PRIMARY, SECONDARY
from bladefea.report.charts.drawing import WIDTH, label
from bladefea.report.text import number
from bladefea.results.shaft import GivenLine, LumpedMass, LumpedMesh, LumpedSpring, ShaftlineResult

Link = LumpedSpring | LumpedMesh

# A longer line is continued in another figure.
_MASSES_ACROSS = 14
# These are in inches: half the height of the lightest and of the heaviest mass, and the room for the names.
_HALF_HEIGHTS = (0.07, 0.36)
_LETTER = 0.052
_LONGEST_NAME = 24
_TEXT_SIZE = 6.5


@dataclass(frozen=True)
class _Place:
    """`step` counts the links from the propeller. Each branch has a `row` of its own."""

    step: int
    row: int
    parent: str | None = None
    link: Link | None = None


def line_charts(line: ShaftlineResult) -> Iterator[Figure]:
    given = line.model.given if line.model else None
    if given is None:
        return
    places = _places(given)
    last = max(place.step for place in places.values())
    for first in range(0, last, _MASSES_ACROSS - 1):
        shown = {name: place for name, place in places.items() if first <= place.step < first + _MASSES_ACROSS}
        yield _figure(given, shown, min(last + 1, _MASSES_ACROSS))


def _places(given: GivenLine) -> dict[str, _Place]:
    """The longest way from the propeller is the first row."""
    links: list[Link] = [*given.springs, *given.meshes]

    def beyond(name: str, parent: str | None) -> list[tuple[str, Link]]:
        ends = [(link.between[link.between[0] == name], link) for link in links if name in link.between]
        return [(other, link) for other, link in ends if other != parent]

    def length(name: str, parent: str) -> int:
        return 1 + max((length(other, name) for other, _ in beyond(name, parent)), default=0)

    places: dict[str, _Place] = {}

    def walk(name: str, place: _Place) -> None:
        places[name] = place
        for i, (other, link) in enumerate(sorted(beyond(name, place.parent), key=lambda end: -length(end[0], name))):
            row = max(known.row for known in places.values()) + 1 if i else place.row
            walk(other, _Place(place.step + 1, row, name, link))

    walk(next(mass.name for mass in given.masses if mass.name.lower() == "propeller"), _Place(0, 0))
    return places


def _figure(given: GivenLine, places: dict[str, _Place], across: int) -> Figure:
    """The axes' units are steps across, and inches downward."""
    masses = {mass.name: mass for mass in given.masses}
    reduced = np.sqrt([mass.inertia_kgm2 * mass.speed_ratio**2 for mass in given.masses])
    halves = dict(zip(masses, np.interp(reduced, [0, reduced.max()], _HALF_HEIGHTS), strict=True))
    levels = {}
    bottom = 0.0
    for row in sorted({place.row for place in places.values()}):
        own = {name: place for name, place in places.items() if place.row == row}
        above = _room([place.link.name for place in own.values() if isinstance(place.link, LumpedSpring)])
        tallest = max(halves[name] for name in own)
        levels[row] = bottom + max(above, tallest) + 0.15
        bottom = levels[row] + tallest + _room(list(own))
    figure = Figure(figsize=(WIDTH, bottom + 0.3))
    axes = figure.add_axes((0.01, 0, 0.98, 1))
    first = min(place.step for place in places.values())
    axes.set(xlim=(first - 0.5, first + max(across, _MASSES_ACROSS // 2) - 0.5), ylim=(bottom + 0.3, 0))
    axes.set_axis_off()
    for name, place in places.items():
        level = levels[place.row]
        _draw_mass(axes, masses[name], place.step, level, halves[name])
        if place.link and place.parent in places:
            _draw_link(axes, place.link, place.step, level, levels[places[place.parent].row])
    key = "Inertia in kg m² under each mass, stiffness in MNm/rad over each spring. Dark masses drive."
    figure.text(0.5, 0.08 / (bottom + 0.3), key, ha="center", size=7, color=MUTED)
    return figure


def _room(names: list[str]) -> float:
    return 0.2 + _LETTER * min(max(map(len, names), default=0), _LONGEST_NAME)


def _short(name: str) -> str:
    return label(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")


def _draw_mass(axes: Axes, mass: LumpedMass, x: float, y: float, half: float) -> None:
    if mass.inertia_kgm2:
        colour = PRIMARY if mass.drives else PALE
        axes.bar(x, 2 * half, 0.2, y - half, color=colour, edgecolor=INK, linewidth=0.7, zorder=3)
    else:
        axes.plot(x, y, "o", mfc=PAPER, mec=INK, ms=4, zorder=3)
    text = f"{_short(mass.name)}\n{number(mass.inertia_kgm2)}"
    backing = {"facecolor": PAPER, "edgecolor": "none", "pad": 0.5}
    axes.text(x, y + half + 0.05, text, rotation=90, ha="center", va="top", ma="right", size=_TEXT_SIZE, bbox=backing)


def _draw_link(axes: Axes, link: Link, x: float, y: float, parent_y: float) -> None:
    """It ends at the mass at `x`. A branch leaves its parent's side and drops to its own row."""
    start = x - 1
    if y != parent_y:
        axes.plot([start, start + 0.27, start + 0.27], [parent_y + 0.06, parent_y + 0.06, y], color=INK, lw=0.9)
        start += 0.27
    middle = (start + x) / 2
    if isinstance(link, LumpedMesh):
        axes.plot([start, x], [y, y], color=INK, lw=0.9)
        axes.plot([middle - 0.09, middle + 0.07], [y, y], "o", mfc=PAPER, mec=INK, ms=7, mew=0.9)
        text = f"gear {link.ratio:.4g} : 1\n" + (number(link.stiffness_MNm_rad) if link.stiffness_MNm_rad else "rigid")
    else:
        teeth = np.linspace(middle - 0.2, middle + 0.2, 8)
        swing = 0.04 * np.array([0, 1, -1, 1, -1, 1, -1, 0])
        axes.plot([start, *teeth, x], [y, *(y + swing), y], color=INK if link.linear else SECONDARY, lw=0.9)
        text = f"{_short(link.name)}\n{number(link.stiffness_MNm_rad)}" + ("" if link.linear else ", non-linear")
    axes.text(middle, y - 0.1, text, rotation=90, ha="center", va="bottom", ma="left", size=_TEXT_SIZE, color=MUTED)
