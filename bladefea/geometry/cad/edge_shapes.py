"""The shape of the sections at an edge, where the file's facets or its scatter hide it.

The facets of a round nose end in a wedge, and scatter shortens or closes a thin blunt edge. So the kind of edge is
told from all sections together, and the hidden part of each is drawn to suit. Arrays here have a row for each
section and a column for each of STATIONS, counted from the edge in question.
"""

from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats
from bladefea.geometry.cad.cut import STATIONS

# The kind is judged between a distance from the edge and four times that, in these limits, as shares of the chord.
_JUDGED_X_C = (0.003, 0.12)
# Over that stretch a wedge keeps a quarter of its thickness, a round nose half, and a blunt edge nearly all.
_ROUND_RATIOS = (0.37, 0.72)
# A round nose falls short of the straight line through that stretch by at least this share, at the edge itself.
_LEAST_CURVE = 0.1
# Within this share of the chord from a round nose, the thickness falls no faster than by this power of the distance.
_NOSE_X_C = 0.02
_NOSE_POWER = 0.65
# The mean line runs straight into the edge over half the edge's thickness, within these shares of the chord.
_STRAIGHT_X_C = (0.001, 0.02)
# An edge is thin if it is under this share of the chord thick, at _NOSE_X_C.
_THIN_EDGE = 0.012
# An edge is sharp if it is thinner than this share of the thickness at the second station.
_SHARP = 0.12


@dataclass(frozen=True)
class Edge:
    """`hidden_x_c` is the share of the chord over which the measured thickness is not to be believed.

    Over `straight_x_c`, the mean line runs straight into the edge.
    """

    is_round: bool
    hidden_x_c: float
    straight_x_c: float

    @staticmethod
    def of(thickness: Floats, chords: Floats, facet_x_c: float, scatter_x_c: float) -> "Edge":
        """`facet_x_c` is the length of the facets at the edge, and `scatter_x_c` how far scatter reaches in."""
        usual = np.median(thickness / thickness.max(axis=1, keepdims=True), axis=0)
        start = float(np.clip(max(facet_x_c, 3 * scatter_x_c), *_JUDGED_X_C))
        near, far = (float(_at(usual[None], x_c)[0]) for x_c in (start, 4 * start))
        at_edge = _straight_within(usual[None], scatter_x_c)[0, 0]
        is_curved = at_edge < (4 * near - far) / 3 - _LEAST_CURVE * near
        is_round = bool(is_curved and _ROUND_RATIOS[0] < near / far < _ROUND_RATIOS[1])
        hidden = start if is_round else min(scatter_x_c, _JUDGED_X_C[1])
        # A thin edge has no room for a slanted cut, so a bend there is the blade's own.
        half_thickness = float(np.median(_at(thickness, _NOSE_X_C) / chords)) / 2
        half_thickness = half_thickness if half_thickness > _THIN_EDGE / 2 else 0
        return Edge(is_round, hidden, float(np.clip(max(hidden, 3 * scatter_x_c, half_thickness), *_STRAIGHT_X_C)))

    def redrawn_thickness(self, thickness: Floats) -> Floats:
        if not self.is_round:
            return _straight_within(thickness, self.hidden_x_c)
        nose = _at(thickness, self.hidden_x_c)[:, None] * np.sqrt(STATIONS / self.hidden_x_c)
        return np.where(self.hidden_x_c > STATIONS, nose, thickness)

    def redrawn_camber(self, camber: Floats) -> Floats:
        """Even a small bend of the mean line at the edge would change the edge's stress."""
        return _straight_within(camber, self.straight_x_c)

    def finished(self, thickness: Floats) -> Floats:
        """The faired thickness, closed at a round or a sharp edge."""
        thickness = self.redrawn_thickness(thickness)
        if self.is_round:
            least = _at(thickness, _NOSE_X_C)[:, None] * (STATIONS / _NOSE_X_C) ** _NOSE_POWER
            return np.where(STATIONS < _NOSE_X_C, np.maximum(thickness, least), thickness)
        is_sharp = np.median(thickness[:, 0] / thickness[:, 2]) < _SHARP
        thickness[:, 0] = 0 if is_sharp else np.clip(thickness[:, 0], 0, thickness[:, 1])
        return thickness


def _at(values: Floats, x_c: float) -> Floats:
    """Interpolates over the square root of the distance, in which a round nose is straight."""
    return np.array([np.interp(np.sqrt(x_c), np.sqrt(STATIONS), row) for row in values])


def _straight_within(values: Floats, x_c: float) -> Floats:
    """Replaces the values nearer than `x_c`, and that at the edge, by the straight line through the next ones."""
    first = max(int(np.searchsorted(STATIONS, x_c)), 1)
    last = max(int(np.searchsorted(STATIONS, 3 * x_c)), first + 2)
    slope, start = np.polyfit(STATIONS[first:last], values[:, first:last].T, 1)
    # The line gives way to the values over the stretch that it was fitted to, so that they join without a kink.
    share = np.interp(STATIONS, STATIONS[[first, last]], [1, 0])
    return np.asarray(share * (start[:, None] + slope[:, None] * STATIONS) + (1 - share) * values)
