"""Writes report.html and monitor.html: one file each, which opens offline and prints."""

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefea.errors import InputError
from bladefea.files import write_text
from bladefea.report import text

if TYPE_CHECKING:
    from jinja2 import Environment

    from bladefea.results.fields import Field
    from bladefea.results.result import Result

_STALE_WARNING = "This result may be out of date"
_MAP_ROWS = 4


def write_report(result: "Result", path: Path | str) -> Path:
    """Writes the report of a fresh or a saved result as one HTML file."""
    from bladefea.report.charts import blade as blade_charts
    from bladefea.report.charts import shaft as shaft_charts
    from bladefea.report.charts.drawing import house_style, svg_uri
    from bladefea.report.html import formulas, margins

    path, data = _page_path(path), result.data
    with house_style():
        figures = {name: [svg_uri(made)] for name, chart in blade_charts.CHARTS.items() if (made := chart(data))}
        for name, charts in shaft_charts.CHARTS.items():
            figures[name] = [svg_uri(made) for made in charts(data.get("shaftline", {}))]
        maps, scene = _maps(result)
    page = _render(
        "report.html",
        data,
        result=result,
        figures=figures | maps,
        scene=scene,
        ice_loads=formulas.ice_loads(data),
        appendage_loads=formulas.appendage_loads(data),
        chord_plane_normal=margins.chord_plane_normal(data),
        static_steps=margins.static_steps(result),
        fatigue_steps=margins.fatigue_steps(result),
        own_cases=[name for name in data.get("load_cases", {}) if not margins.is_rule_case(name)],
    )
    write_text(path, page)
    return path


def write_monitor_report(data: dict[str, Any], path: Path | str) -> Path:
    """The page of `bladefea monitor`, from what monitor.json holds."""
    from bladefea.report.charts.drawing import house_style, svg_uri
    from bladefea.report.charts.monitor import monitor_charts

    path = _page_path(path)
    # These charts escape a user's dollars themselves, and need mathtext for their logarithmic axes.
    with house_style(parse_math=True, font_size=9.5):
        figures = {name: [svg_uri(figure)] for name, figure in monitor_charts(data).items()}
    write_text(path, _render("monitor.html", data, figures=figures))
    return path


def _page_path(path: Path | str) -> Path:
    path = Path(path)
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise InputError(f"{path}: a report is an HTML file. Name one, such as report.html.")
    return path


def _maps(result: "Result") -> tuple[dict[str, list[str]], dict[str, Any] | None]:
    """The flat maps by their names in the templates, and the viewer's scene."""
    from bladefea.report.charts.drawing import png_uri
    from bladefea.report.charts.maps import map_figure
    from bladefea.report.html.margins import is_rule_case
    from bladefea.report.html.scene import scene
    from bladefea.results.fields import OPEN_WATER, blade_fields
    from bladefea.results.surface import blade_surface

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
    unpaired = [name for name in cases if is_rule_case(name) and name not in paired]
    own = [name for name in cases if not is_rule_case(name)]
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


def _first_field(fields: "Mapping[str, Field]") -> str:
    """For the first screen: the largest stress range, else the largest von Mises stress, else any."""
    for quantity in ("stress range", "von Mises"):
        peaks = {name: one.recorded[0] for name, one in fields.items() if one.quantity == quantity and one.recorded}
        if peaks:
            return max(peaks, key=lambda name: peaks[name])
    return next(iter(fields))


def _render(template: str, data: Mapping[str, Any], **context: Any) -> str:
    stale = any(warning.startswith(_STALE_WARNING) for warning in data["warnings"])
    page = _environment().get_template(template).render(data=data, stale=stale, contents=[], **context)
    # A file's name can hold a lone surrogate, and a title a control character.
    return page.encode("utf-8", "replace").decode().replace("\0", "\N{REPLACEMENT CHARACTER}")


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    from bladefea.report.html import typeset

    environment = Environment(
        loader=PackageLoader("bladefea.report.html"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        extensions=["jinja2.ext.do"],
    )
    for name in ("number", "fixed", "utilisation", "limit", "place", "typeset", "shown", "split_unit"):
        environment.filters[name] = getattr(text, name)
    for name in ("formula", "prose", "unit", "with_values"):
        environment.filters[name] = getattr(typeset, name)
    environment.globals["groups"] = text.groups
    return environment
