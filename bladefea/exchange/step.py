"""One blade as a STEP solid, in mm."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline

from bladefea.arguments import as_path, require_type
from bladefea.arrays import Floats
from bladefea.errors import AnalysisError
from bladefea.files import whole_file
from bladefea.geometry.blade import Blade
from bladefea.geometry.cad.console import silenced
from bladefea.geometry.properties import volume_mm3
from bladefea.geometry.sections import cosine_stations
from bladefea.geometry.skin import skin_radii
from bladefea.gmsh_session import gmsh_session

STEP_SUFFIXES = (".step", ".stp")

# CAD programs reject faces of no width, so an open edge and the tip keep these shares of the diameter.
_LEAST_THICKNESS = 2e-5
_LEAST_CHORD = 5e-4
# The solid's volume may differ from the blade's by this share. A larger error means that a spline has overshot.
_VOLUME_TOLERANCE = 0.005
# The splines pass through this many radii and chord stations. Four depths are the least that a cubic needs.
_RADII = 49
_STATIONS = 41
_DEPTHS = 4
# These are the axes of the control net.
_RADIAL, _CHORDWISE, _THROUGH = range(3)


def write_step(blade: Blade, path: Path | str) -> None:
    """Writes one blade, from the hub radius to the tip, as a STEP solid in mm with B-spline faces.

    Args:
        blade: The blade.
        path: The file to write, usually ending in .step or .stp.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4.0, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> bladefea.write_step(blade, "blade.step")
    """
    require_type("blade", blade, Blade, "The order is write_step(blade, path).")
    path = as_path("path", path)
    net, knots, closed = _control_net(blade)
    # Each face is one end of one axis of the net: the root, the tip, the face, the back and any blunt edge.
    sides = [(_RADIAL, 0), (_RADIAL, -1), (_THROUGH, 0), (_THROUGH, -1)]
    sides += [(_CHORDWISE, end) for end in (0, -1) if not closed[end]]
    with gmsh_session() as gmsh, tempfile.TemporaryDirectory() as folder:
        occ = gmsh.model.occ
        faces = [_face(occ, np.moveaxis(net, axis, 0)[end], knots[:axis] + knots[axis + 1 :]) for axis, end in sides]
        solid = occ.addVolume([occ.addSurfaceLoop(faces, sewing=True)])
        occ.synchronize()
        # The unsewn faces and the control points are removed, or else they would be written too.
        kept = {abs(tag) for _, tag in gmsh.model.getBoundary([(3, solid)])}
        occ.remove([(2, tag) for _, tag in occ.getEntities(2) if tag not in kept], recursive=True)
        occ.remove([point for point in occ.getEntities(0) if not len(gmsh.model.getAdjacencies(*point)[0])])
        occ.synchronize()
        error = occ.getMass(3, solid) / volume_mm3(blade) - 1
        if not abs(error) < _VOLUME_TOLERANCE:
            raise AnalysisError(
                f"{path}: the solid's volume is {error:+.1%} off the blade's, so it was not written. "
                "Look for a jump in the tables, or write the surface as STL."
            )
        # OpenCASCADE fails on some file names and says so only on the console. So it writes under a plain name.
        written = Path(folder) / "blade.step"
        with silenced():
            gmsh.write(str(written))
        with whole_file(path) as scratch:
            scratch.write_bytes(written.read_bytes())


def _control_net(blade: Blade) -> tuple[Floats, list[Floats], list[bool]]:
    """The control points and knots of one cubic spline that fills the blade, so that its faces meet exactly.

    The third value says for the leading and the trailing edge whether it is closed: there the face and the back meet.
    """
    r_R = skin_radii(blade, _RADII)
    x_c = cosine_stations(_STATIONS)
    depth = np.linspace(0, 1, _DEPTHS)
    chords = np.maximum(blade.radial.chord_mm, _LEAST_CHORD * blade.diameter_mm)
    blade = replace(blade, radial=replace(blade.radial, chord_mm=chords))
    back, face = blade.offsets_mm(r_R[:, None], x_c)
    least = _LEAST_THICKNESS * blade.diameter_mm
    thickness = np.maximum(back - face, least)
    closed = [bool(np.all(thickness[:, end] <= least)) for end in (0, -1)]
    for end in (0, -1):
        if closed[end]:
            thickness[:, end] = 0
    offset = ((back + face) / 2)[..., None] + thickness[..., None] * (depth - 0.5)
    net = blade.wrap_mm(r_R[:, None, None], x_c[:, None], offset)

    knots = []
    for axis, parameter in enumerate([r_R, np.linspace(0, 1, len(x_c)), depth]):
        spline = make_interp_spline(parameter, net, axis=axis)
        net = np.moveaxis(spline.c, 0, axis)
        knots.append(spline.t)
    return net, knots, closed


def _face(occ: Any, net: Floats, knots: list[Floats]) -> int:
    u, u_counts = np.unique(knots[0], return_counts=True)
    v, v_counts = np.unique(knots[1], return_counts=True)
    points = [occ.addPoint(*point) for point in net.transpose(1, 0, 2).reshape(-1, 3)]
    return int(
        occ.addBSplineSurface(points, len(net), knotsU=u, knotsV=v, multiplicitiesU=u_counts, multiplicitiesV=v_counts)
    )
