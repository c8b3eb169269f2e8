"""From many measured sections to a smooth blade, as true to the file as the file itself is accurate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from scipy.ndimage import gaussian_filter1d

from bladefea.arrays import Floats
from bladefea.geometry.cad.cut import STATION_ANGLES, STATIONS, Section, angle_of, radius_of
from bladefea.geometry.cad.edge_shapes import Edge
from bladefea.geometry.cad.rows import fewest_rows
from bladefea.geometry.cad.smoothing import Smoother
from bladefea.geometry.sections import Profile, RadialTable, chord_angle

# A tip is taken to have no chord if that comes out under this share of the largest chord, or under the second share of
# the last one that was measured.
_POINTED_TIP = 0.025
_CLOSING_TIP = 0.35
# A corner outside this radius lies on the tip itself.
_ON_TIP_R_R = 0.9999
# If the sections end inside this radius, the tip was cut off flat.
_FLAT_TIP_R_R = 0.945
# The rows in a fillet follow from the rows within this distance outside it, in r/R.
_FIT_LENGTH_R_R = 0.15
# The size of the facets is averaged over about this many sections.
_POOLED_SECTIONS = 4
# Scatter hides the edge to this many times the scatter of the thickness.
_SCATTER_REACH = 4
# So many of the file's corners are used at most, in this many passes. Each reaches over this share of a facet.
_MOST_CORNERS = 20_000
_PASSES = 3
_CORNER_REACH = 0.85
# Corners nearer to an edge than this share of the chord belong to neither side.
_CLEAR_OF_EDGE = 0.003


@dataclass(frozen=True, eq=False)
class _Lines:
    """The nose-tail lines at the radii `r`. `angle` and `x` place their middles."""

    r: Floats
    chord: Floats
    pitch: Floats
    angle: Floats
    x: Floats

    @property
    def columns(self) -> Floats:
        return np.column_stack([self.chord, self.pitch, self.angle, self.x])

    def at(self, r: Floats) -> "_Lines":
        return _Lines(r, *(np.interp(r, self.r, column) for column in self.columns.T))

    @property
    def pitch_angle(self) -> Floats:
        return np.asarray(np.arctan2(self.pitch, 2 * np.pi * self.r))

    def offsets(self, angle: Floats, x: Floats) -> tuple[Floats, Floats]:
        """How far a point at each radius lies ahead of the line's middle, and toward the back."""
        around = self.r * ((angle - self.angle + np.pi) % (2 * np.pi) - np.pi)
        sin = np.sin(self.pitch_angle)
        cos = np.cos(self.pitch_angle)
        return around * cos + (x - self.x) * sin, (x - self.x) * cos - around * sin


def fair(
    sections: Sequence[Section], points: Floats, radius: float, hub_r_R: float, root_r_R: float
) -> tuple[RadialTable, tuple[Profile, ...]]:
    """The blade without the fillet that ends at `root_r_R`. `points` are the corners of the file's triangles."""
    bare = [section for section in sections if section.cut.r >= root_r_R * radius]
    measured = np.array([section.cut.r for section in bare]) / radius
    lines = _fair_lines(bare, radius)
    camber, thickness, edges = _fair_offsets(bare, lines, points, radius)

    # The first row lies on the hub, in place of a section that is very near to it.
    radii = np.array([section.cut.r for section in sections]) / radius
    radii = np.concatenate([[hub_r_R], radii[radii > hub_r_R + 0.002], [1.0]])
    outline, camber, thickness = (
        _carried_inward(measured, rows, radii[:-1]) for rows in (lines.columns, camber, thickness)
    )
    if root_r_R > hub_r_R:
        with_fillet = _fair_lines(sections, radius).at(radii[:-1] * radius).columns
        # Where the fillet does not run round the edges, the measured outline holds.
        if np.allclose(with_fillet[:, 0], outline[:, 0], rtol=0.02, atol=0):
            outline = with_fillet
    outline, camber, thickness = _with_tip(radii[:-1], outline, camber, thickness, points, radius)
    thickness = np.maximum(thickness, 1e-3 * np.abs(thickness).max(axis=1, keepdims=True))
    for edge in edges:
        thickness = edge.finished(thickness)[:, ::-1]
        camber = edge.redrawn_camber(camber)[:, ::-1]

    chord, pitch, angle, x = outline.T
    # Generator-line rake: where the pitch helix through mid-chord meets the reference plane.
    radial = RadialTable(radii, chord, pitch, -np.degrees(angle), pitch * angle / (2 * np.pi) - x)
    sides = zip(radii.tolist(), camber + thickness / 2, camber - thickness / 2, strict=True)
    profiles = [Profile(r_R, STATIONS, back, face) for r_R, back, face in sides]
    least_step = 0.4 * np.interp(radii, measured, _facet_spans(bare) / radius)
    return fewest_rows(radial, profiles, radius, least_step)


def _measured_lines(sections: Sequence[Section]) -> _Lines:
    rows = [(s.cut.r, s.chord, 2 * np.pi * s.cut.r * np.tan(s.pitch_angle), s.angle, s.x) for s in sections]
    return _Lines(*np.array(rows).T)


