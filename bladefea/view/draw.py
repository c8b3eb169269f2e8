"""Draws one state of the viewer on a plotter. Nothing is lit, so a colour on the blade is the colour on the bar."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyvista
from vtkmodules.vtkCommonCore import vtkDoubleArray

from bladefea.arrays import Floats
from bladefea.results.fields import Field
from bladefea.view.parts import ShownBlade

PATCH, TENSION, COMPRESSION = "#ff00d0", "#ff3b1f", "#ffffff"
# Lines stand off the surface by this share of the blade's size, or they would flicker in and out of it.
_LIFT = 8e-4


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
    """Holds the actors of the last state. Labels are drawn over everything, so each is shown only from its `side`."""

    def __init__(self, plotter: pyvista.Plotter, blade: ShownBlade) -> None:
        self.plotter, self.blade = plotter, blade
        self.coloured: dict[str, pyvista.Actor] = {}
        self._names: list[str] = []
        self._labels: list[tuple[pyvista.Label | pyvista.Actor, str]] = []

    def draw(self, shown: Shown) -> None:
        parts = self.blade.parts(shown.field, shown.magnify, shown.cut_r_R)
        for title in list(self.plotter.scalar_bars.keys()):
            self.plotter.remove_scalar_bar(title, render=False)
        for name in self._names:
            self.plotter.remove_actor(name, render=False)
        self._names, self._labels, self.coloured = [], [], {}
        self._colours(parts, shown.field)
        self._lines("outline", parts["outline"], "black", 1.5)
        if shown.mesh:
            self._lines("element edges", parts["element edges"], "#202020", 1)
        if shown.cut_r_R is not None:
            self._section(parts["section"], parts["section edges"])
        if shown.magnify:
            self._lines("at rest", self.blade.parts(shown.field, 0, shown.cut_r_R)["outline"], "#909090", 1)
        if shown.patches and parts["patches"].n_cells:
            self._patches(parts["patches"])
        if shown.directions and parts["directions"].n_cells:
            self._directions(parts["directions"])
        if shown.hot_spots:
            self._hot_spots(parts["hot spots"], shown.field)
        self._leading_edge(parts["surface"])

    def face_the_eye(self, side: str) -> None:
        for label, own in self._labels:
            label.SetVisibility(own in (side, "any"))

    def _add(self, name: str, data: pyvista.DataSet, **style: Any) -> pyvista.Actor:
        self._names.append(name)
        fixed: dict[str, Any] = {"lighting": False, "show_edges": False, "show_scalar_bar": False, "render": False}
        return self.plotter.add_mesh(data, name=name, reset_camera=False, **fixed, **style)

    def _colours(self, parts: dict[str, pyvista.PolyData], field: Field) -> None:
        scale = field.scale
        style = {"scalars": field.name, "cmap": scale.colour_map, "clim": (scale.low, scale.high)}
        for name in ("surface", "section"):
            if name in parts:
                self.coloured[name] = self._add(name, parts[name], log_scale=scale.log, **style)
        bar = self.plotter.add_scalar_bar(
            field.label,
            mapper=self.coloured["surface"].mapper,
            vertical=False,
            position_x=0.25,
            position_y=0.025,
            width=0.6,
            height=0.06,
            label_font_size=17,
            color="black",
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
        bar.SetTitle("")  # VTK would write it across the numbers; the viewer writes its own

    def _section(self, section: pyvista.PolyData, edges: pyvista.PolyData) -> None:
        for name, lines, width in (("section edges", edges, 1), ("section border", _border(section), 3)):
            lines.point_data["outward"] = lines.points * [0, 1, 1] / np.hypot(*lines.points[:, 1:].T)[:, None]
            self._lines(name, lines, "black", width, lift=0.5)

    def _lines(self, name: str, lines: pyvista.PolyData, colour: str, width: float, lift: float = 1) -> None:
        if lines.n_cells:
            lifted = lines.copy()
            lifted.points = lines.points + lift * _LIFT * self.blade.size_mm * lines.point_data["outward"]
            self._add(name, lifted, color=colour, line_width=width, pickable=False)

    def _label(self, text: str, point: Floats, side: str, *, place: str = "above") -> None:
        label = pyvista.Label(f" {text} ", position=point, size=16)
        label.prop.color, label.prop.background_color, label.prop.background_opacity = "black", "white", 0.9
        label.prop.justification_horizontal = "center"
        label.prop.justification_vertical = "bottom" if place == "above" else "center"
        self._names.append(name := f"label {len(self._labels)}")
        self.plotter.add_actor(label, name=name, reset_camera=False, pickable=False, render=False)
        self._labels.append((label, side))

    def _patches(self, patches: pyvista.PolyData) -> None:
        for number in np.unique(patches.cell_data["patch"]):
            patch = patches.remove_cells(patches.cell_data["patch"] != number)
            self._lines(f"patch {number}", _border(patch), PATCH, 4, lift=2)

    def _directions(self, strokes: pyvista.PolyData) -> None:
        # A dark edge lets the strokes show on any colour.
        self._lines("directions", strokes, "black", 4, lift=4)
        pulled = strokes.cell_data["principal_MPa"] > 0
        for name, others, colour in (("tension", ~pulled, TENSION), ("compression", pulled, COMPRESSION)):
            if not others.all():
                self._lines(name, strokes.remove_cells(others.tolist()), colour, 2, lift=5)

    def _hot_spots(self, spots: pyvista.PolyData, field: Field) -> None:
        radius = 0.016 * self.blade.size_mm
        for i, point in enumerate(spots.points):
            side = str(spots.point_data["side"][i])
            ball = pyvista.Sphere(radius=radius / 2, center=point)
            # On a thin blade it would show through the other side too, so it is hidden with its label.
            self._labels.append((self._add(f"hot spot {side}", ball, color="red", pickable=False), side))
            self._label(field.text(spots.point_data[field.name][i]), point + np.array([0, 0, radius]), side)

    def _leading_edge(self, skin: pyvista.PolyData) -> None:
        r_R, x_c = skin.point_data["r/R"], skin.point_data["x/c"]
        # Inside the rules' patches, which start at 0.6R; on a cut blade, at the cut.
        away = np.abs(r_R - (0.5 if r_R.max() > self.blade.radii[1] - 1e-6 else 1))
        nose, tail = (skin.points[np.argmin(away + 10 * np.abs(x_c - end))] for end in (0, 1))
        ahead = (nose - tail) / np.linalg.norm(nose - tail) * self.blade.size_mm
        self._add("leading edge", pyvista.Line(nose, nose + 0.12 * ahead), color="black", pickable=False)
        self._label("Leading edge", nose + 0.12 * ahead, "any", place="on")


def _border(triangles: pyvista.PolyData) -> pyvista.PolyData:
    border: pyvista.PolyData = triangles.extract_feature_edges(
        feature_edges=False, manifold_edges=False, non_manifold_edges=False
    )
    return border
