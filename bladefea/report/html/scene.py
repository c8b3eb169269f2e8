"""The blade's surface and its fields, packed for viewer.js."""

import base64
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import matplotlib
import numpy as np
from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup
from numpy.typing import ArrayLike

from bladefea.arrays import Floats, Ints
from bladefea.report.text import number
from bladefea.results.fields import Field
from bladefea.results.surface import SIDES, Part, Surface, hot_spots

# The scene's text is held to this size, so that a very fine mesh leaves the page under 10 MB.
MAX_BYTES = 5_000_000
_PARTS: tuple[Part, ...] = (*SIDES, "rim", "root")
_LARGEST_16_BITS = 65535
# Besides the fields, a scene holds x, y, z, r/R and x/c at each point.
_GEOMETRY_ARRAYS = 5
# The edges are labelled at this r/R, where most blades are widest.
_LABEL_R_R = 0.65
# Values are held within this range before their logarithm is taken, since a damage can be zero.
_LOG_RANGE = (1e-30, 1e30)


@dataclass(frozen=True)
class Packed:
    """Each value is `low` plus `step` times a whole number of 16 bits. `data` holds those numbers in base 64."""

    low: float
    step: float
    data: str


@dataclass(frozen=True)
class Spot:
    point: int
    side: str
    text: str


@dataclass(frozen=True)
class SceneField:
    """On a logarithmic scale, `values` are logarithms. Each tick is a share of the bar's length and a text."""

    title: str
    label: str
    unit: str
    low: float
    high: float
    log: bool
    colour_map: str
    ticks: list[tuple[float, str]]
    values: Packed
    spot: Spot | None


@dataclass(frozen=True)
class Scene:
    """`parts` gives the triangle before which each part ends. `left_out` counts the fields that did not fit."""

    points: list[Packed]
    r_R: Packed
    x_c: Packed
    triangles: str
    index_bytes: int
    parts: list[tuple[Part, int]]
    views: dict[Part, list[list[float]]]
    leading_point: int | None
    trailing_point: int | None
    fields: list[SceneField]
    colour_maps: dict[str, str]
    left_out: int

    def json(self) -> Markup:
        """Safe to stand in a script element."""
        return htmlsafe_json_dumps(asdict(self))


def scene(surface: Surface, fields: Sequence[Field]) -> Scene | None:
    """The last fields are left out if there is no room for them. The scene is None if not even one fits."""
    by_part = [surface.triangles(part) for part in _PARTS]
    index_type = "<u2" if len(surface.nodes) <= _LARGEST_16_BITS else "<u4"
    triangles = _base64(np.concatenate(by_part), index_type)
    r_R = _packed(surface.r_R)
    room = (MAX_BYTES - len(triangles)) // len(r_R.data) - _GEOMETRY_ARRAYS
    shown = fields[: max(room, 0)]
    if not shown:
        return None
    return Scene(
        points=[_packed(values) for values in surface.points_mm.T],
        r_R=r_R,
        x_c=_packed(surface.x_c),
        triangles=triangles,
        index_bytes=np.dtype(index_type).itemsize,
        parts=list(zip(_PARTS, np.cumsum([len(part) for part in by_part]).tolist(), strict=True)),
        views={side: surface.view(side).tolist() for side in SIDES},
        leading_point=_label_point(surface, surface.edge("leading")),
        trailing_point=_label_point(surface, surface.edge("trailing")),
        fields=[_scene_field(surface, field) for field in shown],
        colour_maps={field.scale.colour_map: _colours(field.scale.colour_map) for field in shown},
        left_out=len(fields) - len(shown),
    )


def _label_point(surface: Surface, edge: Ints) -> int | None:
    return int(edge[np.argmin(np.abs(surface.r_R[edge] - _LABEL_R_R))]) if len(edge) else None


def _scene_field(surface: Surface, field: Field) -> SceneField:
    scale = field.scale
    values = field.values[surface.nodes]
    worst = next(iter(hot_spots(surface, field).values()), None)
    return SceneField(
        title=field.title,
        label=field.label,
        unit=field.quantity.unit,
        low=scale.low,
        high=scale.high,
        log=scale.log,
        colour_map=scale.colour_map,
        ticks=[(float(scale.fraction(np.array(tick))), number(tick)) for tick in scale.ticks],
        values=_packed(np.log(np.clip(values, *_LOG_RANGE)) if scale.log else values),
        spot=Spot(worst.point, worst.at.side, f"{field.text(worst.value)} at {worst.at}") if worst else None,
    )


def _colours(colour_map: str) -> str:
    """256 colours as bytes of red, green and blue."""
    return _base64(matplotlib.colormaps[colour_map](np.linspace(0, 1, 256), bytes=True)[:, :3], "u1")


def _packed(values: Floats) -> Packed:
    low = float(values.min())
    step = float(np.ptp(values)) / _LARGEST_16_BITS or 1.0
    return Packed(low, step, _base64(np.rint((values - low) / step), "<u2"))


def _base64(values: ArrayLike, kind: str) -> str:
    return base64.b64encode(np.asarray(values).astype(kind).tobytes()).decode()
