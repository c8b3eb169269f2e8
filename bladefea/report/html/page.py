"""Writes report.html and monitor.html: one file each, which opens offline and prints."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from bladefea import palette
from bladefea.arguments import as_path, require_type
from bladefea.errors import InputError
from bladefea.files import write_text
from bladefea.report import text
from bladefea.results.result import Result
from bladefea.rules.rule_sets import RULE_SETS

if TYPE_CHECKING:
    from jinja2 import Environment

    from bladefea.results.monitor import MonitorResult


def write_report(result: Result, path: Path | str) -> Path:
    """Writes the report of a fresh or a saved result as one HTML file, which opens offline.

    Args:
        result: From `check`, `post` or `read_result`.
        path: The file to write. It ends in .html.

    Example:
        >>> import bladefea
        >>> result = bladefea.check(bladefea.example_path("propulsion-line"), only="appendages")
        >>> bladefea.write_report(result, "report.html").name
        'report.html'
    """
    from bladefea.report.charts import blade as blade_charts
    from bladefea.report.charts import shaft as shaft_charts
    from bladefea.report.charts.drawing import house_style, svg_uri
    from bladefea.report.html.maps import maps_and_scene

    require_type("result", result, Result, "Write write_report(result, path).")
    path = _page_path(path)
    with house_style():
        figures = {name: [svg_uri(made)] for name, chart in blade_charts.CHARTS.items() if (made := chart(result))}
        if result.shaftline is not None:
            for name, charts in shaft_charts.CHARTS.items():
                figures[name] = [svg_uri(made) for made in charts(result.shaftline)]
        maps, scene = maps_and_scene(result)
    write_text(path, _render("report.html", result=result, figures=figures | maps, scene=scene))
    return path


def write_monitor_report(result: "MonitorResult", path: Path | str) -> Path:
    """Writes the page of `bladefea monitor` as one HTML file."""
    from bladefea.report.charts.drawing import house_style, svg_uri
    from bladefea.report.charts.monitor import monitor_charts

    path = _page_path(path)
    # These charts escape a user's dollars themselves, and need mathtext for their logarithmic axes.
    with house_style(parse_math=True, font_size=9.5):
        figures = {name: [svg_uri(figure)] for name, figure in monitor_charts(result).items()}
    write_text(path, _render("monitor.html", result=result, figures=figures))
    return path


def _page_path(path: Path | str) -> Path:
    path = as_path("path", path)
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise InputError(f"{path}: a report is an HTML file. Name one, such as report.html.")
    return path


def _render(template: str, **context: object) -> str:
    page = _environment().get_template(template).render(contents=[], **context)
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
    for name in ("number", "fixed", "utilisation", "limit", "place", "shown"):
        environment.filters[name] = getattr(text, name)
    for name in ("formula", "prose", "unit", "with_values"):
        environment.filters[name] = getattr(typeset, name)
    environment.globals["groups"] = text.groups
    environment.globals["rule_sets"] = RULE_SETS
    environment.globals["palette"] = palette
    return environment
