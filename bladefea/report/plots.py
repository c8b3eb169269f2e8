"""The figures that the `plot` methods of a blade, a mesh, a solution and a result return."""

import numpy as np
from matplotlib.figure import Figure

from bladefea import palette
from bladefea.arguments import require_type
from bladefea.assess.outline import blade_outline
from bladefea.errors import InputError, suggestion
from bladefea.fem.model import Solution
from bladefea.fem.stress import principal_values, von_mises
from bladefea.geometry.blade import Blade
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.report.charts.blade import outline_figure
from bladefea.report.charts.cad import cad_figure
from bladefea.report.charts.drawing import house_style, png
from bladefea.report.charts.maps import map_figure
from bladefea.report.charts.mesh import mesh_figure
from bladefea.report.charts.planform import ExpandedOutline
from bladefea.report.charts.utilisation import utilisation_chart
from bladefea.results import fields
from bladefea.results.result import Result
from bladefea.results.surface import blade_surface, mesh_surface

# A single map may be this tall, in inches.
_TALLEST = 3.2
# `Result.plot` takes this in place of a field's name.
_UTILISATION = "utilisation"


def plot_blade(blade: Blade) -> Figure:
    outline = blade_outline(blade)
    with house_style():
        return outline_figure(ExpandedOutline.of(outline.radial, blade.radius_mm, blade.hand), outline)


def cad_picture(blade: Blade) -> bytes:
    """A PNG file of what was understood of the CAD file that the blade comes from."""
    outline = blade_outline(blade)
    assert outline.cad is not None
    with house_style():
        return png(cad_figure(outline.cad, ExpandedOutline.of(outline.radial, blade.radius_mm, blade.hand)))


def plot_mesh(mesh: BladeMesh) -> Figure:
    with house_style():
        return mesh_figure(mesh)


def plot_solution(solution: Solution, name: str) -> Figure:
    mesh = solution.mesh
    if not isinstance(mesh, BladeMesh):
        raise InputError("Only a solution on a mesh from mesh_blade can be plotted.")
    require_type("field", name, str, 'Give a name, such as "von Mises".')
    principal = principal_values(solution.stress_MPa)
    values = {
        fields.VON_MISES: von_mises(solution.stress_MPa),
        fields.MAX_PRINCIPAL: principal[:, 2],
        fields.MIN_PRINCIPAL: principal[:, 0],
        fields.DEFLECTION: np.linalg.norm(solution.displacement_mm, axis=1),
    }
    quantity = next((each for each in values if each.name.lower() == name.lower()), None)
    if quantity is None:
        raise InputError(f"A solution has no field '{name}'. {suggestion(name, [each.name for each in values])}")
    group = fields.Group("solution", "own load case", "Solution:")
    field = fields.single_field(group, quantity, values[quantity], mesh.assessed)
    surface = mesh_surface(mesh, fields.NodePlaces(mesh.r_R, mesh.x_c, mesh.depth, mesh.assessed))
    outline = ExpandedOutline.of(blade_outline(mesh.blade).radial, mesh.blade.radius_mm, mesh.blade.hand)
    with house_style():
        return map_figure(outline, surface, [[field]], tallest=_TALLEST)


def plot_result(result: Result, name: str | None) -> Figure:
    if name is not None:
        require_type("field", name, str, 'Give a name, such as "LC1 von Mises".')
    with house_style():
        figure = _result_figure(result, name)
        if result.out_of_date:
            figure.text(0.01, 0.995, "May be out of date", va="top", weight="bold", color=palette.FAIL)
    return figure


def _result_figure(result: Result, name: str | None) -> Figure:
    maps = fields.blade_fields(result) if result.outline else {}
    if name == _UTILISATION or (name is None and not maps):
        return utilisation_chart(result)
    if not maps:
        raise InputError(
            f"This result has no field '{name}', since the blade was not solved. plot() alone draws its utilisations."
        )
    field = fields.leading_field(maps) if name is None else fields.field_named(maps, name)
    return map_figure(ExpandedOutline.of_result(result), blade_surface(result), [[field]], tallest=_TALLEST)
