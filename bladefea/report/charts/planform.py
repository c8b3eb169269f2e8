"""The expanded blade, on which the whole of a side shows at once."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from bladefea import palette
from bladefea.arrays import Floats
from bladefea.results.geometry import RadialOutline
from bladefea.results.result import Result

# The letters "LE" keep this far (r/R) from the root and from the tip, where other lettering stands.
_CLEAR_OF_ROOT = 0.04
_CLEAR_OF_TIP = 0.07


@dataclass(frozen=True, eq=False)
class ExpandedOutline:
    """The blade with each section laid flat. `leading_edge_mm` is ahead of the generator line."""

    r_R: Floats
    leading_edge_mm: Floats
    chord_mm: Floats
    radius_mm: float
    hand: str

    @classmethod
    def of(cls, radial: RadialOutline, radius_mm: float, hand: str) -> "ExpandedOutline":
        return cls(np.array(radial.r_R), np.array(radial.leading_edge_mm), np.array(radial.chord_mm), radius_mm, hand)

    @classmethod
    def of_result(cls, result: Result) -> "ExpandedOutline":
        assert result.outline is not None
        return cls.of(result.outline.radial, 500 * result.blade.diameter_m, result.blade.hand)

    @property
    def extent_mm(self) -> tuple[float, float]:
        """How far ahead of the generator line the hindmost and the foremost point lie."""
        return float((self.leading_edge_mm - self.chord_mm).min()), float(self.leading_edge_mm.max())

    def fitted(self, width: float, height: float) -> tuple[float, float]:
        """The largest width and height of the blade within these."""
        aft, ahead = self.extent_mm
        span = self.radius_mm * float(np.ptp(self.r_R))
        scale = min(width / (ahead - aft), height / span)
        return scale * (ahead - aft), scale * span


@dataclass(frozen=True, eq=False)
class Planform:
    """One side as it is seen with the tip up, drawn `width` inches wide. `origin` is the middle of its foot."""

    outline: ExpandedOutline
    side: str
    origin: tuple[float, float]
    width: float

    def at(self, r_R: ArrayLike, x_c: ArrayLike) -> tuple[Floats, Floats]:
        """The x and y on the sheet of points on the blade."""
        outline = self.outline
        radii, stations = np.broadcast_arrays(np.asarray(r_R, dtype=float), np.asarray(x_c, dtype=float))
        leading = np.interp(radii, outline.r_R, outline.leading_edge_mm)
        chord = np.interp(radii, outline.r_R, outline.chord_mm)
        aft, ahead = outline.extent_mm
        scale = self.width / (ahead - aft)
        x = self.toward_leading * scale * (leading - stations * chord - (ahead + aft) / 2)
        y = scale * (radii - outline.r_R[0]) * outline.radius_mm
        return np.asarray(self.origin[0] + x), np.asarray(self.origin[1] + y)

    def border(self, r_R: tuple[float, float] = (0, 1), x_c: tuple[float, float] = (0, 1)) -> tuple[Floats, Floats]:
        """A closed line around a patch or the whole side."""
        radii = np.unique(np.clip(self.outline.r_R, *r_R))
        stations = np.repeat([x_c[0], x_c[1], x_c[0]], [len(radii), len(radii), 1])
        return self.at(np.concatenate([radii, radii[::-1], radii[:1]]), stations)

    def draw_border(self, axes: Axes) -> None:
        """With "LE" beside the leading edge, where the blade leaves most room for it."""
        axes.plot(*self.border(), color=palette.INK, lw=0.6)
        radii = np.linspace(self.outline.r_R[0] + _CLEAR_OF_ROOT, 1 - _CLEAR_OF_TIP, 12)
        x, y = self.at(radii, 0.0)
        way = self.toward_leading
        i = int(np.argmin(way * x))
        is_near_tip = i >= len(radii) / 2
        axes.text(
            x[i] + 0.04 * way,
            y[i] if is_near_tip else y[i] + 0.04,
            "LE",
            ha="left" if way > 0 else "right",
            va="bottom" if is_near_tip else "top",
            size=7,
            color=palette.MUTED,
        )

    @property
    def toward_leading(self) -> float:
        """1 if the leading edge is on the right, as on the face of a right-handed blade. Otherwise -1."""
        return 1.0 if (self.side == "face") == (self.outline.hand == "right") else -1.0
