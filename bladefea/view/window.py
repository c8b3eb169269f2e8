"""The interactive viewer: a pyvista plotter with its keys, its probe and its lettering."""

import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from inspect import signature
from pathlib import Path
from typing import Any

import numpy as np
import pyvista
from vtkmodules.vtkRenderingCore import vtkCellPicker, vtkTextActor

from bladefea import palette
from bladefea.arrays import Floats, unit_vector
from bladefea.errors import AnalysisError, InputError, suggestion
from bladefea.results.fields import AMPLITUDE
from bladefea.results.result import Result
from bladefea.results.surface import SIDE_TITLES, hot_spots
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
_FIRST_CUT_R_R = 0.7
# A blade is twisted, so both sides show when the sine of the angle between the eye and its plane is less than this.
_EDGE_ON = 0.4
# The keys + and - change the magnification within this range.
_ZOOM_RANGE = (1 / 64, 8)
# The blade fills at most these shares of the window. The rest is for the lettering.
_HEIGHT_SHARE = 0.68
_WIDTH_SHARE = 0.8
# This share of the blade's size is added to its width, for the label of the leading edge.
_LABEL_ROOM = 0.36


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
    """The 3D viewer of a result. It needs OpenGL; `Result.plot` draws a flat map without it.

    Args:
        result: A `Result`, or the folder of a saved one.
        field: A field's name, such as "LC1 von Mises", or a load case's name for its first field. The default is the
            largest stress range.
        side: Where the blade is seen from: "face", "back" or "tip". The default is the side of the hot spot.
        deformed: Whether to show the deformed shape, magnified.
        patches: Whether to show the borders of the loaded patches.
        hot_spots: Whether to mark the most critical spot of each side.
        directions: Whether to show the directions of the principal stress of largest magnitude.
        mesh: Whether to show the edges of the elements.
        cut_r_R: The r/R at which the blade is cut, to show the field through the thickness.
        **options: Arguments of `pyvista.Plotter`, such as `off_screen=True` or `window_size=[800, 600]`.

    Returns:
        A plotter that is ready for `show()` or `screenshot()`. You can add your own meshes to it, in mm.

    Example:
        >>> import bladefea
        >>> result = bladefea.check(bladefea.example_path(), only="blade", refine=0.35)
        >>> plotter = bladefea.blade_plotter(result, "LC2 von Mises", deformed=True)  # doctest: +SKIP
        >>> plotter.show()  # doctest: +SKIP
    """
    blade = ShownBlade.of(result)
    shown = Shown(blade.field(field), 0.0, blade.checked_cut(cut_r_R), patches, hot_spots, directions, mesh)
    if side not in (None, "face", "back", "tip"):
        raise InputError(f'side is {side!r}. Use "face", "back" or "tip".')
    _require_known(options)
    viewer = Viewer(_plotter(blade.result, **options), blade, deformed)
    viewer.start(shown, side)
    return viewer.plotter


def _require_known(options: Iterable[str]) -> None:
    known = [*signature(blade_plotter).parameters, *signature(pyvista.Plotter.__init__).parameters]
    for name in options:
        if name not in known:
            raise InputError(f"Neither blade_plotter nor pyvista.Plotter takes '{name}'. {suggestion(name, known)}")


def _plotter(
    result: Result, off_screen: bool | None = None, notebook: bool | None = None, **options: Any
) -> pyvista.Plotter:
    if off_screen is None:
        off_screen = pyvista.OFF_SCREEN
    if notebook is None:
        notebook = pyvista.global_theme.notebook
    if notebook is None:
        notebook = "ipykernel" in sys.modules
    can_draw = view_child.opengl()
    if can_draw != "window" and not (off_screen or notebook):
        raise AnalysisError(
            "No window can be opened here, since there is no display with OpenGL. Copy the folder to a computer "
            "with a screen, or open report.html in it. From Python, off_screen=True draws without a window."
        )
    if can_draw is None:
        raise AnalysisError(
            "The blade cannot be drawn in 3D here, since OpenGL is missing. result.plot() draws a flat map without it. "
            + view_child.GET_OPENGL
        )
    title = "".join(letter for letter in result.title or "" if letter.isprintable())
    options.setdefault("title", f"bladefea {title}".strip())
    options.setdefault("window_size", [1280, 860])
    options.setdefault("lighting", "none")
    return pyvista.Plotter(off_screen=off_screen, notebook=notebook, **options)