def _facet_spans(sections: Sequence[Section]) -> Floats:
    return np.asarray(gaussian_filter1d([section.cut.facet_span for section in sections], _POOLED_SECTIONS))


def _along_radius(sections: Sequence[Section], radius: float, sureness: Floats | None = None) -> Smoother:
    """It works over sqrt(1 - r/R), in which both a rounded and a square tip are smooth."""
    to_tip = 1 - np.array([section.cut.r for section in sections]) / radius
    half = np.minimum(_facet_spans(sections) / radius, 0.3) / 2
    return Smoother(np.sqrt(to_tip), np.sqrt(to_tip + half) - np.sqrt(np.maximum(to_tip - half, 0)), sureness)


def _fair_lines(sections: Sequence[Section], radius: float) -> _Lines:
    measured = _measured_lines(sections)

    def faired(smoother: Smoother, columns: Floats) -> Floats:
        return smoother.faired(smoother.without_ripples(columns), smoother.scatter(columns))

    chord, _, angle, x = faired(_along_radius(sections, radius), measured.columns).T
    # The shorter a section is, the less surely it shows its pitch.
    pitch = faired(_along_radius(sections, radius, measured.chord), measured.pitch[:, None])[:, 0]
    return _Lines(measured.r, chord, pitch, angle, x)


def _fair_offsets(
    sections: Sequence[Section], lines: _Lines, points: Floats, radius: float
) -> tuple[Floats, Floats, list[Edge]]:
    """The camber and the thickness on the faired `lines`, and the two edges."""
    measured = _measured_lines(sections)
    thickness = np.array([section.thickness for section in sections])
    camber = np.array([section.camber for section in sections]) + lines.offsets(measured.angle, measured.x)[1][:, None]
    camber += np.outer(measured.chord * (measured.pitch_angle - lines.pitch_angle), 0.5 - STATIONS)

    inboard = measured.r < max(0.95 * radius, np.median(measured.r))
    along_radius = _along_radius(sections, radius)
    scatter_x_c = _SCATTER_REACH * float(np.median(along_radius.scatter(thickness)))
    scatter_x_c /= float(np.percentile(measured.chord[inboard], 25))
    edges = []
    for facet_x_c in np.percentile(np.array([section.edge_facets for section in sections])[inboard], 70, axis=0):
        # The stations are the same from either edge, so reversing the columns turns to the other one.
        edges.append(Edge.of(thickness[inboard], measured.chord[inboard], facet_x_c, scatter_x_c))
        thickness = edges[-1].redrawn_thickness(thickness)[:, ::-1]
        camber = edges[-1].redrawn_camber(camber)[:, ::-1]

    # At mid-chord, a share of the chord spans twice that in the stations' angle.
    facet_angle = 2 * np.median([section.cut.facet_length / section.chord for section in sections])
    along_chord = Smoother(STATION_ANGLES, np.full(len(STATIONS), min(facet_angle, 0.5)))
    smooth = [along_chord.without_ripples(along_radius.without_ripples(each).T).T for each in (camber, thickness)]
    reach = (_CORNER_REACH * along_radius.width, _CORNER_REACH * along_chord.width)
    corrected = _through_corners(smooth[0], smooth[1], points, measured, lines, radius, reach)

    def faired(values: Floats, as_measured: Floats) -> tuple[Floats, Floats]:
        """The values faired both ways, and the measured ones faired along the radius alone."""
        noise = gaussian_filter1d(along_radius.scatter(as_measured), 2)
        by_station = along_radius.faired(along_radius.without_ripples(as_measured), noise, pooled=True)
        values = along_radius.faired(values, noise, pooled=True)
        return along_chord.faired(values.T, along_chord.scatter(by_station.T), pooled=True).T, by_station

    thickness, by_station = faired(corrected[1], thickness)
    for edge, from_edge in zip(edges, (STATION_ANGLES, np.pi - STATION_ANGLES), strict=True):
        if not edge.is_round:
            # Flat facets are true to a blunt edge, and smoothing across them would make it thinner.
            thickness += (by_station - thickness) * np.exp(-((from_edge / along_chord.width) ** 2))
    return faired(corrected[0], camber)[0], thickness, edges


