"""The interactive viewer: a pyvista plotter with its keys, its probe and its lettering."""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyvista
from vtkmodules.vtkRenderingCore import vtkCellPicker, vtkTextActor

from bladefea.arrays import unit_vector
from bladefea.errors import AnalysisError, InputError
from bladefea.results.result import Result
from bladefea.results.surface import hot_spots
from bladefea.view import child as view_child
from bladefea.view.draw import Drawing, Shown
from bladefea.view.parts import ShownBlade

HELP = (
    ("Left Right", "load case"),
    ("Up Down", "field"),
    ("f b", "face, back"),
    ("d", "deformed shape"),
    ("+ -", "magnify it"),
    ("p", "patches"),
    ("s", "hot spots"),
    ("a", "principal axes"),
    ("m", "mesh"),
    ("c", "cut"),
    ("PgUp PgDn", "move the cut"),
    ("t", "from the tip"),
    ("pointer", "probe"),
    ("drag, wheel", "turn, zoom"),
    ("Shift drag", "move"),
    ("h q", "help, quit"),
)
_CUT_STEP = 0.05
# The sine of the angle to the blade's plane within which neither side is the one seen. A blade is twisted.
_EDGE_ON = 0.4
_BEYOND = {"min": "or less", "max": "or more"}


def blade_plotter(
    result: Result | Path | str,
    field: str | None = None,
    *,
    side: str | None = None,
    deformed: bool = False,
    patches: bool = True,
    hot_spots: bool = True,
    directions: bool = False,
    mesh: bool = False,
    cut_r_R: float | None = None,
    **options: Any,
) -> pyvista.Plotter:
    """The viewer for a result or its folder, ready for `show()`. `options` go to `pyvista.Plotter`.

    By default it shows the largest stress range, from the side of its hot spot. `side` is "face", "back" or "tip".
    """
    blade = ShownBlade.of(result)
    chosen = blade.field(field)
    if side not in (None, "face", "back", "tip"):
        raise InputError(f'side is {side!r}. Use "face", "back" or "tip".')
    if cut_r_R is not None:
        blade.cut_level(cut_r_R)
    viewer = Viewer(_plotter(blade.result, options), blade, deformed)
    viewer.start(Shown(chosen, 0.0, cut_r_R, patches, hot_spots, directions, mesh), side)
    return viewer.plotter


def _plotter(result: Result, options: dict[str, Any]) -> pyvista.Plotter:
    off_screen, notebook = options.get("off_screen"), options.get("notebook", pyvista.global_theme.notebook)
    off_screen = pyvista.OFF_SCREEN if off_screen is None else off_screen
    notebook = "ipykernel" in sys.modules if notebook is None else notebook
    can_draw = view_child.opengl()
    if can_draw != "window" and not (off_screen or notebook):
        raise AnalysisError(
            "No window can be opened here, since there is no display with OpenGL. Copy the folder to a computer "
            "with a screen, or open report.html in it. From Python, off_screen=True draws without a window."
        )
    if can_draw is None:
        raise AnalysisError(f"The blade cannot be drawn here, for want of OpenGL. {view_child.GET_OPENGL}")
    title = "".join(letter for letter in result.data["title"] or "" if letter.isprintable())
    defaults: dict[str, Any] = {"title": f"bladefea {title}".strip(), "window_size": [1280, 860], "lighting": "none"}
    options = defaults | options | {"notebook": notebook}
    return pyvista.Plotter(**options)


