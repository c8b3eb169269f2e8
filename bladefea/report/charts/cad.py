"""What was understood of a CAD file: its parts about the shaft, and how far the rebuilt blade lies from it."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch

from bladefea import palette
from bladefea.geometry.cad.views import REACH_R, SHADES, Part, pixels_of
from bladefea.report.charts.drawing import WIDTH, sheet
from bladefea.report.charts.planform import ExpandedOutline, Planform
from bladefea.results.geometry import CadReading

_PARTS = {
    Part.MEASURED_BLADE: ("Measured blade", palette.PRIMARY_TINT),
    Part.OTHER_BLADE: ("Other blades", palette.PALE),
    Part.HUB: ("Hub", palette.SECONDARY),
    Part.IGNORED: ("Ignored", palette.FAIL_TINT),
}
# The sizes of a view and of an expanded side, and the room for the lettering, in inches.
_VIEW = 3.0
_SIDE = (2.9, 2.3)
_KEY = 0.7
_BETWEEN = 0.75
_TITLE = 0.55
_BANDS = 11
# The colours span at least this share of the radius, so that a close fit looks close.
_LEAST_SPAN = 2e-4


def cad_figure(reading: CadReading, outline: ExpandedOutline) -> Figure:
    width, height = outline.fitted(*_SIDE)
    foot = _KEY + height + _BETWEEN
    figure, axes = sheet(foot + _VIEW + _TITLE)
    hub_r_R = float(outline.r_R[0])
    heading = f"The file: forward is {reading.axis}, the shaft passes through ({reading.through})"
    axes.text(WIDTH / 2, foot + _VIEW + 0.33, heading, ha="center", weight="bold")
    shown = _view(axes, reading.from_aft, (WIDTH / 4, foot + _VIEW / 2), "From aft")
    shown |= _view(axes, reading.from_starboard, (3 * WIDTH / 4, foot + _VIEW / 2), "From starboard")
    _draw_shaft(axes, foot + _VIEW / 2, hub_r_R)
    handles = [
        Patch(facecolor=colour, edgecolor=palette.MUTED, lw=0.5, label=name)
        for part, (name, colour) in _PARTS.items()
        if part in shown
    ]
    (dashes,) = axes.plot([], [], "--", color=palette.INK, lw=0.7, label=f"Hub radius {hub_r_R:.3f}R, and tip radius")
    place = {"bbox_to_anchor": (WIDTH / 2, foot), "bbox_transform": axes.transData}
    axes.legend(handles=[*handles, dashes], loc="upper center", ncols=5, handlelength=1.8, **place)

    largest = float(np.abs([reading.face_mm, reading.back_mm]).max())
    limit = float(f"{1.05 * max(largest, _LEAST_SPAN * outline.radius_mm):.2g}")
    levels = np.linspace(-limit, limit, _BANDS + 1)
    for side, values, centre in (("face", reading.face_mm, WIDTH / 4), ("back", reading.back_mm, 3 * WIDTH / 4)):
        planform = Planform(outline, side, (centre, _KEY), width)
        axes.fill(*planform.border(), color=palette.WASH, lw=0)
        x, y = planform.at(np.array(reading.r_R)[:, None], np.array(reading.x_c))
        axes.contourf(x, y, np.clip(values, -limit, limit), levels=levels, cmap=palette.DIVERGING_MAP)
        planform.draw_border(axes)
        axes.text(centre, _KEY + height + 0.1, f"The rebuilt {side}, expanded", ha="center", weight="bold")
    _draw_key(axes, limit)
    axes.set(xlim=(0, WIDTH), ylim=(0, foot + _VIEW + _TITLE))
    return figure


def _view(axes: Axes, png: str, centre: tuple[float, float], title: str) -> set[int]:
    """Draws one view, and returns the parts that show in it."""
    parts, shades = np.divmod(pixels_of(png), SHADES)
    colours = np.array([to_rgb(_PARTS.get(part, ("", palette.PAPER))[1]) for part in Part])
    light = np.where(parts == Part.NOTHING, 1, 0.45 + 0.55 * shades / (SHADES - 1))
    x, y = centre
    extent = (x - _VIEW / 2, x + _VIEW / 2, y - _VIEW / 2, y + _VIEW / 2)
    axes.imshow(colours[parts] * light[..., None], extent=extent, aspect="auto", interpolation="none")
    axes.text(x, y + _VIEW / 2 + 0.05, title, ha="center", color=palette.MUTED)
    return set(np.unique(parts).tolist())


def _draw_shaft(axes: Axes, level: float, hub_r_R: float) -> None:
    radius = _VIEW / 2 / REACH_R
    for r_R in (hub_r_R, 1):
        axes.add_patch(Circle((WIDTH / 4, level), r_R * radius, fill=False, ls="--", ec=palette.INK, lw=0.7))
    axes.plot(WIDTH / 4, level, "+", color=palette.INK, ms=9)
    axes.plot([WIDTH / 4] * 2, [level, level + 1.1 * radius], ":", color=palette.INK, lw=0.8)
    axes.text(WIDTH / 4 + 0.04, level + 1.05 * radius, "reference line", size=7, color=palette.MUTED)
    aft, fore = 3 * WIDTH / 4 + np.array([-0.5, 0.5]) * _VIEW
    heights = level + radius * np.array([-1, -hub_r_R, hub_r_R, 1])
    axes.hlines(heights, aft + 0.5, fore - 0.5, linestyles="--", color=palette.INK, lw=0.7)
    axes.annotate("", (fore, level), (aft, level), arrowprops={"arrowstyle": "-|>", "color": palette.INK, "lw": 0.8})
    axes.text(fore, level + 0.06, "forward", ha="right", size=7)


def _draw_key(axes: Axes, limit_mm: float) -> None:
    left = WIDTH / 2 - 1.5
    right = WIDTH / 2 + 1.5
    colours = colormaps[palette.DIVERGING_MAP]
    bands = [np.arange(_BANDS) + 0.5]
    axes.pcolormesh(np.linspace(left, right, _BANDS + 1), [0.38, 0.5], bands, cmap=colours, vmin=0, vmax=_BANDS)
    axes.text(left - 0.06, 0.44, f"{limit_mm:g} mm inside", ha="right", va="center")
    axes.text(right + 0.06, 0.44, f"{limit_mm:g} mm outside", va="center")
    axes.text(WIDTH / 2, 0.17, "The rebuilt blade's distance from the file's surface", ha="center", color=palette.MUTED)
