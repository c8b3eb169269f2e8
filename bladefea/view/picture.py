"""stress_range.png: each pair's stress range on face and back.

pyvista draws the blades in a child process, while matplotlib draws the lettering here. Both work in pixels.
"""

import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from bladefea.arrays import Floats, Ints, unit_vector
from bladefea.errors import AnalysisError
from bladefea.files import whole_file, writing
from bladefea.fonts import add_fallback_fonts
from bladefea.palette import FAIL, FAINT, INK, MUTED, PAPER
from bladefea.results.fields import SAFETY_FACTOR, STRESS_RANGE, Field, blade_fields
from bladefea.results.result import Result
from bladefea.results.scales import Scale
from bladefea.results.store import PICTURE, read_result
from bladefea.results.surface import SIDE_TITLES, SIDES, HotSpot, Part, Surface, blade_surface, hot_spots
from bladefea.user_text import printable
from bladefea.view import child as view_child

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The width of the whole picture, and the room for one blade.
_WIDTH = 1500
_BLADE = 560
# The room for the lettering: at the top, over each row, under each row, and at the bottom.
_HEAD = 135
_CAPTION = 95
_GAP = 40
_FOOT = 150
_DPI = 100
_TITLE_LETTERS = 60
# With fewer bands of colour than this, the picture would look coarse.
_FEWEST_BANDS = 12
# matplotlib's marker, and its size in points.
_RING = ("o", 20)
_DIAMOND = ("D", 24)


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
    fields = blade_fields(result).values()
    ranges = [field for field in fields if field.quantity is STRESS_RANGE]
    if not ranges:
        raise AnalysisError(f"{folder}: there is no stress range to draw, since the blade was not assessed in ice.")
    safety = next(field for field in fields if field.quantity is SAFETY_FACTOR)
    surface = blade_surface(result)
    panels, height = _layout(surface, ranges)
    with writing(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory() as name:
        _save_scene(Path(name) / view_child.SCENE, surface, panels, height)
        child = view_child.start(name)
        try:
            lettering = _pixels(_lettering(result, surface, safety, panels, height))
        finally:
            drawn = view_child.finish(child) is not None
        if not drawn:
            raise AnalysisError(
                f"{PICTURE} could not be drawn, most likely because OpenGL is missing. The numbers are saved. "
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
    for column, side in enumerate(SIDES):
        centre = _WIDTH * (column + 0.5) / len(SIDES)
        seen = per_mm * surface.points_mm @ surface.view(side).T
        seen -= [(seen[:, 0].min() + seen[:, 0].max()) / 2, seen[:, 1].max(), seen[:, 2].min()]
        for i, field in enumerate(ranges):
            top = height - _HEAD - i * row
            panels.append(_Panel(field, side, seen + np.array([centre, top - _CAPTION, 0]), centre, top))
    return panels, height


def _bands(scale: Scale) -> int:
    """The number of colour bands. Every tick lies on a border, so that a value can be read from its colour."""
    halves = round(2 * scale.high / scale.ticks[1])
    return halves if halves >= _FEWEST_BANDS else 2 * halves


def _save_scene(path: Path, surface: Surface, panels: list[_Panel], height: int) -> None:
    """All that the child process needs. Each panel has its own copy of the surface's points."""
    scale = panels[0].field.scale
    first_points = len(surface.nodes) * np.arange(len(panels))[:, None, None]
    np.savez(
        path,
        size=[_WIDTH, height],
        points=np.vstack([panel.points for panel in panels]),
        triangles=(surface.triangles("face", "back", "rim") + first_points).reshape(-1, 3),
        root_triangles=(surface.triangles("root") + first_points).reshape(-1, 3),
        values=np.concatenate([panel.field.values[surface.nodes] for panel in panels]),
        limits=[scale.low, scale.high],
        colour_map=scale.colour_map,
        bands=_bands(scale),
        background=PAPER,
        root_colour=FAINT,
    )


def _lettering(result: Result, surface: Surface, safety: Field, panels: list[_Panel], height: int) -> "Figure":
    from matplotlib.figure import Figure

    # matplotlib rounds the size down to whole pixels, so a hundredth of one is added.
    figure = Figure(figsize=((_WIDTH + 0.01) / _DPI, (height + 0.01) / _DPI), dpi=_DPI, facecolor="none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, _WIDTH), ylim=(0, height))
    axes.set_axis_off()
    _heading(axes, result, height)
    weakest = next(iter(hot_spots(surface, safety).values()))
    for panel in panels:
        _radii(axes, surface, panel)
        _leading_edge(axes, surface, panel)
        _hot_spot(axes, panel, hot_spots(surface, panel.field)[panel.side])
        if panel.field.group.load_cases == safety.group.load_cases and panel.side == weakest.at.side:
            _mark(axes, panel.points[weakest.point], _DIAMOND)
    _key(axes, panels[0].field.scale, weakest)
    return figure


def _pixels(figure: "Figure") -> NDArray[np.uint8]:
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    add_fallback_fonts(figure)
    canvas = FigureCanvasAgg(figure)
    with warnings.catch_warnings():
        # The title may be in a script that every font lacks. The command warns of that in its own words.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def _heading(axes: "Axes", result: Result, height: int) -> None:
    assert result.ice is not None
    title = printable(result.title or "")
    if len(title) > _TITLE_LETTERS:
        title = f"{title[: _TITLE_LETTERS - 1]}\N{HORIZONTAL ELLIPSIS}"
    heading = f"Stress range in ice: {title}" if title else "Stress range in ice"
    axes.text(30, height - 48, heading, size=20, weight="bold", color=INK, parse_math=False)
    # The verdict of all checks comes first, so that a reader cannot take the two passes beside it for the verdict.
    lines = [(30, f"{result.ice.class_}, verdict", result.verdict)]
    for x, id in ((400, "blade.static"), (950, "blade.fatigue")):
        check = result.get_check(id)
        lines.append((x, f"{check.title}\nSafety factor {check.value:.2f}, {check.limit:g} required", check.status))
    for x, text, status in lines:
        colour = MUTED if status == "pass" else FAIL
        weight = "normal" if status == "pass" else "bold"
        axes.text(x, height - 68, f"{text}: {status}", size=14, color=colour, weight=weight, va="top")


def _radii(axes: "Axes", surface: Surface, panel: _Panel) -> None:
    """Dotted lines of equal radius, numbered at the trailing edge."""
    from matplotlib.tri import Triangulation

    levels = [level for level in (0.3, 0.5, 0.7, 0.9) if level > surface.r_R.min() + 0.04]
    x, y = panel.points[:, :2].T
    mesh = Triangulation(x, y, surface.triangles(panel.side))
    dots = [(0, (1.5, 4))]
    axes.tricontour(mesh, surface.r_R, levels=levels, colors=PAPER, linewidths=0.9, linestyles=dots, alpha=0.8)
    edge = surface.edge("trailing", panel.side)
    for level in levels:
        end, away = _beyond_edge(surface, panel, edge, level)
        # The offset is that of the text's middle, and the text is wider than it is high.
        x, y = end + away * [32, 18]
        axes.text(x, y, f"{level}R", size=12, color=MUTED, ha="center", va="center")


def _beyond_edge(surface: Surface, panel: _Panel, edge: Ints, r_R: float) -> tuple[Floats, Floats]:
    """The point of an edge at this radius, and the unit vector that points away from the blade there."""
    radii = r_R + np.array([-0.03, 0, 0.03])
    inner, point, outer = np.array([np.interp(radii, surface.r_R[edge], each) for each in panel.points[edge, :2].T]).T
    away = unit_vector((outer - inner)[::-1] * [1, -1])
    on_arc = panel.points[np.argsort(np.abs(surface.r_R - r_R))[: len(surface.r_R) // 20], :2]
    distances = np.linalg.norm(on_arc - point, axis=1)
    inside = on_arc[distances <= np.median(distances)].mean(axis=0)
    return point, away * np.sign(away @ (point - inside))


def _leading_edge(axes: "Axes", surface: Surface, panel: _Panel) -> None:
    root = surface.r_R.min()
    point, away = _beyond_edge(surface, panel, surface.edge("leading", panel.side), root + 0.3 * (1 - root))
    arrow = {"arrowstyle": "-|>", "color": MUTED, "shrinkB": 1}
    axes.annotate("", tuple(point), tuple(point + 30 * away), arrowprops=arrow)
    # The words run along the edge, and are never upside down.
    rotation = np.degrees(np.arctan2(away[1], away[0])) % 180 - 90
    x, y = point + 44 * away
    axes.text(x, y, "Leading edge", size=15, color=INK, rotation=rotation, ha="center", va="center")


def _hot_spot(axes: "Axes", panel: _Panel, spot: HotSpot) -> None:
    caption = f"{panel.field.group.heading}   {SIDE_TITLES[panel.side]}"
    axes.text(panel.centre, panel.top - 30, caption, size=17, weight="bold", color=INK, ha="center")
    value = panel.field.text(spot.value)
    where = f"Largest {value} at r/R {spot.at.r_R:.2f}, x/c {spot.at.x_c:.2f}"
    axes.text(panel.centre, panel.top - 62, where, size=15, color=MUTED, ha="center")
    point = panel.points[spot.point]
    _mark(axes, point, _RING)
    # The value stands toward the middle of the blade, where it meets no other lettering.
    is_near_tip = point[1] >= panel.top - _CAPTION - 90
    y = point[1] - 48 if is_near_tip else point[1] + 48
    x = np.clip(point[0], panel.points[:, 0].min() + 70, panel.points[:, 0].max() - 70)
    box = {"boxstyle": "round,pad=0.2", "fc": PAPER, "ec": INK, "lw": 0.8}
    weight = "bold" if spot.worst else None
    axes.text(x, y, value, size=14, weight=weight, color=INK, ha="center", va="center", bbox=box)


def _mark(axes: "Axes", point: Floats, marker: tuple[str, int]) -> None:
    """The mark is open, so that the colour at the spot shows. It has two tones, so that it shows on any colour."""
    shape, size = marker
    for colour, width in ((PAPER, 4), (INK, 1.8)):
        axes.plot(*point[:2], shape, ms=size, mfc="none", mec=colour, mew=width)


def _key(axes: "Axes", scale: Scale, weakest: HotSpot) -> None:
    from matplotlib import colormaps

    left = 50
    right = 850
    bands = _bands(scale)
    colours = colormaps[scale.colour_map].resampled(bands)
    axes.pcolormesh(np.linspace(left, right, bands + 1), [65, 100], [np.arange(bands)], cmap=colours)
    axes.text(left, 113, "Stress range [MPa], twice the amplitude of the fatigue check", size=15, color=INK)
    ticks = left + (right - left) * scale.fraction(np.array(scale.ticks))
    axes.vlines(ticks, 57, 65, color=INK, lw=1)
    for tick, x in zip(scale.ticks, ticks, strict=True):
        axes.text(x, 52, f"{tick:g}", size=15, color=INK, ha="center", va="top")
    least = f"Least fatigue safety factor,\n{weakest.at}"
    for y, marker, text in ((118, _RING, "Largest range on that side"), (58, _DIAMOND, least)):
        _mark(axes, np.array([980.0, y]), marker)
        axes.text(1020, y, text, size=15, color=INK, va="center")
