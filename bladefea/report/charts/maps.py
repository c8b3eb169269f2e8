"""Flat maps of a result's fields on the expanded face and back, drawn by matplotlib. Lengths are in inches."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from bladefea import palette
from bladefea.arrays import Floats
from bladefea.files import whole_file
from bladefea.report.charts.drawing import WIDTH, house_style, png, sheet
from bladefea.report.charts.planform import ExpandedOutline, Planform
from bladefea.report.text import MINUS, number
from bladefea.results.fields import PRESSURE, STRESS_RANGE, Field, blade_fields
from bladefea.results.result import Result
from bladefea.results.scales import Scale
from bladefea.results.surface import SIDES, HotSpot, Part, Surface, blade_surface, hot_spots

# The room over a row of maps, under it, and for the row of colour bars.
_TITLE = 0.3
_CAPTION = 0.42
_BAR = 0.55
# The room beside each blade for the letters "LE".
_MARGIN = 0.24
# The middles of the face and the back are at least this far apart, so that their captions do not touch.
_CAPTION_WIDTH = 1.4
# A cell that is narrower than this has room for a field's name, but not for its title.
_TITLE_WIDTH = 3.0
_LONGEST_BAR = 3.6
_DIGIT_WIDTH = 0.08
_BANDS = 20


def write_flat_picture(result: Result, path: Path) -> Path:
    """The stress range of each pair of load cases, for machines on which pyvista cannot draw."""
    rows = [[field] for field in blade_fields(result).values() if field.quantity is STRESS_RANGE]
    with house_style(), whole_file(path) as scratch:
        figure = map_figure(ExpandedOutline.of_result(result), blade_surface(result), rows, tallest=3.0)
        scratch.write_bytes(png(figure))
    return path


def map_figure(
    outline: ExpandedOutline,
    surface: Surface,
    rows: Sequence[Sequence[Field]],
    *,
    width: float = WIDTH,
    tallest: float = 2.2,
) -> Figure:
    """Each field on the face and the back, with its hot spots. Fields that share a scale share a bar."""
    cell = width / max(map(len, rows))
    blade_width, blade_height = outline.fitted(cell / 2 - _MARGIN, tallest)
    row_height = _TITLE + blade_height + _CAPTION
    figure, axes = sheet(len(rows) * row_height + _BAR, width)
    apart = min(cell / 2 - 0.08, max(blade_width + 0.45, _CAPTION_WIDTH))
    for i, row in enumerate(rows):
        foot = _BAR + (len(rows) - 1 - i) * row_height + _CAPTION
        for j, field in enumerate(row):
            middle = (j + 0.5) * cell
            title = field.title if cell >= _TITLE_WIDTH else field.name
            axes.text(middle, foot + blade_height + 0.1, title, ha="center", weight="bold")
            spots = hot_spots(surface, field)
            for side, shift in zip(SIDES, (-apart / 2, apart / 2), strict=True):
                planform = Planform(outline, side, (middle + shift, foot), blade_width)
                _draw_side(axes, planform, surface, side, field)
                _draw_spot(axes, planform, field, spots.get(side))
    bars: dict[tuple[Scale, str], Field] = {}
    for row in rows:
        for field in row:
            bars.setdefault((field.scale, field.quantity.bar_title), field)
    room = width / len(bars)
    length = min(room - 0.6, _LONGEST_BAR)
    for j, field in enumerate(bars.values()):
        _draw_bar(axes, field, (j + 0.5) * room - length / 2, length)
    return figure


def _draw_side(axes: Axes, planform: Planform, surface: Surface, side: Part, field: Field) -> None:
    triangles = surface.triangles(side)
    values = field.values[surface.nodes]
    if field.quantity is PRESSURE:
        # The nodes on a patch's border would smear it over their other triangles, and around the nose.
        triangles = triangles[(values[triangles] != 0).all(axis=1)]
    planform.draw_border(axes)
    if not len(triangles):
        return
    mesh = Triangulation(*planform.at(surface.r_R, surface.x_c), triangles)
    # A value exactly at an end of the scale would fall into no band.
    shares = np.clip(field.scale.fraction(values), 1e-6, 1 - 1e-6)
    bands = _band_edges(field.scale)
    axes.tricontourf(mesh, shares, bands, cmap=field.scale.colour_map, vmin=0, vmax=1)
    if _is_dashed(field):
        negative = bands[1 : _BANDS // 2 : 2]
        axes.tricontour(mesh, shares, negative, colors=palette.INK, linewidths=0.35, linestyles=[(0, (4, 3))])


def _band_edges(scale: Scale) -> Floats:
    """A signed scale has an odd number of bands, so that noise about zero stays in the middle one."""
    bands = _BANDS + 1 if scale.signed else _BANDS
    return np.linspace(0, 1, bands + 1)


def _is_dashed(field: Field) -> bool:
    """Both ends of a signed scale print equally dark in grey, so compression is also dashed."""
    return field.scale.signed and field.quantity is not PRESSURE


def _draw_spot(axes: Axes, planform: Planform, field: Field, spot: HotSpot | None) -> None:
    x, foot = planform.origin
    if spot is None:
        axes.text(x, foot - 0.19, planform.side, ha="center")
        return
    marker, size = ("D", 6.5) if spot.worst else ("o", 5)
    for colour, line in ((palette.PAPER, 2.4), (palette.INK, 1.0)):
        axes.plot(*planform.at(spot.at.r_R, spot.at.x_c), marker, ms=size, mfc="none", mec=colour, mew=line)
    value = field.text(spot.value).replace("-", MINUS)
    axes.text(x, foot - 0.19, f"{planform.side} {value}", ha="center", size=7.5, weight=700 if spot.worst else 400)
    axes.text(x, foot - 0.32, f"{spot.at.r_R:.2f}R, {spot.at.x_c:.2f}c", ha="center", size=7, color=palette.MUTED)


def _draw_bar(axes: Axes, field: Field, left: float, length: float) -> None:
    scale = field.scale
    foot = 0.38
    bands = _band_edges(scale)
    colours = matplotlib.colormaps[scale.colour_map]((bands[1:] + bands[:-1]) / 2)
    axes.pcolormesh(left + length * bands, [foot, foot + 0.1], colours[None])
    ticks = _ticks_that_fit(scale.ticks, length)
    places = left + length * scale.fraction(np.array(ticks))
    axes.vlines(places, foot - 0.03, foot, color=palette.INK, lw=0.5)
    for tick, x in zip(ticks, places, strict=True):
        axes.text(x, foot - 0.15, number(tick), ha="center", size=7)
    caption = f"{field.quantity.bar_title} [{field.quantity.unit or '-'}]"
    if _is_dashed(field):
        caption += "; dashed where negative"
    if scale.beyond == "max":
        caption += f"; the darkest is {number(scale.high, 3)} and over"
    if scale.beyond == "min":
        caption += f"; the darkest is {number(scale.low, 3)} and under"
    axes.text(left + length / 2, 0.06, caption, ha="center", size=7.5)


def _ticks_that_fit(ticks: list[float], length: float) -> list[float]:
    """All of them, or else every second one with zero among them."""
    widest = _DIGIT_WIDTH * max(len(number(tick)) for tick in ticks)
    if len(ticks) * (widest + 0.1) <= length:
        return ticks
    first = ticks.index(0) % 2 if 0 in ticks else 0
    return ticks[first::2]
