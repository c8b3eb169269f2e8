"""Writes report.html and monitor.html: one file each, which opens offline and prints."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bladefea.errors import AnalysisError, InputError
from bladefea.files import read_bytes, write_text, writing
from bladefea.report import text

if TYPE_CHECKING:
    from jinja2 import Environment

    from bladefea.assess.result import Result
    from bladefea.report.fields import Field

# The banner of templates/base.html, as a current page holds it and as one that is out of date does.
_CURRENT, _STALE = '<p id="out-of-date" hidden>', '<p id="out-of-date">'
_STALE_WARNING = "This result may be out of date"
_MAP_ROWS = 4


def write_report(result: "Result", path: Path | str) -> Path:
    """Writes the report of a fresh or a saved result as one HTML file."""
    from bladefea.report import blade_charts, formulas, margins, shaft_charts
    from bladefea.report.drawing import house_style, svg_uri

    path, data = _page_path(path), result.data
    with house_style():
        figures = {name: [svg_uri(made)] for name, chart in blade_charts.CHARTS.items() if (made := chart(data))}
        for name, charts in shaft_charts.CHARTS.items():
            figures[name] = [svg_uri(made) for made in charts(data.get("shaftline", {}))]
        maps, scene = _maps(result)
    page = _render(
        "report.html",
        data,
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
    from bladefea.report.drawing import house_style, svg_uri
    from bladefea.report.monitor_charts import monitor_charts

    path = _page_path(path)
    # These charts escape a user's dollars themselves, and need mathtext for their logarithmic axes.
    with house_style(parse_math=True, font_size=9.5):
        figures = {name: [svg_uri(figure)] for name, figure in monitor_charts(data).items()}
    write_text(path, _render("monitor.html", data, figures=figures))
    return path


def mark_page_out_of_date(path: Path) -> None:
    """Shows the banner of an earlier run's page, since a page is read and sent on without its folder."""
    with suppress(InputError, AnalysisError):  # there is no page, or none that can be changed
        if (start := read_bytes(path).find(_CURRENT.encode())) >= 0:
            # In place and at the same length, which needs no room on a full disk.
            with writing(path), path.open("r+b") as page:
                page.seek(start)
                page.write(_STALE.ljust(len(_CURRENT)).encode())


def _page_path(path: Path | str) -> Path:
    path = Path(path)
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise InputError(f"{path}: a report is an HTML file. Name one, such as report.html.")
    return path


def _maps(result: "Result") -> tuple[dict[str, list[str]], dict[str, Any] | None]:
    """The flat maps by their names in the templates, and the viewer's scene."""
    from bladefea.report.drawing import png_uri
    from bladefea.report.fields import OPEN_WATER, blade_fields
    from bladefea.report.maps import map_figure
    from bladefea.report.margins import is_rule_case
    from bladefea.report.scene import scene
    from bladefea.report.surface import blade_surface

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

    environment = Environment(
        loader=PackageLoader("bladefea.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        extensions=["jinja2.ext.do"],
    )
    for name in ("number", "fixed", "utilisation", "limit", "place", "typeset", "shown", "split_unit"):
        environment.filters[name] = getattr(text, name)
    environment.globals["groups"] = text.groups
    return environment