class Viewer:
    """The state behind the keys and the pointer. The plotter's callbacks keep it alive."""

    def __init__(self, plotter: pyvista.Plotter, blade: ShownBlade, deformed: bool) -> None:
        self.plotter = plotter
        self.blade = blade
        self.drawing = Drawing(plotter, blade)
        self.deformed = deformed
        self.zoom = 1.0
        self.last_cut = _FIRST_CUT_R_R
        self.side = ""  # It is empty while the blade is seen edge on.
        self.face_normal = blade.surface.view("face")[2]
        self.picker = vtkCellPicker()
        self.picker.SetTolerance(1e-6)
        self.slider: Any = None
        self.heading_text = self._text("heading", 0.012, 0.985, 22, bold=True)
        self.notes_text = self._text("notes", 0.012, 0.94, 16)
        self.side_text = self._text("side", 0.988, 0.985, 22, bold=True)
        self.probe_text = self._text("probe", 0.988, 0.94, 17)
        self.help_text = self._text("help", 0.012, 0.02, 14, bold=True)
        self.bar_text = self._text("bar", 0.55, 0.09, 18)

    def start(self, shown: Shown, side: str | None) -> None:
        plotter = self.plotter
        self.shown = shown
        plotter.background_color = pyvista.Color(palette.PAPER)
        plotter.camera.enable_parallel_projection()
        self.help_text.GetTextProperty().SetFontFamilyToCourier()
        self.bar_text.GetTextProperty().SetJustificationToCentered()
        if not plotter.off_screen:  # A still picture needs no list of keys.
            self._help()
        self.change()
        self.look(side or self._first_side())
        plotter.renderer.AddObserver("StartEvent", lambda *_: self._name_the_side())
        self._listen()

    def change(self, **changes: Any) -> None:
        shown = replace(self.shown, **changes)
        magnify = self.zoom * self.blade.magnification(shown.field.group) if self.deformed else 0.0
        self.shown = replace(shown, magnify=magnify)
        self.last_cut = self.shown.cut_r_R or self.last_cut
        self.drawing.draw(self.shown)
        self.heading_text.SetInput(shown.field.title)
        scale = shown.field.scale
        caption = shown.field.label
        if scale.beyond == "max":
            caption += f"; the darkest is {scale.high:.3g} or more"
        if scale.beyond == "min":
            caption += f"; the darkest is {scale.low:.3g} or less"
        self.bar_text.SetInput(caption)
        self.notes_text.SetInput("\n".join(self._notes()))
        self.probe_text.SetInput("")
        if self.slider is not None:
            self.slider.GetRepresentation().SetValue(self.last_cut)
            self.slider.SetEnabled(shown.cut_r_R is not None)
        self.plotter.renderer.ResetCameraClippingRange()

    def look(self, side: str) -> None:
        """Turns the camera squarely to the "face" or the "back", or looks down from beyond the "tip"."""
        points = self.blade.surface.points_mm
        if side == "tip":
            points, axes = self._view_from_tip()
        else:
            axes = self.blade.surface.view("face" if side == "face" else "back")
        seen = points @ axes.T
        width, height = self.plotter.window_size
        across, up, _ = np.ptp(seen, axis=0)
        across += _LABEL_ROOM * self.blade.size_mm
        middle = (seen.min(axis=0) + seen.max(axis=0)) / 2 @ axes
        half_height = max(up / _HEIGHT_SHARE, across / _WIDTH_SHARE * height / width) / 2
        if not self.plotter.off_screen:
            # The blade moves to the right, clear of the list of keys.
            middle -= 0.25 * half_height * axes[0]
        self.plotter.camera_position = [middle + 4 * self.blade.size_mm * axes[2], middle, axes[1]]
        self.plotter.camera.parallel_scale = half_height
        self.plotter.renderer.ResetCameraClippingRange()

    def _view_from_tip(self) -> tuple[Floats, Floats]:
        """The points to show, and the axes as in `Surface.view`. The chord lies level, and the back is uppermost."""
        section = self.drawing.coloured.get("section")
        if section is None:
            points = self.blade.surface.points_mm
            chord = np.cross(self.face_normal, [0, 0, 1])
        else:
            points = np.asarray(section.mapper.dataset.points)
            x_c = section.mapper.dataset.point_data["x/c"]
            chord = points[np.argmin(x_c)] - points[np.argmax(x_c)]
        toward = unit_vector(points.mean(axis=0) * [0, 1, 1])
        upward = unit_vector(np.cross(toward, chord))
        if upward @ self.face_normal > 0:
            upward = -upward
        return points, np.array([np.cross(upward, toward), upward, toward])

    def probe(self, x: int, y: int) -> str:
        """The place and the value under a pixel, or nothing beside the blade."""
        self.picker.Pick(x, y, 0, self.plotter.renderer)
        hit = next((name for name, actor in self.drawing.coloured.items() if actor is self.picker.GetActor()), None)
        if hit is None:
            return ""
        field = self.shown.field
        data = self.drawing.coloured[hit].mapper.dataset
        cell = self.picker.GetCellId()
        corners = data.get_cell(cell).point_ids
        u, v, _ = self.picker.GetPCoords()
        r_R, x_c, depth, value = (
            float(data.point_data[name][corners] @ [1 - u - v, u, v]) for name in ("r/R", "x/c", "depth", field.name)
        )
        part = "section" if hit == "section" else str(data.cell_data["part"][cell])
        if part not in ("face", "back"):
            part = f"{depth:.0%} of the way from face to back"
        return f"{field.text(value)}\nr/R {r_R:.3f}, x/c {x_c:.3f}\n{part}"

    def _text(self, name: str, x: float, y: float, size: int, bold: bool = False) -> vtkTextActor:
        """A text that is anchored at its corner nearest to the window's. x and y are shares of the window."""
        text = vtkTextActor()
        text.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
        text.SetPosition(x, y)
        style = text.GetTextProperty()
        style.SetFontSize(size)
        style.SetBold(bold)
        style.SetColor(*pyvista.Color(palette.INK).float_rgb)
        style.SetBackgroundColor(*pyvista.Color(palette.PAPER).float_rgb)
        style.SetBackgroundOpacity(0.85)
        style.SetLineSpacing(1.2)
        if x > 0.5:
            style.SetJustificationToRight()
        if y > 0.5:
            style.SetVerticalJustificationToTop()
        self.plotter.add_actor(text, name=name, reset_camera=False, pickable=False, render=False)
        return text

    def _notes(self) -> list[str]:
        shown = self.shown
        field = shown.field
        notes = []
        if worst := next(iter(hot_spots(self.blade.surface, field).values()), None):
            extreme = "Highest" if field.quantity.critical == "high" else "Lowest"
            notes.append(f"{extreme} {field.text(worst.value)} at {worst.at}")
        if shown.patches:
            for name, patches in self.blade.patches(field.group).items():
                if len(patches) == 1:
                    notes.append(f"Patch of {name}: {patches[0].pressure_MPa:.3g} MPa on the {patches[0].side}")
                else:
                    notes.append(f"{name} has {len(patches)} patches")
        if shown.magnify:
            notes.append("Mode shape" if field.quantity is AMPLITUDE else f"Deformed x {shown.magnify:g}")
        elif self.deformed:
            notes.append(f"Not deformed: {field.group.name} has no displacement")
        if shown.directions and field.group.load_cases:
            under = " and ".join(field.group.load_cases)
            notes.append(f"Principal stress under {under}: tension red, compression white")
        elif shown.directions:
            notes.append(f"{field.group.name} has no principal directions")
        if shown.cut_r_R is not None:
            notes.append(f"Cut at r/R {shown.cut_r_R:.3f}")
        external = self.blade.result.external
        if external and external.same_mesh is False:
            notes.append("Interpolated from another solver's mesh")
        return notes

    def _first_side(self) -> str:
        """The side that shows the most: the cut, or else the hot spot, or else the load."""
        if self.shown.cut_r_R is not None:
            return "tip"
        if spots := hot_spots(self.blade.surface, self.shown.field):
            return next(iter(spots))
        return next((patches[0].side for patches in self.blade.patches(self.shown.field.group).values()), "face")

    def _name_the_side(self) -> None:
        camera = self.plotter.camera
        camera_axes = np.array([np.cross(camera.direction, camera.up), camera.up, camera.direction])
        right, up, away = camera_axes @ self.face_normal
        if abs(away) >= _EDGE_ON:
            self.side = "face" if away < 0 else "back"
            title = SIDE_TITLES[self.side]
        elif abs(up) > abs(right):
            self.side = ""
            title = "Edge on, face above" if up > 0 else "Edge on, face below"
        else:
            self.side = ""
            title = "Edge on, face right" if right > 0 else "Edge on, face left"
        self.side_text.SetInput(title)
        self.drawing.show_labels_of(self.side)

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
            if self.slider is not None:  # pyvista also calls this once while it makes the slider.
                self.change(cut_r_R=float(np.clip(round(r_R, 2), *self.blade.radii)))

        slider = self.plotter.add_slider_widget(
            moved,
            self.blade.radii,
            value=self.last_cut,
            pointa=(0.46, 0.965),
            pointb=(0.74, 0.965),
            color=palette.MUTED,
            slider_width=0.025,
            tube_width=0.005,
        )
        slider.GetRepresentation().ShowSliderLabelOff()  # The notes give the radius.
        slider.GetRepresentation().SetEndCapLength(0)
        slider.SetEnabled(self.shown.cut_r_R is not None)
        self.slider = slider

    def _hover(self) -> None:
        assert self.plotter.iren is not None
        if self.plotter.iren.interactor.GetInteractorStyle().GetState():  # The user is turning the blade.
            return
        text = self.probe(*self.plotter.iren.get_event_position())
        if text != self.probe_text.GetInput():
            self.probe_text.SetInput(text)
            self.plotter.render()

    def _next_group(self, step: int) -> None:
        """Keeps the quantity, where the next group has it."""
        current = self.shown.field
        groups = list(dict.fromkeys(field.group for field in self.blade.fields.values()))
        members = self.blade.fields_of(groups[(groups.index(current.group) + step) % len(groups)])
        self.change(field=next((field for field in members if field.quantity is current.quantity), members[0]))

    def _next_field(self, step: int) -> None:
        members = self.blade.fields_of(self.shown.field.group)
        self.change(field=members[(members.index(self.shown.field) + step) % len(members)])

    def _switch(self, name: str) -> None:
        self.change(**{name: not getattr(self.shown, name)})

    def _deform(self) -> None:
        self.deformed = not self.deformed
        self.change()

    def _magnify(self, factor: float) -> None:
        self.deformed = True
        self.zoom = float(np.clip(self.zoom * factor, *_ZOOM_RANGE))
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
        self.help_text.SetInput("h  help" if self.help_text.GetInput() == whole else whole)
