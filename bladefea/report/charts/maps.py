"""Flat maps of a result's fields on the expanded face and back, drawn by matplotlib."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from bladefea.arrays import Floats
from bladefea.files import whole_file
from bladefea.report.charts.drawing import GREY, INK, WIDTH, house_style, png, sheet
from bladefea.report.charts.planform import Planform, fitted
from bladefea.report.text import MINUS, number
from bladefea.results.fields import DIVERGING, Field, Scale, blade_fields
from bladefea.results.result import Result
from bladefea.results.surface import HotSpot, Part, Surface, blade_surface, hot_spots

_SIDES: tuple[Part, Part] = ("face", "back")
# In inches: over a row of maps, under it, and for a row of colour bars.
_TITLE, _CAPTION, _BAR = 0.3, 0.42, 0.55


def write_flat_picture(result: Result, path: Path) -> Path:
    """The stress range of each pair of load cases, for machines on which pyvista cannot draw."""
    rows = [[field] for field in blade_fields(result).values() if field.quantity == "stress range"]
    with house_style(), whole_file(path) as scratch:
        scratch.write_bytes(png(map_figure(result, blade_surface(result), rows, tallest=3.0)))
    return path


def map_figure(
    result: Result, surface: Surface, rows: Sequence[Sequence[Field]], *, width: float = WIDTH, tallest: float = 2.2
) -> Figure:
    """Each field on the face and the back, with its hot spots. Fields that share a scale share a bar."""
    columns = max(map(len, rows))
    cell = width / columns
    blade_width, blade_height = fitted(result.data, cell / 2 - 0.24, tallest)
    row_height = _TITLE + blade_height + _CAPTION
    figure, axes = sheet(len(rows) * row_height + _BAR, width)
    apart = min(cell / 2 - 0.08, max(blade_width + 0.45, 1.4))
    for i, row in enumerate(rows):
        foot = _BAR + (len(rows) - 1 - i) * row_height + _CAPTION
        for j, field in enumerate(row):
            middle, spots = (j + 0.5) * cell, hot_spots(result, surface, field)
            title = field.title if columns < 3 else field.title.removesuffix(" stress")
            axes.text(middle, foot + blade_height + 0.1, title, ha="center", weight="bold")
            for side, shift in zip(_SIDES, (-apart / 2, apart / 2), strict=True):
                planform = Planform(result.data, side, (middle + shift, foot), blade_width)
                _draw_side(axes, planform, surface, side, field)
                _draw_spot(axes, planform, field, spots.get(side))
    bars: dict[tuple[Scale, str], list[Field]] = {}
    for field in (field for row in rows for field in row):
        bars.setdefault((field.scale, field.unit), []).append(field)
    for j, fields in enumerate(bars.values()):
        share = width / len(bars)
        length = min(share - 0.6, 3.6)
        _draw_bar(axes, fields, (j + 0.5) * share - length / 2, length)
    return figure


def _draw_side(axes: Axes, planform: Planform, surface: Surface, side: Part, field: Field) -> None:
    triangles, values, bands = surface.triangles(side), field.values[surface.nodes], _bands(field.scale)
    if field.quantity == "pressure":
        # The nodes on a patch's border would smear it over their other triangles, and around the nose.
        triangles = triangles[(values[triangles] != 0).all(axis=1)]
    planform.draw_border(axes)
    if not len(triangles):
        return
    mesh = Triangulation(*planform.at(surface.r_R, surface.x_c), triangles)
    shares = np.clip(field.scale.fraction(values), 1e-6, 1 - 1e-6)
    axes.tricontourf(mesh, shares, bands, cmap=field.scale.colour_map, vmin=0, vmax=1)
    if _dashed(field):
        axes.tricontour(mesh, shares, bands[1:10:2], colors=INK, linewidths=0.35, linestyles=[(0, (4, 3))])


def _bands(scale: Scale) -> Floats:
    """A diverging scale has an odd number, so that noise about zero stays in one."""
    return np.linspace(0, 1, 22 if scale.colour_map == DIVERGING else 21)


def _dashed(field: Field) -> bool:
    """Both ends of a diverging bar print equally dark in grey, so compression is also dashed."""
    return field.scale.colour_map == DIVERGING and field.quantity != "pressure"


def _draw_spot(axes: Axes, planform: Planform, field: Field, spot: HotSpot | None) -> None:
    x, foot = planform.origin
    if spot is None:
        axes.text(x, foot - 0.19, planform.side, ha="center")
        return
    marker, size = ("D", 6.5) if spot.worst else ("o", 5)
    for colour, line in (("white", 2.4), (INK, 1.0)):
        axes.plot(*planform.at(spot.at.r_R, spot.at.x_c), marker, ms=size, mfc="none", mec=colour, mew=line)
    value = field.text(spot.value).replace("-", MINUS)
    axes.text(x, foot - 0.19, f"{planform.side} {value}", ha="center", size=7.5, weight=700 if spot.worst else 400)
    axes.text(x, foot - 0.32, f"{spot.at.r_R:.2f}R, {spot.at.x_c:.2f}c", ha="center", size=7, color=GREY)


def _draw_bar(axes: Axes, fields: list[Field], left: float, length: float) -> None:
    scale, foot, top = fields[0].scale, 0.38, 0.48
    bands = _bands(scale)
    colours = matplotlib.colormaps[scale.colour_map]((bands[1:] + bands[:-1]) / 2)
    axes.pcolormesh(left + length * bands, [foot, top], colours[None])
    ticks = scale.ticks
    if len(ticks) * (0.08 * max(len(number(tick)) for tick in ticks) + 0.1) > length:
        ticks = ticks[ticks.index(0) % 2 if 0 in ticks else 0 :: 2]
    places = left + length * scale.fraction(np.array(ticks))
    axes.vlines(places, foot - 0.03, foot, color=INK, lw=0.5)
    for tick, x in zip(ticks, places, strict=True):
        axes.text(x, foot - 0.15, number(tick), ha="center", size=7)
    quantities = {field.quantity for field in fields}
    name = "principal stress" if all("principal" in quantity for quantity in quantities) else fields[0].quantity
    name += " stress" * (name == "von Mises")
    beyond = {"max": f"{number(scale.high, 3)} and over", "min": f"{number(scale.low, 3)} and under"}
    note = "; dashed where negative" if _dashed(fields[0]) else ""
    note += f"; the darkest is {beyond[scale.beyond]}" if scale.beyond in beyond else ""
    axes.text(left + length / 2, 0.06, f"{name} [{fields[0].unit or '-'}]{note}", ha="center", size=7.5)
