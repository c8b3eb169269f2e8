"""A result as ordinary pyvista data sets. Making them needs no OpenGL."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pyvista

from bladefea.arguments import as_number, require_type, wrong_argument
from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError
from bladefea.mesh.tets import FACES, TetMesh
from bladefea.results.fields import (
    DEFLECTION,
    PRESSURE,
    STRESS_RANGE,
    Field,
    Group,
    NodePlaces,
    blade_fields,
    displacement,
    dominant_principal,
    field_named,
    highest,
    node_places,
)
from bladefea.results.load_cases import LoadedPatch
from bladefea.results.result import Result
from bladefea.results.store import read_result
from bladefea.results.surface import QUARTERS, SIDES, Surface, blade_surface, hot_spots, outside_hub

# A cut along a row of nodes would meet whole faces, so it passes this far (r/R) to one side.
_BESIDE = 2e-5
# A message gives the hub's r/R to three decimals, so a cut may lie this far inside the hub.
_ROUNDED_R_R = 5e-4
# So many strokes show the principal directions from root to tip, each this share of their spacing long.
_STROKES_ALONG_SPAN = 24
_STROKE_LENGTH = 0.8
# The largest deflection is drawn at about this share of the blade's size.
_DRAWN_DEFLECTION = 0.1


def blade_parts(
    result: Result | Path | str,
    field: str | None = None,
    *,
    magnify: float = 0.0,
    cut_r_R: float | None = None,
) -> pyvista.MultiBlock:
    """The blade outside the hub with one field, as pyvista data sets. It needs no OpenGL and no screen.

    Args:
        result: A `Result`, or the folder of a saved one.
        field: A field's name, such as "LC1 von Mises", or a load case's name for its first field. The default is the
            largest stress range.
        magnify: The displacement is multiplied by this and added to the points. 0 gives the shape at rest.
        cut_r_R: The r/R at which the blade is cut. The part outside it is left out.

    Returns:
        Blocks in mm, named "surface", "element edges", "outline", "patches", "hot spots" and "directions". A cut adds
        "section" and "section edges". A block with nothing to show is empty.

    Example:
        >>> import bladefea
        >>> result = bladefea.check(bladefea.example_path(), only="blade", refine=0.35)
        >>> parts = bladefea.blade_parts(result, "LC1 von Mises", cut_r_R=0.5)
        >>> section = parts["section"]
        >>> section.active_scalars_name
        'LC1 von Mises'
        >>> round(float(section["r/R"].mean()), 2)
        0.5
    """
    magnify = as_number("magnify", magnify)
    blade = ShownBlade.of(result)
    return pyvista.MultiBlock(blade.blocks(blade.field(field), magnify, blade.checked_cut(cut_r_R)).by_name())


@dataclass(frozen=True, eq=False)
class Section:
    """A cut through the elements, and the lines in which it meets their faces."""

    triangles: pyvista.PolyData
    edges: pyvista.PolyData


@dataclass(frozen=True, eq=False)
class Blocks:
    surface: pyvista.PolyData
    element_edges: pyvista.PolyData
    outline: pyvista.PolyData
    patches: pyvista.PolyData
    hot_spots: pyvista.PolyData
    directions: pyvista.PolyData
    section: Section | None = None

    def by_name(self) -> dict[str, pyvista.PolyData]:
        """Under the names that `blade_parts` gives them."""
        named = {
            "surface": self.surface,
            "element edges": self.element_edges,
            "outline": self.outline,
            "patches": self.patches,
            "hot spots": self.hot_spots,
            "directions": self.directions,
        }
        if self.section is not None:
            named |= {"section": self.section.triangles, "section edges": self.section.edges}
        return named


@dataclass(frozen=True, eq=False, repr=False)
class ShownBlade:
    """A result that has maps, and all that is needed to draw them."""

    result: Result
    mesh: TetMesh
    places: NodePlaces
    surface: Surface
    fields: dict[str, Field]

    @staticmethod
    def of(source: Result | Path | str) -> "ShownBlade":
        if not isinstance(source, Result | str | os.PathLike):
            advice = "bladefea.check(case) returns a Result."
            raise wrong_argument("result", "a Result or the folder of a saved one", source, advice)
        result = source if isinstance(source, Result) else read_result(source)
        places = node_places(result)
        fields = blade_fields(result)
        if result.mesh is None or places is None or not fields:
            raise InputError(
                f"{'This result' if result is source else source}: there is no map of the blade to show. "
                "Run the check with the blade group, on a case with [ice], [[load_case]] or [modes]."
            )
        return ShownBlade(result, result.mesh, places, blade_surface(result), fields)

    @cached_property
    def size_mm(self) -> float:
        return float(np.ptp(self.surface.points_mm @ self.surface.view("face").T, axis=0).max())

    @cached_property
    def radii(self) -> tuple[float, float]:
        """r/R at the hub and at the tip."""
        return float(self.surface.r_R.min()), float(self.surface.r_R.max())

    def field(self, name: str | None) -> Field:
        """The field that a user asks for, or else the largest stress range, or else the first field."""
        if name is None:
            return highest(self.fields.values(), STRESS_RANGE) or next(iter(self.fields.values()))
        require_type("field", name, str, 'Give a name, such as "LC1 von Mises".')
        return field_named(self.fields, name)

    def fields_of(self, group: Group) -> list[Field]:
        return [field for field in self.fields.values() if field.group == group]

    def checked_cut(self, cut_r_R: float | None) -> float | None:
        """The radius that a user gives for the cut, as a float."""
        if cut_r_R is None:
            return None
        r_R = as_number("cut_r_R", cut_r_R)
        hub, _ = self.radii
        if not hub - _ROUNDED_R_R <= r_R <= 1:
            raise InputError(f"The cut at r/R {r_R:g} misses the blade. Give an r/R from {hub:.3f} to 1.")
        return r_R

    def magnification(self, group: Group) -> float:
        """A round factor that shows the displacement, or 0 if there is none. Load cases on one scale share it."""
        moved = displacement(self.result, group)
        if moved is None:
            return 0.0
        deflection = next((field for field in self.fields_of(group) if field.quantity is DEFLECTION), None)
        largest = deflection.scale.high if deflection else np.linalg.norm(moved, axis=1).max()
        return float(f"{_DRAWN_DEFLECTION * self.size_mm / largest:.1g}")

    def patches(self, group: Group) -> dict[str, tuple[LoadedPatch, ...]]:
        """The patches of each of the group's load cases that has any. A pressure field is not a patch."""
        found = {}
        for name in group.load_cases:
            case = self.result.load_cases[name]
            if case.patches:
                found[name] = case.patches
            elif case.patch:
                found[name] = (LoadedPatch(**vars(case.patch), area_m2=case.area_m2, pressure_MPa=case.pressure_MPa),)
        return found

    def blocks(self, field: Field, magnify: float, cut_r_R: float | None) -> Blocks:
        surface = self.surface
        moved = displacement(self.result, field.group)
        points_mm = self.mesh.points_mm + (0 if moved is None else magnify * moved)
        skin = _triangles(points_mm[surface.nodes], surface.triangles())
        self._add_arrays(skin, field, surface.nodes)
        skin.cell_data["part"] = np.repeat(surface.parts, len(QUARTERS))
        whole = Blocks(
            surface=skin,
            element_edges=self._lines(skin, surface.element_edges()),
            outline=self._lines(skin, np.vstack([surface.outline(side) for side in SIDES])),
            patches=self._patches(skin, field.group),
            hot_spots=self._hot_spots(skin, field, cut_r_R),
            directions=self._directions(skin, field.group, cut_r_R),
        )
        if cut_r_R is None:
            return whole
        hub, tip = self.radii
        level = float(np.clip(cut_r_R - _BESIDE, hub + _BESIDE, tip - _BESIDE))
        cut = replace(
            whole,
            surface=_inside(whole.surface, level),
            element_edges=_inside(whole.element_edges, level),
            outline=_inside(whole.outline, level),
            patches=_inside(whole.patches, level),
            section=self._section(points_mm, field, level),
        )
        cut.surface.set_active_scalars(field.name)
        return cut

    @cached_property
    def normals(self) -> Floats:
        """At each point of the surface, outward from the face or the back where it lies on one."""
        normals = np.zeros_like(self.surface.points_mm)
        # The tiny weight gives a normal to the points that lie on neither side.
        for triangles, weight in ((self.surface.triangles("face", "back"), 1.0), (self.surface.triangles(), 1e-6)):
            a, b, c = self.surface.points_mm[triangles].transpose(1, 0, 2)
            np.add.at(normals, triangles, weight * np.cross(b - a, c - a)[:, None])
        return np.asarray(normals / np.linalg.norm(normals, axis=1, keepdims=True))

    def _add_arrays(self, data: pyvista.DataSet, field: Field, nodes: Ints) -> None:
        data.point_data["r/R"] = self.places.r_R[nodes]
        data.point_data["x/c"] = self.places.x_c[nodes]
        data.point_data["depth"] = self.places.depth[nodes]
        data.point_data[field.name] = field.values[nodes]
        data.set_active_scalars(field.name)

    def _lines(self, skin: pyvista.PolyData, segments: Ints) -> pyvista.PolyData:
        used, ends = np.unique(segments, return_inverse=True)
        lines = _segments(skin.points[used], ends.reshape(-1, 2))
        lines.point_data.set_array(self.surface.r_R[used], "r/R")
        lines.point_data.set_array(self.normals[used], "outward")
        return lines

    def _patches(self, skin: pyvista.PolyData, group: Group) -> pyvista.PolyData:
        """Each patch's triangles. The mesh follows the patches, so a triangle is in or out by its middle."""
        found: list[tuple[Ints, str, LoadedPatch]] = []
        for name, listed in self.patches(group).items():
            for patch in listed:
                triangles = self.surface.triangles("face" if patch.side == "face" else "back")
                r_R = self.surface.r_R[triangles].mean(axis=1)
                x_c = self.surface.x_c[triangles].mean(axis=1)
                inside = (patch.r_R[0] < r_R) & (r_R < patch.r_R[1]) & (patch.x_c[0] < x_c) & (x_c < patch.x_c[1])
                found.append((triangles[inside], name, patch))
        counts = [len(triangles) for triangles, _, _ in found]
        if not sum(counts):
            return pyvista.PolyData()
        # Each patch gets its own copy of its points, so that two patches that touch keep their own borders.
        nodes = len(self.surface.nodes)
        apart = np.vstack([triangles + i * nodes for i, (triangles, _, _) in enumerate(found)])
        used, corners = np.unique(apart, return_inverse=True)
        patches = _triangles(skin.points[used % nodes], corners.reshape(-1, 3))
        patches.point_data.set_array(self.surface.r_R[used % nodes], "r/R")
        patches.point_data.set_array(self.normals[used % nodes], "outward")
        patches.cell_data["pressure_MPa"] = np.repeat([patch.pressure_MPa for _, _, patch in found], counts)
        patches.cell_data["patch"] = np.repeat(np.arange(len(found)), counts)
        patches.cell_data["load case"] = np.repeat([name for _, name, _ in found], counts)
        patches.cell_data["side"] = np.repeat([patch.side for _, _, patch in found], counts)
        return patches

    def _hot_spots(self, skin: pyvista.PolyData, field: Field, cut_r_R: float | None) -> pyvista.PolyData:
        spots = hot_spots(self.surface, field).values()
        kept = [spot for spot in spots if cut_r_R is None or spot.at.r_R <= cut_r_R + _BESIDE]
        if not kept:
            return pyvista.PolyData()
        points = [spot.point for spot in kept]
        marks = pyvista.PolyData(skin.points[points])
        marks.point_data[field.name] = [spot.value for spot in kept]
        marks.point_data["r/R"] = [spot.at.r_R for spot in kept]
        marks.point_data["x/c"] = [spot.at.x_c for spot in kept]
        marks.point_data["side"] = [spot.at.side for spot in kept]
        return marks

    @cached_property
    def _stroke_points(self) -> Ints:
        """The points of the face and the back that lie nearest to the crossings of a square grid."""
        chosen = []
        for side in SIDES:
            points = np.setdiff1d(self.surface.triangles(side), self.surface.outline(side))
            seen_mm = self.surface.points_mm[points] @ self.surface.view(side)[:2].T
            on_grid = seen_mm * _STROKES_ALONG_SPAN / self.size_mm
            nearest_first = np.argsort(np.linalg.norm(on_grid - on_grid.round(), axis=1))
            _, first = np.unique(on_grid.round().astype(int)[nearest_first], axis=0, return_index=True)
            chosen.append(points[nearest_first[first]])
        return np.concatenate(chosen)

    def _directions(self, skin: pyvista.PolyData, group: Group, cut_r_R: float | None) -> pyvista.PolyData:
        """Strokes along the principal stress of largest magnitude, under each of the group's load cases."""
        names = group.load_cases
        points = self._stroke_points[self.surface.r_R[self._stroke_points] <= (cut_r_R or 1)]
        if not (names and len(points)):
            return pyvista.PolyData()
        nodes = self.surface.nodes[points]
        ends = []
        stress = []
        for name in names:
            principal_MPa, direction = dominant_principal(self.result, name)
            half = _STROKE_LENGTH / 2 * self.size_mm / _STROKES_ALONG_SPAN * direction[nodes]
            ends.append(np.stack([skin.points[points] - half, skin.points[points] + half], axis=1))
            stress.append(principal_MPa[nodes])
        strokes = np.vstack(ends).reshape(-1, 3)
        lines = _segments(strokes, np.arange(len(strokes)).reshape(-1, 2))
        lines.point_data.set_array(np.tile(np.repeat(self.normals[points], 2, axis=0), (len(names), 1)), "outward")
        lines.cell_data["principal_MPa"] = np.concatenate(stress)
        lines.cell_data["load case"] = np.repeat(names, len(points))
        return lines

    def _section(self, points_mm: Floats, field: Field, level: float) -> Section:
        tets = outside_hub(self.mesh, self.places)
        r_R = self.places.r_R[tets]
        is_cut = (r_R.min(axis=1) < level) & (r_R.max(axis=1) > level)
        nodes, tets = np.unique(tets[is_cut], return_inverse=True)
        tets = tets.reshape(-1, 10)
        faces = tets[:, FACES].reshape(-1, 6)
        _, each_once = np.unique(np.sort(faces[:, :3], axis=1), axis=0, return_index=True)

        def cut(kind: pyvista.CellType, cells: Ints) -> pyvista.PolyData:
            grid = pyvista.UnstructuredGrid({kind: cells}, points_mm[nodes])
            self._add_arrays(grid, field, nodes)
            if field.quantity is PRESSURE:
                # A pressure acts on the surface alone.
                grid.point_data[field.name] = np.zeros(len(nodes))
            contour: pyvista.PolyData = grid.contour([level], scalars="r/R")
            contour.set_active_scalars(field.name)
            return contour

        kinds = pyvista.CellType
        return Section(cut(kinds.QUADRATIC_TETRA, tets), cut(kinds.QUADRATIC_TRIANGLE, faces[each_once]))


def _inside(data: pyvista.PolyData, r_R: float) -> pyvista.PolyData:
    return data.clip_scalar(scalars="r/R", value=r_R) if data.n_cells else data


def _triangles(points_mm: Floats, corners: Ints) -> pyvista.PolyData:
    return pyvista.PolyData(points_mm, faces=np.column_stack([np.full(len(corners), 3), corners]).ravel())


def _segments(points_mm: Floats, ends: Ints) -> pyvista.PolyData:
    return pyvista.PolyData(points_mm, lines=np.column_stack([np.full(len(ends), 2), ends]).ravel())
