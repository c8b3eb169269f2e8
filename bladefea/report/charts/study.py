"""The charts of `bladefea size` and `bladefea sweep`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bladefea.files import whole_file
from bladefea.palette import FAIL, INK, MUTED, PRIMARY, SECONDARY, SERIES
from bladefea.report.charts.drawing import Chart, house_style, png
from bladefea.results.study import Cell, Row, SizingSummary
from bladefea.user_text import printable

_FONT_SIZE = 10
_MARKERS = "osD^vP"
# Each colour is used once for a solid line and once for a dashed one.
_MOST_LINES = 2 * len(SERIES)
_MOST_TICKS = 30
# These are numbers of letters. Tick labels that are longer in all than `_ROOM_FOR_TICKS` are slanted.
_LONGEST_LABEL = 48
_LONGEST_TITLE = 80
_ROOM_FOR_TICKS = 70


@dataclass(frozen=True)
class _Case:
    """One row of a sweep. Without a verdict its utilisation and mass are NaN, so that it cannot look like a pass."""

    number: Cell
    varied: dict[str, Cell]
    utilisation: float
    mass_kg: float

    @classmethod
    def of(cls, row: Row, keys: Sequence[str]) -> "_Case":
        varied = {key: row[key] for key in keys}
        if row["verdict"] not in ("pass", "fail"):
            return cls(row["case"], varied, math.nan, math.nan)
        return cls(row["case"], varied, float(row["utilisation"] or 0), float(row.get("blade.mass_kg") or math.nan))

    def describe(self, keys: Sequence[str], *, named: bool = False) -> str:
        """The values of these keys, each after its key if they are `named`."""
        texts = {key: _cell_text(self.varied[key]) for key in keys}
        return ", ".join(f"{key} = {text}" if named else text for key, text in texts.items())


def write_chart(figure: Figure, path: Path) -> Path:
    with house_style(font_size=_FONT_SIZE), whole_file(path) as scratch:
        scratch.write_bytes(png(figure))
    return path


@house_style(font_size=_FONT_SIZE)
def sizing_chart(sizing: SizingSummary) -> Figure:
    """Thickness and utilisation along the radius: as drawn, scaled by one factor, and sized."""
    figure, (upper, lower) = _stacked_panels(sizing.title, 2)
    thickness = sizing.thickness
    used = sizing.utilisation
    mass = sizing.comparison[0]

    upper.plot(thickness.r_R, thickness.before_mm, color=MUTED, label=f"As drawn: {mass.before:,.1f} kg")
    lower.plot(used.before.r_R, used.before.utilisation, color=MUTED)
    if uniform := sizing.uniform_scaling:
        name = f"Scaled by {uniform.factor:.2f}: {uniform.mass_kg:,.1f} kg"
        upper.plot(thickness.r_R, uniform.factor * np.array(thickness.before_mm), "--", color=SECONDARY, label=name)
        lower.plot(uniform.r_R, uniform.utilisation, "--", color=SECONDARY)
    name = "Sized" if sizing.found else "Nearest, does not pass"
    colour = PRIMARY if sizing.found else FAIL
    upper.plot(thickness.r_R, thickness.after_mm, ".-", color=colour, lw=2, label=f"{name}: {mass.after:,.1f} kg")
    lower.plot(used.after.r_R, used.after.utilisation, ".-", color=colour, lw=2)

    # The axis is fixed before the bounds are drawn, since the upper bound can lie far above the blade.
    upper.set(ylabel="Largest thickness [mm]", ylim=(0, upper.get_ylim()[1]))
    upper.plot(thickness.r_R, thickness.most_mm, ":", color=INK, lw=1, label="Bounds")
    upper.axhline(sizing.bounds.min_thickness_mm, ls=":", color=INK, lw=1)
    upper.legend(fontsize="small", frameon=True)
    _draw_limit(lower, "Largest utilisation")
    lower.set(xlabel="r/R", xlim=(thickness.hub_r_R, 1))
    return figure


@house_style(font_size=_FONT_SIZE)
def sweep_chart(title: str, keys: Sequence[str], rows: Sequence[Row]) -> Figure:
    """The governing utilisation, and the mass if it changes.

    A small grid of cases is drawn over the key with the most values, with a line for each setting of the other keys.
    Any other sweep is drawn case by case.
    """
    cases = [_Case.of(row, keys) for row in rows]
    masses = {round(case.mass_kg, 6) for case in cases if not math.isnan(case.mass_kg)}
    figure, panels = _stacked_panels(title, 2 if len(masses) > 1 else 1)
    along = max(keys, key=lambda key: (len({case.varied[key] for case in cases}), _numbers(cases, key) is not None))
    lines: dict[str, list[int]] = {}
    for i, case in enumerate(cases):
        lines.setdefault(case.describe([key for key in keys if key != along], named=True), []).append(i)
    is_grid = len(lines) <= _MOST_LINES and all(len(line) > 1 for line in lines.values())
    if is_grid:
        x = _numbers(cases, along) or _labelled_places(panels[-1], [case.describe([along]) for case in cases])
    else:
        x = _case_places(panels[-1], cases, keys)
        lines = {"": list(range(len(cases)))}

    for number, (name, line) in enumerate(lines.items()):
        repeat, style = divmod(number, len(SERIES))
        line_format = _MARKERS[style] + (("-", "--")[repeat] if is_grid else "")
        ordered = sorted(line, key=lambda i: x[i])
        places = [x[i] for i in ordered]
        utilisations = [cases[i].utilisation for i in ordered]
        panels[0].plot(places, utilisations, line_format, color=SERIES[style], ms=5, label=_shortened(name))
        if len(panels) > 1:
            panels[1].plot(places, [cases[i].mass_kg for i in ordered], line_format, color=SERIES[style], ms=5)
    missing = [place for place, case in zip(x, cases, strict=True) if math.isnan(case.utilisation)]
    if missing:
        at_top = panels[0].get_xaxis_transform()
        panels[0].plot(missing, [0.96] * len(missing), "x", color=FAIL, ms=6, transform=at_top, label="No verdict")

    _draw_limit(panels[0], "Governing utilisation")
    if len(panels) > 1:
        panels[1].set(ylabel="Mass of one blade [kg]")
    panels[-1].set(xlabel=_shortened(along) if is_grid else "Case")
    if missing or len(lines) > 1:
        figure.legend(loc="outside lower center", ncols=2, fontsize="small")
    return figure


def _numbers(cases: Sequence[_Case], key: str) -> list[float] | None:
    """The key's value in each case, if all of them are numbers."""
    values = (case.varied[key] for case in cases)
    numbers = [value for value in values if isinstance(value, int | float) and not isinstance(value, bool)]
    return numbers if len(numbers) == len(cases) else None


