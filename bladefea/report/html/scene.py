"""The blade's surface and its fields, packed for the viewer in the page."""

import base64
from collections.abc import Iterable
from typing import Any

import matplotlib
import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Floats, Ints
from bladefea.report.text import number
from bladefea.results.fields import Field
from bladefea.results.result import Result
from bladefea.results.surface import Part, Surface, hot_spots

# Of text, so that a very fine mesh leaves the page under 10 MB. Fields past it are left out, the last first.
MAX_BYTES = 5_000_000
_PARTS: tuple[Part, ...] = ("face", "back", "rim", "root")
_STEPS = 65535


def scene(result: Result, surface: Surface, fields: Iterable[Field]) -> dict[str, Any] | None:
    """None if not even one field fits."""
    triangles = [surface.triangles(part) for part in _PARTS]
    index = "<u2" if len(surface.nodes) <= _STEPS else "<u4"
    packed: dict[str, Any] = {
        "points": [_packed(values) for values in surface.points_mm.T],
        "r_R": _packed(surface.r_R),
        "x_c": _packed(surface.x_c),
        "triangles": _base64(np.concatenate(triangles), index),
        "index_bytes": np.dtype(index).itemsize,
        "parts": list(zip(_PARTS, np.cumsum([len(part) for part in triangles]).tolist(), strict=True)),
        "views": {side: surface.view(side).tolist() for side in _PARTS[:2]},
        "edges": {name: _middle(surface, surface.edge(name)) for name in ("leading", "trailing")},
    }
    each = len(packed["r_R"]["data"])
    room = max((MAX_BYTES - len(packed["triangles"])) // each - 5, 0)
    every = list(fields)
    shown = every[:room]
    colours = {
        name: _base64(matplotlib.colormaps[name](np.linspace(0, 1, 256), bytes=True)[:, :3], "u1")
        for name in dict.fromkeys(field.scale.colour_map for field in shown)
    }
    entries = [_field(result, surface, field) for field in shown]
    return packed | {"fields": entries, "colours": colours, "left_out": len(every) - len(shown)} if shown else None


def _middle(surface: Surface, edge: Ints) -> int | None:
    return int(edge[np.argmin(np.abs(surface.r_R[edge] - 0.65))]) if len(edge) else None


def _field(result: Result, surface: Surface, field: Field) -> dict[str, Any]:
    scale, values = field.scale, field.values[surface.nodes]
    spot = next(iter(hot_spots(result, surface, field).values()), None)
    return {
        "name": field.name,
        "group": field.group,
        "title": field.title,
        "label": field.label,
        "unit": field.unit,
        "low": scale.low,
        "high": scale.high,
        "log": scale.log,
        "colours": scale.colour_map,
        "ticks": [[float(scale.fraction(np.array(tick))), number(tick)] for tick in scale.ticks],
        "values": _packed(np.log(np.clip(values, 1e-30, 1e30)) if scale.log else values),
        "spot": spot and {"point": spot.point, "text": f"{field.text(spot.value)} at {spot.at}"},
    }


def _packed(values: Floats) -> dict[str, Any]:
    """In 16 bits between the least and the largest."""
    low, step = float(values.min()), float(np.ptp(values)) / _STEPS or 1.0
    return {"low": low, "step": step, "data": _base64(np.rint((values - low) / step), "<u2")}


def _base64(values: ArrayLike, kind: str) -> str:
    return base64.b64encode(np.asarray(values).astype(kind).tobytes()).decode()
