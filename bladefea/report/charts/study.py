"""The charts of `bladefea size` and `bladefea sweep`, drawn from sizing.json and from a sweep's rows."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from bladefea.files import whole_file
from bladefea.results.study import SizingSummary
from bladefea.user_text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Row = dict[str, Any]

# Okabe and Ito's colours, which readers with any colour vision can tell apart.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#000000")
_RED, _GREY = "#D55E00", "#666666"
_MARKERS = "osD^vP"
_DOTS: dict[str, Any] = {"linestyle": "none"}
_MOST_LINES, _MOST_LABELS, _LONGEST_LABEL = 12, 30, 48


def write_chart(figure: "Figure", path: Path) -> Path:
    import warnings

    with whole_file(path) as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a title in a script that the font lacks
        figure.savefig(scratch, dpi=150)
    return path


def sizing_chart(sizing: SizingSummary) -> "Figure":
    """Thickness and utilisation along the radius: as drawn, scaled by one factor, and sized."""
    figure, (upper, lower) = _figure(sizing.title, 2)
    thickness, used, uniform = sizing.thickness, sizing.utilisation, sizing.uniform_scaling
    r_R, mass = thickness.r_R, sizing.comparison[0]
    drawn: dict[str, Any] = {"color": _GREY}
    scaled: dict[str, Any] = {"color": _COLOURS[1], "linestyle": "--"}
    sized: dict[str, Any] = {"color": _COLOURS[0] if sizing.found else _RED, "marker": ".", "linewidth": 2}
    upper.plot(r_R, thickness.before_mm, label=f"As drawn: {mass.before:,.1f} kg", **drawn)
    if uniform:
        name = f"Scaled by {uniform.factor:.2f}: {uniform.mass_kg:,.1f} kg"
        upper.plot(r_R, uniform.factor * np.array(thickness.before_mm), label=name, **scaled)
        lower.plot(uniform.r_R, uniform.utilisation, **scaled)
    name = "Sized" if sizing.found else "Nearest, does not pass"
    upper.plot(r_R, thickness.after_mm, label=f"{name}: {mass.after:,.1f} kg", **sized)
    upper.set(ylabel="Largest thickness [mm]", ylim=(0, upper.get_ylim()[1]))
    upper.plot(r_R, thickness.most_mm, ":", color="black", linewidth=1, label="Bounds")
    upper.axhline(sizing.bounds.min_thickness_mm, linestyle=":", color="black", linewidth=1)
    upper.legend(fontsize="small")
    lower.plot(used.before.r_R, used.before.utilisation, **drawn)
    lower.plot(used.after.r_R, used.after.utilisation, **sized)
    _limit(lower, "Largest utilisation")
    lower.set(xlabel="r/R", xlim=(thickness.hub_r_R, 1))
    return figure


def sweep_chart(title: str, keys: Sequence[str], rows: Sequence[Row]) -> "Figure":
    """The governing utilisation, and the mass if it changes: over one key with a line for the others, or by case."""
    masses = {round(row["blade.mass_kg"], 6) for row in rows if row.get("blade.mass_kg")}
    columns = ["utilisation", *(["blade.mass_kg"] if len(masses) > 1 else [])]
    figure, panels = _figure(title, len(columns))
    along = max(keys, key=lambda key: (len({row[key] for row in rows}), _are_numbers(rows, key)))
    lines: dict[str, list[Row]] = {}
    for row in rows:
        lines.setdefault(_label(row, [key for key in keys if key != along], named=True), []).append(row)
    is_grid = len(lines) <= _MOST_LINES and all(len(line) > 1 for line in lines.values())
    if is_grid and _are_numbers(rows, along):
        x = {row["case"]: row[along] for row in rows}
    else:
        naming = ["title"] if "title" in keys else keys
        labels = {
            row["case"]: _label(row, [along]) if is_grid else f"{row['case']}: {_label(row, naming)}" for row in rows
        }
        places = {label: i for i, label in enumerate(dict.fromkeys(labels.values()), 1)}
        x = {number: places[label] for number, label in labels.items()}
        if is_grid or len(places) <= _MOST_LABELS:
            slant: dict[str, Any] = {"rotation": 35, "ha": "right"} if len("  ".join(places)) > 70 else {}
            every = -(-len(places) // _MOST_LABELS)
            panels[-1].set_xticks(list(places.values())[::every], list(map(_text, places))[::every], **slant)
    for i, (name, line) in enumerate(lines.items() if is_grid else [("", list(rows))]):
        line = sorted(line, key=lambda row: x[row["case"]])
        style: dict[str, Any] = {"color": _COLOURS[i % 6], "marker": _MARKERS[i % 6], "linestyle": ("-", "--")[i // 6]}
        for axes, column in zip(panels, columns, strict=True):
            # A case without a verdict leaves a gap: its utilisation would look like a pass.
            values = [row[column] if row["verdict"] in ("pass", "fail") else np.nan for row in line]
            label = _text(name) if axes is panels[0] else ""
            axes.plot([x[row["case"]] for row in line], values, label=label, **style | ({} if is_grid else _DOTS))
    if missing := [x[row["case"]] for row in rows if row["verdict"] not in ("pass", "fail")]:
        where = panels[0].get_xaxis_transform()
        panels[0].plot(missing, [0.96] * len(missing), "x", color=_RED, transform=where, label="No verdict")
    _limit(panels[0], "Governing utilisation")
    for axes in panels[1:]:
        axes.set(ylabel="Mass of one blade [kg]")
    panels[-1].set(xlabel=_text(along if is_grid else "Case"))
    if missing or (is_grid and len(lines) > 1):
        figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize="small")
    return figure


def _are_numbers(rows: Sequence[Row], key: str) -> bool:
    return all(type(row[key]) in (int, float) for row in rows)


def _label(row: Row, keys: Sequence[str], *, named: bool = False) -> str:
    values = {key: "default" if row[key] is None else row[key] for key in keys}
    shown = {key: f"{value:.12g}" if isinstance(value, float) else str(value) for key, value in values.items()}
    return ", ".join(f"{key} = {value}" if named else value for key, value in shown.items())


def _text(text: str, most: int = _LONGEST_LABEL) -> str:
    """As it was typed: matplotlib would read dollars as a formula."""
    text = printable(text)
    return (text if len(text) <= most else f"{text[: most // 2]}...{text[-most // 2 :]}").replace("$", r"\$")


def _limit(axes: "Axes", label: str) -> None:
    axes.axhline(1, color=_RED, linewidth=1)
    axes.set(ylabel=f"{label} (over 1 fails)", ylim=(0, 1.08 * max(axes.get_ylim()[1], 1)))


def _figure(title: str, count: int) -> "tuple[Figure, list[Axes]]":
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 2.2 + 2.6 * count), layout="constrained")
    panels = list(figure.subplots(count, sharex=True, squeeze=False)[:, 0])
    figure.suptitle(_text(title, 80))
    for axes in panels:
        axes.grid(color="#E5E5E5")
    return figure, panels
