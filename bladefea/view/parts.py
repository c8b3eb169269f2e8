"""A result as ordinary pyvista data sets. Making them needs no OpenGL."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyvista

from bladefea.arrays import Floats, Ints
from bladefea.errors import InputError, suggestion
from bladefea.results.fields import FATIGUE, Field, blade_fields, displacement
from bladefea.results.result import Result
from bladefea.results.store import read_result
from bladefea.results.surface import Surface, blade_surface, hot_spots, outside_hub

# A cut along a row of nodes would meet whole faces, so it passes this far (r/R) to one side.
_BESIDE = 2e-5
_DIRECTIONS_ALONG_SPAN = 24
# The largest deflection is drawn at about this share of the blade's size.
_DRAWN_DEFLECTION = 0.1


def blade_parts(
    result: Result | Path | str,
    field: str | None = None,
    *,
    magnify: float = 0.0,
    cut_r_R: float | None = None,
) -> pyvista.MultiBlock:
    """The blade outside the hub with one field, from a result or its folder; by default the largest stress range.

    The blocks are "surface", "element edges", "outline", "patches", "hot spots" and "directions", and with a cut
    "section" and "section edges". A block with nothing to show is empty. `magnify` times the displacement is added.
    """
    blade = ShownBlade.of(result)
    return pyvista.MultiBlock(blade.parts(blade.field(field), magnify, cut_r_R))


@dataclass(frozen=True, eq=False)
class ShownBlade:
    result: Result
    surface: Surface
    fields: dict[str, Field]

    @staticmethod
    def of(source: Result | Path | str) -> "ShownBlade":
        result = source if isinstance(source, Result) else read_result(source)
        if not (fields := blade_fields(result)):
            raise InputError(
                f"{'This result' if result is source else source}: there is no map of the blade to show. "
                "Run the check with the blade group, on a case with [ice], [[load_case]] or [modes]."
            )
        return ShownBlade(result, blade_surface(result), fields)

    @cached_property
    def size_mm(self) -> float:
        return float(np.ptp(self.surface.points_mm @ self.surface.view("face").T, axis=0).max())

    @cached_property
    def radii(self) -> tuple[float, float]:
        """r/R at the hub and at the tip."""
        return float(self.surface.r_R.min()), float(self.surface.r_R.max())

    def field(self, name: str | None) -> Field:
        """By its name, or by its load case's."""
        if name is None:
            ranges = [field for field in self.fields.values() if field.quantity == "stress range"]
            return max(ranges, key=lambda field: field.recorded[0] if field.recorded else 0, default=self._first)
        typed = " ".join(name.lower().split())
        for field in self.fields.values():
            if typed in (field.name.lower(), field.group.lower()):
                return field
        raise InputError(f"This result has no field '{name}'. {suggestion(name, self.fields)}")

    def magnification(self, group: str) -> float:
        """A round factor that shows the displacement, the same for load cases that are compared; 0 without one."""
        moved = displacement(self.result, group)
        if moved is None:
            return 0.0
        deflection = self.fields.get(f"{group} deflection")
        largest = deflection.scale.high if deflection else np.linalg.norm(moved, axis=1).max()
        return float(f"{_DRAWN_DEFLECTION * self.size_mm / largest:.1g}")

    def load_cases(self, group: str) -> list[str]:
        """Those that a group's fields come from."""
        data = self.result.data
        solved = data.get("load_cases", ())
        group = data["fatigue"]["pair"] if group == FATIGUE and group not in solved else group
        return [name for name in group.split("-") if name in solved]

    def patches(self, group: str) -> dict[str, list[dict[str, Any]]]:
        """By load case, each with its `side`, `r_R`, `x_c` and `pressure_MPa`. A pressure field is no patch."""
        found = {}
        for name in self.load_cases(group):
            entry = self.result.data["load_cases"][name]
            if patches := entry.get("patches") or (entry.get("patch") and [entry | entry["patch"]]):
                found[name] = patches
        return found

    def parts(self, field: Field, magnify: float, cut_r_R: float | None) -> dict[str, pyvista.PolyData]:
        if not np.isfinite(magnify):
            raise InputError(f"magnify is {magnify}. Give a number, such as 10.")
        assert self.result.mesh is not None
        surface, moved = self.surface, displacement(self.result, field.group)
        points_mm = self.result.mesh.points_mm + (0 if moved is None else magnify * moved)
        skin = _triangles(points_mm[surface.nodes], surface.triangles())
        self._describe(skin, field, surface.nodes)
        skin.cell_data["part"] = np.repeat(surface.parts, 4)
        parts = {
            "surface": skin,
            "element edges": self._lines(skin, surface.element_edges()),
            "outline": self._lines(skin, np.vstack([surface.outline("face"), surface.outline("back")])),
            "patches": self._patches(skin, field.group),
            "hot spots": self._hot_spots(skin, field, cut_r_R),
            "directions": self._directions(skin, field.group, cut_r_R),
        }
        if cut_r_R is None:
            return parts
        level = self.cut_level(cut_r_R)
        for name in ("surface", "element edges", "outline", "patches"):
            if parts[name].n_cells:
                parts[name] = parts[name].clip_scalar(scalars="r/R", value=level)
        parts["surface"].set_active_scalars(field.name)
        return parts | self._section(points_mm, field, level)

    @cached_property
    def normals(self) -> Floats:
        """At each point of the surface, outward from the face or the back where it lies on one."""
        normals = np.zeros_like(self.surface.points_mm)
        for triangles, weight in ((self.surface.triangles("face", "back"), 1.0), (self.surface.triangles(), 1e-6)):
            a, b, c = self.surface.points_mm[triangles].transpose(1, 0, 2)
            np.add.at(normals, triangles, weight * np.cross(b - a, c - a)[:, None])
        return np.asarray(normals / np.linalg.norm(normals, axis=1, keepdims=True))

    @property
    def _first(self) -> Field:
        return next(iter(self.fields.values()))

    def _describe(self, data: pyvista.DataSet, field: Field, nodes: Ints) -> None:
        for name in ("r/R", "x/c", "depth"):
            data.point_data[name] = self.result.fields[name][nodes]
        data.point_data[field.name] = field.values[nodes]
        data.set_active_scalars(field.name)

    def _lines(self, skin: pyvista.PolyData, segments: Ints) -> pyvista.PolyData:
        used, ends = np.unique(segments, return_inverse=True)
        lines = _segments(skin.points[used], ends.reshape(-1, 2))
        lines.point_data.set_array(self.surface.r_R[used], "r/R")
        lines.point_data.set_array(self.normals[used], "outward")
        return lines

    def _patches(self, skin: pyvista.PolyData, group: str) -> pyvista.PolyData:
        """Each patch's triangles. The mesh follows the patches, so a triangle is in or out by its middle."""
        found: list[tuple[Ints, str, dict[str, Any]]] = []
        for name, listed in self.patches(group).items():
            for patch in listed:
                triangles = self.surface.triangles(patch["side"])
                r_R, x_c = self.surface.r_R[triangles].mean(axis=1), self.surface.x_c[triangles].mean(axis=1)
                (r0, r1), (x0, x1) = patch["r_R"], patch["x_c"]
                found.append((triangles[(r0 < r_R) & (r_R < r1) & (x0 < x_c) & (x_c < x1)], name, patch))
        counts = [len(triangles) for triangles, _, _ in found]
        if not sum(counts):
            return pyvista.PolyData()
        # No two patches share a point, so each keeps its own border.
        nodes = len(self.surface.nodes)
        apart = np.vstack([triangles + i * nodes for i, (triangles, _, _) in enumerate(found)])
        used, corners = np.unique(apart, return_inverse=True)
        patches = _triangles(skin.points[used % nodes], corners.reshape(-1, 3))
        patches.point_data.set_array(self.surface.r_R[used % nodes], "r/R")
        patches.point_data.set_array(self.normals[used % nodes], "outward")
        patches.cell_data["pressure_MPa"] = np.repeat([patch["pressure_MPa"] for _, _, patch in found], counts)
        patches.cell_data["patch"] = np.repeat(np.arange(len(found)), counts)
        patches.cell_data["load case"] = np.repeat([name for _, name, _ in found], counts)
        patches.cell_data["side"] = np.repeat([patch["side"] for _, _, patch in found], counts)
        return patches

    def _hot_spots(self, skin: pyvista.PolyData, field: Field, cut_r_R: float | None) -> pyvista.PolyData:
        spots = hot_spots(self.result, self.surface, field).values()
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
    def _spread(self) -> Ints:
        """Points of the face and the back, about evenly apart."""
        chosen = []
        for side in ("face", "back"):
            points = np.setdiff1d(self.surface.triangles(side), self.surface.outline(side))
            seen = (
                self.surface.points_mm[points] @ self.surface.view(side)[:2].T * _DIRECTIONS_ALONG_SPAN / self.size_mm
            )
            nearest_first = np.argsort(np.linalg.norm(seen - seen.round(), axis=1))
            first = np.unique(seen.round().astype(int)[nearest_first], axis=0, return_index=True)[1]
            chosen.append(points[nearest_first[first]])
        return np.concatenate(chosen)

    def _directions(self, skin: pyvista.PolyData, group: str, cut_r_R: float | None) -> pyvista.PolyData:
        """Strokes along the principal stress of largest magnitude, under each of the group's load cases."""
        fields, names = self.result.fields, self.load_cases(group)
        points = self._spread[self.surface.r_R[self._spread] <= (cut_r_R or 1)]
        nodes, ends, stress = self.surface.nodes[points], [], []
        if not (names and len(points)):
            return pyvista.PolyData()
        for name in names:
            half = 0.4 * self.size_mm / _DIRECTIONS_ALONG_SPAN * fields[f"{name} principal direction"][nodes]
            ends.append(np.stack([skin.points[points] - half, skin.points[points] + half], axis=1))
            largest, smallest = fields[f"{name} max principal"][nodes], fields[f"{name} min principal"][nodes]
            stress.append(np.where(largest >= -smallest, largest, smallest))
        strokes = np.vstack(ends).reshape(-1, 3)
        lines = _segments(strokes, np.arange(len(strokes)).reshape(-1, 2))
        lines.point_data.set_array(np.tile(np.repeat(self.normals[points], 2, axis=0), (len(names), 1)), "outward")
        lines.cell_data["principal_MPa"] = np.concatenate(stress)
        lines.cell_data["load case"] = np.repeat(names, len(points))
        return lines

    def cut_level(self, cut_r_R: float) -> float:
        hub, tip = self.radii
        if not hub - 5e-4 <= cut_r_R <= 1:
            raise InputError(f"The cut at r/R {cut_r_R:g} misses the blade. Give an r/R from {hub:.3f} to 1.")
        return float(np.clip(cut_r_R - _BESIDE, hub + _BESIDE, tip - _BESIDE))

    def _section(self, points_mm: Floats, field: Field, level: float) -> dict[str, pyvista.PolyData]:
        """The cut through the elements, and the lines in which it meets their faces."""
        from bladefea.mesh.tets import FACES

        tets = outside_hub(self.result)
        r_R = self.result.fields["r/R"][tets]
        nodes, tets = np.unique(tets[(r_R.min(axis=1) < level) & (r_R.max(axis=1) > level)], return_inverse=True)
        tets = tets.reshape(-1, 10)
        faces = tets[:, FACES].reshape(-1, 6)
        faces = faces[np.unique(np.sort(faces[:, :3], axis=1), axis=0, return_index=True)[1]]
        kinds, parts = pyvista.CellType, {}
        for name, cells in (
            ("section", {kinds.QUADRATIC_TETRA: tets}),
            ("section edges", {kinds.QUADRATIC_TRIANGLE: faces}),
        ):
            grid = pyvista.UnstructuredGrid(cells, points_mm[nodes])
            self._describe(grid, field, nodes)
            if field.quantity == "pressure":
                grid.point_data[field.name] = np.zeros(len(nodes))  # it acts on the surface alone
            parts[name] = grid.contour([level], scalars="r/R")
            parts[name].set_active_scalars(field.name)
        return parts


def _triangles(points_mm: Floats, corners: Ints) -> pyvista.PolyData:
    return pyvista.PolyData(points_mm, faces=np.column_stack([np.full(len(corners), 3), corners]).ravel())


def _segments(points_mm: Floats, ends: Ints) -> pyvista.PolyData:
    return pyvista.PolyData(points_mm, lines=np.column_stack([np.full(len(ends), 2), ends]).ravel())
