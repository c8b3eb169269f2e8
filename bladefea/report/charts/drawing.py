"""What the report's figures share: their style, and their way into a page. None of it needs OpenGL."""

import base64
import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from bladefea.report.text import number, power_of_ten
from bladefea.user_text import printable

# The width of a printed page's text, in inches, so that a figure's type prints at its own size.
WIDTH = 7.0
INK, GREY, PALE, BLUE, RED = "#1c2430", "#5d6673", "#e4e8ed", "#1f5c8b", "#b3261e"
_DPI = 200
_LONGEST_NAME = 36
_STYLE: dict[Any, Any] = {
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "svg.fonttype": "none",  # the browser has letters that matplotlib lacks
    "svg.hashsalt": "bladefea",
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 8,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "grid.color": PALE,
    "grid.linewidth": 0.6,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
}


@contextmanager
def house_style(*, parse_math: bool = False, font_size: float = 8) -> Iterator[None]:
    """Figures are made and rendered inside this, whatever the user's own matplotlib settings are."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if not key.startswith("backend")}
    style: dict[Any, Any] = defaults | _STYLE | {"text.parse_math": parse_math, "font.size": font_size}
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def line_styles() -> Iterator[dict[str, Any]]:
    """Each differs in its dashes too, so that a grey print tells them apart."""
    colours = (BLUE, "#c25a00", "#007a5e", "#8a4f9e", INK, "#a3780a", "#3d9bd1")
    dashes = ("-", (0, (5, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1.2)), (0, (9, 2)), (0, (4, 1, 1, 1, 1, 1)))
    return ({"color": colour, "linestyle": dash} for colour, dash in zip(cycle(colours), cycle(dashes)))


def panels(
    count: int = 1, columns: int = 1, *, height: float = 2.3, below: float = 0.0, right: float = 0.15
) -> tuple[Figure, list[Axes]]:
    """Axes in rows, with fixed margins in inches: a layout engine would double the time."""
    columns = min(columns, count)
    rows, left, gap, top, bottom = math.ceil(count / columns), 0.65, 0.68, 0.27, 0.45
    total, width = rows * (top + height + bottom) + below, (WIDTH - left - right - gap * (columns - 1)) / columns
    figure = Figure(figsize=(WIDTH, total))
    for index in range(count):
        row, column = divmod(index, columns)
        x, y = left + column * (width + gap), total - (row + 1) * (top + height + bottom) + bottom
        figure.add_axes((x / WIDTH, y / total, width / WIDTH, height / total))
    return figure, list(figure.axes)


def sheet(height: float, width: float = WIDTH) -> tuple[Figure, Axes]:
    """A blank figure to draw on in inches, from its lower left corner."""
    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
    axes.set_axis_off()
    return figure, axes


def log_axes(axes: Axes) -> None:
    """Both scales logarithmic, labelled without mathtext. The limits must be set first."""
    axes.set(xscale="log", yscale="log")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: power_of_ten(round(math.log10(value)))))
    low, high = axes.get_ylim()
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 2000 else (1,), numticks=20))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_minor_locator(NullLocator())


def label(name: str) -> str:
    """A user's name, short enough for a figure. SVG holds no control characters, and a legend hides "_name"."""
    name = printable(name)
    name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}\N{HORIZONTAL ELLIPSIS}"
    return f"\N{ZERO WIDTH SPACE}{name}" if name.startswith("_") else name


def png(figure: Figure) -> bytes:
    figure.set_dpi(_DPI)
    file = io.BytesIO()
    FigureCanvasAgg(figure).print_png(file, metadata={"Software": None}, pil_kwargs={"compress_level": 4})
    return file.getvalue()


def png_uri(figure: Figure) -> str:
    return f"data:image/png;base64,{base64.b64encode(png(figure)).decode()}"


def svg_uri(figure: Figure) -> str:
    """For an <img>, in which no script runs."""
    file = io.StringIO()
    figure.savefig(file, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    text = re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", file.getvalue())
    return f"data:image/svg+xml;base64,{base64.b64encode(text[text.index('<svg') :].encode()).decode()}"