def _case_places(axes: Axes, cases: Sequence[_Case], keys: Sequence[str]) -> list[float]:
    """One place for each case. If there is room, it is labelled with the case's title or its values."""
    if len(cases) > _MOST_TICKS:
        return list(range(1, len(cases) + 1))
    naming = ["title"] if "title" in keys else keys
    return _labelled_places(axes, [f"{case.number}: {case.describe(naming)}" for case in cases])


def _labelled_places(axes: Axes, labels: Sequence[str]) -> list[float]:
    """Writes each different label on the x axis, and returns the place of every label."""
    places = {label: place for place, label in enumerate(dict.fromkeys(labels), 1)}
    shown = list(places)[:: math.ceil(len(places) / _MOST_TICKS)]
    is_crowded = len("  ".join(places)) > _ROOM_FOR_TICKS
    axes.set_xticks(
        [places[label] for label in shown],
        [_shortened(label) for label in shown],
        rotation=35 if is_crowded else 0,
        ha="right" if is_crowded else "center",
    )
    return [places[label] for label in labels]


def _cell_text(value: Cell) -> str:
    if value is None:
        return "default"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _shortened(text: str, longest: int = _LONGEST_LABEL) -> str:
    """The middle is left out, since the labels of a sweep often differ only at their ends."""
    text = printable(text)
    return text if len(text) <= longest else f"{text[: longest // 2]}...{text[-longest // 2 :]}"


def _draw_limit(axes: Axes, label: str) -> None:
    axes.axhline(1, color=FAIL, lw=1)
    axes.set(ylabel=f"{label} (over 1 fails)", ylim=(0, 1.08 * max(axes.get_ylim()[1], 1)))


def _stacked_panels(title: str, count: int) -> tuple[Figure, list[Axes]]:
    figure = Chart(7.5, 2.2 + 2.6 * count, constrained=True)
    figure.suptitle(_shortened(title, _LONGEST_TITLE))
    return figure, list(figure.subplots(count, sharex=True, squeeze=False)[:, 0])
