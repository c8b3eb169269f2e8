"""The blade's mesh: the elements on the expanded face, and the layers in the clamped section."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from bladefea import palette
from bladefea.arrays import Floats, Ints
from bladefea.mesh.blade_mesh import BladeMesh
from bladefea.report.charts.drawing import WIDTH, sheet
from bladefea.report.charts.planform import ExpandedOutline, Planform
from bladefea.results.surface import HALF_EDGES

# The largest size of the face and of the section, and the room for the lettering, in inches.
_FACE = (5.5, 4.2)
_SECTION = (4.5, 1.2)
_CAPTION = 0.35
_TITLE = 0.4
# The outline is drawn through this many radii.
_RADII = 200


def mesh_figure(mesh: BladeMesh) -> Figure:
    blade = mesh.blade
    clamp_r_R = float(mesh.r_R.min())
    r_R = np.linspace(clamp_r_R, mesh.r_R.max(), _RADII)
    leading_edge_mm = blade.ahead_of_generator_mm(r_R, 0.0)
    outline = ExpandedOutline(r_R, leading_edge_mm, blade.chord_mm(r_R), blade.radius_mm, blade.hand)
    width, height = outline.fitted(*_FACE)
    section = _clamped_section(mesh)
    foot = float(section[mesh.clamped, 1].max()) + _CAPTION + 0.2
    figure, axes = sheet(foot + height + _TITLE)

    planform = Planform(outline, "face", (WIDTH / 2, foot), width)
    axes.fill(*planform.border(), color=palette.WASH, lw=0)
    _draw_edges(axes, np.column_stack(planform.at(mesh.r_R, mesh.x_c)), mesh.side("face"))
    planform.draw_border(axes)
    x, y = planform.at(blade.hub_r_R, [0.0, 1.0])
    axes.plot(x, y, "--", color=palette.SECONDARY)
    _draw_edges(axes, section, mesh.surface[mesh.clamped[mesh.surface].all(axis=1)])

    title = f"{len(mesh.tets):,} ten-node elements in {mesh.layers} layers, {len(mesh.points_mm):,} nodes"
    axes.text(WIDTH / 2, foot + height + 0.15, title, ha="center", weight="bold")
    face_caption = f"Expanded face. The dashed line is the hub radius, {blade.hub_r_R:.2f}R."
    section_caption = f"Clamped section at {clamp_r_R:.2f}R: leading edge left, back up"
    axes.text(WIDTH / 2, foot - 0.2, face_caption, ha="center", color=palette.MUTED)
    axes.text(WIDTH / 2, _CAPTION - 0.2, section_caption, ha="center", color=palette.MUTED)
    return figure


def _clamped_section(mesh: BladeMesh) -> Floats:
    """The place on the sheet of each clamped node, (nodes, 2). The rows of the other nodes are zero."""
    r_R = mesh.r_R[mesh.clamped]
    x_c = mesh.x_c[mesh.clamped]
    back, face = mesh.blade.offsets_mm(r_R, x_c)
    along_mm = (x_c - 0.5) * mesh.blade.chord_mm(r_R)
    up_mm = face + mesh.depth[mesh.clamped] * (back - face) - face.min()
    scale = min(_SECTION[0] / np.ptp(along_mm), _SECTION[1] / np.ptp(up_mm))
    points = np.zeros((len(mesh.points_mm), 2))
    points[mesh.clamped] = np.column_stack([WIDTH / 2 + scale * along_mm, _CAPTION + scale * up_mm])
    return points


def _draw_edges(axes: Axes, points: Floats, faces: Ints) -> None:
    ends = np.unique(np.sort(faces[:, HALF_EDGES].reshape(-1, 2), axis=1), axis=0)
    axes.add_collection(LineCollection(list(points[ends]), colors=palette.PRIMARY, linewidths=0.4), autolim=False)
