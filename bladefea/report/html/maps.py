"""Chooses the flat maps of the report, and the fields of its viewer."""

from collections.abc import Iterable, Sequence

from bladefea.report.charts.drawing import png_uri
from bladefea.report.charts.maps import map_figure
from bladefea.report.charts.planform import ExpandedOutline
from bladefea.report.html.scene import Scene, scene
from bladefea.results.fields import (
    MAX_PRINCIPAL,
    MIN_PRINCIPAL,
    PRESSURE,
    STRESS_RANGE,
    VON_MISES,
    Field,
    GroupKind,
    Quantity,
    blade_fields,
    leading_field,
)
from bladefea.results.result import Result
from bladefea.results.surface import blade_surface

# A figure with more rows than this would not fit on a printed page.
_MOST_ROWS = 4
_COMPARED = (MAX_PRINCIPAL, MIN_PRINCIPAL, VON_MISES)


def maps_and_scene(result: Result) -> tuple[dict[str, list[str]], Scene | None]:
    """The flat maps by their names in the templates, and the viewer's scene."""
    if result.outline is None or not (by_name := blade_fields(result)):
        return {}, None
    fields = list(by_name.values())
    outline = ExpandedOutline.of_result(result)
    surface = blade_surface(result)

    def drawn(chosen: Sequence[Field], columns: int, **sizes: float) -> list[str]:
        rows = [chosen[i : i + columns] for i in range(0, len(chosen), columns)]
        pages = (rows[i : i + _MOST_ROWS] for i in range(0, len(rows), _MOST_ROWS))
        return [png_uri(map_figure(outline, surface, page, **sizes)) for page in pages]

    def of_kind(kind: GroupKind) -> list[Field]:
        return [field for field in fields if field.group.kind == kind]

    def under(load_cases: Iterable[str], quantities: Sequence[Quantity]) -> list[Field]:
        found = {(field.group.load_cases, field.quantity): field for field in fields}
        keys = [((name,), quantity) for name in load_cases for quantity in quantities]
        return [found[key] for key in keys if key in found]

    first = leading_field(by_name)
    ranges = [field for field in fields if field.quantity is STRESS_RANGE]
    own = [name for name, case in result.load_cases.items() if not case.by_rule]
    maps = {
        "first": drawn([first], 1, width=3.4),
        "compared": [uri for names in _side_by_side(result, ranges) for uri in drawn(under(names, _COMPARED), 3)],
        "ranges": drawn(ranges, 2),
        "fatigue": drawn(of_kind("fatigue"), 2),
        "own": drawn(under(own, (PRESSURE, VON_MISES)), 2, tallest=1.4),
        "modes": drawn(of_kind("mode"), 2, tallest=1.2),
        "open_water": drawn(of_kind("open water"), 2),
    }
    return maps, scene(surface, [first, *(field for field in fields if field is not first)])


def _side_by_side(result: Result, ranges: Sequence[Field]) -> list[Sequence[str]]:
    """The rule load cases that share a figure: each pair with its forward load first, and then the rest."""
    pairs = [field.group.load_cases[::-1] for field in ranges]
    paired = {name for pair in pairs for name in pair}
    return [*pairs, [name for name, case in result.load_cases.items() if case.by_rule and name not in paired]]
