"""Draws one state of the viewer on a plotter. Nothing is lit, so a colour on the blade is the colour on the bar."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyvista
from vtkmodules.vtkCommonCore import vtkDoubleArray

from bladefea import palette
from bladefea.arrays import Floats
from bladefea.results.fields import Field
from bladefea.view.parts import Blocks, ShownBlade

# Lines stand off the surface by this share of the blade's size, or they would flicker in and out of it.
_LIFT = 8e-4
# These are shares of the blade's size too.
_HOT_SPOT_DIAMETER = 0.016
_POINTER_LENGTH = 0.12
# The leading edge is labelled at this r/R, clear of the rules' patches, which start at 0.6R.
_LABEL_R_R = 0.5


@dataclass(frozen=True)
class Shown:
    """What is switched on. `magnify` is 0 for the shape at rest."""

    field: Field
    magnify: float
    cut_r_R: float | None
    patches: bool
    hot_spots: bool
    directions: bool
    mesh: bool


class Drawing:
    """Holds the actors of the last state. A label is drawn over everything, so it shows only from its own side."""

    def __init__(self, plotter: pyvista.Plotter, blade: ShownBlade) -> None:
        self.plotter = plotter
        self.blade = blade
        self.coloured: dict[str, pyvista.Actor] = {}
        self._names: list[str] = []
        self._labels: list[tuple[pyvista.Label | pyvista.Actor, str | None]] = []

    def draw(self, shown: Shown) -> None:
        blocks = self.blade.blocks(shown.field, shown.magnify, shown.cut_r_R)
        for title in list(self.plotter.scalar_bars.keys()):
            self.plotter.remove_scalar_bar(title, render=False)
        for name in self._names:
            self.plotter.remove_actor(name, render=False)
        self._names = []
        self._labels = []
        self.coloured = {}
        self._colours(blocks, shown.field)
        self._lines("outline", blocks.outline, palette.INK, 1.5)
        if shown.mesh:
            self._lines("element edges", blocks.element_edges, palette.INK, 1)
        if blocks.section is not None:
            self._section(blocks.section.triangles, blocks.section.edges)
        if shown.magnify:
            self._lines("at rest", self.blade.blocks(shown.field, 0, shown.cut_r_R).outline, palette.MUTED, 1)
        if shown.patches and blocks.patches.n_cells:
            self._patches(blocks.patches)
        if shown.directions and blocks.directions.n_cells:
            self._directions(blocks.directions)
        if shown.hot_spots:
            self._hot_spots(blocks.hot_spots, shown.field)
        self._leading_edge(blocks.surface)

    def show_labels_of(self, side: str) -> None:
        """Shows the labels of this side, and those that belong to neither side."""
        for label, own_side in self._labels:
            label.SetVisibility(own_side in (side, None))

    def _add(self, name: str, data: pyvista.DataSet, **style: Any) -> pyvista.Actor:
        self._names.append(name)
        return self.plotter.add_mesh(
            data,
            name=name,
            reset_camera=False,
            lighting=False,
            show_edges=False,
            show_scalar_bar=False,
            render=False,
            **style,
        )

    def _colours(self, blocks: Blocks, field: Field) -> None:
        scale = field.scale
        style = {"scalars": field.name, "cmap": scale.colour_map, "clim": (scale.low, scale.high)}
        self.coloured["surface"] = self._add("surface", blocks.surface, log_scale=scale.log, **style)
        if blocks.section is not None:
            self.coloured["section"] = self._add("section", blocks.section.triangles, log_scale=scale.log, **style)
        bar = self.plotter.add_scalar_bar(
            field.label,
            mapper=self.coloured["surface"].mapper,
            vertical=False,
            position_x=0.25,
            position_y=0.025,
            width=0.6,
            height=0.06,
            label_font_size=17,
            color=palette.INK,
            fmt="%g",
            render=False,
        )
        ticks = vtkDoubleArray()
        for tick in scale.ticks:
            ticks.InsertNextValue(tick)
        bar.SetCustomLabels(ticks)
        bar.SetUseCustomLabels(True)
        bar.SetTextPositionToPrecedeScalarBar()
        bar.SetTextPad(5)
        # VTK would write the title across the numbers, so the viewer writes its own.
        bar.SetTitle("")

    def _section(self, section: pyvista.PolyData, edges: pyvista.PolyData) -> None:
        for name, lines, width in (("section edges", edges, 1), ("section border", _border(section), 3)):
            lines.point_data["outward"] = lines.points * [0, 1, 1] / np.hypot(*lines.points[:, 1:].T)[:, None]
            self._lines(name, lines, palette.INK, width, lift=0.5)

    def _lines(self, name: str, lines: pyvista.PolyData, colour: str, width: float, lift: float = 1) -> None:
        if lines.n_cells:
            lifted = lines.copy()
            lifted.points = lines.points + lift * _LIFT * self.blade.size_mm * lines.point_data["outward"]
            self._add(name, lifted, color=colour, line_width=width, pickable=False)

    def _label(self, text: str, point: Floats, side: str | None, *, above: bool = True) -> None:
        label = pyvista.Label(f" {text} ", position=point, size=16)
        label.prop.color = palette.INK
        label.prop.background_color = palette.PAPER
        label.prop.background_opacity = 0.9
        label.prop.justification_horizontal = "center"
        label.prop.justification_vertical = "bottom" if above else "center"
        name = f"label {len(self._labels)}"
        self._names.append(name)
        self.plotter.add_actor(label, name=name, reset_camera=False, pickable=False, render=False)
        self._labels.append((label, side))

    def _patches(self, patches: pyvista.PolyData) -> None:
        for number in np.unique(patches.cell_data["patch"]):
            patch = patches.remove_cells(patches.cell_data["patch"] != number)
            self._lines(f"patch {number}", _border(patch), palette.PATCH, 4, lift=2)

    def _directions(self, strokes: pyvista.PolyData) -> None:
        # A dark edge lets the strokes show on any colour.
        self._lines("directions", strokes, palette.INK, 4, lift=4)
        in_tension = strokes.cell_data["principal_MPa"] > 0
        for name, kept, colour in (
            ("tension", in_tension, palette.TENSION),
            ("compression", ~in_tension, palette.COMPRESSION),
        ):
            if kept.any():
                self._lines(name, strokes.remove_cells((~kept).tolist()), colour, 2, lift=5)

    def _hot_spots(self, spots: pyvista.PolyData, field: Field) -> None:
        diameter = _HOT_SPOT_DIAMETER * self.blade.size_mm
        for i, point in enumerate(spots.points):
            side = str(spots.point_data["side"][i])
            ball = pyvista.Sphere(radius=diameter / 2, center=point)
            # On a thin blade the ball would show through the other side too, so it is hidden with its label.
            self._labels.append((self._add(f"hot spot {side}", ball, color=palette.HOT_SPOT, pickable=False), side))
            self._label(field.text(spots.point_data[field.name][i]), point + np.array([0, 0, diameter]), side)

    def _leading_edge(self, skin: pyvista.PolyData) -> None:
        r_R = skin.point_data["r/R"]
        x_c = skin.point_data["x/c"]
        is_cut = r_R.max() <= self.blade.radii[1] - 1e-6
        off_radius = np.abs(r_R - (r_R.max() if is_cut else _LABEL_R_R))
        # The weight of 10 makes a point on the edge win over one that is nearer to the radius.
        nose, tail = (skin.points[np.argmin(off_radius + 10 * np.abs(x_c - end))] for end in (0, 1))
        end = nose + _POINTER_LENGTH * self.blade.size_mm * (nose - tail) / np.linalg.norm(nose - tail)
        self._add("leading edge", pyvista.Line(nose, end), color=palette.INK, pickable=False)
        self._label("Leading edge", end, None, above=False)


def _border(triangles: pyvista.PolyData) -> pyvista.PolyData:
    border: pyvista.PolyData = triangles.extract_feature_edges(
        feature_edges=False, manifold_edges=False, non_manifold_edges=False
    )
    return border
