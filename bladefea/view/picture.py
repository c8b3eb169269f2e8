"""stress_range.png: each pair's stress range on face and back.

pyvista draws the blades in a child process, while matplotlib draws the lettering here. Both work in pixels.
"""

import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from bladefea.arrays import Floats
from bladefea.errors import AnalysisError
from bladefea.files import whole_file, writing
from bladefea.results.fields import Field, Scale, blade_fields
from bladefea.results.result import Result
from bladefea.results.store import PICTURE, read_result
from bladefea.results.surface import HotSpot, Part, Surface, blade_surface, hot_spots
from bladefea.user_text import printable
from bladefea.view import child as view_child

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# In pixels: the whole picture's width, the room for one blade, and the lettering above, between and below.
_WIDTH, _BLADE = 1500, 560
_HEAD, _CAPTION, _GAP, _FOOT = 120, 95, 40, 150
_DPI = 100
_TITLE_LETTERS = 60
_GREY, _RED = "0.3", "#b3261e"
_SIDES: tuple[Part, ...] = ("face", "back")
_RING: dict[str, Any] = {"marker": "o", "ms": 20, "mfc": "none", "ls": ""}
_DIAMOND: dict[str, Any] = {"marker": "D", "ms": 24, "mfc": "none", "ls": ""}


@dataclass(frozen=True, eq=False)
class _Panel:
    """`points` are the surface's, in pixels from the lower left corner. The caption starts at `top`."""

    field: Field
    side: Part
    points: Floats
    centre: float
    top: float


