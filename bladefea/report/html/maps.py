"""Chooses the flat maps of the report, and the fields of its viewer."""

from collections.abc import Iterable, Mapping
from typing import Any

from bladefea.report.charts.drawing import png_uri
from bladefea.report.charts.maps import map_figure
from bladefea.report.html.scene import scene
from bladefea.results.fields import OPEN_WATER, Field, blade_fields
from bladefea.results.result import Result
from bladefea.results.surface import blade_surface

_MAP_ROWS = 4


def maps_and_scene(result: Result) -> tuple[dict[str, list[str]], dict[str, Any] | None]:
    """The flat maps by their names in the templates, and the viewer's scene."""

    if "outline" not in result.data or not (fields := blade_fields(result)):
        return {}, None
    data, surface = result.data, blade_surface(result)

    def drawn(names: Iterable[str], columns: int, **sizes: float) -> list[str]:
        found = [fields[name] for name in names if name in fields]
        rows: list[list[Field]] = [found[i : i + columns] for i in range(0, len(found), columns)]
        pages = (rows[i : i + _MAP_ROWS] for i in range(0, len(rows), _MAP_ROWS))
        return [png_uri(map_figure(result, surface, page, **sizes)) for page in pages]

    pairs, cases = data.get("stress_amplitude", {}), data.get("load_cases", {})
    first = _first_field(fields)
    compared = ("max principal", "min principal", "von Mises")
    paired = [name for pair in pairs for name in pair.split("-")[::-1]]
    unpaired = [name for name in cases if result.load_cases[name].by_rule and name not in paired]
    own = [name for name in cases if not result.load_cases[name].by_rule]
    maps = {
        "first": drawn([first], 1, width=3.4),
        "compared": [
            uri
            for names in (*(pair.split("-")[::-1] for pair in pairs), unpaired)
            for uri in drawn((f"{name} {quantity}" for name in names for quantity in compared), 3)
        ],
        "ranges": drawn((f"{pair} stress range" for pair in pairs), 2),
        "fatigue": drawn(("fatigue safety factor", "fatigue damage"), 2),
        "own": drawn((f"{name} {quantity}" for name in own for quantity in ("pressure", "von Mises")), 2, tallest=1.4),
        "modes": drawn((name for name in fields if name.startswith("mode ")), 2, tallest=1.2),
        "open_water": drawn((name for name in fields if name.startswith(OPEN_WATER)), 2),
    }
    return maps, scene(result, surface, (fields[name] for name in dict.fromkeys([first, *fields])))


def _first_field(fields: Mapping[str, Field]) -> str:
    """For the first screen: the largest stress range, else the largest von Mises stress, else any."""
    for quantity in ("stress range", "von Mises"):
        peaks = {name: one.recorded[0] for name, one in fields.items() if one.quantity == quantity and one.recorded}
        if peaks:
            return max(peaks, key=lambda name: peaks[name])
    return next(iter(fields))