def _through_corners(
    camber: Floats,
    thickness: Floats,
    points: Floats,
    measured: _Lines,
    lines: _Lines,
    radius: float,
    reach: tuple[Floats, Floats],
) -> tuple[Floats, Floats]:
    """The camber and the thickness moved toward the file's corners.

    A CAD program puts the corners on the true surface. The facets between them cut through it, and make it too thin.
    """
    r = radius_of(points)
    within = np.flatnonzero((measured.r[0] < r) & (r < measured.r[-1]))
    points = points[np.random.default_rng(0).permutation(within)[:_MOST_CORNERS]]
    r = radius_of(points)
    own = measured.at(r)
    x_c = 0.5 - own.offsets(angle_of(points), points[:, 0])[0] / own.chord
    on_side = np.abs(x_c - 0.5) < 0.5 - _CLEAR_OF_EDGE
    if not on_side.any():
        return camber, thickness
    offset = lines.at(r).offsets(angle_of(points), points[:, 0])[1][on_side]
    places = np.column_stack([np.sqrt(1 - r / radius), chord_angle(x_c)])[on_side]
    grid = (np.sqrt(1 - measured.r / radius), STATION_ANGLES)
    by_row, by_station = (
        np.exp(-(((place - lines_at[:, None]) / width[:, None]) ** 2) / 2, dtype=np.float32)
        for place, lines_at, width in zip(places.T, grid, reach, strict=True)
    )

    def at_corners(values: Floats) -> Floats:
        return np.asarray(RegularGridInterpolator(grid, values, bounds_error=False, fill_value=None)(places))

    sides = [camber + thickness / 2, camber - thickness / 2]
    on_back = offset > at_corners(camber)
    usual_miss = np.median(np.abs(offset - np.where(on_back, at_corners(sides[0]), at_corners(sides[1]))))
    for side, is_own in zip(sides, (on_back, ~on_back), strict=True):
        miss = offset - at_corners(side)
        # A corner that is far from the side belongs to something else, such as an inner wall.
        counts = is_own & (np.abs(miss) < 0.3 * at_corners(thickness) + 5 * usual_miss)
        rows = by_row[:, counts]
        stations = by_station[:, counts].T
        # The added weight holds the side where it is, far from any corner.
        total = rows @ stations + 0.3
        for _ in range(_PASSES):
            side += rows * miss[counts].astype(np.float32) @ stations / total
            miss = offset - at_corners(side)
    return (sides[0] + sides[1]) / 2, sides[0] - sides[1]


def _carried_inward(radii: Floats, rows: Floats, wanted: Floats) -> Floats:
    """The rows at the `wanted` radii. Inside the first row they lie on parabolas, fitted to the rows just outside."""
    near = radii < radii[0] + _FIT_LENGTH_R_R
    shape = np.linalg.lstsq((radii[near] - radii[0])[:, None] ** [1, 2], rows[near] - rows[0])[0]
    inner = rows[0] + (wanted[wanted < radii[0]] - radii[0])[:, None] ** [1, 2] @ shape
    return np.vstack([inner, rows[np.isin(radii, wanted)]])


def _with_tip(
    radii: Floats, outline: Floats, camber: Floats, thickness: Floats, points: Floats, radius: float
) -> tuple[Floats, Floats, Floats]:
    """Adds the tip, which no cut reaches. It takes the last section's shape, so that it cannot be ragged."""
    to_tip = 1 - radii
    near = to_tip <= max(5 * to_tip[-1], to_tip[-4])
    sizes = np.column_stack([outline[:, 0], thickness.max(axis=1), np.ptp(camber, axis=1) + 1e-6 * outline[:, 0]])
    if radii[-1] < _FLAT_TIP_R_R:
        at_tip = np.polyfit(to_tip[near], sizes[near], 1)[-1]
    else:
        at_tip = np.array([_closed_toward_tip(to_tip[near], size) for size in sizes[near].T])
    line = outline[-1, 1:] - np.polyfit(to_tip[near], outline[near, 1:], 1)[0] * to_tip[-1]
    on_tip = points[radius_of(points) > _ON_TIP_R_R * radius]
    tip = _Lines(*np.array([radius, 0, *line])[:, None])
    ahead = tip.offsets(angle_of(on_tip), on_tip[:, 0])[0]
    if len(ahead) and np.ptp(ahead) > max(0.95 * at_tip[0], _CLOSING_TIP * sizes[-1, 0]):
        # The file has corners along the whole of its tip, and those are surer than the course of the sections.
        at_tip[0] = np.ptp(ahead)
        middle = (ahead.max() + ahead.min()) / 2
        line[1:] += middle * np.array([np.cos(tip.pitch_angle[0]) / radius, np.sin(tip.pitch_angle[0])])
    of_chord, of_thickness, of_camber = np.clip(at_tip / sizes[-1], [0, 0.05, 0], [1.1, 1, 1.1])
    if of_chord < _CLOSING_TIP or at_tip[0] < _POINTED_TIP * sizes[:, 0].max():
        of_chord = of_camber = 0.0
    return (
        np.vstack([outline, [of_chord * sizes[-1, 0], *line]]),
        np.vstack([camber, of_camber * camber[-1]]),
        np.vstack([thickness, of_thickness * thickness[-1]]),
    )


def _closed_toward_tip(to_tip: Floats, sizes: Floats) -> float:
    """A size at the tip, as that of a round tip that was widened or of one that was cut off, whichever fits better."""
    widened = np.polyfit(np.sqrt(to_tip), sizes, 2)
    cut_off = np.polyfit(to_tip, sizes**2, 2)
    misses = [np.polyval(widened, np.sqrt(to_tip)) - sizes, (np.polyval(cut_off, to_tip) - sizes**2) / (2 * sizes)]
    return float(widened[-1] if np.std(misses[0]) < np.std(misses[1]) else np.sqrt(max(cut_off[-1], 0)))