class Viewer:
    """Lives as long as its plotter, whose callbacks hold it."""

    def __init__(self, plotter: pyvista.Plotter, blade: ShownBlade, deformed: bool) -> None:
        self.plotter, self.blade, self.drawing = plotter, blade, Drawing(plotter, blade)
        self.deformed, self.zoom, self.last_cut, self.side = deformed, 1.0, 0.7, ""
        self.toward = blade.surface.view("face")[2]
        self.picker = vtkCellPicker()
        self.picker.SetTolerance(1e-6)
        self.slider: Any = None
        self.texts = {
            "heading": self._text("heading", 0.012, 0.985, 22, bold=True),
            "notes": self._text("notes", 0.012, 0.94, 16),
            "side": self._text("side", 0.988, 0.985, 22, bold=True),
            "probe": self._text("probe", 0.988, 0.94, 17),
            "help": self._text("help", 0.012, 0.02, 14),
            "bar": self._text("bar", 0.55, 0.09, 18),
        }

    def start(self, shown: Shown, side: str | None) -> None:
        plotter, self.shown = self.plotter, shown
        plotter.background_color = pyvista.Color("white")
        plotter.camera.enable_parallel_projection()
        self.texts["help"].GetTextProperty().SetFontFamilyToCourier()
        self.texts["help"].GetTextProperty().SetBold(True)
        self.texts["bar"].GetTextProperty().SetJustificationToCentered()
        if not plotter.off_screen:  # a picture has no keys
            self._help()
        self.change()
        spots = hot_spots(self.blade.result, self.blade.surface, shown.field)
        self.look(side or ("tip" if shown.cut_r_R is not None else next(iter(spots), self._loaded_side())))
        plotter.renderer.AddObserver("StartEvent", lambda *_: self._name_the_side())
        self._listen()

    def change(self, **changes: Any) -> None:
        shown = replace(self.shown, **changes)
        magnify = self.zoom * self.blade.magnification(shown.field.group) if self.deformed else 0.0
        self.shown = replace(shown, magnify=magnify)
        self.last_cut = self.shown.cut_r_R or self.last_cut
        self.drawing.draw(self.shown)
        self.texts["heading"].SetInput(shown.field.title)
        scale = shown.field.scale
        end = scale.high if scale.beyond == "max" else scale.low
        beyond = "" if scale.beyond == "neither" else f"; the darkest is {end:.3g} {_BEYOND[scale.beyond]}"
        self.texts["bar"].SetInput(shown.field.label + beyond)
        self.texts["notes"].SetInput("\n".join(self._notes()))
        self.texts["probe"].SetInput("")
        if self.slider is not None:
            self.slider.GetRepresentation().SetValue(self.last_cut)
            self.slider.SetEnabled(shown.cut_r_R is not None)
        self.plotter.renderer.ResetCameraClippingRange()

    def look(self, side: str) -> None:
        """Squarely at the face or the back, or down on the section from beyond the tip, with the back uppermost."""
        surface, camera = self.blade.surface, self.plotter.camera
        points = surface.points_mm
        if side == "tip":
            section = self.drawing.coloured.get("section")
            along = np.cross(self.toward, [0, 0, 1])
            if section is not None:
                points, x_c = np.asarray(section.mapper.dataset.points), section.mapper.dataset.point_data["x/c"]
                along = points[np.argmin(x_c)] - points[np.argmax(x_c)]
            toward = unit_vector(points.mean(axis=0) * [0, 1, 1])
            upward = unit_vector(np.cross(toward, along))
            upward *= -1 if upward @ self.toward > 0 else 1
            axes = np.array([np.cross(upward, toward), upward, toward])
        else:
            axes = surface.view("face" if side == "face" else "back")
        seen, (width, height) = points @ axes.T, self.plotter.window_size
        across, up, _ = np.ptp(seen, axis=0)
        middle = (seen.min(axis=0) + seen.max(axis=0)) / 2 @ axes
        # The rest of the window is for the lettering.
        half = max(up / 0.68, (across + 0.36 * self.blade.size_mm) / 0.8 * height / width) / 2
        if not self.plotter.off_screen:
            middle -= 0.25 * half * axes[0]  # clear of the list of keys
        self.plotter.camera_position = [middle + 4 * self.blade.size_mm * axes[2], middle, axes[1]]
        camera.parallel_scale = half
        self.plotter.renderer.ResetCameraClippingRange()

    def probe(self, x: int, y: int) -> str:
        """The place and the value under a pixel, or nothing beside the blade."""
        self.picker.Pick(x, y, 0, self.plotter.renderer)
        hit = next((name for name, actor in self.drawing.coloured.items() if actor is self.picker.GetActor()), None)
        if hit is None:
            return ""
        data, cell, field = self.drawing.coloured[hit].mapper.dataset, self.picker.GetCellId(), self.shown.field
        corners, (u, v, _) = data.get_cell(cell).point_ids, self.picker.GetPCoords()
        r_R, x_c, depth, value = (
            float(data.point_data[name][corners] @ [1 - u - v, u, v]) for name in ("r/R", "x/c", "depth", field.name)
        )
        part = "section" if hit == "section" else str(data.cell_data["part"][cell])
        if part not in ("face", "back"):
            part = f"{depth:.0%} of the way from face to back"
        return f"{field.text(value)}\nr/R {r_R:.3f}, x/c {x_c:.3f}\n{part}"

    def _text(self, name: str, x: float, y: float, size: int, bold: bool = False) -> vtkTextActor:
        """Anchored at the corner that it is nearest."""
        text = vtkTextActor()
        text.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
        text.SetPosition(x, y)
        style = text.GetTextProperty()
        style.SetFontSize(size)
        style.SetBold(bold)
        style.SetColor(0, 0, 0)
        style.SetBackgroundColor(1, 1, 1)
        style.SetBackgroundOpacity(0.85)
        style.SetLineSpacing(1.2)
        style.SetJustification(2 * (x > 0.5))
        style.SetVerticalJustification(2 * (y > 0.5))
        self.plotter.add_actor(text, name=name, reset_camera=False, pickable=False, render=False)
        return text

    def _notes(self) -> list[str]:
        blade, shown, notes = self.blade, self.shown, []
        field = shown.field
        for spot in list(hot_spots(blade.result, blade.surface, field).values())[:1]:
            notes.append(f"{'Highest' if field.critical == 'high' else 'Lowest'} {field.text(spot.value)} at {spot.at}")
        for name, patches in blade.patches(field.group).items() if shown.patches else ():
            first = f"{patches[0]['pressure_MPa']:.3g} MPa on the {patches[0]['side']}"
            notes.append(f"Patch of {name}: {first}" if len(patches) == 1 else f"{name} has {len(patches)} patches")
        if shown.magnify:
            notes.append("Mode shape" if field.quantity == "amplitude" else f"Deformed x {shown.magnify:g}")
        elif self.deformed:
            notes.append(f"Not deformed: {field.group} has no displacement")
        if shown.directions:
            under = " and ".join(blade.load_cases(field.group))
            key = f"Principal stress under {under}: tension red, compression white"
            notes.append(key if under else f"{field.group} has no principal directions")
        if shown.cut_r_R is not None:
            notes.append(f"Cut at r/R {shown.cut_r_R:.3f}")
        if blade.result.data.get("external", {}).get("same_mesh") is False:
            notes.append("Interpolated from another solver's mesh")
        return notes

    def _loaded_side(self) -> str:
        patches = self.blade.patches(self.shown.field.group).values()
        return next((str(each[0]["side"]) for each in patches), "face")

    def _name_the_side(self) -> None:
        camera = self.plotter.camera
        right, up, away = np.array([np.cross(camera.direction, camera.up), camera.up, camera.direction]) @ self.toward
        self.side = "" if abs(away) < _EDGE_ON else "face" if away < 0 else "back"
        names = {"face": "Face (pressure side)", "back": "Back (suction side)"}
        where = ("above" if up > 0 else "below") if abs(up) > abs(right) else "right" if right > 0 else "left"
        self.texts["side"].SetInput(names.get(self.side, f"Edge on, face {where}"))
        self.drawing.face_the_eye(self.side)

    def _listen(self) -> None:
        iren = self.plotter.iren
        if iren is None:
            return
        keys: dict[str, Callable[[], Any]] = {
            "Right": partial(self._next_group, 1),
            "Left": partial(self._next_group, -1),
            "Down": partial(self._next_field, 1),
            "Up": partial(self._next_field, -1),
            "f": partial(self.look, "face"),
            "b": partial(self.look, "back"),
            "t": partial(self.look, "tip"),
            "d": self._deform,
            "p": partial(self._switch, "patches"),
            "s": partial(self._switch, "hot_spots"),
            "a": partial(self._switch, "directions"),
            "m": partial(self._switch, "mesh"),
            "c": self._cut,
            "h": self._help,
            "q": iren.interactor.ExitCallback,
        }
        keys |= {key.upper(): action for key, action in keys.items() if len(key) == 1}
        keys |= dict.fromkeys(("plus", "equal", "KP_Add"), partial(self._magnify, 2.0))
        keys |= dict.fromkeys(("minus", "KP_Subtract"), partial(self._magnify, 0.5))
        keys |= dict.fromkeys(("Prior", "Page_Up"), partial(self._move_cut, _CUT_STEP))
        keys |= dict.fromkeys(("Next", "Page_Down"), partial(self._move_cut, -_CUT_STEP))
        # pyvista and VTK have their own uses for several of these keys.
        iren.clear_key_event_callbacks()
        iren.interactor.GetInteractorStyle().AddObserver("CharEvent", lambda *_: None)
        for key, action in keys.items():
            iren.add_key_event(key, self._then_render(action))
        iren.add_observer("MouseMoveEvent", lambda *_: self._hover())
        if not self.plotter.off_screen:
            self._add_slider()

    def _then_render(self, action: Callable[[], Any]) -> Callable[[], None]:
        def act() -> None:
            action()
            self.plotter.render()

        return act

    def _add_slider(self) -> None:
        def moved(r_R: float) -> None:
            if self.slider is not None:  # it is also called once as the slider is made
                self.change(cut_r_R=float(np.clip(round(r_R, 2), *self.blade.radii)))

        slider = self.plotter.add_slider_widget(
            moved,
            self.blade.radii,
            value=self.last_cut,
            pointa=(0.46, 0.965),
            pointb=(0.74, 0.965),
            color="grey",
            slider_width=0.025,
            tube_width=0.005,
        )
        slider.GetRepresentation().ShowSliderLabelOff()  # the notes give the radius
        slider.GetRepresentation().SetEndCapLength(0)
        slider.SetEnabled(self.shown.cut_r_R is not None)
        self.slider = slider

    def _hover(self) -> None:
        assert self.plotter.iren is not None
        if self.plotter.iren.interactor.GetInteractorStyle().GetState():  # the blade is being turned
            return
        text = self.probe(*self.plotter.iren.get_event_position())
        if text != self.texts["probe"].GetInput():
            self.texts["probe"].SetInput(text)
            self.plotter.render()

    def _next_group(self, step: int) -> None:
        """Keeps the quantity, where the next group has it."""
        fields, now = self.blade.fields.values(), self.shown.field
        groups = list(dict.fromkeys(field.group for field in fields))
        group = groups[(groups.index(now.group) + step) % len(groups)]
        members = [field for field in fields if field.group == group]
        self.change(field=next((field for field in members if field.quantity == now.quantity), members[0]))

    def _next_field(self, step: int) -> None:
        members = [field for field in self.blade.fields.values() if field.group == self.shown.field.group]
        self.change(field=members[(members.index(self.shown.field) + step) % len(members)])

    def _switch(self, name: str) -> None:
        self.change(**{name: not getattr(self.shown, name)})

    def _deform(self) -> None:
        self.deformed = not self.deformed
        self.change()

    def _magnify(self, factor: float) -> None:
        self.deformed, self.zoom = True, float(np.clip(self.zoom * factor, 1 / 64, 8))
        self.change()

    def _cut(self) -> None:
        self.change(cut_r_R=self.last_cut if self.shown.cut_r_R is None else None)
        self.look("tip" if self.shown.cut_r_R is not None else self.side or "face")

    def _move_cut(self, step: float) -> None:
        r_R = round(round((self.last_cut + step) / _CUT_STEP) * _CUT_STEP, 2)
        self.change(cut_r_R=float(np.clip(r_R, *self.blade.radii)))
        if not self.side:
            self.look("tip")

    def _help(self) -> None:
        whole = "\n".join(f"{keys:13}{action}" for keys, action in HELP)
        self.texts["help"].SetInput("h  help" if self.texts["help"].GetInput() == whole else whole)