def write_picture(folder: Path) -> Path:
    """Draws the result that is saved in `folder`."""
    result = read_result(folder)
    ranges = [field for field in blade_fields(result).values() if field.quantity == "stress range"]
    if not ranges:
        raise AnalysisError(f"{folder}: there is no stress range to draw, since the blade was not assessed in ice.")
    surface = blade_surface(result)
    panels, height = _layout(surface, ranges)
    with writing(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory() as name:
        np.savez(Path(name) / view_child.SCENE, **_scene(surface, panels, height))
        child = view_child.start(name)
        try:
            lettering = _pixels(_lettering(result, surface, panels, height))
        finally:
            drawn = view_child.finish(child) is not None
        if not drawn:
            raise AnalysisError(
                f"{PICTURE} could not be drawn, most likely for want of OpenGL; the numbers are saved. "
                + view_child.GET_OPENGL
            )
        blades = np.load(Path(name) / view_child.PIXELS)
    from PIL import Image

    picture = Image.alpha_composite(Image.fromarray(blades).convert("RGBA"), Image.fromarray(lettering))
    with whole_file(folder / PICTURE) as scratch:
        picture.convert("RGB").save(scratch)
    return folder / PICTURE


def _layout(surface: Surface, ranges: list[Field]) -> tuple[list[_Panel], int]:
    """A row for each pair, and the height of the picture."""
    extent = np.ptp(surface.points_mm @ surface.view("face").T, axis=0)
    per_mm = _BLADE / extent[:2].max()
    row = _CAPTION + round(per_mm * extent[1]) + _GAP
    height = _HEAD + len(ranges) * row + _FOOT
    panels = []
    for column, side in enumerate(_SIDES):
        seen, centre = per_mm * surface.points_mm @ surface.view(side).T, _WIDTH * (1 + 2 * column) / 4
        seen -= [(seen[:, 0].min() + seen[:, 0].max()) / 2, seen[:, 1].max(), seen[:, 2].min()]
        for i, field in enumerate(ranges):
            top = height - _HEAD - i * row
            panels.append(_Panel(field, side, seen + np.array([centre, top - _CAPTION, 0]), centre, top))
    return panels, height


def _bands(scale: Scale) -> int:
    """So many that every tick lies between two, and a value can be read from its colour."""
    halves = round(2 * scale.high / scale.ticks[1])
    return halves if halves >= 12 else 2 * halves


def _scene(surface: Surface, panels: list[_Panel], height: int) -> dict[str, Any]:
    scale, firsts = panels[0].field.scale, len(surface.nodes) * np.arange(len(panels))[:, None, None]
    return {
        "size": [_WIDTH, height],
        "points": np.vstack([panel.points for panel in panels]),
        "triangles": (surface.triangles("face", "back", "rim") + firsts).reshape(-1, 3),
        "grey": (surface.triangles("root") + firsts).reshape(-1, 3),
        "values": np.concatenate([panel.field.values[surface.nodes] for panel in panels]),
        "limits": [scale.low, scale.high],
        "colour_map": scale.colour_map,
        "bands": _bands(scale),
    }


def _lettering(result: Result, surface: Surface, panels: list[_Panel], height: int) -> "Figure":
    from matplotlib.figure import Figure

    figure = Figure(figsize=((_WIDTH + 0.01) / _DPI, (height + 0.01) / _DPI), dpi=_DPI, facecolor="none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, _WIDTH), ylim=(0, height))
    axes.set_axis_off()
    _heading(axes, result, height)
    weakest = next(iter(hot_spots(result, surface, blade_fields(result)["fatigue safety factor"]).values()))
    for panel in panels:
        _radii(axes, surface, panel)
        _leading_edge(axes, surface, panel)
        _hot_spot(axes, panel, hot_spots(result, surface, panel.field)[panel.side])
        if (panel.field.group, panel.side) == (result.data["fatigue"]["pair"], weakest.at.side):
            _mark(axes, panel.points[weakest.point], _DIAMOND)
    _key(axes, panels[0].field.scale, weakest)
    return figure


def _pixels(figure: "Figure") -> "np.ndarray[Any, Any]":
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    canvas = FigureCanvasAgg(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a title in a script that the font lacks
        canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def _heading(axes: "Axes", result: Result, height: int) -> None:
    title = printable(result.data["title"] or "")
    title = title if len(title) <= _TITLE_LETTERS else f"{title[: _TITLE_LETTERS - 1]}\u2026"
    heading = f"Stress range in ice: {title}" if title else "Stress range in ice"
    axes.text(30, height - 48, heading, size=20, weight="bold", parse_math=False)
    # The verdict is that of all checks, so that two passes here cannot be taken for it.
    lines = [(30, f"{result.data['ice']['class']}, verdict", result.verdict)]
    for x, name in ((420, "static"), (960, "fatigue")):
        check = next(check for check in result.checks if check.id == f"blade.{name}")
        lines.append(
            (x, f"{name.capitalize()} safety factor {check.value:.2f}, {check.limit:g} required", check.status)
        )
    for x, text, status in lines:
        colour, weight = (_GREY, "normal") if status == "pass" else (_RED, "bold")
        axes.text(x, height - 88, f"{text}: {status}", size=14, color=colour, weight=weight)


def _radii(axes: "Axes", surface: Surface, panel: _Panel) -> None:
    """Dotted lines of equal radius, numbered at the trailing edge."""
    from matplotlib.tri import Triangulation

    levels = [level for level in (0.3, 0.5, 0.7, 0.9) if level > surface.r_R.min() + 0.04]
    x, y = panel.points[:, :2].T
    style: dict[str, Any] = {"colors": "white", "linewidths": 0.9, "linestyles": [(0, (1.5, 4))], "alpha": 0.8}
    axes.tricontour(Triangulation(x, y, surface.triangles(panel.side)), surface.r_R, levels=levels, **style)
    edge, outward = surface.edge("trailing", panel.side), -_leading_side(surface, panel)
    for level in levels:
        height = np.interp(level, surface.r_R[edge], y[edge])
        beside = outward * (np.max(outward * x[np.abs(y - height) < 14], initial=-np.inf) + 8)
        align = "left" if outward > 0 else "right"
        axes.text(beside, height, f"{level}R", size=12, color=_GREY, ha=align, va="center")


def _leading_side(surface: Surface, panel: _Panel) -> float:
    """1 if the leading edge is on the right, else -1."""
    leading, trailing = (panel.points[surface.edge(name, panel.side), 0].mean() for name in ("leading", "trailing"))
    return float(np.sign(leading - trailing))


def _leading_edge(axes: "Axes", surface: Surface, panel: _Panel) -> None:
    outward, edge = _leading_side(surface, panel), panel.points[surface.edge("leading", panel.side)]
    bottom, top = panel.points[:, 1].min(), panel.points[:, 1].max()
    point = edge[np.argmin(np.abs(edge[:, 1] - (0.55 * bottom + 0.45 * top)))]
    beside = outward * ((outward * panel.points[:, 0]).max() + 42)
    line = {"arrowstyle": "-|>", "color": _GREY, "shrinkB": 1}
    place: dict[str, Any] = {"rotation": 90, "ha": "center", "va": "center"}
    axes.annotate("Leading edge", (point[0], point[1]), (beside, point[1]), size=15, arrowprops=line, **place)


def _hot_spot(axes: "Axes", panel: _Panel, spot: HotSpot) -> None:
    side = "Face (pressure side)" if panel.side == "face" else "Back (suction side)"
    axes.text(panel.centre, panel.top - 30, f"{panel.field.group}   {side}", size=17, weight="bold", ha="center")
    value = panel.field.text(spot.value)
    where = f"Largest {value} at r/R {spot.at.r_R:.2f}, x/c {spot.at.x_c:.2f}"
    axes.text(panel.centre, panel.top - 62, where, size=15, color=_GREY, ha="center")
    point = panel.points[spot.point]
    _mark(axes, point, _RING)
    # Toward the middle of the blade, where it meets no other lettering.
    up = 1 if point[1] < panel.top - _CAPTION - 90 else -1
    x = np.clip(point[0], panel.points[:, 0].min() + 70, panel.points[:, 0].max() - 70)
    box = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": "black", "lw": 0.8}
    weight = "bold" if spot.worst else None
    axes.text(x, point[1] + 48 * up, value, size=14, weight=weight, ha="center", va="center", bbox=box)


def _mark(axes: "Axes", point: Floats, marker: dict[str, Any]) -> None:
    """Open, so that the colour at the spot shows, and in two tones, so that it shows on any colour."""
    axes.plot(*point[:2], mec="white", mew=4, **marker)
    axes.plot(*point[:2], mec="black", mew=1.8, **marker)


def _key(axes: "Axes", scale: Scale, weakest: HotSpot) -> None:
    from matplotlib import colormaps

    left, right, bands = 50, 850, _bands(scale)
    colours = colormaps[scale.colour_map].resampled(bands)
    axes.pcolormesh(np.linspace(left, right, bands + 1), [65, 100], [np.arange(bands)], cmap=colours)
    axes.text(left, 113, "Stress range [MPa], twice the amplitude of UR I3 Eq. 44", size=15)
    ticks = left + (right - left) * scale.fraction(np.array(scale.ticks))
    axes.vlines(ticks, 57, 65, color="black", lw=1)
    for tick, x in zip(scale.ticks, ticks, strict=True):
        axes.text(x, 52, f"{tick:g}", size=15, ha="center", va="top")
    least = f"Least fatigue safety factor,\n{weakest.at}"
    for y, marker, text in ((118, _RING, "Largest range on that side"), (58, _DIAMOND, least)):
        _mark(axes, np.array([980.0, y]), marker)
        axes.text(1020, y, text, size=15, va="center")
