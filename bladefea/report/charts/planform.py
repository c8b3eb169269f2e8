"""The expanded blade, on which the whole of a side shows at once."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from bladefea.arrays import Floats
from bladefea.report.charts.drawing import GREY, INK


@dataclass(frozen=True, eq=False)
class Planform:
    """One side as it is seen with the tip up, `width` wide. `origin` is the middle of its foot."""

    data: Mapping[str, Any]
    side: str
    origin: tuple[float, float]
    width: float

    def at(self, r_R: ArrayLike, x_c: ArrayLike) -> tuple[Floats, Floats]:
        radial, blade = self.data["outline"]["radial"], self.data["blade"]
        r_R = np.asarray(r_R, dtype=float)
        leading, chord = (np.interp(r_R, radial["r_R"], radial[key]) for key in ("leading_edge_mm", "chord_mm"))
        aft, ahead = _extent_mm(self.data)
        scale = self.width / (ahead - aft)
        x = self._toward_leading * scale * (leading - np.asarray(x_c) * chord - (ahead + aft) / 2)
        y = scale * (r_R - radial["r_R"][0]) * 500 * blade["diameter_m"]
        return np.asarray(self.origin[0] + x), np.asarray(self.origin[1] + y + 0 * x)

    def border(self, r_R: tuple[float, float] = (0, 1), x_c: tuple[float, float] = (0, 1)) -> tuple[Floats, Floats]:
        """Closed, around a patch or the whole side."""
        radii = np.unique(np.clip(self.data["outline"]["radial"]["r_R"], *r_R))
        stations = np.repeat([x_c[0], x_c[1], x_c[0]], [len(radii), len(radii), 1])
        return self.at(np.concatenate([radii, radii[::-1], radii[:1]]), stations)

    def draw_border(self, axes: Axes) -> None:
        """With "LE" beside the leading edge, where the blade leaves most room for it."""
        axes.plot(*self.border(), color=INK, lw=0.6)
        radii = np.linspace(self.data["outline"]["radial"]["r_R"][0] + 0.04, 0.93, 12)
        x, y = self.at(radii, 0.0)
        way = self._toward_leading
        i = int(np.argmin(way * x))
        words = {"ha": "left" if way > 0 else "right", "va": "bottom" if i > 5 else "top", "size": 7, "color": GREY}
        axes.text(x[i] + 0.04 * way, y[i] + (0 if i > 5 else 0.04), "LE", words)

    @property
    def _toward_leading(self) -> float:
        """A right-handed blade's face is seen from aft, where it moves to the right."""
        return 1.0 if (self.side == "face") == (self.data["blade"]["hand"] == "right") else -1.0


def fitted(data: Mapping[str, Any], width: float, height: float) -> tuple[float, float]:
    """The largest width and height of the blade within these."""
    aft, ahead = _extent_mm(data)
    span = 500 * (data["blade"]["diameter_m"] - data["blade"]["hub_diameter_m"])
    scale = min(width / (ahead - aft), height / span)
    return scale * (ahead - aft), scale * span


def _extent_mm(data: Mapping[str, Any]) -> tuple[float, float]:
    radial = data["outline"]["radial"]
    return float(np.subtract(radial["leading_edge_mm"], radial["chord_mm"]).min()), max(radial["leading_edge_mm"])
