"""What the report's figures share: their style, and their way into a page. None of it needs OpenGL."""

import base64
import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from typing import Any, TypedDict

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from bladefea import palette
from bladefea.fonts import add_fallback_fonts
from bladefea.report.text import number, power_of_ten
from bladefea.user_text import printable

# matplotlib's name of a line style, or an offset and the lengths of the dashes and the gaps.
Dashes = str | tuple[float, tuple[float, ...]]

# The width of a printed page's text, in inches, so that a figure's type prints at its own size.
WIDTH = 7.0
_PRINT_DPI = 200
# At this resolution a figure fills the width of a notebook's cell.
_SCREEN_DPI = 130
_LONGEST_NAME = 36
# The margins around a panel, in inches. They hold its title, ticks and labels.
_LEFT = 0.65
_GAP = 0.68
_TOP = 0.27
_BOTTOM = 0.45
# A logarithmic axis that spans a larger ratio than this has room only for the powers of ten.
_WIDEST_FINE_RATIO = 2000
# There is one more dash pattern than there are colours, so that a colour comes back with other dashes.
_DASHES: tuple[Dashes, ...] = (
    "-",
    (0, (5, 1.5)),
    (0, (5, 1.5, 1, 1.5)),
    (0, (1, 1.2)),
    (0, (9, 2)),
    (0, (4, 1, 1, 1, 1, 1)),
    (0, (2.5, 2.5)),
)
_STYLE: dict[Any, Any] = {
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "svg.fonttype": "none",  # Text stays text, since the browser has letters that matplotlib lacks.
    "svg.hashsalt": "bladefea",
    "figure.facecolor": palette.PAPER,
    "axes.facecolor": palette.PAPER,
    "axes.prop_cycle": cycler(color=palette.SERIES),
    "text.color": palette.INK,
    "axes.edgecolor": palette.MUTED,
    "axes.labelcolor": palette.INK,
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
    "grid.color": palette.PALE,
    "grid.linewidth": 0.6,
    "xtick.color": palette.MUTED,
    "ytick.color": palette.MUTED,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
}


class LineStyle(TypedDict):
    color: str
    linestyle: Dashes


class Chart(Figure):
    """A figure that a notebook can show without pyplot.

    pyplot does not know of it, so a notebook shows it only as the value of a cell, and never a second time.
    """

    def __init__(self, width: float, height: float, *, constrained: bool = False) -> None:
        super().__init__(figsize=(width, height), dpi=_SCREEN_DPI, layout="constrained" if constrained else None)

    def _repr_png_(self) -> bytes:
        file = io.BytesIO()
        add_fallback_fonts(self)
        with house_style():
            self.savefig(file, format="png", dpi=self.dpi)
        return file.getvalue()


@contextmanager
def house_style(*, parse_math: bool = False, font_size: float = 8) -> Iterator[None]:
    """Figures are made and rendered inside this, whatever the user's own matplotlib settings are."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if not key.startswith("backend")}
    style: dict[Any, Any] = defaults | _STYLE | {"text.parse_math": parse_math, "font.size": font_size}
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def line_styles() -> Iterator[LineStyle]:
    """Each differs in its dashes too, so that a grey print tells them apart."""
    return (LineStyle(color=colour, linestyle=dash) for colour, dash in zip(cycle(palette.SERIES), cycle(_DASHES)))


def panels(
    count: int = 1, columns: int = 1, *, height: float = 2.3, below: float = 0.0, right: float = 0.15
) -> tuple[Figure, list[Axes]]:
    """Axes in rows. The margins are fixed, in inches, since a layout engine would double the time."""
    columns = min(columns, count)
    row_height = _TOP + height + _BOTTOM
    total = math.ceil(count / columns) * row_height + below
    width = (WIDTH - _LEFT - right - _GAP * (columns - 1)) / columns
    figure = Chart(WIDTH, total)
    for index in range(count):
        row, column = divmod(index, columns)
        x = _LEFT + column * (width + _GAP)
        y = total - (row + 1) * row_height + _BOTTOM
        figure.add_axes((x / WIDTH, y / total, width / WIDTH, height / total))
    return figure, list(figure.axes)


def sheet(height: float, width: float = WIDTH) -> tuple[Figure, Axes]:
    """A blank figure to draw on in inches, from its lower left corner."""
    figure = Chart(width, height)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
    axes.set_axis_off()
    return figure, axes


def log_axes(axes: Axes) -> None:
    """Both scales logarithmic, labelled without mathtext. The limits must be set first."""
    axes.set(xscale="log", yscale="log")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: power_of_ten(round(math.log10(value)))))
    low, high = axes.get_ylim()
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < _WIDEST_FINE_RATIO else (1,), numticks=20))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_minor_locator(NullLocator())


def label(name: str, longest: int = _LONGEST_NAME) -> str:
    """A user's name, short enough for a figure, and without the control characters that SVG cannot hold."""
    name = printable(name)
    if len(name) > longest:
        name = f"{name[: longest - 1]}\N{HORIZONTAL ELLIPSIS}"
    # A legend leaves out any label that starts with an underscore.
    return f"\N{ZERO WIDTH SPACE}{name}" if name.startswith("_") else name


def png(figure: Figure) -> bytes:
    add_fallback_fonts(figure)
    figure.set_dpi(_PRINT_DPI)
    file = io.BytesIO()
    FigureCanvasAgg(figure).print_png(file, metadata={"Software": None}, pil_kwargs={"compress_level": 4})
    return file.getvalue()


def png_uri(figure: Figure) -> str:
    return f"data:image/png;base64,{base64.b64encode(png(figure)).decode()}"


def svg_uri(figure: Figure) -> str:
    """The figure as the source of an <img> element, in which no script can run."""
    file = io.StringIO()
    figure.savefig(file, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    text = re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", file.getvalue())
    return f"data:image/svg+xml;base64,{base64.b64encode(text[text.index('<svg') :].encode()).decode()}"
